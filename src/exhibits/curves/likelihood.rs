//! The likelihood around a fit's parameters.

use crate::exhibits::{Axis, Block, Chart, ColourRole, Format, Mark};
use crate::fitting::Fit;
use crate::fitting::diagnostics::Surface;
use crate::study::steps::MappedFit;

/// Bootstrap estimates beyond this many would only hide the surface.
const MOST_DRAWS: usize = 2000;
/// Half the 95% quantile of χ² with one degree of freedom.
const FALL_AT_95: f64 = 1.92;

pub(super) fn likelihood_chart(MappedFit { fit, surface }: &MappedFit) -> Chart {
    if surface.grid[1].len() == 1 { likelihood_line(surface, fit) } else { likelihood_map(surface) }
}

fn likelihood_line(surface: &Surface, fit: &Fit) -> Chart {
    let line = surface.grid[0].iter().zip(&surface.fall).map(|(x, fall)| [*x, -fall]);
    let draws = surface.draws.iter().take(MOST_DRAWS).map(|[x, _]| [*x, 0.0]);
    Chart::new(
        "Likelihood",
        Axis::new(surface.axes[0], Format::Number),
        Axis::new("Log-likelihood, less its maximum", Format::Number),
    )
    .with(fit.name(), ColourRole::Family(fit.estimate.family), Mark::Line(line.collect()))
    .with("95% limit", ColourRole::Faint, Mark::Horizontal(-FALL_AT_95))
    .with("Bootstrap estimates", ColourRole::Data, Mark::Points(draws.collect()))
}

fn likelihood_map(surface: &Surface) -> Chart {
    let [xs, ys] = &surface.grid;
    let [x, y] = surface.axes.map(|title| Axis::new(title, Format::Number));
    let half = |side: &[f64]| (side[side.len() - 1] - side[0]) / (2 * side.len() - 2) as f64;
    let mut chart = Chart::new("Likelihood surface", x, y);
    // With two parameters, a fall of −ln(1 − level) bounds the region of that level.
    let regions = [(0.5, 255), (0.8, 190), (0.95, 125), (0.99, 60)];
    let region_of = |fall: f64| regions.iter().position(|(level, _)| fall <= -f64::ln_1p(-level));
    for (index, (level, shade)) in regions.into_iter().enumerate() {
        let cells = ys
            .iter()
            .flat_map(|y| xs.iter().map(move |x| (x, y)))
            .zip(&surface.fall)
            .filter(|(_, fall)| region_of(**fall) == Some(index));
        let blocks = cells.map(|((x, y), fall)| {
            Block::new(
                [x - half(xs), x + half(xs)],
                [y - half(ys), y + half(ys)],
                format!("Log-likelihood {fall:.2} below the estimate's"),
            )
        });
        chart.add(
            format!("{} region", Format::Percent.short(level)),
            ColourRole::Shade(shade),
            Mark::Blocks(blocks.collect()),
        );
    }
    let draws = surface.draws.iter().copied().take(MOST_DRAWS);
    chart.with("Bootstrap estimates", ColourRole::Data, Mark::Points(draws.collect())).with(
        "Estimate",
        ColourRole::Up,
        Mark::Points(vec![surface.estimate]),
    )
}
