//! The questions of units that arise between an account's tables, and between them and its layers.

use super::question::{Alternative, Question};
use super::tables::AS_READ;
use crate::import::Doubt;
use crate::import::scale::{Amounts, power_of_ten_near, times};
use crate::notation::{compact, listed};
use crate::records::{AGREEING, Reconciliation, Records, Role, TableKind, UnitDoubt};
use crate::study::document::{Reply, Study};
use TableKind::{Claims, Premiums, Profile};

/// Thousands and millions, and then the ten thousands of China and the lakhs and crores of India.
const UNITS: [f64; 6] = [1e3, 1e6, 1e4, 1e5, 1e7, 1e9];

/// The answer that some amounts need a factor, beyond any that they have been given.
fn rescaled(study: &Study, amounts: &[Amounts], factor: f64) -> Alternative {
    let reply = |amounts: &Amounts| {
        let so_far = amounts.factor(&study.sources.get(&amounts.kind())?.options.answers).unwrap_or(1.0);
        Some(Reply::answer(amounts.key(), so_far * factor))
    };
    let text = format!("Take {} {}", listed(amounts.iter().map(|amounts| amounts.name())), times(factor));
    Alternative::new(text, amounts.iter().filter_map(reply))
}

pub(super) fn as_read(kind: TableKind, text: &str) -> Alternative {
    Alternative::new(text, [Reply::answer(Doubt::key_of(kind, AS_READ), "yes")])
}

pub(super) fn is_confirmed(study: &Study, kind: TableKind) -> bool {
    let options = study.sources.get(&kind).map(|source| &source.options);
    options.is_none_or(|options| {
        options.is_unit_confirmed || options.answers.latest(&Doubt::key_of(kind, AS_READ)).is_some()
    })
}

/// The profile's premium meets the year's, so a power of ten between them is a unit.
fn between_premiums(study: &Study, ratio: f64) -> Option<Vec<Alternative>> {
    let factor = power_of_ten_near(ratio, 2.5)
        .filter(|factor| factor.log10().abs() > 2.5 || power_of_ten_near(ratio, 1.3).is_some())?;
    let mut answers = vec![
        rescaled(study, &[Amounts::Of(Premiums)], factor),
        rescaled(study, &[Amounts::Of(Profile)], factor.recip()),
        rescaled(study, &[Amounts::ProfilePremiums], factor.recip()),
    ];
    answers.rotate_left(usize::from(factor < 1.0));
    Some(answers)
}

/// The sizes of claims and risks give a unit only roughly, so each that comes near is offered.
fn between_sizes(study: &Study, doubt: &UnitDoubt, found: &Reconciliation) -> Vec<Alternative> {
    let premiums_agree = found.premium_ratio.is_some_and(|ratio| ratio.ln().abs() < AGREEING.ln());
    let groups = |kind: TableKind| match kind {
        Profile if premiums_agree => {
            vec![vec![Amounts::Of(Profile), Amounts::Of(Premiums)], vec![Amounts::ProfileValues]]
        }
        Premiums if premiums_agree => vec![
            vec![Amounts::Of(Profile), Amounts::Of(Premiums)],
            vec![Amounts::ProfilePremiums, Amounts::Of(Premiums)],
        ],
        _ => vec![vec![Amounts::Of(kind)]],
    };
    let units =
        || UNITS.into_iter().filter(|unit| (0.2..150.0).contains(&(unit / doubt.factor)) || *unit == doubt.unit());
    let larger =
        units().flat_map(|unit| groups(doubt.small).into_iter().map(move |group| rescaled(study, &group, unit)));
    larger.chain(groups(doubt.large).iter().map(|group| rescaled(study, group, doubt.unit().recip()))).collect()
}

pub(super) fn between_tables(study: &Study, found: &Reconciliation) -> Option<Question> {
    let by_premiums = found.premium_ratio.and_then(|ratio| between_premiums(study, ratio));
    let Some(doubt) = found.unit_doubts.first() else {
        let answers = by_premiums.filter(|_| !is_confirmed(study, Profile))?;
        let text = "The profile's premium and the year's differ by a power of ten. Which is in another unit?";
        return Some(Question::new(Profile, text, [vec![as_read(Profile, "Both are right")], answers].concat()));
    };
    let is_of_premiums = doubt.small != Claims && doubt.large != Claims;
    let mut answers = by_premiums.filter(|_| is_of_premiums).unwrap_or_else(|| between_sizes(study, doubt, found));
    answers.push(as_read(doubt.small, "Both are right"));
    Some(Question::new(doubt.small, format!("{} Which are in another unit?", doubt.finding), answers).blocking())
}

/// A property profile's premium pays for at least one risk of its top band, even at the lowest of rates.
pub(super) fn against_bands(study: &Study, profile: &Records) -> Option<Question> {
    const LOWEST_RATE: f64 = 2e-5;
    let premium: f64 = profile.numbers(Role::Premium).sum();
    let risk = profile.numbers(Role::Lower).fold(0.0, f64::max);
    if premium <= 0.0 || premium >= LOWEST_RATE * risk || is_confirmed(study, Profile) {
        return None;
    }
    let others = [Premiums, Claims].into_iter().filter(|kind| study.sources.contains_key(kind)).map(Amounts::Of);
    let small: Vec<Amounts> = [Amounts::ProfilePremiums].into_iter().chain(others).collect();
    let larger = UNITS[..5].iter().map(|unit| rescaled(study, &small, *unit));
    let text = format!(
        "The profile has a premium of only {} for risks of over {}. Is it in another unit?",
        compact(premium),
        compact(risk)
    );
    Some(Question::new(Profile, text, [as_read(Profile, "No, it is in full")].into_iter().chain(larger).collect()))
}

/// Layers suit the risks: a tower above every risk and claim, or far below them all, is in another unit than the tables.
pub(super) fn against_layers(study: &Study, tables: &[&Records]) -> Option<Question> {
    const FAR: f64 = 20.0;
    let covers = &study.pricing.tower().covers;
    let retention =
        covers.iter().map(|cover| cover.layer.retention).reduce(f64::min).filter(|_| !study.pricing.is_proposed())?;
    let sizes = || {
        tables
            .iter()
            .filter(|table| table.kind != Premiums)
            .flat_map(|table| {
                [Role::Loss, Role::SumInsured, Role::Upper, Role::Lower, Role::PolicyLimit]
                    .map(|role| table.numbers(role))
            })
            .flatten()
            .filter(|size| *size > 1.0)
    };
    let [smallest, largest] = [sizes().reduce(f64::min)?, sizes().reduce(f64::max)?];
    let top = covers.iter().map(|cover| cover.layer.exhaustion()).fold(0.0, f64::max);
    let factors: Vec<f64> = match () {
        () if is_confirmed(study, tables[0].kind) => return None,
        () if retention > 2.0 * largest => {
            UNITS.into_iter().filter(|unit| (1.0..2e3).contains(&(unit * largest / retention))).collect()
        }
        () if smallest > FAR * top => vec![1e-3, 1e-6],
        () => return None,
    };
    let all: Vec<Amounts> = tables.iter().map(|table| Amounts::Of(table.kind)).collect();
    let answers = [as_read(tables[0].kind, "No, they are in full")]
        .into_iter()
        .chain(factors.into_iter().map(|factor| rescaled(study, &all, factor)));
    let text = format!(
        "The tables run from {} to {}, and the tower starts at {}. Are they in another unit?",
        compact(smallest),
        compact(largest),
        compact(retention)
    );
    Some(Question::new(tables[0].kind, text, answers.collect()))
}
