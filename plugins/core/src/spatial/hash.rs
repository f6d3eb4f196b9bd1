//! [`SpatialHash`]: the resource that connects an [`Index`] to the ECS.
//!
//! In every step it collects the positions and velocities of its member entities in order of
//! [`Id`], rebuilds the index from them, and keeps the mapping between entities and slots.

use std::marker::PhantomData;
use std::ops::{Deref, Range};

use bevy_app::{App, Plugin};
use bevy_ecs::prelude::*;
use bevy_math::Vec2;

use super::order::{IdOrder, IdSorter};
use super::{Index, IndexKind, Point};
use crate::{
    Arena, CorePlugin, DebugViews, Id, Position, RequirePlugin, Stage, Step, Velocity, Workers,
};

/// Number of points copied per parallel task.
const CHUNK: usize = 8192;

/// Rebuilds a [`SpatialHash<T>`] in every step, in [`Stage::Index`]. Adding the plugin again does
/// nothing.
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
        app.require_plugin(set_up::<T>);
    }

    fn is_unique(&self) -> bool {
        false
    }
}

fn set_up<T: Component>(app: &mut App) {
    app.require_plugin(CorePlugin)
        .init_resource::<SpatialHash<T>>()
        .add_systems(Step, SpatialHash::<T>::rebuild.in_set(Stage::Index));
    DebugViews::of(app).spatial_hashes.push(|world, canvas| {
        let hash = world.get_resource::<SpatialHash<T>>();
        if let Some(hash) = hash.filter(|hash| hash.index.kind != IndexKind::AllPairs) {
            hash.draw(canvas, None, hash.radius);
        }
    });
}

/// A spatial index of the entities that have a `T` and a [`Position`], as they were at the start of
/// the step. It dereferences to its [`Index`].
///
/// An entity's slot (its position in the index's sorted order) depends only on positions and ids,
/// never on the order in which the ECS stores entities.
#[derive(Resource)]
#[cfg_attr(feature = "reflect", derive(bevy_reflect::Reflect), reflect(Resource))]
pub struct SpatialHash<T: Component> {
    /// The kind of index that the next step builds.
    pub kind: IndexKind,
    /// The usual radius of a search, in world units. It sizes the grid's cells.
    pub radius: f32,
    #[cfg_attr(feature = "reflect", reflect(ignore))]
    index: Index,
    #[cfg_attr(feature = "reflect", reflect(ignore))]
    order: IdOrder,
    /// The input to the index, in order of id. Not updated when the two-pass sort reads the ECS
    /// tables directly.
    #[cfg_attr(feature = "reflect", reflect(ignore))]
    points: Vec<Point>,
    /// Sorts the members by id when the ECS does not store them in that order.
    #[cfg_attr(feature = "reflect", reflect(ignore))]
    sorter: IdSorter<Point>,
    #[cfg_attr(feature = "reflect", reflect(ignore))]
    marker: PhantomData<T>,
}

impl<T: Component> Default for SpatialHash<T> {
    fn default() -> Self {
        Self {
            kind: IndexKind::Grid,
            radius: 50.0,
            index: Index::default(),
            points: Vec::new(),
            order: IdOrder::default(),
            sorter: IdSorter::default(),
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

/// The query for the entities that a [`SpatialHash<T>`] indexes.
type Members<'w, 's, T> =
    Query<'w, 's, (Entity, &'static Id, &'static Position, Option<&'static Velocity>), With<T>>;

impl<T: Component> SpatialHash<T> {
    /// The entity in a slot.
    #[inline]
    pub fn entity(&self, slot: usize) -> Entity {
        self.order.entities[self.index.sources()[slot] as usize]
    }

    /// All the entities in the index, in order of id, and so indexed by [source](Self::source).
    #[inline]
    pub fn entities(&self) -> &[Entity] {
        &self.order.entities
    }

    /// The slot of an entity, if it is in the index.
    #[inline]
    pub fn slot(&self, entity: Entity) -> Option<usize> {
        self.source(entity).map(|source| self.index.slots()[source] as usize)
    }

    /// An entity's *source*: its position when the indexed entities are sorted by id. Returns
    /// `None` if the entity is not in the index.
    #[inline]
    pub fn source(&self, entity: Entity) -> Option<usize> {
        self.order.source(entity)
    }

    /// The range of [sources](Self::source) of `entities`, if they are all in the index and their
    /// sources are consecutive and ascending. Returns `None` for an empty slice.
    #[inline(always)]
    pub fn run_of(&self, entities: &[Entity]) -> Option<Range<usize>> {
        self.order.run_of(entities)
    }

    /// The slot and offset of the nearest entity less than `radius` from `centre`, ignoring
    /// `except`.
    #[inline]
    pub fn nearest(
        &self,
        centre: Vec2,
        radius: f32,
        except: Option<Entity>,
    ) -> Option<(usize, Vec2)> {
        let excepted = except.and_then(|entity| self.source(entity));
        let accepts =
            |slot: usize, _| excepted.is_none_or(|source| self.sources()[slot] as usize != source);
        self.index.nearest_that(centre, radius, accepts)
    }

    /// The system that rebuilds the index. A system that sets `kind` or `radius` should be ordered
    /// before it.
    pub fn rebuild(
        hash: ResMut<Self>,
        members: Members<T>,
        arena: Res<Arena>,
        workers: Res<Workers>,
    ) {
        let hash = hash.into_inner();
        let count = members.count();
        hash.order.entities.resize(count, Entity::PLACEHOLDER);
        let is_in_order = members.contiguous_iter().is_ok_and(|tables| {
            hash.order.follow_storage(&mut tables.map(|table| (table.0, table.1)), &workers)
        });
        let tables = || members.contiguous_iter().into_iter().flatten();
        // Copies points from the tables, treated as one array. Only valid if `is_in_order`.
        let read = |mut first: usize, mut out: &mut [Point]| {
            for (_, _, positions, velocities) in tables() {
                let rows = first.min(positions.len())..positions.len().min(first + out.len());
                first -= rows.start;
                let points = out.split_off_mut(..rows.len()).unwrap_or_default();
                copy_points(
                    &positions[rows.clone()],
                    velocities.map(|all| &all[rows]),
                    &arena,
                    points,
                );
            }
        };
        // A wrapping arena's bounds are known without a pass over the points, so the two-pass sort
        // can read the tables directly.
        if is_in_order && arena.wraps && Index::is_banded(hash.kind, count, &workers) {
            hash.index.rebuild_in_bands(
                &read,
                count,
                &arena,
                arena.bounds(),
                hash.radius,
                &workers,
            );
        } else {
            hash.points.resize(count, Point::default());
            if is_in_order {
                let chunks = (0..).step_by(CHUNK).zip(hash.points.chunks_mut(CHUNK));
                workers.for_each(count * 2, chunks, |(first, points)| read(first, points));
            } else {
                let members = members.iter().map(|(entity, &id, position, velocity)| {
                    (id, entity, point_of(position, velocity, &arena))
                });
                hash.sorter.sort(members, &mut hash.order, &mut hash.points);
            }
            hash.index.rebuild(hash.kind, &hash.points, &arena, hash.radius, &workers);
        }
        hash.order.update_sources();
    }
}

/// An entity's entry in the index, with its position wrapped into the arena.
#[inline(always)]
fn point_of(position: &Position, velocity: Option<&Velocity>, arena: &Arena) -> Point {
    Point {
        position: arena.wrap(position.0),
        velocity: velocity.map_or(Vec2::ZERO, |velocity| velocity.0),
    }
}

/// Applies [`point_of`] to slices of a table's columns, in a form that vectorises.
fn copy_points(
    positions: &[Position],
    velocities: Option<&[Velocity]>,
    arena: &Arena,
    out: &mut [Point],
) {
    let pairs = out.iter_mut().zip(positions);
    match velocities {
        Some(all) => pairs.zip(all).for_each(|((point, position), velocity)| {
            *point = Point { position: position.0, velocity: velocity.0 };
        }),
        None => pairs.for_each(|(point, position)| {
            *point = Point { position: position.0, ..Point::default() }
        }),
    }
    // Positions are seldom outside the arena, so check them all without branching before wrapping
    // any.
    if arena.wraps && !positions.iter().fold(true, |all, position| all & arena.holds(position.0)) {
        out.iter_mut().for_each(|point| point.position = arena.wrap(point.position));
    }
}
