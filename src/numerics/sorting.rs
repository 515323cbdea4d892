//! A stable sort that needs no second copy of its items: a bucket sort by the leading bits of a key in (0, 1].

use rayon::prelude::*;

/// 16 buckets for each of the 64 octaves below 1, which is few enough for their ends to stay in the processor's cache.
/// Smaller keys share the first.
const BITS_DROPPED: u32 = 48;
const BUCKETS: usize = 64 * 16;
/// A bucket is dealt out by this many further bits, which leaves a few items to compare.
const FINE_BITS: u32 = 11;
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
    buckets
        .into_par_iter()
        .for_each_init(Vec::new, |copy, bucket| sort_bucket(bucket, copy, |item| key(item).to_bits()));
    (items, tallies)
}

/// `copy` is room to work in.
fn sort_bucket<T: Copy>(items: &mut [T], copy: &mut Vec<T>, bits: impl Fn(&T) -> u64) {
    const PLACES: usize = 1 << FINE_BITS;
    let leading = bits(&items[0]) >> BITS_DROPPED;
    if items.len() < PLACES / 4 || items.iter().any(|item| bits(item) >> BITS_DROPPED != leading) {
        return items.sort_by_key(bits);
    }
    let fine = |item: &T| (bits(item) >> (BITS_DROPPED - FINE_BITS)) as usize % PLACES;
    let mut sizes = [0; PLACES];
    items.iter().for_each(|item| sizes[fine(item)] += 1);
    let mut end = 0;
    let mut next = sizes.map(|size| {
        end += size;
        end - size
    });
    copy.clear();
    copy.extend_from_slice(items);
    for item in &*copy {
        let place = &mut next[fine(item)];
        items[*place] = *item;
        *place += 1;
    }
    cut(items, sizes.into_iter()).for_each(|few| few.sort_by_key(&bits));
}

fn cut<T>(mut items: &mut [T], sizes: impl Iterator<Item = usize>) -> impl Iterator<Item = &mut [T]> {
    sizes.map_while(move |size| items.split_off_mut(..size))
}

#[test]
fn many_items_come_out_as_from_the_standard_stable_sort() {
    // The keys repeat, crowd into a few buckets, and reach below the first.
    let key = |at: &usize| (1.0 + (at * 7919 % 20_011) as f64 / 20_011.0) * [0.5, 0.125, 1e-30][at % 3];
    let (found, _) = gather_sorted(100_000, |at, (): &mut ()| Some(at), key, 0);
    let mut expected: Vec<usize> = (0..100_000).collect();
    expected.sort_by(|a, b| key(a).total_cmp(&key(b)));
    assert_eq!(found, expected);
}
