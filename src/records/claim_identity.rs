//! Knows a claim again in a later edition of its listing.

use super::{Records, Role};
use jiff::civil::Date;
use serde::{Deserialize, Serialize};

/// With neither a number nor a date, two amounts of one year that differ by more than this factor are two claims.
const MOST_MOVEMENT: f64 = 1.5;

/// What a listing says of a claim.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct ClaimIdentity {
    pub number: Option<String>,
    pub date: Option<Date>,
    pub year: Option<i16>,
    pub loss: f64,
}

impl std::fmt::Display for ClaimIdentity {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let time = self.date.map(|date| date.to_string()).or(self.year.map(|year| year.to_string()));
        f.write_str(&self.number.iter().cloned().chain(time).collect::<Vec<_>>().join(", "))
    }
}

impl Records {
    pub fn identity(&self, row: usize) -> ClaimIdentity {
        ClaimIdentity {
            number: self.label(Role::ClaimNumber, row).map(Into::into),
            date: self.date(row),
            year: self.date(row).map(|date| date.year()).or(self.year(row)),
            loss: self.number(Role::Loss, row).unwrap_or(0.0),
        }
    }

    pub fn identities(&self) -> Vec<ClaimIdentity> {
        (0..self.len()).map(|row| self.identity(row)).collect()
    }
}

/// What two editions of a claim agree on, from the surest sign to the weakest.
#[derive(Clone, Copy)]
enum Sign {
    Everything,
    NumberAndYear,
    YearAndLoss,
    Date,
    Year,
}

#[derive(PartialEq, Eq, Hash, Default)]
struct Key<'a> {
    number: Option<&'a str>,
    date: Option<Date>,
    year: Option<i16>,
    loss: Option<u64>,
}

impl Sign {
    fn key(self, claim: &ClaimIdentity) -> Option<Key<'_>> {
        let number = claim.number.as_deref();
        let loss = Some(claim.loss.to_bits());
        let of_year = Key { year: claim.year, ..Key::default() };
        Some(match self {
            Self::Everything => Key { number, date: claim.date, loss, ..of_year },
            Self::NumberAndYear => Key { number: Some(number?), ..of_year },
            Self::YearAndLoss => Key { loss, ..of_year },
            Self::Date => Key { date: Some(claim.date?), ..of_year },
            Self::Year => of_year,
        })
    }

    fn allows(self, old: &ClaimIdentity, new: &ClaimIdentity) -> bool {
        let both_numbered = old.number.is_some() && new.number.is_some();
        let both_dated = old.date.is_some() && new.date.is_some();
        match self {
            Self::Everything | Self::NumberAndYear => true,
            Self::YearAndLoss => !(both_dated && old.date != new.date),
            Self::Date => !both_numbered,
            Self::Year => !both_numbered && !both_dated && movement(old, new) <= MOST_MOVEMENT,
        }
    }
}

/// The larger loss over the smaller.
fn movement(old: &ClaimIdentity, new: &ClaimIdentity) -> f64 {
    old.loss.max(new.loss) / old.loss.min(new.loss).max(f64::MIN_POSITIVE)
}

/// For each old claim, its position among the new ones. Of several that could be it, the nearest in size is.
pub fn find_again(old: &[ClaimIdentity], new: &[ClaimIdentity]) -> Vec<Option<usize>> {
    let mut found = vec![None; old.len()];
    let mut is_taken = vec![false; new.len()];
    for sign in [Sign::Everything, Sign::NumberAndYear, Sign::YearAndLoss, Sign::Date, Sign::Year] {
        if found.iter().all(Option::is_some) {
            break;
        }
        let mut free: foldhash::HashMap<Key, Vec<usize>> = Default::default();
        for (position, claim) in new.iter().enumerate().filter(|(position, _)| !is_taken[*position]) {
            if let Some(key) = sign.key(claim) {
                free.entry(key).or_default().push(position);
            }
        }
        for (claim, found) in old.iter().zip(&mut found).filter(|(_, found)| found.is_none()) {
            let candidates = sign.key(claim).and_then(|key| free.get(&key)).into_iter().flatten().copied();
            *found = candidates
                .filter(|other| !is_taken[*other] && sign.allows(claim, &new[*other]))
                .min_by(|a, b| movement(claim, &new[*a]).total_cmp(&movement(claim, &new[*b])));
            if let Some(position) = *found {
                is_taken[position] = true;
            }
        }
    }
    found
}
