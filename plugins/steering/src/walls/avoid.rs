//! Wall avoidance: a feeler ray ahead of the agent, and steering along the wall that it hits.

use biotope_core::math::with_length;
use biotope_core::prelude::*;
use serde::{Deserialize, Serialize};

use crate::{Behaviour, Confined, Steering, Vehicle, Walls};

/// Steers along the first wall in the agent's path, and away from a wall that is too near. Use
/// [`Priorities`](crate::Priorities) to stop other behaviours from outweighing it. Requires
/// [`Confined`], which is added automatically.
#[derive(Component, Tunable, Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "reflect", derive(bevy_reflect::Reflect), reflect(Component))]
#[params(group = "Avoid walls")]
#[require(Steering, Confined)]
#[non_exhaustive]
pub struct AvoidWalls {
    /// What its force is multiplied by.
    #[param(limits = -100.0..=100.0, slider = 0.0..=8.0)]
    pub weight: f32,
    /// The agent avoids a wall that it would meet within this many steps.
    #[param(limits = 0.0..=1e6, slider = 0.0..=120.0, unit = "steps")]
    pub foresight: f32,
    /// The gap that it tries to keep, in world units. It should be under half a corridor's width.
    #[param(limits = 0.0..=1e6, slider = 0.0..=50.0, unit = "units")]
    pub clearance: f32,
}

impl AvoidWalls {
    /// Creates a behaviour that looks `foresight` steps ahead, and keeps a gap of `clearance` world
    /// units.
    pub fn new(weight: f32, foresight: f32, clearance: f32) -> Self {
        Self { weight, foresight, clearance }
    }

    /// The ray that is tested against the walls, as an offset from the agent.
    fn feeler(&self, vehicle: &Vehicle) -> Vec2 {
        vehicle.velocity * self.foresight + vehicle.velocity.normalize_or_zero() * self.clearance
    }
}

impl Behaviour for AvoidWalls {
    const NAME: &'static str = "avoid walls";
    type Senses = Walls;

    fn desire(&self, vehicle: &Vehicle, walls: &Walls) -> Option<Vec2> {
        let (at, feeler) = (vehicle.position, self.feeler(vehicle));
        let Some((wall, _)) = walls.first_hit(at, at + feeler) else {
            let toward = walls.nearest(at, self.clearance)?.normalize_or_zero();
            let along = vehicle.velocity - toward * vehicle.velocity.dot(toward);
            return Some(along - toward * (0.25 * vehicle.steering.max_speed).min(self.clearance));
        };
        let (away, along) = (wall.normal_toward(at), (wall.end - wall.start).normalize_or_zero());
        // Turn to the side that the agent already leans to or, if head on, toward the wall's nearer
        // end. Take the other side if that one is blocked, as in a corner.
        let lean = along.dot(vehicle.velocity.normalize_or_zero());
        let lean =
            if lean.abs() > 0.1 { lean } else { along.dot(at - wall.start.midpoint(wall.end)) };
        let sides = [along * lean.signum(), -along * lean.signum()];
        let open = sides.into_iter().find(|&side| walls.is_clear(at, at + side * feeler.length()));
        Some(with_length(open.map_or(away, |side| side + away * 0.25), vehicle.velocity.length()))
    }

    fn weight(&self) -> f32 {
        self.weight
    }

    fn draw(&self, vehicle: &Vehicle, walls: &Walls, canvas: &mut Canvas) {
        let (at, palette) = (vehicle.position, canvas.palette());
        let tip = at + self.feeler(vehicle);
        canvas.line(
            at,
            tip,
            1.5,
            if walls.is_clear(at, tip) { palette.yellow } else { palette.red },
        );
    }
}
