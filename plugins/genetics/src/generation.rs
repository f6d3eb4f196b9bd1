//! Statistics of a population, and its fittest individuals.

use biotope_core::prelude::*;
use serde::{Deserialize, Serialize};

use crate::{Fitness, Gene, Member, Species};

/// Fitness is clamped to this magnitude in the statistics, so that they stay finite.
const MAX_MAGNITUDE: f64 = 1e100;

/// Diversity is estimated from at most this many pairs.
const MAX_PAIRS: usize = 500;

/// The generation number, statistics and champions of the species `S`.
///
/// The statistics come from the last [review](crate::Breeder::review). They exclude any NaN
/// fitness, and are always finite.
///
/// ```
/// use biotope_genetics::prelude::*;
/// # #[derive(Resource)]
/// # struct Bits;
/// # impl Species for Bits {
/// #     type Allele = bool;
/// #     fn length(&self) -> usize { 8 }
/// #     fn random(&self, _: usize, stream: &mut Stream) -> bool { stream.chance(0.5) }
/// # }
/// # impl Judge for Bits {
/// #     fn fitness(&self, bits: &[bool], _: &mut Stream) -> f64 {
/// #         bits.iter().filter(|bit| **bit).count() as f64
/// #     }
/// # }
///
/// // The fitness of `Bits` is the number of its genes that are true.
/// let mut app = App::new();
/// app.insert_resource(Bits).add_plugins(EvolutionPlugin::<Bits>::default());
/// app.world_mut().run_schedule(Step);
///
/// let generation = app.world().resource::<Generation<Bits>>();
/// let champion = generation.champion.as_ref().unwrap();
/// let ones = champion.gene.0.iter().filter(|bit| **bit).count();
/// assert_eq!(generation.best, ones as f64);
/// assert!(generation.mean <= generation.best);
/// ```
#[derive(Resource, Serialize, Deserialize)]
#[cfg_attr(feature = "reflect", derive(bevy_reflect::Reflect), reflect(Resource))]
#[serde(bound(serialize = "S::Allele: Serialize", deserialize = "S::Allele: Deserialize<'de>"))]
#[non_exhaustive]
pub struct Generation<S: Species> {
    /// The number of times that the population has bred.
    pub number: u64,
    /// The highest fitness.
    pub best: f64,
    /// The mean fitness.
    pub mean: f64,
    /// The standard deviation of fitness.
    pub spread: f64,
    /// The mean [difference](Species::difference) between two individuals' genes, from 0 to 1.
    pub diversity: f64,
    /// The fittest individual at the last review.
    pub champion: Option<Champion<S>>,
    /// The fittest individual at any review so far. In a tie, the earliest is kept.
    pub record: Option<Champion<S>>,
}

/// A copy of an individual that was the fittest of its generation.
#[derive(Serialize, Deserialize)]
#[cfg_attr(feature = "reflect", derive(bevy_reflect::Reflect))]
#[serde(bound(serialize = "S::Allele: Serialize", deserialize = "S::Allele: Deserialize<'de>"))]
#[non_exhaustive]
pub struct Champion<S: Species> {
    /// The champion's genome.
    pub gene: Gene<S>,
    /// The champion's fitness.
    pub fitness: Fitness,
    /// The champion's generation, counted from 0 for the founders.
    pub generation: u64,
}

impl<S: Species> Default for Generation<S> {
    fn default() -> Self {
        Self {
            number: 0,
            best: 0.0,
            mean: 0.0,
            spread: 0.0,
            diversity: 0.0,
            champion: None,
            record: None,
        }
    }
}

impl<S: Species> Generation<S> {
    pub(crate) fn review(&mut self, members: &[Member<S>], species: &S) {
        let known = members.iter().map(|member| member.fitness.0).filter(|own| !own.is_nan());
        let values = known.map(|own| own.clamp(-MAX_MAGNITUDE, MAX_MAGNITUDE));
        let count = values.clone().count().max(1) as f64;
        self.best = values.clone().reduce(f64::max).unwrap_or(0.0);
        self.mean = values.clone().fold(0.0, |sum, own| sum + own) / count;
        let squares = values.fold(0.0, |sum, own| sum + (own - self.mean) * (own - self.mean));
        self.spread = (squares / count).sqrt();
        self.diversity = diversity(members, species);

        let beats = |one: Fitness, other: Fitness| one.sort_key() > other.sort_key();
        let fitter = |best: &'_ Member<S>, rival: &'_ Member<S>| beats(rival.fitness, best.fitness);
        if let Some(best) =
            members.iter().reduce(|best, rival| if fitter(best, rival) { rival } else { best })
        {
            set_champion(&mut self.champion, best, self.number);
            if self.record.as_ref().is_none_or(|record| beats(best.fitness, record.fitness)) {
                set_champion(&mut self.record, best, self.number);
            }
        }
    }
}

/// Copies `member` into `slot`, reusing the previous champion's allocation.
fn set_champion<S: Species>(slot: &mut Option<Champion<S>>, member: &Member<S>, generation: u64) {
    let mut gene = slot.take().map(|champion| champion.gene).unwrap_or_default();
    gene.0.clone_from(&member.gene.0);
    *slot = Some(Champion { gene, fitness: member.fitness, generation });
}

/// Estimates the mean difference per gene between two individuals. Children are bred independently,
/// so pairing the two halves of the population gives random pairs.
fn diversity<S: Species>(members: &[Member<S>], species: &S) -> f64 {
    let (first, second) = members.split_at(members.len() / 2);
    let (mut total, mut genes) = (0.0, 0);
    for (Member { gene: one, .. }, Member { gene: other, .. }) in
        first.iter().zip(second).rev().take(MAX_PAIRS)
    {
        let differences =
            one.0.iter().zip(&other.0).map(|(one, other)| species.difference(one, other));
        genes += differences.len();
        total += f64::from(differences.sum::<f32>());
    }
    total / genes.max(1) as f64
}
