//! An internal model's scenarios, from a row for each scenario and line or a column for each line and amount.

use super::Account;
use super::lines::{MOST_LINES, same_name};
use crate::choice::Choice;
use crate::error::{Result, ensure, unusable};
use crate::notation::{counted, listed};
use crate::note::Notes;
use crate::numerics::statistics::mean;
use crate::records::{Records, Role};
use std::collections::BTreeMap;
use std::sync::Arc;

/// Each gross amount with its net one.
const AMOUNTS: [(Role, Role); 6] = [
    (Role::Premium, Role::PremiumNet),
    (Role::Expenses, Role::ExpensesNet),
    (Role::Attritional, Role::AttritionalNet),
    (Role::Large, Role::LargeNet),
    (Role::Cat, Role::CatNet),
    (Role::Loss, Role::LossNet),
];

/// One line, gross or net. A loss that is 0 in every scenario is empty.
#[derive(Debug, Clone, Default)]
pub struct Amounts {
    pub premium: f64,
    pub expenses: f64,
    /// The mean of all losses.
    pub loss: f64,
    /// By scenario, what scales with the line: expenses and attritional losses, less premium.
    pub steady: Arc<[f64]>,
    pub large: Arc<[f64]>,
    pub cat: Arc<[f64]>,
}

#[derive(Debug, Clone)]
pub struct LineScenarios {
    pub name: String,
    pub gross: Amounts,
    pub net: Option<Amounts>,
}

#[derive(Debug, Clone)]
pub struct Scenarios {
    pub count: usize,
    pub lines: Vec<LineScenarios>,
    pub notes: Notes,
}

type Columns = BTreeMap<Role, Vec<f64>>;

impl Amounts {
    /// `of` gives each amount by scenario, if there is one. A loss that is not split counts as large.
    pub fn new<'a>(count: usize, of: impl Fn(Role) -> Option<&'a [f64]>) -> Self {
        let split = [Role::Attritional, Role::Large, Role::Cat].map(&of);
        let at = |role: Role| {
            let column = of(role);
            move |row: usize| column.map_or(0.0, |column| column[row])
        };
        let premium = at(Role::Premium);
        let expenses = at(Role::Expenses);
        let attritional = at(Role::Attritional);
        let large = at(Role::Large);
        let cat = at(Role::Cat);
        let loss = at(Role::Loss);
        // What a total holds beyond its parts is attritional, or large if no part is given as large.
        let has_total = of(Role::Loss).is_some();
        let rest = |row: usize| if has_total { loss(row) - attritional(row) - large(row) - cat(row) } else { 0.0 };
        let rest_is_large = split[1].is_none();
        let column = |cell: &dyn Fn(usize) -> f64| -> Arc<[f64]> {
            if (0..count).all(|row| cell(row) == 0.0) { Arc::default() } else { (0..count).map(cell).collect() }
        };
        let steady: Arc<[f64]> = (0..count)
            .map(|row| expenses(row) + attritional(row) - premium(row) + if rest_is_large { 0.0 } else { rest(row) })
            .collect();
        let large = column(&|row| if rest_is_large { rest(row) } else { large(row) });
        let cat = column(&cat);
        let [premium, expenses] = [Role::Premium, Role::Expenses].map(|role| of(role).map_or(0.0, mean));
        Self {
            premium,
            expenses,
            loss: mean(&steady) + premium - expenses + mean(&large) + mean(&cat),
            steady,
            large,
            cat,
        }
    }
}

impl LineScenarios {
    pub(super) fn is_reinsured(&self) -> bool {
        let totals = |amounts: &Amounts| [amounts.premium, amounts.expenses, amounts.loss];
        self.net.as_ref().is_some_and(|net| totals(net) != totals(&self.gross))
    }

    /// With its reinsurance multiplied by a factor.
    pub(super) fn with_cover(&self, factor: f64) -> Self {
        let between = |gross: f64, net: f64| gross + factor * (net - gross);
        let column = |gross: &[f64], net: &[f64]| {
            let at = |column: &[f64], row: usize| column.get(row).copied().unwrap_or(0.0);
            (0..gross.len().max(net.len())).map(|row| between(at(gross, row), at(net, row))).collect()
        };
        let gross = &self.gross;
        let net = self.net.as_ref().map(|net| Amounts {
            premium: between(gross.premium, net.premium),
            expenses: between(gross.expenses, net.expenses),
            loss: between(gross.loss, net.loss),
            steady: column(&gross.steady, &net.steady),
            large: column(&gross.large, &net.large),
            cat: column(&gross.cat, &net.cat),
        });
        Self { name: self.name.clone(), gross: gross.clone(), net }
    }

    pub fn on(&self, account: Account) -> &Amounts {
        self.net.as_ref().filter(|_| account == Account::Net).unwrap_or(&self.gross)
    }

    fn of(file: &str, name: String, count: usize, columns: &Columns) -> Result<Self> {
        let has = |role: Role| columns.contains_key(&role);
        ensure!(has(Role::Premium), "{file} has no premium for \"{name}\".");
        ensure!(
            AMOUNTS[2..].iter().any(|(gross, _)| has(*gross)),
            "{file} has no losses for \"{name}\": give loss, or attritional, large and cat."
        );
        if let Some((gross, net)) = AMOUNTS.iter().find(|(gross, net)| has(*net) && !has(*gross)) {
            return Err(unusable!("{file} has {} for \"{name}\", but not {}.", net.key(), gross.key()));
        }
        let negative = AMOUNTS.iter().find(|(role, _)| columns.get(role).is_some_and(|amounts| mean(amounts) < 0.0));
        ensure!(
            negative.is_none(),
            "In {file}, the {} of \"{name}\" is negative on average. Write premiums, expenses and losses as positive \
             amounts.",
            negative.map_or("", |(role, _)| role.key())
        );
        let parts_are_net = AMOUNTS[2..5].iter().any(|(_, net)| has(*net));
        ensure!(
            !parts_are_net || !has(Role::Loss) || has(Role::LossNet),
            "{file} has the loss of \"{name}\" and its net parts, but not loss_net."
        );
        let gross = |role: Role| columns.get(&role).map(Vec::as_slice);
        let net =
            |role: Role| AMOUNTS.iter().find(|pair| pair.0 == role).and_then(|pair| gross(pair.1)).or(gross(role));
        Ok(Self {
            name,
            gross: Amounts::new(count, gross),
            net: AMOUNTS.iter().any(|(_, net)| has(*net)).then(|| Amounts::new(count, net)),
        })
    }
}

impl Scenarios {
    pub fn of(records: &Records) -> Result<Self> {
        let mut notes = Notes::new();
        let (count, lines) =
            if records.has(Role::Line) { long(records, &mut notes)? } else { wide(records, &mut notes)? };
        let unpriced = lines.iter().filter(|line| {
            line.net
                .as_ref()
                .is_some_and(|net| net.loss < line.gross.loss * (1.0 - 1e-9) && net.premium == line.gross.premium)
        });
        let unpriced: Vec<&str> = unpriced.map(|line| line.name.as_str()).collect();
        notes.extend((!unpriced.is_empty()).then(|| {
            format!("Losses are ceded but no premium for {}, so that reinsurance counts as free.", listed(unpriced))
        }));
        Ok(Self { count, lines, notes })
    }
}

fn unused(records: &Records, headers: Vec<&String>) -> Option<String> {
    (!headers.is_empty()).then(|| {
        format!(
            "In {}, {} cannot be placed, and counts for nothing.",
            records.file,
            listed(headers.iter().map(|header| format!("\"{header}\"")))
        )
    })
}

fn long(records: &Records, notes: &mut Notes) -> Result<(usize, Vec<LineScenarios>)> {
    let file = &records.file;
    let (Some(scenarios), Some(names)) = (records.labels(Role::Scenario), records.labels(Role::Line)) else {
        return Err(unusable!("{file} has a column of lines, but none recognised as scenario."));
    };
    ensure!(records.labels_in_use(Role::Line).len() <= MOST_LINES, "{file} has more than {} lines.", MOST_LINES);
    notes.extend(unused(records, records.others.iter().map(|(header, _)| header).collect()));
    // Each line's rows, with their scenarios.
    let mut rows: Vec<Vec<(u32, u32)>> = vec![Vec::new(); names.names.len()];
    for row in 0..records.len() {
        let code = |role: Role| {
            records.code(role, row).ok_or_else(|| unusable!("{}: it is empty.", records.cell_address(row, role)))
        };
        rows[code(Role::Line)? as usize].push((code(Role::Scenario)?, row as u32));
    }
    let mut all: Vec<(&String, Vec<(u32, u32)>)> =
        names.names.iter().zip(rows).filter(|(_, rows)| !rows.is_empty()).collect();
    all.iter_mut().for_each(|(_, rows)| rows.sort_unstable());
    let mut lines = Vec::new();
    for (name, rows) in &all {
        let (first, expected) = &all[0];
        if let Some(pair) = rows.windows(2).find(|pair| pair[0].0 == pair[1].0) {
            return Err(unusable!(
                "{}: \"{name}\" has scenario {} twice.",
                records.cell_address(pair[1].1 as usize, Role::Scenario),
                scenarios.names[pair[0].0 as usize]
            ));
        }
        ensure!(
            rows.len() == expected.len(),
            "In {file}, \"{first}\" has {} but \"{name}\" has {}. Every line needs the same scenarios.",
            counted(expected.len(), "scenario"),
            counted(rows.len(), "scenario")
        );
        if let Some((own, other)) = rows.iter().zip(expected).find(|(own, other)| own.0 != other.0) {
            return Err(unusable!(
                "In {file}, only one of \"{first}\" and \"{name}\" has scenario {}. Every line needs the same \
                 scenarios.",
                scenarios.names[own.0.min(other.0) as usize]
            ));
        }
        let mut columns = Columns::new();
        for role in AMOUNTS
            .iter()
            .flat_map(|pair| [pair.0, pair.1])
            .filter(|role| rows.iter().any(|(_, row)| records.filled(*role, *row as usize)))
        {
            let cell = |&(_, row): &(u32, u32)| {
                records.number(role, row as usize).ok_or_else(|| {
                    unusable!(
                        "{}: it is empty. Write 0 where there is no amount.",
                        records.cell_address(row as usize, role)
                    )
                })
            };
            columns.insert(role, rows.iter().map(cell).collect::<Result<_>>()?);
        }
        lines.push(LineScenarios::of(file, String::clone(name), rows.len(), &columns)?);
    }
    Ok((all[0].1.len(), lines))
}

/// The line and the amount in a header such as "Motor_large_net" or "premium: Motor".
fn split_header(header: &str) -> Option<(&str, Role)> {
    const MARKS: [char; 8] = ['_', ' ', '.', ':', '-', '/', '|', ','];
    let is = |text: &str, role: Role| {
        let words: Vec<String> = text.split(MARKS).filter(|word| !word.is_empty()).map(str::to_lowercase).collect();
        let own: Vec<&str> = role.key().split('_').collect();
        words == own || words.iter().rev().eq(&own)
    };
    let cuts = || header.match_indices(MARKS).map(|(at, _)| header.split_at(at));
    let mut readings = cuts().chain(cuts().map(|(amount, line)| (line, amount)).collect::<Vec<_>>().into_iter().rev());
    readings
        .find_map(|(line, amount)| {
            Some((
                line.trim_matches(MARKS),
                AMOUNTS.iter().flat_map(|pair| [pair.0, pair.1]).find(|role| is(amount, *role))?,
            ))
        })
        .filter(|(line, _)| !line.is_empty())
}

/// Whether a table with a column for each line and amount reads this one.
pub fn is_amount_of_a_line(header: &str) -> bool {
    split_header(header).is_some()
}

fn wide(records: &Records, notes: &mut Notes) -> Result<(usize, Vec<LineScenarios>)> {
    let file = &records.file;
    let mut lines = Vec::<(&str, Columns)>::new();
    let mut unplaced = Vec::new();
    for column in &records.others {
        let Some((name, role)) = split_header(&column.0) else {
            unplaced.push(&column.0);
            continue;
        };
        let amounts = records.numeric(column)?;
        if let Some(row) = amounts.iter().position(|amount| amount.is_nan()) {
            return Err(unusable!(
                "{file}, line {}, column \"{}\": it is empty. Every line needs the same scenarios; write 0 where \
                 there is no amount.",
                records.lines[row],
                column.0
            ));
        }
        let position = lines.iter().position(|(known, _)| same_name(known, name)).unwrap_or_else(|| {
            lines.push((name, Columns::new()));
            lines.len() - 1
        });
        ensure!(
            lines[position].1.insert(role, amounts.into_owned()).is_none(),
            "{file} has two columns for the {} of \"{name}\".",
            role.key()
        );
    }
    ensure!(
        !lines.is_empty(),
        "{file} has no column recognised as line, and no headers such as Motor_premium and Motor_loss."
    );
    notes.extend(unused(records, unplaced));
    let lines = lines.into_iter().map(|(name, columns)| LineScenarios::of(file, name.into(), records.len(), &columns));
    Ok((records.len(), lines.collect::<Result<_>>()?))
}
