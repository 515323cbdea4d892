//! A short run of the benchmark's accuracy trial. The bounds allow for its few accounts.

#[path = "../../../benches/compare/trial.rs"]
mod trial;

use firstloss::generated::Difficulty;
use firstloss::pricing::Approach;
use trial::{Market, Trial};

#[test]
fn short_listings_are_priced_near_their_true_cost_within_honest_ranges() {
    let trial = Trial::run(60, 15.0..=80.0).unwrap();
    let scores = trial.scores(Approach::Updated);
    for (score, (error, width)) in scores.iter().zip([(0.33, 3.3), (0.55, 6.5), (0.8, 14.0)]) {
        assert!(score.log_error < error && score.coverage >= 0.88 && score.width < width, "{score:?}");
    }
    for approach in [Approach::Exposure, Approach::Blend] {
        let others = trial.scores(approach);
        assert!(others.iter().all(|score| score.coverage >= 0.8), "{approach}: {others:?}");
        assert!(scores[2].log_error < others[2].log_error, "{approach}: {others:?}");
    }
}

#[test]
fn a_thousand_claims_overrule_the_profile() {
    let scores = Trial::run(24, 1000.0..=1000.0).unwrap().scores(Approach::Updated);
    assert!(scores.iter().all(|score| (score.bias - 1.0).abs() < 0.12), "{scores:?}");
}

#[test]
fn liability_accounts_lie_within_their_ranges() {
    let trial = Trial::liability(90, 15.0..=80.0).unwrap();
    let scores = trial.scores(Approach::Updated);
    let by_exposure = trial.scores(Approach::Exposure);
    for (score, alone) in scores.iter().zip(&by_exposure) {
        assert!(score.coverage >= 0.9 && score.log_error < alone.log_error, "{scores:?} {by_exposure:?}");
    }
}

#[test]
fn storms_changed_thresholds_classes_and_pmls_lie_within_their_ranges() {
    for difficulty in Difficulty::ALL {
        let scores = Trial::hard(difficulty, 40).unwrap().scores(Approach::Updated);
        assert!(scores.iter().all(|score| score.coverage >= 0.85), "{difficulty:?}: {scores:?}");
        assert!(scores[0].log_error < 0.5 && (scores[0].bias - 1.0).abs() < 0.2, "{difficulty:?}: {scores:?}");
    }
}

#[test]
#[ignore = "needs FIRSTLOSS_DATA"]
fn real_data_is_priced_within_its_ranges() {
    let folder = std::path::PathBuf::from(std::env::var_os("FIRSTLOSS_DATA").unwrap()).join("data");
    let populations = trial::Population::all(&folder).unwrap();
    let scores = populations.map(|population| {
        let scores = Trial::real(&population, 50).unwrap().scores(Approach::Updated);
        assert!(scores[0].log_error < 0.5, "{}: {scores:?}", population.name);
        scores
    });
    for layer in 0..3 {
        let coverage = scores.iter().map(|scores| scores[layer].coverage).sum::<f64>() / 4.0;
        assert!(coverage >= 0.85, "{scores:?}");
    }
}

#[test]
fn a_house_curve_cuts_the_error_and_one_of_another_market_is_noticed() {
    let (heavy, lomax) = (Market::Generated(1), Market::Generated(3));
    let on = |market: Market, teacher: Market, book: u64| {
        Trial::taught(&[(market, teacher.house(book).unwrap())], 30).unwrap()
    };
    let (alone, taught) = (on(lomax, lomax, 0).scores(Approach::Updated), on(lomax, lomax, 30));
    let scores = taught.scores(Approach::Updated);
    assert!(scores[2].log_error < 0.85 * alone[2].log_error, "{scores:?} {alone:?}");
    assert!(scores.iter().all(|score| score.coverage >= 0.85), "{scores:?}");
    assert!(taught.noticed() < 0.2 && on(lomax, heavy, 30).noticed() > 0.6);
}

#[test]
#[ignore = "needs FIRSTLOSS_DATA"]
fn real_data_teaches_a_house_curve() {
    let folder = std::path::PathBuf::from(std::env::var_os("FIRSTLOSS_DATA").unwrap()).join("data");
    let populations = trial::Population::all(&folder).unwrap();
    let markets = populations.each_ref().map(Market::Real).map(|market| (market, market.house(30).unwrap()));
    let scores = Trial::taught(&markets, 20).unwrap().scores(Approach::Updated);
    for (score, error) in scores.iter().zip([0.19, 0.26, 0.4]) {
        assert!(score.log_error < error && score.coverage >= 0.92, "{scores:?}");
    }
}
