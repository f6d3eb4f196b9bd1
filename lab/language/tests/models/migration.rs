//! Tests of migrating sources that were stored in version 1 of the language.

use biotope_language::LANGUAGE;

use crate::{column, fish_that, in_repository, library_source, setup_of, start};

fn migrated(source: &str) -> String {
    (LANGUAGE.migrate)(source)
}

#[test]
fn a_migrated_step_gives_what_it_gave() {
    let cases = [
        ("self.age = 1 + max(fish.age for fish in self.near(Fish, 0))", 1.0),
        ("self.age = 2 + int(mean(fish.velocity for fish in self.near(Fish, 0)).x)", 2.0),
        ("self.age = 3 * (min(self.near(Fish, 0), key=lambda fish: fish.age) is None)", 3.0),
        ("for fish in self.near(Fish, 9999):\n    fish.age += 1 + fish.age", 3.0),
        ("self.age = 4 * chance(7)", 4.0),
        ("age = self.age + 5", 0.0),
    ];
    for (step, age) in cases {
        let mut run = start(setup_of(&migrated(&fish_that(step)), ""));
        run.step().unwrap_or_else(|why| panic!("{step}: {why}"));
        assert_eq!(column(&mut run, "age"), [age; 4], "{step}");
    }
}

#[test]
fn a_method_that_was_a_pass_stays_one() {
    let source = fish_that("self.age += 1").replace("def step", "def stepping");
    let mut run = start(setup_of(&migrated(&source), ""));
    run.advance(2).unwrap();
    assert_eq!(column(&mut run, "age"), [2.0; 4]);
}

/// All but one of the pitfalls compiled in version 1.
#[test]
fn all_that_compiled_compiles_again_and_a_second_migration_changes_nothing() {
    for entry in in_repository("lab/language/tests/models/pitfalls").read_dir().unwrap() {
        let source = migrated(&std::fs::read_to_string(entry.unwrap().path()).unwrap());
        LANGUAGE.scene("old", &source).unwrap_or_else(|why| panic!("{why}\n{source}"));
        assert_eq!(migrated(&source), source);
    }
}

#[test]
fn a_text_with_nothing_to_mend_is_left_as_it_is() {
    for source in [library_source("wolf-sheep"), fish_that("self.age +=")] {
        assert_eq!(migrated(&source), source);
    }
}
