//! One account of a season: its files, its rivals' quotes, and what the player learns only at the end.
//!
//! Each rival quotes the technical premium of one method on the files as they came, times an appetite of the day. None
//! reads the cover note, and the one who rates by exposure does not look at the claims.

use super::trap::{QUOTA_SHARE, Trap, YEARLY_RATE_RISE, cover_note};
use super::truth::Truth;
use crate::error::{Result, ensure, internal, unusable};
use crate::generated::{self, Account, Difficulty, Plain};
use crate::notation::{compact, parse};
use crate::numerics::Xy;
use crate::numerics::elementary::round_significant;
use crate::numerics::random::stream;
use crate::pricing::{Approach, Basis, ClaimModel, Layer, PricedLayer, Tower};
use crate::progress::Progress;
use crate::records::TableKind;
use crate::study::{Analysis, Immediate, Study, steps};
use rand::{Rng, RngExt};
use rand_distr::StandardNormal;

/// A rival's quote over its technical premium: the median, and the standard deviation of the logarithm.
const MARK_UP: f64 = 1.15;
const APPETITE: f64 = 0.1;
/// No rival gives cover away, even where no claim has reached it.
const LEAST_RATE_ON_LINE: f64 = 0.02;
const CREDIBLE_RATES_ON_LINE: std::ops::RangeInclusive<f64> = 0.001..=20.0;

pub(super) struct Plan {
    pub seed: u64,
    pub cedant: String,
    pub layer: Layer,
    pub trap: Option<Trap>,
}

pub struct Submission {
    pub cedant: String,
    pub layer: Layer,
    pub cover_note: String,
    /// The files as they came, with the layer as the tower.
    pub study: Study,
    /// By burning cost, by exposure, and by both.
    pub rivals: [f64; 3],
    pub trap: Option<Trap>,
    pub truth: Truth,
    /// What the layer pays in the year.
    pub losses: f64,
    /// The technical premium by updated exposure, with the trap allowed for.
    pub careful_price: f64,
    pub curves: ClaimCurves,
}

/// The yearly number of claims above each amount, as the methods see it.
pub struct ClaimCurves {
    pub exposure: Vec<Xy>,
    pub burning_cost: Vec<Xy>,
    /// With the trap allowed for.
    pub updated: Vec<Xy>,
}

impl Submission {
    pub fn true_cost(&self) -> f64 {
        self.truth.cost(self.layer)
    }

    /// A typed premium, or a rate on line if it has a per cent sign. One that can only be a slip of the unit is refused.
    pub fn read_quote(&self, typed: &str) -> Result<f64> {
        const FORMS: &str = "Type a premium such as 850k or 2.1m, or a rate on line such as 17%.";
        let number = parse(typed.trim()).map_err(|_| unusable!("{FORMS}"))?;
        let premium = if typed.contains('%') { number * self.layer.limit } else { number };
        let is_credible = CREDIBLE_RATES_ON_LINE.contains(&(premium / self.layer.limit));
        ensure!(is_credible, "A premium of {} cannot be meant for {}. {FORMS}", compact(premium), self.layer);
        Ok(premium)
    }
}

/// A study's only layer, with the methods that priced it.
struct Priced {
    layer: PricedLayer,
    basis: Basis,
}

impl Priced {
    fn of(study: &Study, progress: &Progress) -> Result<Self> {
        let runner = Immediate::within(progress);
        let analysis = Analysis::new(study, &runner);
        Ok(Self {
            layer: steps::priced_tower(&analysis)?.layers[0].clone(),
            basis: steps::methods(&analysis, None)?.basis.clone(),
        })
    }

    /// A method that has no figure gives way to the one that prices the layer.
    fn technical(&self, approach: Approach) -> f64 {
        self.layer.ratings.get(&approach).unwrap_or(self.layer.rating()).price.premium.technical
    }
}

fn traced(model: Option<&impl ClaimModel>, volume: f64) -> Vec<Xy> {
    let at = |amount: f64| Some([amount, volume * model?.count_above(amount)]);
    Truth::edges().into_iter().filter_map(at).collect()
}

impl Plan {
    pub fn submission(&self, progress: &Progress) -> Result<Submission> {
        let Account { files, true_costs } = self.account()?;
        let truth = Truth::of(true_costs.into_iter().map(|cost| self.retained() * cost));
        let study = self.study(files);
        let (mut careful, mut unlisted) = (study.clone(), study.clone());
        self.trap.iter().for_each(|trap| trap.allow_for(&mut careful));
        unlisted.sources.remove(&TableKind::Claims);
        let [as_sent, careful, unlisted] = [&study, &careful, &unlisted].map(|study| Priced::of(study, progress));
        let (as_sent, careful, unlisted) = (as_sent?, careful?, unlisted?);
        let random = &mut stream(self.seed, 12);
        let technical = [
            as_sent.technical(Approach::BurningCost),
            unlisted.technical(Approach::Exposure),
            as_sent.technical(Approach::Blend),
        ];
        let past = as_sent.basis.experience.as_deref();
        Ok(Submission {
            cedant: self.cedant.clone(),
            layer: self.layer,
            cover_note: cover_note(self.trap, random),
            rivals: technical.map(|premium| self.rival_quote(premium, random)),
            trap: self.trap,
            losses: truth.draw_year(self.layer, random),
            careful_price: round_significant(careful.technical(Approach::Updated), 3),
            curves: ClaimCurves {
                exposure: traced(unlisted.basis.exposure.as_deref(), unlisted.basis.exposure_volume()),
                burning_cost: traced(past, past.map_or(0.0, |past| past.volume(as_sent.basis.subject_premium))),
                updated: traced(careful.basis.updated.as_deref(), careful.basis.updated_volume()),
            },
            truth,
            study,
        })
    }

    /// The share of each claim that is left for the layer to look at.
    fn retained(&self) -> f64 {
        if self.trap == Some(Trap::GrossForNet) { 1.0 - QUOTA_SHARE } else { 1.0 }
    }

    /// Its true costs are of the gross claims, between the amounts that the quota share brings down to the thin layers.
    fn account(&self) -> Result<Account> {
        let edges: Vec<f64> = Truth::edges().into_iter().map(|edge| edge / self.retained()).collect();
        let plain = Plain { claims: 20.0..=60.0, edges: &edges, yearly_rate_rise: 0.0 };
        let account = match self.trap {
            Some(Trap::Flood) => Difficulty::Storms.account(self.seed, &edges),
            Some(Trap::HardMarket) => Plain { yearly_rate_rise: YEARLY_RATE_RISE, ..plain }.account(self.seed),
            Some(Trap::GrossForNet) | None => plain.account(self.seed),
        };
        account.map_err(|error| internal!("An account of the season cannot be generated: {error}."))
    }

    fn study(&self, files: [(&str, String); 4]) -> Study {
        let mut study = generated::study_of(files, Study::default());
        study.deal.cedant = format!("{} (generated)", self.cedant);
        study.pricing.proposal = None;
        study.pricing.towers = vec![Tower { name: "To quote".into(), covers: vec![self.layer.into()] }];
        study
    }

    fn rival_quote(&self, technical: f64, random: &mut impl Rng) -> f64 {
        let appetite = (APPETITE * random.sample::<f64, _>(StandardNormal)).exp();
        round_significant(appetite * (MARK_UP * technical).max(LEAST_RATE_ON_LINE * self.layer.limit), 3)
    }
}
