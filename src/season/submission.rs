//! One account of a season: its files, its rivals' quotes, and what the player learns only at the end.
//!
//! Each rival quotes the technical premium of one method on the files as they came, times an appetite of the day. They
//! allow for a hard market, but for no other trap. The one who rates by exposure does not look at the claims.

use super::prices::{ClaimCurves, Prices};
use super::trap::{Hidden, Trap};
use super::truth::Truth;
use crate::error::{Result, ensure, internal, unusable};
use crate::generated::{self, Account, Plain};
use crate::notation::{compact, parse};
use crate::numerics::Xy;
use crate::numerics::elementary::round_significant;
use crate::numerics::random::stream;
use crate::pricing::{Approach, Layer, Tower};
use crate::progress::Progress;
use crate::study::{Analysis, Immediate, Study, steps};
use rand::{Rng, RngExt};
use rand_distr::StandardNormal;

/// A rival's quote over its technical premium: the median, and the standard deviation of the logarithm.
const MARK_UP: f64 = 1.15;
const APPETITE: f64 = 0.1;
/// No rival gives cover away, even where no claim has reached it.
const LEAST_RATE_ON_LINE: f64 = 0.02;
/// What floods cost a layer that covers them, over what fires do.
const FLOOD_OVER_FIRE: std::ops::Range<f64> = 0.6..1.2;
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
    /// The exposure curve of the fires on a risk of middle size.
    pub true_curve: Vec<Xy>,
    /// What the layer pays in the year.
    pub losses: f64,
    /// The technical premium by updated exposure, with the trap allowed for.
    pub careful_price: f64,
    pub curves: ClaimCurves,
}

impl Submission {
    pub fn true_cost(&self) -> f64 {
        self.truth.cost(self.layer)
    }

    /// A typed premium. A share is refused, as it could be of the limit or of the cedant's premium, and so is a slip of the unit.
    pub fn read_quote(&self, typed: &str) -> Result<f64> {
        const FORMS: &str = "Type an amount, such as 850k or 2.1m.";
        let premium = parse(typed.trim()).ok().filter(|_| !typed.contains('%')).ok_or_else(|| unusable!("{FORMS}"))?;
        let is_credible = CREDIBLE_RATES_ON_LINE.contains(&(premium / self.layer.limit));
        ensure!(is_credible, "A premium of {} cannot be meant. {FORMS}", compact(premium));
        Ok(premium)
    }
}

impl Plan {
    pub fn submission(&self, progress: &Progress) -> Result<Submission> {
        let random = &mut stream(self.seed, 12);
        let Account { files, true_costs, true_curve } = self.account()?;
        let fires = Truth::of(true_costs);
        let flood_cost = match self.trap {
            Some(Trap::Flood) => round_significant(random.random_range(FLOOD_OVER_FIRE) * fires.cost(self.layer), 2),
            _ => 0.0,
        };
        let (hidden, truth) = (Hidden { trap: self.trap, flood_cost }, fires.with_floods(self.layer, flood_cost));
        let study = self.study(files, hidden, progress)?;
        let prices = Prices::of(&study, hidden, progress)?;
        Ok(Submission {
            cedant: self.cedant.clone(),
            layer: self.layer,
            cover_note: hidden.cover_note(random),
            rivals: prices.of_rivals().map(|premium| self.rival_quote(premium, random)),
            trap: self.trap,
            losses: truth.draw_year(self.layer, random),
            careful_price: round_significant(prices.careful.technical(Approach::Updated), 3),
            curves: prices.curves(),
            truth,
            true_curve,
            study,
        })
    }

    fn account(&self) -> Result<Account> {
        let premiums = self.trap.map(Trap::premium_flaws).unwrap_or_default();
        let account = Plain { claims: 20.0..=60.0, edges: &Truth::edges(), premiums }.account(self.seed);
        account.map_err(|error| internal!("An account of the season cannot be generated: {error}."))
    }

    /// Generated files mean what they seem to, so any question about their reading gets its first answer.
    fn study(&self, files: [(&str, String); 4], hidden: Hidden, progress: &Progress) -> Result<Study> {
        let mut study = generated::study_of(files, Study::default());
        study.deal.cedant = format!("{} (generated)", self.cedant);
        study.pricing.proposal = None;
        study.pricing.towers = vec![Tower { name: "To quote".into(), covers: vec![self.layer.into()] }];
        hidden.label_tables(&mut study);
        let questions = steps::questions(&Analysis::new(&study, &Immediate::within(progress)))?;
        let first_answers = questions.open.iter().filter_map(|question| question.answers.first());
        first_answers.flat_map(|answer| &answer.replies).for_each(|reply| reply.apply(&mut study));
        Ok(study)
    }

    fn rival_quote(&self, technical: f64, random: &mut impl Rng) -> f64 {
        let appetite = (APPETITE * random.sample::<f64, _>(StandardNormal)).exp();
        round_significant(appetite * (MARK_UP * technical).max(LEAST_RATE_ON_LINE * self.layer.limit), 3)
    }
}
