//! Capturing, restoring and hashing a world's simulation state.
//!
//! The state consists of the components and resources that plugins register through `SaveState`.
//! Saves, snapshots, keyframes and undo checkpoints all store a [`State`]. Entities are ordered by
//! [`Id`], so neither that nor the [`Digest`] depends on Bevy's storage order.

mod finite;

use std::collections::BTreeMap;
use std::fmt::{self, Display};

use bevy_ecs::prelude::*;
use biotope_core::internal::{Column, NextId, Registry};
use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::Xxh3Default;

use crate::{Id, MAX_AGENTS, Result, quoted, refuse};

/// A serialised copy of a world's simulation state.
#[derive(Serialize, Deserialize)]
pub(crate) struct State {
    /// The id that the next spawned entity will receive.
    next_id: u64,
    /// The entities' ids, in ascending order. A column's row numbers index this list.
    ids: Vec<Id>,
    /// The encoded values of each component or resource type, keyed by its registered name.
    columns: BTreeMap<String, Column>,
}

impl State {
    /// Encodes every registered component and resource that is present in `world`.
    pub fn capture(world: &World) -> Result<Self> {
        let (ids, entities) = entities_by_id(world);
        let mut columns = BTreeMap::new();
        for (name, codec) in &world.resource::<Registry>().0 {
            if let Some(column) = (codec.encode)(world, &entities)? {
                columns.insert((*name).to_owned(), column);
            }
        }
        Ok(Self { next_id: world.resource::<NextId>().0, ids, columns })
    }

    /// The approximate memory used by this state, in bytes.
    pub fn bytes(&self) -> usize {
        let bytes = |column: &Column| {
            column.values.capacity() + column.rows.as_ref().map_or(0, |rows| 4 * rows.capacity())
        };
        size_of_val(&self.ids[..]) + self.columns.values().map(bytes).sum::<usize>()
    }

    /// Refuses a state that contains NaN or infinity, naming the column at fault.
    pub fn check_finite(&self) -> Result<()> {
        for (name, column) in &self.columns {
            if !finite::all_finite(&column.values) {
                refuse!("{} holds a number that is not finite", quoted(name));
            }
        }
        Ok(())
    }

    /// Loads this state into a world that has the scene's plugins but no scene entities yet. The
    /// state may come from a file, so it is validated first.
    pub fn restore(&self, world: &mut World) -> Result<()> {
        let most = 2 * MAX_AGENTS as usize;
        if self.ids.len() > most {
            refuse!("the saved run has {} entities; the limit is {most}", self.ids.len());
        }
        // Ids must be strictly increasing, and all below `next_id`.
        let is_ordered = self.ids.iter().chain([&Id(self.next_id)]).is_sorted_by(|a, b| a < b);
        if !is_ordered || self.next_id > u64::MAX / 2 {
            refuse!("the saved run's ids are out of order");
        }
        self.check_finite()?;
        let entities: Vec<Entity> = world.spawn_batch(self.ids.iter().copied()).collect();
        world.resource_mut::<NextId>().0 = self.next_id;
        for (name, column) in &self.columns {
            let Some(codec) = world.resource::<Registry>().0.get(name.as_str()).copied() else {
                refuse!("the saved run holds {}, which this version does not know", quoted(name));
            };
            (codec.decode)(world, &entities, column).map_err(|error| error.at(name))?;
        }
        Ok(())
    }
}

/// Every entity that has an `Id`, as parallel lists sorted by id.
fn entities_by_id(world: &World) -> (Vec<Id>, Vec<Entity>) {
    let mut entities: Vec<(Id, Entity)> = match world.try_query::<(&Id, Entity)>() {
        Some(mut query) => query.iter(world).map(|(id, entity)| (*id, entity)).collect(),
        None => Vec::new(),
    };
    entities.sort_unstable_by_key(|&(id, _)| id);
    entities.into_iter().unzip()
}

/// A 64-bit hash of a run's state, shown as 16 hexadecimal digits.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Digest(u64);

impl Digest {
    /// Hashes the entity ids and the registered state of `world`, except decorations such as
    /// trails. `fingerprint` is the scene's own hash of any data that is derived and not saved.
    pub(crate) fn of(world: &World, fingerprint: Option<u64>) -> Result<Self> {
        let (ids, entities) = entities_by_id(world);
        let mut hasher = Xxh3Default::new();
        ids.iter().for_each(|id| hasher.update(&id.0.to_le_bytes()));
        let codecs = world.resource::<Registry>().0.iter();
        for (name, codec) in codecs.filter(|(_, codec)| codec.in_digest) {
            if let Some(column) = (codec.encode)(world, &entities)? {
                hasher.update(name.as_bytes());
                column.rows.iter().flatten().for_each(|row| hasher.update(&row.to_le_bytes()));
                hasher.update(&column.values);
            }
        }
        fingerprint.iter().for_each(|hash| hasher.update(&hash.to_le_bytes()));
        Ok(Self(hasher.digest()))
    }
}

impl Display for Digest {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{:016x}", self.0)
    }
}
