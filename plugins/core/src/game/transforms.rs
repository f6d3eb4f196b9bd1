//! Two-way synchronisation of positions and `Transform`s, with fixed-timestep interpolation.
//!
//! The game may write either component at any time. Bevy's change detection cannot tell those
//! writes from the ones made here, so each entity has a [`Tracked`] component with the values last
//! synchronised, and any difference from them is an edit by the game. Before a step, [`take_edits`]
//! and [`reconcile`] apply such edits. After it, [`follow`] copies the result to the `Transform`.
//!
//! Frames and fixed steps run at different rates. For smooth motion, [`Tracked`] keeps the poses
//! from before and after the latest fixed update, and [`interpolate`] blends them in each frame. A
//! teleport sets both poses to the destination, so that the entity does not appear to slide there.

use bevy_ecs::prelude::*;
use bevy_math::{Affine3A, Quat, Vec3};
#[cfg(feature = "reflect")]
use bevy_reflect::prelude::ReflectDefault;
use bevy_time::{Fixed, Time};
use bevy_transform::components::Transform;

use super::Plane;
use super::placement::Placement;
use crate::Arena;

/// Marker that stops [`GamePlugin`](super::GamePlugin) from rotating an entity to face along its
/// velocity.
#[derive(Component, Debug, Clone, Copy, Default)]
#[cfg_attr(feature = "reflect", derive(bevy_reflect::Reflect), reflect(Component, Default))]
pub struct KeepRotation;

/// The parts of a `Transform` that the simulation drives, in the parent's local space.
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

/// The synchronisation and interpolation state of an entity with a position and a `Transform`.
#[derive(Component)]
pub(super) struct Tracked {
    /// The simulated pose at the start of the latest fixed update. Interpolation starts from here.
    previous: Pose,
    /// The latest simulated pose. Interpolation ends here.
    current: Pose,
    /// The pose last written to, or read from, the `Transform`. It may be an interpolated pose.
    displayed: Pose,
    /// The simulation coordinates that correspond to `current`, as last synchronised.
    position: Vec3,
    /// The parent's local-to-world transform, as last synchronised. The identity for a root entity.
    parent: Affine3A,
    /// Whether the game has moved the `Transform`, and the position has yet to be updated to match.
    is_transform_edited: bool,
}

impl Tracked {
    fn new(position: Vec3, transform: &Transform) -> Self {
        let pose = Pose::of(transform);
        // A position inserted as a required component is zero, so treat zero as unset and start
        // from the `Transform`. Any other position differs from the zero stored below, which makes
        // `reconcile` apply it.
        let is_transform_edited = position == Vec3::ZERO;
        Self {
            previous: pose,
            current: pose,
            displayed: pose,
            position: Vec3::ZERO,
            parent: Affine3A::IDENTITY,
            is_transform_edited,
        }
    }

    /// Moves the `current` pose to `position`, converting from world space to the parent's space.
    fn move_to(&mut self, position: &impl Placement, plane: Plane) {
        let world = position.place(self.parent.transform_point3(self.current.translation), plane);
        let is_root = self.parent == Affine3A::IDENTITY;
        let local = if is_root { world } else { self.parent.inverse().transform_point3(world) };
        // A parent with zero scale has no inverse transform.
        if local.is_finite() {
            self.current.translation = local;
        }
        self.position = position.coordinates();
    }

    /// Writes `pose` to the transform, unless it is already displayed. Skipping the write avoids
    /// triggering change detection.
    fn display(&mut self, pose: Pose, transform: &mut Mut<'_, Transform>) {
        if pose != self.displayed {
            (transform.translation, transform.rotation) = (pose.translation, pose.rotation);
            self.displayed = pose;
        }
    }
}

/// Adds [`Tracked`] to new entities that have both a position and a `Transform`.
pub(super) fn track<P: Placement>(
    mut commands: Commands,
    new: Query<(Entity, &P, &Transform), Without<Tracked>>,
) {
    for (entity, position, transform) in &new {
        commands.entity(entity).try_insert(Tracked::new(position.coordinates(), transform));
    }
}

/// Records the game's edits to each `Transform`, and resets the `Transform` from its interpolated
/// pose to the simulated one. [`reconcile`] later passes the edits on to the position.
pub(super) fn take_edits<P: Placement>(
    mut tracked: Query<(&mut Tracked, &mut Transform), With<P>>,
    plane: Res<Plane>,
) {
    for (mut state, mut transform) in &mut tracked {
        let (state, actual) = (&mut *state, Pose::of(&transform));
        let shift = actual.translation - state.displayed.translation;
        if P::from_world_point(shift, *plane).coordinates() != Vec3::ZERO {
            // The game moved the entity along a simulated axis: treat that as a teleport.
            (state.previous.translation, state.current.translation) =
                (actual.translation, actual.translation);
            state.is_transform_edited = true;
        } else if shift != Vec3::ZERO {
            // Only the layer or height changed. Apply that to both poses, so that interpolation
            // within the plane continues.
            for pose in [&mut state.previous, &mut state.current] {
                pose.translation =
                    P::from_world_point(pose.translation, *plane).place(actual.translation, *plane);
            }
        }
        if actual.rotation != state.displayed.rotation {
            (state.previous.rotation, state.current.rotation) = (actual.rotation, actual.rotation);
        }
        state.displayed = actual;
        state.display(state.current, &mut transform);
    }
}

/// Brings each position and `Transform` back into agreement.
///
/// If the position was edited, the `Transform` jumps to it. Otherwise, if the `Transform` was
/// edited or an ancestor has moved, the position is recomputed from the `Transform`.
pub(super) fn reconcile<P: Placement>(
    mut tracked: Query<(Entity, &mut Tracked, &mut P, Option<&ChildOf>)>,
    mut transforms: Query<&mut Transform>,
    parents: Query<&ChildOf>,
    plane: Res<Plane>,
) {
    for (entity, mut state, mut position, child_of) in &mut tracked {
        // Compose the ancestors' transforms here, because `GlobalTransform` would be a frame old.
        let ancestors =
            child_of.into_iter().flat_map(|_| parents.iter_ancestors::<ChildOf>(entity));
        let parent = ancestors
            .map_while(|ancestor| transforms.get(ancestor).ok())
            .fold(Affine3A::IDENTITY, |affine, transform| transform.compute_affine() * affine);
        let has_parent_moved = std::mem::replace(&mut state.parent, parent) != parent;
        let is_transform_edited = std::mem::take(&mut state.is_transform_edited);
        if position.coordinates() != state.position {
            state.move_to(&*position, *plane);
            state.previous.translation = state.current.translation;
            if let Ok(mut transform) = transforms.get_mut(entity) {
                let pose = state.current;
                state.display(pose, &mut transform);
            }
        } else if is_transform_edited || has_parent_moved {
            position.set_if_neq(P::from_world_point(
                parent.transform_point3(state.current.translation),
                *plane,
            ));
            state.position = position.coordinates();
        }
    }
}

/// Updates each `Transform` from the position and velocity that the step produced.
pub(super) fn follow<P: Placement>(
    mut tracked: Query<(&mut Tracked, &mut Transform, &P, Option<&P::Velocity>, Has<KeepRotation>)>,
    (plane, arena): (Res<Plane>, Res<Arena>),
) {
    for (mut state, mut transform, position, velocity, keeps_rotation) in &mut tracked {
        let (before, state) = (state.position, &mut *state);
        if position.coordinates() != before {
            state.move_to(position, *plane);
            // Do not interpolate a wrap-around: the entity would appear to cross the whole arena.
            if P::is_wrap_around(state.position - before, &arena) {
                state.previous.translation = state.current.translation;
            }
        }
        let velocity = velocity.filter(|_| !keeps_rotation);
        if let Some(mut rotation) = velocity.and_then(|velocity| P::facing(velocity, *plane)) {
            if state.parent != Affine3A::IDENTITY {
                rotation = state.parent.to_scale_rotation_translation().1.inverse() * rotation;
            }
            if rotation.is_finite() {
                state.current.rotation = rotation;
            }
        }
        state.display(state.current, &mut transform);
    }
}

/// Starts a new interpolation interval at the current pose. An entity that does not move in this
/// fixed update, as when the game is paused, therefore stands still.
pub(super) fn begin_interval(mut tracked: Query<&mut Tracked>) {
    tracked.iter_mut().for_each(|mut state| state.previous = state.current);
}

/// Blends each `Transform` between its previous and current poses, by the fraction of a fixed
/// timestep that has accumulated since the latest fixed update.
pub(super) fn interpolate(
    mut tracked: Query<(&mut Tracked, &mut Transform)>,
    time: If<Res<Time<Fixed>>>,
) {
    let alpha = time.overstep_fraction();
    for (mut state, mut transform) in &mut tracked {
        let (from, to) = (state.previous, state.current);
        if from != to {
            let translation = from.translation + (to.translation - from.translation) * alpha;
            let rotation = if from.rotation == to.rotation {
                to.rotation
            } else {
                from.rotation.lerp(to.rotation, alpha)
            };
            state.display(Pose { translation, rotation }, &mut transform);
        }
    }
}
