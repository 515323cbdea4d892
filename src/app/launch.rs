//! Opens the window with wgpu, or failing that with glow.

use super::frame::DRAWN;
use super::home::Preferences;
use super::renderer::{self, Attempt};
use super::state::App;
use super::widgets::dropping::note_window_system;
use eframe::glow::HasContext;
use eframe::{NativeOptions, Renderer};
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};
use std::sync::atomic::Ordering::Relaxed;
use wgpu::rwh::HasWindowHandle;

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
    if let Some(answer) = renderer::answer_probe() {
        return answer;
    }
    let files = <Call as clap::Parser>::parse().files;
    let home = std::env::var_os(HOME)
        .map(PathBuf::from)
        .or_else(|| Some(directories::ProjectDirs::from("", "", "Firstloss")?.data_local_dir().into()));
    let forced = std::env::var(RENDERER).ok();
    let renderer = choose_renderer(forced.as_deref(), home.as_deref());
    let cause = match std::panic::catch_unwind(|| open(renderer, home, &files)) {
        Ok(Ok(())) => return ExitCode::SUCCESS,
        Ok(Err(error)) => error.to_string(),
        Err(_) => "it stopped unexpectedly".into(),
    };
    if DRAWN.load(Relaxed) {
        return explain(&format!("Firstloss had to close: {cause}. Start it again to recover unsaved work."));
    }
    if forced.is_some() || renderer == Renderer::Glow {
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

fn choose_renderer(forced: Option<&str>, home: Option<&Path>) -> Renderer {
    match forced {
        Some("glow") => {}
        Some(_) => return Renderer::Wgpu,
        None => match renderer::doubt_about_wgpu(home) {
            None => return Renderer::Wgpu,
            Some(doubt) => eprintln!("wgpu failed ({doubt}); trying OpenGL."),
        },
    }
    if home.is_some_and(|home| Attempt::has_crashed(home, Renderer::Glow)) {
        explain(
            "The last starts of Firstloss crashed in the graphics driver. If this one does too, update the driver. \
             firstloss-cli needs none.",
        );
    }
    Renderer::Glow
}

fn open(renderer: Renderer, home: Option<PathBuf>, files: &[PathBuf]) -> eframe::Result {
    let attempt = home.as_deref().and_then(|home| Attempt::begin(home, renderer));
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
        eframe::icon_data::from_png_bytes(include_bytes!("../../assets/firstloss.png")).ok().map(Into::into);
    eframe::run_native(
        "Firstloss",
        NativeOptions { renderer, viewport, system_font_fallback: false, ..NativeOptions::default() },
        Box::new(|creation| {
            let mut app = App::new(&creation.egui_ctx, home)?;
            app.attempt = attempt;
            if let Ok(window) = creation.window_handle() {
                note_window_system(&creation.egui_ctx, window.as_raw());
            }
            app.graphics = graphics(creation);
            files.iter().for_each(|file| app.open(file.clone()));
            Ok(Box::new(app))
        }),
    )
}

fn graphics(creation: &eframe::CreationContext) -> String {
    let Some(adapter) = creation.wgpu_render_state.as_ref().map(|state| state.adapter.get_info()) else {
        let vendor = creation.gl.as_ref().map(|gl| gl.version().vendor_info.as_str());
        return format!("OpenGL, {}", vendor.unwrap_or_default());
    };
    format!("wgpu on {}, {}, {} {}", adapter.backend, adapter.name, adapter.driver, adapter.driver_info)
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
