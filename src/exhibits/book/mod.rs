//! The exhibits of the Book page. They are of many studies, so the analysis only lends them its runner.

mod house_curve;
mod prices;
mod treaties;
mod what_if;

pub use house_curve::house_curve;
pub use prices::{Prices, prices};
pub use treaties::{matching, treaties};
pub use what_if::what_if;

use super::{Exhibit, worded};
use crate::book::{Book, Exchange};
use crate::note::Notes;
use crate::pricing::Decision;
use crate::study::steps::OfLayer;
use crate::study::{Analysis, Outcome, Segment, Shared, Step};
use std::sync::Arc;

pub fn worded_treaties(analysis: &Analysis, book: Shared<Book>, exchange: Exchange, search: &str) -> Outcome<Exhibit> {
    let inputs = || Ok((book, exchange, search.to_owned()));
    worded(analysis, Step::quick("Listing the treaties"), inputs, |(book, exchange, search)| {
        Ok(treaties(book, exchange, search))
    })
}

pub fn worded_prices(
    analysis: &Analysis,
    book: Shared<Book>,
    exchange: Exchange,
    search: &str,
    open: Option<Shared<OfLayer<Decision>>>,
) -> Outcome<Prices> {
    let inputs = || Ok((book, exchange, search.to_owned(), open));
    worded(analysis, Step::quick("Drawing the prices"), inputs, |(book, exchange, search, open)| {
        Ok(prices(book, exchange, search, open.as_ref().map(|open| &open.found)))
    })
}

pub fn worded_what_if(
    analysis: &Analysis,
    book: Shared<Book>,
    repriced: Shared<Book>,
    exchanges: [Exchange; 2],
) -> Outcome<Exhibit> {
    let inputs = || Ok((book, repriced, exchanges));
    worded(analysis, Step::quick("Comparing the books"), inputs, |(book, repriced, exchanges)| {
        Ok(what_if(book, repriced, exchanges))
    })
}

/// `notes` are on the studies that it was not learnt from.
pub fn worded_house_curve(analysis: &Analysis, segment: Arc<Segment>, notes: Notes) -> Outcome<Exhibit> {
    worded(
        analysis,
        Step::quick("Drawing the house curve"),
        || Ok((segment, notes)),
        |(segment, notes)| {
            let mut exhibit = house_curve(segment)?;
            exhibit.note(notes);
            Ok(exhibit)
        },
    )
}
