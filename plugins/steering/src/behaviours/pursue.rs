//! Pursuit and evasion: seeking or fleeing the predicted position of a moving entity.

use biotope_core::prelude::*;
use biotope_core::spatial::Point;
use serde::{Deserialize, Serialize};

use crate::marks::nearest;
use crate::vehicle::{BATCH, Desires, Vehicles};
use crate::{Behaviour, Steering, Target, Threat, Vehicle, rules};

/// Seeks the point at which the agent could intercept the nearest [`Target`].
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
    /// Creates a behaviour that predicts up to `foresight` steps ahead.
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
        draw_prediction(vehicle, nearest(vehicle, targets), self.foresight, canvas);
    }
}

/// Flees the predicted position of the nearest [`Threat`] within `radius`.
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
    /// Creates a behaviour that evades threats within `radius` world units, predicting up to
    /// `foresight` steps ahead.
    pub fn new(weight: f32, radius: f32, foresight: f32) -> Self {
        Self { weight, radius, foresight }
    }

    #[inline(always)]
    fn escape(&self, vehicle: &Vehicle, Point { position, velocity }: Point) -> Option<Vec2> {
        let max_speed = vehicle.steering.max_speed;
        vehicle.full_speed(rules::escape(position, velocity, max_speed, self.foresight))
    }

    /// The nearest threat within `radius`, with its position relative to the agent.
    #[inline(always)]
    fn nearest_threat(&self, vehicle: &Vehicle, threats: &SpatialHash<Threat>) -> Option<Point> {
        // An app with many threats can switch their index to a grid or a quadtree.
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
        self.escape(vehicle, self.nearest_threat(vehicle, threats)?)
    }

    /// Searches for all the threats first, and then computes the escapes. The search has
    /// unpredictable branches and the escape has high-latency arithmetic; in separate loops,
    /// neither stalls the other.
    fn desire_all(all: &[Self], vehicles: &Vehicles, threats: &Self::Senses, out: &mut Desires) {
        // Branchless compaction of the rows whose weight is not zero.
        let (mut active_rows, mut count) = ([0; BATCH], 0);
        for (row, evade) in all.iter().enumerate() {
            active_rows[count] = row;
            count += usize::from(evade.weight != 0.0);
        }
        let mut nearest_threats = [None; BATCH];
        for (nearest_threat, &row) in nearest_threats.iter_mut().zip(&active_rows[..count]) {
            *nearest_threat = all[row].nearest_threat(&vehicles.get(row), threats);
        }
        for (nearest_threat, &row) in nearest_threats.iter().zip(&active_rows[..count]) {
            if let Some(desired) =
                nearest_threat.and_then(|threat| all[row].escape(&vehicles.get(row), threat))
            {
                (out.velocities[row], out.weights[row]) = (desired, all[row].weight);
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

fn draw_prediction(vehicle: &Vehicle, other: Option<Point>, foresight: f32, canvas: &mut Canvas) {
    if let Some(Point { position, velocity }) = other {
        let (colour, now) = (canvas.palette().yellow, vehicle.position + position);
        let later = vehicle.position + vehicle.foresee(position, velocity, foresight);
        canvas.line(now, later, 1.0, colour.faded(0.6));
        canvas.line(vehicle.position, later, 1.0, colour.faded(0.25));
        canvas.ring(later, 5.0 * canvas.point(), 1.5, colour);
    }
}
