//! Linear and second-order cone programmes, solved by Clarabel's interior points (Goulart and Chen, 2024).

use crate::progress::Progress;
use clarabel::algebra::CscMatrix;
use clarabel::solver::{DefaultInfo, DefaultSettings, DefaultSolver, IPSolver, SolverStatus, SupportedConeT};
use std::ops::{Add, Mul, Sub};

/// A constant plus a multiple of each of some variables.
#[derive(Debug, Clone, Default)]
pub struct Affine {
    constant: f64,
    terms: Vec<(usize, f64)>,
}

impl Affine {
    /// Σ rate·variable.
    pub fn weighted(variables: &[Self], rates: impl IntoIterator<Item = f64>) -> Self {
        let terms = variables.iter().zip(rates).filter(|(_, rate)| *rate != 0.0);
        terms.map(|(variable, rate)| variable.clone() * rate).fold(Self::default(), Add::add)
    }

    pub fn at(&self, solution: &[f64]) -> f64 {
        self.constant + self.terms.iter().map(|(variable, rate)| rate * solution[*variable]).sum::<f64>()
    }
}

impl From<f64> for Affine {
    fn from(constant: f64) -> Self {
        Self { constant, terms: Vec::new() }
    }
}

impl<T: Into<Self>> Add<T> for Affine {
    type Output = Self;
    fn add(mut self, other: T) -> Self {
        let other = other.into();
        self.constant += other.constant;
        self.terms.extend(other.terms);
        self
    }
}

impl<T: Into<Self>> Sub<T> for Affine {
    type Output = Self;
    fn sub(self, other: T) -> Self {
        self + other.into() * -1.0
    }
}

impl Mul<f64> for Affine {
    type Output = Self;
    fn mul(mut self, factor: f64) -> Self {
        self.constant *= factor;
        self.terms.iter_mut().for_each(|(_, rate)| *rate *= factor);
        self
    }
}

#[derive(Default)]
pub struct Programme {
    variables: usize,
    rows: Vec<Affine>,
    /// Each takes the next few rows.
    cones: Vec<SupportedConeT<f64>>,
}

impl Programme {
    pub fn variable(&mut self) -> Affine {
        self.variables += 1;
        Affine { constant: 0.0, terms: vec![(self.variables - 1, 1.0)] }
    }

    pub fn keep_positive(&mut self, value: Affine) {
        self.rows.push(value);
        self.cones.push(SupportedConeT::NonnegativeConeT(1));
    }

    /// A new variable of at least max(value, 0).
    pub fn excess(&mut self, value: Affine) -> Affine {
        let bound = self.variable();
        self.keep_positive(bound.clone());
        self.keep_positive(bound.clone() - value);
        bound
    }

    /// A new variable of at least the length of a vector.
    pub fn length(&mut self, vector: Vec<Affine>) -> Affine {
        let bound = self.variable();
        self.cones.push(SupportedConeT::SecondOrderConeT(vector.len() + 1));
        self.rows.push(bound.clone());
        self.rows.extend(vector);
        bound
    }

    /// A new variable q of at least a vector's squared length: ‖(2·vector, q − 1)‖ ≤ q + 1.
    pub fn square(&mut self, vector: Vec<Affine>) -> Affine {
        let bound = self.variable();
        let length = self.length(vector.into_iter().map(|each| each * 2.0).chain([bound.clone() - 1.0]).collect());
        self.keep_positive(bound.clone() + 1.0 - length);
        bound
    }

    /// The variables at the least of an objective; `None` if the solver does not get there.
    pub fn minimise(&self, objective: &Affine, progress: &Progress) -> Option<Vec<f64>> {
        let mut costs = vec![0.0; self.variables];
        objective.terms.iter().for_each(|(variable, rate)| costs[*variable] += rate);
        // Clarabel's form is b − A·x in the cones.
        let cells =
            || self.rows.iter().enumerate().flat_map(|(row, each)| each.terms.iter().map(move |term| (row, term)));
        let matrix = CscMatrix::new_from_triplets(
            self.rows.len(),
            self.variables,
            cells().map(|(row, _)| row).collect(),
            cells().map(|(_, (variable, _))| *variable).collect(),
            cells().map(|(_, (_, rate))| -rate).collect(),
        );
        let constants: Vec<f64> = self.rows.iter().map(|row| row.constant).collect();
        let settings = DefaultSettings { verbose: false, ..DefaultSettings::default() };
        let no_squares = CscMatrix::zeros((self.variables, self.variables));
        let mut solver = DefaultSolver::new(&no_squares, &costs, &matrix, &constants, &self.cones, settings).ok()?;
        let progress = progress.clone();
        solver.set_termination_callback(move |_: &DefaultInfo<f64>| progress.check().is_err());
        solver.solve();
        matches!(solver.solution.status, SolverStatus::Solved | SolverStatus::AlmostSolved).then_some(solver.solution.x)
    }
}
