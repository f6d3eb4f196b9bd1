//! One genetic algorithm for any genome.
//!
//! A [`Species`] says what a genome is made of, and individuals are entities with a [`Gene`] and a
//! [`Fitness`]. If fitness is a function of the genome, implement [`Judge`] and add
//! [`EvolutionPlugin`]. If it is earned in the world, add [`GeneticsPlugin`], write each
//! individual's fitness, and call the [`Breeder`] when a generation is over.

mod breeder;
mod breeding;
mod gene;
mod generation;
mod parts;
mod plugin;
mod scenes;
mod selection;
#[cfg(test)]
mod tests;

use biotope_engine::prelude::*;
pub use breeder::{Breeder, Member};
pub use breeding::{Breeding, BreedingOf, Crossover, Scaling, Selection};
pub use gene::{Fitness, Gene, Judge, Species};
pub use generation::{Champion, Generation};
pub use parts::{evolving, judged};
pub use plugin::{EvolutionPlugin, GeneticsPlugin};

/// The scenes about evolution.
pub fn topic() -> Topic {
    Topic::new("genetics", "Evolution", "Heredity, variation and selection, and no designer.")
        .scene(scenes::phrase::scene())
        .scene(scenes::rockets::scene())
        .scene(scenes::faces::scene())
        .scene(scenes::bloops::scene())
}
