//! The members of a spatial hash, in order of id.

use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use bevy_ecs::entity::Entity;

use crate::{Id, Workers};

const CHUNK: usize = 8192;

/// An entity's place in this order is its *source*.
#[derive(Debug, Default)]
pub(super) struct IdOrder {
    pub entities: Vec<Entity>,
    /// Each entity's source, by the entity's own index.
    places: Vec<u32>,
    places_are_stale: bool,
}

impl IdOrder {
    #[inline]
    pub fn source(&self, entity: Entity) -> Option<usize> {
        let place = *self.places.get(entity.index_u32() as usize)? as usize;
        (self.entities.get(place) == Some(&entity)).then_some(place)
    }

    /// The sources of these entities, if they follow one another.
    #[inline(always)]
    pub fn run_of(&self, entities: &[Entity]) -> Option<Range<usize>> {
        let first = self.source(*entities.first()?)?;
        let sources = first..first + entities.len();
        are_same(self.entities.get(sources.clone())?, entities).then_some(sources)
    }

    /// Lists the members as their tables have them if that is in order of id, as it is until
    /// something is despawned. Returns whether it was. The list must have their number already.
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
            // An unchanged stretch of entities was in order the last time.
            let has_changed = AtomicBool::new(false);
            let chunks = listed.chunks(CHUNK).zip(entities.chunks(CHUNK));
            workers.for_each(entities.len(), chunks, |(old, new)| {
                has_changed.fetch_or(!are_same(old, new), Relaxed);
            });
            if has_changed.into_inner() {
                if !ids.is_sorted() {
                    return false;
                }
                listed.copy_from_slice(entities);
                self.places_are_stale = true;
            }
            (first, last_id) = (first + entities.len(), ids[ids.len() - 1]);
        }
        true
    }

    /// Brings the places up to date with the list.
    pub fn note_places(&mut self) {
        if !std::mem::take(&mut self.places_are_stale) {
            return;
        }
        for (place, entity) in (0..).zip(&self.entities) {
            let index = entity.index_u32() as usize;
            if index >= self.places.len() {
                self.places.resize((index + 1).max(self.entities.len()), 0);
            }
            self.places[index] = place;
        }
    }
}

/// Puts members in order when their storage is not. Most were here the last time and keep their
/// order, so only newcomers need sorting.
#[derive(Debug, Default)]
pub(super) struct Roll<P> {
    /// The members at the last call, by id, and whether each has been seen again since.
    listed: Vec<(Id, Entity)>,
    is_seen: Vec<bool>,
    newcomers: Vec<(Id, Entity, P)>,
}

impl<P: Copy + Default> Roll<P> {
    /// Lists these members in `order`, and their points by source.
    pub fn call(
        &mut self,
        members: impl Iterator<Item = (Id, Entity, P)>,
        order: &mut IdOrder,
        points: &mut Vec<P>,
    ) {
        points.resize(self.listed.len(), P::default());
        self.is_seen.clear();
        self.is_seen.resize(self.listed.len(), false);
        let (listed, is_seen, by_place) =
            (&self.listed[..], &mut self.is_seen[..], &mut points[..]);
        let (places, newcomers) = (&order.places[..], &mut self.newcomers);
        for (id, entity, point) in members {
            match places.get(entity.index_u32() as usize).map(|&place| place as usize) {
                Some(place) if listed.get(place) == Some(&(id, entity)) => {
                    (is_seen[place], by_place[place]) = (true, point);
                }
                _ => newcomers.push((id, entity, point)),
            }
        }
        self.close_ranks(order, points);
    }

    /// Drops those that were not seen, and takes in the newcomers.
    fn close_ranks(&mut self, order: &mut IdOrder, points: &mut Vec<P>) {
        let mut is_seen = self.is_seen.iter();
        self.listed.retain(|_| is_seen.next() == Some(&true));
        let mut is_seen = self.is_seen.iter();
        points.retain(|_| is_seen.next() == Some(&true));

        // A newcomer seldom has an old id. Those who come after it are then sorted afresh too.
        let least = self.newcomers.iter().map(|newcomer| newcomer.0).min().unwrap_or_default();
        let kept = self.listed.partition_point(|member| member.0 <= least);
        let later = self.listed.drain(kept..).zip(points.drain(kept..));
        self.newcomers.extend(later.map(|((id, entity), point)| (id, entity, point)));
        self.newcomers.sort_unstable_by_key(|newcomer| newcomer.0);
        self.listed.extend(self.newcomers.iter().map(|&(id, entity, _)| (id, entity)));
        points.extend(self.newcomers.drain(..).map(|newcomer| newcomer.2));

        order.entities.clear();
        order.entities.extend(self.listed.iter().map(|member| member.1));
        order.places_are_stale = true;
    }
}

/// With no early exit, this vectorises.
#[inline(always)]
fn are_same(these: &[Entity], those: &[Entity]) -> bool {
    these.iter().zip(those).fold(0, |any, (this, that)| any | this.to_bits() ^ that.to_bits()) == 0
}
