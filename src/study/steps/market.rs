//! From the market's files to its calibrated curve.

use super::readings::reading;
use super::tables::{currencies_of, currency_among};
use super::{Analysis, Outcome, Unavailable};
use crate::error::Result;
use crate::import::Reading;
use crate::market::{
    Calibration, CalibrationSettings, ClaimsTrend, Influence, Market, MarketBand, MarketPrior, MarketTable, Panel,
    Preparation, Retentions, bootstrap, calibrate, claims_trends, leave_one_out,
};
use crate::numerics::Xy;
use crate::progress::Progress;
use crate::records::{Money, TableKind};
use crate::study::document::TableSlot;
use crate::study::engine::{Shared, Step};
use std::collections::BTreeSet;
use std::sync::Arc;

/// What the market needs of each kind of table.
const NEEDS: [(TableKind, &str); 3] = [
    (
        TableKind::Claims,
        "A market curve needs many cedants' large claims: cedant, year or date, and loss. Sums insured are not \
         needed. Load one pooled file, or one for each cedant.",
    ),
    (TableKind::Premiums, "The market also needs each cedant's yearly premiums: cedant, year and premium."),
    (
        TableKind::Profile,
        "The market also needs each cedant's risk profile: cedant, and each band's premium and sum insured.",
    ),
];

/// The files as they were read, each with its cedant's name, and the money that they are brought to.
#[derive(PartialEq)]
struct Files {
    readings: Vec<(Shared<Reading>, String)>,
    money: Money,
    currency: String,
}

impl Files {
    fn market(&self, preparation: &Preparation) -> Result<Market> {
        let tables = self.readings.iter().map(|(reading, cedant)| {
            Ok(MarketTable { records: &reading.loaded.as_ref().map_err(Clone::clone)?.records, cedant })
        });
        Market::of(&tables.collect::<Result<Vec<_>>>()?, &self.money, &self.currency, preparation)
    }
}

#[derive(PartialEq)]
struct BandInputs {
    calibration: Shared<Calibration>,
    resamples: usize,
    level: f64,
    seed: u64,
}

#[derive(PartialEq)]
struct ClassInputs {
    files: Files,
    /// The preparation of all classes together.
    preparation: Preparation,
    retentions: Retentions,
    settings: CalibrationSettings,
}

impl ClassInputs {
    fn calibrate(&self, class: &str, progress: &Progress) -> Result<Calibration> {
        let market = self.files.market(&Preparation { class: Some(class.into()), ..self.preparation.clone() })?;
        calibrate(Arc::new(Panel::of(Arc::new(market), self.retentions, progress)?), &self.settings)
    }
}

pub fn market_currencies(analysis: &Analysis) -> Outcome<BTreeSet<String>> {
    currencies_of(
        analysis,
        Step::quick("Finding currencies"),
        analysis
            .study
            .market
            .files
            .iter()
            .filter(|(_, file)| file.kind != TableKind::Index)
            .map(|(id, file)| TableSlot::Market(file.kind, *id)),
    )
}

pub fn market_currency(analysis: &Analysis) -> Result<String, Unavailable> {
    currency_among(analysis, &*market_currencies(analysis)?)
}

fn market_files(analysis: &Analysis) -> Result<Files, Unavailable> {
    let files = &analysis.study.market.files;
    if let Some((kind, text)) = NEEDS.into_iter().find(|(kind, _)| files.values().all(|file| file.kind != *kind)) {
        return Err(Unavailable::Needs(TableSlot::Market(kind, TableSlot::NEW), text));
    }
    let readings: Vec<_> = files
        .iter()
        .map(|(id, file)| {
            reading(analysis, TableSlot::Market(file.kind, *id)).map(|reading| (reading, file.cedant.clone()))
        })
        .collect();
    Ok(Files {
        readings: readings.into_iter().collect::<Result<_, _>>()?,
        money: analysis.study.money_in(&market_currency(analysis)?),
        currency: market_currency(analysis)?,
    })
}

pub fn prepared_market(analysis: &Analysis) -> Outcome<Market> {
    analysis.step(
        Step::quick("Preparing cedants"),
        || Ok((market_files(analysis)?, analysis.study.market.preparation.clone())),
        |(files, preparation), _| files.market(preparation),
    )
}

pub fn calibration(analysis: &Analysis) -> Outcome<Calibration> {
    let settings = &analysis.study.market;
    let panel = || {
        analysis.step(
            Step::quick("Laying out retentions"),
            || Ok((prepared_market(analysis)?, settings.retentions)),
            |(market, retentions), progress| Panel::of(market.0.clone(), *retentions, progress),
        )
    };
    analysis.step(
        Step::quick("Calibrating"),
        || Ok((panel()?, settings.calibration.clone())),
        |(panel, settings), _| calibrate(panel.0.clone(), settings),
    )
}

/// What a calibration is checked by.
pub struct MarketChecks {
    /// The root mean square error at each c around the best.
    pub errors: Vec<Xy>,
    pub trends: Vec<ClaimsTrend>,
}

pub fn market_checks(analysis: &Analysis) -> Outcome<MarketChecks> {
    analysis.step(
        Step::quick("Checking the calibration"),
        || calibration(analysis),
        |calibration, _| Ok(MarketChecks { errors: calibration.error_against_c(), trends: claims_trends(calibration) }),
    )
}

pub fn market_band(analysis: &Analysis) -> Outcome<MarketBand> {
    let settings = &analysis.study.market;
    let inputs = || {
        Ok(BandInputs {
            calibration: calibration(analysis)?,
            resamples: settings.resamples,
            level: settings.level,
            seed: settings.seed,
        })
    };
    analysis.step(Step::long("Resampling cedant-years"), inputs, |inputs, progress| {
        bootstrap(&inputs.calibration, inputs.resamples, inputs.level, inputs.seed, progress)
    })
}

pub fn influences(analysis: &Analysis) -> Outcome<Vec<Influence>> {
    analysis.step(
        Step::long("Leaving out each cedant"),
        || calibration(analysis),
        |calibration, progress| leave_one_out(calibration, progress),
    )
}

pub fn market_prior(analysis: &Analysis) -> Outcome<MarketPrior> {
    let inputs = || Ok((calibration(analysis)?, market_band(analysis)?, influences(analysis)?));
    analysis.step(Step::quick("Weighing the market as a prior"), inputs, |(calibration, band, influences), _| {
        Ok(MarketPrior::of(calibration, band, influences))
    })
}

/// Each class's calibration, or why it has none.
pub fn market_classes(analysis: &Analysis) -> Outcome<Vec<(String, Result<Calibration>)>> {
    let settings = &analysis.study.market;
    let inputs = || {
        Ok(ClassInputs {
            files: market_files(analysis)?,
            preparation: Preparation { class: None, ..settings.preparation.clone() },
            retentions: settings.retentions,
            settings: settings.calibration.clone(),
        })
    };
    analysis.step(Step::long("Calibrating each class"), inputs, |inputs, progress| {
        let classes = inputs.files.market(&inputs.preparation)?.classes;
        let calibrations = classes.iter().map(|class| (class.clone(), inputs.calibrate(class, progress))).collect();
        progress.check().map(|()| calibrations)
    })
}
