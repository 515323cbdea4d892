//! Everything that can be found by its name: the views, their settings, and the commands of the menus.

use super::commands::Command;
use super::context::PageContext;
use super::place::{Page, Place};
use super::view::View;
use super::widgets::glossary::{meant_by, plain, synonyms};
use super::widgets::seeking::{self, Field};
use super::{menu_items, pages, theme};
use crate::choice::Choice;
use std::cell::OnceCell;

/// On each line, the name of an entry, a tab, and what else people call it.
const OTHER_NAMES: &str = include_str!("../../assets/search.tsv");

const FILLERS: [&str; 6] = ["a", "an", "the", "to", "of", "my"];

#[derive(Clone)]
pub enum Target {
    View(Place),
    Setting(Place, Field),
    Command(fn() -> Command),
}

#[derive(Clone)]
pub struct Entry {
    pub name: String,
    /// Where it is, from the page down.
    pub path: String,
    pub target: Target,
}

/// How well a search names an entry, best first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Match {
    WholeName,
    WholeOtherName,
    StartOfName,
    WithinName,
    WithinOtherName,
    Synonym,
    WithItsPath,
    InItsMeaning,
}

impl Entry {
    fn of_view(place: Place) -> Self {
        let path = place.path();
        Self {
            name: path[path.len() - 1].into(),
            path: path[..path.len() - 1].join(" › "),
            target: Target::View(place),
        }
    }

    /// A tab that is not named as its first view is. `places` are in their pages' order.
    fn of_tabs(places: &[Place]) -> Vec<Self> {
        let mut firsts: Vec<Place> = places.iter().copied().filter(|place| place.path().len() > 2).collect();
        firsts.dedup_by_key(|place| place.path()[..2].to_vec());
        let of_tab = |place: Place| Self {
            name: place.path()[1].into(),
            path: place.page().label().into(),
            target: Target::View(place),
        };
        firsts.into_iter().map(of_tab).collect()
    }

    fn of_setting(place: Place, field: Field) -> Self {
        let section = Some(field.section.as_str()).filter(|section| !section.is_empty() && *section != field.name);
        let path = [place.page().label()].into_iter().chain(section).collect::<Vec<_>>().join(" › ");
        Self { name: field.name.clone(), path, target: Target::Setting(place, field) }
    }

    pub fn follow(&self, context: &egui::Context, page: &mut PageContext) {
        match &self.target {
            Target::View(place) => page.view.go(*place),
            Target::Setting(place, field) => {
                page.view.go(*place);
                page.view.shows_every_setting |= pages::is_seldom_shown(&field.section);
                seeking::seek(context, field.clone());
            }
            Target::Command(command) => page.commands.push(command()),
        }
        context.request_repaint();
    }
}

fn other_names(name: &str) -> impl Iterator<Item = String> + Clone {
    let lines = OTHER_NAMES.lines().filter_map(|line| line.split_once('\t'));
    lines.filter(move |(own, _)| *own == name).flat_map(|(_, others)| others.split("; ")).map(plain)
}

/// Enough of a word to find both its singular and its plural.
fn singular(word: &str) -> &str {
    word.strip_suffix('s').filter(|stem| stem.len() > 3).unwrap_or(word)
}

/// The entries that a search names, the best first.
pub fn matching<'a>(entries: &'a [Entry], search: &str) -> Vec<&'a Entry> {
    let search = plain(search.trim());
    let words: Vec<&str> = search.split_whitespace().filter(|word| !FILLERS.contains(word)).map(singular).collect();
    let [synonyms, meant] = if search.len() > 2 { [synonyms(&search), meant_by(&words)] } else { Default::default() };
    let has_every_word = |text: &str| words.iter().all(|word| text.contains(word));
    let judged = |entry: &'a Entry| {
        let name = plain(entry.name.trim_end_matches('…'));
        let mut others = other_names(entry.name.trim_end_matches('…'));
        let tests = [
            (Match::WholeName, name == search),
            (Match::WholeOtherName, others.clone().any(|other| other == search)),
            (Match::StartOfName, name.starts_with(&search)),
            (Match::WithinName, has_every_word(&name)),
            (Match::WithinOtherName, others.any(|other| has_every_word(&other))),
            (Match::Synonym, synonyms.contains(&name)),
            (Match::WithItsPath, has_every_word(&format!("{} {name}", plain(&entry.path)))),
            (Match::InItsMeaning, meant.contains(&name)),
        ];
        tests.into_iter().find(|(_, holds)| *holds).map(|(how, _)| (how, entry))
    };
    let mut found: Vec<(Match, &Entry)> = entries.iter().filter_map(judged).collect();
    // Someone who searches for a setting does not want the lesson of that name.
    found.sort_by_key(|(how, entry)| (*how, matches!(entry.target, Target::View(Place::Learn(_)))));
    found.into_iter().map(|(_, entry)| entry).collect()
}

/// Finds the settings by drawing each view's forms in a context of its own, on a copy of the study.
#[derive(Default)]
pub struct Finder {
    unseen: OnceCell<egui::Context>,
}

impl Finder {
    /// Every place that the study calls for.
    fn in_order(page: &PageContext) -> Vec<Place> {
        Page::ALL.iter().flat_map(|each| (pages::parts(*each).places)(page)).collect()
    }

    /// The same with this one first, and then the rest of its page.
    fn places(page: &PageContext) -> Vec<Place> {
        let (here, mut places) = (page.view.place(), Self::in_order(page));
        places.sort_by_key(|place| (*place != here, place.page() != here.page()));
        places
    }

    fn settings(&self, page: &mut PageContext, place: Place) -> Vec<Entry> {
        let unseen = self.unseen.get_or_init(|| {
            let context = egui::Context::default();
            theme::install(&context);
            context
        });
        let (layer, curves) = (page.view.layer, page.view.curves.clone());
        let mut view = View { layer, curves, shows_every_setting: true, ..View::default() };
        view.go(place);
        let mut copy = PageContext {
            study: &mut page.study.clone(),
            view: &mut view,
            commands: &mut Vec::new(),
            failure: &mut None,
            house: page.house.clone(),
            desk: page.desk,
            ..*page
        };
        let fields = seeking::survey(unseen, |ui| (pages::parts(place.page()).settings)(ui, &mut copy));
        fields.into_iter().map(|field| Entry::of_setting(place, field)).collect()
    }

    /// A setting that several views of a page share is listed once.
    pub fn entries(&self, page: &mut PageContext) -> Vec<Entry> {
        let places = Self::places(page);
        let mut entries: Vec<Entry> = places.iter().copied().map(Entry::of_view).collect();
        entries.extend(Entry::of_tabs(&Self::in_order(page)));
        let mut known = std::collections::BTreeSet::new();
        // The dials of a lesson are no settings of the study.
        let settings =
            places.into_iter().filter(|place| place.page() != Page::Learn).flat_map(|place| self.settings(page, place));
        entries.extend(settings.filter(|entry| known.insert((entry.path.clone(), entry.name.clone()))));
        let of_menu = |(name, command): (&str, _)| Entry {
            name: name.into(),
            path: "Menu".into(),
            target: Target::Command(command),
        };
        entries.extend(menu_items::commands().map(of_menu));
        entries
    }

    /// The nearest setting of a name.
    pub fn setting(&self, page: &mut PageContext, name: &str) -> Option<Entry> {
        Self::places(page).into_iter().flat_map(|place| self.settings(page, place)).find(|entry| entry.name == name)
    }
}
