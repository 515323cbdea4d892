//! A dozen accounts of the sweep in `examples/sweep/`: every view and export ends, and shows no fault.

#[path = "../../../examples/sweep/curves.rs"]
mod curves;
#[path = "../../../examples/sweep/desk.rs"]
mod desk;
#[path = "../../../examples/sweep/files.rs"]
mod files;
#[path = "../../../examples/sweep/particulars.rs"]
mod particulars;
#[path = "../../../examples/sweep/settings.rs"]
mod settings;
#[path = "../../../examples/sweep/studies.rs"]
mod studies;
#[path = "../../../examples/sweep/visit.rs"]
mod visit;

use firstloss::exhibits::Exhibit;
use firstloss::exhibits::views::{AnyView, FrontierView, InView, MarketView, TariffView};
use firstloss::progress::Progress;
use firstloss::study::{Analysis, Immediate, Study, steps};
use visit::{Finding, faults, faults_of_tower, unfit_texts, visit};

#[track_caller]
pub fn assert_sound(study: Study) -> Vec<AnyView> {
    let findings = visit(study, &Progress::default());
    assert_eq!(Vec::from_iter(faults(&findings)), Vec::<&String>::new());
    findings
        .into_iter()
        .filter_map(|finding| if let Finding::Shown(view) = finding { Some(view) } else { None })
        .collect()
}

#[test]
fn a_dozen_accounts_show_no_fault() {
    for seed in 0..12 {
        println!("seed {seed}");
        assert!(assert_sound(studies::study(seed)).contains(&AnyView::Working(None)));
    }
}

#[test]
fn an_account_with_every_page_shows_no_fault() {
    let shown = assert_sound(studies::study_of_every_page(0));
    let pages = [
        AnyView::Market(MarketView::Cedants),
        AnyView::Frontier(FrontierView::Frontier),
        AnyView::Tariff(TariffView::Relativities),
    ];
    assert!(pages.iter().all(|view| shown.contains(view)), "{shown:?}");
}

#[test]
fn stray_levels_and_counts_cause_no_fault() {
    let study = studies::study_of_every_page(1);
    let places = settings::places(&study);
    let chosen = places.iter().filter(|place| place.ends_with("/level") || place.ends_with("/resamples"));
    assert!(chosen.clone().count() >= 6);
    for place in chosen {
        assert_eq!(faults(&settings::try_place(&study, place)).next(), None);
    }
}

#[test]
fn a_view_without_its_data_says_so_and_the_others_go_on() {
    let findings = visit(Study::sample_renewal(), &Progress::default());
    assert_eq!(faults(&findings).next(), None);
    assert!(findings.iter().any(|finding| matches!(finding, Finding::Refused(why) if why.contains("sum insured"))));
}

#[test]
fn the_sweep_sees_the_faults_that_it_looks_for() {
    let (study, runner) = (Study::sample_renewal(), Immediate::default());
    let analysis = Analysis::new(&study, &runner);
    let mut tower = firstloss::pricing::PricedTower::clone(&steps::priced_tower(&analysis).unwrap());
    tower.layers[0].ratings.values_mut().take(1).for_each(|rating| rating.price.expected_loss *= 100.0);
    assert!(faults_of_tower(&tower)[0].contains("the expected loss is"));
    let view = AnyView::Pricing(Default::default());
    let mut exhibit = Exhibit::clone(&view.exhibit(&analysis, &InView::default()).unwrap().unwrap());
    exhibit.summary = format!("It costs {} a year.", firstloss::notation::compact(f64::NAN));
    exhibit.note([firstloss::error::guarded::<()>("A step", || panic!("planted")).unwrap_err()]);
    assert_eq!(unfit_texts(&exhibit).len(), 2);
}
