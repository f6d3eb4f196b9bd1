//! Benchmarks the ecosystem: its speed against a plain flock and at two sizes, its heap over a long
//! run, and how much its grazers improve by evolution.

use std::num::NonZeroUsize;
use std::time::Instant;

use biotope_engine::files::InputFile;
use biotope_engine::{Run, Setup, SimdLevel, Workers};

use crate::measure::median;
use crate::steady::heap_bytes;

fn setup(scene: &str, seed: u64, settings: &str) -> Setup {
    let mut setup = Setup::new(biotope::catalog().scene(scene).unwrap());
    settings.split_whitespace().for_each(|setting| _ = setup.assign(setting).unwrap());
    setup.seed = seed;
    setup
}

fn start(setup: Setup, steps: u64) -> Run {
    let mut run = Run::new(setup, &Workers::new(NonZeroUsize::new(2), SimdLevel::best())).unwrap();
    run.advance(steps).unwrap();
    run
}

/// The number of agents in a flock or an ecosystem.
fn alive(run: &mut Run) -> f64 {
    run.metric("count")
        .unwrap_or_else(|_| run.metric("grazers").unwrap() + run.metric("hunters").unwrap())
}

pub fn speed() {
    let mut runs = [
        ("flocking", "count=20000 width=2830 height=2830"),
        ("ecosystem", "count=20000 width=8200 height=5700"),
        ("ecosystem", "count=2000 width=2600 height=1800"),
    ]
    .map(|(scene, settings)| start(setup(scene, 1, settings), 100));
    let nanoseconds = |run: &mut Run| {
        let (count, began) = (alive(run), Instant::now());
        run.advance(16).unwrap();
        began.elapsed().as_secs_f64() * 1e9 / 16.0 / count
    };
    let rounds = Vec::from_iter((0..41).map(|_| runs.each_mut().map(nanoseconds)));
    let of = |figure: fn(&[f64; 3]) -> f64| median(rounds.iter().map(figure));
    println!("20,000 creatures: {:.0} ns a creature-step", of(|round| round[1]));
    println!("  speed against 20,000 boids: {:.2}", of(|round| round[0] / round[1]));
    println!("  cost against 2,000: {:.2}", of(|round| round[1] / round[2]));

    drop(runs);
    let mut small = start(setup("ecosystem", 1, "count=250 width=900 height=640"), 0);
    for until in [10_000, 100_000, 500_000, 1_000_000] {
        small.advance(until - small.steps()).unwrap();
        let [grazers, hunters, generation] =
            ["grazers", "hunters", "generation"].map(|name| small.metric(name).unwrap());
        println!(
            "heap at step {until}: {} kB, with {grazers} grazers and {hunters} hunters in generation {generation}",
            heap_bytes() / 1000
        );
    }
}

/// The food that 200 grazers from a run's population gather in 600 steps of a fixed test world,
/// which has no births and no hunters.
fn gathered(run: &mut Run) -> f64 {
    let mut herd = Vec::new();
    run.export(run.scene().exporters()[1], &mut herd).unwrap();
    let mut garden = setup("ecosystem", 99, "count=200 hunter_share=0 birth_energy=100000");
    garden.set_input(InputFile::new("a.herd", herd)).unwrap();
    start(garden, 600).metric("grazed").unwrap()
}

pub fn evolution() {
    println!("food gathered after 20,000 steps, against the founders");
    for settings in ["", "inheritance=false"] {
        let ratios = (1..=10).map(|seed| {
            let mut run = start(setup("ecosystem", seed, settings), 0);
            let founders = gathered(&mut run);
            run.advance(20_000).unwrap();
            (gathered(&mut run) / founders * 100.0).round() / 100.0
        });
        let ratios = Vec::from_iter(ratios);
        println!("  {settings}: median {} of {ratios:?}", median(ratios.iter().copied()));
    }
}
