//! The things that agents head for or get away from.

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

/// Something that agents in three dimensions head for.
#[derive(Component, Debug, Clone, Copy, Default, Serialize, Deserialize)]
#[cfg_attr(feature = "reflect", derive(bevy_reflect::Reflect), reflect(Component, Default))]
#[require(Position3d)]
pub struct Target3d;

/// Something that agents in three dimensions get away from.
#[derive(Component, Debug, Clone, Copy, Default, Serialize, Deserialize)]
#[cfg_attr(feature = "reflect", derive(bevy_reflect::Reflect), reflect(Component, Default))]
#[require(Position3d)]
pub struct Threat3d;

/// The nearest mark within `radius` of a vehicle, other than itself, with its position as an offset.
/// Marks are few, so it looks at them all.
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

/// The way to `point` if there is one, and otherwise to the nearest target.
#[inline]
pub(super) fn way_to_goal(
    vehicle: &Vehicle3d,
    point: Option<Vec3>,
    targets: &SpatialHash3d<Target3d>,
) -> Option<Vec3> {
    match point {
        Some(point) => Some(point - vehicle.position),
        None => Some(nearest(vehicle, targets, f32::INFINITY)?.position),
    }
}
