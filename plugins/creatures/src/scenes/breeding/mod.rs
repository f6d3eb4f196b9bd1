//! Evolves creatures, at one generation per step.
//!
//! `genes` defines the genome for the genetic algorithm, and `topologies` evolves brains with NEAT
//! instead. `islands` and `reshape` evolve the body's shape. `judging` evaluates each generation,
//! and `lineage` records the results.

mod genes;
mod islands;
mod judging;
mod lineage;
mod reshape;
#[cfg(test)]
mod tests;
mod topologies;
mod variation;

use biotope_engine::prelude::*;
use biotope_engine::{Halt, Result, refuse};
use biotope_genetics::{
    Breeder, Breeding, Crossover, Fitness, Gene, Generation, Member, Selection, evolving,
};
use genes::{Gait, Kind};
pub(crate) use islands::Islands;
use islands::Shaping;
pub(crate) use judging::{Champion, Conditions};
use judging::{Contest, Rules};
pub(crate) use lineage::{Lineage, Spread};
use topologies::Brains;
pub(crate) use variation::Variation;

use crate::brain::Reflex;
use crate::scenes::course::Course;
use crate::scenes::starting_bodies::{InputCreature, Pick, Ranges};
use crate::scenes::task::{Controller, Task};
use crate::{Body, Brain, Physics};

/// The amount by which a generated body's oscillator period exceeds `min_time` under NEAT, in
/// beats.
const NEAT_PERIOD: u32 = 16;

/// The limit on the total number of weights in the founders' brains.
const MAX_WEIGHTS: u64 = 20_000_000;

/// Adds evolution to a scene, so that each step is a generation. The scene must also have a body
/// choice, muscle ranges and a course.
pub(crate) fn evolution(scene: Scene) -> Scene {
    let mut breeding = Breeding::default();
    (breeding.population, breeding.elites, breeding.mutation_rate) = (100, 4, 0.06);
    (breeding.selection, breeding.tournament_size) = (Selection::Tournament, 4);
    breeding.crossover = Crossover::Uniform;
    scene
        .build(|app| {
            app.init_resource::<Lineage>()
                .init_resource::<Islands>()
                .save_resource::<Lineage>("lineage")
                .save_resource::<Islands>("islands")
                .save_resource::<Brains>("brains");
        })
        .params(Rules::default())
        .params(Shaping::default())
        .only_when("evolve_body", &["true"], &["patience", "max_nodes"])
        .spawn(define_kind)
        .tune(define_kind)
        .audit(check_restored)
        .with(evolving::<Kind>(breeding))
        .limits("population", 1.0..=20_000.0)
        .params(Gait::default())
        .only_when("controller", &["clock"], &["rhythm"])
        .only_when(
            "controller",
            &["clock", "network"],
            &["evolve_body", "elites", "selection", "crossover", "nudges"],
        )
        .spawn(judge_founders)
        .spawn(measure_brains)
        .step(Stage::Breed, advance)
        .step(Stage::Measure, measure_brains)
}

/// Builds the `Kind` resource from the selected body and the current parameters.
fn define_kind(
    mut commands: Commands,
    pick: Res<Pick>,
    given: Option<Res<InputCreature>>,
    ranges: Res<Ranges>,
    gait: Res<Gait>,
    (task, breeding): (Res<Task>, Res<Breeding>),
    random: Random,
) -> Outcome {
    let designed = pick.designed(given.as_deref());
    let generate = || pick.generate(&ranges, &mut random.fixed_stream("body", Id(0)));
    let body = designed.cloned().unwrap_or_else(generate);
    if task.controller != Controller::Clock {
        check_size(&body, breeding.population)?;
    }
    let brain = (task.controller == Controller::Network).then(|| brain_of(&body)).transpose()?;
    let kind = Kind::new(body, designed.is_some(), ranges.clone(), gait.clone());
    commands.insert_resource(brain.iter().fold(kind, Kind::with_reflexes));
    Ok(())
}

/// Rejects a population whose brains would exceed `MAX_WEIGHTS` in total.
fn check_size(body: &Body, population: u32) -> Result<()> {
    let given = body.brain.as_ref().map_or(0, |brain| brain.network.synapses().len());
    let each = given.max(body.muscles().count() * Reflex::default().0.len()) as u64;
    if each * u64::from(population) > MAX_WEIGHTS {
        refuse!(
            "with {each} weights in each brain, the population may be at most {}",
            MAX_WEIGHTS / each
        );
    }
    Ok(())
}

/// Returns a body's own brain, or else one that imitates its clocks.
fn brain_of(body: &Body) -> Result<Brain> {
    body.brain.clone().map_or_else(|| Brain::imitating(body), Ok)
}

fn check_restored(
    brains: Option<Res<Brains>>,
    lineage: Res<Lineage>,
    islands: Res<Islands>,
    genes: Query<&Gene<Kind>>,
) -> Outcome {
    lineage.check()?;
    brains.map_or(Ok(()), |brains| brains.check(genes.count()))?;
    islands.check(genes.count())?;
    genes.iter().flat_map(|gene| &gene.0).try_for_each(|allele| allele.muscle.check())?;
    Ok(())
}

/// The resources needed to evaluate a generation.
#[derive(bevy_ecs::system::SystemParam)]
struct Judge<'w> {
    rules: Res<'w, Rules>,
    physics: Res<'w, Physics>,
    course: Res<'w, Course>,
    task: Res<'w, Task>,
    breeding: Res<'w, Breeding>,
    workers: Res<'w, Workers>,
    random: Random<'w>,
}

impl Judge<'_> {
    /// Evaluates a generation: sets each member's fitness, and updates the islands and the lineage.
    /// Under NEAT, `brains` replaces the members' genes. Nothing is recorded on failure.
    fn judge(
        &self,
        generation: u64,
        members: &mut [Member<Kind>],
        brains: Option<&Brains>,
        islands: &mut Islands,
        lineage: &mut Lineage,
    ) -> Result<()> {
        let conditions = Conditions {
            physics: *self.physics,
            course: self.course.clone(),
            beats: self.rules.beats,
            goal: self.task.goal,
        };
        let contest =
            Contest::new(generation, &self.rules, conditions, &self.random, &self.workers);
        let bodies =
            brains.map_or_else(|| islands.bodies(members), |own| Ok(own.bodies().collect()))?;
        let outcome = contest.hold(&bodies, lineage.reigning())?;
        for (member, &fitness) in members.iter_mut().zip(&outcome.fitness) {
            member.fitness.0 = fitness;
        }
        islands.review(members);
        lineage.record(generation, &outcome.fitness, outcome.new_champion);
        Ok(())
    }
}

/// Evaluates generation 0, after creating the first island and, under NEAT, the first brains.
fn judge_founders(
    mut commands: Commands,
    mut breeder: Breeder<Kind>,
    judge: Judge,
    kind: Res<Kind>,
    (pick, given, ranges): (Res<Pick>, Option<Res<InputCreature>>, Res<Ranges>),
    mut islands: ResMut<Islands>,
    mut lineage: ResMut<Lineage>,
) -> Outcome {
    let found = || {
        let body = match pick.designed(given.as_deref()) {
            Some(designed) => designed.with_brain(Some(brain_of(designed)?)),
            None => ranges.with_full_stroke(kind.body()),
        };
        let period = (ranges.times()[0] + NEAT_PERIOD).min(ranges.times()[1]);
        Brains::found(&body, period, &judge.breeding, &mut judge.random.stream("brains", Id(0)))
    };
    let brains = (judge.task.controller == Controller::Neat).then(found).transpose()?;
    breeder.judge_with(|founders| {
        *islands = Islands::one(kind.body().clone(), founders.len());
        judge.judge(0, founders, brains.as_ref(), &mut islands, &mut lineage)
    })?;
    brains.into_iter().for_each(|brains| commands.insert_resource(brains));
    Ok(())
}

/// Breeds and evaluates the next generation. The islands and brains are updated on copies, so an
/// interrupted generation leaves them unchanged.
fn advance(
    mut breeding: ParamSet<(Breeder<Kind>, Query<(&Id, &Fitness)>)>,
    judge: Judge,
    (kind, shaping): (Res<Kind>, Res<Shaping>),
    brains: Option<ResMut<Brains>>,
    mut islands: ResMut<Islands>,
    mut lineage: ResMut<Lineage>,
    mut halt: ResMut<Halt>,
) {
    let next_brains = brains.as_ref().map(|brains| {
        let fitness =
            Vec::from_iter(breeding.p1().iter().sort::<&Id>().map(|(_, fitness)| fitness.0));
        brains.next_generation(&fitness, &judge.breeding, &mut judge.random.stream("brains", Id(0)))
    });
    let mut breeder = breeding.p0();
    let (generation, mut next) = (breeder.generation().saturating_add(1), islands.clone());
    let outcome = breeder.advance_with(&islands.sizes(), |children| {
        if next_brains.is_none() {
            next.resettle(children, &kind, &shaping, &mut judge.random.stream("resettle", Id(0)));
        }
        judge.judge(generation, children, next_brains.as_ref(), &mut next, &mut lineage)
    });
    if outcome.is_ok() {
        *islands = next;
        brains.zip(next_brains).into_iter().for_each(|(mut brains, next)| *brains = next);
    }
    halt.report(outcome);
}

/// Under NEAT, replaces the population's diversity with the diversity of its brains.
fn measure_brains(
    brains: Option<Res<Brains>>,
    breeding: Res<Breeding>,
    mut now: ResMut<Generation<Kind>>,
) {
    brains.into_iter().for_each(|brains| now.diversity = brains.diversity(&breeding));
}
