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
    pub places: Vec<u32>,
    pub places_are_stale: bool,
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
        let highest = self.entities.iter().map(|entity| entity.index_u32()).max();
        self.places.resize(highest.map_or(0, |index| index as usize + 1), 0);
        for (place, entity) in (0..).zip(&self.entities) {
            self.places[entity.index_u32() as usize] = place;
        }
    }
}

/// With no early exit, this vectorises.
#[inline(always)]
fn are_same(these: &[Entity], those: &[Entity]) -> bool {
    these.iter().zip(those).fold(0, |any, (this, that)| any | this.to_bits() ^ that.to_bits()) == 0
}
