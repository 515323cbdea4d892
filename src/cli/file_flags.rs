//! The flags that say how to read files.

use crate::choice::Choice;
use crate::error::{Result, ensure, unusable};
use crate::import::{DateOrder, DecimalMark, LossSign, ReadOptions, Separator, Source};
use crate::notation::{parse, parse_yearly};
use crate::pricing::ExperienceSettings;
use crate::records::{Filter, Money, Role, TableKind, Yearly};
use crate::study::Study;
use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use std::collections::BTreeMap;
use std::path::Path;

/// Reads one of a setting's keys, and lists them in the help.
pub fn one_of<T: Choice + std::str::FromStr<Err = crate::error::Error>>() -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(T::ALL.iter().map(|option| option.key())).try_map(|key| key.parse())
}

/// Splits off the `premiums:` that confines a flag to one of several files.
fn scoped(text: &str) -> (Option<TableKind>, &str) {
    text.split_once(':').and_then(|(kind, rest)| Some((Some(kind.parse().ok()?), rest))).unwrap_or((None, text))
}

fn column(text: &str) -> Result<(Option<TableKind>, Role, String)> {
    let (kind, text) = scoped(text);
    let (role, header) = text.split_once('=').ok_or_else(|| unusable!("write ROLE=HEADER, such as loss=Incurred"))?;
    Ok((kind, role.trim().parse()?, header.into()))
}

fn unit(text: &str) -> Result<(Option<TableKind>, f64)> {
    let (kind, amount) = scoped(text);
    Ok((kind, parse(amount)?))
}

pub fn named_number(text: &str) -> Result<(String, f64)> {
    let (name, value) = text.rsplit_once('=').ok_or_else(|| unusable!("write NAME=NUMBER"))?;
    Ok((name.trim().into(), parse(value)?))
}

#[derive(Clone)]
enum Threshold {
    Inferred,
    Amount(f64),
    ByYear(Yearly),
}

fn threshold(text: &str) -> Result<Threshold> {
    Ok(match text.trim() {
        "auto" => Threshold::Inferred,
        yearly if yearly.contains('=') => Threshold::ByYear(parse_yearly(yearly)?),
        amount => Threshold::Amount(parse(amount)?),
    })
}

#[derive(Args)]
pub struct ThresholdFlag {
    /// The amount from which claims are listed, in their own years' money: 500k; 2016=250k,2021=500k, each from its
    /// year on; or auto, to infer it where no column states it
    #[arg(long, value_name = "AMOUNT", value_parser = threshold)]
    reporting_threshold: Option<Threshold>,
}

impl ThresholdFlag {
    pub fn apply(&self, settings: &mut ExperienceSettings) {
        match &self.reporting_threshold {
            Some(Threshold::Inferred) => settings.infer_threshold = true,
            Some(Threshold::Amount(amount)) => settings.reporting_threshold = Some(*amount),
            Some(Threshold::ByYear(amounts)) => settings.yearly_thresholds.clone_from(amounts),
            None => {}
        }
    }
}

#[derive(Args)]
#[command(next_help_heading = "Reading files")]
pub struct ReadFlags {
    /// Settle a column; A+B adds two, and nothing after = leaves the role out. Prefix premiums: or the like for another
    /// file
    #[arg(long, value_name = "ROLE=HEADER", value_parser = column)]
    column: Vec<(Option<TableKind>, Role, String)>,
    /// A workbook's sheet, by name or number, or a table's title; "A + B" reads both. Prefix premiums: or the like for
    /// another file
    #[arg(long)]
    sheet: Vec<String>,
    /// The main file's header line; 0 for none
    #[arg(long, value_name = "LINE")]
    header_line: Option<u32>,
    /// What 1 stands for in the main file's amounts, such as 1000. Prefix premiums: or the like for another file
    #[arg(long, value_parser = unit)]
    unit: Vec<(Option<TableKind>, f64)>,
    /// Such as utf-8 or windows-1252
    #[arg(long)]
    encoding: Option<String>,
    #[arg(long, value_parser = one_of::<Separator>())]
    separator: Option<Separator>,
    #[arg(long, value_parser = one_of::<DecimalMark>())]
    decimal_mark: Option<DecimalMark>,
    #[arg(long, value_parser = one_of::<DateOrder>())]
    date_order: Option<DateOrder>,
    /// The sign with which the claims write a loss
    #[arg(long, value_parser = one_of::<LossSign>())]
    loss_sign: Option<LossSign>,
    /// The month in which the years of the premiums begin, from 1 to 12
    #[arg(long, value_name = "MONTH")]
    year_starts: Option<i8>,
    /// Leave out and list the rows with an unreadable cell
    #[arg(long)]
    skip_bad_rows: bool,
}

impl ReadFlags {
    /// The options for some kinds of file, the main one first. A column without a prefix is for the first that has its
    /// role.
    pub fn options(&self, kinds: &[TableKind]) -> Result<BTreeMap<TableKind, ReadOptions>> {
        let of_kind = |(position, kind): (usize, &TableKind)| {
            let is_meant = |scope: &Option<TableKind>| scope.map_or(position == 0, |scope| scope == *kind);
            let sheet = self.sheet.iter().map(|sheet| scoped(sheet)).rfind(|(scope, _)| is_meant(scope));
            let unit = self.unit.iter().rfind(|(scope, _)| is_meant(scope)).map(|(_, unit)| *unit);
            (
                *kind,
                ReadOptions {
                    sheet: sheet.map(|(_, name)| name.into()),
                    encoding: self.encoding.clone(),
                    separator: self.separator,
                    header_line: self.header_line.filter(|_| position == 0),
                    decimal_mark: self.decimal_mark,
                    date_order: self.date_order,
                    loss_sign: self.loss_sign.filter(|_| *kind == TableKind::Claims),
                    unit,
                    is_unit_confirmed: unit.is_some(),
                    columns: BTreeMap::new(),
                    skip_bad_rows: self.skip_bad_rows,
                    year_starts: self.year_starts.filter(|_| *kind == TableKind::Premiums),
                    ..ReadOptions::default()
                },
            )
        };
        let mut all: BTreeMap<TableKind, ReadOptions> = kinds.iter().enumerate().map(of_kind).collect();
        for (scope, role, header) in &self.column {
            let kind =
                kinds.iter().find(|kind| scope.is_none_or(|scope| scope == **kind) && kind.roles().contains(role));
            let options = kind
                .and_then(|kind| all.get_mut(kind))
                .ok_or_else(|| unusable!("No file of this command has the role {}.", role.key()))?;
            options.columns.entry(*role).or_default().extend((!header.is_empty()).then(|| header.clone()));
        }
        Ok(all)
    }

    /// A study of these files on the methods of the first release.
    pub fn study(&self, files: &[(TableKind, Option<&Path>)]) -> Result<Study> {
        self.load_into(Study::of_first_release(), sources(files)?)
    }

    /// The main table comes first. One that was found on a sheet keeps it, unless a flag names another.
    fn load_into(&self, preset: Study, sources: Vec<(TableKind, Source)>) -> Result<Study> {
        let kinds: Vec<TableKind> = sources.iter().map(|(kind, _)| *kind).collect();
        let options = self.options(&kinds)?;
        let with_options = |(kind, source): (TableKind, Source)| {
            let sheet = options[&kind].sheet.clone().or(source.options.sheet.clone());
            (
                kind,
                Source {
                    options: ReadOptions {
                        sheet,
                        unexplained_sheets: source.options.unexplained_sheets.clone(),
                        ..options[&kind].clone()
                    },
                    ..source
                },
            )
        };
        Ok(Study { sources: sources.into_iter().map(with_options).collect(), ..preset })
    }
}

/// The content of those files that are given.
pub fn sources(files: &[(TableKind, Option<&Path>)]) -> Result<Vec<(TableKind, Source)>> {
    let given = files.iter().filter_map(|(kind, path)| Some((*kind, (*path)?)));
    given.map(|(kind, path)| Ok((kind, Source::from_path(path)?))).collect()
}

#[derive(Args)]
#[command(next_help_heading = "Currencies")]
pub struct MoneyFlags {
    /// The currency of the results
    #[arg(long, value_name = "CODE")]
    currency: Option<String>,
    /// What one unit of another currency is worth in it
    #[arg(long, value_name = "CODE=RATE", value_parser = named_number)]
    exchange_rate: Vec<(String, f64)>,
}

impl MoneyFlags {
    pub fn money(&self) -> Result<Money> {
        ensure!(self.exchange_rate.iter().all(|(_, rate)| *rate > 0.0), "An exchange rate must be positive.");
        let rates = self.exchange_rate.iter().map(|(code, rate)| (code.to_uppercase(), *rate)).collect();
        Ok(Money { currency: self.currency.clone().unwrap_or_default().to_uppercase(), rates })
    }
}

#[derive(Args)]
#[command(next_help_heading = "Filters")]
pub struct FileFlags {
    /// Keep only this class (repeatable)
    #[arg(long)]
    class: Vec<String>,
    #[arg(long, value_name = "YEAR")]
    first_year: Option<i16>,
    #[arg(long, value_name = "YEAR")]
    last_year: Option<i16>,
    #[arg(long, value_name = "AMOUNT", value_parser = parse)]
    least_sum_insured: Option<f64>,
    #[arg(long, value_name = "AMOUNT", value_parser = parse)]
    greatest_sum_insured: Option<f64>,
    #[arg(long, value_name = "AMOUNT", value_parser = parse)]
    least_loss: Option<f64>,
    #[command(flatten)]
    money: MoneyFlags,
    #[command(flatten)]
    read: ReadFlags,
}

impl FileFlags {
    /// A study of these files on the methods of the first release.
    pub fn study(&self, files: &[(TableKind, Option<&Path>)]) -> Result<Study> {
        self.load_into(Study::of_first_release(), sources(files)?)
    }

    pub fn load_into(&self, preset: Study, sources: Vec<(TableKind, Source)>) -> Result<Study> {
        let filter = Filter {
            classes: self.class.iter().cloned().collect(),
            first_year: self.first_year,
            last_year: self.last_year,
            least_sum_insured: self.least_sum_insured,
            greatest_sum_insured: self.greatest_sum_insured,
            least_loss: self.least_loss,
        };
        Ok(Study { money: self.money.money()?, filter, ..self.read.load_into(preset, sources)? })
    }
}
