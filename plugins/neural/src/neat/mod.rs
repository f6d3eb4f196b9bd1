//! NeuroEvolution of Augmenting Topologies (NEAT), after Stanley and Miikkulainen (2002).
//!
//! This module holds the population. Each generation allots offspring to species by explicit
//! fitness sharing, breeds them from each species' fittest members, and assigns them to species by
//! compatibility distance. `genome` has the distance and crossover, and `mutation` the mutations.

mod genome;
mod individual;
mod mutation;
mod settings;
#[cfg(test)]
mod tests;

use biotope_core::prelude::*;
use biotope_core::{Result, refuse};
use genome::{Genome, Interface};
pub use individual::NeatGenome;
use mutation::{Counters, Mutator};
use serde::{Deserialize, Serialize};
pub use settings::NeatSettings;

use crate::graph::MAX_NEURONS;
use crate::{GraphNetwork, Response, Synapse};

/// Elitism threshold: a species with more members than this keeps its champion unchanged.
const SMALL_SPECIES: usize = 5;

/// Fitness is clamped to this magnitude, so that sums stay finite.
const MAX_FITNESS: f64 = 1e100;

/// A population of networks whose weights and topologies both evolve.
///
/// Score its [`networks`](Self::networks) in any way, and give the scores to
/// [`next_generation`](Self::next_generation).
///
/// ```
/// use biotope_neural::prelude::*;
///
/// let (settings, mut stream) = (NeatSettings::default(), Stream::seeded(1));
/// let mut neat = Neat::new(1, 1, &settings, &mut stream)?;
/// // The nearer its answer is to 0.7, the fitter a network is.
/// let score = |network: GraphNetwork| {
///     -f64::from(network.run(&[1.0], &mut Activity::default())[0] - 0.7).abs()
/// };
/// for _ in 0..20 {
///     let fitness: Vec<f64> = neat.networks().map(score).collect();
///     neat = neat.next_generation(&fitness, &settings, &mut stream);
/// }
/// assert!(neat.networks().any(|network| score(network) > -0.01));
/// # Ok::<(), biotope_core::Error>(())
/// ```
#[derive(Resource, Debug, Clone, Serialize, Deserialize)]
#[cfg_attr(feature = "reflect", derive(bevy_reflect::Reflect), reflect(opaque, Resource, Clone))]
#[serde(remote = "Self")]
pub struct Neat {
    interface: Interface,
    counters: Counters,
    /// The living species, oldest first.
    species: Vec<NeatSpecies>,
    /// The id that the next new species gets.
    next_species: u64,
    generation: u64,
}

/// A group of similar networks that compete among themselves, which gives a new structure time to
/// be optimised.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct NeatSpecies {
    id: u64,
    members: Vec<Genome>,
    /// The highest fitness that a member has had, and the number of generations since it was
    /// reached.
    record: Option<(f64, u32)>,
}

impl NeatSpecies {
    /// The species' id. Ids count up in the order in which species arise.
    pub fn id(&self) -> u64 {
        self.id
    }

    /// The number of networks in the species.
    pub fn size(&self) -> usize {
        self.members.len()
    }
}

/// A species whose members have been scored.
struct ScoredSpecies<'a> {
    species: &'a NeatSpecies,
    /// Each member's fitness and genome, the fittest first.
    ranking: Vec<(f64, &'a Genome)>,
    /// The species' best fitness including this generation, and the generations since it improved.
    record: (f64, u32),
}

impl<'a> ScoredSpecies<'a> {
    fn new(species: &'a NeatSpecies, fitness: impl Iterator<Item = f64>) -> Self {
        let mut ranking =
            Vec::from_iter(species.members.iter().zip(fitness).map(|(own, score)| (score, own)));
        ranking.sort_by(|one, other| other.0.total_cmp(&one.0));
        let record = match species.record {
            Some((best, age)) if best >= ranking[0].0 => (best, age.saturating_add(1)),
            _ => (ranking[0].0, 0),
        };
        Self { species, ranking, record }
    }

    /// Picks a parent uniformly from the fittest `settings.survivors` fraction (truncation
    /// selection).
    fn parent(&self, settings: &NeatSettings, stream: &mut Stream) -> (f64, &'a Genome) {
        let survivors = (settings.survivors * self.ranking.len() as f32) as usize + 1;
        self.ranking[stream.below(survivors.min(self.ranking.len()))]
    }
}

impl Neat {
    /// Creates a population with no hidden neurons, in which every input is linked to every output
    /// with a random weight.
    pub fn new(
        inputs: usize,
        outputs: usize,
        settings: &NeatSettings,
        stream: &mut Stream,
    ) -> Result<Self> {
        if inputs.saturating_add(outputs) > MAX_NEURONS || inputs * outputs > MAX_NEURONS {
            refuse!("NEAT starts with at most {MAX_NEURONS} neurons, and as many links");
        }
        let links_to = |to| (0..inputs as u32).map(move |from| Synapse { from, to, weight: 0.0 });
        let synapses = (inputs as u32..).take(outputs).flat_map(links_to).collect();
        let plan = GraphNetwork::new(
            inputs,
            outputs,
            Response::SteepSigmoid,
            vec![0.0; outputs],
            synapses,
        )?;
        Ok(Self::random(&plan, settings, stream))
    }

    /// Creates a population with the topology of `plan` and random weights.
    pub fn random(plan: &GraphNetwork, settings: &NeatSettings, stream: &mut Stream) -> Self {
        Self::from_template(plan, settings, |_, genome, mutator| {
            genome.links.iter_mut().for_each(|gene| gene.weight = mutator.random_weight(stream));
        })
    }

    /// Creates a population whose first network is `ancestor`. The others are copies with mutated
    /// weights.
    pub fn descended_from(
        ancestor: &GraphNetwork,
        settings: &NeatSettings,
        stream: &mut Stream,
    ) -> Self {
        Self::from_template(ancestor, settings, |number, genome, mutator| {
            if number > 0 {
                mutator.mutate_weights(genome, stream);
            }
        })
    }

    /// Encodes `network` as a genome, and fills a population with copies. `vary` receives each copy
    /// with its index, and may change it.
    fn from_template(
        network: &GraphNetwork,
        settings: &NeatSettings,
        mut vary: impl FnMut(u32, &mut Genome, &Mutator),
    ) -> Self {
        let [inputs, hidden, outputs] =
            [network.inputs(), network.hidden(), network.outputs()].map(|count| count as u32);
        let interface = Interface { inputs, outputs, response: network.response() };
        let node = |neuron: u32| match neuron.checked_sub(inputs) {
            None => neuron,
            Some(place) if place < hidden => interface.first_hidden() + place,
            Some(place) => interface.bias() + 1 + place - hidden,
        };
        let counters = Counters { innovation: 0, node: interface.first_hidden() + hidden };
        let mut mutator = Mutator::new(counters, interface, settings);
        let mut plan =
            Genome { hidden: (inputs..inputs + hidden).map(node).collect(), links: Vec::new() };
        for synapse in network.synapses() {
            mutator.insert(&mut plan, [synapse.from, synapse.to].map(node), synapse.weight);
        }
        for (neuron, &bias) in (inputs..).zip(network.biases()) {
            mutator.insert(&mut plan, [interface.bias(), node(neuron)], bias);
        }
        let founder = |number| {
            let mut genome = plan.clone();
            vary(number, &mut genome, &mutator);
            genome
        };
        let founders = (0..settings.population.max(1)).map(founder).collect();
        let counters = mutator.counters;
        let mut neat =
            Self { interface, counters, species: Vec::new(), next_species: 0, generation: 0 };
        neat.speciate(founders, &[], settings);
        neat
    }

    /// The networks of this generation, species by species.
    pub fn networks(&self) -> impl Iterator<Item = GraphNetwork> {
        self.genomes().map(|genome| genome.network(self.interface))
    }

    /// The living species, oldest first.
    pub fn species(&self) -> &[NeatSpecies] {
        &self.species
    }

    /// The number of generations bred so far, which is 0 for a new population.
    pub fn generation(&self) -> u64 {
        self.generation
    }

    /// Returns the genetic diversity, from 0 to 1.
    ///
    /// This is `d / (d + threshold)`, where `d` is the mean compatibility distance between genomes
    /// that are half the population apart in order. It is 0.5 when `d` equals the speciation
    /// threshold.
    pub fn diversity(&self, settings: &NeatSettings) -> f64 {
        let half = self.genomes().count() / 2;
        let pairs = self.genomes().zip(self.genomes().skip(half)).take(half);
        let distance =
            biotope_core::math::mean(pairs.map(|(one, other)| one.distance(other, settings)));
        distance / (distance + f64::from(settings.threshold)).max(f64::MIN_POSITIVE)
    }

    fn genomes(&self) -> impl Iterator<Item = &Genome> {
        self.species.iter().flat_map(|species| &species.members)
    }

    /// Breeds the next generation, of `settings.population` networks.
    ///
    /// `fitness` has a score for each of the [`networks`](Self::networks), and higher is better. A
    /// score that is NaN or missing counts as the lowest.
    #[must_use]
    pub fn next_generation(
        &self,
        fitness: &[f64],
        settings: &NeatSettings,
        stream: &mut Stream,
    ) -> Self {
        let bounded = || fitness.iter().map(|own| own.clamp(-MAX_FITNESS, MAX_FITNESS));
        // Fitness sharing needs non-negative values, so it measures fitness from this floor.
        let floor = bounded().fold(0.0, f64::min);
        let mut scores = bounded().map(|own| own.max(floor)).chain(std::iter::repeat(floor));
        let scored =
            Vec::from_iter(self.species.iter().map(|own| ScoredSpecies::new(own, &mut scores)));

        let mut mutator = Mutator::new(self.counters, self.interface, settings);
        let mut children = Vec::with_capacity(settings.population as usize);
        for (own, quota) in scored.iter().zip(offspring_quotas(&scored, floor, settings)) {
            for number in 0..quota {
                if number == 0 && own.ranking.len() > SMALL_SPECIES {
                    children.push(own.ranking[0].1.clone());
                    continue;
                }
                let first = own.parent(settings, stream);
                let mut child = if stream.chance(settings.mating) {
                    let is_interspecies = stream.chance(settings.interspecies);
                    let mate_species =
                        if is_interspecies { &scored[stream.below(scored.len())] } else { own };
                    let second = mate_species.parent(settings, stream);
                    let (fitter, other) =
                        if second.0 > first.0 { (second, first) } else { (first, second) };
                    fitter.1.crossed_with(other.1, stream)
                } else {
                    first.1.clone()
                };
                mutator.mutate(&mut child, stream);
                children.push(child);
            }
        }

        let emptied = |own: &ScoredSpecies| NeatSpecies {
            id: own.species.id,
            members: Vec::new(),
            record: Some(own.record),
        };
        let mut next = Self {
            species: scored.iter().map(emptied).collect(),
            counters: mutator.counters,
            generation: self.generation.saturating_add(1),
            ..*self
        };
        let representatives = self.species.iter().map(|own| &own.members[stream.below(own.size())]);
        next.speciate(children, &Vec::from_iter(representatives), settings);
        next
    }

    /// Puts each genome in the first species whose representative is compatible with it, or else in
    /// a new species, which that genome then represents. Species left empty are removed.
    fn speciate(
        &mut self,
        genomes: Vec<Genome>,
        representatives: &[&Genome],
        settings: &NeatSettings,
    ) {
        for genome in genomes {
            let newer = self.species[representatives.len()..].iter().map(|own| &own.members[0]);
            let mut all = representatives.iter().copied().chain(newer);
            match all.position(|other| genome.distance(other, settings) < settings.threshold) {
                Some(place) => self.species[place].members.push(genome),
                None => {
                    self.species.push(NeatSpecies {
                        id: self.next_species,
                        members: vec![genome],
                        record: None,
                    });
                    self.next_species = self.next_species.wrapping_add(1);
                }
            }
        }
        self.species.retain(|species| !species.members.is_empty());
    }

    /// Returns whether a deserialised population is consistent enough to run and breed.
    fn is_valid(&self) -> bool {
        let Interface { inputs, outputs, .. } = self.interface;
        let is_valid = |genome: &Genome| {
            genome.links.is_sorted_by(|one, other| one.innovation < other.innovation)
                && genome.links.iter().all(|gene| gene.ends[1] > inputs && gene.weight.abs() <= 1e6)
                && genome.hidden.iter().all(|&node| node >= self.interface.first_hidden())
        };
        outputs > 0
            && inputs.max(outputs) as usize <= MAX_NEURONS
            && self.counters.node >= self.interface.first_hidden()
            && self.counters.innovation < u64::MAX / 2
            && !self.species.is_empty()
            && self.species.iter().all(|species| species.size() > 0)
            && self.genomes().all(is_valid)
    }
}

/// Returns the number of children for each species, in proportion to its mean fitness above
/// `floor`, which equals the sum of its members' shared fitness. A stagnant species gets none,
/// unless it is one of the two best.
fn offspring_quotas(scored: &[ScoredSpecies], floor: f64, settings: &NeatSettings) -> Vec<usize> {
    let mut bests = Vec::from_iter(scored.iter().map(|own| own.ranking[0].0));
    bests.sort_by(|one, other| other.total_cmp(one));
    let second_best = bests[1.min(bests.len() - 1)];
    let share = |own: &ScoredSpecies| {
        let mean = own.ranking.iter().map(|member| member.0 - floor).sum::<f64>()
            / own.ranking.len() as f64;
        let may_breed = own.record.1 < settings.stagnation || own.ranking[0].0 >= second_best;
        if may_breed { mean.max(1e-100) } else { 0.0 }
    };
    let total: f64 = scored.iter().map(share).sum();
    // Rounding the running total makes the quotas add up to exactly the population size.
    let (mut cumulative, mut given) = (0.0, 0);
    let quota = |own: &ScoredSpecies| {
        cumulative += share(own);
        let due = (cumulative / total * f64::from(settings.population.max(1))).round() as usize;
        due - std::mem::replace(&mut given, due)
    };
    scored.iter().map(quota).collect()
}

impl Serialize for Neat {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        Self::serialize(self, serializer)
    }
}

impl<'de> Deserialize<'de> for Neat {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let neat = Some(Self::deserialize(deserializer)?).filter(Self::is_valid);
        neat.ok_or_else(|| serde::de::Error::custom("the NEAT population's genomes are damaged"))
    }
}
