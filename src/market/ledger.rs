//! Gathers the rows of any number of files by cedant, in one currency.

use crate::error::{Result, ensure};
use crate::records::{Band, Money, Records, Role, TableKind, Yearly};
use std::collections::{BTreeMap, BTreeSet};

/// The cedant of rows that name none, in a file that was given no name either.
const UNNAMED: &str = "Unnamed cedant";

pub struct MarketTable<'a> {
    pub records: &'a Records,
    /// The cedant of the rows that name none.
    pub cedant: &'a str,
}

/// A row's content, with its class and the currency that it was in.
pub(super) struct Entry<'a, T> {
    pub class: Option<&'a str>,
    pub currency: Option<&'a str>,
    pub rate: f64,
    pub content: T,
}

pub(super) struct Loss {
    pub year: i16,
    pub amount: f64,
    pub threshold: Option<f64>,
}

pub(super) struct ProfileRow {
    pub band: Band,
    pub risks: Option<f64>,
    /// The estimated maximum loss of one risk or of the band, as the file has it.
    pub eml: Option<f64>,
    pub eml_share: Option<f64>,
}

/// Amounts are as the files have them until [`gather`] has set each entry's rate.
#[derive(Default)]
pub(super) struct Ledger<'a> {
    pub name: &'a str,
    pub claims: Vec<Entry<'a, Loss>>,
    pub premiums: Vec<Entry<'a, (i16, f64)>>,
    pub bands: Vec<Entry<'a, ProfileRow>>,
    /// Claims without a year or a positive loss.
    pub unusable_claims: usize,
    /// Why its amounts cannot be converted.
    pub fault: Option<String>,
}

impl<'a> Ledger<'a> {
    pub fn currencies(&self) -> BTreeSet<&'a str> {
        let of_claims = self.claims.iter().map(|entry| entry.currency);
        of_claims
            .chain(self.premiums.iter().map(|entry| entry.currency))
            .chain(self.bands.iter().map(|entry| entry.currency))
            .flatten()
            .collect()
    }

    /// A row without a currency is in its cedant's, if that has only one. `several` says whether the market has more.
    fn convert(&mut self, money: &Money, currency: &str, several: bool) {
        let own = self.currencies();
        let only = own.first().copied().filter(|_| own.len() == 1);
        let mut fault = None;
        let mut settle = |code: &mut Option<&'a str>, rate: &mut f64| {
            *code = code.or(only);
            match code
                .filter(|code| *code != currency)
                .map(|code| (code, money.rates.get(code).filter(|rate| **rate > 0.0)))
            {
                Some((_, Some(known))) => *rate = *known,
                Some((code, None)) => {
                    fault.get_or_insert_with(|| format!("no exchange rate from {code} to {currency}"));
                }
                None if code.is_none() && several => {
                    fault.get_or_insert_with(|| "some of its rows name no currency".into());
                }
                None => {}
            }
        };
        self.claims.iter_mut().for_each(|entry| settle(&mut entry.currency, &mut entry.rate));
        self.premiums.iter_mut().for_each(|entry| settle(&mut entry.currency, &mut entry.rate));
        self.bands.iter_mut().for_each(|entry| settle(&mut entry.currency, &mut entry.rate));
        self.fault = fault;
    }
}

/// Names that differ only in case are one cedant's.
pub(super) fn gather<'a>(tables: &[MarketTable<'a>], money: &Money, currency: &str) -> Result<Vec<Ledger<'a>>> {
    let mut ledgers: BTreeMap<String, Ledger> = BTreeMap::new();
    for &MarketTable { records, cedant } in tables.iter().filter(|table| table.records.kind != TableKind::Index) {
        fn entry<T>(records: &Records, row: usize, content: T) -> Entry<'_, T> {
            Entry {
                class: records.label(Role::Class, row),
                currency: records.label(Role::Currency, row),
                rate: 1.0,
                content,
            }
        }
        let file = &records.file;
        ensure!(
            records.kind != TableKind::Claims
                || (records.has(Role::Loss) && (records.has(Role::Year) || records.has(Role::Date))),
            "{file} needs a loss, and a date or a year, for each claim."
        );
        ensure!(records.kind != TableKind::Profile || records.has(Role::Premium), "{file} needs each band's premium.");
        for (claim, band) in records.claims().zip(records.bands()) {
            let row = claim.row;
            let year = records.year(claim.row);
            let name = records.label(Role::Cedant, row).unwrap_or(if cedant.is_empty() { UNNAMED } else { cedant });
            let ledger = ledgers.entry(name.to_lowercase()).or_insert_with(|| Ledger { name, ..Ledger::default() });
            match records.kind {
                TableKind::Claims => match year.zip(claim.loss) {
                    Some((year, amount)) => ledger.claims.push(entry(
                        records,
                        row,
                        Loss { year, amount, threshold: claim.reporting_threshold },
                    )),
                    None => ledger.unusable_claims += 1,
                },
                TableKind::Premiums => {
                    ledger.premiums.extend(year.zip(band.premium).map(|premium| entry(records, row, premium)))
                }
                _ => {
                    let [risks, eml, eml_share] =
                        [Role::Risks, Role::Eml, Role::EmlShare].map(|role| records.number(role, row));
                    ledger.bands.push(entry(records, row, ProfileRow { band, risks, eml, eml_share }));
                }
            }
        }
    }
    let mut ledgers: Vec<Ledger> = ledgers.into_values().collect();
    let several = ledgers.iter().flat_map(Ledger::currencies).collect::<BTreeSet<_>>().len() > 1;
    ledgers.iter_mut().for_each(|ledger| ledger.convert(money, currency, several));
    Ok(ledgers)
}

/// An index for each currency. The one without a currency serves all the others.
pub(super) struct Indices<'a>(BTreeMap<Option<&'a str>, Yearly>);

impl<'a> Indices<'a> {
    pub fn of(tables: &[MarketTable<'a>]) -> Result<Self> {
        let mut indices: BTreeMap<_, Yearly> = BTreeMap::new();
        for records in tables.iter().map(|table| table.records).filter(|records| records.kind == TableKind::Index) {
            for row in 0..records.len() {
                records.add_index_row(row, indices.entry(records.label(Role::Currency, row)).or_default())?;
            }
        }
        Ok(Self(indices))
    }

    /// The last year that every index has.
    pub fn last_year(&self) -> Option<i16> {
        self.0.values().filter_map(|index| index.keys().last().copied()).min()
    }

    /// From a year to the pricing year; 1 if there is no index at all. The error says which index is missing.
    pub fn factor(&self, currency: Option<&str>, year: i16, pricing_year: i16) -> Result<f64, String> {
        if self.0.is_empty() {
            return Ok(1.0);
        }
        let name = currency.map_or(String::new(), |code| format!(" for {code}"));
        let own = self.0.iter().find(|(code, _)| **code == currency).map(|(_, index)| index);
        let only = self.0.values().next().filter(|_| self.0.len() == 1 && currency.is_none());
        let index = own.or(self.0.get(&None)).or(only).ok_or_else(|| format!("no index{name}"))?;
        let at = |year: i16| index.get(&year).ok_or_else(|| format!("no index{name} in {year}"));
        Ok(at(pricing_year)? / at(year)?)
    }
}
