//! The principal components of the factors that are numbers.

use crate::exhibits::{Axis, Block, Cell, Chart, ColourRole, Exhibit, Format, Mark, Table, worded};
use crate::notation::{listed, percent};
use crate::note::Note;
use crate::numerics::elementary::evenly;
use crate::study::steps::{self, FactorAssociation};
use crate::study::{Analysis, Outcome, Step};
use crate::tariff::Component;

pub fn components(analysis: &Analysis) -> Outcome<Exhibit> {
    worded(
        analysis,
        Step::quick("Drawing the principal components"),
        || steps::factor_association(analysis),
        |found| Ok(build(found)),
    )
}

fn build(FactorAssociation { factors, found }: &FactorAssociation) -> Exhibit {
    let names: Vec<&str> = found.numeric.iter().map(|factor| factors.all[*factor].name.as_str()).collect();
    let mut exhibit = Exhibit::default();
    let others = found.factors.iter().filter(|factor| !found.numeric.contains(factor));
    let others = listed(others.map(|factor| &factors.all[*factor].name));
    exhibit
        .notes
        .extend((!others.is_empty()).then(|| Note::done(format!("Taken as levels, and so left out: {others}."))));
    if names.len() < 2 {
        exhibit.summary = "Principal components need two factors that are numbers. Tick more at the left.".into();
        return exhibit;
    }
    let components = &found.components;
    exhibit.figure("Numbers", names.len(), "among the factors in use");
    exhibit.figure("First component", Format::Percent.of(components[0].share), "of their variance");
    exhibit.figure(
        "First two",
        Format::Percent.of(components[0].share + components[1].share),
        "which the circle shows",
    );
    exhibit.summary = "Numbers that point the same way in the circle say much the same. One that stops well short of \
        it is poorly shown by these two components."
        .into();
    exhibit.charts = vec![scree_plot(components), circle(components, &names)];
    let row = |first: Cell, values: &[f64]| {
        [first].into_iter().chain(values.iter().map(|value| Format::Decimals(3).of(*value))).collect::<Vec<_>>()
    };
    let headers = |first: &'static str| [first].into_iter().chain(names.iter().copied());
    exhibit.tables = vec![
        Table::new(
            "Principal components",
            ["Component"].into_iter().chain(headers("Share of variance")),
            components.iter().zip(1..).map(|(each, number)| {
                [vec![number.to_string().into()], row(Format::Percent.of(each.share), &each.loadings)].concat()
            }),
        ),
        Table::new(
            "Correlations",
            headers("Number"),
            names.iter().zip(&found.correlations).map(|(name, values)| row((*name).into(), values)),
        ),
    ];
    exhibit
}

fn scree_plot(components: &[Component]) -> Chart {
    let bar = |(position, each): (usize, &Component)| Block {
        caption: percent(each.share),
        ..Block::column(position as f64, 0.0, each.share, percent(each.share))
    };
    Chart::new(
        "Scree plot",
        Axis::named("Component", 1..=components.len()),
        Axis::new("Share of variance", Format::Percent),
    )
    .with("", ColourRole::Nth(0), Mark::Blocks(components.iter().enumerate().map(bar).collect()))
    .with("If unrelated", ColourRole::Faint, Mark::Horizontal(1.0 / components.len() as f64))
}

/// Each number's correlations with the first two components.
fn circle(components: &[Component], names: &[&str]) -> Chart {
    let axis = |position: usize| Axis::new(format!("Correlation with component {}", position + 1), Format::Decimals(2));
    let rim = evenly(0.0, std::f64::consts::TAU, 121).map(|angle| [angle.cos(), angle.sin()]);
    let mut chart =
        Chart::new("Circle of correlations", axis(0), axis(1)).with("", ColourRole::Faint, Mark::Line(rim.collect()));
    chart.has_equal_scales = true;
    for (number, name) in names.iter().enumerate() {
        let tip = [components[0].correlation(number), components[1].correlation(number)];
        chart.add("", ColourRole::Nth(number), Mark::Line(vec![[0.0; 2], tip]));
        chart.add(*name, ColourRole::Nth(number), Mark::Points(vec![tip]));
    }
    chart
}
