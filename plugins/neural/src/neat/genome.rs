//! NEAT's genome, with its distance and its crossover.

use std::cmp::Ordering;

use biotope_core::Stream;
use serde::{Deserialize, Serialize};

use super::NeatSettings;
use crate::{GraphNetwork, Response, Synapse};

/// The chance that a child's gene is disabled, if it is in either parent.
const STAYS_DISABLED: f32 = 0.75;

/// The share of crossovers that average the parents' weights. The others pick one for each gene.
const AVERAGING: f32 = 0.4;

/// What all the networks of a population have in common.
///
/// An interface also numbers their nodes: the inputs, then the bias, then the outputs, and then the hidden
/// neurons in the order in which they have arisen.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(super) struct Interface {
    pub inputs: u32,
    pub outputs: u32,
    pub response: Response,
}

impl Interface {
    pub fn bias(self) -> u32 {
        self.inputs
    }

    pub fn first_hidden(self) -> u32 {
        self.inputs + 1 + self.outputs
    }
}

/// A link between two nodes.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(from = "(u64, [u32; 2], f32, bool)", into = "(u64, [u32; 2], f32, bool)")]
pub(super) struct LinkGene {
    /// The number of the mutation that has made it, by which genomes are aligned.
    pub innovation: u64,
    /// The nodes that it leads from and to.
    pub ends: [u32; 2],
    pub weight: f32,
    pub is_enabled: bool,
}

// A saved run holds thousands of genes, so they go without their field names.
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

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub(super) struct Genome {
    /// The hidden nodes, in the order in which they are updated.
    pub hidden: Vec<u32>,
    /// In order of innovation.
    pub links: Vec<LinkGene>,
}

impl Genome {
    /// A node's number in the network, or `None` for the bias and for a node that it lacks.
    pub fn neuron(&self, node: u32, interface: Interface) -> Option<u32> {
        match node.cmp(&interface.bias()) {
            Ordering::Less => Some(node),
            Ordering::Equal => None,
            _ if node < interface.first_hidden() => Some(node - 1 + self.hidden.len() as u32),
            _ => Some(interface.inputs + self.hidden.iter().position(|&own| own == node)? as u32),
        }
    }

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
        GraphNetwork::of_valid(inputs, outputs, interface.response, biases, synapses)
    }

    /// Each of its genes, with the other genome's gene of the same innovation.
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

    /// The compatibility distance. As in the authors' own program, it is not divided by the genomes' size.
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

    /// A child with the structure of this parent, which is the fitter, and weights from both.
    pub fn crossed_with(&self, other: &Self, stream: &mut Stream) -> Self {
        let is_averaged = stream.chance(AVERAGING);
        let inherit = |(&own, other): (&LinkGene, Option<&LinkGene>)| {
            let Some(other) = other else {
                return own;
            };
            let weight = match is_averaged {
                true => own.weight.midpoint(other.weight),
                false => [own.weight, other.weight][stream.below(2)],
            };
            let is_enabled = (own.is_enabled && other.is_enabled) || !stream.chance(STAYS_DISABLED);
            LinkGene { weight, is_enabled, ..own }
        };
        Self { hidden: self.hidden.clone(), links: self.aligned(other).map(inherit).collect() }
    }
}
