//! A table as it was read, stored as JSON in place of its file.
//!
//! It has no other sheet, title, comment or row of the file, and it is not interpreted again: so it prices alike.

use super::doubts::{Doubt, Doubts, Standing};
use super::{Loaded, ReadOptions, Source};
use crate::error::{Result, ensure, internal, unusable};
use crate::notation::counted;
use crate::note::{Note, Notes, Rank};
use crate::records::{Labels, Records, Role, Shape, TableKind, Valuation, Values, YearBasis};
use jiff::civil::Date;
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

#[derive(Serialize, Deserialize)]
struct Extract {
    /// Tells the editions of a file apart, as their bytes did.
    edition: [u8; 8],
    lines: Vec<u32>,
    /// Gives for each row the first that was written exactly like it.
    first_alike: Vec<u64>,
    columns: Vec<Column>,
    year_basis: YearBasis,
    #[serde(default)]
    as_at: Option<Date>,
    histories: Vec<Vec<Valuation>>,
    /// The notes of the reading quote the file, so only their number is kept.
    warnings: usize,
    /// Whether a question about its reading was open. The question quotes the file too.
    #[serde(default)]
    is_in_doubt: bool,
}

#[derive(Serialize, Deserialize)]
struct Column {
    role: Option<Role>,
    header: String,
    cells: Cells,
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Cells {
    /// Numbers are stored as text with spaces between them, as JSON has no number for an empty cell or an unlimited
    /// amount.
    Numbers(String),
    Dates(Vec<Option<Date>>),
    Labels(Labels),
}

impl Cells {
    fn of(values: &Values) -> Self {
        match values {
            Values::Numbers(numbers) => Self::Numbers(numbers.iter().map(f64::to_string).collect::<Vec<_>>().join(" ")),
            Values::Dates(dates) => Self::Dates(dates.clone()),
            // A name that no row has comes from a row that was left out.
            Values::Labels(labels) => {
                let name = |(name, is_used): (&String, bool)| if is_used { name.clone() } else { String::new() };
                let names = labels.names.iter().zip(labels.in_use()).map(name).collect();
                Self::Labels(Labels { names, codes: labels.codes.clone() })
            }
        }
    }

    /// The column's values, or `None` unless there is one for each row and their type suits the role.
    fn into_values(self, role: Option<Role>, rows: usize) -> Option<Values> {
        let shape = role.map(Role::shape);
        match self {
            Self::Numbers(text) => {
                let numbers: Vec<f64> =
                    text.split_whitespace().map(|number| number.parse().ok()).collect::<Option<_>>()?;
                let suits = !matches!(shape, Some(Shape::Date | Shape::Label));
                (suits && numbers.len() == rows).then_some(Values::Numbers(numbers))
            }
            Self::Dates(dates) => (shape == Some(Shape::Date) && dates.len() == rows).then_some(Values::Dates(dates)),
            Self::Labels(labels) => {
                let are_named = labels.codes.iter().flatten().all(|code| (*code as usize) < labels.names.len());
                let suits = !matches!(shape, Some(Shape::Amount | Shape::Fraction | Shape::Number | Shape::Date));
                (suits && are_named && labels.codes.len() == rows).then_some(Values::Labels(labels))
            }
        }
    }
}

impl Source {
    /// What was loaded from this source, with only some of its columns, which are named by their headers.
    pub fn extract(&self, loaded: &Loaded, roles: &[Role], others: &[String], is_in_doubt: bool) -> Result<Self> {
        let records = &loaded.records;
        // A profile's policies and locations tie its rows together, which numbers do as well as names.
        let is_tie = |role| records.kind == TableKind::Profile && matches!(role, Some(Role::Policy | Role::Location));
        let column = |role, header: &str, values: &Values| {
            let cells = match values {
                Values::Labels(labels) if is_tie(role) => Cells::Labels(labels.numbered()),
                _ => Cells::of(values),
            };
            Column { role, header: header.into(), cells }
        };
        let with_role =
            roles.iter().filter_map(|role| Some(column(Some(*role), records.header(*role), records.values(*role)?)));
        let kept = records.others.iter().filter(|(header, _)| others.contains(header));
        let mut first_rows: foldhash::HashMap<u64, u64> = Default::default();
        let digest = Sha256::digest(&*self.bytes);
        let extract = Extract {
            edition: std::array::from_fn(|place| digest[place]),
            lines: records.lines.clone(),
            first_alike: records
                .fingerprints
                .iter()
                .zip(0..)
                .map(|(hash, row)| *first_rows.entry(*hash).or_insert(row))
                .collect(),
            columns: with_role.chain(kept.map(|(header, values)| column(None, header, values))).collect(),
            year_basis: records.year_basis,
            as_at: records.as_at,
            histories: records.histories.clone(),
            warnings: loaded.notes.iter().filter(|note| note.rank != Rank::Done).count(),
            is_in_doubt,
        };
        let json =
            serde_json::to_vec(&extract).map_err(|error| internal!("{} cannot be copied: {error}.", self.name))?;
        let ReadOptions { heeds, is_unit_confirmed, .. } = self.options;
        let options =
            ReadOptions { heeds, is_unit_confirmed, answers: self.options.answers.clone(), ..ReadOptions::default() };
        Ok(Self { options, is_extract: true, ..Self::from_bytes(&self.name, json) })
    }
}

pub(super) fn load(source: &Source, kind: TableKind, doubts: &mut Doubts) -> Result<Loaded> {
    let file = &source.name;
    let damaged = || unusable!("The study's copy of {file} is damaged.");
    let extract: Extract = serde_json::from_slice(&source.bytes).map_err(|_| damaged())?;
    let rows = extract.lines.len();
    ensure!(
        rows > 0 && extract.first_alike.len() == rows && [0, rows].contains(&extract.histories.len()),
        "{}",
        damaged()
    );
    let mut records = Records::new(kind, file.clone(), extract.lines, extract.first_alike);
    records.year_basis = extract.year_basis;
    records.as_at = extract.as_at;
    records.histories = extract.histories;
    for Column { role, header, cells } in extract.columns {
        let values = cells.into_values(role, rows).ok_or_else(damaged)?;
        match role {
            Some(role) => records.set(role, header, values),
            None => records.others.push((header, values)),
        }
    }
    let mut notes = Notes::new();
    notes.push(Note::done(format!("The study is a shared copy: it has only the columns in use of {file}.")));
    if extract.warnings > 0 {
        let (table, warnings) = (kind.to_string().to_lowercase(), counted(extract.warnings, "note"));
        notes.push(Note::check(format!(
            "Reading the {table} from {file} gave {warnings} to check. Ask the study's author."
        )));
    }
    if extract.is_in_doubt {
        let text = format!("The study's author left a question about the reading of {file} open. Has it been settled?");
        doubts.confirm(Doubt::about(kind, "shared", text, Standing::Open).beyond_premiums());
    }
    Ok(Loaded { records: records.into(), skipped: Vec::new(), notes, placements: Vec::new(), checks: Vec::new() })
}
