//! An animal's genome: four trait genes followed by the weights of its neural network.
//!
//! Reproduction is asexual, so mutation is the only source of variation.

use biotope_engine::Stream;
use biotope_engine::prelude::*;
use biotope_genetics::{Gene, Species};
use biotope_neural::{Activation, Network};

/// The labels of the network's inputs, as `[grazer, hunter]`. Each input is from 0 to 1.
pub(super) const SENSES: [[&str; 2]; 7] = [
    ["hunger", "hunger"],
    ["hunter near", "prey near"],
    ["recent fright", "recent prey"],
    ["company", "rival near"],
    ["grass here", "grass here"],
    ["grass ahead", "digesting"],
    ["in water", "in water"],
];

/// The labels of the network's outputs, as `[grazer, hunter]`. Each output is from 0 to 1.
pub(super) const URGES: [[&str; 2]; 5] = [
    ["forage", "return"],
    ["flee", "chase"],
    ["school", "shun"],
    ["wander", "wander"],
    ["pace", "pace"],
];

/// The names of the trait genes, which start the genome. Each gene is from 0 to 1.
pub(super) const TRAITS: [&str; 4] = ["size", "speed", "sight", "hue"];
/// The locus of the hue gene.
const HUE: usize = 3;

/// The number of neurons in the input, hidden and output layers.
pub(super) const LAYERS: [usize; 3] = [SENSES.len(), 4, URGES.len()];
/// The number of weights in the network, including biases.
pub(super) const WEIGHTS: usize = (LAYERS[0] + 1) * LAYERS[1] + (LAYERS[1] + 1) * LAYERS[2];
/// The largest magnitude of a weight.
pub(super) const MAX_WEIGHT: f32 = 8.0;

pub(super) type Genome = Gene<Heredity>;

/// The mutation parameters. This type is also the `Species` that defines the genome.
#[derive(Resource, Params, Clone)]
#[params(group = "Heredity")]
pub(super) struct Heredity {
    /// The chance that any one gene of a child mutates.
    #[param(default = 0.1, limits = 0.0..=1.0, slider = 0.0..=0.5)]
    mutation_rate: f32,
    /// How far a mutation moves a gene, as a share of the founders' range.
    #[param(default = 0.25, limits = 0.0..=10.0, slider = 0.0..=1.0)]
    mutation_size: f32,
    /// Whether a child has its parent's genes. If not, it gets random ones, as a founder does.
    #[param(default = true)]
    inheritance: bool,
}

impl Heredity {
    /// Returns a mutated copy of `parent`, or a random genome if inheritance is turned off.
    pub fn child_of(&self, parent: &Genome, stream: &mut Stream) -> Genome {
        if !self.inheritance {
            return Gene::random(self, stream);
        }
        let mut child = parent.clone();
        child.mutate(self, self.mutation_rate, stream);
        // Hue is a neutral marker. It drifts at every birth, so relatives have similar colours.
        child.0[HUE] = (child.0[HUE] + 0.02 * stream.normal()).rem_euclid(1.0);
        child
    }
}

impl Species for Heredity {
    type Allele = f32;

    fn length(&self) -> usize {
        TRAITS.len() + WEIGHTS
    }

    fn random(&self, locus: usize, stream: &mut Stream) -> f32 {
        match locus {
            ..HUE => stream.range(0.25..0.6),
            HUE => stream.unit(),
            _ => stream.range(-1.0..1.0),
        }
    }

    fn mutate(&self, allele: &mut f32, locus: usize, stream: &mut Stream) {
        let shift = self.mutation_size * stream.normal();
        *allele = match locus {
            ..HUE => (*allele + 0.35 * shift).clamp(0.0, 1.0),
            HUE => *allele,
            _ => (*allele + 2.0 * shift).clamp(-MAX_WEIGHT, MAX_WEIGHT),
        };
    }
}

/// Returns whether a genome has the right length, and every gene is within its limits.
pub(super) fn is_valid(genome: &Genome) -> bool {
    let fits = |(locus, gene): (usize, &f32)| match locus < TRAITS.len() {
        true => (0.0..=1.0).contains(gene),
        false => gene.abs() <= MAX_WEIGHT,
    };
    genome.0.len() == TRAITS.len() + WEIGHTS && genome.0.iter().enumerate().all(fits)
}

/// The weights of an animal's network. They are derived from the genome, so they are not saved.
/// Storing them inline in the ECS table avoids the indirection of a heap-allocated `Network`.
#[derive(Component, Clone)]
pub(super) struct Brain(pub [f32; WEIGHTS]);

impl Brain {
    pub fn of(genome: &Genome) -> Self {
        Self(std::array::from_fn(|weight| genome.0[TRAITS.len() + weight]))
    }

    /// Builds a `Network` with these weights, for drawing and tests. Its outputs lack the final
    /// sigmoid that `mind::urges` applies.
    pub fn network(&self) -> Network {
        let mut network =
            Network::new(&LAYERS, Activation::Tanh).expect("the layers are a valid shape");
        network.weights_mut().copy_from_slice(&self.0);
        network
    }
}
