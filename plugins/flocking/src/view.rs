//! Flake's view rule, by which a boid sidesteps the neighbours that block its view ahead.

use biotope_core::DebugViews;
use biotope_core::prelude::*;
use biotope_steering::{AddBehaviour, Steering};

use crate::perception::member_state;
use crate::sums::{NeighbourSums, Neighbourhood};
use crate::{Boid, Sight};

pub(crate) fn plugin(app: &mut App) {
    app.add_steering_system(sidestep.run_if(|sight: Res<Sight>| sight.view != 0.0));
    DebugViews::of(app).forces.push(list_force);
}

/// Lists the rule's force on the inspected entity, if that is a boid and the rule is on.
pub(crate) fn list_force(world: &World, inspection: &mut Inspection) {
    let sight = world.get_resource::<Sight>().filter(|sight| sight.view != 0.0);
    if let Some((sight, (seen, steering, velocity))) =
        sight.zip(member_state::<Boid>(world, inspection.entity))
    {
        inspection.force("view", sight.view_force(&seen, steering, velocity));
    }
}

impl Sight {
    /// The weighted force of the view rule, which steers 45° to the clearer side. It is zero if the
    /// view is clear.
    pub(crate) fn view_force(
        &self,
        seen: &Neighbourhood,
        steering: &Steering,
        velocity: Vec2,
    ) -> Vec2 {
        if seen.sidestep == 0.0 {
            return Vec2::ZERO;
        }
        steering.force_along(velocity + velocity.perp() * seen.sidestep.signum(), velocity)
            * self.view
    }
}

fn sidestep(
    mut boids: Query<(Entity, &Velocity, &mut Steering), With<Boid>>,
    sums: Res<NeighbourSums<Boid>>,
    hash: Res<SpatialHash<Boid>>,
    sight: Res<Sight>,
) {
    for (entity, velocity, mut steering) in &mut boids {
        let force = sight.view_force(&sums.of(&hash, entity), &steering, velocity.0);
        steering.force += force;
    }
}
