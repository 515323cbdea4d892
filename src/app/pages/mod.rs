//! The pages, and the frame that they share: settings at the left, tabs over the result.

mod curves;
mod data;
mod frontier;
mod learn;
mod market;
mod pricing;
mod tariff;
mod welcome;

use super::commands::Command;
use super::file_tasks::{PatternUse, Purpose};
use super::theme::{self, Palette};
use super::widgets::exhibit::banner;
use crate::choice::choice;
use crate::import::Source;
use crate::records::TableKind;
use crate::study::{Analysis, Study, TableSlot};
use egui::{Frame, Margin, Panel, Sense, Ui, vec2};
use std::collections::BTreeMap;
use std::path::PathBuf;

choice! {
    pub enum Page {
        Data = "data", "Data";
        Curves = "curves", "Curves";
        Pricing = "pricing", "Pricing";
        Market = "market", "Market";
        Frontier = "frontier", "Frontier";
        Tariff = "tariff", "Tariff";
        Learn = "learn", "Learn";
    }
}

/// Where the user is, and what is not yet part of the study.
#[derive(Default)]
pub struct View {
    pub started: bool,
    pub page: Page,
    pub table: TableKind,
    curves: curves::Tab,
    pricing: pricing::Tab,
    layer: usize,
    /// Whether the Pricing page shows the working, and of which method if not of the selected one.
    working: bool,
    worked: Option<crate::pricing::Approach>,
    learn: learn::State,
    market: market::Tab,
    market_file: Option<TableSlot>,
    cedant: usize,
    tariff: tariff::State,
    frontier: frontier::State,
    /// Files that are being read, or wait for an answer. Until one is read, the study keeps what it had.
    pub pending: BTreeMap<TableSlot, Source>,
    /// Sources as they now are on disk, where that differs.
    pub changed: BTreeMap<TableSlot, Source>,
    path: String,
}

impl View {
    pub fn on(page: Page) -> Self {
        Self { started: true, page, ..Self::default() }
    }

    /// Takes a file to read, and goes to where it is shown.
    pub fn receive(&mut self, mut slot: TableSlot, source: Source, study: &Study) {
        match &mut slot {
            TableSlot::Own(kind) if TableKind::BOOK.contains(kind) => {
                (self.page, self.frontier.tab, self.frontier.file) = (Page::Frontier, frontier::Tab::Files, Some(*kind))
            }
            TableSlot::Own(kind) if TableKind::TARIFF.contains(kind) => {
                (self.page, self.tariff.tab, self.tariff.file) = (Page::Tariff, tariff::Tab::Files, Some(*kind))
            }
            TableSlot::Own(kind) => (self.page, self.table) = (Page::Data, *kind),
            TableSlot::Market(_, id) => {
                let taken = self
                    .pending
                    .keys()
                    .filter_map(|slot| if let TableSlot::Market(_, id) = slot { Some(id) } else { None })
                    .chain(study.market.files.keys());
                if *id == TableSlot::NEW {
                    *id = 1 + taken.max().unwrap_or(&0);
                }
                self.page = Page::Market;
                self.market = market::Tab::Files;
                self.market_file = Some(slot);
            }
        }
        self.pending.insert(slot, source);
        self.started = true;
    }

    /// What a file is taken for when it is dropped or opened here.
    pub fn open_target(&self) -> Purpose {
        match self.page {
            Page::Market => Purpose::Market,
            Page::Tariff => Purpose::Tariff,
            _ => Purpose::Open,
        }
    }

    pub fn show_library(&mut self) {
        self.started = true;
        self.page = Page::Curves;
        self.curves = curves::Tab::Library;
    }

    /// What cells are taken for when they are pasted here.
    pub fn paste_target(&self) -> Purpose {
        match (self.page, self.curves, self.pricing) {
            (Page::Data, ..) if self.started => Purpose::Table(self.table.into()),
            (Page::Market, ..) => Purpose::Market,
            (Page::Tariff, ..) if self.tariff.tab == tariff::Tab::Files => {
                Purpose::Table(self.tariff.file.unwrap_or(TableKind::Policies).into())
            }
            (Page::Frontier, ..) if self.frontier.tab == frontier::Tab::Files => {
                Purpose::Table(self.frontier.file.unwrap_or(TableKind::Lines).into())
            }
            (Page::Curves, curves::Tab::Library, _) => Purpose::Curve,
            (Page::Pricing, _, pricing::Tab::Sliding) => Purpose::Triangle(PatternUse::Reporting),
            (Page::Pricing, _, pricing::Tab::Burning) => Purpose::Triangle(PatternUse::Development),
            _ => Purpose::Open,
        }
    }
}

/// What a page works with.
pub struct PageContext<'a> {
    /// Of the study as it was when the frame began.
    pub analysis: &'a Analysis<'a>,
    pub study: &'a mut Study,
    pub view: &'a mut View,
    pub commands: &'a mut Vec<Command>,
    pub failure: &'a mut Option<String>,
}

impl<'a> PageContext<'a> {
    /// That of the page's amounts; empty if it is not known.
    pub fn currency(&self) -> String {
        match self.view.page {
            Page::Market => self.analysis.market_currency().unwrap_or_default(),
            Page::Learn => String::new(),
            _ => self.analysis.currency().unwrap_or_default(),
        }
    }

    /// The analysis, ready to tell whether the results asked for from now on are stale.
    fn fresh_analysis(&self) -> &'a Analysis<'a> {
        self.analysis.forget_staleness();
        self.analysis
    }
}

pub fn show(ui: &mut Ui, context: &mut PageContext, recent: &[PathBuf]) {
    let palette = Palette::of(ui);
    // The analysis is still of the study without the file, and asking it anything would read the old one again.
    if data::admit_pending(context) {
        return ui.ctx().request_discard("a file was admitted");
    }

    type Part = fn(&mut Ui, &mut PageContext);
    let (settings, result): (Part, Part) = match context.view.page {
        Page::Data => (data::settings, data::result),
        Page::Curves => (curves::settings, curves::result),
        Page::Pricing => (pricing::settings, pricing::result),
        Page::Market => (market::settings, market::result),
        Page::Learn => (learn::settings, learn::result),
        Page::Tariff => (tariff::settings, tariff::result),
        Page::Frontier => (frontier::settings, frontier::result),
    };
    let page = context.view.page;
    if context.view.started {
        let width = if ui.available_width() > 1500.0 { 360.0 } else { 312.0 };
        Panel::left("settings").exact_size(width).resizable(false).frame(Frame::new().fill(palette.side)).show(
            ui,
            |ui| {
                egui::ScrollArea::vertical().id_salt(page).auto_shrink(false).show(ui, |ui| {
                    Frame::new()
                        .inner_margin(Margin::symmetric(12, 6))
                        .show(ui, |ui| ui.push_id(page, |ui| settings(ui, context)));
                    follow_focus(ui);
                });
            },
        );
    }
    egui::CentralPanel::default()
        .frame(Frame::new().fill(palette.page).inner_margin(Margin { left: 16, right: 16, top: 6, bottom: 4 }))
        .show(ui, |ui| {
            if let Some(failure) = context.failure.clone() {
                banner(ui, palette.error, &failure, |ui| {
                    if ui.button("Dismiss").clicked() {
                        *context.failure = None;
                    }
                });
            }
            if context.view.started {
                ui.push_id(page, |ui| result(ui, context));
            } else {
                welcome::show(ui, context, recent);
            }
        });
}

/// Scrolls to a control that the keyboard has just reached.
fn follow_focus(ui: &Ui) {
    let focused = ui.memory(|memory| memory.focused());
    let is_new = ui.data_mut(|data| std::mem::replace(data.get_temp_mut_or(ui.scope_id(), None), focused)) != focused;
    if let Some(control) = focused
        .filter(|_| is_new)
        .and_then(|id| ui.ctx().read_response(id))
        .filter(|control| ui.min_rect().contains_rect(control.rect))
    {
        ui.scroll_to_rect(control.rect.expand(8.0), None);
    }
}

/// A row of tabs, each with its name.
fn tabs<T: Copy + PartialEq>(ui: &mut Ui, current: &mut T, tabs: impl IntoIterator<Item = (T, String)>) {
    let palette = Palette::of(ui);
    let row = ui.horizontal_wrapped(|ui| {
        ui.spacing_mut().item_spacing.x = 0.0;
        for (tab, name) in tabs {
            let text = ui.painter().layout_no_wrap(name.clone(), theme::strong_font(12.5), egui::Color32::PLACEHOLDER);
            let (rect, response) = ui.allocate_exact_size(vec2(text.size().x + 18.0, 30.0), Sense::click());
            response.widget_info(|| {
                egui::WidgetInfo::selected(egui::Role::Button, true, *current == tab, format!("{name} tab"))
            });
            if response.clicked() {
                *current = tab;
                ui.ctx().request_repaint();
            }
            let colour = if *current == tab {
                palette.accent
            } else if response.hovered() || response.has_focus() {
                palette.text
            } else {
                palette.weak
            };
            ui.painter().galley(rect.center() - text.size() / 2.0, text, colour);
            if *current == tab || response.has_focus() {
                ui.painter().hline(rect.x_range().shrink(6.0), rect.bottom() - 1.0, (2.0, colour));
            }
        }
    });
    ui.painter().hline(ui.max_rect().x_range(), row.response.rect.bottom() + 0.5, (1.0, palette.line));
    ui.add_space(6.0);
}

fn choice_tabs<T: crate::choice::Choice>(ui: &mut Ui, current: &mut T) {
    tabs(ui, current, T::ALL.iter().map(|tab| (*tab, tab.label().into())));
}
