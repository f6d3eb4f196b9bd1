//! Checks the messages and locations of compile errors and run-time faults.

use biotope_engine::Error;
use biotope_language::LANGUAGE;

use crate::{fish_that, setup_of, start};

#[track_caller]
fn assert_says<T>(outcome: Result<T, Error>, words: &[&str]) {
    let Err(error @ Error::Input(_)) = outcome else { panic!("{words:?} was not refused") };
    let message = error.to_string();
    assert!(words.iter().all(|word| message.contains(word)), "{words:?} in {message}");
}

#[test]
fn a_mistake_has_its_place_and_some_advice() {
    let cases: [(&str, &[&str]); 20] = [
        ("self.enrgy = 1", &["line 6, column 14", "did you mean 'energy'"]),
        ("é = 1; self.age = unifrom(0, 1)", &["line 6, column 27", "did you mean 'uniform'"]),
        ("self.age = 0.5", &["line 6", "int"]),
        ("self.energy = self.position", &["line 6", "Vec"]),
        ("pass\nif self.age > 1\n    pass", &["line 7", ":"]),
        ("for fish in Fish:\n    fish.age = 1", &["line 7", "@in_turn"]),
        ("if self.age:\n    x = 1\nself.age = x", &["line 8", "'x'"]),
        ("self.step()", &["line 6", "step"]),
        ("import os", &["line 6", "import"]),
        ("open('a')", &["line 6", "no file"]),
        ("try:\n    pass\nexcept:\n    pass", &["line 6", "try"]),
        ("self.age = {1, 2}[0]", &["line 6", "set"]),
        ("disc(self.position, 3)", &["line 6", "draw"]),
        ("self.energy = math.sin(1)", &["line 6", "import math"]),
        ("self.pos = Vec(1, 1)", &["line 6", ".position"]),
        ("self.energy = self.random.random()", &["line 6", "uniform"]),
        ("self.age = self.model.size", &["line 6", "top of the file"]),
        ("self.age = fish_count", &["line 6", "len(Fish)"]),
        ("self.remove()", &["line 6", "die()"]),
        ("self.enrgy = 1\nself.age = 2\nself.age = 0.5", &["line 6", "line 8"]),
    ];
    for (step, words) in cases {
        assert_says(LANGUAGE.scene("fish", &fish_that(step)), words);
    }
    let drawing = fish_that("self.age = 1").replace("def step", "def draw");
    assert_says(LANGUAGE.scene("fish", &drawing), &["line 6", "draw"]);
}

#[test]
fn a_fault_names_the_agent_and_leaves_the_world_as_it_was() {
    let cases = [
        ("self.energy = 1 / (self.id - 2)", "zero"),
        ("self.age = 5 % (self.id - 2)", "zero"),
        ("self.age = (1, 2)[self.id]", "index"),
        ("self.energy = exp(400 * self.id)", "finite"),
        ("self.age = 2 ** 62 * self.id", "int"),
        ("self.energy = sqrt(1 - self.id)", "negative"),
        ("self.age = {0: 1, 1: 2}.get(self.id) + 1", "None"),
        ("self.age = {0: 1, 1: 2}.pop(self.id, None)", "None"),
    ];
    for (line, word) in cases {
        for decorator in ["", "@in_turn\n    "] {
            let step = format!("self.age += 1\nif step_number and self.id < 3:\n    {line}");
            let source = fish_that(&step).replace("def step", &format!("{decorator}def step"));
            let mut run = start(setup_of(&source, ""));
            run.step().unwrap();
            let before = run.digest().unwrap();
            let place = if decorator.is_empty() { "line 8" } else { "line 9" };
            assert_says(run.step(), &[place, "Fish 2", word]);
            assert_eq!((run.steps(), run.digest().unwrap()), (1, before));
        }
    }
}

#[test]
fn a_fault_is_reported_where_it_arises_and_not_where_it_is_noticed() {
    for (line, word) in [("x = 1e308 * self.id", "finite"), ("x = 1 / (self.id - 2)", "zero")] {
        let step = format!("{line}\nfor _ in range(3):\n    x = x * 0.5 - 1\nself.energy = x + 1");
        assert_says(start(setup_of(&fish_that(&step), "")).step(), &["line 6", "Fish 2", word]);
    }
}

#[test]
fn a_value_that_is_not_finite_faults_although_it_is_only_compared() {
    let step = "x = 1e308 * self.id\nif self.id < 2:\n    self.energy = x / 2\nself.age = x > 0";
    assert_says(start(setup_of(&fish_that(step), "")).step(), &["line 6", "Fish 2", "finite"]);
}

#[test]
fn a_branch_that_is_not_taken_cannot_fault() {
    let step = "self.age = 12 // self.id if self.id else -1\nif self.id < 2 and (1, 0)[self.id]:\n    self.age = 99";
    let mut run = start(setup_of(&fish_that(step), ""));
    run.step().unwrap();
    assert_eq!(crate::column(&mut run, "age"), [99.0, 12.0, 6.0, 4.0]);
}

#[test]
fn endless_loops_and_endless_growth_are_refused() {
    let advance = |step: &str| start(setup_of(&fish_that(step), "")).advance(40);
    assert_says(advance("while True:\n    self.energy += 1"), &["line 6", "Fish"]);
    assert_says(advance("spawn(Fish, position=self.position)"), &["line 6", "population"]);
}

#[test]
fn endless_recursion_and_growth_are_faults() {
    let recursive = fish_that("self.age = depth(0)")
        + "def depth(n):\n    return 1 + depth(n + 1) if n >= 0 else 0\n";
    assert_says(start(setup_of(&recursive, "")).step(), &["line 8", "1,000 calls"]);
    let growing = fish_that("items = [0]\nwhile True:\n    items.extend(items)");
    assert_says(start(setup_of(&growing, "")).step(), &["line 8", "items"]);
}

#[test]
fn a_change_that_python_would_lose_or_share_is_refused() {
    let forgotten = fish_that("total = self.age") + "total = 0\n";
    assert_says(LANGUAGE.scene("fish", &forgotten), &["line 6", "global total"]);
    let shared = fish_that("note(1)") + "def note(item, seen=[]):\n    seen.append(item)\n";
    for source in [shared.replace("[]", "[0]"), shared] {
        assert_says(LANGUAGE.scene("fish", &source), &["line 8", "default"]);
    }
}
