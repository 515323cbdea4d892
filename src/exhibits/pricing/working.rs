//! A price unfolded into its formulas, with the user's own numbers.

use super::Focus;
use crate::error::Result;
use crate::exhibits::{Cell, Exhibit, Format, Table, worded};
use crate::notation::{amount, listed, percent, significant, typed, typed_percent};
use crate::pricing::{
    Approach, BurntLayer, ClaimCover, ClaimModel, EventTerms, Loadings, PricedLayer, Rating, RiskLoad, Rules, YearCost,
};
use crate::records::Business;
use crate::study::{Analysis, Outcome, Step};

/// A step of the working: its name, its formula, the same in numbers, and the result.
type WorkingRow = [Cell; 4];

fn step(name: impl Into<String>, formula: &str, numbers: String, result: Cell) -> WorkingRow {
    [name.into().into(), formula.into(), numbers.into(), result]
}

#[derive(PartialEq)]
struct Inputs {
    focus: Focus,
    approach: Option<Approach>,
    rules: Rules,
}

/// The working of one method's price, or by default of the selected one.
pub fn working(analysis: &Analysis, layer: usize, approach: Option<Approach>) -> Outcome<Exhibit> {
    let inputs =
        || Ok(Inputs { focus: Focus::of(analysis, layer, None)?, approach, rules: analysis.study.pricing.rules });
    worded(analysis, Step::quick("Showing the working"), inputs, build)
}

fn build(inputs: &Inputs) -> Result<Exhibit> {
    let Inputs { focus, approach, rules } = inputs;
    let layer = focus.layer();
    let approach = approach.filter(|approach| layer.ratings.contains_key(approach)).unwrap_or(layer.selected);
    let rating = &layer.ratings[&approach];
    let mut exhibit = focus.exhibit();
    let mut steps = match approach {
        Approach::Exposure => exposure(focus),
        Approach::BurningCost => burning(focus),
        Approach::FrequencySeverity => frequency(rating, layer.events),
        Approach::Blend => [exposure(focus), burning(focus), blend(focus, rules.credibility_claims)].concat(),
        Approach::Updated => updated(focus, rating),
        Approach::Weighted => vec![weighted(layer)],
        Approach::Own => {
            vec![step("Expected loss", "your own figure", String::new(), Format::Amount.of(rating.price.expected_loss))]
        }
    };
    steps.splice(..0, per_claim(layer.cover.per_claim()));
    steps.extend(premium(focus, rating, &rules.loadings));
    exhibit.summary = format!(
        "{} by {}: from the data to a technical premium of {}.",
        layer.cover.layer,
        approach.to_string().to_lowercase(),
        amount(rating.price.premium.technical)
    );
    exhibit.tables = vec![Table::new("Steps", ["Step", "Formula", "With your numbers", "Result"], steps)];
    Ok(exhibit)
}

/// Expenses and inflation act on each claim, before any method.
fn per_claim(cover: ClaimCover) -> Vec<WorkingRow> {
    if cover == cover.layer.into() {
        return Vec::new();
    }
    let [size, cost] = [cover.claim_factor(), cover.cost_factor()].map(|factor| significant(factor, 5));
    vec![
        step(
            "Retention, in today's money",
            "retention ÷ (growth of a claim until it is paid × (1 + included expenses) ÷ the index clause's factor)",
            format!("{} ÷ {size}", amount(cover.layer.retention)),
            Format::Amount.of(cover.reached().retention),
        ),
        step(
            "Cost of each unit above it",
            "that divisor × (1 + pro rata expenses) × the index clause's factor",
            format!("{size} × {cost}"),
            Format::Number.of(cover.scale()),
        ),
    ]
}

/// `singly` is the layer's loss where each claim stands alone.
fn with_events(events: EventTerms, singly: f64) -> Option<WorkingRow> {
    (events.saving() > 0.0 || events.load > 0.0).then(|| {
        step(
            "With events",
            "loss × (1 − the share that the event limit saves on the as-if claims) + catastrophe load",
            format!("{} × (1 − {}) + {}", amount(singly), percent(events.saving()), amount(events.load)),
            Format::Amount.of(events.loss(singly)),
        )
    })
}

/// Annual terms act on the year's total, so they need its whole distribution.
fn after_terms(name: &str, rating: &Rating) -> Option<WorkingRow> {
    let treaty = &rating.model.treaty;
    let price = &rating.price;
    let numbers = format!(
        "{} × mean of min(max(S − {}, 0), {}), where S has a mean of {}",
        typed_percent(treaty.share),
        typed(treaty.annual.retention),
        if treaty.annual.limit.is_finite() { typed(treaty.annual.limit) } else { "∞".into() },
        amount(rating.model.loss)
    );
    (!treaty.has_no_annual_terms() || treaty.share != 1.0).then(|| {
        step(
            format!("{name}, after annual terms"),
            "placed share × mean of min(max(year's loss S − annual deductible, 0), annual limit), less any corridor",
            numbers,
            Format::Amount.of(price.expected_loss),
        )
    })
}

fn exposure(focus: &Focus) -> Vec<WorkingRow> {
    let basis = &focus.methods.basis;
    let priced = focus.layer();
    let (Some(exposure), Some(parts), Some(rating)) =
        (&basis.exposure, &priced.exposure, priced.ratings.get(&Approach::Exposure))
    else {
        return Vec::new();
    };
    let layer = priced.cover.per_claim().reached();
    let volume = basis.exposure_volume();
    let mut steps = Vec::new();
    if let Some(rated) = exposure
        .risks(usize::MAX)
        .0
        .iter()
        .max_by(|a, b| a.layer_loss(layer).total_cmp(&b.layer_loss(layer)))
        .filter(|rated| rated.layer_loss(layer) > 0.0 && rated.risk.is_plain())
    {
        let rates = [layer.exhaustion(), layer.retention].map(|edge| rated.risk.rate_at(edge));
        let rates = rates.map(|rate| if rate.is_finite() { rate } else { rated.curve.reach().min(f64::MAX) });
        let [top, bottom] = rates.map(|rate| significant(rated.curve.retained_share(rate), 4));
        let numbers = format!(
            "{} × (G({}) − G({})) = {0} × ({top} − {bottom})",
            amount(volume * rated.ground_up),
            significant(rates[0], 3),
            significant(rates[1], 3)
        );
        let (name, formula) = match exposure.portfolio.business {
            Business::Property => (
                format!("For example, the risks insured for {}", amount(rated.risk.value)),
                "their expected loss from the ground up × (G(top ÷ sum insured) − G(retention ÷ sum insured))",
            ),
            Business::Liability => (
                format!("For example, the policies of {}", exposure.portfolio.groups[rated.risk.group].name),
                "their expected loss from the ground up × (G(top) − G(retention)), where G(d) is the factor at d \
                 times the policy's top, over that at its top",
            ),
        };
        steps.push(step(name, formula, numbers, Format::Amount.of(volume * rated.layer_loss(layer))));
    }
    let bands: Vec<String> = exposure
        .portfolio
        .groups
        .iter()
        .zip(&parts.by_group)
        .filter(|(_, loss)| **loss > 0.0)
        .map(|(group, loss)| {
            format!("{} × {}", amount(volume * group.expected_loss), percent(loss / group.expected_loss))
        })
        .collect();
    steps.push(step(
        "Exposure rating",
        "Σ over the bands: expected loss × the share of it in the layer",
        if bands.is_empty() { "no band reaches the layer".into() } else { bands.join(" + ") },
        Format::Amount.of(volume * parts.loss),
    ));
    steps.extend(with_events(priced.events, volume * parts.loss));
    steps.extend(after_terms("Exposure rating", rating));
    steps
}

fn burning(focus: &Focus) -> Vec<WorkingRow> {
    let basis = &focus.methods.basis;
    let priced = focus.layer();
    let (Some(experience), Some(burnt)) = (&basis.experience, &priced.burning) else { return Vec::new() };
    let cost = &burnt.cost;
    let recoveries = cost.years.iter().map(|year| amount(year.recovery)).collect::<Vec<_>>().join(" + ");
    let expected = Format::Amount.of(priced.expected_loss(Approach::BurningCost));
    let rating = &priced.ratings[&Approach::BurningCost];
    if !burnt.borrowed.mix.is_empty() || burnt.free_cover > 0.0 || priced.events.load > 0.0 {
        return borrowing(burnt, rating, priced.events.load_alone());
    }
    if !rating.model.treaty.has_no_annual_terms() {
        let losses = cost.years.iter().map(|year| amount(year.loss)).collect::<Vec<_>>().join(" + ");
        let volume = significant(experience.volume(basis.subject_premium), 5);
        let before_terms = step(
            "Loss to the layer",
            "Σ restated losses of each year ÷ years × today's volume over the average year's",
            format!("({losses}) ÷ {} × {volume}", cost.years.len()),
            Format::Amount.of(rating.model.loss),
        );
        return [before_terms].into_iter().chain(after_terms("Burning cost", rating)).collect();
    }
    if !experience.has_premiums {
        return vec![step(
            "Burning cost",
            "Σ restated recoveries of each year ÷ years",
            format!("({recoveries}) ÷ {}", cost.years.len()),
            expected,
        )];
    }
    vec![
        step(
            "Burning-cost rate",
            "Σ restated recoveries of each year ÷ Σ restated premiums",
            format!("({recoveries}) ÷ {}", amount(experience.years.iter().map(|year| year.premium).sum())),
            Format::Percent.of(cost.rate),
        ),
        step(
            "Burning cost",
            "rate × subject premium",
            format!(
                "{}% × {}",
                significant(100.0 * cost.rate, 5),
                amount(experience.mean_premium() * experience.volume(basis.subject_premium))
            ),
            expected,
        ),
    ]
}

/// Burning cost with past profiles, free cover or a catastrophe load.
fn borrowing(burnt: &BurntLayer, rating: &Rating, events: EventTerms) -> Vec<WorkingRow> {
    let sum =
        |of: fn(&YearCost) -> f64| burnt.cost.years.iter().map(|year| amount(of(year))).collect::<Vec<_>>().join(" + ");
    let rate = step(
        "Burning-cost rate",
        "Σ developed losses of each year ÷ Σ its restated premium × its mix",
        format!("({}) ÷ ({})", sum(|year| year.loss), sum(|year| year.volume)),
        Format::Number.of(burnt.cost.loss_rate),
    );
    let loss = step(
        "Loss to the layer",
        "rate × subject premium + free cover",
        format!("{} + {}", amount(burnt.loss - burnt.free_cover), amount(burnt.free_cover)),
        Format::Amount.of(burnt.loss),
    );
    [rate, loss].into_iter().chain(with_events(events, burnt.loss)).chain(after_terms("Burning cost", rating)).collect()
}

fn frequency(rating: &Rating, events: EventTerms) -> Vec<WorkingRow> {
    let count = rating.model.count;
    let loss = events.singly(rating.model.loss);
    let numbers = format!("{} × {}", significant(count, 5), amount(if count > 0.0 { loss / count } else { 0.0 }));
    [step(
        "Frequency-severity",
        "claims a year above the retention × their mean cost to the layer",
        numbers,
        Format::Amount.of(loss),
    )]
    .into_iter()
    .chain(with_events(events, loss))
    .chain(after_terms("Frequency-severity", rating))
    .collect()
}

fn updated(focus: &Focus, rating: &Rating) -> Vec<WorkingRow> {
    let basis = &focus.methods.basis;
    let events = focus.layer().events;
    let loss = events.singly(rating.model.loss);
    let Some(updated) = &basis.updated else { return Vec::new() };
    let listing = &updated.listing;
    let alone = basis.loss_of_profile(focus.layer()).unwrap_or_default();
    let before = updated.claims_expected_before();
    let after = updated.claims_expected_after(0.0);
    let years = listing.years.iter().map(|year| {
        format!(
            "{} × {}",
            significant(year.volume, 3),
            significant(updated.profile_alone.count_above(year.threshold), 3)
        )
    });
    let curve = super::updated::starting_curve(updated);
    let spread = match updated.business() {
        Business::Property => ", with each band spread over its range",
        Business::Liability => "",
    };
    let of_book = if updated.house_use().is_some() { ". Both corrections start from the house curve" } else { "" };
    let mut steps = vec![
        step("Profile alone", &format!("exposure rating on {curve}{spread}"), String::new(), Format::Amount.of(alone)),
        step(
            "Claims that it expects in the listing",
            "Σ over the years: premium as a share of the profile's × claims a year above that year's restated \
             threshold",
            years.collect::<Vec<_>>().join(" + "),
            Format::Number.of(before),
        ),
        step(
            "Correction of the level",
            &format!(
                "claims expected after the update ÷ before it. Bayes's rule moves them towards the {} listed, as far \
                 as the doubt about the loss ratio and the curve allows{of_book}",
                listing.claims.len()
            ),
            format!("{} ÷ {}", significant(after, 4), significant(before, 4)),
            Format::Number.of(after / before),
        ),
    ];
    if alone > 0.0 {
        let slope = (loss / after) / (alone / before);
        steps.push(step(
            "Correction of the slope",
            "the layer's yearly cost for each claim expected in the listing, after the update ÷ before it. The sizes \
             of the claims decide this, and their classes",
            format!("{} ÷ {}", amount(loss / after), amount(alone / before)),
            Format::Number.of(slope),
        ));
        steps.push(step(
            "Updated exposure",
            "profile alone × correction of the level × correction of the slope",
            format!("{} × {} × {}", amount(alone), significant(after / before, 4), significant(slope, 4)),
            Format::Amount.of(loss),
        ));
    }
    steps.extend(with_events(events, loss));
    steps.extend(after_terms("Updated exposure", rating));
    steps
}

fn weighted(layer: &PricedLayer) -> WorkingRow {
    let term = |(approach, weight): (Approach, f64)| {
        format!("{} × {}", percent(weight), amount(layer.expected_loss(approach).unwrap_or_default()))
    };
    let weights = layer.own_weights();
    let methods = listed(weights.iter().map(|(approach, _)| approach.to_string().to_lowercase()));
    step(
        "Expected loss",
        &format!("your own weights on {methods}"),
        weights.into_iter().map(term).collect::<Vec<_>>().join(" + "),
        Format::Amount.of(layer.expected_loss(Approach::Weighted)),
    )
}

fn blend(focus: &Focus, k: f64) -> Vec<WorkingRow> {
    let layer = focus.layer();
    let exposure = amount(layer.expected_loss(Approach::Exposure).unwrap_or_default());
    let burning = amount(layer.own_burning_cost.unwrap_or_default());
    let result = Format::Amount.of(layer.expected_loss(Approach::Blend));
    let Some(credibility) = layer.credibility else {
        return vec![step(
            "Blend",
            "exposure rating × experience over exposure on the working layers",
            format!("{exposure} × {}", significant(focus.tower.carried_ratio.unwrap_or(1.0), 5)),
            result,
        )];
    };
    let claims = significant(credibility.claims, 4);
    let weight = credibility.weight;
    vec![
        step(
            "Credibility Z",
            "n ÷ (n + k), where n claims are expected in the layer over the years observed",
            format!("{claims} ÷ ({claims} + {})", typed(k)),
            Format::Percent.of(weight),
        ),
        step(
            "Blend",
            "Z × burning cost + (1 − Z) × exposure rating",
            format!("{} × {burning} + {} × {exposure}", significant(weight, 4), significant(1.0 - weight, 4)),
            result,
        ),
    ]
}

fn premium(focus: &Focus, rating: &Rating, loadings: &Loadings) -> Vec<WorkingRow> {
    let price = &rating.price;
    let premium = rating.price.premium;
    let (formula, numbers) = match price.loaded_on {
        RiskLoad::Deviation => (
            "load × standard deviation of the year's recoveries",
            format!(
                "{} × {}",
                typed_percent(loadings.deviation_load),
                Format::Amount.or_word(price.standard_deviation, "infinity")
            ),
        ),
        RiskLoad::Capital => (
            "cost of capital × (value at risk − expected loss)",
            format!(
                "{} × ({} − {})",
                typed_percent(loadings.rate_on_capital()),
                amount(price.value_at_risk),
                amount(price.expected_loss)
            ),
        ),
    };
    let income = premium.technical * price.income_factor();
    // Where reinstatement premiums bear none, it is a smaller share of the whole income than the slip's.
    let brokerage = if income > 0.0 { premium.brokerage / income } else { price.income.costs.brokerage };
    let mut steps = vec![
        step("Risk load", formula, numbers, Format::Amount.of(premium.risk_load)),
        step(
            if price.income_factor() == 1.0 { "Technical premium" } else { "Income needed" },
            "(expected loss + risk load) × discount ÷ (1 − expenses − brokerage)",
            format!(
                "({} + {}) × {} ÷ (1 − {} − {})",
                amount(price.expected_loss),
                amount(premium.risk_load),
                crate::notation::trimmed(price.discount, 5),
                typed_percent(loadings.expenses),
                crate::notation::trimmed(100.0 * brokerage, 6) + "%"
            ),
            Format::Amount.of(income),
        ),
    ];
    steps.extend((price.income_factor() != 1.0).then(|| {
        step(
            "Technical premium",
            if rating.model.treaty.clauses.change_the_income() {
                "income needed ÷ expected income for each unit of premium, after reinstatement premiums and clauses"
            } else {
                "income needed ÷ (1 + expected reinstatement premiums for each unit of premium)"
            },
            format!("{} ÷ {}", amount(income), significant(price.income_factor(), 5)),
            Format::Amount.of(premium.technical),
        )
    }));
    steps.extend(focus.layer().cover.rate_on_line(premium.technical).map(|rate| {
        step(
            "Rate on line",
            "technical premium ÷ placed limit",
            format!(
                "{} ÷ {}",
                amount(premium.technical),
                amount(rating.model.treaty.layer.limit * rating.model.treaty.share)
            ),
            Format::Percent.of(rate),
        )
    }));
    steps
}
