//! Rows or columns that give a claim's paid, outstanding and incurred amounts.

use super::heading::Heading;
use crate::vocabulary::Sense;

/// What a row of a claim states.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Measure {
    Paid,
    Outstanding,
    Incurred,
}

impl Measure {
    pub fn named(cell: &str) -> Option<Self> {
        let heading = Heading::new(&[cell], 0);
        let measures =
            [(Sense::Paid, Self::Paid), (Sense::Outstanding, Self::Outstanding), (Sense::Incurred, Self::Incurred)];
        let mut named =
            measures.into_iter().filter(|(sense, _)| heading.words().len() <= 2 && heading.senses().has(*sense));
        named.next().map(|(_, measure)| measure)
    }

    /// Whether some cells name at least two measures, and hardly anything else.
    pub fn fill<'a>(cells: impl Iterator<Item = &'a str>) -> bool {
        let named: Vec<Option<Self>> = cells.filter(|cell| !cell.is_empty()).take(12).map(Self::named).collect();
        let mut known = named.iter().flatten();
        5 * known.clone().count() >= 4 * named.len()
            && known.next().is_some_and(|first| known.any(|other| other != first))
    }
}
