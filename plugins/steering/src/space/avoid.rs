//! Obstacle avoidance in 3D: steering round spheres, and resolving collisions with solid ones.

use biotope_core::math::{heading_3d, perpendicular};
use biotope_core::prelude::*;
use serde::{Deserialize, Serialize};

use super::steering::advance;
use crate::{Behaviour3d, Steering3d, Vehicle3d, rules};

pub(super) fn plugin(app: &mut App) {
    app.init_resource::<Obstacles3d>().save_component::<Obstacle3d>("obstacle 3d").add_systems(
        Step,
        (list_obstacles.in_set(Stage::Index), push_out.in_set(Stage::Move).after(advance)),
    );
}

/// A sphere that agents with [`Avoid3d`] steer round.
#[derive(Component, Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "reflect", derive(bevy_reflect::Reflect), reflect(Component))]
#[require(Position3d)]
#[non_exhaustive]
pub struct Obstacle3d {
    /// The sphere's radius, in world units.
    pub radius: f32,
    /// Whether an agent with [`Avoid3d`] that enters the sphere is pushed back to its surface.
    pub solid: bool,
}

impl Obstacle3d {
    /// Creates a solid sphere. `radius` is in world units.
    pub fn new(radius: f32) -> Self {
        Self { radius, solid: true }
    }
}

/// A snapshot of every [`Obstacle3d`] and its centre at the start of the step, sorted by id.
#[derive(Resource, Debug, Default)]
#[cfg_attr(feature = "reflect", derive(bevy_reflect::Reflect), reflect(Resource, Default))]
pub struct Obstacles3d(Vec<(Id, Vec3, Obstacle3d)>);

impl Obstacles3d {
    /// Iterates over the obstacles as `(centre, obstacle)` pairs.
    pub fn iter(&self) -> impl Iterator<Item = (Vec3, Obstacle3d)> {
        self.0.iter().map(|&(_, centre, obstacle)| (centre, obstacle))
    }
}

/// Steers along a tangent of the nearest [`Obstacle3d`] in the agent's path, on the side that needs
/// the smallest turn.
#[derive(Component, Tunable, Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "reflect", derive(bevy_reflect::Reflect), reflect(Component))]
#[params(group = "Avoid in 3D")]
#[require(Steering3d)]
#[non_exhaustive]
pub struct Avoid3d {
    /// What its force is multiplied by.
    #[param(limits = -100.0..=100.0, slider = 0.0..=8.0)]
    pub weight: f32,
    /// How far ahead it looks, in world units.
    #[param(limits = 0.0..=1e6, slider = 0.0..=200.0, unit = "units")]
    pub look_ahead: f32,
    /// The gap that it tries to keep, in world units.
    #[param(limits = 0.0..=1e6, slider = 0.0..=50.0, unit = "units")]
    pub clearance: f32,
}

impl Avoid3d {
    /// Creates the behaviour. `look_ahead` and `clearance` are in world units.
    pub fn new(weight: f32, look_ahead: f32, clearance: f32) -> Self {
        Self { weight, look_ahead, clearance }
    }
}

impl Behaviour3d for Avoid3d {
    const NAME: &'static str = "avoid";
    type Senses = Obstacles3d;

    fn desire(&self, vehicle: &Vehicle3d, obstacles: &Self::Senses) -> Option<Vec3> {
        let spheres = obstacles
            .iter()
            .map(|(centre, sphere)| (centre - vehicle.position, sphere.radius + self.clearance));
        let (offset, radius) =
            rules::nearest_blocking(spheres, self.look_ahead, |offset, radius| {
                let along = heading_3d(vehicle.velocity).dot(offset);
                along > 0.0 && offset.length_squared() - along * along < radius * radius
            })?;
        let toward = heading_3d(offset);
        let aside = perpendicular(toward, vehicle.velocity);
        vehicle.full_speed(rules::tangent(toward, aside, offset.length(), radius))
    }

    fn weight(&self) -> f32 {
        self.weight
    }
}

fn list_obstacles(
    mut list: ResMut<Obstacles3d>,
    obstacles: Query<(&Id, &Position3d, &Obstacle3d)>,
) {
    list.0.clear();
    list.0.extend(obstacles.iter().map(|(id, centre, obstacle)| (*id, centre.0, *obstacle)));
    list.0.sort_unstable_by_key(|entry| entry.0);
}

/// Moves agents that are inside a solid obstacle to its surface, and removes their inward velocity.
fn push_out(
    mut agents: Query<(&mut Position3d, &mut Velocity3d), With<Avoid3d>>,
    obstacles: Res<Obstacles3d>,
) {
    for (centre, obstacle) in obstacles.iter().filter(|(_, obstacle)| obstacle.solid) {
        for (mut position, mut velocity) in &mut agents {
            let offset = position.0 - centre;
            if let Some((surface, rest)) =
                rules::collide(offset, velocity.0, obstacle.radius, heading_3d)
            {
                (position.0, velocity.0) = (centre + surface, rest);
            }
        }
    }
}
