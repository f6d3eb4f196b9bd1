//! The [`Behaviour3d`] trait, and the system that turns its desired velocities into steering
//! forces.

use biotope_core::prelude::*;

use crate::behaviour::{Steered, for_each_steered};
use crate::{AddBehaviour, Steering3d, rules};

/// A [`Behaviour`](crate::Behaviour) in three dimensions.
pub trait Behaviour3d: Component {
    /// The behaviour's label, shown beside its force arrow and in the inspector.
    const NAME: &'static str;

    /// The resource that the behaviour reads. The behaviour is inactive while this resource is
    /// missing. If none is needed, use [`Clock`].
    type Senses: Resource;

    /// Returns the desired velocity, in world units per step, or `None` to apply no force in this
    /// step.
    fn desire(&self, vehicle: &Vehicle3d, senses: &Self::Senses) -> Option<Vec3>;

    /// The factor by which the behaviour's force is multiplied. The default is 1.
    fn weight(&self) -> f32 {
        1.0
    }
}

/// A snapshot of an agent's state, passed to its 3D behaviours.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct Vehicle3d {
    /// The agent's entity.
    pub entity: Entity,
    /// The agent's position, in world units.
    pub position: Vec3,
    /// The agent's velocity, in world units per step.
    pub velocity: Vec3,
    /// The agent's speed and force limits.
    pub steering: Steering3d,
}

impl Vehicle3d {
    /// The velocity of length `max_speed` along `direction`, or `None` if `direction` is zero.
    #[inline]
    pub fn full_speed(&self, direction: Vec3) -> Option<Vec3> {
        rules::full_speed(direction, self.steering.max_speed)
    }

    /// The offset of the point at which this agent could intercept a moving target. See
    /// [`Vehicle::foresee`](crate::Vehicle::foresee).
    #[inline]
    pub fn foresee(&self, offset: Vec3, velocity: Vec3, foresight: f32) -> Vec3 {
        rules::interception(offset, velocity, self.steering.max_speed, foresight)
    }

    #[inline(always)]
    fn force_from<B: Behaviour3d>(&self, behaviour: &B, senses: &B::Senses) -> Option<Vec3> {
        let desire = || behaviour.desire(self, senses);
        rules::weighted_force(behaviour.weight(), desire, self.velocity, self.steering.max_force)
    }
}

/// Adds behaviours to an app that has the [`Steering3dPlugin`](crate::Steering3dPlugin).
pub trait AddBehaviour3d {
    /// Registers `B`, so that it steers every entity that has both a `B` and [`Steering3d`].
    fn add_behaviour_3d<B: Behaviour3d>(&mut self) -> &mut Self;
}

impl AddBehaviour3d for App {
    fn add_behaviour_3d<B: Behaviour3d>(&mut self) -> &mut Self {
        self.add_steering_system(steer::<B>)
    }
}

fn steer<B: Behaviour3d>(
    agents: Steered<Position3d, Velocity3d, Steering3d, B>,
    senses: If<Res<B::Senses>>,
    workers: Res<Workers>,
) {
    let senses: &B::Senses = &senses;
    for_each_steered(
        agents,
        &workers,
        |(entity, position, velocity, behaviour), steering, priorities| {
            let vehicle = Vehicle3d {
                entity,
                position: position.0,
                velocity: velocity.0,
                steering: *steering,
            };
            if let Some(force) = vehicle.force_from(behaviour, senses)
                && !priorities.is_some_and(|priorities| priorities.try_defer::<B>(force))
            {
                steering.force += force;
            }
        },
        |_, _| false,
    );
}

/// Lists `B`'s force on the inspected agent, if it has that behaviour.
pub(crate) fn list_force_3d<B: Behaviour3d>(
    world: &World,
    inspection: &mut Inspection,
) -> Option<()> {
    let agent = world.get_entity(inspection.entity).ok()?;
    let vehicle = Vehicle3d {
        entity: agent.id(),
        position: agent.get::<Position3d>()?.0,
        velocity: agent.get::<Velocity3d>()?.0,
        steering: *agent.get()?,
    };
    let force = vehicle.force_from(agent.get::<B>()?, world.get_resource()?);
    inspection.force_3d(B::NAME, force.unwrap_or_default());
    Some(())
}
