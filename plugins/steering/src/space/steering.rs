//! The [`Steering3d`] component, and the system that integrates its force into velocity and
//! position.

use biotope_core::prelude::*;
use fearless_simd::dispatch;
use serde::{Deserialize, Serialize};

use crate::steering::move_in_chunks;
use crate::{Priorities, rules};

pub(super) fn plugin(app: &mut App) {
    let apply_priorities = apply_priorities.after(crate::steering::apply_priorities);
    app.save_component::<Steering3d>("steering 3d")
        .add_sliders::<Steering3d>()
        .add_systems(Step, (apply_priorities, advance).chain().in_set(Stage::Move));
}

/// An agent's speed and force limits in 3D, and the force that its behaviours have accumulated.
#[derive(Component, Tunable, Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "reflect", derive(bevy_reflect::Reflect), reflect(Component, Default))]
#[params(group = "Motion in 3D")]
#[require(Velocity3d)]
#[non_exhaustive]
pub struct Steering3d {
    /// The forces added so far in this step, in world units per step².
    pub force: Vec3,
    /// The fastest that it moves, in world units per step.
    #[param(limits = 0.0..=1000.0, slider = 0.0..=10.0, unit = "units/step")]
    pub max_speed: f32,
    /// The most that one behaviour gives before it is weighted, in world units per step².
    #[param(limits = 0.0..=1000.0, slider = 0.0..=0.5, unit = "units/step²")]
    pub max_force: f32,
}

impl Default for Steering3d {
    fn default() -> Self {
        Self::new(3.0, 0.05)
    }
}

impl Steering3d {
    /// Creates the component with zero force. `max_speed` is in world units per step, and
    /// `max_force` in world units per step².
    #[inline]
    pub fn new(max_speed: f32, max_force: f32) -> Self {
        Self { force: Vec3::ZERO, max_speed, max_force }
    }

    /// Reynolds' steering force: the desired velocity minus the current one, limited to
    /// `max_force`.
    #[inline(always)]
    pub fn force_for(&self, desired: Vec3, velocity: Vec3) -> Vec3 {
        rules::force_for(desired, velocity, self.max_force)
    }

    /// The steering force toward full speed in `direction`. A zero direction gives zero force,
    /// rather than braking.
    #[inline(always)]
    pub fn force_along(&self, direction: Vec3, velocity: Vec3) -> Vec3 {
        rules::force_along(direction, velocity, self.max_speed, self.max_force)
    }
}

fn apply_priorities(mut agents: Query<(&mut Steering3d, &mut Priorities)>) {
    for (mut steering, mut priorities) in &mut agents {
        steering.force = priorities.resolve(steering.force);
    }
}

/// Integrates one step by semi-implicit Euler, and clears the accumulated forces.
pub(super) fn advance(
    agents: Query<(&mut Position3d, &mut Velocity3d, &mut Steering3d)>,
    workers: Res<Workers>,
) {
    move_in_chunks(agents, &workers, |positions, velocities, steerings| {
        dispatch!(workers.simd().level(), _ => {
            let motions = positions.iter_mut().zip(velocities);
            for ((position, velocity), steering) in motions.zip(steerings) {
                velocity.0 = rules::accelerate(velocity.0, steering.force, steering.max_speed);
                position.0 += velocity.0;
                steering.force = Vec3::ZERO;
            }
        });
    });
}
