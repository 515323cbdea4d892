//! Checks an account's tables against each other.

use super::{Records, Role};
use crate::error::{Error, Result, Topic};
use crate::notation::{compact, trimmed};
use crate::note::Notes;

/// A profile may leave out small risks, or be a year older than the premiums, but not differ by more than this factor.
const PLAUSIBLE: f64 = 2.0;
/// No account differs from itself by so much. One table is in thousands, and the other is not.
const WRONG_UNIT: f64 = 200.0;

/// What does not agree. A gap that only a wrong unit can explain is a question.
pub fn reconcile(profile: &Records, premiums: Option<&Records>, claims: Option<&Records>) -> Result<Notes> {
    let of_premiums = premiums.map(|premiums| against_premiums(profile, premiums)).transpose()?;
    claims.map(|claims| against_claims(profile, claims)).transpose()?;
    Ok(of_premiums.into_iter().flatten().collect())
}

fn ask_for_units(finding: &str) -> Error {
    Error::Question(Topic::Units, format!("{finding} Is one of them in thousands?"))
}

fn against_premiums(profile: &Records, premiums: &Records) -> Result<Option<String>> {
    let own: f64 = profile.numbers(Role::Premium).sum();
    let Some((year, latest)) =
        premiums.premium_by_year().ok().and_then(|mut years| years.pop_last()).filter(|_| own > 0.0)
    else {
        return Ok(None);
    };
    let factor = (own / latest).max(latest / own);
    let finding = format!(
        "The profile has a premium of {}, and the premiums have {} for {year}: a factor of {}.",
        compact(own),
        compact(latest),
        trimmed(factor, 3)
    );
    if factor > WRONG_UNIT {
        return Err(ask_for_units(&finding));
    }
    Ok((factor > PLAUSIBLE).then(|| format!("{finding} Check that both are of one account.")))
}

fn against_claims(profile: &Records, claims: &Records) -> Result<()> {
    let largest_risk = profile.bands().filter_map(|band| band.upper.or(band.mean).or(band.lower)).fold(0.0, f64::max);
    let largest_claim = claims.numbers(Role::Loss).fold(0.0, f64::max);
    if largest_risk > 0.0 && largest_claim > WRONG_UNIT * largest_risk {
        return Err(ask_for_units(&format!(
            "The largest claim is {}, and the profile's largest risk {}.",
            compact(largest_claim),
            compact(largest_risk)
        )));
    }
    Ok(())
}
