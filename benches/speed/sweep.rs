//! Sweeps of many small runs.

use std::time::Instant;

use biotope_engine::{Run, Setup, Workers};

use crate::measure::{Outcome, tabulate, watch};
use crate::shell::Shell;

fn sweep(arguments: &str) -> Outcome {
    watch(&mut Shell::new().command(&format!("sweep {arguments} --out runs.csv")))
}

pub fn report() {
    tabulate("500 runs of 400 boids for 100 steps", || {
        let on = |threads: u32| {
            sweep(&format!(
                "flocking --set count=400 --vary cohesion=0:2:0.5 --repeats 100 --steps 100 --threads {threads}"
            ))
        };
        let [one, two] = [1, 2].map(|threads| on(threads).seconds);
        [("runs a second on two threads", 500.0 / two), ("speed against one thread", one / two)]
    });

    let mut setup = Setup::new(biotope::catalog().scene("flocking").unwrap());
    setup.set("count", 400).unwrap();
    tabulate("One such run, over 200 turns", || {
        let [mut short, mut long] = [0.0; 2];
        for _ in 0..200 {
            // The first step builds the schedule, which is part of setting up.
            for (steps, seconds) in [(1, &mut short), (101, &mut long)] {
                let began = Instant::now();
                Run::new(setup.clone(), &Workers::default()).unwrap().advance(steps).unwrap();
                *seconds += began.elapsed().as_secs_f64() / 200.0;
            }
        }
        let (stepping, setting_up) = (long - short, short - (long - short) / 100.0);
        [
            ("milliseconds to set up and drop", setting_up * 1e3),
            ("per cent of 100 steps", setting_up / stepping * 100.0),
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
