//! Which claims move a layer's share of the loss most.

use super::claims::{claim_name, claim_particulars, stated_loss};
use super::in_view::layer_in_words;
use crate::curves::ExposureCurve;
use crate::exhibits::{Cell, Format, OnClick, Table};
use crate::fitting::{Fit, Influence};
use crate::notation::percent;
use crate::note::Note;
use crate::numerics::Span;
use crate::study::steps::ClaimInfluences;

/// A claim gets a note where leaving it out moves the layer's share by more than this part of itself.
const TELLING: f64 = 0.2;

pub(super) struct Influences<'a> {
    all: &'a ClaimInfluences,
    /// The claim that moves the layer most comes first.
    ranked: Vec<&'a Influence>,
    fit: Option<&'a Fit>,
    layer: Span,
    observed: f64,
}

impl<'a> Influences<'a> {
    pub fn of(all: &'a ClaimInfluences, fit: Option<&'a Fit>, layer: Span) -> Self {
        let observed = all.sample.empirical.share_in(layer);
        let shift = |influence: &Influence| (influence.empirical.share_in(layer) - observed).abs();
        let mut ranked: Vec<&Influence> = all.claims.iter().collect();
        ranked.sort_by(|a, b| shift(b).total_cmp(&shift(a)));
        Self { all, ranked, fit, layer, observed }
    }

    /// The empirical curve without the claim of a row, if that is one of the weightiest.
    pub fn curve_without(&self, row: u32) -> Option<&dyn ExposureCurve> {
        Some(&*self.ranked.iter().find(|influence| influence.claim.row == row)?.empirical)
    }

    fn most_telling(&self) -> Option<&Influence> {
        let first = self.ranked.first()?;
        ((first.empirical.share_in(self.layer) - self.observed).abs() > TELLING * self.observed).then_some(first)
    }

    /// The row of the claim that the note is about.
    pub fn telling(&self) -> Option<u32> {
        Some(self.most_telling()?.claim.row)
    }

    pub fn note(&self) -> Option<Note> {
        let most = self.most_telling()?;
        Some(Note::check(format!(
            "One claim takes the loss {} from {} to {}. It is ringed: {}.",
            layer_in_words(self.layer),
            percent(most.empirical.share_in(self.layer)),
            percent(self.observed),
            claim_name(&self.all.sample, most.claim.row as usize).replacen("Line", "line", 1)
        )))
    }

    pub fn table(&self) -> Table {
        let sample = &self.all.sample;
        let row = |Influence { claim, empirical, fitted }: &Influence| -> [Cell; 8] {
            let particulars = claim_particulars(sample, claim.row as usize);
            let without = empirical.share_in(self.layer);
            [
                claim_name(sample, claim.row as usize).into(),
                Format::Amount.of(stated_loss(sample, claim)),
                Format::Amount.of(Some(claim.sum_insured).filter(|value| *value > 0.0)),
                Format::Percent.of(claim.rate),
                Format::Percent.of(without),
                Format::Change.of(without / self.observed - 1.0),
                Format::Percent.of(fitted.as_ref().map(|curve| curve.share_in(self.layer))),
                (!particulars.is_empty()).then(|| particulars.join(", ")).into(),
            ]
        };
        let fitted = format!("{} without it", self.fit.map_or("Fit".into(), |fit| fit.estimate.family.to_string()));
        let headers =
            ["Claim", "Loss", "Sum insured", "Rate", "Observed without it", "Change in price", &fitted, "Particulars"];
        let mut table = Table::new("Influence", headers, self.ranked.iter().copied().map(row)).trimmed();
        table.on_click = Some(OnClick::LeaveOut(self.ranked.iter().map(|each| each.claim.row as usize).collect()));
        table
    }
}
