//! A cedant's profile: its edges as sums insured, and its premium by size of risk.

use super::band::ProfileBand;
use super::eml::{EmlFit, convert_edges, has_totals, stated_share};
use super::ledger::{Entry, ProfileRow};
use crate::numerics::Span;
use crate::pricing::spread_over;
use crate::records::Band;

/// A longer profile is pooled into sixty-fourths of an octave.
const MOST_BANDS: usize = 400;

#[derive(Debug, Clone, Default)]
pub struct Profile {
    pub bands: Vec<ProfileBand>,
    pub risks: Option<f64>,
    /// Whether the edges were taken as estimated maximum losses, and turned into sums insured.
    pub eml_converted: bool,
    pub remarks: Vec<String>,
}

/// A sum insured, and its share of a profile's premium.
pub(super) struct SizeShare {
    pub value: f64,
    pub share: f64,
}

impl Profile {
    /// `eml` overrules the test of the edges. The error says what is wrong with the profile.
    pub(super) fn of(entries: &[&Entry<ProfileRow>], eml: Option<bool>, fit: EmlFit) -> Result<Self, String> {
        let mut profile = Self { risks: entries.iter().map(|entry| entry.content.risks).sum(), ..Self::default() };
        let totals = has_totals(entries.iter().map(|entry| &entry.content));
        for Entry { content: row, rate, .. } in entries {
            let band = row.band;
            let premium = band.premium.unwrap_or(0.0) * rate;
            let scale = rate * band.share.unwrap_or(1.0);
            if premium == 0.0 {
                continue;
            }
            let mean = band
                .mean_or_midpoint()
                .ok_or("a band with premium has neither a mean sum insured nor an upper edge")?
                * scale;
            if premium < 0.0 || mean <= 0.0 {
                return Err("a band has a negative premium, or no share".into());
            }
            profile.bands.push(ProfileBand {
                premium,
                mean,
                lower: band.lower.map(|edge| edge * scale),
                upper: band.upper.map(|edge| edge * scale),
                eml_share: stated_share(row, totals),
            });
        }
        let any = |test: fn(&Band) -> bool, remark: &str| {
            entries.iter().any(|entry| test(&entry.content.band)).then(|| remark.to_owned())
        };
        profile.remarks.extend(any(|band| band.mean.is_none(), "bands without a mean are rated at their midpoint"));
        profile.remarks.extend(any(
            |band| band.deductible.or(band.policy_limit).is_some(),
            "policy deductibles and limits are not used",
        ));
        profile.eml_converted = convert_edges(&mut profile.bands, eml, fit);
        Ok(profile)
    }

    pub fn premium(&self) -> f64 {
        self.bands.iter().map(|band| band.premium).sum()
    }

    pub(super) fn shares(&self, spread: bool) -> Vec<SizeShare> {
        let premium = self.premium();
        let mut shares = Vec::new();
        for band in &self.bands {
            let range = band
                .lower
                .map(|lower| Span::new(lower, band.upper.unwrap_or(f64::INFINITY)))
                .filter(|range| spread && range.surrounds(band.mean));
            let values = range.map_or(vec![band.mean], |range| spread_over(range, band.mean).into());
            shares.extend(values.iter().map(|&value| SizeShare {
                value,
                share: band.premium / premium * value / band.mean / values.len() as f64,
            }));
        }
        if shares.len() <= MOST_BANDS {
            return shares;
        }
        shares.sort_by(|a, b| a.value.total_cmp(&b.value));
        let pooled = shares.chunk_by(|a, b| a.value.to_bits() >> 46 == b.value.to_bits() >> 46).map(|alike| {
            let share: f64 = alike.iter().map(|risk| risk.share).sum();
            SizeShare { value: alike.iter().map(|risk| risk.value * risk.share).sum::<f64>() / share, share }
        });
        pooled.collect()
    }

    /// What makes it a poor guide to retentions from `from` on.
    pub fn flags(&self, from: f64) -> Vec<String> {
        let reaching = self.bands.iter().filter(|band| band.mean > from).count();
        let bottom = self.bands.iter().map(|band| band.lower.unwrap_or(0.0)).fold(f64::INFINITY, f64::min);
        let coarse = (reaching < 3).then(|| {
            format!(
                "its profile is too coarse, with {} above the first retention",
                crate::notation::counted(reaching, "band")
            )
        });
        let cut = (bottom.is_finite() && bottom > 0.1 * from.max(10.0))
            .then(|| format!("its profile is cut off below {}", crate::notation::compact(bottom)));
        coarse.into_iter().chain(cut).chain(self.remarks.clone()).collect()
    }
}
