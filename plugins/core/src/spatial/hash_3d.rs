//! An index of entities in three dimensions, rebuilt every step.

use std::marker::PhantomData;
use std::ops::{Deref, Range};

use bevy_app::{App, Plugin};
use bevy_ecs::prelude::*;
use bevy_math::Vec3;

use super::order::{IdOrder, Roll};
use super::{Index3d, Point3d, Reach};
use crate::{CorePlugin, Id, Position3d, RequirePlugin, Stage, Step, Velocity3d, Workers};

const CHUNK: usize = 8192;

/// Keeps a [`SpatialHash3d<T>`] up to date, in [`Stage::Index`].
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

/// The entities with a `T` and a [`Position3d`], as they stood when the step began. It dereferences
/// to its [`Index3d`]. Slots follow from positions and ids alone, never from the order of storage.
#[derive(Resource)]
#[cfg_attr(feature = "reflect", derive(bevy_reflect::Reflect), reflect(Resource))]
pub struct SpatialHash3d<T: Component> {
    /// How far the usual search goes. It sizes the cells.
    pub reach: Reach,
    #[cfg_attr(feature = "reflect", reflect(ignore))]
    index: Index3d,
    #[cfg_attr(feature = "reflect", reflect(ignore))]
    order: IdOrder,
    /// By source.
    #[cfg_attr(feature = "reflect", reflect(ignore))]
    points: Vec<Point3d>,
    #[cfg_attr(feature = "reflect", reflect(ignore))]
    roll: Roll<Point3d>,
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
            roll: Roll::default(),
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

    /// The points in order of id, which is by [source](Self::source).
    #[inline]
    pub fn by_id(&self) -> &[Point3d] {
        &self.points
    }

    /// The system that rebuilds the index. Order a system that sets `reach` before it.
    pub fn rebuild(
        hash: ResMut<Self>,
        members: Query<(Entity, &Id, &Position3d, Option<&Velocity3d>), With<T>>,
        workers: Res<Workers>,
    ) {
        let Self { reach, index, order, points, roll, .. } = hash.into_inner();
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
                let own = rest.split_off_mut(..positions.len()).unwrap_or_default();
                let chunks = (0..).step_by(CHUNK).zip(own.chunks_mut(CHUNK));
                workers.for_each(positions.len() * 3, chunks, |(first, points)| {
                    for (row, out) in (first..).zip(points) {
                        *out = point(&positions[row], velocities.map(|all| &all[row]));
                    }
                });
            }
        } else {
            let members = members.iter().map(|(entity, &id, at, v)| (id, entity, point(at, v)));
            roll.call(members, order, points);
        }
        order.note_places();
        index.rebuild(points, *reach, &workers);
    }
}
