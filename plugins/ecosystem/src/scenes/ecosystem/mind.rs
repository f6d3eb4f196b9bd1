//! Senses go into a creature's network, and the weights of its steering come out.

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

/// A creature thinks once in this many steps, and holds its weights in between.
const THINK_INTERVAL: u64 = 8;

/// So many creatures think together.
const BATCH: usize = 16;

/// The share of a memory that lasts from one thought to the next.
const RETENTION: f32 = 0.96;

/// Where a grazer looks for grass, in turns from straight ahead.
pub(super) const LOOK_DIRECTIONS: [f32; 5] = [0.0, 0.1, -0.1, 0.25, -0.25];

pub(super) fn minds(scene: Scene) -> Scene {
    scene.build(|app| {
        app.save_component::<Mind>("mind")
            .save_component::<Forage>("forage")
            .add_behaviour::<Forage>()
            .add_steering_system(think);
    })
}

#[derive(Component, Debug, Clone, Copy, Default, Serialize, Deserialize)]
pub(super) struct Mind {
    /// At its last thought.
    pub senses: [f32; SENSES.len()],
    /// Where it last saw one of the other species.
    pub recalled: Vec2,
}

const MEMORY: usize = 2;

/// Makes for the best grass in sight, or for where prey was last seen.
#[derive(Component, Debug, Clone, Copy, Default, Serialize, Deserialize)]
pub(super) struct Forage {
    weight: f32,
    /// The way there, in world units.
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

/// How strongly each of up to [`BATCH`] creatures has each urge, from 0 to 1. This is
/// `Network::run` for the brain's one shape, with the neurons of all side by side.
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

#[inline(always)]
fn layer_sums<const N: usize>(inputs: &[f32], weights: &[f32]) -> [f32; N] {
    let rows = weights.as_chunks::<N>().0;
    let mut sums = rows[inputs.len()];
    for (input, row) in inputs.iter().zip(rows) {
        (0..N).for_each(|neuron| sums[neuron] += input * row[neuron]);
    }
    sums
}

/// The offsets of the places where a grazer looks.
#[inline(always)]
pub(super) fn glances(velocity: Vec2, build: &Build) -> [Vec2; LOOK_DIRECTIONS.len()] {
    let ahead = heading(velocity) * build.sight * 0.7;
    let mut offsets = [Vec2::ZERO; LOOK_DIRECTIONS.len()];
    for glance in 0..offsets.len() {
        offsets[glance] = direction_in_turns(LOOK_DIRECTIONS[glance]).rotate(ahead);
    }
    offsets
}

/// All that a creature can sense.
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

/// What goes into one thought.
#[derive(Clone, Copy, Default)]
struct Glimpse {
    at: Vec2,
    companions: u32,
    current: Vec2,
    grass_here: u16,
    grass_ahead: [u16; LOOK_DIRECTIONS.len()],
    glances: [Vec2; LOOK_DIRECTIONS.len()],
}

impl Surroundings<'_> {
    /// Reads what lies all over memory. Each loop is short, so that it has many reads under way at once.
    #[inline]
    fn glimpse(&self, glimpses: &mut [Glimpse], entities: impl Iterator<Item = Entity>) {
        let (meadow, river, arena) = (&*self.meadow, &*self.river, *self.arena);
        for glimpse in &mut *glimpses {
            glimpse.current = river.at(glimpse.at);
        }
        for glimpse in &mut *glimpses {
            glimpse.grass_here = meadow.at(arena.wrap(glimpse.at));
        }
        for glimpse in &mut *glimpses {
            for (grass, &offset) in glimpse.grass_ahead.iter_mut().zip(&glimpse.glances) {
                *grass = meadow.at(arena.wrap(glimpse.at + offset));
            }
        }
        for (glimpse, entity) in glimpses.iter_mut().zip(entities) {
            glimpse.companions = self.flock.neighbours(entity);
        }
    }

    /// Renews a creature's mind, and returns the way to what it would forage.
    #[inline]
    fn sense(
        &self,
        (entity, kind, build, vitals): (Entity, Kind, &Build, &Vitals),
        glimpse @ &Glimpse { at, .. }: &Glimpse,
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
                let level = |glance: usize| glimpse.grass_ahead[glance].min(Meadow::FULL);
                // Of equals, the last in this order wins.
                let best = (0..LOOK_DIRECTIONS.len())
                    .rev()
                    .max_by_key(|&glance| level(glance))
                    .unwrap_or(0);
                (
                    (glimpse.companions as f32 / 12.0).min(1.0),
                    grass(level(best)),
                    glimpse.glances[best],
                )
            }
            Kind::Hunter => (
                nearness(hunter),
                f32::from(vitals.rest > 0),
                if memory > 0.0 { self.arena.offset(at, recalled) } else { Vec2::ZERO },
            ),
        };
        let hunger = (1.0 - vitals.energy as f32 / self.costs.breeding_energy(kind)).max(0.0);
        let (here, water) = (grass(glimpse.grass_here), f32::from(glimpse.current != Vec2::ZERO));
        *mind = Mind {
            senses: [hunger, nearness(other), memory, kin, here, prospect, water],
            recalled,
        };
        way
    }
}

/// A creature reads nothing that another's thought writes, so all threads can think at once.
fn think(
    mut animals: Query<(
        (Entity, &Id, &Kind, &Position, &Velocity, &Build, &Vitals, &Brain),
        (&mut Mind, &mut Steering, &mut Forage, &mut Wander, &mut Evade),
        (Option<&mut Boid>, Option<&mut Hunt>),
    )>,
    around: Surroundings,
    clock: Res<Clock>,
    workers: Res<Workers>,
) {
    const CHUNK: usize = 256;
    let level = workers.simd().level();
    for (given, mut own, (mut boids, mut hunts)) in
        animals.contiguous_iter_mut().into_iter().flatten()
    {
        let (entities, ids, kinds, positions, velocities, builds, vitals, brains) = given;
        // Only one in eight changes, and nothing in the scene asks which.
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
            let wills = Wills {
                minds: minds.next()?,
                steerings: steerings.next()?,
                forages: forages.next()?,
                wanders: wanders.next()?,
                evades: evades.next()?,
                boids: boids.as_mut().and_then(Iterator::next).unwrap_or_default(),
                hunts: hunts.as_mut().and_then(Iterator::next).unwrap_or_default(),
            };
            Some((first, wills))
        });
        workers.for_each(ids.len() * 30, chunks, |(first, mut wills)| {
            let (mut due, mut count) = ([0; CHUNK + 1], 0);
            for (row, id) in ids.iter().enumerate().skip(first).take(CHUNK) {
                due[count] = row;
                count += usize::from(id.0.wrapping_add(clock.step).is_multiple_of(THINK_INTERVAL));
            }
            for rows in due[..count].chunks(BATCH) {
                let (mut glimpses, mut ways) = ([Glimpse::default(); BATCH], [Vec2::ZERO; BATCH]);
                // Each loop fetches what the next will need.
                for (glimpse, &row) in glimpses.iter_mut().zip(rows) {
                    prefetch(level, &wills.minds[row - first]);
                    prefetch(level, &vitals[row]);
                    glimpse.at = positions[row].0;
                    glimpse.glances = glances(velocities[row].0, &builds[row]);
                }
                around.glimpse(&mut glimpses[..rows.len()], rows.iter().map(|&row| entities[row]));
                for ((way, glimpse), &row) in ways.iter_mut().zip(&glimpses).zip(rows) {
                    prefetch_all(level, &brains[row].0);
                    let who = (entities[row], kinds[row], &builds[row], &vitals[row]);
                    *way = around.sense(who, glimpse, &mut wills.minds[row - first]);
                }
                let all = urges(rows.iter().map(|&row| (&brains[row], &wills.minds[row - first])));
                for ((&urges, &way), &row) in all.iter().zip(&ways).zip(rows) {
                    wills.obey(row - first, urges, &builds[row], way);
                }
            }
        });
    }
}

/// What thoughts change, for some rows of a table. A kind has either boids or hunts.
struct Wills<'a> {
    minds: &'a mut [Mind],
    steerings: &'a mut [Steering],
    forages: &'a mut [Forage],
    wanders: &'a mut [Wander],
    evades: &'a mut [Evade],
    boids: &'a mut [Boid],
    hunts: &'a mut [Hunt],
}

impl Wills<'_> {
    /// Sets the weights of one creature's steering by its urges.
    #[inline]
    fn obey(&mut self, row: usize, urges: [f32; URGES.len()], build: &Build, way: Vec2) {
        let [_, other_near, _, kin_near, _, digesting, _] = self.minds[row].senses;
        let [forage, other, kin, wander, pace] = urges;
        // An urge with nothing in sight gets no weight, which also spares its search.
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
