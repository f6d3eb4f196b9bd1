//! Benchmarks NEAT against neat-python, MAP-Elites against pyribs, and creatures with neural
//! controllers against clock-driven ones.

#[path = "../../plugins/genetics/tests/sphere/mod.rs"]
mod sphere;

use std::process::Command;
use std::time::Instant;

use biotope_engine::Workers;

use crate::measure::{median, run, tabulate, watch};

/// Runs a script in `benches/peers`, and returns the numbers that it prints.
fn peer(script: &str, arguments: &str) -> Vec<f64> {
    let mut peer = Command::new("python3");
    peer.arg(format!("{}/benches/peers/{script}", env!("CARGO_MANIFEST_DIR")))
        .args(arguments.split_whitespace());
    watch(&mut peer).output.split_whitespace().map(|number| number.parse().unwrap()).collect()
}

pub fn neat() {
    tabulate("XOR, ten runs of up to 30 generations on one thread", || {
        let runs = Vec::from_iter(
            (1..=10).map(|seed| run(&format!("neat --steps 30 --seed {seed} --threads 1"))),
        );
        let total = |figure: &str| runs.iter().map(|own| own.figure(figure)).sum::<f64>();
        // The ten initial populations are evaluated before timing starts, so they are not counted.
        let rate = (total("/metrics/evaluations") - 1_500.0) / total("/seconds");
        [("evaluations a second", rate), ("times neat-python's", rate / peer("neat_xor.py", "")[0])]
    });
    for task in ["xor", "double-pole"] {
        let runs = Vec::from_iter(
            (1..=100).map(|seed| run(&format!("neat --set task={task} --steps 500 --seed {seed}"))),
        );
        let total = |metric: &str| {
            runs.iter().map(|own| own.figure(&format!("/metrics/{metric}"))).sum::<f64>()
        };
        println!(
            "{task}: {} of 100 seeds solve it, with a mean of {} evaluations",
            total("solved"),
            total("evaluations") / 100.0
        );
    }
}

pub fn map_elites() {
    for line_sigma in [0.0, 0.2] {
        let began = Instant::now();
        let coverage =
            sphere::explore(line_sigma, 10_000, Workers::default().with_own_threads(2)).coverage();
        let (seconds, theirs) = (
            began.elapsed().as_secs_f64(),
            peer("ribs_sphere.py", &format!("{line_sigma} 10000 1")),
        );
        println!(
            "The sphere with line deviation {line_sigma}: coverage {coverage} against {} in pyribs; {seconds:.1} s, {:.1} times as fast",
            theirs[1],
            theirs[0] / seconds
        );
    }
}

pub fn creatures() {
    tabulate("64 generations of 100 balls, as a share of the clock's speed", || {
        let [clock, network, neat] = ["clock", "network", "neat"].map(|controller| {
            run(&format!("creature-evolution --steps 64 --set controller={controller}"))
                .figure("/seconds")
        });
        [("network", clock / network), ("neat", clock / neat)]
    });
    println!("after 128 generations, seeds 1 to 5");
    for (setting, metric) in
        [("course=rough", "distance"), ("goal=chase", "catches"), ("course=mountain", "altitude")]
    {
        let medians = ["clock", "network", "neat"].map(|controller| {
            let flags = format!(
                "creature-evolution --steps 128 --set {setting} --set controller={controller}"
            );
            let figure = |seed| {
                run(&format!("{flags} --seed {seed}"))
                    .figure(&format!("/metrics/validated_{metric}"))
            };
            format!("{controller} {:.0}", median((1..=5).map(figure)))
        });
        println!("  {setting}, validated {metric}: {}", medians.join(", "));
    }
}
