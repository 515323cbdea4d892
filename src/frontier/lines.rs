//! The table of lines, from a file or as the user typed it.

use crate::error::{Result, ensure};
use crate::records::{Records, Role, later_year};
use serde::{Deserialize, Serialize};

/// The matrix grows with the square of this.
pub(super) const MOST_LINES: usize = 500;

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Line {
    pub name: String,
    pub premium: Option<f64>,
    pub result: Option<f64>,
    /// The line's own, standing alone.
    pub capital: Option<f64>,
    /// Its own capital for reserve risk in the second year and those after.
    pub later_capital: Vec<f64>,
    pub min: Option<f64>,
    pub max: Option<f64>,
    /// Years from premium to payment, by which the scenarios' losses are discounted.
    pub delay: Option<f64>,
    pub cat_treaty: String,
    /// Lines of one group share one factor.
    pub group: String,
    /// Lines with the same name here all grow, or all shrink.
    pub same_way: String,
    /// In place of the settings' own.
    pub cost_of_change: Option<f64>,
    pub margin_decay: Option<f64>,
}

/// Whether two names are of one line.
pub fn same_name(a: &str, b: &str) -> bool {
    a.trim().to_lowercase() == b.trim().to_lowercase()
}

impl Line {
    pub fn named(name: impl Into<String>) -> Self {
        Self { name: name.into(), ..Self::default() }
    }

    /// Columns headed `capital_2`, `capital_3`… hold the later years.
    pub fn all_of(records: &Records) -> Result<Vec<Self>> {
        let mut later = Vec::new();
        for column in &records.others {
            if let Some(year) = later_year(&column.0) {
                later.push((year - 2, records.numeric(column)?));
            }
        }
        let mut lines: Vec<Self> = Vec::new();
        for row in 0..records.len() {
            let number = |role| records.number(role, row);
            let text = |role| records.label(role, row).unwrap_or_default().to_owned();
            let mut later_capital = vec![0.0; later.iter().map(|(year, _)| year + 1).max().unwrap_or(0)];
            later
                .iter()
                .filter(|(_, amounts)| !amounts[row].is_nan())
                .for_each(|(year, amounts)| later_capital[*year] = amounts[row]);
            let name = text(Role::Line);
            ensure!(
                lines.iter().all(|line| !same_name(&line.name, &name)),
                "{}: \"{name}\" is listed twice.",
                records.cell_address(row, Role::Line)
            );
            ensure!(lines.len() < MOST_LINES, "{} has more than {} lines.", records.file, MOST_LINES);
            for role in
                [Role::Premium, Role::Capital, Role::Min, Role::Max, Role::Delay, Role::CostOfChange, Role::MarginDecay]
            {
                ensure!(
                    number(role).is_none_or(|value| value >= 0.0),
                    "{}: it cannot be negative.",
                    records.cell_address(row, role)
                );
            }
            lines.push(Self {
                name,
                premium: number(Role::Premium),
                result: number(Role::Result),
                capital: number(Role::Capital),
                later_capital,
                min: number(Role::Min),
                max: number(Role::Max),
                delay: number(Role::Delay),
                cat_treaty: text(Role::CatTreaty),
                group: text(Role::Group),
                same_way: text(Role::SameWay),
                cost_of_change: number(Role::CostOfChange),
                margin_decay: number(Role::MarginDecay),
            });
        }
        Ok(lines)
    }
}
