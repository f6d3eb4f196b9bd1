//! The steering rule, and movement.

use bevy_ecs::component::Mutable;
use biotope_core::internal::SharedColumn;
use biotope_core::prelude::*;
use fearless_simd::dispatch;
use serde::{Deserialize, Serialize};

use crate::{Priorities, rules};

pub(crate) fn plugin(app: &mut App) {
    app.save_component::<Steering>("steering")
        .add_systems(Step, (heed_priorities, advance).chain().in_set(Stage::Move));
    app.add_sliders::<Steering>();
    biotope_core::register_types!(app, Steering, Limits, Priorities);
}

/// Makes an entity move by the forces that its behaviours give it.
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
    /// With these limits, and no force yet.
    #[inline]
    pub fn new(max_speed: f32, max_force: f32) -> Self {
        Self { force: Vec2::ZERO, max_speed, max_force }
    }

    /// Reynolds' rule: the desired velocity less the present one, limited to `max_force`.
    #[inline(always)]
    pub fn force_for(&self, desired: Vec2, velocity: Vec2) -> Vec2 {
        rules::force_for(desired, velocity, self.max_force)
    }

    /// The force that desires full speed in `direction`. No direction gives no force, not a brake.
    #[inline(always)]
    pub fn force_along(&self, direction: Vec2, velocity: Vec2) -> Vec2 {
        rules::force_along(direction, velocity, self.max_speed, self.max_force)
    }
}

pub(crate) fn heed_priorities(mut agents: Query<(&mut Steering, &mut Priorities)>) {
    for (mut steering, mut priorities) in &mut agents {
        steering.force = priorities.settle(steering.force.extend(0.0)).truncate();
    }
}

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

/// Shares out the agents' positions, velocities and steerings, all of which count as changed.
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

/// A scene's limits for its agents. [`apply_limits`] hands them out.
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
    /// In world units per step, and per step².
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
