//! Each cedant's share of the admitted premium, which changes wherever another enters.

use super::Calibration;

pub struct PremiumShares {
    /// The retentions at which a cedant enters.
    pub entries: Vec<f64>,
    /// The largest first.
    pub cedants: Vec<CedantShares>,
}

pub struct CedantShares {
    pub name: String,
    pub premium: f64,
    /// From each entry on; 0 before its own.
    pub shares: Vec<f64>,
}

impl Calibration {
    pub fn premium_shares(&self) -> PremiumShares {
        let (panel, pool) = (&self.panel, &self.pool);
        let entries: Vec<usize> =
            (0..pool.retentions.len()).filter(|k| *k == 0 || pool.cedants[*k] > pool.cedants[k - 1]).collect();
        let admitted = self.settings.parts(panel).into_iter().filter_map(|(member, _)| {
            let cedant = &panel.market.cedants[member.cedant];
            let entry = *panel.retentions.get(member.first)?;
            let share =
                |k: &usize| if pool.retentions[*k] >= entry { cedant.premium() / pool.premium[*k] } else { 0.0 };
            Some(CedantShares {
                name: cedant.name.clone(),
                premium: cedant.premium(),
                shares: entries.iter().map(share).collect(),
            })
        });
        let mut cedants: Vec<CedantShares> = admitted.collect();
        cedants.sort_by(|a, b| b.premium.total_cmp(&a.premium));
        PremiumShares { entries: entries.iter().map(|k| pool.retentions[*k]).collect(), cedants }
    }
}
