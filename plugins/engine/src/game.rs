//! Running topics inside an ordinary Bevy game.

use bevy_app::{App, FixedUpdate, Plugin};
use bevy_ecs::prelude::*;
use bevy_math::{Quat, Vec2};
use bevy_transform::components::Transform;

use crate::{EnginePlugin, Position, RequirePlugin, Step, Velocity};

/// Takes one [`Step`] per `FixedUpdate`, then copies each agent's [`Position`] to its `Transform`
/// and turns the transform's x axis along its [`Velocity`].
pub struct GamePlugin;

impl Plugin for GamePlugin {
    fn build(&self, app: &mut App) {
        app.require_plugin(EnginePlugin).add_systems(FixedUpdate, (step, place_transforms).chain());
    }
}

fn step(world: &mut World) {
    world.run_schedule(Step);
}

fn place_transforms(mut agents: Query<(&Position, Option<&Velocity>, &mut Transform)>) {
    for (position, velocity, mut transform) in &mut agents {
        transform.translation = position.extend(transform.translation.z);
        if let Some(velocity) = velocity.filter(|velocity| velocity.0 != Vec2::ZERO) {
            transform.rotation = Quat::from_rotation_z(velocity.to_angle());
        }
    }
}
