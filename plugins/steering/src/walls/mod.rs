//! Walls that agents steer round and never cross.
//!
//! [`Wall`] entities and the [`FloorPlan`] are indexed as segments in [`Walls`]. [`AvoidWalls`]
//! steers away from them, and [`Confined`] corrects any move that would cross one.

mod avoid;
pub(crate) mod cells;
mod confine;
mod floor_plan;
mod index;
mod segment;
#[cfg(test)]
pub(crate) mod tests;
mod wall;

pub use avoid::AvoidWalls;
use biotope_core::prelude::*;
pub use confine::Confined;
pub use floor_plan::FloorPlan;
pub use index::Walls;
pub(crate) use index::index_walls;
pub use segment::Segment;
pub use wall::Wall;

use crate::SteeringPlugin;
use crate::behaviours::{self, push_out};
use crate::steering::advance;

/// Makes [`Wall`]s and the [`FloorPlan`] block every [`Confined`] agent, and provides
/// [`AvoidWalls`]. Also adds the [`SteeringPlugin`].
///
/// ```
/// use biotope_steering::prelude::*;
///
/// let mut app = App::new();
/// let world = app.add_plugins(WallsPlugin).world_mut();
/// world.spawn(Wall::segment(vec2(-100.0, 10.0), vec2(100.0, 10.0)));
/// let body = (Steering::new(50.0, 0.0), Velocity(vec2(3.0, 40.0)), Confined::new(2.0));
/// let agent = world.spawn(body).id();
/// world.run_schedule(Step);
///
/// // The agent slides along the wall, one radius away from it.
/// assert_eq!(world.get::<Position>(agent).unwrap().0, vec2(3.0, 8.0));
/// ```
#[derive(Clone)]
pub struct WallsPlugin;

impl Plugin for WallsPlugin {
    fn build(&self, app: &mut App) {
        app.require_plugin(set_up);
    }

    fn is_unique(&self) -> bool {
        false
    }
}

fn set_up(app: &mut App) {
    let moving = (confine::record_starts.before(advance), confine::confine.after(push_out));
    app.require_plugin(SteeringPlugin)
        .init_resource::<Walls>()
        .save_component::<Wall>("wall")
        .save_component::<Confined>("confined")
        .save_resource::<FloorPlan>("floor plan")
        .add_sliders::<Confined>()
        .add_systems(Step, (index_walls.in_set(Stage::Index), moving.in_set(Stage::Move)));
    behaviours::add::<AvoidWalls>(app, "avoid walls");
    biotope_core::register_types!(app, Wall, Walls, FloorPlan, Confined, AvoidWalls);
}
