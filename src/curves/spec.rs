//! Curves as plain data: what is typed, saved and compared.

use super::{CappedPareto, Curve, LimitCurve, LimitLaw, Lognormal, Mbbefd, Pareto, Polyline, Spliced, Weibull};
use crate::choice::{Choice, choice};
use crate::error::{Error, Result, ensure, unusable};
use crate::notation::{parse, parse_named, symbol, trimmed, typed_percent};
use crate::numerics::Xy;
use crate::records::Business;
use serde::{Deserialize, Serialize};
use std::sync::Arc;

/// The market's standard curves, each a Swiss Re c.
pub const STANDARD_CURVES: [(&str, f64); 5] = [("Y1", 1.5), ("Y2", 2.0), ("Y3", 3.0), ("Y4", 4.0), ("Lloyd's", 5.0)];

choice! {
    /// A parametric family of curves.
    pub enum Family {
        Mbbefd = "mbbefd", "MBBEFD";
        SwissRe = "swissre", "Swiss Re c";
        Pareto = "pareto", "Pareto";
        CappedPareto = "capped-pareto", "Capped Pareto";
        Lognormal = "lognormal", "Lognormal";
        Weibull = "weibull", "Weibull";
    }
}

impl Family {
    pub fn parameter_names(self) -> &'static [&'static str] {
        match self {
            Self::Mbbefd => &["b", "g"],
            Self::SwissRe => &["c"],
            Self::Pareto | Self::CappedPareto => &["alpha"],
            Self::Lognormal => &["mu", "sigma"],
            Self::Weibull => &["scale", "shape"],
        }
    }

    pub fn needs_threshold(self) -> bool {
        matches!(self, Self::Pareto | Self::CappedPareto)
    }

    /// The curve of y = (x − t) / (1 − t), from parameters in the order of their names.
    pub fn tail(self, parameters: &[f64], threshold: f64) -> Result<Curve> {
        let names = self.parameter_names();
        ensure!(parameters.len() == names.len(), "{self} takes the parameters {}.", names.join(", "));
        Ok(match self {
            Self::Mbbefd => Arc::new(Mbbefd::new(parameters[0], parameters[1])?),
            Self::SwissRe => Arc::new(Mbbefd::swiss_re(parameters[0])?),
            Self::Pareto => Arc::new(Pareto::new(parameters[0], threshold)?),
            Self::CappedPareto => Arc::new(CappedPareto::new(parameters[0], threshold)?),
            Self::Lognormal => Arc::new(Lognormal::new(parameters[0], parameters[1])?),
            Self::Weibull => Arc::new(Weibull::new(parameters[0], parameters[1])?),
        })
    }
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
pub enum CurveSpec {
    /// A family's curve over the whole range.
    Parametric { family: Family, parameters: Vec<f64> },
    /// Points (retention, share), joined by straight lines.
    Table { points: Vec<Xy> },
    /// A table up to the threshold, and a family's curve above it.
    Spliced { body: Vec<Xy>, threshold: f64, family: Family, parameters: Vec<f64> },
    /// An increased-limit curve.
    InMoney(LimitCurve),
}

impl CurveSpec {
    pub fn swiss_re(c: f64) -> Self {
        Self::Parametric { family: Family::SwissRe, parameters: vec![c] }
    }

    pub fn mbbefd(b: f64, g: f64) -> Self {
        Self::Parametric { family: Family::Mbbefd, parameters: vec![b, g] }
    }

    /// The business that the curve can rate.
    pub fn business(&self) -> Business {
        if let Self::InMoney(_) = self { Business::Liability } else { Business::Property }
    }

    /// Reads the curve as an increased-limit curve. A lognormal's text can mean either kind; one of destruction rates
    /// has a negative μ.
    pub fn in_money(&self) -> Result<LimitCurve> {
        let curve = match self {
            Self::InMoney(curve) => curve.clone(),
            Self::Parametric { family: Family::Lognormal, parameters }
                if let [mu @ (0.0..), sigma] = parameters[..] =>
            {
                LimitLaw::Lognormal { mu, sigma }.into()
            }
            _ => {
                return Err(unusable!(
                    "{self} is a property curve, which needs sums insured. A limits profile needs an increased-limit \
                     curve, such as riebesell:z=20%."
                ));
            }
        };
        curve.law.check().map(|()| curve)
    }

    pub fn check(&self) -> Result<()> {
        if let Self::InMoney(curve) = self { curve.law.check() } else { self.build().map(drop) }
    }

    pub fn build(&self) -> Result<Curve> {
        match self {
            Self::Parametric { family, parameters } => family.tail(parameters, 0.0),
            Self::Table { points } => Ok(Arc::new(Polyline::from_table(points)?)),
            Self::InMoney(curve) => Err(unusable!(
                "{curve} is an increased-limit curve, for policies with a limit and no sum insured. Risks with sums \
                 insured need an exposure curve, such as swissre:3. If a profile's bands are of limits, choose that \
                 column as the policy limit."
            )),
            Self::Spliced { body, threshold, family, parameters } => {
                ensure!((0.0..1.0).contains(threshold), "A curve's threshold must lie between 0% and 100%.");
                let body = Arc::new(Polyline::from_table(body)?);
                Ok(Arc::new(Spliced::new(body, *threshold, family.tail(parameters, *threshold)?)))
            }
        }
    }
}

impl std::fmt::Display for CurveSpec {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let described = |family: Family, parameters: &[f64]| {
            let pairs = family.parameter_names().iter().zip(parameters);
            let pairs: Vec<String> =
                pairs.map(|(name, value)| format!("{} = {}", symbol(name), trimmed(*value, 4))).collect();
            format!("{} {}", family.label().trim_end_matches(" c"), pairs.join(", "))
        };
        match self {
            Self::Parametric { family, parameters } => f.write_str(&described(*family, parameters)),
            Self::InMoney(curve) => write!(f, "{curve}"),
            Self::Table { points } => write!(f, "Table of {} points", points.len()),
            Self::Spliced { threshold, family, parameters, .. } => {
                write!(f, "{} above {}", described(*family, parameters), typed_percent(*threshold))
            }
        }
    }
}

/// Reads `swissre:4`, `mbbefd:b=0.07,g=650`, `mbbefd:a=0.2,b=0.04`, a standard name such as `Y3`, or a bare c.
impl std::str::FromStr for CurveSpec {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let letters = |name: &str| name.to_lowercase().replace(|c: char| !c.is_alphanumeric(), "");
        if let Some((_, c)) =
            STANDARD_CURVES.iter().find(|(name, _)| letters(name) == letters(text).replace("swissre", ""))
        {
            return Ok(Self::swiss_re(*c));
        }
        let has_money =
            ["riebesell", "mixed", "currency=", "year=", "min="].iter().any(|word| text.to_lowercase().contains(word));
        if has_money || (letters(text).starts_with("pareto") && text.contains("scale=")) {
            return text.parse().map(Self::InMoney);
        }
        let unknown = || unusable!("\"{text}\" is not a curve such as swissre:4, Y3 or mbbefd:b=0.07,g=650.");
        let (family, rest) = text.split_once(':').unwrap_or(("swissre", text));
        let family: Family = letters(family).parse().map_err(|_| unknown())?;
        let spec = match family {
            Family::SwissRe => {
                Self::swiss_re(parse(rest.trim().trim_start_matches(['c', 'C', '=', ' '])).map_err(|_| unknown())?)
            }
            Family::Mbbefd if rest.contains("a=") => {
                let pair = parse_named(rest, &["a", "b"])?;
                let curve = Mbbefd::from_a_b(pair[0], pair[1])?;
                Self::mbbefd(pair[1], curve.g())
            }
            family => Self::Parametric { family, parameters: parse_named(rest, family.parameter_names())? },
        };
        match spec.build() {
            Ok(_) => Ok(spec),
            Err(error) => spec.in_money().map(Self::InMoney).map_err(|_| error),
        }
    }
}
