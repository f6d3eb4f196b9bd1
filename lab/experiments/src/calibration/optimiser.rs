//! Derivative-free minimisation on the unit cube: argmin's particle swarm for the global search,
//! and then its Nelder–Mead solver for refinement.

use std::borrow::Borrow;
use std::cell::RefCell;

use argmin::core::{CostFunction, Executor, State};
use argmin::solver::neldermead::NelderMead;
use argmin::solver::particleswarm::ParticleSwarm;
use biotope_engine::{Error, Result};
use rand_xoshiro::Xoshiro256PlusPlus;
use rand_xoshiro::rand_core::SeedableRng;

/// The cost of a point that has no value. It is finite, so that the solvers can compare and average
/// it.
const MISSING_COST: f64 = 1e100;

/// The share of the evaluations that the swarm gets.
const SWARM_SHARE: f64 = 0.6;

/// The length of the first simplex's edges.
const SIMPLEX_SIZE: f64 = 0.08;

/// The objective function with its remaining evaluation budget. A solver may panic on an error, so
/// the first error is stored here and ends the budget instead.
struct Budgeted<F> {
    function: F,
    evaluations_left: u64,
    first_error: Option<Error>,
}

/// Adapts a shared `Budgeted` function to argmin's `CostFunction`.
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
                        // Nelder–Mead is unconstrained, so a point outside the cube is penalised by
                        // its distance from it.
                        let excess: f64 =
                            point.iter().map(|share| (share - share.clamp(0.0, 1.0)).abs()).sum();
                        value.map_or(MISSING_COST, |value| value * (1.0 + excess))
                    }))
                }
                Err(error) => (budgeted.evaluations_left, budgeted.first_error) = (0, Some(error)),
            }
        }
        costs.resize(points.len(), MISSING_COST);
        Ok(costs)
    }
}

/// Searches for the minimum of `function`, calling it on batches of points, up to `evaluations`
/// points in all. The caller records the results.
///
/// `function` must clamp its points to the unit cube. The same seed and function values give the
/// same sequence of points.
pub(super) fn minimise(
    dimensions: usize,
    evaluations: u64,
    seed: u64,
    function: impl FnMut(&[Vec<f64>]) -> Result<Vec<Option<f64>>>,
) -> Result<()> {
    let budgeted =
        RefCell::new(Budgeted { function, evaluations_left: evaluations, first_error: None });
    let particles = 8 + 4 * dimensions;
    let swarm = ParticleSwarm::new((vec![0.0; dimensions], vec![1.0; dimensions]), particles)
        .with_rng_generator(Xoshiro256PlusPlus::seed_from_u64(seed));
    let iterations =
        ((evaluations as f64 * SWARM_SHARE) as u64 / particles as u64).saturating_sub(1);
    let swarmed = Executor::new(Objective(&budgeted), swarm)
        .configure(|state| state.max_iters(iterations))
        .run()
        .map_err(Error::failure)?;
    if let Some(best) = swarmed.state().get_best_param().map(|particle| &particle.position) {
        // The initial simplex is the best point, and a step from it towards the centre on each
        // axis.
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
    budgeted.into_inner().first_error.map_or(Ok(()), Err)
}
