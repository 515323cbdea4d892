//! The search box, which leads to any view, setting or command by its name.

use super::context::PageContext;
use super::finder::{self, Entry, Finder};
use super::theme::Palette;
use egui::{Align2, Context, Key, Modifiers, RichText, Ui, vec2};

const WIDTH: f32 = 560.0;
const MOST_SHOWN: usize = 12;

#[derive(Default)]
pub struct Search {
    typed: String,
    /// The position of the result that Enter would take.
    chosen: usize,
    entries: Vec<Entry>,
    /// Some settings appear only with a result, so the entries are gathered again until no work is under way.
    is_complete: bool,
}

impl Search {
    /// Gives whether the box stays open. `is_busy` tells whether any result is on its way.
    pub fn show(
        &mut self,
        context: &Context,
        page: &mut PageContext,
        finder: &Finder,
        is_busy: impl Fn() -> bool,
    ) -> bool {
        if !self.is_complete {
            self.entries = finder.entries(page);
            self.is_complete = !is_busy();
        }
        let id = egui::Id::unique("search");
        let area = egui::Modal::default_area(id).anchor(Align2::CENTER_TOP, vec2(0.0, 104.0));
        let frame = egui::Frame::popup(&context.global_style()).inner_margin(12);
        let modal = egui::Modal::new(id).area(area).frame(frame).show(context, |ui| self.content(ui));
        modal.inner.iter().for_each(|entry| entry.follow(context, page));
        modal.inner.is_none() && !modal.should_close()
    }

    /// Gives the entry that was chosen.
    fn content(&mut self, ui: &mut Ui) -> Option<Entry> {
        ui.set_width(WIDTH);
        let [up, down, enter] = [Key::ArrowUp, Key::ArrowDown, Key::Enter]
            .map(|key| ui.input_mut(|input| input.count_and_consume_key(Modifiers::NONE, key)));
        let field = egui::TextEdit::singleline(&mut self.typed).hint_text("The name of a view, a setting or a command");
        let field = ui.add(field.desired_width(WIDTH).margin(8)).accessible_name("Search for");
        field.request_focus();
        let found = finder::matching(&self.entries, &self.typed);
        let last = found.len().min(MOST_SHOWN).saturating_sub(1);
        self.chosen = if field.changed() { 0 } else { (self.chosen + down).saturating_sub(up).min(last) };
        if found.is_empty() {
            ui.weak("Nothing has that name. Try another word, or fewer.");
        }
        ui.spacing_mut().item_spacing.y = 1.0;
        let mut taken = found.get(self.chosen).filter(|_| enter > 0);
        for (position, entry) in found.iter().enumerate().take(MOST_SHOWN) {
            let path = RichText::new(&entry.path).small().color(Palette::of(ui).weak);
            let button = egui::Button::selectable(position == self.chosen, &entry.name).right_text(path).truncate();
            if ui
                .add_sized([WIDTH, 26.0], button)
                .accessible_name(format!("{} in {}", entry.name, entry.path))
                .clicked()
            {
                taken = Some(entry);
            }
        }
        taken.map(|entry| Entry::clone(entry))
    }
}
