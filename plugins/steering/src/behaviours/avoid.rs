//! Obstacle avoidance: steering round discs, and resolving collisions with solid ones.

use biotope_core::SimdLevel;
use biotope_core::lanes::{Lanes, gather, whole_vectors};
use biotope_core::math::heading;
use biotope_core::prelude::*;
use fearless_simd::dispatch;
use fearless_simd::prelude::*;
use serde::{Deserialize, Serialize};

use crate::behaviour::record_desire;
use crate::steering::advance;
use crate::vehicle::{BATCH, Desires, Vehicles};
use crate::{Behaviour, Steering, Vehicle, rules};

pub(super) fn plugin(app: &mut App) {
    app.init_resource::<Obstacles>().save_component::<Obstacle>("obstacle").add_systems(
        Step,
        (list_obstacles.in_set(Stage::Index), push_out.in_set(Stage::Move).after(advance)),
    );
}

/// A disc that agents with [`Avoid`] steer round.
#[derive(Component, Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "reflect", derive(bevy_reflect::Reflect), reflect(Component))]
#[require(Position)]
#[non_exhaustive]
pub struct Obstacle {
    /// The disc's radius, in world units.
    pub radius: f32,
    /// Whether an agent with [`Avoid`] that enters the disc is pushed back to its edge.
    pub solid: bool,
}

impl Obstacle {
    /// Creates a solid disc. `radius` is in world units.
    pub fn new(radius: f32) -> Self {
        Self { radius, solid: true }
    }
}

/// A snapshot of every [`Obstacle`] and its centre at the start of the step, sorted by id.
#[derive(Resource, Debug, Default)]
#[cfg_attr(feature = "reflect", derive(bevy_reflect::Reflect), reflect(Resource, Default))]
pub struct Obstacles(Vec<(Id, Vec2, Obstacle)>);

impl Obstacles {
    /// Iterates over the obstacles as `(centre, obstacle)` pairs.
    pub fn iter(&self) -> impl Iterator<Item = (Vec2, Obstacle)> {
        self.0.iter().map(|&(_, centre, obstacle)| (centre, obstacle))
    }

    /// Broad phase for a batch: the indices of the `positions` that may be within their `margins`
    /// of an obstacle. There can be false positives, but no false negatives.
    fn rows_near(
        &self,
        positions: &[Position],
        margins: &[f32; BATCH],
        arena: Arena,
        simd: SimdLevel,
    ) -> impl Iterator<Item = usize> + use<> {
        let mut rows =
            dispatch!(simd.level(), simd => self.mask_near(simd, positions, margins, arena));
        std::iter::from_fn(move || {
            let row = (rows != 0).then(|| rows.trailing_zeros() as usize);
            rows &= rows.wrapping_sub(1);
            row
        })
    }

    /// The result of `rows_near` as a bit mask. The trailing rows that do not fill a SIMD vector
    /// are not tested, and their bits are always set.
    #[inline(always)]
    fn mask_near<S: Simd>(
        &self,
        simd: S,
        positions: &[Position],
        margins: &[f32; BATCH],
        arena: Arena,
    ) -> u64 {
        let (whole, vectors) = whole_vectors(simd, positions.len());
        let size = Lanes::splat(simd, if arena.wraps { arena.size() } else { Vec2::ZERO });
        let mut rows = (whole..positions.len()).fold(0, |rows, row| rows | 1 << row);
        for first in vectors {
            let own = Lanes::gather(simd, &positions[first..], |position| position.0);
            let margins = gather(simd, &margins[first..], |&margin| margin);
            for (_, centre, obstacle) in &self.0 {
                let offset = (Lanes::splat(simd, *centre) - own).shortest(size);
                // Inflated slightly, because the callers' exact tests round differently.
                let reach = (margins + obstacle.radius.abs()) * 1.001;
                rows |= offset.dot(offset).simd_lt(reach * reach).to_bitmask() << first;
            }
        }
        rows
    }
}

/// Steers along the tangent of the nearest [`Obstacle`] in the agent's path, on the side that needs
/// the smaller turn.
#[derive(Component, Tunable, Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "reflect", derive(bevy_reflect::Reflect), reflect(Component))]
#[require(Steering)]
#[non_exhaustive]
pub struct Avoid {
    /// What its force is multiplied by.
    #[param(limits = -100.0..=100.0, slider = 0.0..=8.0)]
    pub weight: f32,
    /// How far ahead it looks, in world units.
    #[param(limits = 0.0..=1e6, slider = 0.0..=200.0, unit = "units")]
    pub look_ahead: f32,
    /// The gap that it tries to keep, in world units.
    #[param(limits = 0.0..=1e6, slider = 0.0..=50.0, unit = "units")]
    pub clearance: f32,
}

impl Avoid {
    /// Creates the behaviour with a look-ahead of 70 and a clearance of 12 world units.
    pub fn new(weight: f32) -> Self {
        Self { weight, look_ahead: 70.0, clearance: 12.0 }
    }

    /// The offset of the nearest obstacle in the agent's path, and its radius plus the clearance.
    fn blocking_obstacle(&self, vehicle: &Vehicle, obstacles: &Obstacles) -> Option<(Vec2, f32)> {
        let ahead = heading(vehicle.velocity);
        let discs = obstacles.iter().map(|(centre, disc)| {
            (vehicle.arena.offset(vehicle.position, centre), disc.radius + self.clearance)
        });
        rules::nearest_blocking(discs, self.look_ahead, |offset, radius| {
            ahead.dot(offset) > 0.0 && ahead.perp_dot(offset).abs() < radius
        })
    }
}

impl Behaviour for Avoid {
    const NAME: &'static str = "avoid";
    type Senses = Obstacles;

    fn desire(&self, vehicle: &Vehicle, obstacles: &Obstacles) -> Option<Vec2> {
        // Cheap early exit: most agents are far from every obstacle.
        let is_near = |&(_, centre, disc): &(Id, Vec2, Obstacle)| {
            let reach = disc.radius + self.clearance + self.look_ahead.max(0.0);
            vehicle.arena.offset(vehicle.position, centre).length_squared() < reach * reach
        };
        if !obstacles.0.iter().any(is_near) {
            return None;
        }
        let (offset, radius) = self.blocking_obstacle(vehicle, obstacles)?;
        let (toward, distance) = (heading(offset), offset.length());
        let aside = toward.perp() * toward.perp_dot(vehicle.velocity).signum();
        vehicle.full_speed(rules::tangent(toward, aside, distance, radius))
    }

    fn weight(&self) -> f32 {
        self.weight
    }

    fn desire_all(all: &[Self], vehicles: &Vehicles, obstacles: &Obstacles, out: &mut Desires) {
        let mut margins = [0.0; BATCH];
        for (margin, avoid) in margins.iter_mut().zip(all) {
            *margin = avoid.clearance.abs() + avoid.look_ahead.abs();
        }
        let near = obstacles.rows_near(vehicles.positions, &margins, vehicles.arena, vehicles.simd);
        near.for_each(|row| record_desire(all, row, vehicles, obstacles, out));
    }

    fn draw(&self, vehicle: &Vehicle, obstacles: &Obstacles, canvas: &mut Canvas) {
        let (palette, obstacle) = (canvas.palette(), self.blocking_obstacle(vehicle, obstacles));
        let colour = if obstacle.is_some() { palette.red } else { palette.yellow };
        let tip = vehicle.position + heading(vehicle.velocity) * self.look_ahead;
        canvas.band(vehicle.position, tip, 2.0 * self.clearance, colour.faded(0.14));
        if let Some((offset, radius)) = obstacle {
            canvas.ring(vehicle.position + offset, radius, 1.0, colour.faded(0.6));
        }
    }
}

fn list_obstacles(
    mut list: ResMut<Obstacles>,
    obstacles: Query<(&Id, &Position, &Obstacle)>,
    arena: Res<Arena>,
) {
    list.0.clear();
    list.0.extend(
        obstacles.iter().map(|(id, centre, obstacle)| (*id, arena.wrap(centre.0), *obstacle)),
    );
    list.0.sort_unstable_by_key(|entry| entry.0);
}

/// Moves agents that are inside a solid obstacle to its edge, and removes their inward velocity.
pub(crate) fn push_out(
    mut agents: Query<(&mut Position, &mut Velocity), With<Avoid>>,
    obstacles: Res<Obstacles>,
    arena: Res<Arena>,
    workers: Res<Workers>,
) {
    let push = |(position, velocity): (&mut Position, &mut Velocity)| {
        for (centre, obstacle) in obstacles.iter().filter(|(_, obstacle)| obstacle.solid) {
            let offset = arena.offset(centre, position.0);
            if let Some((surface, rest)) =
                rules::collide(offset, velocity.0, obstacle.radius, heading)
            {
                (position.0, velocity.0) = (arena.wrap(centre + surface), rest);
            }
        }
    };
    for (mut positions, mut velocities) in agents.contiguous_iter_mut().into_iter().flatten() {
        let nanoseconds = positions.len() * obstacles.0.len();
        let chunks = positions.chunks_mut(2048).zip(velocities.chunks_mut(2048));
        workers.for_each(nanoseconds, chunks, |(positions, velocities)| {
            for (positions, velocities) in
                positions.chunks_mut(BATCH).zip(velocities.chunks_mut(BATCH))
            {
                let near = obstacles.rows_near(positions, &[0.0; BATCH], *arena, workers.simd());
                near.for_each(|row| push((&mut positions[row], &mut velocities[row])));
            }
        });
    }
}
