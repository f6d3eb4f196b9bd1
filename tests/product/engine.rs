//! Tests of the engine's guarantees to authors of scenes and games.

use bevy::prelude::{FixedUpdate, Transform, Vec3};
use biotope_engine::prelude::*;
use biotope_engine::{Command, Error, Run, Setup};
use biotope_flocking::{Boid, FlockingPlugin};
use biotope_steering::{Arrive, Steering, Target};

fn start(scene: Scene) -> Run {
    Run::new(Setup::new(scene), &Workers::default()).unwrap()
}

fn drift(mut agents: Query<&mut Position>) {
    agents.iter_mut().for_each(|mut position| position.0.x += 1.0);
}

#[test]
fn two_writers_in_no_stated_order_are_an_error_that_ends_only_that_run() {
    fn double(mut agents: Query<&mut Position>) {
        agents.iter_mut().for_each(|mut position| position.0 *= 2.0);
    }
    let mut vague = start(
        Scene::new("vague", "", "").step(Stage::Interact, drift).step(Stage::Interact, double),
    );
    let error = vague.step().unwrap_err();
    assert!(error.to_string().contains("drift") && error.to_string().contains("double"), "{error}");
    assert_eq!(vague.digest(), Err(error));

    let mut staged =
        start(Scene::new("staged", "", "").step(Stage::Move, drift).step(Stage::Interact, double));
    assert_eq!(staged.step(), Ok(()));
}

#[test]
fn an_interrupted_step_leaves_the_run_whole() {
    let setup = Setup::new(biotope::catalog().scene("flocking").unwrap());
    let [mut bothered, mut calm] =
        [(); 2].map(|()| Run::new(setup.clone(), &Workers::default()).unwrap());
    bothered.advance(3).unwrap();
    bothered.interrupt().raise();
    assert_eq!((bothered.step(), bothered.steps()), (Err(Error::Interrupted), 3));
    bothered.interrupt().clear();
    bothered.advance(3).unwrap();
    calm.advance(6).unwrap();
    assert_eq!(bothered.digest(), calm.digest());
}

#[test]
fn a_refused_command_is_neither_applied_nor_logged() {
    let mut run =
        Run::new(Setup::new(biotope::catalog().scene("seek").unwrap()), &Workers::default())
            .unwrap();
    let (before, target) = (run.digest(), run.handles()[0].id);
    let refused = [
        Command::set("max_speed", f64::NAN),
        Command::set("count", 5),
        Command::Move { id: Id(0), to: Vec2::ZERO },
        Command::Move { id: target, to: Vec2::NAN },
        Command::tool("hammer", Gesture::press(Vec2::ZERO)),
    ];
    for command in refused {
        assert!(matches!(run.apply(command), Err(Error::Input(_))));
    }
    assert!(run.log().is_empty() && run.digest() == before && run.step().is_ok());
}

#[test]
fn order_comes_from_ids_not_from_storage() {
    #[derive(Component)]
    struct Ringed;

    let flock_after = |order: Vec<u64>, ringed: fn(u64) -> bool| {
        let mut app = App::new();
        app.insert_resource(Arena::wrapping(200.0, 200.0)).add_plugins(FlockingPlugin);
        let mut boids = Vec::new();
        for id in order {
            let position =
                Position(vec2((id * 37 % 199) as f32 * 0.7, (id * id % 197) as f32 * 0.3));
            let mut boid =
                app.world_mut().spawn((Id(id), position, Velocity(Vec2::X), Boid::default()));
            if ringed(id) {
                boid.insert(Ringed);
            }
            boids.push((id, boid.id()));
        }
        boids.sort();
        for step in 0..30 {
            app.world_mut().run_schedule(Step);
            app.world_mut().despawn(boids.remove(step * 3).1);
        }
        boids.iter().map(|boid| *app.world().get::<Position>(boid.1).unwrap()).collect::<Vec<_>>()
    };
    let tidy = flock_after((0..150).collect(), |_| false);
    assert_eq!(flock_after((0..150).rev().collect(), |id| id % 3 == 0), tidy);
    assert_eq!(flock_after((0..150).collect(), |id| id >= 100), tidy);
}

#[test]
fn the_plugins_move_transforms_in_an_ordinary_app() {
    let mut app = App::new();
    app.add_plugins((GamePlugin, FlockingPlugin));
    app.world_mut().spawn((Target, Position(vec2(-300.0, 200.0))));
    let parts = (
        Steering::new(4.0, 0.2),
        Boid::default(),
        Arrive::new(1.0, 100.0),
        Transform::from_xyz(0.0, 0.0, 7.0),
    );
    let fish = app.world_mut().spawn(parts).id();
    for _ in 0..500 {
        app.world_mut().run_schedule(FixedUpdate);
    }
    let place = app.world().get::<Transform>(fish).unwrap().translation;
    assert!(place.abs_diff_eq(Vec3::new(-300.0, 200.0, 7.0), 0.01), "{place}");
}
