//! Every layer's price against its expected loss, both over its limit.

use super::treaties::{headed, matching};
use crate::book::{Book, Counting, Entry, EntryLayer, Exchange};
use crate::choice::Choice;
use crate::exhibits::{Axis, Chart, ColourRole, Exhibit, Format, Mark};
use crate::notation::{counted, percent, trimmed};
use crate::numerics::Xy;
use crate::numerics::statistics::{quantile, sorted};
use crate::pricing::Decision;
use crate::study::{Shared, Status};
use std::path::PathBuf;

pub struct Prices {
    pub exhibit: Shared<Exhibit>,
    /// The study of each of the chart's spots.
    pub files: Vec<PathBuf>,
}

struct Spot<'a> {
    entry: &'a Entry,
    layer: &'a EntryLayer,
    place: Xy,
}

/// The income counts reinstatement premiums, so that a layer on the diagonal just pays for its losses.
fn place(income: f64, expected_loss: f64, limit: f64) -> Option<Xy> {
    Some([expected_loss / limit, income / limit]).filter(|place| place.iter().all(|share| *share > 0.0))
}

fn colour(status: Status) -> ColourRole {
    match status {
        Status::Bound => ColourRole::Nth(0),
        Status::FirmOrder => ColourRole::Nth(2),
        Status::Quoted => ColourRole::Nth(1),
        Status::Declined => ColourRole::Nth(3),
        Status::Lost => ColourRole::Faint,
    }
}

/// `open` is the study that is open, as it now stands, whether or not it is in the book.
pub fn prices(book: &Book, exchange: &Exchange, search: &str, open: Option<&Decision>) -> Prices {
    let entries = matching(book, search);
    let current = entries.iter().filter(|entry| book.counting(entry) != Counting::Renewed);
    let layers = current.flat_map(|entry| entry.layers().map(move |layer| (*entry, layer)));
    let spots: Vec<Spot> = layers
        .filter_map(|(entry, layer)| {
            Some(Spot { entry, layer, place: place(layer.whole.income, layer.whole.expected_loss, layer.limit?)? })
        })
        .collect();
    let marked: Vec<Xy> = (open.iter().flat_map(|open| &open.layers))
        .filter_map(|own| {
            place(own.whole.income, own.whole.expected_loss, own.cover.layer.limit * own.cover.terms.share)
        })
        .collect();
    let mut exhibit = headed(book, &entries, exchange);
    if !spots.is_empty() {
        let multiples = sorted(spots.iter().map(|spot| spot.place[1] / spot.place[0]));
        exhibit.summary = format!(
            "The middle one of {} with a price and a limit takes in {} times its expected loss. Click one to open its treaty.",
            counted(spots.len(), "layer"),
            trimmed(quantile(&multiples, 0.5), 3)
        );
        exhibit.charts.push(chart(&spots, &marked));
    } else if !entries.is_empty() {
        exhibit.summary = "No layer has a price and a limit yet.".into();
    }
    Prices { exhibit: Shared(exhibit.into()), files: spots.iter().map(|spot| book.path_of(spot.entry)).collect() }
}

fn chart(spots: &[Spot], marked: &[Xy]) -> Chart {
    let losses = sorted(spots.iter().map(|spot| &spot.place).chain(marked).map(|[loss, _]| *loss));
    let ends = [0.9 * losses[0], 1.1 * losses[losses.len() - 1]];
    let mut chart = Chart::new(
        "Each layer's price against its expected loss",
        Axis::log("Expected loss over the limit", Format::Percent),
        Axis::log("Premium with reinstatements, over the limit", Format::Percent),
    );
    chart.add("Price equal to expected loss", ColourRole::Faint, Mark::Dashes(ends.map(|end| [end; 2]).into()));
    for &status in Status::ALL {
        let own = spots.iter().filter(|spot| spot.entry.deal.status == status).map(|spot| spot.place);
        // The points of a long series are drawn smaller, which would make the commonest status the faintest.
        for (position, some) in own.collect::<Vec<Xy>>().chunks(Mark::FEW_POINTS).enumerate() {
            chart.add(if position == 0 { status.label() } else { "" }, colour(status), Mark::Points(some.into()));
        }
    }
    chart.add("The open study", ColourRole::Data, Mark::Points(marked.into()));
    marked.iter().for_each(|place| chart.add("", ColourRole::Data, Mark::Ring(*place)));
    let caption = |Spot { entry, layer, place: [loss, price] }: &Spot| {
        format!("{}, {}\nPrice {}, expected loss {}", entry.name(), layer.name, percent(*price), percent(*loss))
    };
    Chart {
        spots: spots.iter().map(|spot| spot.place).collect(),
        captions: spots.iter().map(caption).collect(),
        ..chart
    }
}
