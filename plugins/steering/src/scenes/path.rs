//! The `path` scene: vehicles follow a path that the user can edit.

use biotope_engine::math::{heading, mean};
use biotope_engine::prelude::*;

use crate::parts::road;
use crate::parts::vehicles::{self, Fleet, Vehicles};
use crate::{Equip, FollowPath, Limits, Path, Separate, explained};

pub(crate) fn scene() -> Scene {
    Scene::new("path", "Path following", "Steer only when about to leave the road.")
        .look_for(
            "A vehicle predicts where it will be (yellow) and finds the nearest point on the path \
             (the ring). If the two are further apart than the road allows, it seeks a point a \
             little further along (red). Otherwise it does nothing at all.",
        )
        .try_this("Drag, add and remove points. Narrow the road, or shorten the look-ahead until they cut it too fine.")
        .rule(&[
            "predicted = {look_ahead} ahead of the vehicle",
            "if that is over {path_radius} from the path:",
            "  aim = its nearest point on the path, and {lead} farther on",
            "  seek the aim, with at most {max_force}",
        ])
        .keywords("vehicle road track traffic waypoints route")
        .credit(super::REYNOLDS)
        .with(road::part)
        .params(Following::default())
        .draw(draw)
        .with(Vehicles { count: 5, limits: Limits::new(2.6, 0.25), wraps: false, trails: 120 }.steered_by::<FollowPath>())
        .limits("count", 0.0..=100_000.0)
        .spawn(vehicles::scatter)
        .spawn(|mut points: road::Points| points.show(true))
        .tune(tune)
        .step(Stage::Breed, start_over)
        .with(explained::<Separate>)
        .metric("distance", "Their mean distance from the middle of the road, in units.", distance)
        .metric("on_path", "The share of them that are on the road.", on_path)
        .show(&["thoughts", "distance", "on_path"])
        .preset("rush-hour", "A crowd that also keeps its distance.", "count=160 separation=0.35 path_radius=32 trails=0").hide(&["thoughts"])
        .preset("right-to-left", "An open road. Whoever reaches its end starts over.", "layout=wave closed=false reversed=true")
        .preset("vertical", "Straight up.", "layout=vertical closed=false")
        .preset("restless", "A figure of eight whose points drift.", "layout=eight drift=0.25 count=60 separation=0.3 trails=90").hide(&["thoughts"])
}

#[derive(Resource, Params, Clone)]
#[params(group = "Behaviour")]
struct Following {
    /// How far ahead a vehicle predicts its position.
    #[param(default = 25.0, limits = 0.0..=1e4, slider = 0.0..=100.0, unit = "units")]
    look_ahead: f32,
    /// How far along the path from the nearest point it aims.
    #[param(default = 25.0, limits = 0.0..=1e4, slider = 0.0..=100.0, unit = "units")]
    lead: f32,
    /// A slow vehicle aims less far along.
    #[param(default = false)]
    lead_by_speed: bool,
    /// How strongly vehicles keep apart.
    #[param(default = 0.0, limits = 0.0..=100.0, slider = 0.0..=2.0)]
    separation: f32,
}

fn tune(
    following: Res<Following>,
    mut follow: Equip<FollowPath, Fleet>,
    mut separate: Equip<Separate, Fleet>,
) {
    let Following { look_ahead, lead, lead_by_speed, separation } = *following;
    follow.all(FollowPath { look_ahead, lead, lead_by_speed, ..FollowPath::new(1.0) });
    separate.all(Separate::new(separation, 16.0));
}

/// Moves each vehicle that reaches the end of an open path back to its start.
fn start_over(
    mut fleet: Query<(&mut Position, &mut Velocity, Option<&mut Trail>), With<Fleet>>,
    path: Res<Path>,
) {
    let (&[first, second, ..], Some(&last), false) =
        (path.points.as_slice(), path.points.last(), path.closed)
    else {
        return;
    };
    let reach = path.radius + 5.0;
    if first.distance(last) <= 2.0 * reach {
        return;
    }
    for (mut position, mut velocity, trail) in
        fleet.iter_mut().filter(|agent| agent.0.distance(last) < reach)
    {
        position.0 += first - last;
        velocity.0 = heading(second - first) * velocity.length();
        trail.into_iter().for_each(|mut trail| trail.lift());
    }
}

fn draw(InMut(canvas): InMut<Canvas>, path: Res<Path>) {
    road::draw(canvas, &path);
}

fn gap(position: &Position, path: &Path) -> Option<f32> {
    path.nearest(position.0).map(|(_, normal)| normal.distance(position.0))
}

fn distance(fleet: Query<&Position, With<Fleet>>, path: Res<Path>) -> f64 {
    mean(fleet.iter().filter_map(|position| gap(position, &path)))
}

fn on_path(fleet: Query<&Position, With<Fleet>>, path: Res<Path>) -> f64 {
    mean(fleet.iter().map(|position| {
        u8::from(gap(position, &path).is_some_and(|gap| gap <= path.radius)).into()
    }))
}
