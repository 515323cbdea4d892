//! Calibrating a market curve, beside plain numpy and scipy.

#[path = "../../examples/sample_data/market.rs"]
mod generator;

use crate::{Outcome, against, peer, timed, within_frame};
use firstloss::curves::Mbbefd;
use firstloss::import::{Source, read};
use firstloss::market::*;
use firstloss::progress::Progress;
use firstloss::records::{Money, TableKind};
use serde_json::json;
use std::path::Path;
use std::sync::Arc;

pub fn run(folder: &Path) -> Outcome {
    let progress = Progress::default();
    let files = generator::generate(&generator::Design {
        seed: 1,
        cedants: 40,
        bands: 25,
        classes: &[("Fire", Mbbefd::swiss_re(4.5)?)],
        flawed: false,
    })?;
    let load = |(kind, text): (TableKind, String)| {
        Ok(read(&Source::from_bytes("market.csv", text), kind, &progress)?.loaded?.records)
    };
    let records = [TableKind::Claims, TableKind::Premiums, TableKind::Profile, TableKind::Index]
        .into_iter()
        .zip(files)
        .map(load)
        .collect::<Outcome<Vec<_>>>()?;
    let tables: Vec<MarketTable> = records.iter().map(|records| MarketTable { records, cedant: "" }).collect();
    let money = Money {
        currency: "EUR".into(),
        rates: generator::CURRENCIES.map(|(code, rate, _)| (code.into(), rate)).into(),
    };
    let retentions = Retentions { from: 1e6, to: 63.9e6, ..Retentions::default() };
    let settings = CalibrationSettings {
        family: MarketFamily::Mbbefd,
        loss_ratio: generator::LOSS_RATIO,
        other_loss_ratios: Vec::new(),
        ..CalibrationSettings::default()
    };
    let (seconds, calibration) = timed(11, |_| {
        let market = Market::of(&tables, &money, "EUR", &Preparation::default())?;
        calibrate(Arc::new(Panel::of(Arc::new(market), retentions, &progress)?), &settings)
    })?;
    let cedants = calibration.panel.market.cedants.iter().map(|cedant| {
        let (values, shares): (Vec<f64>, Vec<f64>) =
            cedant.profile.bands.iter().map(|band| (band.mean, band.premium / cedant.profile.premium())).unzip();
        let claims: Vec<&f64> = cedant.years.iter().flat_map(|year| &year.claims).collect();
        let (premium, entry) = (cedant.premium(), cedant.restated_threshold);
        json!({"values": values, "shares": shares, "claims": claims, "premium": premium, "entry": entry})
    });
    let (path, edges) =
        (folder.join("market.json"), [&calibration.pool.retentions[..], &[retentions.to + retentions.step]].concat());
    std::fs::write(
        &path,
        json!({"cedants": cedants.collect::<Vec<_>>(), "edges": edges, "loss_ratio": settings.loss_ratio}).to_string(),
    )?;
    let theirs = peer("market", &path)?;
    against(
        &format!("40 cedants of 25 bands, {} retentions, both families", edges.len() - 1),
        seconds,
        "numpy and scipy",
        theirs.get("seconds")?,
    );
    println!("  c: {:.5}; numpy and scipy {:.5}", calibration.best.c, theirs.get("c")?);
    within_frame("the same", seconds, 100.0);
    within_frame(
        "40 leave-one-out refits of both families",
        timed(5, |_| leave_one_out(&calibration, &progress))?.0,
        1000.0,
    );
    Ok(())
}
