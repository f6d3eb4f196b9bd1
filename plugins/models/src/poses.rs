//! Where the entities of agents are shown: the model's place in the game, and interpolation between
//! steps.
//!
//! The core's `Position` does the same for other plugins, through parents and in three dimensions.
//! That takes several passes over a large record for each entity. A model's agents need only a
//! [`Pose`].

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
    /// How far the agents are shown on their way from the last step but one to the last, from 0 to
    /// 1.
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

    /// The cosine and sine of half the angle that a direction of the model has in the plane, or
    /// zero for a zero direction.
    ///
    /// A quaternion holds just these. Their direction bisects the given one and the x axis, so they
    /// take no trigonometry.
    #[inline]
    fn half_angle(&self, direction: Vec2) -> Vec2 {
        let direction = self.placement.transform_vector2(direction);
        let sum = direction.length() + direction.x.abs();
        // For a direction that points back, the sum is taken half a turn on, where it does not
        // cancel.
        let bisectors = [Vec2::new(sum, direction.y), Vec2::new(direction.y, sum)];
        bisectors[usize::from(direction.x < 0.0)].normalize_or_zero()
    }

    /// The rotation with this half angle.
    #[inline]
    fn rotation(&self, half_angle: Vec2) -> Quat {
        match self.plane {
            // In three dimensions, an entity's forward is −z, and angles about y run the other way.
            Plane::Xz => {
                let half_angle = half_angle.rotate(Vec2::splat(FRAC_1_SQRT_2));
                Quat::from_xyzw(0.0, -half_angle.y, 0.0, half_angle.x)
            }
            _ => Quat::from_xyzw(0.0, 0.0, half_angle.y, half_angle.x),
        }
    }
}

/// Where an agent is, and which way it faces, in the model's coordinates.
#[derive(Clone, Copy)]
pub(crate) struct Whereabouts {
    position: Vec2,
    /// The direction that the agent faces. Zero if it has neither a velocity nor a heading.
    direction: Vec2,
}

impl Whereabouts {
    #[inline]
    pub fn of(motion: &Motion, has_heading: bool) -> Self {
        let direction = match shown(motion.velocity) {
            Vec2::ZERO if has_heading => {
                Vec2::from_angle((motion.heading % std::f64::consts::TAU) as f32)
            }
            velocity => velocity,
        };
        Self { position: shown(motion.position), direction }
    }
}

/// An agent's last two positions and rotations.
#[derive(Component)]
pub(crate) struct Pose {
    /// The entity of the agent's model.
    pub model: Entity,
    /// The previous and the latest position. These and `direction` are in the model's coordinates.
    positions: [Vec2; 2],
    direction: Vec2,
    /// The previous and the latest rotation, as [`Presentation::half_angle`] gives them.
    half_angles: [Vec2; 2],
    /// The point of the plane that the `Transform` was last given. Any other value is an edit by
    /// the game.
    shown: Vec2,
}

impl Pose {
    /// The components of a newborn agent.
    pub fn placed(
        model: Entity,
        whereabouts: Whereabouts,
        presentation: &Presentation,
    ) -> (Self, Transform) {
        let Whereabouts { position, direction } = whereabouts;
        let (shown, half_angle) =
            (presentation.placement.transform_point2(position), presentation.half_angle(direction));
        let mut transform =
            Transform::from_translation(presentation.plane.place(Vec3::ZERO, shown));
        if half_angle != Vec2::ZERO {
            transform.rotation = presentation.rotation(half_angle);
        }
        (
            Self {
                model,
                positions: [position; 2],
                direction,
                half_angles: [half_angle; 2],
                shown,
            },
            transform,
        )
    }

    /// Takes an agent's new whereabouts. After a step in a world of `stepped_size`, it is
    /// interpolated towards them, unless it has wrapped round an edge.
    #[inline]
    pub fn follow(
        &mut self,
        whereabouts: Whereabouts,
        presentation: &Presentation,
        stepped_size: Option<Vec2>,
    ) {
        let Whereabouts { position, direction } = whereabouts;
        let (last, half_angle) = (self.positions[1], presentation.half_angle(direction));
        self.direction = direction;
        match stepped_size {
            Some(size) if (position - last).abs().cmple(size / 2.0).all() => {
                (self.positions, self.half_angles) =
                    ([last, position], [self.half_angles[1], half_angle]);
            }
            None if position == last => self.half_angles[1] = half_angle,
            _ => (self.positions, self.half_angles) = ([position; 2], [half_angle; 2]),
        }
    }

    /// Recomputes the rotation, after the model has been turned or stretched.
    pub fn reorient(&mut self, presentation: &Presentation) {
        self.half_angles = [presentation.half_angle(self.direction); 2];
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

    /// Writes the blended pose to the entity's transform, and returns whether that has changed it.
    #[inline]
    pub fn show(
        &mut self,
        presentation: &Presentation,
        transform: &mut Transform,
        keeps_rotation: bool,
    ) -> bool {
        let ([from, to], remainder) = (self.positions, 1.0 - presentation.blend);
        self.shown = presentation.placement.transform_point2(to + (from - to) * remainder);
        let translation = presentation.plane.place(transform.translation, self.shown);
        let rotation = match self.half_angles {
            [_, to] if keeps_rotation || to == Vec2::ZERO => transform.rotation,
            [from, to] if remainder == 0.0 || from == Vec2::ZERO => presentation.rotation(to),
            // Opposite half angles are the same rotation, and the nearer one takes the short way
            // round.
            [from, to] => {
                let from = from * 1.0_f32.copysign(from.dot(to));
                presentation.rotation((to + (from - to) * remainder).normalize())
            }
        };
        let is_changed = (translation != transform.translation) | (rotation != transform.rotation);
        (transform.translation, transform.rotation) = (translation, rotation);
        is_changed
    }
}
