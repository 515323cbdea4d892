//! Reads a slip's layers, whether they stand in rows, in columns or in sentences.

use super::Slip;
use super::brokerage;
use super::layout::{Cell, Label, Layout, headers, is_year};
use super::stated::{Deposit, MOST_REINSTATEMENTS, SlipPrice, Stated, StatedLayer};
use super::tokens::{Token, Word};
use crate::error::{Result, ensure};
use crate::pricing::{Layer, QuoteUnit, Reinstatements};

/// A longer line that says "expiring" is no heading.
const MOST_HEADING_WORDS: usize = 3;
/// A number up to this that has no label may be that of a layer.
const MOST_LAYERS: f64 = 20.0;

fn read(text: &str) -> Slip {
    let layout = Layout::of(text);
    let mut reader = Reader { power: layout.power, ..Reader::default() };
    reader.slip.unread.clone_from(&layout.unread);
    let mut labels: Vec<Label> = Vec::new();
    for row in &layout.rows {
        if let Some(headers) = headers(row) {
            labels = headers;
        } else if !is_total(row) && !reader.brokerage_by_layer(row) {
            reader.row(row, &labels);
        }
    }
    reader.finish()
}

/// A row that opens with "Total" sums up the tower. One that only has the word is a layer like any other, and
/// "Total brokerage" is a term.
fn is_total(row: &[Cell]) -> bool {
    let text = row.iter().map(|cell| cell.text).find(|text| !text.is_empty()).unwrap_or_default().to_lowercase();
    ["total", "gesamt", "summe"].iter().any(|word| text.starts_with(word)) && !row[0].has(Word::Brokerage)
}

/// Whose terms a row gives.
#[derive(Clone, Copy, Default, PartialEq)]
enum Subject {
    /// A layer that is still to come.
    #[default]
    Next,
    Layer(usize),
    All,
}

/// What is known of a layer's bounds.
#[derive(Default)]
struct Bounds {
    limit: Option<f64>,
    retention: Option<f64>,
    exhaustion: Option<f64>,
}

#[derive(Default)]
struct Reader {
    slip: Slip,
    power: i32,
    subject: Subject,
    bounds: Bounds,
    next: Stated,
    of_all: Stated,
    /// Whether the reader is under a heading such as "Expiring programme".
    is_expiring: bool,
    /// The lines that name no layer, each with the one that they were taken for.
    continued: Vec<(usize, String)>,
    /// The lines with terms of the layer that is still to come.
    awaiting: Vec<String>,
}

fn tokens_of(row: &[Cell]) -> Vec<Token> {
    row.iter().flat_map(|cell| cell.tokens.iter().copied()).collect()
}

impl Reader {
    /// Gives whether the row is a line that gives each layer so far its brokerage.
    fn brokerage_by_layer(&mut self, row: &[Cell]) -> bool {
        let line = tokens_of(row);
        let layers: Vec<_> = self.slip.layers.iter_mut().filter(|own| own.is_expiring == self.is_expiring).collect();
        let Some(shares) = brokerage::by_layer(&line, layers.len()) else { return false };
        for (layer, share) in layers.into_iter().zip(shares) {
            layer.stated.brokerage = Some(share);
            layer.stated.no_brokerage_on_reinstatements |=
                line.contains(&Token::Word(Word::NoBrokerageOnReinstatements));
        }
        true
    }

    fn row(&mut self, row: &[Cell], headers: &[Label]) {
        let is_table = !headers.is_empty() && row.len() > 1;
        let text = row.iter().map(|cell| cell.text).collect::<Vec<_>>().join(" ").trim().to_owned();
        let named = if is_table { Some(Subject::Next) } else { self.named_subject(row) };
        let named = named.or(self.is_on_all_brokerage(&row[0].tokens).then_some(Subject::All));
        self.heading(row, &text);
        self.slip.assumed.extend(brokerage::has_unknown_clause(&tokens_of(row)).then(|| {
            format!("Check \"{text}\": it was taken to mean that reinstatement premiums bear the same brokerage.")
        }));
        self.subject = named.unwrap_or(self.subject);
        let (layers_before, next_before) = (self.slip.layers.clone(), self.next.clone());
        let mut before = Label::default();
        for (column, cell) in row.iter().enumerate() {
            let header = headers.get(column).filter(|_| is_table).copied().unwrap_or(before);
            before = if cell.is_label() && !is_table { Label::of(cell) } else { Label::default() };
            if !self.cell(&cell.tokens, header) {
                self.slip.unread.push(cell.text.into());
            }
        }
        let count = self.slip.layers.len();
        match self.subject {
            Subject::Next if is_table => {
                self.next = Stated::default();
                self.bounds = Bounds::default();
                self.slip.unread.push(text);
            }
            Subject::Next if self.next != next_before => self.awaiting.push(text),
            Subject::Layer(layer)
                if named.is_none() && count == layers_before.len() && self.slip.layers != layers_before =>
            {
                self.continued.push((layer, text));
            }
            Subject::All => self.subject = count.checked_sub(1).map_or(Subject::Next, Subject::Layer),
            _ => {}
        }
    }

    /// A line of its own on the brokerage is about the whole slip, unless there has been one before.
    fn is_on_all_brokerage(&self, line: &[Token]) -> bool {
        let mut so_far = self.slip.layers.iter().map(|layer| &layer.stated).chain([&self.of_all]);
        brokerage::is_waiver(line) || (brokerage::opens(line) && so_far.all(|stated| stated.brokerage.is_none()))
    }

    fn heading(&mut self, row: &[Cell], text: &str) {
        let cell = &row[0];
        if cell.text == text && cell.is_label() && text.split_whitespace().count() <= MOST_HEADING_WORDS {
            self.is_expiring = !cell.has(Word::Renewing) && (self.is_expiring || cell.has(Word::Expiring));
        }
    }

    /// "All layers", "the first layer" or "layer 2".
    fn named_subject(&self, row: &[Cell]) -> Option<Subject> {
        let tokens = tokens_of(row);
        let this_year = self.slip.layers.iter().enumerate().filter(|(_, layer)| layer.is_expiring == self.is_expiring);
        let positions: Vec<usize> = this_year.map(|(position, _)| position).collect();
        let numbered = |number: usize| {
            positions.get(number.wrapping_sub(1)).map_or(Subject::Next, |position| Subject::Layer(*position))
        };
        (0..tokens.len()).find_map(|start| match tokens[start..] {
            [Token::Word(Word::AllLayers), ..] => Some(Subject::All),
            [Token::Word(Word::TopLayer), ..] => Some(numbered(positions.len())),
            [Token::Ordinal(number), Token::Word(Word::Layer), ..] => Some(numbered(number)),
            [Token::Word(Word::Layer), Token::Bare(number @ ..MOST_LAYERS), ..] => Some(numbered(number as usize)),
            _ => None,
        })
    }

    fn finish(mut self) -> Slip {
        self.awaiting.retain(|line| !self.slip.unread.contains(line));
        self.slip.unread.append(&mut self.awaiting);
        let last = self.slip.layers.len().saturating_sub(1);
        // After layers of one line each, a closing line could as well be about them all.
        if last > 0 && self.continued.iter().all(|(layer, _)| *layer == last) {
            let layer = self.slip.layers[last].layer;
            self.slip
                .assumed
                .extend(self.continued.iter().map(|(_, text)| format!("\"{text}\" was taken for {layer} alone.")));
        }
        for layer in self.slip.layers.iter_mut().filter(|layer| !layer.is_expiring) {
            layer.stated.fill_from(&self.of_all);
        }
        self.slip
    }

    fn stated(&mut self) -> &mut Stated {
        match self.subject {
            Subject::Next => &mut self.next,
            Subject::Layer(position) => &mut self.slip.layers[position].stated,
            Subject::All => &mut self.of_all,
        }
    }

    fn bound(&mut self, more: Bounds) {
        let known = &mut self.bounds;
        known.limit = more.limit.or(known.limit);
        known.retention = more.retention.or(known.retention);
        known.exhaustion = more.exhaustion.or(known.exhaustion);
        self.subject = Subject::Next;
        let Some(retention) = known.retention else { return };
        let Some(limit) = known.limit.or(known.exhaustion.map(|top| top - retention)) else { return };
        self.bounds = Bounds::default();
        self.awaiting.clear();
        self.subject = Subject::Layer(self.slip.layers.len());
        self.slip.layers.push(StatedLayer {
            layer: Layer { limit, retention },
            stated: std::mem::take(&mut self.next),
            is_expiring: self.is_expiring,
        });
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
                    let (label, words) = with_words_after(label, &tokens[1..]);
                    is_understood &= self.number(*first, label);
                    1 + words
                } else if *first == Token::Word(Word::Nil) && label.word == Some(Word::Brokerage) {
                    is_understood &= self.number(Token::Share(0.0), label);
                    1
                } else if *first == Token::Comma {
                    1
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

    /// "4m xs 1m", "2m part of 4m xs 1m" or "4m xs 1m xs 2m AAD". Gives how many tokens it takes.
    fn whole_layer(&mut self, tokens: &[Token], label: Label) -> Option<usize> {
        if let [part, Token::Word(Word::PartOf), ref rest @ ..] = *tokens {
            let part = self.amount(part, label)?;
            let taken = self.whole_layer(rest, label)?;
            self.stated().share = Some(part / self.amount(rest[0], label)?);
            return Some(2 + taken);
        }
        if *tokens == [Token::Word(Word::Unlimited)] && label.word == Some(Word::Limit) {
            self.bound(Bounds { limit: Some(f64::INFINITY), ..Bounds::default() });
            return Some(1);
        }
        let [first, Token::Word(Word::Xs), second, ref rest @ ..] = *tokens else { return None };
        let retention = self.amount(second, label)?;
        let limit = match (first, second) {
            (Token::Word(Word::Unlimited), _) => f64::INFINITY,
            // "40 xs 1m" names its unit once. The limit is from a tenth of the retention to a hundred times it.
            (Token::Bare(number @ f64::MIN_POSITIVE..1000.0), Token::Amount(1.0..)) => {
                number * 1000f64.powf((0.0999 * retention / number).log(1000.0).ceil().max(0.0))
            }
            _ => self.amount(first, label)?,
        };
        self.bound(Bounds { limit: Some(limit), retention: Some(retention), exhaustion: None });
        let [Token::Word(Word::Xs), deductible, ref rest @ ..] = *rest else { return Some(3) };
        self.stated().deductible = self.amount(deductible, label);
        Some(5 + usize::from(rest.first() == Some(&Token::Word(Word::AnnualDeductible))))
    }

    /// "2 @ 100%", "1 free reinstatement" or, under their header, "nil" and "2". Gives how many tokens they take.
    fn reinstatements(&mut self, tokens: &[Token], label: Label) -> Option<usize> {
        use Word::{
            AsTo, At, Free, Nil, NoReinstatement, ReinstatementPrice, Reinstatements as Named, ToTime, Unlimited, Xs,
        };
        let is_named = label.word == Some(Named);
        let stated = self.stated();
        let is_unlimited = stated.reinstatements == Some(None);
        let (count, price, taken) = match *tokens {
            [Token::Word(Unlimited), ..] if is_named || tokens.contains(&Token::Word(Named)) => {
                stated.reinstatements = Some(None);
                return Some(1);
            }
            [Token::Word(At), Token::Share(price), ..] if is_unlimited && is_named => {
                stated.reinstatement_prices.push(price);
                return Some(2);
            }
            [Token::Word(Free | Nil), ..] if label.word == Some(ReinstatementPrice) => {
                stated.reinstatement_prices.push(0.0);
                return Some(1);
            }
            // In "Layer 1: adjustable at 4%" the 1 counts nothing.
            [Token::Bare(_), Token::Word(At), ..] if label.word == Some(Word::Layer) => return None,
            [Token::Word(ToTime), ..] => {
                stated.is_pro_rata_time = true;
                return Some(1);
            }
            [Token::Word(Word::NoBrokerageOnReinstatements), ..] => {
                stated.no_brokerage_on_reinstatements = true;
                return Some(1);
            }
            [Token::Share(_), Token::Word(AsTo), ..] => return Some(2),
            [Token::Word(NoReinstatement), ..] => (0.0, 0.0, 1),
            [Token::Word(Nil), ..] if is_named => (0.0, 0.0, 1),
            [Token::Ordinal(_), Token::Ordinal(_), Token::Word(At), Token::Share(price), ..] => (2.0, price, 4),
            [Token::Ordinal(_), Token::Ordinal(_), Token::Word(Free), ..] => (2.0, 0.0, 3),
            [Token::Ordinal(_), Token::Word(Free), ..] => (1.0, 0.0, 2),
            [Token::Ordinal(_), Token::Word(Named), Token::Word(Free), ..] => (1.0, 0.0, 3),
            [Token::Ordinal(_), Token::Word(At), Token::Share(price), ..] => (1.0, price, 3),
            [Token::Ordinal(_), Token::Word(Named), Token::Word(At), Token::Share(price), ..] => (1.0, price, 4),
            [Token::Bare(count), Token::Word(At | Xs), Token::Share(price), ..] => (count, price, 3),
            [Token::Bare(count), Token::Word(At), Token::Bare(price), ..] => (count, price / 100.0, 3),
            [Token::Bare(count), Token::Word(Named), Token::Word(At), Token::Share(price), ..] => (count, price, 4),
            [Token::Bare(count), Token::Word(At), Token::Word(Free | Nil), ..]
            | [Token::Bare(count), Token::Word(Named), Token::Word(Free), ..]
            | [Token::Bare(count), Token::Word(Free), Token::Word(Named), ..] => (count, 0.0, 3),
            [Token::Bare(count), Token::Word(Free), ..] => (count, 0.0, 2),
            [Token::Bare(count), Token::Word(Named), ..] if label.word.is_none() || is_named => (count, 1.0, 2),
            [Token::Bare(count), ..] if is_named => (count, 1.0, 1),
            [Token::Share(price), ..] if is_named => (1.0, price, 1),
            _ => return None,
        };
        if count.fract() != 0.0 || count > MOST_REINSTATEMENTS as f64 {
            return None;
        }
        let known = stated.reinstatements.get_or_insert(None);
        known.get_or_insert_with(Reinstatements::default).0.extend(std::iter::repeat_n(price, count as usize));
        Some(taken)
    }

    /// Gives whether it was understood.
    fn number(&mut self, token: Token, label: Label) -> bool {
        let amount = self.amount(token, label);
        let share = match token {
            Token::Share(share) => Some(share),
            Token::Bare(points) if label.power < 0 => Some(points * 10f64.powi(label.power)),
            _ => None,
        };
        let is_count_or_year = matches!(token, Token::Bare(..=MOST_LAYERS)) || is_year(token);
        let follows_premium = self.stated().quote.is_some_and(|quote| quote.unit == Some(QuoteUnit::Premium));
        match (label.word, amount, share) {
            (Some(Word::Limit), Some(_), _) => self.bound(Bounds { limit: amount, ..Bounds::default() }),
            (Some(Word::Retention | Word::Xs), Some(_), _) => {
                self.bound(Bounds { retention: amount, ..Bounds::default() })
            }
            (Some(Word::Exhaustion), Some(_), _) => self.bound(Bounds { exhaustion: amount, ..Bounds::default() }),
            (Some(Word::AnnualDeductible), Some(_), _) => self.stated().deductible = amount,
            (Some(Word::AnnualLimit), Some(_), _) => self.stated().limit = amount,
            (Some(Word::EventLimit), Some(_), _) => self.stated().event_limit = amount,
            (Some(Word::Brokerage), _, Some(share)) => return *self.stated().brokerage.get_or_insert(share) == share,
            (Some(Word::Deposit), ..) => {
                self.stated().deposit = amount.map(Deposit::Amount).or(share.map(Deposit::Share))
            }
            (Some(Word::Share), _, Some(_)) => self.stated().share = share,
            (Some(Word::ReinstatementPrice), _, Some(price)) => self.stated().reinstatement_prices.push(price),
            (Some(Word::OnLine), _, Some(value)) => return self.price(label, Some(QuoteUnit::RateOnLine), value),
            (Some(Word::Rate | Word::Premium | Word::SubjectPremium), _, Some(value)) => {
                return self.price(label, Some(QuoteUnit::Rate), value);
            }
            (Some(Word::Premium | Word::WholePremium), Some(value), _) => {
                return self.price(label, Some(QuoteUnit::Premium), value);
            }
            (Some(Word::SubjectPremium), Some(_), _) if label.is_expiring && !is_year(token) => {
                self.slip.expiring_subject_premium = amount
            }
            (Some(Word::SubjectPremium), Some(_), _) if !is_year(token) => self.slip.subject_premium = amount,
            (None, _, Some(value)) => return self.price(label, None, value),
            (Some(Word::Layer) | None, ..) if is_count_or_year => {}
            (None, Some(value), _) if label.is_expiring && follows_premium => {
                return self.price(label, Some(QuoteUnit::Premium), value);
            }
            _ => return false,
        }
        true
    }

    /// A slip may give one price in several units. The first that names its unit counts.
    fn price(&mut self, label: Label, unit: Option<QuoteUnit>, value: f64) -> bool {
        // A price is of one layer.
        if self.subject == Subject::All {
            return false;
        }
        let stated = self.stated();
        let known = if label.is_expiring { &mut stated.expiring } else { &mut stated.quote };
        let is_rival = known.is_some_and(|known| known.unit == unit || known.unit.is_none() || unit.is_none());
        if known.is_none_or(|known| known.unit.is_none() && unit.is_some()) {
            *known = Some(SlipPrice { unit, value, is_for_whole: label.word == Some(Word::WholePremium) });
        }
        !is_rival
    }

    fn amount(&self, token: Token, label: Label) -> Option<f64> {
        match (token, label.power) {
            (Token::Amount(amount), _) => Some(amount),
            (Token::Bare(number), 0) => Some(number * 10f64.powi(self.power)),
            (Token::Bare(number), power @ 1..) => Some(number * 10f64.powi(power)),
            _ => None,
        }
    }
}

/// The label of a number as in "12% ROL" or "7% last year", and how many tokens after it that takes.
fn with_words_after(mut label: Label, after: &[Token]) -> (Label, usize) {
    let has_own_number = after.get(1).is_some_and(|next| next.value().is_some());
    let ends_clause = after.get(1).is_none_or(|next| *next == Token::Comma);
    match after.first().and_then(|next| next.word()) {
        Some(Word::Expiring) if ends_clause => label.is_expiring = true,
        Some(Word::EventLimit) if label.word == Some(Word::Limit) && !has_own_number => {
            label.word = Some(Word::EventLimit)
        }
        Some(Word::OnLine) if label.word.is_none() || !has_own_number => label.word = Some(Word::OnLine),
        Some(word) if word.names_a_number() && label.word.is_none() && !has_own_number => label.word = Some(word),
        _ => return (label, 0),
    }
    (label, 1)
}

impl Slip {
    pub fn read(text: &str) -> Result<Self> {
        let mut slip = read(text);
        ensure!(
            !slip.layers.is_empty(),
            "The slip has no layer. Write each as \"4m xs 1m\", or under the headers Limit and Retention."
        );
        slip.layers.iter().try_for_each(|stated| stated.layer.check())?;
        slip.layers.sort_by(|a, b| a.layer.retention.total_cmp(&b.layer.retention));
        slip.assumed.extend(slip.layers.iter().filter_map(StatedLayer::doubt));
        // "Rate on line, expiring" are both on line.
        for Stated { quote, expiring, .. } in slip.layers.iter_mut().map(|layer| &mut layer.stated) {
            if let Some((quote, expiring)) = quote.as_mut().zip(expiring.as_mut()) {
                let stated = quote.unit.or(expiring.unit).filter(|unit| *unit != QuoteUnit::Premium);
                quote.unit = quote.unit.or(stated);
                expiring.unit = expiring.unit.or(stated);
            }
        }
        Ok(slip)
    }
}
