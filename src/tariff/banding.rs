//! The edges of a numeric factor's bands. Each band starts at its edge.
//!
//! A regression tree (Breiman and others, 1984) splits to raise Σ y·ln(y / e), for each band's claims y and exposure e.
//! Cross-validation keeps the smallest tree within a standard error of the best.

use crate::numerics::elementary::round_significant;
use crate::numerics::statistics::sorted;

/// The number of folds of the cross-validation that prunes the tree.
const FOLDS: usize = 5;
/// More bands than this do not make a usable rating table.
const MOST_LEAVES: usize = 12;

pub(super) fn band_of(edges: &[f64], value: f64) -> usize {
    edges.partition_point(|edge| *edge <= value)
}

/// Bands of about equal weight, at round numbers where those do as well. Few distinct values get a band each.
pub(super) fn quantile_edges(values: &[f64], weight: impl Fn(usize) -> f64, bands: usize) -> Vec<f64> {
    let sampled = (0..values.len()).step_by(values.len().div_ceil(100_000).max(1));
    let mut pairs: Vec<(f64, f64)> = sampled
        .map(|row| (values[row], weight(row)))
        .filter(|(value, weight)| !value.is_nan() && *weight > 0.0)
        .collect();
    pairs.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
    pairs.dedup_by(|next, kept| {
        next.0 == kept.0 && {
            kept.1 += next.1;
            true
        }
    });
    let mut edges = Vec::<f64>::new();
    let mut left = pairs.iter().map(|(_, weight)| weight).sum::<f64>();
    let mut filled = 0.0;
    for (position, pair) in pairs.windows(2).enumerate() {
        filled += pair[0].1;
        let to_come = bands - edges.len();
        if to_come > 1 && (filled + pair[1].1 / 2.0 >= left / to_come as f64 || pairs.len() - position <= to_come) {
            let reach = pairs.len() / (20 * bands);
            let low = pairs[position.saturating_sub(reach)].0.max(edges.last().copied().unwrap_or(f64::MIN));
            let high = pairs[(position + 1 + reach).min(pairs.len() - 1)].0;
            edges.extend(
                (1..=17).map(|digits| round_significant(pair[1].0, digits)).find(|edge| low < *edge && *edge <= high),
            );
            left -= filled;
            filled = 0.0;
        }
    }
    edges
}

/// Claims and exposure.
type Sums = [f64; 2];

fn total(bins: &[Sums]) -> Sums {
    bins.iter().fold([0.0; 2], |sum, bin| [sum[0] + bin[0], sum[1] + bin[1]])
}

/// The Poisson quasi-likelihood of `test` at the rate of `train`, drawn a little towards that of `all` to keep it above
/// 0.
fn merit(train: Sums, test: Sums, all: Sums) -> f64 {
    let rate = (train[0] + 1e-3 * all[0]) / (train[1] + 1e-3 * all[1]);
    test[0] * rate.ln() - test[1] * rate
}

/// The first bins of the leaves, in the order in which a tree grows them. A leaf has at least 2% of the exposure.
fn grow(bins: &[Sums]) -> Vec<usize> {
    let all = total(bins);
    let mut cuts = Vec::new();
    while cuts.len() + 1 < MOST_LEAVES {
        let gain = |cut: usize| {
            let from = cuts.iter().copied().filter(|other| *other <= cut).max().unwrap_or(0);
            let to = cuts.iter().copied().filter(|other| *other > cut).min().unwrap_or(bins.len());
            let [left, right, both] = [from..cut, cut..to, from..to].map(|range| total(&bins[range]));
            (left[1].min(right[1]) >= 0.02 * all[1])
                .then(|| (merit(left, left, all) + merit(right, right, all) - merit(both, both, all), cut))
        };
        let Some((_, cut)) = (1..bins.len()).filter_map(gain).max_by(|a, b| a.0.total_cmp(&b.0)) else { break };
        cuts.push(cut);
    }
    cuts
}

/// A regression tree of claims on one factor. Cross-validation prunes it to the smallest within a standard error of the
/// best.
pub(super) fn tree_edges(values: &[f64], claims: &[f64], exposure: &[f64], rows: &[u32]) -> Vec<f64> {
    let edges = quantile_edges(values, |row| exposure[row], 60);
    let mut folds = vec![vec![[0.0; 2]; edges.len() + 1]; FOLDS];
    for (turn, row) in rows.iter().map(|row| *row as usize).filter(|row| !values[*row].is_nan()).enumerate() {
        let bin = &mut folds[turn % FOLDS][band_of(&edges, values[row])];
        *bin = [bin[0] + claims[row], bin[1] + exposure[row]];
    }
    let without = |left_out: usize| {
        (0..=edges.len())
            .map(|bin| {
                total(&(0..FOLDS).filter(|fold| *fold != left_out).map(|fold| folds[fold][bin]).collect::<Vec<_>>())
            })
            .collect::<Vec<_>>()
    };
    let merits: Vec<[f64; MOST_LEAVES]> = (0..FOLDS)
        .map(|fold| {
            let train = without(fold);
            let cuts = grow(&train);
            std::array::from_fn(|size| {
                let mut bounds = [&[0, train.len()], &cuts[..size.min(cuts.len())]].concat();
                bounds.sort_unstable();
                bounds
                    .windows(2)
                    .map(|leaf| {
                        merit(total(&train[leaf[0]..leaf[1]]), total(&folds[fold][leaf[0]..leaf[1]]), total(&train))
                    })
                    .sum()
            })
        })
        .collect();
    let sum = |size: &usize| merits.iter().map(|fold| fold[*size]).sum::<f64>();
    let best = (0..MOST_LEAVES).max_by(|a, b| sum(a).total_cmp(&sum(b))).unwrap_or(0);
    let is_as_good = |size: &usize| {
        sum(&best) - sum(size)
            <= (FOLDS as f64).sqrt()
                * crate::numerics::statistics::standard_deviation(
                    &merits.iter().map(|fold| fold[best] - fold[*size]).collect::<Vec<_>>(),
                )
    };
    sorted(grow(&without(FOLDS)).into_iter().take((0..best).find(is_as_good).unwrap_or(best)).map(|cut| edges[cut - 1]))
}
