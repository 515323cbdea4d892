//! The largest claims, each on its way from the listing to the price.

use crate::exhibits::{
    Axis, Block, Cell, Chart, ColourRole, Exhibit, Format, Mark, OnClick, Table, particulars, worded,
};
use crate::notation::{compact, counted, rough_percent};
use crate::pricing::{Adjustment, Approach, ClaimCover, Event, Experience, LargeClaim, Occurrence};
use crate::study::{Analysis, Outcome, Shared, Step, steps};

/// More bars could not be told apart.
const MOST_BARS: usize = 40;

#[derive(PartialEq)]
struct Inputs {
    experience: Shared<Experience>,
    adjustments: Vec<Adjustment>,
    cover: Option<ClaimCover>,
    picked: Option<usize>,
}

/// `picked` is the rank of the claim in view.
pub fn large_claims(analysis: &Analysis, layer: usize, picked: Option<usize>) -> Outcome<Exhibit> {
    let pricing = &analysis.study.pricing;
    let inputs = || {
        Ok(Inputs {
            experience: steps::experience(analysis)?,
            adjustments: pricing.experience.adjustments.clone(),
            cover: pricing.tower().covers.get(layer).map(|cover| cover.per_claim()),
            picked,
        })
    };
    worded(analysis, Step::quick("Listing the large claims"), inputs, |inputs| Ok(inputs.exhibit()))
}

/// The claim's adjustment, which a result that is being replaced may no longer have.
fn adjustment<'a>(claim: &LargeClaim, adjustments: &'a [Adjustment]) -> Option<&'a Adjustment> {
    adjustments.get(claim.adjustment?)
}

fn priced_as(claim: &LargeClaim, adjustments: &[Adjustment]) -> f64 {
    adjustment(claim, adjustments).map_or(claim.as_if(), |adjustment| adjustment.treatment.amount(claim.as_if()))
}

impl Inputs {
    fn exhibit(&self) -> Exhibit {
        let experience = &self.experience;
        let mut exhibit = Exhibit { notes: experience.notes.clone(), ..Exhibit::default() };
        let largest = experience.large.first();
        exhibit.figure("Claims", experience.claims.len(), format!("in {}", counted(experience.years.len(), "year")));
        exhibit.figure(
            "Largest, as if",
            Format::Estimate.of(largest.map(LargeClaim::as_if)),
            largest.map_or(String::new(), |claim| claim.identity.to_string()),
        );
        exhibit.figure(
            "Adjusted",
            experience.large.iter().filter(|claim| claim.adjustment.is_some()).count(),
            "by you",
        );
        exhibit.summary = format!(
            "Each claim is restated as if in {}, and every method that uses claims takes it so.",
            experience.pricing_year
        );
        if let Some(cover) = self.cover {
            let layer = cover.layer;
            let costs = || experience.costs(cover).map(|(claim, cost)| claim.times * cost);
            let total: f64 = costs().sum();
            let share = (total > 0.0).then(|| rough_percent(costs().fold(0.0, f64::max) / total));
            exhibit.figure("One claim's share", share, format!("of the losses to {layer}"));
        }
        exhibit.charts.push(self.chart());
        let mut table = claims_table("Large claims", &experience.large, &self.adjustments);
        table.on_click = Some(OnClick::PickClaim);
        exhibit.tables.push(table);
        exhibit.tables.extend(self.cover.and_then(|cover| events_table(experience, cover)));
        exhibit
    }

    fn chart(&self) -> Chart {
        let claims = || self.experience.large.iter().take(MOST_BARS).zip((1..).map(f64::from));
        let bar = |(claim, rank): (&LargeClaim, f64)| {
            let amount = priced_as(claim, &self.adjustments);
            Block::column(
                rank,
                0.0,
                amount,
                format!("{}: {}, reported as {}", claim.name(), compact(amount), compact(claim.identity.loss)),
            )
        };
        let mut chart =
            Chart::new("The largest claims", Axis::new("Rank", Format::Plain), Axis::new("Loss", Format::Amount))
                .with(
                    "As priced",
                    ColourRole::Approach(Approach::BurningCost),
                    Mark::Blocks(claims().map(bar).collect()),
                )
                .with(
                    "As reported",
                    ColourRole::Data,
                    Mark::Points(claims().map(|(claim, rank)| [rank, claim.identity.loss]).collect()),
                );
        chart.spots = claims().map(|(claim, rank)| [rank, claim.identity.loss]).collect();
        if let Some(spot) = self.picked.and_then(|rank| chart.spots.get(rank)) {
            chart.add("", ColourRole::Recommended, Mark::Ring(*spot));
        }
        if let Some(cover) = self.cover {
            let layer = cover.reached();
            chart.add(cover.layer.to_string(), ColourRole::Faint, Mark::Horizontal(layer.retention));
            chart.add("", ColourRole::Faint, Mark::Horizontal(layer.exhaustion()));
        }
        chart
    }
}

/// A step that changes no claim has no column.
pub fn claims_table(title: &str, claims: &[LargeClaim], adjustments: &[Adjustment]) -> Table {
    let trended = |claim: &LargeClaim| claim.identity.loss * claim.restating.factor;
    let within_policy = |claim: &LargeClaim| claim.restating.within_policy(claim.identity.loss);
    let has_terms = claims.iter().any(|claim| (within_policy(claim) / trended(claim) - 1.0).abs() > 1e-9);
    let has_inuring = claims.iter().any(|claim| claim.restating.retained != 1.0);
    let is_adjusted = claims.iter().any(|claim| claim.adjustment.is_some());
    let row = |claim: &LargeClaim| -> [Cell; 9] {
        let adjustment = adjustment(claim, adjustments);
        [
            claim.identity.to_string().into(),
            Format::Amount.of(claim.identity.loss),
            Format::Decimals(3).of(claim.restating.factor),
            Format::Amount.of(has_terms.then(|| within_policy(claim))),
            Format::Percent.of(has_inuring.then_some(claim.restating.retained)),
            Format::Amount.of(claim.as_if()),
            Format::Amount.of(is_adjusted.then(|| priced_as(claim, adjustments))),
            adjustment.map(|adjustment| adjustment.treatment.to_string()).into(),
            adjustment.map(|adjustment| adjustment.reason.trim()).filter(|reason| !reason.is_empty()).into(),
        ]
    };
    let headers = [
        "Claim",
        "Reported",
        "Claims factor",
        "Within its policy",
        "Retained",
        "As if",
        "Priced as",
        "Treatment",
        "Reason",
    ];
    let rows = claims.iter().map(|claim| particulars::row(&row(claim), &claim.particulars));
    Table::new(title, particulars::headers(&headers), rows).trimmed()
}

/// Each event with what it costs a layer, or `None` where there is no event.
pub(super) fn events_table(experience: &Experience, cover: ClaimCover) -> Option<Table> {
    let row = |(event, occurrence): (&Event, Occurrence)| {
        [
            event.name.as_str().into(),
            event.claims.into(),
            Format::Amount.of(event.loss),
            Format::Amount.of(occurrence.gross),
            Format::Amount.of(cover.event_limit.is_finite().then_some(occurrence.cost)),
        ]
    };
    let headers = ["Event", "Claims", "As if", &format!("Loss to {}", cover.layer), "Within the event limit"];
    let rows = experience.events.iter().zip(experience.event_costs(cover)).map(row);
    (!experience.events.is_empty()).then(|| Table::new("Events", headers, rows).trimmed())
}
