//! The colours of charts, on screen and on paper.

use crate::curves::Family;
use crate::fitting::LimitFamily;
use crate::note::Rank;
use crate::pricing::Approach;

/// What a colour stands for. Each thing keeps its colour on every page.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum ColourRole {
    Data,
    Faint,
    Family(Family),
    LimitFamily(LimitFamily),
    Recommended,
    /// A standard market curve, by its place among them. They are greys, so that none is taken for a fit.
    Standard(usize),
    Own,
    /// A fit that is kept to compare with.
    Pinned,
    Approach(Approach),
    /// One of a list without colours of its own.
    Nth(usize),
    /// A step of a scale from 0 to 255.
    Shade(u8),
    /// A cost that rises, and one that falls.
    Up,
    Down,
    /// Something to welcome, such as a line to grow, and its opposite.
    Good,
    Bad,
}

/// Colours as 0xRRGGBB.
#[derive(Clone, Copy)]
pub struct Colours {
    pub page: u32,
    pub card: u32,
    pub line: u32,
    pub text: u32,
    pub weak: u32,
    pub warning: u32,
    pub error: u32,
    /// After Okabe and Ito's colours, which most colour-blind readers can tell apart.
    series: [u32; 8],
}

fn mixed(from: u32, to: u32, share: f32) -> u32 {
    let from = from.to_be_bytes();
    let to = to.to_be_bytes();
    u32::from_be_bytes(std::array::from_fn(|k| {
        (f32::from(from[k]) * (1.0 - share) + f32::from(to[k]) * share).round() as u8
    }))
}

impl Colours {
    pub const LIGHT: Self = Self {
        page: 0xffffff,
        card: 0xf4f6f9,
        line: 0xd9dde4,
        text: 0x1b212b,
        weak: 0x5d6675,
        warning: 0x8f5700,
        error: 0xbb2a20,
        series: [0x0072b2, 0xe69f00, 0x009e73, 0xcc79a7, 0x56b4e9, 0x8c6d31, 0xd55e00, 0x6f4fc4],
    };
    pub const DARK: Self = Self {
        page: 0x14171c,
        card: 0x1d2229,
        line: 0x2e3540,
        text: 0xe3e7ed,
        weak: 0x97a1b0,
        warning: 0xe6b55c,
        error: 0xff8a80,
        series: [0x4a9fe0, 0xf0b030, 0x2bbf93, 0xdc8fb9, 0x9ad8f7, 0xbfa065, 0xf27a35, 0xa58cf0],
    };
    pub fn of_rank(&self, rank: Rank) -> u32 {
        match rank {
            Rank::Done => self.weak,
            Rank::Check => self.warning,
            Rank::Unsound => self.error,
        }
    }

    pub fn of(&self, colour: ColourRole) -> u32 {
        match colour {
            ColourRole::Data => self.text,
            ColourRole::Faint => mixed(self.page, self.weak, 0.7),
            ColourRole::Family(family) => {
                self.series[match family {
                    Family::Mbbefd => 0,
                    Family::SwissRe => 1,
                    Family::Pareto => 2,
                    Family::CappedPareto => 3,
                    Family::Lognormal => 4,
                    Family::Weibull => 5,
                }]
            }
            ColourRole::LimitFamily(family) => {
                self.series[match family {
                    LimitFamily::MixedExponential => 0,
                    LimitFamily::Riebesell => 1,
                    LimitFamily::Pareto => 2,
                    LimitFamily::Lognormal => 3,
                }]
            }
            ColourRole::Approach(approach) => {
                self.series[match approach {
                    Approach::Exposure => 0,
                    Approach::BurningCost => 1,
                    Approach::FrequencySeverity => 2,
                    Approach::Blend => 7,
                    Approach::Updated => 3,
                    Approach::Own | Approach::Weighted => 5,
                }]
            }
            ColourRole::Recommended | ColourRole::Up => self.series[6],
            ColourRole::Standard(position) => mixed(self.page, self.weak, (0.6 + 0.1 * position as f32).min(1.0)),
            ColourRole::Own => self.series[7],
            ColourRole::Pinned => self.series[5],
            ColourRole::Down => self.series[4],
            ColourRole::Good => self.series[2],
            ColourRole::Bad => self.series[1],
            ColourRole::Nth(position) => self.series[position % self.series.len()],
            ColourRole::Shade(step) => mixed(self.card, self.series[0], 0.08 + 0.92 * f32::from(step) / 255.0),
        }
    }

    /// Black or white, whichever can be read on a colour.
    pub fn text_on(fill: u32) -> u32 {
        let [_, red, green, blue] = fill.to_be_bytes().map(f32::from);
        if 0.299 * red + 0.587 * green + 0.114 * blue > 132.0 { Self::LIGHT.text } else { Self::LIGHT.page }
    }
}
