//! The `pursuit` scene: a pursuer aims at the quarry's predicted position, and competes with a
//! seeker that aims at its current one.

use biotope_engine::prelude::*;
use serde::{Deserialize, Serialize};

use crate::parts::targets;
use crate::parts::vehicles::{self, Fleet, Vehicles};
use crate::{
    Contain, Equip, Evade, Limits, Pursue, Seek, Steering, Target, Threat, Wander, apply_limits,
    explained,
};

pub(crate) fn scene() -> Scene {
    Scene::new("pursuit", "Pursuit", "Head for where the quarry will be, not where it is.")
        .look_for(
            "The pursuer works out how long it needs to reach the quarry, and seeks the yellow \
             ring: where the quarry will be by then. The seeker is just as fast, but always ends \
             up on the quarry's tail. After a catch the quarry starts again elsewhere.",
        )
        .try_this(
            "Take the foresight down to zero, or let the quarry evade, and compare the scores.",
        )
        .rule(&[
            "time = until the two could meet, at most {foresight}",
            "aim = the quarry + its velocity × time",
            "desired = toward the aim, at {max_speed}",
            "force = desired − velocity, at most {max_force}",
        ])
        .keywords("vehicle pursue evade chase intercept predator prey hunter")
        .credit(super::REYNOLDS)
        .params(Chase::default())
        .with(
            Vehicles { count: 1, limits: Limits::new(3.6, 0.12), wraps: false, trails: 120 }
                .steered_by::<Pursue>(),
        )
        .build(|app| _ = app.init_resource::<Score>().save_resource::<Score>("score"))
        .spawn(spawn)
        .tune(tune)
        .tune(apply_limits::<Seek>)
        .step(Stage::Interact, catch)
        .draw(draw)
        .with(explained::<Seek>)
        .with(explained::<Evade>)
        .counter("catches", "How often a pursuer has got there first.", |score: Res<Score>| {
            score.pursuers
        })
        .counter("seeker_catches", "How often the seeker has.", |score: Res<Score>| score.seeker)
        .with(targets::measure_distance)
        .show(&["thoughts", "catches", "seeker_catches"])
        .preset("evasion", "The quarry looks ahead too, and dodges.", "evade=1.5 quarry_speed=3.2")
        .preset(
            "pack",
            "Five pursuers after a quarry that outruns them.",
            "count=5 quarry_speed=4.4 evade=1.5",
        )
        .thumbnail_at(62)
}

#[derive(Resource, Params, Clone)]
#[params(group = "Behaviour")]
struct Chase {
    /// The farthest that a pursuer looks ahead. At 0 it merely seeks.
    #[param(default = 120.0, limits = 0.0..=1e4, slider = 0.0..=200.0, unit = "steps")]
    foresight: f32,
    /// How fast the quarry is.
    #[param(default = 2.6, limits = 0.0..=1000.0, slider = 0.0..=8.0, unit = "units/step")]
    quarry_speed: f32,
    /// How strongly the quarry flees where the nearest hunter will be.
    #[param(default = 0.0, limits = 0.0..=100.0, slider = 0.0..=4.0)]
    evade: f32,
    /// How strongly the quarry roams. At 0 it flies straight between the walls.
    #[param(default = 0.12, limits = 0.0..=100.0, slider = 0.0..=2.0)]
    wander: f32,
    /// How near a hunter must come to catch it.
    #[param(default = 14.0, limits = 0.0..=1e4, slider = 1.0..=60.0, unit = "units")]
    catch_radius: f32,
}

#[derive(Resource, Default, Serialize, Deserialize)]
struct Score {
    pursuers: u64,
    seeker: u64,
}

fn spawn(mut commands: Commands, mut starts: Starts, arena: Res<Arena>, chase: Res<Chase>) {
    let corner = Rect::from_corners(arena.size() * vec2(0.35, 0.08), arena.size() * vec2(0.5, 0.2));
    let starts = starts.placed(|stream| (stream.point_in(corner), Vec2::ZERO));
    if let Some(&(_, position, velocity)) = starts.first() {
        commands.spawn((position, velocity, Seek::new(1.0), Threat));
    }
    commands
        .spawn_batch(starts.into_iter().map(|start| (start, Fleet, Pursue::new(1.0, 0.0), Threat)));
    let crossing =
        (Position(arena.size() * vec2(0.15, 0.8)), Velocity(Vec2::X * chase.quarry_speed));
    commands.spawn((crossing, Target, Draggable::within(16.0), Contain::new(2.0, 70.0)));
}

fn tune(
    chase: Res<Chase>,
    mut pursuers: Query<&mut Pursue>,
    mut quarry: Query<&mut Steering, With<Target>>,
    mut evade: Equip<Evade, Target>,
    mut wander: Equip<Wander, Target>,
) {
    pursuers.iter_mut().for_each(|mut pursue| pursue.foresight = chase.foresight);
    quarry.iter_mut().for_each(|mut steering| *steering = Steering::new(chase.quarry_speed, 0.12));
    evade.all(Evade::new(chase.evade, 130.0, 25.0));
    wander.each(true, |_, now| Wander {
        weight: chase.wander,
        ..now.copied().unwrap_or(Wander::new(0.0))
    });
}

fn catch(
    quarry: Single<(&Id, &mut Position, &mut Velocity, Option<&mut Trail>), With<Target>>,
    hunters: Query<(&Position, Has<Fleet>), (With<Threat>, Without<Target>)>,
    mut score: ResMut<Score>,
    chase: Res<Chase>,
    arena: Res<Arena>,
    random: Random,
) {
    let (id, mut position, mut velocity, trail) = quarry.into_inner();
    let gap = |point: Vec2, fleet: bool| {
        let side = hunters.iter().filter(|hunter| hunter.1 == fleet);
        side.map(|hunter| hunter.0.distance(point)).fold(f32::MAX, f32::min)
    };
    let (pursuer, seeker) = (gap(position.0, true), gap(position.0, false));
    if pursuer.min(seeker) >= chase.catch_radius {
        return;
    }
    score.pursuers += u64::from(pursuer <= seeker);
    score.seeker += u64::from(seeker <= pursuer);

    let mut stream = random.stream("escape", *id);
    let area = Rect::from_center_size(arena.size() / 2.0, arena.size() * 0.75);
    let places = [(); 4].map(|()| stream.point_in(area)).into_iter();
    let safest = places.max_by(|a, b| a.distance(position.0).total_cmp(&b.distance(position.0)));
    (position.0, velocity.0) =
        (safest.unwrap_or_default(), stream.direction() * chase.quarry_speed);
    trail.into_iter().for_each(|mut trail| trail.lift());
}

fn draw(
    InMut(canvas): InMut<Canvas>,
    extras: Query<((&Position, &Velocity, Option<&Trail>), Has<Target>), Without<Fleet>>,
    arena: Res<Arena>,
) {
    let palette = canvas.palette();
    for (body, is_quarry) in &extras {
        let (name, colour) =
            if is_quarry { ("quarry", palette.orange) } else { ("seeker", palette.muted) };
        vehicles::draw_extra(canvas, &arena, body, name, colour);
    }
}
