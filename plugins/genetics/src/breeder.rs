//! Making one generation from the last.

use std::ops::Range;

use bevy_ecs::system::SystemParam;
use biotope_core::prelude::*;
use biotope_core::{Error, Result, Stream};

use crate::selection::Selector;
use crate::threads::{CHUNK_COST, for_each_timed};
use crate::{Breeding, BreedingOf, Fitness, Gene, Generation, Judge, Member, Species};

/// Reviews and breeds the entities with a [`Gene<S>`] and a [`Fitness`]. The entities stay, and get
/// their children's genes. The result is the same on any number of threads.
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

/// Kept between generations, so that breeding allocates nothing.
struct Buffers<S: Species> {
    /// In order of id.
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
    /// Brings the [`Generation`]'s figures and champion up to date with each individual's fitness.
    pub fn review(&mut self) {
        self.borrow_genes();
        self.generation.review(&self.buffers.members, &self.species);
        self.return_genes();
    }

    /// Replaces every genome with a child's, of fitness 0.
    pub fn breed(&mut self) {
        self.borrow_genes();
        self.make_children(&[]);
        self.replace_parents();
        self.return_genes();
    }

    /// Has `rate` set the fitness of all individuals at once, in order of id, and
    /// [reviews](Self::review) them.
    pub fn judge_with<T>(&mut self, rate: impl FnOnce(&mut [Member<S>]) -> T) -> T {
        self.borrow_genes();
        let verdict = rate(&mut self.buffers.members);
        self.generation.review(&self.buffers.members, &self.species);
        self.return_genes();
        verdict
    }

    /// Breeds, and has `rate` set the fitness of all children at once. If it fails, nothing has
    /// changed. `islands` are the sizes of groups, in order of id, that mate among themselves and
    /// share out the elites. Whoever is left over makes one more.
    pub fn advance_with<T>(
        &mut self,
        islands: &[usize],
        rate: impl FnOnce(&mut [Member<S>]) -> Result<T>,
    ) -> Result<T> {
        self.advance_by(islands, |children, _| rate(children))
    }

    /// How often the population has bred.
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
        let verdict = rate(&mut self.buffers.children, &self.species);
        if verdict.is_ok() {
            self.replace_parents();
            self.generation.review(&self.buffers.members, &self.species);
        }
        self.return_genes();
        verdict
    }

    pub(crate) fn has_reviewed(&self) -> bool {
        self.generation.champion.is_some()
    }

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
        let unborn = || Member {
            id: Id(0),
            entity: Entity::PLACEHOLDER,
            gene: Gene::default(),
            fitness: Fitness(0.0),
        };
        let (count, mut start) = (self.buffers.members.len(), 0);
        self.buffers.children.resize_with(count, unborn);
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

        // There can be several generations in one step.
        let brood = self.generation.number << 32;
        let each = 60 + 3 * species.length();
        let helping = CHUNK_COST.div_ceil(each);
        let chunks = (0..).step_by(helping).zip(children.chunks_mut(helping));
        self.workers.for_each(each.saturating_mul(members.len()), chunks, |(first, children)| {
            for (place, Member { gene, fitness, .. }) in (first..).zip(children) {
                *fitness = Fitness(0.0);
                if let Some(elite) = selector.ranked(place).filter(|_| place < elites) {
                    gene.0.clone_from(&members[elite].gene.0);
                    continue;
                }
                let mut stream = random.stream("breed", Id(members[place].id.0 ^ brood));
                let pick = |stream: &mut Stream| &members[selector.pick(stream)].gene.0;
                breeding.recombine(&mut gene.0, pick, &mut stream);
                gene.mutate(species, breeding.mutation_rate, &mut stream);
                species.finish(&mut gene.0, &mut stream);
            }
        });
    }

    /// The children take their parents' places.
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
    /// Works out every individual's fitness, and [reviews](Self::review) them.
    pub fn judge(&mut self) {
        self.borrow_genes();
        let workers = self.workers.with_own_interrupt();
        let trial = self.random.fixed_stream("trial", Id(self.generation.number));
        judge(&mut self.buffers.members, &*self.species, &trial, &workers);
        self.generation.review(&self.buffers.members, &self.species);
        self.return_genes();
    }

    /// Breeds and then judges. If the [`Workers`] are interrupted, nothing has changed.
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
