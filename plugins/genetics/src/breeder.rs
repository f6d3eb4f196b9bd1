//! [`Breeder`], the system parameter that produces each generation from the previous one.
//!
//! Each operation moves the genomes out of their entities into a buffer sorted by id, works on that
//! buffer, and moves them back. The result is therefore independent of the order of entities.

use std::ops::Range;

use bevy_ecs::system::SystemParam;
use biotope_core::prelude::*;
use biotope_core::{Error, Result, Stream};

use crate::selection::Selector;
use crate::threads::{CHUNK_COST, for_each_timed};
use crate::{Breeding, BreedingOf, Fitness, Gene, Generation, Judge, Member, Species};

/// A system parameter that reviews and breeds the entities with a [`Gene<S>`] and a [`Fitness`].
///
/// Breeding keeps the entities and replaces their genomes with the children's. The result is the
/// same on any number of threads. [`GeneticsPlugin`](crate::GeneticsPlugin) has an example.
#[derive(SystemParam)]
pub struct Breeder<'w, 's, S: Species> {
    individuals: Query<'w, 's, (&'static Id, Entity, &'static mut Gene<S>, &'static mut Fitness)>,
    generation: ResMut<'w, Generation<S>>,
    species: Res<'w, S>,
    shared_breeding: Res<'w, Breeding>,
    own_breeding: Option<Res<'w, BreedingOf<S>>>,
    random: Random<'w>,
    workers: Res<'w, Workers>,
    buffers: Local<'s, Buffers<S>>,
}

/// Scratch buffers, reused between generations to avoid allocation.
struct Buffers<S: Species> {
    /// The current individuals, sorted by id. Empty between operations.
    members: Vec<Member<S>>,
    children: Vec<Member<S>>,
    selector: Selector,
}

impl<S: Species> Default for Buffers<S> {
    fn default() -> Self {
        Self { members: Vec::new(), children: Vec::new(), selector: Selector::default() }
    }
}

impl<S: Species> Breeder<'_, '_, S> {
    /// Updates the statistics and champion in [`Generation`] from each individual's current
    /// fitness.
    pub fn review(&mut self) {
        self.borrow_genes();
        self.generation.review(&self.buffers.members, &self.species);
        self.return_genes();
    }

    /// Replaces every genome with a child's, and resets its fitness to 0.
    pub fn breed(&mut self) {
        self.borrow_genes();
        self.make_children(&[]);
        self.replace_parents();
        self.return_genes();
    }

    /// Calls `rate` to set the fitness of all individuals, which are sorted by id, and then
    /// [reviews](Self::review) them. Returns the result of `rate`.
    pub fn judge_with<T>(&mut self, rate: impl FnOnce(&mut [Member<S>]) -> T) -> T {
        self.borrow_genes();
        let result = rate(&mut self.buffers.members);
        self.generation.review(&self.buffers.members, &self.species);
        self.return_genes();
        result
    }

    /// Breeds a generation, calls `rate` to set the fitness of all children, and reviews them. If
    /// `rate` returns an error, the population is unchanged.
    ///
    /// `islands` gives the sizes of consecutive groups, in order of id, that mate only among
    /// themselves. Any remaining individuals form one more island. The elites are divided among the
    /// islands in proportion to their size, rounding up.
    pub fn advance_with<T>(
        &mut self,
        islands: &[usize],
        rate: impl FnOnce(&mut [Member<S>]) -> Result<T>,
    ) -> Result<T> {
        self.advance_by(islands, |children, _| rate(children))
    }

    /// Returns the number of times that the population has bred.
    pub fn generation(&self) -> u64 {
        self.generation.number
    }

    fn advance_by<T>(
        &mut self,
        islands: &[usize],
        rate: impl FnOnce(&mut [Member<S>], &S) -> Result<T>,
    ) -> Result<T> {
        self.borrow_genes();
        self.make_children(islands);
        let result = rate(&mut self.buffers.children, &self.species);
        if result.is_ok() {
            self.replace_parents();
            self.generation.review(&self.buffers.members, &self.species);
        }
        self.return_genes();
        result
    }

    pub(crate) fn has_reviewed(&self) -> bool {
        self.generation.champion.is_some()
    }

    /// Moves the genomes out of their entities into `members`. `return_genes` moves them back.
    fn borrow_genes(&mut self) {
        let members = &mut self.buffers.members;
        members.extend(self.individuals.iter_mut().map(|(&id, entity, mut gene, fitness)| {
            Member { id, entity, gene: std::mem::take(&mut *gene), fitness: *fitness }
        }));
        members.sort_unstable_by_key(|member| member.id);
    }

    fn return_genes(&mut self) {
        for member in self.buffers.members.drain(..) {
            if let Ok((.., mut gene, mut fitness)) = self.individuals.get_mut(member.entity) {
                (*gene, *fitness) = (member.gene, member.fitness);
            }
        }
    }

    fn make_children(&mut self, islands: &[usize]) {
        let placeholder = || Member {
            id: Id(0),
            entity: Entity::PLACEHOLDER,
            gene: Gene::default(),
            fitness: Fitness(0.0),
        };
        let (count, mut start) = (self.buffers.members.len(), 0);
        self.buffers.children.resize_with(count, placeholder);
        for &size in islands.iter().chain([&count]) {
            let end = start + size.min(count - start);
            self.breed_island(start..end);
            start = end;
        }
    }

    fn breed_island(&mut self, island: Range<usize>) {
        let Buffers { members, children, selector } = &mut *self.buffers;
        let breeding =
            self.own_breeding.as_ref().map_or(&*self.shared_breeding, |own| &own.breeding);
        let elites = (breeding.elites as usize * island.len()).div_ceil(members.len().max(1));
        let (members, children) = (&members[island.clone()], &mut children[island]);
        let (species, random) = (&*self.species, &self.random);
        selector.prepare(members.iter().map(|member| member.fitness), breeding);

        // Key the streams by generation too, since one step can hold several generations.
        let generation_key = self.generation.number << 32;
        let cost_per_child = 60 + 3 * species.length();
        let chunk_size = CHUNK_COST.div_ceil(cost_per_child);
        let chunks = (0..).step_by(chunk_size).zip(children.chunks_mut(chunk_size));
        self.workers.for_each(
            cost_per_child.saturating_mul(members.len()),
            chunks,
            |(first, children)| {
                for (place, Member { gene, fitness, .. }) in (first..).zip(children) {
                    *fitness = Fitness(0.0);
                    if let Some(elite) = selector.ranked(place).filter(|_| place < elites) {
                        gene.0.clone_from(&members[elite].gene.0);
                        continue;
                    }
                    let mut stream =
                        random.stream("breed", Id(members[place].id.0 ^ generation_key));
                    let pick = |stream: &mut Stream| &members[selector.pick(stream)].gene.0;
                    breeding.recombine(&mut gene.0, pick, &mut stream);
                    gene.mutate(species, breeding.mutation_rate, &mut stream);
                    species.finish(&mut gene.0, &mut stream);
                }
            },
        );
    }

    /// Replaces the members with their children, and advances the generation number.
    fn replace_parents(&mut self) {
        let Buffers { members, children, .. } = &mut *self.buffers;
        for (member, child) in members.iter_mut().zip(children) {
            std::mem::swap(&mut member.gene, &mut child.gene);
            member.fitness = child.fitness;
        }
        self.generation.number = self.generation.number.saturating_add(1);
    }
}

impl<S: Judge> Breeder<'_, '_, S> {
    /// Evaluates every individual's fitness, and [reviews](Self::review) the population.
    pub fn judge(&mut self) {
        self.borrow_genes();
        let workers = self.workers.with_own_interrupt();
        let trial = self.random.fixed_stream("trial", Id(self.generation.number));
        judge(&mut self.buffers.members, &*self.species, &trial, &workers);
        self.generation.review(&self.buffers.members, &self.species);
        self.return_genes();
    }

    /// Breeds and then evaluates one generation. If the [`Workers`] are interrupted, returns an
    /// error and leaves the population unchanged.
    pub fn advance(&mut self) -> Result<()> {
        let trial = self.random.fixed_stream("trial", Id(self.generation.number.saturating_add(1)));
        let workers = self.workers.clone();
        self.advance_by(&[], |children, species| {
            judge(children, species, &trial, &workers);
            if workers.interrupt().is_raised() { Err(Error::Interrupted) } else { Ok(()) }
        })
    }
}

fn judge<S: Judge>(members: &mut [Member<S>], species: &S, trial: &Stream, workers: &Workers) {
    for_each_timed(members, workers, |_, member| {
        member.fitness = Fitness(species.fitness(&member.gene.0, &mut trial.clone()));
    });
}
