//! Checks the rows of a risk profile, and makes a portfolio of them.
//!
//! A row's expected loss is its own, or else its premium times a loss ratio: its own, its class's or the usual one.

use super::CurveModel;
use super::portfolio::{Group, Portfolio, Risk, UnspreadBand};
use super::spread::spread_over;
use crate::curves::{CurveSpec, NO_LIMIT};
use crate::error::{Result, ensure, unusable};
use crate::notation::{compact, counted, typed_percent};
use crate::note::{Note, Notes};
use crate::numerics::Span;
use crate::pricing::Inuring;
use crate::records::{Band, Business, Records, Role};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::collections::hash_map::Entry;
use std::sync::Arc;

/// A longer profile is reported by size of risk, not row by row.
const MOST_GROUPS: usize = 200;

const AMOUNTS: [Role; 6] =
    [Role::Premium, Role::ExpectedLoss, Role::SumInsured, Role::TotalSumInsured, Role::Deductible, Role::PolicyLimit];

/// The loss ratio that a new study starts with.
pub const USUAL_LOSS_RATIO: f64 = 0.65;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct PortfolioSettings {
    /// The loss ratio for the rows that have neither an expected loss nor a loss ratio, of their own or by class.
    pub loss_ratio: Option<f64>,
    /// Whether each band is spread over its range, with its mean kept.
    pub spread: bool,
    pub class_loss_ratios: BTreeMap<String, f64>,
    pub class_curves: BTreeMap<String, CurveSpec>,
}

impl PortfolioSettings {
    pub fn check(&self) -> Result<()> {
        let mut ratios = self.loss_ratio.iter().chain(self.class_loss_ratios.values());
        ratios.try_for_each(|ratio| check_loss_ratio(*ratio, || "Exposure rating".into()).map(drop))
    }
}

impl Default for PortfolioSettings {
    fn default() -> Self {
        Self {
            loss_ratio: Some(USUAL_LOSS_RATIO),
            spread: false,
            class_loss_ratios: BTreeMap::new(),
            class_curves: BTreeMap::new(),
        }
    }
}

/// How the curves that rows or classes have of their own are found, and made ready for this profile.
pub struct Curves<'a> {
    pub named: &'a dyn Fn(&str) -> Result<CurveSpec>,
    pub build: &'a dyn Fn(&CurveSpec) -> Result<CurveModel>,
}

/// A row that can be rated.
struct Row<'a> {
    band: Band,
    class: Option<&'a str>,
    expected_loss: f64,
    /// Stated, or implied by the loss ratio.
    premium: Option<f64>,
    /// The row's sum insured, or in a limits profile the top of its policy.
    mean: f64,
    deductible: f64,
    share: f64,
    own_curve: Option<CurveModel>,
}

struct RowReader<'a> {
    profile: &'a Records,
    settings: &'a PortfolioSettings,
    /// The curves that the profile's own column names, by their codes. One that cannot be built is a fault only in a
    /// row that is rated.
    column_curves: Vec<Result<CurveModel>>,
    class_curves: BTreeMap<&'a str, CurveModel>,
    business: Business,
}

impl<'a> RowReader<'a> {
    fn new(profile: &'a Records, settings: &'a PortfolioSettings, curves: &Curves) -> Result<Self> {
        settings.check()?;
        let names = profile.labels(Role::Curve).into_iter().flat_map(|labels| &labels.names);
        let column_curves = names.map(|name| (curves.build)(&(curves.named)(name)?)).collect();
        let class_curves =
            settings.class_curves.iter().map(|(class, spec)| Ok((class.as_str(), (curves.build)(spec)?)));
        Ok(Self {
            profile,
            settings,
            business: profile.business(),
            column_curves,
            class_curves: class_curves.collect::<Result<_>>()?,
        })
    }

    /// Reads one row, or gives `None` for a row with neither premium nor expected loss.
    fn read(&self, band: Band) -> Result<Option<Row<'a>>> {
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
        let share = band.share.unwrap_or(1.0);
        ensure!((0.0..=1.0).contains(&share), "{}: a share must lie between 0% and 100%.", address(Role::Share));
        if expected_loss == 0.0 && premium.is_none_or(|premium| premium == 0.0) {
            return Ok(None);
        }
        ensure!(share > 0.0, "{}: a share of 0% cannot have a premium.", address(Role::Share));
        let deductible = band.deductible.unwrap_or(0.0);
        let top = || band.policy_limit.map_or(NO_LIMIT, |limit| (deductible + limit).min(NO_LIMIT));
        let mean = match self.business {
            Business::Property => mean_of(profile, &band)?,
            Business::Liability => top(),
        };
        ensure!(
            deductible < mean,
            "{}: the deductible is not below the sum insured, so no claim could be paid.",
            address(Role::Deductible)
        );
        let own_curve = self.own_curve(band.row, class)?;
        Ok(Some(Row { band, class, expected_loss, premium, mean, deductible, share, own_curve }))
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
    /// The sums insured that it could be spread over.
    fn range(&self, profile: &Records) -> Option<Span> {
        let is_one_risk = profile.number(Role::Risks, self.band.row).is_some_and(|risks| risks <= 1.0);
        let range = Span::new(self.band.lower?.max(self.deductible), self.band.upper.unwrap_or(f64::INFINITY));
        (range.surrounds(self.mean) && !is_one_risk).then_some(range)
    }
}

/// How many rows deserve each remark.
#[derive(Default)]
struct ProfileWarnings {
    mean_outside: usize,
    at_midpoint: usize,
    empty: usize,
    own_curve: usize,
    implied_premium: usize,
    part_share: usize,
}

impl ProfileWarnings {
    fn count(&mut self, row: &Row) {
        let band = &row.band;
        self.mean_outside += usize::from(
            band.lower.is_some_and(|edge| row.mean < edge) || band.upper.is_some_and(|edge| row.mean > edge),
        );
        self.at_midpoint += usize::from(band.mean.is_none() && (band.lower.is_some() || band.upper.is_some()));
        self.own_curve += usize::from(row.own_curve.is_some());
        self.implied_premium += usize::from(band.premium.is_none() && row.premium.is_some());
        self.part_share += usize::from(row.share < 1.0);
    }

    fn notes(&self, file: &str) -> Notes {
        let remarks = [
            (self.mean_outside, "whose mean sum insured lies outside its band: check the columns and their units"),
            (self.at_midpoint, "without a mean sum insured, rated at the band's midpoint"),
            (self.empty, "without premium, which add nothing"),
            (self.own_curve, "rated on a curve of their own, not on the pricing curve"),
            (self.implied_premium, "without premium, for which it is inferred from the loss ratio"),
            (self.part_share, "with a share below 100%, taken as the cedant's share of each risk"),
        ];
        let raised = remarks.into_iter().filter(|(count, _)| *count > 0);
        raised.map(|(count, remark)| format!("{file} has {} {remark}.", counted(count, "row"))).collect()
    }
}

impl Portfolio {
    pub fn of(profile: &Records, settings: &PortfolioSettings, inuring: Inuring, curves: &Curves) -> Result<Self> {
        inuring.check()?;
        let reader = RowReader::new(profile, settings, curves)?;
        let mut portfolio =
            Self { business: reader.business, risks: Vec::with_capacity(profile.len()), ..Self::default() };
        let mut warnings = ProfileWarnings::default();
        let mut is_premium_known = true;
        let mut gross_loss = 0.0;
        let mut gross_premium = 0.0;
        for band in profile.bands() {
            let Some(row) = reader.read(band)? else {
                warnings.empty += 1;
                continue;
            };
            warnings.count(&row);
            is_premium_known &= row.premium.is_some();
            gross_loss += row.expected_loss;
            gross_premium += row.premium.unwrap_or(0.0);
            portfolio.add(&row, &reader, inuring)?;
        }
        ensure!(
            gross_loss > 0.0,
            "{} has no expected loss to rate: its premiums, or the loss ratio, are zero.",
            profile.file
        );
        let mut notes = warnings.notes(&profile.file);
        if reader.business == Business::Liability {
            portfolio.pool_equal_policies();
            notes.push(Note::done(format!(
                "{} has limits and no sums insured, so it is rated as liability.",
                profile.file
            )));
        }
        portfolio.risks.par_sort_by(|a, b| b.largest_loss(1.0).total_cmp(&a.largest_loss(1.0)));
        let premium: f64 = portfolio.groups.iter().map(|group| group.premium).sum();
        let subject_premium = (is_premium_known && premium > 0.0).then_some(premium);
        Ok(Self {
            subject_premium,
            retained: subject_premium.map_or(portfolio.expected_loss() / gross_loss, |net| net / gross_premium),
            notes,
            ..portfolio
        })
    }

    /// Adds a band as one risk at its mean, or as several over its range.
    fn add(&mut self, row: &Row, reader: &RowReader, inuring: Inuring) -> Result<()> {
        let limit = row.band.policy_limit.unwrap_or(f64::INFINITY);
        let insured = |value: f64| match reader.business {
            Business::Property => value,
            Business::Liability => limit.min(NO_LIMIT),
        };
        let group = if reader.profile.len() > MOST_GROUPS {
            size_group(insured(row.mean), &mut self.groups)
        } else {
            self.groups.push(Group { name: band_name(row, reader.business), ..Group::default() });
            self.groups.len() - 1
        };
        let values: &[f64] = match row.range(reader.profile) {
            Some(range) if reader.settings.spread => &spread_over(range, row.mean),
            Some(range) => {
                self.unspread.push(UnspreadBand { mean: row.mean * row.share, upper: range.high * row.share });
                &[row.mean]
            }
            None => &[row.mean],
        };
        for &value in values {
            let kept = inuring.retained(row.share * insured(value));
            // Within a band the rate on value is even.
            let part = kept * (value / row.mean) / values.len() as f64;
            self.groups[group].premium += part * row.premium.unwrap_or(0.0);
            self.groups[group].expected_loss += part * row.expected_loss;
            self.risks.push(Risk {
                value,
                expected_loss: part * row.expected_loss,
                deductible: row.deductible,
                limit,
                share: row.share * kept,
                group,
                own_curve: row.own_curve.as_ref().map(|curve| curve.at(value)).transpose().map_err(|error| {
                    unusable!("{}: {error}", reader.profile.cell_address(row.band.row, Role::PolicyLimit))
                })?,
            });
        }
        Ok(())
    }

    /// However long a list of policies is, it has few different terms.
    fn pool_equal_policies(&mut self) {
        let mut positions: foldhash::HashMap<_, usize> = Default::default();
        for risk in std::mem::take(&mut self.risks) {
            let curve = risk.own_curve.as_ref().and_then(|curve| curve.in_money()).map(Arc::as_ptr);
            match positions.entry((risk.group, [risk.deductible, risk.limit, risk.share].map(f64::to_bits), curve)) {
                Entry::Occupied(known) => self.risks[*known.get()].expected_loss += risk.expected_loss,
                Entry::Vacant(place) => {
                    place.insert(self.risks.len());
                    self.risks.push(risk);
                }
            }
        }
    }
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

fn band_name(row: &Row, business: Business) -> String {
    let Row { band, mean, class, deductible, .. } = *row;
    let limit = band.policy_limit.map_or("Unlimited".into(), compact);
    let size = match (business, band.lower, band.upper) {
        (Business::Liability, ..) if deductible > 0.0 => format!("{limit} xs {}", compact(deductible)),
        (Business::Liability, ..) => limit,
        (Business::Property, Some(lower), Some(upper)) => format!("{} to {}", compact(lower), compact(upper)),
        (Business::Property, Some(lower), None) => format!("Above {}", compact(lower)),
        (Business::Property, None, _) => compact(mean),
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
