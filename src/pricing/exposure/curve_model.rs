//! The curve that each risk is rated on, and how sure it is.

use crate::curves::{Curve, CurveBySize, LimitLaw, Nudged, SetCurves, UpToLimit};
use crate::error::Result;
use crate::fitting::{JointFit, Uncertainty};
use std::sync::Arc;

/// Each `nudged` has the model moved a little in each independent direction of its error, or is empty. `level` is that
/// of the intervals that follow from them.
#[derive(Debug, Clone)]
pub enum CurveModel {
    Single {
        curve: Curve,
        uncertainty: Option<Arc<Uncertainty>>,
    },
    BySize {
        curves: CurveBySize,
        nudged: Vec<Nudged>,
        level: f64,
    },
    Set {
        curves: Arc<SetCurves>,
        level: f64,
    },
    /// In the study's currency and the pricing year's money.
    InMoney {
        law: Arc<LimitLaw>,
        nudged: Vec<LimitLaw>,
        level: f64,
    },
}

impl CurveModel {
    pub fn certain(curve: Curve) -> Self {
        Self::Single { curve, uncertainty: None }
    }

    pub fn certain_in_money(law: LimitLaw) -> Self {
        Self::InMoney { law: law.into(), nudged: Vec::new(), level: 0.0 }
    }

    /// The curve of a class at a sum insured, or at the top of a policy.
    pub(super) fn at(&self, class: Option<&str>, value: f64) -> Result<Curve> {
        match self {
            Self::Single { curve, .. } => Ok(curve.clone()),
            Self::BySize { curves, .. } => curves.at(value),
            Self::Set { curves, .. } => curves.for_class(class).at(value),
            Self::InMoney { law, .. } => Ok(Arc::new(UpToLimit::new(law.clone(), value)?)),
        }
    }

    pub(super) fn nudged(&self) -> Vec<Nudged<Self>> {
        match self {
            Self::Single { .. } | Self::Set { .. } => Vec::new(),
            Self::BySize { nudged, level, .. } => {
                let model =
                    |curves: &CurveBySize| Self::BySize { curves: curves.clone(), nudged: Vec::new(), level: *level };
                nudged.iter().map(|Nudged { curves, by }| Nudged { curves: model(curves), by: *by }).collect()
            }
            Self::InMoney { nudged, .. } => nudged
                .iter()
                .map(|law| Nudged { curves: Self::certain_in_money(law.clone()), by: JointFit::NUDGE })
                .collect(),
        }
    }

    /// With every claim multiplied. Only a curve in money changes.
    pub fn inflated(&self, factor: f64) -> Self {
        match self {
            Self::InMoney { law, .. } => Self::certain_in_money(law.inflated(factor)),
            other => other.clone(),
        }
    }
}
