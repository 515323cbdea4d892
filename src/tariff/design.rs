//! A model's terms on some rows, without a design matrix. Rows with the same levels form a cell, and their sums are
//! spread over the coefficients once.

use super::crossing::Merge;
use super::derivatives::{Local, Sums};
use super::penalty::Penalty;
use super::predictor::{Predictor, Term};
use super::{Factor, Factors};
use crate::error::{Result, ensure};
use crate::notation::listed;
use crate::note::Notes;
use crate::numerics::linear::quick_dot;
use nalgebra::{DMatrix, DVector};
use rayon::prelude::*;
use std::ops::Range;

/// Each Newton step factors a matrix of this size.
const MOST_COEFFICIENTS: usize = 1000;

/// The cells are summed in this many parts on any number of threads.
const PARTS: usize = 8;

/// Within a part, about this many rows are summed at a time, so that they stay in the cache.
const BATCH: usize = 2048;

pub(super) struct Design {
    /// The file's rows, cell by cell.
    pub rows: Vec<u32>,
    /// Where each cell starts among them, and where the last ends.
    starts: Vec<usize>,
    /// Each cell's level of each factor, and each row's standardised number; empty for a factor without.
    codes: Vec<Vec<u16>>,
    numbers: Vec<Vec<f64>>,
    /// The predictors of the mean, of the odds of a sure zero, and of the negative binomial's θ.
    pub predictors: [Predictor; 3],
    pub names: Vec<String>,
    pub notes: Notes,
}

impl Design {
    /// `terms` has the factors of each predictor that is present.
    pub fn new(factors: &Factors, terms: [Option<&[usize]>; 3], rows: &[u32], merges: &[Merge]) -> Result<Self> {
        let used: Vec<usize> =
            (0..factors.all.len()).filter(|factor| terms.iter().flatten().any(|list| list.contains(factor))).collect();
        let levelled: Vec<usize> = used.iter().copied().filter(|factor| factors.all[*factor].has_levels()).collect();
        let (ordered, starts) = sort_into_cells(factors, &levelled, rows);
        let own = |(position, factor): (usize, &Factor)| {
            let codes = starts[..starts.len() - 1]
                .iter()
                .filter(|_| levelled.contains(&position))
                .map(|start| factor.column.codes[ordered[*start] as usize])
                .collect();
            let scale = factor.linear.filter(|_| used.contains(&position));
            (
                codes,
                scale.map_or(Vec::new(), |scale| {
                    ordered.iter().map(|row| scale.standardised(factor.column.values[*row as usize])).collect()
                }),
            )
        };
        let (codes, numbers) = factors.all.par_iter().enumerate().map(own).unzip();

        let mut design = Self {
            rows: ordered,
            starts,
            codes,
            numbers,
            predictors: Default::default(),
            names: Vec::new(),
            notes: Notes::new(),
        };
        for (position, list) in terms.into_iter().enumerate().filter_map(|(position, list)| Some((position, list?))) {
            design.predictors[position] = design.predictor(factors, list, merges, position == 0);
        }
        ensure!(
            design.names.len() <= MOST_COEFFICIENTS,
            "The model would have more than {MOST_COEFFICIENTS} coefficients. Merge or band levels, or leave a factor \
             out."
        );
        design.drop_aliased(factors);
        Ok(design)
    }

    /// How many coefficients the mean has. They come first.
    pub fn mean_terms(&self) -> usize {
        self.predictors[1..].iter().find_map(|predictor| predictor.intercept).unwrap_or(self.names.len())
    }

    pub fn penalties(&self, factors: &Factors) -> Vec<Penalty> {
        self.predictors[0].terms.iter().filter_map(|term| Penalty::of(&factors.all[term.factor], term)).collect()
    }

    fn coefficient(&mut self, name: String) -> usize {
        self.names.push(name);
        self.names.len() - 1
    }

    /// In the mean, a penalty gives even a level without rows its coefficient.
    fn predictor(&mut self, factors: &Factors, list: &[usize], merges: &[Merge], is_mean: bool) -> Predictor {
        let mut predictor = Predictor { intercept: Some(self.coefficient("the base".into())), terms: Vec::new() };
        for (position, factor) in list.iter().map(|position| (*position, &factors.all[*position])) {
            let merges = || merges.iter().filter(|merge| merge.factor == position);
            let mut has_own: Vec<bool> =
                (0..factor.levels.len()).map(|level| is_mean && factor.is_penalised(level)).collect();
            self.codes[position].iter().for_each(|code| has_own[usize::from(*code)] = true);
            merges().for_each(|merge| has_own[merge.band] = false);
            let mut levels: Vec<Option<usize>> = (0..has_own.len())
                .map(|level| {
                    (factor.is_estimated(level) && has_own[level])
                        .then(|| self.coefficient(format!("{} \"{}\"", factor.name, factor.levels[level].name)))
                })
                .collect();
            merges().for_each(|merge| levels[merge.band] = levels[merge.neighbour]);
            predictor.terms.push(Term {
                factor: position,
                given: vec![0.0; levels.len()],
                levels,
                slope: factor.linear.map(|scale| (self.coefficient(factor.name.clone()), scale)),
            });
        }
        predictor
    }

    /// Drops each coefficient whose column the earlier ones add up to, as Cholesky's method finds it.
    fn drop_aliased(&mut self, factors: &Factors) {
        let size = self.names.len();
        let mut gram = match self.predictors[1].terms.is_empty() {
            true => self.sums(&vec![0.0; size], |_, [_]| Local { value: 0.0, gradient: [0.0], hessian: [[1.0]] }),
            false => self.sums(&vec![0.0; size], |_, [_, _]| Local {
                value: 0.0,
                gradient: [0.0; 2],
                hessian: [[1.0, 0.0], [0.0, 1.0]],
            }),
        }
        .hessian;
        self.penalties(factors).iter().for_each(|penalty| penalty.add_to_hessian(1.0, &mut gram));
        let diagonal = gram.diagonal();
        let mut positions = Vec::new();
        let mut kept = Vec::new();
        let mut aliased = Vec::new();
        for (position, name) in std::mem::take(&mut self.names).into_iter().enumerate() {
            let stays = gram[(position, position)] > 1e-9 * diagonal[position];
            if stays {
                let pivot = gram.column(position).clone_owned();
                gram.ger(-1.0 / pivot[position], &pivot, &pivot, 1.0);
            }
            let stays = stays || self.predictors.iter().any(|predictor| predictor.intercept == Some(position));
            positions.push(stays.then_some(kept.len()));
            if stays { &mut kept } else { &mut aliased }.push(name);
        }
        for predictor in &mut self.predictors {
            predictor.intercept = predictor.intercept.and_then(|position| positions[position]);
            for term in &mut predictor.terms {
                term.levels.iter_mut().for_each(|level| *level = level.and_then(|position| positions[position]));
                term.slope = term.slope.and_then(|(position, scale)| Some((positions[position]?, scale)));
            }
        }
        self.names = kept;
        self.notes.extend(
            (!aliased.is_empty())
                .then(|| format!("Aliased with other factors, and so given no coefficient: {}.", listed(aliased))),
        );
    }

    /// The sum over the rows of `local`, given a row's position and its first `K` predictors, with the derivatives in the
    /// coefficients.
    pub fn sums<const K: usize>(
        &self,
        coefficients: &[f64],
        local: impl Fn(usize, [f64; K]) -> Local<K> + Sync,
    ) -> Sums {
        let size = coefficients.len();
        let cell_at = |row: usize| self.starts.partition_point(|start| *start < row);
        let part = |part: usize| {
            let mut sums = Sums { value: 0.0, gradient: DVector::zeros(size), hessian: DMatrix::zeros(size, size) };
            let [from, to] = [part, part + 1].map(|part| (part * self.rows.len().div_ceil(BATCH)).div_ceil(PARTS));
            (from..to).for_each(|batch| {
                self.add(
                    cell_at(batch * BATCH)..cell_at(((batch + 1) * BATCH).min(self.rows.len())),
                    coefficients,
                    &local,
                    &mut sums,
                )
            });
            sums
        };
        let mut parts: Vec<Sums> = (0..PARTS).into_par_iter().map(part).collect();
        let mut total = parts.remove(0);
        for part in parts {
            total = Sums {
                value: total.value + part.value,
                gradient: total.gradient + part.gradient,
                hessian: total.hessian + part.hessian,
            };
        }
        total.hessian += total.hessian.transpose();
        total
    }

    /// The Hessian gets half of what it is owed; adding its transpose completes it.
    fn add<const K: usize>(
        &self,
        cells: Range<usize>,
        coefficients: &[f64],
        local: &impl Fn(usize, [f64; K]) -> Local<K>,
        sums: &mut Sums,
    ) {
        let rows = self.starts[cells.start]..self.starts[cells.end];
        let within = |cell: usize| self.starts[cell] - rows.start..self.starts[cell + 1] - rows.start;
        // Each number's predictor, coefficient and values; and for each cell, the predictor and coefficient of its
        // levels.
        let numbers: Vec<(usize, usize, &[f64])> = (0..K)
            .flat_map(|k| self.predictors[k].terms.iter().map(move |term| (k, term)))
            .filter_map(|(k, term)| Some((k, term.slope?.0, &self.numbers[term.factor][rows.clone()])))
            .collect();
        let mut active = Vec::new();
        let mut ends = vec![0];
        let mut linear: [Vec<f64>; K] = std::array::from_fn(|_| vec![0.0; rows.len()]);
        for cell in cells.clone() {
            for (k, predictor) in self.predictors[..K].iter().enumerate() {
                let levels = predictor
                    .terms
                    .iter()
                    .filter_map(|term| term.levels[usize::from(*self.codes[term.factor].get(cell)?)]);
                let first = active.len();
                active.extend(predictor.intercept.into_iter().chain(levels).map(|position| (k, position)));
                linear[k][within(cell)].fill(active[first..].iter().map(|(_, position)| coefficients[*position]).sum());
            }
            ends.push(active.len());
        }
        for (k, position, values) in &numbers {
            let slope = coefficients[*position];
            linear[*k].iter_mut().zip(*values).for_each(|(sum, value)| *sum += slope * value);
        }
        let Derivatives { total, slopes, curvatures } =
            derivatives(linear, |row, predictors| local(rows.start + row, predictors));
        let hessian = &mut sums.hessian;
        sums.value += total;
        for (k, position, values) in &numbers {
            sums.gradient[*position] += quick_dot(&slopes[*k], values);
            let weighted: [Vec<f64>; K] = std::array::from_fn(|l| {
                curvatures[*k][l].iter().zip(*values).map(|(curvature, value)| curvature * value).collect()
            });
            numbers
                .iter()
                .for_each(|(l, other, values)| hessian[(*other, *position)] += 0.5 * quick_dot(&weighted[*l], values));
            for (cell, own) in cells.clone().zip(ends.windows(2)) {
                let totals: [f64; K] = std::array::from_fn(|l| weighted[l][within(cell)].iter().sum());
                active[own[0]..own[1]].iter().for_each(|(l, other)| hessian[(*other, *position)] += totals[*l]);
            }
        }
        for (cell, own) in cells.zip(ends.windows(2)) {
            let own = &active[own[0]..own[1]];
            let sum = |column: &Vec<f64>| column[within(cell)].iter().sum::<f64>();
            let slopes = slopes.each_ref().map(sum);
            let curvatures = curvatures.each_ref().map(|row| row.each_ref().map(sum));
            for (turn, (k, position)) in own.iter().enumerate() {
                sums.gradient[*position] += slopes[*k];
                hessian[(*position, *position)] += 0.5 * curvatures[*k][*k];
                own[..turn].iter().for_each(|(l, other)| hessian[(*other, *position)] += curvatures[*k][*l]);
            }
        }
    }
}

/// A sum over some rows, and each row's derivatives in the `K` predictors.
struct Derivatives<const K: usize> {
    total: f64,
    slopes: [Vec<f64>; K],
    curvatures: [[Vec<f64>; K]; K],
}

/// The slopes overwrite the predictors.
#[inline]
fn derivatives<const K: usize>(
    mut linear: [Vec<f64>; K],
    local: impl Fn(usize, [f64; K]) -> Local<K>,
) -> Derivatives<K> {
    let mut curvatures: [[Vec<f64>; K]; K] = std::array::from_fn(|_| linear.clone());
    let mut total = 0.0;
    for row in 0..linear[0].len() {
        let found = local(row, std::array::from_fn(|k| linear[k][row]));
        total += found.value;
        for k in 0..K {
            linear[k][row] = found.gradient[k];
            (0..K).for_each(|l| curvatures[k][l][row] = found.hessian[k][l]);
        }
    }

    Derivatives { total, slopes: linear, curvatures }
}

/// A counting sort of the rows by their levels. Also gives where each cell starts, with a cut at every batch.
fn sort_into_cells(factors: &Factors, levelled: &[usize], rows: &[u32]) -> (Vec<u32>, Vec<usize>) {
    let mut keys = vec![0_u64; rows.len()];
    let mut cells = 1_u64;
    for factor in levelled.iter().map(|factor| &factors.all[*factor]) {
        keys.iter_mut().zip(rows).for_each(|(key, row)| {
            *key = *key * factor.levels.len() as u64 + u64::from(factor.column.codes[*row as usize])
        });
        cells *= factor.levels.len() as u64;
        if cells > 1 << 20 {
            let mut numbered = foldhash::HashMap::<u64, u64>::default();
            keys.iter_mut().for_each(|key| {
                let next = numbered.len() as u64;
                *key = *numbered.entry(*key).or_insert(next)
            });
            cells = numbered.len() as u64;
        }
    }
    let mut next = vec![0; cells as usize + 1];
    keys.iter().for_each(|key| next[*key as usize + 1] += 1);
    (1..next.len()).for_each(|cell| next[cell] += next[cell - 1]);
    let mut starts = next.clone();
    let mut ordered = vec![0; rows.len()];
    for (key, row) in keys.iter().zip(rows) {
        ordered[next[*key as usize]] = *row;
        next[*key as usize] += 1;
    }
    starts.extend((0..rows.len()).step_by(BATCH));
    starts.sort_unstable();
    starts.dedup();
    (ordered, starts)
}
