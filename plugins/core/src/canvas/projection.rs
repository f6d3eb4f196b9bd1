//! Seeing three dimensions on the canvas.

use std::fmt::{self, Display};
use std::str::FromStr;

use bevy_math::{Rect, Vec2, Vec3, vec2, vec3};
use serde::{Deserialize, Serialize};

use crate::math::direction;
use crate::{Error, Result, quoted, refuse};

/// How far the camera is from what it circles, in radii of that.
const DISTANCE: f32 = 3.0;

/// What is nearer to the camera than this share of its distance is not drawn.
const NEAR: f32 = 0.1;

/// Where a camera stands on its way round a scene. As text it is `YAW,PITCH`. At `0,0` it looks
/// along -z, so that x and y lie as they do in two dimensions.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Orbit {
    /// Degrees to the right round the y axis, from -180 to 180.
    pub yaw: f32,
    /// Degrees above the level, from -90 to 90.
    pub pitch: f32,
}

impl Orbit {
    /// At these angles, in degrees. The yaw goes round, and the pitch stops at the poles.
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
            |part: &str, most: f32| part.trim().parse().ok().filter(|n: &f32| n.abs() <= most);
        match text.split_once(',').map(|(yaw, pitch)| (angle(yaw, 1e6), angle(pitch, 90.0))) {
            Some((Some(yaw), Some(pitch))) => Ok(Self::new(yaw, pitch)),
            _ => refuse!(
                "{} is no orbit; write YAW,PITCH in degrees, with a pitch from -90 to 90",
                quoted(text)
            ),
        }
    }
}

/// The ball that a camera circles and keeps in its picture.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Focus {
    /// In world units.
    pub centre: Vec3,
    /// In world units.
    pub radius: f32,
}

impl Focus {
    /// A ball, in world units.
    pub fn new(centre: Vec3, radius: f32) -> Self {
        Self { centre, radius: radius.max(1e-3) }
    }

    /// The part of the canvas that shows it: as wide as the ball, or wider, and in a screen's shape.
    pub fn frame(&self) -> Rect {
        Rect::from_center_half_size(Vec2::ZERO, vec2(1.28, 0.72) * self.radius)
    }
}

/// A perspective from an [`Orbit`] round a [`Focus`]. The focus's centre is at the canvas's origin,
/// and whatever is as far away as that keeps its size.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Projection {
    focus: Focus,
    right: Vec3,
    up: Vec3,
    /// From the centre toward the camera.
    back: Vec3,
}

/// A point of the world as a camera sees it.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Projected {
    /// Where it is on the canvas.
    pub position: Vec2,
    /// The canvas's units in one of the world's, there. Nearer things are larger.
    pub scale: f32,
    /// How deep in the focus it lies, from 0 at the front to 1 at the back, and no further.
    pub haze: f32,
}

impl Default for Projection {
    fn default() -> Self {
        Self::new(Focus::new(Vec3::ZERO, 1.0), Orbit::default())
    }
}

impl Projection {
    /// The perspective from `orbit`.
    pub fn new(focus: Focus, orbit: Orbit) -> Self {
        let [yaw, pitch] = [orbit.yaw, orbit.pitch].map(|angle| direction(angle.to_radians()));
        let (right, back) =
            (vec3(yaw.x, 0.0, -yaw.y), vec3(yaw.y * pitch.x, pitch.y, yaw.x * pitch.x));
        Self { focus, right, up: back.cross(right), back }
    }

    /// What it circles.
    pub fn focus(&self) -> Focus {
        self.focus
    }

    /// How a point is seen, unless it is behind the camera or right before it.
    #[inline]
    pub fn project(&self, point: Vec3) -> Option<Projected> {
        let offset = point - self.focus.centre;
        let nearness = offset.dot(self.back) / self.focus.radius;
        let distance = 1.0 - nearness / DISTANCE;
        (distance > NEAR).then(|| Projected {
            position: self.flatten(offset) / distance,
            scale: 1.0 / distance,
            haze: (0.5 - nearness / 2.0).clamp(0.0, 1.0),
        })
    }

    /// A vector without its part along the line of sight, on the canvas's axes.
    #[inline]
    pub fn flatten(&self, vector: Vec3) -> Vec2 {
        vec2(vector.dot(self.right), vector.dot(self.up))
    }

    /// Where on the canvas whatever is infinitely far away in a direction is, if that is ahead.
    pub fn vanishing_point(&self, direction: Vec3) -> Option<Vec2> {
        let ahead = -direction.dot(self.back);
        (ahead > 0.0).then(|| self.flatten(direction) * (DISTANCE * self.focus.radius / ahead))
    }

    /// The y of the horizon on the canvas. Seen from a pole, it is very far away.
    pub fn horizon(&self) -> f32 {
        DISTANCE * self.focus.radius * self.back.y / self.up.y.max(1e-6)
    }

    /// The unit vector from the camera through a place on the canvas.
    #[inline]
    pub fn ray(&self, place: Vec2) -> Vec3 {
        let ahead = -self.back * DISTANCE * self.focus.radius;
        (ahead + self.right * place.x + self.up * place.y).normalize()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn seen(orbit: &str, point: Vec3) -> Option<Projected> {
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
            let near = seen(orbit, point).unwrap();
            assert!(near.position.abs_diff_eq(vec2(4.0, 6.0), 1e-4), "{orbit}: {near:?}");
            assert!((near.scale - 2.0).abs() < 1e-5 && near.haze == 0.0);
            assert_eq!(seen(orbit, -point).unwrap().haze, 1.0);
            assert_eq!(seen(orbit, point * 2.0), None);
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
