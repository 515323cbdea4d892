//! The book's treaties, with the totals of our line.

use crate::book::{Book, Counting, Entry, Exchange, Reviewed, Total};
use crate::exhibits::{Cell, Exhibit, Format, OnClick, Table};
use crate::notation::{compact, rough_percent};
use crate::study::{plain_name, segment_label};
use std::collections::BTreeMap;

const AMOUNTS: [&str; 5] = ["Our premium", "Expected loss", "Expected profit", "Combined ratio", "Rate change"];

fn status(book: &Book, entry: &Entry) -> String {
    match book.counting(entry) {
        Counting::Counts => entry.deal.status.to_string(),
        other => other.to_string(),
    }
}

/// The entries whose names, status or year have every word of a search.
pub fn matching<'a>(book: &'a Book, search: &str) -> Vec<&'a Entry> {
    let search = search.to_lowercase();
    let matches = |entry: &&Entry| {
        let (deal, year) = (&entry.deal, entry.year().map(|year| year.to_string()).unwrap_or_default());
        let parts =
            [entry.stem(), &deal.cedant, &deal.broker, &deal.segment, &deal.priced_by, &status(book, entry), &year];
        let text = parts.join(" ").to_lowercase();
        search.split_whitespace().all(|word| text.contains(word))
    };
    book.entries.iter().filter(matches).collect()
}

pub(super) fn treaties_in_words(count: usize) -> String {
    if count == 1 { "1 treaty".into() } else { format!("{count} treaties") }
}

fn amounts(total: Option<Total>) -> [Cell; 5] {
    let ours = total.map(|total| total.ours);
    [
        Format::Amount.of(ours.and_then(|ours| ours.premium())),
        Format::Amount.of(ours.map(|ours| ours.expected_loss)),
        Format::Amount.of(ours.and_then(|ours| ours.profit())),
        Format::Percent.of(ours.and_then(|ours| ours.combined_ratio())),
        Format::Change.of(total.and_then(|total| total.rate_change())),
    ]
}

/// An exhibit with the totals of those entries that count.
pub(super) fn headed(book: &Book, entries: &[&Entry], exchange: &Exchange) -> Exhibit {
    let total = exchange.total(entries.iter().copied().filter(|entry| book.counting(entry) == Counting::Counts));
    let ours = total.ours;
    let ratio =
        |name: &str, ratio: Option<f64>| ratio.map(|own| format!("{name} {}", rough_percent(own))).unwrap_or_default();
    let mut exhibit = Exhibit::default();
    exhibit.figure("Our premium", Format::Estimate.of(ours.premium()), treaties_in_words(total.treaties));
    let of_loss = ours.unpriced_loss().map(|loss| format!("{} of it has no quote", compact(loss)));
    let of_loss = of_loss.unwrap_or_else(|| ratio("loss ratio", ours.loss_ratio()));
    exhibit.figure("Expected loss", Format::Estimate.of(ours.expected_loss), of_loss);
    exhibit.figure(
        "Expected profit",
        Format::Estimate.of(ours.profit()),
        ratio("combined ratio", ours.combined_ratio()),
    );
    exhibit.figure("Rate change", Format::Change.of(total.rate_change()), "adjusted for risk");
    exhibit.summary = summary(book, entries, total);
    exhibit.note(exchange.notes(book).chain(book.notes()));
    exhibit
}

fn summary(book: &Book, entries: &[&Entry], total: Total) -> String {
    if book.entries.is_empty() {
        return "This folder has no study yet. Save one there, and it is listed here.".into();
    }
    if entries.is_empty() {
        return "No study matches the search.".into();
    }
    let scope = if entries.len() < book.entries.len() { " that match the search" } else { "" };
    let others = match entries.len() - total.treaties {
        0 => String::new(),
        1 => " One more is listed, and does not count.".into(),
        more => format!(" {more} more are listed, and do not count."),
    };
    let income =
        total.ours.other_income().map(|income| format!(", on {} of premium with reinstatements", compact(income)));
    format!(
        "Our line of {}{scope} expects {} of losses a year{}. The treaties are taken as independent.{others}",
        treaties_in_words(total.treaties),
        compact(total.ours.expected_loss),
        income.unwrap_or_default()
    )
}

pub fn treaties(book: &Book, exchange: &Exchange, search: &str) -> Exhibit {
    let entries = matching(book, search);
    let tables = vec![
        treaties_table(book, &entries, exchange),
        totals_table("Status", book, &entries, exchange, |entry| (entry.deal.status, entry.deal.status.to_string())),
        totals_table("Segment", book, &entries, exchange, |entry| {
            let name = &entry.deal.segment;
            (plain_name(name), segment_label(name).into())
        }),
    ];
    Exhibit { tables, ..headed(book, &entries, exchange) }
}

fn treaties_table(book: &Book, entries: &[&Entry], exchange: &Exchange) -> Table {
    let text = |text: &str| Cell::from(Some(text).filter(|text| !text.is_empty()));
    let row = |entry: &&Entry| {
        let deal = &entry.deal;
        let review = match entry.reviewed {
            Reviewed::No => "",
            Reviewed::Yes => "Reviewed",
            Reviewed::Lapsed => "Lapsed",
        };
        let before = [text(entry.name()), text(&deal.segment), text(&status(book, entry))];
        let year = Format::Plain.of(entry.year().map(f64::from));
        let after = [year, text(review), text(&deal.broker), text(&deal.priced_by), text(entry.stem())];
        [&before[..], &amounts(exchange.convert(entry)), &after].concat()
    };
    let headers = [&["Cedant", "Segment", "Status"][..], &AMOUNTS, &["Year", "Review", "Broker", "Priced by", "File"]];
    let mut table = Table::new("Treaties", headers.concat(), entries.iter().map(row)).trimmed();
    table.on_click = Some(OnClick::Open(entries.iter().map(|entry| book.path_of(entry)).collect()));
    table
}

/// `group` gives an entry's place among the rows, and that row's name. Declined and lost treaties have rows of their own
/// among the statuses, and are in no other.
fn totals_table<K: Ord>(
    title: &str,
    book: &Book,
    entries: &[&Entry],
    exchange: &Exchange,
    group: fn(&Entry) -> (K, String),
) -> Table {
    let mut groups: BTreeMap<K, (String, Vec<&Entry>)> = BTreeMap::new();
    for entry in entries {
        let (key, name) = group(entry);
        let is_shown = match book.counting(entry) {
            Counting::Counts => true,
            Counting::NotOurs(status) => status.to_string() == name,
            Counting::Renewed | Counting::Unpriced => false,
        };
        if is_shown {
            groups.entry(key).or_insert((name, Vec::new())).1.push(entry);
        }
    }
    let row = |(name, entries): (String, Vec<&Entry>)| {
        let total = exchange.total(entries);
        [&[name.into(), total.treaties.into()][..], &amounts(Some(total))].concat()
    };
    Table::new(
        format!("By {}", title.to_lowercase()),
        [&[title, "Treaties"][..], &AMOUNTS].concat(),
        groups.into_values().map(row),
    )
}
