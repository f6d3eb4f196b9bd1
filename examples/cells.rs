//! A cellular automaton in which each cell is an entity with a sprite. Drag to bring cells to life.

use bevy::prelude::*;
use biotope_automata::prelude::*;

fn main() {
    App::new()
        .insert_resource(Lattice::new(Tiling::Square, 64, 36))
        .insert_resource(Time::<Fixed>::from_hz(10.0))
        .add_plugins((DefaultPlugins, GamePlugin, CellsPlugin))
        .add_systems(Startup, spawn)
        .add_systems(Update, (paint, colour).chain())
        .run();
}

fn spawn(mut commands: Commands, lattice: Res<Lattice>) {
    let zoom = OrthographicProjection { scale: 1.0 / 20.0, ..OrthographicProjection::default_2d() };
    let middle = Transform::from_translation((lattice.size() / 2.0).extend(0.0));
    commands.spawn((Camera2d, Projection::from(zoom), middle));

    let mut stream = Stream::seeded(1);
    for site in lattice.sites() {
        let sprite = Sprite::from_color(Color::BLACK, Vec2::splat(0.9));
        commands.spawn((
            site,
            Cell::new(stream.chance(0.15)),
            Position(lattice.centre(site)),
            sprite,
        ));
    }
}

/// Shows living cells brightly, with a hue that changes with their age.
fn colour(mut cells: Query<(&Cell, &mut Sprite)>) {
    for (cell, mut sprite) in &mut cells {
        let hue = 200.0 - 10.0 * cell.age.min(15) as f32;
        sprite.color = Color::hsl(hue, 0.8, if cell.alive { 0.6 } else { 0.06 });
    }
}

/// Brings the cells near the pointer to life while the left button is held.
fn paint(
    buttons: Res<ButtonInput<MouseButton>>,
    window: Single<&Window>,
    camera: Single<(&Camera, &GlobalTransform)>,
    mut cells: Query<(&Position, &mut Cell)>,
) -> Result {
    if let Some(pixel) = window.cursor_position().filter(|_| buttons.pressed(MouseButton::Left)) {
        let pointer = camera.0.viewport_to_world_2d(camera.1, pixel)?;
        for (position, mut cell) in &mut cells {
            cell.alive |= position.distance(pointer) < 1.5;
        }
    }
    Ok(())
}
