//! Gives some generated accounts events, shares, schedules, PMLs, past losses and dates.

use super::files::{Account, LAST_YEAR, one_of};
use firstloss::choice::Choice;
use firstloss::import::Source;
use firstloss::numerics::random::Stream;
use firstloss::pricing::MoneyBasis;
use firstloss::records::TableKind;
use firstloss::study::Study;
use rand::RngExt;

/// Adds columns to a table, if the study has it. `cells` is given each row's number.
fn widen(study: &mut Study, kind: TableKind, headers: &str, mut cells: impl FnMut(usize) -> String) {
    let Some(source) = study.sources.get_mut(&kind) else { return };
    let row =
        |(number, row): (usize, &str)| format!("{row},{}\n", if number == 0 { headers.into() } else { cells(number) });
    let text: String = String::from_utf8_lossy(&source.bytes).lines().enumerate().map(row).collect();
    *source = Source::from_bytes(&source.name, text);
}

pub fn add(study: &mut Study, account: &Account, random: &mut Stream) {
    let size = account.threshold;
    for particular in 0..10 {
        if !random.random_bool(0.15) {
            continue;
        }
        match particular {
            0 => widen(study, TableKind::Claims, "Insured,Cause,Event", |row| {
                format!("Works {row},{}", one_of(random, &["Fire,", "Fire,", "Flood,", "Storm,Anna", "Storm,Bert"]))
            }),
            1 => widen(study, TableKind::Claims, "Share", |_| one_of(random, &["100%", "100%", "60%", "25%"]).into()),
            2 => widen(study, TableKind::Profile, "fac_attachment,fac_limit,fac_share", |row| match row % 3 {
                0 => format!("{},{},{}", 3.0 * size, 20.0 * size, one_of(random, &["100%", "50%"])),
                _ => ",,".into(),
            }),
            3 => {
                widen(study, TableKind::Profile, "eml_share", |_| one_of(random, &["100%", "60%", "30%"]).into());
                study.pricing.portfolio.curve_basis = Some(one_of(random, Choice::ALL));
                study.pricing.portfolio.pml_failure = one_of(random, &[None, Some(0.2)]);
            }
            4 => widen(study, TableKind::Premiums, "Loss ratio", |_| format!("{}%", random.random_range(30..90))),
            5 => {
                let bases = &mut study.pricing.bases;
                [bases.profile, bases.claims, bases.premiums] = [(); 3].map(|()| Some(one_of(random, MoneyBasis::ALL)));
                bases.usual_share = Some(0.7);
            }
            6 => study.pricing.experience.as_at = Some(jiff::civil::date(LAST_YEAR, 9, 30)),
            7 => study.pricing.portfolio.in_force = Some(jiff::civil::date(LAST_YEAR, 3, 31)),
            8 => study.pricing.tower_mut().covers.iter_mut().for_each(|cover| {
                cover.terms.event_limit = Some(cover.layer.finite().limit * one_of(random, &[0.5, 1.0, 2.0, 3.0]));
            }),
            _ => study.pricing.tower_mut().covers[0].catastrophe_load = Some(0.05 * size),
        }
    }
}
