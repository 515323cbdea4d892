//! What a user might have done on the Curves page: the settings, and the ways of looking at them.

use super::files::{any_size, one_of};
use firstloss::choice::Choice;
use firstloss::curves::Family;
use firstloss::exhibits::curves::CurvesInView;
use firstloss::fitting::{Grouping, SizeModel};
use firstloss::numerics::Span;
use firstloss::numerics::random::Stream;
use firstloss::study::steps::{self, ClaimAxis};
use firstloss::study::{Analysis, Immediate, PricingCurve, Study};
use rand::RngExt;

/// Claims without sums insured leave the study as it is, but for the start of their Pareto.
pub fn vary(study: &mut Study, random: &mut Stream) {
    study.curves.pareto_start = random.random_bool(0.2).then(|| any_size(random, 1e3, 1e8));
    let Ok(all) = steps::all_claims(&Analysis::new(study, &Immediate::default())) else { return };
    let curves = &mut study.curves;
    curves.examined = one_of(random, Family::ALL);
    curves.size.model = one_of(random, SizeModel::ALL);
    curves.fit.threshold = one_of(random, &[0.0, 0.001, 0.03, 0.03, 0.3]);
    let claims = [(); 2].map(|()| one_of(random, &all.observations));
    match (random.random_range(0..6), &all.table) {
        (0, _) => curves.selection.sums_insured = Some(Span::new(claims[0].sum_insured, 10.0 * claims[1].sum_insured)),
        (1, _) => {
            curves.selection.years = all.year_of(&claims[0]).map(|year| Span::new(year.into(), f64::from(year) + 3.0))
        }
        (2, Some(table)) => claims.iter().for_each(|claim| curves.selection.toggle(table, claim.row as usize)),
        _ => {}
    }
    let set = steps::fitted_set(&Analysis::new(study, &Immediate::default()), jiff::civil::date(2026, 1, 1));
    match (random.random_range(0..4), set) {
        (0, Ok(_)) => study.curves.pricing_curve = PricingCurve::BySize,
        (1, Ok(mut fitted)) => {
            // As if it came from another account, so that the update starts from it.
            fitted.set.source.fitted_to.take_if(|_| random.random_bool(0.7));
            study.price_with_set(fitted.set.into());
        }
        _ => {}
    }
}

/// The ways of looking at the page that are not the usual one. Together they reach every grouping and both tails.
pub fn other_views(study: &Study) -> Vec<CurvesInView> {
    let layers = [Span::new(0.0, 0.01), Span::new(0.05, 0.25), Span::new(0.9, 1.0), Span::new(0.0, 1.0)];
    let in_view = |(&grouping, layer): (&Grouping, Span)| CurvesInView {
        grouping,
        layer,
        claim_axis: ClaimAxis::Year,
        pointed: Some(0),
        shows_regressions: true,
        is_tail_of_amounts: grouping == Grouping::Class,
        set: study.curve_set.clone(),
        ..CurvesInView::default()
    };
    Grouping::ALL.iter().zip(layers).map(in_view).collect()
}
