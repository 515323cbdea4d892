//! Burning cost: year by year, and against the retention beside exposure rating.

use super::{Focus, price_table};
use crate::exhibits::curves::AccountCurves;
use crate::exhibits::{Axis, Block, Chart, ColourRole, Exhibit, Format, Mark, Table, particulars, worded};
use crate::notation::{compact, counted, percent};
use crate::pricing::{Approach, BurningCost, BurntLayer, ClaimCover, Experience, Layer};
use crate::records::TableKind;
use crate::study::{Analysis, Outcome, Step};
use std::sync::Arc;

/// `beside_exposure` adds the chart that needs the curves to be fitted.
pub fn burning(analysis: &Analysis, layer: usize, beside_exposure: bool) -> Outcome<Exhibit> {
    let inputs = || {
        let curves = if beside_exposure { AccountCurves::of(analysis)? } else { AccountCurves::default() };
        Ok((Focus::of(analysis, layer, Some(Approach::BurningCost))?, curves))
    };
    worded(analysis, Step::quick("Tabulating years"), inputs, |(focus, curves)| {
        let mut exhibit = focus.headed();
        if let (Some(experience), Some(burnt)) = (&focus.methods.basis.experience, &focus.layer().burning) {
            let cost = &burnt.cost;
            let layer = focus.layer().cover.layer;
            let claims = cost.years.iter().map(|year| year.claims).sum();
            let burned = if experience.has_premiums {
                format!("{} of the premium", percent(cost.rate))
            } else {
                format!("{} a year", compact(cost.rate))
            };
            exhibit.summary = format!(
                "Restated to {}, {} in {} would have reached {layer}, at a cost of {burned}.",
                experience.pricing_year,
                counted(claims, "claim"),
                counted(experience.years.len(), "year")
            );
            if !focus.layer().ratings[&Approach::BurningCost].model.treaty.has_no_annual_terms() {
                exhibit.summary += " That is with each year as it stood. The price applies the annual terms to a year \
                                    of today's volume.";
            }
            if !burnt.borrowed.mix.is_empty() && experience.has_premiums {
                exhibit.summary += &format!(
                    " With today's mix of risks, the losses come to {} of the premium.",
                    percent(cost.loss_rate)
                );
            }
            exhibit.charts = vec![yearly_chart(experience, cost), against_retention(focus, experience, curves)];
            exhibit.tables = vec![
                years_table(experience, burnt, layer),
                price_table(&focus.tower),
                claims_table(experience, focus.layer().cover.per_claim()),
            ];
            exhibit.tables.extend(super::large_claims::events_table(experience, focus.layer().cover.per_claim()));
        }
        Ok(exhibit)
    })
}

fn yearly_chart(experience: &Experience, cost: &BurningCost) -> Chart {
    let y = if experience.has_premiums {
        Axis::new("Recoveries over premium", Format::Percent)
    } else {
        Axis::new("Recoveries", Format::Amount)
    };
    let bars = experience
        .years
        .iter()
        .zip(&cost.years)
        .map(|(year, cost)| {
            Block::column(
                f64::from(year.year),
                0.0,
                cost.recovery / year.premium,
                format!(
                    "{}: {}, from {}",
                    year.year,
                    y.format.text(cost.recovery / year.premium),
                    counted(cost.claims, "claim")
                ),
            )
        })
        .collect();
    Chart::new("Year by year", Axis::new("Year", Format::Plain), y)
        .with("Burning cost", ColourRole::Approach(Approach::BurningCost), Mark::Blocks(bars))
        .with("All years", ColourRole::Data, Mark::Horizontal(cost.rate))
}

fn against_retention(focus: &Focus, experience: &Experience, curves: &AccountCurves) -> Chart {
    let layers = || focus.tower.layers.iter().map(|layer| layer.cover.layer.finite());
    let top = layers().map(Layer::exhaustion).fold(0.0, f64::max);
    let bottom = layers().map(|layer| layer.retention).fold(top, f64::min) / 4.0;
    let chart = curves.chart(experience, focus.tower.subject_premium, bottom..top);
    chart.with("", ColourRole::Faint, Mark::Vertical(focus.layer().cover.layer.retention))
}

fn years_table(experience: &Experience, burnt: &BurntLayer, layer: Layer) -> Table {
    let cost = &burnt.cost;
    let is_on_level = experience.years.iter().any(|year| year.on_level != 1.0);
    let developed = experience.years.iter().any(|year| year.developed != 1.0);
    let rows = experience.years.iter().zip(&cost.years).map(|(year, cost)| {
        let premium = experience.has_premiums.then_some(year.premium);
        [
            Format::Plain.of(f64::from(year.year)),
            Format::Amount.of(premium),
            Format::Decimals(3).of(is_on_level.then_some(year.on_level)),
            Format::Decimals(3).of((!burnt.borrowed.mix.is_empty()).then_some(cost.volume / year.premium)),
            Format::Decimals(3).of(year.claims_factor),
            Format::Percent.of(developed.then_some(year.developed)),
            cost.claims.into(),
            Format::Amount.of(cost.loss),
            Format::Amount.of(cost.recovery),
            Format::Percent.of(premium.map(|premium| cost.recovery / premium)),
        ]
    });
    Table::new(
        format!("Years of {layer}"),
        [
            "Year",
            "Restated premium",
            "On-level factor",
            "Mix factor",
            "Claims factor",
            "Developed",
            "Claims",
            "Loss to the layer",
            "Recovery",
            "Rate",
        ],
        rows,
    )
    .trimmed()
}

fn claims_table(experience: &Arc<Experience>, cover: ClaimCover) -> Table {
    let costs: Vec<_> = experience.costs(cover).map(|(claim, cost)| (*claim, cost)).collect();
    let experience = experience.clone();
    let own_headers = ["Line", "Year", "Restated loss", "Loss to the layer"];
    let has_particulars = TableKind::Claims.particulars().iter().any(|role| experience.listing.has(*role));
    let is_plain = costs.is_empty() || (experience.events.is_empty() && !has_particulars);
    let headers = if is_plain { own_headers.into() } else { particulars::headers(&own_headers) };
    let table = Table::lazy("Claims in the layer", headers, costs.len(), move |row, column| {
        let (claim, cost) = costs[row];
        let own = [
            Format::Plain.of(f64::from(claim.line)),
            Format::Plain.of(f64::from(experience.years[claim.year as usize].year)),
            Format::Amount.of(claim.amount),
            Format::Amount.of(cost),
        ];
        if is_plain {
            own[column].clone()
        } else {
            particulars::row(&own, &experience.particulars(&claim)).swap_remove(column)
        }
    });
    if is_plain { table } else { table.trimmed() }
}
