//! A slip's lines as rows of cells, and what its headers say.

use super::tokens::{Token, Word, tokens};

pub struct Cell<'a> {
    pub text: &'a str,
    pub tokens: Vec<Token>,
}

impl Cell<'_> {
    /// A header may have a year in it, and no other number.
    pub fn is_label(&self) -> bool {
        let is_value = |token: &Token| {
            (token.value().is_some() && !is_year(*token))
                || matches!(token, Token::Word(Word::Free | Word::Nil | Word::Unlimited | Word::NoReinstatement))
                || *token == Token::Word(Word::NoBrokerageOnReinstatements)
        };
        self.tokens.iter().any(|token| token.word().is_some()) && !self.tokens.iter().any(is_value)
    }

    pub fn has(&self, word: Word) -> bool {
        self.tokens.contains(&Token::Word(word))
    }
}

pub fn is_year(token: Token) -> bool {
    matches!(token, Token::Bare(1990.0..2200.0))
}

/// What the words about a number say of it.
#[derive(Clone, Copy, Default)]
pub struct Label {
    pub word: Option<Word>,
    pub is_expiring: bool,
    pub power: i32,
    year: Option<f64>,
}

impl Label {
    pub fn add(&mut self, token: Token) {
        match token {
            Token::Word(Word::Expiring) => self.is_expiring = true,
            Token::Word(word) if !word.names_a_number() => {}
            // "Rate on premium" is named by its first word.
            Token::Word(Word::Premium | Word::Rate | Word::SubjectPremium)
                if matches!(self.word, Some(Word::Rate | Word::OnLine | Word::Other | Word::Deposit)) => {}
            Token::Word(Word::Limit) if self.word == Some(Word::EventLimit) => {}
            Token::Word(word) => self.word = Some(word),
            Token::Unit(power) => self.power = power,
            _ => {}
        }
    }

    pub fn of(header: &Cell) -> Self {
        let mut label = Self { year: header.tokens.iter().find_map(|token| token.value()), ..Self::default() };
        header.tokens.iter().for_each(|token| label.add(*token));
        if header.has(Word::Limit) && header.has(Word::Xs) {
            label.word = None;
        }
        label
    }
}

/// The labels of a row of headers, or `None` for any other row. Where two years are named, the earlier is the expiring
/// one.
pub fn headers(row: &[Cell]) -> Option<Vec<Label>> {
    let has_no_number = |cell: &Cell| cell.tokens.iter().all(|token| token.value().is_none() && token.word().is_none());
    if labels(row.iter()) < 2 || !row.iter().all(|cell| cell.is_label() || has_no_number(cell)) {
        return None;
    }
    let mut headers: Vec<Label> = row.iter().map(Label::of).collect();
    let latest = headers.iter().filter_map(|label| label.year).reduce(f64::max);
    headers.iter_mut().for_each(|label| label.is_expiring |= label.year.is_some() && label.year < latest);
    Some(headers)
}

pub struct Layout<'a> {
    /// Each layer has one row, or several.
    pub rows: Vec<Vec<Cell<'a>>>,
    /// The power of ten of all amounts, from a title or a corner such as "EUR '000".
    pub power: i32,
    /// The rows of figures that have no known label, in a table with a column for each layer.
    pub unread: Vec<String>,
}

impl<'a> Layout<'a> {
    pub fn of(text: &'a str) -> Self {
        let rows: Vec<_> =
            text.lines().map(cells).filter(|row| row.iter().any(|cell| !cell.tokens.is_empty())).collect();
        let unit = |cell: &Cell| match cell.tokens[..] {
            [Token::Unit(power @ 1..)] | [Token::Word(Word::Layer), Token::Unit(power @ 1..)] => Some(power),
            _ => None,
        };
        Self {
            power: rows.iter().find_map(|row| unit(row.first()?)).unwrap_or(0),
            unread: unlabelled(&rows),
            rows: upright(rows),
        }
    }
}

fn cells(line: &str) -> Vec<Cell<'_>> {
    let separator = ["\t", "|", ";", "  "].into_iter().find(|separator| line.contains(separator)).unwrap_or("\t");
    let texts = line.split(separator).map(str::trim).filter(|text| separator != "  " || !text.is_empty());
    texts.map(|text| Cell { text, tokens: tokens(text) }).collect()
}

fn labels<'a>(cells: impl Iterator<Item = &'a Cell<'a>>) -> usize {
    cells.filter(|cell| cell.is_label()).count()
}

fn has_a_column_for_each_layer(rows: &[Vec<Cell>]) -> bool {
    let down = labels(rows.iter().filter_map(|row| row.first()));
    rows.iter().any(|row| row.len() >= 3) && down >= 2 && rows.iter().all(|row| labels(row.iter()) <= 1)
}

fn unlabelled(rows: &[Vec<Cell>]) -> Vec<String> {
    let has_figure = |cell: &Cell| {
        !cell.has(Word::Layer) && cell.tokens.iter().any(|token| token.value().is_some() && !is_year(*token))
    };
    let lost = rows.iter().filter(|row| {
        has_a_column_for_each_layer(rows)
            && !row[0].is_label()
            && !row[0].has(Word::Layer)
            && row.iter().any(has_figure)
    });
    lost.map(|row| row.iter().map(|cell| cell.text).collect::<Vec<_>>().join(" ").trim().into()).collect()
}

/// A table with a column for each layer is turned, to have a row for each.
fn upright(rows: Vec<Vec<Cell>>) -> Vec<Vec<Cell>> {
    let width = rows.iter().map(Vec::len).max().unwrap_or(0);
    if !has_a_column_for_each_layer(&rows) {
        return rows;
    }
    let mut rows: Vec<_> = rows
        .into_iter()
        .filter(|row| row[0].is_label() && row[1..].iter().any(|cell| !cell.text.is_empty()))
        .map(Vec::into_iter)
        .collect();
    let empty = || Cell { text: "", tokens: Vec::new() };
    (0..width).map(|_| rows.iter_mut().map(|row| row.next().unwrap_or_else(empty)).collect()).collect()
}
