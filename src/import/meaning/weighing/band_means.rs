//! A band's mean is its total over its risks, and lies within it. That tells the columns which only look like these.

use super::Scales;
use crate::import::doubts::{Doubt, Standing};
use crate::import::meaning::figures::Figures;
use crate::import::meaning::mapping::Mapping;
use crate::import::meaning::shapes::{FITTING, Shapes, share_within};
use crate::records::Role;

/// A policy has on average fewer sites than this.
const MOST_SITES: f64 = 10.0;

impl Scales<'_> {
    /// A profile may count both its policies and their sites, of which there are more. The treaty pays for each site.
    pub(super) fn weigh_band_means(&mut self, mapping: &mut Mapping, shapes: &Shapes) {
        let (Some(first), Some(totals)) = (mapping.guessed(Role::Risks), mapping.guessed(Role::TotalSumInsured)) else {
            return;
        };
        let Some(edges) = mapping.edges_for(&shapes.rows, totals) else { return };
        let fit_by = |counts: usize| {
            share_within(&shapes.figures(totals).with(&shapes.figures(counts), |total, risks| total / risks), &edges)
        };
        let is_rival = |column: &usize| {
            mapping.is_free(*column)
                && counts_sites(&shapes.figures(*column), &shapes.figures(first))
                && fit_by(*column) >= FITTING
        };
        let mut columns: Vec<usize> =
            [first].into_iter().chain(shapes.numbers.iter().copied().filter(is_rival)).collect();
        columns.sort_by(|a, b| fit_by(*b).total_cmp(&fit_by(*a)));
        let fit_less = columns[1..].iter().all(|column| fit_by(*column) < fit_by(columns[0]));
        let doubt =
            Doubt::about(mapping.kind, "counts", "Which column counts the risks?", Standing::settled_if(fit_less))
                .beyond_premiums()
                .at(columns.iter().filter_map(|column| self.place_of_column(*column)));
        let taken = columns[self.doubts.settle(doubt, columns.iter().map(|column| mapping.header(&[*column])))];
        if taken != first {
            mapping.assign(Role::Risks, vec![taken]);
        }
        if fit_by(taken) >= FITTING {
            drop_means_above_bands(mapping, shapes);
        }
    }
}

/// Beside totals that fit, a column of "means" that lies above the bands is something else, such as a running total.
fn drop_means_above_bands(mapping: &mut Mapping, shapes: &Shapes) {
    let Some(means) = mapping.guessed(Role::SumInsured) else { return };
    let Some([_, tops]) = mapping.edges_for(&shapes.rows, means) else { return };
    if shapes.figures(means).share_where(&tops, |mean, top| mean > top) > FITTING {
        mapping.roles.remove(&Role::SumInsured);
    }
}

/// Whether some figures are whole numbers that could count the sites of so many policies.
fn counts_sites(figures: &Figures, policies: &Figures) -> bool {
    figures.given().all(|count| count.fract() == 0.0)
        && figures.total() > policies.total()
        && figures.share_where(policies, |sites, policies| sites < policies || sites > MOST_SITES * policies) == 0.0
}
