//! Which claims are of one event: a storm or a flood that struck several risks at once.
//!
//! The listing's own column says so first. Failing that, claims of one natural peril within three days are an event, and
//! so are claims of one day that are too many for chance.

use std::collections::BTreeMap;

use jiff::civil::Date;

use super::claim::RestatedClaim;
use crate::numerics::gamma::gamma_probability;
use crate::records::{Records, Role, is_natural_peril};

/// The usual hours clause lets a storm last 72 hours.
const DAYS_OF_A_PERIL: i32 = 3;
/// A name that comes again after more days than this is that of another event.
const DAYS_OF_A_NAME: i32 = 45;
/// A crowded day is an event if fewer days than this would be so crowded by chance.
const DAYS_BY_CHANCE: f64 = 0.05;

#[derive(Debug, Clone, PartialEq)]
pub struct Event {
    /// The name tells it from the others, and stays the same in a later listing.
    pub name: String,
    pub claims: usize,
    /// The sum of its restated claims.
    pub loss: f64,
    /// Whether the listing names it, or its dates gave it away.
    pub is_named: bool,
}

impl Event {
    /// Whether the user means it by a name, which may leave out its date.
    pub fn is_called(&self, name: &str) -> bool {
        self.name == name || self.name.rsplit_once(", ").is_some_and(|(own, _)| own.eq_ignore_ascii_case(name))
    }
}

/// What the claims of an event have in common, beyond their year.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Bond {
    Name(u32),
    Peril(u32),
    Day(Date),
}

struct Finder<'a> {
    listing: &'a Records,
    natural_perils: Vec<bool>,
    /// The claims that a day of the listing expects, and the number of such days. There are none where dates are rough.
    days: Option<Days>,
}

#[derive(Clone, Copy)]
struct Days {
    count: f64,
    claims_each: f64,
}

impl Days {
    /// Many listings give only the month or the year, and write one day for all of it.
    fn of(listing: &Records, claims: &[RestatedClaim], years: usize) -> Option<Self> {
        let dates: Vec<Date> = claims.iter().filter_map(|claim| listing.date(claim.row())).collect();
        let is_rough = |date: &&Date| [1, 15, date.days_in_month()].contains(&date.day());
        let count = 365.0 * years as f64;
        (dates.iter().filter(is_rough).count() * 5 < dates.len() * 4)
            .then_some(Self { count, claims_each: dates.len() as f64 / count })
    }

    /// Days differ, as weekdays do from Sundays, so a day is held against one that is twice as busy as the mean.
    fn is_crowded(self, claims: usize) -> bool {
        self.count / 2.0 * gamma_probability(claims as f64, 2.0 * self.claims_each) < DAYS_BY_CHANCE
    }
}

impl Finder<'_> {
    fn bond(&self, row: usize) -> Option<Bond> {
        if let Some(name) = self.listing.code(Role::Event, row) {
            return Some(Bond::Name(name));
        }
        let date = self.listing.date(row).filter(|_| self.days.is_some())?;
        match self.listing.code(Role::Cause, row) {
            Some(cause) if self.natural_perils[cause as usize] => Some(Bond::Peril(cause)),
            // New Year's Day often stands for a date that is not known.
            _ => (date.day_of_year() > 1).then_some(Bond::Day(date)),
        }
    }

    /// Cuts the claims of one bond and year, by rising date, where they lie too far apart.
    fn runs<'a>(&self, bond: Bond, claims: &'a [usize], date: impl Fn(usize) -> Option<Date>) -> Vec<&'a [usize]> {
        let are_within =
            |days: i32, a: usize, b: usize| date(a).zip(date(b)).is_none_or(|(a, b)| (b - a).get_days() <= days);
        let mut runs = Vec::new();
        let mut rest = claims;
        while let Some(first) = rest.first() {
            let length = match bond {
                Bond::Name(_) => {
                    rest.chunk_by(|a, b| are_within(DAYS_OF_A_NAME, *a, *b)).next().map_or(1, <[usize]>::len)
                }
                Bond::Peril(_) | Bond::Day(_) => {
                    rest.partition_point(|claim| are_within(DAYS_OF_A_PERIL, *first, *claim))
                }
            };
            let (run, later) = rest.split_at(length.max(1));
            runs.push(run);
            rest = later;
        }
        let is_event = |run: &&[usize]| {
            run.len() > 1 && (!matches!(bond, Bond::Day(_)) || self.days.is_some_and(|days| days.is_crowded(run.len())))
        };
        runs.into_iter().filter(is_event).collect()
    }

    fn name(&self, bond: Bond, first_row: usize) -> String {
        let listing = self.listing;
        let time = listing
            .date(first_row)
            .map(|date| date.to_string())
            .or(listing.year(first_row).map(|year| year.to_string()));
        let what = match bond {
            Bond::Name(_) => listing.label(Role::Event, first_row),
            Bond::Peril(_) | Bond::Day(_) => listing.label(Role::Cause, first_row),
        };
        format!("{}, {}", what.unwrap_or("Event"), time.unwrap_or_default())
    }
}

/// Gives each claim its event, and lists those by falling loss. Only named ones are found, unless `by_dates`.
pub(super) fn find_events(listing: &Records, claims: &mut [RestatedClaim], years: usize, by_dates: bool) -> Vec<Event> {
    if !by_dates && !listing.has(Role::Event) {
        return Vec::new();
    }
    let causes = listing.labels(Role::Cause).into_iter().flat_map(|labels| &labels.names);
    let finder = Finder {
        listing,
        natural_perils: causes.map(|cause| is_natural_peril(cause)).collect(),
        days: Days::of(listing, claims, years).filter(|_| by_dates),
    };
    let date = |position: usize| listing.date(claims[position].row());
    let mut bonded: BTreeMap<(u32, Bond), Vec<usize>> = BTreeMap::new();
    for (position, claim) in claims.iter().enumerate() {
        finder
            .bond(claim.row())
            .into_iter()
            .for_each(|bond| bonded.entry((claim.year, bond)).or_default().push(position));
    }
    let mut found: Vec<(Event, Vec<usize>)> = Vec::new();
    for ((_, bond), mut members) in bonded {
        members.sort_by_key(|position| date(*position));
        for run in finder.runs(bond, &members, date) {
            let event = Event {
                name: finder.name(bond, claims[run[0]].row()),
                claims: run.len(),
                loss: run.iter().map(|position| claims[*position].amount).sum(),
                is_named: matches!(bond, Bond::Name(_)),
            };
            found.push((event, run.into()));
        }
    }
    found.sort_by(|a, b| b.0.loss.total_cmp(&a.0.loss));
    for ((_, members), number) in found.iter().zip(0..) {
        members.iter().for_each(|position| claims[*position].event = Some(number));
    }
    found.into_iter().map(|(event, _)| event).collect()
}
