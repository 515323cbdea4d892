//! A study's curves by name: the standard ones, saved fits and users' tables.

use super::format::sha256;
use super::{PricingCurve, SavedCurve, Study};
use crate::curves::{CurveSpec, STANDARD_CURVES};
use crate::error::{Result, unusable};
use crate::fitting::Fit;
use crate::records::{Business, TableKind};
use std::sync::Arc;

impl SavedCurve {
    /// A fit to the claims of a study.
    pub fn of_fit(fit: &Fit, study: &Study) -> Self {
        Self::new(fit.name(), fit.estimate.spec()).fitted_in(study)
    }

    pub fn fitted_in(self, study: &Study) -> Self {
        Self { fitted_to: study.digest_of_claims(), ..self }
    }
}

impl Study {
    fn digest_of_claims(&self) -> Option<String> {
        self.sources.get(&TableKind::Claims).map(|claims| sha256(&claims.bytes))
    }

    /// A curve that was fitted to the original's claims, of either year, counts as fitted to their extract.
    pub fn follow_claims_of(&mut self, original: &Self) {
        let digests = |study: &Self| {
            [study.digest_of_claims(), study.renewal.last_year.as_deref().and_then(Self::digest_of_claims)]
        };
        let (before, after) = (digests(original), digests(self));
        let earlier = self.renewal.last_year.iter_mut().flat_map(|study| &mut Arc::make_mut(study).library);
        for saved in self.library.iter_mut().chain(earlier).filter(|saved| saved.fitted_to.is_some()) {
            if let Some(year) = before.iter().position(|digest| *digest == saved.fitted_to) {
                saved.fitted_to.clone_from(&after[year]);
            }
        }
    }

    /// The standard and saved curves that can rate a kind of business.
    pub fn curves_for(&self, business: Business) -> Vec<SavedCurve> {
        self.named_curves().into_iter().filter(|saved| saved.curve.business() == business).collect()
    }

    /// The standard curves, then the study's own.
    pub fn named_curves(&self) -> Vec<SavedCurve> {
        STANDARD_CURVES
            .iter()
            .map(|(name, c)| SavedCurve::new(*name, CurveSpec::swiss_re(*c)))
            .chain(self.library.iter().cloned())
            .collect()
    }

    /// The currencies that the study's curves in money name.
    pub fn currencies_of_curves(&self) -> impl Iterator<Item = String> {
        let saved = self.library.iter().filter_map(|saved| saved.curve.in_money().ok());
        saved.chain([self.curves.own_in_money.clone()]).map(|curve| curve.currency).filter(|code| !code.is_empty())
    }

    pub fn curve_named(&self, name: &str) -> Result<SavedCurve> {
        let saved = self.named_curves().into_iter().find(|saved| saved.name == name);
        saved.ok_or_else(|| unusable!("The library has no curve \"{name}\". Choose another pricing curve."))
    }

    /// Adds a curve, under a number if its name is taken, and gives the name.
    pub fn add_curve(&mut self, saved: SavedCurve) -> String {
        let named = self.named_curves();
        let mut names = (1..).map(|k| if k == 1 { saved.name.clone() } else { format!("{} ({k})", saved.name) });
        let name =
            names.find(|name| named.iter().all(|other| !other.name.eq_ignore_ascii_case(name))).unwrap_or_default();
        self.library.push(SavedCurve { name: name.clone(), ..saved });
        name
    }

    pub fn remove_curve(&mut self, name: &str) {
        self.library.retain(|saved| saved.name != name);
        self.curves.overlays.remove(name);
        if self.curves.pricing_curve == PricingCurve::Library(name.into()) {
            self.curves.pricing_curve = PricingCurve::default();
        }
    }
}
