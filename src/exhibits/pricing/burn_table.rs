//! The burn table: past years by layers, with their averages.

use crate::error::{Result, unusable};
use crate::exhibits::{Axis, Block, Cell, Chart, ColourRole, Exhibit, Format, Mark, Table, worded};
use crate::notation::{compact, counted, percent};
use crate::note::Note;
use crate::pricing::{Experience, LayerBurn};
use crate::study::steps::{self, Focus, OfLayer};
use crate::study::{Analysis, Outcome, Step};

/// The title of the table of the averages alone.
pub const BURN_AVERAGES: &str = "Average burn";

pub fn burn_table(analysis: &Analysis) -> Outcome<Exhibit> {
    worded(analysis, Step::quick("Drawing the burn table"), || steps::burn_table(analysis), |burnt| build(burnt))
}

/// One way to average the years.
struct Average {
    name: String,
    /// The position of its first year.
    start: usize,
    amounts: fn(&LayerBurn) -> &Vec<f64>,
}

struct Burn<'a> {
    focus: &'a Focus,
    experience: &'a Experience,
    layers: &'a [LayerBurn],
    /// That of an average: a rate, or without premiums an amount a year.
    format: Format,
}

fn build(OfLayer { focus, found: layers }: &OfLayer<Vec<LayerBurn>>) -> Result<Exhibit> {
    let experience = focus.methods.basis.experience.as_deref().ok_or_else(|| unusable!("It needs past claims."))?;
    let format = if experience.has_premiums { Format::Percent } else { Format::Amount };
    let burn = Burn { focus, experience, layers, format };
    let mut exhibit = Exhibit::default();
    for average in burn.averages() {
        exhibit.figure(average.name.as_str(), format.of(burn.of_tower(&average)), "the whole tower");
    }
    let price = burn.as_rate(focus.tower.total(|price| price.expected_loss));
    exhibit.figure(focus.label("Our expected loss"), format.of(price), "for the coming year");
    exhibit.summary = burn.summary();
    exhibit.note(focus.note_on_questions());
    exhibit.note(focus.tower.layers.iter().filter_map(|layer| experience.incomplete(layer.cover.per_claim())));
    exhibit.note(experience.notes.iter().cloned().chain(burn.note_on_catastrophes()));
    exhibit.charts.push(burn.chart());
    exhibit.tables = vec![burn.years_table(), burn.averages_table()];
    Ok(exhibit)
}

impl Burn<'_> {
    /// Five and ten years where the experience is longer, then all years, and those without catastrophes.
    fn averages(&self) -> Vec<Average> {
        let all = |name: String, amounts| Average { name, start: 0, amounts };
        let last = |years: i16| Average {
            name: format!("Last {years} years"),
            start: self.experience.start_of_last(years),
            amounts: |layer| &layer.recoveries,
        };
        let whole = [
            all(format!("All {}", counted(self.experience.years.len(), "year")), |layer| &layer.recoveries),
            all("Without catastrophes".into(), |layer| &layer.without_catastrophes),
        ];
        [last(5), last(10)].into_iter().filter(|average| average.start > 0).chain(whole).collect()
    }

    fn of_layer(&self, layer: &LayerBurn, average: &Average) -> f64 {
        self.experience.rate_from(average.start, (average.amounts)(layer))
    }

    fn of_tower(&self, average: &Average) -> f64 {
        self.layers.iter().map(|layer| self.of_layer(layer, average)).sum()
    }

    fn as_rate(&self, loss: f64) -> Option<f64> {
        if self.experience.has_premiums { self.focus.tower.rate(loss) } else { Some(loss) }
    }

    fn in_year(&self, position: usize) -> f64 {
        self.layers.iter().map(|layer| layer.recoveries[position]).sum()
    }

    fn summary(&self) -> String {
        let years = &self.experience.years;
        let worst = (0..years.len()).max_by(|a, b| self.in_year(*a).total_cmp(&self.in_year(*b))).unwrap_or(0);
        let opening = format!("Restated to {}, and after the annual terms,", self.experience.pricing_year);
        let total: f64 = (0..years.len()).map(|position| self.in_year(position)).sum();
        if total == 0.0 {
            return format!("{opening} no year would have cost the tower anything.");
        }
        format!(
            "{opening} the tower would have paid {} in {}. The worst, {}, has {} of that.",
            compact(total),
            counted(years.len(), "year"),
            years[worst].year,
            percent(self.in_year(worst) / total)
        )
    }

    fn note_on_catastrophes(&self) -> Option<Note> {
        let count = self.experience.claims.iter().filter(|claim| self.experience.is_catastrophe(claim)).count();
        Some(Note::done(match count {
            0 => {
                "No listed claim is known to be of an event or a natural peril, so none counts as a catastrophe.".into()
            }
            _ => format!("Events and natural perils count as catastrophes: {}.", counted(count, "claim")),
        }))
    }

    /// Each year's recoveries as amounts, and below them each average and our price.
    fn years_table(&self) -> Table {
        let has_premiums = self.experience.has_premiums;
        let years = self.experience.years.iter().enumerate().map(|(position, year)| {
            let head = [year.year.to_string().into(), Format::Amount.of(has_premiums.then_some(year.premium))];
            let amounts = self.layers.iter().map(|layer| layer.recoveries[position]).chain([self.in_year(position)]);
            let rate = Format::Percent.of(has_premiums.then(|| self.in_year(position) / year.premium));
            head.into_iter().chain(amounts.map(|amount| Format::Amount.of(amount))).chain([rate]).collect::<Vec<Cell>>()
        });
        let below = |(name, rates): (String, Vec<Option<f64>>)| {
            let total = rates.iter().copied().sum::<Option<f64>>();
            let of_tower = if has_premiums { [None, total] } else { [total, None] };
            let rates = rates.into_iter().chain(of_tower).map(|rate| self.format.of(rate));
            [name.into(), Cell::Blank].into_iter().chain(rates).collect::<Vec<Cell>>()
        };
        let names = self.layers.iter().map(|layer| layer.layer.to_string());
        let headers = ["Year", "Restated premium"].map(String::from).into_iter().chain(names);
        let headers = headers.chain(["Tower", "Rate"].map(String::from));
        Table::new("Years by layers", headers, years.chain(self.rates().into_iter().map(below))).trimmed()
    }

    /// Each average, and then our price, with a figure for each layer.
    fn rates(&self) -> Vec<(String, Vec<Option<f64>>)> {
        let of_average = |average: Average| {
            let rates = self.layers.iter().map(|layer| Some(self.of_layer(layer, &average))).collect();
            (average.name, rates)
        };
        let ours = self.focus.tower.layers.iter().map(|layer| self.as_rate(layer.rating().price.expected_loss));
        self.averages().into_iter().map(of_average).chain([("Our expected loss".into(), ours.collect())]).collect()
    }

    fn averages_table(&self) -> Table {
        let rates = self.rates();
        let row = |(position, layer): (usize, &LayerBurn)| {
            let worst = self.experience.years.iter().zip(&layer.recoveries).max_by(|a, b| a.1.total_cmp(b.1));
            let worst =
                worst.filter(|(_, paid)| **paid > 0.0).map(|(year, paid)| format!("{}: {}", year.year, compact(*paid)));
            let rates = rates.iter().map(|(_, rates)| self.format.of(rates[position]));
            [layer.layer.to_string().into()].into_iter().chain(rates).chain([worst.into()]).collect::<Vec<Cell>>()
        };
        let headers = ["Layer"].into_iter().chain(rates.iter().map(|(name, _)| name.as_str())).chain(["Worst year"]);
        Table::new(BURN_AVERAGES, headers, self.layers.iter().enumerate().map(row))
    }

    fn chart(&self) -> Chart {
        let y =
            Axis::new(if self.experience.has_premiums { "Recoveries over premium" } else { "Recoveries" }, self.format);
        let mut chart = Chart::new("The burn, year by year", Axis::new("Year", Format::Plain), y);
        let mut tops = vec![0.0; self.experience.years.len()];
        for (position, layer) in self.layers.iter().enumerate() {
            let paid = self.experience.years.iter().zip(&layer.recoveries).zip(&mut tops);
            let bars = paid.filter(|((_, paid), _)| **paid > 0.0).map(|((year, paid), top)| {
                let from = std::mem::replace(top, *top + paid / year.premium);
                Block::column(
                    year.year.into(),
                    from,
                    *top,
                    format!("{}, {}: {}", year.year, layer.layer, compact(*paid)),
                )
            });
            chart.add(layer.layer.to_string(), ColourRole::Nth(position), Mark::Blocks(bars.collect()));
        }
        let price = self.as_rate(self.focus.tower.total(|price| price.expected_loss));
        chart.with("Our expected loss", ColourRole::Data, Mark::Horizontal(price.unwrap_or(f64::NAN)))
    }
}
