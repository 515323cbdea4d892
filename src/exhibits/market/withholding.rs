//! A pooled result for a reader who may not learn who is in the pool.

use crate::error::{Error, unusable};
use crate::exhibits::Exhibit;
use crate::notation::counted;
use crate::note::{Note, Notes};
use crate::study::{Analysis, Outcome, Shared, Unavailable, steps};

/// An exhibit without the notes that name a cedant or one of the market's files. The cause of a failure may name them
/// too.
pub fn without_cedants(analysis: &Analysis, outcome: Outcome<Exhibit>) -> Outcome<Exhibit> {
    let mut exhibit = match outcome {
        Ok(exhibit) => Exhibit::clone(&exhibit),
        Err(Unavailable::Failed(error)) if error != Error::Cancelled => {
            return Err(unusable!("The Market page, or a report with the market's data, says why.").into());
        }
        other => return other,
    };
    let market = steps::prepared_market(analysis)?;
    let files = analysis.study.market.files.values().map(|file| &file.source.name);
    let names: Vec<&String> = market.cedants.iter().map(|cedant| &cedant.name).chain(files).collect();
    let (withheld, kept): (Notes, Notes) =
        exhibit.notes.iter().partition(|note| names.iter().any(|name| mentions(&note.text, name)));
    exhibit.notes = kept;
    if let Some(gravest) = withheld.ranked().first() {
        let text = format!("This report leaves out {} on single cedants.", counted(withheld.len(), "note"));
        exhibit.notes.push(Note { rank: gravest.rank, text, cure: None });
    }
    Ok(Shared(exhibit.into()))
}

/// Whether a text has a name as a word of its own, since a cedant may be called "B".
fn mentions(text: &str, name: &str) -> bool {
    let is_whole = |(start, _): (usize, &str)| {
        !text[..start].ends_with(char::is_alphanumeric)
            && !text[start + name.len()..].starts_with(char::is_alphanumeric)
    };
    !name.is_empty() && text.match_indices(name).any(is_whole)
}
