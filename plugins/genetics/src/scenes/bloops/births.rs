//! Reproduction of bloops: the founders, cloning and mating, and the population cap.

use bevy_ecs::system::SystemParam;
use biotope_engine::prelude::*;
use biotope_engine::{Notes, Stream};
use serde::{Deserialize, Serialize};

use super::{Bloop, Body, Physique};
use crate::{Crossover, Gene};

const MAX_BLOOPS: u32 = 1_000_000;

pub(super) fn births(scene: Scene) -> Scene {
    scene
        .build(|app| {
            app.init_resource::<Census>()
                .save_resource::<Census>("census")
                .init_resource::<SpatialHash<Bloop>>();
            let mates = |fertility: Res<Fertility>| fertility.reproduction == Reproduction::Mating;
            let index = SpatialHash::<Bloop>::rebuild.run_if(mates);
            app.add_systems(Step, (index, become_fertile, give_birth).chain().in_set(Stage::Breed));
        })
        .params(Fertility::default())
        .spawn(spawn_founders)
        .tool("release", "Click to release a new bloop with a random gene.", release)
}

#[derive(Choice, Clone, Copy, PartialEq)]
enum Reproduction {
    Cloning,
    Mating,
}

#[derive(Resource, Params, Clone)]
#[params(group = "Evolution")]
pub(super) struct Fertility {
    /// How many bloops there are at the start.
    #[param(default = 150, limits = 0..=MAX_BLOOPS, slider = 1..=5_000, log, restart)]
    population: u32,
    /// Whether a bloop breeds alone, or with one that it touches.
    #[param(default = Reproduction::Cloning)]
    reproduction: Reproduction,
    /// Each bloop's chance in a step of a child, or for mating, of becoming ready for one.
    #[param(default = 0.0005, limits = 0.0..=1.0, slider = 0.0..=0.003)]
    birth_rate: f32,
    /// The chance that a child's gene is drawn afresh.
    #[param(default = 0.01, limits = 0.0..=1.0, slider = 0.0..=0.2)]
    mutation_rate: f32,
    /// The health that a bloop is born with.
    #[param(default = 200.0, limits = 0.0..=1e6, slider = 0.0..=600.0)]
    pub health: f32,
    /// No more are born while this many are alive. 0 allows ten times the starting population, and
    /// at least 2,000.
    #[param(default = 0, limits = 0..=MAX_BLOOPS, slider = 0..=5_000)]
    max_population: u32,
}

impl Fertility {
    /// Returns the population at which births stop.
    pub fn cap(&self) -> u32 {
        match self.max_population {
            0 => (10 * self.population).clamp(2_000, MAX_BLOOPS),
            given => given,
        }
    }
}

#[derive(Resource, Default, Serialize, Deserialize)]
pub(super) struct Census {
    pub refused_births: u64,
    /// The last step in which the cap prevented a birth.
    pub capped_at: Option<u64>,
}

type Newborn = (Bloop, Body, Gene<Physique>, Position);

/// The resources needed to create a bloop.
#[derive(SystemParam)]
struct BloopFactory<'w> {
    fertility: Res<'w, Fertility>,
    physique: Res<'w, Physique>,
    arena: Res<'w, Arena>,
    random: Random<'w>,
}

impl BloopFactory<'_> {
    fn bloop(&self, gene: Gene<Physique>, generation: u32, at: Vec2) -> Newborn {
        let bloop =
            Bloop { health: self.fertility.health, generation, wandered: 0.0, is_broody: false };
        (bloop, self.physique.body(&gene), gene, Position(self.arena.wrap(at)))
    }

    fn founder(&self, stream: &mut Stream, at: Vec2) -> Newborn {
        self.bloop(Gene::random(&*self.physique, stream), 0, at)
    }
}

fn spawn_founders(mut commands: Commands, factory: BloopFactory) {
    let founders = (0..factory.fertility.population).map(|number| {
        let mut stream = factory.random.stream("founder", Id(number.into()));
        let at = stream.point_in(factory.arena.bounds());
        factory.founder(&mut stream, at)
    });
    commands.spawn_batch(founders.collect::<Vec<_>>());
}

fn release(
    In(gesture): In<Gesture>,
    mut commands: Commands,
    bloops: Query<(), With<Bloop>>,
    factory: BloopFactory,
    mut notes: ResMut<Notes>,
) {
    let most = factory.fertility.cap() as usize;
    if gesture.from.is_none() && notes.has_room(bloops.count(), most, "bloops") {
        let mut stream = factory.random.stream("release", Id(bloops.count() as u64));
        commands.spawn(factory.founder(&mut stream, gesture.at));
    }
}

fn become_fertile(mut bloops: Query<(&Id, &mut Bloop)>, fertility: Res<Fertility>, random: Random) {
    for (&id, mut bloop) in &mut bloops {
        if random.stream("broody", id).chance(fertility.birth_rate) {
            bloop.is_broody = true;
        }
    }
}

/// Finds the second parent of a bloop's child.
#[derive(SystemParam)]
struct MateFinder<'w, 's> {
    bodies: Query<'w, 's, (&'static Position, &'static Body)>,
    neighbours: Res<'w, SpatialHash<Bloop>>,
}

impl MateFinder<'_, '_> {
    /// Returns a bloop that touches `entity` or, when cloning, `entity` itself.
    fn mate_of(&self, entity: Entity, factory: &BloopFactory) -> Option<Entity> {
        if factory.fertility.reproduction == Reproduction::Cloning {
            return Some(entity);
        }
        let (position, body) = self.bodies.get(entity).ok()?;
        let reach = body.radius + factory.physique.max_diameter / 2.0;
        self.neighbours.within(position.0, reach).find_map(|(slot, offset)| {
            let other = Some(self.neighbours.entity(slot)).filter(|&other| other != entity)?;
            (offset.length() < body.radius + self.bodies.get(other).ok()?.1.radius).then_some(other)
        })
    }
}

fn give_birth(
    mut commands: Commands,
    (mut bloops, genes): (Query<(&Id, Entity, &Position, &mut Bloop)>, Query<&Gene<Physique>>),
    (factory, mate_finder, clock): (BloopFactory, MateFinder, Res<Clock>),
    (mut census, mut notes): (ResMut<Census>, ResMut<Notes>),
    mut couples: Local<Vec<(u64, Id, [Entity; 2])>>,
) {
    for (&id, entity, _, mut bloop) in bloops.iter_mut().filter(|(.., bloop)| bloop.is_broody) {
        if let Some(mate) = mate_finder.mate_of(entity, &factory) {
            bloop.is_broody = false;
            // Sort by a random key, so that the cap favours no particular bloop.
            couples.push((factory.random.stream("lot", id).bits(), id, [entity, mate]));
        }
    }
    couples.sort_unstable();

    let cap = factory.fertility.cap();
    let room = (cap as usize).saturating_sub(bloops.count());
    if couples.len() > room {
        census.refused_births = census.refused_births.saturating_add((couples.len() - room) as u64);
        if census.capped_at.replace(clock.step).is_none() {
            notes.add(format!(
                "The population reached its cap of {cap} in step {}, so some births are refused. \
                 Raise max_population to let it grow.",
                clock.step + 1
            ));
        }
    }
    for (_, id, parents) in couples.drain(..).take(room) {
        let (Ok((_, _, position, bloop)), Ok([own, other])) =
            (bloops.get(parents[0]), genes.get_many(parents))
        else {
            continue;
        };
        let (mut gene, mut stream) = (own.clone(), factory.random.stream("child", id));
        Crossover::Uniform.mix(&mut gene.0, &other.0, &mut stream);
        gene.mutate(&factory.physique, factory.fertility.mutation_rate, &mut stream);
        commands.spawn(factory.bloop(gene, bloop.generation.saturating_add(1), position.0));
    }
}
