//! Fonts, spacing and colours, light and dark.

use crate::exhibits::{ColourRole, Colours};
use crate::fonts::{Fallback, INTER, WEIGHTS};
use crate::note::Rank;
use egui::{
    Color32, Context, FontData, FontDefinitions, FontFamily, FontId, FontTweak, RichText, Stroke, Style, TextStyle,
    Theme, ThemePreference, Ui, vec2,
};

const STRONG: &str = "strong";
const fn rgb(hex: u32) -> Color32 {
    Color32::from_rgb((hex >> 16) as u8, (hex >> 8) as u8, hex as u8)
}

#[derive(Clone, Copy)]
pub struct Palette {
    pub page: Color32,
    pub side: Color32,
    pub chrome: Color32,
    pub card: Color32,
    pub control: Color32,
    pub line: Color32,
    pub text: Color32,
    pub weak: Color32,
    pub accent: Color32,
    pub accent_wash: Color32,
    pub warning: Color32,
    pub error: Color32,
    colours: Colours,
}

const LIGHT: Palette = Palette {
    page: rgb(Colours::LIGHT.page),
    side: rgb(0xf7f8fa),
    chrome: rgb(0xeff1f4),
    card: rgb(Colours::LIGHT.card),
    control: rgb(0xe5e8ed),
    line: rgb(Colours::LIGHT.line),
    text: rgb(Colours::LIGHT.text),
    weak: rgb(Colours::LIGHT.weak),
    accent: rgb(0x1f62c9),
    accent_wash: rgb(0xdde9fb),
    warning: rgb(Colours::LIGHT.warning),
    error: rgb(Colours::LIGHT.error),
    colours: Colours::LIGHT,
};

const DARK: Palette = Palette {
    page: rgb(Colours::DARK.page),
    side: rgb(0x191d23),
    chrome: rgb(0x0f1216),
    card: rgb(Colours::DARK.card),
    control: rgb(0x2a303a),
    line: rgb(Colours::DARK.line),
    text: rgb(Colours::DARK.text),
    weak: rgb(Colours::DARK.weak),
    accent: rgb(0x74acff),
    accent_wash: rgb(0x1e304d),
    warning: rgb(Colours::DARK.warning),
    error: rgb(Colours::DARK.error),
    colours: Colours::DARK,
};

impl Palette {
    pub fn of(ui: &Ui) -> Self {
        if ui.visuals().dark_mode { DARK } else { LIGHT }
    }

    pub fn of_rank(&self, rank: Rank) -> Color32 {
        rgb(self.colours.of_rank(rank))
    }

    pub fn colour(&self, colour: ColourRole) -> Color32 {
        rgb(self.colours.of(colour))
    }
}

/// Black or white, whichever can be read on a colour.
pub fn text_on(fill: Color32) -> Color32 {
    rgb(Colours::text_on(u32::from_be_bytes([0, fill.r(), fill.g(), fill.b()])))
}

pub fn strong_font(size: f32) -> FontId {
    FontId::new(size, FontFamily::Name(STRONG.into()))
}

pub fn strong(text: impl Into<String>) -> RichText {
    RichText::new(text).family(FontFamily::Name(STRONG.into()))
}

pub fn prefer(context: &Context, dark: Option<bool>) {
    context.set_theme(match dark {
        None => ThemePreference::System,
        Some(true) => ThemePreference::Dark,
        Some(false) => ThemePreference::Light,
    });
}

pub fn install(context: &Context) {
    let mut fonts = FontDefinitions::default();
    let fallbacks = fonts.families.get(&FontFamily::Proportional).cloned().unwrap_or_default();
    let [plain, strong] = WEIGHTS;
    for (name, weight, family) in
        [("inter", plain, FontFamily::Proportional), ("inter-strong", strong, FontFamily::Name(STRONG.into()))]
    {
        let mut tweak = FontTweak::default();
        tweak.coords.push(b"wght", weight);
        fonts.font_data.insert(name.into(), FontData::from_static(INTER).tweak(tweak).into());
        fonts.families.insert(family, [vec![name.into()], fallbacks.clone()].concat());
    }
    context.set_fonts(fonts);
    context.add_font_provider(std::sync::Arc::new(Fallback));
    context.options_mut(|options| options.fallback_theme = Theme::Light);
    context.style_mut_of(Theme::Light, |style| restyle(style, LIGHT));
    context.style_mut_of(Theme::Dark, |style| restyle(style, DARK));
}

fn restyle(style: &mut Style, palette: Palette) {
    for (text, size) in [(TextStyle::Body, 13.0), (TextStyle::Button, 13.0), (TextStyle::Small, 11.5)] {
        style.text_styles.insert(text, FontId::proportional(size));
    }
    style.interaction.selectable_labels = false;
    let spacing = &mut style.spacing;
    spacing.item_spacing = vec2(6.0, 5.0);
    spacing.button_padding = vec2(8.0, 3.0);
    spacing.interact_size = vec2(24.0, 22.0);
    spacing.tooltip_width = 340.0;
    spacing.slider_rail_height = 4.0;
    spacing.combo_height = 360.0;
    let visuals = &mut style.visuals;
    visuals.panel_fill = palette.page;
    visuals.window_fill = palette.page;
    visuals.extreme_bg_color = palette.page;
    visuals.faint_bg_color = palette.side;
    visuals.weak_text_color = Some(palette.weak);
    visuals.hyperlink_color = palette.accent;
    visuals.warn_fg_color = palette.warning;
    visuals.error_fg_color = palette.error;
    visuals.selection.bg_fill = palette.accent_wash.lerp_to_gamma(palette.accent, 0.2);
    visuals.selection.stroke = Stroke::new(1.0, palette.accent);
    visuals.window_stroke = Stroke::new(1.0, palette.line);
    visuals.slider_trailing_fill = true;
    visuals.indent_has_left_vline = false;
    // A blinking cursor would keep an idle window drawing.
    visuals.text_cursor.blink = false;
    visuals.handle_shape = egui::style::HandleShape::Circle;
    let widgets = &mut visuals.widgets;
    for (state, emphasis) in [
        (&mut widgets.noninteractive, 0.0),
        (&mut widgets.inactive, 0.0),
        (&mut widgets.hovered, 0.12),
        (&mut widgets.open, 0.12),
        (&mut widgets.active, 0.22),
    ] {
        let fill = palette.control.lerp_to_gamma(palette.accent, emphasis);
        state.bg_fill = fill;
        state.weak_bg_fill = fill;
        state.corner_radius = 4.into();
        state.expansion = 0.0;
        state.bg_stroke = Stroke::new(1.0, palette.line.lerp_to_gamma(palette.accent, 3.0 * emphasis));
        state.fg_stroke = Stroke::new(1.2, palette.text);
    }
}
