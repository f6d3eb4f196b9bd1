//! Genomes, and what they are made of.

use biotope_core::Stream;
use biotope_core::prelude::*;
use serde::{Deserialize, Serialize};

/// What one kind of genome is made of. It is a resource, so it can hold the problem's data.
pub trait Species: Resource {
    /// One gene's value: a letter, a force, a weight. Crossover never cuts through one.
    type Allele: Clone + PartialEq + Send + Sync + 'static;

    /// The number of genes in a genome.
    fn length(&self) -> usize;

    /// A random value for the gene at place `locus`.
    fn random(&self, locus: usize, stream: &mut Stream) -> Self::Allele;

    /// The genome of the `number`-th founder. Unless overridden, every gene is drawn at random.
    fn founder(&self, number: u64, stream: &mut Stream) -> Vec<Self::Allele> {
        let _ = number;
        (0..self.length()).map(|locus| self.random(locus, stream)).collect()
    }

    /// Changes a gene that mutation has struck. Unless overridden, it is drawn afresh.
    fn mutate(&self, allele: &mut Self::Allele, locus: usize, stream: &mut Stream) {
        *allele = self.random(locus, stream);
    }

    /// Has the last word on a child after crossover and mutation, for changes that span its genes.
    fn finish(&self, alleles: &mut [Self::Allele], stream: &mut Stream) {
        let _ = (alleles, stream);
    }

    /// How unlike two values of a gene are, from 0 to 1. Diversity is the mean of this.
    fn difference(&self, one: &Self::Allele, other: &Self::Allele) -> f32 {
        f32::from(one != other)
    }
}

/// A species whose fitness follows from the genome alone.
pub trait Judge: Species {
    /// Higher is better. It is called on many threads at once. Each individual of a generation
    /// gets the same `stream`, so that a random trial is fair.
    fn fitness(&self, alleles: &[Self::Allele], stream: &mut Stream) -> f64;
}

/// An individual's genome.
#[derive(Component, Serialize, Deserialize)]
#[cfg_attr(feature = "reflect", derive(bevy_reflect::Reflect), reflect(Component))]
#[serde(bound(serialize = "S::Allele: Serialize", deserialize = "S::Allele: Deserialize<'de>"))]
#[require(Id)]
pub struct Gene<S: Species>(pub Vec<S::Allele>);

impl<S: Species> Gene<S> {
    /// With every gene drawn at random.
    pub fn random(species: &S, stream: &mut Stream) -> Self {
        Self((0..species.length()).map(|locus| species.random(locus, stream)).collect())
    }

    /// Mutates each gene with the chance `rate`.
    #[inline]
    pub fn mutate(&mut self, species: &S, rate: f32, stream: &mut Stream) {
        mutate_each(&mut self.0, rate, stream, |allele, locus, stream| {
            species.mutate(allele, locus, stream)
        });
    }
}

/// Calls `change` with each gene that mutation strikes, with the chance `rate`, and with its index.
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

/// How good an individual is; higher is better. Any value works, and NaN counts as the worst.
#[derive(Component, Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "reflect", derive(bevy_reflect::Reflect), reflect(Component, Default))]
#[serde(from = "Bits", into = "Bits")]
pub struct Fitness(pub f64);

impl Fitness {
    /// The value to compare by, which is never NaN or -0.
    #[inline]
    pub(crate) fn sort_key(self) -> f64 {
        if self.0.is_nan() { f64::NEG_INFINITY } else { self.0 + 0.0 }
    }
}

/// A saved run may hold no infinite float, so a fitness is saved as a whole number.
#[derive(Serialize, Deserialize)]
struct Bits(u64);

impl From<Fitness> for Bits {
    fn from(Fitness(value): Fitness) -> Self {
        // Processors differ in the bits of the NaN that they make.
        Self(if value.is_nan() { u64::MAX } else { value.to_bits() })
    }
}

impl From<Bits> for Fitness {
    fn from(Bits(bits): Bits) -> Self {
        Self(f64::from_bits(bits))
    }
}

/// An individual whose genome has been lent out of its entity.
pub struct Member<S: Species> {
    pub(crate) id: Id,
    pub(crate) entity: Entity,
    /// Its genome.
    pub gene: Gene<S>,
    /// How good it is.
    pub fitness: Fitness,
}
