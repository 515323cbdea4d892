//! The whole tower's quotes against our prices.

use super::Focus;
use super::another_layer::{MARKET_COLOUR, OUR_COLOUR};
use crate::error::Error;
use crate::exhibits::{Axis, Cell, Chart, ColourRole, Exhibit, Format, Mark, Table, worded};
use crate::notation::{compact, counted, listed, rough_percent};
use crate::note::{Cure, Note, Setting, cured};
use crate::pricing::{
    Cover, Expiring, LosingYears, MatchedSeverity, PricedLayer, PricedTower, QuoteUnit, Range, Standing, TowerQuotes,
};
use crate::study::{Analysis, Outcome, Shared, Step, Unavailable, optional, steps};

/// The columns of the table, which the window also draws as fields.
pub const QUOTE_COLUMNS: [&str; 8] =
    ["Layer", "Terms", "Expiring", "Quote", "Our price", "Range", "Verdict", "Chance it suffices"];

/// The results that the tower's quotes are worded from.
#[derive(PartialEq)]
pub struct QuoteSheet {
    focus: Focus,
    quotes: Shared<TowerQuotes>,
    severity: Outcome<MatchedSeverity>,
    expiring: Expiring,
    expiring_premium: Option<f64>,
    unit: QuoteUnit,
}

/// The table's prices are in `unit`.
pub fn quotes(analysis: &Analysis, unit: QuoteUnit) -> Outcome<Exhibit> {
    worded(analysis, Step::quick("Drawing the quotes"), || QuoteSheet::of(analysis, unit), |sheet| Ok(sheet.exhibit()))
}

impl QuoteSheet {
    pub fn of(analysis: &Analysis, unit: QuoteUnit) -> Result<Self, Unavailable> {
        let expiring_premium = || match steps::expiring_subject_premium(analysis) {
            Err(Unavailable::Waiting) => Err(Unavailable::Waiting),
            other => Ok(other.ok().flatten()),
        };
        Ok(Self {
            focus: Focus::of(analysis, 0, None)?,
            quotes: steps::tower_quotes(analysis)?,
            severity: optional(steps::quoted_severity(analysis))?,
            expiring: analysis.study.renewal.expiring.clone(),
            expiring_premium: expiring_premium()?,
            unit,
        })
    }

    pub fn is_quoted(&self) -> bool {
        self.quotes.whole.is_some()
    }

    pub fn exhibit(&self) -> Exhibit {
        let tower = &self.focus.tower;
        let mut exhibit = Exhibit::default();
        exhibit.note(self.focus.note_on_questions());
        exhibit.note(tower.layers.iter().filter_map(|layer| layer.conflict.as_ref()));
        if let (Err(Unavailable::Failed(Error::Unusable(cause))), 2..) = (&self.severity, self.quoted_layers()) {
            exhibit.note([cause.as_str()]);
        }
        exhibit.note(tower.layers.iter().flat_map(|layer| &layer.notes).filter(|note| note.is_about_a_quote()));
        exhibit.note(self.focus.notes_for_a_decision());
        exhibit.note(self.note_on_firm_orders());
        match self.quotes.whole.zip(self.quotes.losing_years) {
            Some((whole, years)) => self.add_headline(&mut exhibit, whole, years),
            None => {
                let range = tower.total_range(|range| range.technical).map(|range| range.to_string());
                exhibit.figure(
                    self.focus.label("Technical premium"),
                    Format::Estimate.of(tower.total(|price| price.premium.technical)),
                    range.unwrap_or_default(),
                );
                exhibit.summary = "Type each layer's quote below, or paste the broker's slip.".into();
            }
        }
        exhibit.charts.extend(Some(self.chart()).filter(|chart| !chart.series.is_empty()));
        exhibit.tables.push(self.table());
        exhibit
    }

    /// All of them, for a reader who cannot turn to the price. The exhibit has only those that could change a decision.
    pub fn notes_on_the_price(&self) -> impl Iterator<Item = &Note> {
        self.focus.notes_on_the_price()
    }

    fn note_on_firm_orders(&self) -> Option<Note> {
        let covers = self.focus.tower.layers.iter().map(|layer| &layer.cover);
        let ordered = listed(covers.filter(|cover| cover.current_firm_order().is_some()).map(|cover| cover.layer));
        let text = format!("The firm order is judged in place of the quote for {ordered}.");
        (!ordered.is_empty()).then(|| Note::done(text).cured_by(Cure::SeeDeal))
    }

    fn quoted_layers(&self) -> usize {
        self.quotes.layers.iter().flatten().count()
    }

    fn whole_name(&self) -> String {
        if self.quoted_layers() == self.quotes.layers.len() {
            "Whole tower".into()
        } else {
            counted(self.quoted_layers(), "quoted layer")
        }
    }

    fn add_headline(&self, exhibit: &mut Exhibit, whole: Standing, years: LosingYears) {
        exhibit.figure("Quoted", Format::Estimate.of(whole.premium), self.whole_name().to_lowercase());
        exhibit.figure(
            self.focus.label("Technical premium"),
            Format::Estimate.of(whole.technical),
            whole.range.map(|range| range.to_string()).unwrap_or_default(),
        );
        exhibit.figure(
            "Expected loss ratio",
            Format::Percent.of(whole.loss_ratio),
            format!("margin {}", rough_percent(whole.margin)),
        );
        exhibit.figure("Chance of a deficit", rough_percent(years.chance), "in any one year");
        exhibit.figure(
            "Mean deficit",
            Format::Estimate.of(years.size),
            format!("{} once in 100 years", compact(years.once_in_a_hundred)),
        );
        exhibit.summary = if self.focus.is_provisional {
            steps::NO_VERDICT.into()
        } else {
            format!("{}. {}", self.whole_name(), whole.sentence())
        };
        let costless =
            (!whole.has_costs).then_some("The verdicts allow for no brokerage or expenses, as none are set.");
        exhibit.note(cured(costless, Setting::BROKERAGE));
    }

    /// The expiring layer that each one renews.
    fn renewed(&self) -> Vec<Option<&Cover>> {
        let covers: Vec<Cover> = self.focus.tower.layers.iter().map(|layer| layer.cover.clone()).collect();
        self.expiring.renewed_by(&covers).into_iter().map(|earlier| Some(&self.expiring.covers[earlier?])).collect()
    }

    fn chart(&self) -> Chart {
        let tower = &self.focus.tower;
        let mut layers: Vec<&PricedLayer> = tower.layers.iter().collect();
        layers.sort_by(|a, b| a.cover.layer.midpoint().total_cmp(&b.cover.layer.midpoint()));
        let ours = || {
            layers
                .iter()
                .filter_map(|layer| {
                    Some([
                        layer.cover.layer.midpoint(),
                        layer.cover.rate_on_line(layer.rating().price.premium.technical)?,
                    ])
                })
                .collect()
        };
        let on_line = |cover: &Cover, subject_premium| {
            Some([cover.layer.midpoint(), cover.price_in(QuoteUnit::RateOnLine, subject_premium)?])
        };
        let quoted = || layers.iter().filter_map(|layer| on_line(&layer.cover, tower.subject_premium)).collect();
        let expiring = self.expiring.covers.iter().filter_map(|cover| on_line(cover, self.expiring_premium));
        let mut chart = Chart::new(
            "Rate on line through the tower",
            Axis::log("Geometric midpoint of the layer", Format::Amount),
            Axis::log("Rate on line", Format::Percent),
        );
        chart.add("", OUR_COLOUR, Mark::Band(range_band(&layers)));
        chart
            .with("Our price, with its range", OUR_COLOUR, Mark::Line(ours()))
            .with("", OUR_COLOUR, Mark::Points(ours()))
            .with("Expiring", ColourRole::Faint, Mark::Points(expiring.collect()))
            .with("Quotes", MARKET_COLOUR, Mark::Line(quoted()))
            .with("", MARKET_COLOUR, Mark::Points(quoted()))
    }

    pub fn table(&self) -> Table {
        let tower = &self.focus.tower;
        let format = unit_format(self.unit);
        let row = |((layer, standing), expiring): ((&PricedLayer, &Option<Standing>), Option<&Cover>)| {
            let rating = layer.rating();
            let terms = layer.cover.terms.summary();
            let head = [
                layer.cover.layer.to_string().into(),
                (!terms.is_empty()).then_some(terms).into(),
                format.of(expiring.and_then(|cover| cover.price_in(self.unit, self.expiring_premium))),
            ];
            let size = layer.cover.unit_size(self.unit, tower.subject_premium);
            [
                &head[..],
                &self.prices(
                    size,
                    rating.price.premium.technical,
                    rating.range.map(|range| range.technical),
                    *standing,
                ),
            ]
            .concat()
        };
        let mut rows: Vec<Vec<Cell>> =
            tower.layers.iter().zip(&self.quotes.layers).zip(self.renewed()).map(row).collect();
        if let Some(whole) = self.quotes.whole.filter(|_| self.quoted_layers() > 1) {
            let head = [self.whole_name().into(), Cell::Blank, Cell::Blank];
            rows.push(
                [&head[..], &self.prices(whole_size(tower, self.unit), whole.technical, whole.range, Some(whole))]
                    .concat(),
            );
        }
        let has_orders = self.note_on_firm_orders().is_some();
        let prices = if has_orders { "Firm orders, or else quotes" } else { "Quotes" };
        let headers =
            QUOTE_COLUMNS.map(|header| if has_orders && header == "Quote" { "Order or quote" } else { header });
        Table::new(format!("{prices}, as {}", self.unit.to_string().to_lowercase()), headers, rows)
    }

    /// The last five columns. `size` is the premium that 1 in the unit stands for.
    fn prices(&self, size: Option<f64>, technical: f64, range: Option<Range>, standing: Option<Standing>) -> [Cell; 5] {
        let format = unit_format(self.unit);
        let in_unit = |premium: f64| format.of(size.map(|size| premium / size));
        let end = |premium: f64| {
            if self.unit == QuoteUnit::Premium { compact(premium) } else { in_unit(premium).to_string() }
        };
        [
            standing.map(|standing| in_unit(standing.premium)).into(),
            in_unit(technical),
            range
                .filter(|range| range.upper > 0.0 && size.is_some())
                .map(|range| format!("{} to {}", end(range.lower), end(range.upper)))
                .into(),
            standing
                .map(
                    |standing| {
                        if self.focus.is_provisional { "Provisional".into() } else { standing.verdict().to_string() }
                    },
                )
                .into(),
            standing.and_then(|standing| standing.chance_of_adequacy).map(rough_percent).into(),
        ]
    }
}

pub(super) fn unit_format(unit: QuoteUnit) -> Format {
    if unit == QuoteUnit::Premium { Format::Amount } else { Format::Percent }
}

/// The premium that 1 in the unit stands for, for the quoted layers together. Rates add up only where all are placed
/// alike.
fn whole_size(tower: &PricedTower, unit: QuoteUnit) -> Option<f64> {
    let quoted = tower.layers.iter().filter(|layer| layer.cover.current_price().is_some());
    let sizes: Vec<f64> =
        quoted.map(|layer| layer.cover.unit_size(unit, tower.subject_premium)).collect::<Option<_>>()?;
    if unit == QuoteUnit::RateOnLine {
        Some(sizes.iter().sum())
    } else {
        sizes.first().copied().filter(|first| sizes.iter().all(|size| size == first))
    }
}

/// The range of our price through the tower. That of a single layer spans the layer.
fn range_band(layers: &[&PricedLayer]) -> Vec<[f64; 3]> {
    let at = |layer: &PricedLayer, amount: f64| {
        let range = layer.rating().range?.technical;
        Some([amount, layer.cover.rate_on_line(range.lower)?, layer.cover.rate_on_line(range.upper)?])
    };
    match layers {
        [only] => [only.cover.layer.retention, only.cover.layer.exhaustion()]
            .into_iter()
            .filter_map(|edge| at(only, edge))
            .collect(),
        _ => layers.iter().filter_map(|layer| at(layer, layer.cover.layer.midpoint())).collect(),
    }
}
