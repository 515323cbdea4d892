//! The cedant's own loss ratio, from the losses that stand beside its premiums.
//!
//! With the restated premium Pₜ on today's rate level, the restated losses Xₜ, their catastrophe part Cₜ and the share pₜ that
//! is developed, it is Σ (Xₜ − Cₜ) / Σ Pₜ·pₜ.

use std::collections::{BTreeMap, BTreeSet};

use super::sources::ExperienceSettings;
use super::trend::Trends;
use crate::error::{Result, ensure, unusable};
use crate::notation::{percent, rough_percent};
use crate::records::{Records, Role};

/// A whole account has losses every year. A year below this share of the mean is that of an excess-of-loss treaty.
const LEANEST_YEAR: f64 = 0.15;
/// No account that is still written has run outside these loss ratios.
const PLAUSIBLE: std::ops::RangeInclusive<f64> = 0.1..=2.5;

#[derive(Debug, Clone, Copy, Default, PartialEq)]
struct Sums {
    loss: f64,
    premium: f64,
}

impl Sums {
    fn add(&mut self, other: Self) {
        self.loss += other.loss;
        self.premium += other.premium;
    }

    fn ratio(self) -> f64 {
        self.loss / self.premium
    }
}

#[derive(Debug, Clone, PartialEq)]
pub struct LossHistory {
    pub loss_ratio: f64,
    /// The classes are in lower case.
    by_class: BTreeMap<String, f64>,
    /// The restated losses of all its years, without catastrophes.
    pub loss: f64,
    pub years: BTreeSet<i16>,
    /// Whether catastrophe losses were taken out.
    pub is_without_catastrophes: bool,
}

impl LossHistory {
    /// Whether a table of premiums has the losses too.
    pub fn is_in(premiums: &Records) -> bool {
        premiums.has(Role::Loss) || premiums.has(Role::LossRatio)
    }

    /// Fails with the reason where the losses cannot be those of the whole account.
    pub fn of(premiums: &Records, trends: &Trends, settings: &ExperienceSettings) -> Result<Self> {
        let role = if premiums.has(Role::LossRatio) { Role::LossRatio } else { Role::Loss };
        let column = format!("\"{}\" of {}", premiums.header(role), premiums.file);
        let latest = *premiums
            .premium_by_year()?
            .keys()
            .last()
            .ok_or_else(|| unusable!("{column} has no year with a premium."))?;
        let coming = premiums.estimates().keys().last().copied();
        let pricing_year = settings.pricing_year.or(trends.last_year()).or(coming).unwrap_or(latest + 1);
        let development = settings.development.shares()?;
        let is_ultimate = premiums.header_says(role, &["ultimate"]);
        let mut by_year: BTreeMap<i16, Sums> = BTreeMap::new();
        let mut by_class: BTreeMap<String, Sums> = BTreeMap::new();
        for row in 0..premiums.len() {
            let number = |role: Role| premiums.number(role, row);
            let year = premiums.year(row).filter(|year| *year <= latest && !settings.excluded_years.contains(year));
            let Some((year, premium)) = year.zip(number(Role::Premium).filter(|premium| *premium > 0.0)) else {
                continue;
            };
            let Some(loss) = number(Role::LossRatio).map(|ratio| ratio * premium).or(number(Role::Loss)) else {
                continue;
            };
            let developed = if is_ultimate { 1.0 } else { development.at((latest - year) as usize) };
            let sums = Sums {
                loss: (loss - number(Role::Cat).unwrap_or(0.0)) * trends.of_claims(year, None, pricing_year)?,
                premium: premium
                    * trends.of_premiums(year, pricing_year)?
                    * trends.on_level(year, pricing_year)
                    * developed,
            };
            by_year.entry(year).or_default().add(sums);
            premiums
                .label(Role::Class, row)
                .into_iter()
                .for_each(|class| by_class.entry(class.to_lowercase()).or_default().add(sums));
        }
        let mut whole = Sums::default();
        by_year.values().for_each(|sums| whole.add(*sums));
        ensure!(whole.premium > 0.0, "{column} has no figure for a year with a premium.");
        ensure!(
            PLAUSIBLE.contains(&whole.ratio()),
            "{column} runs at {}, which cannot be the loss ratio of a whole account.",
            percent(whole.ratio())
        );
        // The youngest year may be lean because its losses are not in yet.
        if let Some((year, lean)) =
            by_year.iter().find(|(year, sums)| **year < latest && sums.ratio() < LEANEST_YEAR * whole.ratio())
        {
            return Err(unusable!(
                "{column} falls to {} in {year}, so it looks like a treaty's result, and not like the cedant's.",
                rough_percent(lean.ratio())
            ));
        }
        Ok(Self {
            loss_ratio: whole.ratio(),
            by_class: by_class
                .into_iter()
                .map(|(class, sums)| (class, sums.ratio()))
                .filter(|(_, ratio)| PLAUSIBLE.contains(ratio))
                .collect(),
            loss: whole.loss,
            years: by_year.into_keys().collect(),
            is_without_catastrophes: premiums.has(Role::Cat),
        })
    }

    pub fn of_class(&self, class: &str) -> Option<f64> {
        self.by_class.get(&class.to_lowercase()).copied()
    }
}
