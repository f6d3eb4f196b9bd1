//! The life cycle: grazing, predation, metabolism, birth and death.
//!
//! These systems record in the `EnergyLedger` all energy that leaves the ecosystem.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use biotope_automata::Meadow;
use biotope_core::internal::SharedColumn;
use biotope_engine::Notes;
use biotope_engine::prelude::*;
use biotope_flocking::{Boid, Neighbours};
use biotope_steering::{Avoid, Threat};

use super::animal::{Ancestry, Build, Kind, MAX_ANIMALS, Vitals};
use super::energy::{Costs, EnergyLedger};
use super::genome::{Genome, Heredity};
use super::spawning::NewAnimal;

/// A grazer takes a mouthful about once in this many steps.
const BITE_INTERVAL: u64 = 4;

/// The distance within which a hunter can strike, in world units.
const STRIKE_RANGE: f32 = 11.0;

/// The number of steps that a hunter rests after a failed strike.
const RECOVERY_STEPS: u32 = 20;

/// The share of its parent's energy that a child gets.
const CHILD_ENERGY_SHARE: f32 = 0.45;

/// Adds the life cycle's parameters and systems to the scene.
pub(super) fn life(scene: Scene) -> Scene {
    scene.params(Costs::default()).params(Feeding::default()).build(|app| {
        app.init_resource::<EnergyLedger>()
            .save_resource::<EnergyLedger>("ledger")
            .add_systems(Step, (graze, strike, metabolise).chain().in_set(Stage::Interact))
            .add_systems(Step, breed_and_die.in_set(Stage::Breed));
    })
}

/// The parameters of grazing and predation.
#[derive(Resource, Params, Clone)]
#[params(group = "Feeding")]
struct Feeding {
    /// The share of the grass beneath it that a grazer of size 1 eats in a mouthful, every fourth step.
    #[param(default = 0.15, limits = 0.0..=0.6)]
    bite: f32,
    /// The chance that a strike succeeds, on a lone grazer of the hunter's size on bare ground.
    #[param(default = 0.9, limits = 0.0..=1.0)]
    catch: f32,
    /// How much full grass hides a grazer from a strike. It is a refuge when grazers are few.
    #[param(default = 0.9, limits = 0.0..=1.0)]
    cover: f32,
    /// How much each companion of a grazer lengthens the odds against a strike.
    #[param(default = 0.1, limits = 0.0..=10.0, slider = 0.0..=1.0)]
    confusion: f32,
    /// How much each other hunter nearby does.
    #[param(default = 1.5, limits = 0.0..=10.0, slider = 0.0..=4.0)]
    rivalry: f32,
    /// The share of a grazer's energy that its hunter gets.
    #[param(default = 0.85, limits = 0.0..=1.0)]
    efficiency: f32,
    /// How long a hunter rests after a meal.
    #[param(default = 90, limits = 0..=100_000, slider = 0..=600, unit = "steps")]
    digestion: u32,
}

/// A grazer's bite in the current step.
struct Mouthful {
    grazer: Entity,
    at: Vec2,
    size: f32,
    /// Before the bite, the most energy that the grazer can take without overflow. After the bite,
    /// the energy eaten.
    amount: u32,
}

/// Transfers energy from the meadow to the grazers whose turn it is. They eat in order of id, so
/// the result does not depend on the storage order or the number of threads.
fn graze(
    mut grazers: Query<(&Position, &Build, &mut Vitals)>,
    hash: Res<SpatialHash<Boid>>,
    mut meadow: ResMut<Meadow>,
    feeding: Res<Feeding>,
    mut ledger: ResMut<EnergyLedger>,
    clock: Res<Clock>,
    workers: Res<Workers>,
    mut mouthfuls: Local<Vec<Mouthful>>,
) {
    let due = hash.entities().iter().skip((clock.step % BITE_INTERVAL) as usize);
    mouthfuls.clear();
    mouthfuls.extend(due.step_by(BITE_INTERVAL as usize).map(|&grazer| Mouthful {
        grazer,
        at: Vec2::ZERO,
        size: 0.0,
        amount: 0,
    }));
    // Gather the inputs in parallel. Only the updates of the meadow must be sequential.
    workers.for_each(mouthfuls.len() * 30, mouthfuls.chunks_mut(256), |mouthfuls| {
        for mouthful in mouthfuls {
            if let Ok((at, build, vitals)) = grazers.get(mouthful.grazer) {
                (mouthful.at, mouthful.size, mouthful.amount) =
                    (at.0, build.size, u32::MAX - vitals.energy);
            }
        }
    });
    let (meadow, share, mut grazed) = (&mut *meadow, feeding.bite, 0);
    for mouthful in &mut *mouthfuls {
        let level = meadow.at_mut(mouthful.at);
        mouthful.amount = mouthful.amount.min((f32::from(*level) * share * mouthful.size) as u32);
        *level -= mouthful.amount as u16;
        grazed += u64::from(mouthful.amount);
    }
    for mouthful in &*mouthfuls {
        if let Ok((.., mut vitals)) = grazers.get_mut(mouthful.grazer) {
            vitals.energy += mouthful.amount;
        }
    }
    ledger.grazed = ledger.grazed.wrapping_add(grazed);
}

/// Lets each rested hunter attack the nearest grazer within reach. A successful strike takes all of
/// the prey's energy, and `breed_and_die` then despawns the prey.
fn strike(
    mut animals: Query<(&Id, &Build, &mut Vitals)>,
    (grazers, hunters): (Res<SpatialHash<Boid>>, Res<SpatialHash<Threat>>),
    flock: Neighbours<Boid>,
    meadow: Res<Meadow>,
    feeding: Res<Feeding>,
    mut ledger: ResMut<EnergyLedger>,
    random: Random,
) {
    /// Other hunters within this many world units count as rivals, and lower the chance of a catch.
    const RIVALRY_RADIUS: f32 = 90.0;
    for (slot, point) in hunters.points().iter().enumerate() {
        let Ok((.., mut vitals)) = animals.get_mut(hunters.entity(slot)) else {
            continue;
        };
        if vitals.rest > 0 {
            vitals.rest -= 1;
            continue;
        }
        let Some((prey, _)) = grazers.nearest(point.position, STRIKE_RANGE, None) else {
            continue;
        };
        let Ok([(&id, build, mut vitals), (_, prey_build, mut prey_vitals)]) =
            animals.get_many_mut([hunters.entity(slot), grazers.entity(prey)])
        else {
            continue;
        };
        let grass = (f32::from(meadow.at(grazers.points()[prey].position))
            / f32::from(Meadow::FULL))
        .min(1.0);
        let rivals = hunters.within(point.position, RIVALRY_RADIUS).count().saturating_sub(1);
        let odds = 1.0
            + feeding.confusion * flock.neighbours(grazers.entity(prey)) as f32
            + feeding.rivalry * rivals as f32;
        let chance =
            feeding.catch * build.size / prey_build.size * (1.0 - feeding.cover * grass) / odds;
        vitals.rest = RECOVERY_STEPS;
        if prey_vitals.energy > 0 && random.stream("strike", id).chance(chance) {
            let body = std::mem::take(&mut prey_vitals.energy);
            let meal = ((f64::from(body) * f64::from(feeding.efficiency)) as u32)
                .min(u32::MAX - vitals.energy);
            (vitals.energy, vitals.rest) = (vitals.energy + meal, feeding.digestion);
            ledger.lost = ledger.lost.wrapping_add((body - meal).into());
        }
    }
}

/// Deducts each animal's metabolic cost, and ages it by one step.
fn metabolise(
    mut animals: Query<(&Kind, &Build, &Velocity, &mut Vitals)>,
    costs: Res<Costs>,
    mut ledger: ResMut<EnergyLedger>,
    workers: Res<Workers>,
) {
    const CHUNK: usize = 1024;
    let spent = AtomicU64::new(0);
    for (kinds, builds, velocities, vitals) in animals.contiguous_iter_mut().into_iter().flatten() {
        let mut vitals = SharedColumn::new(vitals);
        let chunks = (0..).step_by(CHUNK).zip(vitals.chunks(CHUNK));
        workers.for_each(kinds.len() * 5, chunks, |(first, vitals)| {
            let (mut sum, costs) = (0, Costs::clone(&costs));
            for (row, vitals) in (first..).zip(vitals.into_mut()) {
                let cost =
                    costs.step_cost(kinds[row], &builds[row], velocities[row].0).min(vitals.energy);
                (vitals.energy, vitals.age) = (vitals.energy - cost, vitals.age.saturating_add(1));
                sum += u64::from(cost);
            }
            spent.fetch_add(sum, Relaxed);
        });
    }
    ledger.spent = ledger.spent.wrapping_add(spent.into_inner());
}

/// Despawns dead animals, and gives a child to each living one that has enough energy.
fn breed_and_die(
    mut commands: Commands,
    mut animals: Query<(&Id, Entity, &Kind, &mut Vitals)>,
    parents: Query<(&Genome, &Ancestry, &Build, &Position, &Velocity, Option<&Avoid>)>,
    (costs, heredity, arena): (Res<Costs>, Res<Heredity>, Res<Arena>),
    mut ledger: ResMut<EnergyLedger>,
    mut notes: ResMut<Notes>,
    random: Random,
    mut events: Local<Vec<(Id, Entity)>>,
) {
    let is_dead = |vitals: &Vitals| vitals.energy == 0 || vitals.age >= costs.lifespan;
    let is_due = |kind: Kind, vitals: &Vitals| {
        is_dead(vitals) || vitals.energy as f32 >= costs.breeding_energy(kind)
    };
    for (ids, entities, kinds, all) in animals.contiguous_iter().into_iter().flatten() {
        let all = kinds.iter().zip(all).enumerate();
        let due = all.filter(|&(_, (&kind, vitals))| is_due(kind, vitals));
        events.extend(due.map(|(row, _)| (ids[row], entities[row])));
    }
    // Go in order of id, so that the children's ids do not depend on the storage order.
    events.sort_unstable();
    let mut count = animals.count();
    for (id, entity) in events.drain(..) {
        let Ok((_, _, &kind, mut vitals)) = animals.get_mut(entity) else {
            continue;
        };
        if is_dead(&vitals) {
            ledger.lost = ledger.lost.wrapping_add(vitals.energy.into());
            commands.entity(entity).despawn();
        } else if let Ok((genome, ancestry, build, at, velocity, avoid)) = parents.get(entity)
            && notes.has_room(count, MAX_ANIMALS, "creatures")
        {
            let (mut stream, energy) =
                (random.stream("birth", id), (vitals.energy as f32 * CHILD_ENERGY_SHARE) as u32);
            let child = Vitals {
                energy,
                generation: vitals.generation.saturating_add(1),
                ..Vitals::default()
            };
            (vitals.energy, vitals.children, count) =
                (vitals.energy - energy, vitals.children.saturating_add(1), count + 1);
            ledger.generations[kind as usize] =
                ledger.generations[kind as usize].max(child.generation);
            let newborn = NewAnimal {
                kind,
                genome: heredity.child_of(genome, &mut stream),
                vitals: child,
                ancestry: ancestry.for_child(id, build),
                at: arena.wrap(at.0 + stream.direction() * 4.0),
                velocity: velocity.0,
                avoid: avoid.copied(),
            };
            newborn.spawn(&mut commands);
        }
    }
}
