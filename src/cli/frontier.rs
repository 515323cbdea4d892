//! The command `frontier`: its flags and its JSON.

use super::file_flags::{MoneyFlags, ReadFlags, named_number, one_of};
use super::json::{Object, keyed, object};
use super::work::Work;
use crate::choice::Choice;
use crate::error::{Result, ensure, unusable};
use crate::exhibits::frontier as exhibits;
use crate::frontier::{
    Account, Lever, Limits, Measure, Model, ModelSettings, Pick, Point, SEGMENTS, Saving, Search, Solver, Spread,
    Stability, StabilitySettings, Variation,
};
use crate::notation::{parse, parse_list};
use crate::numerics::Span;
use crate::records::TableKind;
use crate::study::{FrontierSettings, Study, steps};
use clap::Args;
use serde_json::Value;
use std::path::PathBuf;

#[derive(Args)]
pub struct FrontierFlags {
    /// A table of lines
    #[arg(long, value_name = "FILE", required_unless_present = "scenarios")]
    lines: Option<PathBuf>,
    /// The lines' correlation matrix
    #[arg(long, value_name = "FILE")]
    correlation: Option<PathBuf>,
    /// An internal model's scenarios
    #[arg(long, value_name = "FILE")]
    scenarios: Option<PathBuf>,
    /// The least and greatest factor of each line that has none of its own
    #[arg(long, value_name = "LOW,HIGH", default_value = "0.5,1.2", value_parser = pair, allow_hyphen_values = true)]
    bounds: Span,
    /// The least premium, as a share of today's
    #[arg(long, default_value = "90%", value_parser = parse)]
    premium_floor: f64,
    /// Which premium that is, with --account net
    #[arg(long, default_value = "gross", value_parser = one_of::<Account>())]
    floor_on: Account,
    /// At most this many points
    #[arg(long, default_value_t = 100)]
    points: usize,
    #[arg(long, default_value = "0%", value_parser = parse)]
    tax: f64,
    #[arg(long, default_value = "gross", value_parser = one_of::<Account>())]
    account: Account,
    #[arg(long, default_value = "value-at-risk", value_parser = one_of::<Measure>())]
    measure: Measure,
    /// The level at which capital is measured
    #[arg(long, default_value = "99.5%", value_parser = parse)]
    level: f64,
    /// Discounts losses by each line's delay, and later years' capital
    #[arg(long, default_value = "0%", value_parser = parse, allow_hyphen_values = true)]
    interest: f64,
    /// Between catastrophe capital and the rest, beside a matrix
    #[arg(long, default_value = "0.25", value_parser = parse, allow_hyphen_values = true)]
    cat_correlation: f64,
    /// For the economic combined ratio
    #[arg(long, default_value = "6%", value_parser = parse)]
    cost_of_capital: f64,
    /// Replace a matrix that is not valid by the nearest that is
    #[arg(long)]
    nearest_correlation: bool,
    /// Move at most this many lines
    #[arg(long, value_name = "LINES")]
    most_moved: Option<usize>,
    /// As a share of the premium that is added or given up
    #[arg(long, default_value = "0%", value_parser = parse)]
    cost_of_change: f64,
    /// The fall in the margin on new premium by the time that a line has doubled
    #[arg(long, default_value = "0%", value_parser = parse)]
    margin_decay: f64,
    #[arg(long, default_value = "volume", value_parser = one_of::<Lever>())]
    lever: Lever,
    /// The greatest quota share
    #[arg(long, default_value = "50%", value_parser = parse)]
    most_ceded: f64,
    /// Expenses less commission, as a share of the ceded premium
    #[arg(long, default_value = "0%", value_parser = parse, allow_hyphen_values = true)]
    cession_cost: f64,
    #[arg(long, default_value = "best", value_parser = one_of::<Solver>())]
    solver: Solver,
    /// The number of generations that NSGA-II runs for
    #[arg(long)]
    generations: Option<usize>,
    #[arg(long, default_value_t = 1)]
    seed: u64,
    /// Also value a book of your own (repeatable)
    #[arg(long, value_name = "LINE=FACTOR", value_parser = named_number)]
    factor: Vec<(String, f64)>,
    /// Also repeat the search this often, and advise on each line
    #[arg(long)]
    runs: Option<usize>,
    /// Also trace the frontier with at most 1, 2, 3, 5… lines moved
    #[arg(long)]
    few_moves: bool,
    /// What differs between the runs
    #[arg(long, default_value = "data", value_parser = one_of::<Variation>())]
    vary: Variation,
    #[command(flatten)]
    money: MoneyFlags,
    #[command(flatten)]
    read: ReadFlags,
}

fn pair(text: &str) -> Result<Span> {
    match parse_list(text)?[..] {
        [low, high] => Ok(Span { low, high }),
        _ => Err(unusable!("write two factors, such as 0.5,1.2")),
    }
}

impl FrontierFlags {
    pub fn study(&self) -> Result<Study> {
        ensure!(
            self.scenarios.is_some() || self.correlation.is_some(),
            "The lines' capital cannot be added up without --correlation or --scenarios."
        );
        let limits = Limits {
            lever: self.lever,
            bounds: self.bounds,
            premium_floor: self.premium_floor,
            floor_on: self.floor_on,
            most_moved: self.most_moved,
            cost_of_change: self.cost_of_change,
            margin_decay: self.margin_decay,
            most_ceded: self.most_ceded,
            cession_cost: self.cession_cost,
        };
        let frontier = FrontierSettings {
            nearest_correlation: self.nearest_correlation,
            model: ModelSettings {
                account: self.account,
                measure: self.measure,
                level: self.level,
                tax: self.tax,
                interest: self.interest,
                cat_correlation: self.cat_correlation,
                cost_of_capital: self.cost_of_capital,
                limits,
            },
            search: Search { solver: self.solver, points: self.points, generations: self.generations, seed: self.seed },
            stability: StabilitySettings {
                variation: self.vary,
                runs: self.runs.unwrap_or_default(),
                ..StabilitySettings::default()
            },
            own_factors: self.factor.iter().cloned().collect(),
            ..FrontierSettings::default()
        };
        let files = [
            (TableKind::Scenarios, self.scenarios.as_deref()),
            (TableKind::Lines, self.lines.as_deref()),
            (TableKind::Correlation, self.correlation.as_deref()),
        ];
        Ok(Study { frontier, money: self.money.money()?, ..self.read.study(&files)? })
    }
}

fn advice_keys(model: &Model, stability: &Stability) -> Value {
    const KEYS: [&str; SEGMENTS.len()] = ["whole", "low", "middle", "high", "best_ratio"];
    let spread = |spread: Spread| {
        object! {
                "advice": spread.advice.key(), "mean": spread.mean, "lower": spread.range.low,
                "upper": spread.range.high, "p_value": spread.p_value,
        }
    };
    let advice = stability.segments.iter().map(|segments| keyed(KEYS.into_iter().zip(segments.map(spread))));
    keyed(model.book.lines.iter().map(|line| &line.name).zip(advice)).into()
}

impl Work<'_> {
    pub fn frontier(&mut self, flags: Option<&FrontierFlags>) -> Result<Object> {
        let frontier = steps::frontier(&self.analysis)?;
        let settings = &self.analysis.study.frontier;
        let model = &frontier.model;
        let names = || frontier.model.book.lines.iter().map(|line| &line.name);
        self.report.notes.extend(frontier.notes.iter().cloned());
        self.report.notes.extend(
            (model.book.has_net() && model.settings.account == Account::Gross)
                .then_some("The scenarios have net amounts too. These results are gross."),
        );
        let point = |point: &Point| {
            object! {
                "return": point.gain, "capital": point.capital,
                "factors": keyed(names().zip(point.factors.iter().copied())),
            }
        };
        let today = steps::allocation(&self.analysis, Pick::Today)?;
        let lines = today.shares.iter().map(|share| {
            object! {
                "premium": share.premium, "return": share.gain, "euler_share": share.euler,
                "covariance_share": share.covariance, "loss_ratio": share.loss_ratio,
                "combined_ratio": share.combined_ratio, "economic_combined_ratio": share.economic_ratio,
            }
        });
        let mut keys = object! {
            "current": point(&frontier.current), "points": frontier.points.iter().map(point).collect::<Vec<_>>(),
            "exact": frontier.exact, "best_ratio": point(&frontier.landmarks.best_ratio),
            "same_return": frontier.landmarks.same_return.as_ref().map(point),
            "same_capital": frontier.landmarks.same_capital.as_ref().map(point),
            "held_out": frontier.saving.map(|Saving { searched, other }| object! {
                "searched": searched, "other": other,
            }),
            "lines": keyed(names().zip(lines)),
        };
        self.show(|analysis| exhibits::frontier(analysis, Pick::SameReturn, None))?;
        self.show(|analysis| exhibits::contributions(analysis, Pick::Today))?;
        if !settings.own_factors.is_empty() {
            for (name, factor) in &settings.own_factors {
                ensure!(names().any(|own| own == name), "The book has no line \"{name}\".");
                ensure!((0.0..=10.0).contains(factor), "The factor of {name} must lie between 0 and 10.");
            }

            keys.insert("own".into(), point(&steps::own_book(&self.analysis)?.point).into());
            self.show(|analysis| exhibits::contributions(analysis, Pick::Own))?;
        }
        if settings.model.account == Account::Net {
            keys.insert("net_fits".into(), self.net_fit_keys(model)?);
            self.show(|analysis| exhibits::net_fits(analysis, 0))?;
        }
        if flags.is_some_and(|flags| flags.few_moves) {
            let all = steps::few_moves(&self.analysis)?;
            let each = all.iter().map(|each| {
                object! {
                    "most_moved": each.most_moved, "points": each.points.iter().map(point).collect::<Vec<_>>(),
                    "same_return": each.landmarks.same_return.as_ref().map(point),
                    "same_capital": each.landmarks.same_capital.as_ref().map(point),
                }
            });
            keys.insert("few_moves".into(), each.collect());
            self.show(exhibits::few_moves)?;
        }
        if flags.is_some_and(|flags| flags.runs.is_some()) {
            let stability = steps::frontier_stability(&self.analysis)?;
            self.report.notes.extend(stability.notes.iter().cloned());
            keys.insert("advice".into(), advice_keys(model, &stability));
            keys.extend(
                stability.reseeded.iter().map(|reseeded| ("advice_by_seed".into(), advice_keys(model, reseeded))),
            );
            self.show(|analysis| exhibits::advice(analysis, 0))?;
        }
        Ok(keys)
    }

    fn net_fit_keys(&self, model: &Model) -> Result<Value> {
        let fits = steps::net_fits(&self.analysis)?;
        let fits = fits.iter().map(|fit| {
            let breaks = |predictor: usize| {
                fit.curve.breaks.iter().filter(|at| at.predictor == predictor).map(|at| at.at).collect::<Vec<_>>()
            };
            object! {
                "line": model.book.lines[fit.line].name, "losses": if fit.is_cat { "cat" } else { "large" },
                "breakpoints": breaks(0), "treaty_breakpoints": breaks(1),
                "r_squared": fit.training_r_squared, "held_out_r_squared": fit.held_out_r_squared,
            }
        });
        Ok(fits.map(Value::from).collect())
    }
}
