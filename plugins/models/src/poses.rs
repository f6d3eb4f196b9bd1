//! Where the entities of agents are shown: the model's place in the game, and interpolation between steps.
//!
//! The core's `Position` does the same for other plugins, through parents and in three dimensions. That takes
//! several passes over a large record for each entity. A model's agents need only a [`Pose`].

use std::f32::consts::FRAC_1_SQRT_2;

use bevy_ecs::prelude::*;
use bevy_math::{Affine2, Quat, Vec2, Vec3};
use bevy_transform::components::Transform;
use biotope_core::Plane;
use biotope_model_runtime::Motion;
use biotope_model_runtime::census::shown;

/// How a model's world appears in the game's, at present.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Presentation {
    pub plane: Plane,
    /// The map from the model's coordinates to the plane's.
    pub placement: Affine2,
    /// How far the agents are shown on their way from the last step but one to the last, from 0 to 1.
    pub blend: f32,
    /// Whether the model has stepped in the latest fixed update.
    pub has_stepped: bool,
}

impl Default for Presentation {
    fn default() -> Self {
        Self { plane: Plane::Xy, placement: Affine2::IDENTITY, blend: 1.0, has_stepped: false }
    }
}

impl Presentation {
    /// Places the model by the part of its entity's transform that lies in the plane.
    pub fn place(&mut self, transform: &Transform, plane: Plane) {
        let axis = |own: Vec2| {
            plane.project(transform.rotation * (transform.scale * plane.place(Vec3::ZERO, own)))
        };
        self.placement =
            Affine2::from_cols(axis(Vec2::X), axis(Vec2::Y), plane.project(transform.translation));
        self.plane = plane;
    }

    /// The rotation that faces a direction of the model, unless that is zero.
    ///
    /// A quaternion holds the cosine and sine of half its angle. That direction bisects this one and the x
    /// axis, so it takes no trigonometry.
    #[inline]
    fn facing(&self, direction: Vec2) -> Option<Quat> {
        let direction = self.placement.transform_vector2(direction).try_normalize()?;
        // For a direction that points back, the sum is taken half a turn on, where it does not cancel.
        let bisector = match direction.x < 0.0 {
            false => direction + Vec2::X,
            true => (Vec2::X - direction).perp(),
        };
        let half = bisector.normalize();
        Some(match self.plane {
            // In three dimensions, an entity's forward is −z, and angles about y run the other way.
            Plane::Xz => {
                let half = half.rotate(Vec2::splat(FRAC_1_SQRT_2));
                Quat::from_xyzw(0.0, -half.y, 0.0, half.x)
            }
            _ => Quat::from_xyzw(0.0, 0.0, half.y, half.x),
        })
    }
}

/// An agent's last two positions and directions, in the model's coordinates.
#[derive(Component)]
pub(crate) struct Pose {
    positions: [Vec2; 2],
    /// Zero for an agent that has neither a velocity nor a heading.
    directions: [Vec2; 2],
    /// The point of the plane that the `Transform` was last given. Any other value is an edit by the game.
    shown: Vec2,
}

#[inline]
fn direction_of(motion: &Motion, has_heading: bool) -> Vec2 {
    match shown(motion.velocity) {
        Vec2::ZERO if has_heading => {
            Vec2::from_angle((motion.heading % std::f64::consts::TAU) as f32)
        }
        velocity => velocity,
    }
}

impl Pose {
    /// The components of a newborn agent.
    pub fn placed(
        motion: &Motion,
        has_heading: bool,
        presentation: &Presentation,
    ) -> (Self, Transform) {
        let (position, direction) = (shown(motion.position), direction_of(motion, has_heading));
        let shown = presentation.placement.transform_point2(position);
        let transform = Transform::from_translation(presentation.plane.place(Vec3::ZERO, shown))
            .with_rotation(presentation.facing(direction).unwrap_or_default());
        (Self { positions: [position; 2], directions: [direction; 2], shown }, transform)
    }

    /// Takes an agent's new motion. After a step in a world of `stepped_size`, it glides there, unless it has
    /// wrapped round an edge.
    #[inline]
    pub fn follow(&mut self, motion: &Motion, has_heading: bool, stepped_size: Option<Vec2>) {
        let (position, direction) = (shown(motion.position), direction_of(motion, has_heading));
        let last = self.positions[1];
        match stepped_size {
            Some(size) if (position - last).abs().cmple(size / 2.0).all() => {
                (self.positions, self.directions) =
                    ([last, position], [self.directions[1], direction]);
            }
            None if position == last => self.directions[1] = direction,
            _ => (self.positions, self.directions) = ([position; 2], [direction; 2]),
        }
    }

    /// The position in the model that the game has moved the entity to, if it has.
    #[inline]
    pub fn take_edit(
        &mut self,
        presentation: &Presentation,
        transform: &Transform,
    ) -> Option<Vec2> {
        let point = Some(presentation.plane.project(transform.translation))
            .filter(|&own| own != self.shown)?;
        let position = presentation.placement.inverse().transform_point2(point);
        self.shown = point;
        position.is_finite().then(|| self.positions = [position; 2]).map(|()| position)
    }

    /// Writes the blended pose to the entity's transform, and leaves change detection alone if it is there.
    #[inline]
    pub fn show(
        &mut self,
        presentation: &Presentation,
        transform: &mut Mut<Transform>,
        keeps_rotation: bool,
    ) {
        let blend = |[from, to]: [Vec2; 2]| to + (from - to) * (1.0 - presentation.blend);
        self.shown = presentation.placement.transform_point2(blend(self.positions));
        let translation = presentation.plane.place(transform.translation, self.shown);
        let facing =
            if keeps_rotation { None } else { presentation.facing(blend(self.directions)) };
        let rotation = facing.unwrap_or(transform.rotation);
        transform.set_if_neq(Transform { translation, rotation, scale: transform.scale });
    }
}
