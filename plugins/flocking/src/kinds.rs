//! Flocks of other kinds beside the boids, and what any of their members sees.

use std::marker::PhantomData;

use bevy_ecs::system::SystemParam;
use biotope_engine::prelude::*;
use biotope_steering::{AddBehaviour, Steering, SteeringPlugin, part_coincident};

use crate::survey::{Reynolds, Survey};
use crate::{Boid, Sight};

/// A component whose entities flock with each other, and take no notice of any other flock.
pub trait Flocks: Component {
    /// The weight that it gives each rule.
    fn weights(&self) -> Boid;
}

impl Flocks for Boid {
    fn weights(&self) -> Boid {
        *self
    }
}

/// Steers the entities with a `T` and [`Steering`] as a flock of their own. [`Boid`]s have
/// [`FlockingPlugin`](crate::FlockingPlugin) instead.
pub struct FlockPlugin<T>(PhantomData<T>);

impl<T> Default for FlockPlugin<T> {
    fn default() -> Self {
        Self(PhantomData)
    }
}

/// What the members of a [`FlockPlugin<T>`]'s flock can see. The view rule does not apply to them.
#[derive(Resource)]
pub struct SightOf<T: Flocks> {
    /// Its radii, field of view and index.
    pub sight: Sight,
    marker: PhantomData<T>,
}

impl<T: Flocks> Plugin for FlockPlugin<T> {
    fn build(&self, app: &mut App) {
        app.require_plugin(SteeringPlugin)
            .insert_resource(SightOf::<T> { sight: Sight::default(), marker: PhantomData })
            .init_resource::<Survey<T>>()
            .add_plugins(SpatialHashPlugin::<T>::default())
            .add_systems(
                Step,
                size_index::<T>.in_set(Stage::Index).before(SpatialHash::<T>::rebuild),
            )
            .add_systems(Step, look_around::<T>.in_set(Stage::Sense))
            .add_steering_system(steer::<T>)
            .add_steering_system(part_coincident::<T>(|member| member.weights().separation));
    }
}

fn size_index<T: Flocks>(mut hash: ResMut<SpatialHash<T>>, own: Res<SightOf<T>>) {
    (hash.kind, hash.radius) = (own.sight.index, own.sight.reach());
}

fn look_around<T: Flocks>(
    mut survey: ResMut<Survey<T>>,
    hash: Res<SpatialHash<T>>,
    own: Res<SightOf<T>>,
    workers: Res<Workers>,
) {
    survey.take(&hash, Reynolds::<true, false>::new(&own.sight), &workers);
}

fn steer<T: Flocks>(
    mut members: Query<(Entity, &T, &Velocity, &mut Steering)>,
    company: Company<T>,
) {
    for (entity, member, velocity, mut steering) in &mut members {
        let [separation, alignment, cohesion] =
            company.forces(entity, member, &steering, velocity.0);
        steering.force += separation + alignment + cohesion;
    }
}

/// What each member of a flock saw as the step began.
#[derive(SystemParam)]
pub struct Company<'w, T: Flocks> {
    survey: Res<'w, Survey<T>>,
    hash: Res<'w, SpatialHash<T>>,
}

impl<T: Flocks> Company<'_, T> {
    /// How many others it has in sight.
    #[inline]
    pub fn neighbours(&self, member: Entity) -> u32 {
        self.survey.of(&self.hash, member).count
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
        member.weights().forces(&self.survey.of(&self.hash, entity), steering, velocity)
    }
}
