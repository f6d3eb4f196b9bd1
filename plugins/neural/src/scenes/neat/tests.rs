use biotope_engine::{Run, Setup};

use super::*;
use crate::scenes::tests::start_with;

fn solved(seed: u64, task: &str) -> Run {
    let mut run = start_with(Setup::new(scene()), seed, &format!("task={task}")).unwrap();
    while run.metric("solved") == Ok(0.0) {
        assert!(run.steps() < 300, "{task} fails with seed {seed}");
        run.step().unwrap();
    }
    run
}

fn mean_evaluations(task: &str, seeds: u64) -> f64 {
    (1..=seeds).map(|seed| solved(seed, task).metric("evaluations").unwrap()).sum::<f64>()
        / seeds as f64
}

#[test]
fn xor_takes_no_more_evaluations_than_in_the_paper() {
    let mean = mean_evaluations("xor", 100);
    assert!(mean <= 4_755.0, "{mean}");
}

#[test]
#[ignore = "long"]
fn two_poles_take_no_more_evaluations_than_in_the_paper() {
    let mean = mean_evaluations("double-pole", 100);
    assert!(mean <= 3_600.0, "{mean}");
}

#[test]
fn an_exported_champion_solves_its_task_when_it_is_opened() {
    for task in ["xor", "double-pole"] {
        let (mut run, mut json) = (solved(1, task), Vec::new());
        run.export(run.scene().exporters()[0], &mut json).unwrap();
        let mut setup = Setup::new(scene());
        setup.set_input(InputFile::new("champion.json", json)).unwrap();
        let mut opened = start_with(setup, 2, "population=1").unwrap();
        assert_eq!(
            (opened.metric("solved"), opened.metric("best_fitness")),
            (Ok(1.0), run.metric("best_fitness"))
        );
    }
}

#[test]
fn a_network_of_format_version_1_answers_xor() {
    // The hidden neuron is AND, and the output is OR less that.
    let json = r#"{"format": "biotope-graph", "version": 1, "network": {"inputs": 2, "outputs": 1,
        "response": "steep-sigmoid", "biases": [-3, -1],
        "synapses": [[0, 2, 2], [1, 2, 2], [0, 3, 2], [1, 3, 2], [2, 3, -5]]}}"#;
    let verdict =
        Task::Xor.evaluate(&GraphNetwork::from_json(json).unwrap(), &mut Activity::default());
    assert!(verdict.is_solved && verdict.fitness > 15.5, "{verdict:?}");
}
