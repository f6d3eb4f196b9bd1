//! Keeping positions and transforms together.
//!
//! Either may be written by the game at any time, so each entity remembers what it was last left
//! with. Change detection could not tell the game's writes from those of the systems here.

use bevy_ecs::prelude::*;
use bevy_math::{Affine3A, Quat, Vec3};
#[cfg(feature = "reflect")]
use bevy_reflect::prelude::ReflectDefault;
use bevy_time::{Fixed, Time};
use bevy_transform::components::Transform;

use super::Plane;
use super::placement::Placement;
use crate::Arena;

/// Keeps [`GamePlugin`](super::GamePlugin) from turning this entity to face the way that it moves.
#[derive(Component, Debug, Clone, Copy, Default)]
#[cfg_attr(feature = "reflect", derive(bevy_reflect::Reflect), reflect(Component, Default))]
pub struct KeepRotation;

/// The part of a `Transform` that is driven.
#[derive(Clone, Copy, PartialEq)]
struct Pose {
    translation: Vec3,
    rotation: Quat,
}

impl Pose {
    fn of(transform: &Transform) -> Self {
        Self { translation: transform.translation, rotation: transform.rotation }
    }
}

#[derive(Component)]
pub(super) struct Tracked {
    /// Where it truly was before this fixed interval, and where it is now.
    earlier: Pose,
    current: Pose,
    /// What was last written to its `Transform`.
    shown: Pose,
    /// The `Position` that goes with `current`, under this transform of its parent.
    position: Vec3,
    parent: Affine3A,
    /// Whether the game has moved its `Transform`, so that its `Position` has yet to follow.
    is_moved: bool,
}

impl Tracked {
    fn new(position: Vec3, transform: &Transform) -> Self {
        let pose = Pose::of(transform);
        // A `Position` that was only required by another component is zero.
        let is_moved = position == Vec3::ZERO;
        Self {
            earlier: pose,
            current: pose,
            shown: pose,
            position: Vec3::ZERO,
            parent: Affine3A::IDENTITY,
            is_moved,
        }
    }

    fn move_to(&mut self, position: &impl Placement, plane: Plane) {
        let world = position.place(self.parent.transform_point3(self.current.translation), plane);
        let is_root = self.parent == Affine3A::IDENTITY;
        let local = if is_root { world } else { self.parent.inverse().transform_point3(world) };
        // A parent that is scaled to nothing has no place for it.
        if local.is_finite() {
            self.current.translation = local;
        }
        self.position = position.coordinates();
    }

    fn show(&mut self, pose: Pose, transform: &mut Mut<'_, Transform>) {
        if pose != self.shown {
            (transform.translation, transform.rotation) = (pose.translation, pose.rotation);
            self.shown = pose;
        }
    }
}

pub(super) fn track<P: Placement>(
    mut commands: Commands,
    new: Query<(Entity, &P, &Transform), Without<Tracked>>,
) {
    for (entity, position, transform) in &new {
        commands.entity(entity).try_insert(Tracked::new(position.coordinates(), transform));
    }
}

/// Takes in what the game has written to transforms, and undoes any interpolation.
pub(super) fn take_edits<P: Placement>(
    mut tracked: Query<(&mut Tracked, &mut Transform), With<P>>,
    plane: Res<Plane>,
) {
    for (mut own, mut transform) in &mut tracked {
        let (own, found) = (&mut *own, Pose::of(&transform));
        let shift = found.translation - own.shown.translation;
        if P::under(shift, *plane).coordinates() != Vec3::ZERO {
            (own.earlier.translation, own.current.translation) =
                (found.translation, found.translation);
            own.is_moved = true;
        } else if shift != Vec3::ZERO {
            // A new layer or height leaves its motion as it was.
            for pose in [&mut own.earlier, &mut own.current] {
                pose.translation =
                    P::under(pose.translation, *plane).place(found.translation, *plane);
            }
        }
        if found.rotation != own.shown.rotation {
            (own.earlier.rotation, own.current.rotation) = (found.rotation, found.rotation);
        }
        own.shown = found;
        own.show(own.current, &mut transform);
    }
}

/// Brings whichever of the two is behind up to the other.
pub(super) fn reconcile<P: Placement>(
    mut tracked: Query<(Entity, &mut Tracked, &mut P, Option<&ChildOf>)>,
    mut transforms: Query<&mut Transform>,
    parents: Query<&ChildOf>,
    plane: Res<Plane>,
) {
    for (entity, mut own, mut position, child_of) in &mut tracked {
        // A `GlobalTransform` would be a frame old.
        let ancestors =
            child_of.into_iter().flat_map(|_| parents.iter_ancestors::<ChildOf>(entity));
        let parent = ancestors
            .map_while(|ancestor| transforms.get(ancestor).ok())
            .fold(Affine3A::IDENTITY, |below, transform| transform.compute_affine() * below);
        let is_carried = std::mem::replace(&mut own.parent, parent) != parent;
        let is_moved = std::mem::take(&mut own.is_moved);
        if position.coordinates() != own.position {
            own.move_to(&*position, *plane);
            own.earlier.translation = own.current.translation;
            if let Ok(mut transform) = transforms.get_mut(entity) {
                let pose = own.current;
                own.show(pose, &mut transform);
            }
        } else if is_moved || is_carried {
            position.set_if_neq(P::under(parent.transform_point3(own.current.translation), *plane));
            own.position = position.coordinates();
        }
    }
}

/// Moves and turns the transforms as the step has moved their entities.
pub(super) fn follow<P: Placement>(
    mut tracked: Query<(&mut Tracked, &mut Transform, &P, Option<&P::Velocity>, Has<KeepRotation>)>,
    (plane, arena): (Res<Plane>, Res<Arena>),
) {
    for (mut own, mut transform, position, velocity, keeps_rotation) in &mut tracked {
        let (before, own) = (own.position, &mut *own);
        if position.coordinates() != before {
            own.move_to(position, *plane);
            // Nothing is drawn on its way back across a world that wraps.
            if P::is_across(own.position - before, &arena) {
                own.earlier.translation = own.current.translation;
            }
        }
        let velocity = velocity.filter(|_| !keeps_rotation);
        if let Some(mut rotation) = velocity.and_then(|velocity| P::facing(velocity, *plane)) {
            if own.parent != Affine3A::IDENTITY {
                rotation = own.parent.to_scale_rotation_translation().1.inverse() * rotation;
            }
            if rotation.is_finite() {
                own.current.rotation = rotation;
            }
        }
        own.show(own.current, &mut transform);
    }
}

/// An entity that takes no step in this interval, as when the game is paused, stands still.
pub(super) fn begin_interval(mut tracked: Query<&mut Tracked>) {
    tracked.iter_mut().for_each(|mut own| own.earlier = own.current);
}

pub(super) fn interpolate(
    mut tracked: Query<(&mut Tracked, &mut Transform)>,
    time: If<Res<Time<Fixed>>>,
) {
    let share = time.overstep_fraction();
    for (mut own, mut transform) in &mut tracked {
        let (from, to) = (own.earlier, own.current);
        if from != to {
            let translation = from.translation + (to.translation - from.translation) * share;
            let rotation = if from.rotation == to.rotation {
                to.rotation
            } else {
                from.rotation.lerp(to.rotation, share)
            };
            own.show(Pose { translation, rotation }, &mut transform);
        }
    }
}
