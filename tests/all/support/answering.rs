//! Follows the questions about a generated submission until it is priced as the account that it was made from.

use super::pack::{Account, ESTIMATE, Pack};
use firstloss::import::{Source, tables_in};
use firstloss::pricing::{Approach, Layer};
use firstloss::progress::Progress;
use firstloss::records::{Role, TableKind};
use firstloss::study::{Analysis, Immediate, Study, steps};

pub fn study_of(pack: &Pack) -> Study {
    let found = tables_in(&Source::from_bytes("pack.xlsx", pack.bytes()), &Progress::default());
    let mut study = Study { sources: found.tables.into_iter().collect(), ..Study::default() };
    study.pricing.tower_mut().covers = vec![Layer { limit: 4e6, retention: 1e6 }.into()];
    study
}

/// Whether the burning cost, the subject premium and the profile are those of the account.
fn is_right(account: &Account, analysis: &Analysis) -> bool {
    let (Ok(tower), Ok(profile)) =
        (steps::tower_by(analysis, 0, Some(Approach::BurningCost)), steps::table(analysis, TableKind::Profile))
    else {
        return false;
    };
    let is_near = |found: f64, right: f64| (found / right - 1.0).abs() < 0.021;
    is_near(tower.total(|price| price.expected_loss), account.burning_cost())
        && is_near(tower.subject_premium.unwrap_or(0.0), ESTIMATE)
        && is_near(profile.records.numbers(Role::Premium).sum(), 20e6)
        && is_near(profile.records.bands().filter_map(|band| band.mean).fold(0.0, f64::max), 15e6)
}

/// The questions on the first path that leads to the right price. A wrong price without any question fails the test.
pub fn questions_to(account: &Account, study: &Study, asked: usize) -> Option<usize> {
    let runner = Immediate::default();
    let analysis = Analysis::new(study, &runner);
    let questions = steps::questions(&analysis).unwrap();
    let Some(first) = questions.open.first() else {
        assert!(asked > 0 || is_right(account, &analysis), "wrong without a question");
        return is_right(account, &analysis).then_some(asked);
    };
    first.answers.iter().filter(|_| asked < 4).find_map(|answer| {
        let mut answered = study.clone();
        answer.replies.iter().for_each(|reply| reply.apply(&mut answered));
        questions_to(account, &answered, asked + 1)
    })
}

#[track_caller]
pub fn takes(questions: usize, dress: impl FnOnce(&Account, Pack) -> Pack) {
    let account = Account::drawn(1);
    assert_eq!(questions_to(&account, &study_of(&dress(&account, account.plain())), 0), Some(questions));
}
