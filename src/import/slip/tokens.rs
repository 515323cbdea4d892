//! The numbers of a slip's text, and the words that say what they are.

use crate::notation::numeral::{Numeral, plain, unit_named};
use crate::vocabulary::{Sense, Senses, month_named, named, rows, words};
use serde::Deserialize;
use std::sync::LazyLock;

#[derive(Debug, Clone, Copy, PartialEq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Word {
    Xs,
    At,
    Free,
    Nil,
    Unlimited,
    Expiring,
    Renewing,
    Layer,
    AllLayers,
    TopLayer,
    Limit,
    PartOf,
    Retention,
    /// The word names the amount at which a layer ends.
    Exhaustion,
    Reinstatements,
    NoReinstatement,
    ReinstatementPrice,
    /// "As to amount", which every reinstatement is.
    AsTo,
    ToTime,
    AnnualDeductible,
    AnnualLimit,
    EventLimit,
    Brokerage,
    NoBrokerageOnReinstatements,
    /// A share that is "on reinstatements" is not their price.
    OnReinstatements,
    /// The word names the minimum and deposit premium.
    Deposit,
    Share,
    Rate,
    OnLine,
    Premium,
    /// The word names a premium for all of a layer that is placed in part.
    WholePremium,
    SubjectPremium,
    Other,
}

impl Word {
    /// Whether it says what a number beside it is.
    pub fn names_a_number(self) -> bool {
        !matches!(
            self,
            Self::At
                | Self::Free
                | Self::Nil
                | Self::Unlimited
                | Self::Expiring
                | Self::Renewing
                | Self::AllLayers
                | Self::TopLayer
                | Self::PartOf
                | Self::NoReinstatement
                | Self::NoBrokerageOnReinstatements
                | Self::AsTo
                | Self::ToTime
        )
    }
}

/// A row of `assets/vocabulary/slips.tsv`.
struct Phrase {
    word: Word,
    /// Some have their meaning only at the start of a header.
    opens_header: bool,
    pieces: Vec<&'static str>,
}

/// The longest come first.
static PHRASES: LazyLock<Vec<Phrase>> = LazyLock::new(|| {
    let phrase = |[word, place, _language, term]: [&'static str; 4]| {
        Some(Phrase { word: named(word)?, opens_header: place == "header", pieces: term.split(' ').collect() })
    };
    let mut phrases: Vec<Phrase> =
        rows(include_str!("../../../assets/vocabulary/slips.tsv")).filter_map(phrase).collect();
    phrases.sort_by_key(|phrase| std::cmp::Reverse(phrase.pieces.len()));
    phrases
});

const COUNTS: [&str; 6] =
    ["one|un|une|ein|eine", "two|deux|zwei", "three|trois|drei", "four|quatre|vier", "five|cinq|fünf", "six|sechs"];
const ORDINALS: [&str; 6] = [
    "first|bottom|première|erste|ersten",
    "second|deuxième|seconde|zweite|zweiten",
    "third|troisième|dritte|dritten",
    "fourth|quatrième|vierte",
    "fifth|cinquième|fünfte",
    "sixth|sixième|sechste",
];
const ORDINAL_ENDINGS: [&str; 9] = ["st", "nd", "rd", "th", "er", "re", "ère", "e", "ème"];

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Token {
    Word(Word),
    Share(f64),
    /// An amount with a unit of its own, such as m.
    Amount(f64),
    Bare(f64),
    /// A unit that stands alone, as in a header. It is the power of ten of the numbers under it.
    Unit(i32),
    /// An ordinal number, counted from 1.
    Ordinal(usize),
    /// It ends what the words before it speak of.
    Comma,
}

impl Token {
    pub fn word(self) -> Option<Word> {
        if let Self::Word(word) = self { Some(word) } else { None }
    }

    pub fn value(self) -> Option<f64> {
        match self {
            Self::Share(value) | Self::Amount(value) | Self::Bare(value) => Some(value),
            Self::Word(_) | Self::Unit(_) | Self::Ordinal(_) | Self::Comma => None,
        }
    }
}

/// Numbers, words and signs. A number keeps the separators between its digits.
fn pieces(text: &str) -> Vec<String> {
    let letters: Vec<char> = text.to_lowercase().chars().map(plain).collect();
    let is_digit = |at: usize| letters.get(at).is_some_and(char::is_ascii_digit);
    let mut pieces: Vec<String> = vec![String::new()];
    for (at, letter) in letters.iter().copied().enumerate() {
        let after_digit = at > 0 && is_digit(at - 1);
        // In "Layer 1 500k" and "1 500k" the 1 numbers the layer.
        let numbers_layer = || {
            letters.get(at + 4).is_some_and(|suffix| "km".contains(*suffix))
                || pieces
                    .iter()
                    .rev()
                    .skip(1)
                    .find(|piece| *piece != " ")
                    .is_some_and(|word| ["layer", "tranche"].contains(&word.as_str()))
                    && pieces.last().is_some_and(|number| number.len() == 1)
        };
        let starts_thousands =
            (1..=3).all(|ahead| is_digit(at + ahead)) && !is_digit(at + 4) && letters.get(at + 4) != Some(&'%');
        let is_separator = after_digit
            && is_digit(at + 1)
            && (matches!(letter, '.' | ',' | '\'') || (letter == ' ' && starts_thousands && !numbers_layer()));
        let Some(last) = pieces.last_mut() else { continue };
        let is_sign = letter == '+'
            && is_digit(at + 1)
            && (at == 0 || !letters[at - 1].is_alphanumeric() && letters[at - 1] != '%');
        if is_sign {
            pieces.push("change".into());
            pieces.push(String::new());
            continue;
        }
        let goes_on = if last.starts_with(|c: char| c.is_ascii_digit()) {
            letter.is_ascii_digit() || is_separator
        } else {
            letter.is_alphabetic() && last.ends_with(char::is_alphabetic)
        };
        if goes_on { last.push(letter) } else { pieces.push(letter.into()) }
    }
    pieces.retain(|piece| piece.starts_with(|c: char| c.is_alphanumeric() || "%‰@,".contains(c)));
    pieces
}

/// "1.500" is the larger reading as an amount, and the smaller before m or %.
fn number(digits: &str, power: i32) -> Option<Token> {
    let numeral = Numeral::read(digits)?;
    let readings = numeral.with_point.into_iter().chain(numeral.with_comma);
    let value = readings.reduce(if matches!(power, 0 | 3) { f64::max } else { f64::min })?;
    let value = format!("{value}e{power}").parse().ok()?;
    Some(match power {
        ..0 => Token::Share(value),
        0 => Token::Bare(value),
        _ => Token::Amount(value),
    })
}

/// The word that some pieces start with, and how many it takes.
fn phrase(opens_header: bool, pieces: &[String]) -> Option<(Word, usize)> {
    let starts = |phrase: &&Phrase| pieces.get(..phrase.pieces.len()).is_some_and(|start| start == phrase.pieces);
    let found = PHRASES.iter().filter(|phrase| phrase.opens_header == opens_header).find(starts)?;
    Some((found.word, found.pieces.len()))
}

/// The number that a word stands for, in a list that starts at 1.
fn numbered(words: &[&str], piece: &str) -> Option<usize> {
    words.iter().position(|spellings| spellings.split('|').any(|word| word == piece)).map(|position| position + 1)
}

/// "Two" is a count in "two free reinstatements" and by itself. "Any one risk" has none.
fn count_in_words(pieces: &[String], is_alone: bool) -> Option<Token> {
    let count = numbered(&COUNTS, &pieces[0])?;
    let follows = |skipped: usize| {
        matches!(
            pieces.get(skipped..).and_then(|rest| phrase(false, rest)),
            Some((Word::Reinstatements | Word::Free | Word::At, _))
        )
    };
    (is_alone || follows(1) || follows(2)).then_some(Token::Bare(count as f64))
}

/// How many pieces a date such as "1 January 2027" or a term such as "12 months" takes.
fn date_or_term(pieces: &[String]) -> Option<usize> {
    let is_digits = |piece: &&String| piece.bytes().all(|byte| byte.is_ascii_digit());
    pieces.first().filter(is_digits).filter(|day| day.len() <= 2)?;
    let at = 1 + usize::from(ORDINAL_ENDINGS.contains(&pieces.get(1)?.as_str()));
    let word = words(pieces.get(at)?);
    let is_time = word.first().and_then(|word| month_named(word)).is_some() || Senses::of(&word).has(Sense::Months);
    is_time.then(|| at + 1 + usize::from(pieces.get(at + 1).filter(is_digits).is_some_and(|year| year.len() == 4)))
}

/// The token that some pieces start with, if they do, and how many pieces are done with.
fn next_token(pieces: &[String], is_alone: bool) -> (Option<Token>, usize) {
    let power = |piece: &String| unit_named(piece).map(|(power, _)| power).filter(|power| *power != 0);
    let first = &pieces[0];
    let is_number = first.starts_with(|c: char| c.is_ascii_digit());
    match (pieces.get(1), phrase(false, pieces)) {
        _ if let Some(taken) = date_or_term(pieces) => (None, taken),
        // This phrase may start with a number, "0%".
        (_, Some((word @ Word::NoBrokerageOnReinstatements, taken))) => (Some(Token::Word(word)), taken),
        _ if first == "000" => (Some(Token::Unit(3)), 1),
        _ if first == "," => (Some(Token::Comma), 1),
        (Some(next), _) if is_number && ORDINAL_ENDINGS.contains(&next.as_str()) => {
            (first.parse().ok().map(Token::Ordinal), 2)
        }
        (next, _) if is_number => next.and_then(power).map_or((number(first, 0), 1), |power| (number(first, power), 2)),
        (_, Some((word, taken))) => (Some(Token::Word(word)), taken),
        _ => {
            let ordinal = numbered(&ORDINALS, first).map(Token::Ordinal);
            (ordinal.or_else(|| count_in_words(pieces, is_alone)).or_else(|| power(first).map(Token::Unit)), 1)
        }
    }
}

/// Other words are passed over.
pub fn tokens(text: &str) -> Vec<Token> {
    let pieces = pieces(text);
    let has_number = |rest: &[String]| rest.iter().any(|piece| piece.starts_with(|c| ('1'..='9').contains(&c)));
    let header = phrase(true, &pieces).filter(|(word, taken)| {
        *word == Word::WholePremium || !has_number(&pieces[*taken..]) && pieces.len() <= taken + 2
    });
    let mut tokens = Vec::from_iter(header.map(|(word, _)| Token::Word(word)));
    let mut rest = &pieces[header.map_or(0, |(_, taken)| taken)..];
    while !rest.is_empty() {
        let (token, taken) = next_token(rest, pieces.len() == 1);
        // "2 reinstatements, at 100%" goes on over its comma.
        if matches!(token, Some(Token::Word(Word::Xs | Word::At | Word::Free))) {
            while tokens.pop_if(|last| *last == Token::Comma).is_some() {}
        }
        // "In excess of a retention of" says it twice.
        let is_said = token == Some(Token::Word(Word::Retention)) && tokens.last() == Some(&Token::Word(Word::Xs));
        tokens.extend(token.filter(|_| !is_said));
        rest = &rest[taken..];
    }
    // The share of "MDP (85%)" describes the amounts under that header.
    if matches!(tokens[..], [Token::Word(Word::Deposit), Token::Share(_)]) && text.ends_with(')') {
        tokens.pop();
    }
    tokens
}

#[test]
fn every_row_of_the_phrases_is_used() {
    assert_eq!(PHRASES.len(), include_str!("../../../assets/vocabulary/slips.tsv").lines().count() - 1);
}
