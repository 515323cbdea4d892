//! The season: how it begins, the quote on each account, and its results.

use super::prose::{article, paragraph};
use crate::app::commands::{Command, Departure};
use crate::app::context::PageContext;
use crate::app::place::{Page, Place};
use crate::app::schooling::{Coach, Play, Schooling, Topic, any_number};
use crate::app::widgets::exhibit;
use crate::app::widgets::form::{self, SEED, primary, section};
use crate::exhibits::season::{award, results, truth};
use crate::records::TableKind;
use crate::season::{ACCOUNTS, Season};
use crate::study::{Shared, Step, Study, Unavailable};
use egui::Ui;
use std::sync::Arc;

const RULES: [&str; 4] = [
    "An underwriter waits years to learn whether a price was right. Here you will know in twenty minutes.",
    "Ten generated cedants each want one layer. Price it in the real pages, and then quote a premium or decline. Three \
     rivals quote too: one goes by burning cost, one by exposure, and one by both. The cheapest quote wins. There is no \
     brokerage, and a layer pays however often it is hit.",
    "Read the cover note that comes with each, as some accounts are not what their files make them seem. It may speak of \
     floods, of rises in the cedant's own rates, or of a quota share. That passes a fixed share of every risk to other \
     reinsurers: figures before it are gross, and after it net. Ctrl+F finds the setting for each of these.",
    "At the end you see the true curves, and how much of your result was skill, luck and the winner's curse.",
];

/// The season of the record. It is kept once it is there, as each account that is opened clears the results of the last.
fn prepared(context: &mut PageContext, number: u64) -> Result<Arc<Season>, Unavailable> {
    let is_its = |season: &Arc<Season>| season.number == number;
    if !context.view.learn.season.as_ref().is_some_and(is_its) {
        let step = Step::long("Preparing the season");
        let season = context.analysis.step(step, || Ok(number), |number, progress| Season::of(*number, progress))?;
        context.view.learn.season = Some(season.0).filter(is_its);
    }
    context.view.learn.season.clone().ok_or(Unavailable::Waiting)
}

/// An account that is open already, as after a recovery, keeps the work that was done on it.
fn open_account(context: &mut PageContext, season: &Season, account: usize) {
    let study = season.submissions[account].study.clone();
    (context.view.learn.typed_quote, context.view.learn.refusal) = (String::new(), None);
    let claims = |study: &Study| study.sources.get(&TableKind::Claims).map(|source| source.bytes.clone());
    if claims(context.study) == claims(&study) {
        context.view.coach = Some(Coach::Season(account));
        context.view.turn_to(Page::Pricing);
    } else {
        context.commands.push(Command::Depart(Departure::Coached(study.into(), Coach::Season(account))));
    }
}

pub fn settings(ui: &mut Ui, context: &mut PageContext) {
    let state = &mut context.view.learn;
    let Some(play) = state.record.season.clone().filter(Play::is_over) else { return };
    let Some(season) = state.season.clone().filter(|season| season.number == play.number) else { return };
    section(ui, &format!("Season {}", play.number), true, |ui| {
        let accounts =
            season.submissions.iter().zip(0..).map(|(own, at)| (Some(at), format!("{}. {}", at + 1, own.cedant)));
        form::select(ui, "Show", &mut state.reviewed, [(None, "The whole season".into())].into_iter().chain(accounts));
    });
    section(ui, "Play again", true, |ui| start(ui, state, "Start another season"));
}

fn start(ui: &mut Ui, state: &mut Schooling, label: &str) {
    let number = state.next_number.get_or_insert_with(|| 1 + any_number() % 9999);
    form::field(ui, "Season number", number, SEED);
    form::hint(ui, "Everyone who types the same number plays the same season.");
    if primary(ui, label).clicked() {
        state.record.season = Some(Play { number: *number, quotes: Vec::new() });
        (state.next_number, state.reviewed, state.awaits_season) = (None, None, true);
    }
}

pub fn show(ui: &mut Ui, context: &mut PageContext) {
    let Some(play) = context.view.learn.record.season.clone() else {
        article(ui, Topic::Season.title(), RULES);
        ui.allocate_ui(egui::vec2(340.0, 0.0), |ui| start(ui, &mut context.view.learn, "Start the season"));
        return;
    };
    match prepared(context, play.number) {
        Err(unavailable) => exhibit::explain_unavailable(ui, &mut context.host(), &unavailable, true),
        Ok(season) if play.is_over() => review(ui, context, season, play),
        Ok(season) => resume(ui, context, &season, &play),
    }
}

fn resume(ui: &mut Ui, context: &mut PageContext, season: &Season, play: &Play) {
    article(ui, Topic::Season.title(), RULES);
    paragraph(
        ui,
        &format!("You have answered {} of the {ACCOUNTS} accounts of season {}.", play.quotes.len(), play.number),
    );
    ui.horizontal(|ui| {
        let is_wanted = primary(ui, "Go on").clicked() || std::mem::take(&mut context.view.learn.awaits_season);
        if is_wanted {
            open_account(context, season, play.quotes.len());
        }
        if ui.button("Give it up").clicked() {
            (context.view.learn.record.season, context.view.coach) = (None, None);
        }
    });
}

fn review(ui: &mut Ui, context: &mut PageContext, season: Arc<Season>, play: Play) {
    if context.view.learn.reviewed.is_some() && ui.button("Back to the whole season").clicked() {
        context.view.learn.reviewed = None;
    }
    let reviewed = context.view.learn.reviewed;
    let outcome = context.fresh_analysis().step(
        Step::quick("Scoring the season"),
        || Ok((Shared(season), play.quotes, reviewed)),
        |(season, quotes, reviewed), _| {
            Ok(reviewed.map_or_else(
                || results(season, quotes),
                |account| truth(&season.submissions[account], quotes[account]),
            ))
        },
    );
    ui.push_id(reviewed.is_some(), |ui| context.show(ui, &outcome));
}

/// The title and the text of the bar: the cover note, and once the account is answered, who won it.
pub fn words(state: &Schooling, account: usize) -> Option<(String, String)> {
    let submission = &state.season.as_ref()?.submissions[account];
    let answer = state.record.season.as_ref()?.quotes.get(account);
    let title = format!("Account {} of {ACCOUNTS}: {} wants {}", account + 1, submission.cedant, submission.layer);
    let note = || format!("Cover note: {}", submission.cover_note);
    Some((title, answer.map_or_else(note, |yours| award(submission, *yours))))
}

/// From right to left.
pub fn controls(ui: &mut Ui, context: &mut PageContext, account: usize) {
    let state = &mut context.view.learn;
    let (Some(season), Some(play)) = (state.season.clone(), &mut state.record.season) else { return };
    if play.quotes.len() > account {
        return go_on(ui, context, &season, account);
    }
    let is_clicked = primary(ui, "Quote").accessible_name("Send the quote").clicked();
    let field = egui::TextEdit::singleline(&mut state.typed_quote).hint_text("Your premium").desired_width(100.0);
    let field = ui.add(field.margin(egui::vec2(6.0, 3.0))).accessible_name("Your premium");
    // It stands far from where Next account did, so that a double click cannot decline an account unseen.
    let is_declined = ui.button("Decline").clicked();
    state.refusal.take_if(|_| field.changed());
    if is_declined {
        play.quotes.push(None);
    } else if is_clicked || form::is_entered(ui, &field) {
        match season.submissions[account].read_quote(&state.typed_quote) {
            Ok(premium) => play.quotes.push(Some(premium)),
            Err(error) => {
                state.refusal = Some(error.to_string());
                form::try_again(ui, &field, &state.typed_quote);
            }
        }
    }
}

fn go_on(ui: &mut Ui, context: &mut PageContext, season: &Season, account: usize) {
    let is_last = account + 1 == ACCOUNTS;
    let button = primary(ui, if is_last { "See the results" } else { "Next account" });
    if ui.memory(|memory| memory.focused().is_none()) {
        button.request_focus();
    }
    if button.clicked() && is_last {
        context.view.coach = None;
        context.view.go(Place::Learn(Topic::Season));
    } else if button.clicked() {
        open_account(context, season, account + 1);
    }
}
