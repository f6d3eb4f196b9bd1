//! What passes do, against values worked out by hand.

use crate::{column, fish_that, setup_of, start};

fn ages(source: &str, steps: u64) -> Vec<f64> {
    let mut run = start(setup_of(source, ""));
    run.advance(steps).unwrap();
    column(&mut run, "age")
}

fn in_turn(step: &str) -> String {
    fish_that(step).replace("    def step", "    @in_turn\n    def step")
}

#[test]
fn others_are_read_as_they_were_and_oneself_as_one_is() {
    let step = "self.age += 1\nself.age += sum(fish.age for fish in Fish)";
    // 1 + 1, and then 3 + (3 + 2 + 2 + 2).
    assert_eq!(ages(&fish_that(step), 2), [12.0; 4]);
}

#[test]
fn deposits_arrive_after_the_pass() {
    let step = "for fish in self.near(Fish, 9999):\n    fish.age += self.id\nself.age *= 100";
    assert_eq!(ages(&fish_that(step), 1), [6.0, 5.0, 4.0, 3.0]);
}

#[test]
fn in_turn_each_sees_what_was_done_before_it() {
    let mut ages = ages(&in_turn("self.age = 1 + max(fish.age for fish in Fish)"), 1);
    ages.sort_by(f64::total_cmp);
    assert_eq!(ages, [1.0, 2.0, 3.0, 4.0]);
}

#[test]
fn the_dead_and_the_newborn_have_no_turn() {
    let step =
        "for fish in self.near(Fish, 9999):\n    fish.die()\nself.age += 1\nspawn(Fish, age=7)";
    assert_eq!(ages(&in_turn(step), 1), [1.0, 7.0]);
}

#[test]
fn births_and_deaths_wait_for_the_end_of_the_pass() {
    let step = "if self.id % 2:\n    self.die()\n    spawn(Fish, age=10 * self.id + len(Fish))";
    let mut run = start(setup_of(&fish_that(step), ""));
    run.step().unwrap();
    assert_eq!(column(&mut run, "id"), [0.0, 2.0, 4.0, 5.0]);
    assert_eq!(column(&mut run, "age"), [0.0, 0.0, 14.0, 34.0]);
}

/// Nagel and Schreckenberg's flow without dawdling is min(speed × density, 1 − density).
#[test]
fn traffic_flows_as_its_closed_form_says() {
    for (cars, flow) in [(20, 0.5), (50, 0.75), (100, 0.5)] {
        let settings = format!("dawdling=0 car_count={cars}");
        let mut run = start(setup_of(include_str!("samples/traffic.py"), &settings));
        run.advance(50).unwrap();
        assert_eq!(run.metric("flow").unwrap(), flow);
    }
}
