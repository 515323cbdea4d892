//! Lessons on pricing treaties and choosing a book.

use super::{Dial, Lesson};
use crate::curves::CurveSpec;
use crate::error::Result;
use crate::exhibits::{Axis, Block, Chart, ColourRole, Exhibit, Format, Mark, pricing};
use crate::frontier::{Book, Correlation, Line, Model, ModelSettings, Search, solve};
use crate::import::Source;
use crate::notation::{compact, percent};
use crate::note::Notes;
use crate::numerics::Span;
use crate::pricing::{AnnualTerms, Cover, Layer, Reinstatements, Severity, Treaty, TypedClass};
use crate::progress::Progress;
use crate::records::TableKind;
use crate::study::{Analysis, Immediate, Outcome, PricingCurve, Study, steps};
use std::sync::Arc;

/// A study of small tables and one layer.
fn study(tables: &[(TableKind, &str)], cover: Cover) -> Study {
    let mut study = Study {
        sources: tables.iter().map(|(kind, text)| (*kind, Source::from_bytes("the lesson", *text))).collect(),
        ..Study::default()
    };
    study.pricing.tower_mut().covers = vec![cover];
    study
}

/// One of the Pricing page's own exhibits, cut down to its first figures, chart and table.
fn borrowed(study: &Study, exhibit: impl Fn(&Analysis) -> Outcome<Exhibit>) -> Result<Exhibit> {
    let whole = exhibit(&Analysis::new(study, &Immediate::default()))?;
    Ok(Exhibit {
        figures: whole.figures.iter().take(3).cloned().collect(),
        summary: whole.summary.clone(),
        notes: Notes::new(),
        charts: whole.charts.iter().take(1).cloned().collect(),
        tables: whole.tables.iter().skip(1).take(1).cloned().collect(),
    })
}

fn expected_loss(study: &Study) -> Result<f64> {
    Ok(steps::priced_tower(&Analysis::new(study, &Immediate::default()))?.total(|price| price.expected_loss))
}

fn rated(profile: &str, layer: Layer, c: f64, loss_ratio: f64) -> Study {
    let mut study = study(&[(TableKind::Profile, profile)], layer.into());
    study.curves.own = CurveSpec::swiss_re(c);
    study.curves.pricing_curve = PricingCurve::Own;
    study.pricing.portfolio.loss_ratio = Some(loss_ratio);
    study
}

pub const PROFILE: Lesson = Lesson {
    text: include_str!("../../../assets/lessons/4-rating-a-profile.txt"),
    dials: &[
        Dial { label: "Retention", start: 1e6, range: Span::new(0.2e6, 8e6), format: Format::Amount },
        Dial { label: "Limit", start: 4e6, range: Span::new(0.5e6, 10e6), format: Format::Amount },
        Dial { label: "Swiss Re c", start: 3.0, range: Span::new(1.0, 6.0), format: Format::Number },
        Dial { label: "Loss ratio", start: 0.6, range: Span::new(0.3, 1.0), format: Format::Percent },
    ],
    exhibit: |dials| {
        let profile = "sum_insured,premium\n500k,4m\n2m,3m\n5m,2m\n10m,1m\n";
        borrowed(&rated(profile, Layer { retention: dials[0], limit: dials[1] }, dials[2], dials[3]), |analysis| {
            pricing::exposure(analysis, 0)
        })
    },
    answer: || expected_loss(&rated("sum_insured,premium\n5m,2m\n", Layer { retention: 1e6, limit: 2e6 }, 3.0, 0.6)),
};

fn burnt(claims: &str, premiums: &str, layer: Layer, inflation: f64) -> Study {
    let mut study = study(&[(TableKind::Claims, claims), (TableKind::Premiums, premiums)], layer.into());
    let experience = &mut study.pricing.experience;
    experience.pricing_year = Some(2026);
    experience.claims_trend.rate = inflation;
    experience.premium_trend.rate = inflation;
    experience.reporting_threshold = Some(0.0);
    study
}

pub const BURNING: Lesson = Lesson {
    text: include_str!("../../../assets/lessons/6-burning-cost.txt"),
    dials: &[
        Dial { label: "Inflation", start: 0.0, range: Span::new(0.0, 0.12), format: Format::Percent },
        Dial { label: "Retention", start: 1e6, range: Span::new(0.8e6, 3e6), format: Format::Amount },
    ],
    exhibit: |dials| {
        let claims = "year,loss\n2020,900k\n2020,1400k\n2021,950k\n2021,800k\n2022,2600k\n2022,850k\n2023,1100k\n2024,\
                      950k\n2024,1700k\n2025,1200k\n";
        let premiums = "year,premium\n2020,10m\n2021,10.5m\n2022,11m\n2023,11.5m\n2024,12m\n2025,12.5m\n";
        let exhibit =
            borrowed(&burnt(claims, premiums, Layer { retention: dials[1], limit: 3e6 }, dials[0]), |analysis| {
                pricing::burning(analysis, 0, false)
            })?;
        Ok(Exhibit { tables: Vec::new(), ..exhibit })
    },
    answer: || Ok(Layer { retention: 1e6, limit: 3e6 }.pays(1.2e6 * 1.1 * 1.1)),
};

fn reinstated(count: f64, price: f64) -> Cover {
    Cover {
        terms: AnnualTerms {
            reinstatements: Some(Reinstatements(vec![price; count as usize])),
            ..AnnualTerms::default()
        },
        ..Layer { limit: 4e6, retention: 2e6 }.into()
    }
}

pub const REINSTATEMENTS: Lesson = Lesson {
    text: include_str!("../../../assets/lessons/8-reinstatements.txt"),
    dials: &[
        Dial { label: "Reinstatements", start: 1.0, range: Span::new(0.0, 4.0), format: Format::Count },
        Dial { label: "Their price", start: 1.0, range: Span::new(0.0, 2.0), format: Format::Percent },
        Dial { label: "Claims a year", start: 1.0, range: Span::new(0.1, 4.0), format: Format::Number },
    ],
    exhibit: |dials| {
        let mut study = study(&[], reinstated(0.0, 0.0));
        study.pricing.tower_mut().covers = (0..5).map(|count| reinstated(f64::from(count), dials[1])).collect();
        study.pricing.frequency.typed = true;
        study.pricing.frequency.classes = vec![TypedClass { count: dials[2], severity: Severity::pareto(1.5, 2e6) }];
        let tower = steps::priced_tower(&Analysis::new(&study, &Immediate::default()))?;
        let mut exhibit = Exhibit::default();
        let price = &tower.layers[dials[0] as usize].rating().price;
        exhibit.figure("Expected loss", Format::Amount.of(price.expected_loss), "to 4m xs 2m");
        exhibit.figure("Pure premium", Format::Amount.of(price.pure_premium), "paid up front");
        exhibit.figure("Chance of exhaustion", Format::Percent.of(price.exhaustion), "of the years");
        exhibit.summary = format!(
            "Reinstatement premiums are expected to pay for {} of the loss.",
            percent(1.0 - price.income_factor().recip())
        );
        let bars = |later: bool| {
            Mark::Blocks(
                tower
                    .layers
                    .iter()
                    .enumerate()
                    .map(|(position, layer)| {
                        let price = &layer.rating().price;
                        let [from, to] =
                            if later { [price.pure_premium, price.expected_loss] } else { [0.0, price.pure_premium] };
                        Block::column(position as f64, from, to, compact(to - from))
                    })
                    .collect(),
            )
        };
        let chart = Chart::new(
            "Who pays for the expected loss",
            Axis::named("Reinstatements", 0..5),
            Axis::new("Premium", Format::Amount),
        );
        exhibit.charts.push(
            chart
                .with("Up front", ColourRole::Nth(0), bars(false))
                .with("On reinstating", ColourRole::Nth(1), bars(true))
                .with("Yours", ColourRole::Recommended, Mark::Ring([dials[0], price.expected_loss])),
        );
        Ok(exhibit)
    },
    answer: || {
        let Cover { layer, terms, .. } = reinstated(1.0, 1.0);
        Ok(800e3 * Treaty::new(layer, &terms, None)?.reinstatement_cost(layer.pays(5e6)))
    },
};

fn two_lines(correlation: f64) -> Result<Model> {
    let lines = [("Motor", 3e6, 30e6), ("Property", 7e6, 40e6)].map(|(name, result, capital)| Line {
        premium: Some(100e6),
        result: Some(result),
        capital: Some(capital),
        ..Line::named(name)
    });
    let matrix = Correlation {
        names: lines.iter().map(|line| line.name.clone()).collect(),
        cells: vec![vec![1.0, correlation], vec![correlation, 1.0]],
    };
    let mut settings = ModelSettings::default();
    settings.limits.bounds = Span::new(0.5, 1.5);
    Model::new(Arc::new(Book::new(&lines, None, Some(&matrix), false)?), Arc::default(), settings)
}

pub const FRONTIER: Lesson = Lesson {
    text: include_str!("../../../assets/lessons/11-frontier.txt"),
    dials: &[
        Dial { label: "Factor of Motor", start: 1.0, range: Span::new(0.5, 1.5), format: Format::Number },
        Dial { label: "Factor of Property", start: 1.0, range: Span::new(0.5, 1.5), format: Format::Number },
        Dial { label: "Correlation", start: 0.3, range: Span::new(-0.5, 1.0), format: Format::Number },
    ],
    exhibit: |dials| {
        let frontier = solve(Arc::new(two_lines(dials[2])?), &Search::default(), &Progress::default())?;
        let own = frontier.model.point(&dials[..2]);
        let mut exhibit = Exhibit::default();
        exhibit.figure("Return", Format::Amount.of(own.gain), "of your book");
        exhibit.figure(
            "Capital",
            Format::Amount.of(own.capital),
            format!("{} if added up", compact(30e6 * dials[0] + 40e6 * dials[1])),
        );
        exhibit.figure(
            "Return on capital",
            Format::Percent.of(own.ratio()),
            format!("at best {}", Format::Percent.of(frontier.landmarks.best_ratio.clone().ratio())),
        );
        exhibit.summary = if frontier.model.admits(&own.factors) {
            "Move the factors until your book lies on the frontier."
        } else {
            "This book has less than 90% of today's premium."
        }
        .into();
        let positions =
            |points: &[crate::frontier::Point]| points.iter().map(|point| [point.capital, point.gain]).collect();
        let chart = Chart::new(
            "Return against capital",
            Axis::new("Capital", Format::Amount),
            Axis::new("Return", Format::Amount),
        );
        exhibit.charts.push(
            chart
                .with("Other books", ColourRole::Faint, Mark::Points(positions(&frontier.cloud)))
                .with("Frontier", ColourRole::Nth(0), Mark::Line(positions(&frontier.points)))
                .with("Your book", ColourRole::Recommended, Mark::Ring([own.capital, own.gain])),
        );
        Ok(exhibit)
    },
    answer: || Ok(two_lines(0.5)?.point(&[1.0; 2]).capital),
};
