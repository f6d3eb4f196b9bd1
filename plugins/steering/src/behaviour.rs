//! What a behaviour is, and how one joins the step.

use bevy_ecs::component::Mutable;
use bevy_ecs::system::ScheduleSystem;
use biotope_core::DebugViews;
use biotope_core::prelude::*;

use crate::{Priorities, Steering, rules};

/// A component that wants its entity to move a certain way.
///
/// ```
/// use biotope_steering::prelude::*;
///
/// #[derive(Component)]
/// struct Migrate;
///
/// impl Behaviour for Migrate {
///     const NAME: &'static str = "migrate";
///     type Senses = Clock;
///
///     fn desire(&self, vehicle: &Vehicle, clock: &Clock) -> Option<Vec2> {
///         vehicle.full_speed(if clock.step < 500 { Vec2::NEG_Y } else { Vec2::Y })
///     }
/// }
///
/// let mut app = App::new();
/// app.add_plugins(SteeringPlugin).add_behaviour::<Migrate>();
/// let goose = app.world_mut().spawn((Steering::new(3.0, 0.5), Migrate)).id();
/// app.world_mut().run_schedule(Step);
/// assert_eq!(app.world().get::<Position>(goose).unwrap().0, vec2(0.0, -0.5));
/// ```
pub trait Behaviour: Component {
    /// Its label beside its arrow and in the inspector. Saved runs do not depend on it.
    const NAME: &'static str;

    /// The resource that it looks at. One that needs none can name [`Arena`].
    type Senses: Resource;

    /// The velocity that it wants, in world units per step, or `None` if it wants nothing now.
    fn desire(&self, vehicle: &Vehicle, senses: &Self::Senses) -> Option<Vec2>;

    /// What its force is multiplied by.
    fn weight(&self) -> f32 {
        1.0
    }

    /// Draws what it is attending to.
    fn draw(&self, _vehicle: &Vehicle, _senses: &Self::Senses, _canvas: &mut Canvas) {}
}

/// An agent as its behaviours see it.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct Vehicle {
    /// The agent's entity.
    pub entity: Entity,
    /// In world units.
    pub position: Vec2,
    /// In world units per step.
    pub velocity: Vec2,
    /// Its limits.
    pub steering: Steering,
    /// The world that it moves in.
    pub arena: Arena,
}

impl Vehicle {
    #[inline]
    pub(crate) fn new(
        (entity, position, velocity, steering): (Entity, &Position, &Velocity, &Steering),
        arena: &Arena,
    ) -> Self {
        Self {
            entity,
            position: position.0,
            velocity: velocity.0,
            steering: *steering,
            arena: *arena,
        }
    }

    /// The shortest way to a point.
    #[inline]
    pub fn offset_to(&self, point: Vec2) -> Vec2 {
        self.arena.offset(self.position, self.arena.wrap(point))
    }

    /// Full speed in a direction, or `None` if the direction is zero.
    #[inline]
    pub fn full_speed(&self, direction: Vec2) -> Option<Vec2> {
        rules::full_speed(direction, self.steering.max_speed)
    }

    /// Where this agent, at full speed, could meet something now at `offset` that keeps its
    /// velocity, but no more than `foresight` steps on. For what cannot be met, it looks ahead by
    /// the time that the present distance takes.
    #[inline]
    pub fn foresee(&self, offset: Vec2, velocity: Vec2, foresight: f32) -> Vec2 {
        rules::interception(offset, velocity, self.steering.max_speed, foresight)
    }

    /// The weighted force that a behaviour gives this agent, if it wants anything.
    #[inline(always)]
    pub(crate) fn force_from<B: Behaviour>(
        &self,
        behaviour: &B,
        senses: &B::Senses,
    ) -> Option<Vec2> {
        let weight = behaviour.weight();
        let desired = if weight == 0.0 { None } else { behaviour.desire(self, senses) }?;
        Some(self.steering.force_for(desired, self.velocity) * weight)
    }
}

/// Adds behaviours to an app that has the [`SteeringPlugin`](crate::SteeringPlugin). Their forces
/// are summed in the order in which they were added.
pub trait AddBehaviour {
    /// Makes `B` steer every entity that has it and [`Steering`].
    fn add_behaviour<B: Behaviour>(&mut self) -> &mut Self;

    /// Adds a system that adds to [`Steering::force`] itself, for what a [`Behaviour`] cannot say.
    fn add_steering_system<M>(
        &mut self,
        system: impl IntoScheduleConfigs<ScheduleSystem, M>,
    ) -> &mut Self;
}

impl AddBehaviour for App {
    fn add_behaviour<B: Behaviour>(&mut self) -> &mut Self {
        let views = DebugViews::of(self);
        views.forces.push(list_force::<B>);
        views.senses.push(draw_senses::<B>);
        self.add_steering_system(steer::<B>)
    }

    fn add_steering_system<M>(
        &mut self,
        system: impl IntoScheduleConfigs<ScheduleSystem, M>,
    ) -> &mut Self {
        let mut taken = self.world_mut().get_resource_or_init::<TurnsTaken>();
        taken.0 += 1;
        let turn = taken.0;
        self.configure_sets(Step, Turn(turn).after(Turn(turn - 1)).in_set(Stage::Decide))
            .add_systems(Step, system.in_set(Turn(turn)))
    }
}

/// An agent on which `B` has some effect, with that behaviour and what it senses.
pub(crate) fn look_up<B: Behaviour>(
    world: &World,
    entity: Entity,
) -> Option<(Vehicle, &B, &B::Senses)> {
    let agent = world.get_entity(entity).ok()?;
    let behaviour = agent.get::<B>().filter(|behaviour| behaviour.weight() != 0.0)?;
    let body = (entity, agent.get()?, agent.get()?, agent.get()?);
    Some((Vehicle::new(body, world.get_resource()?), behaviour, world.get_resource()?))
}

pub(crate) fn list_force<B: Behaviour>(world: &World, inspection: &mut Inspection) {
    if let Some((vehicle, behaviour, senses)) = look_up::<B>(world, inspection.entity) {
        inspection.force(B::NAME, vehicle.force_from(behaviour, senses).unwrap_or_default());
    }
}

pub(crate) fn draw_senses<B: Behaviour>(world: &World, entity: Entity, canvas: &mut Canvas) {
    if let Some((vehicle, behaviour, senses)) = look_up::<B>(world, entity) {
        behaviour.draw(&vehicle, senses, canvas);
    }
}

#[derive(SystemSet, Debug, Clone, Copy, PartialEq, Eq, Hash)]
struct Turn(u32);

#[derive(Resource, Default)]
struct TurnsTaken(u32);

fn steer<B: Behaviour>(
    agents: Steered<Position, Velocity, Steering, B>,
    senses: If<Res<B::Senses>>,
    arena: Res<Arena>,
    workers: Res<Workers>,
) {
    let senses: &B::Senses = &senses;
    for_each_steered(
        agents,
        &workers,
        |(entity, position, velocity, behaviour), steering, priorities| {
            let vehicle = Vehicle::new((entity, position, velocity, steering), &arena);
            if let Some(force) = vehicle.force_from(behaviour, senses)
                && !priorities.is_some_and(|priorities| priorities.takes::<B>(force.extend(0.0)))
            {
                steering.force += force;
            }
        },
    );
}

/// The agents with a behaviour `B`, and a position, velocity and steering of either dimension.
pub(crate) type Steered<'w, 's, P, V, S, B> = Query<
    'w,
    's,
    (Entity, &'static P, &'static V, &'static B, &'static mut S, Option<&'static mut Priorities>),
>;

/// Visits them on all threads.
#[inline(always)]
pub(crate) fn for_each_steered<P: Component, V: Component, S, B: Component>(
    mut agents: Steered<P, V, S, B>,
    workers: &Workers,
    visit: impl Fn((Entity, &P, &V, &B), &mut S, Option<&mut Priorities>) + Sync,
) where
    S: Component<Mutability = Mutable>,
{
    const CHUNK: usize = 1024;
    let Ok(tables) = agents.contiguous_iter_mut() else {
        // A component in sparse storage has no slices to share out.
        for (entity, position, velocity, behaviour, mut steering, mut priorities) in &mut agents {
            visit(
                (entity, position, velocity, behaviour),
                &mut steering,
                priorities.as_deref_mut(),
            );
        }
        return;
    };
    for (entities, positions, velocities, behaviours, mut steerings, mut priorities) in tables {
        let mut ranked = priorities.as_mut().map(|all| all.chunks_mut(CHUNK));
        let chunks = (0..).step_by(CHUNK).zip(steerings.chunks_mut(CHUNK));
        let chunks = chunks.map(|chunk| (chunk, ranked.as_mut().and_then(Iterator::next)));
        workers.for_each(entities.len() * 20, chunks, |((first, steerings), priorities)| {
            let mut priorities = priorities.unwrap_or_default().iter_mut();
            for (row, steering) in (first..).zip(steerings) {
                let agent = (entities[row], &positions[row], &velocities[row], &behaviours[row]);
                visit(agent, steering, priorities.next());
            }
        });
    }
}
