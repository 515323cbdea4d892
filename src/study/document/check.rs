//! Checks a study's settings as it is loaded.
//!
//! The window saves whatever was typed, so a value that is out of range must not keep a study from opening. It is named
//! at once instead, and the results that need it give the same complaint until it is mended.

use super::Study;
use crate::error::{Result, ensure};
use crate::market::check_bootstrap;
use crate::pricing::{Treaty, TrendTables};

/// A stop loss needs some subject premium to be checked.
const ANY_PREMIUM: Option<f64> = Some(1.0);

impl Study {
    /// The confidence level of every band and range.
    pub fn level(&self) -> Result<f64> {
        self.curves.fit.band.checked_level()
    }

    /// Fails for a study that no window could have saved.
    pub fn check_structure(&self) -> Result<()> {
        for pricing in [self].into_iter().chain(self.renewal.last_year.as_deref()).map(|study| &study.pricing) {
            ensure!(pricing.active < pricing.towers.len(), "its current tower is missing.");
        }
        Ok(())
    }

    /// Names every setting that is out of range, with its page. `file` is the study's name.
    pub fn check_settings(&self, file: &str) -> Result<()> {
        let pages = [
            ("Curves", vec![self.curves.fit.band.check(), self.curves.size.check(), self.curves.own.check()]),
            ("Pricing", self.checks_of_pricing()),
            (
                "Market",
                vec![check_bootstrap(self.market.resamples, self.market.level), self.market.calibration.check()],
            ),
            ("Frontier", self.checks_of_frontier()),
            ("Tariff", vec![self.tariff.policies.check(), self.tariff.boosting.check()]),
        ];
        let mut complaints = Vec::new();
        for (page, checks) in pages {
            complaints.extend(checks.into_iter().filter_map(Result::err).map(|error| format!("{page} page: {error}")));
        }
        complaints.dedup();
        ensure!(complaints.is_empty(), "{file} has a setting that is out of range. {}", complaints.join(" "));
        Ok(())
    }

    fn checks_of_pricing(&self) -> Vec<Result<()>> {
        let pricing = &self.pricing;
        let covers = pricing.towers.iter().flat_map(|tower| &tower.covers).chain(&self.renewal.expiring.covers);
        let others = [
            pricing.rules.check(),
            self.house.terms.check(),
            pricing.inuring.check(),
            pricing.bases.check(),
            pricing.portfolio.check(),
            pricing.experience.trends(TrendTables::default()).map(drop),
            pricing.experience.development.shares().map(drop),
        ];
        covers.map(|cover| Treaty::new(cover.layer, &cover.terms, ANY_PREMIUM).map(drop)).chain(others).collect()
    }

    fn checks_of_frontier(&self) -> Vec<Result<()>> {
        let frontier = &self.frontier;
        vec![frontier.model.check(), frontier.search.check(), frontier.stability.check(), frontier.structures.check()]
    }
}
