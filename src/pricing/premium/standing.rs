//! Where a quoted premium Q stands against the selected price, for a layer and for a whole tower.
//!
//! With F the income factor, v the discount and K the share of the income that costs leave, the loss ratio is expected
//! loss / (Q·F) and
//! the margin K − v·loss ratio. The quote is adequate if the true pure premium is at most K·Q / v. A year is a losing one if
//! v·recoveries exceed K·income.

use super::{Loadings, PricedLayer, PricedTower, Rating};
use crate::choice::choice;
use crate::error::{Result, ensure};
use crate::numerics::statistics::{mean, sorted, standard_deviation};
use crate::pricing::{Range, shared_years};
use crate::progress::Progress;

/// A quote within this share of the technical premium is fair.
const FAIR: f64 = 0.05;
/// A quote with this chance of being enough is not called too cheap.
const ABOUT_EVEN: f64 = 0.4;
/// They give a chance to half a point, within a frame.
const YEARS_OF_A_TOWER: usize = 40_000;
/// A correlation to three digits.
const YEARS_OF_A_DEVIATION: usize = 400_000;

choice! {
    pub enum Verdict {
        /// The selected method sees no loss.
        None = "none", "No verdict";
        TooCheap = "too-cheap", "Too cheap";
        /// It is expected to lose money, though it may well be enough: the range reaches much further up than down.
        Borderline = "borderline", "Borderline";
        Thin = "thin", "Thin";
        Fair = "fair", "Fair";
        Ample = "ample", "Ample";
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Standing {
    pub premium: f64,
    pub technical: f64,
    /// The range of the technical premium.
    pub range: Option<Range>,
    pub loss_ratio: f64,
    /// What is left of the income after costs and discounted losses.
    pub margin: f64,
    pub least_margin: f64,
    /// Whether any brokerage or expenses come off the income.
    pub has_costs: bool,
    /// The chance that the quote, less costs, is at least the true expected loss.
    pub chance_of_adequacy: Option<f64>,
}

/// A layer's price with the premium that is quoted for it.
type Quoted<'a> = (&'a Rating, f64);

impl Standing {
    /// The standing of some layers together.
    fn of(layers: &[Quoted], level: Option<f64>, loadings: &Loadings) -> Self {
        let sum = |of: &dyn Fn(&Quoted) -> f64| layers.iter().map(of).sum::<f64>();
        let ranges = || layers.iter().map(|(rating, _)| rating.range);
        let premium = sum(&|(_, premium)| *premium);
        let loss = sum(&|(rating, _)| rating.price.expected_loss);
        let discount = if loss > 0.0 {
            sum(&|(rating, _)| rating.price.discount * rating.price.expected_loss) / loss
        } else {
            1.0
        };
        let income = sum(&|(rating, premium)| rating.price.income.expected(*premium));
        let kept = sum(&|(rating, premium)| rating.price.income.net(*premium)) / income;
        let loss_ratio = loss / income;
        let pure_premium: Option<Range> = ranges().map(|range| Some(range?.pure_premium)).sum();
        let chance = |(range, level): (Range, f64)| range.chance_below(premium * kept / discount, level);
        Self {
            premium,
            technical: sum(&|(rating, _)| rating.price.premium.technical),
            range: ranges().map(|range| Some(range?.technical)).sum(),
            loss_ratio,
            margin: kept - loss_ratio * discount,
            least_margin: loadings.least_margin,
            has_costs: kept < 1.0,
            chance_of_adequacy: pure_premium.filter(|range| range.upper > 0.0).zip(level).map(chance),
        }
    }

    /// The share by which the quote exceeds the technical premium.
    pub fn gap(&self) -> f64 {
        self.premium / self.technical - 1.0
    }

    pub fn verdict(&self) -> Verdict {
        match self.gap() {
            _ if self.technical == 0.0 => Verdict::None,
            _ if self.margin < 0.0 && self.chance_of_adequacy >= Some(ABOUT_EVEN) => Verdict::Borderline,
            _ if self.margin < 0.0 => Verdict::TooCheap,
            gap if gap < -FAIR || self.margin < self.least_margin => Verdict::Thin,
            gap if gap < FAIR => Verdict::Fair,
            _ => Verdict::Ample,
        }
    }
}

/// The reinsurer's years at the quotes. Amounts are after costs, and discounted.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct LosingYears {
    pub chance: f64,
    /// The mean loss of a losing year.
    pub size: f64,
    pub once_in_a_hundred: f64,
}

#[derive(Debug, Clone, PartialEq)]
pub struct TowerQuotes {
    /// `None` for a layer without a quote.
    pub layers: Vec<Option<Standing>>,
    /// The standing of the quoted layers together, if there are any.
    pub whole: Option<Standing>,
    pub losing_years: Option<LosingYears>,
}

impl PricedTower {
    /// The premium for the placed share, if the layer has a firm order or a quote.
    pub fn quoted_premium(&self, layer: &PricedLayer) -> Result<Option<f64>> {
        let Some(quote) = layer.cover.current_price() else { return Ok(None) };
        ensure!(quote.value > 0.0, "A quote must be positive, and that of {} is not.", layer.cover.layer);
        layer.cover.premium_of(quote, self.subject_premium).map(Some)
    }

    pub fn standing(&self, layer: &PricedLayer, loadings: &Loadings) -> Result<Option<Standing>> {
        Ok(self.quoted_premium(layer)?.map(|premium| Standing::of(&[(layer.rating(), premium)], self.level, loadings)))
    }

    pub fn quotes(&self, loadings: &Loadings, seed: u64, progress: &Progress) -> Result<TowerQuotes> {
        let layers = self.layers.iter().map(|layer| self.standing(layer, loadings)).collect::<Result<Vec<_>>>()?;
        let quoted: Vec<Quoted> = self
            .layers
            .iter()
            .zip(&layers)
            .filter_map(|(layer, standing)| Some((layer.rating(), standing.as_ref()?.premium)))
            .collect();
        let is_quoted = !quoted.is_empty();
        Ok(TowerQuotes {
            layers,
            whole: is_quoted.then(|| Standing::of(&quoted, self.level, loadings)),
            losing_years: is_quoted.then(|| losing_years(&quoted, seed, progress)).transpose()?,
        })
    }

    /// The standard deviation of a year's recoveries from all layers. It takes their exact deviations, and the
    /// dependence of simulated years.
    pub fn standard_deviation(&self, seed: u64, progress: &Progress) -> Result<f64> {
        let models: Vec<_> = self.layers.iter().map(|layer| &layer.rating().model).collect();
        let years = shared_years(
            &models.iter().map(|model| &model.lattice).collect::<Vec<_>>(),
            YEARS_OF_A_DEVIATION,
            seed,
            progress,
        )?;
        let mut totals = vec![0.0; years.len()];
        let mut unseen_variance = 0.0;
        for (position, layer) in self.layers.iter().enumerate() {
            let exact = layer.rating().price.standard_deviation;
            let recoveries: Vec<f64> =
                years.iter().map(|year| models[position].treaty.recovery(year[position])).collect();
            let simulated = standard_deviation(&recoveries);
            if simulated > 0.0 {
                totals.iter_mut().zip(recoveries).for_each(|(total, recovery)| *total += recovery * exact / simulated);
            } else {
                unseen_variance += exact * exact;
            }
        }
        Ok((standard_deviation(&totals).powi(2) + unseen_variance).sqrt())
    }
}

fn losing_years(quoted: &[Quoted], seed: u64, progress: &Progress) -> Result<LosingYears> {
    let lattices: Vec<_> = quoted.iter().map(|(rating, _)| &rating.model.lattice).collect();
    let years = shared_years(&lattices, YEARS_OF_A_TOWER, seed, progress)?;

    let deficit = |((rating, premium), total): (&Quoted, &f64)| {
        rating.price.discount * rating.model.treaty.recovery(*total) - rating.price.income.net_in_year(*premium, *total)
    };
    let deficits = sorted(
        years.iter().map(|year| quoted.iter().zip(year).map(deficit).sum::<f64>()).filter(|deficit| *deficit > 0.0),
    );
    Ok(LosingYears {
        chance: deficits.len() as f64 / years.len() as f64,
        size: if deficits.is_empty() { 0.0 } else { mean(&deficits) },
        once_in_a_hundred: deficits.iter().rev().nth(years.len() / 100).copied().unwrap_or(0.0),
    })
}
