//! An index of entities, rebuilt every step.

use std::marker::PhantomData;
use std::ops::{Deref, Range};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use bevy_app::{App, Plugin};
use bevy_ecs::prelude::*;
use bevy_math::Vec2;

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
    /// These two are in order of id.
    #[cfg_attr(feature = "reflect", reflect(ignore))]
    points: Vec<Point>,
    #[cfg_attr(feature = "reflect", reflect(ignore))]
    entities: Vec<Entity>,
    /// Each entity's place in that order, by the entity's own index.
    #[cfg_attr(feature = "reflect", reflect(ignore))]
    places: Vec<u32>,
    #[cfg_attr(feature = "reflect", reflect(ignore))]
    places_are_stale: bool,
    /// The members at the last sort, by id, and whether each has been seen again since.
    #[cfg_attr(feature = "reflect", reflect(ignore))]
    sorting: Vec<(Id, Entity, Point)>,
    #[cfg_attr(feature = "reflect", reflect(ignore))]
    is_seen: Vec<bool>,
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
            entities: Vec::new(),
            places: Vec::new(),
            places_are_stale: false,
            sorting: Vec::new(),
            is_seen: Vec::new(),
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
        self.source(entity).map(|source| self.index.slots()[source] as usize)
    }

    /// An entity's place when all those in the index are put in order of id.
    #[inline]
    pub fn source(&self, entity: Entity) -> Option<usize> {
        let place = *self.places.get(entity.index_u32() as usize)? as usize;
        (self.entities.get(place) == Some(&entity)).then_some(place)
    }

    /// The [sources](Self::source) of these entities, if they follow one another.
    #[inline(always)]
    pub fn run_of(&self, entities: &[Entity]) -> Option<Range<usize>> {
        let first = self.source(*entities.first()?)?;
        let sources = first..first + entities.len();
        are_same(self.entities.get(sources.clone())?, entities).then_some(sources)
    }

    /// The slot and offset of the nearest entity less than `radius` from `centre`, but for `except`.
    #[inline]
    pub fn nearest(
        &self,
        centre: Vec2,
        radius: f32,
        except: Option<Entity>,
    ) -> Option<(usize, Vec2)> {
        let excepted = except.and_then(|entity| self.slot(entity));
        self.index.nearest_that(centre, radius, |slot, _| Some(slot) != excepted)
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
        hash.entities.resize(count, Entity::PLACEHOLDER);
        let is_in_order = hash.list_in_storage_order(&members, &workers);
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
        if is_in_order && arena.wraps && Index::is_banded(hash.kind, count) {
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
                hash.gather_and_sort(&members, &arena);
            }
            hash.index.rebuild(hash.kind, &hash.points, &arena, hash.radius, &workers);
        }
        if std::mem::take(&mut hash.places_are_stale) {
            hash.note_places();
        }
    }

    /// Lists the members as their tables have them if that is in order of id, as it is until
    /// something is despawned. Returns whether it was.
    fn list_in_storage_order(&mut self, members: &Members<T>, workers: &Workers) -> bool {
        let Ok(tables) = members.contiguous_iter() else {
            return false;
        };
        let (mut first, mut last_id) = (0, Id(0));
        for (entities, ids, ..) in tables.filter(|table| !table.0.is_empty()) {
            let listed = &mut self.entities[first..][..entities.len()];
            if ids[0] < last_id {
                return false;
            }
            // An unchanged stretch of entities was in order the last time.
            let has_changed = AtomicBool::new(false);
            workers.for_each(
                entities.len(),
                listed.chunks(CHUNK).zip(entities.chunks(CHUNK)),
                |(old, new)| {
                    has_changed.fetch_or(!are_same(old, new), Relaxed);
                },
            );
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

    /// Most members were here the last time, and keep their order. Only newcomers need sorting.
    fn gather_and_sort(&mut self, members: &Members<T>, arena: &Arena) {
        self.is_seen.clear();
        self.is_seen.resize(self.sorting.len(), false);
        members.iter().for_each(|(entity, &id, position, velocity)| {
            let member = (id, entity, point_of(position, velocity, arena));
            let place = self
                .places
                .get(entity.index_u32() as usize)
                .map_or(usize::MAX, |&place| place as usize);
            match self
                .is_seen
                .get_mut(place)
                .filter(|_| (self.sorting[place].0, self.sorting[place].1) == (id, entity))
            {
                Some(is_seen) => (*is_seen, self.sorting[place]) = (true, member),
                None => self.sorting.push(member),
            }
        });
        self.sorting[self.is_seen.len()..].sort_unstable_by_key(|member| member.0);
        let mut is_seen = self.is_seen.iter();
        self.sorting.retain(|_| is_seen.next() != Some(&false));
        // This only checks, unless a newcomer has an old id.
        self.sorting.sort_unstable_by_key(|member| member.0);
        for (place, &(_, entity, point)) in self.sorting.iter().enumerate() {
            (self.entities[place], self.points[place]) = (entity, point);
        }
        self.places_are_stale = true;
    }

    fn note_places(&mut self) {
        let highest = self.entities.iter().map(|entity| entity.index_u32()).max();
        self.places.resize(highest.map_or(0, |index| index as usize + 1), 0);
        for (place, entity) in (0..).zip(&self.entities) {
            self.places[entity.index_u32() as usize] = place;
        }
    }
}

#[inline]
fn point_of(position: &Position, velocity: Option<&Velocity>, arena: &Arena) -> Point {
    Point {
        position: arena.wrap(position.0),
        velocity: velocity.map_or(Vec2::ZERO, |velocity| velocity.0),
    }
}

/// With no early exit, this vectorises.
#[inline(always)]
fn are_same(these: &[Entity], those: &[Entity]) -> bool {
    these.iter().zip(those).fold(0, |any, (this, that)| any | this.to_bits() ^ that.to_bits()) == 0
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
