//! The accuracy trial with a house curve, which other accounts have taught.

use super::{Population, Trial, account, price, study_of};
use firstloss::generated::{Account, KINDS_OF_TRUTH, TOWER};
use firstloss::pricing::{Contribution, CurveKind, HouseCurve};
use firstloss::progress::Progress;
use firstloss::study::{Analysis, House, Immediate, Segment, Study, steps};
use std::error::Error;

/// The book's seeds start here, far from those of the accounts that are priced.
const FIRST_OF_THE_BOOK: u64 = 100_000;

/// Where the accounts of a segment come from.
#[derive(Clone, Copy)]
pub enum Market<'a> {
    /// One of the trial's kinds of truth, by its position: Swiss Re, heavy, lognormal or Lomax.
    Generated(u64),
    Real(&'a Population),
}

impl Market<'_> {
    fn account(self, number: u64) -> Result<Account, Box<dyn Error>> {
        match self {
            Self::Generated(truth) => account(number * KINDS_OF_TRUTH + truth, &(15.0..=80.0)),
            Self::Real(population) => population.account(number),
        }
    }

    fn tower(self) -> [f64; 4] {
        match self {
            Self::Generated(_) => TOWER,
            Self::Real(population) => population.tower,
        }
    }

    /// The house that so many of its accounts teach. Without any, there is no house.
    pub fn house(self, accounts: u64) -> Result<House, Box<dyn Error>> {
        let progress = Progress::default();
        let contribution = |number: u64| -> Result<Contribution, Box<dyn Error>> {
            let study = study_of(Study::default(), &self.account(FIRST_OF_THE_BOOK + number)?, self.tower());
            let updated = steps::updated_exposure(&Analysis::new(&study, &Immediate::default()));
            Ok(updated.map_err(firstloss::error::Error::from)?.contribution(1.0, &progress)?)
        };
        let book = (0..accounts).map(contribution).collect::<Result<Vec<_>, _>>()?;
        let Some(first) = book.first() else { return Ok(House::default()) };
        let segment = Segment {
            name: String::new(),
            kind: CurveKind::Property,
            currency: String::new(),
            typical_size: first.typical_size,
            threshold: first.threshold,
            curve: HouseCurve::learnt_from(&book.iter().collect::<Vec<_>>(), &progress)?,
            folds: Vec::new(),
            score: Vec::new(),
        };
        Ok(House { segments: vec![segment.into()], ..House::default() })
    }
}

impl Trial {
    /// So many accounts of each market, each on the house beside it.
    pub fn taught(markets: &[(Market, House)], accounts: u64) -> Result<Self, Box<dyn Error>> {
        let of_market = |(market, house): &(Market, House)| {
            (0..accounts)
                .map(|number| price(Study::of_house(house), market.account(number)?, market.tower()))
                .collect::<Vec<_>>()
        };
        markets.iter().flat_map(of_market).collect::<Result<_, _>>().map(Self)
    }

    /// The share of the accounts that are said to fit their segment badly.
    pub fn noticed(&self) -> f64 {
        self.0.iter().filter(|account| account.is_misfit).count() as f64 / self.0.len() as f64
    }
}
