//! Benchmarks the genetic algorithm against DEAP, the cost per agent in large populations, and the
//! evolution of creatures.

use crate::measure::{median, python, reference, run, tabulate};

pub fn phrase() {
    tabulate("phrase with its defaults", || {
        let (own, peer) = (run("phrase --steps 30000"), python(include_str!("phrase.py")));
        let rate = own.figure("/step") / own.figure("/seconds");
        [("generations a second", rate), ("speed against DEAP", rate / peer)]
    });
}

/// Prints the cost of an agent-step at the population `large`, and relative to a tenth of it.
///
/// `arguments` builds the command line for a population size. The smaller size is run three times,
/// to average out noise.
fn scaling(title: &str, large: u32, arguments: impl Fn(u32) -> String) {
    let nanoseconds = |population: u32| {
        let outcome = run(&format!("{} --set population={population}", arguments(population)));
        outcome.figure("/seconds") * 1e9 / outcome.figure("/step") / f64::from(population)
    };
    tabulate(title, || {
        let small = (0..3).map(|_| nanoseconds(large / 10)).sum::<f64>() / 3.0;
        let large = nanoseconds(large);
        [("nanoseconds an agent-step", large), ("cost against a tenth as many", large / small)]
    });
}

pub fn populations() {
    for threads in [2, 1] {
        scaling(
            &format!("10,000 rockets for four generations, threads: {threads}"),
            10_000,
            |_| format!("rockets --set trails=0 --steps 1000 --threads {threads}"),
        );
        scaling(
            &format!("100,000 bloops at the default density, threads: {threads}"),
            100_000,
            |count| {
                let times = f64::from(count) / 150.0;
                format!(
                    "bloops --set food={} --set food_rate={} --set width={} --set height={} --steps 300 --threads {threads}",
                    count / 3 * 4,
                    0.08 * times,
                    1500.0 * times.sqrt(),
                    800.0 * times.sqrt()
                )
            },
        );
    }
}

pub fn creatures() {
    tabulate("64 generations of 96 balls, one trial each", || {
        let rate = |flags: &str| {
            let own = run(&format!(
                "creature-evolution --set trials=1 --set population=96 --steps 64 {flags}"
            ));
            96.0 * 1500.0 * 64.0 / own.figure("/seconds")
        };
        let (own, bare) = (rate(""), reference("creatures ball 10 64 1 1"));
        [
            ("million creature-beats a second", own / 1e6),
            ("speed against the reference", own / bare),
            ("speed with one thread", rate("--threads 1") / own),
            ("speed without SIMD", rate("--simd scalar") / own),
        ]
    });
    println!("validated distance after 128 generations, seeds 1 to 5");
    for flags in [
        "",
        "--set rhythm=free",
        "--preset plain",
        "--set body=worm",
        "--preset plain --set body=worm",
    ] {
        let runs = [1, 2, 3, 4, 5]
            .map(|seed| run(&format!("creature-evolution --steps 128 --seed {seed} {flags}")));
        let of = |metric: &str| {
            runs.each_ref().map(|own| own.figure(&format!("/metrics/{metric}")).round())
        };
        let validated = of("validated_distance");
        println!(
            "  {flags}: median {} of {validated:?}; fitness {}",
            median(validated),
            median(of("champion_fitness"))
        );
    }
}
