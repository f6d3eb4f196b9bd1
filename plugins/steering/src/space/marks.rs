//! The marker components [`Target3d`] and [`Threat3d`], and the search for the nearest of them.

use biotope_core::prelude::*;
use biotope_core::spatial::Point3d;
use serde::{Deserialize, Serialize};

use crate::{Vehicle3d, rules};

pub(super) fn plugin(app: &mut App) {
    app.add_plugins(SpatialHash3dPlugin::<Target3d>::default())
        .add_plugins(SpatialHash3dPlugin::<Threat3d>::default())
        .save_component::<Target3d>("target 3d")
        .save_component::<Threat3d>("threat 3d");
}

/// Marks an entity that 3D agents seek, arrive at or pursue.
#[derive(Component, Debug, Clone, Copy, Default, Serialize, Deserialize)]
#[cfg_attr(feature = "reflect", derive(bevy_reflect::Reflect), reflect(Component, Default))]
#[require(Position3d)]
pub struct Target3d;

/// Marks an entity that 3D agents flee or evade.
#[derive(Component, Debug, Clone, Copy, Default, Serialize, Deserialize)]
#[cfg_attr(feature = "reflect", derive(bevy_reflect::Reflect), reflect(Component, Default))]
#[require(Position3d)]
pub struct Threat3d;

/// The nearest marked entity within `radius` of `vehicle`, other than itself, with its position
/// relative to the vehicle. Markers are few, so this is a linear search.
#[inline]
pub(super) fn nearest<T: Component>(
    vehicle: &Vehicle3d,
    marks: &SpatialHash3d<T>,
    radius: f32,
) -> Option<Point3d> {
    let offsets = marks.points().iter().map(|mark| mark.position - vehicle.position);
    let (slot, position) =
        rules::nearest(offsets, radius, |slot| marks.entity(slot) == vehicle.entity)?;
    Some(Point3d { position, ..marks.points()[slot] })
}

/// The offset to `point` if it is given, and otherwise to the nearest target.
#[inline]
pub(super) fn offset_to_goal(
    vehicle: &Vehicle3d,
    point: Option<Vec3>,
    targets: &SpatialHash3d<Target3d>,
) -> Option<Vec3> {
    match point {
        Some(point) => Some(point - vehicle.position),
        None => Some(nearest(vehicle, targets, f32::INFINITY)?.position),
    }
}
