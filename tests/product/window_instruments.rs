//! The timeline, comparing, sweeps, sharing and autosave, in the real window.

use serde_json::Value as Json;

use crate::desktop::Desktop;
use crate::sharing::frames;

pub fn resting(arguments: &str, step: u64) -> Desktop {
    let mut desktop = Desktop::new(1.0);
    desktop.launch(&format!("open {arguments} --steps {step}"));
    rests_at(&desktop, step);
    desktop
}

#[track_caller]
pub fn rests_at(desktop: &Desktop, step: u64) -> Json {
    let is_there =
        |report: &Json| report["run"]["step"] == step && report["run"]["digest"].is_string();
    desktop.wait("the step", is_there)["run"].clone()
}

pub fn set_cohesion(desktop: &Desktop, value: f64) {
    desktop.click("Cohesion value");
    desktop.enter(&value.to_string());
    desktop.wait("cohesion", |report| report["run"]["params"]["cohesion"] == value);
}

fn share(desktop: &Desktop, entry: &str, name: &str) {
    desktop.click("Share");
    desktop.click(entry);
    desktop.widget("File name");
    desktop.enter(name);
}

fn play_past(desktop: &Desktop, step: u64) -> Json {
    desktop.click("Play");
    desktop.wait("some steps", |report| report["run"]["step"].as_u64() > Some(step));
    desktop.click("Pause");
    desktop.at_rest()
}

#[test]
fn scrubbing_back_changing_a_weight_and_sharing_the_result() {
    let desktop = resting("flocking --set count=100", 400);
    let headless =
        |steps: &Json| desktop.shell.json(&format!("run flocking --set count=100 --steps {steps}"));
    let end = desktop.at_rest();
    desktop.drag(desktop.across("Timeline", 0.9), desktop.across("Timeline", 0.25));
    let is_back = |report: &Json| {
        report["run"]["step"].as_u64() < Some(110) && report["run"]["digest"].is_string()
    };
    let back = desktop.wait("the past", is_back)["run"].clone();
    assert_eq!((&back["digest"], &back["end"]), (&headless(&back["step"])["digest"], &end["step"]));
    desktop.click_at(desktop.across("Timeline", 0.998));
    assert_eq!(rests_at(&desktop, 400)["digest"], end["digest"]);

    desktop.input("key comma");
    rests_at(&desktop, 399);
    set_cohesion(&desktop, 3.0);
    desktop.wait("a new end", |report| report["run"]["end"] == 399);
    let changed = play_past(&desktop, 420);
    assert_ne!(changed["digest"], headless(&changed["step"])["digest"]);
    for (entry, name) in [("Save recipe", "r.toml"), ("Export picture", "p.png")] {
        share(&desktop, entry, name);
        desktop.widget(&format!("Wrote {name}"));
        assert_eq!(desktop.shell.json(&format!("run {name}"))["digest"], changed["digest"]);
    }

    desktop.click("Share");
    desktop.click("Copy as command");
    desktop.widget("Copied the command");
    let line = desktop.clipboard().replacen("biotope", env!("CARGO_BIN_EXE_biotope"), 1);
    let printed =
        std::process::Command::new("sh").args(["-c", &(line + " --json")]).output().unwrap();
    assert_eq!(
        serde_json::from_slice::<Json>(&printed.stdout).unwrap()["digest"],
        changed["digest"]
    );

    desktop.click_at(desktop.across("Timeline", 0.1));
    desktop.wait("the old weight", |report| {
        report["run"]["params"]["cohesion"] == end["params"]["cohesion"]
    });
    desktop.click("Open");
    desktop.widget("File name");
    desktop.enter("p.png");
    let reopened = rests_at(&desktop, changed["step"].as_u64().unwrap());
    assert_eq!(
        (&reopened["digest"], &reopened["params"]),
        (&changed["digest"], &changed["params"])
    );
}

#[test]
fn two_runs_step_together_and_only_one_takes_a_change() {
    let desktop = resting("flocking --set count=100", 50);
    let untouched = |run: &Json| {
        desktop.shell.json(&format!("run flocking --set count=100 --steps {}", run["step"]))["digest"].clone()
    };
    desktop.click("Compare");
    let same = play_past(&desktop, 60);
    assert_eq!((&same["digests"][0], &same["digests"][1]), (&untouched(&same), &untouched(&same)));

    desktop.click("Nudge one agent");
    desktop.widget("Moved agent 0");
    set_cohesion(&desktop, 3.0);
    let apart = play_past(&desktop, same["step"].as_u64().unwrap() + 10);
    assert!(apart["digests"][0] == untouched(&apart) && apart["digests"][1] != untouched(&apart));

    desktop.click("Turn to A");
    desktop.wait("A's weights", |report| report["run"]["params"] == same["params"]);
    desktop.click("Turn to B");
    desktop.click("Keep B");
    let is_alone =
        |report: &Json| report["run"]["digests"].as_array().is_some_and(|all| all.len() == 1);
    let kept = desktop.wait("one run", is_alone)["run"].clone();
    assert_eq!((&kept["digest"], &kept["params"]), (&apart["digests"][1], &apart["params"]));
}

#[test]
fn the_sweep_panel_gives_the_commands_table_and_opens_a_clicked_run() {
    let desktop = resting("vicsek --set count=40", 1);
    // The inspector has widgets of the same names.
    desktop.input("key i");
    desktop.click("Sweep");
    desktop.click("Vary values");
    desktop.enter("0:1:0");
    desktop.click("Run sweep");
    desktop.widget("Vary: noise: the step");
    desktop.click("Vary values");
    desktop.enter("1,2");
    desktop.click("And parameter");
    desktop.click("Speed");
    desktop.click("And values");
    desktop.enter("0.05");
    desktop.click("Run sweep");
    desktop.widget("10 of 10 runs");
    desktop.click("Export");
    desktop.click("Export runs");
    desktop.widget("File name");
    desktop.enter("t.csv");
    desktop.widget("Wrote t.csv");
    let table = desktop.shell.read("t.csv");
    let sweep =
        "sweep vicsek --set count=40 --vary noise=1,2 --vary speed=0.05 --repeats 5 --steps 300";
    assert_eq!(table, desktop.shell.stdout(sweep));

    desktop.click("And values");
    desktop.enter("0.05,0.1");
    desktop.click("Run sweep");
    desktop.widget("20 of 20 runs");
    let [_, top, _, bottom] = desktop.widget("Chart");
    desktop.click_at([desktop.across("Chart", 0.7)[0], top + 0.75 * (bottom - top)]);
    let opened = rests_at(&desktop, 300);
    let row = table.lines().find(|line| line.starts_with("5,1,2,0.05,300,")).unwrap();
    assert!(row.contains(opened["digest"].as_str().unwrap()), "{opened}");
}

#[test]
fn a_recording_and_a_kept_preset_outlast_the_window() {
    let mut desktop = resting("flocking --set count=100", 5);
    set_cohesion(&desktop, 3.0);
    desktop.click("+ Keep");
    desktop.input("type huddle");
    desktop.input("key Return");
    desktop.widget("huddle");
    desktop.click("Record a GIF");
    desktop.widget("File name");
    desktop.enter("m");
    desktop.widget("Stop 0:");
    play_past(&desktop, 120);
    desktop.close();
    let frames = frames(&desktop.shell.path("m.gif"));
    assert!(frames.len() > 2 && frames[0].0 != frames[frames.len() - 1].0);
    assert_eq!(
        desktop.shell.json("run flocking --preset huddle --steps 0")["params"]["cohesion"],
        3.0
    );
    desktop.launch("open flocking");
    desktop.click("huddle");
    desktop.wait("the preset", |report| report["run"]["params"]["count"] == 100);
}

#[test]
fn work_is_offered_at_the_next_launch_and_damage_is_set_aside() {
    let mut desktop = resting("life", 7);
    desktop.click("Draw");
    desktop.drag(desktop.across("World view", 0.1), desktop.across("World view", 0.2));
    let drawn = desktop.at_rest();
    desktop.close();

    let (saves, settings) = ("data/biotope/autosaves", "config/biotope/settings.toml");
    let sound =
        std::fs::read_dir(desktop.shell.path(saves)).unwrap().next().unwrap().unwrap().path();
    let cut = std::fs::read(sound).unwrap()[..100].to_vec();
    desktop
        .shell
        .write(&format!("{saves}/5_9_99_life.biotope"), &cut)
        .write(settings, "theme = = light");
    desktop.launch("");
    desktop.widget("An autosave could not be read (the saved run is cut short");
    desktop.widget("The settings file could not be read");
    assert_eq!(desktop.shell.read(&format!("{settings}.damaged")), "theme = = light");
    assert_eq!(
        std::fs::read(desktop.shell.path(&format!("{saves}/5_9_99_life.biotope.damaged"))).unwrap(),
        cut
    );
    desktop.click(&format!("{}, step 7", biotope::catalog().scene("life").unwrap().title()));
    assert_eq!(rests_at(&desktop, 7)["digest"], drawn["digest"]);
}

#[test]
fn a_long_run_is_saved_before_anyone_closes_it() {
    let mut desktop = Desktop::new(1.0);
    desktop.launch("open vicsek");
    let saves = desktop.shell.path("data/biotope/autosaves");
    let is_whole =
        |file: std::fs::DirEntry| file.path().extension().is_some_and(|end| end == "biotope");
    desktop.wait("an autosave", |_| {
        std::fs::read_dir(&saves).into_iter().flatten().flatten().any(is_whole)
    });
    desktop.launch("");
    desktop.click(&format!("{}, step", biotope::catalog().scene("vicsek").unwrap().title()));
    let taken_up = desktop.at_rest();
    assert_eq!(
        taken_up["digest"],
        desktop.shell.json(&format!("run vicsek --steps {}", taken_up["step"]))["digest"]
    );
}
