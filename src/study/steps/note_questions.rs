//! The questions that a sentence on the cover or beside a table raises about the whole account.

use super::question::{Alternative, Question};
use crate::import::{Doubt, StatedShare, StatedSum, quoting};
use crate::notation::{compact, typed_percent};
use crate::numerics::elementary::round_significant;
use crate::records::{Records, TableKind};
use crate::study::document::{Reply, Study};

/// A sum within these factors of the last year's premium could be the next year's.
const NEXT_YEARS: std::ops::Range<f64> = 0.7..1.6;
/// A sum within this share of a premium in the table only repeats it.
const REPEATING: f64 = 0.02;

/// A note may say that the tables are before a quota share, or at 100% of a line.
pub(super) fn about_a_share(study: &Study, kind: TableKind, stated: &StatedShare) -> Option<Question> {
    let key = Doubt::key_of(kind, "stated-share");
    let is_open =
        study.pricing.inuring.quota_share == 0.0 && study.sources[&kind].options.answers.latest(&key).is_none();
    let mut ceded = [stated.ceded, 1.0 - stated.ceded].map(|share| round_significant(share, 6)).to_vec();
    ceded.dedup();
    let cessions = ceded
        .into_iter()
        .map(|share| Alternative::new(format!("{} of them", typed_percent(1.0 - share)), [Reply::QuotaShare(share)]));
    let answers = [Alternative::new("All, as they stand", [Reply::answer(key, "all")])].into_iter().chain(cessions);
    let text = quoting(&stated.sentence, "How much of the amounts does the treaty protect?");
    is_open.then(|| Question::new(kind, text, answers.collect()))
}

/// A note may give the premium of the coming year, where the table has none or an older one.
pub(super) fn about_a_premium(study: &Study, premiums: &Records, sums: &[StatedSum]) -> Option<Question> {
    let key = Doubt::key_of(premiums.kind, "stated-premium");
    let is_open =
        study.pricing.subject_premium.is_none() && study.sources[&premiums.kind].options.answers.latest(&key).is_none();
    let estimates = premiums.estimates();
    let mut years = premiums.premium_by_year().unwrap_or_default();
    let last_past_year = *years.last_key_value()?.0;
    years.extend(&estimates);
    let (last_year, latest) = years.last_key_value()?;
    let is_of_the_coming_year = |sum: &StatedSum| {
        let names_a_later_year =
            (last_past_year + 1..=last_year + 1).any(|year| sum.sentence.contains(&year.to_string()));
        let signs = [sum.is_premium, sum.is_estimate || names_a_later_year];
        if estimates.is_empty() { signs.contains(&true) } else { !signs.contains(&false) }
    };
    let could_be_it = |sum: &&StatedSum| NEXT_YEARS.contains(&(sum.amount / latest)) && is_of_the_coming_year(sum);
    let is_new = |sum: &&StatedSum| years.values().all(|premium| (sum.amount / premium - 1.0).abs() > REPEATING);
    let stated: Vec<&StatedSum> = sums.iter().filter(could_be_it).filter(is_new).collect();
    let text = quoting(&stated.first()?.sentence, "Which is the subject premium?");
    let taken = |sum: &&StatedSum| {
        Alternative::new(format!("{}, as noted", compact(sum.amount)), [Reply::SubjectPremium(sum.amount)])
    };
    let answers = [Alternative::new("That of the tables", [Reply::answer(key, "tables")])]
        .into_iter()
        .chain(stated.iter().map(taken));
    is_open.then(|| Question::new(premiums.kind, text, answers.collect()))
}
