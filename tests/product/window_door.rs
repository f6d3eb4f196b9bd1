//! The real window's menu and links, and the window on Wayland.

use crate::desktop::Desktop;

const BLUE: [u8; 3] = [0x56, 0xb4, 0xe9];

#[test]
fn the_menu_jumps_to_a_topic_and_leads_a_learner_on() {
    let mut desktop = Desktop::new(1.0);
    desktop.launch("");
    assert!(desktop.widget("Open Perceptron")[1] > 720.0);
    desktop.click("Go to Neural networks");
    desktop.wait("the topic", |_| (90.0..200.0).contains(&desktop.widget("Open Perceptron")[1]));
    desktop.click("Go to Highlights");
    desktop.wait("the top", |_| desktop.widget("Open Mandelbrot set")[1] > 90.0);
    desktop.click("1. Seek");
    desktop.widget("Rule: desired = toward the target, at max_speed");
    desktop.click("Next: Wander");
    desktop.wait("the next lesson", |report| report["run"]["scene"] == "wander");
}

#[test]
fn tools_and_every_metric_stand_clear_of_the_world() {
    let mut desktop = Desktop::new(1.0);
    desktop.launch("open creature-evolution --steps 0");
    desktop.at_rest();
    let [_, top, _, bottom] = desktop.widget("World view");
    assert!(desktop.widget("Undo")[3] <= top);
    let [_, last_top, _, last_bottom] = desktop.widget("Blown up");
    assert!(bottom <= last_top && last_bottom <= 720.0);
}

#[test]
fn a_link_is_copied_and_a_pasted_one_opens() {
    let mut desktop = Desktop::new(1.0);
    desktop.launch("open index.html#scene=flocking&set=count=50&steps=20");
    desktop.wait("step 20", |report| report["run"]["step"] == 20);
    desktop.click("Add obstacle");
    desktop.click("World view");
    let digest = desktop.at_rest()["digest"].clone();
    desktop.click("Share");
    desktop.click("Copy link");
    desktop.widget("Copied the link");
    let link = desktop.clipboard();
    assert_eq!(desktop.shell.json(&format!("run {link}"))["digest"], digest);

    desktop.paste(&link[..link.len() - 9]);
    desktop.widget("the link cannot be opened: its recipe is damaged");
    desktop.paste("scene = 'seek'");
    desktop.wait("the recipe", |report| report["run"]["scene"] == "seek");
    desktop.paste(&link);
    desktop.wait("the link's run", |report| report["run"]["digest"] == digest);
}

#[test]
fn the_window_draws_and_takes_input_on_wayland() {
    let mut desktop = Desktop::with_wayland();
    desktop.launch("");
    desktop.click("Open Flocking");
    desktop.wait("some steps", |report| report["run"]["step"].as_u64() > Some(20));
    desktop.pixels_of(BLUE);
    desktop.input("key space");
    let paused = desktop.at_rest();
    let headless = desktop.shell.json(&format!("run flocking --steps {}", paused["step"]));
    assert_eq!(paused["digest"], headless["digest"]);
    desktop.close();
}

#[test]
fn the_search_is_cleared_and_lessons_lead_back_and_then_onward() {
    let mut desktop = Desktop::new(1.0);
    desktop.launch("");
    desktop.click("Search scenes");
    desktop.input("type zzz");
    desktop.widget("No scene matches");
    desktop.click("Clear the search");
    desktop.click("11. The zoo");
    desktop.click("Previous: ");
    desktop.wait("lesson 10", |report| report["run"]["scene"] == "creature-evolution");
    desktop.close();

    desktop.launch("open ecosystem --steps 0");
    desktop.click("Write a model");
    desktop.wait("a new model", |report| report["run"]["scene"] == "my-model");
}

#[test]
fn the_highlights_fill_their_rows_at_common_widths() {
    let mut desktop = Desktop::new(1.0);
    desktop.launch("");
    for width in [1280.0, 1024.0, 768.0, 390.0] {
        desktop.xdotool(&format!("search --name Biotope windowsize {width} 720"));
        desktop.wait("the new width", |_| (width - desktop.widget("?")[2]).abs() < 20.0);
        desktop.rest();
        let lessons_top = desktop.widget("1. Seek")[1];
        let report = desktop.report();
        let cards = report["widgets"].as_array().unwrap().iter();
        let cards = cards.filter(|card| card["label"].as_str().unwrap().starts_with("Open "));
        let edges = cards.map(|card| [1, 2].map(|edge| card["pixels"][edge].as_f64().unwrap()));
        let highlights = edges.filter(|&[top, _]| top < lessons_top);
        let [_, last_right] = highlights.max_by(|a, b| a.partial_cmp(b).unwrap()).unwrap();
        assert!(last_right > 0.95 * width, "the last row ends at {last_right} of {width}");
    }
}

#[test]
fn beside_the_editor_the_world_keeps_half_the_width_and_the_sliders_are_in_view() {
    let mut desktop = Desktop::new(1.0);
    desktop.launch("open flocking --steps 0");
    for slider in ["Separation", "Alignment", "Cohesion"] {
        assert!(desktop.widget(slider)[3] < 500.0, "{slider}");
    }
    desktop.click("Edit the rule");
    desktop.widget("Model text");
    let [left, _, right, _] = desktop.widget("World view");
    assert!(right - left >= 640.0, "the world is from {left} to {right}");
    desktop.wait("the slider under the editor", |_| {
        let [_, _, slider_right, slider_bottom] = desktop.widget("Cohesion");
        slider_right < left && slider_bottom <= 720.0
    });

    desktop.point_at([300.0, 300.0]);
    desktop.input("click --repeat 5 5");
    desktop.rest();
    let scrolled_top = desktop.widget("Model text")[1];
    assert!(scrolled_top < 0.0);
    desktop.click("All settings");
    desktop.widget("Presets");
    desktop.rest();
    assert_eq!(
        desktop.widget("Model text")[1],
        scrolled_top,
        "the text stays where it was scrolled"
    );
}

#[test]
fn tab_scrolls_to_a_control_that_was_out_of_view() {
    let mut desktop = Desktop::new(1.0);
    desktop.launch("open flocking --set count=20 --steps 0");
    assert!(desktop.widget("New seed")[1] > 720.0);
    for presses in 0.. {
        assert!(presses < 200, "Tab never brings the seed into view");
        desktop.input("key Tab");
        if desktop.widget("New seed")[3] < 720.0 {
            break;
        }
    }
}
