//! A linear predictor: which coefficient each level and each number of a row takes.

use super::column::Column;
use super::factor::Scale;

/// One factor's coefficients.
#[derive(Debug, Clone)]
pub(super) struct Term {
    pub factor: usize,
    /// Merged bands share one. The base has none.
    pub levels: Vec<Option<usize>>,
    /// The position of a number's coefficient, with the number's scale.
    pub slope: Option<(usize, Scale)>,
    /// Where credibility gives a level's relativity in place of a coefficient, this is its logarithm. Otherwise it is
    /// 0.
    pub given: Vec<f64>,
}

/// A predictor without an intercept is absent from the model.
#[derive(Debug, Clone, Default)]
pub(super) struct Predictor {
    pub intercept: Option<usize>,
    pub terms: Vec<Term>,
}

impl Term {
    /// A level that the policy file lacks counts as the base.
    pub fn of_level(&self, coefficients: &[f64], level: usize) -> f64 {
        match self.levels.get(level) {
            Some(Some(position)) => coefficients[*position],
            Some(None) => self.given[level],
            None => 0.0,
        }
    }

    fn at(&self, coefficients: &[f64], column: &Column, row: usize) -> f64 {
        let of_number =
            |(position, scale): (usize, Scale)| coefficients[position] * scale.standardised(column.values[row]);
        self.of_level(coefficients, column.codes[row].into()) + self.slope.map_or(0.0, of_number)
    }
}

impl Predictor {
    pub fn at(&self, coefficients: &[f64], columns: &[&Column], row: usize) -> f64 {
        let terms = self.terms.iter().map(|term| term.at(coefficients, columns[term.factor], row));
        self.intercept.map_or(0.0, |position| coefficients[position]) + terms.sum::<f64>()
    }

    pub fn term(&self, factor: usize) -> Option<&Term> {
        self.terms.iter().find(|term| term.factor == factor)
    }
}
