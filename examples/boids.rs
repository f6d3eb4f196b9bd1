//! The least that makes sprites flock.

use bevy::prelude::*;
use biotope_flocking::prelude::*;

fn main() {
    App::new()
        .insert_resource(Arena::wrapping(1280.0, 720.0))
        .add_plugins((DefaultPlugins, GamePlugin, FlockingPlugin))
        .add_systems(Startup, spawn)
        .run();
}

fn spawn(mut commands: Commands) {
    let middle = Transform::from_xyz(640.0, 360.0, 0.0);
    commands.spawn((Camera2d, middle));
    for _ in 0..300 {
        commands.spawn((
            Sprite::from_color(Color::WHITE, vec2(12.0, 4.0)),
            middle,
            Boid::default(),
        ));
    }
}
