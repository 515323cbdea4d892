//! What to ask the broker. Each end of a question is the price that its answer gives.

use crate::support::renewal::{self, costs};
use crate::support::*;
use firstloss::exhibits::{Brief, pricing};
use firstloss::pricing::{Pattern, Trend, TrendSource};
use firstloss::study::{Analysis, Immediate, OpenPoint, Study, steps};

fn points(study: &Study) -> Vec<OpenPoint> {
    let mut points: Vec<_> =
        steps::queries(&Analysis::new(study, &Immediate::default())).unwrap().iter().map(|query| query.point).collect();
    points.sort();
    points
}

#[test]
fn each_end_is_the_price_under_that_answer_and_the_dearest_comes_first() {
    let (study, runner) = (renewal::study(), Immediate::default());
    let exhibit = pricing::open_points(&Analysis::new(&study, &runner)).unwrap();
    let questions = table(&exhibit, "To ask the broker");
    let under = |change: &dyn Fn(&mut Study)| {
        let mut study = study.clone();
        change(&mut study);
        costs(&study).iter().sum::<f64>()
    };
    let ends = |text: &str| numbers_in(questions, row_of(questions, text));
    let [low, high] = [0.5, 0.8].map(|ratio| under(&|study| study.pricing.portfolio.loss_ratio = Some(ratio)));
    all_near(&ends("What loss ratio has the account run at? We assume 65%."), &[high - low, low, high], 1e-9);
    let [low, high] =
        [0.05, -0.03].map(|change| under(&|study| study.pricing.experience.yearly_rate_change = Some(change)));
    all_near(&ends("How have the cedant's own rates changed? We take them as level."), &[high - low, low, high], 1e-9);
    let worths: Vec<f64> = (0..questions.rows).map(|row| numbers_in(questions, row)[0]).collect();
    assert!(worths.is_sorted_by(|a, b| a >= b), "{worths:?}");
    all_near(&figures(&exhibit), &[under(&|_| {}), worths.len() as f64, worths[0]], 1e-9);
}

#[test]
fn a_question_goes_once_it_is_answered_or_dismissed() {
    use OpenPoint::*;
    let mut study = renewal::study();
    assert_eq!(points(&study), [Share, Inflation, RateChanges, Development, LossRatio, Curve, ListingDate]);
    let pricing = &mut study.pricing;
    pricing.portfolio.set_loss_ratio(0.65);
    pricing.experience.claims_trend = Trend { source: TrendSource::Flat, rate: 0.03, ..Trend::default() };
    pricing.experience.development = Pattern::typed(vec![0.9, 1.0]);
    pricing.experience.reporting_threshold = None;
    pricing.inuring.quota_share = 0.2;
    pricing.dismissed = [Share, Curve].into();
    assert_eq!(points(&study), [ClaimsBasis, RateChanges, Threshold, ProfileDate]);
}

#[test]
fn the_list_takes_the_place_of_the_notes_on_the_price_and_on_the_brief() {
    let (mut study, runner) = (renewal::study(), Immediate::default());
    study.pricing.experience.reporting_threshold = None;
    let analysis = Analysis::new(&study, &runner);
    let notes = pricing::tower(&analysis, 0).unwrap().notes.text();
    assert!(
        notes.contains("The price assumes") && !notes.contains("not restated") && !notes.contains("with the cedant"),
        "{notes}"
    );
    let brief = Brief::of(&analysis, "Deal").unwrap();
    let dearest = &steps::worth_of_queries(&analysis).unwrap().queries[0];
    says(brief.questions.join(" "), &[&dearest.query.text, &firstloss::notation::compact(dearest.low.expected_loss)]);
    assert!(!brief.notes.text().contains("not restated"));
}

#[test]
fn price_lists_the_unknowns_around_its_own_figure() {
    let priced = renewal::folder().json(&format!("price large.csv bands.csv years.csv {}", renewal::FLAGS));
    let total: f64 = of_layers(&priced, "expected_loss").iter().sum();
    says(&priced["unknowns"], &["index", "rates changed"]);
    for unknown in priced["unknowns"].as_array().unwrap() {
        assert!(
            number(&unknown["low"]) <= total * (1.0 + 1e-9) && total <= number(&unknown["high"]) * (1.0 + 1e-9),
            "{unknown}"
        );
    }
}
