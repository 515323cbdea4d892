//! Finds out whether wgpu can be used, without dying of it: a crash inside a graphics driver cannot be caught.
//!
//! A child process first asks the driver for a device. A start that ends later, but before the first frame, leaves a
//! line in the home folder. One such start may just have been interrupted, so only two in a row count as a crash.

use eframe::Renderer;
use std::fs::File;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode, Stdio};
use std::time::{Duration, Instant};

/// Set for the child, which does nothing else.
const PROBE: &str = "FIRSTLOSS_PROBE";
/// A driver that takes longer has hung.
const PATIENCE: Duration = Duration::from_secs(15);
/// So many unfinished starts in a row are taken for a driver that crashes.
const TELLING_STARTS: usize = 2;
/// After this long the driver is tried once more, as it may have been updated.
const DISTRUST: Duration = Duration::from_secs(7 * 24 * 3600);

/// In the child: how its trial ended.
pub fn answer_probe() -> Option<ExitCode> {
    std::env::var_os(PROBE)?;
    let instance = wgpu::Instance::new(wgpu::InstanceDescriptor::new_without_display_handle_from_env());
    let power_preference = wgpu::PowerPreference::from_env().unwrap_or(wgpu::PowerPreference::HighPerformance);
    let adapter = pollster::block_on(
        instance.request_adapter(&wgpu::RequestAdapterOptions { power_preference, ..Default::default() }),
    );
    let works = adapter.is_ok_and(|adapter| pollster::block_on(adapter.request_device(&Default::default())).is_ok());
    Some(if works { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

/// Why wgpu should not be tried, if there is a reason.
pub fn doubt_about_wgpu(home: Option<&Path>) -> Option<String> {
    if home.is_some_and(|home| Attempt::has_crashed(home, Renderer::Wgpu)) {
        return Some("the last starts with it crashed".into());
    }
    // Where no child can be started, the window is the trial.
    let mut child = Command::new(std::env::current_exe().ok()?).env(PROBE, "1").stdin(Stdio::null()).spawn().ok()?;
    let started = Instant::now();
    while started.elapsed() < PATIENCE {
        match child.try_wait().ok()? {
            Some(status) if status.success() => return None,
            Some(status) if status.code() == Some(1) => return Some("it has no adapter that works".into()),
            Some(status) => return Some(format!("its driver crashed, with {status}")),
            None => std::thread::sleep(Duration::from_millis(5)),
        }
    }
    drop(child.kill());
    Some("its driver does not answer".into())
}

/// A start that has not drawn a frame yet. Its mark is locked while it lives.
pub struct Attempt {
    mark: PathBuf,
    _lock: File,
}

impl Attempt {
    fn mark(home: &Path, renderer: Renderer) -> PathBuf {
        home.join(format!("starting-{renderer}"))
    }

    pub fn begin(home: &Path, renderer: Renderer) -> Option<Self> {
        std::fs::create_dir_all(home).ok()?;
        let mark = Self::mark(home, renderer);
        let mut lock = File::options().read(true).append(true).create(true).open(&mark).ok()?;
        writeln!(lock, "unfinished").ok()?;
        drop(lock.try_lock());
        Some(Self { mark, _lock: lock })
    }

    pub fn has_crashed(home: &Path, renderer: Renderer) -> bool {
        let unfinished_starts = || {
            let mark = File::open(Self::mark(home, renderer)).ok()?;
            mark.try_lock().ok()?;
            let is_recent = mark.metadata().ok()?.modified().ok()?.elapsed().ok()? < DISTRUST;
            is_recent.then(|| std::io::read_to_string(&mark).ok().map(|lines| lines.lines().count()))?
        };
        unfinished_starts().is_some_and(|starts| starts >= TELLING_STARTS)
    }
}

/// The first frame clears the mark, and so does an error, which has a message of its own.
impl Drop for Attempt {
    fn drop(&mut self) {
        drop(std::fs::remove_file(&self.mark));
    }
}
