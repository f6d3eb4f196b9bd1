//! Flocks of other kinds beside the boids, and what any of their members sees.

use std::marker::PhantomData;

use bevy_ecs::system::SystemParam;
use biotope_core::DebugViews;
use biotope_core::params::{Spec, Value};
use biotope_core::prelude::*;
use biotope_steering::{AddBehaviour, Steering, SteeringPlugin, part_coincident};

use crate::perception::{self, seen_by};
use crate::steer::steer;
use crate::sums::NeighbourSums;
use crate::{Flocks, Sight};

/// Steers the entities with a `T` and [`Steering`] as a flock of their own. [`Boid`](crate::Boid)s have
/// [`FlockingPlugin`](crate::FlockingPlugin) instead.
pub struct FlockPlugin<T>(PhantomData<T>);

impl<T> Default for FlockPlugin<T> {
    fn default() -> Self {
        Self(PhantomData)
    }
}

impl<T: Flocks> Plugin for FlockPlugin<T> {
    fn build(&self, app: &mut App) {
        app.require_plugin(SteeringPlugin)
            .init_resource::<SightOf<T>>()
            .add_sliders::<SightOf<T>>()
            .add_plugins(perception::plugin::<T, SightOf<T>>)
            .add_steering_system(steer::<T>)
            .add_steering_system(part_coincident::<T>(|member| member.weights().separation));
        DebugViews::of(app).forces.push(list_forces::<T>);
    }
}

/// What the members of a [`FlockPlugin<T>`]'s flock can see. The view rule does not apply to them.
#[derive(Resource)]
#[cfg_attr(feature = "reflect", derive(bevy_reflect::Reflect), reflect(Resource, Default))]
pub struct SightOf<T: Flocks> {
    /// Its radii, field of view and index.
    pub sight: Sight,
    #[cfg_attr(feature = "reflect", reflect(ignore))]
    marker: PhantomData<T>,
}

impl<T: Flocks> Default for SightOf<T> {
    fn default() -> Self {
        Self { sight: Sight::default(), marker: PhantomData }
    }
}

impl<T: Flocks> AsRef<Sight> for SightOf<T> {
    fn as_ref(&self) -> &Sight {
        &self.sight
    }
}

impl<T: Flocks> Tunable for SightOf<T> {
    fn specs(&self) -> Vec<Spec> {
        self.sight.specs().into_iter().filter(|spec| !spec.name.starts_with("view")).collect()
    }

    fn set_param(&mut self, name: &str, value: &Value) {
        self.sight.set_param(name, value);
    }
}

/// Lists the three rules' forces on the inspected entity, if it is in this flock.
pub(crate) fn list_forces<T: Flocks>(world: &World, inspection: &mut Inspection) {
    let member = world.get::<T>(inspection.entity).zip(seen_by::<T>(world, inspection.entity));
    if let Some((member, (seen, steering, velocity))) = member {
        let forces = member.weights().forces(&seen, steering, velocity);
        for (name, force) in ["separation", "alignment", "cohesion"].into_iter().zip(forces) {
            inspection.force(name, force);
        }
    }
}

/// What each member of a flock saw as the step began.
#[derive(SystemParam)]
pub struct Neighbours<'w, T: Flocks> {
    sums: Res<'w, NeighbourSums<T>>,
    hash: Res<'w, SpatialHash<T>>,
}

impl<T: Flocks> Neighbours<'_, T> {
    /// How many others it has in sight.
    #[inline]
    pub fn neighbours(&self, member: Entity) -> u32 {
        self.sums.read(&self.hash, member).count
    }

    /// Its weighted forces of separation, alignment and cohesion, in world units per step².
    #[inline]
    pub fn forces(
        &self,
        entity: Entity,
        member: &T,
        steering: &Steering,
        velocity: Vec2,
    ) -> [Vec2; 3] {
        member.weights().forces(&self.sums.read(&self.hash, entity), steering, velocity)
    }
}
