//! The `area` metric: a Monte Carlo estimate by stratified sampling, refined by one round of
//! samples in each of the first steps.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use bevy_math::{DVec2, dvec2, uvec2};
use biotope_engine::prelude::*;
use serde::{Deserialize, Serialize};

use super::Rule;
use crate::scenes::mandelbrot::escape::{BATCH_SIZE, Fate, Set};

/// The number of cells along each side of the sampling grid. A round samples each cell once.
const SIDE: usize = 256;

const MAX_ROUNDS: u32 = 64;

pub(super) fn area(scene: Scene) -> Scene {
    scene
        .build(|app| _ = app.init_resource::<Tally>().init_resource::<Round>().save_resource::<Tally>("area"))
        .tune(reset_on_change)
        .step(Stage::Sense, sample)
        .step(Stage::Measure, count)
        .metric("area", "The area of the whole set, whatever the view. Each of the first 64 steps adds 65,536 points to the estimate.", estimate)
}

/// The totals of the completed rounds, and the settings with which they were sampled.
#[derive(Resource, Default, Serialize, Deserialize)]
struct Tally {
    julia: Option<DVec2>,
    iterations: u32,
    rounds: u32,
    inside: u64,
}

/// The number of points inside the set in the coming step's round. `None` after the last round.
#[derive(Resource, Default)]
struct Round(Option<u64>);

/// Returns the corner and size of a rectangle that contains the upper half of the set. By symmetry,
/// the lower half has the same area.
fn upper_half(set: &Set) -> [DVec2; 2] {
    match set.julia {
        None => [dvec2(-2.0, 0.0), dvec2(2.5, 1.25)],
        Some(c) => {
            let radius = 0.5 + (0.25 + c.length()).sqrt();
            [dvec2(-radius, 0.0), dvec2(2.0 * radius, radius)]
        }
    }
}

fn reset_on_change(mut tally: ResMut<Tally>, rule: Res<Rule>) {
    let Set { julia, iterations } = rule.set();
    if (tally.julia, tally.iterations) != (julia, iterations) {
        *tally = Tally { julia, iterations, ..Tally::default() };
    }
}

fn sample(
    mut round: ResMut<Round>,
    tally: Res<Tally>,
    rule: Res<Rule>,
    random: Random,
    workers: Res<Workers>,
) {
    round.0 = (tally.rounds < MAX_ROUNDS).then(|| {
        let (set, inside) = (rule.set(), AtomicU64::new(0));
        let [corner, size] = upper_half(&set);
        let batches =
            (0..SIDE * SIDE).step_by(BATCH_SIZE).take_while(|_| !workers.interrupt().is_raised());
        workers.for_each(SIDE * SIDE * 20, batches, |first| {
            let mut stream =
                random.fixed_stream("area", Id(u64::from(tally.rounds) << 32 | first as u64));
            let points: [DVec2; BATCH_SIZE] = std::array::from_fn(|number| {
                let (cell, bits) = ((first + number) as u32, stream.bits());
                let within =
                    uvec2(bits as u32, (bits >> 32) as u32).as_dvec2() / (1_u64 << 32) as f64;
                corner
                    + (uvec2(cell % SIDE as u32, cell / SIDE as u32).as_dvec2() + within)
                        * (size / SIDE as f64)
            });
            let mut fates = [Fate::default(); BATCH_SIZE];
            set.follow(workers.simd(), &points, &mut fates);
            inside.fetch_add(fates.iter().filter(|fate| fate.is_inside()).count() as u64, Relaxed);
        });
        inside.into_inner()
    });
}

fn count(mut tally: ResMut<Tally>, round: Res<Round>) {
    if let Some(inside) = round.0 {
        (tally.rounds, tally.inside) = (tally.rounds + 1, tally.inside.saturating_add(inside));
    }
}

fn estimate(tally: Res<Tally>, round: Res<Round>, rule: Res<Rule>) -> f64 {
    let (inside, rounds) = (
        tally.inside as f64 + round.0.unwrap_or(0) as f64,
        f64::from(tally.rounds) + f64::from(round.0.is_some()),
    );
    2.0 * upper_half(&rule.set())[1].element_product() * inside / (rounds * (SIDE * SIDE) as f64)
}
