//! [`SpatialHash3d`]: the resource that connects an [`Index3d`] to the ECS.
//!
//! In every step it collects the positions and velocities of its member entities in order of
//! [`Id`], and rebuilds the index from them.

use std::marker::PhantomData;
use std::ops::{Deref, Range};

use bevy_app::{App, Plugin};
use bevy_ecs::prelude::*;
use bevy_math::Vec3;

use super::order::{IdOrder, IdSorter};
use super::{Index3d, Point3d, Reach};
use crate::{CorePlugin, Id, Position3d, RequirePlugin, Stage, Step, Velocity3d, Workers};

/// Number of points copied per parallel task.
const CHUNK: usize = 8192;

/// Rebuilds a [`SpatialHash3d<T>`] in every step, in [`Stage::Index`]. Adding the plugin again does
/// nothing.
pub struct SpatialHash3dPlugin<T>(PhantomData<T>);

impl<T> Default for SpatialHash3dPlugin<T> {
    fn default() -> Self {
        Self(PhantomData)
    }
}

impl<T: Component> Plugin for SpatialHash3dPlugin<T> {
    fn build(&self, app: &mut App) {
        app.require_plugin(set_up::<T>);
    }

    fn is_unique(&self) -> bool {
        false
    }
}

fn set_up<T: Component>(app: &mut App) {
    app.require_plugin(CorePlugin)
        .init_resource::<SpatialHash3d<T>>()
        .add_systems(Step, SpatialHash3d::<T>::rebuild.in_set(Stage::Index));
}

/// A spatial index of the entities that have a `T` and a [`Position3d`], as they were at the start
/// of the step. It dereferences to its [`Index3d`].
///
/// An entity's slot (its position in the index's sorted order) depends only on positions and ids,
/// never on the order in which the ECS stores entities.
#[derive(Resource)]
#[cfg_attr(feature = "reflect", derive(bevy_reflect::Reflect), reflect(Resource))]
pub struct SpatialHash3d<T: Component> {
    /// The extent of a typical search, which determines the size of the cells.
    pub reach: Reach,
    #[cfg_attr(feature = "reflect", reflect(ignore))]
    index: Index3d,
    #[cfg_attr(feature = "reflect", reflect(ignore))]
    order: IdOrder,
    /// The input to the index, in order of id.
    #[cfg_attr(feature = "reflect", reflect(ignore))]
    points: Vec<Point3d>,
    /// Sorts the members by id when the ECS does not store them in that order.
    #[cfg_attr(feature = "reflect", reflect(ignore))]
    sorter: IdSorter<Point3d>,
    #[cfg_attr(feature = "reflect", reflect(ignore))]
    marker: PhantomData<T>,
}

impl<T: Component> Default for SpatialHash3d<T> {
    fn default() -> Self {
        Self {
            reach: Reach::Radius(50.0),
            index: Index3d::default(),
            order: IdOrder::default(),
            points: Vec::new(),
            sorter: IdSorter::default(),
            marker: PhantomData,
        }
    }
}

impl<T: Component> Deref for SpatialHash3d<T> {
    type Target = Index3d;

    fn deref(&self) -> &Index3d {
        &self.index
    }
}

impl<T: Component> SpatialHash3d<T> {
    /// The entity in a slot.
    #[inline]
    pub fn entity(&self, slot: usize) -> Entity {
        self.order.entities[self.index.sources()[slot] as usize]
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

    /// The indexed points in order of id, and so indexed by [source](Self::source).
    #[inline]
    pub fn by_id(&self) -> &[Point3d] {
        &self.points
    }

    /// The system that rebuilds the index. A system that sets `reach` should be ordered before it.
    pub fn rebuild(
        hash: ResMut<Self>,
        members: Query<(Entity, &Id, &Position3d, Option<&Velocity3d>), With<T>>,
        workers: Res<Workers>,
    ) {
        let Self { reach, index, order, points, sorter, .. } = hash.into_inner();
        let point = |position: &Position3d, velocity: Option<&Velocity3d>| Point3d {
            position: position.0,
            velocity: velocity.map_or(Vec3::ZERO, |velocity| velocity.0),
        };
        points.resize(members.count(), Point3d::default());
        order.entities.resize(points.len(), Entity::PLACEHOLDER);
        let is_in_order = members.contiguous_iter().is_ok_and(|tables| {
            order.follow_storage(&mut tables.map(|table| (table.0, table.1)), &workers)
        });
        if is_in_order {
            let mut rest = &mut points[..];
            for (_, _, positions, velocities) in members.contiguous_iter().into_iter().flatten() {
                let table_points = rest.split_off_mut(..positions.len()).unwrap_or_default();
                let chunks = (0..).step_by(CHUNK).zip(table_points.chunks_mut(CHUNK));
                workers.for_each(positions.len() * 3, chunks, |(first, points)| {
                    for (row, out) in (first..).zip(points) {
                        *out = point(&positions[row], velocities.map(|all| &all[row]));
                    }
                });
            }
        } else {
            let members = members.iter().map(|(entity, &id, at, v)| (id, entity, point(at, v)));
            sorter.sort(members, order, points);
        }
        order.update_sources();
        index.rebuild(points, *reach, &workers);
    }
}
