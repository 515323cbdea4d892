//! Public data and reference results. Run with `FIRSTLOSS_DATA=folder cargo test -- --ignored`, where the folder holds
//! `data/` and `reference/`.

use crate::support::*;
use firstloss::exhibits::views::{AnyView, PricingView};
use firstloss::import::{Address, Source, grids};
use firstloss::progress::Progress;
use firstloss::records::TableKind;
use firstloss::study::steps;
use serde_json::Value;
use std::path::PathBuf;

pub fn path(name: &str) -> PathBuf {
    std::path::absolute(
        PathBuf::from(std::env::var_os("FIRSTLOSS_DATA").expect("FIRSTLOSS_DATA names the folder")).join(name),
    )
    .unwrap()
}

fn data(name: &str) -> String {
    format!("'{}'", path("data").join(name).display())
}

fn reference(name: &str) -> Value {
    serde_json::from_slice(&std::fs::read(path("reference").join(name)).unwrap()).unwrap()
}

fn items(value: &Value) -> &[Value] {
    let items = value.as_array().unwrap();
    assert!(!items.is_empty());
    items
}

fn list(value: &Value) -> String {
    numbers(value).iter().map(f64::to_string).collect::<Vec<_>>().join(",")
}

fn word(value: &Value) -> &str {
    value.as_str().unwrap()
}

fn pairs(found: &Value, expected: &Value) -> Vec<(f64, f64)> {
    assert_eq!(items(found).len(), items(expected).len());
    numbers(found).into_iter().zip(numbers(expected)).collect()
}

#[test]
#[ignore = "needs FIRSTLOSS_DATA"]
fn reference_curves() {
    let (folder, reference) = (Folder::new(), reference("curves.json"));
    for case in items(&reference["cases"]) {
        let curve = if case["c"].is_null() {
            format!("mbbefd:b={},g={}", case["b"], case["g"])
        } else {
            format!("swissre:{}", case["c"])
        };
        let found = folder.json(&format!("curve {curve} --at {}", list(&reference["at"])));
        ["curve", "survival"]
            .iter()
            .flat_map(|key| pairs(&found[key], &case[key]))
            .for_each(|(found, expected)| near(found, expected, 1e-10));
        near(number(&found["mean"]), number(&case["mean"]), 1e-10);
    }
}

#[test]
#[ignore = "needs FIRSTLOSS_DATA"]
fn reference_fits() {
    let (folder, reference) = (Folder::new(), reference("fits.json"));
    for (file, case) in
        items(&reference["files"]).iter().flat_map(|file| items(&file["fits"]).iter().map(move |case| (file, case)))
    {
        let line = format!(
            "fit {} --at {} --family {} --threshold {}",
            data(word(&file["file"])),
            list(&reference["at"]),
            word(&case["family"]),
            case["threshold"]
        );
        let found = folder.json(&line);
        assert_eq!((&found["claims_used"], &found["claims_fitted"]), (&file["claims_used"], &case["claims_fitted"]));
        within(number(&found["log_likelihood"]), number(&case["log_likelihood"]), 1e-4);
        found["parameters"]
            .as_object()
            .unwrap()
            .iter()
            .for_each(|(name, value)| near(number(value), number(&case[name]), 0.01));
        pairs(&found["curve"], &case["curve"])
            .into_iter()
            .chain(pairs(&found["empirical"], &file["empirical"]))
            .for_each(|(found, expected)| within(found, expected, 1e-4));
        if !case["standard_error"].is_null() {
            pairs(&found["standard_error"], &case["standard_error"])
                .into_iter()
                .for_each(|(found, expected)| near(found, expected, 0.01));
        }
        if !file["empirical_by_amount"].is_null() {
            pairs(&folder.json(&format!("{line} --weighting amount"))["empirical"], &file["empirical_by_amount"])
                .into_iter()
                .for_each(|(found, expected)| within(found, expected, 1e-9));
        }
    }
}

#[test]
#[ignore = "needs FIRSTLOSS_DATA"]
fn the_recommended_curve_prices_covers_as_the_claims_do() {
    let folder = Folder::new();
    for (file, seed) in ["beaonre.csv", "fremarine.csv"].iter().flat_map(|file| (1..5).map(move |seed| (file, seed))) {
        let found = folder.json(&format!("fit {} --at 5%,10%,25% --seed {seed}", data(file)));
        pairs(&found["curve"], &found["empirical"])
            .into_iter()
            .for_each(|(fitted, observed)| near(1.0 - fitted, 1.0 - observed, 0.15));
    }
    says(
        &folder.json(&format!("fit {} --family mbbefd --threshold 0", data("beaonre.csv")))["notes"],
        &["above 10% of the value 41% too cheap"],
    );
}

#[test]
#[ignore = "needs FIRSTLOSS_DATA"]
fn reference_burning_cost_and_pareto_severity() {
    let (folder, reference) = (Folder::new(), reference("pricing.json"));
    let case = &reference["burning_cost"];
    let found = &folder.json(&format!(
        "burn {} --premiums {} --layer '{}'",
        data(word(&case["claims"])),
        data(word(&case["premiums"])),
        word(&case["layer"])
    ))["layers"][0];
    near(number(&found["rate"]), number(&case["rate"]), 1e-9);
    items(&found["years"])
        .iter()
        .for_each(|year| within(number(&year["loss"]), number(&case["loss_by_year"][year["year"].to_string()]), 0.01));

    let case = &reference["pareto_severity"];
    let found = folder.json(&format!(
        "aggregate --claims {} --threshold {} --layer '30 xs 20'",
        data(word(&case["file"])),
        case["threshold"]
    ));
    assert_eq!(found["claims_fitted"], case["claims"]);
    near(number(&found["severity"]["parameters"]["alpha"]), number(&case["alpha"]), 1e-9);
}

#[test]
#[ignore = "needs FIRSTLOSS_DATA"]
fn real_files_are_read_whole() {
    let folder = Folder::new();
    for (file, flags, rows, role, header) in [
        ("ANUTravelClaims2022.csv", "claims", 2107, "loss", "Incurred Loss"),
        ("beaonre.csv", "claims", 1823, "sum_insured", "SumInsured"),
        ("besecura.csv", "claims", 371, "year", "Year"),
        ("danishuni.csv", "claims", 2167, "date", "Date"),
        ("brvehinsdr.csv", "claims", 500, "rate", "V1"),
        ("fremarine.csv", "claims", 1274, "loss", "ClaimCharge"),
        ("freMTPL2sev.csv", "claims", 26444, "loss", "ClaimAmount"),
        ("freMTPL2freq.csv.gz", "claims --column loss=Exposure", 677_991, "loss", "Exposure"),
        ("lgpif_claims_with_coverage.csv", "claims", 6258, "loss", "Claim"),
        ("lgpif_profile_2010.csv", "profile", 14, "total_sum_insured", "BCcov"),
        ("lgpif_yearly_premium.csv", "premiums", 5, "premium", "Premium"),
        (
            "SourceLocOEDPiWind10Currency.csv",
            "profile",
            10,
            "sum_insured",
            "BuildingTIV + OtherTIV + ContentsTIV + BITIV",
        ),
    ] {
        let found = folder.json(&format!("read {} --as {flags}", data(file)));
        assert_eq!((items(&found["rows"]).len(), word(&found["columns"][role])), (rows, header), "{file}");
    }
    assert_eq!(
        folder.json(&format!("read {} --as claims", data("ANUTravelClaims2022.csv")))["rows"][1]["date"],
        "2022-04-09"
    );
}

#[test]
#[ignore = "needs FIRSTLOSS_DATA"]
fn other_programs_files_give_their_cells() {
    let rows = |name: &str| {
        let source = Source::from_path(&path("data/formats").join(name)).unwrap();
        let grid = grids(&source, &Progress::default()).unwrap().remove(0);
        let cells = |row| grid.columns.clone().map(|column| grid.cell(Address { row, column }).to_owned()).collect();
        grid.rows().map(cells).collect::<Vec<Vec<String>>>()
    };
    for name in ["comma_in_quotes", "escaped_quotes", "quotes_and_newlines", "utf8"] {
        let found = rows(&format!("{name}.csv"));
        let expected: Value =
            serde_json::from_slice(&std::fs::read(path(&format!("data/formats/{name}.json"))).unwrap()).unwrap();
        assert_eq!(found.len() - 1, items(&expected).len());
        for (cells, row) in found[1..].iter().zip(items(&expected)) {
            found[0].iter().zip(cells).for_each(|(header, cell)| assert_eq!(cell, word(&row[header]), "{name}"));
        }
    }
    for name in ["date.ods", "date.xls", "date.xlsx", "date_1904.xlsx"] {
        assert_eq!(rows(name)[0], ["2021-01-01", "15"], "{name}");
    }
}

#[test]
#[ignore = "needs FIRSTLOSS_DATA"]
fn the_reference_frontier() {
    let [lines, matrix] = ["book_lines.csv", "book_correlation.csv"].map(|name| path("reference").join(name));
    let found =
        Folder::new().json(&format!("frontier --lines '{}' --correlation '{}'", lines.display(), matrix.display()));
    let (expected, place) =
        (reference("frontier.json"), |point: &Value| [number(&point["return"]), number(&point["capital"])]);
    near(place(&found["current"])[1], place(&expected["current"])[1], 1e-6);
    let points: Vec<[f64; 2]> = items(&found["points"]).iter().map(place).collect();
    for [gain, capital] in items(&expected["points"]).iter().map(place) {
        let next = points.partition_point(|point| point[0] < gain).clamp(1, points.len() - 1);
        let ([x0, y0], [x1, y1]) = (points[next - 1], points[next]);
        near(y0 + (y1 - y0) * (gain - x0) / (x1 - x0), capital, 5e-4);
    }
}

#[test]
#[ignore = "needs FIRSTLOSS_DATA"]
fn the_reference_tariffs() {
    let (folder, expected) = (Folder::new(), reference("tariff.json"));
    for (family, figures) in
        expected.as_object().unwrap().iter().filter(|(key, _)| !["method", "vuong"].contains(&key.as_str()))
    {
        let response = if ["gamma", "tweedie:1.66"].contains(&family.as_str()) { "claimcst0" } else { "numclaims" };
        let found = folder.json(&format!(
            "tariff {} --response {response} --exposure exposure --factors veh_age,agecat,area,gender --family \
             {family} --tests",
            data("dataCar.csv")
        ));
        let ratio = |factor: &str, a: &str, b: &str| {
            number(&found["relativities"][factor][a]) / number(&found["relativities"][factor][b])
        };
        for (key, value) in figures.as_object().unwrap() {
            let own = match key.split_once('.') {
                Some(("relativity", "agecat 6 over 1")) => ratio("agecat", "6", "1"),
                Some(("relativity", _)) => ratio("area", "F", "A"),
                Some(("drop_one_likelihood_ratio", factor)) => number(&found["tests"][factor]["statistic"]),
                Some(_) => continue,
                None => number(&found[key]),
            };
            near(own, number(value), if key == "theta" || family == "zip" { 1e-4 } else { 1e-6 });
        }
    }
}

#[test]
#[ignore = "needs FIRSTLOSS_DATA"]
fn the_reference_errors_and_vuong_test() {
    use firstloss::tariff::{FactorSpec, Family, TweedieForm, vuong};
    let (mut study, expected) = (firstloss::study::Study::of_first_release(), reference("tariff.json"));
    study.put_source(TableKind::Policies.into(), Source::from_path(&path("data/dataCar.csv")).unwrap());
    let settings = &mut study.tariff;
    (settings.policies.held_out, settings.power, settings.form, settings.other_factors) =
        (0.0, Some(1.66), TweedieForm::Offset, false);
    settings.factors = ["veh_age", "gender", "area", "agecat"].map(|name| (name.into(), FactorSpec::default())).into();
    let runner = firstloss::study::Immediate::default();
    let of =
        |family: Family| steps::tariff_of(&firstloss::study::Analysis::new(&study, &runner), &[family], false).unwrap();
    for key in ["poisson", "negative-binomial", "gamma", "tweedie:1.66"] {
        let error = of(key.split(':').next().unwrap().parse().unwrap()).ratio(3, [5, 0]).model_error.unwrap();
        near(error, number(&expected[key]["log_relativity_standard_error.agecat 6 over 1"]), 1e-6);
    }
    // The sandwich of statsmodels' fit, worked out in numpy.
    near(of(Family::Tweedie).ratio(3, [5, 0]).error.unwrap(), 0.303_829, 1e-5);
    near(
        vuong(&of(Family::NegativeBinomial), &of(Family::Poisson)).unwrap(),
        number(&expected["vuong"]["negative-binomial against poisson"]),
        1e-5,
    );
}

#[test]
#[ignore = "needs FIRSTLOSS_DATA"]
fn the_property_funds_large_losses_price_it_near_its_burning_cost() {
    let folder = Folder::new();
    let mut file = csv::Reader::from_path(path("data/lgpif_claims_with_coverage.csv")).unwrap();
    let headers = file.byte_headers().unwrap().clone();
    let column = |name: &str| headers.iter().position(|header| header == name.as_bytes()).unwrap();
    let value = |row: &csv::ByteRecord, name| String::from_utf8_lossy(&row[column(name)]).parse::<f64>().unwrap();
    let claims = file.byte_records().map(Result::unwrap).map(|row| (value(&row, "Year"), value(&row, "Claim")));
    let large: String =
        claims.filter(|(_, loss)| *loss > 100e3).map(|(year, loss)| format!("{year},{loss}\n")).collect();
    folder.write("large.csv", format!("Year,Claim\n{large}"));
    let found = folder.json(&format!(
        "price large.csv {} {} --layer '250k xs 250k' --layer '1m xs 500k' --layer '8.5m xs 1.5m'",
        data("lgpif_profile_2010.csv"),
        data("lgpif_yearly_premium.csv")
    ));
    assert_eq!(found["reporting_threshold"], 100e3);
    for (layer, burning_cost) in items(&found["layers"]).iter().zip([1_566_061.0, 2_420_645.0, 3_364_854.0]) {
        near(number(&layer["methods"]["burning_cost"]["expected_loss"]), burning_cost, 1e-5);
        near(number(&layer["expected_loss"]), burning_cost, 0.35);
        assert!((number(&layer["lower"])..number(&layer["upper"])).contains(&burning_cost), "{layer}");
    }
}

#[test]
#[ignore = "needs FIRSTLOSS_DATA"]
fn the_property_fund_shows_every_view_and_writes_every_report() {
    let folder = Folder::new();
    let files = ["lgpif_claims_with_coverage.csv", "lgpif_profile_2010.csv", "lgpif_yearly_premium.csv"].map(data);
    let layers = "--layer '750k xs 250k' --layer '4m xs 1m' --layer 'unlimited xs 5m'";
    folder.json(&format!("price {} {layers} --quote 4m --quote 3m --quote 2m --save a.firstloss", files.join(" ")));
    let shown = crate::validation::sweep::assert_sound(folder.study("a.firstloss"));
    assert!([PricingView::Frequency, PricingView::Updated].iter().all(|view| shown.contains(&AnyView::Pricing(*view))));
}

/// Frees and Valdez's liability claims, against scipy's fits to censored data.
#[test]
#[ignore = "needs FIRSTLOSS_DATA"]
fn liability_claims_are_fitted_as_censored_at_their_limits() {
    let fit = |family: &str| {
        Folder::new().json(&format!("fit {} --family {family} --base 100k --at 1m", data("lossalaefull.csv")))
    };
    let best = fit("best");
    assert_eq!((&best["family"], &best["claims"], &best["censored"]), (&"lognormal".into(), &1500.into(), &34.into()));
    all_near(&["mu", "sigma"].map(|name| number(&best["parameters"][name])), &[9.392_284_877, 1.667_005_441], 1e-5);
    near(number(&best["factors"][0]["empirical"]), 1.685_334_967, 1e-9);
    says(&best["notes"], &["148 claims without a policy limit"]);
    all_near(
        &["alpha", "scale"].map(|name| number(&fit("pareto")["parameters"][name])),
        &[1.134_847_305, 14_443.022_87],
        1e-4,
    );
    within(number(&best["log_likelihood"]), -16_535.195_758, 1e-4);
    within(number(&fit("mixed-exponential")["log_likelihood"]), -16_533.889_516, 1e-3);
}

#[test]
#[ignore = "needs FIRSTLOSS_DATA"]
fn noise_is_not_significant_and_a_short_listing_gives_the_curve_of_its_own_years() {
    let folder = Folder::new();
    let fault = |name: &str| format!("'{}'", path("faults").join(name).display());
    let found = folder.json(&format!(
        "tariff {} --response claims --family poisson --factors postcode --tests",
        fault("noise_factor.csv")
    ));
    within(number(&found["tests"]["postcode"]["p_value"]), 0.727, 5e-4);
    within(number(&found["aic"]), 2050.6, 0.05);
    let files = ["claims", "premiums", "profiles", "index"]
        .map(|name| format!("--{name} {}", fault(&format!("market_short_listing/{name}.csv"))));
    let found = folder.json(&format!(
        "market {} --currency EUR --exchange-rate NOK=0.09 --exchange-rate CHF=1.05 --from 1m --to 15m --step 200k --loss-ratio 65%",
        files.join(" ")
    ));
    within(number(&found["parameters"]["c"]), 3.83, 0.005);
}
