//! The plugins in a game's own `App`.

use bevy_app::FixedUpdate;
use bevy_transform::components::Transform;
use biotope_automata::{Board, LifePlugin, Pace};
use biotope_creatures::{Body, CreaturesPlugin, MuscleNode};
use biotope_engine::prelude::*;
use biotope_engine::{Halt, Stream};
use biotope_flocking::{Boid, FlockingPlugin};
use biotope_fractals::{Drawing, FractalsPlugin, LSystem};
use biotope_genetics::{EvolutionPlugin, Generation, Judge, Species};
use biotope_neural::{Activation, Network};
use biotope_steering::{
    AddBehaviour, Avoid, Behaviour, Flee, Seek, Steering, SteeringPlugin, Target, Vehicle,
};

fn step(app: &mut App, steps: u32) {
    (0..steps).for_each(|_| app.world_mut().run_schedule(Step));
}

#[test]
fn a_seeker_drives_its_transform() {
    let mut app = App::new();
    app.insert_resource(Arena::open(1000.0, 1000.0)).add_plugins((GamePlugin, SteeringPlugin));
    app.world_mut().spawn((Target, Position(vec2(900.0, 100.0))));
    let parts = (
        Transform::default(),
        Position(vec2(100.0, 100.0)),
        Steering::new(2.0, 0.5),
        Seek::new(1.0),
    );
    let seeker = app.world_mut().spawn(parts).id();
    (0..6).for_each(|_| app.world_mut().run_schedule(FixedUpdate));
    // Its speed grows by 0.5 a step up to 2.
    assert_eq!(app.world().get::<Position>(seeker).unwrap().0, vec2(109.0, 100.0));
    assert_eq!(
        app.world().get::<Transform>(seeker).unwrap().translation.truncate(),
        vec2(109.0, 100.0)
    );
    assert_eq!(app.world().resource::<Clock>().step, 6);
}

#[test]
fn a_behaviour_of_ones_own_steers() {
    #[derive(Component)]
    struct Sink;

    impl Behaviour for Sink {
        const NAME: &'static str = "sink";
        type Senses = Arena;

        fn desire(&self, vehicle: &Vehicle, _: &Arena) -> Option<Vec2> {
            vehicle.full_speed(Vec2::NEG_Y)
        }
    }

    let mut app = App::new();
    app.add_plugins(SteeringPlugin).add_behaviour::<Sink>();
    let stone = app.world_mut().spawn((Steering::new(3.0, 0.25), Sink)).id();
    step(&mut app, 2);
    assert_eq!(app.world().get::<Velocity>(stone).unwrap().0, vec2(0.0, -0.5));
}

#[test]
fn boids_that_meet_fall_into_line() {
    let mut app = App::new();
    app.insert_resource(Arena::wrapping(400.0, 400.0)).add_plugins((GamePlugin, FlockingPlugin));
    let boids = [(vec2(100.0, 100.0), vec2(1.0, 0.5)), (vec2(100.0, 125.0), vec2(1.0, -0.5))].map(
        |(at, velocity)| {
            let parts = (
                Position(at),
                Velocity(velocity),
                Boid::default(),
                Avoid::new(4.0),
                Flee::new(6.0, 150.0),
            );
            app.world_mut().spawn(parts).id()
        },
    );
    step(&mut app, 60);
    let [one, other] = boids.map(|boid| app.world().get::<Velocity>(boid).unwrap().0.normalize());
    assert!(one.dot(other) > 0.9, "{one} {other}");
}

#[test]
fn a_glider_keeps_its_five_cells() {
    let mut app = App::new();
    app.add_plugins((GamePlugin, LifePlugin)).insert_resource(Pace::of(100));
    app.insert_resource(Board::read(b"bo$2bo$3o!").unwrap());
    step(&mut app, 4);
    let board = app.world().resource::<Board>();
    assert_eq!((board.generation(), board.population()), (400, 5));
}

#[test]
fn a_plant_is_drawn_and_a_mistake_is_reported() {
    let mut app = App::new();
    app.add_plugins(FractalsPlugin);
    let plant = app.world_mut().spawn(LSystem::new("F", "F=F[+F]F", 25.0, 4)).id();
    step(&mut app, 1);
    assert_eq!(app.world().get::<Drawing>(plant).unwrap().segments().count(), 81);
    app.world_mut().get_mut::<LSystem>(plant).unwrap().rules = "F=F[".to_owned();
    step(&mut app, 1);
    assert!(matches!(
        app.world().resource::<Halt>().reason(),
        Some(biotope_engine::Error::Input(_))
    ));
}

#[test]
fn a_genome_of_ones_own_evolves() {
    #[derive(Resource)]
    struct Ones;

    impl Species for Ones {
        type Allele = bool;

        fn length(&self) -> usize {
            20
        }

        fn random(&self, _locus: usize, stream: &mut Stream) -> bool {
            stream.chance(0.5)
        }
    }

    impl Judge for Ones {
        fn fitness(&self, bits: &[bool], _: &mut Stream) -> f64 {
            bits.iter().filter(|&&bit| bit).count() as f64
        }
    }

    let mut app = App::new();
    app.insert_resource(Ones).add_plugins(EvolutionPlugin::<Ones>::default());
    step(&mut app, 200);
    assert_eq!(app.world().resource::<Generation<Ones>>().best, 20.0);
}

#[test]
fn a_network_is_made_and_read() {
    let mut network = Network::new(&[2, 3, 1], Activation::Tanh).unwrap();
    network.randomise(&mut Stream::seeded(1));
    assert_eq!(network.weights().len(), 3 * 3 + 4);
    let saved = Network::from_json(include_str!("../../fixtures/circles-network-v1.json")).unwrap();
    assert_eq!(saved.sizes()[0], 2);
}

#[test]
fn a_creature_moves_its_nodes() {
    let mut app = App::new();
    app.add_plugins(CreaturesPlugin);
    Body::from_toml(include_str!("../../fixtures/creature-v1.toml"))
        .unwrap()
        .spawn(app.world_mut(), 0);
    let places = |app: &mut App| {
        let mut nodes = app.world_mut().query_filtered::<&Position, With<MuscleNode>>();
        Vec::from_iter(nodes.iter(app.world()).map(|position| position.0))
    };
    let before = places(&mut app);
    step(&mut app, 30);
    assert!(
        before.len() >= 3 && places(&mut app).iter().zip(&before).all(|(now, then)| now != then)
    );
}
