//! Adds the lab's sliders and debug gizmos to a game. Entities are grouped by `Name`, and each
//! group gets its own sliders.

use bevy::prelude::*;
use biotope_flocking::prelude::*;
use biotope_inspector::prelude::*;

const SKY: Vec2 = Vec2::new(1280.0, 720.0);

fn main() {
    App::new()
        .insert_resource(ClearColor(Color::srgb(0.05, 0.07, 0.09)))
        .insert_resource(Arena::wrapping(SKY.x, SKY.y))
        .add_plugins((DefaultPlugins, GamePlugin, FlockingPlugin))
        .add_plugins((InspectorPlugin, DebugGizmosPlugin))
        .add_systems(Startup, spawn)
        .run();
}

fn spawn(mut commands: Commands, arena: Res<Arena>) {
    commands.spawn((Camera2d, Transform::from_translation((SKY / 2.0).extend(0.0))));
    let mut stream = Stream::seeded(1);
    let mut bird = |name: &'static str, colour: Color, length: f32| {
        let start = (Position(stream.point_in(arena.bounds())), Velocity(stream.direction()));
        (Name::new(name), Sprite::from_color(colour, vec2(length, length / 3.0)), start)
    };
    for _ in 0..150 {
        let starling = bird("Starling", Color::srgb(0.34, 0.71, 0.91), 14.0);
        commands.spawn((starling, Boid::default(), Evade::new(4.0, 90.0, 15.0)));
    }
    let hawk = bird("Hawk", Color::srgb(0.95, 0.42, 0.17), 26.0);
    commands.spawn((hawk, Hunt::new(1.0, 250.0), Wander::new(0.3), ShowGizmos));
}
