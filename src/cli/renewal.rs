//! The `renewal` command: the rate change between two studies.

use super::json::{self, Object, keyed, object};
use super::work::Work;
use crate::choice::Choice;
use crate::error::{Error, Result};
use crate::exhibits::renewal;
use crate::import::Source;
use crate::notation::parse_share;
use crate::pricing::{LayerRenewal, PremiumSteps, PriceChange};
use crate::study::{Study, steps};
use clap::Args;
use std::path::{Path, PathBuf};

#[derive(Args)]
pub struct RenewalFlags {
    /// Last year's study, with the prices at which it was placed as its quotes
    expiring: PathBuf,
    /// This year's study, with its quotes
    pub renewing: PathBuf,
    /// By how much this year's wording widens the cover, such as 5% or -3%
    #[arg(long, value_name = "SHARE", value_parser = parse_share, allow_hyphen_values = true)]
    change_of_cover: Option<f64>,
}

impl RenewalFlags {
    pub fn study(&self) -> Result<Study> {
        let open = |path: &Path| Study::read(&Source::from_path(path)?);
        let mut study = open(&self.renewing)?;
        study.hold_last_year(&open(&self.expiring)?);
        let change = &mut study.renewal.expiring.change_of_cover;
        *change = self.change_of_cover.unwrap_or(*change);
        Ok(study)
    }
}

fn changes(premium_change: Option<f64>, steps: Option<PremiumSteps>) -> Object {
    let keys = |steps: PremiumSteps| {
        object! {
            "expiring": steps.expiring, "layer": steps.layer, "cover": steps.cover, "profile": steps.profile,
            "volume": steps.volume, "inflation": steps.inflation, "pure_rate": steps.pure_rate,
            "renewing": steps.renewing(),
        }
    };
    object! {
        "premium_change": premium_change, "rate_change": steps.map(|steps| steps.rate_change()),
        "net_rate_change": steps.map(|steps| steps.net_of_brokerage()), "steps": steps.map(keys),
    }
}

fn price_steps(change: &PriceChange, layer: usize) -> Object {
    let steps = change.changes.iter().map(|(cause, amounts)| (cause.key(), amounts[layer]));
    keyed([("last_year", change.start[layer])].into_iter().chain(steps))
}

impl Work<'_> {
    pub fn renewal(&mut self) -> Result<json::Object> {
        let renewal = steps::rate_change(&self.analysis)?;
        let tower = steps::priced_tower(&self.analysis)?;
        self.report.notes.extend(
            tower
                .layers
                .iter()
                .flat_map(|layer| layer.all_notes())
                .chain(steps::methods(&self.analysis, None)?.notes(&tower)),
        );
        self.report.notes.extend(&renewal::rate_change(&self.analysis, None)?.notes);
        self.show(|analysis| renewal::rate_change(analysis, None))?;
        let has_last_year = self.analysis.study.renewal.last_year.is_some();
        let price_change = has_last_year
            .then(|| {
                steps::price_change(&self.analysis)
                    .map_err(|unavailable| self.report.notes.push(Error::from(unavailable)))
                    .ok()
            })
            .flatten();
        if price_change.is_some() {
            self.show(|analysis| renewal::price_change(analysis, None))?;
            self.show(renewal::data_changes)?;
        }
        let layer = |(position, layer): (usize, &LayerRenewal)| {
            let mut keys = object! {
                "limit": layer.cover.layer.limit, "retention": layer.cover.layer.retention,
                "expiring_premium": layer.expiring_premium, "premium": layer.premium,
                "flat_premium": layer.flat_premium,
            };
            keys.extend(changes(layer.premium_change(), layer.steps));
            keys.insert("price_steps".into(), price_change.as_ref().map(|change| price_steps(change, position)).into());
            keys
        };
        Ok(object! {
            "layers": renewal.layers.iter().enumerate().map(layer).collect::<Vec<_>>(),
            "tower": changes(renewal.premium_change(), renewal.tower),
        })
    }
}
