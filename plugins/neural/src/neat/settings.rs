//! [`NeatSettings`]: NEAT's population size, mutation rates and speciation coefficients.

use biotope_core::prelude::*;

/// The parameters with which [`Neat`](super::Neat) breeds each generation. The defaults are those
/// of Stanley and Miikkulainen (2002), where they give any.
#[derive(Resource, Params, Debug, Clone)]
#[cfg_attr(feature = "reflect", derive(bevy_reflect::Reflect), reflect(Resource, Default))]
#[params(group = "NEAT")]
#[non_exhaustive]
pub struct NeatSettings {
    /// How many networks there are.
    #[param(default = 150, limits = 1..=20_000, slider = 10..=1_000, log, restart)]
    pub population: u32,
    /// Whether new links may lead backwards, which gives a network a memory.
    #[param(default = false)]
    pub recurrent: bool,
    /// The chance that a child gets a new neuron in the middle of a link.
    #[param(default = 0.03, limits = 0.0..=1.0, slider = 0.0..=0.3)]
    pub add_neuron: f32,
    /// The chance that a child gets a new link.
    #[param(default = 0.05, limits = 0.0..=1.0, slider = 0.0..=0.5)]
    pub add_link: f32,
    /// The chance that a child's weights mutate.
    #[param(default = 0.8, limits = 0.0..=1.0)]
    pub weight_mutation: f32,
    /// The share of such a child's weights that change.
    #[param(default = 1.0, limits = 0.0..=1.0)]
    pub mutated_share: f32,
    /// The most by which a mutation shifts a weight, and the largest new weight.
    #[param(default = 6.0, limits = 0.0..=10.0)]
    pub weight_step: f32,
    /// The chance that a weight which changes is drawn afresh, and not shifted.
    #[param(default = 0.1, limits = 0.0..=1.0)]
    pub replacement: f32,
    /// The share of the children that have two parents.
    #[param(default = 0.75, limits = 0.0..=1.0)]
    pub mating: f32,
    /// The chance that the second parent is of any species.
    #[param(default = 0.001, limits = 0.0..=1.0, slider = 0.0..=0.1)]
    pub interspecies: f32,
    /// The share of each species that may breed.
    #[param(default = 0.2, limits = 0.0..=1.0)]
    pub survivors: f32,
    /// The compatibility distance from which two genomes are of different species.
    #[param(default = 3.0, limits = 0.0..=1000.0, slider = 0.5..=10.0)]
    pub threshold: f32,
    /// The distance for each gene that is newer than all of the other genome's.
    #[param(default = 1.0, limits = 0.0..=100.0, slider = 0.0..=3.0)]
    pub excess_distance: f32,
    /// The distance for each other gene that only one of two genomes has.
    #[param(default = 1.0, limits = 0.0..=100.0, slider = 0.0..=3.0)]
    pub disjoint_distance: f32,
    /// The distance for each unit by which their shared weights differ on average.
    #[param(default = 0.4, limits = 0.0..=100.0, slider = 0.0..=3.0)]
    pub weight_distance: f32,
    /// How long a species breeds without improving, unless it is one of the two best.
    #[param(default = 15, limits = 1..=10_000, slider = 1..=60, unit = "generations")]
    pub stagnation: u32,
}
