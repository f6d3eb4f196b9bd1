//! Genomes and fitness, and the traits with which an app defines its own kind of genome.

use biotope_core::Stream;
use biotope_core::prelude::*;
use serde::{Deserialize, Serialize};

/// Defines one kind of genome: its length, the type of its genes, and how they mutate.
///
/// A species is a resource, so it can hold the problem's data.
///
/// ```
/// use biotope_genetics::prelude::*;
///
/// #[derive(Resource)]
/// struct Digits;
///
/// impl Species for Digits {
///     type Allele = u8;
///
///     fn length(&self) -> usize {
///         4
///     }
///
///     fn random(&self, _locus: usize, stream: &mut Stream) -> u8 {
///         stream.below(10) as u8
///     }
/// }
///
/// let genome = Gene::random(&Digits, &mut Stream::seeded(1));
/// assert_eq!(genome.0.len(), 4);
/// assert!(genome.0.iter().all(|&digit| digit < 10));
/// ```
pub trait Species: Resource {
    /// The value of one gene, such as a letter, a force or a weight. Crossover never splits one.
    type Allele: Clone + PartialEq + Send + Sync + 'static;

    /// The number of genes in a genome.
    fn length(&self) -> usize;

    /// Returns a random value for the gene at index `locus`.
    fn random(&self, locus: usize, stream: &mut Stream) -> Self::Allele;

    /// Returns the genome of founder `number` of the initial population. By default, every gene is
    /// random.
    fn founder(&self, number: u64, stream: &mut Stream) -> Vec<Self::Allele> {
        let _ = number;
        (0..self.length()).map(|locus| self.random(locus, stream)).collect()
    }

    /// Mutates the gene at index `locus`. By default, it is replaced with a random value.
    fn mutate(&self, allele: &mut Self::Allele, locus: usize, stream: &mut Stream) {
        *allele = self.random(locus, stream);
    }

    /// Post-processes a child after crossover and mutation, for changes that span several genes. By
    /// default, it does nothing.
    fn finish(&self, alleles: &mut [Self::Allele], stream: &mut Stream) {
        let _ = (alleles, stream);
    }

    /// Returns the distance between two values of a gene, from 0 to 1. By default, it is 0 for
    /// equal values and otherwise 1. [`Generation::diversity`](crate::Generation::diversity) is its
    /// mean.
    fn difference(&self, one: &Self::Allele, other: &Self::Allele) -> f32 {
        f32::from(one != other)
    }
}

/// A species whose fitness is a function of the genome alone.
pub trait Judge: Species {
    /// Returns a genome's fitness; higher is better.
    ///
    /// Called on many threads at once. All individuals of a generation get the same `stream`
    /// (common random numbers), so that a random trial is fair.
    fn fitness(&self, alleles: &[Self::Allele], stream: &mut Stream) -> f64;
}

/// An individual's genome: one allele for each locus.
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
///
/// // `Bits` is a species whose genes are random booleans.
/// let mut genome = Gene::<Bits>(vec![false; 100]);
/// let mut stream = Stream::seeded(1);
/// genome.mutate(&Bits, 0.0, &mut stream);
/// assert!(!genome.0.contains(&true));
/// genome.mutate(&Bits, 1.0, &mut stream);
/// assert!(genome.0.contains(&true));
/// ```
#[derive(Component, Serialize, Deserialize)]
#[cfg_attr(feature = "reflect", derive(bevy_reflect::Reflect), reflect(Component))]
#[serde(bound(serialize = "S::Allele: Serialize", deserialize = "S::Allele: Deserialize<'de>"))]
#[require(Id)]
pub struct Gene<S: Species>(pub Vec<S::Allele>);

impl<S: Species> Gene<S> {
    /// Creates a genome in which every gene is random.
    pub fn random(species: &S, stream: &mut Stream) -> Self {
        Self((0..species.length()).map(|locus| species.random(locus, stream)).collect())
    }

    /// Mutates each gene independently with probability `rate`.
    #[inline]
    pub fn mutate(&mut self, species: &S, rate: f32, stream: &mut Stream) {
        mutate_each(&mut self.0, rate, stream, |allele, locus, stream| {
            species.mutate(allele, locus, stream)
        });
    }
}

/// Selects each of `alleles` independently with probability `rate`, and calls `change` with each
/// selected allele and its index.
#[inline]
pub fn mutate_each<A>(
    alleles: impl IntoIterator<Item = A>,
    rate: f32,
    stream: &mut Stream,
    mut change: impl FnMut(A, usize, &mut Stream),
) {
    for (locus, allele) in alleles.into_iter().enumerate() {
        if stream.chance(rate) {
            change(allele, locus, stream);
        }
    }
}

impl<S: Species> Clone for Gene<S> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<S: Species> Default for Gene<S> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

/// An individual's fitness; higher is better. Any value is allowed, and NaN ranks lowest.
#[derive(Component, Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "reflect", derive(bevy_reflect::Reflect), reflect(Component, Default))]
#[serde(from = "Bits", into = "Bits")]
pub struct Fitness(pub f64);

impl Fitness {
    /// Returns the value for comparisons, with NaN mapped to negative infinity and -0 to 0.
    #[inline]
    pub(crate) fn sort_key(self) -> f64 {
        if self.0.is_nan() { f64::NEG_INFINITY } else { self.0 + 0.0 }
    }
}

/// The saved form of a fitness: its bit pattern, because a saved run cannot hold non-finite floats.
#[derive(Serialize, Deserialize)]
struct Bits(u64);

impl From<Fitness> for Bits {
    fn from(Fitness(value): Fitness) -> Self {
        // NaN bit patterns differ between processors, so save a canonical one.
        Self(if value.is_nan() { u64::MAX } else { value.to_bits() })
    }
}

impl From<Bits> for Fitness {
    fn from(Bits(bits): Bits) -> Self {
        Self(f64::from_bits(bits))
    }
}

/// An individual whose genome a [`Breeder`](crate::Breeder) has temporarily moved out of its
/// entity, for evaluation in a batch.
pub struct Member<S: Species> {
    pub(crate) id: Id,
    pub(crate) entity: Entity,
    /// The individual's genome.
    pub gene: Gene<S>,
    /// The individual's fitness.
    pub fitness: Fitness,
}
