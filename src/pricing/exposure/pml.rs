//! Whether a profile is rated on its sums insured or on its probable maximum losses, and how the two compare.

use super::overrun::Overrun;
use super::settings::{CurveBasis, PortfolioSettings};
use crate::error::{Result, ensure};
use crate::records::{Band, Business, Records, Role};

const PML: [&str; 6] = ["pml", "eml", "mpl", "smp", "mfl", "höchstschaden"];
/// Where a profile gives only the PML, the sum insured is taken to be this many times as much.
pub const ASSUMED_REACH: f64 = 2.5;

/// A row's sizes, as multiples of what it is banded by.
#[derive(Debug, Clone, Copy)]
pub(super) struct Sizes {
    /// What its curve is drawn on.
    pub rated: f64,
    pub sum_insured: Option<f64>,
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Pml {
    is_banded_by_it: bool,
    pub is_rated_on_it: bool,
    failure: Option<f64>,
}

/// Whether a profile has PMLs, in place of its sums insured or beside them.
pub fn has_pml(profile: &Records) -> bool {
    is_banded_by_pml(profile) || is_beside_values(profile)
}

pub(super) fn is_beside_values(profile: &Records) -> bool {
    profile.has(Role::Eml) || profile.has(Role::EmlShare)
}

fn is_banded_by_pml(profile: &Records) -> bool {
    Role::SIZES.into_iter().any(|role| profile.header_says(role, &PML))
}

/// A row's PML over its sum insured. The amount of a band may be its total or its mean.
fn stated_share(profile: &Records, band: &Band) -> Option<f64> {
    let of_amount = || {
        let pml = profile.number(Role::Eml, band.row)?;
        let mean = band.mean_or_midpoint()?;
        let risks = profile.number(Role::Risks, band.row).unwrap_or(1.0).max(1.0);
        Some(pml / mean / if pml > mean { risks } else { 1.0 })
    };
    profile.number(Role::EmlShare, band.row).or_else(of_amount).filter(|share| *share > 0.0)
}

impl Pml {
    pub fn of(profile: &Records, settings: &PortfolioSettings) -> Self {
        let is_banded_by_it = is_banded_by_pml(profile);
        // Whoever gives the chance that a PML fails means the curves to be drawn on it.
        let is_wanted = is_banded_by_it || settings.pml_failure.is_some();
        let is_rated_on_it = settings.curve_basis.map_or(is_wanted, |basis| basis == CurveBasis::Pml);
        Self {
            is_banded_by_it,
            is_rated_on_it: is_rated_on_it && profile.business() == Business::Property,
            failure: settings.pml_failure,
        }
    }

    /// A band's mean in the terms of its edges. Bands of PML may state their sums insured too.
    pub fn banded_mean(self, profile: &Records, band: &Band, mean: f64) -> f64 {
        mean * stated_share(profile, band).filter(|_| self.is_banded_by_it).unwrap_or(1.0).min(1.0)
    }

    pub fn sizes(self, profile: &Records, band: &Band, mean: f64) -> Result<Sizes> {
        let stated = stated_share(profile, band);
        let role = if profile.has(Role::EmlShare) { Role::EmlShare } else { Role::Eml };
        ensure!(
            !self.is_rated_on_it || stated.is_none_or(|share| share < 1.001),
            "{}: the PML exceeds the sum insured.",
            profile.cell_address(band.row, role)
        );
        let share = stated.map(|share| share.min(1.0));
        let (pml, sum_insured) = match share {
            _ if self.is_banded_by_it => (1.0, share.map(f64::recip)),
            None if self.is_rated_on_it && !is_beside_values(profile) => (1.0, None),
            _ => (share.unwrap_or(1.0), Some(1.0)),
        };
        // A policy that attaches above the PML has a premium for losses that a curve on the PML would deny.
        let is_on_pml = self.is_rated_on_it && band.deductible.unwrap_or(0.0) < pml * mean;
        Ok(Sizes { rated: if is_on_pml { pml } else { sum_insured.unwrap_or(1.0) }, sum_insured })
    }

    /// The most that a row can lose, over what its curve is drawn on.
    pub fn reach(self, sizes: Sizes) -> f64 {
        if self.is_rated_on_it { sizes.sum_insured.map_or(ASSUMED_REACH, |value| value / sizes.rated) } else { 1.0 }
    }

    pub fn overrun(self, sizes: Sizes) -> Option<Overrun> {
        Some(Overrun { chance: self.failure?, reach: self.reach(sizes) })
            .filter(|overrun| overrun.chance > 0.0 && overrun.reach > 1.001)
    }
}
