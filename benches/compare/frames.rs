//! The time of a frame on each page with a million claims loaded, without rendering.

use crate::{Outcome, import, within_frame};
use egui_kittest::Harness;
use egui_kittest::kittest::{NodeT, Queryable};
use firstloss::app::App;
use firstloss::import::Source;
use firstloss::records::TableKind;
use firstloss::study::Study;
use std::path::Path;
use std::time::{Duration, Instant};

const FRAMES: usize = 300;

pub fn settle(window: &mut Harness<App>) {
    let mut calm = 0;
    while calm < 4 {
        window.step();
        calm = if window.state().is_busy() { 0 } else { calm + 1 };
        std::thread::sleep(Duration::from_millis(5));
    }
}

/// A large window with a study, which is saved to `file` first.
pub fn open(study: &Study, file: &Path) -> Outcome<Harness<'static, App>> {
    study.save(file)?;
    let mut window = Harness::builder()
        .with_size([1920.0, 1080.0])
        .build_eframe(|creation| App::new(&creation.egui_ctx, None).unwrap_or_else(|error| panic!("{error}")));
    window.state_mut().open(file.into());
    settle(&mut window);
    Ok(window)
}

/// The 99th percentile, while the pointer sweeps the charts and tables. It includes the tree for screen readers.
fn slow_frame(window: &mut Harness<App>) -> f64 {
    let frame = |frame: usize| {
        window.hover_at(egui::pos2(460.0 + 4.5 * frame as f32, 400.0 + 50.0 * (frame % 12) as f32));
        let start = Instant::now();
        window.step();
        start.elapsed().as_secs_f64()
    };
    firstloss::numerics::statistics::sorted((0..FRAMES).map(frame))[FRAMES * 99 / 100 - 1]
}

/// The median time from a step of the zoom until its frames are drawn, which renders every letter at a new size.
fn zoom_step(window: &mut Harness<App>) -> f64 {
    let steps = [1.1, 1.2, 1.3, 1.4, 1.5].map(|zoom| {
        window.ctx.set_zoom_factor(zoom);
        let start = Instant::now();
        window.run_steps(2);
        start.elapsed().as_secs_f64()
    });
    firstloss::numerics::statistics::sorted(steps)[steps.len() / 2]
}

pub fn run(folder: &Path) -> Outcome {
    let (claims, file, mut study) = (folder.join("million.csv"), folder.join("million.firstloss"), Study::sample());
    import::write_claims(&claims, 1_000_000)?;
    study.put_source(TableKind::Claims.into(), Source::from_path(&claims)?);
    let mut window = open(&study, &file)?;
    for page in ["Data", "Curves", "Pricing", "Market", "Frontier", "Tariff", "Learn"] {
        window.get_all_by_label(page).next().ok_or("no such page")?.click();
        settle(&mut window);
        let tabs: Vec<String> = window
            .query_all_by_label_contains(" tab")
            .filter_map(|node| node.accesskit_node().label())
            .filter(|label| label.ends_with(" tab"))
            .collect();
        let mut slowest = (slow_frame(&mut window), "first tab".to_owned());
        for tab in tabs.into_iter().skip(1) {
            window.get_by_label(&tab).click();
            settle(&mut window);
            let seconds = slow_frame(&mut window);
            slowest = if seconds > slowest.0 { (seconds, tab) } else { slowest };
        }
        within_frame(&format!("{page}, on its slowest ({})", slowest.1), slowest.0, 8.0);
    }
    window.get_all_by_label("Pricing").next().ok_or("no such page")?.click();
    settle(&mut window);
    within_frame("A step of the zoom, on the Pricing page", zoom_step(&mut window), 50.0);
    Ok(())
}
