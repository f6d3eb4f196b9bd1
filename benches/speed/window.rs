//! Benchmarks the frame rate, input latency and memory of the real window at 1280 × 720, rendered
//! in software.

use std::time::{Duration, Instant};

use serde_json::Value as Json;

use crate::desktop::Desktop;
use crate::measure::{median, megabytes};

pub fn report() {
    let mut desktop = Desktop::new(1.0);
    let step = |report: &Json| report["run"]["step"].as_u64().unwrap_or(0);

    desktop.launch("open flocking --preset ten-thousand --threads 2");
    desktop.wait("the flock", |report| step(report) > 60);
    let (frames, steps) = rates(&desktop, 15);
    println!("10,000 boids: {frames:.0} frames and {steps:.0} steps a second");
    desktop.click("Pause");
    desktop.point_at([5.0, 300.0]);
    desktop.at_rest();
    std::thread::sleep(Duration::from_secs(2));
    println!("  paused: {:.1} frames a second", rates(&desktop, 20).0);

    desktop.launch("open flocking --preset million --threads 2");
    desktop.wait("the flock", |report| step(report) > 3);
    let steps = rates(&desktop, 5).1;
    desktop.point_at(desktop.across("Cohesion", 0.5));
    desktop.input("mousedown 1");
    let delays = (0..15).map(|turn| {
        let [x, y] = desktop.across("Cohesion", [0.25, 0.75][turn % 2]);
        let (before, began) =
            (desktop.report()["run"]["params"]["cohesion"].clone(), Instant::now());
        desktop.xdotool(&format!("mousemove {x:.0} {y:.0}"));
        desktop.wait("the slider", |report| report["run"]["params"]["cohesion"] != before);
        let delay = began.elapsed().as_secs_f64() * 1e3;
        std::thread::sleep(Duration::from_millis(130));
        delay
    });
    println!(
        "1,000,000 boids: {steps:.1} steps a second; a slider follows the pointer in {:.0} ms",
        median(delays)
    );
    desktop.input("mouseup 1");

    desktop.launch("open flocking --set count=100 --threads 2");
    desktop.click("Max");
    for until in [100_000, 500_000] {
        desktop.wait("the steps", |report| step(report) > until);
        println!(
            "100 boids at step {until}: {:.0} MB",
            megabytes(desktop.process_id(), "VmRSS").unwrap()
        );
    }
}

/// The window's frames per second and steps per second, measured over `seconds`.
fn rates(desktop: &Desktop, seconds: u64) -> (f64, f64) {
    let before = desktop.report();
    std::thread::sleep(Duration::from_secs(seconds));
    let after = desktop.report();
    let rate = |pointer: &str| {
        let read = |report: &Json| report.pointer(pointer).and_then(Json::as_f64).unwrap();
        (read(&after) - read(&before)) / seconds as f64
    };
    (rate("/frame"), rate("/run/step"))
}
