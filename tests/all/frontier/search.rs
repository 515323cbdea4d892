//! The frontier of lines and of treaty structures.

use crate::support::*;
use firstloss::frontier::nsga::{Member, Population, random_genes};
use firstloss::frontier::*;
use firstloss::numerics::Span;
use firstloss::numerics::random::stream;
use firstloss::progress::Progress;
use firstloss::records::TableKind;
use firstloss::study::{Analysis, Immediate, Study, steps};
use proptest::prelude::*;
use rand::RngExt;
use std::sync::Arc;

pub fn line(name: &str, [premium, result, capital]: [f64; 3]) -> Line {
    Line { premium: Some(premium), result: Some(result), capital: Some(capital), ..Line::named(name) }
}

pub fn model(lines: &[Line], correlation: f64, settings: ModelSettings) -> firstloss::error::Result<Arc<Model>> {
    let cells =
        (0..lines.len()).map(|i| (0..lines.len()).map(|j| if i == j { 1.0 } else { correlation }).collect()).collect();
    let matrix = Correlation { names: lines.iter().map(|line| line.name.clone()).collect(), cells };
    Ok(Arc::new(Model::new(Arc::new(Book::new(lines, None, Some(&matrix), false)?), Arc::default(), settings)?))
}

pub fn limited(limits: Limits) -> ModelSettings {
    ModelSettings { limits, ..ModelSettings::default() }
}

pub fn solved(model: Arc<Model>) -> Frontier {
    solve(model, &Search { points: 40, ..Search::default() }, &Progress::default()).unwrap()
}

pub fn sample(change: impl FnOnce(&mut firstloss::study::FrontierSettings)) -> Study {
    let mut study = Study::sample();
    change(&mut study.frontier);
    study
}

#[test]
fn two_independent_lines_are_weighted_by_premium_over_variance() {
    // The least of √(a²·30² + b²·40²) on 100a + 100b = 180 has a : b = 16 : 9.
    let frontier = solved(
        model(
            &[line("A", [100.0, 2.0, 30.0]), line("B", [100.0, 8.0, 40.0])],
            0.0,
            ModelSettings { tax: 0.25, ..ModelSettings::default() },
        )
        .unwrap(),
    );
    assert!(frontier.exact);
    assert_eq!((frontier.current.gain, frontier.current.capital), (7.5, 50.0));
    near(frontier.points[0].factors[0], 1.8 * 16.0 / 25.0, 1e-4);
    near(frontier.points[0].capital, 1.8 * 30.0 * 40.0 / 50.0, 1e-8);
    near(frontier.points.last().unwrap().gain, 1.2 * 7.5, 1e-9);
    near(frontier.landmarks.same_return.as_ref().unwrap().gain, 7.5, 1e-9);
    let shares = allocate(&frontier.model, &frontier.current).unwrap();
    near(shares[0].euler, 9.0 / 25.0, 1e-12);
    near(shares[1].covariance, 16.0 / 25.0, 1e-12);
    near(shares[1].combined_ratio, 0.92, 1e-12);
    near(shares[1].economic_ratio, 0.92 + 0.02 + 0.06 * 32.0 / 100.0, 1e-12);
}

#[test]
fn later_years_and_the_costs_of_change_follow_their_formulas() {
    let lines = [
        Line { later_capital: vec![6.0], ..line("A", [100.0, 2.0, 30.0]) },
        Line { later_capital: vec![8.0, 5.0], ..line("B", [50.0, 8.0, 40.0]) },
    ];
    let settings = ModelSettings {
        interest: 0.25,
        ..limited(Limits { cost_of_change: 0.01, margin_decay: 0.1, ..Limits::default() })
    };
    let costly = model(&lines, 0.0, settings).unwrap();
    near(costly.point(&[1.0, 1.0]).capital, 50.0 + 10.0 * 0.8 + 5.0 * 0.64, 1e-12);
    near(costly.point(&[0.8, 1.2]).gain, 1.6 + 9.6 - 0.2 - 0.1 - 0.05 * 0.04 * 50.0, 1e-12);
    // A's next unit earns 2% − 1% − 10% × growth, so it stops at 1.1.
    near(solved(costly).points.last().unwrap().factors[0], 1.1, 1e-3);
    let ceding = model(
        &lines,
        0.0,
        limited(Limits { lever: Lever::QuotaShare, cession_cost: 0.03, premium_floor: 0.0, ..Limits::default() }),
    )
    .unwrap();
    near(ceding.point(&[0.6, 1.0]).gain, 1.2 - 0.03 * 40.0 + 8.0, 1e-12);
    assert_eq!(solved(ceding).points[0].factors, [0.5, 0.5]);
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn points_keep_the_limits_and_no_allowed_book_beats_them(
        figures in prop::collection::vec((10.0..100.0, -0.05..0.1_f64, -0.2..1.0_f64), 3..9),
        correlation in 0.0..1.0,
        (floor, change, tied) in (0.3..1.05, prop::option::of(0.0..0.03), any::<bool>()),
        most_moved in prop::option::weighted(0.25, 2..4_usize),
    ) {
        let mut lines: Vec<Line> = figures.iter().enumerate()
            .map(|(i, (premium, margin, risk))| line(&i.to_string(), [*premium, premium * margin, premium * risk.max(0.0)]))
            .collect();
        lines.iter_mut().take(if tied { 2 } else { 0 }).for_each(|line| line.group = "pair".into());
        let floor: f64 = if most_moved.is_some() { 0.9 } else { floor };
        let cost_of_change = change.unwrap_or(0.0);
        let limits = Limits { premium_floor: floor, most_moved, cost_of_change, ..Limits::default() };
        let frontier = solved(model(&lines, correlation, limited(limits)).unwrap());
        prop_assert_eq!(frontier.exact, most_moved.is_none_or(|most| most >= lines.len()));
        for point in &frontier.points {
            let moved = point.factors.iter().filter(|factor| **factor != 1.0).count();
            prop_assert!(point.factors.iter().all(|factor| (0.5..=1.2).contains(factor)));
            prop_assert!(frontier.model.premium_share(&point.factors) >= floor - 1e-9);
            prop_assert!(moved <= most_moved.unwrap_or(9) && (!tied || point.factors[0] == point.factors[1]));
        }
        prop_assert!(frontier.points.is_sorted_by(|a, b| a.gain < b.gain && a.capital < b.capital));
        let (top, slack) = (frontier.points.last().unwrap().gain, if frontier.exact { 1e-6 } else { 0.03 });
        for other in &frontier.cloud {
            prop_assert!(other.gain <= top + slack * top.abs().max(1.0));
            let below = frontier.points.iter().rfind(|point| point.gain <= other.gain).unwrap_or(&frontier.points[0]);
            prop_assert!(below.capital <= other.capital * (1.0 + slack));
        }
    }
}

#[test]
fn a_line_without_risk_does_not_cut_the_frontier_short() {
    let lines = [line("A", [100.0, 5.0, 30.0]), line("B", [80.0, 3.0, 25.0]), line("Fees", [20.0, 15.0, 0.0])];
    near(solved(model(&lines, 0.25, ModelSettings::default()).unwrap()).points.last().unwrap().gain, 1.2 * 23.0, 1e-9);
}

#[test]
fn a_quota_share_of_one_shared_event_stays_a_quota_share() {
    let mut random = stream(4, 0);
    let events: Vec<f64> = (0..1000).map(|_| 100.0 * random.random::<f64>().powi(6)).collect();
    let row =
        |event: &f64| format!("9,{:.2},{:.2},9,{:.2},{:.2}\n", 0.7 * event, 0.35 * event, 0.3 * event, 0.15 * event);
    let folder = Folder::new();
    folder.write(
        "s.csv",
        "A_premium,A_cat,A_cat_net,B_premium,B_cat,B_cat_net\n".to_owned()
            + &events.iter().map(row).collect::<String>(),
    );
    let found = folder.json("frontier --scenarios s.csv --account net --factor A=1.2 --factor B=0.5");
    near(number(&found["own"]["capital"]), 0.99 * number(&found["current"]["capital"]), 1e-3);
}

#[test]
fn lines_may_be_numbered_and_their_columns_are_accounted_for() {
    let folder = Folder::new();
    folder.write("l.csv", "line,premium,result,capital (k),capital_2 (k),other\n1,100,5,3,6,1\n2,50,1,4,8,1\n");
    folder.write("m.csv", ",1,2,\n1,1,0,\n2,0,1,\n");
    let found = folder.json("frontier --lines l.csv --correlation m.csv");
    near(number(&found["current"]["capital"]), 15e3, 1e-12);
    says(&found["notes"], &["has no role"]);
    folder.write("l.csv", "line,premium,result,capital,capital_2,currency\n1,100,5,3,6,EUR\n2,50,1,8,16,USD\n");
    let found = folder.json("frontier --lines l.csv --correlation m.csv --currency EUR --exchange-rate USD=0.5");
    near(number(&found["current"]["capital"]), 15.0, 1e-12);
    folder.write("s.csv", "scenario,line,premium,loss\n1,A,10,-3\n2,A,10,-4\n");
    folder.refuses("frontier --scenarios s.csv", 1, &["negative on average"]);
}

#[test]
fn nsga_alone_finds_the_front_of_zdt1() {
    // Zitzler, Deb and Thiele (2000): the front is f2 = 1 − √f1.
    let (bounds, mut random) = ([Span::new(0.0, 1.0); 30], stream(1, 0));
    let member = |genes: Vec<f64>| {
        let g = 1.0 + 9.0 * genes[1..].iter().sum::<f64>() / 29.0;
        Member { objectives: [genes[0], g * (1.0 - (genes[0] / g).sqrt())], violation: 0.0, genes }
    };
    let mut population = Population::of((0..100).map(|_| member(random_genes(&bounds, &mut random))).collect(), 100);
    for _ in 0..250 {
        let children = population.breed(&bounds, &mut random).into_iter().map(member).collect();
        population = population.joined(children);
    }
    for step in 0..=20 {
        let f1 = f64::from(step) / 20.0;
        let distances =
            population.0.iter().map(|member| (member.objectives[0] - f1).hypot(member.objectives[1] - 1.0 + f1.sqrt()));
        assert!(distances.fold(f64::MAX, f64::min) < 0.02, "nothing near {f1}");
    }
    let flat = (0..5).map(|i| Member { genes: vec![], objectives: [1.0, 1.0], violation: f64::from(i % 2) });
    assert!(Population::of(flat.collect(), 3).0.iter().all(|member| member.violation == 0.0));
}

#[test]
fn known_breakpoints_are_recovered() {
    let mut random = stream(2, 0);
    let [own, total] = [100.0, 300.0].map(|top| (0..6000).map(|_| random.random_range(0.0..top)).collect::<Vec<f64>>());
    let layer = |x: f64, from: f64, to: f64| x.clamp(from, to) - from;
    let net: Vec<f64> = own
        .iter()
        .zip(&total)
        .map(|(x, t)| x - layer(*x, 20.0, 70.0) - 0.1 * layer(*t, 180.0, 1e9) + random.random_range(-1.0..1.0))
        .collect();
    let fit = BrokenLine::fit(&[&own, &total], &net, 0..6000);
    assert_eq!(fit.breaks.len(), 3, "{fit:?}");
    for (found, (at, turn)) in fit.breaks.iter().zip([(20.0, -1.0), (70.0, 1.0), (180.0, -0.1)]) {
        near(found.at, at, 0.02);
        near(found.turn, turn, 0.03);
    }
    let quota: Vec<f64> = own.iter().map(|x| 0.6 * x).collect();
    assert!(BrokenLine::fit(&[&own], &quota, 0..6000).breaks.is_empty());
}

#[test]
fn a_line_under_an_annual_cover_is_priced_as_that_cover_would() {
    let mut random = stream(3, 0);
    let losses: Vec<f64> = (0..2000).map(|_| 100.0 * random.random::<f64>().powi(3)).collect();
    let ceded = |loss: f64| (loss - 30.0).clamp(0.0, 40.0);
    let mean_ceded = |factor: f64| losses.iter().map(|loss| ceded(factor * loss)).sum::<f64>() / 2000.0;
    let rows = losses
        .iter()
        .enumerate()
        .map(|(i, loss)| format!("{i},A,50,{},{loss},{},5\n", 50.0 - 1.5 * mean_ceded(1.0), loss - ceded(*loss)));
    let folder = Folder::new();
    folder.write(
        "s.csv",
        "scenario,line,premium,premium_net,large,large_net,expenses\n".to_owned() + &rows.collect::<String>(),
    );
    let found = folder.json("frontier --scenarios s.csv --account net --factor A=1.15");
    for (key, factor, tolerance) in [("current", 1.0, 1e-12), ("own", 1.15, 1e-5)] {
        let net =
            firstloss::numerics::statistics::sorted(losses.iter().map(|loss| factor * loss - ceded(factor * loss)));
        let mean = net.iter().sum::<f64>() / 2000.0;
        near(number(&found[key]["return"]), factor * 45.0 - 1.5 * mean_ceded(factor) - mean, tolerance);
        near(number(&found[key]["capital"]), net[2000 - 10] - mean, tolerance);
    }
}

#[test]
fn the_sample_book_returns_its_net_data_and_its_lines_add_up() {
    let (study, runner) = (sample(|settings| settings.model.account = Account::Net), Immediate::default());
    let analysis = Analysis::new(&study, &runner);
    let (book, frontier) = (steps::book(&analysis).unwrap(), steps::frontier(&analysis).unwrap());
    let (fits, mut outgo) = (steps::net_fits(&analysis).unwrap(), vec![0.0; 4000]);
    let point = &frontier.landmarks.best_ratio;
    for fit in fits.iter() {
        assert_eq!(book.net_losses(fit, &[1.0; 8]), *book.losses(fit.line, fit.is_cat, Account::Net));
        outgo.iter_mut().zip(book.net_losses(fit, &point.factors)).for_each(|(sum, loss)| *sum += loss);
    }
    for (line, factor) in book.scenarios.as_ref().unwrap().lines.iter().zip(&point.factors) {
        outgo.iter_mut().zip(line.on(Account::Net).steady.iter()).for_each(|(sum, steady)| *sum += factor * steady);
    }
    outgo.sort_by(f64::total_cmp);
    near(point.capital, outgo[4000 - 20] - outgo.iter().sum::<f64>() / 4000.0, 1e-9);
    near(allocate(&frontier.model, point).unwrap().iter().map(|share| share.gain).sum(), point.gain, 1e-9);
    assert!(frontier.landmarks.same_return.as_ref().unwrap().capital < frontier.current.capital);
}

#[test]
fn a_matrix_takes_the_rest_and_scenarios_the_catastrophes() {
    // Each amount is 0 but in one scenario of 200, so its capital is 199/200 of it.
    let rows = (0..200).map(|i| {
        format!(
            "{i},10,{},{},10,{},{}\n",
            600 * u32::from(i == 0),
            200 * u32::from(i == 1),
            800 * u32::from(i == 2),
            800 * u32::from(i == 1)
        )
    });
    let folder = Folder::new();
    folder.write(
        "s.csv",
        "scenario,A_premium,A_attritional,A_cat,premium B,large B,cat B\n".to_owned() + &rows.collect::<String>(),
    );
    folder.write("m.csv", ",A,B\nA,1,\nB,0,1\n");
    let capital =
        |flags: &str| number(&folder.json(&format!("frontier --scenarios s.csv {flags}"))["current"]["capital"]);
    near(capital("--correlation m.csv --cat-correlation 0.5"), 995.0 * 3f64.sqrt(), 1e-12);
    near(capital(""), 1000.0 - 12.0, 1e-12);
    near(capital("--measure expected-shortfall --level 99%"), 900.0 - 12.0, 1e-12);
}

#[test]
fn one_seed_gives_one_frontier_on_any_number_of_threads() {
    let on = |threads: usize| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| {
            steps::frontier(&Analysis::new(&sample(|settings| settings.search.points = 20), &Immediate::default()))
                .unwrap()
                .points
                .clone()
        })
    };
    assert_eq!(on(1), on(3));
}

#[test]
fn advice_names_the_clear_cases() {
    let lines = [
        line("Good", [100.0, 10.0, 5.0]),
        line("Bad", [20.0, -4.0, 40.0]),
        Line { min: Some(1.0), max: Some(1.0), ..line("Fixed", [100.0, 1.0, 20.0]) },
    ];
    let model = model(&lines, 0.2, limited(Limits { premium_floor: 1.0, ..Limits::default() })).unwrap();
    let found = stability(&model, &Search::default(), &StabilitySettings::default(), &Progress::default()).unwrap();
    assert_eq!([0, 1, 2].map(|line| found.segments[line][0].advice), [Advice::Grow, Advice::Shrink, Advice::Hold]);
    for spread in found.segments.iter().flatten().chain(found.positions.iter().flatten()) {
        assert_eq!(spread.advice == Advice::Unclear, spread.p_value > 0.05, "{spread:?}");
    }
    // Tables give 0.294 as the 5% point of the statistic for 20 values.
    let values: Vec<f64> = (0..20).map(|i| 0.294 + f64::from(i) / 40.0).collect();
    within(firstloss::numerics::statistics::kolmogorov_smirnov(&values), 0.05, 0.002);
}

#[test]
fn the_nearest_matrix_is_highams() {
    // Higham (2002), section 4.
    let matrix = Correlation {
        names: ["a", "b", "c"].map(Into::into).into(),
        cells: vec![vec![1.0, 1.0, 0.0], vec![1.0; 3], vec![0.0, 1.0, 1.0]],
    };
    says(matrix.check().unwrap_err(), &["not positive semi-definite"]);
    let nearest = matrix.nearest();
    nearest.check().unwrap();
    within(nearest.cells[0][1], 0.7607, 1e-4);
    within(nearest.cells[0][2], 0.1573, 1e-4);
}

#[test]
fn a_book_that_cannot_be_used_is_explained() {
    let folder = Folder::new();
    folder.write("l.csv", "line,premium,result,capital\nFire,100,5,30\nMotor,50,1,10\nTotal,150,6,40\n");
    for (matrix, flags, message) in [
        ("line,Fire,Motor\nFire,1,0\nMotor,0,1\n", "--bounds 0.5,0.8", "at most 80.0% of today's premium"),
        ("line,Fire,Marine\nFire,1,0\nMarine,0,1\n", "", "no row for \"Motor\""),
        ("line,Fire,Motor\nFire,1,0.2\nMotor,0.4,1\n", "", "--nearest-correlation"),
        ("line,Fire,Motor\nFire,1,x\nMotor,0.4,1\n", "", "m.csv, line 2, column \"Motor\""),
    ] {
        folder.write("m.csv", matrix);
        folder.refuses(&format!("frontier --lines l.csv --correlation m.csv {flags}"), 1, &[message]);
    }
    folder.write("s.csv", "scenario,line,premium,loss\n1,A,10,3\n2,A,10,4\n1,B,10,5\n");
    folder.refuses("frontier --scenarios s.csv", 1, &["\"A\" has 2 scenarios but \"B\" has 1"]);
    folder.write("s.csv", "scenario,line,premium,loss\n1,A,10,3\n2,A,10,4\n");
    folder.refuses("frontier --scenarios s.csv", 1, &["2 scenarios are too few", "at least 200"]);
}

#[test]
fn treaty_structures_share_their_years() {
    let mut study = sample(|settings| {
        settings.structures = StructureGrid {
            retentions: vec![2e6],
            limits: vec![3e6],
            deductibles: vec![0.0],
            reinstatements: vec![],
            expenses: 0.0,
            years: 100_000,
        }
    });
    study.sources.retain(|kind, _| [TableKind::Claims, TableKind::Profile].contains(kind));
    study.pricing.tower_mut().covers.truncate(1);
    let runner = Immediate::default();
    let analysis = Analysis::new(&study, &runner);
    let (found, methods) = (steps::treaty_structures(&analysis).unwrap(), steps::methods(&analysis, None).unwrap());
    let [current, bare, same] = &found.all[..] else { panic!() };
    assert_eq!((current.capital, current.result), (same.capital, same.result));
    let priced = steps::tower_by(&analysis, 0, Some(firstloss::pricing::Approach::Exposure)).unwrap();
    let price = &priced.layers[0].rating().price;
    near(bare.result - current.result, price.premium.technical - price.expected_loss, 1e-3);
    near(bare.result, 0.35 * priced.subject_premium.unwrap(), 1e-3);
    // The gross year, compounded exactly.
    let lattice = firstloss::pricing::Lattice::of(
        methods.basis.leading(&study.pricing.rules).unwrap().model,
        "30m xs 0".parse().unwrap(),
        f64::INFINITY,
    );
    let year = firstloss::pricing::compound(&lattice, Default::default(), &Progress::default()).unwrap();
    near(bare.capital, year.value_at_risk(0.995) - year.mean(), 0.02);
    assert!(current.capital < bare.capital);
}

/// With two lines, a return leaves one free factor, which is searched on a fine grid.
#[test]
fn the_frontier_of_two_lines_is_exact_beside_the_floor_on_the_premium() {
    let lines = [line("Property", [100.0, 8.0, 40.0]), line("Motor", [100.0, 4.0, 30.0])];
    for correlation in [-0.3, 0.0, 0.25, 0.6] {
        let frontier = solved(model(&lines, correlation, ModelSettings::default()).unwrap());
        for point in frontier.points.iter().chain(&frontier.landmarks.same_return) {
            let books = (0..=7000).map(|step| 0.5 + 1e-4 * f64::from(step)).map(|x| [x, (point.gain - 8.0 * x) / 4.0]);
            let allowed = books.filter(|[x, y]| (0.5..=1.2).contains(y) && x + y >= 1.8);
            let capital = |[x, y]: [f64; 2]| (1600.0 * x * x + 900.0 * y * y + 2400.0 * correlation * x * y).sqrt();
            let least = allowed.map(capital).fold(f64::INFINITY, f64::min);
            assert!(point.capital <= least * (1.0 + 1e-6), "{correlation}: {} against {least}", point.capital);
        }
    }
}
