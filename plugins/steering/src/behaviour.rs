//! What a behaviour is, and how one joins the step.

use bevy_ecs::component::Mutable;
use bevy_ecs::system::ScheduleSystem;
use biotope_core::DebugViews;
use biotope_core::internal::SharedColumn;
use biotope_core::prelude::*;

use crate::vehicle::{BATCH, Desires, Vehicles};
use crate::{Priorities, Steering, Vehicle, rules};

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

    /// Asks a batch of agents. A built-in behaviour may do the same more quickly.
    #[doc(hidden)]
    #[inline]
    fn desire_all(all: &[Self], vehicles: &Vehicles, senses: &Self::Senses, out: &mut Desires)
    where
        Self: Sized,
    {
        (0..all.len()).for_each(|row| ask(all, row, vehicles, senses, out));
    }
}

/// Notes what the agent in one row wants, if anything.
#[inline(always)]
pub(crate) fn ask<B: Behaviour>(
    all: &[B],
    row: usize,
    vehicles: &Vehicles,
    senses: &B::Senses,
    out: &mut Desires,
) {
    let weight = all[row].weight();
    if weight != 0.0
        && let Some(desired) = all[row].desire(&vehicles.get(row), senses)
    {
        (out.velocities[row], out.weights[row]) = (desired, weight);
    }
}

impl Vehicle {
    /// The weighted force that a behaviour gives this agent, if it wants anything.
    #[inline(always)]
    pub(crate) fn force_from<B: Behaviour>(
        &self,
        behaviour: &B,
        senses: &B::Senses,
    ) -> Option<Vec2> {
        let desire = || behaviour.desire(self, senses);
        rules::weighted_force(behaviour.weight(), desire, self.velocity, self.steering.max_force)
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
        |(entities, positions, velocities, behaviours), steerings| {
            for (first, steerings) in (0..).step_by(BATCH).zip(steerings.chunks_mut(BATCH)) {
                let (rows, mut desires) = (first..first + steerings.len(), Desires::NONE);
                let mut vehicles = Vehicles {
                    entities: &entities[rows.clone()],
                    positions: &positions[rows.clone()],
                    velocities: &velocities[rows.clone()],
                    steerings,
                    arena: *arena,
                    simd: workers.simd(),
                };
                B::desire_all(&behaviours[rows], &vehicles, senses, &mut desires);
                vehicles.obey(&desires);
            }
            true
        },
    );
}

/// The agents with a behaviour `B`, and a position, velocity and steering of either dimension.
pub(crate) type Steered<'w, 's, P, V, S, B> = Query<
    'w,
    's,
    (Entity, &'static P, &'static V, &'static B, &'static mut S, Option<&'static mut Priorities>),
>;

/// Visits them on all threads. Rows that have no [`Priorities`] are first offered to `visit_all`, which
/// says whether it has dealt with them.
#[inline(always)]
pub(crate) fn for_each_steered<P: Component, V: Component, S, B: Component>(
    mut agents: Steered<P, V, S, B>,
    workers: &Workers,
    visit: impl Fn((Entity, &P, &V, &B), &mut S, Option<&mut Priorities>) + Sync,
    visit_all: impl Fn((&[Entity], &[P], &[V], &[B]), &mut [S]) -> bool + Sync,
) where
    S: Component<Mutability = Mutable>,
{
    const CHUNK: usize = 256;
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
    for (entities, positions, velocities, behaviours, steerings, mut priorities) in tables {
        let (mut steerings, stretch) =
            (SharedColumn::new(steerings), workers.stretch(entities.len(), CHUNK));
        let mut ranked = priorities.as_mut().map(|all| all.chunks_mut(stretch));
        let chunks = (0..).step_by(stretch).zip(steerings.chunks(stretch));
        let chunks = chunks.map(|chunk| (chunk, ranked.as_mut().and_then(Iterator::next)));
        workers.for_each(entities.len() * 20, chunks, |((first, steerings), priorities)| {
            let steerings = steerings.into_mut();
            let rest = (
                &entities[first..],
                &positions[first..],
                &velocities[first..],
                &behaviours[first..],
            );
            if priorities.is_none() && visit_all(rest, steerings) {
                return;
            }
            let mut priorities = priorities.unwrap_or_default().iter_mut();
            for (row, steering) in (first..).zip(steerings) {
                let agent = (entities[row], &positions[row], &velocities[row], &behaviours[row]);
                visit(agent, steering, priorities.next());
            }
        });
    }
}
