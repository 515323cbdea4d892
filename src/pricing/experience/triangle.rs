//! A layer's own triangle, and Schnieper's split of it (ASTIN Bulletin 21, 1991).
//!
//! The layer's loss of the year i at the age j is Cᵢⱼ = Cᵢ,ⱼ₋₁ − Dᵢⱼ + Nᵢⱼ. N comes from claims that enter the layer, and D
//! is the fall in those already in it. With the volumes Eᵢ, λⱼ = Σ Nᵢⱼ / Σ Eᵢ and δⱼ = Σ Dᵢⱼ / Σ Cᵢ,ⱼ₋₁, over the years that
//! were valued at both ages. A year goes on by C ← C·(1 − δ) + λ·E.

use super::years::Year;
use crate::records::{Records, Valuation};
use std::collections::BTreeSet;

/// A smaller time is an age, and no year.
const FIRST_YEAR: f64 = 1800.0;
/// Ages that all lie above this are in months.
const LEAST_MONTHS: f64 = 3.0;
/// A valuation in the first days of a year closes the one before.
const GRACE: f64 = 0.01;

/// One claim, as if in the pricing year.
#[derive(Debug, Clone)]
pub(super) struct History {
    /// Its position in the list of years.
    pub year: usize,
    pub times: f64,
    pub expense_ratio: Option<f64>,
    /// By age, up to its last valuation. It is 0 before the first.
    pub amounts: Vec<f64>,
}

impl History {
    fn at(&self, age: usize) -> f64 {
        self.amounts.get(age).or(self.amounts.last()).copied().unwrap_or(0.0)
    }
}

/// Turns a listing's times of valuation into ages in whole years, from 0.
pub(super) struct Ages {
    lag: f64,
    /// Where the listing counts ages itself.
    youngest: f64,
}

impl Ages {
    /// `None` unless some claim has several valuations.
    pub fn of(claims: &Records) -> Option<Self> {
        let youngest = claims.histories.iter().flatten().map(|valuation| valuation.time).fold(f64::MAX, f64::min);
        claims
            .histories
            .iter()
            .any(|history| history.len() > 1)
            .then(|| Self { lag: claims.year_basis.lag(), youngest })
    }

    pub fn at(&self, valuation: &Valuation, year: i16) -> usize {
        let age = match valuation.time {
            time if time > FIRST_YEAR => time - self.lag - GRACE - f64::from(year),
            months if self.youngest >= LEAST_MONTHS => months / 12.0 - GRACE,
            years => years - self.youngest.min(1.0),
        };
        age.max(0.0) as usize
    }
}

#[derive(Debug, Clone, Default)]
pub struct Valuations {
    pub(super) histories: Vec<History>,
    /// The years at whose end the claims were valued.
    pub(super) valued: BTreeSet<i16>,
}

/// The λ and δ of one age.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Development {
    pub entering: f64,
    pub fall: f64,
}

impl Development {
    fn next(self, loss: f64, volume: f64) -> f64 {
        loss * (1.0 - self.fall) + self.entering * volume
    }
}

#[derive(Debug, Clone, PartialEq)]
pub struct Triangle {
    /// Each year's C by age, up to its latest. An age at which it was not valued has none.
    pub rows: Vec<Vec<Option<f64>>>,
    pub by_age: Vec<Development>,
    pub projections: Vec<Projection>,
}

/// Where a year stands, and where it will end.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Projection {
    pub latest: f64,
    /// The change that is to come in the claims now in the layer.
    pub known_claims: f64,
    /// From claims that have yet to enter it.
    pub new_claims: f64,
}

impl Projection {
    pub fn ultimate(self) -> f64 {
        self.latest + self.known_claims + self.new_claims
    }
}

/// One year at one age.
#[derive(Clone, Copy, Default)]
struct Movement {
    total: f64,
    entered: f64,
}

impl Valuations {
    pub(super) fn inflated(&self, factor: f64) -> Self {
        let mut inflated = self.clone();
        inflated.histories.iter_mut().flat_map(|claim| &mut claim.amounts).for_each(|amount| *amount *= factor);
        inflated
    }

    /// `pays` gives the cost of a claim at an amount.
    pub(super) fn triangle(&self, years: &[Year], volumes: &[f64], pays: impl Fn(&History, f64) -> f64) -> Triangle {
        let last = self.valued.last().copied().unwrap_or_default();
        let mut movements: Vec<Vec<Movement>> =
            years.iter().map(|year| vec![Movement::default(); (last + 1 - year.year).max(0) as usize]).collect();
        for claim in &self.histories {
            let mut before = 0.0;
            for (age, movement) in movements[claim.year].iter_mut().enumerate() {
                let paid = claim.times * pays(claim, claim.at(age));
                movement.total += paid;
                movement.entered += if before == 0.0 { paid } else { 0.0 };
                before = paid;
            }
        }
        let known = |(year, row): (&Year, &Vec<Movement>)| {
            row.iter().zip(year.year..).map(|(movement, at)| self.valued.contains(&at).then_some(*movement)).collect()
        };
        let movements: Vec<Vec<Option<Movement>>> = years.iter().zip(&movements).map(known).collect();
        let ages = movements.iter().map(Vec::len).max().unwrap_or(0);
        let by_age: Vec<Development> = (0..ages).map(|age| development(&movements, volumes, age)).collect();
        let rows: Vec<Vec<Option<f64>>> =
            movements.iter().map(|row| row.iter().map(|cell| cell.map(|movement| movement.total)).collect()).collect();
        let projections = rows.iter().zip(volumes).map(|(row, volume)| project(row, *volume, &by_age)).collect();
        Triangle { rows, by_age, projections }
    }
}

fn development(movements: &[Vec<Option<Movement>>], volumes: &[f64], age: usize) -> Development {
    let mut volume = 0.0;
    let mut before = 0.0;
    let mut after = Movement::default();
    for (row, own_volume) in movements.iter().zip(volumes).filter(|(row, _)| row.len() > age) {
        let earlier = age.checked_sub(1).map_or(Some(Movement::default()), |age| row[age]);
        if let Some((earlier, later)) = earlier.zip(row[age]) {
            volume += own_volume;
            before += earlier.total;
            after.total += later.total;
            after.entered += later.entered;
        }
    }
    let share = |part: f64, whole: f64| if whole > 0.0 { part / whole } else { 0.0 };
    Development { entering: share(after.entered, volume), fall: share(before + after.entered - after.total, before) }
}

fn project(row: &[Option<f64>], volume: f64, by_age: &[Development]) -> Projection {
    let latest = row.last().copied().flatten().unwrap_or(0.0);
    let ahead = |loss: f64, volume: f64| by_age[row.len()..].iter().fold(loss, |loss, age| age.next(loss, volume));
    Projection { latest, known_claims: ahead(latest, 0.0) - latest, new_claims: ahead(0.0, volume) }
}

impl Triangle {
    /// The share of its final loss that a year is expected to show by now.
    pub(super) fn share_known(&self, year: usize) -> f64 {
        let after = |ages: usize| self.by_age[..ages].iter().fold(0.0, |loss, age| age.next(loss, 1.0));
        let whole = after(self.by_age.len());
        if whole > 0.0 { after(self.rows[year].len()) / whole } else { 1.0 }
    }
}
