//! Tells what a slip's line on the brokerage is about.

use super::tokens::{Token, Word};

/// Whether the brokerage is the first thing that a line names.
pub fn opens(line: &[Token]) -> bool {
    line.iter().find_map(|token| token.word()) == Some(Word::Brokerage)
}

/// Whether a line spares the reinstatement premiums before it gives any figure.
pub fn is_waiver(line: &[Token]) -> bool {
    let mut before_figures = line.iter().take_while(|token| token.value().is_none());
    before_figures.any(|token| *token == Token::Word(Word::NoBrokerageOnReinstatements))
}

/// The brokerage of each of so many layers, from a line such as "Brokerage 10% / 7.5%" or "Brokerage 10% on layer 1, 5%
/// on the others". Gives `None` unless the whole line is understood.
pub fn by_layer(line: &[Token], layers: usize) -> Option<Vec<f64>> {
    let (mut shares, mut named) = (Vec::new(), Vec::new());
    let mut rest = line.strip_prefix(&[Token::Word(Word::Brokerage)])?;
    while let Some(first) = rest.first() {
        let (number, taken) = match *rest {
            [Token::Word(Word::Layer), Token::Bare(number), ..] => (Some(number as usize), 2),
            [Token::Ordinal(number), Token::Word(Word::Layer), ..] => (Some(number), 2),
            [Token::Word(Word::TopLayer), ..] => (Some(layers), 1),
            [Token::Share(_) | Token::Comma, ..] => (None, 1),
            [Token::Word(Word::Layer | Word::NoBrokerageOnReinstatements), ..] => (None, 1),
            _ => return None,
        };
        named.extend(number.map(|number| NamedLayer { number, shares_before: shares.len() }));
        shares.extend(first.value());
        rest = &rest[taken..];
    }
    match (shares.len(), &named[..]) {
        (..=1, _) => None,
        (count, []) => (count == layers).then_some(shares),
        _ => matched(&shares, &named, layers),
    }
}

struct NamedLayer {
    /// It counts from 1.
    number: usize,
    shares_before: usize,
}

/// Each layer goes with the share before it, unless the line names one first. One share may be left for all the others.
fn matched(shares: &[f64], named: &[NamedLayer], layers: usize) -> Option<Vec<f64>> {
    let follows_its_share = named.first()?.shares_before > 0;
    let mut positions = vec![None; layers];
    for layer in named {
        let known = positions.get_mut(layer.number.checked_sub(1)?)?;
        if known.replace(layer.shares_before - usize::from(follows_its_share)).is_some() {
            return None;
        }
    }
    let left: Vec<usize> = (0..shares.len()).filter(|share| !positions.contains(&Some(*share))).collect();
    let is_complete = left.len() == usize::from(positions.contains(&None));
    let share = |position: &Option<usize>| shares.get(position.or(left.first().copied())?).copied();
    positions.iter().map(share).collect::<Option<_>>().filter(|_| is_complete)
}

/// Whether a line goes on from the brokerage to say something of the reinstatements in words alone.
pub fn has_unknown_clause(line: &[Token]) -> bool {
    let clause = line.iter().skip_while(|token| **token != Token::Word(Word::Brokerage));
    let after_figure = clause.skip_while(|token| token.value().is_none()).skip(1);
    let words: Option<Vec<Word>> =
        after_figure.filter(|token| **token != Token::Comma).map(|token| token.word()).collect();
    let is_telling = |word: &Word| {
        matches!(word, Word::Nil | Word::Reinstatements | Word::ReinstatementPrice | Word::OnReinstatements)
    };
    words.is_some_and(|words| words.iter().any(is_telling))
}
