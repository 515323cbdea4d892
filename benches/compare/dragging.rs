//! Drags on the charts of the Curves page with 100,000 claims loaded, without rendering.

use crate::frames::{open, settle};
use crate::{Outcome, import, timed, within_frame};
use egui::{Pos2, Rect, vec2};
use egui_kittest::Harness;
use egui_kittest::kittest::Queryable;
use firstloss::app::App;
use firstloss::import::Source;
use firstloss::numerics::Span;
use firstloss::numerics::statistics::sorted;
use firstloss::records::TableKind;
use firstloss::study::{Analysis, Immediate, Study, steps};
use std::path::Path;
use std::time::{Duration, Instant};

const CLAIMS: usize = 100_000;
const FRAMES: usize = 200;
const FRAME: Duration = Duration::from_micros(16_667);

/// The 99th percentile of the frames' times, while the pointer is dragged at 60 frames a second and the fits follow it.
fn slow_frame(window: &mut Harness<App>, from: Pos2, to: Pos2) -> Outcome<f64> {
    let before = window.state().study().clone();
    let shown = |window: &Harness<App>| window.query_by_label_contains("Observed, above 10%: ").is_some();
    window.hover_at(from);
    window.drag_at(from);
    window.run_steps(2);
    let frame = |frame: usize| {
        window.hover_at(from.lerp(to, frame as f32 / FRAMES as f32));
        let start = Instant::now();
        window.step();
        let time = start.elapsed();
        std::thread::sleep(FRAME.saturating_sub(time));
        time.as_secs_f64()
    };
    let times = sorted((1..=FRAMES).map(frame));
    window.drop_at(to);
    settle(window);
    if *window.state().study() == before && shown(window) {
        return Err("the drag moved nothing".into());
    }
    Ok(times[FRAMES * 99 / 100 - 1])
}

/// A place in a chart, in shares of its width and height from the lower left.
fn place(chart: Rect, x: f32, y: f32) -> Pos2 {
    chart.left_bottom() + vec2(x * chart.width(), -y * chart.height())
}

/// The time until the three fits have followed one step of a drag, with their bands and the empirical one.
fn time_to_follow(study: &Study, step: impl Fn(&mut Study, f64)) -> Outcome<f64> {
    let (runner, mut study) = (Immediate::default(), study.clone());
    let (seconds, ()) = timed(21, |run| {
        step(&mut study, 1.0 + 0.01 * run as f64);
        let analysis = Analysis::new(&study, &runner);
        steps::fits(&analysis)?.into_iter().try_for_each(|(_, fit)| fit.map(drop))?;
        Ok(steps::empirical_band(&analysis).map(drop)?)
    })?;
    Ok(seconds)
}

pub fn run(folder: &Path) -> Outcome {
    let (claims, mut study) = (folder.join("dragged.csv"), Study::default());
    import::write_claims(&claims, CLAIMS)?;
    study.put_source(TableKind::Claims.into(), Source::from_path(&claims)?);
    let threshold = time_to_follow(&study, |study, factor| study.curves.fit.threshold = 0.03 * factor)?;
    within_frame("The fits follow the threshold", threshold, 16.0);
    let sizes = steps::sample(&Analysis::new(&study, &Immediate::default()))
        .map_err(firstloss::error::Error::from)?
        .range_of_sizes();
    let brush = |study: &mut Study, factor: f64| {
        study.curves.selection.sums_insured = Some(Span::new(sizes.low, factor * (sizes.low * sizes.high).sqrt()))
    };
    within_frame("The fits follow a range of sizes", time_to_follow(&study, brush)?, 16.0);

    let mut window = open(&study, &folder.join("dragged.firstloss"))?;
    let [curves, claims] = ["Chart: Exposure curves", "Chart: Claims, thinned where they crowd"]
        .map(|name| window.get_by_label(name).rect());
    // The axes have a margin of 4% at each end.
    let threshold = place(curves, 0.07 / 1.08, 0.3);
    let drags = [
        ("the threshold", threshold, threshold + vec2(0.04 * curves.width(), 0.0)),
        ("a range of sizes", place(claims, 0.2, 0.1), place(claims, 0.9, 0.1)),
        ("a layer", place(curves, 0.3, 0.1), place(curves, 0.9, 0.1)),
    ];
    for (name, from, to) in drags {
        within_frame(&format!("A frame while {name} is dragged"), slow_frame(&mut window, from, to)?, 16.0);
    }
    Ok(())
}
