//! `curve` and `fit` for curves in money.

use super::curve_flags::{FitFlags, Retentions, Wanted};
use super::json::{Object, object};
use super::work::{Work, save_curve};
use crate::choice::Choice;
use crate::curves::{LimitLaw, USUAL_BASE};
use crate::error::{Result, ensure};
use crate::exhibits::{Exhibit, curves};
use crate::records::Business;
use crate::study::steps;
use std::path::Path;

impl Work<'_> {
    pub fn limit_curve(&mut self, at: &Retentions) -> Result<Object> {
        let curve = self.analysis.study.curves.own.in_money()?;
        let law = &curve.law;
        let base = at.base.unwrap_or(USUAL_BASE.min(law.reach()));
        let limits = at.limits(base)?;
        let mut exhibit = Exhibit { tables: vec![curves::factors_table(law, base, &limits)], ..Exhibit::default() };
        exhibit.figure("Curve", curve.to_string(), "");
        self.report.exhibits.push(exhibit);
        let point = |limit: &f64| {
            object! {
                "limit": limit, "factor": (limit.max(base) <= law.reach()).then(|| law.factor(0.0, base, *limit)),
            }
        };
        Ok(object!("base": base, "factors": limits.iter().map(point).collect::<Vec<_>>()))
    }

    /// By the family, or else by whether the claims have limits and no sums insured.
    pub fn is_fit_in_money(&self, flags: &FitFlags) -> bool {
        match flags.family {
            Wanted { of_rates: Some(_), in_money: None } => false,
            Wanted { of_rates: None, in_money: Some(_) } => true,
            _ => steps::business_so_far(&self.analysis) == Business::Liability,
        }
    }

    pub fn limit_fit(&mut self, flags: &FitFlags, at: &Retentions, save: Option<&Path>) -> Result<Object> {
        ensure!(
            flags.suits_money(),
            "A fit in money is by likelihood, with pointwise bands. Of the fit's flags it takes --family, --level, \
             --deductibles and --reporting-threshold."
        );
        let analysis = &self.analysis;
        let sample = steps::amount_sample(analysis)?;
        let fits = steps::limit_fits(analysis)?;
        let fit = fits.get(flags.family.in_money)?;
        let base = at.base.unwrap_or(sample.usual_base());
        let level = analysis.study.level()?;
        let least = sample.survivors.least;
        let point = |limit: &f64| {
            let factor = |law: &LimitLaw| law.factor(least, base, *limit);
            let band = fit.interval(level, factor);
            object! {
                "limit": limit, "factor": factor(&fit.law), "lower": band.map(|band| band.lower),
                "upper": band.map(|band| band.upper),
                "empirical": sample.survivors.limited_mean(*limit) / sample.survivors.limited_mean(base),
            }
        };
        let exhibit = curves::limit_fits(analysis)?;
        let factors: Vec<Object> = at.limits(base)?.iter().filter(|limit| **limit > least).map(point).collect();
        let saved = steps::todays_money(analysis)?.curve_of(fit).fitted_in(analysis.study);
        save.map(|path| save_curve(path, saved)).transpose()?;
        self.report.exhibits.push(Exhibit::clone(&exhibit));
        Ok(object! {
            "family": fit.family.key(), "parameters": parameters(&fit.law),
            "log_likelihood": fit.log_likelihood, "aic": fit.aic(), "claims": sample.claims(),
            "censored": sample.censored(), "base": base, "factors": factors,
        })
    }
}

fn parameters(law: &LimitLaw) -> Object {
    match law {
        LimitLaw::Riebesell { z } => object!("z": z),
        LimitLaw::MixedExponential { means, weights } => object!("means": means, "weights": weights),
        LimitLaw::Lognormal { mu, sigma } => object!("mu": mu, "sigma": sigma),
        LimitLaw::Pareto { alpha, scale } => object!("alpha": alpha, "scale": scale),
        LimitLaw::ParetoAbove { .. } | LimitLaw::Table { .. } => Object::new(),
    }
}
