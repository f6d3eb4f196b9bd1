//! Seeking or fleeing where the other will be.

use biotope_core::prelude::*;
use biotope_core::spatial::Point;
use serde::{Deserialize, Serialize};

use crate::marks::nearest;
use crate::vehicle::{BATCH, Desires, Vehicles};
use crate::{Behaviour, Steering, Target, Threat, Vehicle, rules};

/// Seeks where the nearest [`Target`] will be by the time that it could get there.
#[derive(Component, Tunable, Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "reflect", derive(bevy_reflect::Reflect), reflect(Component))]
#[require(Steering)]
#[non_exhaustive]
pub struct Pursue {
    /// What its force is multiplied by.
    #[param(limits = -100.0..=100.0, slider = 0.0..=8.0)]
    pub weight: f32,
    /// The most steps that it looks ahead. At 0 it is plain seeking.
    #[param(limits = 0.0..=1e6, slider = 0.0..=120.0, unit = "steps")]
    pub foresight: f32,
}

impl Pursue {
    /// Looks up to `foresight` steps ahead.
    pub fn new(weight: f32, foresight: f32) -> Self {
        Self { weight, foresight }
    }
}

impl Behaviour for Pursue {
    const NAME: &'static str = "pursue";
    type Senses = SpatialHash<Target>;

    fn desire(&self, vehicle: &Vehicle, targets: &Self::Senses) -> Option<Vec2> {
        let Point { position, velocity } = nearest(vehicle, targets)?;
        vehicle.full_speed(vehicle.foresee(position, velocity, self.foresight))
    }

    fn weight(&self) -> f32 {
        self.weight
    }

    fn draw(&self, vehicle: &Vehicle, targets: &Self::Senses, canvas: &mut Canvas) {
        draw_forecast(vehicle, nearest(vehicle, targets), self.foresight, canvas);
    }
}

/// Flees where the nearest [`Threat`] will be, while that is near.
#[derive(Component, Tunable, Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "reflect", derive(bevy_reflect::Reflect), reflect(Component))]
#[require(Steering)]
#[non_exhaustive]
pub struct Evade {
    /// What its force is multiplied by.
    #[param(limits = -100.0..=100.0, slider = 0.0..=8.0)]
    pub weight: f32,
    /// How near a threat must be, in world units.
    #[param(limits = 0.0..=1e6, slider = 0.0..=400.0, unit = "units")]
    pub radius: f32,
    /// The most steps that it looks ahead. At 0 it is plain fleeing.
    #[param(limits = 0.0..=1e6, slider = 0.0..=120.0, unit = "steps")]
    pub foresight: f32,
}

impl Evade {
    /// Evades threats within `radius` world units, looking up to `foresight` steps ahead.
    pub fn new(weight: f32, radius: f32, foresight: f32) -> Self {
        Self { weight, radius, foresight }
    }

    #[inline(always)]
    fn escape(&self, vehicle: &Vehicle, Point { position, velocity }: Point) -> Option<Vec2> {
        let max_speed = vehicle.steering.max_speed;
        vehicle.full_speed(rules::escape(position, velocity, max_speed, self.foresight))
    }

    #[inline(always)]
    fn danger(&self, vehicle: &Vehicle, threats: &SpatialHash<Threat>) -> Option<Point> {
        // Where there are many, the app can give their hash a grid.
        if threats.kind != IndexKind::AllPairs {
            let (slot, position) =
                threats.nearest(vehicle.position, self.radius, Some(vehicle.entity))?;
            return Some(Point { position, velocity: threats.points()[slot].velocity });
        }
        nearest(vehicle, threats).filter(|threat| threat.position.length() < self.radius)
    }
}

impl Behaviour for Evade {
    const NAME: &'static str = "evade";
    type Senses = SpatialHash<Threat>;

    fn desire(&self, vehicle: &Vehicle, threats: &Self::Senses) -> Option<Vec2> {
        self.escape(vehicle, self.danger(vehicle, threats)?)
    }

    /// The searches' branches are hard to predict, and the escapes' arithmetic is slow. In loops of
    /// their own, neither holds the other up.
    fn desire_all(all: &[Self], vehicles: &Vehicles, threats: &Self::Senses, out: &mut Desires) {
        let (mut wary, mut count) = ([0; BATCH], 0);
        for (row, evade) in all.iter().enumerate() {
            wary[count] = row;
            count += usize::from(evade.weight != 0.0);
        }
        let mut dangers = [None; BATCH];
        for (danger, &row) in dangers.iter_mut().zip(&wary[..count]) {
            *danger = all[row].danger(&vehicles.get(row), threats);
        }
        for (danger, &row) in dangers.iter().zip(&wary[..count]) {
            if let Some(way) = danger.and_then(|threat| all[row].escape(&vehicles.get(row), threat))
            {
                (out.velocities[row], out.weights[row]) = (way, all[row].weight);
            }
        }
    }

    fn weight(&self) -> f32 {
        self.weight
    }

    fn draw(&self, vehicle: &Vehicle, _: &Self::Senses, canvas: &mut Canvas) {
        canvas.ring(vehicle.position, self.radius, 1.0, canvas.palette().red.faded(0.35));
    }
}

fn draw_forecast(vehicle: &Vehicle, other: Option<Point>, foresight: f32, canvas: &mut Canvas) {
    if let Some(Point { position, velocity }) = other {
        let (colour, now) = (canvas.palette().yellow, vehicle.position + position);
        let later = vehicle.position + vehicle.foresee(position, velocity, foresight);
        canvas.line(now, later, 1.0, colour.faded(0.6));
        canvas.line(vehicle.position, later, 1.0, colour.faded(0.25));
        canvas.ring(later, 5.0 * canvas.point(), 1.5, colour);
    }
}
