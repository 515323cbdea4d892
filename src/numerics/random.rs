//! Seeded random streams.

use rand::SeedableRng;

pub type Stream = rand_pcg::Pcg64Mcg;

/// The `index`-th stream of a seed. Parallel work gives each task its own, so threads cannot change a result.
pub fn stream(seed: u64, index: u64) -> Stream {
    use rand::Rng;
    Stream::seed_from_u64(Stream::seed_from_u64(seed).next_u64().wrapping_add(index))
}
