//! The lessons and the glossary.

use crate::support::*;
use firstloss::exhibits::lessons::LESSONS;

#[test]
fn each_exercise_takes_the_answer_of_its_solution_and_no_other() {
    for (lesson, answer) in
        LESSONS.iter().zip(["2.7m", "56%", "44.6k", "337k", "450", "452k", "1.2m", "600k", "12%", "100k", "60.8m"])
    {
        let [title, .., solution] = lesson.parts();
        assert!(solution.contains(answer) && lesson.is_right(answer).unwrap(), "{title}");
        assert!(!lesson.is_right(&format!("1{answer}")).unwrap() && lesson.is_right("dunno").is_err(), "{title}");
    }
}

#[test]
fn each_lesson_has_a_chart_at_every_end_of_its_dials() {
    for lesson in &LESSONS {
        for (place, end) in lesson
            .dials
            .iter()
            .enumerate()
            .flat_map(|(place, dial)| [dial.range.low, dial.range.high].map(|end| (place, end)))
        {
            let mut dials = lesson.defaults();
            dials[place] = end;
            let exhibit =
                (lesson.exhibit)(&dials).unwrap_or_else(|error| panic!("{}: {dials:?}: {error}", lesson.parts()[0]));
            assert!(!exhibit.charts.is_empty() && !exhibit.figures.is_empty());
        }
    }
}

/// Each doubling adds 20%. The policy is 6m xs 2m, so it runs from one doubling of the base to three.
#[test]
fn the_lesson_on_increased_limits_follows_riebesells_rule() {
    let exhibit = (LESSONS[9].exhibit)(&[0.2, 6e6, 2e6, 2e6]).unwrap();
    all_near(&figures(&exhibit), &[1.44, 1.728, (1.728 - 1.44) / (1.728 - 1.2)], 1e-12);
}

#[test]
fn every_term_has_its_french_and_its_meaning() {
    for line in include_str!("../../../assets/glossary.tsv").lines() {
        assert_eq!(line.split('\t').filter(|field| !field.is_empty()).count(), 3, "{line}");
    }
}
