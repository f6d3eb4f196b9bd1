//! The `crowd` scene: a weighted mix of any of the steering behaviours.

mod variation;

use biotope_engine::math::mean;
use biotope_engine::prelude::*;
use variation::Variation;

use crate::parts::vehicles::{self, Fleet, Vehicles};
use crate::parts::{self, draw_walls, field, road, targets};
use crate::{
    Arrive, Contain, Equip, Evade, Flee, FlowField, FollowFlow, FollowPath, Limits, Obstacles,
    Path, Pursue, Seek, Separate, Wander, explained,
};

const WALL_MARGIN: f32 = 40.0;

/// How near a target must be to be fled or evaded, in world units.
const FEAR_RADIUS: f32 = 150.0;

pub(crate) fn scene() -> Scene {
    Scene::new("crowd", "Crowd", "Mix any behaviours: the weights decide who wins.")
        .look_for(
            "Everyone seeks the target, keeps clear of the others and steers round the obstacles. \
             The forces are simply weighted and added. Click a vehicle to see each of them.",
        )
        .try_this("Mix in any other behaviour. Raise the variety and no two are alike, or give them moods.")
        .rule(&[
            "force = {separation} × keep apart + {seek} × seek + {avoid} × avoid obstacles + each other weight × its behaviour",
            "each behaviour is at most {max_force}",
            "velocity += force, at most {max_speed}",
        ])
        .keywords("vehicles people pedestrians obstacle avoidance weights combine")
        .credit(super::REYNOLDS)
        .params(Mix::default())
        .params(Variation::default())
        .draw(draw_scenery)
        .with(Vehicles { count: 150, limits: Limits::new(3.0, 0.2), wraps: false, trails: 24 }.steered_by::<Seek>())
        .limits("count", 0.0..=100_000.0)
        .spawn(vehicles::scatter)
        .with(targets::hopping_every(320))
        .with(parts::obstacles::<Fleet>(6))
        .with(road::part)
        .tune(show_path)
        .with(field::part)
        .tools_need("path", &["add-point"]).tools_need("flow", &["paint", "unpaint"]).tune(equip_behaviours)
        .with(variation::part)
        .with(explained::<Separate>)
        .with(explained::<Arrive>)
        .with(explained::<Flee>)
        .with(explained::<Pursue>)
        .with(explained::<Evade>)
        .with(explained::<Wander>)
        .with(explained::<Contain>)
        .with(explained::<FollowFlow>)
        .with(explained::<FollowPath>)
        .metric("spacing", "The mean distance to the nearest other vehicle, counted up to 50 units.", spacing)
        .counter("inside", "How many are inside an obstacle.", inside)
        .show(&["distance", "spacing"])
        .preset("individuals", "No two alike: the fast arrive first.", "variety=0.7 trails=45")
        .preset("breathing", "A sine drives the personal space.", "separation_radius=sine:8:45:300 hop_every=0 obstacles=0 count=250")
        .preset("shy", "Whoever feels crowded backs off.", "mood=crowding mood_strength=1 hop_every=0")
        .preset("shoal", "Wander with the current, and flee the target.", "seek=0 flee=1.5 wander=0.3 flow=0.4 walls=2 count=300 separation=0.8 follow_pointer=true")
        .preset("race", "Round a track, with rocks on it.", "seek=0 path=1.2 separation=0.7 path_radius=36 obstacle_radius=18 variety=0.3 hop_every=0")
        .thumbnail_at(390)
}

#[derive(Resource, Params, Clone)]
#[params(group = "Weights")]
struct Mix {
    /// Away from those who are too close.
    #[param(default = 1.5, limits = 0.0..=100.0, slider = 0.0..=4.0)]
    separation: f32,
    /// How close is too close.
    #[param(default = 20.0, limits = 0.0..=1e4, slider = 0.0..=60.0, unit = "units")]
    separation_radius: f32,
    /// Toward the nearest target.
    #[param(default = 0.5, limits = 0.0..=100.0, slider = 0.0..=4.0)]
    seek: f32,
    /// Toward it, slowing down on the way in.
    #[param(default = 0.0, limits = 0.0..=100.0, slider = 0.0..=4.0)]
    arrive: f32,
    /// Away from a target within 150 units.
    #[param(default = 0.0, limits = 0.0..=100.0, slider = 0.0..=4.0)]
    flee: f32,
    /// Toward where a target that follows the pointer will be.
    #[param(default = 0.0, limits = 0.0..=100.0, slider = 0.0..=4.0)]
    pursue: f32,
    /// Away from where it will be.
    #[param(default = 0.0, limits = 0.0..=100.0, slider = 0.0..=4.0)]
    evade: f32,
    /// Roaming.
    #[param(default = 0.0, limits = 0.0..=100.0, slider = 0.0..=4.0)]
    wander: f32,
    /// Away from the world's edges.
    #[param(default = 0.0, limits = 0.0..=100.0, slider = 0.0..=4.0)]
    walls: f32,
    /// Along the flow field.
    #[param(default = 0.0, limits = 0.0..=100.0, slider = 0.0..=4.0)]
    flow: f32,
    /// Along the path.
    #[param(default = 0.0, limits = 0.0..=100.0, slider = 0.0..=4.0)]
    path: f32,
}

/// Gives each vehicle its weighted behaviours. Seek and separation depend on the mood, so the
/// `variation` module sets those.
fn equip_behaviours(
    mix: Res<Mix>,
    variation: Res<Variation>,
    random: Random,
    mut arrive: Equip<Arrive, Fleet>,
    mut flee: Equip<Flee, Fleet>,
    mut pursue: Equip<Pursue, Fleet>,
    mut evade: Equip<Evade, Fleet>,
    mut wander: Equip<Wander, Fleet>,
    mut walls: Equip<Contain, Fleet>,
    mut flow: Equip<FollowFlow, Fleet>,
    mut path: Equip<FollowPath, Fleet>,
) {
    let own = |name: &str, weight: f32, id: Id| weight * variation.own_factor(&random, name, id);
    arrive.each(mix.arrive > 0.0, |id, _| Arrive::new(own("arrive", mix.arrive, id), 100.0));
    flee.each(mix.flee > 0.0, |id, _| Flee::new(own("flee", mix.flee, id), FEAR_RADIUS));
    pursue.each(mix.pursue > 0.0, |id, _| Pursue::new(own("pursue", mix.pursue, id), 60.0));
    evade.each(mix.evade > 0.0, |id, _| Evade::new(own("evade", mix.evade, id), FEAR_RADIUS, 30.0));
    walls.each(mix.walls > 0.0, |id, _| Contain::new(own("walls", mix.walls, id), WALL_MARGIN));
    flow.each(mix.flow > 0.0, |id, _| FollowFlow::new(own("flow", mix.flow, id), 0.0));
    path.each(mix.path > 0.0, |id, _| FollowPath::new(own("path", mix.path, id)));
    wander.each(mix.wander > 0.0, |id, now| Wander {
        angle: now.map_or(0.0, |now| now.angle),
        ..Wander::new(own("wander", mix.wander, id))
    });
}

/// The path is drawn only while it is followed, and unseen points must not be grabbed.
fn show_path(mix: Res<Mix>, mut points: road::Points) {
    points.show(mix.path > 0.0);
}

fn draw_scenery(
    InMut(canvas): InMut<Canvas>,
    mix: Res<Mix>,
    path: Res<Path>,
    field: Res<FlowField>,
    arena: Res<Arena>,
) {
    if mix.path > 0.0 {
        road::draw(canvas, &path);
    }
    if mix.flow > 0.0 {
        field::draw_arrows(canvas, &field);
    }
    if mix.walls > 0.0 {
        draw_walls(canvas, &arena, WALL_MARGIN);
    }
}

fn spacing(fleet: Res<SpatialHash<Separate>>) -> f64 {
    const FAR: f32 = 50.0;
    mean(fleet.points().iter().enumerate().map(|(own, point)| {
        let others = fleet.within(point.position, FAR).filter(|&(slot, _)| slot != own);
        others.map(|(_, offset)| offset.length()).fold(FAR, f32::min)
    }))
}

fn inside(fleet: Query<&Position, With<Fleet>>, obstacles: Res<Obstacles>) -> u64 {
    // The tolerance excludes a vehicle that has just been pushed back to the edge.
    let is_inside = |position: &&Position| {
        obstacles.iter().any(|(centre, disc)| position.distance(centre) < disc.radius * 0.999)
    };
    fleet.iter().filter(is_inside).count() as u64
}
