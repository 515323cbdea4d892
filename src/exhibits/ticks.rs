//! Where an axis has its ticks, and what they say. A logarithmic axis is drawn in powers of ten.

use super::chart::ROUNDING;
use super::{Axis, Format};
use crate::numerics::elementary::round_significant;

pub fn to_plot(axis: &Axis, value: f64) -> f64 {
    if axis.logarithmic { value.log10() } else { value }
}

pub fn from_plot(axis: &Axis, position: f64) -> f64 {
    if axis.logarithmic { 10f64.powf(position) } else { position }
}

pub fn label(axis: &Axis, position: f64) -> String {
    if axis.names.is_empty() {
        axis.format.short(round_significant(from_plot(axis, position), 8))
    } else {
        axis.names.get(position.round() as usize).cloned().unwrap_or_default()
    }
}

/// At most about `room` round positions between two bounds.
pub fn ticks(axis: &Axis, bounds: (f64, f64), room: f64) -> Vec<f64> {
    let mut ticks = round_positions(axis, bounds, room);
    if axis.format == Format::Percent && !axis.exceeds_one {
        ticks.retain(|position| from_plot(axis, *position) <= 1.0 + ROUNDING);
    }
    ticks
}

fn round_positions(axis: &Axis, (low, high): (f64, f64), room: f64) -> Vec<f64> {
    let room = room.max(if axis.names.is_empty() { 4.2 } else { 2.0 });
    let least_step = (high - low) / room;
    let multiples = |low: f64, high: f64, step: f64| {
        ((low / step).ceil() as i64..=(high / step).floor() as i64).take(200).map(move |k| k as f64 * step)
    };
    let round = |step: f64| {
        let power = 10f64.powf(step.log10().floor());
        [1.0, 2.0, 5.0, 10.0].map(|digit| digit * power).into_iter().find(|round| *round >= step).unwrap_or(step)
    };
    match axis.logarithmic {
        _ if !axis.names.is_empty() => {
            multiples(low.max(0.0), high.min(axis.names.len() as f64 - 1.0), least_step.ceil().max(1.0)).collect()
        }
        true if high - low < 0.8 => {
            let low = 10f64.powf(low);
            let high = 10f64.powf(high);
            multiples(low, high, round(1.5 * (high - low) / room)).map(f64::log10).collect()
        }
        true if least_step < 0.5 => {
            let digits: &[f64] = if least_step < 0.3 { &[1.0, 2.0, 5.0] } else { &[1.0, 3.0] };
            multiples(low - 1.0, high, 1.0)
                .flat_map(|power| digits.iter().map(move |digit| power + digit.log10()))
                .filter(|position| (low..=high).contains(position))
                .collect()
        }
        true => multiples(low, high, least_step.ceil()).collect(),
        false => multiples(
            low,
            high,
            round(least_step).max(if matches!(axis.format, Format::Plain | Format::Count) { 1.0 } else { 0.0 }),
        )
        .collect(),
    }
}
