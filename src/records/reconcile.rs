//! Checks an account's tables against each other.

use super::{Business, Records, Role, TableKind};
use crate::error::{Error, Topic};
use crate::notation::{compact, listed, trimmed};
use crate::note::{Note, Notes};
use std::collections::BTreeSet;

/// A profile may leave out small risks, or be some months older than the premiums. Within this factor the two agree.
pub const AGREEING: f64 = 1.1;
/// No account differs from itself by so much. One table is in thousands, and the other is not.
const WRONG_UNIT: f64 = 200.0;
/// Listings end with whole years free of claims by chance, but seldom where they expect this many.
const TELLING_CLAIMS: f64 = 4.0;

/// Two figures that should agree.
#[derive(Debug, Clone, PartialEq)]
pub struct Check {
    pub subject: String,
    pub one: String,
    pub other: String,
    /// What is wrong, if they do not.
    pub note: Option<Note>,
}

/// A gap that only a wrong unit can explain.
#[derive(Debug, Clone, PartialEq)]
pub struct UnitDoubt {
    /// The table that may be in thousands, and the one beside which it is small.
    pub small: TableKind,
    pub large: TableKind,
    /// The table is too small by about this factor.
    pub factor: f64,
    pub finding: String,
}

impl UnitDoubt {
    /// The unit that would close the gap.
    pub fn unit(&self) -> f64 {
        if self.factor > 1e3 * WRONG_UNIT { 1e6 } else { 1e3 }
    }

    pub fn unit_name(&self) -> &'static str {
        if self.unit() > 1e3 { "millions" } else { "thousands" }
    }

    pub fn question(&self) -> Error {
        let table = self.small.to_string().to_lowercase();
        Error::Question(
            Topic::Units,
            format!("{} Are the amounts of the {table} in {}?", self.finding, self.unit_name()),
        )
    }
}

#[derive(Debug, Clone, Default, PartialEq)]
pub struct Reconciliation {
    pub checks: Vec<Check>,
    pub unit_doubts: Vec<UnitDoubt>,
    /// What stops the claims from being placed in the years of the premiums.
    pub year_question: Option<Error>,
    /// The profile's premium over the nearest of the latest premium and the estimates.
    pub premium_ratio: Option<f64>,
    /// The years of the premiums outside those of the listing, if they are too many to be free of claims by chance.
    pub unlisted_years: Vec<i16>,
}

impl Reconciliation {
    /// `rebasing` puts the premiums on the profile's basis, where only one of the two is net of a quota share.
    pub fn of(profile: Option<&Records>, premiums: Option<&Records>, claims: Option<&Records>, rebasing: f64) -> Self {
        let mut found = Self::default();
        if let Some((profile, premiums)) = profile.zip(premiums) {
            found.compare_premiums(profile, premiums, rebasing);
        }
        if let Some((profile, claims)) = profile.zip(claims) {
            found.compare_sizes(profile, claims, premiums);
        }
        if let Some((premiums, claims)) = premiums.zip(claims) {
            match claims.on_basis_of(premiums) {
                Ok(claims) => found.compare_years(premiums, &claims),
                Err(question) => found.year_question = Some(question),
            }
            found.compare_volumes(premiums, claims);
        }
        found
    }

    pub fn notes(&self) -> Notes {
        self.checks.iter().filter_map(|check| check.note.as_ref()).collect()
    }

    fn compare_premiums(&mut self, profile: &Records, premiums: &Records, rebasing: f64) {
        let own: f64 = profile.numbers(Role::Premium).sum();
        let distance = |figure: &YearsPremium| (own / rebasing / figure.premium).ln().abs();
        let nearest =
            current_premiums(premiums, own / rebasing).into_iter().min_by(|a, b| distance(a).total_cmp(&distance(b)));
        let Some(YearsPremium { year, premium: latest }) = nearest.filter(|_| own > 0.0) else { return };
        let (latest, basis) = (rebasing * latest, if rebasing == 1.0 { "" } else { ", on the profile's basis" });
        self.premium_ratio = Some(own / latest);
        let factor = (own / latest).max(latest / own);
        let finding = format!(
            "The profile has a premium of {}, and the premiums have {} for {year}{basis}: a factor of {}.",
            compact(own),
            compact(latest),
            trimmed(factor, 3)
        );
        self.checks.push(Check {
            subject: "Premium".into(),
            one: format!("the profile {}", compact(own)),
            other: format!("{year}{basis}: {}", compact(latest)),
            note: (factor > AGREEING).then(|| format!("{finding} Check that both are of one account.").into()),
        });
        let mut by_size = [TableKind::Profile, TableKind::Premiums];
        by_size.rotate_left(usize::from(latest < own));
        let [small, large] = by_size;
        self.unit_doubts.extend((factor > WRONG_UNIT).then_some(UnitDoubt { small, large, factor, finding }));
    }

    fn compare_sizes(&mut self, profile: &Records, claims: &Records, premiums: Option<&Records>) {
        let has_limits = profile.business() == Business::Liability;
        let limit = |band: super::Band| band.policy_limit.filter(|_| has_limits);
        let risk = profile
            .bands()
            .filter_map(|band| band.upper.or(band.mean).or(band.lower).or(limit(band)))
            .fold(0.0, f64::max);
        let claim = claims.numbers(Role::Loss).fold(0.0, f64::max);
        if risk <= 0.0 || claim <= 0.0 {
            return;
        }
        let finding =
            format!("The largest claim is {}, and the profile's largest risk {}.", compact(claim), compact(risk));
        let has_open_top = profile.bands().any(|band| band.upper.is_none() && band.lower.is_some())
            || (has_limits && profile.bands().any(|band| band.policy_limit.is_none()));
        self.checks.push(Check {
            subject: "Largest amounts".into(),
            one: format!("claim {}", compact(claim)),
            other: format!("risk {}{}", compact(risk), if has_open_top { " or more" } else { "" }),
            note: (claim > risk && !has_open_top)
                .then(|| format!("{finding} Check that the profile has all risks.").into()),
        });
        // The largest risk may be far larger than the rest, so small claims are held against the usual one.
        let weighted = || profile.bands().filter_map(|band| band.mean_or_midpoint().zip(band.premium));
        let usual_risk = (weighted().map(|(value, premium)| premium * value.ln()).sum::<f64>()
            / weighted().map(|(_, premium)| premium).sum::<f64>())
        .exp();
        if claim > WRONG_UNIT * risk && !(has_open_top && has_limits) {
            self.unit_doubts.push(UnitDoubt {
                small: TableKind::Profile,
                large: TableKind::Claims,
                factor: claim / risk,
                finding,
            });
        } else if WRONG_UNIT * claim < usual_risk
            && premiums.is_none_or(|premiums| could_be_thousands(claims, premiums))
        {
            self.unit_doubts.push(UnitDoubt {
                small: TableKind::Claims,
                large: TableKind::Profile,
                factor: usual_risk / claim,
                finding,
            });
        }
    }

    fn compare_years(&mut self, premiums: &Records, claims: &Records) {
        let written: BTreeSet<i16> = premiums.premium_by_year().unwrap_or_default().into_keys().collect();
        let listed_in: BTreeSet<i16> = (0..claims.len()).filter_map(|row| claims.year(row)).collect();
        let estimates = premiums.estimates();
        let span = |years: &BTreeSet<i16>| Some(*years.first()?..=*years.last()?);
        let (Some(listing), Some(writing)) = (span(&listed_in), span(&written)) else { return };
        let unwritten: Vec<&i16> =
            listed_in.difference(&written).filter(|year| !estimates.contains_key(year)).collect();
        let uncovered: Vec<&i16> = written.iter().filter(|year| !listing.contains(year)).collect();
        let expected = (claims.len() * uncovered.len()) as f64 / listing.len() as f64;
        if expected > TELLING_CLAIMS {
            self.unlisted_years = uncovered.iter().map(|year| **year).collect();
        }
        let note = if unwritten.is_empty() {
            (expected > TELLING_CLAIMS).then(|| {
                format!(
                    "The listing has no claim in {}. Check that it covers the years of the premiums.",
                    listed(uncovered)
                )
            })
        } else {
            Some(format!("The listing has claims in {}, for which there is no premium.", listed(unwritten)))
        };
        self.checks.push(Check {
            subject: "Years".into(),
            one: format!("claims {} to {}", listing.start(), listing.end()),
            other: format!("premiums {} to {}", writing.start(), writing.end()),
            note: note.map(Note::check),
        });
    }

    /// Large losses take a fraction of the premium, so a tenth of the usual factor gives a wrong unit away.
    fn compare_volumes(&mut self, premiums: &Records, claims: &Records) {
        let premium: f64 = premiums.numbers(Role::Premium).sum();
        let loss: f64 = claims.numbers(Role::Loss).sum();
        if premium > 0.0 && loss > 0.1 * WRONG_UNIT * premium {
            let finding =
                format!("The claims come to {}, and the premiums of all years to {}.", compact(loss), compact(premium));
            self.unit_doubts.push(UnitDoubt {
                small: TableKind::Premiums,
                large: TableKind::Claims,
                factor: 10.0 * loss / premium,
                finding,
            });
        }
    }
}

struct YearsPremium {
    year: String,
    premium: f64,
}

/// What a profile may be of: the latest year, or a later one. Where it has outgrown the latest and there is no
/// estimate, the next year grows as the latest did.
fn current_premiums(premiums: &Records, of_profile: f64) -> Vec<YearsPremium> {
    let mut years = premiums.premium_by_year().unwrap_or_default();
    let Some((year, latest)) = years.pop_last() else { return Vec::new() };
    let estimates = premiums.estimates();
    let by_trend = years
        .get(&(year - 1))
        .filter(|_| estimates.is_empty() && of_profile > AGREEING * latest)
        .map(|before| YearsPremium { year: format!("{} on their trend", year + 1), premium: latest * latest / before });
    let stated = [(year, latest)]
        .into_iter()
        .chain(estimates)
        .map(|(year, premium)| YearsPremium { year: year.to_string(), premium });
    stated.chain(by_trend).collect()
}

/// Small claims on large risks are not in thousands if the premiums could never have paid for them then.
fn could_be_thousands(claims: &Records, premiums: &Records) -> bool {
    const GREATEST_LOSS_RATIO: f64 = 5.0;
    1e3 * claims.numbers(Role::Loss).sum::<f64>() < GREATEST_LOSS_RATIO * premiums.numbers(Role::Premium).sum::<f64>()
}
