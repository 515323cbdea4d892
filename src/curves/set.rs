//! A set of curves by class and size, as plain data, with what it was fitted to.

use crate::error::{Result, ensure};
use crate::numerics::Span;
use jiff::civil::Date;
use serde::{Deserialize, Serialize};

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct CurveSet {
    pub name: String,
    pub source: SetSource,
    /// The retentions at which each curve is tabulated. They rise, and lie between 0 and 1.
    pub retentions: Vec<f64>,
    /// The first is fitted to all the claims, and serves every class that has none of its own.
    pub members: Vec<Member>,
}

/// Where a set came from.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct SetSource {
    /// The name of the claims file.
    pub file: String,
    /// The SHA-256 of that file.
    pub fitted_to: Option<String>,
    pub made_on: Date,
    /// The years of the first and the last claim, where the file has them.
    pub years: Option<Span>,
    /// The currency of the sums insured. It is empty if the file names none.
    pub currency: String,
}

/// The curves of one class, or of some that were pooled.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Member {
    /// It serves the class of this name too, so a member is given to another class by renaming it.
    pub name: String,
    pub classes: Vec<String>,
    pub claims: usize,
    /// The model, in words.
    pub model: String,
    /// What was doubtful about the fit.
    pub warnings: Vec<String>,
    /// By rising sum insured. Claims without sums insured give one curve for all sizes.
    pub curves: Vec<SizedCurve>,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct SizedCurve {
    pub sum_insured: f64,
    /// The share of the loss above each of the set's retentions.
    pub shares_above: Vec<f64>,
    /// The standard error of each share. It is empty where the fit has no band.
    pub errors: Vec<f64>,
}

impl CurveSet {
    /// Its name within a sentence.
    pub fn title(&self) -> String {
        format!("the set {}", self.name)
    }

    /// Refuses a new name for the member at a position if another has it, since only one could serve that class.
    pub fn check_name(&self, position: usize, name: &str) -> Result<()> {
        let is_taken = self
            .members
            .iter()
            .enumerate()
            .any(|(other, member)| other != position && is_same_name(&member.name, name));
        ensure!(!is_taken, "Another curve of the set has that name. Rename that one first.");
        Ok(())
    }

    /// The position of the member that serves a class. A member's name counts before the classes that it was fitted to.
    pub fn member_for(&self, class: Option<&str>) -> usize {
        let is_it = |name: &String| class.is_some_and(|class| is_same_name(class, name));
        let by_name = self.members.iter().position(|member| is_it(&member.name));
        by_name.or_else(|| self.members.iter().position(|member| member.classes.iter().any(is_it))).unwrap_or(0)
    }
}

/// Whether two names differ in their case and their outer spaces at most.
fn is_same_name(first: &str, second: &str) -> bool {
    let [first, second] = [first, second].map(|name| name.trim().chars().flat_map(char::to_lowercase));
    first.eq(second)
}
