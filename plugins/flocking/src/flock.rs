//! Additional flocks with their own component types, and read access to any flock's neighbourhoods.

use std::marker::PhantomData;

use bevy_ecs::system::SystemParam;
use biotope_core::DebugViews;
use biotope_core::params::{Spec, Value};
use biotope_core::prelude::*;
use biotope_steering::{AddBehaviour, Steering, SteeringPlugin, part_coincident};

use crate::perception::{self, member_state};
use crate::steer::steer;
use crate::sums::NeighbourSums;
use crate::{Flocks, Sight};

/// Steers the entities with a `T` and [`Steering`] as a separate flock. For [`Boid`](crate::Boid)s,
/// use [`FlockingPlugin`](crate::FlockingPlugin) instead.
///
/// ```
/// use biotope_flocking::prelude::*;
///
/// #[derive(Component)]
/// struct Fish;
///
/// impl Flocks for Fish {
///     fn weights(&self) -> Boid {
///         Boid::new(0.0, 0.0, 1.0)
///     }
/// }
///
/// let mut app = App::new();
/// let world = app.add_plugins(FlockPlugin::<Fish>::default()).world_mut();
/// let left = world.spawn((Fish, Steering::default(), Position(vec2(100.0, 100.0)))).id();
/// world.spawn((Fish, Steering::default(), Position(vec2(130.0, 100.0))));
/// world.run_schedule(Step);
/// assert!(world.get::<Velocity>(left).unwrap().x > 0.0, "cohesion draws the two together");
/// ```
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

/// The perception settings of the flock of a [`FlockPlugin<T>`]. The view rule does not apply to
/// such a flock.
#[derive(Resource)]
#[cfg_attr(feature = "reflect", derive(bevy_reflect::Reflect), reflect(Resource, Default))]
pub struct SightOf<T: Flocks> {
    /// The flock's radii, field of view and kind of spatial index.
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
    let member = world.get::<T>(inspection.entity).zip(member_state::<T>(world, inspection.entity));
    if let Some((member, (seen, steering, velocity))) = member {
        let forces = member.weights().forces(&seen, steering, velocity);
        for (name, force) in ["separation", "alignment", "cohesion"].into_iter().zip(forces) {
            inspection.force(name, force);
        }
    }
}

/// A system parameter that reads each flock member's neighbourhood, as it was at the start of the
/// step.
#[derive(SystemParam)]
pub struct Neighbours<'w, T: Flocks> {
    sums: Res<'w, NeighbourSums<T>>,
    hash: Res<'w, SpatialHash<T>>,
}

impl<T: Flocks> Neighbours<'_, T> {
    /// The number of other members that `member` can see, or 0 if it is not in the flock.
    #[inline]
    pub fn neighbours(&self, member: Entity) -> u32 {
        self.sums.read(&self.hash, member).count
    }

    /// A member's weighted forces of separation, alignment and cohesion, in world units per step².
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
