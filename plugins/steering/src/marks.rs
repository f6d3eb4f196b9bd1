//! The marker components [`Target`] and [`Threat`], and the search for the nearest of them.

use biotope_core::prelude::*;
use biotope_core::spatial::Point;
use serde::{Deserialize, Serialize};

use crate::{Vehicle, rules};

pub(crate) fn plugin(app: &mut App) {
    index::<Target>(app).save_component::<Target>("target");
    index::<Threat>(app).save_component::<Threat>("threat");
    biotope_core::register_types!(app, Target, Threat);
}

/// Adds an index of the entities with a `T`. Markers are few, and the nearest may be at any
/// distance, so a linear search serves best.
fn index<T: Component>(app: &mut App) -> &mut App {
    app.add_plugins(SpatialHashPlugin::<T>::default());
    app.world_mut().resource_mut::<SpatialHash<T>>().kind = IndexKind::AllPairs;
    app
}

/// Marks an entity that agents seek, arrive at or pursue.
#[derive(Component, Debug, Clone, Copy, Default, Serialize, Deserialize)]
#[cfg_attr(feature = "reflect", derive(bevy_reflect::Reflect), reflect(Component, Default))]
#[require(Position)]
pub struct Target;

/// Marks an entity that agents flee or evade.
#[derive(Component, Debug, Clone, Copy, Default, Serialize, Deserialize)]
#[cfg_attr(feature = "reflect", derive(bevy_reflect::Reflect), reflect(Component, Default))]
#[require(Position)]
pub struct Threat;

/// The marked entity nearest to `vehicle`, other than itself, with its position relative to the
/// vehicle.
#[inline]
pub(crate) fn nearest<T: Component>(vehicle: &Vehicle, marks: &SpatialHash<T>) -> Option<Point> {
    let points = marks.points();
    let offsets = points.iter().map(|mark| vehicle.arena.offset(vehicle.position, mark.position));
    let (slot, position) =
        rules::nearest(offsets, f32::INFINITY, |slot| marks.entity(slot) == vehicle.entity)?;
    Some(Point { position, velocity: points[slot].velocity })
}

/// The offset to `point` if it is given, and otherwise to the nearest target.
#[inline]
pub(crate) fn offset_to_goal(
    vehicle: &Vehicle,
    point: Option<Vec2>,
    targets: &SpatialHash<Target>,
) -> Option<Vec2> {
    match point {
        Some(point) => Some(vehicle.offset_to(point)),
        None => Some(nearest(vehicle, targets)?.position),
    }
}
