//! A study's curves by name: the standard ones, saved fits, users' tables, and its curve set.

use super::format::sha256;
use super::{PricingCurve, SavedCurve, Study};
use crate::curves::{CurveSet, CurveSpec, STANDARD_CURVES};
use crate::error::{Result, ensure, unusable};
use crate::fitting::Fit;
use crate::notation::free_name;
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
    pub fn digest_of_claims(&self) -> Option<String> {
        self.sources.get(&TableKind::Claims).map(|claims| sha256(&claims.bytes))
    }

    /// A curve that was fitted to the original's claims, of either year, counts as fitted to their extract.
    pub fn follow_claims_of(&mut self, original: &Self) {
        let digests = |study: &Self| {
            [study.digest_of_claims(), study.renewal.last_year.as_deref().and_then(Self::digest_of_claims)]
        };
        let (before, after) = (digests(original), digests(self));
        let follow = |study: &mut Self| {
            let of_set = study.curve_set.iter_mut().map(|set| &mut Arc::make_mut(set).source.fitted_to);
            let of_curves = study.library.iter_mut().map(|saved| &mut saved.fitted_to);
            for fitted_to in of_curves.chain(of_set).filter(|fitted_to| fitted_to.is_some()) {
                if let Some(year) = before.iter().position(|digest| digest == fitted_to) {
                    fitted_to.clone_from(&after[year]);
                }
            }
        };
        follow(self);
        self.renewal.last_year.iter_mut().for_each(|study| follow(Arc::make_mut(study)));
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

    /// The currencies that the study's curves in money and its curve set name.
    pub fn currencies_of_curves(&self) -> impl Iterator<Item = String> {
        let saved = self.library.iter().filter_map(|saved| saved.curve.in_money().ok());
        saved
            .chain([self.curves.own_in_money.clone()])
            .map(|curve| curve.currency)
            .chain(self.pricing_set().map(|set| set.source.currency.clone()))
            .filter(|code| !code.is_empty())
    }

    /// The study takes a copy, so that its price does not move with the library.
    pub fn price_with_set(&mut self, set: Arc<CurveSet>) {
        self.curve_set = Some(set);
        self.curves.pricing_curve = PricingCurve::Set;
        self.pricing.rules.priors.from_market = None;
    }

    /// The set that is the pricing curve, if one is.
    pub fn pricing_set(&self) -> Option<&Arc<CurveSet>> {
        self.curve_set.as_ref().filter(|_| self.curves.pricing_curve == PricingCurve::Set)
    }

    pub fn curve_named(&self, name: &str) -> Result<SavedCurve> {
        let saved = self.named_curves().into_iter().find(|saved| saved.name == name);
        saved.ok_or_else(|| unusable!("The library has no curve \"{name}\". Choose another pricing curve."))
    }

    /// Adds a curve, under a number if its name is taken, and gives the name.
    pub fn add_curve(&mut self, saved: SavedCurve) -> String {
        let named = self.named_curves();
        let name = free_name(&saved.name, |name| named.iter().any(|other| other.name.eq_ignore_ascii_case(name)));
        self.library.push(SavedCurve { name: name.clone(), ..saved });
        name
    }

    /// Renames a curve of the library wherever the study's settings name it.
    pub fn rename_curve(&mut self, old: &str, new: &str) -> Result<()> {
        ensure!(!new.is_empty(), "A curve needs a name.");
        let is_taken =
            self.named_curves().iter().any(|other| other.name != old && other.name.eq_ignore_ascii_case(new));
        ensure!(!is_taken, "The library has a curve \"{new}\" already.");
        self.library.iter_mut().filter(|saved| saved.name == old).for_each(|saved| saved.name = new.into());
        if self.curves.overlays.remove(old) {
            self.curves.overlays.insert(new.into());
        }
        if self.curves.pricing_curve == PricingCurve::Library(old.into()) {
            self.curves.pricing_curve = PricingCurve::Library(new.into());
        }
        Ok(())
    }

    pub fn remove_curve(&mut self, name: &str) {
        self.library.retain(|saved| saved.name != name);
        self.curves.overlays.remove(name);
        if self.curves.pricing_curve == PricingCurve::Library(name.into()) {
            self.curves.pricing_curve = PricingCurve::default();
        }
    }
}
