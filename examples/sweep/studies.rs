//! A generated study: an account's files, with a tower and settings that a user might have chosen.

use super::files::{Account, any_size, one_of};
use super::{curves, desk, particulars};
use firstloss::choice::Choice;
use firstloss::curves::LimitLaw;
use firstloss::fitting::BandMethod;
use firstloss::frontier::Solver;
use firstloss::import::Source;
use firstloss::numerics::elementary::round_significant;
use firstloss::numerics::random::{Stream, stream};
use firstloss::pricing::{
    AnnualTerms, Approach, ClaimTerms, ClaimsExpenses, Clauses, Cover, IndexClause, Layer, Pattern, Quote, QuoteUnit,
    Reinstatements, Selection, Tower, TrendSource, YoungYears,
};
use firstloss::records::TableKind;
use firstloss::study::{Study, TableSlot};
use rand::RngExt;

/// The study of a seed. It is the same on every machine.
pub fn study(seed: u64) -> Study {
    let random = &mut stream(seed, 0);
    let account = Account::draw(random);
    let mut study = with_files(&account, random);
    if random.random_bool(0.3) {
        let earlier = Account { claims: account.claims * 9 / 10, premium: 0.9 * account.premium, ..account.clone() };
        study.hold_last_year(&with_files(&earlier, random));
    }
    if random.random_bool(0.2) {
        study.pricing.towers.push(Tower { name: "Alternative".into(), ..tower(&account, random) });
    }
    if random.random_bool(0.15) {
        add_market(&mut study, &account, random);
    }
    if random.random_bool(0.15) {
        put(&mut study, TableKind::Scenarios, account.scenarios(random));
        study.frontier.scenarios_alone = true;
    }
    if random.random_bool(0.15) {
        put(&mut study, TableKind::Policies, account.policies(random));
    }
    curves::vary(&mut study, random);
    desk::furnish(&mut study, seed);
    study
}

/// A small account with a market, a book and policies. An odd seed has the methods that are off by default.
pub fn study_of_every_page(seed: u64) -> Study {
    let random = &mut stream(seed, 0);
    let account = Account { claims: 60, ..Account::draw(random) };
    let mut study = with_files(&account, random);
    put(&mut study, TableKind::Profile, account.profile(random));
    put(&mut study, TableKind::Premiums, account.premiums());
    study.pricing.tower_mut().covers.truncate(2);
    study.renewal.expiring.covers = study.pricing.tower().covers.iter().map(Cover::expired).collect();
    add_market(&mut study, &account, random);
    put(&mut study, TableKind::Scenarios, account.scenarios(random));
    study.frontier.scenarios_alone = true;
    put(&mut study, TableKind::Policies, account.policies(random));
    if seed % 2 == 1 {
        study.curves.fit.band.method = BandMethod::Bootstrap;
        study.curves.show_own = true;
        study.pricing.frequency.typed = true;
        study.pricing.simulated_years = Some(1000);
        study.pricing.experience.development = Pattern::typed(vec![0.6, 0.9, 1.0]);
        study.pricing.experience.claims_trend.source = TrendSource::Flat;
        study.frontier.search.solver = Solver::Plain;
    }
    study
}

fn any<T: Choice>(random: &mut Stream) -> T {
    one_of(random, T::ALL)
}

fn put(study: &mut Study, slot: impl Into<TableSlot>, text: String) {
    let slot = slot.into();
    study.put_source(slot, Source::from_bytes(&format!("{slot} (generated).csv"), text.into_bytes()));
}

fn with_files(account: &Account, random: &mut Stream) -> Study {
    // One in ten is a study of the first release.
    let mut study = if random.random_bool(0.9) { Study::default() } else { Study::of_first_release() };
    study.pricing.proposal = None;
    let has_claims = account.claims > 0;
    let has_profile = !has_claims || random.random_bool(0.85);
    if has_profile {
        put(&mut study, TableKind::Profile, account.profile(random));
    }
    if has_claims {
        put(&mut study, TableKind::Claims, account.listing(random));
    } else {
        study.pricing.experience.no_claims = true;
        study.pricing.experience.reporting_threshold = Some(account.threshold);
    }
    if !has_profile || random.random_bool(0.9) {
        put(&mut study, TableKind::Premiums, account.premiums());
    }
    if random.random_bool(0.7) {
        put(&mut study, TableKind::Index, account.index());
    } else if random.random_bool(0.5) {
        study.pricing.experience.claims_trend.source = TrendSource::Flat;
        study.pricing.experience.claims_trend.rate = random.random_range(0.0..0.1);
    }
    study.pricing.towers = vec![tower(account, random)];
    // The starting curve of a limits profile has no mean, which a policy without a limit needs.
    if mentions(&study, TableKind::Profile, "unlimited") {
        let law = LimitLaw::Pareto { alpha: any_size(random, 1.1, 3.0), scale: account.threshold / 5.0 };
        study.curves.own_in_money = law.into();
    }
    vary_settings(&mut study, account, random);
    particulars::add(&mut study, account, random);
    // A triangle needs several valuations of each claim.
    if study.pricing.experience.young_years == YoungYears::Schnieper && !mentions(&study, TableKind::Claims, "31.12.") {
        study.pricing.experience.young_years = YoungYears::GrossUp;
    }
    study
}

fn mentions(study: &Study, kind: TableKind, word: &str) -> bool {
    study.sources.get(&kind).is_some_and(|file| String::from_utf8_lossy(&file.bytes).contains(word))
}

/// Each setting keeps its default in most studies.
fn vary_settings(study: &mut Study, account: &Account, random: &mut Stream) {
    let pricing = &mut study.pricing;
    for setting in 0..13 {
        if !random.random_bool(0.2) {
            continue;
        }
        match setting {
            0 => pricing.portfolio.spread = !pricing.portfolio.spread,
            1 => pricing.portfolio.loss_ratio = Some(random.random_range(0.2..1.1)),
            2 => pricing.frequency.family = any(random),
            3 => pricing.frequency.counts = any(random),
            4 => pricing.experience.young_years = any(random),
            5 => pricing.experience.free_cover = true,
            6 => pricing.rules.default_price = any(random),
            7 => pricing.rules.blend = any(random),
            8 => pricing.rules.loadings.risk_load = any(random),
            9 => pricing.rules.loadings.brokerage = 0.1,
            10 => pricing.subject_premium = Some(account.premium * any_size(random, 0.5, 2.0)),
            11 => pricing.inuring.quota_share = 0.3,
            _ => pricing.simulated_years = Some(1000),
        }
    }
}

/// A tower of one to four layers, which may start below the threshold and end above the largest risk.
fn tower(account: &Account, random: &mut Stream) -> Tower {
    let per_claim =
        if account.is_liability && random.random_bool(0.7) { claim_terms(random) } else { ClaimTerms::default() };
    let mut retention = round_significant(account.threshold * any_size(random, 0.5, 5.0), 2);
    let layers = random.random_range(1..=4);
    let cover = |_| {
        let layer = Layer { limit: round_significant(retention * any_size(random, 0.3, 10.0), 2), retention };
        retention = layer.exhaustion();
        let terms = AnnualTerms { per_claim: per_claim.clone(), ..annual_terms(layer, random) };
        let quote = Quote { unit: QuoteUnit::Premium, value: layer.limit * terms.share * any_size(random, 0.005, 2.0) };
        let selection =
            Selection { approach: any::<Approach>(random), reason: "A trial".into(), ..Selection::default() };
        let mut cover = Cover { terms, selection: random.random_bool(0.15).then_some(selection), ..layer.into() };
        cover.set_quote(random.random_bool(0.6).then_some(quote));
        cover
    };
    let mut covers: Vec<Cover> = (0..layers).map(cover).collect();
    if let Some(top) = covers.last_mut().filter(|_| random.random_bool(0.2)) {
        top.layer.limit = f64::INFINITY;
        // The others keep a quote that has lapsed.
        if random.random_bool(0.7) {
            top.set_quote(top.quote);
        }
    }
    Tower { name: "Proposed".into(), covers }
}

fn annual_terms(layer: Layer, random: &mut Stream) -> AnnualTerms {
    let mut terms = AnnualTerms::default();
    let Clauses { pro_rata_time, no_claims_bonus, profit_commission, minimum_premium, .. } = &mut terms.clauses;
    for term in 0..10 {
        if !random.random_bool(if term == 0 { 0.5 } else { 0.1 }) {
            continue;
        }
        match term {
            0 => {
                let price = one_of(random, &[0.0, 0.5, 1.0]);
                terms.reinstatements = Some(Reinstatements(vec![price; random.random_range(0..5)]));
            }
            1 | 2 => terms.deductible = round_significant(layer.limit * any_size(random, 0.1, 5.0), 2),
            3 => terms.limit = Some(round_significant(layer.limit * any_size(random, 1.0, 20.0), 2)),
            4 => terms.share = 0.6,
            5 => terms.corridor = Some(Layer { limit: layer.limit / 2.0, retention: layer.limit / 2.0 }),
            6 => *pro_rata_time = true,
            7 => *no_claims_bonus = 0.1,
            8 => *profit_commission = 0.2,
            _ => *minimum_premium = Some(0.8),
        }
    }
    terms
}

fn claim_terms(random: &mut Stream) -> ClaimTerms {
    let years = random.random_range(1..12);
    ClaimTerms {
        expenses: random.random_bool(0.6).then(|| ClaimsExpenses { basis: any(random), ratio: 0.15 }),
        index_clause: IndexClause::usual(any(random)),
        payment_pattern: (1..=years).map(|year| f64::from(year) / f64::from(years)).collect(),
        future_inflation: random.random_range(0.0..0.08),
    }
}

fn add_market(study: &mut Study, account: &Account, random: &mut Stream) {
    for cedant in 0..random.random_range(1..=8) {
        let neighbour = account.neighbour(random);
        let files = [
            (TableKind::Claims, neighbour.listing(random)),
            (TableKind::Premiums, neighbour.premiums()),
            (TableKind::Profile, neighbour.profile(random)),
        ];
        for ((kind, text), id) in files.into_iter().zip(3 * cedant + 1..) {
            put(study, TableSlot::Market(kind, id), text);
            study.market.files.entry(id).and_modify(|file| file.cedant = format!("Cedant {}", cedant + 1));
        }
    }
    study.market.retentions.from = 1.5 * account.threshold;
    study.market.retentions.to = account.largest_risk / 2.0;
    study.market.resamples = 50;
}
