//! Reynolds' wander behaviour: a random walk with smooth turns.

use std::f32::consts::{PI, TAU};

use biotope_core::lanes::{Lanes, gather, keep, whole_vectors};
use biotope_core::math::{
    MAX_SMALL_ANGLE, MIN_HEADING_SPEED, direction, direction_of_small, heading,
};
use biotope_core::prelude::*;
use fearless_simd::dispatch;
use fearless_simd::prelude::*;
use serde::{Deserialize, Serialize};

use crate::behaviour::record_desire;
use crate::vehicle::{BATCH, Desires, Vehicles};
use crate::{Behaviour, Steering, Vehicle};

pub(super) fn plugin(app: &mut App) {
    app.add_systems(Step, drift.in_set(Stage::Move));
}

/// Wanders by seeking a point that drifts randomly round a circle ahead of the agent.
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
    /// The point's current position on the circle, in radians from straight ahead.
    pub angle: f32,
}

impl Wander {
    /// Creates the behaviour with a circle of radius 25 at a distance of 80 world units, and a
    /// `change` of 0.3 radians per step.
    pub fn new(weight: f32) -> Self {
        Self { weight, distance: 80.0, radius: 25.0, change: 0.3, angle: 0.0 }
    }

    /// The offsets from the agent to the circle's centre and to the point on the circle.
    fn offsets(&self, vehicle: &Vehicle) -> (Vec2, Vec2) {
        let ahead = heading(vehicle.velocity);
        let centre = ahead * self.distance;
        (centre, centre + direction(self.angle).rotate(ahead) * self.radius)
    }

    /// SIMD version of [`desire`](Behaviour::desire), for as many rows as fill whole vectors.
    /// Returns the number of those rows. No angle may exceed `MAX_SMALL_ANGLE` in magnitude.
    #[inline(always)]
    fn desire_simd<S: Simd>(
        simd: S,
        all: &[Self],
        vehicles: &Vehicles,
        out: &mut Desires,
    ) -> usize {
        let ((whole, vectors), mut angles) = (whole_vectors(simd, all.len()), [0.0; BATCH]);
        angles.iter_mut().zip(all).for_each(|(angle, wander)| *angle = wander.angle);
        let [mut cosines, mut sines] = [[0.0; BATCH]; 2];
        for row in 0..whole.min(BATCH) {
            (cosines[row], sines[row]) = direction_of_small(angles[row]).into();
        }
        for first in vectors {
            let (own, rows) = (&all[first..], first..first + S::f32s::LEN);
            let velocity =
                Lanes::gather(simd, &vehicles.velocities[first..], |velocity| velocity.0);
            let speed = velocity.dot(velocity).sqrt();
            let ahead = Lanes::<S> { x: velocity.x / speed, y: velocity.y / speed };
            let ahead = ahead.select(speed.simd_gt(MIN_HEADING_SPEED), Lanes::splat(simd, Vec2::X));
            let cosine = S::f32s::from_slice(simd, &cosines[rows.clone()]);
            let sine = S::f32s::from_slice(simd, &sines[rows.clone()]);
            let turned = Lanes::<S> {
                x: cosine * ahead.x - sine * ahead.y,
                y: sine * ahead.x + cosine * ahead.y,
            };
            let point = ahead * gather(simd, own, |wander| wander.distance)
                + turned * gather(simd, own, |wander| wander.radius);
            let max_speed = gather(simd, &vehicles.steerings[first..], |limits| limits.max_speed);
            point
                .with_length(max_speed)
                .scatter(&mut out.velocities[first..], |out, own| *out = own);
            let weights = gather(simd, own, |wander| wander.weight);
            keep::<S>(point.dot(point).simd_gt(0.0), weights).store_slice(&mut out.weights[rows]);
        }
        whole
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

    fn desire_all(all: &[Self], vehicles: &Vehicles, arena: &Arena, out: &mut Desires) {
        let done = match all.iter().all(|wander| wander.angle.abs() <= MAX_SMALL_ANGLE) {
            true => {
                dispatch!(vehicles.simd.level(), simd => Self::desire_simd(simd, all, vehicles, out))
            }
            false => 0,
        };
        (done..all.len()).for_each(|row| record_desire(all, row, vehicles, arena, out));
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

/// Adds a random change to each wander angle, and wraps the result to between -π and π.
fn drift(mut wanderers: Query<(&Id, &mut Wander)>, random: Random, workers: Res<Workers>) {
    let stream_of = random.streams("wander");
    for (ids, mut wanders) in wanderers.contiguous_iter_mut().into_iter().flatten() {
        workers.for_each(
            ids.len() * 8,
            ids.chunks(2048).zip(wanders.chunks_mut(2048)),
            |(ids, wanders)| {
                for (id, wander) in ids.iter().zip(wanders) {
                    let turn = stream_of(*id).range(-1.0..1.0) * wander.change;
                    let angle = wander.angle + turn + PI;
                    wander.angle =
                        if (0.0..TAU).contains(&angle) { angle } else { angle.rem_euclid(TAU) }
                            - PI;
                }
            },
        );
    }
}
