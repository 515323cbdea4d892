//! Makes a portfolio of the rows of a risk profile.

use super::pml::{ASSUMED_REACH, is_beside_values};
use super::portfolio::{Class, Group, Portfolio, UnspreadBand};
use super::risk::Risk;
use super::rows::{Curves, Row, RowReader};
use super::schedule::{may_have_stacks, stack_layers, weigh_sites};
use super::settings::PortfolioSettings;
use super::spread::spread_over;
use crate::curves::Mbbefd;
use crate::error::{Result, ensure, unusable};
use crate::notation::{compact, counted, listed};
use crate::note::{Note, Notes};
use crate::pricing::treaty::{MoneyBasis, Netting};
use crate::records::{Business, Records, Role};
use rayon::prelude::*;
use std::collections::hash_map::Entry;
use std::sync::Arc;

/// A longer profile is reported by size of risk, not row by row.
const MOST_GROUPS: usize = 200;
/// Where no loss can exceed the largest PML by more than this factor, it does not matter whether a PML fails.
const LEAST_REACH: f64 = 1.05;

/// How many rows deserve each remark.
#[derive(Default)]
struct ProfileWarnings {
    mean_outside: usize,
    at_midpoint: usize,
    empty: usize,
    own_curve: usize,
    implied_premium: usize,
    part_share: usize,
    stacked: usize,
    facultative: usize,
}

impl ProfileWarnings {
    fn count(&mut self, row: &Row, is_proposed: bool) {
        let band = &row.band;
        self.mean_outside += usize::from(
            band.lower.is_some_and(|edge| row.mean < edge) || band.upper.is_some_and(|edge| row.mean > edge),
        );
        self.at_midpoint += usize::from(band.mean.is_none() && (band.lower.is_some() || band.upper.is_some()));
        self.own_curve += usize::from(row.own_curve.is_some() && !is_proposed);
        self.stacked += usize::from(!row.stacked.is_empty());
        self.facultative += usize::from(row.facultative.is_some());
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
        let done = [
            (self.stacked, "with several policy layers, which one loss runs through"),
            (self.facultative, "with facultative cover, which is taken off before the layers"),
        ];
        let done = done
            .into_iter()
            .filter(|(count, _)| *count > 0)
            .map(|(count, remark)| Note::done(format!("{file} has {} {remark}.", counted(count, "site"))));
        Notes::from_iter(raised.map(|(count, remark)| format!("{file} has {} {remark}.", counted(count, "row"))))
            .and(done)
    }
}

/// A portfolio in the making.
struct Builder<'a> {
    reader: &'a RowReader<'a>,
    portfolio: Portfolio,
    warnings: ProfileWarnings,
    is_premium_known: bool,
    /// The totals before inuring cover.
    gross_loss: f64,
    gross_premium: f64,
    /// The most that any risk could cost the cedant if its PML failed.
    worst_loss: f64,
    /// The curve by which facultative cover is given its part of a premium.
    usual_curve: Mbbefd,
}

impl<'a> Builder<'a> {
    fn new(reader: &'a RowReader<'a>) -> Result<Self> {
        let names = reader.profile.labels(Role::Class).into_iter().flat_map(|labels| &labels.names);
        let class = |(name, proposed_c): (&String, &Option<f64>)| Class {
            name: name.clone(),
            proposed_c: *proposed_c,
            ..Class::default()
        };
        let portfolio = Portfolio {
            business: reader.business,
            risks: Vec::with_capacity(reader.profile.len()),
            classes: names.zip(&reader.proposals).map(class).collect(),
            is_on_pml: reader.pml.is_rated_on_it,
            is_stated_net: reader.netting.basis == MoneyBasis::Net,
            ..Portfolio::default()
        };
        Ok(Self {
            reader,
            portfolio,
            warnings: ProfileWarnings::default(),
            is_premium_known: true,
            gross_loss: 0.0,
            gross_premium: 0.0,
            worst_loss: 0.0,
            usual_curve: Mbbefd::swiss_re(3.0)?,
        })
    }

    /// Adds a band as one risk at its mean, or as several over its range.
    fn add(&mut self, row: &Row) -> Result<()> {
        let reader = self.reader;
        let class = reader.profile.code(Role::Class, row.band.row);
        let has_column_curve = reader.profile.filled(Role::Curve, row.band.row);
        self.warnings
            .count(row, !has_column_curve && class.is_some_and(|class| reader.proposals[class as usize].is_some()));
        self.is_premium_known &= row.premium.is_some();
        self.portfolio.takes_common_loss_ratio |= reader.takes_common_loss_ratio(&row.band);
        self.gross_loss += row.expected_loss;
        self.gross_premium += row.premium.unwrap_or(0.0);
        let groups = &mut self.portfolio.groups;
        let group = if reader.profile.len() > MOST_GROUPS {
            size_group(self.reader.insured(row, row.mean), groups)
        } else {
            groups.push(Group { name: band_name(row, reader.business), ..Group::default() });
            groups.len() - 1
        };
        let values: &[f64] = match row.range(reader.profile) {
            Some(range) if reader.settings.spread => &spread_over(range, row.mean),
            Some(range) => {
                let share = row.share * row.sizes.rated;
                self.portfolio.unspread.push(UnspreadBand { mean: row.mean * share, upper: range.high * share });
                &[row.mean]
            }
            None => &[row.mean],
        };
        let site = row.site().map(Arc::new);
        for &value in values {
            let insured = reader.insured(row, value) * row.sizes.sum_insured.unwrap_or(1.0);
            let kept = reader
                .netting
                .inuring
                .retained(site.as_ref().map_or(row.share * insured, |site| site.kept(insured).max(1.0)));
            // Within a band the rate on value is even.
            let part = kept * (value / row.mean) / values.len() as f64;
            let value = value * row.sizes.rated;
            let own_curve = row.own_curve.as_ref().map(|curve| curve.at(row.class, value)).transpose();
            let risk = Risk {
                value,
                expected_loss: part * row.expected_loss,
                deductible: row.deductible,
                limit: row.policy().layer.limit,
                share: if site.is_some() { kept } else { row.share * kept },
                group,
                class,
                own_curve: own_curve.map_err(|error| {
                    unusable!("{}: {error}", reader.profile.cell_address(row.band.row, Role::PolicyLimit))
                })?,
                site: site.clone(),
                overrun: reader.pml.overrun(row.sizes),
            };
            self.worst_loss = self.worst_loss.max(risk.largest_loss(reader.pml.reach(row.sizes).min(ASSUMED_REACH)));
            self.add_risk(risk, part * row.premium.unwrap_or(0.0));
        }
        Ok(())
    }

    /// Facultative cover takes its share of the premium. A risk that it covers whole leaves the treaty nothing.
    fn add_risk(&mut self, risk: Risk, premium: f64) {
        if risk.largest_loss(1.0) <= 0.0 {
            return;
        }
        let net = || risk.kept_share(&self.usual_curve, f64::INFINITY) / risk.insured_share(&self.usual_curve);
        let premium = if risk.site.is_some() { premium * net().min(1.0) } else { premium };
        let group = &mut self.portfolio.groups[risk.group];
        group.premium += premium;
        group.expected_loss += risk.expected_loss;
        if let Some(class) = risk.class.map(|class| &mut self.portfolio.classes[class as usize]) {
            class.premium += premium;
            class.expected_loss += risk.expected_loss;
        }
        self.portfolio.risks.push(risk);
    }

    fn finish(self) -> Result<Portfolio> {
        let Self { reader, mut portfolio, gross_loss, gross_premium, .. } = self;
        let file = &reader.profile.file;
        ensure!(gross_loss > 0.0, "{file} has no expected loss to rate: its premiums, or the loss ratio, are zero.");
        ensure!(portfolio.expected_loss() > 0.0, "Facultative cover takes every risk of {file} whole.");
        if reader.business == Business::Liability {
            portfolio.pool_equal_policies();
        }
        portfolio.risks.par_sort_by(|a, b| b.largest_loss(1.0).total_cmp(&a.largest_loss(1.0)));
        let premium: f64 = portfolio.groups.iter().map(|group| group.premium).sum();
        let subject_premium = (self.is_premium_known && premium > 0.0).then_some(premium);
        let reach = self.worst_loss / portfolio.largest_loss();
        Ok(Portfolio {
            subject_premium,
            retained: subject_premium.map_or(portfolio.expected_loss() / gross_loss, |net| net / gross_premium),
            unknown_reach: (reader.settings.pml_failure.is_none() && reach > LEAST_REACH)
                .then_some(reach.min(ASSUMED_REACH)),
            notes: self.warnings.notes(file).and(notes_on_method(reader, &portfolio)),
            ..portfolio
        })
    }
}

/// Says how the profile is rated, where that was decided for the user.
fn notes_on_method(reader: &RowReader, portfolio: &Portfolio) -> impl Iterator<Item = Note> {
    let file = &reader.profile.file;
    let in_use = portfolio.classes.iter().filter(|class| class.expected_loss > 0.0 && !reader.profile.has(Role::Curve));
    let proposed = listed(in_use.filter_map(|class| Some(format!("c = {} for {}", class.proposed_c?, class.name))));
    let is_reach_assumed =
        reader.settings.pml_failure > Some(0.0) && portfolio.is_on_pml && !is_beside_values(reader.profile);
    let texts = [
        (reader.business == Business::Liability)
            .then(|| format!("{file} has limits and no sums insured, so it is rated as liability.")),
        (!proposed.is_empty()).then(|| format!("By their names, the classes start from Swiss Re's {proposed}.")),
        portfolio.is_on_pml.then(|| format!("The curves are drawn on the PMLs of {file}.")),
        is_reach_assumed.then(|| {
            format!("{file} has no sums insured, so a PML that fails is taken to reach {ASSUMED_REACH} times as far.")
        }),
    ];
    texts.into_iter().flatten().map(Note::done)
}

impl Portfolio {
    pub fn of(profile: &Records, settings: &PortfolioSettings, netting: Netting, curves: &Curves) -> Result<Self> {
        netting.inuring.check()?;
        let reader = RowReader::new(profile, settings, netting, curves)?;
        let mut builder = Builder::new(&reader)?;
        // Only the rows of a schedule are held all at once, as they depend on each other.
        let is_schedule = curves.common.is_some() || (settings.stacks_layers && may_have_stacks(profile));
        let mut held = Vec::new();
        for band in profile.bands() {
            match reader.read(band)? {
                Some(row) if is_schedule => held.push(row),
                Some(row) => builder.add(&row)?,
                None => builder.warnings.empty += 1,
            }
        }
        curves.common.map(|common| weigh_sites(&mut held, profile, common)).transpose()?;
        stack_layers(held, profile).iter().try_for_each(|row| builder.add(row))?;
        builder.finish()
    }

    /// However long a list of policies is, it has few different terms.
    fn pool_equal_policies(&mut self) {
        let mut positions: foldhash::HashMap<_, usize> = Default::default();
        for risk in std::mem::take(&mut self.risks) {
            let curve = risk.own_curve.as_ref().and_then(|curve| curve.in_money()).map(Arc::as_ptr);
            match positions.entry((
                risk.group,
                risk.class,
                risk.site.as_ref().map(Arc::as_ptr),
                [risk.deductible, risk.limit, risk.share].map(f64::to_bits),
                curve,
            )) {
                Entry::Occupied(known) => self.risks[*known.get()].expected_loss += risk.expected_loss,
                Entry::Vacant(place) => {
                    place.insert(self.risks.len());
                    self.risks.push(risk);
                }
            }
        }
    }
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
