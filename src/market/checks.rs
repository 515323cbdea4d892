//! How far a market curve can be trusted: each cedant's influence, and a bootstrap band.

use super::pool::Pool;
use super::{Calibration, MarketFamily, MarketFit};
use crate::curves::ExposureCurve;
use crate::error::{Result, ensure};
use crate::numerics::random::stream;
use crate::numerics::statistics::{quantile, sorted, standard_deviation};
use crate::numerics::{Span, Xy};
use crate::progress::Progress;
use rand::RngExt;
use rayon::prelude::*;

/// The best c and the chosen family's fit, for other cedants or years.
fn refit(calibration: &Calibration, pool: &Pool) -> Option<(f64, MarketFit)> {
    let panel = &calibration.panel;
    let settings = &calibration.settings;
    let target = settings.target(panel, pool);
    let (c, one) = target.one_parameter().ok()?;
    Some((c, if settings.family == MarketFamily::Mbbefd { target.two_parameters(&one).ok()? } else { one }))
}

#[derive(Debug, Clone)]
pub struct Influence {
    pub name: String,
    /// The best c and the chosen family's fit without this cedant, if the others give one.
    pub without: Option<(f64, MarketFit)>,
    /// The burning cost of the others, by retention.
    pub others_burning_cost: Vec<Xy>,
    /// Its claims above the retention at which it enters, over those that the market curve expects of it.
    pub claims_over_expected: Option<f64>,
    /// Its claims above the first retention for each unit of premium, if it is admitted there.
    pub claims_per_premium: Option<f64>,
    pub premium_per_risk: Option<f64>,
}

/// The most influential cedant first.
pub fn leave_one_out(calibration: &Calibration, progress: &Progress) -> Result<Vec<Influence>> {
    let panel = &calibration.panel;
    let fit = calibration.fit();
    let parts = calibration.settings.parts(panel);
    let series = panel.series(&fit.curve);
    progress.begin(parts.len());
    let influence = |position: usize| {
        progress.advance(1)?;
        let member = parts[position].0;
        let cedant = &panel.market.cedants[parts[position].0.cedant];
        let share_above = |k: usize| crate::numerics::linear::quick_dot(&member.above[k], &series);
        let claims = member.claims.get(member.first).map(|seen| {
            seen * panel.settings.step
                / (fit.loss_ratio * cedant.premium() * (share_above(member.first) - share_above(member.first + 1)))
        });
        let others = panel.pool(&[&parts[..position], &parts[position + 1..]].concat(), calibration.settings.weights);
        Ok(Influence {
            name: cedant.name.clone(),
            without: refit(calibration, &others),
            others_burning_cost: others
                .retentions
                .iter()
                .zip(&others.burning_cost)
                .map(|(retention, cost)| [*retention, *cost])
                .collect(),
            claims_over_expected: claims.filter(|ratio| (0.0..1e6).contains(ratio)),
            claims_per_premium: (member.first == 0).then(|| member.claims[0] / cedant.premium()),
            premium_per_risk: cedant
                .profile
                .risks
                .filter(|risks| *risks > 0.0)
                .map(|risks| cedant.profile.premium() / risks),
        })
    };
    let mut influences = (0..parts.len()).into_par_iter().map(influence).collect::<Result<Vec<_>>>()?;
    let shift = |influence: &Influence| {
        influence.without.as_ref().map_or(f64::INFINITY, |(c, _)| (c - calibration.best.c).abs())
    };
    influences.sort_by(|a, b| shift(b).total_cmp(&shift(a)));
    Ok(influences)
}

#[derive(Debug)]
pub struct MarketBand {
    pub level: f64,
    pub failed: usize,
    draws: Vec<(f64, MarketFit)>,
}

impl MarketBand {
    fn interval(&self, of: impl Fn(&(f64, MarketFit)) -> f64) -> Span {
        let values = sorted(self.draws.iter().map(of));
        Span::new(quantile(&values, 0.5 - self.level / 2.0), quantile(&values, 0.5 + self.level / 2.0))
    }

    pub fn of_c(&self) -> Span {
        self.interval(|(c, _)| *c)
    }

    pub fn error_of_c(&self) -> f64 {
        standard_deviation(&self.draws.iter().map(|(c, _)| *c).collect::<Vec<_>>())
    }

    pub fn of_loss_ratio(&self) -> Span {
        self.interval(|(_, fit)| fit.loss_ratio)
    }

    pub fn of_curve(&self, d: f64) -> Span {
        self.interval(|(_, fit)| fit.curve.retained_share(d))
    }
}

/// Draws the cedant-years again, and refits.
pub fn bootstrap(
    calibration: &Calibration,
    resamples: usize,
    level: f64,
    seed: u64,
    progress: &Progress,
) -> Result<MarketBand> {
    check_bootstrap(resamples, level)?;
    let parts = calibration.settings.parts(&calibration.panel);
    let years: Vec<(usize, usize)> = parts
        .iter()
        .enumerate()
        .flat_map(|(position, (_, counts))| (0..counts.len()).map(move |year| (position, year)))
        .collect();
    ensure!(years.len() >= 8, "A band needs at least 8 cedant-years; there are {}.", years.len());
    progress.begin(resamples);
    let draws = (0..resamples).into_par_iter().map(|index| {
        progress.advance(1)?;
        let mut random = stream(seed, index as u64);
        let mut drawn = parts.clone();
        drawn.iter_mut().for_each(|(_, counts)| counts.fill(0.0));
        for _ in &years {
            let (position, year) = years[random.random_range(0..years.len())];
            drawn[position].1[year] += 1.0;
        }
        Ok(refit(calibration, &calibration.panel.pool(&drawn, calibration.settings.weights)))
    });
    let draws: Vec<_> = draws.collect::<Result<Vec<_>>>()?.into_iter().flatten().collect();
    ensure!(
        5 * draws.len() >= 4 * resamples,
        "The claims are too few for a band: many resamples have none above the retentions."
    );
    Ok(MarketBand { level, failed: resamples - draws.len(), draws })
}

pub fn check_bootstrap(resamples: usize, level: f64) -> Result<()> {
    ensure!(
        (20..=20_000).contains(&resamples) && (0.5..1.0).contains(&level),
        "The bootstrap takes from 20 to 20,000 resamples, and a level from 50% to below 100%."
    );
    Ok(())
}
