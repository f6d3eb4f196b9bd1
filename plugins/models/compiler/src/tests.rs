//! Each stage by itself. The lab's tests run whole models, and compare them with CPython.

use crate::ir::{MathFunction, Op, Statement, walk};
use crate::lower::Unit;
use crate::{FieldType, Model, Schedule, Target, compile, declare, syntax};

/// A model of fish with `energy` and `age`, whose `step` starts on line 6.
fn fish_that(step: &str) -> String {
    let body = String::from_iter(step.lines().map(|line| format!("        {line}\n")));
    format!(
        "from biotope import *\nclass Fish(Agent, count=4):\n    energy: float\n    age: int\n    \
         def step(self):\n{body}"
    )
}

fn compiled(step: &str) -> Model {
    compile(&fish_that(step)).unwrap_or_else(|mistake| panic!("{}", mistake.message))
}

/// The text at fault, and the message.
fn refusal(source: &str) -> (&str, String) {
    let mistake = compile(source).map(drop).unwrap_err();
    (&source[mistake.span], mistake.message)
}

/// The printed IR of `Fish.step`.
fn ir_of(step: &str) -> String {
    let listing = compiled(step).program.to_string();
    let function = listing.split("function ").find(|own| own.starts_with("Fish.step"));
    function.unwrap().to_owned()
}

#[test]
fn parsing_takes_the_subset_and_knows_no_names() {
    assert!(syntax::parse("def f(x):\n    return unknown(x)\n").is_ok());
    for source in ["def f(x)\n    pass\n", "def f():\n    yield 1\n", "x = 1j\n"] {
        assert!(syntax::parse(source).is_err(), "{source}");
    }
}

#[test]
fn resolving_gives_the_outline_without_reading_any_method() {
    let source = fish_that("unknown()") + "speed = slider(1.5, 0.0, 2 * 3)\n";
    let module = syntax::parse(&source).unwrap();
    let outline = declare::declare(&source, &module.body, &mut Unit::default()).unwrap().outline;
    let fields = outline.classes[0].fields.iter().map(|field| (&*field.name, &field.kind));
    let (vec, float, int) = (&FieldType::Vec, &FieldType::Float, &FieldType::Int);
    assert_eq!(
        Vec::from_iter(fields),
        [("position", vec), ("velocity", vec), ("energy", float), ("age", int)]
    );
    assert!(outline.parameters.iter().any(|parameter| parameter.name == "speed"));
}

#[test]
fn type_checking_points_at_the_value_that_does_not_fit() {
    let source = fish_that("self.age = self.energy * 2");
    let (text, message) = refusal(&source);
    assert_eq!(text, "self.energy * 2");
    assert!(message.contains("int") && message.contains("float"), "{message}");
}

#[test]
fn lowering_folds_constants_and_keeps_ints_until_a_float_meets_them() {
    let listing = ir_of("self.energy = 2 * 3 + 0.5");
    assert!(listing.contains("= 6.5") && !listing.contains("Multiply"), "{listing}");
    let listing = ir_of("x = self.age * 7\nx += 0.5\nself.energy = x");
    assert!(listing.contains(" Multiply(") && !listing.contains("FloatMultiply"), "{listing}");
}

#[test]
fn effects_say_what_a_pass_does_and_how_it_runs() {
    let plain = &compiled("self.age += 1").steps[0];
    assert_eq!(plain.schedule, Schedule::Together);
    assert!(!plain.effects.has_log() && !plain.effects.uses_random_numbers);
    assert!(plain.commit.is_none(), "no other member reads 'age'");

    let social = "for fish in self.near(Fish, 9):\n    fish.energy += 1\n    self.age += fish.age";
    let social = &compiled(social).steps[0];
    assert!(social.effects.has_deposits && social.commit.is_some());
    assert_eq!(social.effects.grid_searches, [0]);
}

#[test]
fn a_conflict_needs_both_of_its_halves() {
    let pairs = [
        ("self.energy = pick(Fish).age", "pick(Fish).age += 1"),
        ("self.age = len(Fish)", "spawn(Fish)"),
        ("pick(Fish).age += 1", "self.die()"),
    ];
    for (first, second) in pairs {
        _ = [first, second].map(compiled);
        let source = fish_that(&format!("{first}\n{second}"));
        let (_, message) = refusal(&source);
        assert!(message.contains("line 6") && message.contains("line 7"), "{message}");
    }
}

#[test]
fn a_check_is_implied_only_if_every_path_leads_to_another() {
    let counts = |step: &str| {
        let listing = ir_of(step);
        ["require finite", "implied check"].map(|line| listing.matches(line).count())
    };
    assert_eq!(counts("x = self.energy * 3\nself.energy = x + 1"), [1, 1]);
    assert_eq!(counts("x = self.energy * 3\nif self.age:\n    self.energy = x + 1"), [2, 0]);
    assert_eq!(
        counts("x = 0.0\nfor _ in self.near(Fish, 9):\n    x += 2.5\nself.energy = x - 1"),
        [1, 1]
    );
    // An infinite divisor gives zero, so only the test for a zero divisor is implied.
    assert_eq!(counts("x = self.energy * 3\nself.energy = 1 / x"), [2, 1]);
}

#[test]
fn work_that_is_the_same_for_all_members_goes_to_the_prologue() {
    let source =
        fish_that("self.energy = exp(rate) * tanh(self.age)") + "rate = slider(1.0, 0, 2)\n";
    let program = compile(&source).unwrap().program;
    let turn = program.functions.iter().find(|function| function.name == "Fish.step").unwrap();
    let calls = |code: &[Statement], name: &str| {
        let (function, mut count) = (MathFunction::named(name).unwrap(), 0);
        walk(code, &mut |statement| {
            count += usize::from(
                matches!(statement, Statement::Let(_, op, _) if *op == Op::Math(function)),
            );
        });
        count
    };
    assert_eq!([calls(&turn.prologue, "exp"), calls(&turn.body, "exp")], [1, 0]);
    assert_eq!([calls(&turn.prologue, "tanh"), calls(&turn.body, "tanh")], [0, 1]);
}

#[test]
fn cells_go_in_lockstep_unless_every_turn_needs_scalar_code() {
    let has_lockstep = |step: &str| {
        let source = fish_that(step).replace("Agent, count=4", "Cell, columns=9, rows=9");
        let program = compile(&source).unwrap().program;
        wasmparser::validate(&program.to_wasm(&Target::default())).unwrap();
        program.to_string().contains("function Fish.step in lockstep")
    };
    assert!(has_lockstep("self.energy = sum(other.energy for other in self.beside()) / 4"));
    assert!(has_lockstep("if self.age > 3:\n    self.energy = uniform(0, 1)"));
    assert!(!has_lockstep("self.energy = uniform(0, 1)"));
}

#[test]
fn the_code_is_valid_and_imports_only_its_memory_mathematics_and_evolution() {
    let program =
        compiled("self.energy = sin(len(self.near(Fish, 9)) + len(self.nearest(Fish, 2)))").program;
    for is_shared in [false, true] {
        let code = program.to_wasm(&Target {
            is_shared,
            keeps_all_checks: is_shared,
            ..Target::default()
        });
        wasmparser::validate(&code).unwrap();
        for payload in wasmparser::Parser::new(0).parse_all(&code) {
            if let wasmparser::Payload::ImportSection(section) = payload.unwrap() {
                let imports = section.into_imports().map(|import| import.unwrap());
                let others = imports.filter(|import| import.module != "math");
                assert_eq!(
                    Vec::from_iter(others.map(|import| import.name)),
                    ["think", "serve", "memory"]
                );
            }
        }
    }
}
