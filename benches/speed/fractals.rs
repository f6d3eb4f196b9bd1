//! Benchmarks large L-systems, and the Mandelbrot kernel against its scalar, single-threaded form.

use crate::measure::{run, tabulate};

pub fn l_system() {
    // Each depth has ten times the segments of the one before.
    let at = |depth: u32| {
        run(&format!("l-system --set rules=F=FF+[+F-F-F]-[-F+F+F]FF --set depth={depth} --steps 1"))
    };
    tabulate("ten million segments of a bush", || {
        let (none, small, large) = (at(5), at(6), at(7));
        [
            ("seconds to expand", large.figure("/seconds")),
            ("time against one million", large.figure("/seconds") / small.figure("/seconds")),
            ("bytes a segment", (large.peak_megabytes - none.peak_megabytes.max(0.0)) / 10.0),
        ]
    });
    tabulate("200 million symbols that draw nothing", || {
        // Unless another letter is named to draw, the one that is rewritten does.
        let outcome =
            run("l-system --set axiom=X --set rules=X=X+X --set draws=F --set depth=26 --steps 1");
        [("peak megabytes", outcome.peak_megabytes)]
    });
    tabulate("the bush as a picture of 8192 by 8192", || {
        let outcome = run("l-system --set depth=8 --steps 0 --size 8192x8192 --picture bush.png");
        [("seconds", outcome.seconds), ("peak megabytes", outcome.peak_megabytes)]
    });
}

pub fn mandelbrot() {
    const PLAIN: &str = "--threads 1 --simd scalar";
    tabulate("the area, in 64 steps", || {
        let seconds =
            |flags: &str| run(&format!("mandelbrot --steps 64 {flags}")).figure("/seconds");
        [("speed against the plain loop", seconds(PLAIN) / seconds(""))]
    });
    for flags in ["", "--preset seahorses", "--preset spiral"] {
        tabulate(&format!("a picture of 1920 by 1080, from start to exit {flags}"), || {
            let seconds = |more: &str| {
                run(&format!(
                    "mandelbrot {flags} {more} --steps 0 --size 1920x1080 --picture set.png"
                ))
                .seconds
            };
            let own = seconds("");
            [("seconds", own), ("speed against the plain loop", seconds(PLAIN) / own)]
        });
    }
}
