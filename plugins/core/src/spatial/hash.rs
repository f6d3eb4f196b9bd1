//! An index of entities, rebuilt every step.

use std::marker::PhantomData;
use std::ops::{Deref, Range};

use bevy_app::{App, Plugin};
use bevy_ecs::prelude::*;
use bevy_math::Vec2;

use super::order::{IdOrder, Roll};
use super::{Index, IndexKind, Point};
use crate::{
    Arena, CorePlugin, DebugViews, Id, Position, RequirePlugin, Stage, Step, Velocity, Workers,
};

const CHUNK: usize = 8192;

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

/// The entities with a `T` and a [`Position`], as they stood when the step began. It dereferences
/// to its [`Index`]. Slots follow from positions and ids alone, never from the order of storage.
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
    /// By source.
    #[cfg_attr(feature = "reflect", reflect(ignore))]
    points: Vec<Point>,
    #[cfg_attr(feature = "reflect", reflect(ignore))]
    roll: Roll<Point>,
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
            roll: Roll::default(),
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
        self.order.entities[self.index.sources()[slot] as usize]
    }

    /// All the entities in the index, in order of id, which is by [source](Self::source).
    #[inline]
    pub fn entities(&self) -> &[Entity] {
        &self.order.entities
    }

    /// The slot of an entity, if it is in the index.
    #[inline]
    pub fn slot(&self, entity: Entity) -> Option<usize> {
        self.source(entity).map(|source| self.index.slots()[source] as usize)
    }

    /// An entity's place when all those in the index are put in order of id.
    #[inline]
    pub fn source(&self, entity: Entity) -> Option<usize> {
        self.order.source(entity)
    }

    /// The [sources](Self::source) of these entities, if they follow one another.
    #[inline(always)]
    pub fn run_of(&self, entities: &[Entity]) -> Option<Range<usize>> {
        self.order.run_of(entities)
    }

    /// The slot and offset of the nearest entity less than `radius` from `centre`, but for `except`.
    #[inline]
    pub fn nearest(
        &self,
        centre: Vec2,
        radius: f32,
        except: Option<Entity>,
    ) -> Option<(usize, Vec2)> {
        let excepted = except.and_then(|entity| self.source(entity));
        let counts =
            |slot: usize, _| excepted.is_none_or(|own| self.sources()[slot] as usize != own);
        self.index.nearest_that(centre, radius, counts)
    }

    /// The system that rebuilds the index. Order a system that sets `kind` or `radius` before it.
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
                hash.roll.call(members, &mut hash.order, &mut hash.points);
            }
            hash.index.rebuild(hash.kind, &hash.points, &arena, hash.radius, &workers);
        }
        hash.order.note_places();
    }
}

#[inline(always)]
fn point_of(position: &Position, velocity: Option<&Velocity>, arena: &Arena) -> Point {
    Point {
        position: arena.wrap(position.0),
        velocity: velocity.map_or(Vec2::ZERO, |velocity| velocity.0),
    }
}

fn copy_points(
    positions: &[Position],
    velocities: Option<&[Velocity]>,
    arena: &Arena,
    out: &mut [Point],
) {
    let places = out.iter_mut().zip(positions);
    match velocities {
        Some(all) => places.zip(all).for_each(|((point, at), velocity)| {
            *point = Point { position: at.0, velocity: velocity.0 };
        }),
        None => {
            places.for_each(|(point, at)| *point = Point { position: at.0, ..Point::default() })
        }
    }
    if arena.wraps && !positions.iter().fold(true, |all, at| all & arena.holds(at.0)) {
        out.iter_mut().for_each(|point| point.position = arena.wrap(point.position));
    }
}
