//! A stable sort that needs no second copy of its items: a bucket sort by the leading bits of a key in (0, 1].

use rayon::prelude::*;

/// 256 buckets for each of the 64 octaves below 1. Smaller keys share the first.
const BITS_DROPPED: u32 = 44;
const BUCKETS: usize = 64 * 256;
/// The items are gathered in so many parts at once.
const PARTS: usize = 4;

fn bucket(key: f64) -> usize {
    let below_one = (1f64.to_bits() >> BITS_DROPPED).saturating_sub(key.to_bits() >> BITS_DROPPED);
    (BUCKETS - 1).saturating_sub(below_one as usize)
}

/// The items that `make` gives for `0..count`, by rising key, with the tallies that it kept. It is called twice for each.
pub fn gather_sorted<T: Copy + Send + Sync, Tally: Default + Send>(
    count: usize,
    make: impl Fn(usize, &mut Tally) -> Option<T> + Sync,
    key: impl Fn(&T) -> f64 + Sync,
    filler: T,
) -> (Vec<T>, Vec<Tally>) {
    let part = |part: usize| count * part / PARTS..count * (part + 1) / PARTS;
    let survey = |number: usize| {
        let mut tally = Tally::default();
        let mut sizes = vec![0; BUCKETS];
        part(number).filter_map(|at| make(at, &mut tally)).for_each(|item| sizes[bucket(key(&item))] += 1);
        (sizes, tally)
    };
    let (sizes, tallies): (Vec<Vec<usize>>, Vec<Tally>) = (0..PARTS).into_par_iter().map(survey).unzip();
    let mut items: Vec<T> = rayon::iter::repeat_n(filler, sizes.iter().flatten().sum()).collect();

    let mut places: [Vec<_>; PARTS] = Default::default();
    let in_order = (0..BUCKETS).flat_map(|bucket| sizes.iter().map(move |sizes| sizes[bucket]));
    for (stretch, number) in cut(&mut items, in_order).zip((0..PARTS).cycle()) {
        places[number].push(stretch.iter_mut());
    }
    places.into_par_iter().enumerate().for_each(|(number, mut places)| {
        let mut again = Tally::default();
        for item in part(number).filter_map(|at| make(at, &mut again)) {
            if let Some(place) = places[bucket(key(&item))].next() {
                *place = item;
            }
        }
    });

    let whole_sizes = (0..BUCKETS).map(|bucket| sizes.iter().map(|sizes| sizes[bucket]).sum());
    let buckets: Vec<&mut [T]> = cut(&mut items, whole_sizes).filter(|bucket| bucket.len() > 1).collect();
    // Positive numbers are in the order of their bits.
    buckets.into_par_iter().for_each(|bucket| bucket.sort_by_key(|item| key(item).to_bits()));
    (items, tallies)
}

fn cut<T>(mut items: &mut [T], sizes: impl Iterator<Item = usize>) -> impl Iterator<Item = &mut [T]> {
    sizes.map_while(move |size| items.split_off_mut(..size))
}
