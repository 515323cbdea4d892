//! How the levels of two factors number the pairs of their interaction.

use super::column::{Column, UNSEEN};

/// A band without a claim, which takes its neighbour's coefficient.
#[derive(Debug, Clone, Copy)]
pub(super) struct Merge {
    pub factor: usize,
    pub band: usize,
    pub neighbour: usize,
}

#[derive(Debug, Clone, Copy)]
pub struct Crossing {
    /// The places of the two among all factors.
    pub parents: [usize; 2],
    pub(super) bases: [usize; 2],
    /// The second factor's number of levels.
    pub(super) width: usize,
}

impl Crossing {
    pub fn level(self, first: usize, second: usize) -> usize {
        first * self.width + second
    }

    /// The pair that takes the place of `level`, if one of its own levels is merged into another.
    pub(super) fn follow(self, level: usize, merges: &[Merge]) -> Option<usize> {
        let merged = |parent: usize, own: usize| {
            let merge = merges.iter().find(|merge| merge.factor == parent && merge.band == own);
            merge.map_or(own, |merge| merge.neighbour)
        };
        let [first, second] = self.parents;
        Some(self.level(merged(first, level / self.width), merged(second, level % self.width)))
            .filter(|pair| *pair != level)
    }

    pub(super) fn is_estimated(self, level: usize) -> bool {
        level / self.width != self.bases[0] && level % self.width != self.bases[1]
    }

    pub(super) fn column(self, first: &Column, second: &Column) -> Column {
        let code =
            |(&a, &b): (&u16, &u16)| if a.max(b) == UNSEEN { UNSEEN } else { self.level(a.into(), b.into()) as u16 };
        Column { codes: first.codes.iter().zip(&second.codes).map(code).collect(), values: Vec::new() }
    }
}
