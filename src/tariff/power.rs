//! Tweedie's power, by profile likelihood: the best of a grid, refined by parabolas.

use super::{Glm, Policies, Regressor};
use crate::error::Result;
use crate::numerics::search::vertex;
use crate::progress::Progress;

impl Regressor {
    pub(super) fn with_best_power(&mut self, policies: &Policies, progress: &Progress) -> Result<Glm> {
        /// Densest around 1.5, where most books of claims lie.
        const GRID: [f64; 9] = [1.02, 1.15, 1.3, 1.4, 1.5, 1.6, 1.7, 1.85, 1.98];
        let mut fits: Vec<Glm> = Vec::new();
        let best = |fits: &[Glm]| {
            (0..fits.len()).max_by(|a, b| fits[*a].log_likelihood.total_cmp(&fits[*b].log_likelihood)).unwrap_or(0)
        };
        progress.begin(GRID.len() + 4);
        for turn in 0..GRID.len() + 4 {
            let refined = || {
                let middle = best(&fits).clamp(1, fits.len() - 2);
                let near = [middle - 1, middle, middle + 1]
                    .map(|position| [fits[position].spec.variance_power(), fits[position].log_likelihood]);
                Some((1e3 * vertex(near)).round() / 1e3)
                    .filter(|power| near[0][0] < *power && *power < near[2][0] && *power != near[1][0])
            };
            let Some(power) = GRID.get(turn).copied().or_else(refined) else { break };
            self.spec.power = Some(power);
            let position = fits.partition_point(|fit| fit.spec.variance_power() < power);
            let fit = self.with_likelihood(policies, fits[..position].last().filter(|fit| fit.converged), progress)?;
            fits.insert(position, fit);
            progress.advance(1)?;
        }
        let profile = fits.iter().map(|fit| [fit.spec.variance_power(), fit.log_likelihood]).collect();
        let position = best(&fits);
        let at_edge = position == 0 || position + 1 == fits.len();
        let mut glm = Glm { profile, ..fits.swap_remove(position) };
        glm.notes.extend(at_edge.then_some(
            "The Tweedie power ends at the edge of its range, so these costs do not look like sums of gamma claims.",
        ));
        Ok(glm)
    }
}
