//! A crowd follows the pointer from room to room along one shared field of shortest paths. ORCA
//! collision avoidance keeps the agents from touching the walls or each other.

use bevy::prelude::*;
use biotope_steering::prelude::*;

const FLOOR: Rect = Rect { min: Vec2::new(-600.0, -330.0), max: Vec2::new(600.0, 330.0) };
const RADIUS: f32 = 6.0;

fn main() {
    App::new()
        .add_plugins((DefaultPlugins, GamePlugin, NavigationPlugin, OrcaPlugin))
        .insert_resource(PathField::new(FLOOR, 5.0).with_clearance(RADIUS))
        .add_systems(Startup, build)
        .add_systems(Update, (follow_pointer, draw_walls, draw_goal))
        .run();
}

fn build(
    mut commands: Commands,
    mut meshes: ResMut<Assets<Mesh>>,
    mut colours: ResMut<Assets<ColorMaterial>>,
) {
    commands.spawn(Camera2d);
    commands.spawn(Wall::rectangle(FLOOR));
    commands.spawn(Wall::polyline([vec2(-200.0, -330.0), vec2(-200.0, 200.0), vec2(0.0, 200.0)]));
    commands.spawn(Wall::segment(vec2(200.0, 330.0), vec2(200.0, -200.0)));
    let triangle = Wall::polygon([vec2(-70.0, -50.0), vec2(70.0, -50.0), vec2(0.0, 70.0)]);
    commands.spawn((triangle, Position(vec2(0.0, -40.0))));
    commands.spawn((Goal, Position(vec2(420.0, 200.0))));

    let body = (
        Mesh2d(meshes.add(Circle::new(RADIUS))),
        MeshMaterial2d(colours.add(Color::srgb(0.3, 0.7, 0.9))),
    );
    let (mut orca, mut navigate) = (Orca::new(RADIUS), Navigate::new(1.0));
    (orca.horizon, navigate.stop_distance) = (10.0, 40.0);
    for number in 0..300 {
        let place = vec2((number % 15) as f32, (number / 15) as f32) * 22.0 + FLOOR.min + 30.0;
        commands.spawn((body.clone(), Position(place), Steering::new(2.5, 0.6), navigate, orca));
    }
}

fn follow_pointer(
    window: Single<&Window>,
    camera: Single<(&Camera, &GlobalTransform)>,
    mut goal: Single<&mut Position, With<Goal>>,
) {
    let pointer = window
        .cursor_position()
        .and_then(|pixel| camera.0.viewport_to_world_2d(camera.1, pixel).ok());
    goal.0 = pointer.unwrap_or(goal.0);
}

fn draw_walls(walls: Query<(&Wall, &Position)>, mut gizmos: Gizmos) {
    for segment in walls.iter().flat_map(|(wall, position)| wall.segments(position.0)) {
        gizmos.line_2d(segment.start, segment.end, Color::WHITE);
    }
}

/// Draws the goal, in red if the crowd cannot reach it, as inside the triangle.
fn draw_goal(
    goal: Single<&Position, With<Goal>>,
    crowd: Query<&Position, With<Navigate>>,
    field: Res<PathField>,
    mut gizmos: Gizmos,
) {
    let is_reachable = crowd.iter().any(|position| field.way(position.0).is_some());
    gizmos.circle_2d(
        goal.0,
        12.0,
        if is_reachable { Color::WHITE } else { Color::srgb(1.0, 0.2, 0.1) },
    );
}
