//! The policies as they go into the tariff, and as they come out priced.

use crate::exhibits::{Axis, Block, Cell, Chart, ColourRole, Exhibit, Format, Mark, Table, worded};
use crate::notation::{amount, compact, counted, percent};
use crate::records::Role;
use crate::study::{Analysis, Outcome, Step, steps};
use crate::tariff::{Emergence, Policies};
use std::collections::BTreeMap;

pub fn overview(analysis: &Analysis) -> Outcome<Exhibit> {
    worded(
        analysis,
        Step::quick("Summing the policies"),
        || steps::policies(analysis),
        |policies| {
            let [exposure, count, cost] = [&policies.exposure, &policies.count, &policies.cost]
                .map(|column| (!column.is_empty()).then(|| policies.total(column)));
            let mut exhibit = Exhibit::default();
            let on_turnover = policies.settings.on_turnover;
            let per_unit = |total: Option<f64>| Some(total? / exposure?);
            exhibit.figure(
                "Rows",
                policies.rows[0].len() + policies.rows[1].len(),
                format!("{} held out", amount(policies.rows[1].len() as f64)),
            );
            exhibit.figure(
                "Exposure",
                Format::Count.of(exposure),
                if policies.emergence.is_some() {
                    "as far as it has emerged"
                } else if on_turnover {
                    "policy years × turnover"
                } else {
                    "policy years"
                },
            );
            exhibit.figure(
                "Claims",
                Format::Count.of(count),
                per_unit(count)
                    .filter(|_| !on_turnover)
                    .map_or(String::new(), |frequency| format!("{} a policy year", Format::Number.text(frequency))),
            );
            let premium = per_unit(cost).map(|premium| premium * policies.load);
            exhibit.figure(
                "Pure premium",
                if on_turnover { Format::Percent } else { Format::Amount }.of(premium),
                if on_turnover { "of turnover" } else { "a policy year" },
            );
            exhibit.summary = "Check these totals before choosing factors.".to_owned()
                + &if policies.load > 1.0 {
                    format!(
                        " What the cap takes off returns as a load of {} on every premium.",
                        percent(policies.load - 1.0)
                    )
                } else {
                    String::new()
                };
            exhibit.note(&policies.notes);
            by_year(policies, &mut exhibit);
            if let Some(emergence) = &policies.emergence {
                emergence_of(emergence, &mut exhibit);
            }
            Ok(exhibit)
        },
    )
}

fn by_year(policies: &Policies, exhibit: &mut Exhibit) {
    let mut years: BTreeMap<Option<i16>, [f64; 4]> = BTreeMap::new();
    for row in policies.rows.iter().flatten().map(|row| *row as usize) {
        let own = [&[1.0][..], &policies.exposure, &policies.count, &policies.cost]
            .map(|column| column.get(row % column.len().max(1)).copied().unwrap_or(f64::NAN));
        years.entry(policies.records().year(row)).or_default().iter_mut().zip(own).for_each(|(sum, own)| *sum += own);
    }
    let name = |year: &Option<i16>| year.map_or("No year".into(), |year| year.to_string());
    let rows = years.iter().map(|(year, [rows, exposure, count, cost])| {
        [
            name(year).into(),
            Format::Count.of(*rows),
            Format::Count.of(*exposure),
            Format::Count.of(*count),
            Format::Amount.of(*cost),
            Format::Number.of(count / exposure),
            Format::Amount.of(cost / count),
        ]
    });
    exhibit.tables.push(
        Table::new("By year", ["Year", "Rows", "Exposure", "Claims", "Cost", "Claim frequency", "Mean cost"], rows)
            .trimmed(),
    );
    if policies.emergence.is_none() && years.len() > 1 {
        let bars = years.iter().enumerate().map(|(position, (year, sums))| {
            Block::column(position as f64, 0.0, sums[1], format!("{}: {}", name(year), amount(sums[1])))
        });
        exhibit.charts.push(
            Chart::new(
                "Exposure by year",
                Axis::named("Year", years.keys().map(name)),
                Axis::new("Exposure", Format::Count),
            )
            .with("", ColourRole::Nth(0), Mark::Blocks(bars.collect())),
        );
    }
}

fn emergence_of(emergence: &Emergence, exhibit: &mut Exhibit) {
    let curve = |values: &[f64]| {
        [0.0].iter().chain(values).zip(0..).map(|(value, years)| [f64::from(years), *value]).collect::<Vec<_>>()
    };
    let age = || Axis::new("Years from underwriting", Format::Plain);
    let mut by_segment = Chart::new(
        "Emergence by segment",
        age(),
        Axis::new("Share of ultimate claims", Format::Percent),
    )
    .with("All", ColourRole::Data, Mark::Dashes(curve(&emergence.overall)));
    emergence.segments.iter().enumerate().for_each(|(position, (name, shares))| {
        by_segment.add(name, ColourRole::Nth(position), Mark::Line(curve(shares)))
    });
    let mut by_year = Chart::new("Emergence by underwriting year", age(), Axis::new("Claims reported", Format::Count));
    let last = emergence.by_year.len() - 1;
    for (position, (year, counts)) in emergence.by_year.iter().enumerate() {
        by_year.add(
            if position % last.div_ceil(4).max(1) == 0 { year.to_string() } else { String::new() },
            ColourRole::Shade((60 + 195 * position / last.max(1)) as u8),
            Mark::Line(curve(counts)),
        );
    }
    exhibit.charts = vec![by_segment, by_year];
    let rows = emergence.overall.iter().enumerate().map(|(age, share)| {
        [Cell::from(age + 1)]
            .into_iter()
            .chain(
                [share]
                    .into_iter()
                    .chain(emergence.segments.iter().map(|(_, shares)| &shares[age]))
                    .map(|share| Format::Percent.of(*share)),
            )
            .collect::<Vec<_>>()
    });
    exhibit.tables.push(Table::new(
        format!("Emergence at {}", emergence.valuation),
        ["Within years", "All"].into_iter().chain(emergence.segments.iter().map(|(name, _)| name.as_str())),
        rows,
    ));
}

pub fn priced(analysis: &Analysis) -> Outcome<Exhibit> {
    worded(
        analysis,
        Step::quick("Listing the priced policies"),
        || Ok((steps::scores(analysis)?, steps::chosen_tariff(analysis)?)),
        |(scores, tariff)| {
            let records = scores.records.clone();
            let mut exhibit = Exhibit::default();
            let [expected, premium] =
                [Role::ExpectedLoss, Role::Premium].map(|role| records.numbers(role).sum::<f64>());
            exhibit.figure("Policies priced", records.len(), records.file.as_str());
            exhibit.figure("Expected loss", Format::Estimate.of(expected), format!("by {}", tariff.name()));
            exhibit.figure(
                "Loss ratio",
                Format::Percent.of(expected / premium),
                if premium > 0.0 {
                    format!("on a premium of {}", compact(premium))
                } else {
                    "there is no premium".into()
                },
            );
            exhibit.summary = "The policy file's last year is priced for its own exposure, and any other file for a \
                               whole year. Each pure premium can be its policy's expected loss in exposure rating."
                .into();
            exhibit.note(scores.notes.clone().and(&tariff.notes).and(tariff.held_out_note()));
            let premiums: Vec<(f64, f64)> = records.numbers(Role::ExpectedLoss).map(|premium| (premium, 1.0)).collect();
            exhibit.charts.push(crate::exhibits::data::histogram(
                "Pure premiums",
                Role::ExpectedLoss,
                Axis::new("Policies", Format::Count),
                &premiums,
            ));
            let roles: Vec<Role> = [Role::SumInsured, Role::Premium, Role::ExpectedLoss]
                .into_iter()
                .filter(|role| records.has(*role))
                .collect();
            let headers: Vec<String> =
                ["Line".into(), "Policy".into()].into_iter().chain(roles.iter().map(Role::to_string)).collect();
            exhibit.tables.push(Table::lazy(
                counted(records.len(), "priced row"),
                headers,
                records.len(),
                move |row, column| match column {
                    0 => Format::Plain.of(f64::from(records.lines[row])),
                    1 => records.label(Role::Policy, row).into(),
                    _ => Format::Amount.of(records.number(roles[column - 2], row)),
                },
            ));
            Ok(exhibit)
        },
    )
}
