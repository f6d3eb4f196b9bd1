//! Continuous collision detection against walls, which prevents tunnelling at any speed.

use biotope_core::prelude::*;
use serde::{Deserialize, Serialize};

use crate::Walls;

/// The maximum number of walls that one move may slide along before it stops short.
const MAX_SLIDES: usize = 3;

/// Keeps an agent from crossing any wall. An agent that hits a wall slides along it. A game can
/// still teleport the agent, and a moving wall can pass over it.
#[derive(Component, Tunable, Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "reflect", derive(bevy_reflect::Reflect), reflect(Component, Default))]
#[require(Velocity)]
pub struct Confined {
    /// How far its middle stays from a wall where there is room, in world units.
    #[param(limits = 0.0..=1e6, slider = 0.0..=50.0, unit = "units")]
    pub radius: f32,
    /// The position at which this step's move began, or `None` if it has not been recorded yet.
    #[serde(skip)]
    #[cfg_attr(feature = "reflect", reflect(ignore))]
    start: Option<Vec2>,
}

impl Confined {
    /// Creates the component for a body of `radius` world units.
    pub fn new(radius: f32) -> Self {
        Self { radius, start: None }
    }
}

pub(super) fn record_starts(mut agents: Query<(&Position, &mut Confined)>) {
    agents.iter_mut().for_each(|(position, mut confined)| confined.start = Some(position.0));
}

pub(super) fn confine(
    mut agents: Query<(&mut Position, &mut Velocity, &Confined)>,
    walls: Res<Walls>,
    arena: Res<Arena>,
    workers: Res<Workers>,
) {
    const CHUNK: usize = 512;
    let tables = agents.contiguous_iter_mut().into_iter().flatten();
    for (mut positions, mut velocities, bodies) in tables.filter(|_| !walls.segments().is_empty()) {
        let chunks =
            positions.chunks_mut(CHUNK).zip(velocities.chunks_mut(CHUNK)).zip(bodies.chunks(CHUNK));
        workers.for_each(bodies.len() * 60, chunks, |((positions, velocities), bodies)| {
            for ((position, velocity), body) in positions.iter_mut().zip(velocities).zip(bodies) {
                body.correct(&mut position.0, &mut velocity.0, &walls, &arena);
            }
        });
    }
}

impl Confined {
    /// Corrects this step's move so that the straight line from its start crosses no wall.
    fn correct(&self, position: &mut Vec2, velocity: &mut Vec2, walls: &Walls, arena: &Arena) {
        let start = arena.wrap(self.start.unwrap_or(*position));
        let wraps = arena.wraps && !arena.bounds().contains(start + *velocity);
        let wanted = if wraps { start + *velocity } else { *position };
        let mut end = slide(walls, start, wanted, self.radius);
        if end != wanted {
            *velocity = end - start;
        }
        if let Some(offset) = walls.nearest(end, self.radius) {
            let outward = -offset.normalize_or_zero();
            let freed = end + offset + outward * self.radius;
            if walls.is_clear(start, freed) {
                end = freed;
                *velocity -= outward * velocity.dot(outward).min(0.0);
            }
        }
        *position = arena.wrap(end);
        // A move across a wrapping edge continues on the opposite side, and may hit a wall there.
        let wrap_count = ((end - *position) / arena.size()).abs().max_element();
        if wrap_count > 1.5
            || (wrap_count > 0.0 && !walls.is_clear(start + (*position - end), *position))
        {
            (*position, *velocity) = (start, Vec2::ZERO);
        }
    }
}

/// Collide and slide: the end of a move from `start` toward `wanted` that is deflected along the
/// walls that it hits, staying up to `radius` away from them.
fn slide(walls: &Walls, start: Vec2, wanted: Vec2, radius: f32) -> Vec2 {
    let Some(first) = walls.first_hit(start, wanted) else {
        return wanted;
    };
    // A gap large enough that rounding cannot put the agent on the wall's other side.
    let min_gap = start.abs().max(wanted.abs()).max_element() * 1e-5 + 1e-6;
    let (mut end, mut wall) = (wanted, first.0);
    for _ in 0..MAX_SLIDES {
        let normal = wall.normal_toward(start);
        let gap = normal.dot(start - wall.start).min(radius).max(min_gap);
        end += normal * (gap - normal.dot(end - wall.start));
        match walls.first_hit(start, end) {
            Some((next, _)) => wall = next,
            None => return end,
        }
    }
    // Sliding has not found a clear move, so stop short of the first hit.
    let way = wanted - start;
    let short = start + way * (first.1 - radius.max(min_gap) / way.length()).max(0.0);
    if walls.is_clear(start, short) { short } else { start }
}
