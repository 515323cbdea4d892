//! From a study's copy of the house to the curves that its update may start from.

use super::tables::currency;
use super::{Analysis, Outcome};
use crate::notation::listed;
use crate::note::{Cure, Note};
use crate::pricing::HouseOffer;
use crate::study::document::{Deal, RenewalSettings, Segment, Study};
use crate::study::engine::Step;
use std::collections::BTreeSet;

#[derive(Debug, Default)]
pub struct HouseOffers {
    pub offers: Vec<HouseOffer>,
    /// Why the house curve of the study's segment is not offered.
    pub note: Option<Note>,
}

impl HouseOffers {
    fn of(study: &Study, currency: &str, marks: &BTreeSet<String>) -> Self {
        let offer = |segment: &Segment| {
            Some(HouseOffer {
                kind: segment.kind,
                curve: segment.curve_for(marks)?.clone(),
                exchange_rate: study.exchange_rate(currency, &segment.currency)?,
            })
        };
        let segments = || study.segments_in_use();
        let unrated = segments().filter(|segment| study.exchange_rate(currency, &segment.currency).is_none());
        let unrated = listed(unrated.map(|segment| &segment.currency).collect::<BTreeSet<_>>());
        let text = format!("The house curve is not used: it is in {unrated}, with no rate to {currency}.");
        Self {
            offers: segments().filter_map(|segment| offer(segment)).collect(),
            note: (!unrated.is_empty()).then(|| Note::check(text).cured_by(Cure::SeeData)),
        }
    }
}

/// The study with only what its marks are made of, since hashing its claims is slow.
fn identity(study: &Study) -> Study {
    Study {
        sources: study.sources.clone(),
        deal: Deal { cedant: study.deal.cedant.clone(), ..Deal::default() },
        renewal: RenewalSettings { last_year: study.renewal.last_year.clone(), ..RenewalSettings::default() },
        ..Study::default()
    }
}

pub(super) fn house_offers(analysis: &Analysis) -> Outcome<HouseOffers> {
    let study = analysis.study;
    if study.segments_in_use().next().is_none() {
        return analysis.step(Step::quick("Finding no house curve"), || Ok(()), |(), _| Ok(HouseOffers::default()));
    }
    let inputs = || {
        let marks =
            analysis.step(Step::quick("Knowing the cedant"), || Ok(identity(study)), |study, _| Ok(study.marks()))?;
        let deal = Deal { segment: study.deal.segment.clone(), ..Deal::default() };
        let terms = Study { deal, money: study.money.clone(), house: study.house.clone(), ..Study::default() };
        Ok((terms, currency(analysis)?, BTreeSet::clone(&marks)))
    };
    analysis.step(Step::quick("Finding the house curve"), inputs, |(study, currency, marks), _| {
        Ok(HouseOffers::of(study, currency, marks))
    })
}
