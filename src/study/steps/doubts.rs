//! Gathers all that is in doubt about the reading of an account, before any of it is priced.

use super::analysis::Analysis;
use super::note_questions::{about_a_premium, about_a_share};
use super::outcome::{Outcome, Unavailable, optional};
use super::prepared::Prepared;
use super::question::{Alternative, Question};
use super::readings::reading;
use super::tables::{reconciliation, table};
use super::unit_questions::{against_bands, against_layers, as_read, between_tables, is_confirmed};
use crate::choice::Choice;
use crate::error::{Error, Topic};
use crate::import::{
    CLASSES, DateOrder, DecimalMark, Doubt, LAST_YEAR, LossSign, PRICED_YEAR, Preview, Reading, Standing,
};
use crate::notation::{listed, rough_percent};
use crate::records::{Business, Reconciliation, Records, Role, TableKind};
use crate::study::document::{Reply, Study};
use crate::study::engine::{Shared, Step};
use crate::vocabulary::MONTHS;
use TableKind::{Claims, Premiums, Profile};

/// A profile and a year whose premiums differ by this factor call the settled doubts of both into question.
const STRAINED: f64 = 1.04;
/// Where no other reading mends a gap of this factor, the user is asked whether both are of one account.
const APART: f64 = 1.15;

/// What the agreement of the profile's premium with the year's can do to a doubt.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Test {
    None,
    /// The doubt is open, and closes if only the favourite agrees.
    MayClose,
    /// The doubt is settled, and opens if only a rival agrees.
    MayOpen,
    /// The question is put only if no other explains the gap.
    LastResort,
}

#[derive(Debug, Clone, PartialEq)]
pub(super) struct Raised {
    pub question: Question,
    pub test: Test,
}

#[derive(PartialEq)]
struct Inputs {
    study: Study,
    readings: Vec<(TableKind, Shared<Reading>)>,
    tables: Vec<Shared<Prepared>>,
    found: Shared<Reconciliation>,
}

fn question_of(doubt: &Doubt) -> Question {
    let answers = doubt.readings.iter().map(|reading| Alternative::new(reading, [Reply::answer(&doubt.key, reading)]));
    Question { places: doubt.places.clone(), ..Question::new(doubt.kind, &doubt.text, answers.collect()) }
}

/// The question of an error that stops a table, if it has answers to choose from.
fn of_error(kind: TableKind, error: &Error) -> Option<Question> {
    fn each<T: Choice>(reply: impl Fn(T) -> Reply) -> Vec<Alternative> {
        T::ALL.iter().map(|option| Alternative::new(option.label(), [reply(*option)])).collect()
    }
    let Error::Question(topic, text) = error else { return None };
    let answers = match topic {
        Topic::DecimalMark => each::<DecimalMark>(|mark| Reply::DecimalMark(kind, mark)),
        Topic::DateOrder => each::<DateOrder>(|order| Reply::DateOrder(kind, order)),
        Topic::LossSign => each::<LossSign>(Reply::LossSign),
        Topic::BadRows => vec![Alternative::new("Leave such rows out", [Reply::SkipBadRows(kind)])],
        Topic::YearStart => {
            (1..).zip(MONTHS).skip(1).map(|(month, name)| Alternative::new(name, [Reply::YearStarts(month)])).collect()
        }
        Topic::Sheet | Topic::Columns | Topic::NoClaims | Topic::ExchangeRates | Topic::Units | Topic::Correlation => {
            return None;
        }
    };
    Some(Question::new(kind, text, answers).blocking())
}

impl Inputs {
    fn records(&self, kind: TableKind) -> Option<&Records> {
        self.tables.iter().map(|table| &*table.records).find(|records| records.kind == kind)
    }

    fn doubts(&self) -> impl Iterator<Item = &Doubt> {
        self.readings.iter().flat_map(|(_, reading)| &reading.preview.doubts.raised)
    }

    fn gap(&self) -> f64 {
        self.found.premium_ratio.map_or(1.0, |ratio| ratio.max(ratio.recip()))
    }

    /// A doubt's standing once the other tables have had their say.
    fn standing(&self, doubt: &Doubt) -> Standing {
        let classes =
            |kind: TableKind| self.records(kind).map(|records| records.labels_in_use(Role::Class)).unwrap_or_default();
        let last_year =
            self.records(Premiums).and_then(|premiums| (0..premiums.len()).filter_map(|row| premiums.year(row)).max());
        let last_claim =
            self.records(Claims).and_then(|claims| (0..claims.len()).filter_map(|row| claims.year(row)).max());
        let is_liability = self.records(Profile).is_some_and(|profile| profile.business() == Business::Liability);
        let has_its_classes = || {
            doubt.readings[0].starts_with("All") && classes(Claims).iter().all(|class| classes(Profile).contains(class))
        };
        let expenses = self
            .records(Claims)
            .filter(|claims| claims.has(Role::ClaimsExpenses))
            .map(|claims| claims.header(Role::ClaimsExpenses));
        let only_adds_expenses = || {
            doubt.kind == Claims
                && doubt.readings.len() > 1
                && doubt.readings[1..].iter().all(|reading| {
                    reading
                        .rsplit_once(" plus ")
                        .zip(expenses)
                        .is_some_and(|((_, added), expenses)| expenses.contains(added))
                })
        };
        match doubt.standing {
            Standing::Open
                if is_liability && (doubt.key == Doubt::key_of(Claims, "expenses") || only_adds_expenses()) =>
            {
                Standing::Settled
            }
            Standing::Open if doubt.key == CLASSES && doubt.kind == Claims && has_its_classes() => Standing::Settled,
            Standing::Settled
                if doubt.key == Doubt::key_of(Premiums, LAST_YEAR)
                    && last_year.is_some_and(|year| self.found.unlisted_years.contains(&year))
                    && !self.is_own_file(Premiums) =>
            {
                Standing::Open
            }
            Standing::Open
                if doubt.key == Doubt::key_of(Premiums, LAST_YEAR)
                    && last_claim.is_some()
                    && last_claim < last_year =>
            {
                Standing::Settled
            }
            Standing::Settled
                if doubt.key == Doubt::key_of(Premiums, PRICED_YEAR)
                    && last_claim.zip(last_year).is_some_and(|(claim, year)| claim + 1 < year)
                    && !self.is_own_file(Premiums) =>
            {
                Standing::Open
            }
            standing => standing,
        }
    }

    /// Whether a table was written for Firstloss, with the roles' own names as its headers.
    fn is_own_file(&self, kind: TableKind) -> bool {
        self.records(kind)
            .is_none_or(|records| [Role::Year, Role::Premium].into_iter().all(|role| records.has_own_name(role)))
    }

    fn of_readings(&self) -> Vec<Raised> {
        let mut raised: Vec<Raised> = Vec::new();
        for doubt in self.doubts() {
            let test = match (self.standing(doubt), doubt.kind) {
                (Standing::Open, Claims) => Test::None,
                (Standing::Open, _) if doubt.is_beyond_premiums => Test::None,
                (Standing::Open, _) => Test::MayClose,
                (Standing::Settled, Profile | Premiums) if self.gap() > STRAINED => Test::MayOpen,
                (Standing::Settled | Standing::Answered, _) => continue,
            };
            let question = question_of(doubt);
            match raised.iter_mut().find(|known| {
                doubt.key == CLASSES
                    && known.question.text == question.text
                    && (known.test == Test::MayOpen) == (test == Test::MayOpen)
            }) {
                Some(known) => {
                    let answers = &mut known.question.answers;
                    let further: Vec<Alternative> =
                        question.answers.into_iter().filter(|answer| !answers.contains(answer)).collect();
                    answers.extend(further);
                }
                None => raised.push(Raised { question, test }),
            }
        }
        raised
    }

    /// Premiums may go back further than the listing does.
    fn about_early_years(&self) -> Option<Question> {
        let first_claim =
            self.records(Claims).and_then(|claims| (0..claims.len()).filter_map(|row| claims.year(row)).min())?;
        let early: Vec<i16> = self.found.unlisted_years.iter().copied().filter(|year| *year < first_claim).collect();
        let key = Reply::key_of_early_years();
        let is_open =
            self.study.sources.get(&Premiums)?.options.answers.latest(&key).is_none() && !self.is_own_file(Premiums);
        let answers = vec![
            Alternative::new("Yes, they had no large loss", [Reply::early_years_are_listed()]),
            Alternative::new("No, it starts later", [Reply::FirstYear(early.last()? + 1)]),
        ];
        is_open.then(|| {
            Question::new(
                Premiums,
                format!("The listing has no claim in {}. Does it cover those years?", listed(early)),
                answers,
            )
        })
    }

    fn preview(&self, kind: TableKind) -> Option<&Preview> {
        self.readings.iter().find(|(own, _)| *own == kind).map(|(_, reading)| &reading.preview)
    }

    fn about_a_stated_share(&self) -> Option<Question> {
        let kind = [Claims, Profile].into_iter().find(|kind| self.study.sources.contains_key(kind))?;
        about_a_share(&self.study, kind, self.preview(kind)?.stated_share.as_ref()?)
    }

    fn about_a_stated_premium(&self) -> Option<Question> {
        about_a_premium(&self.study, self.records(Premiums)?, &self.preview(Premiums)?.stated_sums)
    }

    /// A table that is missing may be one that was not understood, and so may the dates of the claims.
    fn about_what_is_missing(&self) -> Option<Question> {
        let sources = &self.study.sources;
        let missing = listed(
            TableKind::ACCOUNT[..3]
                .iter()
                .filter(|kind| !sources.contains_key(kind))
                .map(|kind| kind.label().to_lowercase()),
        );
        let unexplained =
            sources.iter().find(|(_, source)| !source.options.unexplained_sheets.is_empty() && !missing.is_empty());
        let is_undated = self.records(Claims).is_some_and(|claims| {
            !claims.has(Role::Date) && !claims.has(Role::Year) && !claims.has_own_name(Role::Loss)
        });
        let (kind, lack) = match unexplained {
            Some((kind, source)) => (
                *kind,
                format!(
                    "No {missing} could be found, and nothing was understood on {}.",
                    listed(&source.options.unexplained_sheets)
                ),
            ),
            None if is_undated && sources.contains_key(&Premiums) => {
                (Claims, "No date or year of the claims could be found.".into())
            }
            None => return None,
        };
        let key = Doubt::key_of(kind, "without");
        let is_open = sources[&kind].options.answers.latest(&key).is_none();
        is_open.then(|| {
            Question::new(
                kind,
                format!("{lack} Price without that?"),
                vec![Alternative::new("Yes", [Reply::answer(key, "yes")])],
            )
        })
    }

    fn about_the_gap(&self) -> Option<Question> {
        let ratio = self
            .found
            .premium_ratio
            .filter(|_| self.gap() > APART && !is_confirmed(&self.study, Profile) && !self.is_own_file(Premiums))?;
        let text = format!("The profile has {} of the year's premium. Are both of one account?", rough_percent(ratio));
        Some(Question::new(Profile, text, vec![as_read(Profile, "Yes")]))
    }

    fn raised(&self) -> Vec<Raised> {
        let errors = self.readings.iter().filter_map(|(kind, reading)| of_error(*kind, reading.loaded.as_ref().err()?));
        let of_years = self.found.year_question.as_ref().and_then(|error| of_error(Premiums, error));
        let asks = !self.study.has_old_methods();
        let of_units = between_tables(&self.study, &self.found).filter(|question| asks || question.is_blocking);
        let main: Vec<&Records> = TableKind::ACCOUNT[..3].iter().filter_map(|kind| self.records(*kind)).collect();
        let of_bands = || against_bands(&self.study, self.records(Profile)?);
        let of_units = of_units.or_else(|| of_bands().or_else(|| against_layers(&self.study, &main)).filter(|_| asks));
        let of_gap = self
            .about_the_gap()
            .filter(|_| asks && of_units.is_none())
            .map(|question| Raised { question, test: Test::LastResort });
        let between = errors.chain(of_units).chain(of_years).chain(
            [
                self.about_early_years(),
                self.about_a_stated_share(),
                self.about_a_stated_premium(),
                self.about_what_is_missing(),
            ]
            .into_iter()
            .flatten()
            .filter(|_| asks),
        );
        between.map(|question| Raised { question, test: Test::None }).chain(self.of_readings()).chain(of_gap).collect()
    }
}

pub(super) fn raised(analysis: &Analysis) -> Outcome<Vec<Raised>> {
    let inputs = || {
        let kinds = || TableKind::ACCOUNT.into_iter().filter(|kind| analysis.study.sources.contains_key(kind));
        let tables = kinds().map(|kind| optional(table(analysis, kind))).collect::<Result<Vec<_>, Unavailable>>()?;
        Ok(Inputs {
            study: analysis.study.account_alone(),
            readings: kinds().map(|kind| Ok((kind, reading(analysis, kind)?))).collect::<Result<_, Unavailable>>()?,
            tables: tables.into_iter().flatten().collect(),
            found: reconciliation(analysis)?,
        })
    };
    analysis.step(Step::quick("Gathering doubts"), inputs, |inputs, _| Ok(inputs.raised()))
}
