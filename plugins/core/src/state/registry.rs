//! The registry behind [`SaveState`]: a type-erased MessagePack encoder and decoder for each
//! declared type.
//!
//! State is stored by column. The engine passes in the entities in order of `Id`, and an entity's
//! index in that list is its *row*. Each type in use is encoded as one [`Column`].

use std::collections::BTreeMap;
use std::marker::PhantomData;

use bevy_app::App;
use bevy_ecs::component::ComponentId;
use bevy_ecs::prelude::*;
use serde::de::DeserializeOwned;
use serde::ser::SerializeSeq;
use serde::{Deserialize, Serialize, Serializer};

use super::SaveState;
use crate::{Error, Result, refuse};

impl SaveState for App {
    fn save_component<T: Component + Serialize + DeserializeOwned>(
        &mut self,
        name: &'static str,
    ) -> &mut Self {
        register(self, name, Codec::component::<T>(true))
    }

    fn save_decoration<T: Component + Serialize + DeserializeOwned>(
        &mut self,
        name: &'static str,
    ) -> &mut Self {
        register(self, name, Codec::component::<T>(false))
    }

    fn save_resource<T: Resource + Serialize + DeserializeOwned>(
        &mut self,
        name: &'static str,
    ) -> &mut Self {
        let codec = Codec {
            in_digest: true,
            encode: |world, _| {
                world.get_resource::<T>().map(|value| Column::of(None, value)).transpose()
            },
            decode: |world, _, column| column.read::<T>().map(|value| world.insert_resource(value)),
        };
        register(self, name, codec)
    }
}

/// Adds `codec` to the app's registry. Panics if `name` is already registered.
fn register<'a>(app: &'a mut App, name: &'static str, codec: Codec) -> &'a mut App {
    let mut registry = app.world_mut().get_resource_or_init::<Registry>();
    assert!(registry.0.insert(name, codec).is_none(), "the state name {name} is taken");
    app
}

/// The codec of every declared type, keyed by the type's name in the save file.
#[derive(Resource, Default)]
pub struct Registry(pub BTreeMap<&'static str, Codec>);

/// Type-erased functions that save and restore a component or resource type.
#[derive(Clone, Copy)]
pub struct Codec {
    /// Whether the type is included in the digest (the hash of a run's state).
    pub in_digest: bool,
    /// Encodes the resource, or the component's values on the given entities. Returns `None` if the
    /// world has no instance of the type, so that declaring an unused type changes no digest.
    pub encode: fn(&World, &[Entity]) -> Result<Option<Column>>,
    /// Inserts the saved resource, or the saved components on the given entities. The entities must
    /// be in the same order as when the column was encoded.
    pub decode: fn(&mut World, &[Entity], &Column) -> Result<()>,
}

impl Codec {
    fn component<T: Component + Serialize + DeserializeOwned>(in_digest: bool) -> Self {
        Self { in_digest, encode: encode_component::<T>, decode: decode_component::<T> }
    }
}

/// The encoded values of a component or resource type.
#[derive(Serialize, Deserialize)]
pub struct Column {
    /// Indices, in the list of saved entities, of the entities that have the component. `None` if
    /// all of them have it, or if the column holds a resource.
    pub rows: Option<Vec<u32>>,
    /// The resource's value, or an array of the component's values, encoded as MessagePack.
    #[serde(with = "serde_bytes")]
    pub values: Vec<u8>,
}

impl Column {
    fn of(rows: Option<Vec<u32>>, value: &impl Serialize) -> Result<Self> {
        let values = rmp_serde::to_vec_named(value);
        let values = values.map_err(Error::failure)?;
        Ok(Self { rows, values })
    }

    fn read<T: DeserializeOwned>(&self) -> Result<T> {
        rmp_serde::from_slice(&self.values).map_err(|error| Error::input(error.to_string()))
    }

    /// The entities that the column's values belong to, of which there must be `count`.
    fn owners(&self, entities: &[Entity], count: usize) -> Result<Vec<Entity>> {
        let owners: Option<Vec<Entity>> = match &self.rows {
            Some(rows) => rows.iter().map(|&row| entities.get(row as usize).copied()).collect(),
            None => Some(entities.to_vec()),
        };
        let Some(owners) = owners.filter(|owners| owners.len() == count) else {
            refuse!("the values do not match the saved run's entities");
        };
        Ok(owners)
    }
}

fn encode_component<T: Component + Serialize>(
    world: &World,
    entities: &[Entity],
) -> Result<Option<Column>> {
    if !world.component_id::<T>().is_some_and(|component| is_in_use(world, component)) {
        return Ok(None);
    }
    let has_component = |&(_, &entity): &(u32, &Entity)| world.get::<T>(entity).is_some();
    let rows = Vec::from_iter((0..).zip(entities).filter(has_component).map(|(row, _)| row));
    let rows = (rows.len() < entities.len()).then_some(rows);
    let values = Values::<T> { world, entities, rows: rows.as_deref(), marker: PhantomData };
    let column = Column::of(None, &values)?;
    Ok(Some(Column { rows, ..column }))
}

/// Serialises the `T` components of the given `rows`, or of all `entities` if `rows` is `None`.
///
/// Components are looked up while they are written, because collecting them first would raise the
/// peak memory use of a large world.
struct Values<'a, T> {
    world: &'a World,
    entities: &'a [Entity],
    rows: Option<&'a [u32]>,
    marker: PhantomData<T>,
}

impl<T: Component + Serialize> Serialize for Values<'_, T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        let count = self.rows.map_or(self.entities.len(), <[u32]>::len);
        let mut values = serializer.serialize_seq(Some(count))?;
        for row in (0..count).map(|index| self.rows.map_or(index, |rows| rows[index] as usize)) {
            if let Some(value) = self.world.get::<T>(self.entities[row]) {
                values.serialize_element(value)?;
            }
        }
        values.end()
    }
}

/// Returns whether any entity has `component`. Scanning the archetypes avoids a generic query,
/// which would be monomorphised for every registered type.
fn is_in_use(world: &World, component: ComponentId) -> bool {
    world
        .archetypes()
        .iter()
        .any(|archetype| !archetype.is_empty() && archetype.contains(component))
}

fn decode_component<T: Component + DeserializeOwned>(
    world: &mut World,
    entities: &[Entity],
    column: &Column,
) -> Result<()> {
    let values: Vec<T> = column.read()?;
    let owners = column.owners(entities, values.len())?;
    world.insert_batch(owners.into_iter().zip(values));
    Ok(())
}
