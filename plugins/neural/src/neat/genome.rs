//! NEAT's genome: its genes, decoding into a network, compatibility distance and crossover.

use std::cmp::Ordering;

use biotope_core::Stream;
use serde::{Deserialize, Serialize};

use super::NeatSettings;
use crate::{GraphNetwork, Response, Synapse};

/// Probability that a child's gene is disabled if it is disabled in either parent.
const INHERIT_DISABLED_CHANCE: f32 = 0.75;

/// Probability that a crossover averages the parents' weights. Otherwise each matching gene takes
/// its weight from a random parent.
const AVERAGING_CHANCE: f32 = 0.4;

/// The inputs, outputs and activation function that all networks of a population share.
///
/// An interface also defines the node ids: the inputs, then the bias, then the outputs, and then
/// the hidden nodes. These ids differ from the neuron indices of a `GraphNetwork`.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(super) struct Interface {
    pub inputs: u32,
    pub outputs: u32,
    pub response: Response,
}

impl Interface {
    /// Returns the id of the bias node.
    pub fn bias(self) -> u32 {
        self.inputs
    }

    /// Returns the lowest id that a hidden node can have.
    pub fn first_hidden(self) -> u32 {
        self.inputs + 1 + self.outputs
    }
}

/// A connection gene: a weighted link between two nodes.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(from = "(u64, [u32; 2], f32, bool)", into = "(u64, [u32; 2], f32, bool)")]
pub(super) struct LinkGene {
    /// Innovation number, which identifies the mutation that made the link and aligns genomes.
    pub innovation: u64,
    /// Ids of the source node and the target node.
    pub ends: [u32; 2],
    pub weight: f32,
    pub is_enabled: bool,
}

// A saved run holds thousands of genes, so they are serialised as tuples, without field names.
impl From<(u64, [u32; 2], f32, bool)> for LinkGene {
    fn from((innovation, ends, weight, is_enabled): (u64, [u32; 2], f32, bool)) -> Self {
        Self { innovation, ends, weight, is_enabled }
    }
}

impl From<LinkGene> for (u64, [u32; 2], f32, bool) {
    fn from(gene: LinkGene) -> Self {
        (gene.innovation, gene.ends, gene.weight, gene.is_enabled)
    }
}

/// The hidden nodes and connection genes of one network.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub(super) struct Genome {
    /// The hidden nodes, in the order in which they are updated.
    pub hidden: Vec<u32>,
    /// The connection genes, sorted by innovation number.
    pub links: Vec<LinkGene>,
}

impl Genome {
    /// Returns a node's neuron index in the decoded network, or `None` for the bias node and for a
    /// node that this genome lacks.
    pub fn neuron(&self, node: u32, interface: Interface) -> Option<u32> {
        match node.cmp(&interface.bias()) {
            Ordering::Less => Some(node),
            Ordering::Equal => None,
            _ if node < interface.first_hidden() => Some(node - 1 + self.hidden.len() as u32),
            _ => Some(interface.inputs + self.hidden.iter().position(|&own| own == node)? as u32),
        }
    }

    /// Decodes the enabled genes into a network. A link from the bias node becomes its target's
    /// bias.
    pub fn network(&self, interface: Interface) -> GraphNetwork {
        let (inputs, outputs) = (interface.inputs as usize, interface.outputs as usize);
        let mut biases = vec![0.0; self.hidden.len() + outputs];
        let mut synapses = Vec::with_capacity(self.links.len());
        for &LinkGene { ends, weight, .. } in self.links.iter().filter(|own| own.is_enabled) {
            match ends.map(|node| self.neuron(node, interface)) {
                [Some(from), Some(to)] => synapses.push(Synapse { from, to, weight }),
                [None, Some(to)] => biases[to as usize - inputs] = weight,
                _ => {}
            }
        }
        GraphNetwork::new_unchecked(inputs, outputs, interface.response, biases, synapses)
    }

    /// Pairs each gene of this genome with the gene of `other` that has the same innovation number.
    fn aligned<'a>(
        &'a self,
        other: &'a Self,
    ) -> impl Iterator<Item = (&'a LinkGene, Option<&'a LinkGene>)> {
        let mut others = other.links.iter().peekable();
        self.links.iter().map(move |own| {
            while others.next_if(|other| other.innovation < own.innovation).is_some() {}
            (own, others.next_if(|other| other.innovation == own.innovation))
        })
    }

    /// Returns the compatibility distance: a weighted sum of the number of excess genes, the number
    /// of disjoint genes and the mean weight difference of matching genes. As in the NEAT authors'
    /// own program, the counts are not divided by the genome size.
    pub fn distance(&self, other: &Self, settings: &NeatSettings) -> f32 {
        let (mut matching, mut difference) = (0, 0.0);
        for (own, other) in self.aligned(other) {
            if let Some(other) = other {
                (matching, difference) =
                    (matching + 1, difference + (own.weight - other.weight).abs());
            }
        }
        let excess_over = |one: &Self, other: &Self| {
            let newest = other.links.last().map(|gene| gene.innovation);
            one.links.iter().rev().take_while(|gene| Some(gene.innovation) > newest).count()
        };
        let excess = excess_over(self, other) + excess_over(other, self);
        let disjoint = self.links.len() + other.links.len() - 2 * matching - excess;
        settings.excess_distance * excess as f32
            + settings.disjoint_distance * disjoint as f32
            + settings.weight_distance * difference / matching.max(1) as f32
    }

    /// Returns a child with the topology of `self`, the fitter parent, and weights from both
    /// parents.
    pub fn crossed_with(&self, other: &Self, stream: &mut Stream) -> Self {
        let is_averaged = stream.chance(AVERAGING_CHANCE);
        let inherit = |(&own, other): (&LinkGene, Option<&LinkGene>)| {
            let Some(other) = other else {
                return own;
            };
            let weight = match is_averaged {
                true => own.weight.midpoint(other.weight),
                false => [own.weight, other.weight][stream.below(2)],
            };
            let is_enabled =
                (own.is_enabled && other.is_enabled) || !stream.chance(INHERIT_DISABLED_CHANCE);
            LinkGene { weight, is_enabled, ..own }
        };
        Self { hidden: self.hidden.clone(), links: self.aligned(other).map(inherit).collect() }
    }
}
