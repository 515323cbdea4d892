//! The profile of a table that has been read: totals to reconcile, its shape, and every row in doubt.

use super::{Axis, Block, Cell, Chart, ColourRole, Exhibit, Figure, Format, Mark, Table, worded};
use crate::choice::Choice;
use crate::import::{Loaded, Reading};
use crate::notation::{compact, counted};
use crate::note::{Cure, Setting, cured};
use crate::numerics::Xy;
use crate::numerics::elementary::geometrically;
use crate::numerics::thinning::thinned;
use crate::records::{
    Business, Records, ReportingThreshold, Role, Shape, TableKind, ThresholdOrigin, Values, Yearly, warnings,
};
use crate::study::steps::Prepared;
use crate::study::{Analysis, Outcome, Shared, Step, TableSlot, optional, steps};
use std::collections::BTreeMap;
use std::sync::Arc;

/// A profile with more sizes is shown as a histogram.
const MOST_COLUMNS: usize = 40;
pub(super) const TOTALS: &str = "Totals";
const CLAIM_SIZES: &str = "Sizes of claims";

#[derive(PartialEq)]
struct Inputs {
    reading: Shared<Reading>,
    prepared: Option<Outcome<Prepared>>,
    threshold: Option<Shared<ReportingThreshold>>,
}

pub fn table(analysis: &Analysis, slot: TableSlot) -> Outcome<Exhibit> {
    // A market file is converted cedant by cedant, and not filtered.
    let inputs = || {
        Ok(Inputs {
            reading: steps::reading(analysis, slot)?,
            prepared: if let TableSlot::Own(kind) = slot {
                Some(optional(steps::table(analysis, kind))?)
            } else {
                None
            },
            threshold: if slot == TableKind::Claims.into() {
                optional(steps::reporting_threshold(analysis))?.ok()
            } else {
                None
            },
        })
    };
    worded(analysis, Step::long("Profiling").of(slot), inputs, |Inputs { reading, prepared, threshold }| {
        let loaded = reading.loaded.as_ref().map_err(Clone::clone)?;
        let unconverted = Some(&loaded.records).filter(|records| prepared.is_none() && !records.has(Role::Currency));
        let used = prepared.iter().flatten().next().map(|prepared| &prepared.records).or(unconverted);
        let mut exhibit = profile(loaded, used.map(|records| &**records));
        if let Some((threshold, claims)) = threshold.as_ref().zip(used).filter(|(_, claims)| claims.has(Role::Loss)) {
            show_threshold(&mut exhibit, threshold, claims);
        }
        match prepared {
            Some(Ok(prepared)) => exhibit.note(&prepared.notes),
            Some(Err(unavailable)) => exhibit.notes.prepend([crate::error::Error::from(unavailable.clone())]),
            None => {}
        }
        Ok(exhibit)
    })
}

/// Adds the reporting threshold as a figure, and to the chart of claim sizes.
fn show_threshold(exhibit: &mut Exhibit, threshold: &ReportingThreshold, claims: &Records) {
    let figure = Figure {
        label: "Reporting threshold".into(),
        value: threshold.amounts().into(),
        detail: threshold.source().into(),
    };
    exhibit.figures.insert(2.min(exhibit.figures.len()), figure);
    exhibit.note(cured(threshold.notes.clone().and(threshold.inference_note(claims)), Setting::THRESHOLD));
    let sizes = exhibit.charts.iter_mut().find(|chart| chart.title == CLAIM_SIZES);
    if let Some(chart) = sizes.filter(|_| threshold.origin != ThresholdOrigin::Absent) {
        let name = format!("Threshold {}, {}", threshold.amounts(), threshold.source());
        chart.add(name, ColourRole::Recommended, Mark::Vertical(threshold.highest()));
        if threshold.lowest() < threshold.highest() {
            chart.add("", ColourRole::Recommended, Mark::Vertical(threshold.lowest()));
        }
    }
}

/// `used` is the table after currencies and filters, where those could be applied.
fn profile(loaded: &Loaded, used: Option<&Records>) -> Exhibit {
    let records = &loaded.records;
    let mut exhibit = Exhibit::default();
    let warned = warnings(records);
    let skipped = loaded.skipped.clone();
    let filtered = used.map(Records::len).filter(|rows| *rows < records.len());
    exhibit.figure(
        "Rows read",
        records.len(),
        filtered.map_or(String::new(), |rows| format!("{} pass the filter", counted(rows, "row"))),
    );
    for (used, role) in used
        .iter()
        .flat_map(|used| used.kind.roles().iter().map(move |role| (used, *role)))
        .filter(|(used, role)| role.adds_up() && used.has(*role))
        .take(2)
    {
        exhibit.figure(
            format!("{role}, all rows"),
            format_of(role).of(used.numbers(role).sum::<f64>()),
            used.header(role),
        );
    }
    exhibit.figure("Left out", skipped.len(), "as not data");
    exhibit.figure("Doubts", warned.len(), "in rows read");
    exhibit.summary = format!(
        "Read {} from {}. Check the totals against the cedant's own.",
        counted(records.len(), "row"),
        records.file
    );
    exhibit.note(cured(&loaded.notes, Cure::SeeSheet));
    exhibit.charts =
        used.map(charts).unwrap_or_default().into_iter().filter(|chart| !chart.series.is_empty()).collect();
    let line = |line: u32| Format::Plain.of(f64::from(line));
    let source = records.clone();
    let mut traceable = rows(records.clone()).unconverted();
    traceable.on_click = (!loaded.placements.is_empty()).then_some(super::OnClick::Trace);
    exhibit.tables = vec![
        traceable,
        totals(records).unconverted(),
        valuations(records.clone()).unconverted(),
        Table::lazy("Doubts", ["Line", "Doubt"], warned.len(), move |row, column| {
            let (row, warning) = warned[row];
            if column == 0 { line(source.lines[row]) } else { warning.to_string().into() }
        }),
        Table::lazy("Left out", ["Line", "Reason"], skipped.len(), move |row, column| {
            if column == 0 { line(skipped[row].line) } else { skipped[row].reason.to_string().into() }
        }),
    ];
    exhibit.tables.retain(|table| table.rows > 0);
    exhibit
}

fn format_of(role: Role) -> Format {
    match role.shape() {
        Shape::Amount => Format::Amount,
        Shape::Fraction => Format::Percent,
        Shape::Year => Format::Plain,
        _ if role == Role::Risks => Format::Count,
        _ => Format::Number,
    }
}

/// Every row as it was understood.
pub fn rows(records: Arc<Records>) -> Table {
    let roles: Vec<Role> = records.roles().collect();
    let headers: Vec<&str> = ["Line"].into_iter().chain(roles.iter().map(|role| role.label())).collect();
    Table::lazy("Rows", headers, records.len(), move |row, column| {
        let Some(role) = column.checked_sub(1).map(|position| roles[position]) else {
            return Format::Plain.of(f64::from(records.lines[row]));
        };
        match records.values(role) {
            Some(Values::Dates(dates)) => dates[row].map(|date| date.to_string()).into(),
            Some(Values::Labels(_)) => records.label(role, row).into(),
            _ => format_of(role).of(records.number(role, row)),
        }
    })
}

/// Each claim that the file values more than once, as it stood each time.
fn valuations(records: Arc<Records>) -> Table {
    let histories = records.histories.iter().enumerate().filter(|(_, history)| history.len() > 1);
    let places: Vec<(usize, usize)> =
        histories.flat_map(|(row, history)| (0..history.len()).map(move |at| (row, at))).collect();
    Table::lazy("Valuations", ["Line", "Claim number", "Valued in", "Loss"], places.len(), move |place, column| {
        let (row, at) = places[place];
        let valuation = records.histories[row][at];
        match column {
            0 => Format::Plain.of(f64::from(records.lines[row])),
            1 => records.label(Role::ClaimNumber, row).into(),
            2 => Format::Plain.of(valuation.time.floor()),
            _ => Format::Amount.of(valuation.loss),
        }
    })
}

/// The totals of each column as it was read, and for each currency apart.
pub fn totals(records: &Records) -> Table {
    let mut rows = Vec::new();
    for role in records.roles() {
        let mut sums: BTreeMap<Option<u32>, (usize, [f64; 3])> = BTreeMap::new();
        for (row, value) in (0..records.len()).filter_map(|row| Some((row, records.number(role, row)?))) {
            let currency = records.code(Role::Currency, row).filter(|_| role.shape() == Shape::Amount);
            let (count, [sum, least, most]) = sums.entry(currency).or_insert((0, [0.0, value, value]));
            *count += 1;
            *sum += value;
            *least = least.min(value);
            *most = most.max(value);
        }
        for (code, (count, [sum, least, most])) in sums {
            let format = format_of(role);
            let currency =
                code.zip(records.labels(Role::Currency)).map(|(code, labels)| labels.names[code as usize].as_str());
            rows.push([
                role.label().into(),
                records.header(role).into(),
                currency.into(),
                Cell::from(count),
                format.of(role.adds_up().then_some(sum)),
                format.of(sum / count as f64),
                format.of(least),
                format.of(most),
            ]);
        }
    }
    Table::new(TOTALS, ["Role", "Column", "Currency", "Filled", "Total", "Mean", "Least", "Greatest"], rows).trimmed()
}

fn by_limit(profile: &Records) -> Chart {
    let role = if profile.has(Role::Premium) { Role::Premium } else { Role::ExpectedLoss };
    let amount = |band: crate::records::Band| {
        Some((band.policy_limit.unwrap_or(f64::INFINITY), profile.number(role, band.row)?))
    };
    let mut amounts: Vec<(f64, f64)> = profile.bands().filter_map(amount).collect();
    amounts.sort_by(|a, b| a.0.total_cmp(&b.0));
    let title = format!("{role} by policy limit");
    let y = Axis::new(role.label(), Format::Amount);
    let limits: Vec<_> = amounts.chunk_by(|a, b| a.0 == b.0).collect();
    if limits.len() > MOST_COLUMNS {
        amounts.retain(|(limit, _)| limit.is_finite());
        return histogram(&title, Role::PolicyLimit, y, &amounts);
    }
    let name = |equal: &[(f64, f64)]| if equal[0].0.is_finite() { compact(equal[0].0) } else { "None".into() };
    let column = |(equal, position): (&&[(f64, f64)], i32)| {
        let total = equal.iter().map(|(_, amount)| amount).sum();
        Block::column(f64::from(position), 0.0, total, format!("{}: {}", name(equal), Format::Amount.text(total)))
    };
    Chart::new(title, Axis::named("Policy limit", limits.iter().map(|equal| name(equal))), y).with(
        "",
        ColourRole::Nth(0),
        Mark::Blocks(limits.iter().zip(0..).map(column).collect()),
    )
}

fn charts(records: &Records) -> Vec<Chart> {
    match records.kind {
        TableKind::Claims => {
            let size = if records.has(Role::Loss) { Role::Loss } else { Role::Rate };
            let sizes = records.claims().filter_map(|claim| Some((records.number(size, claim.row)?, 1.0)));
            vec![
                histogram(CLAIM_SIZES, size, Axis::new("Claims", Format::Count), &sizes.collect::<Vec<_>>()),
                scatter(records),
                by_year(records, Role::Loss),
            ]
        }
        TableKind::Profile if records.business() == Business::Liability => vec![by_limit(records)],
        TableKind::Profile => {
            let role = if records.has(Role::Premium) { Role::Premium } else { Role::ExpectedLoss };
            let bands: Vec<_> = records
                .bands()
                .filter_map(|band| Some((band.mean.or(band.upper)?, records.number(role, band.row)?)))
                .collect();
            let mut chart = histogram(
                &format!("{role} by sum insured"),
                Role::SumInsured,
                Axis::new(role.label(), Format::Amount),
                &bands,
            );
            if bands.len() <= MOST_COLUMNS {
                chart.series.clear();
                chart.x = Axis::named("Mean sum insured", bands.iter().map(|(size, _)| compact(*size)));
                let blocks = bands.iter().zip(0..).map(|((size, amount), position)| {
                    Block::column(
                        f64::from(position),
                        0.0,
                        *amount,
                        format!("{}: {}", compact(*size), Format::Amount.text(*amount)),
                    )
                });
                chart.add("", ColourRole::Nth(0), Mark::Blocks(blocks.collect()));
            }
            vec![chart]
        }
        TableKind::Premiums => vec![by_year(records, Role::Premium)],
        TableKind::RateChanges => Vec::new(),
        _ => {
            let points = (0..records.len())
                .filter_map(|row| Some([f64::from(records.year(row)?), records.number(Role::Index, row)?]));
            vec![
                Chart::new("Index by year", Axis::new("Year", Format::Plain), Axis::new("Index", Format::Number)).with(
                    "",
                    ColourRole::Nth(0),
                    Mark::Points(points.collect()),
                ),
            ]
        }
    }
}

/// Sums the weights of positive values in bins of equal ratio.
pub(super) fn histogram(title: &str, role: Role, y: Axis, weighted: &[(f64, f64)]) -> Chart {
    let bins = (2 * weighted.len().isqrt()).clamp(12, 30);
    let positive = || weighted.iter().filter(|(value, _)| *value > 0.0);
    let (least, most) =
        positive().fold((f64::INFINITY, 0.0_f64), |(least, most), (value, _)| (least.min(*value), most.max(*value)));
    let edges: Vec<f64> = geometrically(least / 1.01, most * 1.01, bins + 1).collect();
    let mut sums = vec![0.0; bins];
    positive()
        .for_each(|(value, weight)| sums[edges.partition_point(|edge| edge < value).clamp(1, bins) - 1] += weight);
    let format = format_of(role);
    let blocks = edges
        .windows(2)
        .zip(sums)
        .filter(|(_, sum)| *sum != 0.0)
        .map(|(edge, sum)| {
            Block::new(
                [edge[0], edge[0] * (edge[1] / edge[0]).powf(0.85)],
                [0.0, sum],
                format!("{} to {}: {}", format.short(edge[0]), format.short(edge[1]), y.format.text(sum)),
            )
        })
        .collect();
    Chart::new(title, Axis::log(role.label(), format), y).with("", ColourRole::Nth(0), Mark::Blocks(blocks))
}

fn scatter(records: &Records) -> Chart {
    let all: Vec<Xy> = records.claims().filter_map(|claim| Some([claim.sum_insured?, claim.loss?])).collect();
    let shown = thinned(&all.iter().map(|point| point.map(f64::ln)).collect::<Vec<_>>(), |[value, loss]| loss - value);
    let ends = [
        all.iter().map(|point| point[0]).fold(f64::INFINITY, f64::min),
        all.iter().map(|point| point[0]).fold(0.0, f64::max),
    ];
    let name = if shown.len() < all.len() { "Claims, thinned where they crowd" } else { "Claims" };
    Chart::new("Loss against sum insured", Axis::log("Sum insured", Format::Amount), Axis::log("Loss", Format::Amount))
        .with(name, ColourRole::Nth(0), Mark::Points(shown.into_iter().map(|position| all[position]).collect()))
        .with("Total loss", ColourRole::Faint, Mark::Dashes(ends.map(|end| [end; 2]).into()))
}

fn by_year(records: &Records, role: Role) -> Chart {
    let mut sums = Yearly::new();
    for (year, amount) in (0..records.len()).filter_map(|row| records.year(row).zip(records.number(role, row))) {
        *sums.entry(year).or_default() += amount;
    }
    let blocks = sums
        .into_iter()
        .map(|(year, sum)| Block::column(f64::from(year), 0.0, sum, format!("{year}: {}", Format::Amount.text(sum))));
    Chart::new(format!("{role} by year"), Axis::new("Year", Format::Plain), Axis::new(role.label(), Format::Amount))
        .with("", ColourRole::Nth(0), Mark::Blocks(blocks.collect()))
}
