//! The flags of `tariff`.

use super::file_flags::{MoneyFlags, ReadFlags, one_of};
use crate::error::{Result, ensure, unusable};
use crate::import::{Source, read};
use crate::notation::{parse, parse_list};
use crate::note::{Note, Notes};
use crate::progress::Progress;
use crate::records::{Role, TableKind};
use crate::study::{Study, TariffModel, TariffSettings};
use crate::tariff::{
    BoostingSettings, Criterion, Direction, FactorSpec, Family, PolicySettings, Response, Treatment, TweedieForm,
};
use clap::Args;
use std::collections::BTreeMap;
use std::path::PathBuf;

const NO_COLUMN: &str = "none";

#[derive(Args)]
pub struct TariffFlags {
    policies: PathBuf,
    /// The column of claim counts, or of each row's total cost
    #[arg(long, value_name = "COLUMN", required_unless_present = "claims")]
    response: Option<String>,
    /// The column of policy years, or none for 1 a row [default: one recognised as that]. For gamma and lognormal, one of whole numbers is the claim count
    #[arg(long, value_name = "COLUMN")]
    exposure: Option<String>,
    /// The column of claim counts beside a cost
    #[arg(long, value_name = "COLUMN")]
    count: Option<String>,
    /// Columns with a level for each value
    #[arg(long, value_name = "A,B", value_delimiter = ',')]
    factors: Vec<String>,
    /// Columns that enter as numbers
    #[arg(long, value_name = "C,D", value_delimiter = ',')]
    numeric: Vec<String>,
    /// A number in bands: COLUMN=tree, COLUMN=quantiles:5 or COLUMN=25,40,65 (repeatable)
    #[arg(long, value_name = "COLUMN=BANDS", value_parser = banding)]
    band: Vec<(String, FactorSpec)>,
    /// A number as a smooth curve; COLUMN=PENALTY fixes how smooth (repeatable)
    #[arg(long, value_name = "COLUMN", value_parser = penalised)]
    smooth: Vec<Penalised>,
    /// A column whose many levels are shrunk by credibility; COLUMN=PENALTY fixes the ridge (repeatable)
    #[arg(long, value_name = "COLUMN", value_parser = penalised)]
    shrink: Vec<Penalised>,
    /// The interaction of two factors (repeatable)
    #[arg(long, value_name = "A:B", value_parser = pair_of_factors)]
    interaction: Vec<[String; 2]>,
    /// The factors of a zero-inflated model's logit part
    #[arg(long, value_name = "A,B", value_delimiter = ',')]
    zero_factors: Vec<String>,
    /// poisson, negative-binomial, zip, zinb, gamma, lognormal, logistic, tweedie (its power estimated) or tweedie:1.6
    #[arg(long, value_parser = family)]
    family: (Family, Option<f64>),
    /// Multiply a model of mean cost by this one of counts
    #[arg(long, value_name = "FAMILY", value_parser = one_of::<Family>(), conflicts_with = "boosted")]
    times: Option<Family>,
    /// How Tweedie treats the exposure
    #[arg(long, default_value = "offset", value_parser = one_of::<TweedieForm>())]
    form: TweedieForm,
    /// Fit boosted trees, beside the GLM
    #[arg(long)]
    boosted: bool,
    #[arg(long, default_value_t = 200)]
    trees: usize,
    #[arg(long, default_value_t = 16)]
    leaves: usize,
    #[arg(long, default_value = "0.05", value_parser = parse)]
    learning_rate: f64,
    /// The share of the training policies that decides when boosting stops
    #[arg(long, default_value = "20%", value_parser = parse)]
    set_aside: f64,
    /// A file of claims, joined by policy and year
    #[arg(long, value_name = "FILE")]
    claims: Option<PathBuf>,
    /// Price a rate on this column
    #[arg(long, value_name = "COLUMN")]
    turnover: Option<String>,
    /// Restate costs by this index
    #[arg(long, value_name = "FILE")]
    index: Option<PathBuf>,
    /// Or by this yearly rate
    #[arg(long, default_value = "0%", value_parser = parse, conflicts_with = "index", allow_hyphen_values = true)]
    inflation: f64,
    /// Restate each claim by its development year, with the index carried forward at this rate
    #[arg(long, value_parser = parse, requires = "index", allow_hyphen_values = true)]
    future_inflation: Option<f64>,
    /// The pricing year
    #[arg(long)]
    year: Option<i16>,
    /// On each claim; the excess returns as a load
    #[arg(long, value_name = "AMOUNT", value_parser = parse)]
    cap: Option<f64>,
    /// Count only the claims reported within so many years
    #[arg(long, value_name = "YEARS")]
    within: Option<usize>,
    /// Do not develop claims to ultimate
    #[arg(long)]
    undeveloped: bool,
    /// Develop each level of this column apart
    #[arg(long, value_name = "COLUMN")]
    segment: Option<String>,
    /// The share of the policies that is not fitted
    #[arg(long, default_value = "0%", value_parser = parse)]
    hold_out: f64,
    #[arg(long, default_value_t = 1)]
    seed: u64,
    /// Also test each factor by dropping it
    #[arg(long)]
    pub tests: bool,
    /// Also select factors step by step
    #[arg(long, value_parser = one_of::<Direction>())]
    pub select: Option<Direction>,
    #[arg(long, default_value = "aic", value_parser = one_of::<Criterion>())]
    criterion: Criterion,
    /// Also price these policies
    #[arg(long, value_name = "FILE")]
    pub score: Option<PathBuf>,
    /// Save the rating table as CSV
    #[arg(long, value_name = "FILE")]
    pub save: Option<PathBuf>,
    #[command(flatten)]
    money: MoneyFlags,
    #[command(flatten)]
    read: ReadFlags,
}

fn family(text: &str) -> Result<(Family, Option<f64>)> {
    let Some(("tweedie", power)) = text.split_once(':') else { return Ok((text.parse()?, None)) };
    let power = parse(power)?;
    ensure!(1.0 < power && power < 2.0, "the power must lie between 1 and 2");
    Ok((Family::Tweedie, Some(power)))
}

fn banding(text: &str) -> Result<(String, FactorSpec)> {
    let (column, bands) =
        text.rsplit_once('=').ok_or_else(|| unusable!("write COLUMN=tree, COLUMN=quantiles:5 or COLUMN=25,40,65"))?;
    let spec = match bands.strip_prefix("quantiles:") {
        Some(count) => FactorSpec {
            bands: count.parse().map_err(|_| unusable!("\"{count}\" is not a number of bands"))?,
            ..treated(Treatment::Quantiles)
        },
        None if bands == "tree" => treated(Treatment::Tree),
        None => FactorSpec { edges: parse_list(bands)?, ..treated(Treatment::Edges) },
    };
    Ok((column.into(), spec))
}

/// A column, with the weight of its penalty if that is not to be estimated.
#[derive(Clone)]
struct Penalised {
    column: String,
    weight: Option<f64>,
}

fn penalised(text: &str) -> Result<Penalised> {
    Ok(match text.rsplit_once('=') {
        Some((column, weight)) => Penalised { column: column.trim().into(), weight: Some(parse(weight)?) },
        None => Penalised { column: text.trim().into(), weight: None },
    })
}

fn pair_of_factors(text: &str) -> Result<[String; 2]> {
    let (first, second) = text.split_once(':').ok_or_else(|| unusable!("write two factors, such as age:region"))?;
    Ok([first, second].map(|name| name.trim().into()))
}

fn treated(treatment: Treatment) -> FactorSpec {
    FactorSpec { used: Some(true), treatment, ..FactorSpec::default() }
}

impl TariffFlags {
    pub fn study(&self, notes: &mut Notes) -> Result<Study> {
        let family = self.family.0;
        let response = self.family.0.response();
        ensure!(
            self.times.is_none_or(|count| count.response() == Response::Count && response == Response::MeanCost),
            "--times takes a family of counts, beside --family gamma or lognormal."
        );
        ensure!(
            !self.boosted || family != Family::Logistic,
            "Trees are grown for counts and costs, and not for occurrence."
        );
        let factors = self.factor_specs()?;
        let tariff = TariffSettings {
            policies: PolicySettings {
                on_turnover: self.turnover.is_some(),
                use_index: self.index.is_some(),
                inflation: self.inflation,
                pricing_year: self.year,
                future_inflation: self.future_inflation,
                cap: self.cap,
                horizon: self.within,
                develop: !self.undeveloped,
                segment: self.segment.clone(),
                held_out: self.hold_out,
                seed: self.seed,
            },
            factors,
            other_factors: false,
            interactions: self.interaction.clone(),
            model: match response {
                Response::Cost => TariffModel::Tweedie,
                Response::Count => TariffModel::Count,
                Response::MeanCost if self.times.is_some() => TariffModel::Product,
                Response::MeanCost => TariffModel::MeanCost,
                Response::Occurrence => TariffModel::Occurrence,
            },
            boosted: self.boosted,
            count_family: self.times.unwrap_or(if response == Response::Count { family } else { Family::Poisson }),
            cost_family: if response == Response::MeanCost { family } else { Family::Gamma },
            power: self.family.1,
            form: self.form,
            boosting: BoostingSettings {
                trees: self.trees,
                leaves: self.leaves,
                learning_rate: self.learning_rate,
                set_aside: self.set_aside,
            },
            direction: self.select.unwrap_or_default(),
            criterion: self.criterion,
            ..TariffSettings::default()
        };
        let files = [
            (TableKind::Policies, Some(&self.policies)),
            (TableKind::PolicyClaims, self.claims.as_ref()),
            (TableKind::Scored, self.score.as_ref()),
            (TableKind::Index, self.index.as_ref()),
        ];
        let mut study = Study {
            tariff,
            money: self.money.money()?,
            ..self.read.study(&files.map(|(kind, path)| (kind, path.map(PathBuf::as_path))))?
        };
        self.name_columns(&mut study, notes)?;
        Ok(study)
    }

    fn factor_specs(&self) -> Result<BTreeMap<String, FactorSpec>> {
        let mut factors = BTreeMap::new();
        let plain = [(&self.factors, Treatment::Levels), (&self.numeric, Treatment::Linear)]
            .into_iter()
            .flat_map(|(names, treatment)| names.iter().map(move |name| (name.clone(), treated(treatment))));
        let smooth = self
            .smooth
            .iter()
            .map(|each| (each.column.clone(), FactorSpec { penalty: each.weight, ..treated(Treatment::Smooth) }));
        for (name, spec) in plain.chain(self.band.iter().cloned()).chain(smooth) {
            ensure!(factors.insert(name.trim().to_owned(), spec).is_none(), "\"{name}\" is named twice as a factor.");
        }
        for Penalised { column, weight } in &self.shrink {
            let spec = factors.entry(column.clone()).or_insert(treated(Treatment::Levels));
            ensure!(
                !matches!(spec.treatment, Treatment::Linear | Treatment::Smooth),
                "\"{column}\" has no levels to shrink."
            );
            spec.shrunk = true;
            spec.penalty = *weight;
        }
        for name in self.interaction.iter().flatten() {
            factors.entry(name.clone()).or_insert(treated(Treatment::Levels));
        }
        for name in &self.zero_factors {
            factors
                .entry(name.clone())
                .or_insert(FactorSpec { used: Some(false), ..treated(Treatment::Levels) })
                .inflates = true;
        }
        Ok(factors)
    }

    /// The policy file's columns play only the roles that the flags give them or need.
    fn name_columns(&self, study: &mut Study, notes: &mut Notes) -> Result<()> {
        let response = self.family.0.response();
        let (count, loss) = if response.is_amount() { (&self.count, &self.response) } else { (&self.response, &None) };
        let mut name = |kind: TableKind, role: Role, header: &Option<String>| {
            if let Some(source) =
                study.sources.get_mut(&kind).filter(|_| header.is_some() || kind == TableKind::Policies)
            {
                source.options.columns.entry(role).or_insert_with(|| header.iter().cloned().collect());
            }
        };
        name(if self.claims.is_some() { TableKind::PolicyClaims } else { TableKind::Policies }, Role::Loss, loss);
        [TableKind::Policies, TableKind::Scored]
            .into_iter()
            .for_each(|kind| name(kind, Role::Turnover, &self.turnover));
        if let Some(exposure) = &self.exposure {
            name(TableKind::Policies, Role::Exposure, &(exposure != NO_COLUMN).then(|| exposure.clone()));
        }
        let is_sought = |role: &Role| match role {
            Role::Exposure => self.exposure.is_none(),
            Role::Policy => self.claims.is_some() || self.hold_out > 0.0 || self.boosted,
            Role::Year => self.claims.is_some() || self.index.is_some() || self.inflation != 0.0,
            Role::Count => self.seeks_count(),
            role => *role == Role::Currency,
        };
        TableKind::Policies
            .roles()
            .iter()
            .filter(|role| !is_sought(role))
            .for_each(|role| name(TableKind::Policies, *role, if *role == Role::Count { count } else { &None }));
        match study.sources.get_mut(&TableKind::Policies) {
            Some(source) if self.exposure.is_none() || self.seeks_count() => {
                self.settle_recognised(source, &study.tariff, notes)
            }
            _ => Ok(()),
        }
    }

    /// A mean cost and a cap on each claim both need the count.
    fn seeks_count(&self) -> bool {
        let response = self.family.0.response();
        (response == Response::MeanCost || (response == Response::Cost && self.cap.is_some()))
            && self.count.is_none()
            && self.claims.is_none()
    }

    /// Says which columns were recognised as the exposure and the count. One that is named as a factor stays a factor.
    fn settle_recognised(&self, source: &mut Source, settings: &TariffSettings, notes: &mut Notes) -> Result<()> {
        let records = read(source, TableKind::Policies, &Progress::default())?.loaded?.records;
        let exposure = records.header(Role::Exposure);
        if self.exposure.is_none() && settings.factors.keys().any(|name| name.eq_ignore_ascii_case(exposure)) {
            source.options.columns.insert(Role::Exposure, Vec::new());
        } else if self.exposure.is_none() && records.has(Role::Exposure) && settings.model != TariffModel::MeanCost {
            notes.push(Note::done(format!(
                "\"{exposure}\" is taken as each row's policy years. --exposure {NO_COLUMN} counts each row as one."
            )));
        }
        if !self.seeks_count() {
            return Ok(());
        }
        let is_exposure_a_count = settings.model == TariffModel::MeanCost
            && self.exposure.is_some()
            && !records.has(Role::Count)
            && records.has(Role::Exposure)
            && records.numbers(Role::Exposure).all(|value| value.fract() == 0.0);
        if is_exposure_a_count {
            source.options.columns.insert(Role::Count, self.exposure.iter().cloned().collect());
        }
        let count = if is_exposure_a_count { exposure } else { records.header(Role::Count) };
        notes.push(match settings.model {
            _ if !records.has(Role::Count) && !is_exposure_a_count => {
                "Each row with a cost counts as one claim. Name a column of counts with --count.".into()
            }
            TariffModel::Tweedie => format!("A row's cost is capped at the cap times \"{count}\"."),
            _ => format!(
                "The mean cost is \"{}\" over \"{count}\", and is weighted by the latter.",
                records.header(Role::Loss)
            ),
        });
        Ok(())
    }
}
