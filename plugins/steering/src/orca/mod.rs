//! Optimal reciprocal collision avoidance (van den Berg, Guy, Lin and Manocha, 2011).

mod planes;
mod program;
#[cfg(test)]
pub(crate) mod tests;

use biotope_core::math::{direction, limit};
use biotope_core::prelude::*;
use planes::Encounter;
#[cfg(feature = "scenes")]
pub(crate) use planes::ROUNDING_ALLOWANCE;
use program::HalfPlane;
use serde::{Deserialize, Serialize};

use crate::steering::{advance, heed_priorities};
use crate::{Confined, Steering, Walls, WallsPlugin};

/// An agent keeps so many steps' way from a wall that it heads for. More would slow it in doorways.
const WALL_HORIZON: f32 = 2.0;

/// An agent that makes less than this share of the progress that it prefers starts to sidestep.
const BLOCKED: f32 = 0.5;

/// How long it keeps to one angle, in steps. A fixed one would lock a crowd in a doorway.
const SIDESTEP_STEPS: u64 = 16;

/// Provides [`Orca`]. It brings in the [`WallsPlugin`].
///
/// ```
/// use biotope_steering::prelude::*;
///
/// let mut app = App::new();
/// app.add_plugins(OrcaPlugin);
/// let world = app.world_mut();
/// let pair = [vec2(20.0, 0.0), vec2(-20.0, 0.0)].map(|start| {
///     let body = (Position(start), Steering::new(0.5, 0.5), Orca::new(1.5));
///     world.spawn((body, Seek::point(1.0, -start * 9.0))).id()
/// });
///
/// for _ in 0..200 {
///     world.run_schedule(Step);
///     let [one, other] = pair.map(|agent| world.get::<Position>(agent).unwrap().0);
///     assert!(one.distance(other) > 2.999);
/// }
/// assert!(world.get::<Position>(pair[0]).unwrap().x < -20.0, "they have passed each other");
/// ```
#[derive(Clone)]
pub struct OrcaPlugin;

impl Plugin for OrcaPlugin {
    fn build(&self, app: &mut App) {
        let size_index = size_index.in_set(Stage::Index).before(SpatialHash::<Orca>::rebuild);
        let avoid = avoid.in_set(Stage::Move).after(heed_priorities).before(advance);
        app.require_plugin(WallsPlugin)
            .add_plugins(SpatialHashPlugin::<Orca>::default())
            .save_component::<Orca>("orca")
            .add_sliders::<Orca>()
            .add_systems(Step, (size_index, avoid));
        biotope_core::register_types!(app, Orca);
    }
}

/// Keeps an agent from touching walls, and others that have it too. Its other behaviours give the
/// velocity that it prefers, and it takes the nearest one that is safe, whatever its `max_force`.
///
/// Two such agents never overlap any more than they did, at any speed. `sight` and `neighbours`
/// decide only whom an agent gives way to in good time. It makes its entity [`Confined`].
#[derive(Component, Tunable, Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "reflect", derive(bevy_reflect::Reflect), reflect(Component))]
#[doc(alias = "RVO", alias = "collision avoidance")]
#[params(group = "ORCA")]
#[require(Steering, Confined)]
#[non_exhaustive]
pub struct Orca {
    /// Its body's radius, in world units.
    #[param(limits = 0.0..=1e6, slider = 0.0..=50.0, unit = "units")]
    pub radius: f32,
    /// How far ahead it keeps clear of others, in steps. The farther, the sooner it gives way.
    #[param(limits = 1.0..=1e6, slider = 1.0..=240.0, unit = "steps")]
    pub horizon: f32,
    /// How near the middle of another must be to be heeded, in world units.
    #[param(limits = 0.0..=1e6, slider = 0.0..=400.0, unit = "units")]
    pub sight: f32,
    /// The most others that it heeds, nearest first.
    #[param(limits = 0..=1_000, slider = 0..=30)]
    pub neighbours: u32,
    /// The farthest to its right that one that is held up tries instead, in degrees. All keeping to one side is
    /// what undoes a jam.
    #[param(limits = -180.0..=180.0, unit = "degrees")]
    pub sidestep: f32,
}

impl Orca {
    /// For a body of this radius in world units. It heeds 10 others within 10 radii, 40 steps ahead.
    pub fn new(radius: f32) -> Self {
        Self { radius, horizon: 40.0, sight: 10.0 * radius, neighbours: 10, sidestep: 120.0 }
    }

    /// Lists those that the agent in the slot `own` heeds, nearest first.
    pub(crate) fn heeded(&self, own: usize, hash: &SpatialHash<Self>, nearest: &mut Vec<Near>) {
        nearest.clear();
        hash.within(hash.points()[own].position, self.sight).for_each(|(slot, offset)| {
            if slot != own {
                nearest.push(Near::new(slot, offset));
            }
        });
        let most = self.neighbours as usize;
        if nearest.len() > 2 * most {
            nearest.select_nth_unstable_by_key(most, |near| near.rank);
            nearest.truncate(most);
        }
        nearest.sort_unstable_by_key(|near| near.rank);
        nearest.truncate(most);
    }
}

/// Another agent in sight.
#[derive(Clone, Copy)]
pub(crate) struct Near {
    /// The bits of its squared distance, and below those its slot.
    rank: u64,
    pub offset: Vec2,
}

impl Near {
    fn new(slot: usize, offset: Vec2) -> Self {
        Self { rank: u64::from(offset.length_squared().to_bits()) << 32 | slot as u64, offset }
    }
}

fn size_index(mut hash: ResMut<SpatialHash<Orca>>, agents: Query<(&Orca, &Steering)>) {
    let reach = |(orca, steering): (&Orca, &Steering)| {
        orca.sight.max(2.0 * (orca.radius + steering.max_speed))
    };
    hash.radius = agents.iter().map(reach).fold(0.0, f32::max);
}

/// What a thread reuses from one agent to the next.
#[derive(Default)]
struct Scratch {
    nearest: Vec<Near>,
    /// First those that are heeded, and then any others that could be touched in this step.
    encounters: Vec<Encounter>,
    /// How many of the encounters are heeded.
    heeded: usize,
    planes: Vec<HalfPlane>,
    relaxed: Vec<HalfPlane>,
}

fn avoid(
    mut agents: Query<(Entity, &Id, &Position, &Velocity, &Orca, &mut Steering)>,
    (hash, walls, workers): (Res<SpatialHash<Orca>>, Res<Walls>, Res<Workers>),
    (random, clock, arena): (Random, Res<Clock>, Res<Arena>),
    mut radii: Local<Vec<f32>>,
) {
    const CHUNK: usize = 64;
    radii.resize(hash.points().len(), 0.0);
    for (entity, _, _, _, orca, _) in &agents {
        hash.slot(entity).into_iter().for_each(|slot| radii[slot] = orca.radius);
    }
    let (radii, largest) = (radii.as_slice(), radii.iter().copied().fold(0.0, f32::max));
    // An agent sees only the nearest image of another in a world that wraps, and must not reach the next.
    let speed_limit = if arena.wraps {
        (arena.size().min_element() / 4.0 - largest).max(0.0)
    } else {
        f32::INFINITY
    };
    for (entities, ids, positions, velocities, orcas, mut steerings) in
        agents.contiguous_iter_mut().into_iter().flatten()
    {
        let chunks = (0..).step_by(CHUNK).zip(steerings.chunks_mut(CHUNK));
        workers.for_each(entities.len() * 500, chunks, |(first, steerings)| {
            let mut scratch = Scratch::default();
            for (row, steering) in (first..).zip(steerings) {
                let (orca, position, velocity) = (&orcas[row], positions[row].0, velocities[row].0);
                let max_speed = steering.max_speed.min(speed_limit);
                scratch.encounters.clear();
                scratch.heeded = 0;
                if let Some(own) = hash.slot(entities[row]) {
                    scratch.meet(orca, own, &hash, radii, orca.radius + largest + 2.0 * max_speed);
                }
                // Each changes its mind at another step.
                let bout = clock.step.wrapping_add(ids[row].0) / SIDESTEP_STEPS;
                let whim = || random.fixed_stream("sidestep", ids[row]).after(bout).unit();
                let preferred = limit(velocity + steering.force, max_speed);
                let chosen =
                    scratch.choose(orca, position, [velocity, preferred], max_speed, &walls, whim);
                steering.force = chosen - velocity;
                // The half-planes hold for exact numbers, and the move will be rounded.
                let displacement = position + (velocity + steering.force) - position;
                if !scratch.encounters.iter().all(|other| other.allows(displacement)) {
                    steering.force = -velocity;
                }
            }
        });
    }
}

impl Scratch {
    /// Lists the encounters of the agent in the slot `own`. `radii` is by slot. An agent whose middle
    /// is within `reach` could be touched in this step, so it is listed even if it is not heeded.
    fn meet(
        &mut self,
        orca: &Orca,
        own: usize,
        hash: &SpatialHash<Orca>,
        radii: &[f32],
        reach: f32,
    ) {
        orca.heeded(own, hash, &mut self.nearest);
        self.heeded = self.nearest.len();
        let last = self.nearest.last().copied();
        let is_full = self.heeded == orca.neighbours as usize;
        if orca.sight < reach || (is_full && last.is_none_or(|last| last.offset.length() < reach)) {
            hash.within(hash.points()[own].position, reach).for_each(|(slot, offset)| {
                let near = Near::new(slot, offset);
                if slot != own && last.is_none_or(|last| near.rank > last.rank) {
                    self.nearest.push(near);
                }
            });
            self.nearest[self.heeded..].sort_unstable_by_key(|near| near.rank);
        }
        self.encounters.extend(self.nearest.iter().map(|&Near { rank, offset }| {
            let slot = rank as u32 as usize;
            // Two on one point must agree on which way each goes.
            let tie = Vec2::X * if slot < own { -1e-3 } else { 1e-3 } * orca.radius.max(1e-6);
            Encounter {
                offset: if offset.length_squared() > 1e-30 { offset } else { tie },
                velocity: hash.points()[slot].velocity,
                radii: orca.radius + radii[slot],
            }
        }));
    }

    /// The safe velocity among the encounters that is nearest to the preferred one. `whim` is the share of a sidestep that it takes now.
    fn choose(
        &mut self,
        orca: &Orca,
        position: Vec2,
        [velocity, preferred]: [Vec2; 2],
        max_speed: f32,
        walls: &Walls,
        whim: impl FnOnce() -> f32,
    ) -> Vec2 {
        let planes = &mut self.planes;
        planes.clear();
        walls.for_each_within(position, orca.radius + max_speed * WALL_HORIZON, |offset| {
            planes.extend(planes::clear_of_wall(offset, orca.radius, WALL_HORIZON));
        });
        planes.extend(self.encounters.iter().filter_map(|other| other.no_contact(max_speed)));
        let firm = planes.len();
        planes.extend(
            self.encounters[..self.heeded]
                .iter()
                .map(|other| other.reciprocal(velocity, orca.horizon.max(1.0))),
        );
        let mut solve = |wanted| program::solve(planes, firm, wanted, max_speed, &mut self.relaxed);
        let safe = solve(preferred);
        let progress = safe.dot(preferred) / preferred.length_squared();
        if progress < BLOCKED && orca.sidestep != 0.0 && !self.encounters.is_empty() {
            // One that is in no hurry, as near its goal, just waits.
            let urge = (1.0 - progress / BLOCKED).min(1.0) * preferred.length() / max_speed;
            let turn = -orca.sidestep.to_radians() * urge * whim();
            return solve(direction(turn).rotate(preferred));
        }
        safe
    }
}
