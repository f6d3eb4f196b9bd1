//! Perspective projection of 3D scenes on to the 2D canvas, through an orbit camera.
//!
//! The camera looks at the centre of a bounding sphere (the [`Focus`]) from a direction given by an
//! [`Orbit`], at a fixed distance of three radii. The image plane passes through the sphere's
//! centre, so one canvas unit equals one world unit at that depth. Panning and zooming are left to
//! the canvas's 2D [`View`](super::View).

use std::fmt::{self, Display};
use std::str::FromStr;

use bevy_math::{Rect, Vec2, Vec3, vec2, vec3};
use serde::{Deserialize, Serialize};

use crate::math::direction;
use crate::{Error, Result, quoted, refuse};

/// Distance from the camera to the centre of the focus, in focus radii.
const CAMERA_DISTANCE: f32 = 3.0;

/// Depth of the near clipping plane, as a fraction of the camera's distance from the focus centre.
const NEAR_PLANE: f32 = 0.1;

/// The angles of a camera that orbits a 3D scene. The text form is `YAW,PITCH`, in degrees.
///
/// At `0,0` the camera looks along -z, so x points right and y points up, as in 2D.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Orbit {
    /// Rotation of the camera to the right about the y axis, in degrees from -180 to 180.
    pub yaw: f32,
    /// Elevation of the camera above the horizontal, in degrees from -90 to 90.
    pub pitch: f32,
}

impl Orbit {
    /// Creates an orbit from angles in degrees, wrapping the yaw and clamping the pitch.
    pub fn new(yaw: f32, pitch: f32) -> Self {
        let yaw = if yaw.abs() <= 180.0 { yaw } else { (yaw + 180.0).rem_euclid(360.0) - 180.0 };
        Self { yaw, pitch: pitch.clamp(-90.0, 90.0) }
    }
}

impl Display for Orbit {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{},{}", self.yaw, self.pitch)
    }
}

impl FromStr for Orbit {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let angle =
            |part: &str, limit: f32| part.trim().parse().ok().filter(|n: &f32| n.abs() <= limit);
        match text.split_once(',').map(|(yaw, pitch)| (angle(yaw, 1e6), angle(pitch, 90.0))) {
            Some((Some(yaw), Some(pitch))) => Ok(Self::new(yaw, pitch)),
            _ => refuse!(
                "{} is no orbit; write YAW,PITCH in degrees, with a pitch from -90 to 90",
                quoted(text)
            ),
        }
    }
}

/// The bounding sphere that an orbit camera looks at and keeps in view.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Focus {
    /// The sphere's centre, in world units.
    pub centre: Vec3,
    /// The sphere's radius, in world units.
    pub radius: f32,
}

impl Focus {
    /// Creates a focus from a centre and a radius in world units. The radius is at least 0.001.
    pub fn new(centre: Vec3, radius: f32) -> Self {
        Self { centre, radius: radius.max(1e-3) }
    }

    /// Returns the rectangle of the canvas that frames the focus. The rectangle has an aspect ratio
    /// of 16:9, and is a little wider than the sphere but less tall.
    pub fn frame(&self) -> Rect {
        Rect::from_center_half_size(Vec2::ZERO, vec2(1.28, 0.72) * self.radius)
    }
}

/// A perspective projection for a camera at an [`Orbit`] round a [`Focus`].
///
/// The centre of the focus maps to the canvas's origin, and objects at that depth keep their size.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Projection {
    focus: Focus,
    /// The world-space unit vector that maps to the canvas's x axis.
    right: Vec3,
    /// The world-space unit vector that maps to the canvas's y axis.
    up: Vec3,
    /// The unit vector from the centre of the focus towards the camera.
    back: Vec3,
}

/// The result of projecting a 3D point on to the canvas.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Projected {
    /// The point's position on the canvas.
    pub position: Vec2,
    /// Canvas units per world unit at the point's depth. The scale is larger nearer the camera.
    pub scale: f32,
    /// Normalised depth, for fading distant objects: 0 at the front of the focus sphere and 1 at
    /// its back, clamped to that range.
    pub haze: f32,
}

impl Default for Projection {
    fn default() -> Self {
        Self::new(Focus::new(Vec3::ZERO, 1.0), Orbit::default())
    }
}

impl Projection {
    /// Creates the projection of a camera that looks at `focus` from the angles of `orbit`.
    pub fn new(focus: Focus, orbit: Orbit) -> Self {
        // Each angle becomes a vector of (cosine, sine).
        let [yaw, pitch] = [orbit.yaw, orbit.pitch].map(|angle| direction(angle.to_radians()));
        let (right, back) =
            (vec3(yaw.x, 0.0, -yaw.y), vec3(yaw.y * pitch.x, pitch.y, yaw.x * pitch.x));
        Self { focus, right, up: back.cross(right), back }
    }

    /// Returns the sphere that the camera orbits.
    pub fn focus(&self) -> Focus {
        self.focus
    }

    /// Projects a world-space point on to the canvas. Returns `None` if the point is behind the
    /// camera or closer than the near clipping plane.
    #[inline]
    pub fn project(&self, point: Vec3) -> Option<Projected> {
        let offset = point - self.focus.centre;
        let nearness = offset.dot(self.back) / self.focus.radius;
        // Depth along the line of sight: 0 at the camera, and 1 at the centre of the focus.
        let depth = 1.0 - nearness / CAMERA_DISTANCE;
        (depth > NEAR_PLANE).then(|| Projected {
            position: self.flatten(offset) / depth,
            scale: 1.0 / depth,
            haze: (0.5 - nearness / 2.0).clamp(0.0, 1.0),
        })
    }

    /// Projects a vector orthographically on to the canvas's axes, dropping its component along the
    /// line of sight.
    #[inline]
    pub fn flatten(&self, vector: Vec3) -> Vec2 {
        vec2(vector.dot(self.right), vector.dot(self.up))
    }

    /// Returns the canvas position at which lines along `direction` converge, or `None` if the
    /// direction does not point away from the camera.
    pub fn vanishing_point(&self, direction: Vec3) -> Option<Vec2> {
        let ahead = -direction.dot(self.back);
        (ahead > 0.0)
            .then(|| self.flatten(direction) * (CAMERA_DISTANCE * self.focus.radius / ahead))
    }

    /// Returns the y coordinate of the horizon on the canvas. The value is very large, but finite,
    /// when the camera looks straight up or down.
    pub fn horizon(&self) -> f32 {
        CAMERA_DISTANCE * self.focus.radius * self.back.y / self.up.y.max(1e-6)
    }

    /// Returns the world-space unit direction of the ray from the camera through the canvas
    /// position `place`.
    #[inline]
    pub fn ray(&self, place: Vec2) -> Vec3 {
        let ahead = -self.back * CAMERA_DISTANCE * self.focus.radius;
        (ahead + self.right * place.x + self.up * place.y).normalize()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn project(orbit: &str, point: Vec3) -> Option<Projected> {
        let focus = Focus::new(Vec3::ONE, 10.0);
        Projection::new(focus, orbit.parse().unwrap()).project(point + Vec3::ONE)
    }

    #[test]
    fn what_is_half_as_far_away_is_twice_as_large() {
        for (orbit, point) in [
            ("0,0", vec3(2.0, 3.0, 15.0)),
            ("90,0", vec3(15.0, 3.0, -2.0)),
            ("-540, 0", vec3(-2.0, 3.0, -15.0)),
            ("0,90", vec3(2.0, 15.0, -3.0)),
        ] {
            let near = project(orbit, point).unwrap();
            assert!(near.position.abs_diff_eq(vec2(4.0, 6.0), 1e-4), "{orbit}: {near:?}");
            assert!((near.scale - 2.0).abs() < 1e-5 && near.haze == 0.0);
            assert_eq!(project(orbit, -point).unwrap().haze, 1.0);
            assert_eq!(project(orbit, point * 2.0), None);
        }
    }

    #[test]
    fn an_orbit_is_two_finite_angles() {
        for text in ["", "1", "1,2,3", "0,91", "nan,0", "inf,0", "a,b"] {
            assert!(text.parse::<Orbit>().is_err(), "{text}");
        }
        assert_eq!("370,-5.5".parse::<Orbit>().unwrap().to_string(), "10,-5.5");
    }
}
