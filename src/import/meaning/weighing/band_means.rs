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
        let is_no_mean = |column: usize| {
            let lies_above =
                |edges: [Figures; 2]| shapes.figures(column).share_where(&edges[1], |mean, top| mean > top);
            mapping.edges_for(&shapes.rows, column).map(lies_above) > Some(FITTING)
        };
        if fit_by(taken) >= FITTING && mapping.guessed(Role::SumInsured).is_some_and(is_no_mean) {
            mapping.roles.remove(&Role::SumInsured);
        }
    }
}

/// Whether some figures are whole numbers that could count the sites of so many policies.
fn counts_sites(figures: &Figures, policies: &Figures) -> bool {
    figures.given().all(|count| count.fract() == 0.0)
        && figures.total() > policies.total()
        && figures.share_where(policies, |sites, policies| sites < policies || sites > MOST_SITES * policies) == 0.0
}
