//! Brains, crossover, mutation and breeding, against closed forms. `python.rs` compares their bits.

use std::num::NonZeroUsize;

use biotope_engine::canvas::{Palette, View};
use biotope_engine::params::Tunable;
use biotope_engine::prelude::*;
use biotope_engine::{Command, Look, Run, SimdLevel};
use biotope_genetics::Breeding;
use biotope_language::LANGUAGE;

use crate::{column, in_repository, resumed, setup_of, start};

fn model(body: &str) -> String {
    format!("from biotope import *\n{body}")
}

/// The numbers that a model's `setup` prints.
fn printed(lines: &str) -> Vec<f64> {
    let body = String::from_iter(lines.lines().map(|line| format!("    {line}\n")));
    let source = model(&format!("class Nobody(Agent, count=0):\n    pass\ndef setup():\n{body}"));
    let text = start(setup_of(&source, "")).printed_after(0).0.join(" ");
    text.split([' ', ',', '[', ']'])
        .filter(|word| !word.is_empty())
        .map(|word| word.parse().unwrap())
        .collect()
}

const THINKERS: &str = "class Mote(Agent, count=20):
    brain: Brain = Brain(inputs=2, hidden=3, outputs=1)
    answer: float
    def step(self):
        self.answer = self.brain.think([0.25, -0.5])[0]
";

/// A model whose agents have ranks from 0 to 999. The rank is both the only gene and the fitness.
const RANKS: &str = "class Mote(Agent, count=1000):
    rank: float
    age: int
    def setup(self):
        self.rank = self.id
    def step(self):
        self.age += 1
def step():
    breed(Mote, fitness=lambda mote: mote.rank, genes=(\"rank\",))
";

#[test]
fn a_brain_is_layers_of_tanh() {
    let numbers = printed(
        "brain = Brain(inputs=2, hidden=2, outputs=1)\nprint(brain.weights, brain.think([0.3, -2]))",
    );
    let [a, b, c, d, first_bias, second_bias, e, f, bias, output] = numbers[..] else {
        panic!("{numbers:?}")
    };
    let hidden = [first_bias + 0.3 * a - 2.0 * c, second_bias + 0.3 * b - 2.0 * d].map(f64::tanh);
    assert!((output - (bias + hidden[0] * e + hidden[1] * f).tanh()).abs() < 1e-6, "{numbers:?}");
}

#[test]
fn outputs_stay_in_range_whatever_the_inputs_and_weights() {
    let outputs = printed(
        "for grows in (False, True):
    brain = Brain(inputs=3, outputs=4, grows=grows)
    for _ in range(100):
        brain = mutated(brain, 1, 1e300)
    print(brain.think([inf, -1e308, 1e308]))",
    );
    assert!(outputs.len() == 8 && outputs.iter().all(|own| own.abs() == 1.0), "{outputs:?}");
}

#[test]
fn mutation_has_its_rate_and_its_size() {
    let figures = printed(
        "genes = [5.0] * 100000
shifts = [gene - 5 for gene in mutated(genes, 0.25, 3) if gene != 5]
print(len(shifts), mean(shifts), stdev(shifts), max(genes), min(genes))
brain = Brain(inputs=2, outputs=2, grows=True)
print(int(mutated(brain, 0, 9).weights == brain.weights), mean(mutated(brain, 0.1, 0).hidden for _ in range(20000)))",
    );
    // Each value, with its standard error.
    let expected = [
        (25_000.0, (1e5_f64 * 0.25 * 0.75).sqrt()),
        (0.0, 3.0 / 25_000_f64.sqrt()),
        (3.0, 3.0 / 50_000_f64.sqrt()),
        (5.0, 0.0),
        (5.0, 0.0),
        (1.0, 0.0),
        (0.03, (0.03_f64 * 0.97 / 20_000.0).sqrt()),
    ];
    assert_eq!(figures.len(), expected.len());
    for (figure, (value, error)) in figures.iter().zip(expected) {
        assert!((figure - value).abs() <= 4.0 * error, "{figures:?}");
    }
}

#[test]
fn crossover_cuts_once_between_two_genes() {
    let children =
        printed("for _ in range(200):\n    print(crossover([0, 0, 0, 0], [1, 1, 1, 1]))");
    let mut kinds =
        Vec::from_iter(children.chunks(4).map(|genes| format!("{genes:?}").replace(".0", "")));
    kinds.sort();
    kinds.dedup();
    assert_eq!(kinds, ["[0, 0, 0, 1]", "[0, 0, 1, 1]", "[0, 1, 1, 1]"]);
}

/// The best of k uniform draws has the mean k / (k + 1), and a draw that is weighted by its own
/// value has the mean 2 / 3.
#[test]
fn the_sliders_choose_the_selection() {
    for (settings, expected) in [
        ("tournament_size=1", 0.5),
        ("tournament_size=4", 0.8),
        ("selection=roulette", 2.0 / 3.0),
        ("selection=roulette scaling=squared", 0.75),
        ("selection=truncation survivors=0.2", 0.9),
    ] {
        let mut run =
            start(setup_of(&model(RANKS), &format!("mutation_rate=0 elites=0 {settings}")));
        run.step().unwrap();
        let mean = column(&mut run, "rank").iter().sum::<f64>() / 1e6;
        assert!((mean - expected).abs() < 4.0 / 12_000_f64.sqrt(), "{settings}: {mean}");
    }
}

#[test]
fn a_generation_is_new_but_for_its_genes() {
    let mut run = start(setup_of(&model(RANKS), "elites=3 mutation_rate=1"));
    assert!(run.metric("best_fitness").unwrap().is_nan());
    run.step().unwrap();
    assert_eq!(column(&mut run, "id"), Vec::from_iter((1000..2000).map(f64::from)));
    assert_eq!(column(&mut run, "age"), [0.0; 1000]);
    let ranks = column(&mut run, "rank");
    assert!(
        ranks[..3] == [999.0, 998.0, 997.0] && ranks[3..].iter().all(|rank| rank.fract() != 0.0)
    );
    let figures = ["generation", "best_fitness", "mean_fitness", "fitness_spread"]
        .map(|name| run.metric(name).unwrap());
    assert_eq!(figures, [1.0, 999.0, 499.5, (999_999.0_f64 / 12.0).sqrt()]);
}

#[test]
fn the_settings_are_those_of_the_genetics_plugin() {
    let scene = setup_of(&model(RANKS), "").scene().clone();
    for theirs in Breeding::default()
        .specs()
        .iter()
        .filter(|own| !["population", "parents"].contains(&&*own.name))
    {
        let ours = scene.specs().iter().find(|own| own.name == theirs.name).unwrap();
        let [own_choices, their_choices] =
            [ours, theirs].map(|own| std::collections::BTreeSet::from_iter(&own.choices));
        assert_eq!(
            (ours.kind, &ours.limits, &ours.doc, own_choices),
            (theirs.kind, &theirs.limits, &theirs.doc, their_choices)
        );
    }
}

#[test]
fn a_models_own_value_takes_the_place_of_a_setting() {
    for own in [
        "mutation_rate = 0",
        "mutation_rate = slider(0.0, 0.0, 0.5)",
        "mutation_rate = 1\ndef setup():\n    global mutation_rate\n    mutation_rate = 0",
    ] {
        let mut run = start(setup_of(&model(&format!("{RANKS}{own}\n")), ""));
        run.advance(2).unwrap();
        assert!(column(&mut run, "rank").iter().all(|rank| rank.fract() == 0.0), "{own}");
    }
}

#[test]
fn a_model_with_its_own_breed_gets_no_settings() {
    let source = model(
        "class Mote(Agent, count=1):\n    def step(self):\n        breed(self)\ndef breed(mote):\n    pass\n",
    );
    assert_eq!(setup_of(&source, "").scene().specs().len(), 3);
}

#[test]
fn two_classes_that_breed_have_metrics_of_their_own() {
    let more = "    breed(BigFish, lambda fish: 7, ())\nclass BigFish(Agent, count=2):\n    pass\n";
    let mut run = start(setup_of(&model(&format!("{RANKS}{more}")), ""));
    run.step().unwrap();
    assert_eq!(
        ["mote_best_fitness", "big_fish_best_fitness"].map(|name| run.metric(name).unwrap()),
        [999.0, 7.0]
    );
}

#[test]
fn brains_are_the_same_on_any_threads_and_after_saving() {
    let source =
        std::fs::read_to_string(in_repository("lab/language/tests/models/words/evolution.py"))
            .unwrap();
    let digests = [1, 2, 5].map(|threads| {
        let workers = Workers::new(NonZeroUsize::new(threads), SimdLevel::best()).always_sharing();
        let mut run = Run::new(setup_of(&source, "mote_count=300"), &workers).unwrap();
        run.advance(2).unwrap();
        let mut run = if threads == 2 { resumed(&mut run, &workers) } else { run };
        run.advance(2).unwrap();
        run.digest().unwrap()
    });
    assert_eq!(digests, [digests[0]; 3]);
}

#[test]
fn an_edit_keeps_the_brains_unless_it_changes_their_shape() {
    let mut run = start(setup_of(&model(THINKERS), ""));
    let mut answers_after = |source: &str| {
        run.apply(Command::edit(model(source))).unwrap();
        run.step().unwrap();
        let table = run.table().unwrap();
        Vec::from_iter((0..20).map(|row| table.columns[6].1.cell(row).unwrap().to_string()))
    };
    let first = answers_after(THINKERS);
    assert!(first[1..].iter().all(|own| *own != first[0]));
    assert_eq!(
        answers_after(&THINKERS.replace("hidden=3", "hidden = 3").replace("0.25", "1 / 4")),
        first
    );
    assert_ne!(
        answers_after(&THINKERS.replace("inputs=2", "inputs=3").replace("-0.5", "-0.5, 1")),
        first
    );
}

#[test]
fn selecting_an_agent_shows_its_brain_at_work() {
    let mut run = start(setup_of(&model(THINKERS), ""));
    run.step().unwrap();
    let answer: f64 =
        run.table().unwrap().columns[6].1.cell(7).unwrap().to_string().parse().unwrap();
    let (mut look, mut canvas) = (
        Look::default(),
        Canvas::new(View::fitting(run.bounds(), vec2(800.0, 600.0)), Palette::DARK),
    );
    look.selected = Some(Id(7));
    resumed(&mut run, &Workers::default()).draw(&mut canvas, &look).unwrap();
    let labels = Vec::from_iter(canvas.labels().iter().map(|label| label.text.as_str()));
    assert_eq!(labels, ["The brain of Mote 7", "0.25", "-0.50", &format!("{answer:.2}")]);
}

#[test]
fn mistakes_name_their_cause() {
    let with_step = |step: &str| {
        model(&format!(
            "{THINKERS}    idle: Brain\n    name: str\ndef step():\n    mote = Mote[0]\n    {step}\n"
        ))
    };
    for (step, words) in [
        ("mote.brain.think([1])", "one number for each"),
        ("mote.brain.think([mote.position])", ".x and its .y"),
        ("mote.brain.think(3)", "list of numbers"),
        ("mote.idle.think([])", "no neurons yet"),
        ("mote.brain.mutate()", "mutated(genes"),
        ("mote.brain[0] = 1", "cannot be changed in place"),
        ("print(sum(mote.brain))", ".weights"),
        ("mote.brain = [1, 2]", "must be a brain"),
        ("Brain(2, 1)", "how many outputs"),
        ("Brain(0, 1, 1)", "1 to 1,000"),
        ("Brain(2, -1, 1)", "1 to 1,000"),
        ("Brain(1000, 1000, 1)", "100,000 weights"),
        ("Brain(2, 3, 1, grows=True)", "leave out hidden="),
        ("crossover(mote.brain, Brain(2, 4, 1))", "one shape"),
        ("crossover(mote.brain, [1.0])", "two brains, two lists"),
        ("mutated([1.0], 5, 1)", "from 0 to 1"),
        ("mutated(['a'], 1, 1)", "can mutate"),
        ("breed(Mote, lambda m: 1, ('brian',))", "did you mean 'brain'"),
        ("breed(Mote, lambda m: 1, ('name',))", "cannot be inherited"),
        ("breed(Mote, 1, ('brain',))", "fitness=lambda"),
        ("breed(Mote, lambda m: m.position, ('brain',))", "'fitness' must be a float"),
        ("breed(Mote, lambda m: inf, ('brain',))", "finite"),
        ("[m.die() for m in Mote]; breed(Mote, lambda m: 1, ('brain',))", "nobody is left"),
        ("breed(Mote, lambda m: 1, ())\nelites = 0.5", "whole number"),
    ] {
        let scene = LANGUAGE.scene("model", &with_step(step));
        let outcome = scene.and_then(|scene| start(biotope_engine::Setup::new(scene)).step());
        let message = outcome.expect_err(step).to_string();
        assert!(message.contains(words) && message.contains("line 11"), "{step}: {message}");
    }
    let in_turn = model(&format!("{THINKERS}        breed(Mote, lambda m: 1, ())\n"));
    assert!(
        LANGUAGE
            .scene("model", &in_turn)
            .err()
            .unwrap()
            .to_string()
            .contains("outside the classes")
    );
}
