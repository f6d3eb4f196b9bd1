//! Walls that agents steer round and never cross.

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
pub(crate) use index::sort_walls;
pub use segment::Segment;
pub use wall::Wall;

use crate::SteeringPlugin;
use crate::behaviours::{self, push_out};
use crate::steering::advance;

/// Makes [`Wall`]s and the [`FloorPlan`] stop whatever is [`Confined`], and provides [`AvoidWalls`].
/// It brings in the [`SteeringPlugin`].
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
    let moving = (confine::note_starts.before(advance), confine::confine.after(push_out));
    app.require_plugin(SteeringPlugin)
        .init_resource::<Walls>()
        .save_component::<Wall>("wall")
        .save_component::<Confined>("confined")
        .save_resource::<FloorPlan>("floor plan")
        .add_sliders::<Confined>()
        .add_systems(Step, (sort_walls.in_set(Stage::Index), moving.in_set(Stage::Move)));
    behaviours::add::<AvoidWalls>(app, "avoid walls");
    biotope_core::register_types!(app, Wall, Walls, FloorPlan, Confined, AvoidWalls);
}
