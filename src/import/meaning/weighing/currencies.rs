//! Amounts in several currencies, and the rates that the workbook gives for them.

use super::Scales;
use crate::import::cells::prose::amounts_in;
use crate::import::doubts::{Doubt, Standing};
use crate::import::meaning::figures::Figures;
use crate::import::meaning::formula::Term;
use crate::import::meaning::mapping::Mapping;
use crate::import::meaning::shapes::Shapes;
use crate::import::tables::heading::mentions;
use crate::import::tables::remarks::{Remarks, has_name};
use crate::notation::numeral::{Numeral, currency_named};
use crate::records::{Records, Role, Shape};
use crate::vocabulary::Sense;
use std::collections::{BTreeMap, BTreeSet};

/// One unit of the currency `of` is worth `rate` units of the currency `to`.
#[derive(Clone, Copy)]
struct Parity {
    of: &'static str,
    rate: f64,
    to: &'static str,
}

impl Parity {
    fn reversed(self) -> Self {
        Self { of: self.to, rate: self.rate.recip(), to: self.of }
    }
}

fn pieces(text: &str) -> Vec<&str> {
    text.split([' ', ':', '=', '(', ')'])
        .map(|piece| piece.trim_end_matches(['.', ',']))
        .filter(|piece| !piece.is_empty())
        .collect()
}

fn currency(piece: &str) -> Option<&'static str> {
    currency_named(&piece.to_lowercase())
}

/// The rates of a sheet that has a line such as "MYR 3.2" for each currency.
fn listed_rates(remarks: &Remarks) -> BTreeMap<&'static str, f64> {
    let rate = |line: &String| {
        let pieces = pieces(line);
        Some((currency(pieces.first()?)?, Numeral::read(pieces.last()?)?.value())).filter(|(_, rate)| *rate > 0.0)
    };
    remarks.cover.iter().filter_map(rate).collect()
}

/// The parities of sentences such as "1 EUR = 7.53450 HRK" and "USD 1 = AED 3.67", each both ways round.
fn stated_parities(remarks: &Remarks) -> Vec<Parity> {
    let sum = |pair: &[&str; 2]| {
        [*pair, [pair[1], pair[0]]]
            .into_iter()
            .find_map(|[number, code]| Some((Numeral::read(number)?.value(), currency(code)?)))
    };
    let parity = |sentence: &String| {
        let (left, right) = sentence.split_once('=')?;
        let ((units, of), (worth, to)) = (sum(pieces(left).last_chunk()?)?, sum(pieces(right).first_chunk()?)?);
        Some(Parity { of, rate: worth / units, to }).filter(|parity| parity.rate.is_normal() && of != to)
    };
    remarks.all().filter_map(parity).flat_map(|parity| [parity.reversed(), parity]).collect()
}

fn convert(records: &mut Records, factors: &[f64]) {
    for role in records.roles().filter(|role| role.shape() == Shape::Amount).collect::<Vec<_>>() {
        records.numbers_mut(role).iter_mut().zip(factors).for_each(|(amount, factor)| *amount *= factor);
    }
    records.remove(Role::Currency);
}

/// One way to bring a table to one currency.
struct Conversion {
    name: String,
    /// There is one for each row.
    factors: Vec<f64>,
}

/// The workbook's list of rates may be quoted either way round. A currency without one is that of the treaty.
fn by_listed_rates(records: &Records, remarks: &Remarks) -> Vec<Conversion> {
    let rates = listed_rates(remarks);
    let unrated = records.labels_in_use(Role::Currency).into_iter().filter(|code| !rates.contains_key(code)).count();
    let rate = |row: usize| records.label(Role::Currency, row).and_then(|code| rates.get(code)).copied().unwrap_or(1.0);
    let by = |(name, power): (&str, i32)| Conversion {
        name: name.into(),
        factors: (0..records.len()).map(|row| rate(row).powi(power)).collect(),
    };
    let ways = [("Multiply by them", 1), ("Divide by them", -1), ("The amounts are converted already", 0)];
    let mut conversions: Vec<Conversion> = ways.into_iter().filter(|_| unrated <= 1).map(by).collect();
    // Losses lie closest together under the right way.
    let scatter = |conversion: &Conversion| {
        Figures(records.cells(Role::Loss).iter().zip(&conversion.factors).map(|(loss, by)| loss * by).collect())
            .scatter()
    };
    conversions.sort_by(|a, b| scatter(a).total_cmp(&scatter(b)));
    conversions
}

/// Each currency that the parities can bring all rows to, that of the last row first.
fn by_parities(records: &Records, parities: &[Parity]) -> Vec<Conversion> {
    let mut targets = records.labels_in_use(Role::Currency);
    targets.sort_by_key(|code| records.label(Role::Currency, records.len() - 1) != Some(code));
    let into = |target: &str| {
        let factor = |row: usize| match records.label(Role::Currency, row).filter(|own| *own != target) {
            Some(own) => Some(parities.iter().find(|parity| parity.of == own && parity.to == target)?.rate),
            None => Some(1.0),
        };
        Some(Conversion {
            name: format!("Convert all to {target}"),
            factors: (0..records.len()).map(factor).collect::<Option<_>>()?,
        })
    };
    targets.into_iter().filter_map(into).collect()
}

/// A country may have changed its currency in a year that a sentence about it names.
fn by_changeover(records: &Records, remarks: &Remarks, parities: &[Parity]) -> Vec<Conversion> {
    let years: BTreeSet<i16> = (0..records.len()).filter_map(|row| records.year(row)).collect();
    let mut conversions = Vec::new();
    for Parity { of, rate, to } in parities {
        let sentences = remarks.all().filter(|sentence| has_name(sentence, of) && has_name(sentence, to));
        let named: BTreeSet<i16> =
            sentences.flat_map(|sentence| amounts_in(sentence)).map(|year| year as i16).collect();
        let lasts: BTreeSet<i16> =
            named.iter().flat_map(|year| [*year, year - 1]).filter(|year| years.contains(year)).collect();
        conversions.extend(lasts.into_iter().rev().map(|last| Conversion {
            name: format!("Up to {last} in {of}: convert those to {to}"),
            factors: (0..records.len()).map(|row| if records.year(row) <= Some(last) { *rate } else { 1.0 }).collect(),
        }));
    }
    let unchanged = Conversion { name: "All are in one currency".into(), factors: vec![1.0; records.len()] };
    (!conversions.is_empty()).then_some(unchanged).into_iter().chain(conversions).collect()
}

/// Whether a column has about one figure for each currency, and so holds exchange rates whatever it is called.
pub(super) fn follows_the_currency(mapping: &Mapping, shapes: &Shapes, column: usize) -> bool {
    /// A rate may drift by this factor over the years of a listing.
    const DRIFT: f64 = 1.6;
    let Some(codes) = mapping.roles.get(&Role::Currency).map(|found| found.columns[0]) else { return false };
    let mut rates: BTreeMap<&str, Figures> = BTreeMap::new();
    for (row, rate) in shapes.rows.iter().zip(shapes.figures(column).0) {
        rates.entry(row.cell(codes)).or_insert(Figures(Vec::new())).0.push(rate);
    }
    let is_steady = |rates: &Figures| rates.given().all(|rate| rate * DRIFT > rates.greatest());
    let has_par = rates.values().any(|rates| rates.given().all(|rate| rate == 1.0));
    mapping.is_free(column)
        && has_par
        && 2 * rates.len() < shapes.rows.len()
        && rates.values().all(is_steady)
        && rates.values().any(|rates| rates.given().any(|rate| rate != 1.0))
}

impl Scales<'_> {
    /// A column of currencies may say what the policies are in, beside amounts that have been converted.
    pub(super) fn weigh_currencies(&mut self, mapping: &mut Mapping, shapes: &Shapes) {
        let Some(column) = mapping.guessed(Role::Currency) else { return };
        if shapes.rows.iter().all(|row| row.cell(column) == shapes.rows[0].cell(column)) || mapping.is_own_name(column)
        {
            return;
        }
        let is_a_rate = |term: &Term| {
            mentions(&mapping.layout.headings[term.column], Sense::ExchangeRate)
                || follows_the_currency(mapping, shapes, term.column)
        };
        let loss = &mapping.layout.headings[mapping.roles[&Role::Loss].columns[0]];
        let are_converted =
            mapping.terms.iter().any(is_a_rate) || loss.unit.currency.is_some() || mentions(loss, Sense::Converted);
        let has_rates = listed_rates(self.remarks).len() > 1 || !stated_parities(self.remarks).is_empty();
        let mut readings = ["No, each is in that of its row", "Yes"];
        readings.rotate_left(usize::from(are_converted));
        let doubt = Doubt::about(
            mapping.kind,
            "currency",
            "Are all losses in one currency?",
            Standing::settled_if(are_converted || has_rates),
        );
        if readings[self.doubts.settle(doubt.at(self.place_of_column(column)), readings)] == "Yes" {
            mapping.roles.remove(&Role::Currency);
        }
    }

    pub(super) fn weigh_stated_rates(&mut self, records: &mut Records) {
        let parities = stated_parities(self.remarks);
        let conversions = match (records.labels_in_use(Role::Currency).len(), parities.is_empty()) {
            (..2, true) => return,
            (..2, false) => by_changeover(records, self.remarks, &parities),
            (_, true) => by_listed_rates(records, self.remarks),
            (_, false) => by_parities(records, &parities),
        };
        let text =
            format!("How do the workbook's exchange rates apply to the {}?", records.kind.to_string().to_lowercase());
        let doubt = Doubt::about(records.kind, "rates", text, Standing::Open);
        let taken = self.doubts.settle(doubt, conversions.iter().map(|conversion| conversion.name.as_str()));
        conversions.get(taken).into_iter().for_each(|conversion| convert(records, &conversion.factors));
    }
}
