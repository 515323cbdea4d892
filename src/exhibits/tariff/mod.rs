//! The exhibits of the Tariff page.

mod association;
mod comparison;
mod components;
mod costs;
mod judgement;
mod one_way;
mod policies;
mod relativities;
mod residuals;
mod selection;
mod significance;
mod trees;

pub use association::association;
pub use comparison::{models, periods};
pub use components::components;
pub use costs::costs;
pub use judgement::ranking;
pub use one_way::one_way;
pub use policies::{overview, priced};
pub use relativities::{rating_table, relativities};
pub use residuals::{residuals, residuals_by_factor};
pub use selection::selection;
pub use significance::tests;
pub use trees::trees;

use super::{Axis, Block, Chart, ColourRole, Exhibit, Format, Mark};
use crate::notation::{amount, counted, fixed, significant};
use crate::note::{Setting, cured};
use crate::numerics::Span;
use crate::tariff::{Factor, Relativity, Response, Tariff};

fn rate_format(tariff: &Tariff) -> Format {
    match tariff.response() {
        Response::Count | Response::Occurrence => Format::Number,
        Response::Cost if tariff.policies.settings.on_turnover => Format::Percent,
        _ => Format::Amount,
    }
}

fn lorenz_chart(title: &str) -> Chart {
    Chart::new(
        title,
        Axis::new("Share of exposure, lowest rates first", Format::Percent),
        Axis::new("Share of claims", Format::Percent),
    )
    .with_diagonal([0.0, 1.0])
}

/// An exhibit that names the model and carries its notes.
fn named(tariff: &Tariff) -> Exhibit {
    let mut exhibit = Exhibit::default();
    let glms = || tariff.glms.iter();
    let power = tariff.specs().find_map(|spec| spec.power).map(|power| format!("power {}", fixed(power, 2)));
    let details = power
        .into_iter()
        .chain(glms().filter_map(|glm| glm.theta()).map(|theta| format!("θ {}", significant(theta, 3))))
        .chain(
            glms()
                .filter_map(|glm| glm.zero_weight())
                .map(|weight| format!("{} sure zeros", Format::Percent.text(weight))),
        );
    exhibit.figure(
        "Model",
        tariff.name(),
        if tariff.converged() { details.collect::<Vec<_>>().join(", ") } else { "did not converge".into() },
    );
    exhibit.note(cured(&tariff.notes, Setting::FACTORS));
    exhibit
}

/// An exhibit that is headed by the model, its base rate and its fit.
fn headed(tariff: &Tariff) -> Exhibit {
    let mut exhibit = named(tariff);
    match &tariff.boosted {
        Some(boosted) => exhibit.figure("Trees", boosted.trees(), "kept after early stopping"),
        None => exhibit.figure(
            format!("{}, base", tariff.response()),
            rate_format(tariff).of(tariff.balanced_base()),
            match tariff.response() {
                Response::Occurrence => "odds of a claim in a policy year",
                _ if tariff.load() > 1.0 => "loaded for the cap",
                _ => "at every base level",
            },
        ),
    }
    if tariff.response() != Response::Occurrence {
        exhibit.figure("Balance", Format::Decimals(3).of(tariff.balance), "included in the prices");
    }
    if let [glm] = &tariff.glms[..] {
        exhibit.figure(
            "Deviance",
            Format::Number.of(glm.deviance),
            counted(glm.terms() + glm.idle_levels, "coefficient"),
        );
        exhibit.figure(
            "Log-likelihood",
            Format::Decimals(1).of(glm.log_likelihood),
            format!("AIC {}", fixed(glm.aic(), 1)),
        );
    }
    exhibit
}

fn level_axis(factor: &Factor) -> Axis {
    Axis::named(&factor.name, factor.levels.iter().map(|level| &level.name))
}

/// A chart over a factor's levels, on bars of their exposure that reach a third of the way to `top`.
fn level_chart(title: String, factor: &Factor, y: Axis, top: f64) -> Chart {
    let most = factor.levels.iter().map(|level| level.exposure).fold(0.0, f64::max);
    let bars = factor.levels.iter().enumerate().map(|(position, level)| {
        Block::column(
            position as f64,
            0.0,
            level.exposure / most * top / 3.0,
            format!("{}: exposure {}", level.name, amount(level.exposure)),
        )
    });
    Chart::new(title, level_axis(factor), y).with("Exposure", ColourRole::Shade(40), Mark::Blocks(bars.collect()))
}

/// Points with their intervals, a little beside each level's position.
fn add_relativities(chart: &mut Chart, name: &str, colour: ColourRole, shift: f64, relativities: &[Relativity]) {
    let positions =
        || relativities.iter().enumerate().map(|(position, relativity)| (position as f64 + shift, relativity));
    let half = 0.0015 * relativities.len() as f64;
    let top = 3.0 * relativities.iter().map(|relativity| relativity.value).fold(1.0, f64::max);
    let whiskers = positions().filter_map(|(position, relativity)| {
        relativity.interval().map(|Span { low, high }| {
            Block::new(
                [position - half, position + half],
                [low, high.min(top)],
                format!("95% interval: {} to {}", fixed(low, 3), fixed(high, 3)),
            )
        })
    });
    chart.add("", colour, Mark::Blocks(whiskers.collect()));
    chart.add(
        name,
        colour,
        Mark::Points(positions().map(|(position, relativity)| [position, relativity.value]).collect()),
    );
}
