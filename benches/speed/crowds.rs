//! Benchmarks ORCA against the `dodgy_2d` crate, and rebuilding the path field against a step of
//! boids.

use std::borrow::Cow;
use std::collections::HashMap;
use std::num::NonZeroUsize;
use std::time::Instant;

use biotope_engine::prelude::{Gesture, vec2};
use biotope_engine::{Column, Command, Run, Setup, SimdLevel, Workers};
use dodgy_2d::{Agent, AvoidanceOptions, Vec2};

use crate::measure::{run, tabulate};

fn start(scene: &str, settings: &str, threads: usize) -> Run {
    let mut setup = Setup::new(biotope::catalog().scene(scene).unwrap());
    settings.split(' ').for_each(|setting| _ = setup.assign(setting).unwrap());
    Run::new(setup, &Workers::new(NonZeroUsize::new(threads), SimdLevel::best())).unwrap()
}

/// The mean time of `work` over `rounds` calls, in seconds.
fn timed(rounds: u32, mut work: impl FnMut(u32)) -> f64 {
    let began = Instant::now();
    (0..rounds).for_each(&mut work);
    began.elapsed().as_secs_f64() / f64::from(rounds)
}

/// Converts a run's walkers to `dodgy_2d` agents.
fn agents_of(run: &mut Run) -> Vec<Agent> {
    let table = run.table().unwrap();
    let [x, y, vx, vy] = [1, 2, 3, 4].map(|place| match &table.columns[place].1 {
        Column::Real(cells) => cells,
        _ => unreachable!(),
    });
    let agent = |row: usize| Agent {
        position: Vec2::new(x[row], y[row]),
        velocity: Vec2::new(vx[row], vy[row]),
        radius: 1.5,
        avoidance_responsibility: 1.0,
    };
    (0..table.rows()).map(agent).collect()
}

/// Computes `dodgy_2d`'s avoiding velocity for an agent that prefers its current heading at full
/// speed.
fn avoid(own: &Agent, others: &[Cow<'_, Agent>]) {
    let options =
        AvoidanceOptions { obstacle_margin: 0.0, time_horizon: 40.0, obstacle_time_horizon: 2.0 };
    let preferred = own.velocity.normalize_or_zero() * 0.5;
    std::hint::black_box(own.compute_avoiding_velocity(others, &[], preferred, 0.5, 1.0, &options));
}

/// Runs one step of `dodgy_2d`, in which each agent avoids its ten nearest neighbours within 15
/// units. That crate leaves the neighbour query to the game, so a spatial hash is used here.
fn step_with_a_grid(agents: &[Agent]) {
    let cell_of = |agent: &Agent| (agent.position / 15.0).floor().as_ivec2().to_array();
    let (mut cells, mut near) = (HashMap::<[i32; 2], Vec<&Agent>>::new(), Vec::new());
    agents.iter().for_each(|agent| cells.entry(cell_of(agent)).or_default().push(agent));
    for own in agents {
        let ([x, y], distance_squared_to) =
            (cell_of(own), |other: &Agent| other.position.distance_squared(own.position));
        let around = (0..9).filter_map(|place| cells.get(&[x + place % 3 - 1, y + place / 3 - 1]));
        near.clear();
        near.extend(
            around
                .flatten()
                .copied()
                .filter(|&other| !std::ptr::eq(other, own) && distance_squared_to(other) < 225.0)
                .map(Cow::Borrowed),
        );
        near.sort_unstable_by(|a, b| distance_squared_to(a).total_cmp(&distance_squared_to(b)));
        avoid(own, &near[..near.len().min(10)]);
    }
}

pub fn orca() {
    const SAMPLE: u32 = 100;
    tabulate("10,000 walkers in the plaza at step 100", || {
        let [mut one, mut two] =
            [1, 2].map(|threads| start("crossing", "layout=plaza count=10000", threads));
        [&mut one, &mut two].into_iter().for_each(|run| run.advance(100).unwrap());
        let agents = agents_of(&mut two);
        let [one, two] = [one, two].map(|mut run| timed(20, |_| run.step().unwrap()));
        let gridded = timed(20, |_| step_with_a_grid(&agents));
        // The example in `dodgy_2d`'s README passes all other agents as neighbours. That takes
        // quadratic time, so only a sample of the agents is timed.
        let as_shown = timed(SAMPLE, |number| {
            let own = &agents[number as usize * agents.len() / SAMPLE as usize];
            avoid(
                own,
                &Vec::from_iter(
                    agents.iter().filter(|&other| !std::ptr::eq(other, own)).map(Cow::Borrowed),
                ),
            );
        });
        let peak = |count: u32| {
            run(&format!("crossing --set layout=plaza --set count={count} --steps 20"))
                .peak_megabytes
        };
        [
            ("milliseconds a step", two * 1e3),
            ("speed against the peer as its README shows it", as_shown * agents.len() as f64 / two),
            ("speed against the peer with a grid", gridded / two),
            ("the same on one thread", gridded / one),
            ("peak MB", peak(10_000)),
            ("peak MB of ten times as many", peak(100_000)),
        ]
    });
}

pub fn field() {
    tabulate("a field of 512 × 512 cells after a new wall, in steps of 100,000 boids", || {
        let mut boids = start("flocking", "count=100000 width=6325 height=6325", 2);
        boids.advance(2).unwrap();
        let step = timed(20, |_| boids.step().unwrap());
        let rebuild = |walls: &str| {
            let mut maze =
                start("maze", &format!("count=0 width=1024 height=1024 resolution=512 {walls}"), 2);
            maze.step().unwrap();
            let draw = |round: u32| {
                let from = vec2(0.1 * round as f32, 0.1);
                maze.apply(Command::tool("draw-wall", Gesture::drag(from, from + 0.05))).unwrap();
                maze.step().unwrap();
            };
            timed(10, draw) / step
        };
        let peak = |count: u32| run(&format!("maze --set count={count} --steps 20")).peak_megabytes;
        [
            ("20 corridors", rebuild("corridors=20")),
            ("64 corridors", rebuild("corridors=64 loops=0")),
            ("256 corridors", rebuild("corridors=256 loops=0")),
            ("open ground", rebuild("layout=empty")),
            ("peak MB of 100,000 runners", peak(100_000)),
            ("peak MB of ten times as many", peak(1_000_000)),
        ]
    });
}
