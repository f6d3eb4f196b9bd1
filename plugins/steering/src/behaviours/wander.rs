//! Roaming without jitter.

use std::f32::consts::{PI, TAU};

use biotope_core::math::{direction, heading};
use biotope_core::prelude::*;
use serde::{Deserialize, Serialize};

use crate::{Behaviour, Steering, Vehicle};

pub(super) fn plugin(app: &mut App) {
    app.add_systems(Step, drift.in_set(Stage::Move));
}

/// Seeks a point that drifts round a circle ahead.
#[derive(Component, Tunable, Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "reflect", derive(bevy_reflect::Reflect), reflect(Component))]
#[require(Steering)]
#[non_exhaustive]
pub struct Wander {
    /// What its force is multiplied by.
    #[param(limits = -100.0..=100.0, slider = 0.0..=8.0)]
    pub weight: f32,
    /// How far ahead the circle is, in world units.
    #[param(limits = 0.0..=1e6, slider = 0.0..=200.0, unit = "units")]
    pub distance: f32,
    /// The circle's radius, in world units.
    #[param(limits = 0.0..=1e6, slider = 0.0..=100.0, unit = "units")]
    pub radius: f32,
    /// The most that the point moves round it in a step, in radians.
    #[param(limits = 0.0..=100.0, slider = 0.0..=1.5, unit = "radians")]
    pub change: f32,
    /// Where the point is now, in radians from straight ahead.
    pub angle: f32,
}

impl Wander {
    /// A circle of radius 25, 80 ahead, round which the point moves by up to 0.3 radians a step.
    pub fn new(weight: f32) -> Self {
        Self { weight, distance: 80.0, radius: 25.0, change: 0.3, angle: 0.0 }
    }

    /// The offsets of the circle's centre and of the point.
    fn offsets(&self, vehicle: &Vehicle) -> (Vec2, Vec2) {
        let ahead = heading(vehicle.velocity);
        let centre = ahead * self.distance;
        (centre, centre + direction(self.angle).rotate(ahead) * self.radius)
    }
}

impl Behaviour for Wander {
    const NAME: &'static str = "wander";
    type Senses = Arena;

    fn desire(&self, vehicle: &Vehicle, _: &Arena) -> Option<Vec2> {
        vehicle.full_speed(self.offsets(vehicle).1)
    }

    fn weight(&self) -> f32 {
        self.weight
    }

    fn draw(&self, vehicle: &Vehicle, _: &Arena, canvas: &mut Canvas) {
        let ((centre, point), colour) = (self.offsets(vehicle), canvas.palette().yellow);
        let (centre, point) = (vehicle.position + centre, vehicle.position + point);
        canvas.line(vehicle.position, centre, 1.0, colour.faded(0.3));
        canvas.ring(centre, self.radius, 1.25, colour.faded(0.6));
        canvas.line(centre, point, 1.0, colour.faded(0.6));
        canvas.disc(point, 3.5 * canvas.point(), colour);
    }
}

fn drift(mut wanderers: Query<(&Id, &mut Wander)>, random: Random, workers: Res<Workers>) {
    for (ids, mut wanders) in wanderers.contiguous_iter_mut().into_iter().flatten() {
        workers.for_each(
            ids.len() * 15,
            ids.chunks(2048).zip(wanders.chunks_mut(2048)),
            |(ids, wanders)| {
                for (id, wander) in ids.iter().zip(wanders) {
                    let turn = random.stream("wander", *id).range(-1.0..1.0) * wander.change;
                    let angle = wander.angle + turn + PI;
                    wander.angle =
                        if (0.0..TAU).contains(&angle) { angle } else { angle.rem_euclid(TAU) }
                            - PI;
                }
            },
        );
    }
}
