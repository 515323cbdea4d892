//! Exposure rating: each risk's expected loss, shared out by its curve G (Bernegger, ASTIN Bulletin 27, 1997).
//!
//! A [`Risk`] has cost the cedant x at the rate r(x). Of its expected loss, the part between a and b is
//! (G(r(b)) − G(r(a))) / (G(r(∞)) − G(r(0))).

use super::portfolio::eighth_of_octave;
use super::risk::Risk;
use crate::curves::{Curve, Mbbefd, SetCurves, nearest_swiss_re};
use crate::error::{Result, ensure};
use crate::fitting::Interval;
use crate::notation::{compact, counted};
use crate::note::{Cure, Notes, cured};
use crate::numerics::statistics::map_chunks;
use crate::pricing::{ClaimModel, CurveModel, Layer, Portfolio};
use crate::records::Business;
use std::sync::{Arc, OnceLock};

/// More risks than this are thinned for the distribution and the interval. The expected loss and count use all.
const MOST_UNTHINNED: usize = 400;
/// For a curve in money, a shift of 1 in c stands for this much in the logarithm of the power of its tail.
const TAIL_PER_C: f64 = 0.25;
/// Thinning spares this many of the largest risks, on which the top layers rest.
const KEPT_WHOLE: usize = 32;

/// A risk with its curve.
#[derive(Debug, Clone)]
pub struct Rated {
    pub risk: Risk,
    pub curve: Curve,
    /// The expected ground-up loss.
    pub ground_up: f64,
    largest: f64,
}

impl Rated {
    pub(super) fn new(risk: Risk, curve: Curve) -> Result<Self> {
        let insured = risk.insured_share(&*curve);
        ensure!(
            insured > 1e-12,
            "The curve leaves no loss above a deductible of {} on a risk of {}.",
            compact(risk.deductible),
            compact(risk.value)
        );
        Ok(Self { ground_up: risk.expected_loss / insured, largest: risk.largest_loss(curve.reach()), risk, curve })
    }

    fn loss_below(&self, amount: f64) -> f64 {
        self.ground_up * self.risk.kept_share(&*self.curve, amount)
    }

    pub fn layer_loss(&self, layer: Layer) -> f64 {
        layer.expected_cost(|from, to| (self.loss_below(to) - self.loss_below(from)).max(0.0))
    }

    fn count_above(&self, amount: f64) -> f64 {
        self.risk.count_above(&*self.curve, self.ground_up, amount)
    }
}

/// Risks by falling largest loss.
#[derive(Debug, Clone)]
struct Book(Vec<Rated>);

impl Book {
    fn new(risks: impl Iterator<Item = Result<Rated>>) -> Result<Self> {
        let mut risks = risks.collect::<Result<Vec<_>>>()?;
        risks.sort_by(|a, b| b.largest.total_cmp(&a.largest));
        Ok(Self(risks))
    }

    fn reaching(&self, amount: f64) -> &[Rated] {
        &self.0[..self.0.partition_point(|risk| risk.largest > amount)]
    }

    /// The largest risks as they are, and of each further eighth of an octave two that carry its expected loss.
    fn thinned(&self) -> Self {
        if self.0.len() <= MOST_UNTHINNED {
            return self.clone();
        }
        let mut kept = self.0[..KEPT_WHOLE].to_vec();
        for alike in self.0[KEPT_WHOLE..].chunk_by(|a, b| eighth_of_octave(a.largest) == eighth_of_octave(b.largest)) {
            let half = alike.iter().map(|rated| rated.risk.expected_loss).sum::<f64>() / 2.0;
            let mut due = half / 2.0;
            for rated in alike.iter().filter(|rated| rated.risk.expected_loss > 0.0) {
                due -= rated.risk.expected_loss;
                // A risk holds at most both halves.
                for _ in 0..2 {
                    if due >= 0.0 {
                        break;
                    }
                    due += half;
                    kept.push(Rated {
                        ground_up: rated.ground_up * half / rated.risk.expected_loss,
                        risk: Risk { expected_loss: half, ..rated.risk.clone() },
                        ..rated.clone()
                    });
                }
            }
        }
        Self(kept)
    }

    fn loss(&self, layer: Layer) -> f64 {
        self.reaching(layer.least_claim()).iter().map(|risk| risk.layer_loss(layer)).sum()
    }
}

#[derive(Debug, Clone, PartialEq)]
pub struct LayerExposure {
    pub loss: f64,
    pub count: f64,
    /// The loss from each of the portfolio's groups.
    pub by_group: Vec<f64>,
    /// The interval of the loss, from the curve's uncertainty alone.
    pub interval: Option<Interval>,
}

impl LayerExposure {
    pub fn times(self, factor: f64) -> Self {
        Self {
            loss: self.loss * factor,
            by_group: self.by_group.iter().map(|loss| loss * factor).collect(),
            interval: self.interval.map(|interval| interval.times(factor)),
            ..self
        }
    }
}

/// A portfolio on its curves. As a [`ClaimModel`] it speaks for the thinned risks; [`Exposure::layer`] is exact.
#[derive(Debug, Clone)]
pub struct Exposure {
    pub portfolio: Arc<Portfolio>,
    pub(super) model: CurveModel,
    all: Arc<Book>,
    thinned: Book,
    /// The nearest Swiss Re c to each thinned risk's curve, worked out on first use.
    nearest_c: OnceLock<Vec<f64>>,
}

impl Exposure {
    pub fn new(portfolio: Arc<Portfolio>, model: CurveModel) -> Result<Self> {
        let curve_of =
            |risk: &Risk| risk.own_curve.clone().map_or_else(|| model.at(portfolio.class_of(risk), risk.value), Ok);
        let rated = |risk: &Risk| Rated::new(risk.clone(), curve_of(risk)?);
        let all = Arc::new(Book::new(portfolio.risks.iter().map(rated))?);
        Ok(Self { thinned: all.thinned(), all, portfolio, model, nearest_c: OnceLock::new() })
    }

    /// The thinned risks, each changed, for comparisons that need not be exact.
    fn varied(&self, change: impl Fn(&Rated) -> Result<Rated>) -> Result<Self> {
        let thinned = Book::new(self.thinned.0.iter().map(change))?;
        Ok(Self {
            portfolio: self.portfolio.clone(),
            model: self.model.clone(),
            all: Arc::new(thinned.clone()),
            thinned,
            nearest_c: OnceLock::new(),
        })
    }

    /// Every risk, or the thinned ones if there are more than `most`; and whether they are all there.
    pub fn risks(&self, most: usize) -> (&[Rated], bool) {
        if self.all.0.len() <= most { (&self.all.0, true) } else { (&self.thinned.0, false) }
    }

    /// The thinned risks that can reach a layer.
    pub(super) fn reaching(&self, layer: Layer) -> &[Rated] {
        self.thinned.reaching(layer.least_claim())
    }

    /// The set that it is rated on, if it is.
    pub fn curve_set(&self) -> Option<&SetCurves> {
        if let CurveModel::Set { curves, .. } = &self.model { Some(curves) } else { None }
    }

    /// Rates the portfolio again with every risk on one curve.
    pub fn on_curve(&self, curve: &Curve) -> Result<Self> {
        ensure!(self.portfolio.business == Business::Property, "A property curve does not suit a limits profile.");
        Ok(Self {
            model: CurveModel::certain(curve.clone()),
            ..self.varied(|rated| Rated::new(rated.risk.clone(), curve.clone()))?
        })
    }

    /// The rating with the expected losses and the sums insured multiplied.
    pub fn scaled(&self, losses: f64, values: f64) -> Result<Self> {
        self.varied(|Rated { risk, curve, .. }| {
            Rated::new(
                Risk {
                    expected_loss: risk.expected_loss * losses,
                    value: risk.value * values,
                    deductible: risk.deductible * values,
                    ..risk.clone()
                },
                curve.clone(),
            )
        })
    }

    pub fn layer(&self, layer: Layer) -> LayerExposure {
        let risks = self.all.reaching(layer.least_claim());
        let groups = self.portfolio.groups.len();
        let parts = map_chunks(risks.len(), |stretch| {
            let mut by_group = vec![0.0; groups];
            let mut count = 0.0;
            for rated in &risks[stretch] {
                by_group[rated.risk.group] += rated.layer_loss(layer);
                count += rated.count_above(layer.least_claim());
            }
            (by_group, count)
        });
        let by_group: Vec<f64> = (0..groups).map(|group| parts.iter().map(|part| part.0[group]).sum()).collect();
        let loss = by_group.iter().sum();
        let rough = self.thinned.loss(layer);
        let interval =
            (rough > 0.0).then(|| self.interval(layer, rough)).flatten().map(|interval| interval.times(loss / rough));
        LayerExposure { loss, count: parts.iter().map(|part| part.1).sum(), by_group, interval }
    }

    /// A layer's expected loss with every risk on the Swiss Re curve whose c lies `shift` from that of its nearest one.
    pub(super) fn loss_with_c_shifted(&self, layer: Layer, shift: f64) -> f64 {
        if self.portfolio.business == Business::Liability {
            return self.loss_with_tail_raised(layer, (TAIL_PER_C * shift).exp());
        }

        let nearest = self.nearest_c.get_or_init(|| {
            let runs = self.thinned.0.chunk_by(|a, b| Arc::ptr_eq(&a.curve, &b.curve));
            runs.flat_map(|run| std::iter::repeat_n(nearest_swiss_re(&*run[0].curve), run.len())).collect()
        });
        let loss = |(rated, c): (&Rated, &f64)| {
            let curve = Arc::new(Mbbefd::swiss_re((c + shift).max(0.0)).ok()?);
            Some(Rated::new(rated.risk.clone(), curve).ok()?.layer_loss(layer))
        };
        self.reaching(layer).iter().zip(nearest).filter_map(loss).sum()
    }

    /// A layer's expected loss with each policy's share of loss above any amount raised to a power.
    fn loss_with_tail_raised(&self, layer: Layer, power: f64) -> f64 {
        let loss = |rated: &Rated| {
            let whole = rated.loss_below(f64::INFINITY);
            let above = |amount: f64| {
                ((whole - rated.loss_below(amount)) / (whole - rated.loss_below(0.0))).max(0.0).powf(power)
            };
            rated.risk.expected_loss * layer.expected_cost(|from, to| above(from) - above(to))
        };
        self.reaching(layer).iter().filter(|rated| rated.ground_up > 0.0).map(loss).sum()
    }

    /// What a user should know about this layer's exposure.
    pub fn warnings(&self, layer: Layer) -> Notes {
        let largest = compact(self.largest());
        let hidden = self
            .portfolio
            .unspread
            .iter()
            .filter(|band| band.mean <= layer.retention && layer.retention < band.upper)
            .count();
        let reach = if self.largest() <= layer.retention {
            Some(format!("No risk reaches {layer}: the largest possible loss is {largest}."))
        } else if layer.is_unlimited() {
            layer.note_on_end(self.largest())
        } else {
            (self.largest() < layer.exhaustion())
                .then(|| format!("No risk reaches the top of {layer}: the largest possible loss is {largest}."))
        };
        let spread = (hidden > 0).then(|| {
            format!(
                "{layer} takes nothing from {} whose mean lies below the retention, though larger risks in it would \
                 pay. Spreading the bands allows for them.",
                counted(hidden, "band")
            )
        });
        let is_on_riebesell = |rated: &Rated| rated.curve.in_money().is_some_and(|law| !law.has_amounts());
        let countless = (layer.retention == 0.0 && self.thinned.0.iter().any(is_on_riebesell)).then(|| {
            format!("Riebesell's rule has endless small claims, so the number of claims to {layer} means nothing.")
        });
        Notes::from_iter(reach).and(cured(spread, Cure::SpreadBands)).and(countless)
    }
}

impl ClaimModel for Exposure {
    fn slices(&self, edges: &[f64]) -> Vec<f64> {
        let mut slices = vec![0.0; edges.len() - 1];
        for rated in self.thinned.reaching(edges[0]) {
            let mut below = rated.loss_below(edges[0]);
            for (slice, edge) in slices.iter_mut().zip(edges.windows(2)).take_while(|(_, edge)| edge[0] < rated.largest)
            {
                let next = rated.loss_below(edge[1]);
                *slice += next - std::mem::replace(&mut below, next);
            }
        }
        slices
    }

    fn count_above(&self, amount: f64) -> f64 {
        self.thinned.reaching(amount).iter().map(|risk| risk.count_above(amount)).sum()
    }

    fn largest(&self) -> f64 {
        self.all.0.first().map_or(0.0, |risk| risk.largest)
    }
}
