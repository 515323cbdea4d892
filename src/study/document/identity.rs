//! Digests that tell what a study was reviewed as, whose it is, and which year's treaty it is.

use super::deal::{Deal, plain_name};
use super::format::sha256;
use super::settings::CurveSettings;
use super::study::Study;
use crate::records::TableKind;
use std::collections::BTreeSet;

/// A mark has so many digits of a digest: enough to tell a book's cedants apart, and too few to prove a name.
const MARK_DIGITS: usize = 8;

impl Study {
    /// The study without what neither its price nor its decision depends on: the deal's names and status, the line that
    /// is signed afterwards, what is drawn, and the other pages.
    pub fn inputs_alone(&self) -> Self {
        let Self { deal, curves, .. } = self;
        let usual = CurveSettings::default();
        let mut study = Self {
            deal: Deal {
                segment: deal.segment.clone(),
                inception: deal.inception,
                expiry: deal.expiry,
                ..Deal::default()
            },
            curves: CurveSettings {
                families: usual.families,
                examined: usual.examined,
                overlays: usual.overlays,
                show_own: usual.show_own,
                show_bands: usual.show_bands,
                logarithmic: usual.logarithmic,
                difference: usual.difference,
                sum_insured: usual.sum_insured,
                pareto_start: usual.pareto_start,
                ..curves.clone()
            },
            market: Default::default(),
            frontier: Default::default(),
            memo: None,
            ..self.clone()
        };
        // The cedant decides which house curve prices it.
        study.deal.cedant.extend(deal.cedant.chars().filter(|_| !self.house.segments.is_empty()));
        study.sources.retain(|kind, _| !TableKind::BOOK.contains(kind));
        study.pricing.dismissed.clear();
        study.pricing.tower_mut().covers.iter_mut().for_each(|cover| cover.line.signed = None);
        study
    }

    /// The marks by which a house curve knows the cedant: those of its name, and of this year's and last year's claims.
    pub fn marks(&self) -> BTreeSet<String> {
        let of_year = |study: &Self| {
            let name = Some(plain_name(&study.deal.cedant)).filter(|name| !name.is_empty());
            // Without a listing, the premiums tell the account.
            let table = study.sources.get(&TableKind::Claims).or(study.sources.get(&TableKind::Premiums));
            [name.map(|name| sha256(format!("cedant {name}").as_bytes())), table.map(|table| sha256(&table.bytes))]
        };
        let years = [self].into_iter().chain(self.renewal.last_year.as_deref());
        years.flat_map(of_year).flatten().map(|digest| digest[..MARK_DIGITS].into()).collect()
    }

    /// A digest of the account's files, its year and its layers. A study shares it with the copy that its renewal holds,
    /// even if its status, prices or lines have changed since.
    pub fn treaty_digest(&self) -> String {
        let files = TableKind::ACCOUNT[..3].iter().filter_map(|kind| Some(sha256(&self.sources.get(kind)?.bytes)));
        let layers = self.pricing.tower().covers.iter().map(|cover| cover.layer.to_string());
        let year = self.pricing.experience.pricing_year.map(|year| year.to_string());
        sha256(files.chain(layers).chain(year).collect::<Vec<_>>().join(" ").as_bytes())
    }
}
