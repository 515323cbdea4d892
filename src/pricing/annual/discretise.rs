//! Puts claims on a grid with their mean kept: local moment matching (Gerber, Insurance: Mathematics and Economics 1,
//! 1982).
//!
//! With N(x) claims a year above x, and aⱼ the mean of N between the edges j − 1 and j, the edge j gets aⱼ − aⱼ₊₁ claims.
//! Every layer that ends on edges then has its exact expected loss.

/// The claims a year at each edge after the first, from the aⱼ. None lies beyond the last.
pub fn counts_at_edges(means: impl IntoIterator<Item = f64>) -> Vec<f64> {
    let means: Vec<f64> = means.into_iter().chain([0.0]).collect();
    means.windows(2).map(|pair| (pair[0] - pair[1]).max(0.0)).collect()
}

/// The nearest falling sequence (Ayer and others, 1955): each rising run is averaged with what precedes it. On a
/// curve's slices this gives its least concave majorant.
pub(super) fn pool_adjacent_violators(slices: &mut [f64]) {
    let mut runs: Vec<(f64, usize)> = Vec::with_capacity(slices.len());
    for slice in slices.iter() {
        let mut sum = *slice;
        let mut length = 1;
        while let Some((before, count)) = runs.pop_if(|(before, count)| *before * (length as f64) < sum * *count as f64)
        {
            sum += before;
            length += count;
        }
        runs.push((sum, length));
    }
    let means = runs.into_iter().flat_map(|(sum, length)| std::iter::repeat_n(sum / length as f64, length));
    slices.iter_mut().zip(means).for_each(|(slice, mean)| *slice = mean);
}
