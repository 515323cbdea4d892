//! The curves, the claims and the fit side by side. Whatever is dragged or clicked in one shows in all three.

use super::claims::ClaimsInView;
use super::fits::Drawn;
use super::influence::Influences;
use super::quantiles::quantiles_of_rates;
use super::{CurvesInView, Pinned, curve_chart};
use crate::error::Error;
use crate::exhibits::{Brush, Chart, ColourRole, Control, Exhibit, Format, worded};
use crate::notation::rough_percent;
use crate::numerics::Span;
use crate::study::steps::{self, ClaimInfluences};
use crate::study::{Analysis, Outcome, Shared, Step, Unavailable, optional};

#[derive(PartialEq)]
struct Inputs {
    claims: ClaimsInView,
    /// A selection may leave nothing to fit. The claims must then stay in view, for the user to select others.
    drawn: Result<Drawn, Unavailable>,
    influences: Option<Shared<ClaimInfluences>>,
    layer: Span,
    pointed: Option<u32>,
    pinned: Option<Shared<Pinned>>,
    level: f64,
}

pub fn workspace(analysis: &Analysis, in_view: &CurvesInView) -> Outcome<Exhibit> {
    let inputs = || {
        Ok(Inputs {
            claims: ClaimsInView::of(analysis, in_view.claim_axis)?,
            drawn: match optional(steps::sample(analysis))? {
                Ok(_) => Ok(Drawn::of(analysis)?),
                Err(unavailable) => Err(unavailable),
            },
            influences: steps::claim_influences(analysis).ok(),
            layer: in_view.layer,
            pointed: in_view.pointed,
            pinned: in_view.pinned.clone(),
            level: analysis.study.level()?,
        })
    };
    worded(analysis, Step::quick("Drawing the workspace"), inputs, |inputs| {
        Ok(match &inputs.drawn {
            Ok(drawn) => inputs.exhibit(drawn),
            Err(unavailable) => Exhibit {
                summary: Error::from(unavailable.clone()).to_string(),
                charts: inputs.side_by_side(curve_chart("Exposure curves", false).0, inputs.pointed.as_slice(), None),
                ..Exhibit::default()
            },
        })
    })
}

impl Inputs {
    fn exhibit(&self, drawn: &Drawn) -> Exhibit {
        let mut exhibit = drawn.headed(self.layer);
        let influences = self.influences.as_deref().map(|all| Influences::of(all, drawn.examined(), self.layer));
        let mut curves = drawn.curves(&mut exhibit);
        if let Some(pinned) = &self.pinned {
            curves.dashed("Pinned", ColourRole::Pinned, &*pinned.curve);
            self.add_pinned(&mut exhibit, drawn, pinned);
        }
        if let Some(without) = influences.as_ref().zip(self.pointed).and_then(|(all, row)| all.curve_without(row)) {
            curves.dashed("Without this claim", ColourRole::Data, without);
        }
        let curves = drawn.finished(curves).with_control(Control::Range(Brush::Layer, Some(self.layer)));
        let ringed: Vec<u32> = influences.iter().filter_map(Influences::telling).chain(self.pointed).collect();
        exhibit.charts = self.side_by_side(curves, &ringed, Some(drawn));
        exhibit.notes.prepend(influences.as_ref().and_then(Influences::note));
        let after_the_fits = exhibit.tables.len().min(1);
        exhibit.tables.splice(after_the_fits..after_the_fits, influences.map(|influences| influences.table()));
        exhibit
    }

    /// The claims keep their place without a fit too, so that a drag across them may pass through an empty range.
    fn side_by_side(&self, curves: Chart, ringed: &[u32], drawn: Option<&Drawn>) -> Vec<Chart> {
        let fit = drawn.and_then(|drawn| Some((drawn.examined()?, &*drawn.sample)));
        vec![
            Chart { breadth: 1.45, ..curves },
            Chart { breadth: 1.25, ..self.claims.chart(ringed) },
            quantiles_of_rates(fit, self.level, self.pointed),
        ]
    }

    fn add_pinned(&self, exhibit: &mut Exhibit, drawn: &Drawn, pinned: &Pinned) {
        let share = pinned.curve.share_in(self.layer);
        let change = drawn.examined().map(|fit| fit.estimate.curve.share_in(self.layer) / share - 1.0);
        let detail = change.filter(|change| change.is_finite()).map(|change| match change {
            _ if change.abs() < 0.005 => "the fit prices it alike".into(),
            ..0.0 => format!("the fit is {} cheaper", rough_percent(-change)),
            _ => format!("the fit is {} dearer", rough_percent(change)),
        });
        exhibit.figure("Pinned", Format::Percent.of(share), detail.unwrap_or_default());
    }
}
