//! The frontier's exact solutions, against cvxpy, and its further limits and levers, by hand.

use crate::frontier::search::{limited, line, model, sample, solved};
use crate::support::*;
use firstloss::exhibits::Mark;
use firstloss::exhibits::frontier as exhibits;
use firstloss::frontier::{Pick, *};
use firstloss::numerics::Span;
use firstloss::progress::Progress;
use firstloss::study::{Analysis, Immediate, steps};
use serde_json::Value;
use std::sync::Arc;

fn few_points(model: Arc<Model>) -> Frontier {
    solve(model, &Search { points: 4, ..Search::default() }, &Progress::default()).unwrap()
}

/// Free of bounds and floor, the factors of independent lines go as result / variance, and the ratio is √Σ (m / k)².
#[test]
fn the_named_books_are_solved_for_between_the_points() {
    let lines = [line("A", [100.0, 6.0, 30.0]), line("B", [100.0, 6.0, 40.0])];
    let frontier = few_points(
        model(&lines, 0.0, limited(Limits { bounds: Span::new(0.5, 1.5), premium_floor: 0.0, ..Limits::default() }))
            .unwrap(),
    );
    let Landmarks { same_return, same_capital, best_ratio } = frontier.landmarks;
    let same_capital = same_capital.unwrap();
    all_near(&[same_capital.capital, same_capital.gain], &[50.0, 12.5], 1e-7);
    near(same_return.unwrap().capital, 48.0, 1e-7);
    near(best_ratio.ratio().unwrap(), 0.25, 1e-7);
}

fn with_scenarios() -> Folder {
    let laws = [(37, 5, 4, 300.0), (211, 90, 2, 120.0), (37, 25, 8, 500.0), (613, 1, 3, 90.0)];
    let row = |scenario: u32| {
        let [a, b, c, d] = laws
            .map(|(step, shift, power, top)| (f64::from((scenario * step + shift) % 1009) / 1009.0).powi(power) * top);
        format!("70,{a},45,{b},68,{c},24,{d}\n")
    };
    let folder = Folder::new();
    folder.write(
        "s.csv",
        "A_premium,A_loss,B_premium,B_loss,C_premium,C_loss,D_premium,D_loss\n".to_owned()
            + &(0..1000).map(row).collect::<String>(),
    );
    folder
}

/// The capital at today's return, the return at today's capital, and the least capital.
fn landmarks(found: &Value) -> [f64; 3] {
    [&found["same_return"]["capital"], &found["same_capital"]["return"], &found["points"][0]["capital"]].map(number)
}

#[test]
fn expected_shortfall_reaches_its_linear_programme() {
    let folder = with_scenarios();
    for (costs, expected) in [
        ("", [408.805919, 47.250774, 271.903830]),
        ("--cost-of-change 1% --margin-decay 10%", [581.756189, 33.820705, 271.903830]),
    ] {
        let found = folder.json(&format!(
            "frontier --scenarios s.csv --measure expected-shortfall --level 99% --bounds 0,3 --points 5 {costs}"
        ));
        assert_eq!(found["exact"], true);
        all_near(&landmarks(&found), &expected, 2e-6);
    }
}

#[test]
fn a_search_on_value_at_risk_also_meets_todays_capital() {
    let found = with_scenarios().json("frontier --scenarios s.csv --level 98% --bounds 0,3 --points 5");
    near(number(&found["same_capital"]["capital"]), number(&found["current"]["capital"]), 0.01);
    near(number(&found["same_return"]["return"]), number(&found["current"]["return"]), 1e-3);
}

/// Five lines load on two factors, at these angles.
#[test]
fn a_singular_matrix_is_solved_exactly() {
    let angles = [0.0, 1.0, 2.2, 3.0, 4.5_f64];
    let amounts = [[100.0, 5.0, 30.0], [60.0, 1.0, 20.0], [120.0, 9.0, 45.0], [40.0, -1.0, 10.0], [80.0, 3.0, 25.0]];
    let lines: Vec<Line> =
        amounts.into_iter().zip(0..).map(|(amounts, name)| line(&name.to_string(), amounts)).collect();
    let matrix = Correlation {
        names: lines.iter().map(|line| line.name.clone()).collect(),
        cells: angles.iter().map(|a| angles.iter().map(|b| (a - b).cos()).collect()).collect(),
    };
    let book = Arc::new(Book::new(&lines, None, Some(&matrix), false).unwrap());
    let settings = limited(Limits { bounds: Span::new(0.0, 3.0), ..Limits::default() });
    let frontier = solved(Arc::new(Model::new(book, Arc::default(), settings).unwrap()));
    assert!(frontier.exact);
    near(frontier.landmarks.same_capital.unwrap().gain, 49.600564, 1e-6);
    within(frontier.landmarks.same_return.unwrap().capital, 0.0, 1e-4);
}

#[test]
fn lines_of_one_way_all_grow_or_all_shrink() {
    let together = |line: Line| Line { same_way: "Motor".into(), ..line };
    let lines = [together(line("Good", [100.0, 10.0, 20.0])), together(line("Bad", [100.0, -4.0, 40.0]))];
    let frontier = solved(model(&lines, 0.0, limited(Limits { premium_floor: 0.0, ..Limits::default() })).unwrap());
    assert!(frontier.exact);
    assert!(
        frontier
            .points
            .iter()
            .chain(&frontier.cloud)
            .all(|book| (book.factors[0] - 1.0) * (book.factors[1] - 1.0) >= 0.0)
    );
    // Growing the good line alone earns 8, as does halving the bad one, which takes less capital.
    all_near(&frontier.points.last().unwrap().factors, &[1.0, 0.5], 1e-6);
    all_near(&frontier.landmarks.same_return.unwrap().factors, &[0.8, 0.5], 1e-6);
}

/// A's next unit earns 2% − 1% − 10% × growth, and B's 16% − 200% × growth.
#[test]
fn each_line_can_have_its_own_costs() {
    let folder = Folder::new();
    folder.write("l.csv", "line,premium,result,capital,cost_of_change,margin_decay\nA,100,2,30,1%,\nB,50,8,40,,200%\n");
    folder.write("m.csv", ",A,B\nA,1,0\nB,0,1\n");
    let found = folder.json("frontier --lines l.csv --correlation m.csv --margin-decay 10% --points 5");
    all_near(&["A", "B"].map(|name| number(&found["points"][4]["factors"][name])), &[1.1, 1.08], 1e-3);
}

/// One line of the premium 100 has the losses 1 to 100, and pays 20 to cede all above 60: a mean of 8.2.
fn reinsured() -> Folder {
    let rows = (1..=100).map(|loss: u32| format!("{loss},A,100,80,{loss},{}\n", loss.min(60)));
    let folder = Folder::new();
    folder.write("s.csv", "scenario,line,premium,premium_net,large,large_net\n".to_owned() + &rows.collect::<String>());
    folder
}

#[test]
fn the_existing_reinsurance_can_be_scaled() {
    let found =
        reinsured().json("frontier --scenarios s.csv --level 99% --lever reinsurance --bounds 0,1 --factor A=0.5");
    all_near(&["return", "capital"].map(|key| number(&found["current"][key])), &[37.7, 17.7], 1e-9);
    all_near(&["return", "capital"].map(|key| number(&found["own"][key])), &[43.6, 33.6], 1e-9);
    let most = found["points"].as_array().unwrap().last().unwrap();
    all_near(&["return", "capital"].map(|key| number(&most[key])), &[49.5, 49.5], 1e-6);
    // With a floor of 110% on the net premium of 80, at most 12 of the 20 can be ceded.
    let floored = reinsured()
        .json("frontier --scenarios s.csv --level 99% --lever reinsurance --bounds 0,1 --premium-floor 110%");
    near(number(&floored["points"][0]["factors"]["A"]), 0.6, 1e-6);
}

#[test]
fn a_line_without_reinsurance_stays_as_it_is_and_bounds_of_volume_are_said_not_to_hold() {
    let folder = Folder::new();
    let rows = (1..=100).map(|loss| format!("{loss},A,100,80,{loss},{}\n{loss},B,9,9,5,5\n", loss.min(60)));
    folder.write("s.csv", "scenario,line,premium,premium_net,loss,loss_net\n".to_owned() + &rows.collect::<String>());
    folder.write("l.csv", "line,min,max\nA,0.9,1.1\nB,,\n");
    let found = folder.json("frontier --scenarios s.csv --lines l.csv --level 90% --lever reinsurance");
    assert!(found["points"].as_array().unwrap().iter().all(|book| book["factors"]["B"] == 1.0));
    says(&found["notes"], &["do not hold under this lever"]);
}

/// At the factor δ the net premium is 100·δ less 20 / 8.2 times the mean ceded loss. Less volume needs less capital.
#[test]
fn the_floor_can_be_on_the_net_premium() {
    let net_premium = |factor: f64| {
        100.0 * factor
            - 20.0 / 8.2 * (1..=100).map(|loss| (factor * f64::from(loss) - 60.0).max(0.0)).sum::<f64>() / 100.0
    };
    let found =
        reinsured().json("frontier --scenarios s.csv --level 50% --account net --floor-on net --premium-floor 90%");
    near(net_premium(number(&found["points"][0]["factors"]["A"])), 72.0, 3e-3);
}

/// With the return held, the independent line that earns nothing is the one to cut.
#[test]
fn each_number_of_lines_moved_has_its_frontier() {
    let lines = [line("A", [100.0, 6.0, 30.0]), line("B", [100.0, 6.0, 40.0]), line("Idle", [10.0, 0.0, 50.0])];
    let settings = limited(Limits { bounds: Span::new(0.5, 1.5), premium_floor: 0.0, ..Limits::default() });
    let all = by_lines_moved(&model(&lines, 0.0, settings).unwrap(), &Search::default(), &Progress::default()).unwrap();
    let capitals: Vec<f64> = all.iter().map(|each| each.landmarks.same_return.as_ref().unwrap().capital).collect();
    all_near(&capitals, &[50f64.hypot(25.0), 50f64.hypot(25.0), 48f64.hypot(25.0)], 1e-6);
}

#[test]
fn the_books_are_coloured_by_a_factor_and_both_kinds_of_run_stand_side_by_side() {
    let study = sample(|settings| {
        settings.search.points = 12;
        settings.stability = StabilitySettings { variation: Variation::Both, runs: 5, ..StabilitySettings::default() };
    });
    let runner = Immediate::default();
    let analysis = Analysis::new(&study, &runner);
    let frontier = steps::frontier(&analysis).unwrap();
    let books = || frontier.cloud.iter().chain(&frontier.points);
    let least = books().min_by(|a, b| a.factors[2].total_cmp(&b.factors[2])).unwrap();
    let exhibit = exhibits::frontier(&analysis, Pick::Today, Some(2)).unwrap();
    let Mark::Points(lightest) = &exhibit.charts[0].series[0].mark else { panic!("the books are not points") };
    assert!(lightest.contains(&[least.capital, least.gain]) && lightest.len() < books().count());
    let alone = |variation| {
        let settings = StabilitySettings { variation, ..study.frontier.stability };
        stability(&frontier.model, &study.frontier.search, &settings, &Progress::default()).unwrap().segments[0][0].mean
    };
    let advice = exhibits::advice(&analysis, 0).unwrap();
    assert_eq!(numbers_in(table(&advice, "Side by side"), 0), [alone(Variation::Data), alone(Variation::Seeds)]);
}
