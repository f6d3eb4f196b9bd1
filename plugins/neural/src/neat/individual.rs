//! [`NeatGenome`]: a standalone NEAT genome, for breeding outside a [`Neat`](super::Neat)
//! population.

use biotope_core::{Result, Stream, refuse};

use super::NeatSettings;
use super::genome::{Genome, Interface, LinkGene};
use super::mutation::{Mutator, innovation_of};
use crate::graph::{MAX_NEURONS, MAX_WEIGHT};
use crate::{GraphNetwork, Response};

/// A standalone [NEAT](super::Neat) genome, for a world in which individuals breed on their own.
///
/// Such a world has no global innovation counter. Instead, a link's innovation number is derived
/// from its two nodes, and a new node's id from a hash of the link that it splits. The same
/// mutation therefore gets the same number in any lineage, and any two genomes can be aligned.
///
/// Neurons use [`Response::Clamp`], under which splitting a link hardly changes the network's
/// behaviour. That matters because there is no speciation to protect a new structure.
///
/// ```
/// use biotope_neural::prelude::*;
///
/// let (settings, mut stream) = (NeatSettings::default(), Stream::seeded(1));
/// let mother = NeatGenome::random(3, 2, &settings, &mut stream)?;
/// let father = NeatGenome::random(3, 2, &settings, &mut stream)?;
/// let mut child = mother.crossed_with(&father, &mut stream);
/// child.grow(&settings, &mut stream);
/// assert_eq!(child.network().outputs(), 2);
/// # Ok::<(), biotope_core::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct NeatGenome {
    interface: Interface,
    genome: Genome,
}

/// A link of a [`NeatGenome`]: its source and target nodes, its weight, and whether it is enabled.
type Link = ([u32; 2], f32, bool);

impl NeatGenome {
    /// Creates a genome with no hidden neurons, in which every input and the bias are linked to
    /// every output with a random weight.
    pub fn random(
        inputs: u32,
        outputs: u32,
        settings: &NeatSettings,
        stream: &mut Stream,
    ) -> Result<Self> {
        let mut individual = Self::from_parts(inputs, outputs, Vec::new(), [])?;
        let mut mutator = Mutator::by_structure(individual.interface, settings);
        for to in individual.interface.bias() + 1..individual.interface.first_hidden() {
            for from in 0..=individual.interface.bias() {
                mutator.insert(&mut individual.genome, [from, to], mutator.random_weight(stream));
            }
        }
        Ok(individual)
    }

    /// Restores a genome from its [`hidden`](Self::hidden) nodes and its [`links`](Self::links).
    #[doc(hidden)]
    pub fn from_parts(
        inputs: u32,
        outputs: u32,
        hidden: Vec<u32>,
        links: impl IntoIterator<Item = Link>,
    ) -> Result<Self> {
        if outputs == 0 || inputs.saturating_add(outputs) as usize > MAX_NEURONS {
            refuse!("a network needs an output, and may have {MAX_NEURONS} neurons");
        }
        let interface = Interface { inputs, outputs, response: Response::Clamp };
        let gene = |(ends, weight, is_enabled)| LinkGene {
            innovation: innovation_of(ends),
            ends,
            weight,
            is_enabled,
        };
        let links = Vec::from_iter(links.into_iter().map(gene));
        let is_valid = links.is_sorted_by(|one, other| one.innovation < other.innovation)
            && links.iter().all(|gene| gene.ends[1] > inputs && gene.weight.abs() <= MAX_WEIGHT)
            && hidden.iter().all(|&node| node >= interface.first_hidden());
        if !is_valid {
            refuse!("the NEAT genome is damaged");
        }
        Ok(Self { interface, genome: Genome { hidden, links } })
    }

    /// The ids of the hidden nodes, in the order in which they are updated.
    #[doc(hidden)]
    pub fn hidden(&self) -> &[u32] {
        &self.genome.hidden
    }

    /// The links, sorted by innovation number.
    #[doc(hidden)]
    pub fn links(&self) -> impl ExactSizeIterator<Item = Link> {
        self.genome.links.iter().map(|gene| (gene.ends, gene.weight, gene.is_enabled))
    }

    /// Iterates mutably over the weights of all links, including disabled ones.
    pub fn weights_mut(&mut self) -> impl Iterator<Item = &mut f32> {
        self.genome.links.iter_mut().map(|gene| &mut gene.weight)
    }

    /// Applies the structural mutations, adding a neuron and a link with the probabilities in
    /// `settings`.
    pub fn grow(&mut self, settings: &NeatSettings, stream: &mut Stream) {
        Mutator::by_structure(self.interface, settings).grow(&mut self.genome, stream);
    }

    /// Returns a child with the topology of `self`, which should be the fitter parent, and weights
    /// from both parents.
    #[must_use]
    pub fn crossed_with(&self, other: &Self, stream: &mut Stream) -> Self {
        Self { genome: self.genome.crossed_with(&other.genome, stream), ..*self }
    }

    /// Decodes the genome into the network that it describes.
    pub fn network(&self) -> GraphNetwork {
        self.genome.network(self.interface)
    }
}
