//! The correlation matrix of the lines: its checks, and the nearest valid one.
//!
//! That has the least sum of squared changes. Higham's method (IMA Journal of Numerical Analysis 22, 2002) projects in
//! turn on the matrices without a negative eigenvalue and on those with a diagonal of ones.

use super::lines::same_name;
use crate::error::{Error, Result, Topic, ensure, unusable};
use crate::notation::{listed, trimmed};
use crate::numerics::linear::principal_axes;
use crate::records::{Records, Role};
use nalgebra::DMatrix;
use serde::{Deserialize, Serialize};

/// An eigenvalue above minus this is rounding.
const TOLERANCE: f64 = 1e-8;

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Correlation {
    pub names: Vec<String>,
    pub cells: Vec<Vec<f64>>,
}

impl Correlation {
    /// One triangle is enough. Rows without names are in the order of the columns.
    pub fn of(records: &Records) -> Result<Self> {
        let (file, names): (_, Vec<String>) =
            (&records.file, records.others.iter().map(|(name, _)| name.clone()).collect());
        let columns = records.others.iter().map(|column| records.numeric(column)).collect::<Result<Vec<_>>>()?;
        let row_of = |(position, name): (usize, &String)| match records.has(Role::Line) {
            true => (0..records.len())
                .find(|row| records.label(Role::Line, *row).is_some_and(|label| same_name(label, name)))
                .ok_or_else(|| unusable!("{file} has a column for \"{name}\" but no row.")),
            false => Ok(position),
        };
        let rows = names.iter().enumerate().map(row_of).collect::<Result<Vec<_>>>()?;
        ensure!(
            records.len() == names.len(),
            "{file} has {} rows and {} columns of correlations. A matrix has one of each for every line.",
            records.len(),
            names.len()
        );
        let cell = |i: usize, j: usize| {
            let given = [columns[j][rows[i]], columns[i][rows[j]]].into_iter().find(|value| !value.is_nan());
            given.or((i == j).then_some(1.0)).ok_or_else(|| {
                unusable!(
                    "{file}, line {}, column \"{}\": the correlation is missing.",
                    records.lines[rows[i]],
                    names[j]
                )
            })
        };
        let cells = (0..names.len()).map(|i| (0..names.len()).map(|j| cell(i, j)).collect()).collect::<Result<_>>()?;
        Ok(Self { names, cells })
    }

    fn position(&self, name: &str) -> Option<usize> {
        self.names.iter().position(|own| same_name(own, name))
    }

    /// For these lines in this order. One that the matrix lacks is independent of the rest.
    pub fn arranged(&self, names: &[String]) -> Self {
        // While a name is being typed, two lines may have the same.
        let positions: Vec<Option<usize>> = names
            .iter()
            .enumerate()
            .map(|(own, name)| if self.names == names { Some(own) } else { self.position(name) })
            .collect();
        let cell = |i: usize, j: usize| {
            let known = positions[i].zip(positions[j]).and_then(|(i, j)| self.cells.get(i)?.get(j).copied());
            known.unwrap_or(if i == j { 1.0 } else { 0.0 })
        };
        Self {
            names: names.into(),
            cells: (0..names.len()).map(|i| (0..names.len()).map(|j| cell(i, j)).collect()).collect(),
        }
    }

    pub(super) fn check_covers(&self, names: &[String]) -> Result<()> {
        let missing: Vec<_> =
            names.iter().filter(|name| self.position(name).is_none()).map(|name| format!("\"{name}\"")).collect();
        ensure!(
            missing.is_empty(),
            "The correlation matrix has no row for {}. It has {}.",
            listed(missing),
            listed(&self.names)
        );
        Ok(())
    }

    fn matrix(&self) -> DMatrix<f64> {
        DMatrix::from_fn(self.names.len(), self.names.len(), |i, j| self.cells[i][j].midpoint(self.cells[j][i]))
    }

    pub fn check(&self) -> Result<()> {
        let question = |fault: String| Err(Error::Question(Topic::Correlation, fault));
        for (i, (a, row)) in self.names.iter().zip(&self.cells).enumerate() {
            for (j, (b, &value)) in self.names.iter().zip(row).enumerate() {
                ensure!(
                    value.abs() <= 1.0 + TOLERANCE,
                    "The correlation of {a} with {b} is {}. It must lie between -1 and 1.",
                    trimmed(value, 6)
                );
                ensure!(
                    i != j || (value - 1.0).abs() < 1e-6,
                    "The correlation of {a} with itself is {}. It must be 1.",
                    trimmed(value, 6)
                );
                if (value - self.cells[j][i]).abs() > 1e-6 {
                    return question(format!(
                        "The correlation matrix is not symmetric: {a} with {b} is {}, but {b} with {a} is {}.",
                        trimmed(value, 6),
                        trimmed(self.cells[j][i], 6)
                    ));
                }
            }
        }
        match principal_axes(self.matrix()).map_or(0.0, |axes| axes.eigenvalues.min()) {
            least if least < -TOLERANCE => question(format!(
                "The correlation matrix is not positive semi-definite (its least eigenvalue is {}): no lines can be \
                 correlated like this.",
                trimmed(least, 3)
            )),
            _ => Ok(()),
        }
    }

    /// The valid matrix with the least sum of squared changes, by Higham's alternating projections.
    pub fn nearest(&self) -> Self {
        let mut unit = self.matrix();
        let mut definite = unit.clone();
        let mut correction = &unit * 0.0;
        for _ in 0..200 {
            let shifted = &unit - &correction;
            let Some(mut eigen) = principal_axes(shifted.clone()) else { break };
            eigen.eigenvalues.apply(|value| *value = value.max(0.0));
            definite = eigen.recompose();
            correction = &definite - shifted;
            unit.copy_from(&definite);
            unit.fill_diagonal(1.0);
            if (&unit - &definite).amax() < 1e-9 {
                break;
            }
        }
        let size = self.names.len();
        let cell = |i: usize, j: usize| {
            if i == j { 1.0 } else { definite[(i.min(j), i.max(j))] / (definite[(i, i)] * definite[(j, j)]).sqrt() }
        };
        Self { names: self.names.clone(), cells: (0..size).map(|i| (0..size).map(|j| cell(i, j)).collect()).collect() }
    }

    pub(super) fn largest_change(&self, other: &Self) -> f64 {
        self.cells.iter().flatten().zip(other.cells.iter().flatten()).map(|(a, b)| (a - b).abs()).fold(0.0, f64::max)
    }
}
