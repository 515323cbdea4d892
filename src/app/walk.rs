//! The last lesson of the course: the stops of a walk through the sample renewal, in the real pages.

use super::place::{DataView, Place};
use crate::exhibits::views::PricingView;
use crate::records::TableKind;

pub struct Stop {
    pub place: Place,
    pub title: &'static str,
    pub text: &'static str,
}

pub const STOPS: [Stop; 10] = [
    Stop {
        place: Place::Data(DataView::Overview),
        title: "The submission",
        text: "Each year the cover is renewed, and the broker sends a workbook: the submission. Firstloss has found \
               the losses, the risk profile and the premiums in it. The table What reconciles checks that their \
               totals fit each other.",
    },
    Stop {
        place: Place::Data(DataView::Table(TableKind::Profile)),
        title: "The profile",
        text: "Here are the bands of lesson 4. The first two lie below the lowest retention of 1m, so they will \
               give the layers nothing. Click As sent to see the broker's own sheet.",
    },
    Stop {
        place: Place::Pricing(PricingView::Exposure),
        title: "Exposure rating",
        text: "Each band gives the layer its share, read off a Swiss Re curve. Move c and the loss ratio at the \
               left. Both are guesses, and the price follows them at once.",
    },
    Stop {
        place: Place::Pricing(PricingView::Burning),
        title: "Burning cost",
        text: "These are the past years at today's prices. At the left, choose the top layer, 12m xs 8m, with its \
               round button. Hardly a claim has reached it, so its burning cost tells little.",
    },
    Stop {
        place: Place::Pricing(PricingView::Updated),
        title: "Both together",
        text: "The listing has fewer claims than the profile expects, so the price comes down. Move the loss ratio \
               again: it matters far less now that the claims have a say.",
    },
    Stop {
        place: Place::Pricing(PricingView::Tower),
        title: "The price",
        text: "This is our answer for each layer, with its range, beside two more classical methods. The higher the \
               layer, the wider the range. Drag an edge of the tower to price another, and press Ctrl+Z to take \
               that back.",
    },
    Stop {
        place: Place::Pricing(PricingView::OpenPoints),
        title: "What we do not know",
        text: "The files leave some things unsaid. Each is priced at a low and a high answer, so you know which \
               question to put to the broker first.",
    },
    Stop {
        place: Place::Pricing(PricingView::Quotes),
        title: "The quotes",
        text: "The market's quotes stand beside our price, as rates on line. The verdicts run from Too cheap \
               through Borderline, Thin and Fair to Ample. Find the worst, and type a quote that makes it Fair. \
               Hover over any other word for its meaning.",
    },
    Stop {
        place: Place::Pricing(PricingView::RateChange),
        title: "Against last year",
        text: "The premium has fallen, but so has the cover. Pure rate is what is left once the layer, the growth \
               and inflation are allowed for.",
    },
    Stop {
        place: Place::Pricing(PricingView::Decision),
        title: "The decision",
        text: "Several reinsurers share each layer. Under Written, type the share that we offer to take: 10% for a \
               layer that you like, and 0% for any other. Brief, at the top right, then writes one page for the \
               meeting.",
    },
];
