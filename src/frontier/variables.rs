//! What the search moves: a variable for each line, or for each group of tied lines.

use super::lines::same_name;
use super::{Book, Lever, Limits, Line};
use crate::error::{Result, ensure};
use crate::notation::{listed, trimmed};
use crate::numerics::Span;

/// Each group that moves one way doubles the work.
const MOST_WAYS: usize = 6;

/// Moving to the factor δ costs change·|δ − 1| + decay·max(δ − 1, 0)² / 2.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Cost {
    pub change: f64,
    pub decay: f64,
}

impl Cost {
    /// Only volume has one.
    pub fn of_line(line: &Line, limits: Limits) -> Self {
        let premium = if limits.lever == Lever::Volume { line.premium.unwrap_or_default() } else { 0.0 };
        Self {
            change: premium * line.cost_of_change.unwrap_or(limits.cost_of_change),
            decay: premium * line.margin_decay.unwrap_or(limits.margin_decay),
        }
    }

    pub fn at(self, factor: f64) -> f64 {
        self.change * (factor - 1.0).abs() + 0.5 * self.decay * (factor - 1.0).max(0.0).powi(2)
    }
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Variable {
    pub low: f64,
    pub high: f64,
    pub cost: Cost,
    /// About its capital when alone. Distances are measured in it.
    pub size: f64,
    pub lines: usize,
    /// The number of the group with which it must grow or shrink.
    pub way: Option<usize>,
}

impl Variable {
    pub fn bounds(&self) -> Span {
        Span::new(self.low, self.high)
    }

    pub fn must_move(&self) -> bool {
        !self.bounds().contains(1.0)
    }

    /// With a line that is tied to it.
    fn joined(self, other: Self) -> Self {
        Self {
            low: self.low.max(other.low),
            high: self.high.min(other.high),
            cost: Cost { change: self.cost.change + other.cost.change, decay: self.cost.decay + other.cost.decay },
            size: self.size + other.size,
            lines: self.lines + other.lines,
            way: self.way.or(other.way),
        }
    }
}

fn bounds(book: &Book, position: usize, limits: Limits) -> Result<Span> {
    let line = &book.lines[position];
    let is_reinsured = book.scenarios.as_ref().is_some_and(|scenarios| scenarios.lines[position].is_reinsured());
    let Span { low, high } = match limits.lever {
        Lever::Volume => {
            Span { low: line.min.unwrap_or(limits.bounds.low), high: line.max.unwrap_or(limits.bounds.high) }
        }
        Lever::QuotaShare => Span { low: 1.0 - limits.most_ceded, high: 1.0 },
        Lever::Reinsurance if is_reinsured => limits.bounds,
        Lever::Reinsurance => Span { low: 1.0, high: 1.0 },
    };
    ensure!(
        0.0 <= low && low <= high && high <= 10.0,
        "No factor of {} lies from {} to {}. Bounds run upwards, within 0 to 10.",
        line.name,
        trimmed(low, 4),
        trimmed(high, 4)
    );
    Ok(Span { low, high })
}

/// The variables, and each line's position among them. `sizes` are by line.
pub(super) fn variables_of_lines(book: &Book, sizes: &[f64], limits: Limits) -> Result<(Vec<Variable>, Vec<usize>)> {
    let lines = &book.lines;
    let ways = ways(lines)?;
    let mut variables = Vec::<Variable>::new();
    let mut owners = Vec::new();
    let least_size = sizes.iter().map(|size| 0.03 * size).fold(1e-30, f64::max);
    for (position, line) in lines.iter().enumerate() {
        let Span { low, high } = bounds(book, position, limits)?;
        let way = ways.iter().position(|way| same_name(way, &line.same_way));
        let own = Variable {
            low,
            high,
            cost: Cost::of_line(line, limits),
            size: sizes[position].max(least_size),
            lines: 1,
            way,
        };
        let tied = |other: &Line| !line.group.is_empty() && same_name(&other.group, &line.group);
        let Some(owner) = lines[..position].iter().position(tied).map(|first| owners[first]) else {
            owners.push(variables.len());
            variables.push(own);
            continue;
        };
        let names = || listed(lines.iter().filter(|other| tied(other)).map(|other| &other.name));
        ensure!(
            way.zip(variables[owner].way).is_none_or(|(a, b)| a == b),
            "{} are tied, but move the same way as different groups. Give those one name.",
            names()
        );
        variables[owner] = variables[owner].joined(own);
        ensure!(
            variables[owner].low <= variables[owner].high,
            "{} are tied, but their bounds have no factor in common.",
            names()
        );
        owners.push(owner);
    }
    Ok((variables, owners))
}

/// The names of the groups that move one way.
fn ways(lines: &[Line]) -> Result<Vec<&str>> {
    let mut ways: Vec<&str> = Vec::new();
    for name in lines.iter().map(|line| line.same_way.trim()).filter(|name| !name.is_empty()) {
        ways.extend(ways.iter().all(|known| !same_name(known, name)).then_some(name));
    }
    ensure!(ways.len() <= MOST_WAYS, "At most {MOST_WAYS} groups of lines can be made to move the same way.");
    Ok(ways)
}
