//! Which years make up the experience, each with its premium, and which estimate is that of the coming year.

use super::part_years::ListingEnd;
use super::sources::{ExperienceSettings, ExperienceSources};
use crate::error::{Result, unusable};
use crate::notation::{compact, listed, rough_percent};
use crate::note::{Note, Notes};
use crate::records::{Records, Role, Yearly};

/// An estimate is still that of the coming year while the listing covers less than this share of it.
const HARDLY_BEGUN: f64 = 0.25;

#[derive(Default)]
pub(super) struct Volumes {
    pub by_year: Yearly,
    /// The share of a year that the listing covers, where that is not all of it.
    pub part_years: Yearly,
    /// The estimate for the year that is to be priced.
    pub coming: Option<f64>,
    pub coming_year: Option<i16>,
}

impl Volumes {
    /// Each year's premium net of inuring cover; without premiums, 1 for each year from the first claim to the last.
    pub fn of(sources: &ExperienceSources, settings: &ExperienceSettings, notes: &mut Notes) -> Result<Self> {
        let claims = sources.claims;
        let years = || (0..claims.len()).filter_map(|row| claims.year(row));
        // A listing without any claim covers the years of the premiums.
        let (first, last) =
            years().min().zip(years().max()).or(claims.is_empty().then_some((i16::MIN, i16::MAX))).ok_or_else(
                || unusable!("{} has no column recognised as date or year, which burning cost needs.", claims.file),
            )?;
        let basis = sources.premiums.map_or(claims.year_basis, |premiums| premiums.year_basis);
        let end = ListingEnd::of(claims, settings.end_of(claims), basis);
        let mut volumes = Self::default();
        match sources.premiums {
            Some(premiums) => volumes.by_year = premiums.premium_by_year()?,
            None => {
                notes.push(format!("Without premiums, each year from {first} to {last} counts alike."));
                volumes.by_year = (first..=last).map(|year| (year, 1.0)).collect();
            }
        }
        volumes.cut_at(&end, notes);
        if let Some(premiums) = sources.premiums {
            let is_exact = settings.heeds_dates || settings.as_at.is_some();
            let share =
                |year: i16| if is_exact { end.share_of_estimated(year) } else { end.share_of_estimated(year).ceil() };
            let pricing_year = settings.pricing_year.or(sources.trends.last_year()).filter(|_| is_exact);
            let unused = volumes.take_estimates(premiums.estimates(), share, pricing_year);
            notes.extend(volumes.note_on_estimate(sources.premium_retained));
            notes.extend(unused.iter().map(|year| {
                Note::done(format!("{year} has only an estimate and no claim yet, so it is no year of experience."))
            }));
            notes.extend(note_on_rows(premiums, volumes.by_year.len()));
            let outside: Vec<_> = volumes.by_year.keys().filter(|year| !(first..=last).contains(year)).collect();
            notes.extend((!outside.is_empty()).then(|| {
                format!("Counted as free of claims, though outside the years of {}: {}. Exclude any that it does not cover.", claims.file, listed(outside))
            }));
            volumes
                .by_year
                .values_mut()
                .chain(&mut volumes.coming)
                .for_each(|premium| *premium *= sources.premium_retained);
        }
        Ok(volumes)
    }

    /// Leaves out the booked years that lie after the listing's end.
    fn cut_at(&mut self, end: &ListingEnd, notes: &mut Notes) {
        let shares = self.by_year.keys().map(|year| (*year, end.share_of_booked(*year, &self.by_year)));
        self.part_years = shares.filter(|(_, share)| *share < 1.0).collect();
        for (year, _) in self.part_years.extract_if(.., |_, share| *share == 0.0) {
            self.by_year.remove(&year);
            notes.push(Note::done(format!(
                "{year} lies after the date of the listing, so it is no year of experience."
            )));
        }
    }

    /// An estimated year is experience as far as the listing covers it. Gives the years that are of no use.
    fn take_estimates(
        &mut self,
        mut estimates: Yearly,
        share: impl Fn(i16) -> f64,
        pricing_year: Option<i16>,
    ) -> Vec<i16> {
        let is_coming = |year: i16| share(year) < HARDLY_BEGUN || pricing_year == Some(year);
        if let Some((year, premium)) = estimates.last_key_value().filter(|(year, _)| is_coming(**year)) {
            self.coming_year = Some(*year);
            self.coming = Some(*premium);
        }
        for (year, premium) in estimates.extract_if(.., |year, _| share(*year) > 0.0) {
            *self.by_year.entry(year).or_default() += premium;
            self.part_years.extend((share(year) < 1.0).then(|| (year, share(year))));
        }
        estimates.into_keys().filter(|year| Some(*year) != self.coming_year).collect()
    }

    fn note_on_estimate(&self, retained: f64) -> Option<Note> {
        let (year, premium) = self.coming_year.zip(self.coming)?;
        let net = (retained < 1.0).then(|| format!(" or {} net of inuring treaties,", compact(premium * retained)));
        Some(Note::done(format!(
            "The estimate for {year}, {},{} is the subject premium unless another is typed.",
            compact(premium),
            net.unwrap_or_default()
        )))
    }

    /// The youngest year that a development pattern speaks of. A year that has hardly begun is not that year.
    pub fn latest(&self) -> Option<i16> {
        let is_under_way = |year: &&i16| self.part_years.get(year).is_none_or(|share| *share >= HARDLY_BEGUN);
        self.by_year.keys().rfind(is_under_way).or(self.by_year.keys().last()).copied()
    }

    /// The share of a year by which its developed share is multiplied. A development pattern gives what is known by now,
    /// so it allows for the part of its youngest year itself.
    pub fn covered(&self, year: i16, has_pattern: bool) -> f64 {
        let is_in_pattern = has_pattern && Some(year) <= self.latest();
        self.part_years.get(&year).filter(|_| !is_in_pattern).copied().unwrap_or(1.0)
    }
}

/// Says how much of a year counts, where that is not all of it.
pub(super) fn note_on_part(year: i16, covered: f64) -> Option<Note> {
    (covered < 1.0).then(|| {
        Note::done(format!(
            "The listing covers {} of {year}, and that year counts for as much.",
            rough_percent(covered)
        ))
    })
}

fn note_on_rows(premiums: &Records, years: usize) -> Option<Note> {
    let is_split = [Role::Class, Role::Cedant, Role::Currency].into_iter().any(|role| premiums.has(role));
    (!is_split && premiums.numbers(Role::Premium).filter(|premium| *premium != 0.0).count() > years)
        .then(|| Note::done(format!("{} has several rows for some years, which are added up.", premiums.file)))
}
