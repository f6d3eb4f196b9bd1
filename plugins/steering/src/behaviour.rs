//! What a behaviour is, and how one joins the step.

use bevy_ecs::system::ScheduleSystem;
use biotope_core::DebugViews;
use biotope_core::math::with_length;
use biotope_core::prelude::*;

use crate::Steering;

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
        (direction.length_squared() > 0.0).then(|| with_length(direction, self.steering.max_speed))
    }

    /// Where this agent, at full speed, could meet something now at `offset` that keeps its
    /// velocity, but no more than `foresight` steps on. For what cannot be met, it looks ahead by
    /// the time that the present distance takes.
    #[inline]
    pub fn foresee(&self, offset: Vec2, velocity: Vec2, foresight: f32) -> Vec2 {
        let speed = self.steering.max_speed.max(1e-6);
        let (gap, receding) = (offset.length_squared(), offset.dot(velocity));
        // The first root of |offset + velocity × t| = speed × t is gap / closing. With no root it is NaN.
        let closing = (receding * receding + gap * (speed * speed - velocity.length_squared()))
            .sqrt()
            - receding;
        let steps = if closing > 0.0 { gap / closing } else { gap.sqrt() / speed };
        offset + velocity * steps.min(foresight)
    }

    /// The weighted force that a behaviour gives this agent.
    #[inline(always)]
    pub(crate) fn force_from<B: Behaviour>(&self, behaviour: &B, senses: &B::Senses) -> Vec2 {
        let weight = behaviour.weight();
        let desire = if weight == 0.0 { None } else { behaviour.desire(self, senses) };
        desire
            .map_or(Vec2::ZERO, |desired| self.steering.force_for(desired, self.velocity) * weight)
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
        inspection.force(B::NAME, vehicle.force_from(behaviour, senses));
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
    mut agents: Query<(Entity, &Position, &Velocity, &mut Steering, &B)>,
    senses: If<Res<B::Senses>>,
    arena: Res<Arena>,
    workers: Res<Workers>,
) {
    const CHUNK: usize = 1024;
    let senses: &B::Senses = &senses;
    let add_force = |entity,
                     position: &Position,
                     velocity: &Velocity,
                     steering: &mut Steering,
                     behaviour: &B| {
        let vehicle = Vehicle::new((entity, position, velocity, steering), &arena);
        steering.force += vehicle.force_from(behaviour, senses);
    };
    let Ok(tables) = agents.contiguous_iter_mut() else {
        // A component in sparse storage has no slices to share out.
        for (entity, position, velocity, mut steering, behaviour) in &mut agents {
            add_force(entity, position, velocity, &mut steering, behaviour);
        }
        return;
    };
    for (entities, positions, velocities, mut steerings, behaviours) in tables {
        let chunks = (0..).step_by(CHUNK).zip(steerings.chunks_mut(CHUNK));
        workers.for_each(entities.len() * 20, chunks, |(first, steerings)| {
            for (row, steering) in (first..).zip(steerings) {
                add_force(
                    entities[row],
                    &positions[row],
                    &velocities[row],
                    steering,
                    &behaviours[row],
                );
            }
        });
    }
}
