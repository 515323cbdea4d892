//! Dinh's market curve: the one whose exposure rates lie nearest to a pool's burning cost.
//!
//! With e(A) the exposure rate and B(A) the burning cost of a thin layer at the retention A, and ρ the loss ratio, it
//! minimises Σ (ρ·e(A) − B(A))² / Σ B(A)² by default: in Swiss Re's c first, and from there in b and g.

use super::pool::{Part, Pool};
use super::{CedantWeights, Panel};
use crate::choice::choice;
use crate::curves::{CurveSpec, Mbbefd};
use crate::error::{Result, ensure};
use crate::notation::{compact, listed, percent, rough_percent};
use crate::note::{Note, Notes, Setting, cured};
use crate::numerics::Xy;
use crate::numerics::elementary::evenly;
use crate::numerics::linear::{Matrix, dot, inverse, quick_dot};
use crate::numerics::search::{brent_minimum, nelder_mead};
use serde::{Deserialize, Serialize};
use std::array::from_fn;
use std::collections::BTreeMap;
use std::sync::Arc;

/// Far lighter than any curve in use: Lloyd's is 5.
const GREATEST_C: f64 = 12.0;

/// One number for ln b, and one for ln g.
pub type LogPair = [f64; 2];

/// A two-parameter curve this far from the best Swiss Re curve, in (ln b, ln g), must halve the squared error.
const REACH: f64 = 4.0;

/// Below about this many pooled claims a year, burning cost is mostly noise.
const ENOUGH_CLAIMS: f64 = 2.5;

choice! {
    pub enum MarketFamily {
        SwissRe = "swissre", "Swiss Re c";
        Mbbefd = "mbbefd", "MBBEFD b and g";
    }
}

choice! {
    pub enum Misfit {
        Squared = "squared", "Squared";
        Absolute = "absolute", "Absolute";
        Relative = "relative", "Relative";
    }
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct CalibrationSettings {
    pub family: MarketFamily,
    pub loss_ratio: f64,
    pub estimate_loss_ratio: bool,
    /// More loss ratios to fit at, for comparison.
    pub other_loss_ratios: Vec<f64>,
    pub misfit: Misfit,
    pub weights: CedantWeights,
    /// The cedants that the user has taken in or left out.
    pub ticks: BTreeMap<String, bool>,
}

impl CalibrationSettings {
    pub fn check(&self) -> Result<()> {
        ensure!(
            self.other_loss_ratios.iter().chain([&self.loss_ratio]).all(|ratio| *ratio > 0.0 && *ratio <= 10.0),
            "A loss ratio must be above 0% and at most 1,000%. Write 70% or 0.7."
        );
        Ok(())
    }
}

impl Default for CalibrationSettings {
    fn default() -> Self {
        Self {
            family: MarketFamily::SwissRe,
            loss_ratio: 0.7,
            estimate_loss_ratio: false,
            other_loss_ratios: vec![0.5, 0.6, 0.8, 0.9],
            misfit: Misfit::Squared,
            weights: CedantWeights::Experience,
            ticks: BTreeMap::new(),
        }
    }
}

#[derive(Debug, Clone)]
pub struct MarketFit {
    pub spec: CurveSpec,
    pub curve: Mbbefd,
    pub loss_ratio: f64,
    pub rmse: f64,
    pub exposure_rate: Vec<f64>,
    pub converged: bool,
}

/// Both families at one loss ratio.
#[derive(Debug, Clone)]
pub struct Pair {
    pub c: f64,
    pub one: MarketFit,
    pub two: MarketFit,
}

impl Pair {
    pub fn of(&self, family: MarketFamily) -> &MarketFit {
        match family {
            MarketFamily::SwissRe => &self.one,
            MarketFamily::Mbbefd => &self.two,
        }
    }
}

#[derive(Debug)]
pub struct Calibration {
    pub panel: Arc<Panel>,
    pub settings: CalibrationSettings,
    pub pool: Pool,
    pub best: Pair,
    /// At the other loss ratios, and with the loss ratio estimated if `best` is not.
    pub others: Vec<Pair>,
    /// The standard errors of ln b and ln g that the number of claims allows, if it can fix both.
    pub log_errors: Option<LogPair>,
    /// The greatest retention with enough claims.
    pub suggested_to: Option<f64>,
    pub notes: Notes,
}

/// A pool to be matched. A loss ratio of `None` is estimated.
pub(super) struct Target<'a> {
    pub panel: &'a Panel,
    pub pool: &'a Pool,
    pub misfit: Misfit,
    pub loss_ratio: Option<f64>,
}

impl Target<'_> {
    fn loss_ratio(&self, rates: &[f64]) -> f64 {
        let seen = &self.pool.burning_cost;
        let best = || match self.misfit {
            Misfit::Squared => dot(rates, seen) / dot(rates, rates),
            Misfit::Relative => {
                let ratios: Vec<f64> =
                    rates.iter().zip(seen).filter(|(_, seen)| **seen > 0.0).map(|(rate, seen)| rate / seen).collect();
                ratios.iter().sum::<f64>() / dot(&ratios, &ratios)
            }
            Misfit::Absolute => median_ratio(seen, rates),
        };
        self.loss_ratio
            .unwrap_or_else(|| Some(best()).filter(|ratio| ratio.is_finite()).unwrap_or(1.0).clamp(0.01, 10.0))
    }

    /// The square of the chosen error, relative to the burning cost's size.
    fn cost(&self, curve: Result<Mbbefd>) -> f64 {
        let Ok(curve) = curve else { return f64::NAN };
        let rates = self.pool.rates(self.panel, &curve);
        let seen = &self.pool.burning_cost;
        let ratio = self.loss_ratio(&rates);
        let gaps = rates.iter().zip(seen).map(|(rate, seen)| (ratio * rate - seen, *seen));
        match self.misfit {
            Misfit::Squared => gaps.map(|(gap, _)| gap * gap).sum::<f64>() / dot(seen, seen),
            Misfit::Absolute => (gaps.map(|(gap, _)| gap.abs()).sum::<f64>() / seen.iter().sum::<f64>()).powi(2),
            Misfit::Relative => {
                gaps.filter(|(_, seen)| *seen > 0.0).map(|(gap, seen)| (gap / seen).powi(2)).sum::<f64>()
                    / seen.len() as f64
            }
        }
    }

    fn fit(&self, spec: CurveSpec, curve: Mbbefd, converged: bool) -> MarketFit {
        let rates = self.pool.rates(self.panel, &curve);
        let loss_ratio = self.loss_ratio(&rates);
        let exposure_rate: Vec<f64> = rates.iter().map(|rate| loss_ratio * rate).collect();
        let squares: f64 =
            exposure_rate.iter().zip(&self.pool.burning_cost).map(|(rate, seen)| (rate - seen).powi(2)).sum();
        MarketFit { spec, curve, loss_ratio, rmse: (squares / rates.len() as f64).sqrt(), exposure_rate, converged }
    }

    fn at_c(&self, c: f64) -> Result<MarketFit> {
        Ok(self.fit(CurveSpec::swiss_re(c), Mbbefd::swiss_re(c)?, true))
    }

    pub fn one_parameter(&self) -> Result<(f64, MarketFit)> {
        ensure!(
            !self.pool.retentions.is_empty(),
            "No cedant is admitted at any of these retentions: their thresholds are higher. Raise the retentions."
        );
        ensure!(
            self.pool.burning_cost.iter().any(|cost| *cost > 0.0),
            "No admitted claim reaches the first retention. Lower the retentions."
        );
        ensure!(
            self.at_c(3.0)?.exposure_rate.iter().any(|rate| *rate > 1e-12),
            "No risk in the profiles exceeds the first retention. Lower the retentions, or check the profiles' unit."
        );
        let c = brent_minimum(&|c| self.cost(Mbbefd::swiss_re(c)), 0.0, GREATEST_C, 25);
        Ok((c, self.at_c(c)?))
    }

    /// The penalty multiplies the error, so an exact match is still found, while a ridge is not followed far.
    pub fn two_parameters(&self, start: &MarketFit) -> Result<MarketFit> {
        let origin = [start.curve.b().ln(), start.curve.g().ln()];
        let curve = |at: &[f64]| Mbbefd::new(at[0].exp(), at[1].exp());
        let penalised = |at: &[f64]| {
            ((self.cost(curve(at)) + 1e-6)
                * (1.0 + ((at[0] - origin[0]).powi(2) + (at[1] - origin[1]).powi(2)) / (REACH * REACH)))
                .ln()
        };
        let (best, converged) = nelder_mead(&penalised, &origin, 0.3, 1e-9);
        Ok(self.fit(CurveSpec::mbbefd(best[0].exp(), best[1].exp()), curve(&best)?, converged))
    }

    fn pair(&self) -> Result<Pair> {
        let (c, one) = self.one_parameter()?;
        Ok(Pair { c, two: self.two_parameters(&one)?, one })
    }
}

impl CalibrationSettings {
    pub(super) fn target<'a>(&self, panel: &'a Panel, pool: &'a Pool) -> Target<'a> {
        Target { panel, pool, misfit: self.misfit, loss_ratio: (!self.estimate_loss_ratio).then_some(self.loss_ratio) }
    }

    /// The cedants that count, each year once.
    pub(super) fn parts<'a>(&self, panel: &'a Panel) -> Vec<Part<'a>> {
        panel
            .members
            .iter()
            .filter(|member| panel.market.cedants[member.cedant].is_in(&self.ticks))
            .map(|member| (member, vec![1.0; member.losses.len()]))
            .collect()
    }
}

pub fn calibrate(panel: Arc<Panel>, settings: &CalibrationSettings) -> Result<Calibration> {
    settings.check()?;
    let market = &panel.market;
    let parts = settings.parts(&panel);
    let left_out: Vec<String> = market
        .cedants
        .iter()
        .filter_map(|cedant| Some(format!("{} is left out: {}.", cedant.name, cedant.reason(&settings.ticks)?)))
        .collect();
    ensure!(!parts.is_empty(), "No cedant can be used. {}", left_out[..left_out.len().min(4)].join(" "));
    let pool = panel.pool(&parts, settings.weights);
    let target = settings.target(&panel, &pool);
    let best = target.pair()?;
    let ratios = settings
        .other_loss_ratios
        .iter()
        .map(|ratio| Some(*ratio))
        .chain([None])
        .filter(|ratio| *ratio != target.loss_ratio);
    let others = ratios.map(|loss_ratio| Target { loss_ratio, ..target }.pair()).collect::<Result<_>>()?;
    let suggested_to = pool
        .retentions
        .iter()
        .zip(&pool.yearly_claims)
        .rfind(|(_, claims)| **claims >= ENOUGH_CLAIMS)
        .map(|(retention, _)| *retention);
    let log_errors = log_errors(&panel, &parts, &best.two, settings);
    let mut calibration = Calibration {
        panel: panel.clone(),
        settings: settings.clone(),
        pool,
        best,
        others,
        log_errors,
        suggested_to,
        notes: Notes::new(),
    };
    calibration.notes = cured(calibration.warnings(), Setting::CALIBRATION)
        .and(cured(left_out, Setting::CEDANT))
        .and(calibration.remarks())
        .and(&market.notes);
    Ok(calibration)
}

impl Calibration {
    /// That of the chosen family.
    pub fn fit(&self) -> &MarketFit {
        self.best.of(self.settings.family)
    }

    pub fn is_weakly_determined(&self) -> bool {
        self.log_errors.is_none_or(|errors| errors[0].max(errors[1]) > 1.0)
    }

    /// The root mean square error of each Swiss Re curve.
    pub fn error_against_c(&self) -> Vec<Xy> {
        let target = self.settings.target(&self.panel, &self.pool);
        evenly((self.best.c - 2.0).max(0.0), self.best.c + 2.0, 81)
            .filter_map(|c| Some([c, target.at_c(c).ok()?.rmse]))
            .collect()
    }

    fn warnings(&self) -> Notes {
        let fit = self.fit();
        let pool = &self.pool;
        let last = pool.retentions[pool.retentions.len() - 1];
        let skipped = self.panel.retentions.len() - pool.retentions.len();
        let level = fit.exposure_rate.iter().sum::<f64>() / pool.burning_cost.iter().sum::<f64>();
        let warnings = [
            (!fit.converged).then(|| Note::unsound("The fit did not converge. Do not price with it.")),
            (!(0.01..GREATEST_C - 0.01).contains(&self.best.c)).then(|| {
                Note::unsound(format!(
                    "The best c lies at the end of its range: no curve matches the burning cost at a loss ratio of {}.",
                    percent(fit.loss_ratio)
                ))
            }),
            ((level - 1.0).abs() > 0.25).then(|| {
                Note::check(format!(
                    "Over all retentions the exposure rates come to {} of the burning cost. Check the loss ratio and \
                     the range.",
                    rough_percent(level)
                ))
            }),
            (self.settings.estimate_loss_ratio && !(0.2..=1.5).contains(&fit.loss_ratio)).then(|| {
                Note::unsound(format!(
                    "An estimated loss ratio of {} is not credible: large claims say little about small ones. Set it \
                     instead.",
                    rough_percent(fit.loss_ratio)
                ))
            }),
            (self.settings.family == MarketFamily::Mbbefd && self.is_weakly_determined()).then(|| {
                "The two parameters are weakly determined: the claims cannot fix both b and g, so the curve is held \
                 near Swiss Re's family."
                    .into()
            }),
            (self.panel.settings.admission == super::Admission::Everyone).then(|| {
                Note::unsound(
                    "Cedants count below their thresholds, where their claims are incomplete. The curve comes out too \
                     cheap.",
                )
            }),
            match self.suggested_to {
                None => Some(Note::check(format!(
                    "The pool has fewer than {ENOUGH_CLAIMS} claims a year at every retention, so the curve rests on \
                     very little."
                ))),
                Some(to) => (to < last).then(|| {
                    Note::check(format!(
                        "Above {} the pool has fewer than {ENOUGH_CLAIMS} claims a year. Consider ending the range \
                         there.",
                        compact(to)
                    ))
                    .cured_by(Setting::RANGE)
                }),
            },
            (skipped > 0).then(|| {
                Note::done(format!(
                    "No cedant is admitted below {}, so the range starts there.",
                    compact(pool.retentions[0])
                ))
            }),
        ];
        warnings.into_iter().flatten().collect()
    }

    fn remarks(&self) -> Notes {
        let cedants = self.panel.market.cedants.iter().filter(|cedant| cedant.is_in(&self.settings.ticks));
        let remarks = cedants.map(|cedant| {
            (&cedant.name, [cedant.remarks.clone(), cedant.profile.flags(self.panel.settings.from)].concat())
        });
        remarks
            .filter(|(_, remarks)| !remarks.is_empty())
            .map(|(name, remarks)| format!("{name}: {}.", listed(remarks)))
            .collect()
    }
}

/// From the Fisher information of Poisson claim counts in a few stretches of the range, for each cedant where it is
/// admitted.
fn log_errors(panel: &Panel, parts: &[Part], fit: &MarketFit, settings: &CalibrationSettings) -> Option<LogPair> {
    const STEP: f64 = 1e-3;
    let last = panel.retentions.len() - 1;
    let mut cuts: Vec<usize> = evenly(0.0, 1.0, 7).map(|s| (s * s * last as f64) as usize).collect();
    cuts.dedup();
    let counts = |[by_b, by_g]: LogPair| {
        let series = panel.series(&Mbbefd::new(fit.curve.b() * by_b.exp(), fit.curve.g() * by_g.exp()).ok()?);
        let between = |from: usize, to: Option<usize>| {
            parts
                .iter()
                .filter(|(member, _)| member.first <= from)
                .map(|part| {
                    let above =
                        |k: usize| quick_dot(&part.0.above[k], &series) - quick_dot(&part.0.above[k + 1], &series);
                    panel.size(part, settings.weights).premium * fit.loss_ratio * (above(from) - to.map_or(0.0, above))
                        / panel.settings.step
                })
                .sum::<f64>()
        };
        Some(
            cuts.iter()
                .enumerate()
                .map(|(position, from)| between(*from, cuts.get(position + 1).copied()))
                .collect::<Vec<f64>>(),
        )
    };
    let centre = counts([0.0; 2])?;
    let by_b = counts([STEP, 0.0])?;
    let by_g = counts([0.0, STEP])?;
    let slopes = |k: usize| {
        [
            (by_b[k] - centre[k]) / STEP,
            (by_g[k] - centre[k]) / STEP,
            if settings.estimate_loss_ratio { centre[k] } else { 0.0 },
        ]
    };
    let mut information: Matrix<3> = from_fn(|i| {
        from_fn(|j| {
            (0..cuts.len()).filter(|k| centre[*k] > 1e-6).map(|k| slopes(k)[i] * slopes(k)[j] / centre[k]).sum()
        })
    });
    if !settings.estimate_loss_ratio {
        information[2][2] = 1.0;
    }
    inverse(information).map(|covariance| [covariance[0][0].sqrt(), covariance[1][1].sqrt()])
}

/// The ρ of least Σ |ρ·rate − seen|: the median of seen / rate, weighted by the rates.
fn median_ratio(seen: &[f64], rates: &[f64]) -> f64 {
    let ratio = |k: usize| seen[k] / rates[k];
    let mut order: Vec<usize> = (0..rates.len()).filter(|k| rates[*k] > 0.0).collect();
    order.sort_by(|a, b| ratio(*a).total_cmp(&ratio(*b)));
    let mut half = rates.iter().sum::<f64>() / 2.0;
    let middle = order.into_iter().find(|k| {
        half -= rates[*k];
        half <= 0.0
    });
    middle.map_or(0.0, ratio)
}
