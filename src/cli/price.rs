//! The `price` command: a new study from an account's files, and its prices.

use super::curve_flags::{curve_named, price_with, set_named};
use super::deal_flags::{DealFlags, our_line};
use super::file_flags::{FileFlags, one_of, sources};
use super::json;
use super::price_flags::{ExperienceFlags, ExposureFlags};
use super::report::Report;
use super::treaty_flags::{ClaimFlags, LoadingFlags, TreatyFlags};
use super::work::Work;
use crate::choice::Choice;
use crate::error::{Error, Result, Topic, ensure, unusable};
use crate::exhibits::{Exhibit, pricing};
use crate::import::{Slip, Source, Tables, passed_over, profile_of_year, tables_in};
use crate::notation::{counted, parse};
use crate::note::{Note, Notes};
use crate::pricing::{Priors, Quote, QuoteUnit, Sureness};
use crate::records::TableKind;
use crate::study::Reply;
use crate::study::{Analysis, Immediate, Study, steps};
use clap::{ArgGroup, Args};
use jiff::civil::Date;
use std::path::PathBuf;

#[derive(Args)]
#[command(group = ArgGroup::new("account").args(["file", "claims", "profile"]).required(true).multiple(true))]
pub struct PriceFlags {
    /// Claims, a profile, premiums or an index, told by its content; a workbook may hold them all
    file: Vec<PathBuf>,
    #[arg(long, value_name = "FILE")]
    claims: Option<PathBuf>,
    #[arg(long, value_name = "FILE")]
    profile: Option<PathBuf>,
    /// The risk profile of an earlier year, to allow for drift in the mix (repeatable)
    #[arg(long, value_name = "YEAR=FILE", value_parser = year_and_file)]
    past_profile: Vec<(i16, PathBuf)>,
    /// The day on which the profile was in force, to age its sums insured [default: the date in its title]
    #[arg(long, value_name = "DATE")]
    in_force: Option<Date>,
    /// In the burning cost, price the cover above the largest claim from exposure rating
    #[arg(long)]
    free_cover: bool,
    /// A quoted premium, for the placed share (one for each layer, in order)
    #[arg(long, value_name = "PREMIUM", value_parser = parse)]
    quote: Vec<f64>,
    /// Take the layers and their terms from a slip [default: the structure in the workbook]
    #[arg(long, value_name = "FILE", conflicts_with = "layer")]
    slip: Option<PathBuf>,
    /// Answer one of the questions about the reading, as its flags say (repeatable)
    #[arg(long, value_name = "KEY=ANSWER", value_parser = answer)]
    answer: Vec<Reply>,
    /// Exit with 1 while a question about the reading is open
    #[arg(long)]
    strict: bool,
    /// Save the study, to open it in the window
    #[arg(long, value_name = "STUDY")]
    pub save: Option<PathBuf>,
    /// How sure the loss ratio is
    #[arg(long, value_name = "HOW", default_value = "fairly", value_parser = one_of::<Sureness>())]
    sure_of_loss_ratio: Sureness,
    /// How sure the curve is
    #[arg(long, value_name = "HOW", default_value = "fairly", value_parser = one_of::<Sureness>())]
    sure_of_curve: Sureness,
    #[command(flatten)]
    exposure: ExposureFlags,
    #[command(flatten)]
    deal: DealFlags,
    #[command(flatten)]
    experience: ExperienceFlags,
    #[command(flatten)]
    treaty: TreatyFlags,
    #[command(flatten)]
    loadings: LoadingFlags,
    #[command(flatten)]
    per_claim: ClaimFlags,
    #[command(flatten)]
    files: FileFlags,
}

fn year_and_file(text: &str) -> Result<(i16, PathBuf)> {
    let pair = text.split_once('=').and_then(|(year, path)| Some((year.trim().parse().ok()?, path.into())));
    pair.ok_or_else(|| unusable!("\"{text}\" should have the form YEAR=FILE."))
}

fn answer(text: &str) -> Result<Reply> {
    let (key, answer) =
        text.split_once('=').ok_or_else(|| unusable!("write KEY=ANSWER, as the question's flags give it"))?;
    Ok(Reply::answer(key, answer))
}

/// What the files hold.
struct Found {
    tables: Vec<(TableKind, Source)>,
    slip: Option<Slip>,
}

/// Where nothing can be priced, the questions that stand in the way are the result.
pub fn questions_instead(study: &Study, error: Error, runner: &Immediate) -> Result<Report> {
    match steps::questions(&Analysis::new(study, runner)) {
        Ok(questions) if matches!(error, Error::Question(..)) && !questions.open.is_empty() => {
            Ok(Report::refusing(error, &questions))
        }
        _ => Err(error),
    }
}

impl PriceFlags {
    /// The study of the files and the flags, before any table has been read.
    pub fn as_given(&self, runner: &Immediate, notes: &mut Notes) -> Result<Study> {
        let Found { tables, slip } = self.found(runner, notes)?;
        let mut study = self.files.load_into(self.deal.study(notes)?, tables)?;
        self.answer.iter().for_each(|reply| reply.apply(&mut study));
        self.exposure.apply(&mut study.pricing.portfolio, notes)?;
        self.experience.apply(&mut study.pricing.experience);
        study.pricing.rules.priors =
            Priors { loss_ratio: self.sure_of_loss_ratio, curve: self.sure_of_curve, from_market: None };
        study.pricing.experience.free_cover = self.free_cover;
        study.pricing.portfolio.in_force = self.in_force;
        for (year, path) in &self.past_profile {
            ensure!(!study.past_profiles.contains_key(year), "--past-profile is given twice for {year}.");
            study.past_profiles.insert(*year, profile_of_year(Source::from_path(path)?, *year, &runner.progress));
        }
        self.loadings.apply(&mut study.pricing);
        self.treaty.apply(&mut study.pricing);
        let slip = self
            .slip
            .as_deref()
            .map(|path| Slip::of(&Source::from_path(path)?, &runner.progress))
            .transpose()?
            .or(slip);
        if let Some(slip) = slip.filter(|_| self.treaty.layer.is_empty()) {
            let has_premiums = study.sources.contains_key(&TableKind::Premiums);
            let of_account =
                has_premiums.then(|| steps::subject_premium(&Analysis::new(&study, runner)).ok()).flatten().flatten();
            let slip = slip.beside_premium(of_account);
            let typed = study.pricing.rules.loadings;
            self.treaty.apply_to(&slip.renewing_layers(), &mut study.pricing);
            study.take_slip(&slip, slip.unit().unwrap_or(QuoteUnit::RateOnLine));
            if self.loadings.brokerage > Some(0.0) {
                study.pricing.rules.loadings = typed;
                study.pricing.tower_mut().covers.iter_mut().for_each(|cover| cover.terms.clauses.brokerage = None);
            }
            notes.extend(slip.doubts());
        }
        Ok(study)
    }

    /// With what depends on the tables: their columns, the curve, and a tower where none was given.
    pub fn completed(&self, mut study: Study, runner: &Immediate, notes: &mut Notes) -> Result<Study> {
        let text = self.exposure.curve.as_deref();
        let set = text.map(set_named).transpose()?.flatten();
        let curve = text.filter(|_| set.is_none()).map(|text| curve_named(text, notes)).transpose()?;
        set.into_iter().for_each(|set| study.price_with_set(set));
        accept_files(&mut study, runner)?;
        curve.map(|saved| price_with(&mut study, saved, runner)).transpose()?;
        if study.pricing.tower().covers.is_empty() {
            let analysis = Analysis::new(&study, runner);
            steps::methods(&analysis, None)?;
            let layers = Option::clone(&*steps::proposed_layers(&analysis)?)
                .ok_or_else(|| unusable!("Give the layers with --layer."))?;
            self.treaty.apply_to(&layers, &mut study.pricing);
            notes.push(Note::done("No layer was given, so the tower is one that suits the data."));
        }
        self.per_claim.apply(&mut study, runner)?;
        self.deal.write_line(&mut study);
        let covers = &mut study.pricing.tower_mut().covers;
        ensure!(
            self.quote.is_empty() || self.quote.len() == covers.len(),
            "Give one --quote for each layer: there are {} for {}.",
            counted(self.quote.len(), "quote"),
            counted(covers.len(), "layer")
        );
        for (cover, premium) in covers.iter_mut().zip(&self.quote) {
            cover.set_quote(Some(Quote { unit: QuoteUnit::Premium, value: *premium }));
        }
        Ok(study)
    }

    /// The tables that flags name, and those found in the bare files, with the claims first.
    fn found(&self, runner: &Immediate, notes: &mut Notes) -> Result<Found> {
        let mut slip = None;
        let named = [(TableKind::Claims, self.claims.as_deref()), (TableKind::Profile, self.profile.as_deref())];
        let mut tables = sources(&[&named[..], &self.experience.files()].concat())?;
        let described = |source: &Source| match &source.options.sheet {
            Some(sheet) => format!("sheet \"{sheet}\" of {}", source.name),
            None => source.name.clone(),
        };
        let of_file = |path: &PathBuf| Ok(tables_in(&Source::from_path(path)?, &runner.progress));
        let mut files: Vec<Tables> = self.file.iter().map(of_file).collect::<Result<_>>()?;
        files.sort_by_key(|found| found.is_stray);
        for found in files {
            // Where a table is still missing, a stray file may be that table.
            if found.is_stray && TableKind::ACCOUNT[..3].iter().all(|kind| tables.iter().any(|(own, _)| own == kind)) {
                notes.push(passed_over(&found.tables[0].1));
                continue;
            }
            notes.extend(found.notes);
            slip = slip.or(found.slip);
            for (kind, source) in found.tables {
                let holds = kind.label().to_lowercase();
                ensure!(
                    TableKind::ACCOUNT.contains(&kind),
                    "{} looks like a table of {holds}, which price does not take.",
                    described(&source)
                );
                if let Some((_, other)) = tables.iter().find(|(other, _)| *other == kind) {
                    let first = described(other);
                    let second = described(&source);
                    return Err(unusable!(
                        "Both {first} and {second} look like the {holds}. Name each file with --claims, --profile, \
                         --premiums or --index, and its sheet with --sheet."
                    ));
                }
                tables.push((kind, source));
            }
        }
        tables.sort_by_key(|(kind, _)| *kind);
        Ok(Found { tables, slip })
    }
}

/// Fixes each table's columns as the window does. An empty listing with a typed threshold says that there was no claim.
fn accept_files(study: &mut Study, runner: &Immediate) -> Result<()> {
    let settings = &study.pricing.experience;
    let can_be_empty = settings.has_typed_threshold() && study.sources.contains_key(&TableKind::Premiums);
    let before = study.clone();
    let analysis = Analysis::new(&before, runner);
    for (slot, source) in before.slots() {
        let reading = steps::reading(&analysis, slot)?;
        match &reading.loaded {
            Ok(_) => study.put_source(slot, steps::accept_reading(&analysis, slot, source, &reading)),
            Err(Error::Question(Topic::NoClaims, _)) if can_be_empty => {
                study.remove_source(slot);
                study.pricing.experience.no_claims = true;
            }
            Err(error) => return Err(error.clone()),
        }
    }
    Ok(())
}

impl Work<'_> {
    pub fn price(&mut self, flags: &PriceFlags) -> Result<json::Object> {
        let study = self.analysis.study;
        // A table that was given and cannot be used must not leave a price by the other methods in silence.
        for kind in study.sources.keys() {
            steps::table(&self.analysis, *kind)?;
        }
        if study.sources.contains_key(&TableKind::Profile) {
            steps::portfolio(&self.analysis)?;
        }
        if study.sources.contains_key(&TableKind::Claims) && study.sources.contains_key(&TableKind::Premiums) {
            steps::experience(&self.analysis)?;
        }
        let mut keys = self.whole_tower()?;
        keys.shift_remove("name");
        let threshold = steps::priced_threshold(&self.analysis).ok().and_then(|threshold| threshold.in_use());
        keys.shift_insert(1, "reporting_threshold".into(), threshold.into());
        let decision = steps::decision(&self.analysis)?;
        keys.insert("our_line".into(), our_line(&decision.found).into());
        if let Some(unit) = study.pricing.tower().quote_unit() {
            self.show(|analysis| pricing::decision(analysis, unit))?;
        }
        let worth = steps::worth_of_queries(&self.analysis)?;
        keys.insert("unknowns".into(), json::unknowns(&worth).into());
        let tables = Vec::from_iter((!worth.queries.is_empty()).then(|| pricing::questions_table(&worth)));
        self.report.exhibits.push(Exhibit { tables, ..Exhibit::default() });
        let questions = steps::questions(&self.analysis)?;
        keys.insert("questions".into(), self.report.ask(&questions).into());
        if flags.strict && !questions.open.is_empty() {
            self.report.refusal =
                Some(unusable!("The price is provisional, with {} open.", counted(questions.open.len(), "question")));
        }
        flags.save.as_deref().map(|path| study.save(path)).transpose()?;
        Ok(keys)
    }
}
