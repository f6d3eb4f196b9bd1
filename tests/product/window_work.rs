//! The real window keeps what people make, uses what it shows, and answers every press.

use biotope_engine::Stream;
use serde_json::Value as Json;

use crate::desktop::Desktop;
use crate::window_instruments::{resting, rests_at, set_cohesion};
use crate::window_models::{has, type_at_the_end};

const PAUSED_FLOCK: &str = "flocking --set count=60";

/// The paths of the finished files in one of the window's data folders.
fn stored(desktop: &Desktop, folder: &str) -> Vec<std::path::PathBuf> {
    let files = desktop.shell.path(&format!("data/biotope/{folder}")).read_dir();
    let paths = files.into_iter().flatten().flatten().map(|file| file.path());
    paths.filter(|path| path.extension().is_some_and(|end| end != "partial")).collect()
}

#[track_caller]
fn run_with(desktop: &Desktop, what: &str, holds: impl Fn(&Json) -> bool) -> Json {
    let report =
        desktop.wait(what, |report| report["run"]["digest"].is_string() && holds(&report["run"]));
    report["run"].clone()
}

#[test]
fn a_press_and_a_new_size_count_after_a_rest() {
    let desktop = resting(PAUSED_FLOCK, 5);
    desktop.point_at(desktop.across("Step", 0.5));
    desktop.rest();
    desktop.press();
    rests_at(&desktop, 6);

    // A window that slept through its new size would draw nothing more until its next nap ends.
    desktop.rest();
    let before = desktop.report()["frame"].as_u64().unwrap();
    desktop.xdotool("search --name Biotope windowsize 900 500");
    let settled =
        desktop.wait("the new layout", |report| report["frame"].as_u64() > Some(before + 2));
    assert!(desktop.widget("Play")[3] <= 500.0, "{settled}");

    desktop.xdotool("search --name Biotope windowsize 20000 500");
    desktop.wait("a wide layout", |_| desktop.widget("Timeline")[2] > 2_000.0);
    desktop.input("key period");
    rests_at(&desktop, 7);
}

#[test]
fn a_change_in_the_past_a_preset_and_a_restart_are_undone() {
    let desktop = resting(PAUSED_FLOCK, 200);
    let end = desktop.at_rest();
    desktop.click_at(desktop.across("Timeline", 0.2));
    run_with(&desktop, "the past", |run| run["step"].as_u64() < Some(60));
    set_cohesion(&desktop, 3.0);
    run_with(&desktop, "a new future", |run| run["end"].as_u64() < Some(60));
    desktop.click("Reef");
    desktop.wait("the preset", |report| {
        report["run"]["params"]["count"] != 60 && report["run"]["step"].as_u64() > Some(60)
    });
    desktop.click("Pause");
    desktop.click("Reset");
    rests_at(&desktop, 0);

    desktop.click("Undo");
    run_with(&desktop, "the preset's run", |run| run["step"].as_u64() > Some(60));
    desktop.click("Undo");
    run_with(&desktop, "the new future", |run| {
        run["params"]["count"] == 60 && run["params"]["cohesion"] == 3.0
    });
    desktop.click("Undo");
    run_with(&desktop, "the old future", |run| run["end"] == 200 && run["params"] == end["params"]);
    desktop.click_at(desktop.across("Timeline", 0.997));
    assert_eq!(rests_at(&desktop, 200)["digest"], end["digest"]);
}

#[test]
fn an_opened_file_is_undone_and_a_refused_one_leaves_the_run_alone() {
    let desktop = resting("backprop", 40);
    let trained = desktop.at_rest();
    let open = |name: &str, content: &str| {
        desktop.shell.write(name, content);
        desktop.input("key ctrl+o");
        desktop.widget("File name");
        desktop.enter(name);
    };
    open("one.csv", "x,y,class\n1,2,a\n3,4,a\n5,6,a\n7,9,a\n");
    desktop.widget("Your run goes on");
    assert_eq!(rests_at(&desktop, 40)["digest"], trained["digest"]);

    open("seek.toml", "scene = \"seek\"\nsteps = 3\n");
    run_with(&desktop, "the recipe", |run| run["scene"] == "seek");
    desktop.input("key ctrl+z");
    assert_eq!(
        run_with(&desktop, "the training", |run| run["scene"] == "backprop")["digest"],
        trained["digest"]
    );
}

#[test]
fn a_button_reads_a_file_in_another_scene() {
    let mut desktop = Desktop::new(1.0);
    desktop.shell.write("t.csv", "x,y,kind\n1,2,a\n3,4,b\n5,6,a\n7,9,b\n2,2,a\n8,1,b\n");
    desktop.launch("open t.csv");
    desktop.widget("Read it as");
    let report = desktop.report();
    assert!(!report["widgets"].to_string().contains("--input"));
    desktop.click("Read it as");
    desktop.wait("another scene", |now| now["run"]["scene"] != report["run"]["scene"]);
}

#[test]
fn a_drawing_is_saved_unasked_at_its_furthest_step_and_can_be_named() {
    let mut desktop = resting("life", 30);
    desktop.click("Draw");
    desktop.drag(desktop.across("World view", 0.1), desktop.across("World view", 0.2));
    let drawn = desktop.at_rest();
    desktop.click_at(desktop.across("Timeline", 0.2));
    run_with(&desktop, "the past", |run| run["step"].as_u64() < Some(10));
    desktop.end_by(&["KILL"]);

    desktop.launch("");
    desktop.click("Options for Game of Life, step 30");
    desktop.click("Document name");
    desktop.enter("Sketch");
    desktop.widget("Sketch");
    assert_eq!(stored(&desktop, "documents").len(), 2, "a name and a thumbnail");
    desktop.launch("");
    desktop.click("Sketch");
    assert_eq!(rests_at(&desktop, 30)["digest"], drawn["digest"]);
}

#[test]
fn a_text_with_a_mistake_is_neither_swept_nor_shared() {
    let mut desktop = Desktop::new(1.0);
    desktop.launch("");
    desktop.click("New model");
    desktop.click("Model text");
    type_at_the_end(&desktop, &["x = = 1"]);
    desktop.click("Share");
    desktop.click("Copy link");
    desktop.widget("Mend the mistake in line 33 first");
    desktop.click("Dismiss");
    desktop.click("Sweep");
    desktop.click("Run sweep");
    desktop.widget("Mend the mistake in line 33 first");
    assert!(stored(&desktop, "sweeps").is_empty() && desktop.clipboard().is_empty());

    desktop.launch("");
    desktop.click("New model");
    desktop.wait("a model of its own", |report| report["run"]["scene"] == "my-model-2");
}

#[test]
fn numbers_take_a_decimal_comma_and_other_text_gets_a_message() {
    let desktop = resting("vicsek --set count=40", 1);
    desktop.click("Noise value");
    desktop.enter("1,5");
    desktop.wait("the noise", |report| report["run"]["params"]["noise"] == 1.5);
    desktop.click("Noise value");
    desktop.enter("abc");
    desktop.widget("“abc” is not a number");
    desktop.click("Seed value");
    desktop.enter("hello");
    desktop.widget("A seed is a whole number");
}

/// The number of nodes in the file that the creature on screen is exported as.
fn exported_nodes(desktop: &Desktop, name: &str) -> usize {
    desktop.click("Share");
    desktop.click("Export creature");
    desktop.widget("File name");
    desktop.enter(name);
    desktop.wait("the file", |_| desktop.shell.path(name).exists());
    let text = std::fs::read_to_string(desktop.shell.path(name)).unwrap();
    text.lines().filter(|line| line.starts_with("    [")).count()
}

#[test]
fn a_drawn_creature_outlasts_a_view_setting_in_the_past_and_a_new_count() {
    let desktop = resting("creature", 120);
    desktop.click("Muscle");
    desktop.click("Clear");
    desktop.drag(desktop.across("World view", 0.45), desktop.across("World view", 0.6));
    let drawn = desktop.at_rest();
    desktop.click_at(desktop.across("Timeline", 0.2));
    run_with(&desktop, "the past", |run| run["step"].as_u64() < Some(40));
    desktop.click("Follow value");
    desktop.click("Leader");
    run_with(&desktop, "the camera", |run| run["params"]["follow"] == "leader");
    desktop.click_at(desktop.across("Timeline", 0.997));
    let end = rests_at(&desktop, 120);
    assert_eq!((&end["digest"], &end["params"]["follow"]), (&drawn["digest"], &"leader".into()));

    desktop.click("Count value");
    desktop.enter("3");
    run_with(&desktop, "three racers of two nodes", |run| run["step"] == 0 && run["handles"] == 6);
    assert_eq!(exported_nodes(&desktop, "drawn.toml"), 2);
}

#[test]
fn a_grammar_with_a_mistake_is_saved_and_comes_back() {
    let mut desktop = resting("l-system", 0);
    desktop.click("Rules value");
    desktop.enter("unfinished");
    let typed = desktop.wait("the draft", |report| has(&report["run"]["drafts"][0], "unfinished"));
    desktop.end_by(&["TERM"]);

    desktop.launch("");
    desktop.click("L-system");
    desktop.wait("the draft again", |report| report["run"]["drafts"] == typed["run"]["drafts"]);
}

#[test]
fn the_window_goes_on_after_losing_its_device() {
    let desktop = resting(PAUSED_FLOCK, 5);
    // The heading's letters come from the font's texture, which the new device must be given.
    let bright = || desktop.pixels_in("Flocking", biotope_engine::canvas::Palette::DARK.ink.0);
    let before = bright();
    desktop.shell.write("lose-device", "");
    desktop.point_at([600.0, 300.0]);
    desktop.wait("the loss", |_| !desktop.shell.path("lose-device").exists());
    desktop.click("Step");
    rests_at(&desktop, 6);
    desktop.click("Dark or light");
    desktop.pixels_in("World view", biotope_engine::canvas::Palette::LIGHT.background.0);
    desktop.click("Dark or light");
    desktop.wait("the same letters", |_| bright() == before);
}

#[test]
fn a_save_that_failed_is_tried_again() {
    let mut desktop = Desktop::new(1.0);
    // A file in the place of the folder makes every save fail, as a full disk does.
    std::fs::create_dir_all(desktop.shell.path("data/biotope")).unwrap();
    desktop.shell.write("data/biotope/models", "");
    desktop.launch("");
    desktop.click("New model");
    desktop.click("Model text");
    type_at_the_end(&desktop, &["# kept"]);
    desktop.widget("The model was not autosaved");
    std::fs::remove_file(desktop.shell.path("data/biotope/models")).unwrap();
    desktop.close();
    let [text] = &stored(&desktop, "models")[..] else { panic!("there must be one version") };
    assert!(std::fs::read_to_string(text).unwrap().contains("# kept"));
}

#[test]
fn a_reset_in_the_past_keeps_the_difference_between_two_sides() {
    let desktop = resting(PAUSED_FLOCK, 150);
    desktop.click("Compare");
    set_cohesion(&desktop, 3.0);
    desktop.click_at(desktop.across("Timeline", 0.25));
    run_with(&desktop, "the past", |run| run["params"]["cohesion"] != 3.0);
    desktop.click("Reset");
    run_with(&desktop, "B's cohesion", |run| run["step"] == 0 && run["params"]["cohesion"] == 3.0);
    desktop.click("Step");
    run_with(&desktop, "two runs", |run| {
        run["step"] == 1 && run["digests"][0] != run["digests"][1]
    });
}

#[test]
fn another_table_is_read_afresh_and_a_preset_puts_it_aside() {
    let mut desktop = Desktop::new(1.0);
    let rows = "1,2,a\n3,4,b\n5,6,a\n7,9,b\n2,2,a\n8,1,b\n";
    desktop.shell.write("first.csv", format!("p,q,kind\n{rows}"));
    desktop.shell.write("second.csv", format!("p,q,species\n{rows}"));
    desktop.launch("open backprop --input first.csv --set label=kind --steps 1");
    rests_at(&desktop, 1);
    desktop.input("key ctrl+o");
    desktop.widget("File name");
    desktop.enter("second.csv");
    desktop.wait("the second table", |report| {
        report["run"]["params"]["label"] != "kind" && report["run"]["step"].as_u64() > Some(1)
    });
    desktop.click("Default");
    desktop.wait("the preset", |report| report["run"]["params"]["dataset"] != "file");
    desktop.input("key ctrl+z");
    run_with(&desktop, "the table again", |run| run["params"]["dataset"] == "file");
}

#[test]
fn whatever_a_monkey_does_all_that_it_drew_is_stored() {
    let (mut desktop, mut dice) = (Desktop::new(1.0), Stream::seeded(1));
    // In this rule no cell is born or dies, so a version holds every dot that was drawn before it.
    let launch = |desktop: &mut Desktop| {
        desktop.launch("open life --set rule=B/S012345678 --set soup_size=0 --steps 40");
        rests_at(desktop, 40);
    };
    launch(&mut desktop);
    let mut drawn = Vec::new();
    for turn in 0..26 {
        match dice.below(10) {
            0..4 => {
                let before = desktop.at_rest()["digest"].clone();
                desktop.click("Draw");
                desktop.click_at(desktop.across("World view", 0.1 + 0.03 * f64::from(turn)));
                run_with(&desktop, "the dot", |run| run["digest"] != before);
                desktop.click("Share");
                desktop.click("Save recipe");
                desktop.widget("File name");
                desktop.enter(&format!("{turn}.toml"));
                desktop
                    .wait("the recipe", |_| desktop.shell.path(&format!("{turn}.toml")).exists());
                drawn.push(live_cells(&desktop, &format!("{turn}.toml")));
            }
            4 => desktop.click("Reset"),
            5 => desktop.click("Step"),
            6..9 => desktop.click_at(desktop.across("Timeline", dice.below(100) as f64 / 100.0)),
            _ => {
                desktop.close();
                launch(&mut desktop);
            }
        }
    }
    desktop.close();
    let saves = stored(&desktop, "autosaves");
    let kept =
        Vec::from_iter(saves.iter().map(|path| live_cells(&desktop, path.to_str().unwrap())));
    assert!(drawn.iter().any(|cells| !cells.is_empty()));
    for cells in drawn {
        assert!(kept.iter().any(|version| version.is_superset(&cells)), "{cells:?} is lost");
    }
}

/// The positions of the live cells at the end of a recipe or a saved run of Life.
fn live_cells(desktop: &Desktop, file: &str) -> std::collections::BTreeSet<String> {
    let steps = if file.ends_with(".toml") { "" } else { "--steps 0" };
    desktop.shell.stdout(&format!("run {file} {steps} --table cells.csv"));
    let table = std::fs::read_to_string(desktop.shell.path("cells.csv")).unwrap();
    table.lines().skip(1).map(String::from).collect()
}

#[test]
fn whatever_a_monkey_does_all_that_it_typed_is_stored() {
    let (mut desktop, mut dice) = (Desktop::new(1.0), Stream::seeded(1));
    desktop.launch("");
    desktop.click("New model");
    let mut typed = Vec::new();
    for turn in 0..24 {
        match dice.below(9) {
            action @ 0..4 => {
                desktop.click("Model text");
                if action == 0 {
                    desktop.input("key ctrl+a");
                    desktop.input("key BackSpace");
                }
                // Every other line is a mistake. Each is long enough to be missed if it is deleted.
                let line = format!("{}line {turn} {}", ["# ", ""][turn % 2], "x".repeat(34));
                type_at_the_end(&desktop, &[&line]);
                desktop.wait("the line", |report| has(&report["run"]["typed"], &line));
                typed.push(line);
            }
            4 => desktop.click("Reset"),
            5 => desktop.click("Undo"),
            6 => desktop.click_at(desktop.across("Timeline", dice.below(100) as f64 / 100.0)),
            action => {
                desktop.close();
                desktop.launch("");
                desktop.click(if action == 7 || typed.is_empty() {
                    "New model"
                } else {
                    "my-model.py"
                });
            }
        }
    }
    desktop.close();
    let texts =
        stored(&desktop, "models").into_iter().map(|path| std::fs::read_to_string(path).unwrap());
    let texts = Vec::from_iter(texts);
    assert!(!typed.is_empty());
    for line in typed {
        assert!(texts.iter().any(|text| text.contains(&line)), "{line} is lost");
    }
}
