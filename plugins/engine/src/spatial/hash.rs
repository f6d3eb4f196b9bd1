//! An index of entities, rebuilt every step.

use std::marker::PhantomData;
use std::ops::Deref;

use bevy_app::{App, Plugin};
use bevy_ecs::prelude::*;
use bevy_math::Vec2;

use super::{Index, IndexKind, Point};
use crate::{Arena, EnginePlugin, Id, Position, RequirePlugin, Stage, Step, Velocity, Workers};

/// Keeps a [`SpatialHash<T>`] up to date, in [`Stage::Index`].
pub struct SpatialHashPlugin<T>(PhantomData<T>);

impl<T> Default for SpatialHashPlugin<T> {
    fn default() -> Self {
        Self(PhantomData)
    }
}

impl<T> Clone for SpatialHashPlugin<T> {
    fn clone(&self) -> Self {
        Self::default()
    }
}

impl<T: Component> Plugin for SpatialHashPlugin<T> {
    fn build(&self, app: &mut App) {
        app.require_plugin(EnginePlugin)
            .init_resource::<SpatialHash<T>>()
            .add_systems(Step, SpatialHash::<T>::rebuild.in_set(Stage::Index));
    }
}

/// The entities with a `T` and a [`Position`], as they stood when the step began. It dereferences
/// to its [`Index`]. Slots follow from positions and ids alone, never from the order of storage.
#[derive(Resource)]
pub struct SpatialHash<T: Component> {
    /// The kind of index that the next step builds.
    pub kind: IndexKind,
    /// The usual radius of a search, in world units. It sizes the grid's cells.
    pub radius: f32,
    index: Index,
    /// These two are in order of id.
    points: Vec<Point>,
    entities: Vec<Entity>,
    /// Each entity's place in that order, by the entity's own index.
    places: Vec<u32>,
    sorting: Vec<(Id, Entity, Point)>,
    marker: PhantomData<T>,
}

impl<T: Component> Default for SpatialHash<T> {
    fn default() -> Self {
        Self {
            kind: IndexKind::Grid,
            radius: 50.0,
            index: Index::default(),
            points: Vec::new(),
            entities: Vec::new(),
            places: Vec::new(),
            sorting: Vec::new(),
            marker: PhantomData,
        }
    }
}

impl<T: Component> Deref for SpatialHash<T> {
    type Target = Index;

    fn deref(&self) -> &Index {
        &self.index
    }
}

type Members<'w, 's, T> =
    Query<'w, 's, (Entity, &'static Id, &'static Position, Option<&'static Velocity>), With<T>>;

impl<T: Component> SpatialHash<T> {
    /// The entity in a slot.
    #[inline]
    pub fn entity(&self, slot: usize) -> Entity {
        self.entities[self.index.sources()[slot] as usize]
    }

    /// The slot of an entity, if it is in the index.
    #[inline]
    pub fn slot(&self, entity: Entity) -> Option<usize> {
        let place = *self.places.get(entity.index_u32() as usize)? as usize;
        (self.entities.get(place) == Some(&entity)).then(|| self.index.slots()[place] as usize)
    }

    /// The system that rebuilds the index. Order a system that sets `kind` or `radius` before it.
    pub fn rebuild(
        hash: ResMut<Self>,
        members: Members<T>,
        arena: Res<Arena>,
        workers: Res<Workers>,
    ) {
        let hash = hash.into_inner();
        hash.gather(&members, &arena);
        hash.index.rebuild(hash.kind, &hash.points, &arena, hash.radius, &workers);
    }

    fn gather(&mut self, members: &Members<T>, arena: &Arena) {
        let point = |position: &Position, velocity: Option<&Velocity>| Point {
            position: arena.wrap(position.0),
            velocity: velocity.map_or(Vec2::ZERO, |velocity| velocity.0),
        };
        self.points.clear();
        self.entities.clear();
        let mut last = Id(0);
        let mut in_order = true;
        match members.contiguous_iter() {
            Ok(tables) => {
                for (entities, ids, positions, velocities) in tables.filter(|t| !t.0.is_empty()) {
                    in_order &= last <= ids[0] && ids.is_sorted();
                    last = ids[ids.len() - 1];
                    self.entities.extend_from_slice(entities);
                    match velocities {
                        Some(velocities) => {
                            let rows = positions.iter().zip(velocities);
                            self.points.extend(rows.map(|(p, v)| point(p, Some(v))));
                        }
                        None => self.points.extend(positions.iter().map(|p| point(p, None))),
                    }
                }
            }
            Err(_) => in_order = false,
        }
        if !in_order {
            self.sorting.clear();
            self.sorting.extend(members.iter().map(|(e, id, p, v)| (*id, e, point(p, v))));
            self.sorting.sort_unstable_by_key(|member| member.0);
            self.points.clear();
            self.points.extend(self.sorting.iter().map(|member| member.2));
            self.entities.clear();
            self.entities.extend(self.sorting.iter().map(|member| member.1));
        }

        let highest = self.entities.iter().map(|entity| entity.index_u32()).max();
        self.places.resize(highest.map_or(0, |index| index as usize + 1), 0);
        for (place, entity) in (0..).zip(&self.entities) {
            self.places[entity.index_u32() as usize] = place;
        }
    }
}
