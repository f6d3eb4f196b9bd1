//! A genetic algorithm and MAP-Elites for Bevy, generic over the genome.
//!
//! A [`Species`] defines a kind of genome, and individuals are entities with a [`Gene`] and a
//! [`Fitness`]. If fitness is a function of the genome, implement [`Judge`] and add
//! [`EvolutionPlugin`]. If it is earned in the world, add [`GeneticsPlugin`], write each
//! individual's fitness, and call the [`Breeder`] when a generation is over. To find the best
//! genome of every kind (quality diversity), implement [`Measured`] and add [`MapElitesPlugin`].
//!
//! ```
//! use biotope_genetics::prelude::*;
//!
//! #[derive(Resource)]
//! struct AllOnes;
//!
//! impl Species for AllOnes {
//!     type Allele = bool;
//!
//!     fn length(&self) -> usize {
//!         16
//!     }
//!
//!     fn random(&self, _locus: usize, stream: &mut Stream) -> bool {
//!         stream.chance(0.5)
//!     }
//! }
//!
//! impl Judge for AllOnes {
//!     fn fitness(&self, bits: &[bool], _: &mut Stream) -> f64 {
//!         bits.iter().filter(|bit| **bit).count() as f64
//!     }
//! }
//!
//! let mut app = App::new();
//! app.insert_resource(AllOnes).add_plugins(EvolutionPlugin::<AllOnes>::default());
//! (0..100).for_each(|_| app.world_mut().run_schedule(Step));
//! assert_eq!(app.world().resource::<Generation<AllOnes>>().best, 16.0);
//! ```
//!
//! | feature | adds |
//! |---|---|
//! | `scenes`, by default | the lab's scenes, as `topic()`. A game can leave it out |
//! | `reflect` | `Reflect` for public components and resources |
//!
//! Types that are generic in a species reflect if the species and its allele do. Register them
//! yourself, as in `app.register_type::<Gene<AllOnes>>()`.

mod breeder;
mod breeding;
mod gene;
mod generation;
mod map_elites;
mod plugin;
mod reals;
#[cfg(feature = "scenes")]
mod scenes;
mod selection;
#[cfg(test)]
mod tests;
mod threads;

// For the derive macros, in a game that depends on this crate alone.
#[doc(hidden)]
pub use biotope_core::params;
pub use breeder::Breeder;
pub use breeding::{Breeding, BreedingOf, Crossover, Scaling, Selection};
pub use gene::{Fitness, Gene, Judge, Member, Species, mutate_each};
pub use generation::{Champion, Generation};
pub use map_elites::{Archive, ArchiveAxis, Elite, MapElitesPlugin, Measured};
pub use plugin::{EvolutionPlugin, GeneticsPlugin};
pub use reals::{add_gaussian_noise, vary_iso_line};
#[cfg(feature = "scenes")]
pub use scenes::{parts::evolving, parts::judged, topic};
pub use selection::Selector;

/// The items that a game usually needs, including [`biotope_core::prelude`].
pub mod prelude {
    #[doc(no_inline)]
    pub use biotope_core::prelude::*;

    pub use crate::{
        Archive, ArchiveAxis, Breeder, Breeding, BreedingOf, Crossover, EvolutionPlugin, Fitness,
        Gene, Generation, GeneticsPlugin, Judge, MapElitesPlugin, Measured, Scaling, Selection,
        Species,
    };
}
