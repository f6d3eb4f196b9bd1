//! Checks the semantics of passes against values that are worked out in advance.

use crate::{column, fish_that, setup_of, start};

fn ages(source: &str, steps: u64) -> Vec<f64> {
    let mut run = start(setup_of(source, ""));
    run.advance(steps).unwrap();
    column(&mut run, "age")
}

fn decorated(decorator: &str, step: &str) -> String {
    fish_that(step).replace("    def step", &format!("    {decorator}\n    def step"))
}

fn in_turn(step: &str) -> String {
    decorated("@in_turn", step)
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
    // The first to act kills the three others.
    assert_eq!(ages(&in_turn(step), 1), [1.0, 7.0]);
}

#[test]
fn births_and_deaths_wait_for_the_end_of_the_pass() {
    let step = "if self.id % 2:\n    spawn(Fish, age=10 * self.id + len(Fish))\n    self.die()";
    let mut run = start(setup_of(&decorated("@together", step), ""));
    run.step().unwrap();
    assert_eq!(column(&mut run, "id"), [0.0, 2.0, 4.0, 5.0]);
    assert_eq!(column(&mut run, "age"), [0.0, 0.0, 14.0, 34.0]);
}

#[test]
fn the_newborn_run_setup_and_keep_what_spawn_gives_them() {
    let setup =
        "    def setup(self):\n        self.age = 5\n        self.energy = self.age + 0.5\n";
    for decorator in ["@together", "@in_turn"] {
        let source = decorated(decorator, "if self.id == 0:\n    spawn(Fish, age=7)") + setup;
        let mut run = start(setup_of(&source, ""));
        run.step().unwrap();
        assert_eq!(column(&mut run, "age"), [5.0, 5.0, 5.0, 5.0, 7.0]);
        assert_eq!(column(&mut run, "energy"), [5.5, 5.5, 5.5, 5.5, 7.5]);
    }
}

#[test]
fn each_kind_of_edge_acts_as_it_says() {
    for (edges, x, vx) in
        [("wrap", 2.0, 3.0), ("stop", 10.0, 3.0), ("bounce", 8.0, -3.0), ("open", 12.0, 3.0)]
    {
        let source = fish_that("self.position = Vec(9, 5)\nself.velocity = Vec(3, 0)")
            + &format!("world = World(10, 10, edges='{edges}')\n");
        let mut run = start(setup_of(&source, ""));
        run.step().unwrap();
        assert_eq!([column(&mut run, "x")[0], column(&mut run, "vx")[0]], [x, vx], "{edges}");
    }
}

#[test]
fn a_class_is_indexed_in_order_of_id_and_the_dead_have_no_id() {
    let step = "if step_number == 0 and self.id == 1:\n    self.die()\n\
                self.age = 10 * Fish[1].id + (Fish.by_id(1) is None)";
    assert_eq!(ages(&fish_that(step), 1), [10.0; 3]);
    assert_eq!(ages(&fish_that(step), 2), [21.0; 3]);
}

#[test]
fn a_metric_over_nothing_is_missing() {
    let metric =
        "@metric\ndef elders():\n    return mean(fish.age for fish in Fish if fish.age > 0)\n";
    let mut run = start(setup_of(&(fish_that("self.age += 3") + metric), ""));
    assert!(run.metrics().unwrap()[0].is_missing());
    run.step().unwrap();
    assert_eq!(run.metric("elders").unwrap(), 3.0);
}

#[test]
fn infinity_may_be_written() {
    let step = "best = inf\nfor fish in Fish:\n    best = min(best + 0, 7 - fish.id)\nself.age = int(best)";
    assert_eq!(ages(&fish_that(step), 1), [4.0; 4]);
}

#[test]
fn the_sine_and_the_cosine_are_within_one_place_of_the_standard_library() {
    for (function, expected) in [("sin", f64::sin as fn(f64) -> f64), ("cos", f64::cos)] {
        for scale in [1e-9, 0.001, std::f64::consts::FRAC_PI_4, 499.9, 1e17] {
            let step = format!("self.energy = {function}((self.id - 2000) * {scale:?})");
            let mut run = start(setup_of(&fish_that(&step), "fish_count=4500"));
            run.step().unwrap();
            for (id, found) in column(&mut run, "energy").into_iter().enumerate() {
                let exact = expected((id as f64 - 2000.0) * scale);
                let is_near = (exact.next_down()..=exact.next_up()).contains(&found);
                assert!(is_near, "{function} of {id} × {scale} is {found}, not {exact}");
            }
        }
    }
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
