//! Curves by the size of the risk.

use super::grouped::{groups_table, observed, tested};
use super::in_view::{LayerShare, among_the_standard, layer_in_words};
use super::{CurvesInView, add_band, curve_chart};
use crate::curves::{ExposureCurve, nearest_swiss_re};
use crate::error::Result;
use crate::exhibits::{Axis, Brush, Cell, Chart, ColourRole, Control, Dial, Exhibit, Format, Mark, Table, worded};
use crate::fitting::{Group, Grouping, SizeAnalysis, SizeFit, SizeModel, SizeRegression};
use crate::notation::{compact, p_in_words, significant, typed_percent};
use crate::numerics::Span;
use crate::numerics::elementary::geometrically;
use crate::study::steps::{self, Grouped};
use crate::study::{Analysis, CurveSettings, Outcome, Shared, Step};

/// The model has the colour of a recommended curve, so the bands keep to those before it.
const BAND_COLOURS: usize = 6;

#[derive(PartialEq)]
struct Inputs {
    grouped: Shared<Grouped>,
    size: Shared<SizeAnalysis>,
    layer: Span,
    shows_regressions: bool,
    settings: CurveSettings,
}

pub(super) fn sizes(analysis: &Analysis, in_view: &CurvesInView) -> Outcome<Exhibit> {
    let inputs = || {
        // Both are asked for before either is waited for, so that they are worked out side by side.
        let (grouped, size) = (steps::grouped(analysis, Grouping::Size), steps::size_analysis(analysis));
        Ok(Inputs {
            grouped: grouped?,
            size: size?,
            layer: in_view.layer,
            shows_regressions: in_view.shows_regressions,
            settings: analysis.study.curves.clone(),
        })
    };
    worded(analysis, Step::quick("Drawing curves by size"), inputs, Inputs::exhibit)
}

/// The geometric mean of a group's sums insured.
fn middle_size(group: &Group) -> f64 {
    let claims = &group.sample.observations;
    (claims.iter().map(|claim| claim.sum_insured.ln()).sum::<f64>() / claims.len() as f64).exp()
}

impl Inputs {
    fn sum_insured(&self) -> f64 {
        self.settings.sum_insured.unwrap_or_else(|| self.size.middle())
    }

    fn modelled(&self, fit: &SizeFit, sum_insured: f64) -> Result<LayerShare> {
        let interval = fit.interval(sum_insured, self.settings.fit.band.level, |curve| curve.share_in(self.layer));
        Ok(LayerShare { share: fit.curves.at(sum_insured)?.share_in(self.layer), interval })
    }

    fn exhibit(&self) -> Result<Exhibit> {
        let mut exhibit = tested(&self.grouped);
        let fit = self.size.fit.as_ref().map_err(|error| exhibit.note([error])).ok();
        let middles: Vec<f64> = self.grouped.groups.iter().map(middle_size).collect();
        if let Some(fit) = fit {
            self.add_model(&mut exhibit, fit)?;
        }
        exhibit.notes.prepend(&self.size.notes);
        exhibit.charts = vec![self.curves_chart(fit)?, self.trend_chart(fit, &middles)];
        let modelled = |position: usize| Some(fit?.curves.at(middles[position]).ok()?.share_in(self.layer));
        exhibit.tables = vec![groups_table(&self.grouped, self.layer, "Model, at its middle", modelled)];
        exhibit
            .tables
            .extend([self.ranking_table(), self.estimates_table()].into_iter().filter(|table| table.rows > 0));
        Ok(exhibit)
    }

    fn add_model(&self, exhibit: &mut Exhibit, fit: &SizeFit) -> Result<()> {
        let size = self.sum_insured();
        let (curve, found) = (fit.curves.at(size)?, self.modelled(fit, size)?);
        let label = format!("Loss {}, on {}", layer_in_words(self.layer), compact(size));
        exhibit.figure(label, Format::Percent.of(found.share), found.range());
        exhibit.figure("Nearest c", Format::Decimals(2).of(nearest_swiss_re(&*curve)), among_the_standard(&*curve));
        let choice = if self.size.ranking.len() > 1 { "best on held-out claims" } else { "" };
        exhibit.figure("Model", fit.form.model.to_string(), choice);
        if self.grouped.groups.len() < 2 {
            return Ok(());
        }
        let [small, large] =
            [self.grouped.groups.first(), self.grouped.groups.last()].map(|group| group.map_or(size, middle_size));
        let share = |size: f64| self.modelled(fit, size).map(|found| Format::Percent.text(found.share));
        exhibit.summary += &format!(
            " The model puts {} of the loss {} on a risk of {}, and {} on one of {}.",
            share(small)?,
            layer_in_words(self.layer),
            compact(small),
            share(large)?,
            compact(large)
        );
        Ok(())
    }

    fn curves_chart(&self, fit: Option<&SizeFit>) -> Result<Chart> {
        let (mut chart, retentions) = curve_chart("Curves by sum insured", self.settings.logarithmic);
        for (position, Group { name, sample, .. }) in self.grouped.groups.iter().enumerate() {
            chart.trace(name, ColourRole::Nth(position % BAND_COLOURS), &retentions, |d| {
                sample.empirical.retained_share(d)
            });
        }
        if let Some(fit) = fit {
            let (size, level) = (self.sum_insured(), self.settings.fit.band.level);
            let (name, curve) = (format!("Model, on {}", compact(size)), fit.curves.at(size)?);
            let band = |d: f64| {
                fit.interval(size, level, |curve| curve.retained_share(d)).filter(|_| self.settings.show_bands)
            };
            add_band(&mut chart, &name, ColourRole::Recommended, &retentions, band);
            chart.trace(name, ColourRole::Recommended, &retentions, |d| curve.retained_share(d));
        }
        Ok(chart.with_control(Control::Range(Brush::Layer, Some(self.layer))))
    }

    /// `middles` has the middle size of each group.
    fn trend_chart(&self, fit: Option<&SizeFit>, middles: &[f64]) -> Chart {
        let y = Axis::new(format!("Share of loss {}", layer_in_words(self.layer)), Format::Percent);
        let mut chart = Chart::new("The model against each band's claims", Axis::log("Sum insured", Format::Amount), y);
        let range = fit.map_or(self.size.range, |fit| fit.curves.range);
        let sizes: Vec<f64> = geometrically(range.low, range.high, 81).collect();
        if let Some(fit) = fit {
            let at = |size: f64| self.modelled(fit, size).ok();
            let band = |size: f64| at(size)?.interval.filter(|_| self.settings.show_bands);
            add_band(&mut chart, "Model", ColourRole::Recommended, &sizes, band);
            chart
                .trace("Model", ColourRole::Recommended, &sizes, |size| at(size).map_or(f64::NAN, |found| found.share));
        }
        for (position, (seen, &size)) in observed(&self.grouped, self.layer).into_iter().zip(middles).enumerate() {
            let colour = ColourRole::Nth(position % BAND_COLOURS);
            let ends = seen.interval.iter().flat_map(|interval| [[size, interval.lower], [size, interval.upper]]);
            chart.add("", colour, Mark::Line(ends.collect()));
            chart.add("", colour, Mark::Points(vec![[size, seen.share]]));
        }
        for (position, line) in self.regressions().enumerate() {
            let points = sizes.iter().map(|size| [*size, 1.0 - line.retained_at(*size)]);
            let name = format!("{}, above {}", line.name, typed_percent(self.settings.size.retention));
            chart.add(
                name,
                ColourRole::Standard(2 * position),
                Mark::Dashes(points.filter(|[_, share]| (0.0..=1.0).contains(share)).collect()),
            );
        }
        chart.with_control(Control::Upright(Dial::SumInsured, self.sum_insured()))
    }

    fn regressions(&self) -> impl Iterator<Item = &SizeRegression> {
        self.size.regressions.iter().flatten().filter(|_| self.shows_regressions)
    }

    fn ranking_table(&self) -> Table {
        let rows = self.size.ranking.iter().map(|candidate| {
            let verdict = if candidate.misses > 0 { "Misprices its own claims" } else { "Within the claims' ranges" };
            [candidate.form.to_string().into(), Format::Percent.of(candidate.scores.error()), Cell::from(verdict)]
        });
        Table::new("Models", ["Model", "Held-out error", "Against each third of the claims"], rows)
    }

    /// The parameters of the model that the user has chosen, where it has any, and Saunier's regressions.
    fn estimates_table(&self) -> Table {
        let model = self.settings.size.model;
        let joint =
            self.size.joint.iter().filter(|_| matches!(model, SizeModel::JointC | SizeModel::JointG)).map(|joint| {
                let error = joint.slope_error.map_or(String::new(), |error| format!(" ± {}", significant(error, 2)));
                let test = format!("likelihood ratio {:.1}, {}", joint.likelihood_ratio, p_in_words(joint.p_value));
                [model.to_string(), format!("slope {}{error}", significant(joint.slope, 4)), test]
            });
        let scaled = self.size.scaling.iter().filter(|_| model == SizeModel::Scaled).map(|scaling| {
            let pareto =
                scaling.alpha.map_or(String::new(), |alpha| format!(", a Pareto with α = {}", significant(alpha, 3)));
            [
                model.to_string(),
                format!("a = {}, β = {}", significant(scaling.a, 4), significant(scaling.exponent, 3)),
                format!("from {}{pareto}", compact(scaling.reference_size)),
            ]
        });
        let regressions = self.regressions().map(|regression| {
            let line = regression.line;
            let estimate =
                format!("intercept {}, slope {}", significant(line.intercept, 4), significant(line.slope, 4));
            [regression.name.into(), estimate, format!("R² = {:.3}", line.r_squared)]
        });
        Table::new(
            "Estimates",
            ["Model", "Estimate", "Fit"],
            joint.chain(scaled).chain(regressions).map(|row| row.map(Cell::from)),
        )
    }
}
