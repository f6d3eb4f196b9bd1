//! Optimal reciprocal collision avoidance, or ORCA (van den Berg, Guy, Lin and Manocha, 2011).
//!
//! Each neighbour and wall restricts an agent's velocity to a half-plane (`planes`), and a linear
//! program picks the permitted velocity nearest to the preferred one (`program`). This module adds
//! two things to the paper: hard constraints that prevent overlap even where the reciprocal ones
//! are infeasible, and a random sidestep that breaks deadlocks.

mod planes;
mod program;
#[cfg(test)]
pub(crate) mod tests;

use biotope_core::math::{direction, limit};
use biotope_core::prelude::*;
use planes::Encounter;
#[cfg(feature = "scenes")]
pub(crate) use planes::OVERLAP_TOLERANCE;
use program::HalfPlane;
use serde::{Deserialize, Serialize};

use crate::steering::{advance, apply_priorities};
use crate::{Confined, Steering, Walls, WallsPlugin};

/// The time horizon for walls, in steps. A longer one would slow agents in doorways.
const WALL_HORIZON: f32 = 2.0;

/// An agent sidesteps when its progress is less than this fraction of its preferred speed.
const MIN_PROGRESS: f32 = 0.5;

/// The number of steps for which an agent keeps one random sidestep angle. A constant angle would
/// deadlock a crowd in a doorway.
const SIDESTEP_STEPS: u64 = 16;

/// Provides collision avoidance for agents with [`Orca`]. Also adds the [`WallsPlugin`].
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
        let configure_index =
            configure_index.in_set(Stage::Index).before(SpatialHash::<Orca>::rebuild);
        let avoid = avoid.in_set(Stage::Move).after(apply_priorities).before(advance);
        app.require_plugin(WallsPlugin)
            .add_plugins(SpatialHashPlugin::<Orca>::default())
            .save_component::<Orca>("orca")
            .add_sliders::<Orca>()
            .add_systems(Step, (configure_index, avoid));
        biotope_core::register_types!(app, Orca);
    }
}

/// Avoids collisions with walls, and with other agents that have this component. The agent's
/// behaviours give its preferred velocity, and it takes the nearest safe one, regardless of
/// `max_force`.
///
/// The overlap between two such agents never increases, at any speed. `sight` and `neighbours` only
/// decide which agents are avoided in advance. Requires [`Confined`], which is added automatically.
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
    /// Creates the component for a body of `radius` world units. It considers up to 10 neighbours
    /// within 10 radii, with a horizon of 40 steps.
    pub fn new(radius: f32) -> Self {
        Self { radius, horizon: 40.0, sight: 10.0 * radius, neighbours: 10, sidestep: 120.0 }
    }

    /// Fills `nearest` with the neighbours that the agent in slot `own` avoids in advance, nearest
    /// first.
    pub(crate) fn heeded(
        &self,
        own: usize,
        hash: &SpatialHash<Self>,
        nearest: &mut Vec<Neighbour>,
    ) {
        nearest.clear();
        hash.within(hash.points()[own].position, self.sight).for_each(|(slot, offset)| {
            if slot != own {
                nearest.push(Neighbour::new(slot, offset));
            }
        });
        let max_count = self.neighbours as usize;
        if nearest.len() > 2 * max_count {
            nearest.select_nth_unstable_by_key(max_count, |near| near.sort_key);
            nearest.truncate(max_count);
        }
        nearest.sort_unstable_by_key(|near| near.sort_key);
        nearest.truncate(max_count);
    }
}

/// A nearby agent found by the neighbour search.
#[derive(Clone, Copy)]
pub(crate) struct Neighbour {
    /// The bits of the squared distance in the high half, and the slot in the low half to break
    /// ties.
    sort_key: u64,
    pub offset: Vec2,
}

impl Neighbour {
    fn new(slot: usize, offset: Vec2) -> Self {
        Self { sort_key: u64::from(offset.length_squared().to_bits()) << 32 | slot as u64, offset }
    }
}

fn configure_index(mut hash: ResMut<SpatialHash<Orca>>, agents: Query<(&Orca, &Steering)>) {
    let reach = |(orca, steering): (&Orca, &Steering)| {
        orca.sight.max(2.0 * (orca.radius + steering.max_speed))
    };
    hash.radius = agents.iter().map(reach).fold(0.0, f32::max);
}

/// Scratch buffers, reused from one agent to the next to avoid allocation.
#[derive(Default)]
struct Scratch {
    nearest: Vec<Neighbour>,
    /// The selected neighbours, followed by any other agents that could be touched in this step.
    encounters: Vec<Encounter>,
    /// The number of leading `encounters` that get a reciprocal constraint.
    heeded: usize,
    planes: Vec<HalfPlane>,
    relaxed: Vec<HalfPlane>,
}

/// Replaces each agent's steering force with the one that gives the nearest safe velocity.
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
    // In a wrapping arena an agent sees only the nearest periodic image of another, so it must be
    // too slow to reach the next image.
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
                    scratch.gather_encounters(
                        orca,
                        own,
                        &hash,
                        radii,
                        orca.radius + largest + 2.0 * max_speed,
                    );
                }
                // Offset by the id, so that agents change their angles in different steps.
                let period = clock.step.wrapping_add(ids[row].0) / SIDESTEP_STEPS;
                let sidestep_fraction =
                    || random.fixed_stream("sidestep", ids[row]).after(period).unit();
                let preferred = limit(velocity + steering.force, max_speed);
                let chosen = scratch.choose_velocity(
                    orca,
                    position,
                    [velocity, preferred],
                    max_speed,
                    &walls,
                    sidestep_fraction,
                );
                steering.force = chosen - velocity;
                // The half-planes assume exact arithmetic. Stop if the rounded move would be
                // unsafe.
                let displacement = position + (velocity + steering.force) - position;
                if !scratch.encounters.iter().all(|other| other.allows(displacement)) {
                    steering.force = -velocity;
                }
            }
        });
    }
}

impl Scratch {
    /// Collects the encounters of the agent in slot `own`. `radii` is indexed by slot. An agent
    /// whose centre is within `reach` could be touched in this step, so it is included even if it
    /// is not a selected neighbour.
    fn gather_encounters(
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
                let near = Neighbour::new(slot, offset);
                if slot != own && last.is_none_or(|last| near.sort_key > last.sort_key) {
                    self.nearest.push(near);
                }
            });
            self.nearest[self.heeded..].sort_unstable_by_key(|near| near.sort_key);
        }
        self.encounters.extend(self.nearest.iter().map(|&Neighbour { sort_key, offset }| {
            let slot = sort_key as u32 as usize;
            // Coincident agents get a tiny offset, on whose direction they both agree.
            let tie = Vec2::X * if slot < own { -1e-3 } else { 1e-3 } * orca.radius.max(1e-6);
            Encounter {
                offset: if offset.length_squared() > 1e-30 { offset } else { tie },
                velocity: hash.points()[slot].velocity,
                radii: orca.radius + radii[slot],
            }
        }));
    }

    /// The safe velocity that is nearest to the preferred one, or to a sidestep if the agent is
    /// blocked. `sidestep_fraction` returns a random number from 0 to 1 that scales the sidestep
    /// angle.
    fn choose_velocity(
        &mut self,
        orca: &Orca,
        position: Vec2,
        [velocity, preferred]: [Vec2; 2],
        max_speed: f32,
        walls: &Walls,
        sidestep_fraction: impl FnOnce() -> f32,
    ) -> Vec2 {
        let planes = &mut self.planes;
        planes.clear();
        walls.for_each_within(position, orca.radius + max_speed * WALL_HORIZON, |offset| {
            planes.extend(planes::clear_of_wall(offset, orca.radius, WALL_HORIZON));
        });
        planes.extend(self.encounters.iter().filter_map(|other| other.no_contact(max_speed)));
        let hard_count = planes.len();
        planes.extend(
            self.encounters[..self.heeded]
                .iter()
                .map(|other| other.reciprocal(velocity, orca.horizon.max(1.0))),
        );
        let mut solve =
            |wanted| program::solve(planes, hard_count, wanted, max_speed, &mut self.relaxed);
        let safe = solve(preferred);
        let progress = safe.dot(preferred) / preferred.length_squared();
        if progress < MIN_PROGRESS && orca.sidestep != 0.0 && !self.encounters.is_empty() {
            // An agent with a low preferred speed, as near its goal, hardly sidesteps.
            let urgency = (1.0 - progress / MIN_PROGRESS).min(1.0) * preferred.length() / max_speed;
            let turn = -orca.sidestep.to_radians() * urgency * sidestep_fraction();
            return solve(direction(turn).rotate(preferred));
        }
        safe
    }
}
