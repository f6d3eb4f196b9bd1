//! The algorithm's settings.

use std::marker::PhantomData;

use biotope_core::params::{Spec, Value};
use biotope_core::prelude::*;

use crate::Species;

/// How one generation is made from the last.
#[derive(Resource, Params, Debug, Clone)]
#[cfg_attr(feature = "reflect", derive(bevy_reflect::Reflect), reflect(Resource, Default))]
#[params(group = "Evolution")]
#[non_exhaustive]
pub struct Breeding {
    /// How many individuals there are.
    #[param(default = 150, limits = 1..=100_000, slider = 2..=5_000, log, restart)]
    pub population: u32,
    /// The chance that any one gene of a child mutates.
    #[param(default = 0.01, limits = 0.0..=1.0, slider = 0.0..=0.2)]
    pub mutation_rate: f32,
    /// How many of the fittest pass into the next generation unchanged.
    #[param(default = 0, limits = 0..=100_000, slider = 0..=20)]
    pub elites: u32,
    /// How parents are picked: in proportion to fitness, or to rank; as the best of a few; or
    /// evenly from the top.
    #[param(default = Selection::Roulette)]
    pub selection: Selection,
    /// How a child mixes its parents: at one random cut, in the middle, gene by gene, or not at all.
    #[param(default = Crossover::Point)]
    pub crossover: Crossover,
    /// For roulette, how fitness becomes a share of the wheel.
    #[param(default = Scaling::Linear)]
    pub scaling: Scaling,
    /// For exponential scaling, how often the share doubles from the worst to the best.
    #[param(default = 10.0, limits = 0.0..=1000.0, slider = 0.0..=30.0)]
    pub doublings: f32,
    /// For a tournament, how many take part.
    #[param(default = 3, limits = 1..=100, slider = 1..=12)]
    pub tournament_size: u32,
    /// For truncation, the share of the population that may breed.
    #[param(default = 0.25, limits = 0.0..=1.0)]
    pub survivors: f32,
}

/// One species' own settings. While this resource exists, the species ignores the shared [`Breeding`].
#[derive(Resource)]
#[cfg_attr(feature = "reflect", derive(bevy_reflect::Reflect), reflect(Resource))]
pub struct BreedingOf<S: Species> {
    /// Its population, rates and selection.
    pub breeding: Breeding,
    #[cfg_attr(feature = "reflect", reflect(ignore))]
    species: PhantomData<S>,
}

impl<S: Species> BreedingOf<S> {
    /// With these settings.
    pub fn new(breeding: Breeding) -> Self {
        Self { breeding, species: PhantomData }
    }
}

impl<S: Species> Tunable for BreedingOf<S> {
    fn specs(&self) -> Vec<Spec> {
        self.breeding.specs()
    }

    fn set_param(&mut self, name: &str, value: &Value) {
        self.breeding.set_param(name, value);
    }
}

/// How a parent is picked. Individuals of equal fitness always have equal chances.
#[derive(Choice, Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "reflect", derive(bevy_reflect::Reflect))]
#[non_exhaustive]
pub enum Selection {
    /// In proportion to fitness, after [`Scaling`].
    Roulette,
    /// In proportion to rank: 1 for the worst, and n for the best.
    Rank,
    /// The best of a few that are drawn evenly, with replacement.
    Tournament,
    /// Evenly from the fittest share.
    Truncation,
}

/// How fitness becomes a share of the roulette wheel. If any fitness is negative, all are first
/// measured from the lowest. Those with infinite fitness share the whole wheel.
#[derive(Choice, Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "reflect", derive(bevy_reflect::Reflect))]
#[non_exhaustive]
pub enum Scaling {
    /// As it is.
    Linear,
    /// Its square.
    Squared,
    /// It doubles at even intervals from the worst to the best, whatever their units.
    Exponential,
}

/// How a child mixes the genes of two parents.
#[derive(Choice, Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "reflect", derive(bevy_reflect::Reflect))]
#[non_exhaustive]
pub enum Crossover {
    /// The first parent's genes before a random cut between two genes, and the second's after it.
    Point,
    /// The same, with the cut in the middle.
    Half,
    /// Each gene from either, evenly.
    Uniform,
    /// All from the first.
    None,
}

impl Crossover {
    /// Mixes the second parent's genes into `child`, which starts as a copy of the first's.
    #[inline]
    pub fn mix<A: Clone>(self, child: &mut [A], second: &[A], stream: &mut Stream) {
        let length = child.len().min(second.len());
        let cut = match self {
            Self::Point => (1 + stream.below(length.saturating_sub(1))).min(length),
            Self::Half => length / 2,
            Self::None => length,
            Self::Uniform => {
                for (own, other) in child.chunks_mut(64).zip(second.chunks(64)) {
                    let coins = stream.bits();
                    for (place, (own, other)) in own.iter_mut().zip(other).enumerate() {
                        *own = if coins >> place & 1 == 1 { other } else { &*own }.clone();
                    }
                }
                length
            }
        };
        child[cut..length].clone_from_slice(&second[cut..length]);
    }
}
