//! An exercise, and how an answer to it is marked.

use crate::error::{Result, unusable};
use crate::exhibits::Format;
use crate::notation::parse;
use crate::numerics::elementary::round_significant;
use crate::numerics::random::Stream;
use rand::RngExt;

/// An answer may be off by this share, which allows for rounding on the way.
const TOLERANCE: f64 = 0.01;
const CLOSE: f64 = 0.05;
/// The factors by which a wrong unit puts an answer out.
const SLIPS_OF_UNIT: [f64; 6] = [1e-6, 1e-3, 1e-2, 1e2, 1e3, 1e6];

pub struct Exercise {
    pub question: String,
    pub answer: f64,
    /// It is an estimate, a share or a plain number.
    pub format: Format,
    pub mistakes: Vec<Mistake>,
    /// The way to go, without the numbers.
    pub hint: &'static str,
    /// Each step with its numbers.
    pub working: Vec<String>,
}

/// The answer that a usual mistake leads to.
pub struct Mistake {
    pub answer: f64,
    pub diagnosis: &'static str,
}

pub(super) fn mistake(answer: f64, diagnosis: &'static str) -> Mistake {
    Mistake { answer, diagnosis }
}

pub(super) const LIMIT_AS_TOP: &str = "You took the limit for the top. The layer ends at its retention plus its limit.";

#[derive(Debug, Clone, PartialEq)]
pub enum Marking {
    Right(String),
    Wrong(String),
}

impl Exercise {
    pub(super) fn tells_mistakes_apart(&self) -> bool {
        self.mistakes.iter().all(|mistake| (mistake.answer / self.answer - 1.0).abs() > 2.0 * TOLERANCE)
    }

    /// A number without its unit, such as 2.7 for 2.7m or 35 for 35%, is taken in the unit that suits it.
    pub fn mark(&self, typed: &str) -> Result<Marking> {
        let typed = typed.trim().trim_start_matches("EUR").trim_matches(['€', ' ']);
        let typed = ["a year", "per year", "claims", "claim", "on line"]
            .iter()
            .fold(typed, |text, words| text.trim_end_matches(words).trim_end());
        let given = parse(typed).map_err(|_| unusable!("Type one number, such as 2.5m, 750k or 40%."))?;
        let is_bare = !typed.contains(|letter: char| letter.is_alphabetic() || letter == '%');
        let units: &[f64] = match self.format {
            Format::Estimate if is_bare => &[1.0, 1e3, 1e6],
            Format::Percent if is_bare => &[1.0, 0.01],
            _ => &[1.0],
        };
        let is_within = |share: f64, units: &[f64], answer: f64| {
            units.iter().any(|unit| (given * unit - answer).abs() <= share * answer.abs())
        };
        let gives = |units: &[f64], answer: f64| is_within(TOLERANCE, units, answer);
        Ok(if gives(&[1.0], self.answer) {
            Marking::Right("Right.".into())
        } else if gives(units, self.answer) {
            Marking::Right(format!("Right, if you mean {}. Always give the unit.", self.format.text(self.answer)))
        } else if let Some(mistake) = self.mistakes.iter().find(|mistake| gives(units, mistake.answer)) {
            Marking::Wrong(mistake.diagnosis.into())
        } else if gives(&SLIPS_OF_UNIT, self.answer) {
            Marking::Wrong(
                "The digits are right, but not the unit. k is a thousand, m a million, and 1% is 0.01.".into(),
            )
        } else if is_within(CLOSE, units, self.answer) {
            Marking::Wrong("That is close. Keep three digits through the working.".into())
        } else {
            Marking::Wrong("That is not it, and it is none of the usual mistakes.".into())
        })
    }
}

/// One of `from`, `from + step` and so on, up to `to`.
pub(super) fn draw(random: &mut Stream, from: f64, to: f64, step: f64) -> f64 {
    let steps = random.random_range(0..=((to - from) / step).round() as u32);
    round_significant(from + step * f64::from(steps), 8)
}
