//! Charts, in the units of their data.

use super::{ColourRole, Control, Format};
use crate::numerics::Xy;

/// A share may exceed 1 by this much, and still be 100%.
pub(super) const ROUNDING: f64 = 1e-6;

#[derive(Debug, Clone, PartialEq)]
pub struct Axis {
    pub title: String,
    pub format: Format,
    pub logarithmic: bool,
    /// Names for the positions 0, 1, 2…, in place of numbers.
    pub names: Vec<String>,
    /// Whether anything is drawn beyond 1 on it. If not, an axis of shares has no tick beyond 100%.
    pub exceeds_one: bool,
}

impl Axis {
    pub fn new(title: impl Into<String>, format: Format) -> Self {
        Self { title: title.into(), format, logarithmic: false, names: Vec::new(), exceeds_one: false }
    }

    /// The axis's title, with the currency if it shows amounts.
    pub fn caption(&self, currency: &str) -> String {
        if self.format == Format::Amount && !currency.is_empty() {
            format!("{} ({currency})", self.title)
        } else {
            self.title.clone()
        }
    }

    pub fn log(title: impl Into<String>, format: Format) -> Self {
        Self { logarithmic: true, ..Self::new(title, format) }
    }

    pub fn named(title: &str, names: impl IntoIterator<Item = impl ToString>) -> Self {
        Self { names: names.into_iter().map(|name| name.to_string()).collect(), ..Self::new(title, Format::Plain) }
    }
}

/// Where something starts and where it ends along an axis, in either direction.
pub type Ends = [f64; 2];

/// A bar, or a cell of a heat map.
#[derive(Debug, Clone)]
pub struct Block {
    pub x: Ends,
    pub y: Ends,
    pub colour: Option<ColourRole>,
    /// Shown on hover.
    pub readout: String,
    /// Written on it, where there is room.
    pub caption: String,
}

impl Block {
    pub fn new(x: Ends, y: Ends, readout: String) -> Self {
        Self { x, y, colour: None, readout, caption: String::new() }
    }

    pub fn column(position: f64, from: f64, to: f64, readout: String) -> Self {
        Self::new([position - 0.38, position + 0.38], [from, to], readout)
    }

    pub fn row(position: f64, from: f64, to: f64, readout: String) -> Self {
        Self::new([from, to], [position - 0.3, position + 0.3], readout)
    }
}

#[derive(Debug, Clone)]
pub enum Mark {
    Line(Vec<Xy>),
    Dashes(Vec<Xy>),
    Points(Vec<Xy>),
    /// x, lower and upper.
    Band(Vec<[f64; 3]>),
    Blocks(Vec<Block>),
    /// Around the point in view.
    Ring(Xy),
    Vertical(f64),
    Horizontal(f64),
}

impl Mark {
    /// So many points are drawn at their full size.
    pub const FEW_POINTS: usize = 30;

    /// The greatest x and the greatest y that it reaches, or 0.
    fn furthest(&self) -> Xy {
        let further = |[x, y]: Xy, point: Xy| [x.max(point[0]), y.max(point[1])];
        let end = |[one, other]: Ends| one.max(other);
        match self {
            Self::Line(points) | Self::Dashes(points) | Self::Points(points) => {
                points.iter().copied().fold([0.0; 2], further)
            }
            Self::Band(points) => points.iter().map(|[x, _, upper]| [*x, *upper]).fold([0.0; 2], further),
            Self::Blocks(blocks) => blocks.iter().map(|block| [end(block.x), end(block.y)]).fold([0.0; 2], further),
            Self::Ring(point) => *point,
            Self::Vertical(x) => [*x, 0.0],
            Self::Horizontal(y) => [0.0, *y],
        }
    }

    /// The radius and opacity of so many points.
    pub fn dots(count: usize) -> (f32, f32) {
        match count {
            0..=Self::FEW_POINTS => (3.8, 1.0),
            _ if count <= 500 => (2.2, 0.8),
            _ => (1.6, 0.45),
        }
    }

    /// The opacity of a band that has this many points.
    pub fn band_opacity(count: usize, colour: ColourRole) -> f32 {
        match colour {
            _ if count == 2 => 0.3,
            ColourRole::Data => 0.09,
            _ => 0.16,
        }
    }
}

/// One without a name is left out of the legend.
#[derive(Debug, Clone)]
pub struct Series {
    pub name: String,
    pub colour: ColourRole,
    pub mark: Mark,
}

#[derive(Debug, Clone)]
pub struct Chart {
    pub title: String,
    pub x: Axis,
    pub y: Axis,
    pub series: Vec<Series>,
    /// Points that the user can point at and click.
    pub spots: Vec<Xy>,
    /// What each spot is, to be shown on hover. It is empty where the page shows that beside the chart.
    pub captions: Vec<String>,
    /// Whether the spots can be dragged up and down.
    pub draggable: bool,
    /// So that angles are true.
    pub has_equal_scales: bool,
    /// Where bands would overlap, the name of the one curve that carries its own until another is pointed at.
    pub banded: Option<String>,
    /// What the user can drag on it.
    pub controls: Vec<Control>,
    /// Whether its exposure curves are named where they run, and not in a legend.
    pub is_labelled: bool,
    /// Its share of a row of charts, where most have 1.
    pub breadth: f32,
}

impl Chart {
    pub fn new(title: impl Into<String>, x: Axis, y: Axis) -> Self {
        Self {
            title: title.into(),
            x,
            y,
            series: Vec::new(),
            spots: Vec::new(),
            captions: Vec::new(),
            draggable: false,
            has_equal_scales: false,
            banded: None,
            controls: Vec::new(),
            is_labelled: false,
            breadth: 1.0,
        }
    }

    pub fn legend(&self) -> impl Iterator<Item = &Series> {
        self.series.iter().filter(|series| !series.name.is_empty() && !matches!(series.mark, Mark::Band(_)))
    }

    /// Whether a series is a band that gives way to another. `pointed` names the curve under the pointer.
    pub fn hides(&self, series: &Series, pointed: Option<&str>) -> bool {
        let is_band = |series: &Series| matches!(series.mark, Mark::Band(_));
        let pointed = pointed.filter(|name| self.series.iter().any(|other| is_band(other) && other.name == *name));
        is_band(series) && self.banded.as_deref().is_some_and(|usual| series.name != pointed.unwrap_or(usual))
    }

    /// Areas first, so that they hide no line.
    pub fn back_to_front(&self) -> impl Iterator<Item = &Series> {
        let is_area = |series: &&Series| matches!(series.mark, Mark::Band(_) | Mark::Blocks(_));
        self.series.iter().filter(is_area).chain(self.series.iter().filter(move |series| !is_area(series)))
    }

    /// Adds what of a mark the axes can show: finite points, and positive ones on a logarithmic axis.
    pub fn add(&mut self, name: impl Into<String>, colour: ColourRole, mut mark: Mark) {
        let shows = |axis: &Axis, values: &[f64]| {
            values.iter().all(|value| value.is_finite() && (*value > 0.0 || !axis.logarithmic))
        };
        let x = &self.x;
        let y = &self.y;
        let visible = match &mut mark {
            Mark::Line(points) | Mark::Dashes(points) | Mark::Points(points) => {
                points.retain(|point| shows(x, &point[..1]) && shows(y, &point[1..]));
                !points.is_empty()
            }
            Mark::Band(points) => {
                points.retain(|point| shows(x, &point[..1]) && shows(y, &point[1..]));
                points.len() > 1
            }
            Mark::Blocks(blocks) => {
                blocks.retain(|block| shows(x, &block.x) && shows(y, &block.y));
                !blocks.is_empty()
            }
            Mark::Ring(point) => shows(x, &point[..1]) && shows(y, &point[1..]),
            Mark::Vertical(at) => shows(x, &[*at]),
            Mark::Horizontal(at) => shows(y, &[*at]),
        };
        let [x, y] = mark.furthest();
        self.x.exceeds_one |= x > 1.0 + ROUNDING;
        self.y.exceeds_one |= y > 1.0 + ROUNDING;
        self.series.extend(visible.then(|| Series { name: name.into(), colour, mark }));
    }

    pub fn with(mut self, name: impl Into<String>, colour: ColourRole, mark: Mark) -> Self {
        self.add(name, colour, mark);
        self
    }

    pub fn with_control(mut self, control: Control) -> Self {
        self.controls.push(control);
        self
    }

    /// Adds the line y = x between two ends.
    pub fn with_diagonal(self, ends: Ends) -> Self {
        self.with("", ColourRole::Faint, Mark::Dashes(ends.map(|end| [end; 2]).into()))
    }

    /// Draws a function at the given positions.
    pub fn trace(
        &mut self,
        name: impl Into<String>,
        colour: ColourRole,
        positions: &[f64],
        function: impl Fn(f64) -> f64,
    ) {
        self.add(name, colour, Mark::Line(positions.iter().map(|x| [*x, function(*x)]).collect()));
    }
}
