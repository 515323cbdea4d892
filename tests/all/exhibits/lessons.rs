//! The lessons and the glossary.

use crate::support::*;
use firstloss::exhibits::Format;
use firstloss::exhibits::lessons::{self, Exercise, Lesson, Marking};
use firstloss::notation::parse;

fn lesson(key: &str) -> &'static Lesson {
    lessons::with_key(key).unwrap()
}

fn figures_of(key: &str, dials: &[f64]) -> Vec<f64> {
    figures(&(lesson(key).picture)(dials).unwrap())
}

/// The numbers of a question, in the order in which a learner reads them.
pub fn numbers_in_words(text: &str) -> Vec<f64> {
    let words = text.split([' ', '(', ')']).map(|word| word.trim_end_matches(['.', ',', '?']));
    words
        .filter(|word| word.starts_with(|letter: char| letter.is_ascii_digit()))
        .map(|word| parse(word).unwrap())
        .collect()
}

/// Each exercise is solved here from its words alone.
fn solved(key: &str, question: &str) -> f64 {
    let pays = |loss: f64, limit: f64, retention: f64| (loss - retention).clamp(0.0, limit);
    let read = |readings: &[f64], rate: f64| readings.chunks(2).find(|pair| (pair[0] - rate).abs() < 1e-9).unwrap()[1];
    match (key, &numbers_in_words(question)[..]) {
        ("loss", &[shop, loss, factory]) => loss / shop * factory,
        ("layer", &[a, b, limit, retention]) => pays(a, limit, retention) + pays(b, limit, retention),
        ("curve", &[value, loss, ref g @ .., limit, retention]) => {
            loss * (read(g, (retention + limit) / value) - read(g, retention / value))
        }
        ("profile", &[value, premium, ratio, ref g @ .., limit, retention]) => {
            premium * ratio * (read(g, (retention + limit) / value) - read(g, retention / value))
        }
        ("fit", &[count, threshold, alpha, amount]) => count * (threshold / amount).powf(alpha),
        ("claims", &[years, a, b, rise, limit, retention]) => {
            (pays(a * (1.0 + rise), limit, retention) + pays(b * (1.0 + rise), limit, retention)) / years
        }
        ("quote", &[limit, _, loss, load, brokerage]) => loss * (1.0 + load) / (1.0 - brokerage) / limit,
        ("reinstatements", &[limit, retention, premium, price, loss]) => {
            premium * price * pays(loss, limit, retention) / limit
        }
        ("rate-change", &[expiring, before, after, quote]) => (quote / after) / (expiring / before) - 1.0,
        ("increased-limits", &[limit, loss, z, retention]) => loss * (1.0 - (1.0 + z).powf((retention / limit).log2())),
        ("frontier", &[a, b, correlation]) => (a * a + b * b + 2.0 * correlation * a * b).sqrt(),
        other => panic!("{other:?}: {question}"),
    }
}

fn is_right(exercise: &Exercise, typed: &str) -> bool {
    matches!(exercise.mark(typed), Ok(Marking::Right(_)))
}

#[test]
fn each_exercise_has_fresh_numbers_the_answer_of_its_words_and_a_working_that_ends_in_it() {
    for lesson in lessons::all() {
        let mut questions = std::collections::BTreeSet::new();
        for seed in 0..300 {
            let exercise = lesson.exercise(seed).unwrap();
            near(exercise.answer, solved(lesson.key, &exercise.question), 1e-9);
            let last_step = exercise.working.last().unwrap().split(' ');
            let ends_in_it = last_step.map(|word| word.trim_end_matches('.')).any(|word| is_right(&exercise, word));
            assert!(ends_in_it, "{:?}", exercise.working);
            questions.insert(exercise.question);
        }
        assert!(questions.len() > 30, "{}", lesson.key);
    }
}

#[test]
fn no_usual_mistake_passes_for_the_answer() {
    for (lesson, seed) in lessons::all().flat_map(|lesson| (0..300).map(move |seed| (lesson, seed))) {
        let exercise = lesson.exercise(seed).unwrap();
        for mistake in &exercise.mistakes {
            let typed = match exercise.format {
                Format::Percent => format!("{}%", 100.0 * mistake.answer),
                Format::Estimate => format!("{}k", mistake.answer / 1e3),
                _ => mistake.answer.to_string(),
            };
            let is_known = |said: &String| exercise.mistakes.iter().any(|known| known.diagnosis == said);
            let marking = exercise.mark(&typed);
            assert!(
                matches!(&marking, Ok(Marking::Wrong(said)) if is_known(said)),
                "{}: {typed}: {marking:?}",
                exercise.question
            );
        }
    }
}

#[test]
fn a_forgotten_loss_ratio_the_limit_as_the_top_and_a_wrong_unit_are_named() {
    let exercise = lesson("profile").exercise(1).unwrap();
    let [_, premium, ratio, _, at_retention, _, at_limit, _, at_top, ..] = numbers_in_words(&exercise.question)[..]
    else {
        panic!()
    };
    let said = |typed: String| format!("{:?}", exercise.mark(&typed));
    let answer = premium * ratio * (at_top - at_retention);
    says(said(format!("{:.0}", answer / ratio)), &["Wrong", "forgot the loss ratio"]);
    says(said(format!("{:.0}", premium * ratio * (at_limit - at_retention))), &["Wrong", "the limit for the top"]);
    says(said(format!("{:.0}m", answer / 1e3)), &["Wrong", "not the unit"]);
    says(said(format!("{:.4}", answer / 1e6)), &["Right", "give the unit"]);
    says(said(format!("{:.0}", 7.7 * answer)), &["Wrong", "none of the usual"]);
    says(said(format!("{:.0} a year", 1.03 * answer)), &["Wrong", "close"]);
    says(said("dunno".into()), &["Err", "Type one number"]);
}

#[test]
fn each_picture_is_drawn_at_every_end_of_its_dials_with_a_handle_at_each_that_is_dragged() {
    for lesson in lessons::all() {
        for (position, dial) in lesson.dials.iter().enumerate() {
            for end in [dial.range.low, dial.range.high] {
                let mut dials = lesson.defaults();
                dials[position] = end;
                let exhibit =
                    (lesson.picture)(&dials).unwrap_or_else(|error| panic!("{}: {dials:?}: {error}", lesson.key));
                assert!(!exhibit.charts.is_empty() && !exhibit.figures.is_empty());
                let handles = exhibit.charts.iter().filter(|chart| chart.draggable).flat_map(|chart| &chart.spots);
                assert_eq!(Vec::from_iter(handles.map(|spot| spot[1])), dials[..lesson.dragged]);
            }
        }
    }
    assert!(lessons::COURSE.iter().all(|lesson| lesson.dragged > 0));
}

/// Bernegger's exposure curve, from his formula.
fn swiss_re(c: f64, rate: f64) -> f64 {
    let (b, g) = ((3.1 - 0.15 * c * (1.0 + c)).exp(), (c * (0.78 + 0.12 * c)).exp());
    (((g - 1.0) * b + (1.0 - g * b) * b.powf(rate.min(1.0))) / (1.0 - b)).ln() / (g * b).ln()
}

#[test]
fn the_figures_of_the_course_are_those_worked_by_hand() {
    let at_first = |key: &str| figures_of(key, &lesson(key).defaults());
    all_near(&at_first("loss"), &[0.5, 0.4, 0.3], 1e-12);
    // Claims of 1.2m, 3m, 5m and 8m cost 4m xs 2m nothing, 1m, 3m and 4m.
    all_near(&at_first("layer"), &[8e6, 9.2e6], 1e-12);
    // The ten claims add up to 2.32. Cut at 60% they give 2.02, and at 20% they give 1.22.
    all_near(&at_first("curve"), &[2.02 / 2.32, 1.22 / 2.32, 0.8 / 2.32], 1e-9);
    let band = |premium: f64, value: f64| 0.6 * premium * (swiss_re(3.0, 5e6 / value) - swiss_re(3.0, 1e6 / value));
    let total = band(3e6, 2e6) + band(2e6, 5e6) + band(2e6, 10e6);
    all_near(&at_first("profile"), &[band(2e6, 10e6), total, total / 11e6], 1e-9);
    all_near(&at_first("quote"), &[750e3 / 0.9, 950e3, 255e3], 1e-12);
}

#[test]
fn with_many_claims_the_fit_comes_near_the_truth() {
    let [own, mbbefd, _, truth] = figures_of("fit", &[0.35, 4000.0, 2.0])[..] else { panic!() };
    all_near(&[own, truth], &[0.35, swiss_re(3.0, 0.2)], 1e-6);
    within(mbbefd, truth, 0.03);
}

#[test]
fn a_claim_moves_the_burning_cost_more_than_the_updated_price() {
    let before = figures_of("claims", &[1.3e6, 0.8e6, 2.6e6, 1.4e6, 0.9e6, 1.9e6, 0.0]);
    let after = figures_of("claims", &[1.3e6, 6e6, 2.6e6, 1.4e6, 0.9e6, 1.9e6, 0.0]);
    all_near(&[before[1], after[1], after[0]], &[1.5e6 / 6.0, 4.5e6 / 6.0, before[0]], 1e-6);
    assert!(before[1] < before[2] && before[2] < before[0]);
    assert!(after[2] > before[2] && after[2] - before[2] < 0.5 * (after[1] - before[1]));
    let inflated = figures_of("claims", &[0.6e6, 0.6e6, 0.6e6, 0.6e6, 2e6, 0.6e6, 0.1]);
    near(inflated[1], (2e6 * 1.21 - 1.5e6) / 6.0, 1e-5);
}

/// Each doubling adds 20%. The policy is 6m xs 2m, so it runs from one doubling of the base to three.
#[test]
fn the_lesson_on_increased_limits_follows_riebesells_rule() {
    all_near(
        &figures_of("increased-limits", &[0.2, 6e6, 2e6, 2e6]),
        &[1.44, 1.728, (1.728 - 1.44) / (1.728 - 1.2)],
        1e-12,
    );
}

#[test]
fn every_term_has_its_french_and_its_meaning() {
    for line in include_str!("../../../assets/glossary.tsv").lines() {
        assert_eq!(line.split('\t').filter(|field| !field.is_empty()).count(), 3, "{line}");
    }
}
