//! A risk profile made ready for rating: risks with their expected loss and policy terms, net of inuring treaties.

use crate::curves::{Curve, CurveSpec};
use crate::error::{Result, ensure, unusable};
use crate::notation::{compact, counted, typed_percent};
use crate::numerics::elementary::exprel;
use crate::numerics::search::root;
use crate::pricing::Inuring;
use crate::records::{Band, Records, Role};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

/// A longer profile is reported by size of risk, not row by row.
const MOST_GROUPS: usize = 200;

/// The risks that stand for one band when it is spread.
const SPREAD: usize = 16;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct PortfolioSettings {
    /// For the rows that have neither an expected loss nor a loss ratio, of their own or by class.
    pub loss_ratio: Option<f64>,
    /// Whether each band is spread over its range, with its mean kept.
    pub spread: bool,
    pub class_loss_ratios: BTreeMap<String, f64>,
    pub class_curves: BTreeMap<String, CurveSpec>,
}

impl Default for PortfolioSettings {
    fn default() -> Self {
        Self {
            loss_ratio: Some(0.65),
            spread: false,
            class_loss_ratios: BTreeMap::new(),
            class_curves: BTreeMap::new(),
        }
    }
}

#[derive(Debug, Clone)]
pub struct Risk {
    pub value: f64,
    pub expected_loss: f64,
    pub deductible: f64,
    pub limit: f64,
    pub share: f64,
    pub group: usize,
    /// A curve that the profile or the risk's class gives it.
    pub own_curve: Option<Curve>,
}

/// A row of the profile, or in a long one the risks of like size.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Group {
    pub name: String,
    pub premium: f64,
    pub expected_loss: f64,
}

#[derive(Debug)]
pub struct Portfolio {
    pub(in crate::pricing) risks: Vec<Risk>,
    pub groups: Vec<Group>,
    /// Net of inuring treaties. `None` where rows have an expected loss alone.
    pub subject_premium: Option<f64>,
    /// The share of the expected loss that inuring treaties leave.
    pub retained: f64,
    /// The mean and upper edge of each band that is not spread.
    pub(in crate::pricing) unspread: Vec<[f64; 2]>,
    pub notes: Vec<String>,
}

fn check_loss_ratio(ratio: f64, address: impl Fn() -> String) -> Result<f64> {
    ensure!(
        (0.0..=10.0).contains(&ratio),
        "{}: a loss ratio of {} cannot be meant. Write 70% or 0.7.",
        address(),
        typed_percent(ratio)
    );
    Ok(ratio)
}

impl Portfolio {
    /// `curve_named` finds the curves that the profile's own column names.
    pub fn of(
        profile: &Records,
        settings: &PortfolioSettings,
        inuring: Inuring,
        curve_named: &dyn Fn(&str) -> Result<CurveSpec>,
    ) -> Result<Self> {
        inuring.check()?;
        for ratio in settings.loss_ratio.iter().chain(settings.class_loss_ratios.values()) {
            check_loss_ratio(*ratio, || "Exposure rating".into())?;
        }
        let column_curves: Vec<Result<Curve>> = profile
            .labels(Role::Curve)
            .iter()
            .flat_map(|labels| &labels.names)
            .map(|name| curve_named(name)?.build())
            .collect();
        let class_curves = settings
            .class_curves
            .iter()
            .map(|(class, spec)| Ok((class.as_str(), spec.build()?)))
            .collect::<Result<BTreeMap<_, _>>>()?;
        let mut risks = Vec::with_capacity(profile.len());
        let mut unspread = Vec::new();
        let mut groups = Vec::new();
        let mut premium_known = true;
        let mut gross_loss = 0.0;
        let mut tally = [0; 6];
        let [outside, midpoints, empty, own_curves, implied, shared] = &mut tally;
        for band in profile.bands() {
            let address = |role: Role| profile.cell_address(band.row, role);
            let class = profile.label(Role::Class, band.row);
            let own_ratio =
                band.loss_ratio.map(|ratio| check_loss_ratio(ratio, || address(Role::LossRatio))).transpose()?;
            let ratio = own_ratio.or_else(|| settings.class_loss_ratios.get(class?).copied()).or(settings.loss_ratio);
            let expected_loss = band.expected_loss.or_else(|| Some(band.premium? * ratio?)).ok_or_else(|| {
                unusable!("{}: a premium needs a loss ratio to give an expected loss.", address(Role::Premium))
            })?;
            let premium =
                band.premium.or_else(|| ratio.filter(|ratio| *ratio > 0.0).map(|ratio| expected_loss / ratio));
            for role in [
                Role::Premium,
                Role::ExpectedLoss,
                Role::SumInsured,
                Role::TotalSumInsured,
                Role::Deductible,
                Role::PolicyLimit,
            ] {
                ensure!(
                    profile.number(role, band.row).is_none_or(|amount| amount >= 0.0),
                    "{}: the amount is negative.",
                    address(role)
                );
            }
            let share = band.share.unwrap_or(1.0);
            ensure!((0.0..=1.0).contains(&share), "{}: a share must lie between 0% and 100%.", address(Role::Share));
            if expected_loss == 0.0 && premium.is_none_or(|premium| premium == 0.0) {
                *empty += 1;
                continue;
            }
            ensure!(share > 0.0, "{}: a share of 0% cannot have a premium.", address(Role::Share));
            let mean = mean_of(profile, &band)?;
            let deductible = band.deductible.unwrap_or(0.0);
            ensure!(
                deductible < mean,
                "{}: the deductible is not below the sum insured, so no claim could be paid.",
                address(Role::Deductible)
            );
            let from_column =
                profile.code(Role::Curve, band.row).map(|code| column_curves[code as usize].clone()).transpose();
            let own_curve = from_column
                .map_err(|error| unusable!("{}: {error}", address(Role::Curve)))?
                .or_else(|| class_curves.get(class?).cloned());
            *outside +=
                usize::from(band.lower.is_some_and(|edge| mean < edge) || band.upper.is_some_and(|edge| mean > edge));
            *shared += usize::from(share < 1.0);
            premium_known &= premium.is_some();
            *implied += usize::from(band.premium.is_none() && premium.is_some());
            *midpoints += usize::from(band.mean.is_none());
            *own_curves += usize::from(own_curve.is_some());
            gross_loss += expected_loss;
            let group = if profile.len() > MOST_GROUPS {
                size_group(mean, &mut groups)
            } else {
                groups.push(Group { name: band_name(&band, mean, class), ..Group::default() });
                groups.len() - 1
            };
            let single = profile.number(Role::Risks, band.row).is_some_and(|risks| risks <= 1.0);
            let range = band
                .lower
                .map(|lower| [lower.max(deductible), band.upper.unwrap_or(f64::INFINITY)])
                .filter(|[lower, upper]| *lower < mean && mean < *upper && !single);
            let spread = range.filter(|_| settings.spread).map(|range| spread_over(range, mean));
            unspread.extend(range.filter(|_| spread.is_none()).map(|[_, upper]| [mean * share, upper * share]));
            let values = spread.as_ref().map_or(std::slice::from_ref(&mean), |values| &values[..]);
            for &value in values {
                // Within a band the rate on value is even.
                let kept = inuring.retained(share * value);
                let part = kept * (value / mean) / values.len() as f64;
                groups[group].premium += part * premium.unwrap_or(0.0);
                groups[group].expected_loss += part * expected_loss;
                risks.push(Risk {
                    value,
                    expected_loss: part * expected_loss,
                    deductible,
                    limit: band.policy_limit.unwrap_or(f64::INFINITY),
                    share: share * kept,
                    group,
                    own_curve: own_curve.clone(),
                });
            }
        }
        ensure!(
            gross_loss > 0.0,
            "{} has no expected loss to rate: its premiums, or the loss ratio, are zero.",
            profile.file
        );
        risks.par_sort_by(|a, b| b.largest_loss(1.0).total_cmp(&a.largest_loss(1.0)));
        let sum = |of: fn(&Group) -> f64| groups.iter().map(of).sum::<f64>();
        let remarks = [
            "whose mean sum insured lies outside its band: check the columns and their units",
            "without a mean sum insured, rated at the band's midpoint",
            "without premium, which add nothing",
            "rated on a curve of their own, not on the pricing curve",
            "without premium, for which it is inferred from the loss ratio",
            "with a share below 100%, taken as the cedant's share of each risk",
        ];
        let notes = tally
            .iter()
            .zip(remarks)
            .filter(|(count, _)| **count > 0)
            .map(|(count, remark)| format!("{} has {} {remark}.", profile.file, counted(*count, "row")));
        Ok(Self {
            subject_premium: Some(sum(|group| group.premium)).filter(|premium| premium_known && *premium > 0.0),
            retained: sum(|group| group.expected_loss) / gross_loss,
            notes: notes.collect(),
            risks,
            groups,
            unspread,
        })
    }

    pub fn expected_loss(&self) -> f64 {
        self.groups.iter().map(|group| group.expected_loss).sum()
    }

    /// The most that one risk with an expected loss can cost the cedant.
    pub fn largest_loss(&self) -> f64 {
        self.risks.iter().find(|risk| risk.expected_loss > 0.0).map_or(0.0, |risk| risk.largest_loss(1.0))
    }

    /// Half of the expected loss comes from risks that can cost more than this.
    pub fn middle_loss(&self) -> f64 {
        let mut rest = self.expected_loss() / 2.0;
        let middle = self.risks.iter().find(|risk| {
            rest -= risk.expected_loss;
            rest <= 0.0
        });
        middle.map_or(0.0, |risk| risk.largest_loss(1.0))
    }

    /// Whether spreading its bands would change nothing.
    pub fn is_spread(&self) -> bool {
        self.unspread.is_empty()
    }

    /// The risks by falling largest loss, in eighths of an octave; below `coarse_below`, in halves.
    pub fn by_size(&self, coarse_below: f64) -> Vec<&[Risk]> {
        let top = self.largest_loss();
        // A float's exponent and its first three bits count eighths of an octave.
        let class = |risk: &Risk| {
            let eighths = (top / risk.largest_loss(1.0)).to_bits() >> 49;
            if risk.largest_loss(1.0) < coarse_below { eighths | 3 } else { eighths }
        };
        let mut rest = &self.risks[..];
        let mut classes = Vec::new();
        while let Some(first) = rest.first() {
            let (alike, smaller) = rest.split_at(rest.partition_point(|risk| class(risk) <= class(first)));
            classes.push(alike);
            rest = smaller;
        }
        classes
    }

    /// Whether any risk is rated on the pricing curve.
    pub fn needs_curve(&self) -> bool {
        self.risks.iter().any(|risk| risk.own_curve.is_none())
    }
}

impl Risk {
    /// The cedant's loss when the ground-up loss is `reach` times the value.
    pub fn largest_loss(&self, reach: f64) -> f64 {
        self.share * (reach * self.value - self.deductible).min(self.limit)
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

fn band_name(band: &Band, mean: f64, class: Option<&str>) -> String {
    let size = match (band.lower, band.upper) {
        (Some(lower), Some(upper)) => format!("{} to {}", compact(lower), compact(upper)),
        (Some(lower), None) => format!("Above {}", compact(lower)),
        _ => compact(mean),
    };
    class.map_or_else(|| size.clone(), |class| format!("{size}, {class}"))
}

/// The position of a value among the bands 1, 2, 5, 10, 20…, which are added to `groups` as needed.
fn size_group(value: f64, groups: &mut Vec<Group>) -> usize {
    let edge = |k: usize| [1.0, 2.0, 5.0][k % 3] * 10f64.powi(k as i32 / 3);
    let decade = 3 * value.log10().max(0.0) as usize;
    let index = (decade..decade + 3).find(|k| value <= edge(*k)).unwrap_or(decade + 3);
    for k in groups.len()..=index {
        groups.push(Group {
            name: format!("{} to {}", compact(k.checked_sub(1).map_or(0.0, edge)), compact(edge(k))),
            ..Group::default()
        });
    }
    index
}

/// Equally likely values with the given mean, from an exponential density over the range: the least assuming one.
pub fn spread_over([lower, upper]: [f64; 2], mean: f64) -> [f64; SPREAD] {
    let (edge, towards) = if mean - lower <= upper - mean { (lower, 1.0) } else { (upper, -1.0) };
    let address = (mean - edge).abs() / (upper - lower);
    let decay = root(&|t| (1.0 - 1.0 / exprel(t)) / t - address, 1e-6, 50.0, 1e-9).unwrap_or(if address < 0.25 {
        50.0
    } else {
        1e-6
    });
    let quantiles: [f64; SPREAD] =
        std::array::from_fn(|i| -((i as f64 + 0.5) / SPREAD as f64 * (-decay).exp_m1()).ln_1p());
    let scale = (mean - edge).abs() * SPREAD as f64 / quantiles.iter().sum::<f64>();
    quantiles.map(|offset| edge + towards * scale * offset)
}
