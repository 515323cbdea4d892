//! What an account's files do not show. Its cover note says it, among things that do not matter.

use crate::choice::choice;
use crate::generated::THRESHOLD;
use crate::notation::{compact, typed_percent};
use crate::study::Study;
use rand::Rng;
use rand::seq::{IndexedRandom, SliceRandom};

/// The share that inures, where the files are gross.
pub(super) const QUOTA_SHARE: f64 = 0.4;
pub(super) const YEARLY_RATE_RISE: f64 = 0.07;

choice! {
    pub enum Trap {
        Flood = "flood", "A flood";
        GrossForNet = "gross-for-net", "Gross for net";
        HardMarket = "hard-market", "A hard market";
    }
}

impl Trap {
    /// What it does to a price, and how an underwriter allows for it.
    pub fn lesson(self) -> String {
        match self {
            Self::Flood => {
                "Floods hit many risks at once, and an exposure curve knows only fires. In the listing they show \
                            as claims of one day. With few floods in ten years, every method may be too low."
                    .into()
            }
            Self::GrossForNet => format!(
                "The files were gross, but the layer sees only the {} that the cedant keeps. Set Quota share ceded, and \
                 the price falls by more than that share.",
                typed_percent(1.0 - QUOTA_SHARE)
            ),
            Self::HardMarket => format!(
                "The premium grew by its rates, and not by its risks, so it overstates the exposure. Set Yearly rate change \
                 to {}, and lower the loss ratio.",
                typed_percent(YEARLY_RATE_RISE)
            ),
        }
    }

    /// Gives a study what a careful reader of the cover note would. The floods are found in the listing without help.
    pub(super) fn allow_for(self, study: &mut Study) {
        match self {
            Self::Flood => {}
            Self::GrossForNet => study.pricing.inuring.quota_share = QUOTA_SHARE,
            Self::HardMarket => study.pricing.experience.yearly_rate_change = Some(YEARLY_RATE_RISE),
        }
    }

    fn admission(self) -> String {
        match self {
            Self::Flood => "Many of its risks lie along the river, and all perils are covered.".into(),
            Self::GrossForNet => {
                format!(
                    "It cedes {} by quota share before the layer; all figures are gross.",
                    typed_percent(QUOTA_SHARE)
                )
            }
            Self::HardMarket => {
                format!("It has raised its own rates by {} every year.", typed_percent(YEARLY_RATE_RISE))
            }
        }
    }

    /// Ways to say that an account does not have it.
    fn denials(self) -> [&'static str; 2] {
        match self {
            Self::Flood => ["Its risks are spread over the country.", "Storm and flood go to another treaty."],
            Self::GrossForNet => {
                ["It buys no other reinsurance on this book.", "A quota share ended years ago; all figures are net."]
            }
            Self::HardMarket => ["Its own rates have been flat.", "It has grown by new business, at unchanged rates."],
        }
    }
}

/// Every note speaks of perils, of other reinsurance and of rates, so that a trap does not stand out by its subject.
pub(super) fn cover_note(trap: Option<Trap>, random: &mut impl Rng) -> String {
    let sentence = |subject: Trap| match trap {
        Some(own) if own == subject => own.admission(),
        _ => subject.denials().choose(random).copied().unwrap_or_default().into(),
    };
    let mut sentences = [Trap::Flood, Trap::GrossForNet, Trap::HardMarket].map(sentence);
    sentences.shuffle(random);
    format!("The cedant lists its losses above {}. {}", compact(THRESHOLD), sentences.join(" "))
}
