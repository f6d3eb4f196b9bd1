//! The bloops' food: its supply, the competition for each piece, and starvation.

use std::sync::Mutex;
use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::Relaxed;

use biotope_engine::Notes;
use biotope_engine::prelude::*;
use serde::{Deserialize, Serialize};

use super::{Bloop, Body, Physique};

/// The amount of food at which no more falls. Without a cap, it would pile up after an extinction.
const MAX_FOOD: u32 = 1_000_000;

pub(super) fn feeding(scene: Scene) -> Scene {
    scene
        .plugin(SpatialHashPlugin::<Food>::default())
        .build(|app| {
            app.save_component::<Food>("food").init_resource::<Claims>();
            app.add_systems(Step, (eat, starve, drop_food).chain().in_set(Stage::Interact));
        })
        .params(FoodSupply::default())
        .spawn(spawn_initial_food)
        .tune(|mut hash: ResMut<SpatialHash<Food>>, physique: Res<Physique>| {
            hash.radius = physique.max_diameter
        })
        .step(Stage::Sense, claim)
        .tool("feed", "Click or drag to scatter food.", scatter)
}

#[derive(Resource, Params, Clone)]
#[params(group = "Food")]
pub(super) struct FoodSupply {
    /// How much food there is at the start.
    #[param(default = 200, limits = 0..=MAX_FOOD, slider = 0..=2_000, restart)]
    food: u32,
    /// How much food falls in a step, on average.
    #[param(default = 0.08, limits = 0.0..=1000.0, slider = 0.0..=2.0)]
    food_rate: f32,
    /// The health that one piece gives.
    #[param(default = 100.0, limits = 0.0..=1e6, slider = 0.0..=400.0)]
    nourishment: f32,
    /// The health that a bloop loses in a step. At 0 it dies, and becomes food.
    #[param(default = 0.2, limits = 0.0..=1e6, slider = 0.0..=2.0)]
    pub hunger: f32,
}

#[derive(Component, Serialize, Deserialize)]
#[require(Position)]
pub(super) struct Food;

/// The bloops' claims on the food that they cover at the start of the step.
#[derive(Resource, Default)]
struct Claims {
    /// For each slot of the spatial hash, the least squared distance claimed so far, as `f32` bits.
    /// Non-negative floats have the same order as their bits.
    nearest: Vec<AtomicU32>,
    /// Claims as (slot, squared distance, id, entity). Includes each piece's winner, and some
    /// losers depending on thread timing.
    bids: Mutex<Vec<(usize, u32, Id, Entity)>>,
}

fn spawn_initial_food(
    mut commands: Commands,
    supply: Res<FoodSupply>,
    arena: Res<Arena>,
    random: Random,
) {
    let mut stream = random.stream("stock", Id(0));
    let pieces = (0..supply.food).map(|_| (Food, Position(stream.point_in(arena.bounds()))));
    commands.spawn_batch(pieces.collect::<Vec<_>>());
}

fn claim(
    claims: ResMut<Claims>,
    bloops: Query<(&Id, Entity, &Position, &Body)>,
    food: Res<SpatialHash<Food>>,
    workers: Res<Workers>,
) {
    const CHUNK: usize = 1024;
    let Claims { nearest, bids } = claims.into_inner();
    nearest.clear();
    nearest.resize_with(food.points().len(), || AtomicU32::new(u32::MAX));
    bids.get_mut().into_iter().for_each(Vec::clear);
    let bids = &*bids;
    for (ids, entities, positions, bodies) in bloops.contiguous_iter().into_iter().flatten() {
        let chunks = (0..ids.len()).step_by(CHUNK).take_while(|_| !workers.interrupt().is_raised());
        workers.for_each(ids.len() * 60, chunks, |first| {
            for row in first..ids.len().min(first + CHUNK) {
                food.within(positions[row].0, bodies[row].radius).for_each(|(slot, offset)| {
                    let distance = offset.length_squared().to_bits();
                    if nearest[slot].fetch_min(distance, Relaxed) >= distance
                        && let Ok(mut bids) = bids.lock()
                    {
                        bids.push((slot, distance, ids[row], entities[row]));
                    }
                });
            }
        });
    }
}

/// Gives each piece of food to the nearest bloop that covers it. The lowest id wins a tie.
fn eat(
    mut commands: Commands,
    mut claims: ResMut<Claims>,
    mut bloops: Query<&mut Bloop>,
    food: Res<SpatialHash<Food>>,
    supply: Res<FoodSupply>,
) {
    let Ok(bids) = claims.bids.get_mut() else {
        return;
    };
    bids.sort_unstable();
    bids.dedup_by_key(|bid| bid.0);
    for (slot, .., eater) in bids.drain(..) {
        bloops.get_mut(eater).into_iter().for_each(|mut bloop| bloop.health += supply.nourishment);
        commands.entity(food.entity(slot)).despawn();
    }
}

fn starve(
    mut commands: Commands,
    bloops: Query<(&Id, Entity, &Bloop, &Position)>,
    mut dead: Local<Vec<(Id, Entity, Vec2)>>,
) {
    let starved = bloops.iter().filter(|(_, _, bloop, _)| bloop.health <= 0.0);
    dead.extend(starved.map(|(&id, entity, _, position)| (id, entity, position.0)));
    dead.sort_unstable_by_key(|(id, ..)| *id);
    for (_, entity, place) in dead.drain(..) {
        commands.entity(entity).despawn();
        commands.spawn((Food, Position(place)));
    }
}

fn drop_food(
    mut commands: Commands,
    food: Query<(), With<Food>>,
    supply: Res<FoodSupply>,
    arena: Res<Arena>,
    random: Random,
) {
    let mut stream = random.stream("fall", Id(0));
    let count = supply.food_rate as usize + usize::from(stream.chance(supply.food_rate.fract()));
    for _ in 0..count.min((MAX_FOOD as usize).saturating_sub(food.count())) {
        commands.spawn((Food, Position(stream.point_in(arena.bounds()))));
    }
}

fn scatter(
    In(gesture): In<Gesture>,
    mut commands: Commands,
    food: Query<(), With<Food>>,
    arena: Res<Arena>,
    random: Random,
    mut notes: ResMut<Notes>,
) {
    let mut stream = random.stream("scatter", Id(food.count() as u64));
    if notes.has_room(food.count(), MAX_FOOD as usize, "pieces of food") {
        for _ in 0..if gesture.from.is_none() { 8 } else { 1 } {
            let offset = stream.direction() * 35.0 * stream.unit().sqrt();
            commands.spawn((Food, Position(arena.wrap(gesture.at + offset))));
        }
    }
}
