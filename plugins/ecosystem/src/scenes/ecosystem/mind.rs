//! Senses go into a creature's network, and the weights of its steering come out.

use biotope_automata::Meadow;
use biotope_engine::math::{direction_in_turns, heading};
use biotope_engine::prelude::*;
use biotope_flocking::{Boid, Hunt, Neighbours};
use biotope_neural::{Activation, Activity, Network};
use biotope_steering::{
    AddBehaviour, Behaviour, Evade, FlowField, Steering, Threat, Vehicle, Wander,
};
use serde::{Deserialize, Serialize};

use super::animal::{Build, Kind, Vitals};
use super::energy::Costs;
use super::genome::{SENSES, URGES};

/// A creature thinks once in this many steps, and holds its weights in between.
const THINK_INTERVAL: u64 = 8;

/// The share of a memory that lasts from one thought to the next.
const RETENTION: f32 = 0.96;

/// Where a grazer looks for grass, in turns from straight ahead.
pub(super) const LOOK_DIRECTIONS: [f32; 5] = [0.0, 0.1, -0.1, 0.25, -0.25];

pub(super) fn minds(scene: Scene) -> Scene {
    scene.build(|app| {
        app.init_resource::<Thoughts>()
            .save_component::<Mind>("mind")
            .save_component::<Forage>("forage")
            .add_behaviour::<Forage>()
            .add_steering_system((think, obey).chain());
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

struct Thought {
    entity: Entity,
    mind: Mind,
    way: Vec2,
    urges: [f32; URGES.len()],
}

/// Those of this step.
#[derive(Resource, Default)]
struct Thoughts(Vec<Thought>);

/// How strongly it has each urge, from 0 to 1.
pub(super) fn urges(
    brain: &Network,
    senses: &[f32; SENSES.len()],
    activity: &mut Activity,
) -> [f32; URGES.len()] {
    let mut urges = [0.0; URGES.len()];
    urges.copy_from_slice(brain.run(senses, activity));
    Activation::Sigmoid.apply(&mut urges);
    urges
}

/// The offsets of the places where a grazer looks.
pub(super) fn glances(velocity: Vec2, build: &Build) -> [Vec2; LOOK_DIRECTIONS.len()] {
    let ahead = heading(velocity) * build.sight * 0.7;
    LOOK_DIRECTIONS.map(|turns| direction_in_turns(turns).rotate(ahead))
}

fn think(
    mut thoughts: ResMut<Thoughts>,
    due: Query<(&Id, Entity), With<Mind>>,
    animals: Query<(&Kind, &Position, &Velocity, &Build, &Vitals, &Mind, &Network)>,
    (grazers, hunters): (Res<SpatialHash<Boid>>, Res<SpatialHash<Threat>>),
    (meadow, river, arena): (Res<Meadow>, Res<FlowField>, Res<Arena>),
    flock: Neighbours<Boid>,
    costs: Res<Costs>,
    clock: Res<Clock>,
    workers: Res<Workers>,
) {
    let blank = |(_, entity)| Thought {
        entity,
        mind: Mind::default(),
        way: Vec2::ZERO,
        urges: [0.0; URGES.len()],
    };
    thoughts.0.clear();
    thoughts.0.extend(
        due.iter()
            .filter(|(id, _)| id.0.wrapping_add(clock.step).is_multiple_of(THINK_INTERVAL))
            .map(blank),
    );
    let think_once = |thought: &mut Thought, activity: &mut Activity| {
        let Ok((&kind, &Position(at), velocity, build, vitals, mind, brain)) =
            animals.get(thought.entity)
        else {
            return;
        };
        let grass = |offset: Vec2| {
            (f32::from(meadow.at(arena.wrap(at + offset))) / f32::from(Meadow::FULL)).min(1.0)
        };
        let nearness = |seen: Option<(usize, Vec2)>| {
            seen.map_or(0.0, |(_, offset)| 1.0 - 0.8 * offset.length() / build.sight)
        };
        let hunter = hunters.nearest(at, build.sight, Some(thought.entity));
        let other =
            if kind == Kind::Grazer { hunter } else { grazers.nearest(at, build.sight, None) };
        let memory =
            if other.is_some() { 1.0 } else { (mind.senses[MEMORY] * RETENTION - 1e-4).max(0.0) };
        let recalled = other.map_or(mind.recalled, |(_, offset)| arena.wrap(at + offset));
        let (kin, prospect, way) = match kind {
            Kind::Grazer => {
                let seen = glances(velocity.0, build).map(|offset| (grass(offset), offset));
                let (best, way) = seen
                    .into_iter()
                    .fold(seen[0], |best, other| if other.0 > best.0 { other } else { best });
                ((flock.neighbours(thought.entity) as f32 / 12.0).min(1.0), best, way)
            }
            Kind::Hunter => (
                nearness(hunter),
                f32::from(vitals.rest > 0),
                if memory > 0.0 { arena.offset(at, recalled) } else { Vec2::ZERO },
            ),
        };
        let hunger = (1.0 - vitals.energy as f32 / costs.breeding_energy(kind)).max(0.0);
        let senses = [
            hunger,
            nearness(other),
            memory,
            kin,
            grass(Vec2::ZERO),
            prospect,
            f32::from(river.at(at) != Vec2::ZERO),
        ];
        (thought.mind, thought.way, thought.urges) =
            (Mind { senses, recalled }, way, urges(brain, &senses, activity));
    };
    workers.for_each(thoughts.0.len() * 300, thoughts.0.chunks_mut(256), |thoughts| {
        let mut activity = Activity::default();
        thoughts.iter_mut().for_each(|thought| think_once(thought, &mut activity));
    });
}

fn obey(
    thoughts: Res<Thoughts>,
    mut animals: Query<(
        &Build,
        &mut Mind,
        &mut Steering,
        &mut Forage,
        &mut Wander,
        &mut Evade,
        Option<&mut Boid>,
        Option<&mut Hunt>,
    )>,
) {
    for &Thought { entity, mind, way, urges: [forage, other, kin, wander, pace] } in &thoughts.0 {
        let Ok((build, mut own, mut steering, mut foraging, mut wandering, mut evade, boid, hunt)) =
            animals.get_mut(entity)
        else {
            continue;
        };
        // An urge with nothing in sight gets no weight, which also spares its search.
        let [_, other_near, _, kin_near, _, digesting, _] = mind.senses;
        let other = if other_near > 0.0 { 4.0 * other } else { 0.0 };
        (*own, *foraging, wandering.weight) = (mind, Forage { weight: 1.6 * forage, way }, wander);
        steering.max_speed = build.speed * (0.4 + 0.6 * pace);
        if let Some(mut boid) = boid {
            (*boid, evade.weight) = (Boid::new(1.6, 0.5 + 1.3 * kin, 0.35 + 0.9 * kin), other);
        }
        if let Some(mut hunt) = hunt {
            (hunt.weight, evade.weight) =
                (other * (1.0 - digesting), if kin_near > 0.0 { kin } else { 0.0 });
        }
    }
}
