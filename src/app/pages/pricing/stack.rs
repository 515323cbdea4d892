//! The tower as a stack of layers, whose edges can be dragged.

use crate::app::context::PageContext;
use crate::app::theme::{self, Palette};
use crate::app::widgets::{charts, form};
use crate::exhibits::pricing::{price_caption, stack_chart};
use crate::notation::typed;
use crate::numerics::elementary::round_significant;
use crate::pricing::{Layer, PricedLayer};
use crate::study::steps;
use egui::{
    Align2, CursorIcon, FontId, Key, Rect, Response, Role, Sense, Stroke, StrokeKind, Ui, WidgetInfo, pos2, vec2,
};

/// Heights follow the square root of the amount, so that low layers stay thick enough to read and to drag.
#[derive(Clone, Copy)]
struct Scale {
    area: Rect,
    top: f64,
}

impl Scale {
    fn y(self, amount: f64) -> f32 {
        self.area.bottom() - self.area.height() * (amount / self.top).sqrt() as f32
    }

    fn amount(self, y: f32) -> f64 {
        self.top * f64::from(((self.area.bottom() - y) / self.area.height()).clamp(0.0, 1.0)).powi(2)
    }

    fn between(self, from: f64, to: f64) -> Rect {
        Rect::from_x_y_ranges(self.area.x_range(), self.y(to)..=self.y(from))
    }
}

pub fn show(ui: &mut Ui, context: &mut PageContext) {
    let palette = Palette::of(ui);
    let tower = context.study.pricing.tower().clone();
    let priced = steps::priced_tower(context.analysis).ok();
    if let Some(priced) = &priced {
        charts::save_button(ui, &mut context.host(), ui.max_rect(), &stack_chart(priced));
    }
    ui.scope(|ui| {
        ui.set_max_width(ui.available_width() - charts::SAVE_BUTTON.x);
        ui.add(egui::Label::new(theme::strong(&tower.name)).truncate());
    });
    form::hint(ui, "Drag an edge; click a layer to look at it.");
    let layers: Vec<_> =
        tower.covers.iter().map(|cover| cover.layer).enumerate().filter(|(_, layer)| layer.check().is_ok()).collect();
    let Some(highest) = layers.iter().map(|(_, layer)| layer.finite().exhaustion()).reduce(f64::max) else { return };
    // The scale stands still under a drag.
    let dragging = ui.input(|input| input.pointer.any_down());
    let top = ui.data_mut(|data| {
        let top = data.get_temp_mut_or(ui.scope_id().with("top"), 0.0);
        if !dragging || *top < highest {
            *top = 1.3 * highest;
        }
        *top
    });
    let whole = ui.available_rect_before_wrap();
    let scale = Scale { area: Rect::from_min_max(whole.min + vec2(50.0, 0.0), whole.max - vec2(0.0, 8.0)), top };
    let lowest = layers.iter().map(|(_, layer)| layer.retention).fold(highest, f64::min);
    let retained = scale.between(0.0, lowest);
    ui.painter().rect_filled(retained.shrink2(vec2(0.0, 1.0)), 3.0, palette.card);
    if retained.height() > 16.0 {
        ui.painter().text(
            retained.center(),
            Align2::CENTER_CENTER,
            "Retained",
            FontId::proportional(11.5),
            palette.weak,
        );
    }
    for &(index, layer) in &layers {
        let rect = scale.between(layer.retention, layer.exhaustion().min(top)).shrink2(vec2(0.0, 1.0));
        let response = ui.interact(rect, ui.scope_id().with(index), Sense::click());
        response.widget_info(|| WidgetInfo::labeled(Role::Button, true, format!("Layer {layer}")));
        if response.clicked() {
            context.view.layer = index;
        }
        let current = context.view.layer == index;
        let fill = palette.accent_wash.lerp_to_gamma(
            palette.accent,
            if current {
                0.3
            } else if response.hovered() {
                0.1
            } else {
                0.0
            },
        );
        ui.painter().rect(
            rect,
            3.0,
            fill,
            if current { Stroke::new(1.5, palette.accent) } else { Stroke::NONE },
            StrokeKind::Inside,
        );
        caption(ui, rect, layer, priced.as_ref().and_then(|tower| tower.layers.get(index)));
    }
    edges(ui, context, scale, &layers);
}

/// Writes as much of a layer's caption as fits.
fn caption(ui: &Ui, rect: Rect, layer: Layer, priced: Option<&PricedLayer>) {
    let palette = Palette::of(ui);
    let price = priced.map(price_caption);
    let painter = ui.painter_at(rect);
    let price = price.filter(|_| rect.height() > 40.0);
    if rect.height() > 13.0 {
        painter.text(
            rect.center() - vec2(0.0, if price.is_some() { 7.5 } else { 0.0 }),
            Align2::CENTER_CENTER,
            layer.to_string(),
            theme::strong_font(12.5),
            palette.text,
        );
    }
    if let Some(price) = price {
        painter.text(
            rect.center() + vec2(0.0, 8.0),
            Align2::CENTER_CENTER,
            price,
            FontId::proportional(11.0),
            palette.text,
        );
    }
}

/// An edge that two layers share is drawn once, and moves both.
fn edges(ui: &Ui, context: &mut PageContext, scale: Scale, layers: &[(usize, Layer)]) {
    let mut drawn: Vec<f64> = Vec::new();
    for (index, name, amount) in layers
        .iter()
        .flat_map(|(index, layer)| [(*index, "Retention", layer.retention), (*index, "Top", layer.exhaustion())])
    {
        if amount.is_infinite() || drawn.iter().any(|other| (other - amount).abs() <= 1e-9 * amount) {
            continue;
        }
        let labelled = drawn.iter().all(|other| (scale.y(*other) - scale.y(amount)).abs() > 12.0);
        drawn.push(amount);
        let response = edge(ui, scale, &format!("{name} of layer {}, on the chart", index + 1), amount, labelled);
        if let Some(to) = moved(ui, &response, scale, amount) {
            context.study.pricing.tower_mut().move_edge(amount, to, round_significant(0.05 * to.max(amount), 1));
            if !layers.iter().any(|(other, layer)| {
                *other == context.view.layer && [layer.retention, layer.exhaustion()].contains(&amount)
            }) {
                context.view.layer = index;
            }
        }
    }
}

fn edge(ui: &Ui, scale: Scale, name: &str, amount: f64, labelled: bool) -> Response {
    let palette = Palette::of(ui);
    let centre = pos2(scale.area.center().x, scale.y(amount));
    let response = ui
        .interact(
            Rect::from_center_size(centre, vec2(scale.area.width(), 12.0)),
            ui.scope_id().with(name),
            Sense::drag(),
        )
        .on_hover_and_drag_cursor(CursorIcon::ResizeVertical);
    response.widget_info(|| WidgetInfo::slider(true, amount, name));
    let active = response.hovered() || response.dragged() || response.has_focus();
    if active {
        ui.painter().hline(scale.area.x_range(), centre.y, (2.5, palette.accent));
    }
    ui.painter().rect(
        Rect::from_center_size(centre, vec2(30.0, 6.0)),
        3.0,
        if active { palette.accent } else { palette.page },
        (1.0, palette.accent),
        StrokeKind::Outside,
    );
    if labelled || active {
        ui.painter().text(
            pos2(scale.area.left() - 7.0, centre.y),
            Align2::RIGHT_CENTER,
            typed(round_significant(amount, 3)),
            FontId::proportional(11.5),
            if active { palette.accent } else { palette.weak },
        );
    }
    response
}

/// The amount to which a drag or an arrow key takes an edge, at two significant digits.
fn moved(ui: &Ui, response: &Response, scale: Scale, amount: f64) -> Option<f64> {
    if response.has_focus() {
        ui.memory_mut(|memory| {
            memory.set_focus_lock_filter(response.id, egui::EventFilter { vertical_arrows: true, ..Default::default() })
        });
        let steps = ui.input(|input| input.num_presses(Key::ArrowUp) as f64 - input.num_presses(Key::ArrowDown) as f64);
        if steps != 0.0 {
            return Some(round_significant(
                (amount + steps * 10f64.powf(amount.max(scale.top / 1e3).log10().floor() - 1.0)).max(0.0),
                2,
            ));
        }
    }
    let pointer = response.interact_pointer_pos().filter(|_| response.dragged() && response.drag_delta().y != 0.0)?;
    Some(round_significant(scale.amount(pointer.y), 2))
}
