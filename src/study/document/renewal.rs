//! A study's link to the year before.

use super::{RenewalSettings, Study, TableSlot};
use crate::import::{ReadOptions, Slip, Source, read};
use crate::notation::compact;
use crate::note::{Cure, Note, Notes};
use crate::pricing::{Approach, Cover, Expiring, OurLine, QuoteUnit};
use crate::progress::Progress;
use crate::records::TableKind;

impl Study {
    /// Replaces the current tower by a slip's, and the expiring one if the slip has that too. A percentage whose kind
    /// the slip does not state is in `unit`.
    pub fn take_slip(&mut self, slip: &Slip, unit: QuoteUnit) {
        slip.apply(self.pricing.tower_mut(), &mut self.renewal.expiring, unit);
        let loadings = &mut self.pricing.rules.loadings;
        loadings.brokerage = slip.brokerage().unwrap_or(loadings.brokerage);
        // A brokerage that the slip states must not follow the house, even if it is the house's today.
        if slip.brokerage().is_some_and(|stated| stated > 0.0 && stated == self.house.terms.loadings.brokerage) {
            for cover in &mut self.pricing.tower_mut().covers {
                cover.terms.clauses.brokerage = cover.terms.clauses.brokerage.or(slip.brokerage());
            }
        }
        if !self.sources.contains_key(&TableKind::Premiums) {
            self.pricing.subject_premium = self.pricing.subject_premium.or(slip.subject_premium());
        }
    }

    /// Holds last year's study, whose current tower, at its quotes, becomes the expiring one.
    pub fn hold_last_year(&mut self, last_year: &Self) {
        let pricing = &last_year.pricing;
        let mut held = Self {
            renewal: RenewalSettings::default(),
            market: Default::default(),
            frontier: Default::default(),
            ..last_year.clone()
        };
        held.sources.retain(|kind, _| !TableKind::BOOK.contains(kind));
        self.renewal = RenewalSettings {
            expiring: Expiring {
                covers: pricing.tower().covers.iter().map(Cover::expired).collect(),
                subject_premium: None,
                brokerage: Some(pricing.rules.loadings.brokerage),
                change_of_cover: self.renewal.expiring.change_of_cover,
            },
            last_year: Some(held.into()),
        };
    }

    /// Next year's study, with this one's files until the new ones come. `pricing_year` is this one's, if it has any.
    pub fn renewed(&self, pricing_year: Option<i16>) -> Self {
        let mut renewed = Self { renewal: RenewalSettings::default(), deal: self.deal.renewed(), ..self.clone() };
        renewed.hold_last_year(self);
        let pricing = &mut renewed.pricing;
        pricing.experience.pricing_year = pricing_year.or(pricing.experience.pricing_year).map(|year| year + 1);
        pricing.subject_premium = None;
        pricing.experience.as_at = None;
        pricing.portfolio.in_force = None;
        pricing.dismissed.clear();
        pricing.proposal = None;
        // These are amounts for the old year. An own figure stays with the expiring layer, and a note says so.
        for cover in pricing.towers.iter_mut().flat_map(|tower| &mut tower.covers) {
            cover.set_quote(None);
            cover.set_firm_order(None);
            cover.line = OurLine { written: cover.line.signed.or(cover.line.written), signed: None };
            cover.selection.take_if(|selection| selection.approach == Approach::Own);
        }
        renewed
    }

    /// Names each own figure of last year that this year's layer does without.
    pub fn notes_on_last_years_figures(&self) -> Notes {
        let covers = &self.pricing.tower().covers;
        let expiring = &self.renewal.expiring;
        let note = |(cover, earlier): (&Cover, Option<usize>)| {
            let old = &expiring.covers[earlier.filter(|_| cover.selection.is_none())?];
            let selection = old.selection.as_ref().filter(|selection| selection.approach == Approach::Own)?;
            let reason = Some(selection.reason.trim()).filter(|reason| !reason.is_empty());
            let text = format!(
                "Last year {} was priced at an own figure of {}{}. This year's price does not use it.",
                old.layer,
                compact(old.own_figure()?),
                reason.map(|reason| format!(" ({reason})")).unwrap_or_default()
            );
            Some(Note::check(text).cured_by(Cure::ForgetOwnFigure { expiring: earlier? }))
        };
        covers.iter().zip(expiring.renewed_by(covers)).filter_map(note).collect()
    }

    /// The main tables that are still last year's very files.
    pub fn awaited_tables(&self) -> Vec<TableKind> {
        let is_old = |kind: &TableKind| self.last_years_source(*kind).is_some();
        TableKind::ACCOUNT[..3].iter().copied().filter(is_old).collect()
    }

    fn last_years_source(&self, kind: TableKind) -> Option<&Source> {
        let old = self.renewal.last_year.as_ref()?.sources.get(&kind)?;
        self.sources.get(&kind).filter(|now| now.bytes == old.bytes)
    }

    /// A file that replaces one of last year's, with the choices that the user made for that, as far as they suit it.
    pub fn with_last_years_choices(&self, slot: TableSlot, source: Source, progress: &Progress) -> Source {
        let kind = slot.kind();
        let Some(old) = self.last_years_source(kind).filter(|_| slot == kind.into()) else { return source };
        let choices = choices(old, kind, progress);
        let with_sheet = ReadOptions { sheet: old.options.unpinned().sheet, ..choices.clone() };
        let mut candidates = [choices, with_sheet].into_iter().map(|options| Source { options, ..source.clone() });
        candidates
            .find(|candidate| {
                read(&self.as_read(slot, candidate), kind, progress).is_ok_and(|reading| reading.loaded.is_ok())
            })
            .unwrap_or(source)
    }
}

/// Only the columns that the user chose are kept: one that was recognised, such as "Incurred 2025", may have a successor.
fn choices(old: &Source, kind: TableKind, progress: &Progress) -> ReadOptions {
    let options = &old.options;
    let unaided = Source { options: ReadOptions { columns: Default::default(), ..options.clone() }, ..old.clone() };
    let recognised =
        read(&unaided, kind, progress).map(|reading| reading.preview.pinned(kind, options).columns).unwrap_or_default();
    let mut columns = options.unpinned().columns;
    columns.retain(|role, headers| recognised.get(role) != Some(headers));
    ReadOptions {
        columns,
        decimal_mark: options.decimal_mark,
        date_order: options.date_order,
        year_starts: options.year_starts,
        answers: options.answers.clone(),
        // The rows of the other tables do not come again unchanged.
        corrections: if kind == TableKind::Claims { options.corrections.clone() } else { Vec::new() },
        ..ReadOptions::default()
    }
}
