//! The flags that describe layers, their terms and their loadings.

use super::file_flags::one_of;
use crate::error::{Result, unusable};
use crate::notation::{parse, parse_share};
use crate::pricing::{
    Algorithm, AnnualTerms, Bases, ClaimTerms, ClaimsExpenses, Clauses, Cover, ExpenseBasis, IndexClause, Inuring,
    Layer, Loadings, MoneyBasis, Reinstatements, RiskLoad,
};
use crate::records::TableKind;
use crate::study::{Analysis, Immediate, PricingSettings, Study, steps};
use clap::Args;

#[derive(Args)]
#[command(next_help_heading = "Treaty")]
pub struct TreatyFlags {
    /// Such as "4m xs 2m" (repeatable)
    #[arg(long, required = true, num_args = 1, allow_hyphen_values = true)]
    pub layer: Vec<Layer>,
    /// Annual aggregate deductible
    #[arg(long, default_value = "0", value_parser = parse, allow_hyphen_values = true)]
    aad: f64,
    /// Annual aggregate limit
    #[arg(long, value_parser = parse, allow_hyphen_values = true)]
    aal: Option<f64>,
    /// The most that a layer pays for one event
    #[arg(long, value_name = "AMOUNT", value_parser = parse, allow_hyphen_values = true)]
    event_limit: Option<f64>,
    /// An expected loss from catastrophes to add before the annual terms (one for each layer, in order)
    #[arg(long, value_name = "AMOUNT", value_parser = parse)]
    catastrophe_load: Vec<f64>,
    /// One price each, such as 100%,50%, or none [default: unlimited and free]
    #[arg(long, allow_hyphen_values = true)]
    reinstatements: Option<Reinstatements>,
    /// The share placed
    #[arg(long, default_value = "100%", value_parser = parse)]
    share: f64,
    /// A stretch of the year's recoveries that the cedant keeps, such as "350 xs 350"
    #[arg(long)]
    corridor: Option<Layer>,
    /// Annual limit and deductible as shares of the subject premium, such as "30% xs 80%"
    #[arg(long)]
    stop_loss: Option<Layer>,
    /// The expected loss over the subject premium that bornhuetter-ferguson starts from (one for each layer, in order) [default: exposure rating's]
    #[arg(long, value_name = "RATE", value_parser = parse_share)]
    prior_rate: Vec<f64>,
    /// The share ceded to an inuring quota share
    #[arg(long, default_value = "0", value_parser = parse)]
    quota_share: f64,
    /// An inuring surplus as capacity xs retained line, such as "8m xs 2m"
    #[arg(long)]
    surplus: Option<Layer>,
    /// Whose money a table is in, such as claims=net: 100%, gross or net (repeatable) [default: gross; 100% with a column of
    /// shares; for price, net where the header says so]
    #[arg(long, value_name = "TABLE=BASIS", value_parser = basis_of_table)]
    basis: Vec<(TableKind, MoneyBasis)>,
    /// The cedant's share in the tables at 100% that have no column of shares
    #[arg(long, value_name = "SHARE", value_parser = parse, requires = "basis")]
    cedant_share: Option<f64>,
    /// The premium of the year that is priced [default: the profile's, or the last year's]
    #[arg(long, value_parser = parse)]
    subject_premium: Option<f64>,
    #[arg(long, default_value = "auto", value_parser = one_of::<Algorithm>())]
    algorithm: Algorithm,
    #[command(flatten)]
    clauses: ClauseFlags,
}

#[derive(Args)]
#[command(next_help_heading = "Clauses")]
struct ClauseFlags {
    /// Reinstatements are paid pro rata to time as well as to amount
    #[arg(long)]
    pro_rata_time: bool,
    /// The share of the premium that is returned after a year without recovery
    #[arg(long, value_name = "SHARE", default_value = "0", value_parser = parse)]
    no_claims_bonus: f64,
    /// The share of the year's profit that is returned
    #[arg(long, value_name = "SHARE", default_value = "0", value_parser = parse)]
    profit_commission: f64,
    /// The share of the premium that is taken off before there is a profit
    #[arg(long, value_name = "SHARE", default_value = "0", value_parser = parse, requires = "profit_commission")]
    reinsurer_expenses: f64,
    /// The minimum and deposit, as a share of the premium
    #[arg(long, value_name = "SHARE", value_parser = parse)]
    minimum_premium: Option<f64>,
    /// The standard deviation of the final subject premium, over its estimate
    #[arg(long, value_name = "SHARE", default_value = "10%", value_parser = parse)]
    subject_premium_doubt: f64,
}

impl ClauseFlags {
    fn clauses(&self) -> Clauses {
        Clauses {
            pro_rata_time: self.pro_rata_time,
            no_claims_bonus: self.no_claims_bonus,
            profit_commission: self.profit_commission,
            reinsurer_expenses: self.reinsurer_expenses,
            minimum_premium: self.minimum_premium,
            subject_premium_doubt: self.subject_premium_doubt,
            ..Clauses::default()
        }
    }
}

fn basis_of_table(text: &str) -> Result<(TableKind, MoneyBasis)> {
    let (table, basis) = text.split_once('=').ok_or_else(|| unusable!("write TABLE=BASIS, such as claims=net"))?;
    let kind = table.parse().ok().filter(|kind| Bases::default().of_kind(*kind).is_some());
    Ok((kind.ok_or_else(|| unusable!("the table is claims, profile or premiums"))?, basis.parse()?))
}

impl TreatyFlags {
    pub fn apply(&self, settings: &mut PricingSettings) {
        self.apply_to(&self.layer, settings);
    }

    /// Applies the flags' terms to other layers than the flags' own.
    pub fn apply_to(&self, layers: &[Layer], settings: &mut PricingSettings) {
        let terms = AnnualTerms {
            deductible: self.aad,
            limit: self.aal,
            reinstatements: self.reinstatements.clone(),
            share: self.share,
            corridor: self.corridor,
            stop_loss: self.stop_loss,
            clauses: self.clauses.clauses(),
            per_claim: ClaimTerms::default(),
            event_limit: self.event_limit,
        };
        settings.tower_mut().covers = layers
            .iter()
            .enumerate()
            .map(|(position, layer)| Cover {
                terms: terms.clone(),
                prior_rate: self.prior_rate.get(position).copied(),
                catastrophe_load: self.catastrophe_load.get(position).copied(),
                ..(*layer).into()
            })
            .collect();
        settings.inuring = Inuring { quota_share: self.quota_share, surplus: self.surplus };
        for (kind, basis) in &self.basis {
            settings.bases.of_kind(*kind).into_iter().for_each(|place| *place = Some(*basis));
        }
        settings.bases.usual_share = self.cedant_share;
        // An event limit would do nothing if events that the listing does not name went unnoticed.
        settings.experience.allows_for_clusters |= self.event_limit.is_some();
        settings.subject_premium = self.subject_premium;
        settings.rules.algorithm = self.algorithm;
    }
}

#[derive(Args)]
#[command(next_help_heading = "Expenses and inflation of claims")]
pub struct ClaimFlags {
    /// Claims expenses as a share of the loss [default: not covered; with --alae-basis, the listed claims' own]
    #[arg(long, value_name = "SHARE", value_parser = parse)]
    alae: Option<f64>,
    /// How the treaty covers them [default: pro-rata]
    #[arg(long, value_name = "BASIS", value_parser = one_of::<ExpenseBasis>())]
    alae_basis: Option<ExpenseBasis>,
    /// none, full, franchise:10%, retroactive-franchise:10%, severe:20% or settlement
    #[arg(long, value_name = "CLAUSE", default_value = "none")]
    index_clause: IndexClause,
    /// The share of a claim that is paid by the end of each year, in today's money, such as 20%,55%,100%
    #[arg(long, value_name = "SHARES", value_delimiter = ',', value_parser = parse, conflicts_with = "settlement_years")]
    payment_pattern: Vec<f64>,
    /// Yearly, until claims are paid
    #[arg(long, value_name = "RATE", default_value = "0", value_parser = parse, allow_hyphen_values = true)]
    future_inflation: f64,
}

impl ClaimFlags {
    pub fn apply(&self, study: &mut Study, runner: &Immediate) -> Result<()> {
        let expenses = match (self.alae, self.alae_basis) {
            (None, None) => None,
            (Some(ratio), basis) => Some(ClaimsExpenses { basis: basis.unwrap_or_default(), ratio }),
            (None, Some(basis)) => {
                let own = steps::listed_expense_ratio(&Analysis::new(study, runner))?;
                Some(ClaimsExpenses {
                    basis,
                    ratio: own.ok_or_else(|| {
                        unusable!(
                            "No listed claim has its expenses. Give them with --alae, or name their column with \
                             --column alae=HEADER."
                        )
                    })?,
                })
            }
        };
        let terms = ClaimTerms {
            expenses,
            index_clause: self.index_clause,
            payment_pattern: self.payment_pattern.clone(),
            future_inflation: self.future_inflation,
        };
        study.pricing.tower_mut().set_claim_terms(&terms);
        Ok(())
    }
}

#[derive(Args)]
#[command(next_help_heading = "Technical premium")]
pub struct LoadingFlags {
    /// The load on the standard deviation [default: 20%]
    #[arg(long, value_parser = parse)]
    sd_load: Option<f64>,
    /// Load the value at risk less the expected loss at this rate instead
    #[arg(long, value_parser = parse, conflicts_with = "sd_load")]
    cost_of_capital: Option<f64>,
    /// The level of the value at risk [default: 99.5%]
    #[arg(long, value_parser = parse)]
    risk_level: Option<f64>,
    /// [default: 0]
    #[arg(long, value_parser = parse, allow_hyphen_values = true)]
    interest: Option<f64>,
    /// The mean delay from premium to payment [default: 0]
    #[arg(long, value_parser = parse)]
    settlement_years: Option<f64>,
    /// [default: 0]
    #[arg(long, value_parser = parse)]
    expenses: Option<f64>,
    /// [default: 0]
    #[arg(long, value_parser = parse)]
    pub brokerage: Option<f64>,
    /// Check each layer by simulating this many years
    #[arg(long, value_name = "YEARS")]
    simulate: Option<usize>,
    #[arg(long, default_value_t = 1)]
    seed: u64,
}

impl LoadingFlags {
    /// A loading whose flag is not given stays as the study has it.
    pub fn apply(&self, settings: &mut PricingSettings) {
        let usual = settings.rules.loadings;
        settings.rules.loadings = Loadings {
            risk_load: match (self.cost_of_capital, self.sd_load) {
                (Some(_), _) => RiskLoad::Capital,
                (None, Some(_)) => RiskLoad::Deviation,
                (None, None) => usual.risk_load,
            },
            deviation_load: self.sd_load.unwrap_or(usual.deviation_load),
            cost_of_capital: self.cost_of_capital.unwrap_or(usual.cost_of_capital),
            level: self.risk_level.unwrap_or(usual.level),
            interest: self.interest.unwrap_or(usual.interest),
            delay: self.settlement_years.unwrap_or(usual.delay),
            expenses: self.expenses.unwrap_or(usual.expenses),
            brokerage: self.brokerage.unwrap_or(usual.brokerage),
            ..usual
        };
        settings.simulated_years = self.simulate;
        settings.seed = self.seed;
    }
}
