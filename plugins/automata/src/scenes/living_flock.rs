//! The `living-flock` scene: a Life-like automaton whose cells are boids, and whose neighbourhoods
//! are each boid's nearest flockmates.

use biotope_engine::files::AGENTS;
use biotope_engine::prelude::*;
use biotope_engine::{Column, Table, moving_agents};
use biotope_flocking::{Boid, Sight, boid_rules};
use serde::{Deserialize, Serialize};

use super::counted_rule;
use crate::life::rule::CachedCounts;
/// The number of nearest boids that count as neighbours, to match the Moore neighbourhood.
const NEIGHBOURS: usize = 8;

pub(crate) fn scene() -> Scene {
    Scene::new(
        "living-flock",
        "Living flock",
        "Boids are the cells, so a cell's neighbours keep changing.",
    )
    .look_for(
        "Each boid counts the living among the eight nearest that it sees, and is born with three and \
             survives with two to four. The dead fly on, in grey. Life flickers through the flocks, \
             dies out in stragglers, and jumps across when two flocks meet.",
    )
    .try_this(
        "Type Conway's B3/S23, which cannot last without a grid, and then spark the flocks \
             that have gone dark. Shorten the period, or loosen the flock.",
    )
    .rule(&[
        "flock, by {separation}, {alignment} and {cohesion}",
        "every {period} steps:",
        "  n = how many of the nearest 8 within {radius} live",
        "  be born or survive as {rule} says for n",
    ])
    .keywords("boids conway game of life ca cellular automaton moving cells")
    .credit(
        "Moving cells, as Daniel Shiffman's The Nature of Code suggests, on Craig Reynolds' boids.",
    )
    .params(Rules::default())
    .checks("rule", counted_rule)
    .with(boid_rules)
    .params(Population::of(900))
    .limits("count", 0.0..=200_000.0)
    .params(Arena::wrapping(1280.0, 720.0))
    .reads(AGENTS)
    .build(|app| _ = app.save_component::<Living>("living"))
    .spawn(spawn)
    .step(Stage::Breed, live_and_die)
    .overlay(
        "links",
        "A line from each living boid to the living among its eight nearest.",
        draw_links,
    )
    .draw(draw)
    .inspect(inspect)
    .tool("spark", "Bring the boids near the pointer to life.", spark)
    .counter("count", "The number of boids.", |boids: Query<&Living>| boids.count() as u64)
    .counter("population", "The number of living boids.", |boids: Query<&Living>| {
        boids.iter().filter(|boid| boid.alive).count() as u64
    })
    .table(table)
    .show(&["population", "links"])
    .preset(
        "wildfire",
        "Nobody survives, and two or three sparks light another.",
        "rule=B23/S density=0.1 period=5",
    )
    .preset(
        "vote",
        "Each follows the majority, and whole flocks take sides.",
        "rule=B5678/S45678 density=0.5",
    )
    .preset("crowded", "Five thousand cells.", "count=5000 width=2800 height=1580")
    .thumbnail_at(400)
}

#[derive(Resource, Params, Clone)]
#[params(group = "Life")]
struct Rules {
    /// The numbers of living neighbours at which a boid is born (B) and survives (S).
    #[param(default = "B3/S234".to_owned())]
    rule: String,
    /// The steps from one generation to the next.
    #[param(default = 10, limits = 1..=10_000, slider = 1..=120, log, unit = "steps")]
    period: u32,
    /// The share of the boids that start alive.
    #[param(default = 0.4, limits = 0.0..=1.0, restart)]
    density: f32,
}

/// A boid's state in the current and previous generations.
#[derive(Component, Clone, Copy, Serialize, Deserialize)]
struct Living {
    alive: bool,
    was_alive: bool,
}

fn spawn(mut commands: Commands, mut starts: Starts, rules: Res<Rules>, random: Random) {
    let boid = |start: (Id, Position, Velocity)| {
        let alive = random.stream("alive", start.0).unit() < rules.density;
        (start, Boid::default(), Living { alive, was_alive: alive })
    };
    commands.spawn_batch(starts.scattered().into_iter().map(boid).collect::<Vec<_>>());
}

/// Yields the slot of, and the offset to, each of the `NEIGHBOURS` nearest other boids within
/// `radius`. Ties are broken by source index, so that the result is deterministic.
fn nearest(
    hash: &SpatialHash<Boid>,
    slot: usize,
    radius: f32,
) -> impl Iterator<Item = (usize, Vec2)> + use<> {
    let mut best = [(f32::INFINITY, u32::MAX, 0, Vec2::ZERO); NEIGHBOURS];
    for (other, offset) in
        hash.within(hash.points()[slot].position, radius).filter(|&(other, _)| other != slot)
    {
        let key = (offset.length_squared(), hash.sources()[other]);
        if key < (best[NEIGHBOURS - 1].0, best[NEIGHBOURS - 1].1) {
            let place = best.partition_point(|known| (known.0, known.1) < key);
            best[place..].rotate_right(1);
            best[place] = (key.0, key.1, other, offset);
        }
    }
    best.into_iter().filter(|found| found.0.is_finite()).map(|found| (found.2, found.3))
}

fn living_neighbours(
    hash: &SpatialHash<Boid>,
    slot: usize,
    sight: &Sight,
    boids: &Query<&Living>,
) -> impl Iterator<Item = Vec2> {
    let is_alive = |slot: usize| boids.get(hash.entity(slot)).is_ok_and(|boid| boid.alive);
    nearest(hash, slot, sight.radius)
        .filter(move |&(other, _)| is_alive(other))
        .map(|(_, offset)| offset)
}

fn live_and_die(
    mut boids: Query<&mut Living>,
    hash: Res<SpatialHash<Boid>>,
    sight: Res<Sight>,
    rules: Res<Rules>,
    clock: Res<Clock>,
    workers: Res<Workers>,
    mut parsed: Local<CachedCounts>,
    mut seen: Local<Vec<u32>>,
) -> Outcome {
    const CHUNK: usize = 512;
    if !(clock.step + 1).is_multiple_of(rules.period.into()) {
        return Ok(());
    }
    let (counts, before) = (parsed.of(&rules.rule)?, boids.as_readonly());
    seen.resize(hash.points().len(), 0);
    workers.for_each(
        seen.len() * 400,
        (0..).step_by(CHUNK).zip(seen.chunks_mut(CHUNK)),
        |(first, seen)| {
            for (slot, seen) in (first..).zip(seen) {
                *seen = living_neighbours(&hash, slot, &sight, &before).count() as u32;
            }
        },
    );
    for (slot, &seen) in seen.iter().enumerate() {
        if let Ok(mut boid) = boids.get_mut(hash.entity(slot)) {
            *boid = Living { alive: counts.lives(boid.alive, seen), was_alive: boid.alive };
        }
    }
    Ok(())
}

fn spark(In(gesture): In<Gesture>, mut boids: Query<(&Position, &mut Living)>) {
    const REACH: f32 = 30.0;
    for (position, mut boid) in &mut boids {
        boid.alive |= gesture.distance(position.0) < REACH;
    }
}

fn draw(InMut(canvas): InMut<Canvas>, boids: Query<(&Position, &Velocity, &Living)>) {
    let palette = canvas.palette();
    let kinds = [
        (false, false, palette.muted.faded(0.35)),
        (true, false, palette.muted.faded(0.7)),
        (true, true, palette.orange),
        (false, true, palette.yellow),
    ];
    for (was_alive, alive, colour) in kinds {
        let kind = boids
            .iter()
            .filter(move |(.., boid)| (boid.was_alive, boid.alive) == (was_alive, alive));
        canvas
            .crowd(kind.map(|(position, velocity, _)| (position.0, velocity.0)), 13.0, |_| colour);
    }
}

fn draw_links(
    InMut(canvas): InMut<Canvas>,
    boids: Query<&Living>,
    hash: Res<SpatialHash<Boid>>,
    sight: Res<Sight>,
) {
    const MAX_LINKED: usize = 3_000;
    let (colour, visible) = (canvas.palette().orange.faded(0.22), canvas.view().visible());
    let shown =
        hash.points().iter().enumerate().filter(|(_, point)| visible.contains(point.position));
    let living =
        shown.filter(|&(slot, _)| boids.get(hash.entity(slot)).is_ok_and(|boid| boid.alive));
    if living.clone().nth(MAX_LINKED).is_none() {
        for (slot, point) in living {
            for offset in living_neighbours(&hash, slot, &sight, &boids) {
                canvas.line(point.position, point.position + offset, 1.0, colour);
            }
        }
    }
}

fn inspect(
    InMut(inspection): InMut<Inspection>,
    boids: Query<&Living>,
    hash: Res<SpatialHash<Boid>>,
    sight: Res<Sight>,
) {
    if let Some((boid, slot)) = boids.get(inspection.entity).ok().zip(hash.slot(inspection.entity))
    {
        inspection.neighbours = living_neighbours(&hash, slot, &sight, &boids).collect();
        inspection.value("state", if boid.alive { "alive" } else { "dead" });
        inspection.value("living neighbours", inspection.neighbours.len());
    }
}

fn table(
    agents: Query<(&Id, &Position, &Velocity), With<Living>>,
    boids: Query<(&Id, &Living)>,
) -> Table {
    let (mut table, by_id) = (moving_agents(agents), boids.iter().sort::<&Id>());
    table.extend([("alive", Column::Whole(by_id.map(|(_, boid)| boid.alive.into()).collect()))]);
    table
}
