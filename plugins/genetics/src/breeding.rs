//! The genetic algorithm's settings, and its crossover operators.

use std::marker::PhantomData;

use biotope_core::params::{Spec, Value};
use biotope_core::prelude::*;

use crate::Species;

/// The maximum number of parents of a child.
const MAX_PARENTS: usize = 16;

/// The genetic algorithm's settings: population size, selection, crossover and mutation.
///
/// All species share this resource, except those that have a [`BreedingOf`].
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
/// let mut breeding = Breeding::default();
/// breeding.population = 20;
/// breeding.selection = Selection::Tournament;
///
/// // `Bits` is a species that implements `Judge`.
/// let mut app = App::new();
/// app.insert_resource(breeding)
///     .insert_resource(Bits)
///     .add_plugins(EvolutionPlugin::<Bits>::default());
/// app.world_mut().run_schedule(Step);
///
/// let mut genomes = app.world_mut().query::<&Gene<Bits>>();
/// assert_eq!(genomes.iter(app.world()).count(), 20);
/// ```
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
    /// How parents are picked: in proportion to fitness, or to rank; as the best of a few; evenly
    /// from the top; or by drawing until one is accepted, with a chance in proportion to its fitness.
    #[param(default = Selection::Roulette)]
    pub selection: Selection,
    /// How a child mixes its parents: at one random cut, in the middle, gene by gene, or not at all.
    #[param(default = Crossover::Point)]
    pub crossover: Crossover,
    /// How many parents a child has.
    #[param(default = 2, limits = 2..=MAX_PARENTS as u32, slider = 2..=8)]
    pub parents: u32,
    /// For roulette and rejection, how fitness becomes a share of the wheel.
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

impl Breeding {
    /// Overwrites `child` with a crossover of the genomes returned by `pick`, which is called once
    /// for each parent.
    #[inline]
    pub(crate) fn recombine<'a, A: Clone + 'a>(
        &self,
        child: &mut Vec<A>,
        mut pick: impl FnMut(&mut Stream) -> &'a Vec<A>,
        stream: &mut Stream,
    ) {
        child.clone_from(pick(stream));
        if self.parents <= 2 {
            return self.crossover.mix(child, pick(stream), stream);
        }
        let mut others = [&[][..]; MAX_PARENTS - 1];
        let others = &mut others[..(self.parents as usize).min(MAX_PARENTS) - 1];
        others.fill_with(|| pick(stream));
        self.crossover.mix_many(child, others, stream);
    }
}

/// Settings for the species `S` alone. While this resource exists, the species ignores the shared
/// [`Breeding`].
#[derive(Resource)]
#[cfg_attr(feature = "reflect", derive(bevy_reflect::Reflect), reflect(Resource))]
pub struct BreedingOf<S: Species> {
    /// The settings that replace the shared ones.
    pub breeding: Breeding,
    #[cfg_attr(feature = "reflect", reflect(ignore))]
    species: PhantomData<S>,
}

impl<S: Species> BreedingOf<S> {
    /// Creates the resource with the given settings.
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

/// The method of selecting parents. Individuals of equal fitness always have equal chances.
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
    /// By rejection sampling: one that is drawn evenly is accepted with its share of the best one's
    /// fitness, after [`Scaling`]. The odds are those of [`Roulette`](Self::Roulette).
    Rejection,
}

/// The mapping from fitness to a share of the roulette wheel.
///
/// If any fitness is negative, all are first measured from the lowest. Individuals with a fitness
/// of positive infinity share the whole wheel.
#[derive(Choice, Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "reflect", derive(bevy_reflect::Reflect))]
#[non_exhaustive]
pub enum Scaling {
    /// The weight is the fitness.
    Linear,
    /// The weight is the square of the fitness.
    Squared,
    /// The weight doubles at even intervals from the worst fitness to the best, in any units.
    Exponential,
}

/// The operator that mixes the parents' genes into a child. With more than two parents, `Point` and
/// `Half` make one cut for each additional parent.
#[derive(Choice, Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "reflect", derive(bevy_reflect::Reflect))]
#[non_exhaustive]
pub enum Crossover {
    /// The first parent's genes before a random cut between two genes, and the second's after it.
    Point,
    /// The first half of the first parent's genes, and the second half of the second's.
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

    /// Like [`mix`](Self::mix), for several additional parents. Their segments follow in the order
    /// of `others`.
    fn mix_many<A: Clone>(self, child: &mut [A], others: &[&[A]], stream: &mut Stream) {
        let length = others.iter().map(|other| other.len()).fold(child.len(), usize::min);
        let mut cuts = [length; MAX_PARENTS];
        match self {
            Self::Point => cuts[..others.len()]
                .fill_with(|| (1 + stream.below(length.saturating_sub(1))).min(length)),
            Self::Half => {
                cuts =
                    std::array::from_fn(|cut| (length * (cut + 1) / (others.len() + 1)).min(length))
            }
            Self::None => {}
            Self::Uniform => {
                for (locus, own) in child[..length].iter_mut().enumerate() {
                    if let Some(other) = others.get(stream.below(others.len() + 1)) {
                        own.clone_from(&other[locus]);
                    }
                }
            }
        }
        cuts.sort_unstable();
        for (other, ends) in others.iter().zip(cuts.windows(2)) {
            child[ends[0]..ends[1]].clone_from_slice(&other[ends[0]..ends[1]]);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The parent that each of twelve genes has come from.
    fn origins(crossover: Crossover, parents: u32, stream: &mut Stream) -> Vec<usize> {
        let (genomes, mut child) =
            (Vec::from_iter((0..16).map(|parent| vec![parent; 12])), Vec::new());
        let (breeding, mut genomes) =
            (Breeding { crossover, parents, ..Breeding::default() }, genomes.iter());
        breeding.recombine(&mut child, |_| genomes.next().unwrap(), stream);
        child
    }

    #[test]
    fn several_parents_each_give_their_part() {
        let stream = &mut Stream::seeded(1);
        assert_eq!(origins(Crossover::Half, 4, stream), [0, 0, 0, 1, 1, 1, 2, 2, 2, 3, 3, 3]);
        assert_eq!(origins(Crossover::None, 16, stream), [0; 12]);
        let (mut counts, mut middles) = ([0.0_f64; 3], 0);
        for _ in 0..3_000 {
            origins(Crossover::Uniform, 3, stream)
                .into_iter()
                .for_each(|parent| counts[parent] += 1.0);
            let child = origins(Crossover::Point, 3, stream);
            assert!(child.is_sorted() && (child[0], child[11]) == (0, 2), "{child:?}");
            middles += u32::from(child.contains(&1));
        }
        assert!(
            counts.iter().all(|count| (count - 12_000.0).abs() < 4.0 * 8_000.0_f64.sqrt()),
            "{counts:?}"
        );
        // The two cuts coincide once in eleven times.
        assert!(middles.abs_diff(3_000 * 10 / 11) < 4 * 16, "{middles}");
    }
}
