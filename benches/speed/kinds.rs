//! Benchmarks other scenes of moving agents, and the cost of the flock's unused options, against
//! 100,000 plain boids.

use std::num::NonZeroUsize;
use std::time::Instant;

use biotope_engine::prelude::*;
use biotope_engine::{Run, Setup, SimdLevel};
use biotope_flocking::{Boid, FlockingPlugin};

use crate::measure::median;

const COUNT: u32 = 100_000;
const SIDE: f32 = 6325.0;

pub fn report() {
    // The flock's radius is 50. Agents that barely move keep its number of neighbours.
    let still = || sized("flocking", SIDE, "max_speed=0.001");
    let linear = "cohesion=0 alignment=0 separation=0";
    compare("flocking-linear", still(), sized("flocking-linear", SIDE * 15.0 / 50.0, linear));
    compare("vicsek", still(), sized("vicsek", SIDE / 50.0, "noise=6"));
    compare("flow-field", sized("flocking", SIDE, ""), sized("flow-field", SIDE, "trails=0"));
    compare("flocking with its options off", bare_flock(), sized("flocking", SIDE, ""));
}

/// A set-up of `COUNT` agents in a square world with this side, with further settings in `changes`.
fn sized(scene: &str, side: f32, changes: &str) -> Setup {
    let mut setup = Setup::new(biotope::catalog().scene(scene).unwrap());
    for change in format!("count={COUNT} width={side} height={side} {changes}").split_whitespace() {
        setup.assign(change).unwrap();
    }
    setup
}

/// A scene with only `FlockingPlugin`, and none of the `flocking` scene's options.
fn bare_flock() -> Setup {
    let scene = Scene::new("bare", "", "")
        .plugin(FlockingPlugin)
        .params(Population::of(COUNT))
        .params(Arena::wrapping(SIDE, SIDE))
        .spawn(|mut commands: Commands, mut starts: Starts| {
            let boids = starts.scattered().into_iter();
            commands.spawn_batch(boids.map(|start| (start, Boid::default())));
        });
    Setup::new(scene)
}

/// Prints the median speed of `other` relative to `flock`. The two runs alternate, five steps at a
/// time, so that noise affects both alike.
fn compare(name: &str, flock: Setup, other: Setup) {
    let workers = Workers::new(NonZeroUsize::new(2), SimdLevel::best());
    let mut runs = [flock, other].map(|setup| Run::new(setup, &workers).unwrap());
    let ratios = (0..41).map(|_| {
        let [flock, other] = runs.each_mut().map(|run| {
            let began = Instant::now();
            run.advance(5).unwrap();
            began.elapsed().as_secs_f64()
        });
        flock / other
    });
    print!("{name}: {:.2} of the flock's speed", median(ratios));
    match runs.map(|mut run| run.metric("neighbours")) {
        [Ok(flock), Ok(other)] => println!(" ({other:.1} neighbours against {flock:.1})"),
        _ => println!(),
    }
}
