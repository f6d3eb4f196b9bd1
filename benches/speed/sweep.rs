//! Benchmarks sweeps of many small runs: throughput, set-up cost and peak memory.

use std::time::Instant;

use biotope_engine::{Run, Setup, Workers};

use crate::measure::{Outcome, tabulate, watch};
use crate::shell::Shell;

fn sweep(arguments: &str) -> Outcome {
    watch(&mut Shell::new().command(&format!("sweep {arguments} --out runs.csv")))
}

pub fn report() {
    tabulate("2,000 runs of 400 boids for 100 steps", || {
        let on = |threads: u32| {
            sweep(&format!(
                "flocking --set count=400 --vary cohesion=0:2:0.5 --repeats 400 --steps 100 --threads {threads}"
            ))
        };
        let [one, two] = [1, 2].map(|threads| on(threads).seconds);
        [("runs a second on two threads", 2000.0 / two), ("speed against one thread", one / two)]
    });

    let mut setup = Setup::new(biotope::catalog().scene("flocking").unwrap());
    setup.set("count", 400).unwrap();
    tabulate("One such run, over 200 turns", || {
        let (workers, mut seconds) = (Workers::default(), [0.0; 3]);
        let mut timed =
            |part: usize, began: Instant| seconds[part] += began.elapsed().as_secs_f64();
        let mut run = Run::new(setup.clone(), &workers).unwrap();
        for _ in 0..200 {
            let began = Instant::now();
            drop(Run::new(setup.clone(), &workers).unwrap());
            timed(0, began);
            let began = Instant::now();
            run = run.restart(setup.clone()).unwrap();
            timed(1, began);
            let began = Instant::now();
            run.advance(100).unwrap();
            timed(2, began);
        }
        let [first, later, stepping] = seconds;
        [
            ("milliseconds for 100 steps", stepping * 1e3 / 200.0),
            ("set-up in a sweep, per cent of that", later / stepping * 100.0),
            ("set-up of a new world, per cent of that", first / stepping * 100.0),
        ]
    });

    for combinations in [100, 1_000, 10_000] {
        let arguments = format!(
            "flocking --set count=20 --vary width=1:{combinations}:1 --repeats 10 --steps 5 --threads 2"
        );
        println!(
            "peak memory over {} runs: {:.1} MB",
            combinations * 10,
            sweep(&arguments).peak_megabytes
        );
    }
}
