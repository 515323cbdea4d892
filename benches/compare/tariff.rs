//! GLMs and boosting on the French motor policies, beside glum and LightGBM. `FIRSTLOSS_DATA` names the folder that
//! holds `data/`.

use crate::{Outcome, against, alone, peer, timed};
use firstloss::import::{Source, read};
use firstloss::progress::Progress;
use firstloss::records::TableKind;
use firstloss::tariff::*;
use std::path::{Path, PathBuf};
use std::sync::Arc;

fn data() -> Option<PathBuf> {
    Some(PathBuf::from(std::env::var_os("FIRSTLOSS_DATA")?).join("data"))
}

fn prepared(held_out: f64) -> Outcome<(Policies, Factors)> {
    let load = |name: &str, kind: TableKind| -> Outcome<_> {
        Ok(read(&Source::from_path(&data().unwrap_or_default().join(name))?, kind, &Progress::default())?
            .loaded?
            .records)
    };
    let sources = PolicySources {
        policies: load("freMTPL2freq.csv.gz", TableKind::Policies)?,
        claims: Some(load("freMTPL2sev.csv", TableKind::PolicyClaims)?),
        index: None,
    };
    let policies = Policies::of(&sources, &PolicySettings { held_out, ..PolicySettings::default() })?;
    let spec = |treatment: Treatment| {
        move |name: &str| (name.to_owned(), FactorSpec { used: Some(true), treatment, ..FactorSpec::default() })
    };
    let specs = ["VehPower", "VehBrand", "VehGas", "Area", "Region"]
        .map(spec(Treatment::Levels))
        .into_iter()
        .chain(["VehAge", "DrivAge", "BonusMalus"].map(spec(Treatment::Linear)));
    let factors = Factors::of(&policies, &specs.collect(), false)?;
    Ok((policies, factors))
}

fn spec(family: Family, factors: &Factors) -> GlmSpec {
    GlmSpec { power: (family == Family::Tweedie).then_some(1.5), ..GlmSpec::new(family, factors) }
}

pub fn once(_: &Path) -> Outcome<usize> {
    let (policies, factors) = prepared(0.0)?;
    Ok(Glm::fit(&policies, &factors, &spec(Family::Tweedie, &factors), &policies.rows[0], &Progress::default())?.rows)
}

pub fn run(folder: &Path) -> Outcome {
    let Some(data) = data() else {
        println!("  skipped: FIRSTLOSS_DATA is not set");
        return Ok(());
    };
    let (progress, (policies, factors), (split, split_factors)) = (Progress::default(), prepared(0.0)?, prepared(0.2)?);
    std::fs::write(
        folder.join("tariff.json"),
        serde_json::json!({"data": data, "held_out": split.rows[1]}).to_string(),
    )?;
    let theirs = peer("tariff", folder.join("tariff.json"))?;
    for (family, key) in [(Family::Poisson, "poisson"), (Family::Tweedie, "tweedie")] {
        let (seconds, glm) =
            timed(5, |_| Glm::fit(&policies, &factors, &spec(family, &factors), &policies.rows[0], &progress))?;
        against(
            &format!("{family}, {} rows, {} coefficients", glm.rows, glm.coefficients.len()),
            seconds,
            "glum",
            theirs.get(key)?,
        );
        println!("  deviance {:.2}; glum {:.2}", glm.deviance, theirs.get(&format!("{key}_deviance"))?);
    }
    println!("  peak memory, with reading and joining: {:.0} MB", alone("tariff", folder)?.get("megabytes")?);
    let (spec, settings) =
        (spec(Family::Tweedie, &split_factors), BoostingSettings { set_aside: 0.0, ..BoostingSettings::default() });
    let (seconds, boosted) = timed(3, |_| Boosted::fit(&split, &split_factors, &spec, &settings, &progress))?;
    against(&format!("{} trees of 16 leaves", boosted.trees()), seconds, "LightGBM", theirs.get("boosting")?);
    let tariff = Tariff::new(Arc::new(split), Arc::new(split_factors), Vec::new(), Some(Arc::new(boosted)));
    let own = tariff.deviance_under(&spec, &tariff.policies.rows[1]).ok_or("no held-out rows")?;
    println!(
        "  held-out deviance {own:.0}, {:+.2}% against LightGBM",
        100.0 * (own / theirs.get("boosting_deviance")? - 1.0)
    );
    Ok(())
}
