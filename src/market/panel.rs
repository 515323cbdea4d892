//! Each cedant by retention: its yearly losses to thin layers, and its exposure rates as a linear function of the
//! curve.
//!
//! H = 1 − G is smooth in ln d below d = 1, so it is held as a Chebyshev series. A cedant's exposure rate at a
//! retention is then a fixed row times that series' coefficients, and trying a curve costs the same however many bands
//! there are.

use super::profile::SizeShare;
use super::{Cedant, Market};
use crate::choice::choice;
use crate::curves::ExposureCurve;
use crate::error::{Result, ensure};
use crate::numerics::linear::quick_dot;
use crate::pricing::Layer;
use crate::progress::Progress;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};
use std::array::from_fn;
use std::f64::consts::PI;
use std::sync::{Arc, LazyLock};

/// Enough for an error below 1e-9 of the loss, with risks up to a million times the first retention.
pub const TERMS: usize = 48;

pub type Series = [f64; TERMS];

/// Each cedant keeps a series for every retention.
const MOST_RETENTIONS: usize = 5000;

/// Under the flat rule, a threshold may be this share of the retention.
const FLAT_SHARE: f64 = 0.65;

choice! {
    /// From which retention on a cedant's claims are complete.
    pub enum Admission {
        Restated = "restated", "Restated threshold";
        Flat = "flat", "65% of retention";
        Everyone = "none", "Admit everyone";
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Retentions {
    pub from: f64,
    pub to: f64,
    /// The distance between retentions, and each layer's limit.
    pub step: f64,
    pub admission: Admission,
    pub spread: bool,
}

impl Default for Retentions {
    fn default() -> Self {
        Self { from: 1e6, to: 10e6, step: 100e3, admission: Admission::Restated, spread: false }
    }
}

impl Admission {
    /// The least retention at which a cedant counts.
    pub fn entry(self, cedant: &Cedant) -> f64 {
        cedant.least_retention.max(match self {
            Self::Restated => cedant.restated_threshold,
            Self::Flat => cedant.threshold / FLAT_SHARE,
            Self::Everyone => 0.0,
        })
    }
}

/// One usable cedant. Its lists are by retention, admitted or not.
#[derive(Debug)]
pub(super) struct Member {
    /// Its position in the market.
    pub cedant: usize,
    /// The first retention at which it is admitted.
    pub first: usize,
    /// By year and then retention.
    pub losses: Vec<Vec<f64>>,
    /// Over all years, the claims above each retention.
    pub claims: Vec<f64>,
    /// The share of its expected loss above each retention, and above the last layer, as rows for a curve's series.
    pub above: Vec<Series>,
}

#[derive(Debug)]
pub struct Panel {
    pub market: Arc<Market>,
    pub settings: Retentions,
    pub retentions: Vec<f64>,
    pub(super) members: Vec<Member>,
    /// The series spans ln d from minus this to 0.
    span: f64,
}

impl Panel {
    pub fn of(market: Arc<Market>, settings: Retentions, progress: &Progress) -> Result<Self> {
        let Retentions { from, to, step, .. } = settings;
        ensure!(
            from > 0.0 && step > 0.0 && to >= from,
            "The retentions need a positive start and step, and an end that is not below the start."
        );
        let count = ((to - from) / step + 1e-9).floor() + 1.0;
        ensure!(count <= MOST_RETENTIONS as f64, "That makes more than 5,000 retentions. Take a longer step.");
        let edges: Vec<f64> = (0..=count as usize).map(|k| from + k as f64 * step).collect();
        let usable = market.cedants.iter().enumerate().filter(|(_, cedant)| cedant.fault.is_none());
        let shares: Vec<_> =
            usable.map(|(position, cedant)| (position, cedant, cedant.profile.shares(settings.spread))).collect();
        let span = (shares.iter().flat_map(|(.., shares)| shares).map(|risk| risk.value).fold(2.0 * from, f64::max)
            / from)
            .ln();
        let retentions = edges[..edges.len() - 1].to_vec();
        let logs: Vec<f64> = edges.iter().map(|edge| edge.ln()).collect();
        let members = shares.par_iter().map(|(position, cedant, shares)| {
            progress.check()?;
            let mut claims = vec![0.0; retentions.len()];
            let losses = cedant
                .years
                .iter()
                .map(|year| {
                    let mut losses = vec![0.0; retentions.len()];
                    for claim in &year.claims {
                        for ((loss, count), retention) in losses
                            .iter_mut()
                            .zip(&mut claims)
                            .zip(&retentions)
                            .take_while(|(_, retention)| claim > retention)
                        {
                            *loss += Layer { limit: step, retention: *retention }.pays(*claim);
                            *count += 1.0;
                        }
                    }
                    losses
                })
                .collect();
            let entry = settings.admission.entry(cedant);
            Ok(Member {
                cedant: *position,
                first: retentions.partition_point(|retention| *retention < entry * (1.0 - 1e-12)),
                losses,
                claims,
                above: rows(shares, &logs, span),
            })
        });
        Ok(Self { members: members.collect::<Result<_>>()?, market, settings, retentions, span })
    }

    pub(super) fn series(&self, curve: &dyn ExposureCurve) -> Series {
        static COSINES: LazyLock<[Series; TERMS]> =
            LazyLock::new(|| from_fn(|k| from_fn(|j| (PI * k as f64 * (j as f64 + 0.5) / TERMS as f64).cos())));
        let values: Series = COSINES[1].map(|t| 1.0 - curve.retained_share(((t - 1.0) * self.span / 2.0).exp()));
        from_fn(|k| quick_dot(&COSINES[k], &values) * if k == 0 { 1.0 } else { 2.0 } / TERMS as f64)
    }
}

/// For each edge, Σ share·T_k over the risks that exceed it. The recurrence runs over eight risks at a time.
fn rows(shares: &[SizeShare], log_edges: &[f64], span: f64) -> Vec<Series> {
    const LANES: usize = 8;
    struct Risk {
        ln_value: f64,
        share: f64,
    }
    let mut risks: Vec<Risk> =
        shares.iter().map(|risk| Risk { ln_value: risk.value.ln(), share: risk.share }).collect();
    risks.sort_by(|a, b| b.ln_value.total_cmp(&a.ln_value));
    let row = |edge: &f64| {
        let mut sums = [[0.0; LANES]; TERMS];
        for group in risks[..risks.partition_point(|risk| risk.ln_value > *edge)].chunks(LANES) {
            let t: [f64; LANES] =
                from_fn(|i| group.get(i).map_or(0.0, |risk| 1.0 + 2.0 * (edge - risk.ln_value) / span));
            let mut current: [f64; LANES] = from_fn(|i| group.get(i).map_or(0.0, |risk| risk.share));
            let mut before: [f64; LANES] = from_fn(|i| current[i] * t[i]);
            for sum in &mut sums {
                *sum = from_fn(|i| sum[i] + current[i]);
                (before, current) = (current, from_fn(|i| 2.0 * t[i] * current[i] - before[i]));
            }
        }
        sums.map(|lanes| lanes.iter().sum())
    };
    log_edges.iter().map(row).collect()
}
