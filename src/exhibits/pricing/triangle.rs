//! A layer's own triangle, and what is yet to come in it.

use crate::exhibits::{Axis, Block, Cell, Chart, ColourRole, Exhibit, Format, Mark, Table, rounded, worded};
use crate::notation::compact;
use crate::pricing::{Approach, Experience, Projection, Triangle, YoungYears};
use crate::study::steps::{self, LayerTriangle, OfLayer};
use crate::study::{Analysis, Outcome, Step};

pub fn triangle(analysis: &Analysis, layer: usize) -> Outcome<Exhibit> {
    let inputs = || steps::layer_triangle(analysis, layer);
    worded(analysis, Step::quick("Drawing the triangle"), inputs, |triangle| Ok(build(triangle)))
}

fn build(OfLayer { focus, found }: &OfLayer<LayerTriangle>) -> Exhibit {
    let LayerTriangle { experience, triangle } = found;
    let layer = focus.layer().cover.layer;
    let sum = |of: fn(&Projection) -> f64| triangle.projections.iter().map(of).sum::<f64>();
    let mut exhibit = focus.exhibit();
    exhibit.figure(format!("Reported, {layer}"), Format::Estimate.of(sum(|year| year.latest)), "all years, restated");
    exhibit.figure(
        "Known claims",
        Format::Estimate.of(rounded(sum(|year| year.known_claims), sum(|year| year.latest))),
        "their change to come",
    );
    exhibit.figure("New claims", Format::Estimate.of(sum(|year| year.new_claims)), "yet to enter the layer");
    exhibit.figure("Ultimate", Format::Estimate.of(sum(|year| year.ultimate())), "all years");
    exhibit.summary = format!(
        "The past losses to {layer} stand at {}, and by Schnieper's method will end at {}. The price {} that.",
        compact(sum(|year| year.latest)),
        compact(sum(|year| year.ultimate())),
        if experience.young_years == YoungYears::Schnieper { "uses" } else { "does not use" }
    );
    exhibit.charts.push(chart(experience, triangle));
    exhibit.tables = vec![losses(experience, triangle), by_age(experience, triangle)];
    exhibit
}

fn chart(experience: &Experience, triangle: &Triangle) -> Chart {
    let bars = |name: &str, ends: fn(&Projection) -> [f64; 2]| {
        let bar = |(year, projection): (&crate::pricing::Year, &Projection)| {
            let [from, to] = ends(projection);
            Block::column(f64::from(year.year), from, to, format!("{}, {name}: {}", year.year, compact(to - from)))
        };
        Mark::Blocks(experience.years.iter().zip(&triangle.projections).map(bar).collect())
    };
    let reported =
        experience.years.iter().zip(&triangle.projections).map(|(year, cost)| [f64::from(year.year), cost.latest]);
    Chart::new(
        "Each year's ultimate loss to the layer",
        Axis::new("Year", Format::Plain),
        Axis::new("Loss", Format::Amount),
    )
    .with(
        "Known claims",
        ColourRole::Approach(Approach::BurningCost),
        bars("known claims", |year| [0.0, year.latest + year.known_claims]),
    )
    .with("New claims", ColourRole::Down, bars("new claims", |year| [year.latest + year.known_claims, year.ultimate()]))
    .with("Reported", ColourRole::Data, Mark::Points(reported.collect()))
}

fn losses(experience: &Experience, triangle: &Triangle) -> Table {
    let ages = triangle.by_age.len();
    let headers =
        ["Year".to_owned()].into_iter().chain((1..=ages).map(|age| format!("Age {age}"))).chain(["Ultimate".into()]);
    let row = |position: usize| -> Vec<Cell> {
        let cells = (0..ages).map(|age| Format::Amount.of(triangle.rows[position].get(age).copied().flatten()));
        let year = Format::Plain.of(f64::from(experience.years[position].year));
        [year].into_iter().chain(cells).chain([Format::Amount.of(triangle.projections[position].ultimate())]).collect()
    };
    Table::new("Triangle", headers, (0..experience.years.len()).map(row))
}

fn by_age(experience: &Experience, triangle: &Triangle) -> Table {
    let (entering, format) = if experience.has_premiums {
        ("New claims over premium", Format::Percent)
    } else {
        ("New claims a year", Format::Amount)
    };
    let rows = triangle.by_age.iter().zip(1_usize..).map(|(development, age)| {
        [age.into(), format.of(development.entering), Format::Percent.of((age > 1).then_some(-development.fall))]
    });
    Table::new("By age", ["Age", entering, "Change in known claims"], rows)
}
