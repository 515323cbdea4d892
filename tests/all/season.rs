//! The renewal season: its accounts, its rivals and its score.

use crate::support::*;
use firstloss::choice::Choice;
use firstloss::exhibits::season::{results, truth};
use firstloss::generated::{Plain, PremiumFlaws, TOWER};
use firstloss::numerics::random::stream;
use firstloss::progress::Progress;
use firstloss::season::{Bidder, Quotes, Score, Season, Submission, Trap, winner};
use firstloss::study::{Analysis, Immediate, steps};
use proptest::prelude::*;
use std::sync::LazyLock;

fn season(number: u64) -> Season {
    Season::of(number, &Progress::default()).unwrap()
}

static SEASON: LazyLock<Season> = LazyLock::new(|| season(1));

fn cheapest_rival(submission: &Submission) -> f64 {
    submission.rivals.into_iter().fold(f64::INFINITY, f64::min)
}

#[test]
fn a_number_gives_one_season_with_each_trap_once_and_no_open_question() {
    let facts = |season: &Season| -> Vec<_> {
        season
            .submissions
            .iter()
            .map(|own| (own.study.fingerprint(), own.rivals, own.losses, own.cover_note.clone()))
            .collect()
    };
    let other = season(2);
    assert!(facts(&SEASON) == facts(&season(1)) && facts(&SEASON) != facts(&other));
    for season in [&*SEASON, &other] {
        let mut traps: Vec<Trap> = season.submissions.iter().filter_map(|own| own.trap).collect();
        traps.sort();
        assert_eq!((season.submissions.len(), &traps[..]), (10, Trap::ALL));
        for own in &season.submissions {
            assert_eq!(own.cover_note.contains("past premiums gross"), own.trap == Some(Trap::GrossForNet));
            assert!(steps::questions(&Analysis::new(&own.study, &Immediate::default())).unwrap().open.is_empty());
        }
    }
}

#[test]
fn the_years_that_are_drawn_have_the_true_cost_as_their_mean() {
    let random = &mut stream(3, 0);
    for own in SEASON.submissions.iter().filter(|own| own.layer.retention < 8e6) {
        let total: f64 = (0..100_000).map(|_| own.truth.draw_year(own.layer, random)).sum();
        near(total / 100_000.0, own.true_cost(), 0.05);
    }
}

/// Rates that rise, and a quota share, change the premiums, and neither the claims nor their cost.
#[test]
fn a_trap_changes_the_premium_alone_and_thin_layers_add_up_to_the_whole() {
    let account = |edges, yearly_rate_rise, quota_share| {
        Plain { claims: 20.0..=60.0, edges, premiums: PremiumFlaws { yearly_rate_rise, quota_share } }
            .account(8)
            .unwrap()
    };
    let (flat, hard) = (account(&TOWER, 0.0, 0.0), account(&[1e6, 1.4e6, 2e6, 3e6], 0.07, 0.4));
    assert_eq!(flat.files[0], hard.files[0]);
    near(hard.true_costs.iter().sum(), flat.true_costs[0], 2e-3);
    let last_cell = |text: &str| text.trim().rsplit(',').next().unwrap().parse::<f64>().unwrap();
    // The premiums end in 2025, the profile is of 2027, and the middle of the history is 2020.5.
    near(last_cell(&hard.files[2].1) / last_cell(&flat.files[2].1), 1.07_f64.powf(4.5) / 0.6, 1e-5);
    near(last_cell(&hard.files[1].1) / last_cell(&flat.files[1].1), 1.07_f64.powf(6.5), 1e-4);
}

/// The player who misses a trap takes the price that the page shows at first.
#[test]
fn a_missed_flood_or_quota_share_makes_the_price_too_low_and_a_missed_hard_market_too_high() {
    for own in (10..13).flat_map(|number| season(number).submissions) {
        let tower = steps::priced_tower(&Analysis::new(&own.study, &Immediate::default())).unwrap();
        let missed = tower.total(|price| price.premium.technical) / own.careful_price;
        let expected = match own.trap {
            None => 0.99..1.01,
            Some(Trap::Flood | Trap::GrossForNet) => 0.3..0.85,
            Some(Trap::HardMarket) => 1.15..1.8,
        };
        assert!(expected.contains(&missed), "{:?}: {missed}", own.trap);
    }
}

/// One account is won at a tenth of its cost, one at just below the rivals and above its cost, and one is lost.
#[test]
fn the_result_is_split_as_by_hand_and_the_page_shows_it() {
    let all = &SEASON.submissions;
    let sound = (2..10).find(|at| 0.99 * cheapest_rival(&all[*at]) > all[*at].true_cost()).unwrap();
    let [first, second, third] = [&all[0], &all[1], &all[sound]];
    let (low, high, fair) = (0.1 * first.true_cost(), 4.0 * cheapest_rival(second), 0.99 * cheapest_rival(third));
    let mut quotes: Quotes = vec![None; 10];
    (quotes[0], quotes[1], quotes[sound]) = (Some(low), Some(high), Some(fair));
    let (skill, curse) = (fair - third.true_cost(), -0.9 * first.true_cost());
    let losses = first.losses + third.losses;
    let (luck, result) = (first.true_cost() + third.true_cost() - losses, low + fair - losses);
    let exhibit = results(&SEASON, &quotes);
    all_near(&figures(&exhibit), &[result, skill, curse, luck], 1e-9);
    all_near(
        &numbers_in(table(&exhibit, "League"), 0),
        &[2.0, low + fair, skill, curse, skill + curse, luck, result],
        1e-9,
    );
    all_near(
        &numbers_in(table(&exhibit, "Accounts"), 1),
        &[high, cheapest_rival(second), second.true_cost(), second.losses],
        1e-9,
    );
    says(
        exhibit.notes.text(),
        &[&format!("{:.0}% of the true cost where you lost", 100.0 * high / second.true_cost())],
    );
    says(truth(first, Some(low)).summary, &["not worth winning"]);
    let of_account = truth(second, Some(high));
    all_near(&figures(&of_account), &[second.true_cost(), high, second.careful_price, second.losses], 1e-9);
    says(&of_account.summary, &["You lost it"]);
    assert_eq!(winner(first, Some(cheapest_rival(first))), Bidder::You);
    says(results(&SEASON, &vec![None; 10]).summary, &["You won no account"]);
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn every_account_has_one_winner_and_the_parts_add_up(quotes in prop::collection::vec(prop::option::of(1e4..1e7), 10)) {
        let scores: Vec<Score> = Bidder::ALL.iter().map(|bidder| Score::of(*bidder, &SEASON.submissions, &quotes)).collect();
        prop_assert_eq!(scores.iter().map(|score| score.won).sum::<usize>(), 10);
        within(scores.iter().map(|score| score.losses).sum(), SEASON.submissions.iter().map(|own| own.losses).sum(), 1e-3);
        for score in scores {
            within(score.skill() + score.curse + score.luck(), score.premium - score.losses, 1e-3);
        }
    }
}

#[test]
fn gross_premiums_reconcile_with_a_net_profile_once_the_quota_share_is_given() {
    let mut study = SEASON.submissions.iter().find(|own| own.trap == Some(Trap::GrossForNet)).unwrap().study.clone();
    let notes = |study: &_| steps::reconciliation(&Analysis::new(study, &Immediate::default())).unwrap().notes().text();
    says(notes(&study), &["Check that both are of one account"]);
    study.pricing.inuring.quota_share = 0.4;
    assert!(!notes(&study).contains("Check that both are of one account"));
}

/// On Swiss Re's c = 3, Bernegger's formula gives G(12.5%) = 0.44959.
#[test]
fn the_true_curve_is_that_of_the_design() {
    let survival = |rate, _| firstloss::generated::swiss_re_survival(3.0, rate);
    let account = firstloss::generated::generate(&firstloss::generated::Design {
        seed: 1,
        survival: &survival,
        loss_ratio: 0.6,
        typical_value: 3e6,
        listed_claims: 20.0,
        flaws: Default::default(),
        shows_sums_insured: false,
        edges: &TOWER,
    });
    let curve = account.unwrap().true_curve;
    assert_eq!([curve[0], curve[30]], [[0.0, 0.0], [1.0, 1.0]]);
    all_near(&curve[15], &[0.125, 0.44959], 2e-3);
}
