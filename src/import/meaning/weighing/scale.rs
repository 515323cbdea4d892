//! Amounts in a unit that no title states, as the user's answers or the table's own arithmetic give it.

use crate::choice::Choice;
use crate::import::doubts::{Answers, Doubt, Doubts, Standing};
use crate::import::meaning::figures::Figures;
use crate::notation::amount;
use crate::note::{Note, Notes};
use crate::records::{Band, Records, Role, Shape, TableKind};

/// Some amounts that may be in a unit of their own. The answer under its key is the factor that they need.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Amounts {
    Of(TableKind),
    /// The profile's premiums, without its sums insured.
    ProfilePremiums,
    /// The profile's sums insured and edges, without its premiums.
    ProfileValues,
}

impl Amounts {
    pub fn kind(self) -> TableKind {
        if let Self::Of(kind) = self { kind } else { TableKind::Profile }
    }

    pub fn key(self) -> String {
        let subject = match self {
            Self::Of(_) => "unit",
            Self::ProfilePremiums => "premium-unit",
            Self::ProfileValues => "value-unit",
        };
        Doubt::key_of(self.kind(), subject)
    }

    pub fn name(self) -> String {
        match self {
            Self::Of(kind) => format!("the {}", kind.label().to_lowercase()),
            Self::ProfilePremiums => "the profile's premiums".into(),
            Self::ProfileValues => "the profile's sums insured".into(),
        }
    }

    fn has(self, role: Role) -> bool {
        let is_premium = matches!(role, Role::Premium | Role::ExpectedLoss | Role::PolicyPremium);
        role.shape() == Shape::Amount
            && (self != Self::ProfilePremiums || is_premium)
            && (self != Self::ProfileValues || !is_premium)
    }

    /// The factor that the user has given, if any.
    pub fn factor(self, answers: &Answers) -> Option<f64> {
        answers.latest(&self.key())?.parse().ok().filter(|factor: &f64| factor.is_normal() && *factor > 0.0)
    }
}

fn multiply(records: &mut Records, has: impl Fn(Role) -> bool, factor: f64) {
    for role in records.roles().filter(|role| has(*role)).collect::<Vec<_>>() {
        records.numbers_mut(role).iter_mut().for_each(|amount| *amount *= factor);
    }
    records.histories.iter_mut().flatten().for_each(|valuation| valuation.loss *= factor);
}

pub fn times(factor: f64) -> String {
    if factor >= 1.0 { format!("times {}", amount(factor)) } else { format!("over {}", amount(factor.recip())) }
}

/// A threshold from a title is in full, whatever the unit of the losses.
pub fn apply_answers(records: &mut Records, answers: &Answers) -> Notes {
    let mut notes = Notes::new();
    let kind = records.kind;
    let is_of_title = records.header(Role::ReportingThreshold) == "the title";
    for amounts in [Amounts::Of(kind), Amounts::ProfilePremiums, Amounts::ProfileValues]
        .into_iter()
        .filter(|own| own.kind() == kind)
    {
        if let Some(factor) = amounts.factor(answers).filter(|factor| *factor != 1.0) {
            multiply(records, |role| amounts.has(role) && !(is_of_title && role == Role::ReportingThreshold), factor);
            notes.push(Note::done(format!(
                "As you answered, {} of {} are taken {}.",
                amounts.name(),
                records.file,
                times(factor)
            )));
        }
    }
    notes
}

/// The power of ten, other than 1, that a ratio is within a factor of.
pub fn power_of_ten_near(ratio: f64, within: f64) -> Option<f64> {
    let power = 10f64.powi(ratio.log10().round() as i32);
    (ratio.is_normal() && power != 1.0 && (ratio / power).ln().abs() <= within.ln()).then_some(power)
}

/// The smallest loss of a listing meets its threshold.
pub fn weigh_against_threshold(records: &mut Records, threshold: f64, doubts: &mut Doubts) {
    const LEAST_FACTOR: f64 = 1e3;
    let least = records.numbers(Role::Loss).filter(|loss| *loss > 0.0).fold(f64::INFINITY, f64::min);
    let greatest = records.numbers(Role::Loss).fold(0.0, f64::max);
    let factor = power_of_ten_near(1.4 * threshold / least, 1.45)
        .filter(|factor| *factor >= LEAST_FACTOR && greatest < threshold);
    // Some systems keep their amounts in cents.
    let of_cents = power_of_ten_near(1.2 * threshold / least, 1.25).filter(|factor| *factor == 0.01);
    let Some(factor) = factor.or(of_cents) else { return };
    let side = if factor > 1.0 { "below" } else { "above" };
    let text = format!("All losses lie far {side} the stated threshold. What is their unit?");
    let doubt = Doubt::about(records.kind, "threshold-unit", text, Standing::settled_if(factor > 1.0));
    if doubts.settle(doubt, [format!("Take them {}", times(factor)), "They are in full".into()]) == 0 {
        multiply(records, |role| role.shape() == Shape::Amount, factor);
    }
}

/// Means above their bands come from a wrong column. Means below them may be net of a surplus.
fn weigh_means_above_bands(records: &mut Records, doubts: &mut Doubts) {
    let are_above: Vec<bool> = records.bands().filter_map(|band| Some(band.mean? > 1.05 * band.upper?)).collect();
    let values = [Role::SumInsured, Role::TotalSumInsured];
    let is_own_file = values.into_iter().all(|role| records.has_own_name(role));
    if is_own_file || 2 * are_above.iter().filter(|is_above| **is_above).count() <= are_above.len() {
        return;
    }
    let text = "Most mean sums insured lie above their bands. Which are right?";
    let doubt = Doubt::about(records.kind, "means", text, Standing::Open).beyond_premiums();
    if doubts.settle(doubt, ["The sums insured", "The bands"]) == 1 {
        values.into_iter().for_each(|role| records.remove(role));
    }
}

/// A band's mean lies within it.
pub fn weigh_against_bands(records: &mut Records, doubts: &mut Doubts) {
    let middle = |band: Band| Some(band.mean? / band.lower?.midpoint(band.upper?));
    let Some(factor) = power_of_ten_near(Figures(records.bands().filter_map(middle).collect()).median(), 1.6) else {
        return weigh_means_above_bands(records, doubts);
    };
    let readings = [
        format!("Take the edges {}", times(factor)),
        format!("Take the sums insured {}", times(factor.recip())),
        "Both are right".into(),
    ];
    let mut order = [0, 1, 2];
    order.swap(0, usize::from(factor < 1.0));
    let doubt = Doubt::about(
        records.kind,
        "edge-unit",
        "The profile's sums insured lie far outside their bands. Which are in another unit?",
        Standing::Open,
    );
    match order[doubts.settle(doubt, order.map(|at| readings[at].clone()))] {
        0 => multiply(records, |role| matches!(role, Role::Lower | Role::Upper), factor),
        1 => multiply(
            records,
            |role| matches!(role, Role::SumInsured | Role::TotalSumInsured | Role::Eml),
            factor.recip(),
        ),
        _ => {}
    }
}

/// Net values may stand in bands of gross ones. A mean that a surplus has cut below its band is all that is known there.
pub fn drop_gross_edges(records: &mut Records) {
    let cut: Vec<usize> = records
        .bands()
        .filter(|band| band.mean.zip(band.lower).is_some_and(|(mean, lower)| mean < lower))
        .map(|band| band.row)
        .collect();
    for role in [Role::Lower, Role::Upper] {
        let edges = records.numbers_mut(role);
        cut.iter().take(edges.len()).for_each(|row| edges[*row] = f64::NAN);
    }
}
