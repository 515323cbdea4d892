//! The program's own typeface, and the system's for the letters that it lacks.

use egui::{FallbackRequest, FontFamily, FontProvider};
use egui_system_font_provider::SystemFontProvider;
use std::collections::HashMap;
use std::sync::{Arc, LazyLock, Mutex, PoisonError};

/// The variable font of Inter, by the Inter Project Authors. Its licence lies beside it.
pub const INTER: &[u8] = include_bytes!("../assets/fonts/InterVariable.ttf");

/// Inter's weights: plain and strong.
pub const WEIGHTS: [f32; 2] = [400.0, 600.0];

/// Listing the system's fonts takes a while, so it is done once, and only when a letter needs it.
static SYSTEM: LazyLock<SystemFontProvider> = LazyLock::new(SystemFontProvider::new);
static FOUND: LazyLock<Mutex<HashMap<char, Option<Face>>>> = LazyLock::new(Mutex::default);

/// Gives the window the system's fonts.
pub struct Fallback;

impl FontProvider for Fallback {
    fn font_for(&self, request: &FallbackRequest<'_>) -> Option<egui::epaint::text::FontInsert> {
        SYSTEM.font_for(request)
    }
}

/// One font of a font file.
#[derive(Clone)]
pub struct Face {
    pub name: Arc<str>,
    pub file: Arc<dyn AsRef<[u8]> + Send + Sync>,
    pub index: u32,
}

impl Face {
    pub fn inter() -> Self {
        Self { name: "Inter".into(), file: Arc::new(INTER), index: 0 }
    }

    /// The system's choice for a letter, if it has any.
    pub fn of_system(letter: char) -> Option<Self> {
        let find = || {
            let request = FallbackRequest { cluster: &letter.to_string(), family: &FontFamily::Proportional };
            let found = SYSTEM.font_for(&request)?;
            Some(Self { name: found.name.into(), file: found.data.font, index: found.data.index })
        };
        FOUND.lock().unwrap_or_else(PoisonError::into_inner).entry(letter).or_insert_with(find).clone()
    }

    pub fn bytes(&self) -> &[u8] {
        (*self.file).as_ref()
    }
}
