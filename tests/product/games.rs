//! The plugins in a plain `App`, used as a Bevy developer would.

use bevy::prelude::FixedUpdate;
use biotope_automata::{Board, LeniaPlugin, LifePlugin, MeadowPlugin, Pace};
use biotope_creatures::{Body, CreaturesPlugin, Link, MuscleNode, Parts};
use biotope_engine::prelude::*;
use biotope_engine::{Halt, Stream};
use biotope_flocking::{Boid, FlockPlugin, FlockingPlugin, Flocks};
use biotope_fractals::FractalsPlugin;
use biotope_genetics::{
    Breeding, BreedingOf, EvolutionPlugin, Gene, Generation, GeneticsPlugin, Judge, Species,
};
use biotope_neural::NeuralPlugin;
use biotope_steering::{CurrentPlugin, Separate, Steering, SteeringPlugin};
use rand::RngExt;

use crate::shell::fixture;

/// All founders are the same, so only mutation can improve it.
#[derive(Resource)]
struct Bits<const N: usize>;

impl<const N: usize> Species for Bits<N> {
    type Allele = bool;

    fn length(&self) -> usize {
        N
    }

    fn random(&self, _locus: usize, _: &mut Stream) -> bool {
        true
    }

    fn founder(&self, _number: u64, _: &mut Stream) -> Vec<bool> {
        vec![false; N]
    }
}

impl<const N: usize> Judge for Bits<N> {
    fn fitness(&self, bits: &[bool], _: &mut Stream) -> f64 {
        bits.iter().filter(|&&bit| bit).count() as f64
    }
}

#[derive(Component, Clone)]
struct Gull;

impl Flocks for Gull {
    fn weights(&self) -> Boid {
        Boid::default()
    }
}

macro_rules! adders {
    ($($plugin:expr),* $(,)?) => {
        [$((stringify!($plugin), (|app| _ = app.add_plugins($plugin)) as fn(&mut App))),*]
    };
}

const PLUGINS: [(&str, fn(&mut App)); 16] = adders![
    EnginePlugin,
    GamePlugin,
    SpatialHashPlugin::<Boid>::default(),
    SteeringPlugin,
    CurrentPlugin,
    FlockingPlugin,
    FlockPlugin::<Gull>::default(),
    LifePlugin,
    LeniaPlugin,
    MeadowPlugin,
    FractalsPlugin,
    GeneticsPlugin::<Bits<8>>::default(),
    EvolutionPlugin::<Bits<8>>::default(),
    EvolutionPlugin::<Bits<9>>::default(),
    NeuralPlugin,
    CreaturesPlugin,
];

fn step(app: &mut App, steps: u32) {
    (0..steps).for_each(|_| app.world_mut().run_schedule(Step));
}

fn count<T: Component>(app: &mut App) -> usize {
    app.world_mut().query::<&T>().iter(app.world()).count()
}

#[test]
fn plugins_work_in_any_order_and_none_runs_twice() {
    let all = || 0..PLUGINS.len();
    let pairs = all().flat_map(|one| {
        all().filter(move |&other| other != one).map(move |other| vec![one, other])
    });
    for order in pairs.chain([all().collect(), all().rev().collect()]) {
        let (mut app, names) = (App::new(), Vec::from_iter(order.iter().map(|&at| PLUGINS[at].0)));
        app.insert_resource(Bits::<8>)
            .insert_resource(Bits::<9>)
            .insert_resource(Board::read(b"3o!").unwrap());
        order.iter().for_each(|&at| PLUGINS[at].1(&mut app));
        let agent = app.world_mut().spawn((Steering::default(), Velocity(Vec2::X))).id();
        step(&mut app, 3);
        let has = |words: &[&str]| {
            u64::from(names.iter().any(|name| words.iter().any(|word| name.starts_with(word))))
        };
        let found = [
            app.world().resource::<Clock>().step,
            app.world().get::<Position>(agent).unwrap().x as u64,
            app.world().resource::<Board>().generation(),
        ];
        assert_eq!(
            found,
            [3, 3 * has(&["Steering", "Current", "Flock"]), 3 * has(&["Life"])],
            "{names:?}"
        );
    }
}

#[test]
fn a_system_of_ones_own_needs_no_order() {
    let mut app = App::new();
    let blow =
        |mut agents: Query<&mut Position>| agents.iter_mut().for_each(|mut at| at.0.y += 2.0);
    app.add_plugins(FlockingPlugin).add_systems(Step, blow.in_set(Stage::Move));
    let boid = app.world_mut().spawn((Boid::default(), Velocity(Vec2::X))).id();
    step(&mut app, 5);
    assert_eq!(app.world().get::<Position>(boid).unwrap().0, vec2(5.0, 10.0));
}

#[test]
fn one_plugins_refusal_stops_nothing_else() {
    let mut app = App::new();
    app.add_plugins((GamePlugin, LifePlugin, SteeringPlugin)).insert_resource(Pace::of(u64::MAX));
    app.insert_resource(Board::read(b"3o!").unwrap());
    let agent = app.world_mut().spawn((Steering::default(), Velocity(Vec2::X))).id();
    let state = |app: &mut App| {
        (0..3).for_each(|_| app.world_mut().run_schedule(FixedUpdate));
        let world = app.world();
        let is_refused = world.resource::<Halt>().reason().is_some();
        let counts = [world.resource::<Clock>().step, world.resource::<Board>().generation()];
        (is_refused, counts, world.get::<Position>(agent).unwrap().x)
    };
    assert_eq!(state(&mut app), (true, [3, 0], 3.0));
    app.insert_resource(Pace::of(1));
    assert_eq!(state(&mut app), (false, [6, 3], 6.0));
}

#[test]
fn a_despawned_creature_takes_its_own_parts_along() {
    let mut app = App::new();
    app.add_plugins(CreaturesPlugin);
    let body = Body::from_toml(str::from_utf8(&fixture("creature-v1.toml")).unwrap()).unwrap();
    let [gone, kept] = [0, 1].map(|noise| body.spawn(app.world_mut(), noise));
    step(&mut app, 2);
    app.world_mut().despawn(gone);
    step(&mut app, 2);
    assert_eq!(
        [count::<MuscleNode>(&mut app), count::<Link>(&mut app)],
        [body.nodes.len(), body.joins.len()]
    );
    assert_eq!(app.world().get::<Parts>(kept).unwrap().len(), body.nodes.len() + body.joins.len());
}

#[test]
fn agents_spawned_at_one_point_part_in_the_same_way_each_time() {
    fn places(parts: impl Bundle + Clone) -> Vec<Vec2> {
        let mut app = App::new();
        app.add_plugins((FlockingPlugin, FlockPlugin::<Gull>::default()));
        let start = |n: usize| Position(vec2(100.0 + 300.0 * (n % 2) as f32, 100.0));
        let agents =
            Vec::from_iter((0..20).map(|n| app.world_mut().spawn((parts.clone(), start(n))).id()));
        step(&mut app, 200);
        agents.iter().map(|&agent| app.world().get::<Position>(agent).unwrap().0).collect()
    }
    for found in [
        places(Boid::default()),
        places((Gull, Steering::default())),
        places(Separate::new(1.0, 25.0)),
    ] {
        let gaps = found
            .iter()
            .enumerate()
            .flat_map(|(n, one)| found[..n].iter().map(|other| one.distance(*other)));
        assert!(gaps.fold(f32::MAX, f32::min) > 2.0, "{found:?}");
    }
    assert_eq!(places(Boid::default()), places(Boid::default()));
    assert_eq!(
        places(Boid::new(0.0, 1.0, 1.0))[..3],
        [100.0, 400.0, 100.0].map(|x| vec2(x, 100.0))
    );
}

#[test]
fn each_species_can_have_its_own_breeding() {
    let (mut app, mut frozen) = (App::new(), Breeding::default());
    (frozen.population, frozen.mutation_rate) = (12, 0.0);
    app.insert_resource(Bits::<8>)
        .insert_resource(Bits::<9>)
        .insert_resource(BreedingOf::<Bits<9>>::new(frozen));
    app.add_plugins((EvolutionPlugin::<Bits<8>>::default(), EvolutionPlugin::<Bits<9>>::default()));
    step(&mut app, 200);
    assert_eq!([count::<Gene<Bits<8>>>(&mut app), count::<Gene<Bits<9>>>(&mut app)], [150, 12]);
    assert_eq!(app.world().resource::<Generation<Bits<8>>>().best, 8.0);
    assert_eq!(app.world().resource::<Generation<Bits<9>>>().best, 0.0);
}

#[test]
fn a_stream_serves_rand() {
    let (mut stream, mut twin, mut bytes) = (Stream::seeded(5), Stream::seeded(5), [0_u8; 11]);
    assert_eq!(stream.random::<u64>(), twin.bits());
    stream.fill(&mut bytes);
    assert_eq!(bytes[..], [twin.bits(), twin.bits()].map(u64::to_le_bytes).as_flattened()[..11]);
    let sixes = (0..6_000).filter(|_| stream.random_range(1..=6) == 6).count();
    assert!((900..1_100).contains(&sixes), "{sixes}");
}
