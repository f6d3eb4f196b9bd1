//! An ordinary Bevy game whose fish flock, avoid rocks and flee the pointer.

use bevy::prelude::*;
use biotope_flocking::prelude::*;

const TANK: Vec2 = Vec2::new(1280.0, 720.0);

fn main() {
    App::new()
        .insert_resource(ClearColor(Color::srgb(0.03, 0.12, 0.2)))
        .insert_resource(Arena::wrapping(TANK.x, TANK.y))
        .add_plugins((DefaultPlugins, GamePlugin, FlockingPlugin))
        .add_systems(Startup, fill_tank)
        .add_systems(Update, follow_pointer)
        .run();
}

fn fill_tank(mut commands: Commands, mut images: ResMut<Assets<Image>>) -> Result {
    let mut sprite = |png: &[u8], size: Vec2| -> Result<Sprite> {
        let image = Image::from_dynamic(image::load_from_memory(png)?, true, default());
        Ok(Sprite { image: images.add(image), custom_size: Some(size), ..default() })
    };
    let fish = sprite(include_bytes!("assets/fish.png"), Vec2::new(24.0, 12.0))?;
    let rock = sprite(include_bytes!("assets/rock.png"), Vec2::splat(120.0))?;

    commands.spawn((Camera2d, Transform::from_translation((TANK / 2.0).extend(0.0))));
    commands.spawn(Threat);
    for place in [Vec2::new(0.25, 0.3), Vec2::new(0.5, 0.7), Vec2::new(0.78, 0.4)] {
        commands.spawn((rock.clone(), Obstacle::new(60.0), Position(place * TANK)));
    }
    for number in 0..300 {
        let heading = Vec2::from_angle(number as f32);
        let start = (Position(TANK / 2.0 + heading * number as f32), Velocity(heading));
        let behaviours = (Boid::default(), Avoid::new(4.0), Flee::new(6.0, 150.0));
        commands.spawn((fish.clone(), start, behaviours));
    }
    Ok(())
}

/// Keeps the `Threat`, which the fish flee, under the pointer.
fn follow_pointer(
    window: Single<&Window>,
    camera: Single<(&Camera, &GlobalTransform)>,
    mut threat: Single<&mut Position, With<Threat>>,
) {
    let in_world = |pixel: Vec2| camera.0.viewport_to_world_2d(camera.1, pixel).ok();
    threat.0 = window.cursor_position().and_then(in_world).unwrap_or(threat.0);
}
