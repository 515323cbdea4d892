//! Brings last year's study up to date one part at a time, to tell why the price moved.

use super::experience::{pricing_year, subject_premium};
use super::methods::methods;
use super::renewal::{DataChanges, LastYear, data_changes, inflation_since_last_year, last_year};
use super::tables::{currency, table_if_loaded};
use super::towers::priced_tower;
use super::{Analysis, Outcome, Prepared, Unavailable};
use crate::error::{Error, Result, unusable};
use crate::pricing::{Cause, Inflation, PriceChange, Stage};
use crate::progress::Progress;
use crate::records::{Records, TableKind};
use crate::study::document::Study;
use crate::study::engine::{Immediate, Shared, Step};

#[derive(PartialEq)]
struct StageInputs {
    old: Shared<Study>,
    last_year: Shared<LastYear>,
    /// This year's data under last year's settings.
    new: Study,
    claims: Option<Shared<Prepared>>,
    profile: Option<Shared<Prepared>>,
    inflation: Inflation,
    changes: Shared<DataChanges>,
}

impl StageInputs {
    fn stages(&self, progress: &Progress) -> Result<Vec<Stage>> {
        let runner = Immediate::within(progress);
        let mut study = Study::clone(&self.old);
        let mut stages = Vec::new();
        for cause in [Cause::Layer, Cause::Exposure, Cause::Inflation, Cause::NewClaims, Cause::OldClaims] {
            progress.check()?;
            self.bring_in(cause, &mut study);
            let mut analysis = Analysis::new(&study, &runner);
            let stand_in = match cause {
                Cause::Exposure => self.profile_in_last_years_money(),
                Cause::NewClaims => self.with_new_claims(),
                _ => None,
            };
            analysis.stand_in =
                stand_in.map(|records| Shared(Prepared { records: records.into(), notes: Default::default() }.into()));
            let failed = |unavailable| {
                unusable!(
                    "Last year's study cannot be priced with this year's {}. {}",
                    cause.to_string().to_lowercase(),
                    Error::from(unavailable)
                )
            };
            stages.push(Stage { cause, basis: methods(&analysis, None).map_err(failed)?.basis.clone() });
        }
        Ok(stages)
    }

    fn bring_in(&self, cause: Cause, study: &mut Study) {
        let new = &self.new;
        let tables: &[TableKind] = match cause {
            Cause::Exposure => {
                study.past_profiles.clone_from(&new.past_profiles);
                study.money.clone_from(&new.money);
                let is_new = new.pricing.subject_premium != self.last_year.subject_premium;
                study.pricing.subject_premium = new
                    .pricing
                    .subject_premium
                    .map(|premium| if is_new { premium / self.inflation.premiums } else { premium });
                study.pricing.inuring = new.pricing.inuring;
                study.pricing.portfolio.in_force = new.pricing.portfolio.in_force;
                &[TableKind::Profile]
            }
            Cause::Inflation => {
                study.pricing.subject_premium = new.pricing.subject_premium;
                study.pricing.experience.pricing_year = new.pricing.experience.pricing_year;
                &[TableKind::Index, TableKind::PremiumIndex, TableKind::RateChanges]
            }
            Cause::NewClaims => {
                study.pricing.experience.clone_from(&new.pricing.experience);
                &[TableKind::Claims, TableKind::Premiums]
            }
            Cause::Layer | Cause::OldClaims | Cause::Assumptions => &[],
        };
        study.sources.retain(|kind, _| !tables.contains(kind));
        study.sources.extend(
            new.sources.iter().filter(|(kind, _)| tables.contains(kind)).map(|(kind, source)| (*kind, source.clone())),
        );
    }

    /// This year's profile with its inflation taken out, or `None` where the profile is still last year's.
    fn profile_in_last_years_money(&self) -> Option<Records> {
        let content = |study: &Study| Some(study.sources.get(&TableKind::Profile)?.bytes.clone());
        let is_new = content(&self.new).as_deref() != content(&self.old).as_deref();
        Some(self.profile.as_ref().filter(|_| is_new)?.records.with_values_times(self.inflation.claims.recip()))
    }

    /// Last year's listing as it stood, with the claims that it lacked.
    fn with_new_claims(&self) -> Option<Records> {
        let mut added = Records::clone(&self.claims.as_ref()?.records);
        let is_new = &self.changes.claims.as_ref()?.is_new;
        added.retain(is_new);
        let mut records = Records::clone(&self.last_year.claims.as_ref()?.records);
        records.append(added);
        Some(records)
    }
}

fn stage_inputs(analysis: &Analysis) -> Result<StageInputs, Unavailable> {
    let last_year = last_year(analysis)?;
    let study = analysis.study;
    let old = Shared(study.renewal.last_year.clone().unwrap_or_default());
    let mut new = Study {
        sources: study.sources.clone(),
        past_profiles: study.past_profiles.clone(),
        money: study.money_in(&currency(analysis)?),
        ..Study::clone(&old)
    };
    new.pricing.subject_premium = subject_premium(analysis)?;
    new.pricing.inuring = study.pricing.inuring;
    let facts = &study.pricing.experience;
    let experience = &mut new.pricing.experience;
    experience.pricing_year = pricing_year(analysis)?;
    experience.reporting_threshold = facts.reporting_threshold;
    experience.yearly_thresholds.clone_from(&facts.yearly_thresholds);
    experience.no_claims = facts.no_claims;
    experience.as_at = facts.as_at;
    new.pricing.portfolio.in_force = study.pricing.portfolio.in_force;
    Ok(StageInputs {
        old,
        last_year,
        new,
        claims: table_if_loaded(analysis, TableKind::Claims)?,
        profile: table_if_loaded(analysis, TableKind::Profile)?,
        inflation: inflation_since_last_year(analysis)?,
        changes: data_changes(analysis)?,
    })
}

pub fn price_change(analysis: &Analysis) -> Outcome<PriceChange> {
    let inputs = || {
        let last_year = last_year(analysis)?.tower.clone()?;
        let stages = analysis.step(
            Step::long("Bringing last year's study up to date"),
            || stage_inputs(analysis),
            StageInputs::stages,
        )?;
        let rules = analysis.study.renewal.last_year.as_ref().map(|old| old.pricing.rules).unwrap_or_default();
        Ok((last_year, stages, rules, priced_tower(analysis)?))
    };
    analysis.step(Step::quick("Explaining the price"), inputs, |(last_year, stages, rules, this_year), progress| {
        PriceChange::of(last_year, stages, rules, this_year, progress)
    })
}
