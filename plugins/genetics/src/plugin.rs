//! Evolution in any Bevy app.

use std::marker::PhantomData;

use biotope_core::Halt;
use biotope_core::prelude::*;

use crate::{Breeder, Breeding, BreedingOf, Fitness, Gene, Generation, Judge, Species};

/// Provides what a [`Breeder<S>`] needs. The app inserts the species, spawns the individuals, and
/// says when they breed.
pub struct GeneticsPlugin<S>(PhantomData<S>);

impl<S> Default for GeneticsPlugin<S> {
    fn default() -> Self {
        Self(PhantomData)
    }
}

impl<S: Species> Plugin for GeneticsPlugin<S> {
    fn build(&self, app: &mut App) {
        app.require_plugin(CorePlugin)
            .init_resource::<Breeding>()
            .init_resource::<Generation<S>>()
            .add_sliders::<Breeding>()
            .add_sliders::<BreedingOf<S>>();
        biotope_core::register_types!(app, Breeding, Fitness);
    }

    fn is_unique(&self) -> bool {
        false
    }
}

/// Breeds and judges one generation in each [`Step`]. The app inserts the species. If it spawns no
/// individuals, the first step founds a random population.
pub struct EvolutionPlugin<S>(PhantomData<S>);

impl<S> Default for EvolutionPlugin<S> {
    fn default() -> Self {
        Self(PhantomData)
    }
}

/// Different species are different entities, so their order cannot matter.
#[derive(SystemSet, Debug, Clone, PartialEq, Eq, Hash)]
struct Advancing;

impl<S: Judge> Plugin for EvolutionPlugin<S> {
    fn build(&self, app: &mut App) {
        let advance = advance::<S>.in_set(Stage::Breed).in_set(Advancing).ambiguous_with(Advancing);
        let found = found::<S>.run_if(not(any_with_component::<Gene<S>>));
        app.require_plugin(GeneticsPlugin::<S>::default())
            .add_systems(Step, (found.in_set(Stage::Interact), advance));
    }
}

pub(crate) fn found<S: Species>(
    mut commands: Commands,
    species: Res<S>,
    (shared, own): (Res<Breeding>, Option<Res<BreedingOf<S>>>),
    random: Random,
) {
    let founder = |number: u64| {
        (
            Gene::<S>(species.founder(number, &mut random.stream("founder", Id(number)))),
            Fitness(0.0),
        )
    };
    let population = own.map_or(shared.population, |own| own.breeding.population);
    commands.spawn_batch((0..population.into()).map(founder).collect::<Vec<_>>());
}

fn advance<S: Judge>(mut breeder: Breeder<S>, mut halt: ResMut<Halt>) {
    if !breeder.has_reviewed() {
        breeder.judge();
    }
    halt.report(breeder.advance());
}
