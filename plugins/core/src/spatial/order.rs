//! Keeps the members of a spatial hash in order of [`Id`].
//!
//! The ECS's storage order depends on the history of spawns and despawns, so it must not affect
//! results. A hash therefore feeds its index in order of id. Often the storage is in that order
//! already, which [`IdOrder::follow_storage`] detects cheaply; otherwise an [`IdSorter`] sorts the
//! members incrementally.

use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use bevy_ecs::entity::Entity;

use crate::{Id, Workers};

/// Number of entities compared per parallel task.
const CHUNK: usize = 8192;

/// The members of a spatial hash in order of id, with a reverse look-up. An entity's position in
/// this order is its *source*.
#[derive(Debug, Default)]
pub(super) struct IdOrder {
    /// The members, indexed by source.
    pub entities: Vec<Entity>,
    /// Each member's source, indexed by `Entity::index_u32`. Entries for non-members are arbitrary,
    /// so a look-up must be checked against `entities`.
    sources: Vec<u32>,
    /// Whether `entities` has changed since `sources` was last updated.
    sources_are_stale: bool,
}

impl IdOrder {
    /// The source of `entity`, or `None` if it is not a member.
    #[inline]
    pub fn source(&self, entity: Entity) -> Option<usize> {
        let source = *self.sources.get(entity.index_u32() as usize)? as usize;
        (self.entities.get(source) == Some(&entity)).then_some(source)
    }

    /// The range of sources of `entities`, if they are all members and their sources are
    /// consecutive and ascending.
    #[inline(always)]
    pub fn run_of(&self, entities: &[Entity]) -> Option<Range<usize>> {
        let first = self.source(*entities.first()?)?;
        let sources = first..first + entities.len();
        are_equal(self.entities.get(sources.clone())?, entities).then_some(sources)
    }

    /// Takes the members in storage order, provided that this is also the order of id, as it
    /// usually is until an entity is despawned. `entities` must already be resized to the number of
    /// members.
    ///
    /// Returns `false` if the storage is out of order. `entities` may then be partly overwritten,
    /// and must be rebuilt by an [`IdSorter`].
    pub fn follow_storage(
        &mut self,
        tables: &mut dyn Iterator<Item = (&[Entity], &[Id])>,
        workers: &Workers,
    ) -> bool {
        let (mut first, mut last_id) = (0, Id(0));
        for (entities, ids) in tables.filter(|table| !table.0.is_empty()) {
            let listed = &mut self.entities[first..][..entities.len()];
            if ids[0] < last_id {
                return false;
            }
            // If the table's entities match the previous list, they are known to be sorted, and
            // their ids need not be read.
            let has_changed = AtomicBool::new(false);
            let chunks = listed.chunks(CHUNK).zip(entities.chunks(CHUNK));
            workers.for_each(entities.len(), chunks, |(old, new)| {
                has_changed.fetch_or(!are_equal(old, new), Relaxed);
            });
            if has_changed.into_inner() {
                if !ids.is_sorted() {
                    return false;
                }
                listed.copy_from_slice(entities);
                self.sources_are_stale = true;
            }
            (first, last_id) = (first + entities.len(), ids[ids.len() - 1]);
        }
        true
    }

    /// Rebuilds the look-up from entity to source, if `entities` has changed.
    pub fn update_sources(&mut self) {
        if !std::mem::take(&mut self.sources_are_stale) {
            return;
        }
        for (source, entity) in (0..).zip(&self.entities) {
            let index = entity.index_u32() as usize;
            if index >= self.sources.len() {
                self.sources.resize((index + 1).max(self.entities.len()), 0);
            }
            self.sources[index] = source;
        }
    }
}

/// Sorts members by id when the ECS does not store them in that order. `P` is the point type.
///
/// The sort is incremental: most members were present in the previous call and keep their relative
/// order, so only the newcomers need sorting.
#[derive(Debug, Default)]
pub(super) struct IdSorter<P> {
    /// The members as of the previous call, in order of id.
    listed: Vec<(Id, Entity)>,
    /// For each entry of `listed`, whether the current call has found it again.
    is_seen: Vec<bool>,
    /// Members found in the current call that could not be matched to an entry of `listed`.
    newcomers: Vec<(Id, Entity, P)>,
}

impl<P: Copy + Default> IdSorter<P> {
    /// Sorts `members` by id, and writes their entities to `order` and their points to `points`.
    pub fn sort(
        &mut self,
        members: impl Iterator<Item = (Id, Entity, P)>,
        order: &mut IdOrder,
        points: &mut Vec<P>,
    ) {
        points.resize(self.listed.len(), P::default());
        self.is_seen.clear();
        self.is_seen.resize(self.listed.len(), false);
        let (listed, is_seen, by_source) =
            (&self.listed[..], &mut self.is_seen[..], &mut points[..]);
        let (sources, newcomers) = (&order.sources[..], &mut self.newcomers);
        for (id, entity, point) in members {
            match sources.get(entity.index_u32() as usize).map(|&source| source as usize) {
                Some(source) if listed.get(source) == Some(&(id, entity)) => {
                    (is_seen[source], by_source[source]) = (true, point);
                }
                _ => newcomers.push((id, entity, point)),
            }
        }
        self.merge_newcomers(order, points);
    }

    /// Removes the members that were not seen again, and merges in the newcomers.
    fn merge_newcomers(&mut self, order: &mut IdOrder, points: &mut Vec<P>) {
        let mut is_seen = self.is_seen.iter();
        self.listed.retain(|_| is_seen.next() == Some(&true));
        let mut is_seen = self.is_seen.iter();
        points.retain(|_| is_seen.next() == Some(&true));

        // Newcomers usually have the highest ids and are simply appended. If one has a lower id,
        // the existing members that follow it are sorted again with the newcomers.
        let min_new_id = self.newcomers.iter().map(|newcomer| newcomer.0).min().unwrap_or_default();
        let kept = self.listed.partition_point(|member| member.0 <= min_new_id);
        let later = self.listed.drain(kept..).zip(points.drain(kept..));
        self.newcomers.extend(later.map(|((id, entity), point)| (id, entity, point)));
        self.newcomers.sort_unstable_by_key(|newcomer| newcomer.0);
        self.listed.extend(self.newcomers.iter().map(|&(id, entity, _)| (id, entity)));
        points.extend(self.newcomers.drain(..).map(|newcomer| newcomer.2));

        order.entities.clear();
        order.entities.extend(self.listed.iter().map(|member| member.1));
        order.sources_are_stale = true;
    }
}

/// Whether two slices of the same length hold the same entities. Unlike `==`, this has no early
/// exit, so it vectorises.
#[inline(always)]
fn are_equal(left: &[Entity], right: &[Entity]) -> bool {
    left.iter().zip(right).fold(0, |any, (a, b)| any | a.to_bits() ^ b.to_bits()) == 0
}
