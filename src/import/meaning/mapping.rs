//! Gives the columns their roles: by the user's word, by their headers, or by what they hold.

use crate::choice::Choice;
use crate::error::{Error, Result, Topic};
use crate::import::ReadOptions;
use crate::import::cells::value::is_value;
use crate::import::cells::{bands, dates};
use crate::import::tables::layout::Layout;
use crate::import::tables::synonyms::{self, EXACT, MEAN, OED_VALUES, OUTSTANDING, OWN_NAME, PAID, mentions};
use crate::notation::listed;
use crate::notation::numeral::Numeral;
use crate::records::{Role, Shape, TableKind};
use std::collections::BTreeMap;

/// The columns that play a role; several are added up.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Assignment {
    pub columns: Vec<usize>,
    /// Unused columns whose headers would also do.
    pub rivals: Vec<usize>,
}

pub struct Mapping<'a> {
    file: &'a str,
    kind: TableKind,
    layout: &'a Layout,
    options: &'a ReadOptions,
    pub roles: BTreeMap<Role, Assignment>,
    pub notes: Vec<String>,
    /// A column that the user named and the file lacks.
    unknown: Option<String>,
}

impl<'a> Mapping<'a> {
    pub fn of(file: &'a str, kind: TableKind, layout: &'a Layout, options: &'a ReadOptions) -> Self {
        let mut mapping =
            Self { file, kind, layout, options, roles: BTreeMap::new(), notes: Vec::new(), unknown: None };
        mapping.take_the_users_word();
        let candidates = mapping.candidates();
        mapping.take_oed_values();
        for &(_, role, column) in &candidates {
            if mapping.is_open(role) && mapping.is_free(column) {
                mapping.assign(role, vec![column]);
            }
        }
        match kind {
            TableKind::Claims => mapping.settle_claims(),
            TableKind::Profile => mapping.settle_profile(),
            TableKind::Correlation
                if mapping.is_open(Role::Line)
                    && (!mapping.holds_numbers(0)
                        || layout.headings[0].readings[0].is_empty()
                        || layout.headings.len() == layout.body.len() + 1) =>
            {
                mapping.assign(Role::Line, vec![0])
            }
            // With a column for each line and amount, the headers name the lines.
            TableKind::Scenarios if !mapping.roles.contains_key(&Role::Line) => {
                mapping.roles.retain(|role, _| *role == Role::Scenario);
                return mapping;
            }
            _ => {}
        }
        if mapping.missing().is_some() {
            mapping.guess_from_content();
        }
        mapping.name_rivals(&candidates);
        mapping
    }

    /// The first need of the kind that no column meets.
    fn missing(&self) -> Option<&'static [Role]> {
        self.kind.needs().iter().copied().find(|need| !need.iter().any(|role| self.roles.contains_key(role)))
    }

    /// Refuses a mapping that lacks a needed column.
    pub fn check(&self) -> Result<()> {
        let lack = match (&self.unknown, self.missing()) {
            (Some(name), _) => format!("has no column \"{name}\""),
            (None, Some(need)) => format!("has no column recognised as {}", need[0].key()),
            (None, None) => return Ok(()),
        };
        let headers = listed(self.layout.headings.iter().map(|heading| format!("\"{}\"", heading.name)));
        Err(Error::Question(Topic::Columns, format!("{} {lack}. Its columns are {headers}.", self.file)))
    }

    pub fn header(&self, columns: &[usize]) -> String {
        columns.iter().map(|column| self.layout.headings[*column].name.as_str()).collect::<Vec<_>>().join(" + ")
    }

    fn assign(&mut self, role: Role, columns: Vec<usize>) {
        self.roles.insert(role, Assignment { columns, rivals: Vec::new() });
    }

    fn is_open(&self, role: Role) -> bool {
        !self.roles.contains_key(&role) && !self.options.columns.contains_key(&role)
    }

    fn is_free(&self, column: usize) -> bool {
        self.roles.values().all(|assignment| !assignment.columns.contains(&column))
    }

    /// The column of a role that the user did not choose.
    fn guessed(&self, role: Role) -> Option<usize> {
        self.roles.get(&role).filter(|_| !self.options.columns.contains_key(&role)).map(|found| found.columns[0])
    }

    fn score(&self, role: Role, column: usize) -> u32 {
        synonyms::score(&self.layout.headings[column], role, self.kind)
    }

    fn holds_numbers(&self, column: usize) -> bool {
        self.layout.mostly(column, |cell| Numeral::read(cell).is_some()) == Some(true)
    }

    fn numbers(&self, column: usize) -> Vec<f64> {
        self.layout.sample(column).filter_map(Numeral::read).map(|numeral| numeral.value()).collect()
    }

    fn find(&self, name: &str) -> Option<usize> {
        let headings = &self.layout.headings;
        let by_place = || name.parse::<usize>().ok()?.checked_sub(1).filter(|place| *place < headings.len());
        let exact = headings.iter().position(|heading| heading.name == name);
        exact.or_else(|| headings.iter().position(|heading| heading.is_called(name))).or_else(by_place)
    }

    fn take_the_users_word(&mut self) {
        let roles = self.kind.roles();
        for (role, names) in self.options.columns.iter().filter(|(role, _)| roles.contains(role)) {
            let mut columns = Vec::new();
            for name in names {
                let whole = self.layout.headings.iter().any(|heading| heading.name == *name);
                for part in name.split(|c| c == '+' && !whole).map(str::trim) {
                    match self.find(part) {
                        Some(column) => columns.push(column),
                        None => self.unknown = Some(part.into()),
                    }
                }
            }
            if !columns.is_empty() {
                self.assign(*role, columns);
            }
        }
    }

    /// Every pairing of a role and a column that header and content allow, the surest first.
    fn candidates(&self) -> Vec<(u32, Role, usize)> {
        let mut found = Vec::new();
        for column in 0..self.layout.headings.len() {
            let ranges = self.kind == TableKind::Profile && self.layout.mostly(column, bands::is_range) == Some(true);
            for &role in self.kind.roles() {
                let score = match (role, ranges) {
                    (Role::Band, true) => OWN_NAME + self.score(role, column),
                    (Role::Band, false) | (_, true) => 0,
                    _ if self.is_percentage(role, column) || (self.kind == TableKind::Correlation && column > 0) => 0,
                    _ => self.score(role, column),
                };
                let sure =
                    score >= OWN_NAME || (score >= EXACT && self.kind.needs().iter().any(|need| need[0] == role));
                let fits = || match role.shape() {
                    Shape::Label => self.layout.sample(column).next().is_some(),
                    Shape::Amount | Shape::Fraction | Shape::Number => self.holds_numbers(column),
                    _ => self.layout.mostly(column, is_value) == Some(true),
                };
                if score > 0 && (sure || fits()) {
                    found.push((score, role, column));
                }
            }
        }
        found.sort_by_key(|(score, ..)| std::cmp::Reverse(*score));
        found
    }

    /// Whether a column such as "PML %" holds shares where the role needs amounts. "Loss at 100%" holds amounts.
    fn is_percentage(&self, role: Role, column: usize) -> bool {
        let heading = &self.layout.headings[column];
        role.shape() == Shape::Amount && heading.unit.percent && !mentions(heading, "100")
    }

    fn take_oed_values(&mut self) {
        let values: Vec<usize> = OED_VALUES.iter().filter_map(|name| self.find(name)).collect();
        let has_own = (0..self.layout.headings.len()).any(|column| self.score(Role::SumInsured, column) >= EXACT);
        if values.len() > 1
            && !has_own
            && self.is_open(Role::SumInsured)
            && self.kind.roles().contains(&Role::SumInsured)
        {
            self.assign(Role::SumInsured, values);
        }
    }

    fn settle_claims(&mut self) {
        let part = |list: &str| {
            let mut columns =
                (0..self.layout.headings.len()).filter(|column| self.is_free(*column) && self.holds_numbers(*column));
            columns.find(|column| mentions(&self.layout.headings[*column], list))
        };
        if self.is_open(Role::Loss) {
            let mut parts: Vec<usize> =
                [part(PAID), part(OUTSTANDING)].into_iter().map_while(|column| column).collect();
            parts.dedup();
            if !parts.is_empty() {
                self.notes.push(format!(
                    "{} has no column of incurred losses, so the loss is {}.",
                    self.file,
                    self.header(&parts)
                ));
                self.assign(Role::Loss, parts);
            }
        }
        // What can be derived is not read as well, unless its header is the role's own name.
        let has = |role: Role| self.roles.contains_key(&role);
        let derived = [(Role::Year, has(Role::Date)), (Role::Rate, has(Role::Loss) && has(Role::SumInsured))];
        for (role, _) in derived.into_iter().filter(|(_, derivable)| *derivable) {
            if self.guessed(role).is_some_and(|column| role == Role::Rate || self.score(role, column) < OWN_NAME) {
                let column = self.roles.remove(&role).unwrap_or_default().columns[0];
                if mentions(&self.layout.headings[column], "underwriting uw uwy uy treaty policy zeichnungsjahr") {
                    self.notes.push(format!(
                        "In {}, each claim's year is that of its date. If the premiums are by underwriting year, \
                         choose \"{}\" as the year.",
                        self.file,
                        self.header(&[column])
                    ));
                }
            }
        }
    }

    /// "Sum insured" in a profile is a mean or a total. The band's edges tell which, and else the header does.
    fn settle_profile(&mut self) {
        let named_band = (0..self.layout.headings.len()).find(|column| {
            self.is_free(*column) && self.score(Role::Band, *column) >= EXACT && self.holds_numbers(*column)
        });
        if let Some(column) = named_band
            .filter(|column| self.is_open(Role::Upper) && self.numbers(*column).iter().all(|edge| *edge > 99.0))
        {
            self.assign(Role::Upper, vec![column]);
        }
        let [mean, total] = [Role::SumInsured, Role::TotalSumInsured];
        let (role, column) = match (self.guessed(mean), self.guessed(total)) {
            (Some(column), None) if self.is_open(total) => (mean, column),
            (None, Some(column)) if self.is_open(mean) => (total, column),
            // Without a count of risks, both are candidates for the value of one.
            (Some(_), Some(column))
                if !self.roles.contains_key(&Role::Risks)
                    && self.score(mean, column) > self.score(mean, self.roles[&mean].columns[0]) =>
            {
                (total, column)
            }
            _ => return,
        };
        let has_risks = self.roles.contains_key(&Role::Risks);
        let named_mean = mentions(&self.layout.headings[column], MEAN);
        let by_header = has_risks && !named_mean && (role == total || self.score(total, column) > 0);
        let is_total = !named_mean && self.edges_show_total(column).unwrap_or(by_header);
        let columns = self.roles.remove(&role).unwrap_or_default().columns;
        if has_risks && !named_mean && (is_total != (role == total) || self.score(role, column) < OWN_NAME) {
            let meaning = if is_total { "each band's total" } else { "the sum insured of one risk" };
            self.notes.push(format!("In {}, \"{}\" is read as {meaning}.", self.file, self.header(&columns)));
        }
        self.assign(if is_total { total } else { mean }, columns);
    }

    /// Whether most of a column's amounts fit their bands better as totals than as one risk's; `None` without edges.
    fn edges_show_total(&self, column: usize) -> Option<bool> {
        let edges = self.roles.get(&Role::Upper).or(self.roles.get(&Role::Band))?.columns[0];
        let scale = |column: usize| 10f64.powi(self.layout.headings[column].unit.power);
        let marks = |cell: &str| Numeral::read(cell).map(|n| n.value().max(n.with_comma.unwrap_or(0.0)));
        let verdicts: Vec<bool> = self
            .layout
            .body
            .iter()
            .filter_map(|row| {
                let upper = marks(row.cell(edges)).or_else(|| marks(&bands::split(row.cell(edges))?[1]))?;
                let excess = (marks(row.cell(column)).filter(|amount| *amount > 0.0)? * scale(column)
                    / (upper * scale(edges)))
                .ln();
                match self.roles.get(&Role::Risks).and_then(|risks| marks(row.cell(risks.columns[0]))) {
                    Some(risks) => {
                        (risks > 1.0).then(|| excess > 0.0 && (excess - risks.ln()).abs() < excess + 2f64.ln())
                    }
                    None => Some(excess > 0.0),
                }
            })
            .collect();
        (!verdicts.is_empty()).then(|| 2 * verdicts.iter().filter(|above| **above).count() > verdicts.len())
    }

    /// For a small table whose headers say nothing, the one reading that its content allows.
    fn guess_from_content(&mut self) {
        let nameless = self.layout.header.is_empty();
        let free = (0..self.layout.headings.len()).filter(|column| self.is_free(*column));
        let is_time = |column: &usize| {
            self.layout.mostly(*column, |cell| dates::is_date(cell) || dates::year_alone(cell).is_some()) == Some(true)
                && self.numbers(*column).iter().all(|year| (1950.0..2100.0).contains(year) || *year > 9999.0)
        };
        let (times, others): (Vec<usize>, Vec<usize>) = free.partition(is_time);
        let numbers: Vec<usize> = others.into_iter().filter(|column| self.holds_numbers(*column)).collect();
        let mostly_below = |a: usize, b: usize| {
            let (a, b) = (self.numbers(a), self.numbers(b));
            a.len() > 2 && 10 * a.iter().zip(&b).filter(|(a, b)| a <= b).count() >= 9 * a.len() && !a.is_sorted()
        };
        let alone = self.layout.headings.len() == 1;
        let mut guesses = match (self.kind, &numbers[..]) {
            (TableKind::Claims, &[only]) if alone && self.numbers(only).iter().all(|rate| *rate <= 1.0) => {
                vec![(Role::Rate, only)]
            }
            (TableKind::Curve, &[x, y]) => vec![(Role::Retention, x), (Role::RetainedShare, y)],
            (TableKind::Curve, &[only]) => {
                vec![(if self.is_open(Role::Retention) { Role::Retention } else { Role::RetainedShare }, only)]
            }
            (TableKind::Index | TableKind::PremiumIndex, &[only]) => vec![(Role::Index, only)],
            (TableKind::Premiums, &[only]) if nameless => vec![(Role::Premium, only)],
            (TableKind::Claims, &[only]) if nameless => vec![(Role::Loss, only)],
            (TableKind::Claims, &[a, b]) if nameless && mostly_below(a, b) => {
                vec![(Role::Loss, a), (Role::SumInsured, b)]
            }
            (TableKind::Claims, &[a, b]) if nameless && mostly_below(b, a) => {
                vec![(Role::Loss, b), (Role::SumInsured, a)]
            }
            _ => Vec::new(),
        };
        if let (&[time], true) = (&times[..], nameless) {
            let dated = self.kind == TableKind::Claims && self.layout.mostly(time, dates::is_date) == Some(true);
            guesses.push((if dated { Role::Date } else { Role::Year }, time));
        }
        for (role, column) in guesses {
            if self.is_open(role) && self.kind.roles().contains(&role) {
                let header = self.header(&[column]);
                self.notes.push(format!(
                    "In {}, \"{header}\" is read as {}, going by its content.",
                    self.file,
                    role.key()
                ));
                self.assign(role, vec![column]);
            }
        }
    }

    fn name_rivals(&mut self, candidates: &[(u32, Role, usize)]) {
        for column in 0..self.layout.headings.len() {
            let unused = |role: &&Role| {
                self.is_free(column) && self.is_percentage(**role, column) && self.score(**role, column) > 0
            };
            if self.kind.roles().iter().any(|role| unused(&role)) {
                self.notes.push(format!(
                    "In {}, \"{}\" holds percentages, not amounts, and is not used.",
                    self.file,
                    self.header(&[column])
                ));
            }
        }
        for (role, Assignment { columns, .. }) in self.roles.clone() {
            let rivals: Vec<usize> = candidates
                .iter()
                .filter(|(_, of, column)| *of == role && self.is_free(*column))
                .map(|found| found.2)
                .collect();
            if !rivals.is_empty() && self.guessed(role).is_some() {
                let others = listed(rivals.iter().map(|column| format!("\"{}\"", self.header(&[*column]))));
                let chosen = self.header(&columns);
                self.notes.push(format!(
                    "In {}, {} is read from \"{chosen}\"; {others} could also be meant.",
                    self.file,
                    role.key()
                ));
            }
            self.roles.insert(role, Assignment { columns, rivals });
        }
    }
}
