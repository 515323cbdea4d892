//! Draws a deal and a house for a generated study.

use super::files::{any_size, one_of};
use firstloss::choice::Choice;
use firstloss::curves::CurveSpec;
use firstloss::numerics::random::{Stream, stream};
use firstloss::pricing::{AmountFactors, Approach, Cover, CurveKind, HouseCurve, Law, Quote, Selection};
use firstloss::study::{ClassTerms, House, Segment, Status, Study};
use rand::{Rng, RngExt};

/// It has a random stream of its own, so that a seed's files and settings do not depend on it.
pub fn furnish(study: &mut Study, seed: u64) {
    let random = &mut stream(seed, 9);
    if random.random_bool(0.5) {
        study.deal.cedant = "A generated cedant with a name that is longer than most".into();
        study.deal.status = one_of(random, Status::ALL);
        study.pricing.tower_mut().covers.iter_mut().for_each(|cover| place(cover, random));
    }
    if random.random_bool(0.4) {
        *study = study.adopting(&house(random));
    }
}

fn place(cover: &mut Cover, random: &mut Stream) {
    let order = cover.quote.map(|quote| Quote { value: quote.value * any_size(random, 0.7, 1.1), ..quote });
    cover.set_firm_order(order.filter(|_| random.random_bool(0.5)));
    cover.line.written = one_of(random, &[None, Some(0.0), Some(0.15), Some(1.0)]);
    cover.line.signed = one_of(random, &[None, Some(0.1)]);
    cover.terms.clauses.brokerage = one_of(random, &[None, Some(0.0), Some(0.15)]);
    cover.terms.clauses.no_brokerage_on_reinstatements = random.random();
    if random.random_bool(0.2) {
        let weights = [Approach::Exposure, Approach::BurningCost, Approach::Updated].map(|own| (own, random.random()));
        cover.selection =
            Some(Selection { approach: Approach::Weighted, weights: weights.into(), ..Selection::default() });
    }
}

fn house(random: &mut impl Rng) -> House {
    let mut house = House::default();
    (house.terms.loadings.expenses, house.terms.loadings.least_margin) = (0.03, random.random_range(0.0..0.3));
    house.terms.indices.insert(String::new(), [(2018, 100.0), (2024, 125.0)].into());
    house
        .terms
        .classes
        .insert("Commercial".into(), ClassTerms { loss_ratio: Some(0.5), curve: Some(CurveSpec::swiss_re(2.5)) });
    house.segments = CurveKind::ALL.iter().map(|kind| segment(*kind, random).into()).collect();
    house
}

/// It may well be of another market than the account.
fn segment(kind: CurveKind, random: &mut impl Rng) -> Segment {
    let mut law = Law::usual(kind);
    law.mean =
        std::array::from_fn(|unknown| law.mean[unknown] + random.random_range(-2.5..2.5) * law.deviations()[unknown]);
    law.covariance.as_flattened_mut().iter_mut().for_each(|cell| *cell *= 0.3);
    let factors = (0..12).map(|_| random.random_range(-1.5..1.5_f64).exp()).collect();
    let by_amount = AmountFactors { first_octave: random.random_range(10..22), factors };
    Segment {
        name: String::new(),
        kind,
        currency: String::new(),
        typical_size: 5e6,
        threshold: 5e5,
        curve: HouseCurve { accounts: 20, law, by_amount },
        folds: Vec::new(),
        score: Vec::new(),
    }
}
