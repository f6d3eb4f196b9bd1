//! Tests of model variables, stored lists, links, controls and random distributions.

use std::num::NonZeroUsize;

use biotope_engine::prelude::Vec2;
use biotope_engine::{Command, Gesture, Look, Run, SimdLevel, Workers};

use crate::{resumed, setup_of, start, word_samples};

const GARDEN: &str = r#"from biotope import *
world = World(100, 100)
planted = 0
heights: list[float] = []
class Tree(Agent, count=3):
    rings: list[int]
    def step(self):
        global planted
        planted += 1
        self.rings.append(step_number)
@button
def fell():
    Tree[0].die()
@tool
def plant(position):
    heights.append(position.y)
    spawn(Tree, position=position)
@histogram
def ages():
    return [len(tree.rings) for tree in Tree]
@scatter
def places():
    return [Vec(height, 1) for height in heights]
@metric
def total():
    return planted
@metric
def rings():
    return sum(sum(tree.rings) for tree in Tree)
"#;

fn after(source: &str, steps: u64) -> Run {
    let mut run = start(setup_of(source, ""));
    run.advance(steps).unwrap();
    run
}

#[test]
fn buttons_and_tools_replay_and_charts_show_the_state() {
    let mut run = after(GARDEN, 2);
    run.apply(Command::act("fell")).unwrap();
    run.apply(Command::tool("plant", Gesture::press(Vec2::new(5.0, 7.0)))).unwrap();
    run.step().unwrap();
    assert_eq!(["tree", "total", "rings"].map(|name| run.metric(name).unwrap()), [3.0, 9.0, 8.0]);
    let charts = run.panel(&Look::default()).unwrap().charts;
    let bars = Vec::from_iter(charts[0].points.iter().copied().filter(|bar| bar[1] > 0.0));
    assert_eq!((bars, &*charts[1].points), (vec![[1.0, 1.0], [3.0, 2.0]], &[[7.0, 1.0]][..]));
    let replayed = Run::replay(run.start().clone(), run.log(), 3, &Workers::default());
    assert_eq!(replayed.unwrap().digest(), run.digest());
}

#[test]
fn an_edit_keeps_variables_and_lists() {
    let mut run = after(GARDEN, 3);
    let edited = GARDEN.replace("planted = 0", "first = 1.5\nplanted = 0");
    run.apply(Command::edit(edited.replace("+= 1", "+= 100"))).unwrap();
    run.step().unwrap();
    assert_eq!(["total", "rings"].map(|name| run.metric(name).unwrap()), [309.0, 18.0]);
}

#[test]
fn a_fault_leaves_lists_and_variables_as_they_were() {
    let source = GARDEN.replace("@button", "def step():\n    assert step_number < 2\n@button");
    let (mut run, mut untouched) = (after(&source, 2), after(&source, 2));
    assert!(run.step().unwrap_err().to_string().contains("line 12"));
    assert_eq!((run.digest(), run.metric("rings").unwrap()), (untouched.digest(), 3.0));
}

#[test]
fn stop_ends_the_run_after_its_step() {
    let source =
        GARDEN.replace("@button", "def step():\n    if planted == 9:\n        stop()\n@button");
    assert_eq!([2, 3].map(|steps| after(&source, steps).has_ended()), [false, true]);
}

#[test]
fn threads_and_saves_change_no_digest() {
    let threads = |count| Workers::new(NonZeroUsize::new(count), SimdLevel::best());
    let sources = word_samples().into_iter().map(|path| std::fs::read_to_string(path).unwrap());
    for source in sources.chain([GARDEN.replace("count=3", "count=5000")]) {
        let [mut straight, mut broken] =
            [1, 3].map(|count| Run::new(setup_of(&source, ""), &threads(count)).unwrap());
        for _ in 0..4 {
            broken = resumed(&mut broken, &threads(3));
            straight.step().and(broken.step()).unwrap();
            assert_eq!(straight.digest(), broken.digest(), "{source}");
        }
    }
}

/// Each mean may be five standard errors from its closed form, and each variance 5%.
#[test]
fn distributions_have_their_means_and_variances() {
    let cases = [
        ("exponential(3)", 3.0, 9.0),
        ("poisson(2.5)", 2.5, 2.5),
        ("poisson(400)", 400.0, 400.0),
        ("gamma(0.7, 2)", 1.4, 2.8),
        ("gamma(5, 0.5)", 2.5, 1.25),
        ("binomial(10, 0.3)", 3.0, 2.1),
        ("binomial(5000, 0.6)", 3_000.0, 1_200.0),
        ("pick((0, 1, 2), weights=(1, 0, 3))", 1.5, 0.75),
        ("shuffled(range(6))[2]", 2.5, 35.0 / 12.0),
        ("sum(sample(range(6), 2))", 5.0, 14.0 / 3.0),
        ("random.betavariate(2, 3)", 0.4, 0.04),
    ];
    for (draw, mean, variance) in cases {
        let source = format!(
            "import random\nfrom biotope import *\nclass Die(Agent, count=100_000):\n    x: float\n    \
             def step(self):\n        self.x = {draw}\n@metric\ndef middle():\n    \
             return mean(die.x for die in Die)\n@metric\ndef spread():\n    \
             return stdev(die.x for die in Die) ** 2\n"
        );
        let mut run = after(&source, 1);
        let [middle, spread] = ["middle", "spread"].map(|name| run.metric(name).unwrap());
        let error = (variance / 100_000.0_f64).sqrt();
        assert!((middle - mean).abs() < 5.0 * error, "{draw} has the mean {middle}");
        assert!((spread / variance - 1.0).abs() < 0.05, "{draw} has the variance {spread}");
    }
}

#[test]
fn diffusion_keeps_the_total_at_any_edge() {
    for edges in ["wrap", "stop"] {
        let source = format!(
            "from biotope import *\nworld = World(5, 4, edges='{edges}')\n\
             class Patch(Cell, columns=5, rows=4):\n    heat: float\n\
             def setup():\n    Patch[0].heat = 80\ndef step():\n    diffuse(Patch.heat, 0.5)\n\
             @metric\ndef total():\n    return sum(patch.heat for patch in Patch)\n\
             @metric\ndef corner():\n    return Patch[0].heat\n"
        );
        let mut run = after(&source, 1);
        assert_eq!(run.metric("corner").unwrap(), if edges == "wrap" { 40.0 } else { 65.0 });
        run.advance(300).unwrap();
        let [total, corner] = ["total", "corner"].map(|name| run.metric(name).unwrap());
        assert!((total - 80.0).abs() < 1e-9 && (corner - 4.0).abs() < 1e-6, "{total} {corner}");
    }
}

#[test]
fn generated_networks_have_their_numbers_of_links() {
    let cases = [
        ("random_network(Road, Town, 6)", 600.0),
        ("small_world(Road, Town, 4, 0.2)", 400.0),
        (
            "for town in Town:\n        link(Road, town, Town[(town.id + 1) % 200])\n    Town[7].die()",
            198.0,
        ),
    ];
    for (making, links) in cases {
        let source = format!(
            "from biotope import *\nclass Town(Agent, count=200):\n    pass\nclass Road(Link):\n    pass\n\
             def setup():\n    {making}\n@metric\ndef ends():\n    \
             return sum(len(town.linked(Road)) for town in Town)\n"
        );
        let mut run = after(&source, 1);
        assert_eq!(["road", "ends"].map(|name| run.metric(name).unwrap()), [links, 2.0 * links]);
    }
}
