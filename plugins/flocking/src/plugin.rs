//! The plugin for boids.

use biotope_core::prelude::*;
use biotope_core::{DebugViews, register_types};
use biotope_steering::SteeringPlugin;

use crate::{Boid, Sight, boid, flock, hunt, perception, view};

/// Steers every [`Boid`] by separation, alignment and cohesion. It brings in the
/// [`SteeringPlugin`].
#[derive(Clone)]
pub struct FlockingPlugin;

impl Plugin for FlockingPlugin {
    fn build(&self, app: &mut App) {
        app.require_plugin(SteeringPlugin).init_resource::<Sight>().add_sliders::<Sight>();
        DebugViews::of(app).forces.push(flock::list_forces::<Boid>);
        app.add_plugins((
            boid::plugin,
            perception::plugin::<Boid, Sight>,
            view::plugin,
            hunt::plugin,
        ));
        register_types!(app, Boid, crate::Hunt, Sight);
    }
}
