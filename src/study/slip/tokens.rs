//! The numbers of a slip's text, and the words that say what they are.

use crate::notation::numeral::{Numeral, plain, unit_named};

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Word {
    Xs,
    At,
    Free,
    Nil,
    Unlimited,
    Expiring,
    Layer,
    Limit,
    Retention,
    Reinstatements,
    AnnualDeductible,
    AnnualLimit,
    Share,
    Rate,
    OnLine,
    Premium,
    Other,
}

/// A longer phrase comes before any that it contains.
const PHRASES: [(Word, &str); 17] = [
    (
        Word::AnnualDeductible,
        "annual aggregate deductible|aggregate deductible|annual deductible|aad|franchise annuelle|franchise \
         aggregate|jahresselbstbehalt",
    ),
    (Word::AnnualLimit, "annual aggregate limit|aggregate limit|annual limit|aal|limite annuelle|jahreslimit"),
    (Word::OnLine, "rate on line|on line|rol|r o l"),
    (
        Word::Other,
        "minimum and deposit premium|minimum premium|deposit premium|subject premium|premium income|m \
         d|mdp|mindep|brokerage|courtage|commission|bonus|ncb|egnpi|loss on line|lol|burning cost|payback",
    ),
    (Word::Xs, "in excess of|excess of|xs|x s|x|après|apres|nach"),
    (Word::At, "@|at|à|zu"),
    (Word::Free, "free|gratuite|gratuites|frei|freie|kostenlos"),
    (Word::Nil, "nil|none|keine|aucune|sans"),
    (Word::Unlimited, "unlimited|illimité|illimitées|illimitée|unbegrenzt"),
    (Word::Expiring, "expiring|expiry|last year|prior|previous|expirant|sortant|vorjahr"),
    (Word::Limit, "limit|cover|portée|portee|garantie|haftung|haftstrecke"),
    (
        Word::Retention,
        "retention|deductible|priority|attachment|excess|priorité|priorite|rétention|franchise|priorität|selbstbehalt",
    ),
    (
        Word::Reinstatements,
        "reinstatements|reinstatement|reinst|reinsts|reins|ri|reconstitutions|reconstitution|wiederauffüllungen|wiederauffüllung",
    ),
    (Word::Share, "share|placed|order|part|anteil"),
    (Word::Rate, "rate|taux|prämiensatz|satz"),
    (Word::Premium, "premium|prime|prämie"),
    (Word::Layer, "layer|layers|tranche|no|nr"),
];

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Token {
    Word(Word),
    Share(f64),
    /// With a unit of its own, such as m.
    Amount(f64),
    Bare(f64),
    /// One that stands alone, as in a header: the power of ten of the numbers under it.
    Unit(i32),
}

impl Token {
    pub fn word(self) -> Option<Word> {
        if let Self::Word(word) = self { Some(word) } else { None }
    }

    pub fn value(self) -> Option<f64> {
        match self {
            Self::Share(value) | Self::Amount(value) | Self::Bare(value) => Some(value),
            Self::Word(_) | Self::Unit(_) => None,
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
        let starts_thousands =
            (1..=3).all(|ahead| is_digit(at + ahead)) && !is_digit(at + 4) && letters.get(at + 4) != Some(&'%');
        let is_separator = after_digit
            && is_digit(at + 1)
            && (matches!(letter, '.' | ',' | '\'') || (letter == ' ' && starts_thousands));
        let Some(last) = pieces.last_mut() else { continue };
        let goes_on = if last.starts_with(|c: char| c.is_ascii_digit()) {
            letter.is_ascii_digit() || is_separator
        } else {
            letter.is_alphabetic() && last.ends_with(char::is_alphabetic)
        };
        if goes_on { last.push(letter) } else { pieces.push(letter.into()) }
    }
    pieces.retain(|piece| piece.starts_with(|c: char| c.is_alphanumeric() || "%‰@".contains(c)));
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
fn phrase(pieces: &[String]) -> Option<(Word, usize)> {
    let all = PHRASES.iter().flat_map(|(word, phrases)| phrases.split('|').map(move |phrase| (*word, phrase)));
    all.map(|(word, phrase)| (word, phrase.split(' ').collect::<Vec<_>>()))
        .find(|(_, parts)| pieces.len() >= parts.len() && parts.iter().zip(pieces).all(|(part, piece)| part == piece))
        .map(|(word, parts)| (word, parts.len()))
}

/// Other words, and ordinals such as "1st", are passed over.
pub fn tokens(text: &str) -> Vec<Token> {
    let pieces = pieces(text);
    let power = |piece: &String| unit_named(piece).map(|(power, _)| power).filter(|power| *power != 0);
    let mut tokens = Vec::new();
    let mut rest = &pieces[..];
    while let Some(first) = rest.first() {
        let is_number = first.starts_with(|c: char| c.is_ascii_digit());
        let (token, taken) = match (rest.get(1), phrase(rest)) {
            _ if first == "000" => (Some(Token::Unit(3)), 1),
            (Some(next), _)
                if is_number && ["st", "nd", "rd", "th", "er", "re", "ère", "e", "ème"].contains(&next.as_str()) =>
            {
                (None, 2)
            }
            (next, _) if is_number => {
                next.and_then(power).map_or((number(first, 0), 1), |power| (number(first, power), 2))
            }
            (_, Some((word, taken))) => (Some(Token::Word(word)), taken),
            _ => (power(first).map(Token::Unit), 1),
        };
        tokens.extend(token);
        rest = &rest[taken..];
    }
    tokens
}
