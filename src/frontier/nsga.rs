//! NSGA-II (Deb, Pratap, Agarwal and Meyarivan 2002) for two objectives, both to be made small.

use crate::numerics::Span;
use crate::numerics::random::Stream;
use rand::RngExt;

/// Deb's distribution indices: the larger, the nearer a child stays to its parents.
const CROSSOVER_INDEX: f64 = 15.0;
const MUTATION_INDEX: f64 = 20.0;

/// Both are to be made small.
pub type Objectives = [f64; 2];

#[derive(Debug, Clone, PartialEq)]
pub struct Member {
    pub genes: Vec<f64>,
    pub objectives: Objectives,
    /// By how much it breaks the constraints; 0 if it keeps them.
    pub violation: f64,
}

/// Best first: by front, and within a front the least crowded first.
pub struct Population(pub Vec<Member>);

pub fn random_genes(bounds: &[Span], random: &mut Stream) -> Vec<f64> {
    bounds.iter().map(|Span { low, high }| low + (high - low) * random.random::<f64>()).collect()
}

impl Population {
    /// The best `size` of some members. Feasible ones come before the others.
    pub fn of(mut members: Vec<Member>, size: usize) -> Self {
        members.sort_by(|a, b| {
            [a.violation, a.objectives[0], a.objectives[1]]
                .partial_cmp(&[b.violation, b.objectives[0], b.objectives[1]])
                .unwrap_or(std::cmp::Ordering::Equal)
        });
        let infeasible = members.split_off(members.partition_point(|member| member.violation <= 0.0));
        // In this order, a member joins the first front whose last member does not beat it.
        let mut fronts: Vec<Vec<Member>> = Vec::new();
        for member in members {
            let beaten =
                |front: &Vec<Member>| front.last().is_some_and(|last| last.objectives[1] <= member.objectives[1]);
            match fronts.iter_mut().find(|front| !beaten(front)) {
                Some(front) => front.push(member),
                None => fronts.push(vec![member]),
            }
        }
        Self(fronts.into_iter().flat_map(by_crowding).chain(infeasible).take(size).collect())
    }

    /// As many children as there are members, by tournaments, simulated binary crossover and polynomial mutation.
    pub fn breed(&self, bounds: &[Span], random: &mut Stream) -> Vec<Vec<f64>> {
        let size = self.0.len();
        let mut children = Vec::new();
        while children.len() < size {
            let mut pair =
                [(); 2].map(|()| self.0[random.random_range(0..size).min(random.random_range(0..size))].genes.clone());
            let crosses = random.random_bool(0.9);
            for (gene, Span { low, high }) in bounds.iter().enumerate() {
                if crosses && random.random_bool(0.5) {
                    let draw: f64 = random.random();
                    let spread =
                        if draw < 0.5 { 2.0 * draw } else { 0.5 / (1.0 - draw) }.powf(1.0 / (CROSSOVER_INDEX + 1.0));
                    let middle = pair[0][gene].midpoint(pair[1][gene]);
                    let half = 0.5 * spread * (pair[0][gene] - pair[1][gene]);
                    let half = if random.random_bool(0.5) { half } else { -half };
                    pair[0][gene] = middle + half;
                    pair[1][gene] = middle - half;
                }
                for child in &mut pair {
                    if random.random_range(0..bounds.len()) == 0 {
                        let draw: f64 = random.random_range(-1.0..1.0);
                        child[gene] +=
                            (high - low) * (1.0 - (1.0 - draw.abs()).powf(1.0 / (MUTATION_INDEX + 1.0))).copysign(draw);
                    }
                    child[gene] = child[gene].clamp(*low, *high);
                }
            }
            children.extend(pair);
        }
        children
    }

    pub fn joined(self, children: Vec<Member>) -> Self {
        let size = self.0.len();
        Self::of(self.0.into_iter().chain(children).collect(), size)
    }
}

/// A front in the order of its first objective, reordered by falling crowding distance. A flat objective adds none.
fn by_crowding(front: Vec<Member>) -> Vec<Member> {
    let last = front.len() - 1;
    let gap = |a: usize, b: usize, k: usize| (front[a].objectives[k] - front[b].objectives[k]).abs();
    let distance = |at: usize| {
        if at == 0 || at == last {
            f64::INFINITY
        } else {
            (0..2).map(|k| gap(at - 1, at + 1, k) / gap(0, last, k).max(f64::MIN_POSITIVE)).sum()
        }
    };
    let distances: Vec<f64> = (0..=last).map(distance).collect();
    let mut ranked: Vec<(f64, Member)> = distances.into_iter().zip(front).collect();
    ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
    ranked.into_iter().map(|(_, member)| member).collect()
}
