//! The `book` and `learn` commands, which work on a folder of studies.

use super::deal_flags::{read_house, stake};
use super::json::{Object, object};
use super::report::Report;
use crate::book::{Book, Counting, Entry, Exchange, Memory, Total, learn};
use crate::error::{Result, ensure};
use crate::exhibits;
use crate::import::Source;
use crate::pricing::USUAL_C;
use crate::progress::Progress;
use crate::study::{Forecasts, House, LayerScore, Segment, is_house};
use clap::Args;
use std::path::PathBuf;

#[derive(Args)]
pub struct BookFlags {
    folder: PathBuf,
    /// Price every study as if it had adopted this house file, and save nothing
    #[arg(long, value_name = "FILE")]
    house: Option<PathBuf>,
}

#[derive(Args)]
pub struct LearnFlags {
    folder: PathBuf,
    /// The house file to write. One that exists keeps all but its house curves
    #[arg(long, value_name = "FILE")]
    save: PathBuf,
}

fn total(total: Total) -> Object {
    stake(total.ours).into_iter().chain(object!("rate_change": total.rate_change())).collect()
}

/// Its amounts are in its own currency.
fn treaty(entry: &Entry) -> Object {
    let named = |name: &String| (!name.is_empty()).then(|| name.clone());
    let keys = object! {
        "file": entry.file, "cedant": named(&entry.deal.cedant), "segment": named(&entry.deal.segment),
        "status": entry.deal.status, "currency": entry.pricing.as_ref().ok().and_then(|own| named(&own.currency)),
    };
    keys.into_iter().chain(total(Total::of(entry, 1.0))).collect()
}

impl BookFlags {
    pub fn run(&self, progress: &Progress) -> Result<Report> {
        let house = read_house(self.house.as_deref())?;
        let book = match self.house {
            Some(_) => Book::repriced(&self.folder, &house, progress)?,
            None => Book::read(&self.folder, &mut Memory::default(), progress)?,
        };
        let exchange = Exchange::of(&book, &house.terms.money);
        let left_out = book.entries.iter().filter(|entry| book.counting(entry) != Counting::Counts);
        let sum = exchange.total(book.counted());
        let mut treaties = exhibits::book::treaties(&book, &exchange, "");
        treaties
            .summary
            .extend((!exchange.currency.is_empty()).then(|| format!(" Amounts are in {}.", exchange.currency)));
        Ok(Report {
            json: object! {
                "treaties": book.counted().map(treaty).collect::<Vec<_>>(),
                "total": total(sum).into_iter().chain(object!("premium": sum.ours.premium)).collect::<Object>(),
                "currency": (!exchange.currency.is_empty()).then_some(&exchange.currency),
                "not_counted": left_out.map(|entry| &entry.file).collect::<Vec<_>>(),
            },
            exhibits: vec![treaties],
            ..Report::default()
        })
    }
}

fn segment(segment: &Segment) -> Object {
    let forecasts = |own: Forecasts| object!("actual_over_expected": own.actual_over_expected, "held": own.held);
    let score = |score: &LayerScore| {
        object! {
            "height": score.height.to_lowercase(), "layers": score.layers, "claims": score.claims,
            "with_house": forecasts(score.with_house), "without_house": forecasts(score.without_house),
        }
    };
    let is_property = segment.kind.business() == crate::records::Business::Property;
    object! {
        "segment": (!segment.name.is_empty()).then_some(&segment.name), "accounts": segment.curve.accounts,
        "c": is_property.then(|| USUAL_C + segment.curve.law.mean[0]),
        "score": segment.score.iter().map(score).collect::<Vec<_>>(),
    }
}

impl LearnFlags {
    /// Any other file there may be a study or a cedant's data, so it is not replaced.
    fn house_so_far(&self) -> Result<House> {
        let existing = self.save.is_file().then(|| Source::from_path(&self.save)).transpose()?;
        let Some(source) = existing.filter(|source| !source.bytes.is_empty()) else { return Ok(House::default()) };
        ensure!(is_house(&source), "{} is not a house file, so it is not replaced.", self.save.display());
        House::read(&source)
    }

    pub fn run(&self, progress: &Progress) -> Result<Report> {
        let learnt = learn(&self.folder, &self.house_so_far()?, progress)?;
        // A colleague may have changed the terms in the meantime.
        House { segments: learnt.segments.clone(), ..self.house_so_far()? }.save(&self.save)?;
        Ok(Report {
            json: object! {
                "file": self.save.to_string_lossy(),
                "segments": learnt.segments.iter().map(|own| segment(own)).collect::<Vec<_>>(),
            },
            exhibits: learnt.segments.iter().map(|own| exhibits::book::house_curve(own)).collect::<Result<_>>()?,
            notes: learnt.notes,
            ..Report::default()
        })
    }
}
