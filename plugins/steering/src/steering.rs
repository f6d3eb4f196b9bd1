//! The [`Steering`] component, and the system that integrates its force into velocity and position.

use bevy_ecs::component::Mutable;
use biotope_core::internal::SharedColumn;
use biotope_core::prelude::*;
use fearless_simd::dispatch;
use serde::{Deserialize, Serialize};

use crate::{Priorities, rules};

pub(crate) fn plugin(app: &mut App) {
    app.save_component::<Steering>("steering")
        .add_systems(Step, (apply_priorities, advance).chain().in_set(Stage::Move));
    app.add_sliders::<Steering>();
    biotope_core::register_types!(app, Steering, Limits, Priorities);
}

/// An agent's speed and force limits, and the force that its behaviours have accumulated.
///
/// In each step the force is added to the velocity, the velocity is limited to `max_speed` and
/// added to the position, and the force is reset to zero.
///
/// ```
/// use biotope_steering::prelude::*;
///
/// let steering = Steering::new(4.0, 0.1);
///
/// // The desired velocity minus the current one is (4, -3), which is limited to a length of 0.1.
/// let force = steering.force_for(vec2(4.0, 0.0), vec2(0.0, 3.0));
/// assert!(force.abs_diff_eq(vec2(0.08, -0.06), 1e-6));
/// ```
#[derive(Component, Tunable, Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "reflect", derive(bevy_reflect::Reflect), reflect(Component, Default))]
#[params(group = "Motion")]
#[require(Velocity)]
#[non_exhaustive]
pub struct Steering {
    /// The forces added so far in this step, in world units per step².
    pub force: Vec2,
    /// The fastest that it moves, in world units per step.
    #[param(limits = 0.0..=1000.0, slider = 0.0..=10.0, unit = "units/step")]
    pub max_speed: f32,
    /// The most that one behaviour gives before it is weighted, in world units per step².
    #[param(limits = 0.0..=1000.0, slider = 0.0..=0.5, unit = "units/step²")]
    pub max_force: f32,
}

impl Default for Steering {
    fn default() -> Self {
        Self::new(3.0, 0.05)
    }
}

impl Steering {
    /// Creates the component with zero force. `max_speed` is in world units per step, and
    /// `max_force` in world units per step².
    #[inline]
    pub fn new(max_speed: f32, max_force: f32) -> Self {
        Self { force: Vec2::ZERO, max_speed, max_force }
    }

    /// Reynolds' steering force: the desired velocity minus the current one, limited to
    /// `max_force`.
    #[inline(always)]
    pub fn force_for(&self, desired: Vec2, velocity: Vec2) -> Vec2 {
        rules::force_for(desired, velocity, self.max_force)
    }

    /// The steering force toward full speed in `direction`. A zero direction gives zero force,
    /// rather than braking.
    #[inline(always)]
    pub fn force_along(&self, direction: Vec2, velocity: Vec2) -> Vec2 {
        rules::force_along(direction, velocity, self.max_speed, self.max_force)
    }
}

/// Replaces the force of each agent that has [`Priorities`] with that of its winning behaviours.
pub(crate) fn apply_priorities(mut agents: Query<(&mut Steering, &mut Priorities)>) {
    for (mut steering, mut priorities) in &mut agents {
        steering.force = priorities.resolve(steering.force.extend(0.0)).truncate();
    }
}

/// Integrates one step by semi-implicit Euler, and clears the accumulated forces.
pub(crate) fn advance(
    agents: Query<(&mut Position, &mut Velocity, &mut Steering)>,
    arena: Res<Arena>,
    workers: Res<Workers>,
) {
    move_in_chunks(agents, &workers, |positions, velocities, steerings| {
        dispatch!(workers.simd().level(), _ => {
            for (velocity, steering) in velocities.iter_mut().zip(steerings) {
                velocity.0 = rules::accelerate(velocity.0, steering.force, steering.max_speed);
                steering.force = Vec2::ZERO;
            }
            arena.carry(positions, velocities);
        });
    });
}

/// Calls `advance` on chunks of the agents' components, in parallel. All of them are marked as
/// changed.
pub(crate) fn move_in_chunks<P, V, S>(
    mut agents: Query<(&mut P, &mut V, &mut S)>,
    workers: &Workers,
    advance: impl Fn(&mut [P], &mut [V], &mut [S]) + Sync,
) where
    P: Component<Mutability = Mutable>,
    V: Component<Mutability = Mutable>,
    S: Component<Mutability = Mutable>,
{
    const CHUNK: usize = 4096;
    for (positions, velocities, steerings) in agents.contiguous_iter_mut().into_iter().flatten() {
        let nanoseconds = positions.len() * 4;
        let (mut positions, mut velocities, mut steerings) = (
            SharedColumn::new(positions),
            SharedColumn::new(velocities),
            SharedColumn::new(steerings),
        );
        let chunks =
            positions.chunks(CHUNK).zip(velocities.chunks(CHUNK)).zip(steerings.chunks(CHUNK));
        workers.for_each(nanoseconds, chunks, |((positions, velocities), steerings)| {
            advance(positions.into_mut(), velocities.into_mut(), steerings.into_mut());
        });
    }
}

/// The speed and force limits of a scene's agents. [`apply_limits`] copies them to each agent.
#[derive(Resource, Params, Debug, Clone)]
#[cfg_attr(feature = "reflect", derive(bevy_reflect::Reflect), reflect(Resource, Default))]
#[params(group = "Motion")]
#[non_exhaustive]
pub struct Limits {
    /// The fastest that an agent moves.
    #[param(default = 3.0, limits = 0.0..=1000.0, slider = 0.0..=10.0, unit = "units/step")]
    pub max_speed: f32,
    /// The hardest that one behaviour can steer. Low values make wide, lazy turns.
    #[param(default = 0.05, limits = 0.0..=1000.0, slider = 0.0..=0.5, unit = "units/step²")]
    pub max_force: f32,
}

impl Limits {
    /// Creates the limits. `max_speed` is in world units per step, and `max_force` in world units
    /// per step².
    pub fn new(max_speed: f32, max_force: f32) -> Self {
        Self { max_speed, max_force }
    }
}

/// A tuning system that gives the scene's [`Limits`] to every agent with a `T`.
pub fn apply_limits<T: Component>(limits: Res<Limits>, mut agents: Query<&mut Steering, With<T>>) {
    for mut steering in &mut agents {
        (steering.max_speed, steering.max_force) = (limits.max_speed, limits.max_force);
    }
}
