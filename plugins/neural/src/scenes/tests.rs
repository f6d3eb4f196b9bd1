//! Behavioural tests of the `perceptron`, `neural-steering` and `network` scenes.

use biotope_engine::prelude::*;
use biotope_engine::{Command, Result, Run, Setup};

use super::*;
use crate::{Connection, Neuron, Perceptron};

/// Starts a run of `setup` with `seed` and whitespace-separated `key=value` settings.
pub(super) fn start_with(mut setup: Setup, seed: u64, settings: &str) -> Result<Run> {
    setup.seed = seed;
    settings.split_whitespace().try_for_each(|pair| setup.assign(pair).map(drop))?;
    Run::new(setup, &Workers::default())
}

fn start(scene: Scene, seed: u64, settings: &str) -> Run {
    start_with(Setup::new(scene), seed, settings).unwrap()
}

fn all<T: Component + Clone>(run: &Run) -> Vec<T> {
    let mut query = run.world().try_query::<(&Id, &T)>().unwrap();
    query.iter(run.world()).sort::<&Id>().map(|(_, own)| own.clone()).collect()
}

/// Advances the run, and returns the value of `metric` before each step.
fn time_series(run: &mut Run, metric: &str, steps: usize) -> Vec<f64> {
    (0..steps).map(|_| (run.metric(metric).unwrap(), run.step().unwrap()).0).collect()
}

#[test]
fn a_perceptron_learns_only_from_a_wrong_guess() {
    let mut neuron = Perceptron { weights: [0.5, -1.0, 0.25] };
    neuron.learn(vec2(1.0, 0.5), 1.0, 0.125);
    assert_eq!(neuron.weights, [0.5, -1.0, 0.25]);
    neuron.learn(vec2(1.0, 0.5), -1.0, 0.125);
    assert_eq!(neuron.weights, [0.25, -1.125, 0.0]);
}

#[test]
fn a_perceptron_finds_the_line() {
    for seed in 1..=10 {
        let mut run =
            start(perceptron::scene(), seed, "slope=-1.5 intercept=0.3 examples_per_step=20");
        assert!(all::<Perceptron>(&run)[0].weights.iter().all(|weight| weight.abs() <= 1.0));
        run.advance(3_000).unwrap();
        let [x, y, bias] = all::<Perceptron>(&run)[0].weights;
        assert!(run.metric("accuracy").unwrap() >= 0.98, "{seed}");
        assert!(
            (x / y - 1.5).abs() < 0.15 && (bias / y + 0.3).abs() < 0.06,
            "{seed}: {x} {y} {bias}"
        );
    }
}

#[test]
fn a_perceptron_learns_and_and_or_but_never_xor() {
    for seed in 1..=10 {
        let accuracies = |task: &str| {
            time_series(&mut start(perceptron::scene(), seed, task), "accuracy", 2_000)
        };
        assert_eq!([accuracies("task=and")[1_999], accuracies("task=or")[1_999]], [1.0, 1.0]);
        assert!(accuracies("task=xor").iter().all(|&accuracy| accuracy <= 0.75));
    }
}

#[test]
fn the_vehicles_error_falls_only_if_it_learns() {
    for seed in 1..=10 {
        let late_error = |settings: &str| {
            let errors = time_series(&mut start(steering::scene(), seed, settings), "error", 3_000);
            errors[2_500..].iter().sum::<f64>() / 500.0
        };
        let (learned, many, fixed) =
            (late_error(""), late_error("targets=24"), late_error("learning_rate=0"));
        assert!(
            learned.max(many) < 3.0 && fixed > 50.0,
            "{seed}: {learned} and {many} against {fixed}"
        );
    }
}

#[test]
fn pulses_run_from_the_inputs_to_the_last_layer() {
    let mut run = start(network::scene(), 1, "");
    assert_eq!((run.metric("neurons"), run.metric("connections")), (Ok(21.0), Ok(85.0)));
    run.advance(1_000).unwrap();
    assert!(all::<Neuron>(&run)[19..].iter().any(|neuron| neuron.firings > 0));
    run.apply(Command::set("feed_every", 0)).unwrap();
    run.advance(400).unwrap();
    assert_eq!(run.metric("pulses"), Ok(0.0));
}

#[test]
fn a_network_is_built_weighed_poked_and_cut_by_hand() {
    let mut run = start(network::scene(), 1, "layers= feed_every=0");
    let (left, right, middle) = (vec2(100.0, 100.0), vec2(300.0, 100.0), vec2(200.0, 100.0));
    let stroke = |run: &mut Run, tool: &str, points: &[Vec2]| {
        run.apply(Command::tool(tool, Gesture::press(points[0]))).unwrap();
        for pair in points.windows(2) {
            run.apply(Command::tool(tool, Gesture::drag(pair[0], pair[1]))).unwrap();
        }
    };
    stroke(&mut run, "add", &[left, middle]);
    stroke(&mut run, "add", &[right]);
    stroke(&mut run, "join", &[left, middle, right]);
    stroke(&mut run, "join", &[left, right]);
    stroke(&mut run, "weigh", &[middle, middle - Vec2::Y * 50.0]);
    assert_eq!(all::<Connection>(&run), [Connection::new(Id(0), Id(1), 0.5)]);

    stroke(&mut run, "poke", &[left]);
    run.advance(60).unwrap();
    assert_eq!(all::<Neuron>(&run)[1].sum, 0.55);

    stroke(&mut run, "join", &[right]);
    stroke(&mut run, "join", &[left]);
    stroke(&mut run, "cut", &[middle - Vec2::Y * 3.0]);
    assert_eq!(all::<Connection>(&run), [Connection::new(Id(1), Id(0), 1.0)]);
    run.apply(Command::Move { id: Id(0), to: middle }).unwrap();
    assert_eq!(run.pick(middle, 1.0), Some(Id(0)));
    run.apply(Command::Remove { id: Id(0) }).unwrap();
    assert_eq!((run.metric("neurons"), run.metric("connections")), (Ok(1.0), Ok(0.0)));
}

#[test]
fn layers_are_read_in_the_usual_spellings() {
    for text in ["8,4", " 8 4 ", "[8, 4]", "8x4", "8;4,"] {
        assert_eq!(parse_layer_sizes(text, 2, 8), Ok(vec![8, 4]), "{text}");
    }
    for text in ["8,0", "9", "1,1,1", "-4", "8.5", "many"] {
        assert!(parse_layer_sizes(text, 2, 8).is_err(), "{text}");
    }
}
