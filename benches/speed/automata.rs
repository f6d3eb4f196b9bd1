//! Benchmarks dense Life against a reference kernel in C, and Lenia against NumPy.

use crate::measure::{python, reference, run, tabulate};

const SOUP: &str = "life --set soup_size=4096";

pub fn life() {
    for (title, steps) in
        [("in 1,000 steps", "--steps 1000"), ("in one step", "--set step_size=1000 --steps 1")]
    {
        tabulate(&format!("4096² torus, 1,000 generations {title}"), || {
            let own = run(&format!("{SOUP} --set rule=B3/S23:T4096,4096 {steps}"));
            let rate = 4096.0 * 4096.0 * 1000.0 / own.figure("/seconds");
            [
                ("billion cells a second", rate / 1e9),
                ("speed against the reference", rate / reference("life 4096 1000")),
                ("peak MB", own.peak_megabytes),
            ]
        });
    }
}

pub fn lenia() {
    tabulate("Lenia at 512²", || {
        let own = run("lenia --set width=512 --set height=512 --set copies=16 --steps 500");
        let peer = python(include_str!("lenia.py"));
        let rate = own.figure("/step") / own.figure("/seconds");
        [("steps a second", rate), ("speed against NumPy", rate / peer)]
    });
}
