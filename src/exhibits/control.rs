//! The settings that a chart lets the user drag.

use crate::notation::{compact, typed_percent};
use crate::numerics::Span;
use crate::numerics::elementary::round_significant;

/// No threshold is dragged beyond this rate, above which a book has too few claims to fit.
const HIGHEST_THRESHOLD: f64 = 0.5;

/// A setting that stands on a chart as a line.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Dial {
    Threshold,
    ParetoStart,
    SumInsured,
}

/// A range that is swept along a chart's x axis.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Brush {
    Layer,
    SumsInsured,
    Years,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Control {
    /// An upright line at a value of x.
    Upright(Dial, f64),
    /// A level line at a value of y.
    Level(Dial, f64),
    Range(Brush, Option<Span>),
}

impl Dial {
    /// The round value that a place on the chart stands for. `is_at_start` says that it is the low end of the axis.
    pub fn value_at(self, place: f64, is_at_start: bool) -> f64 {
        match self {
            Self::Threshold if is_at_start || place < 1e-6 => 0.0,
            Self::Threshold => round_significant(place, 2).min(HIGHEST_THRESHOLD),
            Self::ParetoStart | Self::SumInsured => round_significant(place, 2),
        }
    }

    pub fn caption(self, value: f64) -> String {
        match self {
            Self::Threshold => format!("Threshold {}", typed_percent(value)),
            Self::ParetoStart => format!("From {}", compact(value)),
            Self::SumInsured => format!("A risk of {}", compact(value)),
        }
    }
}

impl Brush {
    /// The round range that a sweep between two places stands for, unless that is empty.
    pub fn range_between(self, one: f64, other: f64) -> Option<Span> {
        let round = |place: f64| match self {
            Self::Layer => round_significant(place.clamp(0.0, 1.0), 2),
            Self::SumsInsured => round_significant(place, 2),
            Self::Years => place.round(),
        };
        let (low, high) = (round(one.min(other)), round(one.max(other)));
        (low < high).then(|| Span::new(low, if self == Self::Years { high - 1.0 } else { high }))
    }

    /// Where a range lies on the chart. A year reaches to the start of the next.
    pub fn extent(self, range: Span) -> Span {
        if self == Self::Years { Span::new(range.low, range.high + 1.0) } else { range }
    }

    pub fn caption(self, Span { low, high }: Span) -> String {
        match self {
            Self::Layer => format!("{} to {}", typed_percent(low), typed_percent(high)),
            Self::SumsInsured => format!("{} to {}", compact(low), compact(high)),
            Self::Years if low == high => low.to_string(),
            Self::Years => format!("{low} to {high}"),
        }
    }
}
