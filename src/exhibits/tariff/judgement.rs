//! How well the chosen model ranks the policies.

use super::{lorenz_chart, named, rate_format};
use crate::exhibits::{Axis, Cell, Chart, ColourRole, Exhibit, Format, Mark, Table, worded};
use crate::notation::fixed;
use crate::study::steps::{self, RankedTariff};
use crate::study::{Analysis, Outcome, Step};
use crate::tariff::{Group, Judgement};

pub(super) const SAMPLES: [&str; 2] = ["Training", "Held out"];

/// Each judgement that there is, with the position of its rows in [`SAMPLES`].
pub(super) fn judged(ranked: &RankedTariff) -> Vec<(usize, &Judgement)> {
    ranked.judgements.iter().enumerate().filter_map(|(sample, judgement)| Some((sample, judgement.as_ref()?))).collect()
}

pub fn ranking(analysis: &Analysis) -> Outcome<Exhibit> {
    worded(
        analysis,
        Step::long("Drawing the lift"),
        || steps::ranked_tariff(analysis),
        |ranked| Ok(lorenz_and_lift(ranked)),
    )
}

fn lorenz_and_lift(ranked: &RankedTariff) -> Exhibit {
    let tariff = &*ranked.tariff;
    let mut exhibit = named(tariff);
    let judged = judged(ranked);
    let format = rate_format(tariff);
    let mut lorenz = lorenz_chart("Lorenz curve");
    let mut lift = Chart::new(
        "Lift",
        Axis::new("Tenth of exposure, lowest rates first", Format::Plain),
        Axis::new(tariff.response().to_string(), format),
    );
    let mut rows = Vec::new();
    for (sample, judgement) in &judged {
        let name = SAMPLES[*sample];
        let colour = ColourRole::Nth(*sample);
        let groups = judgement.groups(10);
        exhibit.figure(
            format!("Gini, {}", name.to_lowercase()),
            Format::Decimals(3).of(judgement.gini()),
            format!("area under the curve {}", fixed(judgement.area, 3)),
        );
        lorenz.add(name, colour, Mark::Line(judgement.lorenz()));
        draw_lift(&mut lift, &groups, *sample);
        rows.extend(groups.iter().zip(1..).map(|(group, tenth): (_, usize)| {
            [
                name.into(),
                Cell::from(tenth),
                Format::Count.of(group.exposure),
                format.of(group.predicted / group.exposure),
                format.of(group.observed / group.exposure),
            ]
        }));
    }
    let last = judged.last().map_or(0, |(sample, _)| *sample);
    exhibit.figure(
        "Predicted over observed",
        Format::Percent.of(tariff.predicted_over_observed(&tariff.policies.rows[last])),
        format!("{}, before the balance", SAMPLES[last].to_lowercase()),
    );
    exhibit.summary = "The further the curve sags, the better the model tells good risks from bad. The lift's \
                               points should follow its lines."
        .into();
    match &judged[..] {
        [(_, training), (_, held_out)] => {
            exhibit.note((held_out.gini() < 0.7 * training.gini()).then_some(
                "The model ranks held-out policies much worse than those it was fitted on. Use fewer levels.",
            ))
        }
        _ => exhibit.note(["No policy with a claim is held out, so these figures flatter the model."]),
    }
    exhibit.charts = vec![lorenz, lift];
    exhibit.tables = vec![Table::new("Lift", ["Rows", "Tenth", "Exposure", "Predicted", "Observed"], rows)];
    exhibit
}

fn draw_lift(lift: &mut Chart, groups: &[Group], sample: usize) {
    let name = SAMPLES[sample];
    let colour = ColourRole::Nth(sample);
    let rates = |predicted: bool| {
        groups
            .iter()
            .zip(1..)
            .map(|(group, tenth)| {
                [f64::from(tenth), if predicted { group.predicted } else { group.observed } / group.exposure]
            })
            .collect()
    };
    lift.add(if sample == 0 { "Predicted" } else { "" }, colour, Mark::Line(rates(true)));
    lift.add(format!("Observed, {}", name.to_lowercase()), colour, Mark::Points(rates(false)));
}
