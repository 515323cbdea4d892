//! The broken lines by which net losses follow gross ones.

use crate::error::{Result, ensure};
use crate::exhibits::{Axis, Cell, Chart, ColourRole, Exhibit, Format, Mark, Table, worded};
use crate::frontier::{Account, Book, NetFit};
use crate::notation::{compact, counted, fixed, listed};
use crate::study::{Analysis, Outcome, Shared, Step, steps};

/// More scenarios would only blacken the chart.
const MOST_POINTS: usize = 1200;

/// A fit that explains less of the held-out variance is called poor.
const GOOD: f64 = 0.8;

fn kind(fit: &NetFit) -> &'static str {
    if fit.is_cat { "Catastrophe" } else { "Large" }
}

#[derive(PartialEq)]
struct Inputs {
    fits: Shared<Vec<NetFit>>,
    book: Shared<Book>,
    line: usize,
}

pub fn net_fits(analysis: &Analysis, line: usize) -> Outcome<Exhibit> {
    let inputs = || Ok(Inputs { fits: steps::net_fits(analysis)?, book: steps::book(analysis)?, line });
    worded(analysis, Step::quick("Drawing the fits"), inputs, build)
}

fn build(inputs: &Inputs) -> Result<Exhibit> {
    let Inputs { fits, book, line } = inputs;
    ensure!(book.has_net(), "This needs scenarios with net amounts, such as premium_net, large_net and cat_net.");
    let line = line % book.lines.len();
    let mut exhibit = Exhibit::default();
    let name = &book.lines[line].name;
    let own = || fits.iter().filter(|fit| fit.line == line);
    exhibit.figure("Broken lines", fits.len(), format!("for {}", counted(book.lines.len(), "line")));
    own().for_each(|fit| {
        exhibit.figure(
            format!("R², {} losses of {name}", kind(fit).to_lowercase()),
            Format::Decimals(3).of(fit.held_out_r_squared),
            format!("held out; {} in training", Format::Decimals(3).of(fit.training_r_squared)),
        )
    });
    exhibit.summary = if own().next().is_none() {
        format!("{name} cedes no large or catastrophe loss, and needs no fit.")
    } else {
        format!(
            "As {name} grows, its net loss in each scenario moves along the fit and keeps its own distance \
                     from it."
        )
    };
    let poor: Vec<String> = fits
        .iter()
        .filter(|fit| fit.held_out_r_squared.is_some_and(|r| r < GOOD))
        .map(|fit| format!("{} ({})", book.lines[fit.line].name, kind(fit).to_lowercase()))
        .collect();
    exhibit.note((!poor.is_empty()).then(|| {
        format!(
            "Gross losses explain less than 80% of the net ones for {}, so net results far from today's book \
                     are rough.",
            listed(poor)
        )
    }));
    exhibit.charts = own().map(|fit| scatter(book, fit)).collect();
    exhibit.tables = vec![fits_table(book, fits)];
    Ok(exhibit)
}

fn fits_table(book: &Book, fits: &[NetFit]) -> Table {
    let rows = fits.iter().map(|fit| {
        let breaks = |predictor: usize| {
            Cell::from(
                Some(listed(fit.curve.breaks.iter().filter(|at| at.predictor == predictor).map(|at| compact(at.at))))
                    .filter(|text| !text.is_empty()),
            )
        };
        let slopes = fit.curve.breaks.iter().filter(|at| at.predictor == 0).scan(fit.curve.slopes[0], |slope, at| {
            *slope += at.turn;
            Some(*slope)
        });
        let slopes: Vec<String> =
            [fit.curve.slopes[0]].into_iter().chain(slopes).map(|slope| fixed(slope, 2)).collect();
        [
            book.lines[fit.line].name.as_str().into(),
            kind(fit).into(),
            breaks(0),
            slopes.join(", ").into(),
            breaks(1),
            Format::Decimals(3).of(fit.training_r_squared),
            Format::Decimals(3).of(fit.held_out_r_squared),
        ]
    });
    Table::new(
        "Fits",
        [
            "Line",
            "Losses",
            "Breakpoints",
            "Slopes",
            "Breakpoints in the treaty's total",
            "R², training",
            "R², held out",
        ],
        rows,
    )
}

fn scatter(book: &Book, fit: &NetFit) -> Chart {
    let [own, total] = [0, fit.predictors.len() - 1].map(|k| book.predictor(&fit.predictors[k], fit.is_cat, |_| 1.0));
    let net = book.losses(fit.line, fit.is_cat, Account::Net);
    let mut rows: Vec<usize> = (0..own.len()).filter(|row| own[*row] != 0.0).collect();
    rows.sort_by(|a, b| own[*b].total_cmp(&own[*a]));
    // The largest decide the capital, so they are all drawn.
    let (largest, rest) = rows.split_at(rows.len().min(MOST_POINTS / 2));
    let drawn = || largest.iter().chain(rest.iter().step_by(rest.len().div_ceil(MOST_POINTS / 2).max(1))).rev();
    let fitted = drawn().map(|row| [own[*row], fit.curve.at(&[own[*row], total[*row]])]).collect();
    Chart::new(
        format!("{} losses of {}", kind(fit), book.lines[fit.line].name),
        Axis::new("Gross", Format::Amount),
        Axis::new("Net", Format::Amount),
    )
    .with(
        "Scenarios",
        ColourRole::Nth(0),
        Mark::Points(drawn().map(|row| [own[*row], net.get(*row).copied().unwrap_or(0.0)]).collect()),
    )
    .with(
        if fit.predictors.len() > 1 { "Fit, with the treaty's total" } else { "Fit" },
        ColourRole::Recommended,
        if fit.predictors.len() > 1 { Mark::Points(fitted) } else { Mark::Line(fitted) },
    )
}
