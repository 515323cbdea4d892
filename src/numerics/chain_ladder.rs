//! The chain ladder (Mack, ASTIN Bulletin 23, 1993).
//!
//! Over the origin years that have reached the age j + 1, let Cⱼ be the cumulative total at the age j. The share of the
//! ultimate that is known is 1 at the oldest age, and before it pⱼ = pⱼ₊₁·Cⱼ / Cⱼ₊₁.

/// From one age to the next, over the origin years that have reached the next.
#[derive(Debug, Clone, Copy)]
pub struct Link {
    /// The earlier age, from 0.
    pub age: usize,
    pub before: f64,
    pub after: f64,
}

/// `rows` hold cumulative amounts, one row for each origin year.
pub fn links(rows: &[impl AsRef<[f64]>]) -> Vec<Link> {
    let rows = || rows.iter().map(AsRef::as_ref);
    let link = |age: usize| {
        let total = |at: usize| rows().filter(|row| row.len() > age + 1).map(|row| row[at]).sum();
        Link { age, before: total(age), after: total(age + 1) }
    };
    let ages = rows().map(<[f64]>::len).max().unwrap_or(0);
    (0..ages.saturating_sub(1)).map(link).collect()
}

/// The share known at each age. `ratio` gives a link's Cⱼ / Cⱼ₊₁, which a caller may smooth.
pub fn shares_known(links: &[Link], ratio: impl Fn(Link) -> f64) -> Vec<f64> {
    let mut shares = vec![1.0; links.len() + 1];
    for link in links.iter().rev() {
        shares[link.age] = shares[link.age + 1] * ratio(*link);
    }
    shares
}
