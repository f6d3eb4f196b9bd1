//! Perception and decision: an animal's senses feed its neural network, whose outputs (*urges*) set
//! the weights of its steering behaviours.
//!
//! Animals think on different steps, staggered by id, and in small batches that overlap their
//! memory accesses.

use bevy_ecs::system::SystemParam;
use biotope_automata::Meadow;
use biotope_core::internal::{prefetch, prefetch_all};
use biotope_engine::math::{direction_in_turns, heading};
use biotope_engine::prelude::*;
use biotope_flocking::{Boid, Hunt, Neighbours};
use biotope_neural::Activation;
use biotope_steering::{
    AddBehaviour, Behaviour, Evade, FlowField, Steering, Threat, Vehicle, Wander,
};
use serde::{Deserialize, Serialize};

use super::animal::{Build, Kind, Vitals};
use super::energy::Costs;
use super::genome::{Brain, LAYERS, SENSES, URGES};

/// The number of steps between evaluations of an animal's network. Its steering weights are held in
/// between.
const THINK_INTERVAL: u64 = 8;

/// The most animals whose networks are evaluated together.
const BATCH: usize = 16;

/// The factor by which the memory input decays from one thought to the next.
const RETENTION: f32 = 0.96;

/// The directions in which a grazer samples the grass, in turns from straight ahead.
pub(super) const LOOK_DIRECTIONS: [f32; 5] = [0.0, 0.1, -0.1, 0.25, -0.25];

/// Adds the `think` system and the `Forage` behaviour to the scene.
pub(super) fn minds(scene: Scene) -> Scene {
    scene.build(|app| {
        app.save_component::<Mind>("mind")
            .save_component::<Forage>("forage")
            .add_behaviour::<Forage>()
            .add_steering_system(think);
    })
}

/// The state that an animal keeps between thoughts.
#[derive(Component, Debug, Clone, Copy, Default, Serialize, Deserialize)]
pub(super) struct Mind {
    /// The network's inputs at the last thought, in the order of `SENSES`.
    pub senses: [f32; SENSES.len()],
    /// The position at which the animal last saw a member of the other species.
    pub recalled: Vec2,
}

/// The index in `Mind::senses` of the decaying memory of the other species.
const MEMORY: usize = 2;

/// A steering behaviour that takes a grazer to the best grass in sight, and a hunter to where it
/// last saw prey.
#[derive(Component, Debug, Clone, Copy, Default, Serialize, Deserialize)]
pub(super) struct Forage {
    weight: f32,
    /// The offset to the destination at the last thought, in world units.
    pub way: Vec2,
}

impl Behaviour for Forage {
    const NAME: &'static str = "forage";
    type Senses = Arena;

    fn desire(&self, vehicle: &Vehicle, _: &Arena) -> Option<Vec2> {
        vehicle.full_speed(self.way)
    }

    fn weight(&self) -> f32 {
        self.weight
    }

    fn draw(&self, vehicle: &Vehicle, _: &Arena, canvas: &mut Canvas) {
        canvas.ring(vehicle.position + self.way, 5.0 * canvas.point(), 1.5, canvas.palette().green);
    }
}

/// Evaluates the networks of up to `BATCH` animals, and returns each one's urges, from 0 to 1.
///
/// This is `Network::run` followed by a sigmoid, specialised to the brain's fixed shape. Each
/// activation function is applied to the whole batch at once.
#[inline]
pub(super) fn urges<'a>(
    thinkers: impl ExactSizeIterator<Item = (&'a Brain, &'a Mind)> + Clone,
) -> [[f32; URGES.len()]; BATCH] {
    const FIRST_LAYER: usize = (LAYERS[0] + 1) * LAYERS[1];
    let (mut hidden, mut urges) = ([[0.0; LAYERS[1]]; BATCH], [[0.0; URGES.len()]; BATCH]);
    let count = thinkers.len();
    for (sums, (brain, mind)) in hidden.iter_mut().zip(thinkers.clone()) {
        *sums = layer_sums(&mind.senses, &brain.0[..FIRST_LAYER]);
    }
    Activation::Tanh.apply(hidden[..count].as_flattened_mut());
    for ((sums, hidden), (brain, _)) in urges.iter_mut().zip(&hidden).zip(thinkers) {
        *sums = layer_sums(hidden, &brain.0[FIRST_LAYER..]);
    }
    Activation::Sigmoid.apply(urges[..count].as_flattened_mut());
    urges
}

/// Returns a layer's weighted sums. `weights` has a row of `N` for each input, then a row of
/// biases.
#[inline(always)]
fn layer_sums<const N: usize>(inputs: &[f32], weights: &[f32]) -> [f32; N] {
    let rows = weights.as_chunks::<N>().0;
    let mut sums = rows[inputs.len()];
    for (input, row) in inputs.iter().zip(rows) {
        (0..N).for_each(|neuron| sums[neuron] += input * row[neuron]);
    }
    sums
}

/// Returns the offsets from a grazer at which it samples the grass, in world units.
#[inline(always)]
pub(super) fn sample_offsets(velocity: Vec2, build: &Build) -> [Vec2; LOOK_DIRECTIONS.len()] {
    let ahead = heading(velocity) * build.sight * 0.7;
    let mut offsets = [Vec2::ZERO; LOOK_DIRECTIONS.len()];
    for sample in 0..offsets.len() {
        offsets[sample] = direction_in_turns(LOOK_DIRECTIONS[sample]).rotate(ahead);
    }
    offsets
}

/// The resources that an animal's senses read.
#[derive(SystemParam)]
struct Surroundings<'w> {
    grazers: Res<'w, SpatialHash<Boid>>,
    hunters: Res<'w, SpatialHash<Threat>>,
    flock: Neighbours<'w, Boid>,
    meadow: Res<'w, Meadow>,
    river: Res<'w, FlowField>,
    arena: Res<'w, Arena>,
    costs: Res<'w, Costs>,
}

/// The raw samples of the environment for one thought.
#[derive(Clone, Copy, Default)]
struct Perception {
    at: Vec2,
    companions: u32,
    current: Vec2,
    grass_here: u16,
    grass_ahead: [u16; LOOK_DIRECTIONS.len()],
    sample_offsets: [Vec2; LOOK_DIRECTIONS.len()],
}

impl Surroundings<'_> {
    /// Fills in the samples for a batch of animals. The reads are scattered in memory, so each kind
    /// has its own short loop, which keeps many cache misses in flight at once.
    #[inline]
    fn perceive(&self, perceptions: &mut [Perception], entities: impl Iterator<Item = Entity>) {
        let (meadow, river, arena) = (&*self.meadow, &*self.river, *self.arena);
        for perception in &mut *perceptions {
            perception.current = river.at(perception.at);
        }
        for perception in &mut *perceptions {
            perception.grass_here = meadow.at(arena.wrap(perception.at));
        }
        for perception in &mut *perceptions {
            for (grass, &offset) in
                perception.grass_ahead.iter_mut().zip(&perception.sample_offsets)
            {
                *grass = meadow.at(arena.wrap(perception.at + offset));
            }
        }
        for (perception, entity) in perceptions.iter_mut().zip(entities) {
            perception.companions = self.flock.neighbours(entity);
        }
    }

    /// Updates an animal's senses and memory, and returns the offset to its foraging destination.
    #[inline]
    fn sense(
        &self,
        (entity, kind, build, vitals): (Entity, Kind, &Build, &Vitals),
        perception @ &Perception { at, .. }: &Perception,
        mind: &mut Mind,
    ) -> Vec2 {
        let grass = |level: u16| (f32::from(level) / f32::from(Meadow::FULL)).min(1.0);
        let nearness = |seen: Option<(usize, Vec2)>| {
            seen.map_or(0.0, |(_, offset)| 1.0 - 0.8 * offset.length() / build.sight)
        };
        let hunter = self.hunters.nearest(at, build.sight, Some(entity));
        let other =
            if kind == Kind::Grazer { hunter } else { self.grazers.nearest(at, build.sight, None) };
        let memory =
            if other.is_some() { 1.0 } else { (mind.senses[MEMORY] * RETENTION - 1e-4).max(0.0) };
        let recalled = other.map_or(mind.recalled, |(_, offset)| self.arena.wrap(at + offset));
        let (kin, prospect, way) = match kind {
            Kind::Grazer => {
                let level = |sample: usize| perception.grass_ahead[sample].min(Meadow::FULL);
                // `max_by_key` returns the last maximum, so reversing makes ties favour straight
                // ahead.
                let best = (0..LOOK_DIRECTIONS.len())
                    .rev()
                    .max_by_key(|&sample| level(sample))
                    .unwrap_or(0);
                (
                    (perception.companions as f32 / 12.0).min(1.0),
                    grass(level(best)),
                    perception.sample_offsets[best],
                )
            }
            Kind::Hunter => (
                nearness(hunter),
                f32::from(vitals.rest > 0),
                if memory > 0.0 { self.arena.offset(at, recalled) } else { Vec2::ZERO },
            ),
        };
        let hunger = (1.0 - vitals.energy as f32 / self.costs.breeding_energy(kind)).max(0.0);
        let (here, water) =
            (grass(perception.grass_here), f32::from(perception.current != Vec2::ZERO));
        *mind = Mind {
            senses: [hunger, nearness(other), memory, kin, here, prospect, water],
            recalled,
        };
        way
    }
}

/// Runs the networks of the animals that are due in this step, and updates their steering. No
/// animal reads what another's thought writes, so chunks of them run in parallel.
fn think(
    mut animals: Query<(
        (Entity, &Id, &Kind, &Position, &Velocity, &Build, &Vitals, &Brain),
        (&mut Mind, &mut Steering, &mut Forage, &mut Wander, &mut Evade),
        (Option<&mut Boid>, Option<&mut Hunt>),
    )>,
    surroundings: Surroundings,
    clock: Res<Clock>,
    workers: Res<Workers>,
) {
    const CHUNK: usize = 256;
    let level = workers.simd().level();
    for (given, mut own, (mut boids, mut hunts)) in
        animals.contiguous_iter_mut().into_iter().flatten()
    {
        let (entities, ids, kinds, positions, velocities, builds, vitals, brains) = given;
        // Bypass change detection: only one row in eight changes, and no system in the scene
        // filters on these changes.
        let (mut boids, mut hunts) = (
            boids.as_mut().map(|all| all.bypass_change_detection().chunks_mut(CHUNK)),
            hunts.as_mut().map(|all| all.bypass_change_detection().chunks_mut(CHUNK)),
        );
        let mut minds = own.0.bypass_change_detection().chunks_mut(CHUNK);
        let mut steerings = own.1.bypass_change_detection().chunks_mut(CHUNK);
        let mut forages = own.2.bypass_change_detection().chunks_mut(CHUNK);
        let mut wanders = own.3.bypass_change_detection().chunks_mut(CHUNK);
        let mut evades = own.4.bypass_change_detection().chunks_mut(CHUNK);
        let chunks = (0..).step_by(CHUNK).map_while(|first| {
            let chunk = SteeringChunk {
                minds: minds.next()?,
                steerings: steerings.next()?,
                forages: forages.next()?,
                wanders: wanders.next()?,
                evades: evades.next()?,
                boids: boids.as_mut().and_then(Iterator::next).unwrap_or_default(),
                hunts: hunts.as_mut().and_then(Iterator::next).unwrap_or_default(),
            };
            Some((first, chunk))
        });
        workers.for_each(ids.len() * 30, chunks, |(first, mut chunk)| {
            // Collect the due rows without branching: always write, and advance only if due.
            let (mut due, mut count) = ([0; CHUNK + 1], 0);
            for (row, id) in ids.iter().enumerate().skip(first).take(CHUNK) {
                due[count] = row;
                count += usize::from(id.0.wrapping_add(clock.step).is_multiple_of(THINK_INTERVAL));
            }
            for rows in due[..count].chunks(BATCH) {
                let (mut perceptions, mut ways) =
                    ([Perception::default(); BATCH], [Vec2::ZERO; BATCH]);
                // Each loop prefetches what a later one reads.
                for (perception, &row) in perceptions.iter_mut().zip(rows) {
                    prefetch(level, &chunk.minds[row - first]);
                    prefetch(level, &vitals[row]);
                    perception.at = positions[row].0;
                    perception.sample_offsets = sample_offsets(velocities[row].0, &builds[row]);
                }
                surroundings.perceive(
                    &mut perceptions[..rows.len()],
                    rows.iter().map(|&row| entities[row]),
                );
                for ((way, perception), &row) in ways.iter_mut().zip(&perceptions).zip(rows) {
                    prefetch_all(level, &brains[row].0);
                    let who = (entities[row], kinds[row], &builds[row], &vitals[row]);
                    *way = surroundings.sense(who, perception, &mut chunk.minds[row - first]);
                }
                let all = urges(rows.iter().map(|&row| (&brains[row], &chunk.minds[row - first])));
                for ((&urges, &way), &row) in all.iter().zip(&ways).zip(rows) {
                    chunk.apply_urges(row - first, urges, &builds[row], way);
                }
            }
        });
    }
}

/// The components that thinking writes, for one chunk of an ECS table. `boids` is empty for
/// hunters, and `hunts` is empty for grazers.
struct SteeringChunk<'a> {
    minds: &'a mut [Mind],
    steerings: &'a mut [Steering],
    forages: &'a mut [Forage],
    wanders: &'a mut [Wander],
    evades: &'a mut [Evade],
    boids: &'a mut [Boid],
    hunts: &'a mut [Hunt],
}

impl SteeringChunk<'_> {
    /// Sets one animal's steering weights and maximum speed from its urges.
    #[inline]
    fn apply_urges(&mut self, row: usize, urges: [f32; URGES.len()], build: &Build, way: Vec2) {
        let [_, other_near, _, kin_near, _, digesting, _] = self.minds[row].senses;
        let [forage, other, kin, wander, pace] = urges;
        // With nothing in sight, the weight is 0, which also skips the behaviour's search.
        let other = if other_near > 0.0 { 4.0 * other } else { 0.0 };
        (self.forages[row], self.wanders[row].weight) =
            (Forage { weight: 1.6 * forage, way }, wander);
        self.steerings[row].max_speed = build.speed * (0.4 + 0.6 * pace);
        if let Some(boid) = self.boids.get_mut(row) {
            (*boid, self.evades[row].weight) =
                (Boid::new(1.6, 0.5 + 1.3 * kin, 0.35 + 0.9 * kin), other);
        }
        if let Some(hunt) = self.hunts.get_mut(row) {
            (hunt.weight, self.evades[row].weight) =
                (other * (1.0 - digesting), if kin_near > 0.0 { kin } else { 0.0 });
        }
    }
}
