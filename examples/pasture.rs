//! Combines several topics through the plugin group `BiotopePlugins`: a flock evades a hunter, and
//! grazes trails in a meadow that grows back.

use bevy::prelude::*;
use biotope_ecosystem::prelude::*;

const PASTURE: Vec2 = Vec2::new(1280.0, 720.0);
const CELL: f32 = 20.0;

fn main() {
    App::new()
        .insert_resource(Arena::wrapping(PASTURE.x, PASTURE.y))
        .insert_resource(Meadow::new(PASTURE, CELL, 1.0, |_| 1.0))
        .add_plugins((DefaultPlugins, BiotopePlugins))
        .add_systems(Startup, spawn)
        .add_systems(Step, graze.in_set(Stage::Interact))
        .add_systems(Update, colour_grass)
        .run();
}

#[derive(Component)]
struct Grass;

fn spawn(mut commands: Commands, arena: Res<Arena>) {
    commands.spawn((Camera2d, Transform::from_translation((PASTURE / 2.0).extend(0.0))));
    let cells = (PASTURE / CELL).as_uvec2();
    for (column, row) in (0..cells.x).flat_map(|x| (0..cells.y).map(move |y| (x, y))) {
        let middle = (uvec2(column, row).as_vec2() + 0.5) * CELL;
        let tile = Sprite::from_color(Color::BLACK, Vec2::splat(CELL));
        commands.spawn((Grass, tile, Transform::from_translation(middle.extend(-1.0))));
    }
    let mut stream = Stream::seeded(1);
    let mut animal = |colour: Color, length: f32| {
        let start = (Position(stream.point_in(arena.bounds())), Velocity(stream.direction()));
        (Sprite::from_color(colour, vec2(length, length / 2.0)), start, Wander::new(0.3))
    };
    for _ in 0..120 {
        commands.spawn((animal(Color::WHITE, 14.0), Boid::default(), Evade::new(4.0, 110.0, 15.0)));
    }
    commands.spawn((animal(Color::srgb(0.95, 0.3, 0.15), 28.0), Hunt::new(1.5, 250.0)));
}

/// Each boid eats a thirtieth of the grass under it in each step.
fn graze(grazers: Query<&Position, With<Boid>>, mut meadow: ResMut<Meadow>) {
    for position in &grazers {
        let grass = meadow.at_mut(position.0);
        *grass -= *grass / 30;
    }
}

fn colour_grass(mut tiles: Query<(&Transform, &mut Sprite), With<Grass>>, meadow: Res<Meadow>) {
    let (soil, grass) = (Color::srgb(0.3, 0.22, 0.13), Color::srgb(0.2, 0.5, 0.2));
    for (transform, mut tile) in &mut tiles {
        let cover = f32::from(meadow.at(transform.translation.xy())) / f32::from(Meadow::FULL);
        tile.color = soil.mix(&grass, cover);
    }
}
