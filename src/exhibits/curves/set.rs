//! A curve set, and the curve that it gives each band of the profile.

use super::in_view::layer_in_words;
use super::{CurvesInView, add_band, curve_chart};
use crate::curves::{CurveSet, ExposureCurve, Member, MemberCurves, SetCurves, nearest_swiss_re};
use crate::error::{Error, Result};
use crate::exhibits::{Axis, Brush, Cell, Chart, ColourRole, Control, Exhibit, Format, Table, worded};
use crate::fitting::Interval;
use crate::notation::{compact, counted, listed, typed_percent};
use crate::note::Note;
use crate::numerics::Span;
use crate::numerics::elementary::{geometrically, round_significant, two_sided_z};
use crate::pricing::{BandCurve, Exposure};
use crate::study::{Analysis, Outcome, Shared, Step, Unavailable, optional, steps};
use std::sync::Arc;

/// A member's curves are drawn at this many sizes.
const SIZES_DRAWN: usize = 4;
/// More members than this cannot be told apart in a chart; the table has them all.
const MOST_DRAWN: usize = 8;
/// The table of the bands gives each one's share of the loss above this retention.
const TELLING_RETENTION: f64 = 0.1;

#[derive(PartialEq)]
struct Inputs {
    curves: Shared<SetCurves>,
    /// The profile on the set, if that is the pricing curve.
    exposure: Option<Outcome<Exposure>>,
    bands: Option<Shared<Vec<BandCurve>>>,
    member: usize,
    layer: Span,
    logarithmic: bool,
    level: f64,
}

pub(super) fn curve_set(analysis: &Analysis, set: &Arc<CurveSet>, in_view: &CurvesInView) -> Outcome<Exhibit> {
    let is_pricing = analysis.study.pricing_set() == Some(set);
    let inputs = || {
        Ok(Inputs {
            curves: steps::curves_of_set(analysis, set)?,
            exposure: is_pricing.then(|| optional(steps::exposure_rating(analysis))).transpose()?,
            bands: is_pricing.then(|| steps::curves_of_bands(analysis).ok()).flatten(),
            member: in_view.member,
            layer: in_view.layer,
            logarithmic: analysis.study.curves.logarithmic,
            level: analysis.study.level()?,
        })
    };
    worded(analysis, Step::quick("Drawing the curve set"), inputs, Inputs::exhibit)
}

/// Which band got which curve, unless none is rated on a set.
pub fn bands_table(bands: &[BandCurve]) -> Option<Table> {
    let row = |band: &BandCurve| -> [Cell; 8] {
        [
            band.band.as_str().into(),
            band.class.clone().filter(|class| !band.band.ends_with(class)).into(),
            band.member.as_deref().unwrap_or("Its own").into(),
            Format::Estimate.of(band.sum_insured),
            Format::Decimals(2).of(nearest_swiss_re(&band.curve)),
            Format::Percent.of(band.curve.share_above(TELLING_RETENTION)),
            Format::Amount.of(band.expected_loss),
            band.is_beyond.then_some("Beyond the sizes fitted").into(),
        ]
    };
    let above = format!("Loss above {}", typed_percent(TELLING_RETENTION));
    let headers = ["Band", "Class", "Curve", "Typical size", "Nearest c", &above, "Loss of the whole band", "Warning"];
    (!bands.is_empty()).then(|| Table::new("Curves of the bands", headers, bands.iter().map(row)).trimmed())
}

fn sizes_in_words(curves: &MemberCurves) -> String {
    curves.sizes().map_or("Any".into(), |sizes| Brush::SumsInsured.caption(sizes))
}

impl Inputs {
    fn members(&self) -> impl Iterator<Item = (&Member, &MemberCurves)> {
        self.curves.set.members.iter().zip(&self.curves.members)
    }

    fn exhibit(&self) -> Result<Exhibit> {
        let set = &self.curves.set;
        let position = self.member.min(set.members.len() - 1);
        let (member, curves) = (&set.members[position], &self.curves.members[position]);
        let source = &set.source;
        let mut exhibit = Exhibit::default();
        exhibit.figure("Curve set", set.name.as_str(), format!("made on {}", source.made_on));
        let years = source.years.map_or("without dates".into(), |years| format!("of {}", Brush::Years.caption(years)));
        exhibit.figure("Claims", set.members[0].claims, years);
        exhibit.figure("Sums insured", sizes_in_words(&self.curves.members[0]), source.currency.as_str());
        exhibit.figure("Classes with own curves", set.members.len() - 1, "");
        exhibit.summary = format!("Fitted to {} of {}. ", counted(set.members[0].claims, "claim"), source.file);
        exhibit.summary += match &self.exposure {
            None => "As the pricing curve, it gives each risk of a profile the curve of its class and its size.",
            Some(Err(Unavailable::Needs(..))) => "Load a risk profile to see which band gets which curve.",
            Some(_) => "It is the pricing curve, and the table shows which band gets which curve.",
        };
        match &self.exposure {
            Some(Ok(exposure)) => exhibit.note(exposure.notes_on_set()),
            Some(Err(failure @ Unavailable::Failed(_))) => exhibit.note([Error::from(failure.clone())]),
            _ => exhibit.note(member.warnings.iter().map(|text| Note::check(text).about(&member.name))),
        }
        exhibit.charts = vec![self.curves_chart(member, curves)?];
        exhibit.charts.extend(curves.sizes().map(|_| self.sizes_chart(member)));
        exhibit.tables.extend(self.bands.as_deref().and_then(|bands| bands_table(bands)));
        exhibit.tables.push(self.members_table());
        Ok(exhibit)
    }

    /// The interval of a share whose error is that of the loss above a retention.
    fn interval(&self, curves: &MemberCurves, size: f64, retention: f64, share: f64) -> Option<Interval> {
        Some(Interval::around_share(share, curves.error(size, retention)?, two_sided_z(self.level)))
    }

    fn curves_chart(&self, member: &Member, curves: &MemberCurves) -> Result<Chart> {
        let (mut chart, retentions) = curve_chart(&member.name, self.logarithmic);
        let sizes: Vec<f64> = match curves.sizes() {
            Some(range) => {
                geometrically(range.low, range.high, SIZES_DRAWN).map(|size| round_significant(size, 2)).collect()
            }
            None => vec![1.0],
        };
        for (position, &size) in sizes.iter().enumerate() {
            let name = if sizes.len() > 1 { format!("A risk of {}", compact(size)) } else { "Any size".into() };
            let (curve, colour) = (curves.at(size)?, ColourRole::Nth(position));
            add_band(&mut chart, &name, colour, &retentions, |d| {
                self.interval(curves, size, d, curve.retained_share(d))
            });
            chart.trace(&name, colour, &retentions, |d| curve.retained_share(d));
            chart.banded.get_or_insert(name);
        }
        Ok(chart.with_control(Control::Range(Brush::Layer, Some(self.layer))))
    }

    /// A set keeps the errors of the loss above each retention, so only a layer that reaches the top has a band.
    fn sizes_chart(&self, in_view: &Member) -> Chart {
        let y = Axis::new(format!("Share of loss {}", layer_in_words(self.layer)), Format::Percent);
        let mut chart = Chart::new("By class and size", Axis::log("Sum insured, as fitted", Format::Estimate), y);
        for (position, (member, curves)) in self.members().enumerate().take(MOST_DRAWN) {
            let Some(range) = curves.sizes() else { continue };
            let sizes: Vec<f64> = geometrically(range.low, range.high, 65).collect();
            let share = |size: f64| curves.at(size).map_or(f64::NAN, |curve| curve.share_in(self.layer));
            let band =
                |size: f64| self.interval(curves, size, self.layer.low, share(size)).filter(|_| self.layer.high >= 1.0);
            let colour = if position == 0 { ColourRole::Data } else { ColourRole::Nth(position - 1) };
            add_band(&mut chart, &member.name, colour, &sizes, band);
            chart.trace(&member.name, colour, &sizes, share);
        }
        Chart { banded: Some(in_view.name.clone()), ..chart }
    }

    fn members_table(&self) -> Table {
        let row = |(member, curves): (&Member, &MemberCurves)| -> [Cell; 7] {
            let range = curves.sizes().unwrap_or(Span::new(1.0, 1.0));
            let c = |size: f64| format!("{:.2} ± {:.2}", curves.nearest_c(size), curves.c_error(size)).into();
            [
                member.name.as_str().into(),
                member.claims.into(),
                sizes_in_words(curves).into(),
                c(range.low),
                c(range.high),
                member.model.as_str().into(),
                (!member.classes.is_empty() && member.classes != [member.name.clone()])
                    .then(|| listed(&member.classes))
                    .into(),
            ]
        };
        let headers = ["Curve", "Claims", "Sums insured", "c, smallest risk", "c, largest risk", "Model", "Classes"];
        Table::new("Curves of the set", headers, self.members().map(row)).trimmed()
    }
}
