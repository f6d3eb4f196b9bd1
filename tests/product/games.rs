//! The plugins in a plain `App`, used as a Bevy developer would.

use bevy::prelude::{FixedUpdate, Update};
use biotope_ecosystem::prelude::*;
use biotope_engine::EnginePlugin;
use biotope_inspector::prelude::*;
use rand::RngExt;

use crate::shell::fixture;

/// A OneMax species of `N` bits. All founders are zero, so only mutation can improve it.
#[derive(Resource)]
pub struct Bits<const N: usize>;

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

const PLUGINS: [(&str, fn(&mut App)); 25] = adders![
    CorePlugin,
    EnginePlugin,
    GamePlugin,
    SpatialHashPlugin::<Boid>::default(),
    SteeringPlugin,
    CurrentPlugin,
    WallsPlugin,
    NavigationPlugin,
    OrcaPlugin,
    Steering3dPlugin,
    Flocking3dPlugin,
    FlockingPlugin,
    FlockPlugin::<Gull>::default(),
    CellsPlugin,
    LifePlugin,
    LeniaPlugin,
    MeadowPlugin,
    FractalsPlugin,
    GeneticsPlugin::<Bits<8>>::default(),
    EvolutionPlugin::<Bits<8>>::default(),
    EvolutionPlugin::<Bits<9>>::default(),
    NeuralPlugin,
    CreaturesPlugin,
    InspectorPlugin,
    DebugGizmosPlugin,
];

pub fn step(app: &mut App, steps: u32) {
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
        app.finish();
        app.update();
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
            [
                3,
                3 * has(&["SteeringP", "Current", "Walls", "Nav", "Orca", "FlockingP", "FlockP"]),
                3 * has(&["Life"])
            ],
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

#[test]
fn the_group_steps_every_topic_once_in_the_schedule_of_ones_choice() {
    let mut app = App::new();
    app.add_plugins((SteeringPlugin, BiotopePlugins::in_schedule(Update), CorePlugin));
    app.insert_resource(Board::read(b"3o!").unwrap());
    let world = app.world_mut();
    let boid = world.spawn((Boid::default(), Velocity(Vec2::X))).id();
    let cell = world.spawn((Site { column: 0, row: 0 }, Cell::new(true))).id();
    let koch = world.spawn(LSystem::new("F", "F=F+F--F+F", 60.0, 2)).id();
    let frog = Body::from_toml(animals::FROG).unwrap().spawn(world, 0);
    (0..4).for_each(|_| app.update());
    _ = app.world_mut().try_run_schedule(FixedUpdate);

    let world = app.world();
    assert_eq!(world.get::<Position>(boid).unwrap().0, vec2(4.0, 0.0));
    assert_eq!(world.resource::<Board>().generation(), 4);
    assert_eq!(world.get::<Creature>(frog).unwrap().beats, 4);
    assert_eq!(world.get::<Drawing>(koch).unwrap().segments().count(), 16);
    assert_eq!(world.get::<Cell>(cell).map(|cell| (cell.alive, cell.age)), Some((false, 3)));
}

#[test]
fn cells_follow_life_among_other_entities_and_heed_what_a_game_writes() {
    let (lattice, mut app) = (Lattice::new(Tiling::Square, 12, 10), App::new());
    app.add_plugins(BiotopePlugins).insert_resource(lattice.clone());
    app.world_mut().resource_mut::<CellRules>().overcrowding_chance = 1.0;
    let (mut stream, mut twin) = (Stream::seeded(3), Board::new("B3/S23:T12,10").unwrap());
    let place = |site: &Site| (i64::from(site.column) - 6, i64::from(site.row) - 5);
    let mut sites = Vec::from_iter(lattice.sites());
    stream.shuffle(&mut sites);
    for site in sites {
        app.world_mut().spawn(Boid::default());
        app.world_mut().spawn((site, Cell::new(false)));
    }
    let stray = app.world_mut().spawn((Site { column: 12, row: u32::MAX }, Cell::new(true))).id();

    let mut cells = app.world_mut().query::<(Entity, &Site, &mut Cell)>();
    for _ in 0..20 {
        for (entity, site, mut cell) in cells.iter_mut(app.world_mut()) {
            if entity != stray {
                let (x, y) = place(site);
                assert_eq!(cell.alive, twin.get(x, y) == 1, "{site:?}");
                cell.alive |= stream.chance(0.1);
                twin.set(x, y, cell.alive.into()).unwrap();
            }
        }
        step(&mut app, 1);
        twin.advance(&Pace::of(1), &Workers::default()).unwrap();
    }
    assert!(twin.population() > 0 && app.world().get::<Cell>(stray).unwrap().alive);

    app.world_mut().resource_mut::<CellRules>().rule = "B9".to_owned();
    step(&mut app, 1);
    assert!(app.world().resource::<Halt>().reason().unwrap().to_string().contains("B9"));
    assert_eq!(app.world().resource::<Clock>().step, 21);
}

#[test]
fn a_game_can_change_genes_and_nodes() {
    let mut app = App::new();
    app.insert_resource(Bits::<8>)
        .add_plugins((CreaturesPlugin, EvolutionPlugin::<Bits<8>>::default()));
    app.world_mut().resource_mut::<Breeding>().mutation_rate = 0.0;
    let wheel = Body::from_toml(animals::WHEEL).unwrap().spawn(app.world_mut(), 0);
    step(&mut app, 2);
    assert_eq!(app.world().resource::<Generation<Bits<8>>>().best, 0.0);

    let world = app.world_mut();
    world.query::<&mut Gene<Bits<8>>>().iter_mut(world).for_each(|mut gene| gene.0[..3].fill(true));
    world.query::<&mut MuscleNode>().iter_mut(world).for_each(|mut node| node.force.x += 5.0);
    step(&mut app, 10);
    assert_eq!(app.world().resource::<Generation<Bits<8>>>().best, 3.0);
    // An impulse of 5, damped by 0.9 in each beat, carries the wheel about 30 units.
    assert!(app.world().get::<Creature>(wheel).unwrap().score.distance > 20.0);
}

#[test]
fn a_cloned_board_goes_on_as_its_original_does() {
    for (text, after) in
        [("b2o$2o$bo!", 116), ("x = 3, y = 1, rule = B3/S23:T8,8\n3o!", 3), ("x = 0, y = 0\n!", 0)]
    {
        let (mut board, workers) = (Board::read(text.as_bytes()).unwrap(), Workers::default());
        board.advance(&Pace::of(100), &workers).unwrap();
        let mut copy = board.clone();
        copy.advance(&Pace::of(1003), &workers).unwrap();
        assert_eq!((board.generation(), copy.generation(), copy.population()), (100, 1103, after));
    }
}
