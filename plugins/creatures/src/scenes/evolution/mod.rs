//! The `creature-evolution` scene: creatures evolve off screen while their champion is replayed.
//!
//! The algorithm is in `breeding`. This module adds the metrics, the presets and the export.

mod charts;
mod picture;
pub(super) mod replays;

use std::io::Write;

use biotope_engine::files::Writer;
use biotope_engine::prelude::*;
use biotope_engine::{Column, Result, Table, refuse};
use biotope_genetics::Fitness;

use crate::file::CreatureFile;
use crate::scenes::breeding::{Champion, Conditions, Islands, Lineage, evolution};
use crate::scenes::task::{Goal, Task};
use crate::scenes::{course, starting_bodies};
use crate::{Body, file};

const WRITER: Writer = Writer { subject: "champion", extension: "toml", write };

pub(crate) fn scene() -> Scene {
    Scene::new("creature-evolution", "Learning to walk", "A heap of random muscles becomes a runner in seconds.")
        .look_for(
            "A hundred creatures are tried in each generation, out of sight, and the best breed. You \
             see a replay of the champion, which gives way to a better one every few seconds. The \
             flag marks where its trial ended.",
        )
        .try_this("Set Watch to Race, to see old champions against new. Put a platform in the way. Then pick Chase, where a brain learns to follow you.")
        .rule(&[
            "run each creature for {beats}, {trials} times",
            "fitness = its mean {goal}",
            "keep the {elites} fittest",
            "breed the rest by {selection} and {crossover}",
            "change each gene with the chance {mutation_rate}",
        ])
        .keywords("genetic algorithm ga brain neural network neat chase swim virtual creatures locomotion walker gait robot muscles")
        .credit(super::CREDIT)
        .with(starting_bodies::body_choice("ball", Vec::new()))
        .with(course::course)
        .with(evolution)
        .with(starting_bodies::ranges)
        .metric(
            "validated_distance",
            "The champion's median distance under 31 noise streams that evolution never sees.",
            |lineage: Res<Lineage>, workers: Res<Workers>| of_champion(&lineage, |own| own.validated(&workers).distance.into()),
        )
        .metric(
            "validated_height",
            "The median height of its best jump under those streams.",
            |lineage: Res<Lineage>, workers: Res<Workers>| of_champion(&lineage, |own| own.validated(&workers).height.into()),
        )
        .counter(
            "validated_catches",
            "In a chase, the median of the targets that it catches under those streams.",
            |lineage: Res<Lineage>, workers: Res<Workers>| lineage.reigning().map_or(0, |own| u64::from(own.validated(&workers).catches)),
        )
        .metric(
            "validated_altitude",
            "On the mountain, how high it gets with its validated distance.",
            |lineage: Res<Lineage>, workers: Res<Workers>| of_champion(&lineage, |own| own.validated_altitude(&workers).into()),
        )
        .metric("champion_fitness", "The fitness that the champion had when it won the title.", |lineage: Res<Lineage>| {
            of_champion(&lineage, Champion::fitness)
        })
        .counter("nodes", "The champion's nodes.", |lineage: Res<Lineage>| {
            lineage.reigning().map_or(0, |own| own.body.nodes.len() as u64)
        })
        .counter("muscles", "The champion's muscles.", |lineage: Res<Lineage>| {
            lineage.reigning().map_or(0, |own| own.body.muscles().count() as u64)
        })
        .counter("blown_up", "How many of this generation blew up, and so have no fitness.", |all: Query<&Fitness>| {
            all.iter().filter(|fitness| fitness.0.is_nan()).count() as u64
        })
        .show(&["validated_distance"])
        .with(replays::replays)
        .with(picture::picture)
        .table(table)
        .exports(&[WRITER])
        .leads_to("creature", "edit", "Take the champion to the drawing board. Undo returns to this evolution.", WRITER)
        .pace(5.0)
        .skips("50 generations", |_| 50)
        .preset(
            "plain",
            "The textbook algorithm: every number at random, one cut, and one noise stream for ever.",
            "rhythm=free crossover=point tournament_size=5 elites=1 mutation_rate=0.1 nudges=0 trials=1 fresh_noise=false finalists=0",
        )
        .preset("worm", "A worm finds its wriggle.", "body=worm size=6")
        .preset("hurdles", "A ball must clear a hurdle every 200.", "course=hurdles")
        .preset("stairs", "The hound learns to climb.", "body=hound course=steps")
        .preset("hills", "The wheel goes across country.", "body=wheel course=hills")
        .preset("high-jump", "The frog goes for height.", "body=frog goal=height beats=400")
        .preset("new-shapes", "Two nodes, which cannot walk, grow a body.", "size=2 evolve_body=true")
        .preset("chase", "A ball with a brain learns to turn round. Lead it with the Target tool.", "controller=network goal=chase")
        .preset("rough", "A ball with a brain crosses ground that it has never seen.", "controller=network course=rough")
        .preset("swim", "The caterpillar learns to swim.", "body=caterpillar course=water")
        .preset("mountain", "A ball with a brain climbs a slope that steepens.", "controller=network course=mountain")
        .preset("neat", "NEAT grows the brain of a small chaser.", "controller=neat goal=chase size=6")
        .label("neat", "NEAT")
        .thumbnail_at(25)
}

/// Measures the reigning champion. Returns 0 if there is none, because every creature has blown up.
fn of_champion(lineage: &Lineage, measure: impl Fn(&Champion) -> f64) -> f64 {
    lineage.reigning().map_or(0.0, measure)
}

/// Builds the scene's data table, with a row for each individual in order of id.
fn table(individuals: Query<(&Id, &Fitness)>, islands: Res<Islands>) -> Table {
    let rows: Vec<((&Id, &Fitness), &Body)> =
        individuals.iter().sort::<&Id>().zip(islands.shape_of_each()).collect();
    let whole = |cell: fn(&Id, f64, &Body) -> u64| {
        Column::Whole(rows.iter().map(|((id, fitness), body)| cell(id, fitness.0, body)).collect())
    };
    let fitness = rows.iter().map(|((_, own), _)| if own.0.is_nan() { 0.0 } else { own.0 as f32 });
    let columns = vec![
        ("id", whole(|id, _, _| id.0)),
        ("fitness", Column::Real(fitness.collect())),
        ("blown_up", whole(|_, fitness, _| fitness.is_nan().into())),
        ("nodes", whole(|_, _, body| body.nodes.len() as u64)),
        ("muscles", whole(|_, _, body| body.muscles().count() as u64)),
    ];
    Table::new(columns)
}

/// Exports the reigning champion with its conditions, and its trials' scores as comments.
fn write(world: &World, out: &mut dyn Write) -> Result<()> {
    let Some(champion) = world.resource::<Lineage>().reigning() else {
        refuse!(
            "there is no champion, because every creature has blown up; lower max_strength or stiffness"
        );
    };
    let mut remarks = format!(
        "The champion of generation {}, in trials of {} beats.\n",
        champion.generation, champion.conditions.beats
    );
    let Conditions { course, physics, goal, .. } = &champion.conditions;
    // The file can hold only one terrain, so on a course that varies, list only the first trial.
    let trials = if course.is_new_in_each_trial() { 1 } else { champion.scores.len() };
    for (noise, score) in (champion.noise..).zip(&champion.scores).take(trials) {
        let catches = if *goal == Goal::Chase {
            format!(", catches {}", score.catches)
        } else {
            String::new()
        };
        remarks += &format!(
            "With noise_stream={noise}: distance {}, height {}{catches}\n",
            score.distance, score.height
        );
    }
    let task = Task { goal: *goal, ..*world.resource::<Task>() }.conditions(&champion.body);
    let content = CreatureFile {
        body: champion.body.clone(),
        platforms: course.platforms.clone(),
        conditions: task.chain(course.of_trial(champion.noise).conditions(physics)).collect(),
    };
    file::write(&content, &remarks, out)
}
