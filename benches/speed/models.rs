//! Benchmarks the model language: its speed against the built-in flock, Numba and Mesa, its compile
//! time, and how the library's models scale to ten times their size.

use std::process::Command;
use std::time::Instant;

use biotope_engine::{Run, Scene, Setup, Workers};
use biotope_language::LANGUAGE;

use crate::measure::{median, run, tabulate, watch};

const BENCHES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/benches");

const PUBLIC_WOLF_SHEEP: &str = "sheep_count=1000 wolf_count=500 regrowth=10 sheep_gain=5 \
                                 wolf_gain=13 sheep_breeding=0.4 wolf_breeding=0.2";

/// Turns settings such as `a=1 b=2` into `--set` flags.
fn flags(settings: &str) -> String {
    settings.split_whitespace().map(|setting| format!(" --set {setting}")).collect()
}

pub fn report() {
    beside_the_built_in_flock();
    beside_numba();
    beside_mesa();
    networks();
    compiling();
    scaling();
    nearest_in_a_cluster();
}

/// Runs a script in `benches/peers`, and returns the first number that it prints: its time in
/// seconds.
fn seconds_of_peer(script: &str, arguments: &str) -> f64 {
    let mut peer = Command::new("python3");
    peer.arg(format!("{BENCHES}/peers/{script}")).args(arguments.split_whitespace());
    watch(&mut peer).output.split(' ').next().unwrap().parse().unwrap()
}

fn beside_the_built_in_flock() {
    tabulate("100,000 boids in 6325², 100 steps", || {
        let seconds = |target: &str| {
            [1, 2].map(|threads| {
                run(&format!("{target} --steps 100 --threads {threads}")).figure("/seconds")
            })
        };
        let built_in =
            seconds(&format!("flocking{}", flags("count=100000 width=6325 height=6325")));
        let model = seconds(&format!("{BENCHES}/models/boids.py"));
        [
            ("of the built-in speed", built_in[1] / model[1]),
            ("on one thread", built_in[0] / model[0]),
            ("gain from a second thread", model[0] / model[1]),
        ]
    });
}

fn beside_numba() {
    let boids = format!("{BENCHES}/models/boids.py");
    let cases = [
        ("schelling", "schelling", 20, ""),
        ("wolf-sheep", "wolf-sheep", 100, PUBLIC_WOLF_SHEEP),
        ("boids", &boids, 20, ""),
        ("gray-scott", "gray-scott", 1_000, ""),
    ];
    tabulate("One thread, as a share of Numba's speed", || {
        cases.map(|(name, target, steps, settings)| {
            let ours = run(&format!("{target} --steps {steps} --threads 1{}", flags(settings)));
            let theirs = seconds_of_peer("numba_models.py", &format!("{name} {steps}"));
            (name, theirs / ours.figure("/seconds"))
        })
    });
}

fn beside_mesa() {
    for (model, steps, settings) in [("schelling", 20, ""), ("wolf-sheep", 100, PUBLIC_WOLF_SHEEP)]
    {
        tabulate(&format!("{model} at the public size"), || {
            let ours =
                run(&format!("{model} --steps {steps}{}", flags(settings))).figure("/seconds");
            let theirs =
                seconds_of_peer("mesa_models.py", &format!("{model} {steps} 1 1 {settings}"));
            [("seconds", ours), ("Mesa's seconds", theirs), ("times as fast", theirs / ours)]
        });
    }
}

fn networks() {
    tabulate("A virus on 100,000 nodes, 100 steps on one thread", || {
        let [links, lists] = ["virus", "virus_lists"].map(|name| {
            run(&format!("{BENCHES}/models/{name}.py --steps 100 --threads 1")).figure("/seconds")
        });
        let numba = seconds_of_peer("numba_models.py", "virus 100");
        let mesa = seconds_of_peer("mesa_models.py", "virus 100 1 1");
        [
            ("links, as a share of Numba's speed", numba / links),
            ("lists, as a share of Numba's speed", numba / lists),
            ("links, times as fast as Mesa", mesa / links),
            ("lists, times as fast as Mesa", mesa / lists),
        ]
    });
    tabulate("A million links", || {
        let measured =
            run(&format!("{BENCHES}/models/virus.py --steps 10 --set node_count=333334"));
        [("MB at the peak", measured.peak_megabytes)]
    });
}

fn nearest_in_a_cluster() {
    tabulate("The nearest of 20,000, in a cluster", || {
        let [clustered, spread] = [10, 350].map(|radius| {
            let arguments = format!("{BENCHES}/models/clustered_nearest.py --steps 10");
            run(&format!("{arguments} --set radius={radius}")).figure("/seconds")
        });
        [("times the time when spread out", clustered / spread)]
    });
}

fn compiling() {
    let milliseconds = |scene: &Scene| {
        let (source, data) = (scene.source().unwrap(), scene.data().unwrap());
        median((0..5).map(|_| {
            let began = Instant::now();
            let scene = LANGUAGE.scene_with_data("model", source, data.clone()).unwrap();
            Run::new(Setup::new(scene), &Workers::default()).unwrap().step().unwrap();
            began.elapsed().as_secs_f64() * 1e3
        }))
    };
    let topic = biotope_language::topic();
    let times = topic.scenes().map(|scene| milliseconds(scene));
    println!(
        "The slowest model of the library goes from text to its first step in {:.0} ms",
        times.fold(0.0, f64::max)
    );
}

fn scaling() {
    let boids = format!("{BENCHES}/models/boids.py");
    // Each setting with a `*` is multiplied by ten, which keeps the density.
    let cases = [
        (&*boids, "boid_count=*100000 width=*6325"),
        ("ants", "ant_count=*500 width=*300 patch_columns=*300"),
        ("braitenberg", "vehicle_count=*60 width=*1200 floor_columns=*300"),
        ("el-farol", "patron_count=*1000"),
        ("epidemic", "person_count=*20000 width=*6000"),
        ("evacuation", "person_count=*1400 width=*1200 tile_columns=*120"),
        ("fireflies", "firefly_count=*4500 width=*6000"),
        ("flappy", "bird_count=*5000"),
        ("foragers", "forager_count=*2000 food_count=*7500 width=*25000"),
        ("forest-fire", "width=*200 ground_columns=*200"),
        ("gray-scott", "width=*340 dish_columns=*340"),
        ("ising", "width=*240 site_columns=*240"),
        ("particle-life", "particle_count=*10000 width=*6000"),
        ("physarum", "speck_count=*50000 width=*340 trail_columns=*340"),
        ("sandpile", "width=*170 site_columns=*170 grains=*20"),
        ("schelling", "household_count=*24000 width=*300 plot_columns=*300"),
        ("smart-rockets", "rocket_count=*10000"),
        ("sugarscape", "forager_count=*250 width=*700 spot_columns=*50"),
        ("termites", "termite_count=*900 width=*360 ground_columns=*360"),
        ("virus-network", "person_count=*10000 width=*6000"),
        ("wealth", "person_count=*50000"),
        ("wolf-sheep", "sheep_count=*1800 wolf_count=*600 width=*300 grass_columns=*300"),
    ];
    for (model, settings) in cases {
        tabulate(&format!("{model}, from {} to ten times that", settings.replace('*', "")), || {
            let [small, large] = [1, 10].map(|times| {
                let sized = settings.split(' ').map(|setting| {
                    let (name, size) = setting.split_once("=*").unwrap();
                    format!(" --set {name}={}", times * size.parse::<u32>().unwrap())
                });
                run(&format!("{model} --steps 50{}", String::from_iter(sized)))
            });
            [
                ("times the time", large.figure("/seconds") / small.figure("/seconds")),
                ("times the memory", large.peak_megabytes / small.peak_megabytes),
            ]
        });
    }
}
