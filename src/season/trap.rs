//! What an account's files do not show. Its cover note says it, among things that do not matter.

use crate::choice::{Choice, choice};
use crate::generated::{FIRST_YEAR, PremiumFlaws, THRESHOLD};
use crate::notation::{compact, typed_percent};
use crate::pricing::MoneyBasis;
use crate::study::Study;
use rand::Rng;
use rand::seq::{IndexedRandom, SliceRandom};

const QUOTA_SHARE: f64 = 0.4;
const YEARLY_RATE_RISE: f64 = 0.07;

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
                "The layer covered floods, but the listing had none and an exposure curve knows only fires. A \
                            price without the model's figure as its Catastrophe load was too low."
                    .into()
            }
            Self::GrossForNet => format!(
                "Net claims were set against gross premiums, so the past looked better than it was. With Quota share ceded \
                 at {}, the premiums become net too.",
                typed_percent(QUOTA_SHARE)
            ),
            Self::HardMarket => format!(
                "The premium grew by its rates, and not by its risks, so it made the layer look too dear. A Yearly rate \
                 change of {} allows for that, and two of the rivals did.",
                typed_percent(YEARLY_RATE_RISE)
            ),
        }
    }

    pub(super) fn premium_flaws(self) -> PremiumFlaws {
        match self {
            Self::Flood => PremiumFlaws::default(),
            Self::GrossForNet => PremiumFlaws { quota_share: QUOTA_SHARE, ..PremiumFlaws::default() },
            Self::HardMarket => PremiumFlaws { yearly_rate_rise: YEARLY_RATE_RISE, ..PremiumFlaws::default() },
        }
    }

    /// Everyone in a market knows that it is hard. The other traps are the account's own.
    pub(super) fn is_known_to_rivals(self) -> bool {
        self == Self::HardMarket
    }

    /// Ways to say that an account does not have it.
    fn denials(self) -> [&'static str; 2] {
        match self {
            Self::Flood => {
                ["Floods are excluded, as they always were.", "Floods go to a state pool, and are not listed."]
            }
            Self::GrossForNet => [
                "It buys no other reinsurance on this book.",
                "Its claims, profile and premiums are all net of a quota share.",
            ],
            Self::HardMarket => ["Its own rates have been flat.", "It has grown by new business, at unchanged rates."],
        }
    }
}

/// The facts of one account that are in no file.
#[derive(Clone, Copy)]
pub(super) struct Hidden {
    pub trap: Option<Trap>,
    /// The yearly cost of floods to the layer.
    pub flood_cost: f64,
}

impl Hidden {
    /// Gives a study what a careful reader of the cover note would.
    pub fn allow_for(self, study: &mut Study) {
        let pricing = &mut study.pricing;
        match self.trap {
            Some(Trap::Flood) => pricing.tower_mut().covers[0].catastrophe_load = Some(self.flood_cost),
            Some(Trap::GrossForNet) => pricing.inuring.quota_share = QUOTA_SHARE,
            Some(Trap::HardMarket) => pricing.experience.yearly_rate_change = Some(YEARLY_RATE_RISE),
            None => {}
        }
    }

    /// Marks the tables that are net, as their headers would, so that a quota share comes off the premiums alone.
    pub fn label_tables(self, study: &mut Study) {
        if self.trap == Some(Trap::GrossForNet) {
            let bases = &mut study.pricing.bases;
            (bases.claims, bases.profile) = (Some(MoneyBasis::Net), Some(MoneyBasis::Net));
        }
    }

    /// Every note speaks of floods, of other reinsurance and of rates, so that a trap does not stand out by its subject.
    pub fn cover_note(self, random: &mut impl Rng) -> String {
        let sentence = |subject: &Trap| match self.trap {
            Some(own) if own == *subject => self.admission(own),
            _ => subject.denials().choose(random).copied().unwrap_or_default().into(),
        };
        let mut sentences: Vec<String> = Trap::ALL.iter().map(sentence).collect();
        sentences.shuffle(random);
        format!(
            "The cedant has listed its losses above {} since {FIRST_YEAR}. {}",
            compact(THRESHOLD),
            sentences.join(" ")
        )
    }

    fn admission(self, trap: Trap) -> String {
        match trap {
            Trap::Flood => {
                format!(
                    "Floods are newly covered, and not listed; a model gives the layer {} a year.",
                    compact(self.flood_cost)
                )
            }
            Trap::GrossForNet => {
                format!(
                    "Its claims and profile are net of a {} quota share, and its past premiums gross.",
                    typed_percent(QUOTA_SHARE)
                )
            }
            Trap::HardMarket => format!("Its own rates have risen by {} a year.", typed_percent(YEARLY_RATE_RISE)),
        }
    }
}
