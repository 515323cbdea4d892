//! What the cedant loses at a site with several policy layers, or with facultative cover.
//!
//! The layer j is the share sⱼ of lⱼ xs dⱼ. From a ground-up loss x the cedant has h(x) = Σ sⱼ·min(max(x − dⱼ, 0), lⱼ), and
//! after the share f of facultative b xs a it keeps n(x) = h(x) − f·min(max(h(x) − a, 0), b). Both are linear in pieces.
//! A function with the slope σᵢ from xᵢ to xᵢ₊₁ takes the share Σ σᵢ·[G(xᵢ₊₁ / v) − G(xᵢ / v)] of the ground-up loss.

use crate::numerics::statistics::sorted;
use crate::pricing::treaty::Layer;

/// A share of a layer: one that the cedant insures, or one that it has reinsured facultatively.
#[derive(Debug, Clone, Copy)]
pub struct Participation {
    pub layer: Layer,
    pub share: f64,
}

impl Participation {
    fn slope_at(self, amount: f64) -> f64 {
        if (self.layer.retention..self.layer.exhaustion()).contains(&amount) { self.share } else { 0.0 }
    }

    /// Whether some layers can be those of one tower: no part of a loss is insured more than once.
    pub fn are_stacked(layers: &[Self]) -> bool {
        let insured_at = |start: &Self| layers.iter().map(|layer| layer.slope_at(start.layer.retention)).sum::<f64>();
        layers.iter().all(|start| insured_at(start) <= 1.0 + 1e-9)
    }
}

/// A stretch of the ground-up loss on which h and n are linear.
#[derive(Debug, Clone, Copy)]
struct Piece {
    from: f64,
    to: f64,
    /// The slopes of h and of n.
    gross: f64,
    net: f64,
    /// n at the start of the stretch.
    kept_before: f64,
}

impl Piece {
    fn kept_at(self, ground_up: f64) -> f64 {
        self.kept_before + if self.net > 0.0 { self.net * (ground_up.min(self.to) - self.from) } else { 0.0 }
    }
}

/// The pieces rise, and leave out the stretches that are not insured.
#[derive(Debug, Clone)]
pub struct Site(Vec<Piece>);

impl Site {
    pub fn of(layers: &[Participation], facultative: Option<Participation>) -> Self {
        let edges = sorted(layers.iter().flat_map(|policy| [policy.layer.retention, policy.layer.exhaustion()]));
        let turns: Vec<f64> =
            facultative.iter().flat_map(|cover| [cover.layer.retention, cover.layer.exhaustion()]).collect();
        let mut pieces = Vec::new();
        let mut insured = 0.0;
        let mut kept = 0.0;
        for edge in edges.windows(2).filter(|edge| edge[0] < edge[1]) {
            let gross: f64 = layers.iter().map(|policy| policy.slope_at(edge[0])).sum();
            let insured_at_end = insured + gross * (edge[1] - edge[0]);
            let inner = turns.iter().copied().filter(|turn| insured < *turn && *turn < insured_at_end);
            let ends: Vec<f64> = inner.chain([insured_at_end]).take_while(|_| gross > 0.0).collect();
            let mut from = edge[0];
            for end in ends {
                let ceded = facultative.map_or(0.0, |cover| cover.slope_at(insured));
                let to = from + (end - insured) / gross;
                let piece = Piece { from, to, gross, net: gross * (1.0 - ceded), kept_before: kept };
                pieces.push(piece);
                from = to;
                insured = end;
                kept = piece.kept_at(to);
            }
        }
        Self(pieces)
    }

    /// n(x).
    pub fn kept(&self, ground_up: f64) -> f64 {
        self.0.iter().rfind(|piece| piece.from < ground_up).map_or(0.0, |piece| piece.kept_at(ground_up))
    }

    /// The ground-up loss beyond which the cedant keeps more than an amount, or beyond which it keeps nothing further.
    pub fn ground_up(&self, kept: f64) -> f64 {
        let rising = || self.0.iter().filter(|piece| piece.net > 0.0);
        match rising().find(|piece| piece.kept_at(piece.to) > kept) {
            Some(piece) => piece.from + (kept - piece.kept_before).max(0.0) / piece.net,
            None => rising().next_back().map_or(0.0, |piece| piece.to),
        }
    }

    /// The share of the ground-up loss that h takes. `below` gives the share that lies below an amount.
    pub fn insured_share(&self, below: impl Fn(f64) -> f64) -> f64 {
        self.0.iter().map(|piece| piece.gross * (below(piece.to) - below(piece.from))).sum()
    }

    /// The share of the ground-up loss that n takes, counting each loss up to `ground_up`.
    pub fn kept_share(&self, ground_up: f64, below: impl Fn(f64) -> f64) -> f64 {
        let reached = self.0.iter().take_while(|piece| piece.from < ground_up);
        reached.map(|piece| piece.net * (below(piece.to.min(ground_up)) - below(piece.from))).sum()
    }
}
