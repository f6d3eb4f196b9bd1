//! Large flocks, beside a reference program if `BIOTOPE_REFERENCE` names one. That is a command
//! which takes `COUNT SIDE STEPS` and prints boid-steps a second.

use std::process::Command;

use crate::measure::{Outcome, median, run};

const ROUNDS: usize = 5;

fn flock(count: u32, side: u32, flags: &str) -> Outcome {
    run(&format!(
        "flocking --set count={count} --set width={side} --set height={side} --steps 100 {flags}"
    ))
}

fn reference(count: u32, side: u32) -> Option<f64> {
    let command = format!("{} {count} {side} 100", std::env::var("BIOTOPE_REFERENCE").ok()?);
    let output = Command::new("sh").args(["-c", &command]).output().unwrap();
    Some(
        String::from_utf8_lossy(&output.stdout)
            .trim()
            .parse()
            .expect("the reference printed no number"),
    )
}

pub fn report() {
    let round =
        |_| (flock(100_000, 6325, "").rate, reference(100_000, 6325), flock(1_000_000, 20_000, ""));
    let rounds: Vec<(f64, Option<f64>, Outcome)> = (0..ROUNDS).map(round).collect();
    let millions = |rate: f64| format!("{:.1} million boid-steps a second", rate / 1e6);

    println!("100,000 boids: {}", millions(median(rounds.iter().map(|round| round.0))));
    if rounds[0].1.is_some() {
        println!(
            "  the reference: {}",
            millions(median(rounds.iter().filter_map(|round| round.1)))
        );
        println!(
            "  ratio: {:.2}",
            median(rounds.iter().filter_map(|round| Some(round.0 / round.1?)))
        );
    }
    println!("1,000,000 boids: {}", millions(median(rounds.iter().map(|round| round.2.rate))));
    println!(
        "  cost per boid against 100,000: {:.2}",
        median(rounds.iter().map(|round| round.0 / round.2.rate))
    );
    if let Some(peak) = rounds.iter().filter_map(|round| round.2.peak_megabytes).reduce(f64::max) {
        println!("  peak memory: {peak:.0} MB");
    }
    for flags in ["--threads 1", "--simd scalar", "--set index=quadtree"] {
        let ratios =
            (0..3).map(|_| flock(100_000, 6325, flags).rate / flock(100_000, 6325, "").rate);
        println!("100,000 boids with {flags}: {:.2} of the speed", median(ratios));
    }
}
