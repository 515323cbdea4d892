//! The Curves page: drags and clicks on its charts, and the user's sets.

use crate::app::renewal::{figure, window_with};
use crate::pricing::curve_sets::typed_set;
use crate::support::claims::{self, Claim, share};
use crate::support::driver::Window;
use crate::support::renewal::{self, with};
use crate::support::*;
use egui::{Key, Modifiers, Pos2, vec2};
use egui_kittest::kittest::Queryable;
use firstloss::curves::CurveSpec;
use firstloss::numerics::Span;
use firstloss::records::TableKind;
use firstloss::study::{PricingCurve, SavedCurve};

/// On risks of exactly 100k to 10m, with rates of 0.001% to 100%. The one total loss is on the largest risk.
fn spanning() -> Vec<Claim> {
    let mut all = claims::claims(900, 1, &["Homes", "Mills"], |_, _| 3.5);
    all.iter_mut().for_each(|claim| claim.rate = claim.rate.clamp(1e-5, 0.4));
    all[0] = Claim { rate: 1.0, sum_insured: 1e7, ..all[0] };
    all[1] = Claim { rate: 1e-5, sum_insured: 1e5, ..all[1] };
    all
}

/// A place at shares of what a chart's data span, from the lower left.
fn place(window: &Window, title: &str, shares: [f32; 2]) -> Pos2 {
    const MARGIN: f32 = 0.04;
    let frame = window.0.get_by_label(&format!("Chart: {title}")).rect();
    let [x, y] = shares.map(|share| (MARGIN + share) / (1.0 + 2.0 * MARGIN));
    frame.left_bottom() + vec2(x * frame.width(), -y * frame.height())
}

fn drag(window: &mut Window, title: &str, from: [f32; 2], to: [f32; 2]) {
    let [from, to] = [from, to].map(|shares| place(window, title, shares));
    window.0.hover_at(from);
    window.0.drag_at(from);
    for along in [0.0, 0.5, 1.0] {
        window.0.hover_at(from.lerp(to, along));
        window.settle();
    }
    window.0.drop_at(to);
    window.settle();
    window.0.hover_at(Pos2::ZERO);
    window.settle();
}

#[test]
fn the_threshold_a_layer_and_a_range_of_sizes_are_dragged_on_the_charts() {
    let all = spanning();
    let mut window = window_with(&claims::study(&all));
    drag(&mut window, "Exposure curves", [0.03, 0.2], [0.07, 0.2]);
    near(window.0.state().study().curves.fit.threshold, 0.07, 0.02);
    // The rates run over five decades, so 7% lies at 0.77 of the height, and 1% at 0.6.
    drag(&mut window, "Claims", [0.5, 0.769], [0.5, 0.6]);
    assert_eq!(window.0.state().study().curves.fit.threshold, 0.01);
    drag(&mut window, "Exposure curves", [0.2, 0.05], [0.5, 0.05]);
    near(figure(&window, "Observed, 20% to 50%"), share(&all, 0.2, 0.5), 0.005);
    drag(&mut window, "Claims", [0.15, 0.1], [0.5, 0.1]);
    assert_eq!(window.0.state().study().curves.selection.sums_insured, Some(Span::new(200e3, 1e6)));
    let taken = || all.iter().filter(|claim| (200e3..=1e6).contains(&claim.sum_insured));
    assert_eq!(figure(&window, "Claims"), taken().count() as f64);
    near(figure(&window, "Observed, 20% to 50%"), share(taken(), 0.2, 0.5), 0.005);
    window.press(Modifiers::COMMAND, Key::Z);
    assert_eq!(figure(&window, "Claims"), 900.0);
}

#[test]
fn a_drag_across_the_claims_may_start_in_a_gap() {
    let mut all = spanning();
    all.iter_mut().for_each(|claim| claim.sum_insured = [1e5, 3e6, 1e7][(claim.sum_insured / 4e6) as usize]);
    let mut window = window_with(&claims::study(&all));
    drag(&mut window, "Claims", [0.15, 0.1], [0.85, 0.1]);
    assert_eq!(figure(&window, "Claims"), all.iter().filter(|claim| claim.sum_insured == 3e6).count() as f64);
}

/// The least window, enlarged five times, leaves 200 points.
#[test]
fn a_chart_narrower_than_its_captions_is_still_drawn() {
    let mut window = window_with(&claims::study(&spanning()));
    for width in (200..=800).step_by(50) {
        window.0.set_size(vec2(width as f32, 0.6 * width as f32));
        window.settle();
    }
    window.0.set_size(vec2(1280.0, 1400.0));
    window.settle();
    assert_eq!(figure(&window, "Claims"), 900.0);
}

#[test]
fn years_are_brushed_whole_and_one_button_fits_every_claim_again() {
    let all = spanning();
    let mut window = window_with(&claims::study(&all));
    window.choose("Drawn against", "Year");
    drag(&mut window, "Claims", [0.19, 0.1], [0.5, 0.1]);
    assert_eq!(
        figure(&window, "Claims"),
        all.iter().filter(|claim| (2018..=2020).contains(&claim.year)).count() as f64
    );
    window.click("Fit every claim");
    assert_eq!(figure(&window, "Claims"), 900.0);
}

#[test]
fn a_claim_is_named_under_the_pointer_and_a_click_leaves_it_out_beside_the_pinned_fit() {
    let all = spanning();
    let mut window = window_with(&claims::study(&all));
    let before = figure(&window, "MBBEFD, above 10%");
    window.click("Pin this fit");
    let click_it = |window: &mut Window, says: &[&str]| {
        let claim = place(window, "Claims", [1.0, 1.0]);
        window.0.hover_at(claim);
        window.settle();
        window.shows(says);
        window.0.drag_at(claim);
        window.0.drop_at(claim);
        window.settle();
    };
    click_it(
        &mut window,
        &["Line 2, ", "A loss of 10,000,000 on 10,000,000", "Click to leave it out", "Without this claim"],
    );
    near(figure(&window, "Observed, above 10%"), share(&all[1..], 0.1, 1.0), 0.002);
    assert!(figure(&window, "Pinned") == before && figure(&window, "MBBEFD, above 10%") < before);
    click_it(&mut window, &["Click to take it back"]);
    assert_eq!(figure(&window, "Claims"), 900.0);
    window.enter("Threshold", "8");
    window.enter("Sums insured", "200k to 1m");
    window.click("Go back to it");
    assert_eq!(figure(&window, "MBBEFD, above 10%"), before);
}

#[test]
fn a_chart_fills_the_window_and_can_still_be_dragged() {
    let all = spanning();
    let mut window = window_with(&claims::study(&all));
    let width = |window: &Window| window.0.get_by_label("Chart: Exposure curves").rect().width();
    window.click("Fill the window with Exposure curves");
    assert!(width(&window) > 1100.0);
    drag(&mut window, "Exposure curves", [0.2, 0.05], [0.5, 0.05]);
    window.press(Modifiers::NONE, Key::Escape);
    assert!(width(&window) < 900.0);
    near(figure(&window, "Observed, 20% to 50%"), share(&all, 0.2, 0.5), 0.005);
}

#[test]
fn the_column_of_the_groups_is_chosen_on_the_page() {
    let text = claims::file(&spanning()).replacen("class", "kode", 1).replace("Homes", "A").replace("Mills", "B");
    let mut window = window_with(&with(Default::default(), TableKind::Claims, &text));
    window.tab("Groups");
    window.choose("Group by", "Cause");
    window.shows(&["choose the column that has each claim's cause"]);
    window.choose("Column of Cause", "kode");
    window.shows(&["Do they differ?: No sign of it", "450"]);
}

#[test]
fn price_beside_a_fit_says_why_the_tower_stays_and_one_button_prices_with_it() {
    let study = with(claims::study(&spanning()), TableKind::Profile, renewal::PROFILE);
    let mut study = with(study, TableKind::Premiums, &renewal::premiums());
    study.pricing.proposal = None;
    let before = renewal::costs(&study);
    let mut window = window_with(&study);
    window.click("Curves");
    window.click("Price with Pareto");
    window.shows(&["expected loss stays at", "a fit to these claims would count them twice"]);
    all_near(&renewal::costs(window.0.state().study()), &before, 1e-9);
    window.click("Price the tower by exposure rating");
    let after: f64 = renewal::costs(window.0.state().study()).iter().sum();
    window
        .shows(&[&format!("On Pareto above 3%, the tower's expected loss is {}", firstloss::notation::compact(after))]);
    assert!((after / before.iter().sum::<f64>() - 1.0).abs() > 0.01);
}

#[test]
fn a_set_stays_in_the_library_with_its_new_names_and_prices_the_next_study() {
    let (folder, home) = (Folder::new(), Folder::new());
    let mut window = Window::new(Some(home.0.path()));
    window.open(&folder.write("fire.csv", claims::file(&spanning())));
    window.click("Curves");
    window.tab("Groups");
    window.click("Keep as a curve set");
    window.shows(&["Curve set: fire", "Claims: 900", "Classes with own curves: 2", "of 2016 to 2025"]);
    window.enter("Name of the set", "House fire");
    window.choose("Curve in view", "Mills");
    window.enter("Name of the curve", "homes");
    window.shows(&["Another curve of the set has that name"]);
    window.enter("Name of the curve", "Industry");
    drop(window);

    let mut window = Window::new(Some(home.0.path()));
    window.open(&folder.path("profile.csv"));
    window.click("Pricing");
    window.choose("Pricing curve", "Set: House fire");
    window.shows(&["by exposure rating on the set House fire"]);
    window.click("Curves");
    window.tab("Library");
    window.click("House fire");
    window.shows(&["Curves of the bands", "Industry", "All classes"]);
    let priced = renewal::costs(window.0.state().study());
    window.click("Remove from my library");
    assert_eq!(renewal::costs(window.0.state().study()), priced);
    drop(window);

    let mut window = Window::new(Some(home.0.path()));
    window.open(&folder.path("profile.csv"));
    window.click("Curves");
    window.tab("Library");
    assert!(!window.text().contains("House fire"));
}

#[test]
fn a_file_of_a_set_is_opened_into_the_library_and_a_damaged_one_there_is_named() {
    let (folder, home) = (Folder::new(), Folder::new());
    typed_set().save(&folder.path("fire.json")).unwrap();
    let mut window = Window::new(Some(home.0.path()));
    window.open(&folder.path("fire.json"));
    window.shows(&["Curve set: Fire", "3.00 ± 0.", "1m to 16m"]);
    drop(window);
    home.write("curve-sets/torn.json", "{\"format\": \"firstloss-curve-set\"");
    let mut window = Window::new(Some(home.0.path()));
    window.shows(&["torn.json is damaged"]);
    window.click("Open my files");
    window.click("Curves");
    window.tab("Library");
    window.shows(&["Price with Fire"]);
}

#[test]
fn a_curve_is_renamed_and_stays_the_pricing_curve() {
    let mut study = renewal::study();
    study.curves.pricing_curve =
        PricingCurve::Library(study.add_curve(SavedCurve::new("Old", CurveSpec::swiss_re(4.5))));
    let mut window = window_with(&study);
    window.click("Curves");
    window.tab("Library");
    window.click("Actions for Old");
    window.click("Rename");
    window.enter("New name", " mills");
    assert_eq!(window.0.state().study().curves.pricing_curve, PricingCurve::Library("Old mills".into()));
    assert_eq!(renewal::costs(window.0.state().study()), renewal::costs(&study));
    says(study.rename_curve("Old", "y3").unwrap_err(), &["has a curve \"y3\" already"]);
}
