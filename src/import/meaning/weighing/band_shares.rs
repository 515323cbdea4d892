//! A share beside a band may be the cedant's share of its risks, or only the band's share of the portfolio.

use super::Scales;
use crate::import::doubts::{Doubt, Standing};
use crate::import::meaning::figures::Figures;
use crate::import::meaning::mapping::Mapping;
use crate::import::meaning::shapes::Shapes;
use crate::import::tables::heading::mentions;
use crate::records::Role;
use crate::vocabulary::Sense;

const CEDANTS: &str = "Yes, the sums insured are at 100%";
/// Shares are rounded, so each may miss by this much of the whole.
const ROUNDING: f64 = 0.006;

/// Whether some shares are each row's part of a column's total, or the running sum of those parts.
fn are_parts_of(shares: &Figures, column: &Figures) -> bool {
    let parts = column.times(column.total().recip());
    let running = parts.0.iter().scan(0.0, |sum, part| {
        *sum += part;
        Some(*sum)
    });
    let running = Figures(running.collect());
    [parts, running].iter().any(|parts| parts.share_where(shares, |part, share| (part - share).abs() > ROUNDING) == 0.0)
}

impl Scales<'_> {
    pub(super) fn weigh_band_shares(&mut self, mapping: &mut Mapping, shapes: &Shapes) {
        let Some(column) = mapping.guessed(Role::Share) else { return };
        let heading = &mapping.layout.headings[column];
        let written = shapes.figures(column);
        let shares = if written.greatest() > 1.0 { written.times(0.01) } else { written };
        let is_of_the_portfolio = shapes.rows.len() > 2
            && shapes.numbers.iter().any(|other| *other != column && are_parts_of(&shares, &shapes.figures(*other)));
        let is_banded = [Role::Band, Role::Lower, Role::Upper].iter().any(|role| mapping.roles.contains_key(role));
        let adds_up = is_banded && (shares.total() - 1.0).abs() < 0.02;
        let is_named = mapping.is_own_name(column) || mentions(heading, Sense::Ours);
        let mut readings = [CEDANTS, "No, it is not used"];
        readings.rotate_left(usize::from(is_of_the_portfolio || (adds_up && !is_named)));
        let standing = Standing::settled_if(is_of_the_portfolio || is_named || !is_banded);
        let text = format!("Is \"{}\" the cedant's share of the risks?", heading.name);
        let doubt =
            Doubt::about(mapping.kind, "shares", text, standing).beyond_premiums().at(self.place_of_column(column));
        if readings[self.doubts.settle(doubt, readings)] != CEDANTS {
            mapping.roles.remove(&Role::Share);
        }
    }
}
