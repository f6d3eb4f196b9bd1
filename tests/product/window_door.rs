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
