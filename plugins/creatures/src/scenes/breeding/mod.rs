//! Creatures under the genetic algorithm.

mod genes;
mod islands;
mod judging;
mod lineage;
mod reshape;
#[cfg(test)]
mod tests;

use biotope_engine::prelude::*;
use biotope_engine::{Halt, Result};
use biotope_genetics::{Breeder, Breeding, Crossover, Gene, Member, Selection, evolving};
use genes::{Gait, Kind};
pub(crate) use islands::Islands;
use islands::Shaping;
pub(crate) use judging::{Champion, Conditions, Goal};
use judging::{Contest, Rules};
pub(crate) use lineage::{Lineage, Spread};

use crate::scenes::course::Course;
use crate::scenes::starting_bodies::{Given, Pick, Ranges};
use crate::{Physics, Terrain};

/// Makes each step of a scene a generation. The scene has a stock and a course.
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
                .save_resource::<Islands>("islands");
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
        .spawn(judge_founders)
        .step(Stage::Breed, advance)
}

fn define_kind(
    mut commands: Commands,
    pick: Res<Pick>,
    given: Option<Res<Given>>,
    ranges: Res<Ranges>,
    gait: Res<Gait>,
    random: Random,
) {
    let made = pick.made(given.as_deref());
    let generate = || pick.generate(&ranges, &mut random.fixed_stream("body", Id(0)));
    let body = made.cloned().unwrap_or_else(generate);
    commands.insert_resource(Kind::new(body, made.is_some(), ranges.clone(), gait.clone()));
}

fn check_restored(
    lineage: Res<Lineage>,
    islands: Res<Islands>,
    genes: Query<&Gene<Kind>>,
) -> Outcome {
    lineage.check()?;
    islands.check(genes.count())?;
    genes.iter().flat_map(|gene| &gene.0).try_for_each(|allele| allele.muscle.check())?;
    Ok(())
}

/// All that judging a generation reads.
#[derive(bevy_ecs::system::SystemParam)]
struct Judge<'w> {
    rules: Res<'w, Rules>,
    physics: Res<'w, Physics>,
    course: Res<'w, Course>,
    terrain: Res<'w, Terrain>,
    workers: Res<'w, Workers>,
    random: Random<'w>,
}

impl Judge<'_> {
    /// Sets each member's fitness. Nothing is recorded unless it succeeds.
    fn judge(
        &self,
        generation: u64,
        members: &mut [Member<Kind>],
        islands: &mut Islands,
        lineage: &mut Lineage,
    ) -> Result<()> {
        let conditions = Conditions {
            physics: *self.physics,
            course: self.course.clone(),
            beats: self.rules.beats,
            goal: self.rules.goal,
        };
        let contest = Contest::new(
            generation,
            &self.rules,
            conditions,
            &self.terrain,
            &self.random,
            &self.workers,
        );
        let outcome = contest.hold(&islands.bodies(members), lineage.reigning())?;
        for (member, &fitness) in members.iter_mut().zip(&outcome.fitness) {
            member.fitness.0 = fitness;
        }
        islands.review(members);
        lineage.record(generation, &outcome.fitness, outcome.new_champion);
        Ok(())
    }
}

fn judge_founders(
    mut breeder: Breeder<Kind>,
    judge: Judge,
    kind: Res<Kind>,
    mut islands: ResMut<Islands>,
    mut lineage: ResMut<Lineage>,
) -> Outcome {
    Ok(breeder.judge_with(|founders| {
        *islands = Islands::one(kind.body().clone(), founders.len());
        judge.judge(0, founders, &mut islands, &mut lineage)
    })?)
}

fn advance(
    mut breeder: Breeder<Kind>,
    judge: Judge,
    kind: Res<Kind>,
    shaping: Res<Shaping>,
    mut islands: ResMut<Islands>,
    mut lineage: ResMut<Lineage>,
    mut halt: ResMut<Halt>,
) {
    let (generation, mut next) = (breeder.generation().saturating_add(1), islands.clone());
    let outcome = breeder.advance_with(&islands.sizes(), |children| {
        next.resettle(children, &kind, &shaping, &mut judge.random.stream("resettle", Id(0)));
        judge.judge(generation, children, &mut next, &mut lineage)
    });
    if outcome.is_ok() {
        *islands = next;
    }
    halt.report(outcome);
}
