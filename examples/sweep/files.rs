//! The files of a generated account. Each draw stands for a way in which real accounts differ.

use firstloss::numerics::elementary::{geometrically, round_significant};
use firstloss::numerics::random::Stream;
use rand::RngExt;
use rand_distr::{Exp1, StandardNormal};

const CLASSES: [&str; 4] = ["Homes", "Shops", "Industry", "Farms"];
pub const LAST_YEAR: i16 = 2025;

/// A value that is as likely to lie in one decade as in another.
pub fn any_size(random: &mut Stream, low: f64, high: f64) -> f64 {
    low * (high / low).powf(random.random())
}

pub fn one_of<T: Clone>(random: &mut Stream, options: &[T]) -> T {
    options[random.random_range(0..options.len())].clone()
}

pub fn csv(header: &str, rows: impl IntoIterator<Item = String>) -> String {
    [header.to_owned()].into_iter().chain(rows).map(|row| row + "\n").collect()
}

/// The law of a claim over the reporting threshold.
#[derive(Debug, Clone, Copy)]
pub enum Tail {
    Pareto {
        alpha: f64,
    },
    Lognormal {
        sigma: f64,
    },
    Exponential,
    /// A few round amounts, as reserves that nobody has looked at yet.
    Lumpy,
}

impl Tail {
    fn draw(self, random: &mut Stream) -> f64 {
        match self {
            Self::Pareto { alpha } => (random.sample::<f64, _>(Exp1) / alpha).exp(),
            Self::Lognormal { sigma } => (sigma * random.sample::<f64, _>(StandardNormal).abs()).exp(),
            Self::Exponential => 1.0 + random.sample::<f64, _>(Exp1),
            Self::Lumpy => one_of(random, &[1.0, 2.0, 2.0, 5.0]),
        }
    }
}

/// What the files of one account have in common.
#[derive(Debug, Clone)]
pub struct Account {
    pub is_liability: bool,
    /// The least claim that is listed.
    pub threshold: f64,
    pub largest_risk: f64,
    pub claims: usize,
    pub first_year: i16,
    /// The premium of the last year.
    pub premium: f64,
    pub has_classes: bool,
    pub inflation: f64,
    pub growth: f64,
    pub tail: Tail,
}

impl Account {
    pub fn draw(random: &mut Stream) -> Self {
        let threshold = round_significant(any_size(random, 100.0, 3e10), 2);
        let claims = if random.random_bool(0.08) { 0 } else { any_size(random, 1.0, 5000.0) as usize };
        let years: i16 = random.random_range(1..=20);
        let tails = [
            Tail::Pareto { alpha: any_size(random, 0.6, 4.0) },
            Tail::Pareto { alpha: any_size(random, 1.0, 2.0) },
            Tail::Lognormal { sigma: any_size(random, 0.3, 2.5) },
            Tail::Exponential,
            Tail::Lumpy,
        ];
        Self {
            is_liability: random.random_bool(0.25),
            threshold,
            largest_risk: round_significant(threshold * any_size(random, 5.0, 2000.0), 2),
            claims,
            first_year: LAST_YEAR + 1 - years,
            premium: threshold * (1.0 + claims as f64) / f64::from(years) * any_size(random, 4.0, 200.0),
            has_classes: random.random_bool(0.4),
            inflation: random.random_range(-0.01..0.12),
            growth: random.random_range(-0.05..0.15),
            tail: one_of(random, &tails),
        }
    }

    /// Its money of a year, in that of the last.
    fn prices(&self, year: i16) -> f64 {
        (1.0 + self.inflation).powi((year - LAST_YEAR).into())
    }

    fn class(&self, random: &mut Stream) -> String {
        if self.has_classes { format!(",{}", one_of(random, &CLASSES)) } else { String::new() }
    }

    fn with_class(&self, header: &str) -> String {
        header.to_owned() + if self.has_classes { ",Class" } else { "" }
    }

    pub fn index(&self) -> String {
        csv(
            "Year,Index",
            (self.first_year..=LAST_YEAR + 1).map(|year| format!("{year},{:.2}", 100.0 * self.prices(year))),
        )
    }

    pub fn premiums(&self) -> String {
        let premium =
            |year: i16| self.premium * self.prices(year) * (1.0 + self.growth).powi((year - LAST_YEAR).into());
        csv("Year,Premium", (self.first_year..=LAST_YEAR).map(|year| format!("{year},{:.0}", premium(year).max(1.0))))
    }

    pub fn listing(&self, random: &mut Stream) -> String {
        let has_sizes = random.random_bool(0.5);
        let has_histories = self.is_liability && random.random_bool(0.6);
        let mut header = String::from(if has_histories { "Accident year" } else { "Date of loss" });
        if has_histories {
            header.extend((self.first_year..=LAST_YEAR).map(|year| format!(",Incurred 31.12.{year}")));
        } else {
            header += ",Loss";
        }
        if has_sizes {
            header += if self.is_liability { ",Policy limit" } else { ",Sum insured" };
        }
        let claim = |_| {
            let year = random.random_range(self.first_year..=LAST_YEAR);
            let size = round_significant(any_size(random, 2.0 * self.threshold, self.largest_risk), 2);
            let loss = (self.threshold * self.tail.draw(random)).min(size).round();
            let amounts = if has_histories {
                format!("{year}{}", self.history(random, year, loss))
            } else {
                format!("{year}-{:02}-{:02},{loss}", random.random_range(1..=12), random.random_range(1..=28))
            };
            amounts + &if has_sizes { format!(",{size}") } else { String::new() } + &self.class(random)
        };
        csv(&self.with_class(&header), (0..self.claims).map(claim))
    }

    /// A claim's amount at each year's end, from the year in which it is reported.
    fn history(&self, random: &mut Stream, year: i16, loss: f64) -> String {
        let reported = (year + random.random_range(0..4)).min(LAST_YEAR);
        let at = |end: i16| match end {
            _ if end < reported => ",".into(),
            _ if end == reported && end < LAST_YEAR => format!(",{:.0}", loss * random.random_range(0.5..1.2)),
            _ => format!(",{loss}"),
        };
        (self.first_year..=LAST_YEAR).map(at).collect()
    }

    pub fn profile(&self, random: &mut Stream) -> String {
        let is_schedule = random.random_bool(0.2);
        let rows = if is_schedule { any_size(random, 3.0, 3000.0) as usize } else { random.random_range(2..=14) };
        let tops = geometrically(self.threshold / 2.0, self.largest_risk, rows).map(|top| round_significant(top, 4));
        let weights: Vec<f64> = (0..rows).map(|_| any_size(random, 0.05, 1.0)).collect();
        let premium = self.premium * random.random_range(0.9..1.2) / weights.iter().sum::<f64>();
        let rate = any_size(random, 0.0005, 0.01);
        let has_open_top = random.random_bool(0.25);
        let highest = round_significant(self.largest_risk, 4);
        let mut bottom = 0.0;
        let row = |(top, weight): (f64, &f64)| {
            let from: f64 = std::mem::replace(&mut bottom, top);
            let premium = premium * weight;
            let mean = from.midpoint(top);
            let risks = (premium / rate / mean).ceil();
            let cells = match (self.is_liability, is_schedule) {
                (true, _) if has_open_top && top == highest => format!("unlimited,0,{premium:.2}"),
                (true, _) => format!("{top},{},{premium:.2}", one_of(random, &[0.0, 0.0, self.threshold])),
                (false, true) => format!("{top},{premium:.2}"),
                (false, false) => format!("{from},{top},{risks},{:.0},{premium:.2}", risks * mean),
            };
            cells + &self.class(random)
        };
        let header = match (self.is_liability, is_schedule) {
            (true, _) => "Policy limit,Underlying,Premium",
            (false, true) => "Sum insured,Premium",
            (false, false) => "Band from,Band to,Risks,Total sum insured,Premium",
        };
        csv(&self.with_class(header), tops.zip(&weights).map(row))
    }

    /// Another cedant of the same market.
    pub fn neighbour(&self, random: &mut Stream) -> Self {
        let size = any_size(random, 0.3, 3.0);
        Self {
            is_liability: false,
            claims: 1 + (self.claims.min(200) as f64 * size) as usize,
            premium: self.premium * size,
            threshold: round_significant(self.threshold * random.random_range(0.7..1.5), 2),
            ..self.clone()
        }
    }

    /// The scenarios of a small book of lines.
    pub fn scenarios(&self, random: &mut Stream) -> String {
        let premiums: Vec<f64> =
            (0..random.random_range(2..=5)).map(|_| self.premium * any_size(random, 0.1, 10.0)).collect();
        let columns =
            |line| ["premium", "expenses", "attritional", "large"].map(|part| format!(",Line{line}_{part}")).concat();
        let header = "scenario".to_owned() + &(1..=premiums.len()).map(columns).collect::<String>();
        let scenarios = random.random_range(200..1500);
        let scenario = |number| {
            let line = |premium: &f64| {
                let attritional = premium * random.random_range(0.3..0.7);
                let large = 0.05 * premium * self.tail.draw(random).min(200.0);
                format!(",{premium:.0},{:.0},{attritional:.0},{large:.0}", 0.25 * premium)
            };
            format!("{number}{}", premiums.iter().map(line).collect::<String>())
        };
        csv(&header, (1..=scenarios).map(scenario))
    }

    /// Policies with a few rating factors and their claims.
    pub fn policies(&self, random: &mut Stream) -> String {
        let chance = any_size(random, 0.01, 0.5);
        let policies = any_size(random, 30.0, 2000.0) as usize;
        let policy = |number| {
            let age = random.random_range(1..60);
            let claims = (0..2).filter(|_| random.random_bool(chance * (0.5 + f64::from(age) / 60.0))).count();
            let loss: f64 = (0..claims).map(|_| self.threshold * self.tail.draw(random).min(1e3)).sum();
            let year = random.random_range(self.first_year..=LAST_YEAR);
            let exposure = one_of(random, &[1.0, 1.0, 0.5, 0.1]);
            let region = one_of(random, &["North", "South", "East"]);
            format!(
                "P{number},{year},{exposure},{},{region},{age},{claims},{:.0}",
                one_of(random, &CLASSES),
                loss.abs()
            )
        };
        csv("Policy,Year,Exposure,Trade,Region,Age of building,Claim count,Loss", (1..=policies).map(policy))
    }
}
