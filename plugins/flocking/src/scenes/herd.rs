//! O'Brien's herd: follow whoever is in front.

use biotope_engine::math::heading;
use biotope_engine::prelude::*;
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
        .build(|app| _ = app.init_resource::<Outlooks>().save_component::<Beast>("beast"))
        .spawn(spawn)
        .tune(|mut hash: ResMut<SpatialHash<Beast>>| hash.kind = IndexKind::AllPairs)
        .step(Stage::Sense, look_ahead)
        .step(Stage::Move, follow)
        .with(crowd::measured::<Beast, Outlooks>(|outlooks| crowd::mean_count(outlooks.0.iter().map(|outlook| outlook.seen))))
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

/// It faces somewhere even when it stands still.
#[derive(Component, Serialize, Deserialize)]
#[require(Velocity)]
struct Beast {
    facing: Vec2,
}

/// What one beast makes of what it sees.
#[derive(Clone, Copy, Default)]
struct Outlook {
    seen: u32,
    facing: Vec2,
    speed: f32,
}

/// By slot.
#[derive(Resource, Default)]
struct Outlooks(Vec<Outlook>);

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
    mut outlooks: ResMut<Outlooks>,
    beasts: Query<&Beast>,
    herd: Res<SpatialHash<Beast>>,
    instincts: Res<Instincts>,
    workers: Res<Workers>,
) {
    let (all, sector) = (herd.points(), Cone::new(instincts.sector));
    let facing = |slot: usize| beasts.get(herd.entity(slot)).map_or(Vec2::X, |beast| beast.facing);
    outlooks.0.resize(all.len(), Outlook::default());
    workers.for_each(
        all.len() * all.len() * 5,
        outlooks.0.iter_mut().enumerate(),
        |(own, outlook)| {
            let ahead = facing(own);
            let (mut seen, mut bearings, mut speeds, mut nearest) =
                (0, Vec2::ZERO, 0.0, (f32::MAX, own));
            for (slot, other) in all.iter().enumerate() {
                let offset = herd.arena().offset(all[own].position, other.position);
                if offset.length_squared() > 0.0 && sector.contains(ahead, offset) {
                    let distance = offset.length();
                    (seen, bearings, speeds) =
                        (seen + 1, bearings + offset / distance, speeds + other.velocity.length());
                    nearest = if distance < nearest.0 { (distance, slot) } else { nearest };
                }
            }
            let (facing, speed) = match nearest {
                _ if seen == 0 => (ahead, all[own].velocity.length() * instincts.decay),
                (distance, slot) if distance <= instincts.copy_radius => {
                    (facing(slot), all[slot].velocity.length())
                }
                _ => (bearings.normalize_or(ahead), speeds / seen as f32),
            };
            *outlook = Outlook { seen, facing, speed: speed.min(instincts.max_speed) };
        },
    );
}

fn follow(
    mut beasts: Query<(Entity, &mut Beast, &mut Position, &mut Velocity)>,
    outlooks: Res<Outlooks>,
    herd: Res<SpatialHash<Beast>>,
) {
    for (entity, mut beast, mut position, mut velocity) in &mut beasts {
        if let Some(outlook) = herd.slot(entity).map(|slot| outlooks.0[slot]) {
            (beast.facing, velocity.0) = (outlook.facing, outlook.facing * outlook.speed);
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
    outlooks: Res<Outlooks>,
    herd: Res<SpatialHash<Beast>>,
    instincts: Res<Instincts>,
) {
    if let (Ok(beast), Some(slot)) = (beasts.get(inspection.entity), herd.slot(inspection.entity)) {
        let is_seen = |offset: Vec2| {
            offset != Vec2::ZERO && Cone::new(instincts.sector).contains(beast.facing, offset)
        };
        crowd::list_neighbours(inspection, &herd, 1e7, is_seen);
        inspection.force("next velocity", outlooks.0[slot].facing * outlooks.0[slot].speed);
    }
}
