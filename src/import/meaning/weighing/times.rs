//! Which column places a claim in time, and in which month the years of the premiums begin.

use super::Scales;
use crate::import::cells::dates;
use crate::import::doubts::{Doubt, Standing};
use crate::import::meaning::figures::Figures;
use crate::import::meaning::mapping::Mapping;
use crate::import::meaning::shapes::Shapes;
use crate::import::tables::heading::{says, senses_of};
use crate::import::tables::synonyms::Strength;
use crate::records::{Records, Role, YearBasis};
use crate::vocabulary::{MONTHS, Sense, month_named, words};

/// How the years of the premiums lie against the calendar.
#[derive(Clone, Copy, PartialEq)]
struct Years {
    first_month: i8,
    is_named_by_its_end: bool,
}

impl Years {
    const CALENDAR: Self = Self::from(1);

    const fn from(first_month: i8) -> Self {
        Self { first_month, is_named_by_its_end: false }
    }

    fn name(self) -> String {
        let month = MONTHS[self.first_month as usize - 1];
        format!("In {month}{}", if self.is_named_by_its_end { " of the year before" } else { "" })
    }

    /// The years of "fiscal years from 1 April", "July to June" or "years ended 30 June".
    fn stated_in(sentence: &str) -> Option<Self> {
        let senses = senses_of(sentence);
        let is_month = |word: &String| {
            month_named(word)
                .filter(|_| word.len() > 3 || sentence.contains(char::is_numeric) || sentence.contains('-'))
        };
        let months: Vec<i8> = words(sentence)
            .iter()
            .filter(|word| !matches!(word.as_str(), "may" | "out" | "set"))
            .filter_map(is_month)
            .collect();
        match months[..] {
            _ if !senses.has(Sense::Calendar) || senses.has(Sense::AsAt) => None,
            [last] if senses.has(Sense::Ending) => {
                Some(Self { first_month: last % 12 + 1, is_named_by_its_end: last < 12 })
            }
            [first, ..] => Some(Self::from(first)),
            [] => None,
        }
    }
}

/// Whether the first of some dates is always the earliest, and one of the others follows soon, as a notice does a loss.
/// A policy's first day comes half a year before its loss, on average.
fn comes_shortly_before(shapes: &Shapes, columns: &[usize]) -> bool {
    const LONGEST_NOTICE: f64 = 60.0 / 365.0;
    let times = |column: usize| {
        Figures(shapes.rows.iter().map(|row| dates::valuation(row.cell(column)).unwrap_or(f64::NAN)).collect())
    };
    let delays: Vec<Figures> = columns[1..]
        .iter()
        .map(|column| times(*column).with(&times(columns[0]), |later, first| later - first))
        .collect();
    delays.iter().flat_map(Figures::given).all(|delay| delay >= 0.0)
        && delays.iter().any(|delay| (f64::MIN_POSITIVE..LONGEST_NOTICE).contains(&delay.median()))
}

impl Scales<'_> {
    /// Of several dates that no header tells apart, any may be that of the loss.
    pub(super) fn weigh_dates(&mut self, mapping: &mut Mapping, shapes: &Shapes) {
        let Some(first) = mapping.guessed(Role::Date) else { return };
        let is_rival =
            |column: &usize| mapping.is_free(*column) && !mapping.layout.headings[*column].vetoes(Role::Date);
        let columns: Vec<usize> = [first].into_iter().chain(shapes.days.iter().copied().filter(is_rival)).collect();
        let is_plain_date = mapping.layout.headings[first].words().len() < 2 && columns.len() > 1;
        let is_named = mapping.strength(Role::Date, first) >= Some(Strength::Synonym) && !is_plain_date;
        let standing = Standing::settled_if(is_named || comes_shortly_before(shapes, &columns));
        let doubt = Doubt::about(mapping.kind, "date", "Which is the date of loss?", standing);
        let doubt = doubt.at(columns.iter().filter_map(|column| self.place_of_column(*column)));
        let taken = columns[self.doubts.settle(doubt, columns.iter().map(|column| mapping.header(&[*column])))];
        mapping.assign(Role::Date, vec![taken]);
    }

    pub(super) fn weigh_start_of_year(&mut self, records: &mut Records) {
        let Some(column) = self.layout.headings.iter().position(|heading| heading.name == records.header(Role::Year))
        else {
            return;
        };
        let is_fiscal = says(records.header(Role::Year), Sense::Fiscal)
            || self.layout.sample(column).any(|cell| says(cell, Sense::Fiscal));
        let own = self
            .remarks
            .own
            .iter()
            .chain([&self.layout.headings[column].name])
            .find_map(|sentence| Years::stated_in(sentence));
        let stated = own.or_else(|| self.remarks.cover.iter().find_map(|sentence| Years::stated_in(sentence)));
        let is_split = records.year_basis == YearBasis::Split;
        let by_ending = |years: Years| Years { is_named_by_its_end: !years.is_named_by_its_end, ..years };
        let readings = match stated.filter(|years| *years != Years::CALENDAR) {
            _ if matches!(records.year_basis, YearBasis::From { .. }) => return,
            Some(years) if is_split => vec![Years::from(years.first_month), Years::CALENDAR],
            Some(years) if own.is_some() || is_fiscal || records.year_basis == YearBasis::Underwriting => {
                vec![years, by_ending(years), Years::CALENDAR]
            }
            Some(years) => vec![Years::CALENDAR, years, by_ending(years)],
            None if is_fiscal && !is_split && stated.is_none() => [Years::CALENDAR]
                .into_iter()
                .chain([4, 7, 10].map(Years::from).into_iter().flat_map(|years| [years, by_ending(years)]))
                .collect(),
            None => return,
        };
        let says_start = own.is_some()
            && self.remarks.own.iter().any(|sentence| {
                Years::stated_in(sentence).is_some() && senses_of(sentence).has_any(&[Sense::Start, Sense::Ending])
            });
        let doubt = Doubt::about(
            records.kind,
            "year-start",
            "When does a year of the premiums begin?",
            Standing::settled_if(is_split || says_start),
        );
        let taken = readings
            [self.doubts.settle(doubt.at(self.place_of_column(column)), readings.iter().map(|years| years.name()))];
        if taken != Years::CALENDAR || is_split {
            records.year_basis = YearBasis::From { month: taken.first_month, day: 1 };
        }
        if taken.is_named_by_its_end {
            records.numbers_mut(Role::Year).iter_mut().for_each(|year| *year -= 1.0);
        }
    }
}
