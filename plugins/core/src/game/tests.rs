//! Frame-by-frame tests of the synchronisation and interpolation of transforms in a game.

use std::f32::consts::FRAC_PI_2;
use std::time::Duration;

use bevy_app::Update;
use bevy_math::{Quat, Vec2, Vec3, vec2, vec3};
use bevy_time::{Fixed, Time, TimePlugin, TimeUpdateStrategy};
use bevy_transform::components::Transform;

use super::*;
use crate::{Arena, Position, Stage, Velocity};

fn drift(mut agents: Query<(&mut Position, &Velocity)>, arena: Res<Arena>) {
    agents.iter_mut().for_each(|(mut at, velocity)| at.0 = arena.wrap(at.0 + velocity.0));
}

/// A game that takes one step in each frame.
fn plain_game() -> App {
    let mut app = App::new();
    app.add_plugins(GamePlugin::in_schedule(Update)).add_systems(Step, drift.in_set(Stage::Move));
    app.insert_resource(Arena::open(1e3, 1e3));
    app
}

/// A game that takes one fixed step every four frames. The next frame takes the first step.
fn interpolated_game() -> App {
    let mut app = App::new();
    app.add_plugins((TimePlugin, GamePlugin)).add_systems(Step, drift.in_set(Stage::Move));
    app.insert_resource(Arena::wrapping(100.0, 100.0))
        .insert_resource(Time::<Fixed>::from_duration(Duration::from_millis(40)))
        .insert_resource(TimeUpdateStrategy::ManualDuration(Duration::from_millis(10)));
    (0..4).for_each(|_| app.update());
    app
}

fn transform(app: &App, entity: Entity) -> Transform {
    *app.world().get(entity).unwrap()
}

fn position(app: &App, entity: Entity) -> Vec2 {
    app.world().get::<Position>(entity).unwrap().0
}

/// Runs `N` frames, and returns the entity's x translation after each, to three decimal places.
fn next_xs<const N: usize>(app: &mut App, entity: Entity) -> [f32; N] {
    std::array::from_fn(|_| {
        app.update();
        (transform(app, entity).translation.x * 1e3).round() / 1e3
    })
}

#[test]
fn an_entity_starts_at_its_position_or_else_at_its_transform() {
    let (mut app, start) = (plain_game(), Transform::from_xyz(30.0, 40.0, 7.0));
    let unplaced = app.world_mut().spawn((start, Velocity(Vec2::X))).id();
    let placed = app.world_mut().spawn((start, Velocity(Vec2::X), Position(vec2(0.0, 5.0)))).id();
    app.update();
    assert_eq!(position(&app, unplaced), vec2(31.0, 40.0));
    assert_eq!(transform(&app, unplaced).translation, vec3(31.0, 40.0, 7.0));
    assert_eq!(transform(&app, placed).translation, vec3(1.0, 5.0, 7.0));
}

#[test]
fn an_entity_born_within_a_step_starts_at_its_transform_too() {
    let mut app = plain_game();
    let born = |mut commands: Commands| {
        _ = commands.spawn((Transform::from_xyz(8.0, 9.0, 0.0), Velocity(Vec2::X)))
    };
    app.add_systems(Step, born.in_set(Stage::Breed).run_if(run_once));
    (0..2).for_each(|_| app.update());
    let mut agents = app.world_mut().query::<&Position>();
    assert_eq!(agents.single(app.world()).unwrap().0, vec2(9.0, 9.0));
}

#[test]
fn a_child_born_within_a_step_keeps_the_position_that_it_was_given() {
    let mut app = plain_game();
    let root = app.world_mut().spawn(Transform::from_xyz(100.0, 0.0, 0.0)).id();
    let parts = (Transform::default(), Position(vec2(8.0, 9.0)), ChildOf(root));
    let born = move |mut commands: Commands| _ = commands.spawn(parts.clone());
    app.add_systems(Step, born.in_set(Stage::Breed).run_if(run_once));
    (0..2).for_each(|_| app.update());
    let child = app.world().get::<Children>(root).unwrap()[0];
    assert_eq!(position(&app, child), vec2(8.0, 9.0));
    assert_eq!(transform(&app, child).translation, vec3(-92.0, 9.0, 0.0));
}

#[test]
fn writing_position_or_transform_moves_the_entity() {
    let mut app = plain_game();
    let agent = app.world_mut().spawn((Transform::default(), Velocity(Vec2::X))).id();
    app.update();
    app.world_mut().get_mut::<Transform>(agent).unwrap().translation = vec3(50.0, 60.0, 2.0);
    app.update();
    assert_eq!(position(&app, agent), vec2(51.0, 60.0));
    app.world_mut().get_mut::<Position>(agent).unwrap().0 = vec2(-9.0, 0.0);
    app.update();
    assert_eq!(transform(&app, agent).translation, vec3(-8.0, 0.0, 2.0));
}

#[test]
fn a_child_has_a_world_space_position_and_moves_with_its_ancestors() {
    let mut app = plain_game();
    let turned =
        Transform::from_xyz(100.0, 0.0, 0.0).with_rotation(Quat::from_rotation_z(FRAC_PI_2));
    let root = app.world_mut().spawn(turned).id();
    let parent =
        app.world_mut().spawn((Transform::from_scale(Vec3::splat(2.0)), ChildOf(root))).id();
    let child = app
        .world_mut()
        .spawn((Transform::from_xyz(5.0, 0.0, 0.0), Velocity(Vec2::X), ChildOf(parent)))
        .id();
    (0..4).for_each(|_| app.update());
    assert!(position(&app, child).abs_diff_eq(vec2(104.0, 10.0), 1e-4));
    assert!(transform(&app, child).translation.abs_diff_eq(vec3(5.0, -2.0, 0.0), 1e-4));
    assert!(
        (turned.rotation * transform(&app, child).rotation * Vec3::X).abs_diff_eq(Vec3::X, 1e-5)
    );

    app.world_mut().get_mut::<Transform>(root).unwrap().translation.y = 300.0;
    app.update();
    assert!(position(&app, child).abs_diff_eq(vec2(105.0, 310.0), 1e-3));
}

#[test]
fn on_the_ground_an_agent_keeps_its_height_and_faces_forward() {
    let mut app = plain_game();
    app.insert_resource(Plane::Xz);
    let parts = (Transform::from_xyz(1.0, 2.0, 3.0), Velocity(vec2(3.0, -4.0)));
    let (turning, rigid) =
        (app.world_mut().spawn(parts).id(), app.world_mut().spawn((parts, KeepRotation)).id());
    app.update();
    assert_eq!(position(&app, turning), vec2(4.0, -1.0));
    assert!(transform(&app, turning).forward().abs_diff_eq(vec3(0.6, 0.0, -0.8), 1e-6));
    assert_eq!(transform(&app, rigid), Transform::from_xyz(4.0, 2.0, -1.0));
}

#[test]
fn motion_is_even_between_steps_but_jumps_at_an_edge() {
    let mut app = interpolated_game();
    let agent =
        app.world_mut().spawn((Transform::from_xyz(90.0, 5.0, 0.0), Velocity(vec2(4.0, 0.0)))).id();
    assert_eq!(next_xs(&mut app, agent), [90.0, 91.0, 92.0, 93.0, 94.0, 95.0, 96.0, 97.0]);
    assert_eq!(position(&app, agent), vec2(98.0, 5.0));
    assert_eq!(next_xs(&mut app, agent), [2.0, 2.0, 2.0, 2.0, 2.0, 3.0]);
}

#[test]
fn changing_z_in_every_frame_does_not_disturb_interpolation() {
    let mut app = interpolated_game();
    app.add_systems(Update, |mut all: Query<&mut Transform>| {
        all.iter_mut().for_each(|mut transform| transform.translation.z += 1.0)
    });
    let agent =
        app.world_mut().spawn((Transform::from_xyz(10.0, 5.0, 0.0), Velocity(vec2(4.0, 0.0)))).id();
    assert_eq!(next_xs(&mut app, agent), [10.0, 11.0, 12.0, 13.0, 14.0, 15.0]);
    assert_eq!(transform(&app, agent).translation.z, 6.0);
}

#[test]
fn a_paused_game_stands_still_but_can_be_edited() {
    #[derive(Resource)]
    struct Paused;

    let mut app = interpolated_game();
    app.configure_sets(FixedUpdate, GameSystems::Step.run_if(not(resource_exists::<Paused>)));
    let agent =
        app.world_mut().spawn((Transform::from_xyz(10.0, 5.0, 0.0), Velocity(vec2(4.0, 0.0)))).id();
    assert_eq!(next_xs(&mut app, agent), [10.0, 11.0]);
    app.insert_resource(Paused);
    assert_eq!(next_xs(&mut app, agent), [12.0, 13.0, 14.0, 14.0, 14.0, 14.0, 14.0]);
    app.world_mut().get_mut::<Position>(agent).unwrap().0.x = 70.0;
    assert_eq!(next_xs(&mut app, agent), [70.0; 5]);
}

#[test]
fn an_agent_in_three_dimensions_drives_all_of_its_transform() {
    use crate::Velocity3d;
    let fly = |mut birds: Query<(&mut Position3d, &Velocity3d)>| {
        birds.iter_mut().for_each(|(mut at, velocity)| at.0 += velocity.0);
    };
    let (mut app, velocity) = (interpolated_game(), vec3(80.0, 40.0, -80.0));
    app.add_systems(Step, fly.in_set(Stage::Move));
    let start = vec3(1.0, 2.0, 3.0);
    let bird =
        app.world_mut().spawn((Transform::from_translation(start), Velocity3d(velocity))).id();
    (0..3).for_each(|_| app.update());
    assert_eq!(app.world().get(bird), Some(&Position3d(start + velocity)));
    assert_eq!(transform(&app, bird).translation, start + velocity / 2.0);
    (0..4).for_each(|_| app.update());
    assert!(transform(&app, bird).forward().abs_diff_eq(velocity / 120.0, 1e-5));

    app.world_mut().get_mut::<Transform>(bird).unwrap().translation = Vec3::Z;
    app.update();
    assert_eq!(app.world().get(bird), Some(&Position3d(Vec3::Z)));
    app.world_mut().get_mut::<Position3d>(bird).unwrap().0 = Vec3::Y;
    app.update();
    assert_eq!(transform(&app, bird).translation, Vec3::Y);
}
