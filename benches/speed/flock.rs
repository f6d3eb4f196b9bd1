//! Benchmarks large flocks in two and three dimensions, against a reference kernel in C and each
//! other.

use crate::measure::{Outcome, reference, reference_with, run, tabulate};
use crate::shell::Shell;

/// Runs `count` boids for 100 steps in a square world with this side.
fn flock(count: u32, side: u32, flags: &str) -> Outcome {
    run(&format!(
        "flocking --set count={count} --set width={side} --set height={side} --steps 100 {flags}"
    ))
}

pub fn report() {
    let rate = |flags: &str| flock(100_000, 6325, flags).rate("count");
    tabulate("100,000 boids", || {
        let own = rate("");
        [
            ("million boid-steps a second", own / 1e6),
            ("speed against the reference", own / reference("flock 100000 6325 100")),
            ("speed on one thread", rate("--threads 1") / own),
            ("speed without SIMD", rate("--simd scalar") / own),
            ("speed with the quadtree", rate("--set index=quadtree") / own),
        ]
    });
    tabulate("1,000,000 boids", || {
        let bare = |allows_avx512: bool| reference_with("flock 1000000 20000 100", allows_avx512);
        let (narrow, bare_narrow) = (flock(1_000_000, 20_000, "--simd avx2"), bare(false));
        let (million, bare_widest) = (flock(1_000_000, 20_000, ""), bare(true));
        [
            ("million boid-steps a second", million.rate("count") / 1e6),
            ("speed against the reference, both with AVX2", narrow.rate("count") / bare_narrow),
            ("the same, each with its widest instructions", million.rate("count") / bare_widest),
            ("cost per boid against 100,000", rate("") / million.rate("count")),
            ("peak MB", million.peak_megabytes),
        ]
    });
}

/// Runs a 3D flock with the settings of `flocking`, spaced so that a boid has as many neighbours as
/// in that scene.
fn flock_3d(count: u32, flags: &str) -> Outcome {
    let settings = "neighbourhood=metric spacing=29 roost=0 predators=0 separation=1.5 alignment=1 \
                    cohesion=1 max_speed=3 max_force=0.05";
    let settings =
        String::from_iter(settings.split(' ').map(|setting| format!(" --set {setting}")));
    run(&format!("murmuration --set count={count}{settings} --steps 22 {flags}"))
}

/// Compares a 3D flock with a 2D one. The runs are short, as the two soon differ in density.
pub fn space() {
    tabulate("100,000 boids in three dimensions, against two", || {
        let flat = |flags: &str| {
            run(&format!(
                "flocking --set count=100000 --set width=6325 --set height=6325 --steps 22 {flags}"
            ))
        };
        let (two, three, million) = (flat(""), flock_3d(100_000, ""), flock_3d(1_000_000, ""));
        let alone =
            flock_3d(100_000, "--threads 1").rate("count") / flat("--threads 1").rate("count");
        let neighbours = |outcome: &Outcome| outcome.figure("/metrics/neighbours");
        let topological = flock_3d(100_000, "--set neighbourhood=topological");
        [
            ("neighbours", neighbours(&three) / neighbours(&two)),
            ("speed", three.rate("count") / two.rate("count")),
            ("speed on one thread", alone),
            ("speed by the topological rule", topological.rate("count") / two.rate("count")),
            ("peak MB", three.peak_megabytes),
            ("peak MB of ten times as many", million.peak_megabytes),
        ]
    });
}

/// Compares a flock that has formed clusters with the evenly spread one that it started as.
pub fn clumps() {
    let shell = Shell::new();
    let scene = "flocking --set count=100000 --set width=6325 --set height=6325";
    let [even, clumped] = [0, 2000].map(|step| {
        shell.stdout(&format!("run {scene} --steps {step} --save {step}.biotope"));
        shell.path(&format!("{step}.biotope"))
    });
    tabulate("100,000 boids at step 2,000, against step 0", || {
        let [even, clumped] =
            [&even, &clumped].map(|file| run(&format!("{} --steps 20", file.display())));
        let ratio = |pointer: &str| clumped.figure(pointer) / even.figure(pointer);
        [
            ("neighbours", ratio("/metrics/neighbours")),
            ("steps a second", 1.0 / ratio("/seconds")),
            ("pair checks a second", ratio("/metrics/pair_checks") / ratio("/seconds")),
        ]
    });
}
