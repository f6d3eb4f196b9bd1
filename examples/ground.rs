//! A 3D game: a herd on the XZ ground steers round pillars. One world unit is a metre here, so
//! speeds and radii are set to suit.

use bevy::core_pipeline::tonemapping::Tonemapping;
use bevy::prelude::*;
use biotope_flocking::prelude::*;

const GROUND: Vec2 = Vec2::new(40.0, 28.0);

fn main() {
    App::new()
        .insert_resource(Plane::Xz)
        .insert_resource(Arena::open(GROUND.x, GROUND.y))
        .add_plugins((DefaultPlugins, GamePlugin, FlockingPlugin))
        .add_systems(Startup, (build_scenery, spawn_herd))
        .run();
}

fn build_scenery(
    mut commands: Commands,
    mut meshes: ResMut<Assets<Mesh>>,
    mut materials: ResMut<Assets<StandardMaterial>>,
) {
    let middle = vec3(GROUND.x, 0.0, GROUND.y) / 2.0;
    let above =
        |offset: Vec3| Transform::from_translation(middle + offset).looking_at(middle, Vec3::Y);
    commands.spawn((Camera3d::default(), Tonemapping::None, above(vec3(0.0, 24.0, 32.0))));
    commands.spawn((
        DirectionalLight { illuminance: 3_000.0, ..default() },
        above(vec3(-1.0, 2.0, 1.0)),
    ));

    let grass = MeshMaterial3d(materials.add(Color::srgb(0.25, 0.45, 0.25)));
    let lawn = Mesh3d(meshes.add(Plane3d::new(Vec3::Y, GROUND / 2.0)));
    commands.spawn((lawn, grass, Transform::from_translation(middle)));
    let pillar = (
        Mesh3d(meshes.add(Cylinder::new(1.5, 4.0))),
        MeshMaterial3d(materials.add(Color::srgb(0.6, 0.6, 0.65))),
    );
    for (x, z) in [(11.0, 9.0), (20.0, 19.0), (29.0, 11.0)] {
        commands.spawn((pillar.clone(), Transform::from_xyz(x, 2.0, z), Obstacle::new(1.7)));
    }
}

fn spawn_herd(
    mut commands: Commands,
    mut meshes: ResMut<Assets<Mesh>>,
    mut materials: ResMut<Assets<StandardMaterial>>,
    mut sight: ResMut<Sight>,
) {
    (sight.radius, sight.separation_radius) = (2.5, 1.2);
    let mut avoid = Avoid::new(4.0);
    (avoid.look_ahead, avoid.clearance) = (3.0, 0.5);
    let rules = (Steering::new(0.1, 0.002), Boid::default(), Contain::new(5.0, 3.0), avoid);

    // An agent faces its `forward()`, which is -z, and keeps the height that it is given.
    let body = (
        Mesh3d(meshes.add(Cuboid::new(0.4, 0.5, 0.9))),
        MeshMaterial3d(materials.add(Color::srgb(0.95, 0.8, 0.5))),
    );
    let mut stream = Stream::seeded(1);
    for _ in 0..80 {
        let start = stream.point_in(Rect::from_corners(Vec2::ZERO, GROUND).inflate(-3.0));
        let motion =
            (Transform::from_xyz(start.x, 0.25, start.y), Velocity(stream.direction() * 0.05));
        commands.spawn((body.clone(), motion, rules));
    }
}
