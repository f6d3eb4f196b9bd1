//! A NEAT genome that belongs to no population.

use biotope_core::{Result, Stream, refuse};

use super::NeatSettings;
use super::genome::{Genome, Interface, LinkGene};
use super::mutation::{Mutator, innovation_of};
use crate::graph::{MAX_NEURONS, MAX_WEIGHT};
use crate::{GraphNetwork, Response};

/// One genome of [NEAT](super::Neat), for a world in which individuals breed on their own.
///
/// Such a world has no counter for innovations. Instead, a link is numbered by its ends, and a new neuron by
/// a hash of the link that it splits. So the same mutation gets the same number in any lineage, and any two
/// genomes can be aligned. Neurons respond with [`Response::Clamp`], under which splitting a link hardly
/// changes what a network does. That matters here, as no species protects a new structure.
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

/// A link of a [`NeatGenome`]: the nodes that it leads from and to, its weight, and whether it is enabled.
type Link = ([u32; 2], f32, bool);

impl NeatGenome {
    /// A genome with no hidden neurons, in which every input and the bias have a random link to every output.
    pub fn random(
        inputs: u32,
        outputs: u32,
        settings: &NeatSettings,
        stream: &mut Stream,
    ) -> Result<Self> {
        let mut own = Self::from_parts(inputs, outputs, Vec::new(), [])?;
        let mut mutator = Mutator::by_structure(own.interface, settings);
        for to in own.interface.bias() + 1..own.interface.first_hidden() {
            for from in 0..=own.interface.bias() {
                mutator.insert(&mut own.genome, [from, to], mutator.random_weight(stream));
            }
        }
        Ok(own)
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
        let is_sound = links.is_sorted_by(|one, other| one.innovation < other.innovation)
            && links.iter().all(|own| own.ends[1] > inputs && own.weight.abs() <= MAX_WEIGHT)
            && hidden.iter().all(|&node| node >= interface.first_hidden());
        if !is_sound {
            refuse!("the NEAT genome is damaged");
        }
        Ok(Self { interface, genome: Genome { hidden, links } })
    }

    /// The numbers of the hidden nodes, in the order in which they are updated.
    #[doc(hidden)]
    pub fn hidden(&self) -> &[u32] {
        &self.genome.hidden
    }

    /// The links, in order of innovation.
    #[doc(hidden)]
    pub fn links(&self) -> impl ExactSizeIterator<Item = Link> {
        self.genome.links.iter().map(|gene| (gene.ends, gene.weight, gene.is_enabled))
    }

    /// The weight of each link, enabled or not, to mutate.
    pub fn weights_mut(&mut self) -> impl Iterator<Item = &mut f32> {
        self.genome.links.iter_mut().map(|gene| &mut gene.weight)
    }

    /// Adds a neuron and a link, each with the chance that `settings` gives it.
    pub fn grow(&mut self, settings: &NeatSettings, stream: &mut Stream) {
        Mutator::by_structure(self.interface, settings).grow(&mut self.genome, stream);
    }

    /// A child with the structure of this parent, which should be the fitter, and weights from both.
    #[must_use]
    pub fn crossed_with(&self, other: &Self, stream: &mut Stream) -> Self {
        Self { genome: self.genome.crossed_with(&other.genome, stream), ..*self }
    }

    /// The network that the genome describes.
    pub fn network(&self) -> GraphNetwork {
        self.genome.network(self.interface)
    }
}
