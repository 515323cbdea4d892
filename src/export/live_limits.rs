//! The exposure-rating sheet of a limits profile, whose formulas reprice when a policy, a layer or a curve changes.

use super::cells::{LayerCells, NO_TOP, Written, bold, formula, input, layer_inputs, style_of};
use crate::curves::LimitLaw;
use crate::exhibits::Format;
use crate::pricing::{ClaimCover, Portfolio, PricedTower, Rated};
use rust_xlsxwriter::utility::{row_col_to_cell, row_col_to_cell_absolute};
use rust_xlsxwriter::{FormatAlign, Worksheet};
use std::sync::Arc;

const CURVES: &str = "Limit curves";
/// Counted from 0.
const FIRST_LAYER_ROW: u32 = 4;
/// The columns of a policy. Three for each layer follow.
const HEADERS: [&str; 6] =
    ["Limits", "Policy limit", "Underlying amount", "Share", "Expected loss", "L(top) − L(underlying)"];

/// A curve with the ranges of its two rows of parameters.
struct LiveLaw<'a> {
    law: &'a Arc<LimitLaw>,
    first: String,
    second: String,
}

fn parameter_rows(law: &LimitLaw) -> Vec<(&'static str, Vec<f64>)> {
    match law {
        LimitLaw::Riebesell { z } => vec![("Doubling adds", vec![*z])],
        LimitLaw::MixedExponential { means, weights } => vec![("Means", means.clone()), ("Weights", weights.clone())],
        LimitLaw::Lognormal { mu, sigma } => vec![("μ", vec![*mu]), ("σ", vec![*sigma])],
        LimitLaw::Pareto { alpha, scale: amount } | LimitLaw::ParetoAbove { alpha, min: amount } => {
            vec![("α", vec![*alpha]), ("Scale", vec![*amount])]
        }
        LimitLaw::Table { points } => [("Limits", 0), ("Factors", 1)]
            .map(|(name, side)| (name, [0.0].into_iter().chain(points.iter().map(|point| point[side])).collect()))
            .into(),
    }
}

impl<'a> LiveLaw<'a> {
    fn write(sheet: &mut Worksheet, top: u32, law: &'a Arc<LimitLaw>) -> Written<Self> {
        sheet.write_with_format(top, 0, format!("{law}, in today's money"), &bold())?;
        let rows = parameter_rows(law);
        for ((name, values), row) in rows.iter().zip(top + 1..) {
            sheet.write(row, 0, *name)?;
            for (value, column) in values.iter().zip(1..) {
                sheet.write_number_with_format(row, column, *value, &input(Format::Number, *value))?;
            }
        }
        let last = rows[0].1.len() as u16;
        let range = |row: u32| {
            let start = format!("'{CURVES}'!{}", row_col_to_cell_absolute(row, 1));
            if last == 1 { start } else { format!("{start}:{}", row_col_to_cell_absolute(row, last)) }
        };
        Ok(Self { law, first: range(top + 1), second: range(top + 2) })
    }

    /// The formula of L(x).
    fn limited_mean(&self, x: &str) -> String {
        let Self { first: a, second: b, .. } = self;
        let power = |ratio: String| format!("{b}*IF({a}=1,LN({ratio}),(({ratio})^(1-{a})-1)/(1-{a}))");
        let body = match **self.law {
            LimitLaw::Riebesell { .. } => format!("{x}^LOG(1+{a},2)"),
            LimitLaw::MixedExponential { .. } => format!("SUMPRODUCT({b}*{a}*(1-EXP(-{x}/{a})))"),
            LimitLaw::Lognormal { .. } => {
                format!("EXP({a}+{b}^2/2)*NORMSDIST((LN({x})-{a})/{b}-{b})+{x}*NORMSDIST(({a}-LN({x}))/{b})")
            }
            LimitLaw::Pareto { .. } => power(format!("1+{x}/{b}")),
            LimitLaw::ParetoAbove { .. } => format!("MIN({x},{b})+{}", power(format!("MAX(1,{x}/{b})"))),
            LimitLaw::Table { .. } => {
                let below = format!("MIN(MATCH({x},{a},1),COUNT({a})-1)");
                format!("FORECAST({x},INDEX({b},{below}):INDEX({b},{below}+1),INDEX({a},{below}):INDEX({a},{below}+1))")
            }
        };
        format!("IF({x}<=0,0,{body})")
    }
}

struct LimitsSheet {
    sheet: Worksheet,
    layers: Vec<(ClaimCover, LayerCells)>,
    volume: f64,
}

/// `volume` is the subject premium over the profile's.
pub fn sheets(portfolio: &Portfolio, policies: &[Rated], tower: &PricedTower, volume: f64) -> Written<Vec<Worksheet>> {
    let mut curves = Worksheet::new();
    curves.set_name(CURVES)?.set_column_range_width(0, 30, 15)?;
    let mut writer = LimitsSheet { sheet: Worksheet::new(), layers: Vec::new(), volume };
    let first = FIRST_LAYER_ROW + tower.layers.len() as u32 + 2;
    writer.head(tower, policies, first)?;
    let mut laws: Vec<LiveLaw> = Vec::new();
    for (rated, row) in policies.iter().zip(first..) {
        let Some(law) = rated.curve.in_money() else { continue };
        let position = laws.iter().position(|known| Arc::ptr_eq(known.law, law)).unwrap_or(laws.len());
        if position == laws.len() {
            laws.push(LiveLaw::write(&mut curves, 4 * position as u32, law)?);
        }
        writer.policy(row, &portfolio.groups[rated.risk.group].name, rated, &laws[position])?;
    }
    Ok(vec![writer.sheet, curves])
}

impl LimitsSheet {
    fn head(&mut self, tower: &PricedTower, policies: &[Rated], first: u32) -> Written {
        let heading = bold().set_text_wrap().set_align(FormatAlign::Right);
        self.sheet
            .set_name("Exposure rating")?
            .set_column_range_width(0, (HEADERS.len() + 3 * tower.layers.len()) as u16, 17)?
            .write_with_format(0, 0, "Exposure rating, before annual terms", &bold().set_font_size(14))?
            .write(
                1,
                0,
                format!(
                    "Change a shaded cell, here or on \"{CURVES}\", and the sheet reprices. L(x) is the mean claim \
                     limited to x."
                ),
            )?
            .write_row_with_format(first - 1, 0, HEADERS, &heading)?
            .set_row_height(first - 1, 32)?;
        for (priced, position) in tower.layers.iter().zip(0..) {
            let cover = priced.cover.per_claim();
            let row = FIRST_LAYER_ROW + u32::from(position);
            let column = HEADERS.len() as u16 + 3 * position;
            self.layers.push((cover, layer_inputs(&mut self.sheet, FIRST_LAYER_ROW, position, cover)?));
            let titles = ["from", "to", "expected loss"].map(|title| format!("Layer {}: {title}", position + 1));
            self.sheet.write_row_with_format(first - 1, column, titles, &heading)?;
            let total = self.volume
                * cover.scale()
                * policies.iter().map(|rated| rated.layer_loss(cover.reached())).sum::<f64>();
            let [top, bottom] = [first, first + policies.len() as u32 - 1].map(|row| row_col_to_cell(row, column + 2));
            formula(&mut self.sheet, row, 3, format!("=SUM({top}:{bottom})"), total, Format::Amount)?;
            let exact = priced.exposure.as_ref().map_or(0.0, |exact| self.volume * exact.loss);
            self.sheet.write_with_format(row, 4, exact, &style_of(Format::Amount, total))?;
        }
        Ok(())
    }

    fn policy(&mut self, row: u32, name: &str, rated: &Rated, law: &LiveLaw) -> Written {
        let risk = &rated.risk;
        let at = |column: u16| row_col_to_cell(row, column);
        self.sheet.write_string(row, 0, name.chars().take(200).collect::<String>())?;
        let inputs = [
            (risk.limit, Format::Amount),
            (risk.deductible, Format::Count),
            (risk.share, Format::Percent),
            (self.volume * risk.expected_loss, Format::Amount),
        ];
        for ((value, format), column) in inputs.into_iter().zip(1..).filter(|((value, _), _)| value.is_finite()) {
            self.sheet.write_number_with_format(row, column, value, &input(format, value))?;
        }
        let limit = format!("IF(ISNUMBER({0}),{0},{NO_TOP:E})", at(1));
        let insured = format!("={}-{}", law.limited_mean(&format!("({}+{limit})", at(2))), law.limited_mean(&at(2)));
        let whole = law.law.up_to(risk.value);
        formula(&mut self.sheet, row, 5, insured, whole - law.law.limited_mean(risk.deductible), Format::Number)?;
        for ((cover, cells), first) in self.layers.iter().zip((HEADERS.len() as u16..).step_by(3)) {
            let reached = cover.reached();
            for ((amount, edge), column) in
                [(reached.retention, &cells.from), (reached.exhaustion(), &cells.to)].into_iter().zip(first..)
            {
                formula(
                    &mut self.sheet,
                    row,
                    column,
                    format!("={}+MIN({edge}/{},{limit})", at(2), at(3)),
                    (rated.risk.rate_at(amount) * risk.value).min(NO_TOP),
                    Format::Amount,
                )?;
            }
            let ceded = format!(
                "={}*({}-{})/{}{}",
                at(4),
                law.limited_mean(&at(first + 1)),
                law.limited_mean(&at(first)),
                at(5),
                cells.times_scale
            );
            formula(
                &mut self.sheet,
                row,
                first + 2,
                ceded,
                self.volume * cover.scale() * rated.layer_loss(reached),
                Format::Count,
            )?;
        }
        Ok(())
    }
}
