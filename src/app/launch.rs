//! Opens the window with wgpu, or failing that with glow.

use super::frame::DRAWN;
use super::home::Preferences;
use super::state::App;
use eframe::{NativeOptions, Renderer};
use std::path::PathBuf;
use std::process::{Command, ExitCode};
use std::sync::atomic::Ordering::Relaxed;

/// `wgpu` or `glow`: use only that renderer.
const RENDERER: &str = "FIRSTLOSS_RENDERER";

/// The folder for recent files and recovery copies, in place of the system's.
const HOME: &str = "FIRSTLOSS_HOME";

/// Exposure curves and per-risk pricing for reinsurance.
#[derive(clap::Parser)]
#[command(name = "firstloss", version)]
struct Call {
    /// A study, or data files
    files: Vec<PathBuf>,
}

pub fn launch() -> ExitCode {
    let files = <Call as clap::Parser>::parse().files;
    let forced = std::env::var(RENDERER).ok();
    let renderer = if forced.as_deref() == Some("glow") { Renderer::Glow } else { Renderer::Wgpu };
    let cause = match std::panic::catch_unwind(|| open(renderer, &files)) {
        Ok(Ok(())) => return ExitCode::SUCCESS,
        Ok(Err(error)) => error.to_string(),
        Err(_) => "it stopped unexpectedly".into(),
    };
    if DRAWN.load(Relaxed) {
        return explain(&format!("Firstloss had to close: {cause}. Start it again to recover unsaved work."));
    }
    if forced.is_some() {
        return explain(&format!(
            "Firstloss cannot open its window with {renderer}: {cause}.\nIt needs a display, and a graphics driver \
             with Vulkan, Metal, DirectX 12 or OpenGL 2. firstloss-cli needs neither."
        ));
    }
    eprintln!("wgpu failed ({cause}); trying OpenGL.");
    // A window system cannot be started twice in one process.
    match std::env::current_exe()
        .and_then(|program| Command::new(program).args(std::env::args_os().skip(1)).env(RENDERER, "glow").status())
    {
        Ok(status) if status.success() => ExitCode::SUCCESS,
        Ok(_) => ExitCode::FAILURE,
        Err(error) => explain(&format!("Firstloss cannot start again with OpenGL: {error}.")),
    }
}

fn open(renderer: Renderer, files: &[PathBuf]) -> eframe::Result {
    let home = std::env::var_os(HOME)
        .map(PathBuf::from)
        .or_else(|| Some(directories::ProjectDirs::from("", "", "Firstloss")?.data_local_dir().into()));
    let size = home
        .as_deref()
        .and_then(|home| Preferences::load(home).size)
        .filter(|size| size.iter().all(|side| (400.0..10_000.0).contains(side)));
    let mut viewport = egui::ViewportBuilder::default()
        .with_app_id("firstloss")
        .with_inner_size(size.unwrap_or([1280.0, 720.0]))
        .with_min_inner_size([1000.0, 600.0])
        .with_drag_and_drop(true);
    viewport.icon =
        crate::export::icon().ok().map(|(side, rgba)| egui::IconData { rgba, width: side, height: side }.into());
    eframe::run_native(
        "Firstloss",
        NativeOptions { renderer, viewport, ..NativeOptions::default() },
        Box::new(|creation| {
            let mut app = App::new(&creation.egui_ctx, home)?;
            files.iter().for_each(|file| app.open(file.clone()));
            Ok(Box::new(app))
        }),
    )
}

/// A program started from a desktop has no terminal to write to.
fn explain(message: &str) -> ExitCode {
    eprintln!("{message}");
    if cfg!(any(windows, target_os = "macos")) {
        rfd::MessageDialog::new()
            .set_title("Firstloss")
            .set_level(rfd::MessageLevel::Error)
            .set_description(message)
            .show();
    }
    ExitCode::FAILURE
}
