//! The sample studies, generated and built into the program: a renewal, a liability account, and one that fills every page.

use super::Study;
use crate::import::Source;
use crate::pricing::{
    AnnualTerms, ClaimTerms, ClaimsExpenses, Cover, ExpenseBasis, IndexClause, IndexRule, Layer, Quote, QuoteUnit,
    Reinstatements, Tower, YoungYears,
};
use crate::records::TableKind;
use std::collections::BTreeMap;

const FILES: [(TableKind, &str, &[u8]); 4] = [
    (TableKind::Claims, "sample claims (generated)", include_bytes!("../../../sample_data/claims.csv")),
    (TableKind::Profile, "sample profile (generated)", include_bytes!("../../../sample_data/profile.csv")),
    (TableKind::Premiums, "sample premiums (generated)", include_bytes!("../../../sample_data/premiums.csv")),
    (TableKind::Index, "sample index (generated)", include_bytes!("../../../sample_data/index.csv")),
];

const RENEWAL_NAME: &str = "sample submission (generated)";
const RENEWAL: &[u8] = include_bytes!("../../../sample_data/renewal.xlsx");

const EXPIRING_NAME: &str = "last year's submission (generated)";
const EXPIRING: &[u8] = include_bytes!("../../../sample_data/expiring.xlsx");

const LIABILITY_FILES: [(TableKind, &str, &[u8]); 4] = [
    (TableKind::Claims, "liability claims (generated)", include_bytes!("../../../sample_data/liability_claims.csv")),
    (TableKind::Profile, "liability profile (generated)", include_bytes!("../../../sample_data/liability_profile.csv")),
    (
        TableKind::Premiums,
        "liability premiums (generated)",
        include_bytes!("../../../sample_data/liability_premiums.csv"),
    ),
    (TableKind::Index, "liability index (generated)", include_bytes!("../../../sample_data/liability_index.csv")),
];

const OTHER_FILES: [(TableKind, &str, &[u8]); 5] = [
    (TableKind::Policies, "sample policies (generated)", include_bytes!("../../../sample_data/policies.csv.gz")),
    (
        TableKind::PolicyClaims,
        "sample claims by policy (generated)",
        include_bytes!("../../../sample_data/policy_claims.csv.gz"),
    ),
    (
        TableKind::Scenarios,
        "sample scenarios (generated)",
        include_bytes!("../../../sample_data/book_scenarios.csv.gz"),
    ),
    (TableKind::Lines, "sample lines (generated)", include_bytes!("../../../sample_data/book_lines.csv")),
    (TableKind::Correlation, "sample matrix (generated)", include_bytes!("../../../sample_data/book_correlation.csv")),
];

const MARKET_FILES: [(TableKind, &str, &[u8]); 4] = [
    (TableKind::Claims, "market claims (generated)", include_bytes!("../../../sample_data/market_claims.csv")),
    (TableKind::Premiums, "market premiums (generated)", include_bytes!("../../../sample_data/market_premiums.csv")),
    (TableKind::Profile, "market profiles (generated)", include_bytes!("../../../sample_data/market_profiles.csv")),
    (TableKind::Index, "market index (generated)", include_bytes!("../../../sample_data/market_index.csv")),
];

/// Without prices of reinstatements, they are free and unlimited.
fn cover(limit: f64, retention: f64, prices: &[f64], rate_on_line: f64) -> Cover {
    let reinstatements = (!prices.is_empty()).then(|| Reinstatements(prices.into()));
    let terms = AnnualTerms { reinstatements, ..AnnualTerms::default() };
    let mut cover = Cover { terms, ..Layer { limit, retention }.into() };
    cover.set_quote(Some(Quote { unit: QuoteUnit::RateOnLine, value: rate_on_line }));
    cover
}

impl Study {
    /// What a broker sends: a banded profile, ten years of premium, and the large losses without sums insured. It holds the year before.
    pub fn sample_renewal() -> Self {
        let renewing =
            vec![cover(2e6, 1e6, &[], 1.25), cover(5e6, 3e6, &[1.0; 2], 0.19), cover(12e6, 8e6, &[1.0], 0.075)];
        let expiring =
            vec![cover(2.25e6, 0.75e6, &[], 1.35), cover(5e6, 3e6, &[1.0; 2], 0.175), cover(12e6, 8e6, &[1.0], 0.07)];
        let mut study = Self::submission(Source::from_bytes(RENEWAL_NAME, RENEWAL), renewing);
        study.hold_last_year(&Self::submission(Source::from_bytes(EXPIRING_NAME, EXPIRING), expiring));
        study
    }

    /// A limits profile, and large losses that are reported late, with their expenses.
    pub fn sample_liability() -> Self {
        let covers =
            vec![cover(1e6, 1e6, &[], 3.4), cover(3e6, 2e6, &[1.0; 3], 0.55), cover(5e6, 5e6, &[1.0; 2], 0.17)];
        let mut study = Self::account(
            LIABILITY_FILES.map(|(kind, name, bytes)| (kind, Source::from_bytes(name, bytes))).into(),
            covers,
        );
        let pricing = &mut study.pricing;
        pricing.experience.young_years = YoungYears::Schnieper;
        pricing.rules.loadings.interest = 0.03;
        pricing.tower_mut().set_claim_terms(&ClaimTerms {
            expenses: Some(ClaimsExpenses { basis: ExpenseBasis::ProRata, ratio: 0.15 }),
            index_clause: IndexClause::usual(IndexRule::Franchise),
            payment_pattern: vec![0.05, 0.15, 0.3, 0.5, 0.7, 0.85, 0.95, 1.0],
            future_inflation: 0.04,
        });
        pricing.tower_mut().covers.iter_mut().for_each(|cover| cover.set_quote(cover.quote));
        study
    }

    fn submission(workbook: Source, covers: Vec<Cover>) -> Self {
        Self::account(FILES.map(|(kind, ..)| (kind, workbook.clone())).into(), covers)
    }

    fn account(sources: BTreeMap<TableKind, Source>, covers: Vec<Cover>) -> Self {
        let mut study = Self { sources, ..Self::default() };
        study.money.currency = "EUR".into();
        study.pricing.proposal = None;
        study.pricing.towers = vec![Tower { name: "Proposed".into(), covers }];

        study.pricing.rules.loadings.brokerage = 0.1;
        study.pricing.rules.loadings.expenses = 0.03;
        study
    }

    pub fn sample() -> Self {
        let mut study = Self {
            sources: FILES
                .into_iter()
                .chain(OTHER_FILES)
                .map(|(kind, name, bytes)| (kind, Source::from_bytes(name, bytes)))
                .collect(),
            ..Self::default()
        };
        for ((kind, name, bytes), id) in MARKET_FILES.into_iter().zip(1..) {
            study.put_source(super::TableSlot::Market(kind, id), Source::from_bytes(name, bytes));
        }
        study.frontier.scenarios_alone = true;
        study.frontier.model.account = crate::frontier::Account::Net;
        let policies = &mut study.tariff.policies;
        policies.inflation = 0.03;
        policies.cap = Some(400e3);
        policies.segment = Some("Size".into());
        study.market.retentions.to = 20e6;
        study.money.currency = "EUR".into();
        study.money.rates =
            [("SEK", 0.09), ("NOK", 0.085), ("DKK", 0.134)].map(|(code, rate)| (code.into(), rate)).into();
        study.pricing.proposal = None;
        study.pricing.towers = vec![
            Tower {
                name: "Proposed".into(),
                covers: vec![
                    cover(3e6, 2e6, &[], 1.35),
                    cover(5e6, 5e6, &[1.0; 3], 0.32),
                    cover(15e6, 10e6, &[1.0], 0.07),
                ],
            },
            Tower {
                name: "Expiring".into(),
                covers: vec![
                    cover(3.5e6, 1.5e6, &[], 1.6),
                    cover(5e6, 5e6, &[1.0; 3], 0.3),
                    cover(10e6, 10e6, &[1.0], 0.1),
                ],
            },
        ];
        study.renewal.expiring.covers = study.pricing.towers[1].covers.clone();
        study.renewal.expiring.subject_premium = Some(44e6);

        study.pricing.rules.loadings.brokerage = 0.1;
        study.pricing.rules.loadings.expenses = 0.03;
        study
    }

    /// The sample's book or tariff gives way whole to a user's file, so that its other files and settings cannot touch
    /// that.
    pub(super) fn make_way_for(&mut self, kind: TableKind, source: &Source) {
        let is_generated = |source: &Source| OTHER_FILES.iter().any(|(_, name, _)| source.name == *name);
        let Some(group) = [TableKind::BOOK, TableKind::TARIFF]
            .into_iter()
            .find(|group| group.contains(&kind) && kind != TableKind::Scored)
        else {
            return;
        };
        if !is_generated(source) && group.iter().filter_map(|kind| self.sources.get(kind)).any(is_generated) {
            self.sources.retain(|kind, source| !group.contains(kind) || !is_generated(source));
            if group == TableKind::BOOK {
                self.frontier = Default::default();
            } else {
                self.tariff = Default::default();
            }
        }
    }

    /// The sample's market gives way whole to a user's file, so that generated cedants are never pooled with real ones.
    pub(super) fn make_way_in_the_market(&mut self, source: &Source) {
        let is_generated = |source: &Source| MARKET_FILES.iter().any(|(_, name, _)| source.name == *name);
        let mut files = std::mem::take(&mut self.market.files);
        if !is_generated(source) && files.values().any(|file| is_generated(&file.source)) {
            files.retain(|_, file| !is_generated(&file.source));
            self.market = Default::default();
        }
        self.market.files = files;
    }

    /// Whether the account has both sample tables and the user's own, which cannot be meant.
    pub fn mixes_in_the_sample(&self) -> bool {
        let sources = || FILES.iter().filter_map(|(kind, ..)| self.sources.get(kind));
        let is_generated = |source: &&Source| {
            source.name == RENEWAL_NAME || FILES.iter().chain(&LIABILITY_FILES).any(|(_, name, _)| source.name == *name)
        };
        let generated = sources().filter(is_generated).count();
        generated > 0 && generated < sources().count()
    }
}
