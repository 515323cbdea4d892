//! What moves a layer's price, and how the rate follows retention and limit.

use crate::error::Result;
use crate::pricing::{Basis, Cover, FrequencyModel, Layer, Rules, Tower, TypedClass};
use crate::progress::Progress;
use std::sync::Arc;

/// The technical premium with one assumption lowered and raised.
#[derive(Debug, Clone, PartialEq)]
pub struct Swing {
    pub name: &'static str,
    pub ends: [f64; 2],
}

#[derive(Clone)]
struct Case {
    basis: Basis,
    rules: Rules,
    tower: Tower,
}

/// Changes a case in a direction of −1 or 1. A direction of 0 gives the case to compare with.
type Change<'a> = &'a dyn Fn(&mut Case, f64) -> Result<()>;

/// The assumptions that move the selected price of one layer, the strongest first.
pub fn tornado(basis: &Basis, tower: &Tower, index: usize, rules: &Rules, progress: &Progress) -> Result<Vec<Swing>> {
    let base = Case { basis: basis.clone(), rules: *rules, tower: tower.clone() };
    let premium = |case: &Case| -> Result<f64> {
        // Only a ratio that is carried up ties a layer to the others.
        let alone = case.rules.blend != crate::pricing::BlendRule::CarriedRatio;
        let covers: Vec<Cover> = if alone { vec![case.tower.covers[index].clone()] } else { case.tower.covers.clone() };
        let priced = case.basis.price(&Tower { name: String::new(), covers }, &case.rules, None, progress)?;
        Ok(priced.layers[if alone { 0 } else { index }].rating().price.premium.technical)
    };
    let exposure = |case: &mut Case, losses: f64, values: f64| {
        case.basis.exposure =
            basis.exposure.as_ref().map(|exposure| exposure.scaled(losses, values).map(Arc::new)).transpose()?;
        Ok(())
    };
    let layer = tower.covers[index].layer;
    let curve = basis
        .exposure
        .as_ref()
        .map(|exposure| exposure.layer(layer))
        .and_then(|exact| Some([exact.interval?.lower / exact.loss, 1.0, exact.interval?.upper / exact.loss]));
    let least = tower.covers.iter().map(|cover| cover.layer.retention).fold(f64::INFINITY, f64::min);
    let frequency = |case: &mut Case, change: &dyn Fn(&mut TypedClass)| {
        case.basis.frequency = basis.frequency.as_ref().map(|model| {
            let mut model = FrequencyModel::clone(model);
            model.classes.iter_mut().for_each(change);
            Arc::new(model)
        });
        Ok(())
    };
    let tenth = |side: f64| 1.0 + 0.1 * side;
    let reshape = |case: &mut Case, to: Layer| {
        let cover = &mut case.tower.covers[index];
        cover.selection.take_if(|selection| selection.approach == crate::pricing::Approach::Own);
        cover.layer = to;
        Ok(())
    };
    let changes: [(&str, Change); 10] = [
        ("Loss ratio ±10%", &|case, side| exposure(case, tenth(side), 1.0)),
        ("Sums insured ±10%", &|case, side| exposure(case, 1.0, tenth(side))),
        ("Curve, over its interval", &|case, side| {
            exposure(case, curve.map_or(1.0, |ends| ends[(side + 1.0) as usize]), 1.0)
        }),
        ("Past claims ±10%", &|case, side| {
            case.basis.experience = basis.experience.as_ref().map(|past| Arc::new(past.inflated(tenth(side), least)));
            Ok(())
        }),
        ("Claim count ±10%", &|case, side| frequency(case, &|class| class.count *= tenth(side))),
        ("First severity parameter ±10%", &|case, side| {
            frequency(case, &|class| class.severity.parameters[0] *= tenth(side))
        }),
        ("Retention ±10%", &|case, side| reshape(case, Layer { retention: layer.retention * tenth(side), ..layer })),
        ("Limit ±10%", &|case, side| reshape(case, Layer { limit: layer.limit * tenth(side), ..layer })),
        ("Credibility k halved, doubled", &|case, side| {
            case.rules.credibility_claims *= side.exp2();
            Ok(())
        }),
        ("Risk load ±25%", &|case, side| {
            case.rules.loadings.deviation_load *= 1.0 + 0.25 * side;
            case.rules.loadings.cost_of_capital *= 1.0 + 0.25 * side;
            Ok(())
        }),
    ];
    let centre = premium(&base)?;
    let mut swings = Vec::new();
    for (name, change) in changes {
        let at = |side: f64| {
            let mut case = base.clone();
            change(&mut case, side).and_then(|()| premium(&case)).ok()
        };
        let ends = (|| {
            let unmoved = at(0.0).filter(|premium| *premium > 0.0)?;
            Some([at(-1.0)?, at(1.0)?].map(|end| centre * end / unmoved))
        })();
        progress.check()?;
        swings.extend(ends.filter(|[low, high]| (high - low).abs() > 1e-4 * centre).map(|ends| Swing { name, ends }));
    }
    let width = |swing: &Swing| (swing.ends[1] - swing.ends[0]).abs();
    swings.sort_by(|a, b| width(b).total_cmp(&width(a)));
    Ok(swings)
}

/// The leading method's expected loss before annual terms, by limit and then retention.
pub fn rate_grid(basis: &Basis, retentions: &[f64], limits: &[f64]) -> Vec<Vec<f64>> {
    let loss = |layer: Layer| basis.leading().map_or(0.0, |(_, model, volume)| volume * model.layer_loss(layer));
    limits.iter().map(|&limit| retentions.iter().map(|&retention| loss(Layer { limit, retention })).collect()).collect()
}
