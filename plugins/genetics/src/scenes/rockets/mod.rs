//! The `rockets` scene: rockets evolve a route round walls to a target.
//!
//! `pilot` turns genes into thrust, `flight` moves and scores the rockets, and `course` holds the
//! obstacles. This module breeds and relaunches them at the end of each lifespan.

mod brain_file;
mod course;
mod flight;
mod picture;
mod pilot;

use biotope_engine::math::mean;
use biotope_engine::prelude::*;
use biotope_engine::{Column, Table};
use biotope_neural::Network;
use course::Course;
use flight::{Fate, Flight, Practice, Rules};
use pilot::{Brain, Design};
use serde::{Deserialize, Serialize};

use crate::{Breeder, Breeding, Fitness, Gene, evolving};

const BOARD: Vec2 = vec2(600.0, 325.0);
const PAD: Vec2 = vec2(300.0, 30.0);

/// The maximum number of rockets with trails. More trails would only hide one another.
const MAX_TRACED: u64 = 200;

pub(crate) fn scene() -> Scene {
    Scene::new("rockets", "Smart rockets", "Generation after generation finds a way round the wall.")
        .look_for(
            "Each rocket's genes are a push for every step of its life. Those that come nearest to \
             the target, and soonest, have the most children. The yellow line is the path of the \
             last generation's champion.",
        )
        .try_this("Skip some generations, then drag the target: they fly on to where it was. Try the same with the Reactive preset.")
        .rule(&[
            "fly by the genes, pushing with up to {max_force}",
            "fitness = 1 / (steps × closest distance)²",
            "  × 2 for a hit, and × 0.1 for a crash",
            "breed by {selection} and {crossover}",
            "change each gene with the chance {mutation_rate}",
        ])
        .keywords("genetic algorithm ga neuroevolution natural selection dna")
        .credit("Jer Thorp's Smart Rockets (2009), as taught in Daniel Shiffman's The Nature of Code.")
        .board(BOARD)
        .build(|app| {
            app.save_component::<Flight>("flight").save_component::<Traced>("traced").init_resource::<HitRate>().save_resource::<HitRate>("hit_rate");
        })
        .metric("hit_rate", "The share of the last whole generation that reached the target.", |rate: Res<HitRate>| rate.0)
        .params(Design::default())
        .params(Rules::default())
        .only_when("brain", &["reactive"], &["practice"])
        .with(evolving::<Design>(Breeding::default()))
        .limits("population", 1.0..=50_000.0)
        .spawn(prepare_founders)
        .with(course::course)
        .with(Trails::behind::<Traced>(75))
        .reads(brain_file::READER)
        .exports(&[brain_file::WRITER])
        .tune(build_networks)
        .step(Stage::Sense, flight::practise)
        .step(Stage::Move, flight::fly)
        .build(|app| {
            let renew = (score, breed, relaunch).chain().run_if(is_last_step);
            app.add_systems(Step, renew.in_set(Stage::Breed));
        })
        .with(picture::picture)
        .inspect(inspect)
        .table(table)
        .show(&["hit_rate"])
        .skips("10 generations", |world| {
            let design = world.resource::<Design>();
            u64::from(10 * design.lifespan) - design.age(world.resource::<Clock>()) as u64
        })
        .preset("reactive", "An evolved network steers by range sensors, so the target can be moved.", "brain=reactive")
        .preset("thrusters", "Five fixed thrusters fire on an evolved schedule.", "brain=thrusters")
        .preset("slalom", "Two walls, and stronger selection to cope with them.", "course=slalom selection=tournament elites=2 population=300 max_force=0.17 mutation_rate=0.003")
        .preset("open-sky", "No wall: evolution only has speed to gain.", "course=empty")
        .thumbnail_at(12 * 250 + 150)
}

/// A rocket that leaves a trail.
#[derive(Component, Serialize, Deserialize)]
struct Traced;

#[derive(Resource, Default, Serialize, Deserialize)]
struct HitRate(f64);

/// Places the founders on the pad, and gives them the imported genome if there is one.
fn prepare_founders(
    mut commands: Commands,
    mut rockets: Query<(&Id, Entity, &mut Gene<Design>)>,
    given: Option<Res<brain_file::ImportedGenome>>,
    design: Res<Design>,
) {
    for (id, entity, mut gene) in &mut rockets {
        commands
            .entity(entity)
            .insert((Flight::default(), Position(PAD)))
            .insert_if(Traced, || id.0 < MAX_TRACED);
        if let Some(given) = given.as_ref().filter(|_| design.brain == Brain::Reactive) {
            gene.clone_from(&given.0);
        }
    }
}

/// Builds the network of each reactive rocket that lacks one. Networks are derived from the genes,
/// so they are not saved.
fn build_networks(
    mut commands: Commands,
    rockets: Query<(Entity, &Gene<Design>), Without<Network>>,
    design: Res<Design>,
) {
    if design.brain == Brain::Reactive {
        let wired = rockets.iter().map(|(entity, gene)| (entity, pilot::network_of(gene)));
        commands.insert_batch(wired.collect::<Vec<_>>());
    }
}

fn is_last_step(design: Res<Design>, clock: Res<Clock>) -> bool {
    design.is_last_step(&clock)
}

fn score(
    mut rockets: Query<(&Flight, &Practice, &mut Fitness)>,
    mut hit_rate: ResMut<HitRate>,
    design: Res<Design>,
    course: Res<Course>,
) {
    hit_rate.0 = mean(rockets.iter().map(|(flight, ..)| f32::from(flight.fate == Fate::Arrived)));
    for (flight, practice, mut fitness) in &mut rockets {
        fitness.0 = practice.blended_with(flight.fitness(design.lifespan, course.target_radius));
    }
}

fn breed(mut breeder: Breeder<Design>) {
    breeder.review();
    breeder.breed();
}

fn relaunch(
    mut rockets: Query<(&mut Position, &mut Velocity, &mut Flight, Option<&mut Trail>)>,
    mut brains: Query<(&Gene<Design>, &mut Network)>,
) {
    for (mut position, mut velocity, mut flight, trail) in &mut rockets {
        (position.0, velocity.0, *flight) = (PAD, Vec2::ZERO, Flight::default());
        trail.into_iter().for_each(|mut trail| trail.clear());
    }
    brains.iter_mut().for_each(|(gene, mut network)| pilot::rewire(&mut network, gene));
}

fn inspect(InMut(inspection): InMut<Inspection>, rockets: Query<&Flight>) {
    if let Ok(flight) = rockets.get(inspection.entity) {
        inspection.value("state", flight.fate.name());
        if flight.steps > 0 {
            inspection.value("closest", format!("{:.1}", flight.closest));
        }
        inspection.force("thrust", flight.thrust);
    }
}

fn table(rockets: Query<(&Id, &Position, &Velocity, &Flight)>) -> Table {
    let rows = || rockets.iter().sort::<&Id>();
    let mut table =
        Table::of_movers(rows().map(|(id, position, velocity, _)| (id, position, velocity)));
    table.extend([(
        "state",
        Column::Text(rows().map(|row| row.3.fate.name().to_owned()).collect()),
    )]);
    table
}
