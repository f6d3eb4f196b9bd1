//! [`FlockingPlugin`], which registers the systems for 2D boids.

use biotope_core::prelude::*;
use biotope_core::{DebugViews, register_types};
use biotope_steering::{AddBehaviour, SteeringPlugin, part_coincident};

use crate::steer::steer;
use crate::{Boid, Sight, flock, hunt, perception, view};

/// Steers every [`Boid`] by separation, alignment and cohesion. Also adds the [`SteeringPlugin`].
///
/// ```
/// use biotope_flocking::prelude::*;
///
/// let mut app = App::new();
/// let world = app.add_plugins(FlockingPlugin).world_mut();
/// let boid = world.spawn((Boid::default(), Position(vec2(100.0, 100.0)))).id();
/// world.spawn((Boid::default(), Position(vec2(140.0, 100.0)), Velocity(Vec2::Y)));
/// world.run_schedule(Step);
///
/// // Cohesion steers the boid toward its neighbour, and alignment along the neighbour's heading.
/// let velocity = world.get::<Velocity>(boid).unwrap();
/// assert!(velocity.x > 0.0 && velocity.y > 0.0);
/// ```
#[derive(Clone)]
pub struct FlockingPlugin;

impl Plugin for FlockingPlugin {
    fn build(&self, app: &mut App) {
        app.require_plugin(SteeringPlugin).init_resource::<Sight>().add_sliders::<Sight>();
        DebugViews::of(app).forces.push(flock::list_forces::<Boid>);
        app.save_component::<Boid>("boid")
            .add_sliders::<Boid>()
            .add_steering_system(steer::<Boid>)
            .add_steering_system(part_coincident::<Boid>(|boid| boid.separation));
        app.add_plugins((perception::plugin::<Boid, Sight>, view::plugin, hunt::plugin));
        register_types!(app, Boid, crate::Hunt, Sight);
    }
}
