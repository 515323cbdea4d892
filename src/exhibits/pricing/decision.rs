//! The decision table: each layer's prices, our line of it, and what that is expected to earn.

use super::quotes::unit_format;
use crate::exhibits::{Axis, Block, Cell, Chart, ColourRole, Exhibit, Format, Mark, Table, worded};
use crate::notation::{compact, listed, percent, rough_percent, typed_percent};
use crate::note::{Note, Setting, cured};
use crate::pricing::{Decision, LayerDecision, Quote, QuoteUnit, Stake};
use crate::study::steps::{self, OfLayer, ReviewState};
use crate::study::{Analysis, Outcome, Shared, Step, Unavailable};

/// The columns of the table. The window draws the first five as fields.
pub const DECISION_COLUMNS: [&str; 11] = [
    "Layer",
    "Quote",
    "Firm order",
    "Written",
    "Signed",
    "Our premium",
    "Our limit",
    "Loss ratio",
    "Combined",
    "Profit",
    "Walk-away",
];

/// The results that the decision is worded from.
#[derive(PartialEq)]
pub struct DecisionSheet {
    decided: Shared<OfLayer<Decision>>,
    review: ReviewState,
    pub note_on_period: Option<Note>,
    unit: QuoteUnit,
}

/// The table's prices are in `unit`.
pub fn decision(analysis: &Analysis, unit: QuoteUnit) -> Outcome<Exhibit> {
    let sheet = || DecisionSheet::of(analysis, unit);
    worded(analysis, Step::quick("Drawing the decision"), sheet, |sheet| Ok(sheet.exhibit()))
}

impl DecisionSheet {
    pub fn of(analysis: &Analysis, unit: QuoteUnit) -> Result<Self, Unavailable> {
        Ok(Self {
            decided: steps::decision(analysis)?,
            review: steps::review(analysis)?,
            note_on_period: analysis.study.deal.note_on_period(steps::pricing_year(analysis)?),
            unit,
        })
    }

    pub fn exhibit(&self) -> Exhibit {
        let OfLayer { focus, found: decision } = &*self.decided;
        let ours = decision.ours();
        let mut exhibit = Exhibit::default();
        let is_whole = decision.layers.iter().all(|layer| layer.cover.line.is_open());
        let income = ours.other_income().map(|income| format!("{} with reinstatements", compact(income)));
        exhibit.figure(
            if is_whole { "Our premium, at 100%" } else { "Our premium" },
            Format::Estimate.of(ours.premium()),
            income.unwrap_or_default(),
        );
        exhibit.figure("Our limit", Format::Estimate.or_word(decision.our_limit(), "Unlimited"), "for one loss");
        let loss_ratio = ours.loss_ratio().map(|ratio| format!("loss ratio {}", percent(ratio)));
        exhibit.figure("Combined ratio", Format::Percent.of(ours.combined_ratio()), loss_ratio.unwrap_or_default());
        exhibit.figure(
            focus.label("Expected profit"),
            Format::Estimate.of(ours.profit()),
            format!("on losses of {}", compact(ours.premium().map_or(ours.expected_loss, |_| ours.priced_loss))),
        );
        exhibit.summary = self.recommendation();
        let layers = || focus.tower.layers.iter();
        exhibit.note(focus.note_on_questions().into_iter().chain(cured(self.note_on_review(), Setting::DEAL)));
        exhibit.note(layers().filter_map(|layer| layer.conflict.as_ref()));
        exhibit.note(layers().flat_map(|layer| &layer.notes).filter(|note| note.is_about_a_quote()));
        exhibit.note(cured(self.note_on_period.clone(), Setting::DEAL).and(self.notes_on_lines()));
        exhibit.note(focus.notes_for_a_decision());
        exhibit
            .charts
            .extend(Some(chart(decision)).filter(|_| decision.layers.iter().any(|own| own.whole.income > 0.0)));
        exhibit.tables.push(self.table());
        exhibit
    }

    fn note_on_review(&self) -> Option<Note> {
        let ReviewState::Lapsed(review) = &self.review else { return None };
        Some(Note::check(format!(
            "The review by {} on {} has lapsed: an input has changed since.",
            review.by, review.on
        )))
    }

    fn notes_on_lines(&self) -> Vec<Note> {
        let OfLayer { focus, found: decision } = &*self.decided;
        let named = |test: fn(&LayerDecision) -> bool| {
            let layers: Vec<_> =
                decision.layers.iter().filter(|layer| test(layer)).map(|own| own.cover.layer).collect();
            (!layers.is_empty()).then(|| (layers.len() == decision.layers.len(), listed(layers)))
        };
        let open = named(|layer| layer.cover.line.is_open()).filter(|(is_all, _)| !is_all);
        let oversigned = named(|layer| layer.cover.line.written.is_some_and(|own| layer.cover.line.signed > Some(own)));
        let is_discounted = focus.tower.layers.iter().any(|layer| layer.rating().price.discount != 1.0);
        let notes = [
            open.map(|(_, layers)| {
                Note::check(format!("We have no line of {layers}, so all of that counts as ours. Type 0% to stay out."))
            }),
            oversigned.map(|(_, layers)| Note::check(format!("The signed line of {layers} is above the written one."))),
            is_discounted
                .then(|| Note::done("The profit and the walk-away price discount the losses. The ratios do not.")),
        ];
        notes.into_iter().flatten().collect()
    }

    /// What to do about each layer that has a price.
    pub fn recommendation(&self) -> String {
        let OfLayer { focus, found: decision } = &*self.decided;
        if focus.is_provisional {
            return steps::NO_VERDICT.into();
        }
        if focus.tower.layers.iter().any(|layer| layer.conflict.is_some()) {
            return "No recommendation: the claims and the profile do not look like one account.".into();
        }
        let with =
            |verdict: bool| decision.layers.iter().filter(move |layer| layer.is_worth_writing() == Some(verdict));
        let aim = match decision.least_margin {
            0.0 => "is expected to pay for its losses and costs".into(),
            margin => format!("leaves at least our margin of {}", typed_percent(margin)),
        };
        let good = listed(with(true).map(|layer| layer.cover.layer));
        let subject = if with(true).count() > 1 { "each" } else { "it" };
        let write = (!good.is_empty()).then(|| format!("Write {good}: {subject} {aim}."));
        let sentences: Vec<String> = write.into_iter().chain(with(false).map(|layer| self.refusal(layer))).collect();
        if sentences.is_empty() { "No layer has a price to decide on yet.".into() } else { sentences.join(" ") }
    }

    fn refusal(&self, layer: &LayerDecision) -> String {
        let name = layer.cover.layer;
        let Some(least) = layer.walk_away else {
            return format!("Walk away from {name}: its costs leave no such margin.");
        };
        let rise = least / layer.whole.premium - 1.0;
        let rise = if rise < 0.01 { percent(rise) } else { rough_percent(rise) };
        format!("Walk away from {name} unless its price rises by {rise}, to {}.", self.price_in_words(layer, least))
    }

    fn price_in_words(&self, layer: &LayerDecision, premium: f64) -> String {
        match (self.unit, layer.cover.unit_size(self.unit, self.decided.focus.tower.subject_premium)) {
            (QuoteUnit::RateOnLine, Some(size)) => format!("{} on line", percent(premium / size)),
            (QuoteUnit::Rate, Some(size)) => format!("a rate of {}", percent(premium / size)),
            _ => compact(premium),
        }
    }

    pub fn table(&self) -> Table {
        let decision = &self.decided.found;
        let mut rows: Vec<Vec<Cell>> = decision.layers.iter().map(|layer| self.row(layer)).collect();
        if rows.len() > 1 {
            let head = ["Our line".into(), Cell::Blank, Cell::Blank, Cell::Blank, Cell::Blank];
            rows.push([&head[..], &results(decision.ours(), decision.our_limit())].concat());
        }
        Table::new(format!("Our line, with prices as {}", self.unit.to_string().to_lowercase()), DECISION_COLUMNS, rows)
    }

    fn row(&self, layer: &LayerDecision) -> Vec<Cell> {
        let cover = &layer.cover;
        let subject_premium = self.decided.focus.tower.subject_premium;
        let price = |quote: Option<Quote>| {
            unit_format(self.unit).of(quote.and_then(|quote| cover.converted(quote, self.unit, subject_premium)))
        };
        let head = [
            cover.layer.to_string().into(),
            price(cover.current_quote()),
            price(cover.current_firm_order()),
            Format::Percent.of(cover.line.written),
            Format::Percent.of(cover.line.signed),
        ];
        let walk_away = price(layer.walk_away.map(|value| Quote { unit: QuoteUnit::Premium, value }));
        [&head[..], &results(layer.ours(), layer.our_limit()), &[walk_away]].concat()
    }
}

fn results(ours: Stake, limit: f64) -> [Cell; 5] {
    [
        Format::Amount.of(ours.premium()),
        Format::Amount.or_word(limit, "unlimited"),
        Format::Percent.of(ours.loss_ratio()),
        Format::Percent.of(ours.combined_ratio()),
        Format::Amount.of(ours.profit()),
    ]
}

fn chart(decision: &Decision) -> Chart {
    let mut chart = Chart::new(
        "What each layer's income must pay for",
        Axis::new("Share of the premium with reinstatements", Format::Percent),
        Axis::named("", decision.layers.iter().map(|layer| layer.cover.layer)),
    );
    let mut add = |name: &str, colour: ColourRole, ends: fn(Stake) -> Option<[f64; 2]>| {
        let bar = |(layer, position): (&LayerDecision, u32)| {
            let [from, to] = ends(layer.whole)?;
            let readout = format!("{name}: {}", percent(to - from));
            Some(Block { caption: rough_percent(to - from), ..Block::row(position.into(), from, to, readout) })
        };
        chart.add(name, colour, Mark::Blocks(decision.layers.iter().zip(0..).filter_map(bar).collect()));
    };
    add("Expected loss", ColourRole::Nth(0), |stake| Some([0.0, stake.loss_ratio()?]));
    add("Brokerage and expenses", ColourRole::Nth(4), |stake| {
        Some([stake.loss_ratio()?, stake.combined_ratio().filter(|_| stake.costs > 0.0)?])
    });
    chart.add("", ColourRole::Faint, Mark::Vertical(1.0));
    let name = if decision.least_margin > 0.0 { "Leaves our least margin" } else { "Breaks even" };
    chart.with(name, ColourRole::Data, Mark::Vertical(1.0 - decision.least_margin))
}
