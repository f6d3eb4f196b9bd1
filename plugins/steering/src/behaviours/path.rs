//! Reynolds' path following: a polyline with a width, and the behaviour that keeps agents on it.

use biotope_core::math::heading;
use biotope_core::prelude::*;
use serde::{Deserialize, Serialize};

use crate::{Behaviour, Steering, Vehicle};

/// A polyline with a width, followed from its first point to its last. Insert it as a resource for
/// [`FollowPath`]. It may have one point or none, and points may repeat.
#[derive(Resource, Debug, Clone, Default, PartialEq)]
#[cfg_attr(feature = "reflect", derive(bevy_reflect::Reflect), reflect(Resource, Default))]
#[non_exhaustive]
pub struct Path {
    /// The vertices of the centre line, in world units.
    pub points: Vec<Vec2>,
    /// Half of the path's width, in world units.
    pub radius: f32,
    /// Whether the last point joins the first.
    pub closed: bool,
}

/// The scalar projection of `point` on a segment, as a fraction of its length clamped to `0..=1`.
pub(crate) fn fraction_along(from: Vec2, to: Vec2, point: Vec2) -> f32 {
    let squared = (to - from).length_squared();
    if squared > 1e-12 { ((point - from).dot(to - from) / squared).clamp(0.0, 1.0) } else { 0.0 }
}

impl Path {
    /// Creates a path through `points` that extends `radius` world units to each side.
    pub fn new(points: Vec<Vec2>, radius: f32, closed: bool) -> Self {
        Self { points, radius, closed }
    }

    /// Iterates over the segments as `(start, end)` pairs. A single point gives one segment of zero
    /// length.
    pub fn segments(&self) -> impl ExactSizeIterator<Item = (Vec2, Vec2)> + Clone {
        let points = self.points.len();
        let count = if self.closed || points < 2 { points } else { points - 1 };
        (0..count).map(move |number| (self.points[number], self.points[(number + 1) % points]))
    }

    /// The index of the segment nearest to `point`, and the closest point on that segment. Returns
    /// `None` if the path is empty.
    pub fn nearest(&self, point: Vec2) -> Option<(usize, Vec2)> {
        let normals =
            self.segments().map(|(from, to)| from + (to - from) * fraction_along(from, to, point));
        normals
            .enumerate()
            .min_by(|a, b| a.1.distance_squared(point).total_cmp(&b.1.distance_squared(point)))
    }

    /// The point `distance` further along from `point` on `segment`, at most one lap on.
    fn point_along(&self, segment: usize, mut point: Vec2, mut distance: f32) -> Vec2 {
        let wrapped = self.segments().take(if self.closed { segment } else { 0 });
        for (_, end) in self.segments().skip(segment).chain(wrapped) {
            let left = point.distance(end);
            if left > distance {
                return point + (end - point) * (distance / left);
            }
            (point, distance) = (end, distance - left);
        }
        point
    }
}

/// Seeks a point further along the [`Path`] whenever the agent's predicted position is off the
/// path.
#[derive(Component, Tunable, Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "reflect", derive(bevy_reflect::Reflect), reflect(Component))]
#[params(group = "Follow path")]
#[require(Steering)]
#[non_exhaustive]
pub struct FollowPath {
    /// What its force is multiplied by.
    #[param(limits = -100.0..=100.0, slider = 0.0..=8.0)]
    pub weight: f32,
    /// How far ahead it predicts its own position, in world units.
    #[param(limits = 0.0..=1e6, slider = 0.0..=150.0, unit = "units")]
    pub look_ahead: f32,
    /// How far along the path from the nearest point it aims, in world units.
    #[param(limits = 0.0..=1e6, slider = 0.0..=150.0, unit = "units")]
    pub lead: f32,
    /// Whether `lead` holds at full speed only, and shrinks with the speed.
    pub lead_by_speed: bool,
}

/// The points from which path following computes its desired velocity.
struct Plan {
    /// The point `look_ahead` in front of the agent.
    predicted: Vec2,
    /// The closest point to `predicted` on the centre line (the "normal point").
    normal: Vec2,
    /// The point to seek, further along the path than `normal`.
    aim: Vec2,
    is_off_path: bool,
}

impl FollowPath {
    /// Creates the behaviour with a `look_ahead` and a `lead` of 25 world units.
    pub fn new(weight: f32) -> Self {
        Self { weight, look_ahead: 25.0, lead: 25.0, lead_by_speed: false }
    }

    fn plan(&self, vehicle: &Vehicle, path: &Path) -> Option<Plan> {
        let predicted = vehicle.position + heading(vehicle.velocity) * self.look_ahead;
        let (segment, normal) = path.nearest(predicted)?;
        let speed_fraction =
            (vehicle.velocity.length() / vehicle.steering.max_speed.max(1e-6)).min(1.0);
        let aim = path.point_along(
            segment,
            normal,
            self.lead * if self.lead_by_speed { speed_fraction } else { 1.0 },
        );
        Some(Plan { predicted, normal, aim, is_off_path: predicted.distance(normal) > path.radius })
    }
}

impl Behaviour for FollowPath {
    const NAME: &'static str = "path";
    type Senses = Path;

    fn desire(&self, vehicle: &Vehicle, path: &Path) -> Option<Vec2> {
        let plan = self.plan(vehicle, path).filter(|plan| plan.is_off_path)?;
        vehicle.full_speed(plan.aim - vehicle.position)
    }

    fn weight(&self) -> f32 {
        self.weight
    }

    fn draw(&self, vehicle: &Vehicle, path: &Path, canvas: &mut Canvas) {
        let Some(Plan { predicted, normal, aim, is_off_path }) = self.plan(vehicle, path) else {
            return;
        };
        let (palette, dot) = (canvas.palette(), 3.0 * canvas.point());
        canvas.line(vehicle.position, predicted, 1.0, palette.yellow.faded(0.6));
        canvas.line(
            predicted,
            normal,
            1.25,
            if is_off_path { palette.red } else { palette.yellow.faded(0.6) },
        );
        canvas.disc(predicted, dot, palette.yellow);
        canvas.ring(normal, dot, 1.25, palette.ink);
        if is_off_path {
            canvas.disc(aim, dot * 1.3, palette.red);
        }
    }
}
