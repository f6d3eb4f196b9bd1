//! The plugin for boids.

use biotope_core::prelude::*;
use biotope_core::{DebugViews, register_types};
use biotope_steering::{AddBehaviour, SteeringPlugin, part_coincident};

use crate::steer::steer;
use crate::{Boid, Sight, flock, hunt, perception, view};

/// Steers every [`Boid`] by separation, alignment and cohesion. It brings in the
/// [`SteeringPlugin`].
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
