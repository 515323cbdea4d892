//! A renewal of known cost: a banded profile, ten years of premium, and a listing of the large losses.
//!
//! The truth is worked out here by quadrature, with none of the pricing code, so that it can judge that code.

use crate::numerics::Xy;
use crate::numerics::random::stream;
use rand::{Rng, RngExt};
use rand_distr::{LogNormal, Poisson};
use std::error::Error;
use std::fmt::Write;

/// The edges of the usual layers: 2m xs 1m, 5m xs 3m and 12m xs 8m.
pub const TOWER: [f64; 4] = [1e6, 3e6, 8e6, 20e6];
/// A sum insured in the middle of the profile.
pub const MIDDLE_VALUE: f64 = 5e6;

/// With this share the largest PML is 12m, so that the top layer lies across it.
const PML_SHARE: f64 = 0.4;

/// In each year's own money. No file states it.
pub const THRESHOLD: f64 = 500e3;
const BAND_EDGES: [f64; 11] = [0.1e6, 0.5e6, 1e6, 2e6, 3e6, 5e6, 7.5e6, 10e6, 15e6, 20e6, 30e6];
const SIZES_IN_A_BAND: usize = 16;
pub const FIRST_YEAR: i16 = 2016;
pub const LAST_YEAR: i16 = 2025;
pub const PRICING_YEAR: i16 = 2027;
pub const INFLATION: f64 = 0.04;
pub const GROWTH: f64 = 0.03;
const PREMIUM_RATE: f64 = 0.0016;

pub type Generated<T = Account> = Result<T, Box<dyn Error>>;

/// The chance that a claim exceeds a destruction rate below 1, on a risk of a sum insured.
pub type Survival<'a> = &'a dyn Fn(f64, f64) -> f64;

pub struct Design<'a> {
    pub seed: u64,
    pub survival: Survival<'a>,
    pub loss_ratio: f64,
    /// The sum insured around which the premium is spread.
    pub typical_value: f64,
    /// The premium is set so that the listing is expected to be this long.
    pub listed_claims: f64,
    pub flaws: Flaws,
    pub shows_sums_insured: bool,
    /// The rising edges of the layers whose true cost is wanted.
    pub edges: &'a [f64],
}

/// What the files hide from their reader.
#[derive(Default)]
pub struct Flaws {
    /// The relative standard deviation of each year's claim frequency.
    pub yearly_shocks: f64,
    /// Yearly claims inflation that the index misses.
    pub hidden_inflation: f64,
    /// Claims that were settled below the threshold and stayed on the listing, for each one above it.
    pub strays: f64,
    /// The profile is of PMLs, at [`PML_SHARE`] of the usual sizes, and each risk can lose this many times its PML.
    pub reach_of_pml: Option<f64>,
    pub premiums: PremiumFlaws,
}

/// How the premiums mislead about the exposure. The claims and their cost are as they would be without.
#[derive(Clone, Copy, Default)]
pub struct PremiumFlaws {
    /// The cedant has raised its rates by this share in every year. The loss ratio is that of the middle of its history.
    pub yearly_rate_rise: f64,
    /// The past premiums are before a quota share that cedes this much, and all else is after it.
    pub quota_share: f64,
}

impl PremiumFlaws {
    /// What a year's premium is multiplied by.
    fn rate_level(self, year: i16) -> f64 {
        (1.0 + self.yearly_rate_rise).powf(f64::from(year) - f64::from(FIRST_YEAR + LAST_YEAR) / 2.0)
    }
}

pub struct Account {
    /// Claims, profile, premiums and index: the file's name and its text.
    pub files: [(&'static str, String); 4],
    /// The expected loss of each layer of the design in the pricing year.
    pub true_costs: Vec<f64>,
    /// Points of the exposure curve of a risk of [`MIDDLE_VALUE`]. There are none where the losses follow no such curve.
    pub true_curve: Vec<Xy>,
}

/// All risks of one sum insured, for a premium of 1 on the whole account.
struct Size {
    value: f64,
    premium: f64,
    /// Claims of any amount in a year.
    claims: f64,
}

struct PastYear {
    year: i16,
    /// As a share of the pricing year's, in that year's money.
    premium: f64,
    /// Multiplies the claims of the pricing year.
    frequency: f64,
    /// From its money to the pricing year's, for claims.
    true_inflation: f64,
}

/// Bernegger (1997), ASTIN Bulletin 27, equations 3.1 and 4.2.
pub fn swiss_re_survival(c: f64, rate: f64) -> f64 {
    let b = (3.1 - 0.15 * c * (1.0 + c)).exp();
    let g = (c * (0.78 + 0.12 * c)).exp();
    (1.0 - b) / ((g - 1.0) * b.powf(1.0 - rate) + 1.0 - g * b)
}

pub fn generate(design: &Design) -> Generated {
    let mut random = stream(design.seed, 0);
    let sizes = design.sizes();
    let years = design.history(&mut random)?;
    let listed: f64 = years.iter().flat_map(|year| sizes.iter().map(|size| design.listed(year, size))).sum();
    let premium = design.listed_claims / listed;

    let mut premiums = String::from("Year,Premium\n");
    for year in &years {
        let flaws = design.flaws.premiums;
        let stated = premium * year.premium * flaws.rate_level(year.year) / (1.0 - flaws.quota_share);
        writeln!(premiums, "{},{stated:.0}", year.year)?;
    }
    let mut index = String::from("Year,Index\n");
    for year in FIRST_YEAR..=PRICING_YEAR {
        writeln!(index, "{year},{:.2}", 100.0 * (1.0 + INFLATION).powi((year - FIRST_YEAR).into()))?;
    }
    let cost = |edges: &[f64]| {
        let of_size = |size: &Size| size.claims * design.claim_cost(size.value, edges[0], edges[1]);
        premium * sizes.iter().map(of_size).sum::<f64>()
    };
    Ok(Account {
        files: [
            ("claims.csv", design.listing(&years, &sizes, premium, &mut random)?),
            ("profile.csv", profile(&sizes, premium, &design.flaws)?),
            ("premiums.csv", premiums),
            ("index.csv", index),
        ],
        true_costs: design.edges.windows(2).map(cost).collect(),
        true_curve: design.exposure_curve(MIDDLE_VALUE),
    })
}

impl Design<'_> {
    /// The mean part of a claim between two amounts: the integral of the survival function, by the midpoint rule on
    /// a logarithmic scale.
    fn claim_cost(&self, value: f64, from: f64, to: f64) -> f64 {
        const STEPS: u32 = 120;
        let (from, to) = (from.max(1e-8 * value), to.min(value));
        let step = (to / from).ln().max(0.0) / f64::from(STEPS);
        let amounts = (0..STEPS).map(|place| from * ((f64::from(place) + 0.5) * step).exp());
        amounts.map(|amount| step * amount * (self.survival)((amount / value).min(1.0), value)).sum()
    }

    /// Its points lie closer together at the low end, where it bends most.
    fn exposure_curve(&self, value: f64) -> Vec<Xy> {
        let below = |rate: f64| self.claim_cost(value, 0.0, rate * value);
        let whole = below(1.0);
        (0..=30).map(|step| (f64::from(step) / 30.0).powi(3)).map(|rate| [rate, below(rate) / whole]).collect()
    }

    /// Premium is lognormal over the sums insured.
    fn sizes(&self) -> Vec<Size> {
        let mut sizes = Vec::new();
        for band in BAND_EDGES.windows(2) {
            let width = (band[1] / band[0]).ln();
            for place in 0..SIZES_IN_A_BAND {
                let value = band[0] * (width * (place as f64 + 0.5) / SIZES_IN_A_BAND as f64).exp();
                let premium = width * (-0.5 * ((value / self.typical_value).ln() / 1.3).powi(2)).exp();
                let value = value * self.flaws.reach_of_pml.map_or(1.0, |reach| PML_SHARE * reach);
                let claims = self.loss_ratio * premium / self.claim_cost(value, 0.0, value);
                sizes.push(Size { value, premium, claims });
            }
        }
        let total: f64 = sizes.iter().map(|size| size.premium).sum();
        let share = |size: Size| Size { premium: size.premium / total, claims: size.claims / total, ..size };
        sizes.into_iter().map(share).collect()
    }

    fn history(&self, random: &mut impl Rng) -> Generated<Vec<PastYear>> {
        let shocks = LogNormal::from_mean_cv(1.0, self.flaws.yearly_shocks)?;
        let past_year = |year: i16| {
            let age = i32::from(PRICING_YEAR - year);
            let volume = (1.0 + GROWTH).powi(-age);
            PastYear {
                year,
                premium: volume / (1.0 + INFLATION).powi(age),
                frequency: volume * random.sample(shocks),
                true_inflation: (1.0 + INFLATION + self.flaws.hidden_inflation).powi(age),
            }
        };
        Ok((FIRST_YEAR..=LAST_YEAR).map(past_year).collect())
    }

    /// The claims that are expected above the threshold, for a premium of 1.
    fn listed(&self, year: &PastYear, size: &Size) -> f64 {
        let entry = THRESHOLD * year.true_inflation / size.value;
        if entry < 1.0 { year.frequency * size.claims * (self.survival)(entry, size.value) } else { 0.0 }
    }

    /// A destruction rate above `entry`, by bisection on the survival function. It ends at 1 for a total loss.
    fn draw_rate(&self, entry: f64, value: f64, random: &mut impl Rng) -> f64 {
        let chance = random.random::<f64>() * (self.survival)(entry, value);
        let (mut low, mut high) = (entry, 1.0);
        for _ in 0..40 {
            let middle = f64::midpoint(low, high);
            if (self.survival)(middle, value) > chance { low = middle } else { high = middle }
        }
        high
    }

    fn listing(&self, years: &[PastYear], sizes: &[Size], premium: f64, random: &mut impl Rng) -> Generated<String> {
        let mut rows = Vec::new();
        for (year, size) in years.iter().flat_map(|year| sizes.iter().map(move |size| (year, size))) {
            let Ok(count) = Poisson::new(premium * self.listed(year, size)) else { continue };
            let value = size.value / year.true_inflation;
            let sum_insured = if self.shows_sums_insured { format!(",{value:.0}") } else { String::new() };
            for _ in 0..random.sample::<f64, _>(count) as usize {
                let loss = value * self.draw_rate(THRESHOLD / value, size.value, random);
                let stray = random.random_bool(self.flaws.strays).then(|| THRESHOLD * random.random_range(0.05..1.0));
                for loss in [loss].into_iter().chain(stray) {
                    let day = random.random_range(1..=365);
                    let date = jiff::civil::date(year.year, 1, 1).with().day_of_year(day).build()?;
                    rows.push(format!("{date},{loss:.0}{sum_insured}\n"));
                }
            }
        }
        rows.sort();
        let last_column = if self.shows_sums_insured { ",Sum insured" } else { "" };
        Ok(format!("Date of loss,Loss{last_column}\n{}", rows.concat()))
    }
}

fn profile(sizes: &[Size], premium: f64, flaws: &Flaws) -> Result<String, std::fmt::Error> {
    let reach_of_pml = flaws.reach_of_pml;
    let header = if reach_of_pml.is_some() {
        "PML from,PML to,Risks,Total PML"
    } else {
        "Band from,Band to,Risks,Total sum insured"
    };
    let mut text = format!("{header},Premium\n");
    let scale = reach_of_pml.map_or(1.0, |_| PML_SHARE);
    for (edges, sizes) in BAND_EDGES.windows(2).zip(sizes.chunks(SIZES_IN_A_BAND)) {
        let band_premium = premium * sizes.iter().map(|size| size.premium).sum::<f64>();
        let exact_risks = premium * sizes.iter().map(|size| size.premium / (PREMIUM_RATE * size.value)).sum::<f64>();
        let mean_value = band_premium / PREMIUM_RATE / exact_risks / reach_of_pml.unwrap_or(1.0);
        let risks = exact_risks.round().max(2.0);
        writeln!(
            text,
            "{},{},{risks},{:.0},{:.0}",
            scale * edges[0],
            scale * edges[1],
            risks * mean_value,
            band_premium * flaws.premiums.rate_level(PRICING_YEAR)
        )?;
    }
    Ok(text)
}
