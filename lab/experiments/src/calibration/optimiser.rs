//! Minimising a function on the unit cube, with argmin's particle swarm and Nelder–Mead solvers.

use std::borrow::Borrow;
use std::cell::RefCell;

use argmin::core::{CostFunction, Executor, State};
use argmin::solver::neldermead::NelderMead;
use argmin::solver::particleswarm::ParticleSwarm;
use biotope_engine::{Error, Result};
use rand_xoshiro::Xoshiro256PlusPlus;
use rand_xoshiro::rand_core::SeedableRng;

/// The cost of a point that has no value. It is finite, so that the solvers can compare and average it.
const WORST: f64 = 1e100;

/// The share of the evaluations that the swarm gets.
const SWARM_SHARE: f64 = 0.6;

/// The length of the first simplex's edges.
const SIMPLEX_SIZE: f64 = 0.08;

/// The function, with what is left of its budget. A solver may panic on an error, so the first one is kept here instead.
struct Budgeted<F> {
    function: F,
    evaluations_left: u64,
    trouble: Option<Error>,
}

struct Objective<'a, F>(&'a RefCell<Budgeted<F>>);

impl<F: FnMut(&[Vec<f64>]) -> Result<Vec<Option<f64>>>> CostFunction for Objective<'_, F> {
    type Param = Vec<f64>;
    type Output = f64;

    fn cost(&self, point: &Vec<f64>) -> Result<f64, argmin::core::Error> {
        Ok(self.bulk_cost(&[point])?[0])
    }

    fn bulk_cost<P: Borrow<Vec<f64>>>(
        &self,
        points: &[P],
    ) -> Result<Vec<f64>, argmin::core::Error> {
        let budgeted = &mut *self.0.borrow_mut();
        let allowed =
            points.iter().take(budgeted.evaluations_left.try_into().unwrap_or(usize::MAX));
        let allowed = Vec::from_iter(allowed.map(|point| point.borrow().clone()));
        budgeted.evaluations_left -= allowed.len() as u64;
        let mut costs = Vec::new();
        if !allowed.is_empty() {
            match (budgeted.function)(&allowed) {
                Ok(values) => {
                    costs.extend(values.into_iter().zip(&allowed).map(|(value, point)| {
                        // The simplex knows no bounds, so a point outside the cube costs more than the nearest one inside.
                        let excess: f64 =
                            point.iter().map(|share| (share - share.clamp(0.0, 1.0)).abs()).sum();
                        value.map_or(WORST, |value| value * (1.0 + excess))
                    }))
                }
                Err(error) => (budgeted.evaluations_left, budgeted.trouble) = (0, Some(error)),
            }
        }
        costs.resize(points.len(), WORST);
        Ok(costs)
    }
}

/// Calls `function` on batches of points, `evaluations` in all at most, that close in on its minimum. It must clamp the
/// points to the unit cube. The same seed and values give the same points.
pub(super) fn minimise(
    dimensions: usize,
    evaluations: u64,
    seed: u64,
    function: impl FnMut(&[Vec<f64>]) -> Result<Vec<Option<f64>>>,
) -> Result<()> {
    let budgeted =
        RefCell::new(Budgeted { function, evaluations_left: evaluations, trouble: None });
    let particles = 8 + 4 * dimensions;
    let swarm = ParticleSwarm::new((vec![0.0; dimensions], vec![1.0; dimensions]), particles)
        .with_rng_generator(Xoshiro256PlusPlus::seed_from_u64(seed));
    let moves = ((evaluations as f64 * SWARM_SHARE) as u64 / particles as u64).saturating_sub(1);
    let swarmed = Executor::new(Objective(&budgeted), swarm)
        .configure(|state| state.max_iters(moves))
        .run()
        .map_err(Error::failure)?;
    if let Some(best) = swarmed.state().get_best_param().map(|particle| &particle.position) {
        let corner = |axis: usize| {
            let mut corner = best.clone();
            corner
                .get_mut(axis)
                .into_iter()
                .for_each(|share| *share += SIMPLEX_SIZE.copysign(0.5 - *share));
            corner
        };
        let simplex = NelderMead::new((0..=dimensions).map(corner).collect())
            .with_sd_tolerance(1e-10)
            .map_err(Error::failure)?;
        let left = budgeted.borrow().evaluations_left;
        Executor::new(Objective(&budgeted), simplex)
            .configure(|state| state.max_iters(left))
            .run()
            .map_err(Error::failure)?;
    }
    drop(swarmed);
    budgeted.into_inner().trouble.map_or(Ok(()), Err)
}
