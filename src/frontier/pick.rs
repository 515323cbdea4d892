//! The book of lines that the user has picked out, on the frontier or off it.

use super::{Frontier, Point};
use std::collections::BTreeMap;

/// The book in view.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub enum Pick {
    #[default]
    SameReturn,
    SameCapital,
    BestRatio,
    Today,
    Own,
    /// A book by its position among those of the frontier, and then those of the cloud.
    Spot(usize),
}

impl Pick {
    pub const NAMED: [Self; 5] = [Self::SameReturn, Self::SameCapital, Self::BestRatio, Self::Today, Self::Own];
    pub fn label(self) -> &'static str {
        match self {
            Self::SameReturn => "Same return, least capital",
            Self::SameCapital => "Same capital, most return",
            Self::BestRatio => "Best ratio",
            Self::Today => "Today's book",
            Self::Own => "Your own factors",
            Self::Spot(_) => "Chosen book",
        }
    }

    /// The book at a position among a chart's spots, which begin with today's and the user's own.
    pub fn of_spot(spot: usize) -> Self {
        spot.checked_sub(2).map_or([Self::Today, Self::Own][spot % 2], Self::Spot)
    }
}

pub struct PickedBook {
    /// This is the best ratio where the book that was asked for does not exist.
    pub pick: Pick,
    pub point: Point,
    pub warning: Option<&'static str>,
}

impl Frontier {
    /// The book with the user's own factors, by the name of the line. A line that is not named stays as it is today.
    pub fn own_book(&self, factors: &BTreeMap<String, f64>) -> Point {
        let factor = |name: &String| factors.get(name).map_or(1.0, |factor| factor.clamp(0.0, 10.0));
        self.model.point(&self.model.book.lines.iter().map(|line| factor(&line.name)).collect::<Vec<_>>())
    }

    pub fn picked(&self, pick: Pick, own: &Point) -> PickedBook {
        let landmarks = &self.landmarks;
        let found = match pick {
            Pick::SameReturn => {
                landmarks.same_return.as_ref().ok_or(Some("No book within the limits earns today's return."))
            }
            Pick::SameCapital => landmarks
                .same_capital
                .as_ref()
                .ok_or(Some("No book within the limits needs as little capital as today's.")),
            Pick::BestRatio => Err(None),
            Pick::Today => Ok(&self.current),
            Pick::Own => Ok(own),
            Pick::Spot(position) => self.points.iter().chain(&self.cloud).nth(position).ok_or(None),
        };
        match found {
            Ok(point) => {
                let breaks_limits = pick == Pick::Own && !self.model.admits(&point.factors);
                PickedBook {
                    pick,
                    point: point.clone(),
                    warning: breaks_limits.then_some("Your own factors do not keep the limits."),
                }
            }
            Err(warning) => PickedBook { pick: Pick::BestRatio, point: landmarks.best_ratio.clone(), warning },
        }
    }
}
