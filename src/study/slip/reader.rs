//! Reads a slip's layers, whether they stand in rows, in columns or in sentences.

use super::tokens::{Token, Word, tokens};
use super::{Slip, SlipLayer, SlipPrice};
use crate::pricing::{Layer, QuoteUnit, Reinstatements};

/// More than this is no count of reinstatements.
const MOST_REINSTATEMENTS: f64 = 20.0;

struct Cell<'a> {
    text: &'a str,
    tokens: Vec<Token>,
}

impl Cell<'_> {
    /// A header may have a year in it, and no other number.
    fn is_label(&self) -> bool {
        let is_year = |token: &Token| matches!(token, Token::Bare(1990.0..2200.0));
        let is_value = |token: &Token| {
            (token.value().is_some() && !is_year(token))
                || matches!(token, Token::Word(Word::Free | Word::Nil | Word::Unlimited))
        };
        self.tokens.iter().any(|token| token.word().is_some()) && !self.tokens.iter().any(is_value)
    }
}

/// What the words about a number say of it.
#[derive(Clone, Copy, Default)]
struct Label {
    word: Option<Word>,
    is_expiring: bool,
    power: i32,
    year: Option<f64>,
}

impl Label {
    fn add(&mut self, token: Token) {
        match token {
            Token::Word(Word::Expiring) => self.is_expiring = true,
            Token::Word(Word::At | Word::Free | Word::Nil | Word::Unlimited) => {}
            // "Reinstatement premium" and "rate on premium" are named by their first word.
            Token::Word(Word::Premium | Word::Rate)
                if matches!(self.word, Some(Word::Reinstatements | Word::Rate | Word::OnLine | Word::Other)) => {}
            Token::Word(word) => self.word = Some(word),
            Token::Unit(power) => self.power = power,
            _ => {}
        }
    }

    fn of(header: &Cell) -> Self {
        let mut label = Self { year: header.tokens.iter().find_map(|token| token.value()), ..Self::default() };
        header.tokens.iter().for_each(|token| label.add(*token));
        let has = |word: Word| header.tokens.contains(&Token::Word(word));
        if has(Word::Limit) && has(Word::Xs) {
            label.word = None;
        }
        label
    }
}

pub fn read(text: &str) -> Slip {
    let mut reader = Reader::default();
    let mut headers: Vec<Label> = Vec::new();
    for row in upright(text.lines().map(cells).filter(|row| row.iter().any(|cell| !cell.tokens.is_empty())).collect()) {
        if labels(row.iter()) >= 2 && row.iter().all(|cell| cell.is_label() || cell.tokens.is_empty()) {
            headers = row.iter().map(Label::of).collect();
            let latest = headers.iter().filter_map(|label| label.year).reduce(f64::max);
            headers.iter_mut().for_each(|label| label.is_expiring |= label.year.is_some() && label.year < latest);
        } else if !row.iter().any(|cell| cell.text.to_lowercase().starts_with("total")) {
            reader.row(&row, &headers);
        }
    }
    reader.slip
}

fn cells(line: &str) -> Vec<Cell<'_>> {
    let separator = ["\t", "|", ";", "  "].into_iter().find(|separator| line.contains(separator)).unwrap_or("\t");
    let texts = line.split(separator).map(str::trim).filter(|text| separator != "  " || !text.is_empty());
    texts.map(|text| Cell { text, tokens: tokens(text) }).collect()
}

fn labels<'a>(cells: impl Iterator<Item = &'a Cell<'a>>) -> usize {
    cells.filter(|cell| cell.is_label()).count()
}

/// A table with a column for each layer is turned, to have a row for each.
fn upright(rows: Vec<Vec<Cell>>) -> Vec<Vec<Cell>> {
    let width = rows.iter().map(Vec::len).max().unwrap_or(0);
    let down = labels(rows.iter().filter_map(|row| row.first()));
    let across = rows.iter().map(|row| labels(row.iter())).max().unwrap_or(0);
    if width < 3 || down < 2 || across > 1 {
        return rows;
    }
    let mut rows: Vec<_> = rows.into_iter().filter(|row| row[0].is_label()).map(Vec::into_iter).collect();
    let empty = || Cell { text: "", tokens: Vec::new() };
    (0..width).map(|_| rows.iter_mut().map(|row| row.next().unwrap_or_else(empty)).collect()).collect()
}

#[derive(Default)]
struct Reader {
    slip: Slip,
    /// Of a layer whose other half is still to come.
    limit: Option<f64>,
    retention: Option<f64>,
    /// What was read of it so far.
    early: SlipLayer,
    /// Whether the row has a layer, or goes on with the last one.
    is_waiting: bool,
}

impl Reader {
    fn row(&mut self, row: &[Cell], headers: &[Label]) {
        let is_table = !headers.is_empty() && row.len() > 1;
        self.is_waiting |= is_table;
        let mut before = Label::default();
        for (column, cell) in row.iter().enumerate() {
            let header = headers.get(column).filter(|_| is_table).copied().unwrap_or(before);
            before = if cell.is_label() && !is_table { Label::of(cell) } else { Label::default() };
            if !self.cell(&cell.tokens, header) {
                self.slip.unread.push(cell.text.into());
            }
        }
        if is_table && self.is_waiting {
            self.early = SlipLayer::default();
            self.limit = None;
            self.retention = None;
            self.slip.unread.push(row.iter().map(|cell| cell.text).collect::<Vec<_>>().join(" ").trim().into());
        }
    }

    fn layer(&mut self) -> &mut SlipLayer {
        match self.slip.layers.last_mut().filter(|_| !self.is_waiting) {
            Some((_, layer)) => layer,
            None => &mut self.early,
        }
    }

    fn begin(&mut self, limit: Option<f64>, retention: Option<f64>) {
        self.limit = limit.or(self.limit);
        self.retention = retention.or(self.retention);
        self.is_waiting = true;
        if let Some((limit, retention)) = self.limit.zip(self.retention) {
            self.slip.layers.push((Layer { limit, retention }, std::mem::take(&mut self.early)));
            self.limit = None;
            self.retention = None;
            self.is_waiting = false;
        }
    }

    /// Gives whether every number was understood.
    fn cell(&mut self, mut tokens: &[Token], header: Label) -> bool {
        let mut label = header;
        let mut is_understood = true;
        while let Some(first) = tokens.first() {
            let taken =
                if let Some(taken) = self.whole_layer(tokens, label).or_else(|| self.reinstatements(tokens, label)) {
                    taken
                } else if first.value().is_some() {
                    let unit = tokens.get(1).and_then(|next| next.word()).filter(|word| {
                        label.word.is_none()
                            && (tokens.get(2).is_none_or(|after| after.value().is_none()) || *word == Word::OnLine)
                    });
                    is_understood &= self.number(*first, Label { word: label.word.or(unit), ..label });
                    1 + usize::from(unit.is_some())
                } else {
                    label.add(*first);
                    tokens = &tokens[1..];
                    continue;
                };
            tokens = &tokens[taken..];
            label = header;
        }
        is_understood
    }

    /// "4m xs 1m". Gives how many tokens it takes.
    fn whole_layer(&mut self, tokens: &[Token], label: Label) -> Option<usize> {
        let [
            limit @ (Token::Amount(_) | Token::Bare(_)),
            Token::Word(Word::Xs),
            retention @ (Token::Amount(_) | Token::Bare(_)),
            ..,
        ] = tokens
        else {
            return None;
        };
        self.begin(Some(amount(*limit, label)?), Some(amount(*retention, label)?));
        Some(3)
    }

    /// "2 @ 100%", "1 free reinstatement" or, under their header, "nil" and "2". Gives how many tokens they take.
    fn reinstatements(&mut self, tokens: &[Token], label: Label) -> Option<usize> {
        use Word::{At, Free, Nil, Reinstatements as Named, Unlimited, Xs};
        let is_named = label.word == Some(Named);
        let (count, price, taken) = match *tokens {
            [Token::Word(Unlimited), ..] if is_named || tokens.contains(&Token::Word(Named)) => {
                self.layer().reinstatements = Some(None);
                return Some(1);
            }
            [Token::Word(Nil), ..] if is_named => (0.0, 0.0, 1),
            [Token::Bare(count), Token::Word(At | Xs), Token::Share(price), ..] => (count, price, 3),
            [Token::Bare(count), Token::Word(At), Token::Bare(price), ..] => (count, price / 100.0, 3),
            [Token::Bare(count), Token::Word(Named), Token::Word(At), Token::Share(price), ..] => (count, price, 4),
            [Token::Bare(count), Token::Word(At), Token::Word(Free | Nil), ..]
            | [Token::Bare(count), Token::Word(Named), Token::Word(Free), ..]
            | [Token::Bare(count), Token::Word(Free), Token::Word(Named), ..] => (count, 0.0, 3),
            [Token::Bare(count), Token::Word(Free), ..] => (count, 0.0, 2),
            [Token::Bare(count), Token::Word(Named), ..] if label.word.is_none() => (count, 1.0, 2),
            [Token::Bare(count), ..] if is_named => (count, 1.0, 1),
            [Token::Share(price), ..] if is_named => (1.0, price, 1),
            _ => return None,
        };
        if count.fract() != 0.0 || count > MOST_REINSTATEMENTS {
            return None;
        }
        let known = self.layer().reinstatements.get_or_insert(None);
        known.get_or_insert_with(Reinstatements::default).0.extend(std::iter::repeat_n(price, count as usize));
        Some(taken)
    }

    /// Gives whether it was understood.
    fn number(&mut self, token: Token, label: Label) -> bool {
        let amount = amount(token, label);
        let share = match token {
            Token::Share(share) => Some(share),
            Token::Bare(points) if label.power < 0 => Some(points * 10f64.powi(label.power)),
            _ => None,
        };
        match (label.word, amount, share) {
            (Some(Word::Limit), Some(_), _) => self.begin(amount, None),
            (Some(Word::Retention | Word::Xs), Some(_), _) => self.begin(None, amount),
            (Some(Word::AnnualDeductible), Some(_), _) => self.layer().deductible = amount,
            (Some(Word::AnnualLimit), Some(_), _) => self.layer().limit = amount,
            (Some(Word::Share), _, Some(_)) => self.layer().share = share,
            (Some(Word::OnLine), _, Some(value)) => return self.price(label, Some(QuoteUnit::RateOnLine), value),
            (Some(Word::Rate | Word::Premium), _, Some(value)) => {
                return self.price(label, Some(QuoteUnit::Rate), value);
            }
            (Some(Word::Premium), Some(value), _) => return self.price(label, Some(QuoteUnit::Premium), value),
            (None, _, Some(value)) => return self.price(label, None, value),
            // The layers' numbers.
            (Some(Word::Layer) | None, Some(number), _) if number <= MOST_REINSTATEMENTS => {}
            _ => return false,
        }
        true
    }

    /// A slip may give one price in several units. The first that names its unit counts.
    fn price(&mut self, label: Label, unit: Option<QuoteUnit>, value: f64) -> bool {
        let layer = self.layer();
        let known = if label.is_expiring { &mut layer.expiring } else { &mut layer.quote };
        let is_rival = known.is_some_and(|known| known.unit == unit || known.unit.is_none() || unit.is_none());
        if known.is_none_or(|known| known.unit.is_none() && unit.is_some()) {
            *known = Some(SlipPrice { unit, value });
        }
        !is_rival
    }
}

fn amount(token: Token, label: Label) -> Option<f64> {
    match token {
        Token::Amount(amount) => Some(amount),
        Token::Bare(number) if label.power >= 0 => Some(number * 10f64.powi(label.power)),
        _ => None,
    }
}
