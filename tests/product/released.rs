//! Files that earlier releases wrote still open as they did there. `recorded-v1.json` and
//! `second-release/recorded.json` are what those releases printed for their fixtures, on opening
//! them and after 30 steps.

use biotope_engine::files::{ReaderVersion, Target};
use biotope_engine::{Command, Look, Run, Workers};
use serde_json::{Map, Value as Json, json};

use crate::shell::{Shell, fixture};

/// The records of the fixtures that have no model. `released_models` tests the others.
fn recorded() -> Map<String, Json> {
    records().into_iter().filter(|(name, _)| !has_model(name)).collect()
}

pub fn has_model(name: &str) -> bool {
    let scene = name.strip_suffix("-v1.biotope").and_then(|id| biotope::catalog().scene(id).ok());
    name.contains("model-")
        || name.contains("shoal")
        || scene.is_some_and(|own| own.source().is_some())
}

pub fn records() -> Map<String, Json> {
    let records = [
        ("", "recorded-v1.json"),
        ("", "recorded-models-v1.json"),
        ("second-release/", "recorded.json"),
    ];
    let entries = records.into_iter().flat_map(|(folder, file)| {
        let record: Map<_, _> =
            serde_json::from_slice(&fixture(&format!("{folder}{file}"))).unwrap();
        record.into_iter().map(move |(name, expected)| (format!("{folder}{name}"), expected))
    });
    entries.collect()
}

/// The fixtures that are recipes of the first release with no version. Only their layout tells them
/// from recipes that were typed. The changelog says to add the version.
const UNMARKED_RECIPES: [&str; 2] = ["misread-grammar-v1.toml", "preset-v1.toml"];

/// The command line's target for a fixture: the link that it holds, or else a copy of it in
/// `shell`.
pub fn target(name: &str, shell: &Shell) -> String {
    if name.ends_with(".link") {
        return String::from_utf8(fixture(name)).unwrap().trim().to_owned();
    }
    let version = if UNMARKED_RECIPES.contains(&name) { "version = 1\n" } else { "" };
    shell
        .write(name, [version.as_bytes(), &fixture(name)].concat())
        .path(name)
        .display()
        .to_string()
}

pub fn open(name: &str) -> Run {
    let (workers, shell) = (Workers::default(), Shell::new());
    let target = Target::open(target(name, &shell).as_ref(), &biotope::catalog(), &workers);
    target.and_then(|target| target.into_run(&workers)).unwrap()
}

/// Asserts that `found` matches `expected` under `keys`. It may have extra entries, since later
/// releases may add parameters and metrics.
#[track_caller]
pub fn assert_matches_record(found: &Json, expected: &Json, keys: &[&str], name: &str) {
    for key in keys {
        match expected[key].as_object() {
            Some(entries) => entries.iter().for_each(|(entry, value)| {
                assert_eq!(&found[key][entry], value, "{name}: {key}.{entry}");
            }),
            None => assert_eq!(found[key], expected[key], "{name}: {key}"),
        }
    }
}

#[test]
fn each_fixture_opens_in_its_recorded_state() {
    let shell = Shell::new();
    for (name, expected) in recorded() {
        let found = shell.json(&format!("run {} --steps 0 --table t.csv", target(&name, &shell)));
        let keys = ["scene", "seed", "step", "digest", "params", "drivers", "metrics"];
        assert_matches_record(&found, &expected, &keys, &name);
        let table = shell.read("t.csv");
        let rows = Vec::from_iter(table.lines());
        let table =
            json!({"rows": rows.len() - 1, "head": rows[..rows.len().min(3)], "last": rows.last()});
        assert_eq!(table, expected["table"], "{name}");
        let log = Vec::from_iter(open(&name).log().iter().map(ToString::to_string));
        assert_eq!(json!(log), expected["log"], "{name}");
    }
}

#[test]
fn each_fixture_goes_on_to_its_recorded_digest() {
    let shell = Shell::new();
    for (name, expected) in recorded() {
        let found = shell.json(&format!("run {} --steps 30", target(&name, &shell)));
        assert_matches_record(
            &found,
            &expected["later"],
            &["step", "digest", "params", "metrics"],
            &name,
        );
    }
}

#[test]
fn each_saved_run_replays_to_its_recorded_digest() {
    for (name, expected) in recorded().iter().filter(|(name, _)| name.ends_with(".biotope")) {
        let run = open(name);
        let mut replayed =
            Run::replay(run.start().clone(), run.log(), run.steps(), run.workers()).unwrap();
        assert_eq!(replayed.digest().unwrap().to_string(), expected["digest"], "{name}");
    }
}

#[test]
fn the_commands_still_to_come_are_kept_and_every_kind_is_among_the_fixtures() {
    let scripts = [
        (
            "commands-flocking-v1.biotope",
            &[
                "35 set cohesion=0.5",
                "38 drive separation=off",
                "40 point 500,350",
                "42 move 12 100,100",
                "44 remove 14",
                "46 nudge 1",
            ][..],
        ),
        (
            "commands-life-v1.biotope",
            &["35 tool erase 0,0 from 5,5", "38 paste -30,2:3o!", "40 act rotate"],
        ),
        ("commands-creature-v1.biotope", &["35 adjust first_time=9"]),
    ];
    let mut kinds = std::collections::HashSet::<std::mem::Discriminant<Command>>::new();
    for (name, script) in scripts {
        let mut run = open(name);
        let ahead = Vec::from_iter(run.snapshot().unwrap().ahead().iter().map(ToString::to_string));
        assert_eq!(ahead, script);
        kinds.extend(run.log().iter().map(|logged| std::mem::discriminant(&logged.command)));
    }
    assert_eq!(kinds.len(), 10);
}

/// Inputs that the first release misread: a name, the arguments, a metric, and that metric's value
/// under the first and the current reader version.
const MISREAD: [(&str, &str, &str, [u64; 2]); 3] = [
    ("examples", "backprop --input misread-examples.csv", "rows", [12, 12]),
    ("agents", "flocking --input misread-agents.csv", "count", [4, 2]),
    (
        "grammar",
        "l-system --set rules=F=FfF;f=fff --set depth=3 --set angle=90",
        "segments",
        [216, 8],
    ),
];

fn shell_with_inputs() -> Shell {
    let shell = Shell::new();
    for name in ["misread-examples.csv", "misread-agents.csv"] {
        shell.write(name, fixture(name));
    }
    shell
}

#[test]
fn a_misreading_stays_with_the_work_that_was_made_with_it_and_with_no_other() {
    let shell = shell_with_inputs();
    for (kind, flags, metric, [then, now]) in MISREAD {
        let layers = if kind == "examples" { "--set layers=3" } else { "" };
        let fresh =
            |more: &str| shell.json(&format!("run {flags} {layers} --seed 7 --steps 5 {more}"));
        let (old, new) = (
            fresh("--reader-version 1"),
            fresh("--save new.biotope --picture new.png --with-input --size 16x16"),
        );
        assert_eq!([&old["metrics"][metric], &new["metrics"][metric]], [then, now], "{kind}");
        assert_eq!(old["digest"], recorded()[&format!("misread-{kind}-v1.biotope")]["digest"]);
        assert_ne!(old["digest"], new["digest"], "{kind}");
        assert_eq!(shell.json("run new.png")["digest"], new["digest"], "{kind}");
        shell.stdout("run new.biotope --steps 0 --picture new.png --with-input --size 16x16");
        assert_eq!(shell.json("run new.png")["digest"], new["digest"], "{kind}");

        // The reader version survives saving again, and conversion from one format to the other.
        let name = format!("misread-{kind}-v1.biotope");
        shell
            .write(&name, fixture(&name))
            .stdout(&format!("run {name} --steps 0 --save again.biotope"));
        shell.stdout("run again.biotope --steps 0 --picture again.png --with-input --size 16x16");
        let again = shell.json("run again.png");
        assert_eq!(again["digest"], old["digest"], "{kind}");
        assert!(again["notes"].to_string().contains("reader version 1"), "{}", again["notes"]);
        // A new picture holds only what its own reading used, but the first release's hold the
        // whole input.
        let picture = format!("misread-{kind}-v1.png");
        shell.write(&picture, fixture(&picture));
        let afresh = shell.json(&format!("run {picture} --reader-version 2"));
        assert_eq!(afresh["digest"], new["digest"], "{kind}");
        shell.fails("run again.biotope --reader-version 2", 2, &["stays 1"]);
    }
    shell.write("old.toml", fixture("misread-agents-v1.toml"));
    assert_eq!(shell.json("run old.toml --input misread-agents.csv")["metrics"]["count"], 2);
    shell.write("later.toml", "version = 4\nscene = \"seek\"\n").fails(
        "run later.toml",
        2,
        &["line 1", "newer release"],
    );
}

/// The reason for dropping a row is part of the state, so this also pins its wording.
#[test]
fn a_table_that_was_read_rightly_keeps_its_digest() {
    let shell = Shell::new();
    shell.write(
        "t.csv",
        "Height,Width,Kind\n1.5,2,ash\nNA,3,oak\n4,oops,oak\n3,1,oak\n2,5,ash\n7,2,oak\n",
    );
    assert_eq!(shell.json("run t.csv --steps 3")["digest"], "81d411203266dc2f");
}

#[test]
fn a_copied_command_keeps_the_reading() {
    let run = open("misread-grammar-v1.biotope");
    let recipe = run.recipe(&Look::of(run.setup()));
    assert_eq!(recipe.reader_version(), Some(ReaderVersion::V1));
    assert!(biotope_experiments::command_line(&recipe).unwrap().contains(" --reader-version 1 "));
}

#[test]
fn a_sweep_is_finished_with_the_reading_that_it_was_begun_with() {
    let shell = shell_with_inputs();
    for (kind, sweep) in [
        (
            "examples",
            "backprop --input misread-examples.csv --vary learning_rate=0.01,0.1 --repeats 2 --steps 5",
        ),
        ("agents", "flocking --input misread-agents.csv --vary cohesion=1,2 --repeats 2 --steps 5"),
        ("grammar", "l-system --vary depth=1:4:1 --steps 0"),
    ] {
        let run = |more: &str| {
            let mut command = shell.command(&format!("sweep {sweep} {more}"));
            let output = command
                .args((kind == "grammar").then_some("--set=rules=F=FfF; f=fff"))
                .output()
                .unwrap();
            assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
            output
        };
        let whole = String::from_utf8(fixture(&format!("misread-{kind}-sweep-v1.csv"))).unwrap();
        shell.write("t.csv", String::from_iter(whole.split_inclusive('\n').take(3)));
        assert!(String::from_utf8_lossy(&run("--out t.csv").stderr).contains("reader version 1"));
        assert_eq!(shell.read("t.csv"), whole);
        assert_eq!(run("--merge t.csv").stdout, whole.as_bytes());
        shell.write("s.csv.shards/1-of-1.csv", &whole);
        let script = run("--out s.csv --slurm 1 --print-script").stdout;
        assert!(String::from_utf8_lossy(&script).contains("--reader-version=1"));

        let fresh = String::from_utf8(run("").stdout).unwrap();
        let digests = |table: &str| {
            Vec::from_iter(
                table.lines().skip(1).map(|row| row.split(',').nth(4).unwrap().to_owned()),
            )
        };
        assert!(
            digests(&fresh).iter().zip(digests(&whole)).all(|(new, old)| *new != old),
            "{kind}"
        );
        assert_ne!(fresh.rsplit(',').next(), whole.rsplit(',').next());
    }
}

/// The second release decoded any non-Unicode text as Windows-1252, and so garbled this table.
#[test]
fn stored_work_keeps_its_text_encoding_and_new_work_gets_the_right_one() {
    let shell = Shell::new();
    let classes = |target: &str| {
        shell.stdout(&format!("run {target} --steps 0 --table t.csv --save a.biotope"));
        shell.stdout("run a.biotope --steps 0 --picture a.png --with-input --size 16x16");
        let table = shell.read("t.csv");
        for again in ["a.biotope --steps 0", "a.png"] {
            shell.stdout(&format!("run {again} --table t.csv"));
            assert_eq!(shell.read("t.csv"), table, "{target} as {again}");
        }
        table
    };
    let table = target("second-release/input-gbk.csv", &shell);
    assert!(classes(&format!("backprop --input {table}")).contains(",山鸢尾,"));
    assert!(classes(&target("second-release/input-gbk.biotope", &shell)).contains(",É½ð°Î²,"));
    for name in ["input-western.toml", "input-utf16.toml", "input-utf32.biotope"] {
        assert!(classes(&target(&format!("second-release/{name}"), &shell)).contains(",Möwe,"));
    }
}

#[test]
fn a_sweep_of_the_second_release_is_finished_as_it_was_begun() {
    let shell = Shell::new();
    let whole = String::from_utf8(fixture("second-release/input-gbk-sweep.csv")).unwrap();
    shell.write("input-gbk.csv", fixture("second-release/input-gbk.csv"));
    shell.write("t.csv", String::from_iter(whole.split_inclusive('\n').take(3)));
    shell.stdout(
        "sweep backprop --input input-gbk.csv --set layers=3 --vary learning_rate=0.01,0.1 \
         --repeats 2 --steps 5 --out t.csv",
    );
    assert_eq!(shell.read("t.csv"), whole);
}

#[test]
fn a_kept_preset_keeps_its_reading() {
    let shell = Shell::new();
    shell.write("config/biotope/presets/l-system/twig.toml", fixture("preset-v1.toml"));
    let found = shell.json("run l-system --preset twig --steps 0");
    assert_eq!(found["metrics"]["segments"], 21);
    assert_eq!(found["digest"], recorded()["preset-v1.toml"]["digest"]);
}

#[cfg(all(target_os = "linux", feature = "window"))]
#[test]
fn the_window_takes_up_its_settings_and_autosaves() {
    const AUTOSAVE: &str = "1798101879352063_30_0_life.biotope";
    let (mut desktop, name) =
        (crate::desktop::Desktop::new(1.0), format!("autosaves-v1/{AUTOSAVE}"));
    desktop.shell.write("config/biotope/settings.toml", fixture("settings-v1.toml"));
    desktop.shell.write(&format!("data/biotope/autosaves/{AUTOSAVE}"), fixture(&name));
    desktop.launch("");
    desktop.click(&format!("{}, step 30", biotope::catalog().scene("life").unwrap().title()));
    assert_eq!(desktop.at_rest()["digest"], recorded()[&name]["digest"]);
    let [red, green, blue, _] = biotope_engine::canvas::Palette::LIGHT.background.0;
    assert!(desktop.pixels_of([red, green, blue]).len() > 100_000);
}

#[cfg(all(target_os = "linux", feature = "window"))]
#[test]
fn the_window_takes_up_an_edited_model_and_the_text_that_was_being_typed() {
    let mut desktop = crate::desktop::Desktop::new(1.0);
    let [autosave, typed] = ["autosaves", "models"].map(|kind| {
        let folder = crate::shell::fixture_path(&format!("second-release/data/{kind}"));
        let file = folder.read_dir().unwrap().next().unwrap().unwrap().file_name();
        let name = format!("second-release/data/{kind}/{}", file.display());
        desktop.shell.write(&format!("data/biotope/{kind}/{}", file.display()), fixture(&name));
        name
    });
    desktop.launch("");
    desktop.click("shoal.py");
    let text = String::from_utf8(fixture(&typed)).unwrap();
    desktop.wait("what was typed", |report| report["run"]["typed"] == text);
    desktop.launch("");
    desktop.click("shoal, step 30");
    let run = desktop.at_rest();
    assert_eq!(run["digest"], open(&autosave).digest().unwrap().to_string());
    assert!(run["source"].as_str().unwrap().contains("return 42"));
}

#[test]
fn a_sweep_goes_on_with_the_metrics_that_it_began_with() {
    let shell = Shell::new();
    let sweep = "sweep creature-evolution --set population=4 --set beats=50 --repeats 4 --steps 2 --until nodes>99";
    let whole = shell.stdout(sweep);
    let is_later = |name: &str| ["validated_catches", "validated_altitude"].contains(&name);
    let narrowed = |line: &str| {
        let cells = line.split(',').zip(whole.split(',')).filter(|(_, name)| !is_later(name));
        Vec::from_iter(cells.map(|(cell, _)| cell)).join(",") + "\n"
    };
    shell.write("runs.csv", String::from_iter(whole.lines().take(3).map(narrowed)));
    shell.stdout(&format!("{sweep} --out runs.csv"));
    assert_eq!(shell.read("runs.csv"), String::from_iter(whole.lines().map(narrowed)));
}
