//! Pathfinding for crowds, by one distance field that all agents share.
//!
//! `links` works out which cells the walls disconnect, `march` computes the distances, and `field`
//! answers the path queries of [`Navigate`].

mod field;
mod links;
mod march;
#[cfg(test)]
mod tests;

use biotope_core::prelude::*;
pub use field::{PathField, Way};
use serde::{Deserialize, Serialize};

use crate::walls::index_walls;
use crate::{Behaviour, Confined, Steering, Vehicle, Walls, WallsPlugin, behaviours};

/// Keeps the [`PathField`] up to date, if there is one, and provides [`Navigate`]. Also adds the
/// [`WallsPlugin`].
///
/// ```
/// use biotope_steering::prelude::*;
///
/// let mut app = App::new();
/// app.add_plugins(NavigationPlugin);
/// app.insert_resource(PathField::new(Rect::new(0.0, 0.0, 200.0, 200.0), 4.0));
/// let world = app.world_mut();
/// world.spawn(Wall::segment(vec2(100.0, 0.0), vec2(100.0, 150.0)));
/// world.spawn((Goal, Position(vec2(180.0, 20.0))));
/// let start = (Position(vec2(20.0, 20.0)), Steering::new(2.0, 1.0));
/// let walker = world.spawn((start, Navigate::new(1.0))).id();
///
/// (0..200).for_each(|_| world.run_schedule(Step));
/// assert!(world.get::<Position>(walker).unwrap().distance(vec2(180.0, 20.0)) < 1.0);
/// ```
#[derive(Clone)]
pub struct NavigationPlugin;

impl Plugin for NavigationPlugin {
    fn build(&self, app: &mut App) {
        app.require_plugin(WallsPlugin)
            .save_component::<Goal>("goal")
            .add_systems(Step, update_field.in_set(Stage::Index).after(index_walls));
        behaviours::add::<Navigate>(app, "navigate");
        biotope_core::register_types!(app, Goal, Navigate, PathField);
    }
}

/// Marks a destination of the [`PathField`]. If there are several, each agent goes to the one with
/// the shortest path.
#[derive(Component, Debug, Clone, Copy, Default, Serialize, Deserialize)]
#[cfg_attr(feature = "reflect", derive(bevy_reflect::Reflect), reflect(Component, Default))]
#[require(Position)]
pub struct Goal;

/// Follows the [`PathField`] to a [`Goal`], and stops there. Applies no force where no goal is
/// reachable. Requires [`Confined`], which is added automatically.
#[derive(Component, Tunable, Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "reflect", derive(bevy_reflect::Reflect), reflect(Component))]
#[require(Steering, Confined)]
#[non_exhaustive]
pub struct Navigate {
    /// What its force is multiplied by.
    #[param(limits = -100.0..=100.0, slider = 0.0..=8.0)]
    pub weight: f32,
    /// The agent stops when its remaining path is this short, in world units.
    #[param(limits = 0.0..=1e6, slider = 0.0..=200.0, unit = "units")]
    pub stop_distance: f32,
}

impl Navigate {
    /// Creates the behaviour with a `stop_distance` of zero.
    pub fn new(weight: f32) -> Self {
        Self { weight, stop_distance: 0.0 }
    }
}

impl Behaviour for Navigate {
    const NAME: &'static str = "navigate";
    type Senses = PathField;

    fn desire(&self, vehicle: &Vehicle, field: &PathField) -> Option<Vec2> {
        let Steering { max_speed, max_force, .. } = vehicle.steering;
        let way = field.way_ahead(vehicle.position, max_speed)?;
        // Go slowly enough to stop in time, and never overshoot the next waypoint.
        let remaining = (way.length - self.stop_distance).max(0.0);
        let speed = max_speed.min((max_force * remaining).sqrt()).min(remaining);
        Some(biotope_core::math::limit(way.next - vehicle.position, speed))
    }

    fn weight(&self) -> f32 {
        self.weight
    }

    fn draw(&self, vehicle: &Vehicle, field: &PathField, canvas: &mut Canvas) {
        canvas.polyline(&field.path(vehicle.position), 1.5, canvas.palette().yellow);
    }
}

fn update_field(
    mut field: If<ResMut<PathField>>,
    walls: Res<Walls>,
    goals: Query<(&Id, &Position), With<Goal>>,
) {
    let mut by_id = Vec::from_iter(&goals);
    by_id.sort_unstable_by_key(|goal| goal.0);
    let goals = Vec::from_iter(by_id.into_iter().map(|(_, position)| position.0));
    if field.is_stale(&walls, &goals) {
        field.rebuild(&walls, goals);
    }
}
