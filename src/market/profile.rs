//! A cedant's profile: its edges as sums insured, and its premium by size of risk.

use super::ledger::Entry;
use crate::choice::choice;
use crate::numerics::Span;
use crate::numerics::linear::{Matrix, inverse, times};
use crate::pricing::spread_over;
use crate::records::Band;
use std::array::from_fn;

/// A longer profile is pooled into sixty-fourths of an octave.
const MOST_BANDS: usize = 400;

choice! {
    /// How EML / sum insured follows the EML.
    pub enum EmlFit {
        Logarithmic = "logarithmic", "Logarithmic";
        Linear = "linear", "Linear";
        Quadratic = "quadratic", "Quadratic";
    }
}

/// In the market's currency, and for the cedant's share.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct ProfileBand {
    pub premium: f64,
    pub mean: f64,
    pub lower: Option<f64>,
    pub upper: Option<f64>,
}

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
    pub(super) fn of(entries: &[&Entry<(Band, Option<f64>)>], eml: Option<bool>, fit: EmlFit) -> Result<Self, String> {
        let mut profile = Self { risks: entries.iter().map(|entry| entry.content.1).sum(), ..Self::default() };
        for Entry { content: (band, _), rate, .. } in entries {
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
            });
        }
        let any = |test: fn(&Band) -> bool, remark: &str| {
            entries.iter().any(|entry| test(&entry.content.0)).then(|| remark.to_owned())
        };
        profile.remarks.extend(any(|band| band.mean.is_none(), "bands without a mean are rated at their midpoint"));
        profile.remarks.extend(any(
            |band| band.deductible.or(band.policy_limit).is_some(),
            "policy deductibles and limits are not used",
        ));
        let closed: Vec<(Span, f64)> = profile
            .bands
            .iter()
            .filter_map(|band| Some((Span::new(band.lower.unwrap_or(0.0), band.upper?), band.mean)))
            .collect();
        let outside = closed.iter().filter(|(edges, mean)| !edges.contains(*mean)).count();
        if eml.unwrap_or(2 * outside > closed.len()) && !closed.is_empty() {
            let ratio = regression(
                &closed
                    .iter()
                    .map(|(Span { low, high }, mean)| (low.midpoint(*high), low.midpoint(*high) / mean))
                    .collect::<Vec<_>>(),
                fit,
            );
            for edge in profile
                .bands
                .iter_mut()
                .flat_map(|band| [&mut band.lower, &mut band.upper])
                .flatten()
                .filter(|edge| **edge > 0.0)
            {
                *edge /= ratio(*edge);
            }
            profile.eml_converted = true;
        }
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

/// The least-squares fit of y on x, held within the y that were seen so that it stays positive.
fn regression(points: &[(f64, f64)], fit: EmlFit) -> impl Fn(f64) -> f64 + use<> {
    let unit = points.iter().map(|(x, _)| *x).fold(0.0, f64::max);
    let terms = move |x: f64| match fit {
        EmlFit::Logarithmic => [1.0, (x / unit).ln(), 0.0],
        EmlFit::Linear => [1.0, x / unit, 0.0],
        EmlFit::Quadratic => [1.0, x / unit, (x / unit).powi(2)],
    };
    // The tiny ridge keeps an unused term, or too few bands, from making the system singular.
    let normal: Matrix<3> = from_fn(|i| {
        from_fn(|j| {
            points.iter().map(|(x, _)| terms(*x)[i] * terms(*x)[j]).sum::<f64>()
                + if i == j && i > 0 { 1e-9 } else { 0.0 }
        })
    });
    let coefficients = inverse(normal).map_or([1.0, 0.0, 0.0], |inverse| {
        times(&inverse, &from_fn(|i| points.iter().map(|(x, y)| terms(*x)[i] * y).sum()))
    });
    let (least, most) =
        points.iter().fold((f64::INFINITY, 0.0_f64), |(least, most), (_, y)| (least.min(*y), most.max(*y)));
    move |x| crate::numerics::linear::dot(&coefficients, &terms(x)).clamp(least, most)
}
