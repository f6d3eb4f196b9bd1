//! The `herd` scene: O'Brien's model, in which each animal follows those in a sector ahead of it.

use biotope_engine::math::heading;
use biotope_engine::prelude::*;
use biotope_engine::spatial::Index;
use fearless_simd::dispatch;
use serde::{Deserialize, Serialize};

use super::crowd;
use crate::sums::Cone;

pub(crate) fn scene() -> Scene {
    Scene::new("herd", "Herd", "Each beast follows whoever it sees in a narrow sector ahead.")
        .look_for(
            "A beast sees only what is inside its sector, but at any distance. It takes the mean \
             speed of those that it sees and heads for their mean bearing. When one is very \
             close it copies that one instead, and so files form.",
        )
        .try_this("Click a beast to see whom it follows. Narrow the sector, and lower the decay to make the lost ones stop.")
        .rule(&[
            "look ahead, through an angle of {sector}",
            "if the nearest is within {copy_radius}: copy it",
            "else if any are seen: take their mean speed, and head for their mean bearing",
            "else: speed ×= {decay}",
            "the speed is at most {max_speed}",
        ])
        .keywords("boids cattle sheep stampede animals swarm")
        .credit("Larry O'Brien's herd, in Bruce Eckel's Thinking in Java, with a circular mean of the bearings.")
        .params(Instincts::default())
        .params(Population::of(50))
        .limits("count", 0.0..=5_000.0)
        .slider("count", 1.0..=1_000.0)
        .params(Arena::wrapping(640.0, 480.0))
        .with(Trails::behind::<Beast>(30))
        .plugin(SpatialHashPlugin::<Beast>::default())
        .build(|app| _ = app.init_resource::<NextMotions>().save_component::<Beast>("beast"))
        .spawn(spawn)
        .tune(|mut hash: ResMut<SpatialHash<Beast>>| hash.kind = IndexKind::AllPairs)
        .step(Stage::Sense, look_ahead)
        .step(Stage::Move, follow)
        .with(crowd::measured::<Beast, NextMotions>(NextMotions::mean_seen))
        .draw(draw)
        .inspect(inspect)
        .preset("stampede", "The original's pace.", "start_speed=20 trails=12")
        .preset("blinkered", "A slit to see through; the lost slow down.", "sector=8 decay=0.97 count=120")
        .preset("caravans", "Many more, with their tracks.", "count=300 sector=20 trails=90")
        .reusable()
}

#[derive(Resource, Params, Clone)]
#[params(group = "Rules")]
struct Instincts {
    /// The angle that a beast sees, from edge to edge.
    #[param(default = 45.0, limits = 0.0..=360.0, slider = 0.0..=180.0, unit = "degrees")]
    sector: f32,
    /// If the nearest that it sees is this close, it copies that one's heading and speed.
    #[param(default = 10.0, limits = 0.0..=1e6, slider = 0.0..=60.0, unit = "units")]
    copy_radius: f32,
    /// What its speed is multiplied by in each step in which it sees no one.
    #[param(default = 1.0, limits = 0.0..=10.0, slider = 0.8..=1.05)]
    decay: f32,
    /// The fastest that a beast goes.
    #[param(default = 20.0, limits = 0.0..=1000.0, slider = 0.0..=30.0, unit = "units/step")]
    max_speed: f32,
    /// Speeds at the start are spread from zero up to this.
    #[param(default = 4.0, limits = 0.0..=1000.0, slider = 0.0..=20.0, unit = "units/step", restart)]
    start_speed: f32,
}

/// A member of the herd. `facing` is stored separately from the velocity, so that it is defined at
/// rest.
#[derive(Component, Serialize, Deserialize)]
#[require(Velocity)]
struct Beast {
    facing: Vec2,
}

/// The heading and speed that a beast takes next, and the number of others that it sees.
#[derive(Clone, Copy, Default)]
struct NextMotion {
    seen: u32,
    facing: Vec2,
    speed: f32,
}

/// Each beast's next motion, indexed by slot.
#[derive(Resource, Default)]
struct NextMotions(Vec<NextMotion>);

impl NextMotions {
    fn mean_seen(&self) -> f64 {
        let total: u64 = self.0.iter().map(|motion| u64::from(motion.seen)).sum();
        total as f64 / self.0.len().max(1) as f64
    }
}

/// The number of beasts in one vectorised batch.
const LANES: usize = 16;

/// For each beast in a batch, sums over the others in its sector.
#[derive(Default)]
struct SectorSums {
    seen: [u32; LANES],
    bearings: [[f32; LANES]; 2],
    speeds: [f32; LANES],
    /// The distance to the nearest beast in the sector, whose slot is in `nearest`.
    min_distance: [f32; LANES],
    nearest: [u32; LANES],
}

impl SectorSums {
    /// Sums over the whole herd, given each lane's position and facing direction. The inner loop is
    /// branchless, so that the compiler vectorises it.
    #[inline(always)]
    fn of([xs, ys, facing_xs, facing_ys]: [[f32; LANES]; 4], herd: &Index, sector: Cone) -> Self {
        let (mut sums, arena) =
            (Self { min_distance: [f32::MAX; LANES], ..Self::default() }, *herd.arena());
        for (slot, other) in (0..).zip(herd.points()) {
            let speed = other.velocity.length();
            for lane in 0..LANES {
                let offset = arena.offset(vec2(xs[lane], ys[lane]), other.position);
                let distance = offset.length();
                let is_seen = (distance > 0.0)
                    & sector.contains(vec2(facing_xs[lane], facing_ys[lane]), offset);
                let if_seen = |value: f32| {
                    f32::from_bits(value.to_bits() & u32::from(is_seen).wrapping_neg())
                };
                sums.seen[lane] += u32::from(is_seen);
                sums.bearings[0][lane] += if_seen(offset.x / distance);
                sums.bearings[1][lane] += if_seen(offset.y / distance);
                sums.speeds[lane] += if_seen(speed);
                let is_nearest = is_seen & (distance < sums.min_distance[lane]);
                sums.min_distance[lane] =
                    if is_nearest { distance } else { sums.min_distance[lane] };
                sums.nearest[lane] = if is_nearest { slot } else { sums.nearest[lane] };
            }
        }
        sums
    }
}

fn spawn(mut commands: Commands, mut starts: Starts, arena: Res<Arena>, instincts: Res<Instincts>) {
    let starts = starts.placed(|stream| {
        (
            stream.point_in(arena.bounds()),
            stream.direction() * stream.range(0.0..instincts.start_speed),
        )
    });
    commands
        .spawn_batch(starts.into_iter().map(|start| (start, Beast { facing: heading(start.2.0) })));
}

fn look_ahead(
    mut motions: ResMut<NextMotions>,
    beasts: Query<&Beast>,
    herd: Res<SpatialHash<Beast>>,
    instincts: Res<Instincts>,
    workers: Res<Workers>,
) {
    let (all, sector) = (herd.points(), Cone::new(instincts.sector));
    let facing = |slot: usize| beasts.get(herd.entity(slot)).map_or(Vec2::X, |beast| beast.facing);
    motions.0.resize(all.len(), NextMotion::default());
    let batches = (0..).step_by(LANES).zip(motions.0.chunks_mut(LANES));
    workers.for_each(all.len() * all.len(), batches, |(first, motions)| {
        let mut lanes = [[0.0; LANES]; 4];
        for (lane, own) in (first..first + motions.len()).enumerate() {
            (lanes[0][lane], lanes[1][lane]) = all[own].position.into();
            (lanes[2][lane], lanes[3][lane]) = facing(own).into();
        }
        let sums = dispatch!(workers.simd().level(), _ => SectorSums::of(lanes, &herd, sector));
        for (lane, motion) in motions.iter_mut().enumerate() {
            let (own, seen, nearest) = (first + lane, sums.seen[lane], sums.nearest[lane] as usize);
            let (facing, speed) = if seen == 0 {
                (facing(own), all[own].velocity.length() * instincts.decay)
            } else if sums.min_distance[lane] <= instincts.copy_radius {
                (facing(nearest), all[nearest].velocity.length())
            } else {
                let bearings = vec2(sums.bearings[0][lane], sums.bearings[1][lane]);
                (bearings.normalize_or(facing(own)), sums.speeds[lane] / seen as f32)
            };
            *motion = NextMotion { seen, facing, speed: speed.min(instincts.max_speed) };
        }
    });
}

fn follow(
    mut beasts: Query<(Entity, &mut Beast, &mut Position, &mut Velocity)>,
    motions: Res<NextMotions>,
    herd: Res<SpatialHash<Beast>>,
) {
    for (entity, mut beast, mut position, mut velocity) in &mut beasts {
        if let Some(motion) = herd.slot(entity).map(|slot| motions.0[slot]) {
            (beast.facing, velocity.0) = (motion.facing, motion.facing * motion.speed);
            position.0 = herd.arena().wrap(position.0 + velocity.0);
        }
    }
}

fn draw(
    InMut(canvas): InMut<Canvas>,
    beasts: Query<(Entity, &Id, &Beast, &Position, Option<&Trail>)>,
    instincts: Res<Instincts>,
    arena: Res<Arena>,
) {
    const GOLDEN_ANGLE: f32 = 2.399_963;
    let (palette, angle) = (canvas.palette(), instincts.sector.to_radians());
    for (entity, id, beast, position, trail) in &beasts {
        let colour = palette.compass(Vec2::from_angle((id.0 % 10_000) as f32 * GOLDEN_ANGLE));
        if canvas.selected() == Some(entity) {
            canvas.sector(
                position.0,
                beast.facing,
                arena.size().length() / 2.0,
                angle,
                colour.faded(0.12),
            );
        }
        canvas.trails(trail.map(|trail| (position, trail)).into_iter(), &arena, 1.0, |_| {
            colour.faded(0.5)
        });
        canvas.sector(position.0, beast.facing, 20.0, angle, colour.faded(0.7));
        canvas.disc(position.0, 2.0, colour);
    }
}

fn inspect(
    InMut(inspection): InMut<Inspection>,
    beasts: Query<&Beast>,
    motions: Res<NextMotions>,
    herd: Res<SpatialHash<Beast>>,
    instincts: Res<Instincts>,
) {
    if let (Ok(beast), Some(slot)) = (beasts.get(inspection.entity), herd.slot(inspection.entity)) {
        let is_seen = |offset: Vec2| {
            offset != Vec2::ZERO && Cone::new(instincts.sector).contains(beast.facing, offset)
        };
        crowd::list_neighbours(inspection, &herd, 1e7, is_seen);
        inspection.force("next velocity", motions.0[slot].facing * motions.0[slot].speed);
    }
}
