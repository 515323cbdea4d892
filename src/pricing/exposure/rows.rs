//! Checks the rows of a risk profile.
//!
//! A row's expected loss is its own, or else its premium times a loss ratio: its own, its class's or the usual one.

use super::CurveModel;
use super::class_curves::proposed_c;
use super::pml::{Pml, Sizes};
use super::settings::{PortfolioSettings, check_loss_ratio};
use super::site::{Participation, Site};
use crate::curves::{CurveSpec, NO_LIMIT};
use crate::error::{Result, ensure, unusable};
use crate::numerics::Span;
use crate::pricing::treaty::{Layer, MoneyBasis, Netting};
use crate::records::{Band, Business, Records, Role};
use std::collections::BTreeMap;

const AMOUNTS: [Role; 9] = [
    Role::Eml,
    Role::FacAttachment,
    Role::FacLimit,
    Role::Premium,
    Role::ExpectedLoss,
    Role::SumInsured,
    Role::TotalSumInsured,
    Role::Deductible,
    Role::PolicyLimit,
];

/// How the curves that rows or classes have of their own are found, and made ready for this profile.
pub struct Curves<'a> {
    pub named: &'a dyn Fn(&str) -> Result<CurveSpec>,
    pub build: &'a dyn Fn(&CurveSpec) -> Result<CurveModel>,
    /// The pricing curve, where the profile [needs it](super::needs_a_curve) to share premiums out.
    pub common: Option<&'a CurveModel>,
    /// Whether a class without a curve of its own gets the one that suits its name.
    pub are_proposed: bool,
}

/// A row that can be rated.
pub(super) struct Row<'a> {
    pub band: Band,
    pub class: Option<&'a str>,
    pub expected_loss: f64,
    /// The premium is stated, or implied by the loss ratio.
    pub premium: Option<f64>,
    /// What the row is banded by: its sum insured or its PML, or in a limits profile the top of its policy.
    pub mean: f64,
    pub sizes: Sizes,
    pub deductible: f64,
    pub share: f64,
    pub facultative: Option<Participation>,
    /// The further policy layers on its site.
    pub stacked: Vec<Participation>,
    pub own_curve: Option<CurveModel>,
}

pub(super) struct RowReader<'a> {
    pub profile: &'a Records,
    pub settings: &'a PortfolioSettings,
    pub netting: Netting,
    pub pml: Pml,
    pub business: Business,
    /// The curves that the profile's own column names, by their codes. One that cannot be built is a fault only in a
    /// row that is rated.
    column_curves: Vec<Result<CurveModel>>,
    class_curves: BTreeMap<&'a str, CurveModel>,
    /// The c that is proposed for each class, by its code.
    pub proposals: Vec<Option<f64>>,
}

impl<'a> RowReader<'a> {
    pub fn new(
        profile: &'a Records,
        settings: &'a PortfolioSettings,
        netting: Netting,
        curves: &Curves,
    ) -> Result<Self> {
        settings.check()?;
        let business = profile.business();
        let names = |role: Role| profile.labels(role).into_iter().flat_map(|labels| &labels.names);
        let column_curves = names(Role::Curve).map(|name| (curves.build)(&(curves.named)(name)?)).collect();
        let is_open = |class: &&String| {
            curves.are_proposed && business == Business::Property && !settings.class_curves.contains_key(*class)
        };
        let proposals: Vec<Option<f64>> =
            names(Role::Class).map(|class| proposed_c(Some(class).filter(is_open)?)).collect();
        let proposed =
            names(Role::Class).zip(&proposals).filter_map(|(class, c)| Some((class, CurveSpec::swiss_re((*c)?))));
        let chosen = settings.class_curves.iter().map(|(class, spec)| (class, spec.clone()));
        let class_curves = proposed.chain(chosen).map(|(class, spec)| Ok((class.as_str(), (curves.build)(&spec)?)));
        Ok(Self {
            profile,
            settings,
            netting,
            pml: Pml::of(profile, settings),
            business,
            column_curves,
            class_curves: class_curves.collect::<Result<_>>()?,
            proposals,
        })
    }

    /// Reads one row, or gives `None` for a row with neither premium nor expected loss.
    pub fn read(&self, band: Band) -> Result<Option<Row<'a>>> {
        let profile = self.profile;
        let address = |role: Role| profile.cell_address(band.row, role);
        let class = profile.label(Role::Class, band.row);
        let ratio = self.loss_ratio(&band, class)?;
        let expected_loss = band.expected_loss.or_else(|| Some(band.premium? * ratio?)).ok_or_else(|| {
            unusable!("{}: a premium needs a loss ratio to give an expected loss.", address(Role::Premium))
        })?;
        let premium = band.premium.or_else(|| ratio.filter(|ratio| *ratio > 0.0).map(|ratio| expected_loss / ratio));
        for role in AMOUNTS {
            ensure!(
                profile.number(role, band.row).is_none_or(|amount| amount >= 0.0),
                "{}: the amount is negative.",
                address(role)
            );
        }
        let share = self.netting.share(band.share);
        ensure!((0.0..=1.0).contains(&share), "{}: a share must lie between 0% and 100%.", address(Role::Share));
        if expected_loss == 0.0 && premium.is_none_or(|premium| premium == 0.0) {
            return Ok(None);
        }
        ensure!(share > 0.0, "{}: a share of 0% cannot have a premium.", address(Role::Share));
        let deductible = band.deductible.unwrap_or(0.0);
        let top = || band.policy_limit.map_or(NO_LIMIT, |limit| (deductible + limit).min(NO_LIMIT));
        let mean = match self.business {
            Business::Property => self.pml.banded_mean(profile, &band, mean_of(profile, &band)?),
            Business::Liability => top(),
        };
        ensure!(
            deductible < mean,
            "{}: the deductible is not below the sum insured, so no claim could be paid.",
            address(Role::Deductible)
        );
        Ok(Some(Row {
            band,
            class,
            expected_loss,
            premium,
            mean,
            sizes: self.pml.sizes(profile, &band, mean)?,
            deductible,
            share,
            facultative: self.facultative(band.row)?,
            stacked: Vec::new(),
            own_curve: self.own_curve(band.row, class)?,
        }))
    }

    /// The row's facultative cover, unless the profile is net of it. A share alone is proportional cover.
    fn facultative(&self, row: usize) -> Result<Option<Participation>> {
        let profile = self.profile;
        let [attachment, limit, share] = [Role::FacAttachment, Role::FacLimit, Role::FacShare]
            .map(|role| profile.number(role, row).filter(|value| *value > 0.0));
        ensure!(
            share.is_none_or(|share| share <= 1.0),
            "{}: a share must lie between 0% and 100%.",
            profile.cell_address(row, Role::FacShare)
        );
        let is_placed = attachment.or(limit).or(share).is_some() && profile.number(Role::FacShare, row) != Some(0.0);
        let layer = Layer { limit: limit.unwrap_or(f64::INFINITY), retention: attachment.unwrap_or(0.0) };
        Ok((is_placed && self.netting.basis != MoneyBasis::Net)
            .then_some(Participation { layer, share: share.unwrap_or(1.0) }))
    }

    /// The amount that a row insures at one of its values.
    pub fn insured(&self, row: &Row, value: f64) -> f64 {
        match self.business {
            Business::Property => value,
            Business::Liability => row.policy().layer.limit.min(NO_LIMIT),
        }
    }

    /// Whether the account's loss ratio bears on a row.
    pub fn takes_common_loss_ratio(&self, band: &Band) -> bool {
        let class = self.profile.label(Role::Class, band.row);
        let has_own =
            band.loss_ratio.is_some() || class.is_some_and(|class| self.settings.class_loss_ratios.contains_key(class));
        !has_own && (band.expected_loss.is_none() || band.premium.is_none())
    }

    fn loss_ratio(&self, band: &Band, class: Option<&str>) -> Result<Option<f64>> {
        let address = || self.profile.cell_address(band.row, Role::LossRatio);
        let own = band.loss_ratio.map(|ratio| check_loss_ratio(ratio, address)).transpose()?;
        Ok(own.or_else(|| self.settings.class_loss_ratios.get(class?).copied()).or(self.settings.loss_ratio))
    }

    fn own_curve(&self, row: usize, class: Option<&str>) -> Result<Option<CurveModel>> {
        let Some(code) = self.profile.code(Role::Curve, row) else {
            return Ok(class.and_then(|class| self.class_curves.get(class).cloned()));
        };
        let curve = self.column_curves[code as usize].clone();
        curve.map(Some).map_err(|error| unusable!("{}: {error}", self.profile.cell_address(row, Role::Curve)))
    }
}

impl Row<'_> {
    /// The row's own policy layer.
    pub fn policy(&self) -> Participation {
        let limit = self.band.policy_limit.unwrap_or(f64::INFINITY);
        Participation { layer: Layer { limit, retention: self.deductible }, share: self.share }
    }

    /// The row's terms, where they are more than one policy layer.
    pub fn site(&self) -> Option<Site> {
        let layers = || [&[self.policy()], &self.stacked[..]].concat();
        (self.facultative.is_some() || !self.stacked.is_empty()).then(|| Site::of(&layers(), self.facultative))
    }

    /// The sums insured that it could be spread over.
    pub fn range(&self, profile: &Records) -> Option<Span> {
        let is_one_risk = profile.number(Role::Risks, self.band.row).is_some_and(|risks| risks <= 1.0);
        let range = Span::new(self.band.lower?.max(self.deductible), self.band.upper.unwrap_or(f64::INFINITY));
        (range.surrounds(self.mean) && !is_one_risk).then_some(range)
    }
}

fn mean_of(profile: &Records, band: &Band) -> Result<f64> {
    band.mean_or_midpoint().ok_or_else(|| {
        let role = [Role::Upper, Role::SumInsured, Role::TotalSumInsured]
            .into_iter()
            .find(|role| profile.has(*role))
            .unwrap_or(Role::Lower);
        let cause = match role {
            Role::SumInsured => "a risk with a premium needs a positive sum insured",
            Role::TotalSumInsured => "a total sum insured needs a positive number of risks",
            _ => "an open top band needs a mean sum insured, or a total with the number of risks",
        };
        unusable!("{}: {cause}.", profile.cell_address(band.row, role))
    })
}
