//! NEAT's structural and weight mutations, and the assignment of innovation numbers.

use std::collections::BTreeMap;

use biotope_core::Stream;
use serde::{Deserialize, Serialize};

use super::NeatSettings;
use super::genome::{Genome, Interface, LinkGene};

/// The largest magnitude that a mutation gives a weight.
const MAX_WEIGHT: f32 = 8.0;

/// Number of hidden neurons at which a genome stops gaining more.
const MAX_HIDDEN: usize = 500;

/// How many pairs of nodes are tried for a new link.
const LINK_ATTEMPTS: usize = 20;

/// Lowest id of a hidden node whose id is a hash. It is above every input and output id.
const FIRST_HASHED_NODE: u32 = 1 << 31;

/// Derives a link's innovation number from its two nodes, for genomes that share no counters.
pub(super) fn innovation_of([from, to]: [u32; 2]) -> u64 {
    u64::from(to) << 32 | u64::from(from)
}

/// The next unused innovation number and node id of a population.
#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
pub(super) struct Counters {
    pub innovation: u64,
    pub node: u32,
}

/// Mutates the children of one generation. Identical structural mutations within that generation
/// get the same innovation numbers and node ids.
pub(super) struct Mutator<'a> {
    pub counters: Counters,
    /// Whether innovation numbers and node ids are derived from the structure instead of the
    /// counters.
    numbers_by_structure: bool,
    interface: Interface,
    settings: &'a NeatSettings,
    /// The innovation number of each link added in this generation, by its source and target.
    new_links: BTreeMap<[u32; 2], u64>,
    /// The id of each node added in this generation, by the innovation number of the link it
    /// splits.
    new_nodes: BTreeMap<u64, u32>,
}

impl<'a> Mutator<'a> {
    pub fn new(counters: Counters, interface: Interface, settings: &'a NeatSettings) -> Self {
        Self {
            counters,
            numbers_by_structure: false,
            interface,
            settings,
            new_links: BTreeMap::new(),
            new_nodes: BTreeMap::new(),
        }
    }

    /// A mutator for genomes that share no counters. See [`NeatGenome`](super::NeatGenome).
    pub fn by_structure(interface: Interface, settings: &'a NeatSettings) -> Self {
        let unused = Counters { innovation: 0, node: 0 };
        Self { numbers_by_structure: true, ..Self::new(unused, interface, settings) }
    }

    /// Applies the structural mutations and then the weight mutation, each with its own
    /// probability.
    pub fn mutate(&mut self, genome: &mut Genome, stream: &mut Stream) {
        self.grow(genome, stream);
        if stream.chance(self.settings.weight_mutation) {
            self.mutate_weights(genome, stream);
        }
    }

    /// Adds a neuron and a link, each with its own probability.
    pub fn grow(&mut self, genome: &mut Genome, stream: &mut Stream) {
        if stream.chance(self.settings.add_neuron) {
            self.add_neuron(genome, stream);
        }
        if stream.chance(self.settings.add_link) {
            self.add_link(genome, stream);
        }
    }

    pub fn random_weight(&self, stream: &mut Stream) -> f32 {
        self.settings.weight_step * stream.range(-1.0..1.0)
    }

    /// Perturbs or replaces the genome's weights.
    ///
    /// The step size is drawn once per genome, log-uniformly from an eighth of `weight_step` to all
    /// of it, because XOR needs large steps and pole balancing needs small ones.
    pub fn mutate_weights(&self, genome: &mut Genome, stream: &mut Stream) {
        let scale = libm::exp2f(-3.0 * stream.unit());
        for gene in &mut genome.links {
            if stream.chance(self.settings.mutated_share) {
                let kept = if stream.chance(self.settings.replacement) { 0.0 } else { gene.weight };
                gene.weight =
                    (kept + scale * self.random_weight(stream)).clamp(-MAX_WEIGHT, MAX_WEIGHT);
            }
        }
    }

    /// Inserts an enabled link that `genome` lacks, keeping the genes sorted by innovation number.
    pub fn insert(&mut self, genome: &mut Genome, ends: [u32; 2], weight: f32) {
        let next = &mut self.counters.innovation;
        let number = || std::mem::replace(next, next.wrapping_add(1));
        let innovation = match self.numbers_by_structure {
            true => innovation_of(ends),
            false => *self.new_links.entry(ends).or_insert_with(number),
        };
        let place = genome.links.partition_point(|gene| gene.innovation < innovation);
        genome.links.insert(place, LinkGene { innovation, ends, weight, is_enabled: true });
    }

    /// Splits a random enabled link with a new neuron. That neuron is updated before the link's
    /// target, and the others keep their order, so no link changes from forward to recurrent.
    fn add_neuron(&mut self, genome: &mut Genome, stream: &mut Stream) {
        let bias = self.interface.bias();
        let mut splittable = genome
            .links
            .iter_mut()
            .filter(|own| own.is_enabled && own.ends[0] != bias)
            .collect::<Vec<_>>();
        if splittable.is_empty() || genome.hidden.len() >= MAX_HIDDEN {
            return;
        }
        let split = splittable.swap_remove(stream.below(splittable.len()));
        let LinkGene { innovation, ends: [from, to], weight, .. } = *split;
        let next = &mut self.counters.node;
        let number = || std::mem::replace(next, next.saturating_add(1));
        let node = match self.numbers_by_structure {
            true => (Stream::seeded(innovation).bits() >> 32) as u32 | FIRST_HASHED_NODE,
            false => *self.new_nodes.entry(innovation).or_insert_with(number),
        };
        // With hashed ids, splitting a link that crossover has re-enabled would duplicate its node.
        if genome.hidden.contains(&node) {
            return;
        }
        split.is_enabled = false;
        let place = genome.hidden.iter().position(|&own| own == to);
        genome.hidden.insert(place.unwrap_or(genome.hidden.len()), node);
        self.insert(genome, [from, node], 1.0);
        self.insert(genome, [node, to], weight);
    }

    /// Links two random nodes that have no link yet, if `LINK_ATTEMPTS` tries find such a pair.
    fn add_link(&mut self, genome: &mut Genome, stream: &mut Stream) {
        let interface = self.interface;
        let (first_output, first_hidden) = (interface.bias() + 1, interface.first_hidden());
        let mut node_from = |first: u32| {
            let number =
                first + stream.below((first_hidden - first) as usize + genome.hidden.len()) as u32;
            number.checked_sub(first_hidden).map_or(number, |place| genome.hidden[place as usize])
        };
        let is_allowed = |ends: &[u32; 2]| {
            let [from, to] = ends.map(|node| genome.neuron(node, interface));
            let is_forward = from < to && !(first_output..first_hidden).contains(&ends[0]);
            (is_forward || self.settings.recurrent)
                && genome.links.iter().all(|own| own.ends != *ends)
        };
        let attempts = (0..LINK_ATTEMPTS).map(|_| [node_from(0), node_from(first_output)]);
        // A new neuron gains more from a second signal than from a bias, so a link from the bias is
        // the last choice.
        if let Some(ends) =
            attempts.filter(is_allowed).min_by_key(|ends| ends[0] == interface.bias())
        {
            let weight = self.random_weight(stream);
            self.insert(genome, ends, weight);
        }
    }
}
