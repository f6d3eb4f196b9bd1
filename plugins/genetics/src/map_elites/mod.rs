//! MAP-Elites, after Mouret and Clune (2015): a quality-diversity search.
//!
//! Each batch varies randomly chosen elites, evaluates the children, and offers them to an
//! [`Archive`], which keeps the fittest genome for each combination of measures.

mod archive;
#[cfg(test)]
mod tests;

use std::marker::PhantomData;

pub use archive::{Archive, ArchiveAxis, Elite};
use biotope_core::prelude::*;
use biotope_core::{Error, Result};

use crate::threads::for_each_timed;
use crate::{Breeding, BreedingOf, Gene, Species};

/// A species whose genomes have measures (behaviour descriptors) as well as a fitness, so that they
/// can fill an [`Archive`].
pub trait Measured: Species {
    /// Evaluates a genome: writes one value to `measures` for each of the archive's axes, and
    /// returns the fitness.
    ///
    /// Called on many threads at once. All genomes of a batch get the same `stream`, so that a
    /// random trial is fair.
    fn assess(&self, alleles: &[Self::Allele], measures: &mut [f64], stream: &mut Stream) -> f64;

    /// Turns `child`, a copy of one elite, into its offspring. `mate` is a second random elite. By
    /// default, this applies the crossover and mutation set in `breeding`, and then
    /// [`Species::finish`].
    fn vary(
        &self,
        child: &mut Gene<Self>,
        mate: &[Self::Allele],
        breeding: &Breeding,
        stream: &mut Stream,
    ) where
        Self: Sized,
    {
        breeding.crossover.mix(&mut child.0, mate, stream);
        child.mutate(self, breeding.mutation_rate, stream);
        self.finish(&mut child.0, stream);
    }
}

/// Runs MAP-Elites, evaluating one batch of genomes in each [`Step`]. The app must insert the
/// species and its [`Archive`]. [`Breeding::population`] is the batch size.
///
/// ```
/// use biotope_genetics::prelude::*;
///
/// /// The best word of eight bits, for each number of ones.
/// #[derive(Resource)]
/// struct Bits;
///
/// impl Species for Bits {
///     type Allele = bool;
///
///     fn length(&self) -> usize {
///         8
///     }
///
///     fn random(&self, _locus: usize, stream: &mut Stream) -> bool {
///         stream.chance(0.5)
///     }
/// }
///
/// impl Measured for Bits {
///     fn assess(&self, bits: &[bool], measures: &mut [f64], _: &mut Stream) -> f64 {
///         measures[0] = bits.iter().filter(|bit| **bit).count() as f64;
///         bits.iter().fold(0.0, |number, &bit| 2.0 * number + f64::from(bit))
///     }
/// }
///
/// let mut app = App::new();
/// app.insert_resource(Bits)
///     .insert_resource(Archive::<Bits>::new([ArchiveAxis::new(-0.5..8.5, 9)]))
///     .add_plugins(MapElitesPlugin::<Bits>::default());
/// (0..100).for_each(|_| app.world_mut().run_schedule(Step));
/// let archive = app.world().resource::<Archive<Bits>>();
/// assert_eq!(archive.coverage(), 1.0);
/// assert_eq!(archive.get(&[3.0]).unwrap().fitness.0, f64::from(0b1110_0000));
/// ```
pub struct MapElitesPlugin<S>(PhantomData<S>);

impl<S> Default for MapElitesPlugin<S> {
    fn default() -> Self {
        Self(PhantomData)
    }
}

impl<S: Measured> Plugin for MapElitesPlugin<S> {
    fn build(&self, app: &mut App) {
        app.require_plugin(CorePlugin)
            .init_resource::<Breeding>()
            .add_sliders::<Breeding>()
            .add_sliders::<BreedingOf<S>>()
            // It changes only its own archive.
            .add_systems(Step, advance::<S>.in_set(Stage::Breed).ambiguous_with_all());
    }
}

/// A genome under evaluation. Candidates are reused between batches to avoid allocation.
struct Candidate<S: Species> {
    gene: Gene<S>,
    measures: Vec<f64>,
    fitness: f64,
}

fn advance<S: Measured>(
    mut archive: ResMut<Archive<S>>,
    species: Res<S>,
    (shared, own): (Res<Breeding>, Option<Res<BreedingOf<S>>>),
    (random, workers): (Random, Res<Workers>),
    mut halt: ResMut<Halt>,
    mut batch: Local<Vec<Candidate<S>>>,
) {
    let breeding = own.as_ref().map_or(&*shared, |own| &own.breeding);
    let placeholder = || Candidate { gene: Gene::default(), measures: Vec::new(), fitness: 0.0 };
    batch.resize_with(breeding.population as usize, placeholder);
    let outcome = evaluate_batch(&mut batch, &archive, &species, breeding, &random, &workers);
    halt.report(outcome.map(|()| {
        batch.iter().for_each(|own| _ = archive.offer(&own.gene.0, own.fitness, &own.measures));
    }));
}

/// Breeds and evaluates each candidate. While the archive is empty, candidates are founders.
fn evaluate_batch<S: Measured>(
    batch: &mut [Candidate<S>],
    archive: &Archive<S>,
    species: &S,
    breeding: &Breeding,
    random: &Random,
    workers: &Workers,
) -> Result<()> {
    let (streams, before) = (random.streams("vary"), archive.evaluations());
    let trial = random.fixed_stream("trial", Id(before));
    let attempt = |place: usize, Candidate { gene, measures, fitness }: &mut Candidate<S>| {
        let number = before.wrapping_add(place as u64);
        let stream = &mut streams(Id(number));
        match archive.pick(stream).zip(archive.pick(stream)) {
            Some((parent, mate)) => {
                gene.0.clone_from(&parent.gene.0);
                species.vary(gene, &mate.gene.0, breeding, stream);
            }
            None => gene.0 = species.founder(number, stream),
        }
        measures.clear();
        measures.resize(archive.axes().len(), 0.0);
        *fitness = species.assess(&gene.0, measures, &mut trial.clone());
    };
    for_each_timed(batch, workers, attempt);
    if workers.interrupt().is_raised() { Err(Error::Interrupted) } else { Ok(()) }
}
