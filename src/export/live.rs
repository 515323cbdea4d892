//! The exposure-rating sheet, whose formulas reprice when its inputs change.
//!
//! An MBBEFD curve is written as its formula. Any other is tabulated on a second sheet, and interpolated.

use super::cells::{LayerCells, NO_TOP, Written, bold, formula, input, layer_inputs, style_of};
use super::live_limits;
use crate::curves::{Curve, Mbbefd};
use crate::exhibits::Format;
use crate::numerics::elementary::geometrically;
use crate::numerics::statistics::sorted;
use crate::pricing::{ClaimCover, PricedTower, Rated, Risk};
use crate::records::Business;
use crate::study::{Analysis, steps};
use rust_xlsxwriter::utility::{column_number_to_name, row_col_to_cell, row_col_to_cell_absolute};
use rust_xlsxwriter::{Formula, Worksheet};
use std::sync::Arc;

const TABLES: &str = "Curve tables";

const NO_FORMULAS: &str = "Stacked layers, facultative cover and a PML that fails have no formulas here. The sheets named Exposure have each band's loss.";

/// More risks are thinned, as they are for the distribution of the annual loss.
const MOST_RISKS: usize = 2000;

/// The row of the first layer, from 0.
const LAYERS: u32 = 8;

/// The columns of a risk, before five for each layer.
const HEADERS: [&str; 11] = [
    "Sums insured",
    "Sum insured",
    "Expected loss",
    "Deductible",
    "Policy limit",
    "Share",
    "b",
    "g",
    "Curve table",
    "Share of loss insured",
    "Loss from the ground up",
];

/// The curve as an MBBEFD, if the textbook formula gives it accurately.
fn closed_form(curve: &Curve) -> Option<&Mbbefd> {
    let mbbefd = curve.as_mbbefd()?;
    let b = mbbefd.b();
    let g = mbbefd.g();
    let miss = |x: f64| {
        (((g - 1.0) * b + (1.0 - g * b) * b.powf(x)) / (1.0 - b)).ln() / (g * b).ln() - curve.retained_share(x)
    };
    [1e-4, 0.1, 0.9].into_iter().all(|x| miss(x).abs() < 1e-10).then_some(mbbefd)
}

fn tables(curves: &[&Curve], exact: impl Iterator<Item = f64>) -> Written<(Worksheet, String, String)> {
    let reach = curves.iter().map(|curve| curve.reach()).fold(1.0, f64::max);
    let mut rates = sorted(
        [0.0, 1.0, 1e30]
            .into_iter()
            .chain(geometrically(1e-6, reach, if curves.len() > 20 { 400 } else { 2000 }))
            .chain(exact.filter(|rate| curves.len() <= 20 && *rate < reach)),
    );
    rates.dedup_by(|next, kept| *next - *kept < 1e-9 * *kept || next == kept);
    let mut sheet = Worksheet::new();
    sheet.set_name(TABLES)?.write_with_format(0, 0, "Rate", &bold())?.write_column(1, 0, rates.iter().copied())?;
    for (curve, column) in curves.iter().zip(1..) {
        sheet.write_with_format(0, column, column, &bold())?.write_column(
            1,
            column,
            rates.iter().map(|rate| curve.retained_share(*rate)),
        )?;
    }
    let range = |from: u16, to: u16| {
        format!("'{TABLES}'!{}:{}", row_col_to_cell_absolute(1, from), row_col_to_cell_absolute(rates.len() as u32, to))
    };
    Ok((sheet, range(0, 0), range(1, curves.len() as u16)))
}

struct Live<'a> {
    sheet: Worksheet,
    layers: Vec<ClaimCover>,
    cells: Vec<LayerCells>,
    volume: f64,
    tabulated: Vec<&'a Curve>,
    /// The ranges of the tables' rates and shares.
    ranges: Option<(String, String)>,
    /// The cell of c is filled in.
    c: Option<f64>,
}

impl Live<'_> {
    /// G(x) on the curve of a row.
    fn share(&self, row: u32, x: &str) -> String {
        let [b, g, table] = [6, 7, 8].map(|column| format!("${}", row_col_to_cell(row, column)));
        let closed = format!("IF({x}>=1,1,LN((({g}-1)*{b}+(1-{g}*{b})*{b}^{x})/(1-{b}))/LN({g}*{b}))");
        let Some((rates, shares)) = &self.ranges else { return closed };
        let below = format!("MATCH({x},{rates},1)");
        format!(
            "IF({table}=0,{closed},FORECAST({x},INDEX({shares},{below},{table}):INDEX({shares},{below}+1,{table}),\
             INDEX({rates},{below}):INDEX({rates},{below}+1)))"
        )
    }

    /// The layers with their totals, and the headers of the risks. Gives the row of the first risk.
    fn layer_rows(&mut self, tower: &PricedTower, risks: &[Rated]) -> Written<u32> {
        let heading = bold().set_text_wrap().set_align(rust_xlsxwriter::FormatAlign::Right);
        let first = LAYERS + self.layers.len() as u32 + 2;
        self.sheet.write_row_with_format(first - 1, 0, HEADERS, &heading)?.set_row_height(first - 1, 32)?;
        for ((layer, priced), position) in self.layers.iter().zip(&tower.layers).zip(0..) {
            let row = LAYERS + u32::from(position);
            let column = HEADERS.len() as u16 + 5 * position;
            let titles = ["retention as a rate", "top as a rate", "G at retention", "G at top", "expected loss"]
                .map(|title| format!("Layer {}: {title}", position + 1));
            self.cells.push(layer_inputs(&mut self.sheet, LAYERS, position, *layer)?);
            self.sheet.write_row_with_format(first - 1, column, titles, &heading)?;
            let losses = column_number_to_name(column + 4);
            let total =
                self.volume * layer.scale() * risks.iter().map(|rated| rated.layer_loss(layer.reached())).sum::<f64>();
            formula(
                &mut self.sheet,
                row,
                3,
                format!("=SUM({losses}{}:{losses}{})", first + 1, first + risks.len() as u32),
                total,
                Format::Amount,
            )?;
            self.sheet.write_with_format(
                row,
                4,
                priced.exposure.as_ref().map_or(0.0, |exact| self.volume * exact.loss),
                &style_of(Format::Amount, total),
            )?;
        }
        Ok(first)
    }

    fn risk(&mut self, row: u32, name: &str, rated: &Rated) -> Written {
        let risk = &rated.risk;
        let at = |column: u16| row_col_to_cell(row, column);
        self.inputs_of_risk(row, name, risk)?;
        // A c at the top takes the place of the pricing curve, but not of a row's own.
        let table = self
            .tabulated
            .iter()
            .position(|curve| Arc::ptr_eq(curve, &rated.curve))
            .map_or(0.0, |position| position as f64 + 1.0);
        let [b, g] = closed_form(&rated.curve).map_or([0.0; 2], |curve| [curve.b(), curve.g()]);
        for ((own, with_c), column) in [(b, "$B$5"), (g, "$B$6"), (table, "0")].into_iter().zip(6..) {
            let text = if risk.own_curve.is_some() {
                format!("={own:e}")
            } else {
                format!("=IF(ISNUMBER($B$4),{with_c},{own:e})")
            };
            formula(&mut self.sheet, row, column, text, own, if column == 8 { Format::Plain } else { Format::Number })?;
        }
        let limit = format!("IF(ISNUMBER({0}),{0},1E+20)", at(4));
        let insured = format!(
            "=({})-({})",
            self.share(row, &format!("(({}+{limit})/{})", at(3), at(1))),
            self.share(row, &format!("({}/{})", at(3), at(1)))
        );
        formula(
            &mut self.sheet,
            row,
            9,
            insured,
            rated.curve.retained_share(rated.risk.rate_at(f64::INFINITY))
                - rated.curve.retained_share(rated.risk.rate_at(0.0)),
            Format::Percent,
        )?;
        formula(
            &mut self.sheet,
            row,
            10,
            format!("={}/{}", at(2), at(9)),
            self.volume * rated.ground_up,
            Format::Amount,
        )?;
        self.layers_of_risk(row, rated, &limit)
    }

    fn inputs_of_risk(&mut self, row: u32, name: &str, risk: &Risk) -> Written {
        self.sheet.write_string(row, 0, name.chars().take(200).collect::<String>())?;
        for ((value, format), column) in [
            (risk.value, Format::Amount),
            (self.volume * risk.expected_loss, Format::Amount),
            (risk.deductible, Format::Count),
            (risk.limit, Format::Amount),
            (risk.share, Format::Percent),
        ]
        .into_iter()
        .zip(1..)
        {
            if value.is_finite() {
                self.sheet.write_number_with_format(row, column, value, &input(format, value))?
            } else {
                self.sheet.write_blank(row, column, &input(format, 1e6))?
            };
        }
        Ok(())
    }

    /// `limit` is the formula of the risk's policy limit.
    fn layers_of_risk(&mut self, row: u32, rated: &Rated, limit: &str) -> Written {
        let at = |column: u16| row_col_to_cell(row, column);
        for (cover, position) in self.layers.clone().into_iter().zip(0..) {
            let layer = cover.reached();
            let first = HEADERS.len() as u16 + 5 * position;
            let cells = &self.cells[usize::from(position)];
            for ((amount, edge), side) in
                [(layer.retention, &cells.from), (layer.exhaustion(), &cells.to)].into_iter().zip(0..)
            {
                let mut rate = rated.risk.rate_at(amount);
                let mut text = format!("({}+MIN({edge}/{},{limit}))/{}", at(3), at(5), at(1));
                if rate.is_infinite() {
                    rate = rated.curve.reach().min(NO_TOP);
                    text = format!("MIN({rate:E},{text})");
                }
                let share = format!("={}", self.share(row, &at(first + side)));
                formula(&mut self.sheet, row, first + side, format!("={text}"), rate, Format::Percent)?;
                formula(
                    &mut self.sheet,
                    row,
                    first + 2 + side,
                    share,
                    rated.curve.retained_share(rate),
                    Format::Percent,
                )?;
            }
            formula(
                &mut self.sheet,
                row,
                first + 4,
                format!("={}*({}-{}){}", at(10), at(first + 3), at(first + 2), cells.times_scale),
                self.volume * cover.scale() * rated.layer_loss(layer),
                Format::Count,
            )?;
        }
        Ok(())
    }

    fn curve(&mut self, name: &str) -> Written {
        let sheet = &mut self.sheet;
        sheet.write_column(3, 0, ["Swiss Re c", "b", "g"])?.write(
            3,
            2,
            format!("Priced on {name}. A c here takes its place."),
        )?;
        match self.c {
            Some(c) => sheet.write_number_with_format(3, 1, c, &input(Format::Number, c))?,
            None => sheet.write_blank(3, 1, &input(Format::Number, 1.0))?,
        };
        let curve = self.c.and_then(|c| Mbbefd::swiss_re(c).ok());
        for ((exponent, value), row) in [
            ("3.1-0.15*B4*(1+B4)", curve.as_ref().map(Mbbefd::b)),
            ("B4*(0.78+0.12*B4)", curve.as_ref().map(Mbbefd::g)),
        ]
        .into_iter()
        .zip(4..)
        {
            sheet.write_formula(
                row,
                1,
                Formula::new(format!("=IF(ISNUMBER(B4),EXP({exponent}),\"–\")"))
                    .set_result(value.map_or("–".into(), |value| value.to_string())),
            )?;
        }
        Ok(())
    }
}

/// The sheets of formulas. A study without exposure rating has none.
pub fn sheets(analysis: &Analysis) -> Written<Vec<Worksheet>> {
    let (Ok(methods), Ok(tower)) = (steps::methods(analysis, None), steps::priced_tower(analysis)) else {
        return Ok(Vec::new());
    };
    let Some(exposure) = &methods.basis.exposure else { return Ok(Vec::new()) };
    let (risks, whole) = exposure.risks(MOST_RISKS);
    if !risks.iter().all(|rated| rated.risk.is_plain()) {
        let mut sheet = Worksheet::new();
        sheet.set_name("Exposure rating")?.write(0, 0, NO_FORMULAS)?;
        return Ok(vec![sheet]);
    }
    if exposure.portfolio.business == Business::Liability {
        return live_limits::sheets(&exposure.portfolio, risks, &tower, methods.basis.exposure_volume());
    }
    let layers = tower.layers.iter().map(|layer| layer.cover.per_claim()).collect::<Vec<_>>();
    let mut tabulated: Vec<&Curve> = Vec::new();
    for rated in risks.iter().filter(|rated| closed_form(&rated.curve).is_none()) {
        tabulated.extend((!tabulated.iter().any(|curve| Arc::ptr_eq(curve, &rated.curve))).then_some(&rated.curve));
    }
    let edges: Vec<f64> = layers
        .iter()
        .flat_map(|cover| [cover.reached().retention, cover.reached().exhaustion()])
        .chain([0.0, f64::INFINITY])
        .collect();
    let tables = (!tabulated.is_empty())
        .then(|| tables(&tabulated, risks.iter().flat_map(|rated| edges.iter().map(|edge| rated.risk.rate_at(*edge)))))
        .transpose()?;
    let (tables, ranges) = tables.map(|(sheet, rates, shares)| (sheet, (rates, shares))).unzip();
    let c = methods.curve.as_ref().and_then(|chosen| chosen.curve()?.as_mbbefd()?.c());
    let mut live = Live {
        sheet: Worksheet::new(),
        layers,
        cells: Vec::new(),
        volume: methods.basis.exposure_volume(),
        tabulated,
        ranges,
        c,
    };
    live.sheet
        .set_name("Exposure rating")?
        .set_column_range_width(0, 10 + 5 * live.layers.len() as u16, 15)?
        .write_with_format(0, 0, "Exposure rating, before annual terms", &bold().set_font_size(14))?;
    live.sheet.write(
        1,
        0,
        "Change a shaded cell, and the sheet reprices.".to_owned()
            + if whole {
                ""
            } else {
                " The risks are thinned to fit, so the figures are near those of Firstloss, not equal."
            },
    )?;
    live.curve(methods.curve.as_ref().map_or("the profile's own curves", |curve| &curve.name))?;
    let first = live.layer_rows(&tower, risks)?;
    risks
        .iter()
        .zip(first..)
        .try_for_each(|(rated, row)| live.risk(row, &exposure.portfolio.groups[rated.risk.group].name, rated))?;
    Ok([live.sheet].into_iter().chain(tables).collect())
}
