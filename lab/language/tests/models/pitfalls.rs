//! Textbook models as a NetLogo or Mesa user would write them, which a careless language would
//! silently run wrongly. Each must give what its author expects, or an error whose fix then gives
//! that.

use biotope_engine::{Error, Run, Setup, Workers};
use biotope_language::{LANGUAGE, fixes};

use crate::in_repository;

/// A metric's name, and the least and the greatest value that its author would accept.
type Expected = (&'static str, f64, f64);

const fn exactly(name: &'static str, value: f64) -> Expected {
    (name, value, value)
}

const fn about(name: &'static str, value: f64, tolerance: f64) -> Expected {
    (name, value - tolerance, value + tolerance)
}

fn source_of(name: &str) -> String {
    std::fs::read_to_string(in_repository(&format!("lab/language/tests/models/pitfalls/{name}.py")))
        .unwrap()
}

fn run(source: &str, steps: u64) -> Result<Run, Error> {
    let mut run = Run::new(Setup::new(LANGUAGE.scene("pitfall", source)?), &Workers::default())?;
    run.advance(steps).map(|()| run)
}

#[track_caller]
fn assert_gives(source: &str, steps: u64, expected: &[Expected]) {
    let mut run = run(source, steps).unwrap_or_else(|why| panic!("{why}\n{source}"));
    for &(name, low, high) in expected {
        let value = run.metric(name).unwrap();
        assert!((low..=high).contains(&value), "{name} is {value}\n{source}");
    }
}

#[test]
fn some_give_what_their_authors_expect() {
    let cases: &[(&str, u64, &[Expected])] = &[
        ("class_index", 0, &[exactly("x", 1.0)]),
        ("dead_breeds", 1, &[exactly("sheep", 0.0)]),
        ("field_default_shadow", 1, &[exactly("r", 10.0)]),
        (
            "float_clock",
            100_000,
            &[about("t", 1e3, 1e-6), exactly("balance", 2.01e7), about("decayed", 0.999, 1e-6)],
        ),
        (
            "float_sum",
            0,
            &[about("loop", 1e5, 1e-4), about("avg", 0.1, 1e-9), about("variance", 1.0, 0.01)],
        ),
        ("len_after_die", 1, &[exactly("r", 0.0)]),
        ("list_eq_tuple", 1, &[exactly("r", 0.0)]),
        ("max_default_list", 1, &[exactly("r", 10.0)]),
        ("nan_min", 1, &[about("r", std::f64::consts::E, 1e-12)]),
        ("near_excludes_radius", 0, &[exactly("r1", 4.0), exactly("r3", 28.0)]),
        ("near_lattice_rounding", 0, &[exactly("fewest", 4.0), exactly("most", 4.0)]),
        ("percent_count", 0, &[exactly("chosen", 53.0), exactly("by_id", 30.0)]),
        ("rare_chance", 5, &[("hits", 0.0, 2.0), exactly("tiny", 0.0)]),
        ("setup_order", 0, &[exactly("seen", 5.0)]),
        ("setup_reads_peers", 0, &[exactly("seen", 1.0)]),
        ("setup_same_cell", 0, &[exactly("doubled", 0.0)]),
        ("slow_drift", 20_000, &[about("moved", 0.2, 1e-8)]),
        ("softmax", 1, &[exactly("r", 1.0)]),
        ("spawn_in_setup_after", 0, &[exactly("energy", 5.0), exactly("ran", 1.0)]),
        ("spawn_in_setup_before", 0, &[exactly("energy", 5.0), exactly("ran", 1.0)]),
        ("step_prefix", 1, &[exactly("x", 0.0)]),
        // The mean of 200 walks of 20 steps has a standard deviation of 0.27.
        ("tie_drift", 20, &[about("drift_x", 0.0, 1.1), about("drift_y", 0.0, 1.1)]),
        ("till", 10, &[about("paid", 1e5, 1e-4)]),
        ("widen_lcg", 1, &[exactly("r", 9.0)]),
    ];
    cases
        .iter()
        .for_each(|(name, steps, expected)| assert_gives(&source_of(name), *steps, expected));
}

#[test]
fn others_are_refused_and_give_it_after_the_first_fix() {
    let cases: &[(&str, &[&str], u64, &[Expected])] = &[
        (
            "capacity_overshoot",
            &["line 6", "line 7", "len(A)", "@in_turn"],
            20,
            &[exactly("a", 100.0)],
        ),
        ("chance_percent", &["line 7", "divide it by 100"], 1, &[]),
        ("deposit_readback", &["line 10", "line 11", "'scent'"], 1, &[exactly("seen", 1.0)]),
        ("deposit_to_dying", &["line 9", "line 10", "lost"], 1, &[exactly("total", 100.0)]),
        ("deposit_while", &["line 10", "line 11", "'food'"], 1, &[exactly("taken", 3.0)]),
        ("double_move", &["line 9", "twice"], 10, &[about("moved", 10.0, 1e-9)]),
        // Only those that are turning round at the edge are there.
        ("edge_bounce", &["line 9", "edges=\"open\""], 500, &[("stuck", 0.0, 6.0)]),
        (
            "exchange_stale",
            &["line 8", "line 9", "'wealth'"],
            50,
            &[("poorest", 0.0, 10.0), about("total", 1e3, 1e-9)],
        ),
        // One is born in a step, and lives 3 × 1.05 / 0.02 steps, with a Poisson spread.
        ("flame_newborns", &["line 22", "edges=\"open\""], 500, &[about("particle", 158.0, 45.0)]),
        (
            "grass_created",
            &["line 11", "line 12", "'grass'"],
            1,
            &[("eaten", 85.0, 100.0), exactly("lowest", 0.0)],
        ),
        ("move_then_look", &["line 12", "line 13", "agents(A)"], 1, &[exactly("seen", 1.0)]),
        ("prey_eaten_twice", &["line 9", "line 10", "'health'"], 1, &[exactly("meals", 1.0)]),
        ("same_cell", &["line 11", "line 13", "agents(Person)"], 20, &[exactly("doubled", 0.0)]),
        ("step_helper", &["line 9", "twice"], 1, &[exactly("x", 1.0)]),
        ("typo_local", &["line 7", "self.energy"], 3, &[]),
    ];
    for (name, words, steps, expected) in cases {
        let mut source = source_of(name);
        let message = LANGUAGE.scene(name, &source).map(drop).unwrap_err().to_string();
        assert!(words.iter().all(|word| message.contains(word)), "{name}: {message}");
        for _ in 0..3 {
            source = fixes(&source, &Default::default())
                .first()
                .map_or(source.clone(), |fix| fix.apply(&source));
        }
        assert_gives(&source, *steps, expected);
    }
}

#[test]
fn the_rest_fault_at_the_line_that_has_no_meaning() {
    let cases = [
        ("killed_in_list", ["line 14", "has died already"]),
        ("mean_of_nothing", ["line 7", "default="]),
        ("min_of_nothing", ["line 9", "default="]),
    ];
    for (name, words) in cases {
        let message = run(&source_of(name), 1).map(drop).unwrap_err().to_string();
        assert!(words.iter().all(|word| message.contains(word)), "{name}: {message}");
    }
}

#[test]
fn together_keeps_the_old_state_visible() {
    let source = source_of("grass_created");
    let [in_turn, together] = &fixes(&source, &Default::default())[..] else {
        panic!("a conflict has two fixes")
    };
    assert_eq!([&in_turn.label, &together.label], ["Add @in_turn", "Add @together"]);
    assert_gives(&together.apply(&source), 1, &[exactly("eaten", 300.0)]);
}
