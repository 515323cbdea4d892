//! Events, classes and the questions for the broker, in the window.

use super::renewal::{figure, window_with};
use crate::support::renewal::{self, costs, with};
use crate::support::*;
use firstloss::curves::CurveSpec;
use firstloss::records::TableKind;
use firstloss::study::OpenPoint;

#[test]
fn a_plain_account_shows_none_of_the_settings_for_hard_ones() {
    let mut window = window_with(&renewal::study());
    let text = window.text();
    for section in ["Events", "Basis of each table", "PML", "Dates", "Classes"] {
        assert!(!text.lines().any(|line| line == section), "{section}");
    }
    window.click("Subject premium and inuring cover");
    window.click("Show events, bases, PML and dates");
    window.shows(&["Events", "Basis of each table", "PML", "Dates"]);
}

#[test]
fn an_event_limit_and_an_excluded_cause_are_set_on_the_price_tab() {
    let claims = "year,cause,event,loss\n2021,Fire,,1.5m\n2022,Flood,July,3m\n2022,Flood,July,3m\n";
    let mut window = window_with(&with(renewal::study(), TableKind::Claims, claims));
    let unlimited = costs(window.0.state().study())[0];
    window.click("Events");
    window.enter("Event limit", "2.5m");
    near(figure(&window, "Expected loss, 2m xs 1m"), unlimited * 3.0 / 4.5, 0.005);
    window.enter("July, 2022", "50");
    window.click("Flood");
    let settings = &window.0.state().study().pricing.experience;
    assert!(settings.excludes_cause("flood") && settings.event_periods["July, 2022"] == 50.0);
}

#[test]
fn a_classs_loss_ratio_and_curve_are_typed_in_its_row() {
    let profile = "class,sum_insured,premium\nHomeowners,1.5m,3m\nIndustrial,20m,6m\n";
    let mut window = window_with(&with(renewal::study(), TableKind::Profile, profile));
    window.enter("Loss ratio of Industrial", "72");
    window.enter("Curve of Industrial", "4.5");
    window.enter("Curve of Homeowners", "steep");
    window.shows(&["Type a Swiss Re c"]);
    let settings = &window.0.state().study().pricing.portfolio;
    assert_eq!(settings.class_loss_ratios, [("Industrial".into(), 0.72)].into());
    assert_eq!(settings.class_curves, [("Industrial".into(), CurveSpec::swiss_re(4.5))].into());
}

#[test]
fn a_question_is_supplied_or_dismissed_with_a_click() {
    let mut window = window_with(&renewal::study());
    window.click("See what to ask the broker");
    let open = figure(&window, "Open questions");
    window.click("Dismiss: Development");
    window.click("Supply: Rate changes");
    window.enter("Yearly rate change", "4");
    assert_eq!(figure(&window, "Open questions"), open - 2.0);
    let pricing = &window.0.state().study().pricing;
    assert_eq!(
        (&pricing.dismissed, pricing.experience.yearly_rate_change),
        (&[OpenPoint::Development].into(), Some(0.04))
    );
    window.click("Ask them again");
    assert_eq!(figure(&window, "Open questions"), open - 1.0);
}
