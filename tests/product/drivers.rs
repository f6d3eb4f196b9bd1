//! Tests of parameters that are driven by a sine or by noise.

use biotope_engine::params::{Driver, Wave};
use biotope_engine::{Command, Run, Setup, Workers};
use serde_json::json;

use crate::shell::Shell;

fn start(seed: u64, assignment: &str) -> Run {
    let mut setup = Setup::new(biotope::catalog().scene("vicsek").unwrap());
    setup.seed = seed;
    setup.assign("count=1").unwrap().assign(assignment).unwrap();
    Run::new(setup, &Workers::default()).unwrap()
}

/// The distance that the only particle moves in each step.
fn speeds(run: &mut Run, steps: usize) -> Vec<f64> {
    let speed = |_| {
        run.step().unwrap();
        let table = run.table().unwrap();
        let [vx, vy] = [3, 4].map(|column| {
            table.columns[column].1.cell(0).unwrap().to_string().parse::<f64>().unwrap()
        });
        vx.hypot(vy)
    };
    (0..steps).map(speed).collect()
}

#[test]
fn a_sine_reaches_the_simulation_from_the_first_step() {
    for (step, speed) in speeds(&mut start(1, "speed=sine:1:3:40"), 100).into_iter().enumerate() {
        assert!(
            (speed - 2.0 - (step as f64 / 40.0 * std::f64::consts::TAU).sin()).abs() < 1e-5,
            "{step}: {speed}"
        );
    }
}

#[test]
fn noise_is_smooth_fills_its_range_and_follows_the_seed() {
    let [one, again, two] =
        [1, 1, 2].map(|seed| speeds(&mut start(seed, "speed=noise:1:3:200"), 8_000));
    assert!(one == again && one != two);
    assert!(one.iter().all(|speed| (0.9999..3.0001).contains(speed)));
    assert!(one.iter().any(|&speed| speed < 1.2) && one.iter().any(|&speed| speed > 2.8));
    assert!(one.windows(2).all(|pair| (pair[0] - pair[1]).abs() < 0.06));
}

#[test]
fn stopping_a_driver_restores_the_value_and_setting_the_value_stops_the_driver() {
    let mut run = start(1, "speed=0.5");
    let drive = |driver| Command::Drive { name: "speed".into(), driver };
    let steady = Some(Driver::new(Wave::Sine, 2.0, 2.0, 10.0));
    for (command, expected) in [
        (drive(steady), 2.0),
        (drive(None), 0.5),
        (drive(steady), 2.0),
        (Command::set("speed", 0.25), 0.25),
    ] {
        run.apply(command).unwrap();
        assert!(speeds(&mut run, 3).iter().all(|speed| (speed - expected).abs() < 1e-6));
    }
}

#[test]
fn a_recipe_a_flag_and_a_resumed_run_drive_alike() {
    let shell = Shell::new();
    shell.write("r.toml", "scene = 'flocking'\n[params]\ncount = 60\ncohesion = { wave = 'noise', from = 0, to = 3.5, period = 50 }\n");
    let straight = shell.json("run r.toml --steps 60");
    assert_eq!(
        straight["drivers"],
        json!({"cohesion": {"wave": "noise", "from": 0.0, "to": 3.5, "period": 50.0}})
    );
    shell.stdout("run flocking --set count=60 --steps 0 --save a.biotope");
    shell.stdout("run a.biotope --set cohesion=noise:0:3.5:50 --steps 25 --save a.biotope");
    let resumed = shell.json("run a.biotope --steps 35");
    assert_eq!(
        (&resumed["digest"], &resumed["params"]),
        (&straight["digest"], &straight["params"])
    );

    for target in ["r.toml", "a.biotope"] {
        let stopped = shell.json(&format!("run {target} --set cohesion=1 --steps 1"));
        assert_eq!(
            (&stopped["drivers"], &stopped["params"]["cohesion"]),
            (&json!({}), &json!(1.0))
        );
    }
}

#[test]
fn bad_drivers_are_refused() {
    let cases = [
        ("cohesion=sin:0:1:50", "did you mean 'sine'"),
        ("cohesion=sine:0:1", "WAVE:FROM:TO:PERIOD"),
        ("cohesion=sine:0:500:50", "out of range"),
        ("cohesion=sine:nan:1:50", "not finite"),
        ("cohesion=sine:0:1:0", "from 2 to"),
        ("count=sine:1:9:50", "cannot be driven"),
    ];
    let shell = Shell::new();
    for (assignment, words) in cases {
        shell.fails(&format!("run flocking --set {assignment}"), 2, &[words]);
    }
    shell.write(
        "r.toml",
        "scene = 'flocking'\n[params.cohesion]\nwave = 'sine'\nfrom = 0\nto = 1\n",
    );
    shell.fails("run r.toml", 2, &["line 2", "no 'period'"]);
}
