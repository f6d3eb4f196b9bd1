//! [`SteeringPlugin`], which registers movement, the markers and the built-in 2D behaviours.

use biotope_core::prelude::*;

use crate::{behaviours, marks, steering};

/// Moves every entity with [`Steering`](crate::Steering), and provides the built-in behaviours.
///
/// ```
/// use biotope_steering::prelude::*;
///
/// let mut app = App::new();
/// let world = app.add_plugins(SteeringPlugin).world_mut();
/// let agent = world.spawn((Steering::new(2.0, 0.5), Seek::point(1.0, vec2(100.0, 0.0)))).id();
///
/// // The agent accelerates by 0.5 in each step, so it moves 0.5 + 1.0 + 1.5.
/// (0..3).for_each(|_| world.run_schedule(Step));
/// assert!(world.get::<Position>(agent).unwrap().distance(vec2(3.0, 0.0)) < 1e-4);
/// ```
#[derive(Clone)]
pub struct SteeringPlugin;

impl Plugin for SteeringPlugin {
    fn build(&self, app: &mut App) {
        app.require_plugin(set_up);
    }

    fn is_unique(&self) -> bool {
        false
    }
}

fn set_up(app: &mut App) {
    #[cfg(feature = "scenes")]
    app.require_plugin(biotope_engine::EnginePlugin);
    app.require_plugin(CorePlugin).add_plugins((
        steering::plugin,
        marks::plugin,
        behaviours::plugin,
    ));
}
