//! Prices a tower by every method that has data, and follows the user's selection.

use super::blend::{Blender, disagreement};
use super::events::{EventTerms, with_past_events};
use super::outlier::outside_the_others;
use super::selection::select;
use super::{Approach, Basis, BurntLayer, Cover, LayerModel, PricedLayer, PricedTower, Rating, Rules, Tower};
use crate::error::{Result, ensure, unusable};
use crate::notation::{compact, counted, trimmed};
use crate::note::{Cure, Note, Notes, Setting, cured};
use crate::pricing::{ClaimModel, Experience, Exposure, FrequencyModel, Range, Treaty, Updated, YEARLY_DRIFT};
use crate::progress::Progress;
use rayon::prelude::*;
use std::collections::BTreeMap;

/// The standard deviation of ln(cost) that stands in where a severity's fit gives none.
const UNKNOWN_ERROR: f64 = 1.0;

impl Basis {
    /// `level` is that of the ranges, if they are wanted.
    pub fn price(&self, tower: &Tower, rules: &Rules, level: Option<f64>, progress: &Progress) -> Result<PricedTower> {
        rules.check()?;
        ensure!(!tower.covers.is_empty(), "The tower has no layer. Add one.");
        let rater = Rater { basis: self, rules, level, progress };
        let rated: Vec<Result<PricedLayer>> = tower.covers.par_iter().map(|cover| rater.layer(cover)).collect();
        let mut layers = rated.into_iter().collect::<Result<Vec<_>>>()?;
        let blender = Blender::new(self, rules, &layers, progress);
        let finish = |(index, layer): (usize, &mut PricedLayer)| {
            layer.notes.prepend(layer.cover.note_on_lapsed_quote(index));
            layer.notes.extend(cured(tower.overlap(index), Setting::LAYERS));
            blender.blend(layer)?;
            layer.notes.prepend(level.and_then(|_| outside_the_others(layer, self)));
            layer.notes.extend(cured(disagreement(layer, self), Cure::SeeData));
            select(layer, rules, progress)?;
            layer.notes.extend(layer.rating().notes_on_tail(&rules.loadings));
            Ok(())
        };
        let finished: Vec<Result<()>> = layers.par_iter_mut().enumerate().map(finish).collect();
        finished.into_iter().collect::<Result<()>>()?;
        Ok(PricedTower {
            name: tower.name.clone(),
            layers,
            subject_premium: self.subject_premium,
            carried_ratio: blender.carried_ratio,
            level,
        })
    }
}

/// Rates a layer by each method.
struct Rater<'a> {
    basis: &'a Basis,
    rules: &'a Rules,
    level: Option<f64>,
    progress: &'a Progress,
}

impl Rater<'_> {
    fn layer(&self, cover: &Cover) -> Result<PricedLayer> {
        let basis = self.basis;
        let layer = cover.layer;
        let treaty = Treaty::new(layer, &cover.terms, basis.subject_premium)?;
        cover.line.check(layer)?;
        let leading = basis.leading(self.rules).ok_or_else(|| unusable!("No method has data to price with."))?;
        let mut priced = PricedLayer {
            cover: cover.clone(),
            ratings: BTreeMap::new(),
            selected: leading.approach,
            exposure: None,
            burning: None,
            credibility: None,
            own_burning_cost: None,
            conflict: None,
            events: basis.event_terms(cover)?,
            notes: cured(cover.terms.warnings(layer), Setting::ANNUAL_TERMS),
        };
        if let Some(exposure) = &basis.exposure {
            self.by_exposure(exposure, &treaty, &mut priced)?;
        }
        if let Some(experience) = &basis.experience {
            self.by_burning_cost(experience, &treaty, &mut priced)?;
        }
        if let Some(frequency) = &basis.frequency {
            self.by_frequency(frequency, &treaty, &mut priced)?;
        }
        if let Some(updated) = &basis.updated {
            self.by_updating(updated, &treaty, &mut priced)?;
        }
        if !priced.ratings.contains_key(&priced.selected) {
            priced.selected = Approach::BurningCost;
        }
        if priced.ratings.values().any(|rating| rating.model.is_coarse())
            && !(layer.is_unlimited() && treaty.has_no_annual_terms())
        {
            priced.notes.push(format!(
                "{layer} is very wide beside its claims or its annual terms, so figures that depend on its \
                 distribution are rough. Check its limit, and that the annual terms are in full amounts."
            ));
        }
        Ok(priced)
    }

    /// The factors on the number of claims that a relative standard error allows.
    fn factors(&self, error: f64) -> Option<Range> {
        Some(Range::lognormal(1.0, error, self.level?))
    }

    /// `singly` and its range `loss` are without what `events` adds.
    fn rated(
        &self,
        singly: LayerModel,
        events: EventTerms,
        sampling: Option<Range>,
        loss: Option<Range>,
    ) -> Result<Rating> {
        let Self { rules, progress, .. } = *self;
        let model = events.apply(singly, progress)?;
        let rating = Rating::of(model.clone(), rules, progress)?.with_sampling_interval(sampling, progress);
        Ok(rating.with_range(&model, loss.map(|loss| events.range(loss)), rules, progress))
    }

    fn by_exposure(&self, exposure: &Exposure, treaty: &Treaty, priced: &mut PricedLayer) -> Result<()> {
        let layer = treaty.layer;
        let volume = self.basis.exposure_volume();
        let reached = treaty.per_claim.reached();
        let exact = exposure.layer(reached).times(treaty.per_claim.scale());
        let mut model = LayerModel::new(exposure, treaty.clone()).with_loss(volume * exact.loss);
        model.count = volume * exact.count;
        let sampling = self.level.and(exact.interval).map(|interval| Range {
            lower: interval.lower / exact.loss,
            median: 1.0,
            upper: interval.upper / exact.loss,
        });
        let range = self.level.map(|level| exposure.range(reached, &exact, self.rules.priors, level).times(volume));
        priced.ratings.insert(Approach::Exposure, self.rated(model, priced.events, sampling, range)?);
        priced.note_on_method(cured(exposure.warnings(layer), Setting::LAYERS));
        priced.exposure = Some(exact);
        Ok(())
    }

    fn by_burning_cost(&self, experience: &Experience, treaty: &Treaty, priced: &mut PricedLayer) -> Result<()> {
        let volume = experience.volume(self.basis.subject_premium);
        let burnt = self.basis.burn(experience, &priced.cover)?;
        let model = self.burnt_model(experience, treaty, &burnt);
        let error = burnt.cost.relative_error;
        let range = self.level.map(|level| {
            let one_claim =
                volume * treaty.per_claim.pays(self.largest_claim(experience, treaty)) / experience.mature_years();
            let variance = if error > 0.0 { (model.loss * error).powi(2) } else { model.loss * one_claim };
            // The error has the layer's own events in it already.
            let clustering = if priced.events.pattern.is_some() { 0.0 } else { experience.clustering.doubt() };
            Range::of_poisson_sum(model.loss, variance, one_claim, level).compounded(Range::lognormal(
                1.0,
                YEARLY_DRIFT.hypot(clustering),
                level,
            ))
        });
        priced
            .ratings
            .insert(Approach::BurningCost, self.rated(model, priced.events.load_alone(), self.factors(error), range)?);
        priced.note_on_method(cured(&burnt.notes, Setting::PAST_YEARS));
        priced.notes.extend(experience.unused_development(treaty.per_claim));
        priced.burning = Some(burnt);
        Ok(())
    }

    /// The past claims, as many as give the burning cost. Where it goes beyond them, exposure rating gives their sizes.
    fn burnt_model(&self, experience: &Experience, treaty: &Treaty, burnt: &BurntLayer) -> LayerModel {
        let seen = with_past_events(LayerModel::new(experience, treaty.clone()), experience)
            .scaled(experience.volume(self.basis.subject_premium));
        if (burnt.loss - seen.loss).abs() <= 1e-9 * seen.loss {
            return seen;
        }
        let guide = self.basis.guide.as_deref().filter(|_| burnt.free_cover > 0.0 || seen.loss == 0.0);
        let shape = guide.map_or(seen, |guide| LayerModel::new(guide, treaty.clone()));
        if shape.loss > 0.0 { shape } else { shape.rough() }.with_loss(burnt.loss)
    }

    /// The largest claim that could have happened. Where neither a risk nor the layer sets a bound, it is taken to be
    /// twice the largest so far.
    fn largest_claim(&self, experience: &Experience, treaty: &Treaty) -> f64 {
        let layer = treaty.per_claim.reached();
        let unknown =
            if layer.is_unlimited() { 2.0 * experience.largest().max(layer.retention) } else { f64::INFINITY };
        self.basis.updated.as_ref().map_or(unknown, |updated| updated.grid_end()).max(experience.largest())
    }

    fn by_frequency(&self, frequency: &FrequencyModel, treaty: &Treaty, priced: &mut PricedLayer) -> Result<()> {
        let model = LayerModel::new(frequency, treaty.clone());
        if let Err(infinite) = model.check_cost() {
            if priced.ratings.is_empty() {
                return Err(infinite);
            }
            // Without a profile, the burning cost is all that is left, and it stops at the largest claim.
            let note = if priced.selected == Approach::FrequencySeverity { Note::unsound } else { Note::check };
            priced.note_on_method(Notes::from_iter([note(format!("Frequency-severity is left out. {infinite}"))]));
            return Ok(());
        }
        let sampling_error = frequency.relative_error(treaty.per_claim.reached());
        // A typed count is as much a guess as a loss ratio is.
        let error = if frequency.fitted.is_some() { UNKNOWN_ERROR } else { self.rules.priors.level_deviation() };
        let clustering = frequency.fitted.as_ref().map_or(0.0, |fitted| fitted.experience.clustering.doubt());
        let range = self
            .factors(sampling_error.unwrap_or(error).hypot(YEARLY_DRIFT).hypot(clustering))
            .map(|range| range.times(model.loss));
        let rating = self.rated(model, priced.events, sampling_error.and_then(|error| self.factors(error)), range)?;
        priced.ratings.insert(Approach::FrequencySeverity, rating);
        priced.note_on_method(cured(frequency.warnings(treaty.per_claim), Setting::FREQUENCY));
        Ok(())
    }

    fn by_updating(&self, updated: &Updated, treaty: &Treaty, priced: &mut PricedLayer) -> Result<()> {
        let layer = treaty.layer;
        let volume = self.basis.updated_volume();
        let reached = treaty.per_claim.reached();
        let model = LayerModel::new(updated, treaty.clone()).scaled(volume);
        let range = self.level.map(|level| updated.range(reached, level).times(volume * treaty.per_claim.scale()));
        let mut rating = self.rated(model, priced.events, None, range)?;
        if let Some(conflict) = self.level.and_then(|_| updated.conflict(reached)) {
            priced.conflict = Some(Note::unsound(format!(
                "The price of {layer} cannot be trusted: the claims and the profile do not look like one account. The \
                 listing has {} above {}, where even the updated profile expects {}. Its range is widened to take in \
                 the burning cost.",
                counted(conflict.seen, "claim"),
                compact(conflict.amount),
                trimmed(conflict.expected, 2)
            )).cured_by(Cure::SeeData));
            if let Some(burning) = priced.ratings.get(&Approach::BurningCost) {
                rating.range = rating.range.map(|range| range.including(&burning.price));
            }
        }
        priced.ratings.insert(Approach::Updated, rating);
        priced.notes.extend(cured(updated.warnings(layer).filter(|_| priced.is_by_updating()), Setting::LAYERS));
        Ok(())
    }
}
