//! The real window's editor for models.

use biotope_language::TEMPLATE;
use serde_json::Value as Json;

use crate::desktop::Desktop;
use crate::models::CENSUS;

pub fn has(text: &Json, part: &str) -> bool {
    text.as_str().is_some_and(|text| text.contains(part))
}

pub fn type_at_the_end(desktop: &Desktop, lines: &[&str]) {
    desktop.input("key ctrl+End");
    for line in lines {
        let keys = line.bytes().map(|letter| format!(" {letter:#x}"));
        desktop.input(&format!("key --delay 40{} Return", String::from_iter(keys)));
    }
}

#[test]
fn typing_changes_the_running_world_and_a_mistake_does_not_stop_it() {
    let mut desktop = Desktop::new(1.0);
    desktop.launch("");
    desktop.click("New model");
    desktop.click("Model text");
    type_at_the_end(&desktop, &["@metric", "def answer():", "return 42"]);
    let report =
        desktop.wait("the edit", |report| has(&report["run"]["source"], "\n    return 42"));
    desktop.widget("Answer");

    type_at_the_end(&desktop, &["x = = 1"]);
    desktop.widget("Line 36");
    let step = desktop.report()["run"]["step"].as_u64().unwrap();
    assert!(Some(step) >= report["run"]["step"].as_u64());
    let later = desktop.wait("steps", |report| report["run"]["step"].as_u64() > Some(step + 20));
    assert!(has(&later["run"]["typed"], "= = 1") && !has(&later["run"]["source"], "= = 1"));

    desktop.end_by(&["KILL"]);
    desktop.launch("");
    desktop.click("my-model.py");
    desktop.wait("what was typed", |report| report["run"]["typed"] == later["run"]["typed"]);
}

#[test]
fn a_file_is_reloaded_when_it_is_saved_elsewhere() {
    let mut desktop = Desktop::new(1.0);
    desktop.shell.write("shoal.py", TEMPLATE);
    desktop.launch("open shoal.py --steps 30");
    desktop.wait("step 30", |report| report["run"]["step"] == 30);
    let digest = desktop.at_rest()["digest"].clone();
    desktop.shell.write("shoal.py", TEMPLATE.replace("0.2 * away", "0.9 * away"));
    desktop.wait("the reload", |report| has(&report["run"]["source"], "0.9 * away"));
    assert_eq!(desktop.at_rest()["digest"], digest);

    desktop.click("Model text");
    type_at_the_end(&desktop, &["# mine"]);
    desktop.input("key ctrl+s");
    desktop.wait("the file", |_| desktop.shell.read("shoal.py").ends_with("# mine\n"));
}

#[test]
fn edit_the_rule_opens_the_twin_with_the_present_settings() {
    let mut desktop = Desktop::new(1.0);
    desktop.launch("open flocking --set cohesion=2.5 --set count=80");
    desktop.click("Edit the rule");
    let report = desktop.wait("the twin", |report| has(&report["run"]["source"], "class Boid"));
    let params = &report["run"]["params"];
    assert_eq!([&params["cohesion"], &params["boid_count"]], [&Json::from(2.5), &Json::from(80)]);
    desktop.widget("Model text");
}

#[test]
fn a_model_has_a_button_a_histogram_and_a_console_and_can_pause_itself() {
    let mut desktop = Desktop::new(1.0);
    let controls = "@button\ndef cull():\n    Fish[0].die()\n    print(f'{len(Fish)} are left')\n\
                    @histogram\ndef speeds():\n    return [fish.velocity.length() for fish in Fish]\n\
                    def step():\n    if step_number == 11:\n        stop()\n";
    desktop.shell.write("shoal.py", format!("{TEMPLATE}{controls}"));
    desktop.launch("open shoal.py");
    desktop.wait("the pause", |report| {
        report["run"]["step"] == 12 && report["run"]["playing"] == false
    });
    desktop.widget("Speeds");
    desktop.click("Cull");
    desktop.widget("299 are left");
}

#[test]
fn a_model_follows_its_data_file_and_its_autosave_keeps_that() {
    let mut desktop = Desktop::new(1.0);
    desktop.shell.write("census.py", CENSUS).write("towns.csv", "People\n1\n2\n");
    desktop.launch("open census.py");
    let await_towns = |desktop: &Desktop, count: u64| {
        desktop.wait("the towns", |report| report["run"]["params"]["town_count"] == count);
    };
    await_towns(&desktop, 2);
    desktop.shell.write("towns.csv", "People\n1\n2\n3\n");
    await_towns(&desktop, 3);

    desktop.click("Model text");
    type_at_the_end(&desktop, &["# mine"]);
    desktop.wait("the edit", |report| has(&report["run"]["source"], "# mine"));
    desktop.close();
    std::fs::remove_file(desktop.shell.path("towns.csv")).unwrap();
    desktop.launch("");
    desktop.click("census.py");
    await_towns(&desktop, 3);
}

#[test]
fn a_stored_document_opens_with_its_data() {
    let mut desktop = Desktop::new(1.0);
    for name in
        ["documents/199217556516065.data", "models/1798888345960498-199217556516065_census.py"]
    {
        let content = crate::shell::fixture(&format!("model-with-data-v1/{name}"));
        desktop.shell.write(&format!("data/biotope/{name}"), content);
    }
    desktop.launch("");
    desktop.click("census.py");
    desktop.wait("the sum of its column", |report| report["run"]["readings"][0] == 1230.0);
}
