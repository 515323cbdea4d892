//! What a table says beside its rows: a threshold in its title, amounts in their own currency, and its own totals.

use super::screening::Reason;
use crate::import::cells::dates;
use crate::import::tables::heading::says;
use crate::import::tables::layout::Layout;
use crate::import::tables::remarks::Remarks;
use crate::import::tables::unit::split_unit;
use crate::notation::numeral::Numeral;
use crate::notation::{amount, compact};
use crate::note::Note;
use crate::records::{Check, Records, Role, Values};
use crate::vocabulary::Sense;
use jiff::civil::Date;
use std::collections::BTreeMap;

/// A smaller number in a title is a count or a percentage.
const LEAST_THRESHOLD: f64 = 2200.0;
/// A total may miss the sum of its rows by this share, as each is rounded.
const ROUNDING: f64 = 0.005;

/// What follows each term of a sense that a lower-case text has, as a word or as a sign.
fn following(text: &str, sense: Sense) -> impl Iterator<Item = &str> {
    let after = move |term: &'static str| {
        let starts_word =
            move |at: &usize| !text[..*at].ends_with(char::is_alphabetic) || !term.starts_with(char::is_alphabetic);
        text.match_indices(term).map(|(at, _)| at).filter(starts_word).map(move |at| &text[at + term.len()..])
    };
    sense.terms().flat_map(after)
}

/// The amount of "Total premium: 106,000", if the words before it have a sense.
fn labelled_amount(title: &str, sense: Sense) -> Option<Numeral> {
    let pieces: Vec<&str> = title.split([' ', ':', '=']).filter(|piece| !piece.is_empty()).collect();
    let amount =
        |start: usize| Numeral::read(&pieces[start..].join(" ")).filter(|_| says(&pieces[..start].join(" "), sense));
    (1..pieces.len()).find_map(amount).filter(|amount| amount.as_amount() >= LEAST_THRESHOLD)
}

/// The premium that a title states for a whole schedule of values.
pub fn stated_premium(layout: &Layout) -> Option<f64> {
    let stated = layout.titles.iter().find_map(|row| labelled_amount(&row.cells.join(" "), Sense::Premium))?;
    let unit = layout.title_unit().filter(|_| stated.power == 0).map_or(0, |unit| unit.power);
    Some(stated.as_amount() * 10f64.powi(unit))
}

/// The day of "Large losses as at 30.09.2026", or of "In force at 30 June 2026".
pub fn stated_date(layout: &Layout, remarks: &Remarks) -> Option<Date> {
    let day_in = |after: &str| {
        let pieces: Vec<&str> = after.split_whitespace().take(3).collect();
        (1..=pieces.len())
            .rev()
            .find_map(|count| dates::day(pieces[..count].join(" ").trim_matches([',', '.', ')', ':', ';'])))
    };
    let lines = layout.titles.iter().map(|row| row.cells.join(" ")).chain(remarks.cover.iter().cloned());
    lines.map(|line| line.to_lowercase()).find_map(|line| following(&line, Sense::AsAt).find_map(day_in))
}

/// Shares a title's premium out by value, where the rows have none.
pub fn take_premium(records: &mut Records, layout: &Layout) -> Option<Note> {
    let total = stated_premium(layout).filter(|_| !records.has(Role::Premium) && !records.has(Role::ExpectedLoss))?;
    *records = records.with_premium_by_value(total);
    Some(Note::check(format!(
        "The premium of {} in the title of {} is shared out by value.",
        amount(total),
        records.file
    )))
}

/// The amount of "Losses above EUR 750,000".
fn threshold_in(title: &str) -> Option<Numeral> {
    let amount_in = |after: &str| {
        let pieces: Vec<&str> = after.split_whitespace().take(5).collect();
        (1..=pieces.len())
            .rev()
            .find_map(|count| Numeral::read(pieces[..count].join(" ").trim_end_matches([',', '.', ')', ';'])))
    };
    let text = title.to_lowercase();
    following(&text, Sense::Above)
        .filter(|_| says(title, Sense::Losses))
        .filter_map(amount_in)
        .find(|amount| amount.as_amount() >= LEAST_THRESHOLD)
}

/// Any sum of money in a title about losses, however it is worded. The claims must bear it out.
fn money_in(title: &str) -> Option<Numeral> {
    let pieces: Vec<&str> = title
        .split_whitespace()
        .take_while(|_| says(title, Sense::Losses))
        .map(|piece| piece.trim_matches(['(', ')', ':']))
        .map(|piece| if piece.len() == 4 && dates::year_alone(piece).is_some() { "year" } else { piece })
        .collect();
    let runs = (1..=4).rev().flat_map(|length| pieces.windows(length));
    runs.filter_map(|run| Numeral::read(&run.join(" "))).find(|amount| {
        amount.currency.is_some() && amount.as_amount() >= LEAST_THRESHOLD && amount.as_amount() % 5000.0 == 0.0
    })
}

fn threshold_among(mut sentences: impl Iterator<Item = String>) -> Option<Numeral> {
    sentences.find_map(|title| {
        threshold_in(&title).or_else(|| labelled_amount(&title, Sense::Threshold)).or_else(|| money_in(&title))
    })
}

/// A cover has many amounts, so only one that it calls a threshold, or that losses lie above, is one.
fn threshold_of(remarks: &Remarks) -> Option<Numeral> {
    let is_of_the_treaty = |line: &&String| says(line, Sense::OfLayer) && !says(line, Sense::Threshold);
    let of_cover = || {
        remarks
            .cover
            .iter()
            .filter(|line| !is_of_the_treaty(line))
            .find_map(|line| labelled_amount(line, Sense::Threshold).or_else(|| threshold_in(line)))
    };
    threshold_among(remarks.own.iter().cloned()).or_else(of_cover)
}

pub fn stated_threshold(remarks: &Remarks) -> Option<f64> {
    threshold_of(remarks).map(|stated| stated.as_amount())
}

/// Gives the claims the reporting threshold that a title states, if they have none and most of them lie above it.
pub fn take_threshold(records: &mut Records, layout: &Layout, remarks: &Remarks) -> Option<Note> {
    let is_heeded = |title: &String| !remarks.own.is_empty() || says(title, Sense::PlainThreshold);
    let of_titles = threshold_among(layout.titles.iter().map(|row| row.cells.join(" ")).filter(is_heeded));
    let stated = of_titles.or_else(|| threshold_of(remarks)).filter(|_| !records.has(Role::ReportingThreshold))?;
    // The point of "2.000 millones" may set off thousands, and the smallest loss shows whether it does.
    let least = records.numbers(Role::Loss).filter(|loss| *loss > 0.0).fold(f64::INFINITY, f64::min);
    let is_met = |amount: &f64| !remarks.own.is_empty() && (1.0..2.0).contains(&(least / amount));
    let threshold = stated.with_comma.filter(is_met).unwrap_or(stated.as_amount());
    let currencies = records.labels_in_use(Role::Currency);
    let is_in_its_currency =
        currencies.len() < 2 && currencies.iter().all(|code| stated.currency.is_none_or(|own| own == *code));
    let above = records.numbers(Role::Loss).filter(|loss| *loss >= threshold).count();
    if threshold < LEAST_THRESHOLD || !is_in_its_currency || 2 * above < records.len() {
        return None;
    }
    records.set(Role::ReportingThreshold, "the title".into(), Values::Numbers(vec![threshold; records.len()]));
    Some(Note::done(format!("The title of {} gives a reporting threshold of {}.", records.file, compact(threshold))))
}

/// Where the loss is given in two currencies, their ratio converts the row's other amounts too.
pub fn convert_originals(records: &mut Records) {
    if !records.has(Role::OriginalLoss) {
        return;
    }
    let rate = |row: usize| {
        Some(records.number(Role::Loss, row)? / records.number(Role::OriginalLoss, row)?)
            .filter(|rate| rate.is_normal())
    };
    let rates: Vec<f64> = (0..records.len()).map(|row| rate(row).unwrap_or(f64::NAN)).collect();
    for role in [Role::SumInsured, Role::Deductible, Role::PolicyLimit] {
        let header = records.header(role);
        if says(header, Sense::Original) || split_unit(header).1.currency.is_none() {
            records.numbers_mut(role).iter_mut().zip(&rates).for_each(|(amount, rate)| *amount *= rate);
        }
    }
    records.remove(Role::OriginalLoss);
}

/// The cedant's totals against the sums of the rows that were read.
pub fn check_totals(records: &Records, left_out: &BTreeMap<usize, Reason>) -> Vec<Check> {
    let totals: Vec<usize> =
        left_out.iter().filter(|(_, reason)| **reason == Reason::Total).map(|(row, _)| *row).collect();
    let check = |role: Role| {
        let stated: Vec<f64> = totals.iter().filter_map(|row| records.number(role, *row)).collect();
        let greatest = stated.iter().copied().reduce(f64::max)?;
        let read =
            || (0..records.len()).filter(|row| !left_out.contains_key(row)).filter_map(|row| records.number(role, row));
        let sum: f64 = read().sum();
        let agrees = |total: f64| (total - sum).abs() <= ROUNDING * sum.abs();
        // An average or a largest value is no total, and nor is a subtotal above further rows.
        let covers_all = greatest > read().fold(0.0, f64::max)
            && (totals[totals.len() - 1]..records.len()).all(|row| left_out.contains_key(&row));
        let file = &records.file;
        let header = records.header(role);
        let agreeing = stated.iter().copied().chain([stated.iter().sum()]).find(|total| agrees(*total));
        // Without a grand total, the subtotals stand for one.
        let nearest =
            [greatest, stated.iter().sum()].into_iter().min_by(|a, b| (a - sum).abs().total_cmp(&(b - sum).abs()));
        let total = agreeing.or(nearest.filter(|_| covers_all))?;
        let finding = || {
            format!(
                "In {file}, the rows of \"{header}\" add up to {}, but its total says {}.",
                amount(sum),
                amount(total)
            )
        };
        Some(Check {
            subject: format!("{}: \"{header}\"", records.kind),
            one: format!("rows {}", amount(sum)),
            other: format!("the cedant's total {}", amount(total)),
            note: agreeing.is_none().then(|| finding().into()),
        })
    };
    let repeats_amounts = records.has(Role::Valuation) || records.has(Role::Measure);
    [Role::Loss, Role::Premium, Role::Risks, Role::TotalSumInsured]
        .into_iter()
        .filter(|role| !repeats_amounts && !records.kind.particulars().contains(role))
        .filter_map(check)
        .collect()
}
