//! The Bevy plugins for the genetic algorithm: one for apps that decide when to breed, and one that
//! breeds in every step.

use std::marker::PhantomData;

use biotope_core::Halt;
use biotope_core::prelude::*;

use crate::{Breeder, Breeding, BreedingOf, Fitness, Gene, Generation, Judge, Species};

/// Adds the resources that a [`Breeder<S>`] needs. The app inserts the species, spawns the
/// individuals, sets their fitness, and decides when they breed.
///
/// ```
/// use biotope_genetics::prelude::*;
/// # #[derive(Resource)]
/// # struct Bits;
/// # impl Species for Bits {
/// #     type Allele = bool;
/// #     fn length(&self) -> usize { 8 }
/// #     fn random(&self, _: usize, stream: &mut Stream) -> bool { stream.chance(0.5) }
/// # }
///
/// // `Bits` is a species with eight boolean genes.
/// fn next_generation(mut breeder: Breeder<Bits>) {
///     breeder.review();
///     breeder.breed();
/// }
///
/// let mut app = App::new();
/// app.insert_resource(Bits)
///     .add_plugins(GeneticsPlugin::<Bits>::default())
///     .add_systems(Step, next_generation.in_set(Stage::Breed));
/// for score in [1.0, 3.0] {
///     app.world_mut().spawn((Gene::<Bits>(vec![false; 8]), Fitness(score)));
/// }
/// app.world_mut().run_schedule(Step);
///
/// let generation = app.world().resource::<Generation<Bits>>();
/// assert_eq!((generation.number, generation.best, generation.mean), (1, 3.0, 2.0));
/// ```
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

/// Breeds and evaluates one generation in each [`Step`]. The app inserts the species. If it spawns
/// no individuals, the first step spawns a population of founders.
///
/// ```
/// use biotope_genetics::prelude::*;
/// # #[derive(Resource)]
/// # struct Bits;
/// # impl Species for Bits {
/// #     type Allele = bool;
/// #     fn length(&self) -> usize { 8 }
/// #     fn random(&self, _: usize, stream: &mut Stream) -> bool { stream.chance(0.5) }
/// # }
/// # impl Judge for Bits {
/// #     fn fitness(&self, bits: &[bool], _: &mut Stream) -> f64 {
/// #         bits.iter().filter(|bit| **bit).count() as f64
/// #     }
/// # }
///
/// // `Bits` is a species that implements `Judge`.
/// let mut app = App::new();
/// app.insert_resource(Bits).add_plugins(EvolutionPlugin::<Bits>::default());
/// (0..5).for_each(|_| app.world_mut().run_schedule(Step));
/// assert_eq!(app.world().resource::<Generation<Bits>>().number, 5);
/// ```
pub struct EvolutionPlugin<S>(PhantomData<S>);

impl<S> Default for EvolutionPlugin<S> {
    fn default() -> Self {
        Self(PhantomData)
    }
}

/// The breeding systems of all species. They touch different entities, so their order is
/// irrelevant.
#[derive(SystemSet, Debug, Clone, PartialEq, Eq, Hash)]
struct Advancing;

impl<S: Judge> Plugin for EvolutionPlugin<S> {
    fn build(&self, app: &mut App) {
        let advance = advance::<S>.in_set(Stage::Breed).in_set(Advancing).ambiguous_with(Advancing);
        let spawn_founders = spawn_founders::<S>.run_if(not(any_with_component::<Gene<S>>));
        app.require_plugin(GeneticsPlugin::<S>::default())
            .add_systems(Step, (spawn_founders.in_set(Stage::Interact), advance));
    }
}

/// Spawns the initial population, with fitness 0.
pub(crate) fn spawn_founders<S: Species>(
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
