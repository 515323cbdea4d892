//! Hands a book's studies to the Market page as its cedants, and its treaties to the Frontier page as its lines.

use super::entry::Entry;
use super::folder::{analysed, each, has_small_doubts, open, passed_over};
use super::listing::{Book, Counting};
use super::totals::{Exchange, Total};
use crate::error::{Result, ensure, internal, unusable};
use crate::frontier::{Correlation, Line};
use crate::import::Source;
use crate::notation::free_name;
use crate::note::Notes;
use crate::pricing::{Experience, Portfolio};
use crate::progress::Progress;
use crate::records::{Business, TableKind};
use crate::study::{Analysis, MarketSettings, Study, TableSlot, plain_name, steps};
use std::collections::BTreeSet;

/// Something from each of some entries, and notes on those that had nothing to give.
fn gather<'a, T: Send>(
    book: &Book,
    entries: &[&'a Entry],
    exchange: &Exchange,
    progress: &Progress,
    take: impl Fn(&Analysis, f64) -> Result<T> + Sync,
) -> Result<(Vec<(&'a Entry, T)>, Notes)> {
    let found = each(entries, "Reading each study", progress, |entry| {
        let rate = exchange.rate_of(entry).ok_or_else(|| unusable!("The house has no rate for its currency."))?;
        analysed(&open(&book.path_of(entry))?, progress, |analysis| take(analysis, rate))
    })?;
    let (mut taken, mut notes) = (Vec::new(), Notes::new());
    for (entry, found) in entries.iter().zip(found) {
        match found {
            Ok(own) => taken.push((*entry, own)),
            Err(error) => notes.push(passed_over(&book.path_of(entry), &error)),
        }
    }
    ensure!(!taken.is_empty(), "No study of the book has what that page needs. {}", notes.text());
    Ok((taken, notes))
}

/// A name for each entry that no other has.
fn distinct_names<'a>(entries: impl Iterator<Item = &'a Entry>) -> Vec<String> {
    let mut names: Vec<String> = Vec::new();
    for entry in entries {
        names.push(free_name(entry.name(), |name| {
            names.iter().any(|other| other.to_lowercase() == name.to_lowercase())
        }));
    }
    names
}

pub struct Lines {
    pub lines: Vec<Line>,
    currency: String,
    pub notes: Notes,
}

/// Our line of each treaty that counts. Its capital is the value at risk of its losses at `level`, less their mean.
pub fn as_lines(
    book: &Book,
    entries: &[&Entry],
    exchange: &Exchange,
    level: f64,
    progress: &Progress,
) -> Result<Lines> {
    let entries: Vec<&Entry> =
        entries.iter().copied().filter(|entry| book.counting(entry) == Counting::Counts).collect();
    let (taken, notes) = gather(book, &entries, exchange, progress, |analysis, rate| {
        let (tower, settings) = (steps::priced_tower(analysis)?, &analysis.study.pricing);
        let decision = tower.decision(&settings.rules.loadings, progress)?;
        let ours = decision.ours();
        ensure!(ours.premium().is_some(), "We have no priced line of it.");
        ensure!(ours.unpriced_loss().is_none(), "A layer of it has no price.");
        Ok((rate, tower.our_capital(level, settings.seed, progress)?))
    })?;
    let line = |((entry, (rate, capital)), name): (&(&Entry, (f64, f64)), String)| {
        let ours = Total::of(entry, *rate).ours;
        Line {
            premium: Some(ours.premium),
            result: Some(ours.profit),
            capital: Some(rate * capital),
            ..Line::named(name)
        }
    };
    let lines = taken.iter().zip(distinct_names(taken.iter().map(|(entry, _)| *entry))).map(line).collect();
    Ok(Lines { lines, currency: exchange.currency.clone(), notes })
}

impl Lines {
    /// They take the place of the study's lines, matrix and scenarios. Treaties are taken as independent.
    pub fn put_into(&self, study: &mut Study) -> Result<()> {
        let rate = rate_into(study, &self.currency)?;
        let converted = |line: &Line| {
            let [premium, result, capital] = [line.premium, line.result, line.capital].map(|own| Some(rate * own?));
            Line { premium, result, capital, ..line.clone() }
        };
        let count = self.lines.len();
        let names = self.lines.iter().map(|line| line.name.clone()).collect();
        let cells = (0..count).map(|row| (0..count).map(|column| f64::from(row == column)).collect()).collect();
        TableKind::BOOK.into_iter().for_each(|kind| study.remove_source(kind.into()));
        study.frontier.lines = Some(self.lines.iter().map(converted).collect());
        study.frontier.correlation = Some(Correlation { names, cells });
        study.frontier.own_factors.clear();
        study.frontier.model.account = Default::default();
        Ok(())
    }
}

/// What one unit of the book's currency is worth in a study's. A study without a currency or any file takes the book's.
fn rate_into(study: &mut Study, currency: &str) -> Result<f64> {
    if study.money.currency.is_empty() && study.sources.is_empty() {
        study.money.currency = currency.into();
    }
    let own = &study.money.currency;
    let no_rate = || unusable!("The book is in {currency}, and this study has no rate from that to {own}.");
    study.exchange_rate(own, currency).map(f64::recip).ok_or_else(no_rate)
}

/// The three pooled files of a market, and an index that leaves their restated amounts as they are.
pub struct MarketFiles {
    pub cedants: usize,
    files: Vec<(TableKind, Source)>,
    pub notes: Notes,
}

/// One account's rows, in the book's currency and without its name.
struct Ledger {
    claims: Vec<Vec<f64>>,
    premiums: Vec<Vec<f64>>,
    profile: Vec<Vec<f64>>,
}

impl Ledger {
    /// A young year counts by the share of its losses that is known. The profile is taken to stand for all of the last
    /// year's premium, which its own study has checked.
    fn of(experience: &Experience, portfolio: &Portfolio, rate: f64) -> Self {
        let threshold = rate * experience.complete_above;
        let year_of = |position: u32| f64::from(experience.years[position as usize].year);
        let claims = experience.above(experience.complete_above).iter();
        let premiums: Vec<Vec<f64>> =
            experience.years.iter().map(|year| vec![year.year.into(), rate * year.premium * year.developed]).collect();
        let per_loss = premiums.last().map_or(0.0, |last| last[1]) / portfolio.expected_loss();
        let sizes = portfolio.by_size(0.0).into_iter().filter_map(|risks| {
            let loss: f64 = risks.iter().map(|risk| risk.expected_loss).sum();
            let size = risks.iter().map(|risk| risk.expected_loss * risk.largest_loss(1.0)).sum::<f64>() / loss;
            (loss > 0.0).then(|| vec![rate * size, per_loss * loss])
        });
        Self {
            claims: claims.map(|claim| vec![year_of(claim.year), rate * claim.amount, threshold]).collect(),
            profile: sizes.collect(),
            premiums,
        }
    }
}

/// Each cedant's latest property study in each segment, as that study reads, restates and nets its files. The segments
/// become the market's classes. Declined and lost accounts are part of the market too.
pub fn as_market(book: &Book, entries: &[&Entry], exchange: &Exchange, progress: &Progress) -> Result<MarketFiles> {
    let mut latest: Vec<&Entry> =
        entries.iter().copied().filter(|entry| book.counting(entry) != Counting::Renewed).collect();
    latest.sort_by_key(|entry| std::cmp::Reverse(entry.year()));
    let mut seen = BTreeSet::new();
    latest.retain(|entry| entry.pricing.is_ok() && seen.insert([entry.name(), &entry.deal.segment].map(plain_name)));
    let (taken, notes) = gather(book, &latest, exchange, progress, |analysis, rate| {
        let (experience, portfolio) = (steps::experience(analysis)?, steps::spread_portfolio(analysis)?);
        ensure!(experience.has_premiums, "It lacks the premiums.");
        ensure!(portfolio.business == Business::Property, "A market curve is for property.");
        has_small_doubts(analysis)?;
        Ok(Ledger::of(&experience, &portfolio, rate))
    })?;
    let names = distinct_names(taken.iter().map(|(entry, _)| *entry));
    let file = |name: &str, headers: &[&str], rows_of: fn(&Ledger) -> &Vec<Vec<f64>>| {
        let rows = taken.iter().zip(&names).flat_map(|((entry, ledger), name)| {
            let labels = [name, &entry.deal.segment, &exchange.currency].map(String::clone);
            rows_of(ledger)
                .iter()
                .map(move |row| labels.clone().into_iter().chain(row.iter().map(|cell| figure(*cell))).collect())
        });
        csv_file(name, &[&["cedant", "class", "currency"], headers].concat(), rows)
    };
    let years = taken.iter().flat_map(|(_, own)| &own.premiums).map(|row| row[0] as i16);
    let years: BTreeSet<i16> =
        years.chain(taken.iter().filter_map(|(entry, _)| entry.pricing.as_ref().ok()?.year)).collect();
    let years = years.first().copied().unwrap_or_default()..=years.last().copied().unwrap_or_default();
    let files = vec![
        (TableKind::Claims, file("the book's claims", &["year", "loss", "reporting threshold"], |own| &own.claims)?),
        (TableKind::Premiums, file("the book's premiums", &["year", "premium"], |own| &own.premiums)?),
        (TableKind::Profile, file("the book's profiles", &["mean sum insured", "premium"], |own| &own.profile)?),
        (
            TableKind::Index,
            csv_file("restated already", &["year", "index"], years.map(|year| vec![year.to_string(), "100".into()]))?,
        ),
    ];
    Ok(MarketFiles { cedants: taken.len(), files, notes })
}

/// Two decimals at most, so that a point cannot be taken for a separator of thousands.
fn figure(value: f64) -> String {
    ((100.0 * value).round() / 100.0).to_string()
}

/// Columns without any text are left out.
fn csv_file(name: &str, headers: &[&str], rows: impl Iterator<Item = Vec<String>>) -> Result<Source> {
    let rows: Vec<Vec<String>> = rows.collect();
    let kept: Vec<usize> =
        (0..headers.len()).filter(|at| rows.is_empty() || rows.iter().any(|row| !row[*at].is_empty())).collect();
    let mut writer = csv::Writer::from_writer(Vec::new());
    let failed = |error: &dyn std::fmt::Display| internal!("The book's tables cannot be written: {error}.");
    writer.write_record(kept.iter().map(|at| headers[*at])).map_err(|error| failed(&error))?;
    for row in &rows {
        writer.write_record(kept.iter().map(|at| &row[*at])).map_err(|error| failed(&error))?;
    }
    Ok(Source::from_bytes(name, writer.into_inner().map_err(|error| failed(&error))?))
}

impl MarketFiles {
    /// They take the place of the study's market.
    pub fn put_into(&self, study: &mut Study) {
        study.market = MarketSettings::default();
        for ((kind, source), number) in self.files.iter().zip(1..) {
            study.put_source(TableSlot::Market(*kind, number), source.clone());
        }
    }
}
