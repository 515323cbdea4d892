//! The claims in groups: their curves side by side, and whether they differ.

use super::grouped::{groups_table, observed, tested};
use super::in_view::{LayerShare, layer_in_words};
use super::sizes::sizes;
use super::{CurvesInView, add_band, curve_chart};
use crate::choice::Choice;
use crate::curves::ExposureCurve;
use crate::exhibits::{Axis, Brush, Chart, ColourRole, Control, Exhibit, Format, Mark, worded};
use crate::fitting::{Fit, Group, Grouping};
use crate::note::Note;
use crate::numerics::Span;
use crate::study::steps::{self, FittedGroups};
use crate::study::{Analysis, CurveSettings, Outcome, Shared, Step};

/// More curves than this cannot be told apart, and the other chart has room for so many rows. The table has them all.
const MOST_CURVES: usize = 8;
const MOST_DRAWN: usize = 12;

#[derive(PartialEq)]
struct Inputs {
    fitted: Shared<FittedGroups>,
    layer: Span,
    settings: CurveSettings,
}

pub fn groups(analysis: &Analysis, in_view: &CurvesInView) -> Outcome<Exhibit> {
    if in_view.grouping == Grouping::Size {
        return sizes(analysis, in_view);
    }
    let inputs = || {
        let fitted = steps::fitted_groups(analysis, in_view.grouping)?;
        Ok(Inputs { fitted, layer: in_view.layer, settings: analysis.study.curves.clone() })
    };
    worded(analysis, Step::quick("Drawing the groups"), inputs, |inputs| Ok(inputs.exhibit()))
}

impl Inputs {
    fn fit(&self, position: usize) -> Option<&Fit> {
        self.fitted.fits[position].as_ref().ok()
    }

    fn exhibit(&self) -> Exhibit {
        let (grouped, layer) = (&*self.fitted.grouped, self.layer);
        let mut exhibit = tested(grouped);
        let observed = observed(grouped, layer);
        let mut by_share: Vec<(&Group, &LayerShare)> = grouped.groups.iter().zip(&observed).collect();
        by_share.sort_by(|a, b| b.1.share.total_cmp(&a.1.share));
        let ends = [("Heaviest", by_share.first()), ("Lightest", by_share.last().filter(|_| by_share.len() > 1))];
        for (end, (group, seen)) in ends.into_iter().filter_map(|(end, group)| Some((end, group?))) {
            let label = format!("{end}, {}", group.name);
            exhibit.figure(label, Format::Percent.of(seen.share), seen.range());
        }
        for (group, fit) in grouped.groups.iter().zip(&self.fitted.fits) {
            match fit {
                Ok(fit) => exhibit.note(fit.notes.iter().map(|note| note.about(&group.name))),
                Err(error) => exhibit.note([Note::done(format!("{} is drawn as observed. {error}", group.name))]),
            }
        }
        exhibit.note((observed.len() > MOST_CURVES).then(|| {
            Note::done(format!("The curves are those of the first {MOST_CURVES} groups. The table has all."))
        }));
        exhibit.charts = vec![self.curves_chart(), self.shares_chart(&observed[..observed.len().min(MOST_DRAWN)])];
        let fitted = |position: usize| Some(self.fit(position)?.estimate.curve.share_in(layer));
        exhibit.tables.push(groups_table(grouped, layer, self.settings.examined.label(), fitted));
        exhibit
    }

    fn curves_chart(&self) -> Chart {
        let grouped = &self.fitted.grouped;
        let (mut chart, retentions) =
            curve_chart(&format!("{} fits", self.settings.examined), self.settings.logarithmic);
        for (position, Group { name, sample, .. }) in grouped.groups.iter().enumerate().take(MOST_CURVES) {
            let colour = ColourRole::Nth(position);
            let Some(fit) = self.fit(position) else {
                let points = retentions.iter().map(|d| [*d, sample.empirical.retained_share(*d)]);
                chart.add(name, colour, Mark::Dashes(points.collect()));
                continue;
            };
            add_band(&mut chart, name, colour, &retentions, |d| fit.band(d).filter(|_| self.settings.show_bands));
            chart.trace(name, colour, &retentions, |d| fit.estimate.curve.retained_share(d));
        }
        chart.banded = grouped.groups.first().map(|group| group.name.clone());
        chart.with_control(Control::Range(Brush::Layer, Some(self.layer)))
    }

    fn shares_chart(&self, observed: &[LayerShare]) -> Chart {
        let grouped = &self.fitted.grouped;
        let names = Axis::named("", grouped.groups[..observed.len()].iter().rev().map(|group| &group.name));
        let mut chart = Chart::new(
            "Observed, with their ranges",
            Axis::new(format!("Share of loss {}", layer_in_words(self.layer)), Format::Percent),
            names,
        );
        chart.add("All claims", ColourRole::Faint, Mark::Vertical(grouped.sample.empirical.share_in(self.layer)));
        for (position, seen) in observed.iter().enumerate() {
            let row = (observed.len() - 1 - position) as f64;
            let colour = ColourRole::Nth(position);
            let ends = seen.interval.iter().flat_map(|interval| [[interval.lower, row], [interval.upper, row]]);
            chart.add("", colour, Mark::Line(ends.collect()));
            chart.add("", colour, Mark::Points(vec![[seen.share, row]]));
        }
        chart
    }
}
