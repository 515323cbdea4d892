//! Searches for the efficient books: descents to a row of returns, which seed NSGA-II unless the problem is convex.

use super::descent::Pass;
use super::nsga::{Member, Population, random_genes};
use super::optimum::Optimiser;
use super::projection::Prices;
use super::variables::Variable;
use super::{Landmarks, Model, Point, Search, Solver};
use crate::error::{Result, ensure};
use crate::numerics::Span;
use crate::numerics::elementary::evenly;
use crate::numerics::random::{Stream, stream};
use crate::progress::Progress;
use rand::RngExt;
use rayon::prelude::*;

/// The points of the first, rough outline.
const OUTLINE_POINTS: usize = 12;

// Each pass starts nearer its goal than the one before, so its first step is shorter.
const TO_THE_ENDS: Pass = Pass { first_step: 1.0, iterations: 40 };
const TO_THE_OUTLINE: Pass = Pass { first_step: 0.7, iterations: 60 };
const TO_CHOSEN_LINES: Pass = Pass { first_step: 0.5, iterations: 30 };
const TO_THE_STATIONS: Pass = Pass { first_step: 0.08, iterations: 16 };
const POLISH: Pass = Pass { first_step: 0.03, iterations: 10 };

/// A return to reach with the least capital, and a book to start from.
struct Station {
    target: f64,
    start: Vec<f64>,
}

/// Those that no other beats, by rising return.
pub(super) fn efficient(mut points: Vec<Point>) -> Vec<Point> {
    points.sort_by(|a, b| a.capital.total_cmp(&b.capital).then(b.gain.total_cmp(&a.gain)));
    points.dedup_by(|next, kept| next.gain <= kept.gain + 1e-9 * kept.gain.abs());
    points
}

fn books(points: &[Point], most: usize) -> Vec<&[f64]> {
    points
        .iter()
        .step_by(points.len().div_ceil(most).max(1))
        .chain(points.last())
        .map(|point| &point.factors[..])
        .collect()
}

/// `count` returns at even distances along an outline, each with a book to start from. One of them is `wanted`, if that
/// is in range.
fn stations(outline: &[Point], count: usize, wanted: f64) -> Vec<Station> {
    let [first, .., last] = outline else {
        return outline.iter().map(|point| Station { target: point.gain, start: point.factors.clone() }).collect();
    };
    let length = |pair: &[Point]| {
        ((pair[1].gain - pair[0].gain) / (last.gain - first.gain))
            .hypot((pair[1].capital - pair[0].capital) / (last.capital - first.capital))
    };
    let station = |mut distance: f64| {
        let found = outline.windows(2).find(|pair| {
            distance -= length(pair);
            distance < 0.0
        });
        let Some(pair) = found else { return Station { target: f64::INFINITY, start: last.factors.clone() } };
        let between = |from: f64, to: f64| to + (to - from) * distance / length(pair);
        Station {
            target: between(pair[0].gain, pair[1].gain),
            start: pair[0].factors.iter().zip(&pair[1].factors).map(|(from, to)| between(*from, *to)).collect(),
        }
    };
    let mut stations: Vec<Station> =
        evenly(0.0, outline.windows(2).map(length).sum::<f64>() * (1.0 + 1e-9), count).map(station).collect();
    stations[0].target = f64::NEG_INFINITY;
    let nearest = stations[1..count - 1]
        .iter_mut()
        .min_by(|a, b| (a.target - wanted).abs().total_cmp(&(b.target - wanted).abs()));
    nearest
        .filter(|_| first.gain < wanted && wanted < last.gain)
        .into_iter()
        .for_each(|station| station.target = wanted);
    stations
}

pub(super) struct Tracer<'a> {
    model: &'a Model,
    /// The model with coarse means, which every search uses.
    pub quick: Model,
    search: &'a Search,
    progress: &'a Progress,
    random: Stream,
    /// A few children of each generation.
    tried: Vec<Vec<f64>>,
    is_exact: bool,
    pub converged: bool,
}

impl<'a> Tracer<'a> {
    pub fn new(model: &'a Model, search: &'a Search, progress: &'a Progress) -> Result<Self> {
        search.check()?;
        Ok(Self {
            model,
            quick: model.coarse(),
            search,
            progress,
            random: stream(search.seed, 0),
            tried: Vec::new(),
            is_exact: model.is_convex(),
            converged: true,
        })
    }

    /// Without the conic programmes on scenarios, which take ten times as long for the last per cent.
    pub fn roughly(self) -> Self {
        Self { is_exact: self.is_exact && self.model.is_smooth(), ..self }
    }

    /// Plain NSGA-II has only its points to offer.
    pub fn landmarks(&self, points: &[Point], today: &Point) -> Landmarks {
        let among = Landmarks::among(self.model, points, today);
        if self.search.solver == Solver::Plain {
            return among;
        }
        let named = [&among.same_return, &among.same_capital].into_iter().flatten().chain([&among.best_ratio]);
        let near = self.quick.screened(&named.map(|point| &point.factors[..]).collect::<Vec<_>>());
        Landmarks::solve(self.optimiser(&near), points, today)
    }

    fn optimiser<'b>(&'b self, near: &'b Model) -> Optimiser<'b> {
        Optimiser { model: self.model, near, is_exact: self.is_exact, progress: self.progress }
    }

    pub fn trace(&mut self) -> Result<Vec<Point>> {
        let model = self.model;
        let size = self.search.points;
        let found = match self.search.solver {
            Solver::Plain => {
                let mut genes: Vec<Vec<f64>> =
                    (0..size.max(8)).map(|_| random_genes(&self.bounds(), &mut self.random)).collect();
                genes.iter_mut().for_each(|genes| model.region.repair(genes));
                let start = self.measured(model, genes.iter().map(|genes| model.region.factors(genes)));
                self.evolve(start, self.search.generations.unwrap_or(100), 10)?
            }
            Solver::Best if self.is_exact => self.seeds()?,
            Solver::Best => {
                let seeds = self.seeds()?;
                let evolved = self.evolve(
                    seeds,
                    self.search.generations.unwrap_or(if model.region.limits_moves() { 80 } else { 12 }),
                    100,
                )?;
                let near = self.quick.screened(&books(&evolved, 15));
                let last = evolved.len().saturating_sub(1);
                let target = |position: usize| {
                    if position == 0 {
                        f64::NEG_INFINITY
                    } else if position == last {
                        f64::INFINITY
                    } else {
                        evolved[position].gain
                    }
                };
                self.descend(
                    &near,
                    (0..evolved.len())
                        .map(|position| Station { target: target(position), start: evolved[position].factors.clone() })
                        .collect(),
                    POLISH,
                )?
            }
        };
        let today = (self.search.solver == Solver::Best && !self.is_exact).then(|| model.today());
        let points = efficient(self.measured(
            model,
            found.into_iter().map(|point| point.factors).chain(today).filter(|factors| model.admits(factors)),
        ));
        ensure!(
            !points.is_empty(),
            "The search found no book that keeps the limits. Loosen them, or search for longer."
        );
        Ok(self.best_of(points, size))
    }

    fn bounds(&self) -> Vec<Span> {
        self.model.region.variables.iter().map(Variable::bounds).collect()
    }

    fn measured(&self, model: &Model, all: impl Iterator<Item = Vec<f64>>) -> Vec<Point> {
        let all: Vec<Vec<f64>> = all.collect();
        model.points(&all.iter().map(Vec::as_slice).collect::<Vec<_>>())
    }

    fn descend(&mut self, near: &Model, stations: Vec<Station>, pass: Pass) -> Result<Vec<Point>> {
        self.progress.begin(stations.len());
        let one = |Station { target, start }: &Station| {
            let found = self.optimiser(near).least_capital(*target, start, pass);
            self.progress.draw([[found.point.capital, found.point.gain]]);
            self.progress.advance(1).map(|()| (found.point, found.converged))
        };
        let (points, converged): (Vec<Point>, Vec<bool>) = stations.par_iter().map(one).collect::<Result<_>>()?;
        self.converged &= !converged.contains(&false);
        Ok(points)
    }

    /// Descents to the two ends, then to an outline between them, then to stations along that.
    fn seeds(&mut self) -> Result<Vec<Point>> {
        let model = self.model;
        let today = self.model.today();
        let wanted = model.gain(&today);
        let corners: Vec<Vec<f64>> = (0..7).map(|_| self.random_book()).chain([today.clone()]).collect();
        let mut near = self.quick.screened(&corners.iter().map(Vec::as_slice).collect::<Vec<_>>());
        if model.region.limits_moves() {
            let starts = self.choices_of_lines();
            let ends = starts.iter().flat_map(|start| {
                [f64::NEG_INFINITY, model.gain(start), f64::INFINITY]
                    .map(|target| Station { target, start: start.clone() })
            });
            return self.descend(&near, ends.collect(), TO_CHOSEN_LINES);
        }
        let mut points = efficient(self.descend(
            &near,
            [f64::NEG_INFINITY, f64::INFINITY].map(|target| Station { target, start: today.clone() }).into(),
            TO_THE_ENDS,
        )?);
        for (count, pass) in [(OUTLINE_POINTS, TO_THE_OUTLINE), (self.search.points, TO_THE_STATIONS)] {
            near = self.quick.screened(&books(&points, 15));
            points = self.descend(&near, stations(&efficient(points), count, wanted), pass)?;
        }
        Ok(points)
    }

    /// Where only some lines may move: those that pay most at today's gradients, for a range of prices of return and of
    /// premium.
    fn choices_of_lines(&self) -> Vec<Vec<f64>> {
        let region = &self.model.region;
        let today = self.model.today();
        let margins = region.gathered(&self.model.margins(&today));
        let (capital, slopes) = self.quick.capital(&today, 0.5);
        let slopes = region.gathered(&slopes);
        let premium = region.floor.scale();
        let worth = capital / margins.iter().map(|margin| margin.abs()).sum::<f64>().max(1e-300);
        let prices = evenly(0.0, 1.55, 12)
            .flat_map(|angle| [0.0, 0.5, 1.0].map(|share| (worth * angle.tan(), share * capital / premium)));
        let book = |(of_return, of_premium): (f64, f64)| {
            let pull = |position: usize| {
                of_return * margins[position] - slopes[position] + of_premium * region.floor.rates[position]
            };
            let edge = |position: usize| {
                if pull(position) > 0.0 { region.variables[position].high } else { region.variables[position].low }
            };
            let confined = region.confined(|position| pull(position) * (edge(position) - 1.0));
            confined
                .variables
                .iter()
                .enumerate()
                .map(|(position, variable)| edge(position).clamp(variable.low, variable.high))
                .collect()
        };
        prices.map(book).chain([region.fullest()]).map(|x: Vec<f64>| region.factors(&x)).collect()
    }

    fn members(&self, points: Vec<Point>) -> Vec<Member> {
        let member = |point: Point| {
            let genes = self.model.region.variables_of(&point.factors);
            Member { violation: self.quick.shortfall(&point.factors), genes, objectives: [point.capital, -point.gain] }
        };
        points.into_iter().map(member).collect()
    }

    fn points(&self, population: &Population) -> Vec<Point> {
        let point = |member: &Member| Point {
            factors: self.model.region.factors(&member.genes),
            capital: member.objectives[0],
            gain: -member.objectives[1],
        };
        let mut points: Vec<Point> = population.0.iter().map(point).collect();
        points.sort_by(|a, b| a.gain.total_cmp(&b.gain));
        points
    }

    fn best_of(&self, points: Vec<Point>, size: usize) -> Vec<Point> {
        if points.len() <= size { points } else { self.points(&Population::of(self.members(points), size)) }
    }

    /// The scenarios are screened anew every `era` generations, as the population moves.
    fn evolve(&mut self, mut points: Vec<Point>, generations: usize, era: usize) -> Result<Vec<Point>> {
        let bounds = self.bounds();
        let region = &self.model.region;
        self.progress.begin(generations);
        for first in (0..generations).step_by(era) {
            let near = self.quick.screened(&books(&points, 23));
            let again = self.measured(&near, points.into_iter().map(|point| point.factors));
            let mut population = Population::of(self.members(again), self.search.points.max(8));
            for _ in first..generations.min(first + era) {
                let mut children = population.breed(&bounds, &mut self.random);
                children.iter_mut().for_each(|genes| region.repair(genes));
                let children = self.measured(&near, children.iter().map(|genes| region.factors(genes)));
                let shown = || children.iter().filter(|child| near.admits(&child.factors));
                self.progress.draw(shown().take(2000 / generations + 1).map(|child| [child.capital, child.gain]));
                self.tried.extend(shown().take(2).map(|child| child.factors.clone()));
                population = population.joined(self.members(children));
                self.progress.advance(1)?;
            }
            points = self.points(&population);
        }
        Ok(points)
    }

    /// Drawn evenly within the bounds, then moved up to the floor.
    fn random_book(&mut self) -> Vec<f64> {
        let genes = random_genes(&self.bounds(), &mut self.random);
        let region = &self.model.region;
        let demand = self.quick.demand_near(region, &genes, f64::NEG_INFINITY);
        region.factors(&region.around(&genes).project(&genes, &demand, &mut Prices::default()))
    }

    /// What plain NSGA-II tried, or else blends of efficient and random books.
    pub fn cloud(&mut self, frontier: &[Point]) -> Vec<Point> {
        let scenarios = self.model.scenarios.as_ref().map_or(1, |(losses, _)| losses.scenarios());
        let count = (3_000_000 / scenarios).clamp(48, 600);
        let model = self.model;
        let region = &model.region;
        if self.search.solver == Solver::Plain {
            return self
                .measured(self.model, self.tried.iter().step_by(self.tried.len().div_ceil(count).max(1)).cloned());
        }
        let blend = |_| {
            let efficient = &frontier[self.random.random_range(0..frontier.len())];
            let share = self.random.random::<f64>();
            let blend: Vec<f64> = self
                .random_book()
                .iter()
                .zip(&efficient.factors)
                .map(|(other, own)| own + share.sqrt() * (other - own))
                .collect();
            let mut x = region.variables_of(&blend);
            region.repair(&mut x);
            region.factors(&x)
        };
        let blends: Vec<Vec<f64>> = (0..count).map(blend).filter(|factors| model.admits(factors)).collect();
        self.measured(self.model, blends.into_iter())
    }
}
