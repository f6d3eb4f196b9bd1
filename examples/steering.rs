//! Steering: a hare wanders, hounds pursue it, and it evades them. Click to move the hare.

use bevy::prelude::*;
use biotope_steering::prelude::*;

const FIELD: Vec2 = Vec2::new(1280.0, 720.0);

fn main() {
    App::new()
        .insert_resource(Arena::open(FIELD.x, FIELD.y))
        .add_plugins((DefaultPlugins, GamePlugin, SteeringPlugin))
        .add_systems(Startup, spawn)
        .add_systems(Update, move_hare)
        .run();
}

fn spawn(
    mut commands: Commands,
    mut meshes: ResMut<Assets<Mesh>>,
    mut colours: ResMut<Assets<ColorMaterial>>,
) {
    let dart = meshes.add(Triangle2d::new(vec2(18.0, 0.0), vec2(-12.0, 8.0), vec2(-12.0, -8.0)));
    let mut look = |colour: Color| (Mesh2d(dart.clone()), MeshMaterial2d(colours.add(colour)));
    let middle = Transform::from_translation((FIELD / 2.0).extend(0.0));
    commands.spawn((Camera2d, middle));

    let hare = (Steering::new(5.0, 0.25), Wander::new(0.5), Evade::new(1.5, 150.0, 20.0), Target);
    commands.spawn((look(Color::srgb(0.95, 0.66, 0.11)), middle, hare, Contain::new(4.0, 70.0)));
    for number in 1..=5 {
        let hound =
            (Steering::new(2.8, 0.05), Pursue::new(1.0, 40.0), Separate::new(1.5, 80.0), Threat);
        let start = Transform::from_xyz(200.0 * number as f32, 60.0, 0.0);
        commands.spawn((
            look(Color::srgb(0.34, 0.71, 0.91)),
            start,
            hound,
            Contain::new(2.0, 50.0),
        ));
    }
}

/// Moves the hare to the pointer while the left button is held. Writing either an agent's
/// `Transform` or its `Position` moves it.
fn move_hare(
    buttons: Res<ButtonInput<MouseButton>>,
    window: Single<&Window>,
    camera: Single<(&Camera, &GlobalTransform)>,
    mut hare: Single<&mut Transform, With<Target>>,
) -> Result {
    if let Some(pixel) = window.cursor_position().filter(|_| buttons.pressed(MouseButton::Left)) {
        hare.translation = camera.0.viewport_to_world_2d(camera.1, pixel)?.extend(0.0);
    }
    Ok(())
}
