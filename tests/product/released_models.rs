//! Tests of models that were stored in version 1 of the language, with 32-bit numbers. They open
//! with their state widened and their source migrated, and then run under the current semantics. So
//! their digests differ from those that the release recorded, but everything else matches.

use biotope_engine::Run;
use serde_json::Value as Json;

use crate::released::{assert_matches_record, has_model, open, records, target};
use crate::shell::{Shell, fixture};

fn models() -> impl Iterator<Item = (String, Json)> {
    records().into_iter().filter(|(name, _)| has_model(name))
}

/// The numbers in a row of a table, rounded to 32 bits.
fn narrowed(row: &str) -> Vec<f32> {
    row.split(',').map(|cell| cell.parse::<f64>().unwrap() as f32).collect()
}

#[test]
fn each_opens_with_its_settings_and_commands_and_goes_on() {
    let shell = Shell::new();
    for (name, expected) in models() {
        let found = shell.json(&format!("run {} --steps 0", target(&name, &shell)));
        assert_matches_record(
            &found,
            &expected,
            &["scene", "seed", "step", "params", "drivers"],
            &name,
        );
        let commands = |log: Vec<String>| {
            Vec::from_iter(log.iter().map(|own| own.lines().next().unwrap().to_owned()))
        };
        let log = Vec::from_iter(open(&name).log().iter().map(ToString::to_string));
        let recorded = serde_json::from_value(expected["log"].clone()).unwrap();
        assert_eq!(commands(log), commands(recorded), "{name}");
        let later = shell.json(&format!("run {} --steps 30", target(&name, &shell)));
        assert_matches_record(&later, &expected["later"], &["step", "params"], &name);
    }
}

#[test]
fn a_saved_run_has_every_number_that_it_had() {
    let shell = Shell::new();
    for (name, expected) in models().filter(|(name, _)| name.ends_with(".biotope")) {
        let found = shell.json(&format!("run {} --steps 0 --table t.csv", target(&name, &shell)));
        let (table, recorded) = (shell.read("t.csv"), &expected["table"]);
        let rows = Vec::from_iter(table.lines());
        assert_eq!(
            (rows[0], rows.len() as u64 - 1),
            (recorded["head"][0].as_str().unwrap(), recorded["rows"].as_u64().unwrap())
        );
        let pairs = [
            (1, &recorded["head"][1]),
            (2, &recorded["head"][2]),
            (rows.len() - 1, &recorded["last"]),
        ];
        for (row, then) in pairs {
            assert_eq!(narrowed(rows[row]), narrowed(then.as_str().unwrap()), "{name}");
        }
        for (metric, then) in expected["metrics"].as_object().unwrap() {
            let [now, then] =
                [&found["metrics"][metric], then].map(|own| own.as_f64().unwrap() as f32);
            // The release summed in 32 bits.
            assert!(
                (now - then).abs() <= 1e-5 * then.abs(),
                "{name}: {metric} is {now}, not {then}"
            );
        }
    }
}

#[test]
fn a_recipe_a_picture_and_a_link_replay_as_their_saved_run_does() {
    let saved = open("second-release/model-edited.biotope");
    assert!(saved.scene().source().unwrap().contains("default=Vec(0, 0)"));
    let mut replayed =
        Run::replay(saved.start().clone(), saved.log(), saved.steps(), saved.workers()).unwrap();
    let shell = Shell::new();
    for extension in ["toml", "png", "link"] {
        let target = target(&format!("second-release/model-edited.{extension}"), &shell);
        let found = shell.json(&format!("run {target} --steps 30"));
        assert_eq!(found["digest"], replayed.digest().unwrap().to_string(), "{extension}");
    }
}

/// The stored rows were computed under other semantics, and must not be mixed with new ones.
#[test]
fn a_half_finished_sweep_is_kept_and_not_continued() {
    let shell = Shell::new();
    let whole = String::from_utf8(fixture("second-release/shoal-sweep.csv")).unwrap();
    let half = String::from_iter(whole.split_inclusive('\n').take(3));
    shell.write("shoal.py", fixture("second-release/shoal.py")).write("t.csv", &half);
    shell.fails("sweep shoal.py --vary speed=1,2 --repeats 2 --steps 5 --out t.csv", 2, &["t.csv"]);
    assert_eq!(shell.read("t.csv"), half);
}
