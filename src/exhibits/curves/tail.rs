//! The tools for choosing a threshold, on the claims' rates or on their amounts.

use super::in_view::layer_in_words;
use super::quantiles::quantiles_of_amounts;
use super::{CurvesInView, add_test};
use crate::curves::{ExposureCurve, Family};
use crate::exhibits::{Axis, Chart, ColourRole, Control, Dial, Exhibit, Format, Mark, worded};
use crate::fitting::{FitTest, Sample, TailPoint};
use crate::notation::{compact, significant, symbol, typed_percent};
use crate::note::{Cure, Note};
use crate::numerics::Span;
use crate::numerics::elementary::two_sided_z;
use crate::pricing::{Approach, ListedPareto, ShapePoint};
use crate::records::Business;
use crate::study::steps::{self, AmountTail, FitAbove, Listed, ParetoTail, ThresholdPath};
use crate::study::{Analysis, Outcome, Shared, Step};

/// Whether the claims have only their amounts to show.
pub fn has_only_amounts(analysis: &Analysis) -> bool {
    steps::business_so_far(analysis) == Business::Liability || steps::has_rates(analysis) == Ok(false)
}

pub fn tail(analysis: &Analysis, in_view: &CurvesInView) -> Outcome<Exhibit> {
    let settings = &analysis.study.curves;
    if in_view.is_tail_of_amounts || has_only_amounts(analysis) {
        let inputs = || {
            Ok(Amounts {
                pareto: steps::pareto_tail(analysis, Listed::Selected)?,
                is_narrowed: !settings.selection.is_whole(),
                tail: steps::tail_of_amounts(analysis)?,
                test: steps::test_of_pareto_tail(analysis).ok(),
                level: analysis.study.level()?,
            })
        };
        return worded(analysis, Step::quick("Drawing the tail of the amounts"), inputs, |inputs| Ok(inputs.exhibit()));
    }
    let inputs = || {
        let (points, paths) = (steps::tail_of_rates(analysis), steps::threshold_paths(analysis));
        Ok(Rates {
            sample: steps::sample(analysis)?,
            points: points?,
            paths: paths?,
            test: steps::test_of_fit(analysis).ok(),
            family: settings.examined,
            threshold: settings.fit.threshold,
            layer: in_view.layer,
            level: analysis.study.level()?,
        })
    };
    worded(analysis, Step::quick("Drawing the tail of the rates"), inputs, |inputs| Ok(inputs.exhibit()))
}

/// An estimate at one threshold.
struct Estimated {
    threshold: f64,
    value: f64,
    error: Option<f64>,
}

/// A line with its band. On a logarithmic axis the band is normal in the logarithm.
fn add_path(chart: &mut Chart, name: &str, colour: ColourRole, path: &[Estimated], level: f64) {
    /// A band wider than this many times the estimate would flatten the rest of the chart, and is left out.
    const WIDEST: f64 = 3.0;
    let edges = |&Estimated { threshold, value, error }: &Estimated| {
        let half = two_sided_z(level) * error?;
        match chart.y.logarithmic {
            true => {
                (half < WIDEST * value).then(|| [threshold, value / (half / value).exp(), value * (half / value).exp()])
            }
            false => (half < WIDEST * value.abs().max(1.0)).then_some([threshold, value - half, value + half]),
        }
    };
    let band = path.iter().filter_map(edges).collect();
    chart.add(name, colour, Mark::Band(band));
    chart.add(name, colour, Mark::Line(path.iter().map(|point| [point.threshold, point.value]).collect()));
}

/// The mean excess and Hill's plot. `x` is the axis of the thresholds.
fn empirical_charts(points: &[TailPoint], x: &Axis, level: f64) -> [Chart; 2] {
    /// Just below a pile of equal claims α runs off to hundreds, which would flatten the rest of its plot.
    const GREATEST_ALPHA: f64 = 10.0;
    let points: Vec<TailPoint> = points.iter().copied().filter(|point| point.alpha <= GREATEST_ALPHA).collect();
    let chart = |title: &str, y: Axis, at: fn(&TailPoint) -> [f64; 2]| {
        let estimated = |point: &TailPoint| Estimated {
            threshold: point.threshold,
            value: at(point)[0],
            error: Some(at(point)[1]),
        };
        let mut chart = Chart::new(title, x.clone(), y);
        add_path(&mut chart, "", ColourRole::Data, &points.iter().map(estimated).collect::<Vec<_>>(), level);
        chart
    };
    [
        chart("Mean excess", Axis::log("Mean excess", x.format), |point| [point.mean_excess, point.mean_excess_error]),
        chart("Hill plot", Axis::new("Pareto α", Format::Number), |point| [point.alpha, point.alpha_error]),
    ]
}

#[derive(PartialEq)]
struct Rates {
    sample: Shared<Sample>,
    points: Shared<Vec<TailPoint>>,
    paths: Shared<Vec<ThresholdPath>>,
    test: Option<Shared<FitTest>>,
    family: Family,
    threshold: f64,
    layer: Span,
    level: f64,
}

impl Rates {
    fn axis() -> Axis {
        Axis::log("Threshold, as a share of the sum insured", Format::Percent)
    }

    fn exhibit(&self) -> Exhibit {
        let mut exhibit = Exhibit::default();
        let above = self.sample.claims_above(self.threshold);
        let all = Format::Count.text(self.sample.claims() as f64);
        exhibit.figure(format!("Claims above {}", typed_percent(self.threshold)), above, format!("of {all}"));
        add_test(&mut exhibit, &self.family.to_string(), self.test.as_deref());
        exhibit.summary =
            "Drag the threshold to where the parameters settle, and the price no longer follows it.".into();
        exhibit.note(&self.sample.notes_on_selection);
        let [mean_excess, hill] = empirical_charts(&self.points, &Self::axis(), self.level);
        let charts = [mean_excess, hill, self.parameters_chart(), self.price_chart()];
        exhibit.charts =
            charts.map(|chart| chart.with_control(Control::Upright(Dial::Threshold, self.threshold))).into();
        exhibit
    }

    fn parameters_chart(&self) -> Chart {
        let path = self.paths.iter().find(|path| path.family == self.family);
        let fits = || path.iter().flat_map(|path| &path.fits);
        let logarithmic = matches!(self.family, Family::Mbbefd | Family::Weibull);
        let y = Axis { logarithmic, ..Axis::new("Parameter of the tail", Format::Number) };
        let mut chart = Chart::new(format!("{} against the threshold", self.family), Self::axis(), y);
        for (position, name) in self.family.parameter_names().iter().enumerate() {
            let estimated = |fit: &FitAbove| {
                let parameter = &fit.parameters[position];
                Estimated { threshold: fit.threshold, value: parameter.value, error: parameter.standard_error }
            };
            // A fit at the edge of its family has parameters that mean nothing, and would flatten the others.
            let path: Vec<Estimated> =
                fits().map(estimated).filter(|point| !logarithmic || (1e-12..1e12).contains(&point.value)).collect();
            let colour = if position == 0 { ColourRole::Family(self.family) } else { ColourRole::Own };
            add_path(&mut chart, symbol(name), colour, &path, self.level);
        }
        chart
    }

    fn price_chart(&self) -> Chart {
        let y = Axis::new(format!("Loss {}", layer_in_words(self.layer)), Format::Percent);
        let mut chart = Chart::new("Price against the threshold", Self::axis(), y);
        for ThresholdPath { family, fits } in self.paths.iter() {
            let points = fits.iter().map(|fit| [fit.threshold, fit.curve.share_in(self.layer)]);
            chart.add(family.to_string(), ColourRole::Family(*family), Mark::Line(points.collect()));
        }
        chart.with("Observed", ColourRole::Data, Mark::Horizontal(self.sample.empirical.share_in(self.layer)))
    }
}

#[derive(PartialEq)]
struct Amounts {
    pareto: Shared<ParetoTail>,
    is_narrowed: bool,
    tail: Shared<AmountTail>,
    test: Option<Shared<FitTest>>,
    level: f64,
}

impl Amounts {
    fn exhibit(&self) -> Exhibit {
        let ParetoTail { sizes, start, pareto } = &*self.pareto;
        let mut exhibit = Exhibit::default();
        let (fitted, all) = (sizes.reaching(*start), Format::Count.text(sizes.amounts.len() as f64));
        let least = compact(sizes.amounts.first().copied().unwrap_or_default());
        exhibit.figure(format!("Claims from {}", compact(*start)), fitted.len(), format!("of {all} from {least} up"));
        if let Some(ListedPareto { alpha, standard_error, .. }) = pareto {
            exhibit.figure("Pareto α", significant(*alpha, 3), format!("± {}", significant(*standard_error, 2)));
        }
        add_test(&mut exhibit, "Pareto", self.test.as_deref().filter(|_| pareto.is_some()));
        exhibit.summary =
            "Where a Pareto holds, α and ξ are level and the mean excess rises in step with the threshold. \
                           The amounts are as reported."
                .into();
        exhibit.note(
            self.is_narrowed.then(|| Note::check("Only the selected claims count.").cured_by(Cure::FitEveryClaim)),
        );
        let x = Axis::log("Threshold", Format::Amount);
        let [mean_excess, hill] = empirical_charts(&self.tail.points, &x, self.level);
        let mut shapes =
            Chart::new("Generalised Pareto against the threshold", x, Axis::new("Shape ξ", Format::Number));
        let estimated = |point: &ShapePoint| Estimated {
            threshold: point.start,
            value: point.shape,
            error: Some(point.standard_error),
        };
        let path: Vec<Estimated> = self.tail.shapes.iter().map(estimated).collect();
        add_path(&mut shapes, "", ColourRole::Approach(Approach::FrequencySeverity), &path, self.level);
        exhibit.charts = [mean_excess, hill, shapes]
            .map(|chart| chart.with_control(Control::Upright(Dial::ParetoStart, *start)))
            .into();
        exhibit.charts.push(quantiles_of_amounts(fitted, *pareto, self.level));
        exhibit
    }
}
