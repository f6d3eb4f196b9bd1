//! Benchmarks the cost of a step in every scene, at its defaults and at ten times its size.

use std::num::NonZeroUsize;
use std::time::{Duration, Instant};

use biotope_engine::{Run, Setup, SimdLevel, Workers};

use crate::measure::median;

const MAX_STEPS: u32 = 200;
const MAX_TIME: Duration = Duration::from_millis(300);

pub fn report() {
    println!("| scene | µs a step | at ten times the size |\n|---|---|---|");
    let workers = Workers::new(NonZeroUsize::new(2), SimdLevel::best());
    for scene in biotope::catalog().scenes() {
        let usual = Setup::new(scene.clone());
        let cost = |setup: &Setup| median((0..3).map(|_| microseconds(setup, &workers)));
        let large = tenfold(&usual).map(|large| format!("{:.0}", cost(&large)));
        println!("| `{}` | {:.0} | {} |", scene.id(), cost(&usual), large.unwrap_or_default());
    }
}

/// A set-up with ten times the agents in ten times the area, or `None` if the scene has no size
/// parameter.
fn tenfold(usual: &Setup) -> Option<Setup> {
    let (mut large, mut has_size) = (usual.clone(), false);
    let side = |usual: f64| (usual * 10_f64.sqrt()).round();
    for spec in usual.scene().specs() {
        let Ok(default) = spec.default.to_string().parse::<f64>() else {
            continue;
        };
        let value = match spec.name.rsplit('_').next() {
            Some("count" | "population" | "points" | "food") => default * 10.0,
            _ if spec.name == "food_rate" => default * 10.0,
            _ if ["width", "height", "soup_size"].contains(&&*spec.name) => side(default),
            Some("columns" | "rows") => side(default),
            _ => continue,
        };
        has_size |= large.assign(&format!("{}={value}", spec.name)).is_ok();
    }
    has_size.then_some(large)
}

/// The mean time of a run's first steps, in microseconds. The very first is left out, as it also
/// allocates memory.
fn microseconds(setup: &Setup, workers: &Workers) -> f64 {
    let mut run = Run::new(setup.clone(), workers).unwrap();
    run.step().unwrap();
    let (began, mut steps) = (Instant::now(), 0);
    while steps < MAX_STEPS && began.elapsed() < MAX_TIME {
        run.step().unwrap();
        steps += 1;
    }
    began.elapsed().as_secs_f64() * 1e6 / f64::from(steps)
}
