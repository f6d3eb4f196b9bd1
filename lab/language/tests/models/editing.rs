//! Tests of editing a model's source while it runs.

use biotope_engine::{Command, Run, Workers};

use crate::{column, fish_that, resumed, setup_of, start};

fn counting() -> Run {
    let mut run = start(setup_of(&fish_that("self.age += 1\nself.energy += 0.5"), ""));
    run.advance(4).unwrap();
    run
}

#[test]
fn an_edit_keeps_the_fields_that_it_can() {
    let mut run = counting();
    let places = column(&mut run, "x");
    let edited =
        fish_that("self.age += 10").replace("energy: float", "energy: int = 7\n    new: bool");
    run.apply(Command::edit(edited)).unwrap();
    run.step().unwrap();
    assert_eq!((run.steps(), column(&mut run, "x")), (5, places));
    let fields = ["age", "energy", "new"].map(|name| column(&mut run, name)[3]);
    assert_eq!(fields, [14.0, 7.0, 0.0]);
}

#[test]
fn a_wrong_edit_changes_nothing() {
    let (mut run, mut untouched) = (counting(), counting());
    let failing_setup =
        "class Weed(Agent, count=1):\n    def setup(self):\n        self.position /= self.id - 4\n";
    for text in [fish_that("self.age +="), fish_that("pass") + failing_setup] {
        assert!(run.apply(Command::edit(text)).is_err());
    }
    run.advance(3).and(untouched.advance(3)).unwrap();
    assert_eq!((run.digest(), run.log().len()), (untouched.digest(), 0));
}

#[test]
fn edits_replay_and_resume() {
    let mut run = counting();
    run.apply(Command::edit(fish_that("self.age += gain") + "gain = slider(2, 0, 9)\n")).unwrap();
    run.advance(2).unwrap();
    run.apply(Command::set("gain", 5)).unwrap();
    run.advance(2).unwrap();
    let workers = Workers::default();
    let replayed = Run::replay(run.start().clone(), run.log(), 8, &workers).unwrap();
    for mut other in [replayed, resumed(&mut run, &workers)] {
        assert_eq!(other.digest(), run.digest());
        other.step().unwrap();
        assert_eq!(column(&mut other, "age"), [4.0 + 2.0 * 2.0 + 3.0 * 5.0; 4]);
    }
}
