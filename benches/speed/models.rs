//! Models in the language: beside the built-in flock, beside Mesa, compiling, and at ten times the size.

use std::process::Command;
use std::time::Instant;

use biotope_language::LANGUAGE;

use crate::measure::{median, run, tabulate, watch};

const BENCHES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/benches");

const PUBLIC_WOLF_SHEEP: &str = "sheep_count=1000 wolf_count=500 regrowth=10 sheep_gain=5 \
                                 wolf_gain=13 sheep_breeding=0.4 wolf_breeding=0.2";

fn flags(settings: &str) -> String {
    settings.split_whitespace().map(|setting| format!(" --set {setting}")).collect()
}

pub fn report() {
    tabulate("100,000 boids in 6325², 100 steps", || {
        let ratio = |threads: u32| {
            let seconds = |target: &str| {
                run(&format!("{target} --steps 100 --threads {threads}")).figure("/seconds")
            };
            seconds(&format!("flocking{}", flags("count=100000 width=6325 height=6325")))
                / seconds(&format!("{BENCHES}/models/boids.py"))
        };
        [("of the built-in speed", ratio(2)), ("on one thread", ratio(1))]
    });
    for (model, steps, settings) in [("schelling", 20, ""), ("wolf-sheep", 100, PUBLIC_WOLF_SHEEP)]
    {
        tabulate(&format!("{model} at the public size"), || {
            let ours =
                run(&format!("{model} --steps {steps}{}", flags(settings))).figure("/seconds");
            let mut mesa = Command::new("python3");
            mesa.arg(format!("{BENCHES}/peers/mesa_models.py"));
            mesa.args(format!("{model} {steps} 1 1 {settings}").split_whitespace());
            let printed = watch(&mut mesa).output;
            let theirs: f64 = printed.split(' ').next().unwrap().parse().unwrap();
            [("seconds", ours), ("Mesa's seconds", theirs), ("times as fast", theirs / ours)]
        });
    }
    compiling();
    scaling();
}

fn compiling() {
    let milliseconds = |source: &str| {
        median((0..5).map(|_| {
            let began = Instant::now();
            LANGUAGE.scene("model", source).unwrap();
            began.elapsed().as_secs_f64() * 1e3
        }))
    };
    let topic = biotope_language::topic();
    let times = topic.scenes.iter().filter_map(|scene| scene.source()).map(milliseconds);
    println!("The slowest model of the library compiles in {:.2} ms", times.fold(0.0, f64::max));
}

fn scaling() {
    let boids = format!("{BENCHES}/models/boids.py");
    let cases = [
        (&*boids, "boid_count=N width=W", [100_000, 6_325]),
        ("fireflies", "firefly_count=N width=W", [9_000, 12_000]),
        ("schelling", "household_count=N width=W plot_columns=W", [24_000, 300]),
        ("physarum", "speck_count=N width=W trail_columns=W", [50_000, 340]),
    ];
    for (model, settings, [count, width]) in cases {
        tabulate(&format!("{model}, from {count} agents to ten times as many"), || {
            let [small, large] = [1, 10].map(|times| {
                let sized = settings.replace('N', &(times * count).to_string());
                let sized = sized.replace('W', &(times * width).to_string());
                run(&format!("{model} --steps 30{}", flags(&sized)))
            });
            [
                ("times the time", large.figure("/seconds") / small.figure("/seconds")),
                ("times the memory", large.peak_megabytes / small.peak_megabytes),
            ]
        });
    }
}
