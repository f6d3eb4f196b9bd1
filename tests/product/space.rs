//! Scenes in three dimensions, from the command line and in the window.

use biotope_engine::canvas::Orbit;
use biotope_engine::files::InputFile;
use biotope_engine::prelude::vec2;
use biotope_engine::{Id, Look, Run, Setup, Workers};

use crate::shell::Shell;

#[test]
fn a_table_has_three_dimensions_and_starts_the_same_school_again() {
    let shell = Shell::new();
    shell.stdout("run couzin --set noise=0 --steps 20 --table early.csv");
    assert!(shell.read("early.csv").starts_with("id,x,y,z,vx,vy,vz\n"));
    let straight = shell.json("run couzin --set noise=0 --steps 40");
    let again = shell.json("run couzin --set noise=0 --input early.csv --steps 20");
    assert_eq!(straight["metrics"], again["metrics"]);
}

#[test]
fn the_orbit_goes_with_a_picture_and_a_link_and_changes_nothing_else() {
    let shell = Shell::new();
    let drawn = |arguments: &str| {
        let summary = shell.json(&format!("run {arguments} --size 300x200 --picture out.svg"));
        (summary["digest"].clone(), shell.read("out.svg"))
    };
    let (usual, turned) = (drawn("couzin --steps 9"), drawn("couzin --steps 9 --orbit -70,45"));
    assert!(usual.0 == turned.0 && usual.1 != turned.1);
    shell.stdout("run couzin --steps 9 --orbit -70,45 --picture shared.png");
    assert!(drawn("shared.png") == turned && drawn("#scene=couzin&steps=9&orbit=-70,45") == turned);
    shell.fails("run flocking --orbit 0,0", 2, &["--orbit", "flat"]);
    shell.fails("run couzin --orbit 0,100", 2, &["YAW,PITCH"]);
}

#[test]
fn a_click_picks_what_is_seen_there_from_this_side() {
    let mut setup = Setup::new(biotope::catalog().scene("couzin").unwrap());
    setup.set_input(InputFile::new("two.csv", "x,y,z\n5,0,0\n-5,0,0")).unwrap();
    let mut run = Run::new(setup, &Workers::default()).unwrap();
    let picked = [0.0, 180.0, 90.0].map(|yaw| {
        let mut look = Look::default();
        look.orbit = Some(Orbit::new(yaw, 0.0));
        run.pick_in(&look, vec2(5.0, 0.0), 0.1)
    });
    assert_eq!(picked, [Some(Id(0)), Some(Id(1)), None]);
}

#[test]
fn a_sweeps_averages_are_those_of_the_runs_metrics() {
    let shell = Shell::new();
    shell.stdout("run couzin --set orientation=3 --steps 60 --metrics m.csv");
    let column = |table: &str, name: &str| -> Vec<f64> {
        let place = table.lines().next().unwrap().split(',').position(|own| own == name).unwrap();
        table
            .lines()
            .skip(1)
            .map(|line| line.split(',').nth(place).unwrap().parse().unwrap())
            .collect()
    };
    let later = &column(&shell.read("m.csv"), "rotation")[20..];
    let sweep = "sweep couzin --vary orientation=3 --steps 60 --average-from 20";
    let mean = column(&shell.stdout(sweep), "rotation_time_mean")[0];
    assert!((mean - later.iter().sum::<f64>() / 41.0).abs() < 1e-12);
    assert!(
        shell
            .stdout(&format!("{sweep} --out t.csv --slurm 2 --print-script"))
            .contains("--average-from=20")
    );
}

#[cfg(target_os = "linux")]
#[test]
fn dragging_orbits_a_click_selects_and_fit_goes_back() {
    let mut desktop = crate::desktop::Desktop::new(1.0);
    desktop.shell.write("one.csv", "x,y,z\n1,2,3");
    desktop.launch("open couzin --input one.csv --steps 0");
    desktop.at_rest();
    let middle = desktop.across("World view", 0.5);
    desktop.drag(middle, [middle[0] + 100.0, middle[1] + 50.0]);
    // It starts at 25,20.
    let has_turned = |orbit: &serde_json::Value| {
        orbit[0].as_f64().is_some_and(|yaw| yaw < 5.0) && orbit[1].as_f64() > Some(30.0)
    };
    desktop.wait("the orbit", |report| has_turned(&report["run"]["orbit"]));
    desktop.click_at(middle);
    desktop.widget("1.00, 2.00, 3.00");
    desktop.input("key f");
    desktop.wait("the usual orbit", |report| report["run"]["orbit"].is_null());
}
