//! The [`Behaviour`] trait, and the system that turns each behaviour's desired velocities into
//! steering forces.

use bevy_ecs::component::Mutable;
use bevy_ecs::system::ScheduleSystem;
use biotope_core::DebugViews;
use biotope_core::internal::SharedColumn;
use biotope_core::prelude::*;

use crate::vehicle::{BATCH, Desires, Vehicles};
use crate::{Priorities, Steering, Vehicle, rules};

/// A steering behaviour: a component that gives its entity a desired velocity in each step.
///
/// The resulting force is the desired velocity minus the current one, limited to
/// [`Steering::max_force`] and multiplied by the behaviour's weight. Register an implementation
/// with [`AddBehaviour::add_behaviour`].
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
    /// The behaviour's label, shown beside its force arrow and in the inspector. Saved runs do not
    /// depend on it.
    const NAME: &'static str;

    /// The resource that the behaviour reads. The behaviour is inactive while this resource is
    /// missing. If none is needed, use [`Arena`].
    type Senses: Resource;

    /// Returns the desired velocity, in world units per step, or `None` to apply no force in this
    /// step.
    fn desire(&self, vehicle: &Vehicle, senses: &Self::Senses) -> Option<Vec2>;

    /// The factor by which the behaviour's force is multiplied. The default is 1.
    fn weight(&self) -> f32 {
        1.0
    }

    /// Draws a debug view of what the behaviour is responding to. The default draws nothing.
    fn draw(&self, _vehicle: &Vehicle, _senses: &Self::Senses, _canvas: &mut Canvas) {}

    /// Computes the desired velocities of a batch of agents. Built-in behaviours may override this
    /// with a faster version that gives the same results.
    #[doc(hidden)]
    #[inline]
    fn desire_all(all: &[Self], vehicles: &Vehicles, senses: &Self::Senses, out: &mut Desires)
    where
        Self: Sized,
    {
        (0..all.len()).for_each(|row| record_desire(all, row, vehicles, senses, out));
    }
}

/// Stores the desired velocity and weight of the agent in `row`, if its behaviour is active.
#[inline(always)]
pub(crate) fn record_desire<B: Behaviour>(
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
    /// The weighted force of `behaviour` on this agent, or `None` if the behaviour is inactive.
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
    /// Registers `B`, so that it steers every entity that has both a `B` and [`Steering`].
    fn add_behaviour<B: Behaviour>(&mut self) -> &mut Self;

    /// Registers a system that adds to [`Steering::force`] directly, for rules that do not fit the
    /// [`Behaviour`] trait.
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
        let mut set_count = self.world_mut().get_resource_or_init::<SteeringSetCount>();
        set_count.0 += 1;
        let index = set_count.0;
        // Floating-point addition is not associative, so the systems must run in a fixed order.
        self.configure_sets(
            Step,
            SteeringSet(index).after(SteeringSet(index - 1)).in_set(Stage::Decide),
        )
        .add_systems(Step, system.in_set(SteeringSet(index)))
    }
}

/// Looks up an agent, its `B` and the resource that `B` reads. Returns `None` if any of them is
/// missing, or if the weight is zero.
pub(crate) fn look_up<B: Behaviour>(
    world: &World,
    entity: Entity,
) -> Option<(Vehicle, &B, &B::Senses)> {
    let agent = world.get_entity(entity).ok()?;
    let behaviour = agent.get::<B>().filter(|behaviour| behaviour.weight() != 0.0)?;
    let body = (entity, agent.get()?, agent.get()?, agent.get()?);
    Some((Vehicle::new(body, world.get_resource()?), behaviour, world.get_resource()?))
}

/// Adds the force of `B` to the inspection, if the inspected agent has that behaviour.
pub(crate) fn list_force<B: Behaviour>(world: &World, inspection: &mut Inspection) {
    if let Some((vehicle, behaviour, senses)) = look_up::<B>(world, inspection.entity) {
        inspection.force(B::NAME, vehicle.force_from(behaviour, senses).unwrap_or_default());
    }
}

/// Draws the debug view of `B` for `entity`, if it has that behaviour.
pub(crate) fn draw_senses<B: Behaviour>(world: &World, entity: Entity, canvas: &mut Canvas) {
    if let Some((vehicle, behaviour, senses)) = look_up::<B>(world, entity) {
        behaviour.draw(&vehicle, senses, canvas);
    }
}

/// The system set of the nth steering system to be registered. The sets run in ascending order.
#[derive(SystemSet, Debug, Clone, Copy, PartialEq, Eq, Hash)]
struct SteeringSet(u32);

/// The number of steering systems registered so far.
#[derive(Resource, Default)]
struct SteeringSetCount(u32);

/// Adds the force of `B` to the [`Steering`] of each agent, or defers it to the agent's
/// [`Priorities`].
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
                && !priorities
                    .is_some_and(|priorities| priorities.try_defer::<B>(force.extend(0.0)))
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
                vehicles.apply_desires(&desires);
            }
            true
        },
    );
}

/// Query for the agents with a behaviour `B`. `P`, `V` and `S` are the 2D or 3D position, velocity
/// and steering components.
pub(crate) type Steered<'w, 's, P, V, S, B> = Query<
    'w,
    's,
    (Entity, &'static P, &'static V, &'static B, &'static mut S, Option<&'static mut Priorities>),
>;

/// Calls `visit` for each agent, in parallel.
///
/// A chunk of agents without [`Priorities`] is first offered to `visit_all`, which returns whether
/// it has handled the chunk. Its read-only slices start at the chunk's first row, and may be longer
/// than the mutable slice.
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
        // Sparse-set storage has no contiguous slices to split between threads.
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
        let mut priority_chunks = priorities.as_mut().map(|all| all.chunks_mut(stretch));
        let chunks = (0..).step_by(stretch).zip(steerings.chunks(stretch));
        let chunks = chunks.map(|chunk| (chunk, priority_chunks.as_mut().and_then(Iterator::next)));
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
