//! The sample book: thirty generated renewals in two segments, with a house of their own.

use crate::disk::cause;
use crate::error::{Result, internal, unusable};
use crate::generated::{self, Design, Flaws, GROWTH, INFLATION, MIDDLE_VALUE, PRICING_YEAR, TOWER, swiss_re_survival};
use crate::numerics::elementary::round_significant;
use crate::numerics::random::stream;
use crate::pricing::{Cover, Layer, Loadings, OurLine, Quote, QuoteUnit, Reinstatements, Tower};
use crate::records::Money;
use crate::study::{Analysis, Deal, EXTENSION, House, HouseTerms, Immediate, Status, Study, steps};
use rand::{Rng, RngExt};
use std::path::Path;

/// The name of the sample's house file, in its folder.
pub const SAMPLE_HOUSE: &str = "house.json";

const FIRST_SEED: u64 = 100;
const TREES: &str = "Alder Aspen Beech Birch Cedar Cherry Chestnut Cypress Elder Elm Fir Hawthorn Hazel Holly Hornbeam \
                     Juniper Larch Laurel Linden Maple Myrtle Oak Pine Poplar Rowan Spruce Sycamore Walnut Willow Yew";
const STATUSES: [Status; 10] = {
    use Status::{Bound, Declined, FirmOrder, Lost, Quoted};
    [Bound, Quoted, Bound, FirmOrder, Bound, Quoted, Declined, Bound, FirmOrder, Lost]
};

/// The name of a segment, and the middle of its accounts' true c.
struct Market {
    segment: &'static str,
    c: f64,
}

const COMMERCIAL: Market = Market { segment: "Commercial", c: 2.4 };
const INDUSTRIAL: Market = Market { segment: "Industrial", c: 4.1 };

fn house() -> House {
    let loadings = Loadings { expenses: 0.03, brokerage: 0.1, least_margin: 0.05, ..Loadings::default() };
    let money = Money { currency: "EUR".into(), ..Money::default() };
    House { terms: HouseTerms { loadings, money, ..HouseTerms::default() }, ..House::default() }
}

/// Writes the files that the folder lacks, so that what a user has saved there stays.
pub fn write_sample_book(folder: &Path) -> Result<()> {
    std::fs::create_dir_all(folder)
        .map_err(|error| unusable!("{} cannot be made: {}.", folder.display(), cause(&error)))?;
    if !folder.join(SAMPLE_HOUSE).exists() {
        house().save(&folder.join(SAMPLE_HOUSE))?;
    }
    for (tree, number) in TREES.split_whitespace().zip(0..) {
        let path = folder.join(format!("{tree} {PRICING_YEAR}.{EXTENSION}"));
        if !path.exists() {
            sample_study(number, format!("{tree} (generated)"))?.save(&path)?;
        }
    }
    Ok(())
}

/// The same number always gives the same study.
pub fn sample_study(number: u64, cedant: String) -> Result<Study> {
    let mut random = stream(number, 2);
    let market = if number % 5 < 3 { INDUSTRIAL } else { COMMERCIAL };
    let c = market.c + random.random_range(-0.4..0.4);
    let account = generated::generate(&Design {
        seed: FIRST_SEED + number,
        survival: &|rate, value| swiss_re_survival((c + 0.4 * (value / MIDDLE_VALUE).ln()).max(0.3), rate),
        loss_ratio: random.random_range(0.5..0.75),
        typical_value: MIDDLE_VALUE * random.random_range(0.4..1.0),
        listed_claims: random.random_range(35.0..80.0),
        flaws: Flaws::default(),
        shows_sums_insured: false,
        edges: &TOWER,
    })
    .map_err(|error| internal!("The sample book cannot be generated: {error}."))?;
    let mut study = generated::study_of(account.files, Study::of_house(&house()));
    study.deal = Deal {
        cedant,
        broker: format!("Broker {}", ["A", "B", "C"][number as usize % 3]),
        inception: Some(jiff::civil::date(PRICING_YEAR, 1, 1)),
        segment: market.segment.into(),
        status: STATUSES[(number + number / 10) as usize % STATUSES.len()],
        ..Deal::default()
    };
    place(&mut study, &account.true_costs, &mut random);
    let premium = steps::subject_premium(&Analysis::new(&study, &Immediate::default()))?;
    study.renewal.expiring.subject_premium = premium.map(|own| round_significant(own / (1.0 + GROWTH + INFLATION), 3));
    Ok(study)
}

/// Gives the study its tower, with prices that scatter around the layers' true costs, and last year's beside them.
fn place(study: &mut Study, true_costs: &[f64], random: &mut impl Rng) {
    let status = study.deal.status;
    let written = [0.1, 0.15, 0.2, 0.25][random.random_range(0..4)];
    let mark_up = if status == Status::Declined { 0.9 } else { random.random_range(1.2..1.6) };
    let rate_change: f64 = random.random_range(0.96..1.16);
    let mut covers = Vec::new();
    for ((edges, cost), height) in TOWER.windows(2).zip(true_costs).zip(0..) {
        let mut cover = Cover::from(Layer::between(edges[0], edges[1]));
        cover.terms.reinstatements = (height > 0).then(|| Reinstatements(vec![1.0; 3 - height]));
        let on_line = mark_up * random.random_range(0.9..1.1) * (1.0 + 0.15 * height as f64) * cost / cover.layer.limit;
        let price =
            |factor: f64| Some(Quote { unit: QuoteUnit::RateOnLine, value: round_significant(factor * on_line, 3) });
        // Last year's account was about a tenth smaller in these layers.
        study.renewal.expiring.covers.push(Cover { quote: price(0.9 / rate_change), ..cover.clone() });
        cover.set_quote(price(1.0));
        cover.set_firm_order(price(0.97).filter(|_| matches!(status, Status::FirmOrder | Status::Bound)));
        cover.line = OurLine {
            written: Some(written),
            signed: (status == Status::Bound).then(|| round_significant(0.8 * written, 3)),
        };
        covers.push(cover);
    }
    study.pricing.proposal = None;
    study.pricing.towers = vec![Tower { name: "Proposed".into(), covers }];
}
