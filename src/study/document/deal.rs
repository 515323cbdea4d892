//! Whose treaty a study prices, how far the deal has come, and who stands behind the price.

use crate::choice::choice;
use crate::note::{Cure, Note};
use jiff::ToSpan;
use jiff::civil::Date;
use serde::{Deserialize, Serialize};

/// A treaty of so many days is one of a year. A slip may name the first day of the next.
const DAYS_OF_A_YEAR: std::ops::RangeInclusive<i32> = 364..=367;

choice! {
    pub enum Status {
        Quoted = "quoted", "Quoted";
        FirmOrder = "firm-order", "Firm order";
        Bound = "bound", "Bound";
        Declined = "declined", "Declined";
        Lost = "lost", "Lost";
    }
}

impl Status {
    /// Whether the treaty is ours, or may yet be.
    pub fn is_live(self) -> bool {
        match self {
            Self::Quoted | Self::FirmOrder | Self::Bound => true,
            Self::Declined | Self::Lost => false,
        }
    }
}

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Deal {
    pub cedant: String,
    pub broker: String,
    pub inception: Option<Date>,
    /// The last day of cover. By default the treaty runs for a year.
    pub expiry: Option<Date>,
    /// The accounts of one segment share a house curve.
    pub segment: String,
    pub status: Status,
    pub priced_by: String,
    pub review: Option<Review>,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Review {
    pub by: String,
    pub on: Date,
    /// The digest of the inputs that were reviewed. The review has lapsed once the study's is another.
    pub inputs: String,
}

/// A name as it is compared with others: in lower case, and without spaces or punctuation.
pub fn plain_name(name: &str) -> String {
    name.to_lowercase().chars().filter(|letter| letter.is_alphanumeric()).collect()
}

/// A segment's name as it is shown.
pub fn segment_label(name: &str) -> &str {
    if name.is_empty() { "No segment" } else { name }
}

impl Deal {
    pub fn is_blank(&self) -> bool {
        *self == Self::default()
    }

    pub fn last_day(&self) -> Option<Date> {
        self.expiry.or_else(|| self.inception?.checked_add(1.year()).ok()?.yesterday().ok())
    }

    /// "2027-01-01 to 2027-12-31".
    pub fn period(&self) -> Option<String> {
        Some(format!("{} to {}", self.inception?, self.last_day()?))
    }

    /// What is wrong with the period, if anything is.
    pub fn complaint(&self) -> Option<&'static str> {
        self.inception
            .zip(self.expiry)
            .filter(|(first, last)| last < first)
            .map(|_| "The treaty ends before it begins.")
    }

    /// Says so where the period is not the year that is priced.
    pub fn note_on_period(&self, pricing_year: Option<i16>) -> Option<Note> {
        let (first, last) = (self.inception?, self.last_day()?);
        let days = (last - first).get_days() + 1;
        let text = match (self.complaint(), pricing_year) {
            (Some(complaint), _) => complaint.into(),
            (_, Some(year)) if !(first.year()..=last.year()).contains(&year) => {
                format!("The treaty begins in {}, but the price is for {year}. Set the pricing year.", first.year())
            }
            _ if DAYS_OF_A_YEAR.contains(&days) => return None,
            _ => format!(
                "The treaty runs for {days} days. The price goes by the subject premium, which must be that of this period."
            ),
        };
        Some(Note::check(text).cured_by(Cure::SeeDeal))
    }

    /// Next year's deal, which nobody has priced or reviewed yet.
    pub fn renewed(&self) -> Self {
        Self {
            cedant: self.cedant.clone(),
            broker: self.broker.clone(),
            segment: self.segment.clone(),
            inception: self.last_day().and_then(|last| last.tomorrow().ok()),
            ..Self::default()
        }
    }
}
