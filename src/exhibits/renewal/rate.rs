//! The risk-adjusted rate change, by layer and for the tower.

use crate::exhibits::waterfall::waterfall;
use crate::exhibits::{Cell, Chart, Exhibit, Figure, Format, Table, rounded, worded};
use crate::notation::{compact, listed, signed_percent};
use crate::note::{Cure, Note, Setting, cured};
use crate::pricing::{LastYearsRisk, LayerRenewal, PremiumSteps, Renewal};
use crate::records::TableKind;
use crate::study::{Analysis, Outcome, Shared, Step, Unavailable, steps};

/// The results that the rate change is worded from.
#[derive(PartialEq)]
pub struct RateSheet {
    renewal: Shared<Renewal>,
    risk: Shared<LastYearsRisk>,
    layer: Option<usize>,
    awaited: Vec<TableKind>,
}

/// The headline and the chart are of one layer, or else of the tower.
pub fn rate_change(analysis: &Analysis, layer: Option<usize>) -> Outcome<Exhibit> {
    worded(
        analysis,
        Step::quick("Drawing the rate change"),
        || RateSheet::of(analysis, layer),
        |sheet| Ok(sheet.exhibit()),
    )
}

fn named(steps: &PremiumSteps) -> [(&'static str, f64); 6] {
    [
        ("Layer", steps.layer),
        ("Cover", steps.cover),
        ("Profile", steps.profile),
        ("Volume", steps.volume),
        ("Inflation", steps.inflation),
        ("Pure rate", steps.pure_rate),
    ]
}

impl RateSheet {
    pub fn of(analysis: &Analysis, layer: Option<usize>) -> Result<Self, Unavailable> {
        Ok(Self {
            renewal: steps::rate_change(analysis)?,
            risk: steps::last_years_risk(analysis)?,
            layer,
            awaited: analysis.study.awaited_tables(),
        })
    }

    /// The layer in view, unless the whole tower is.
    fn layer(&self) -> Option<&LayerRenewal> {
        self.renewal.layers.get(self.layer?)
    }

    fn name(&self) -> String {
        self.layer().map_or("the tower".into(), |layer| layer.cover.layer.to_string())
    }

    fn steps(&self) -> Option<PremiumSteps> {
        self.layer().map_or(self.renewal.tower, |layer| layer.steps)
    }

    pub fn headline(&self) -> Figure {
        Figure {
            label: format!("Rate change, {}", self.name()),
            value: Format::Change.of(self.steps().map(|steps| steps.rate_change())),
            detail: "risk-adjusted".into(),
        }
    }

    pub fn by_layer(&self) -> Table {
        layers_table(&self.renewal)
    }

    pub fn exhibit(&self) -> Exhibit {
        let renewal = &self.renewal;
        let layer = self.layer();
        let name = self.name();
        let layers = layer.map_or(&renewal.layers[..], std::slice::from_ref);
        let steps = self.steps();
        let premium_change = layer.map_or(renewal.premium_change(), LayerRenewal::premium_change);
        let compared =
            || layers.iter().filter(|layer| layer.flat_premium.is_some() && (steps.is_none() || layer.steps.is_some()));
        let total = |of: fn(&LayerRenewal) -> Option<f64>| compared().filter_map(of).reduce(|a, b| a + b);
        let flat = total(|layer| layer.flat_premium);

        let mut exhibit = Exhibit::default();
        exhibit.figures.push(self.headline());
        let net = Format::Change.of(steps.map(|steps| steps.net_of_brokerage()));
        if net.to_string() != exhibit.figures[0].value.to_string() {
            exhibit.figure("Net of brokerage", net, "");
        }
        exhibit.figure("Premium change", Format::Change.of(premium_change), "as quoted");
        exhibit.figure(
            "Flat renewal",
            Format::Estimate.of(flat),
            total(|layer| layer.premium).map_or(String::new(), |quoted| format!("quoted at {}", compact(quoted))),
        );
        exhibit.summary = match (steps, flat) {
            (Some(steps), Some(flat)) => format!(
                "The rate of {name} changes by {}: last year's rates would have charged {} for this year's risk.",
                signed_percent(steps.rate_change()),
                compact(flat)
            ),
            (None, Some(flat)) => format!(
                "At last year's rates, {name} would cost {}. Give the quotes to see the rate change.",
                compact(flat)
            ),
            _ if layers.iter().all(|layer| layer.expired_as.is_empty()) => {
                "None of this cover was there last year, so it has no rate change.".into()
            }
            _ => "Give each expiring layer its price, to see the rate change.".into(),
        };
        exhibit.note(self.notes().chain(cured(&renewal.notes, Setting::EXPIRING)));
        let has_reinstatements = steps
            .zip(total(|layer| layer.expiring_premium))
            .is_some_and(|(steps, quoted)| (steps.expiring / quoted - 1.0).abs() > 1e-9);
        exhibit.note(has_reinstatements.then(|| {
            Note::done("The chart and the steps add the expected reinstatement premiums to the quoted ones.")
        }));
        exhibit.charts.extend(steps.map(|steps| chart(&steps, has_reinstatements)));
        exhibit.tables = vec![self.by_layer(), steps_table(renewal)];
        exhibit
    }

    fn notes(&self) -> impl Iterator<Item = Note> {
        let tables = listed(self.awaited.iter().map(|kind| kind.to_string().to_lowercase()));
        let awaited = (!self.awaited.is_empty())
            .then(|| Note::check(format!("Still last year's: the {tables}.")).cured_by(Cure::SeeData));
        let mix = if self.risk.profiles.is_some() {
            "Last year's profile is rated on this year's model"
        } else {
            "Without last year's profile, the mix of risks is taken as unchanged"
        };
        let basis = format!("{mix}, with claims inflation of {}.", signed_percent(self.risk.inflation.claims - 1.0));
        awaited.into_iter().chain([Note::done(basis)])
    }
}

fn chart(steps: &PremiumSteps, has_reinstatements: bool) -> Chart {
    let title =
        if has_reinstatements { "Premium, with expected reinstatements" } else { "From expiring to renewing premium" };
    waterfall(title, ("Expiring", steps.expiring), named(steps), "Renewing")
}

fn layers_table(renewal: &Renewal) -> Table {
    let changes = |premium_change: Option<f64>, steps: Option<PremiumSteps>| {
        [
            Format::Change.of(premium_change),
            Format::Change.of(steps.map(|steps| steps.rate_change())),
            Format::Change.of(steps.map(|steps| steps.net_of_brokerage())),
        ]
    };
    let row = |layer: &LayerRenewal| {
        let expired_as = if layer.expired_as.is_empty() { "new".into() } else { listed(&layer.expired_as) };
        let head = [
            layer.cover.layer.to_string().into(),
            expired_as.into(),
            Format::Amount.of(layer.expiring_premium),
            Format::Amount.of(layer.flat_premium),
            Format::Amount.of(layer.premium),
        ];
        [&head[..], &changes(layer.premium_change(), layer.steps)].concat()
    };
    let renewed = renewal.layers.iter().filter_map(|layer| layer.expiring_premium).reduce(|a, b| a + b);
    let expiring = renewed.map(|renewed| renewed + renewal.dropped_premium);
    let head = [
        "Whole tower".into(),
        Cell::Blank,
        Format::Amount.of(expiring),
        Format::Amount.of(renewal.layers.iter().map(|layer| layer.flat_premium).sum::<Option<f64>>()),
        Format::Amount.of(renewal.layers.iter().map(|layer| layer.premium).sum::<Option<f64>>()),
    ];
    let whole = [&head[..], &changes(renewal.premium_change(), renewal.tower)].concat();
    let headers = [
        "Layer",
        "Expired as",
        "Expiring",
        "Flat renewal",
        "Quote",
        "Premium change",
        "Rate change",
        "Net of brokerage",
    ];
    Table::new("Rate change", headers, renewal.layers.iter().map(row).chain([whole]))
}

fn steps_table(renewal: &Renewal) -> Table {
    let layers = renewal.layers.iter().map(|layer| (layer.cover.layer.to_string(), layer.steps));
    let row = |(name, steps): (String, Option<PremiumSteps>)| -> Option<Vec<Cell>> {
        let steps = steps?;
        let amounts =
            [steps.expiring].into_iter().chain(named(&steps).map(|(_, change)| change)).chain([steps.renewing()]);
        Some(
            [name.into()]
                .into_iter()
                .chain(amounts.map(|amount| Format::Amount.of(rounded(amount, steps.expiring))))
                .collect(),
        )
    };
    let headers = ["Steps of", "Expiring"]
        .into_iter()
        .chain(named(&PremiumSteps::default()).map(|(name, _)| name))
        .chain(["Renewing"]);
    Table::new("Steps", headers, layers.chain([("Whole tower".into(), renewal.tower)]).filter_map(row))
}
