//! A study's copy of what it uses of the house, so that its price never moves by itself.

use super::house::{House, Segment};
use super::study::Study;
use crate::note::Note;
use crate::pricing::Loadings;
use crate::records::Money;
use std::sync::Arc;

impl Study {
    /// A new study on the house's terms.
    pub fn of_house(house: &House) -> Self {
        Self::default().adopting(house)
    }

    /// The study with today's house in place of its copy. A loading that the user has changed stays.
    pub fn adopting(&self, house: &House) -> Self {
        let mut study = self.clone();
        let loadings = &mut study.pricing.rules.loadings;
        *loadings = following(*loadings, self.house.terms.loadings, house.terms.loadings);
        if *self.house.terms != house.terms {
            study.house.terms = house.terms.clone().into();
        }
        study.house.segments = house.segments_named(&self.deal.segment);
        if let Some(own) = &mut study.curve_set {
            own.clone_from(house.curve_sets.iter().find(|set| set.name == own.name).unwrap_or(&own.clone()));
        }
        study
    }

    /// Names the parts of the house in which a study that has adopted it differs from this one.
    pub fn differences_from(&self, adopted: &Self) -> Vec<&'static str> {
        let [old, new] = [self, adopted].map(|study| &study.house.terms);
        let parts = [
            (self.pricing.rules.loadings != adopted.pricing.rules.loadings, "loadings"),
            (old.classes != new.classes, "classes"),
            (old.indices != new.indices, "indices"),
            (old.money != new.money, "exchange rates"),
            (self.pricing_set() != adopted.pricing_set(), "curve set"),
            (!self.segments_in_use().eq(adopted.segments_in_use()), "curve"),
        ];
        parts.into_iter().filter(|(differs, _)| *differs).map(|(_, part)| part).collect()
    }

    /// Takes the house curve of another segment. Where the house has none for that, the study keeps its copy, which then
    /// prices nothing, so that a slip in typing loses nothing.
    pub fn move_to_segment(&mut self, segment: String, house: &House) {
        let is_held = self.house.segments.iter().any(|own| own.is_named(&segment));
        let offered = house.segments_named(&segment);
        if !is_held && !offered.is_empty() {
            self.house.segments = offered;
        }
        self.deal.segment = segment;
    }

    /// What its segment has taught, unless the user prices without that.
    pub fn segments_in_use(&self) -> impl Iterator<Item = &Arc<Segment>> {
        self.house.segments.iter().filter(|segment| !self.house.shuns_curve && segment.is_named(&self.deal.segment))
    }

    /// Its segments with only the curve that prices it, and so with nothing of the other cedants.
    pub fn own_house_curves(&self) -> Vec<Arc<Segment>> {
        let marks = if self.house.segments.is_empty() { Default::default() } else { self.marks() };
        let own = |segment: &Arc<Segment>| {
            let curve = segment.curve_for(&marks)?.clone();
            Some(Segment { curve, folds: Vec::new(), score: Vec::new(), ..Segment::clone(segment) }.into())
        };
        self.segments_in_use().filter_map(own).collect()
    }

    /// Says so where the segment has a house curve that cannot price the account.
    pub fn note_on_idle_house_curve(&self) -> Option<Note> {
        let text = "The house curve is not used: it needs a risk profile, each year's premium and the large claims.";
        (self.segments_in_use().next().is_some() && !self.can_be_updated()).then(|| Note::done(text))
    }

    /// The study's currency and rates, with the house's rate for each currency that the study has none for. `currency`
    /// is that of the results.
    pub fn money_in(&self, currency: &str) -> Money {
        let of_house = &self.house.terms.money;
        let codes = of_house.rates.keys().chain([&of_house.currency]);
        let others = codes.filter(|code| !code.is_empty() && *code != currency && !currency.is_empty());
        let crossed = others.filter_map(|code| Some((code.clone(), of_house.cross_rate(code, currency)?)));
        Money { currency: self.money.currency.clone(), rates: crossed.chain(self.money.rates.clone()).collect() }
    }

    /// What one unit of the study's currency is worth in another. Where either is not named, they are taken as one.
    pub fn exchange_rate(&self, own: &str, other: &str) -> Option<f64> {
        let is_one = own.is_empty() || other.is_empty() || own == other;
        let inverse = || self.money_in(own).rates.get(other).filter(|rate| **rate > 0.0).map(|rate| rate.recip());
        if is_one { Some(1.0) } else { inverse() }
    }
}

/// Each loading that is still as it was adopted becomes today's.
fn following(own: Loadings, adopted: Loadings, today: Loadings) -> Loadings {
    fn pick<T: PartialEq>([own, adopted, today]: [T; 3]) -> T {
        if own == adopted { today } else { own }
    }
    let all = [own, adopted, today];
    Loadings {
        risk_load: pick(all.map(|loadings| loadings.risk_load)),
        deviation_load: pick(all.map(|loadings| loadings.deviation_load)),
        cost_of_capital: pick(all.map(|loadings| loadings.cost_of_capital)),
        level: pick(all.map(|loadings| loadings.level)),
        interest: pick(all.map(|loadings| loadings.interest)),
        delay: pick(all.map(|loadings| loadings.delay)),
        expenses: pick(all.map(|loadings| loadings.expenses)),
        brokerage: pick(all.map(|loadings| loadings.brokerage)),
        least_margin: pick(all.map(|loadings| loadings.least_margin)),
    }
}
