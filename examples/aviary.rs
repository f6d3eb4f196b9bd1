//! A flock in three dimensions. It keeps to a box, goes round a boulder and flees a hawk, which
//! pursues one marked bird. One world unit is a metre.

use bevy::core_pipeline::tonemapping::Tonemapping;
use bevy::prelude::*;
use biotope_flocking::prelude::*;

const HALF_SIZE: Vec3 = Vec3::new(22.0, 11.0, 16.0);

fn main() {
    App::new()
        .insert_resource(ClearColor(Color::srgb(0.55, 0.72, 0.9)))
        .add_plugins((DefaultPlugins, GamePlugin, Flocking3dPlugin))
        .add_systems(Startup, populate)
        .run();
}

fn populate(
    mut commands: Commands,
    mut meshes: ResMut<Assets<Mesh>>,
    mut materials: ResMut<Assets<StandardMaterial>>,
    mut sight: ResMut<Sight3d>,
) {
    let from = |place: Vec3| Transform::from_translation(place).looking_at(Vec3::ZERO, Vec3::Y);
    commands.spawn((Camera3d::default(), Tonemapping::None, from(vec3(0.0, 10.0, 46.0))));
    commands.spawn((DirectionalLight { illuminance: 3_000.0, ..default() }, from(Vec3::ONE)));
    let mut body = |mesh: Mesh, colour: Color| {
        (Mesh3d(meshes.add(mesh)), MeshMaterial3d(materials.add(colour)))
    };
    commands
        .spawn((body(Sphere::new(4.0).into(), Color::srgb(0.6, 0.6, 0.6)), Obstacle3d::new(4.2)));

    // An agent faces its `forward()`, which is -z.
    let dart = |length: f32| {
        Mesh::from(Cone::new(length / 4.0, length))
            .rotated_by(Quat::from_rotation_arc(Vec3::Y, Vec3::NEG_Z))
    };
    let bounds = (Contain3d::new(4.0, 3.0, -HALF_SIZE, HALF_SIZE), Avoid3d::new(4.0, 6.0, 0.5));
    let hawk = (Steering3d::new(0.2, 0.003), Pursue3d::new(1.0, 30.0), Threat3d, bounds);
    commands.spawn((
        body(dart(2.0), Color::srgb(0.8, 0.2, 0.1)),
        Transform::from_xyz(15.0, 8.0, 0.0),
        hawk,
    ));

    (sight.neighbourhood, sight.separation_radius) = (NeighbourRule::Topological, 1.2);
    let rules = (
        Steering3d::new(0.16, 0.005),
        Boid3d::default(),
        Wander3d::new(0.3),
        Flee3d::new(5.0, 5.0),
    );
    // Avoiding obstacles has priority, so that fleeing never sends a bird into the boulder.
    let priorities = Priorities::default().with::<Avoid3d>(1);
    let (bird, mut stream) = (body(dart(0.7), Color::srgb(0.1, 0.1, 0.15)), Stream::seeded(1));
    for number in 0..600 {
        let place = Transform::from_translation(stream.direction_3d() * stream.range(6.0..10.0));
        commands
            .spawn((bird.clone(), place, rules, bounds, priorities.clone()))
            .insert_if(Target3d, || number == 0);
    }
}
