//! Scene part: a path whose points the user can drag, add and remove.

use std::f32::consts::TAU;

use bevy_ecs::system::SystemParam;
use biotope_engine::math::direction;
use biotope_engine::prelude::*;
use biotope_engine::{Notes, Perlin};
use serde::{Deserialize, Serialize};

use crate::Path;
use crate::behaviours::fraction_along;

#[derive(Choice, Clone, Copy)]
enum Layout {
    Loop,
    Eight,
    Wave,
    Vertical,
    Point,
}

#[derive(Resource, Params, Clone)]
#[params(group = "Path")]
struct Road {
    /// Where the points start out.
    #[param(default = Layout::Loop, restart)]
    layout: Layout,
    /// Half the road's width. Inside it, a vehicle does not steer.
    #[param(default = 20.0, limits = 0.0..=1e4, slider = 0.0..=80.0, unit = "units")]
    path_radius: f32,
    /// The last point joins the first.
    #[param(default = true)]
    closed: bool,
    /// Follow it from the last point to the first.
    #[param(default = false)]
    reversed: bool,
    /// How fast the points wander.
    #[param(default = 0.0, limits = 0.0..=100.0, slider = 0.0..=2.0, unit = "units/step")]
    drift: f32,
}

/// A point of the path. Points are sorted by this number, and then by id.
#[derive(Component, Serialize, Deserialize)]
#[require(Position)]
struct Waypoint(u32);

/// Adds the [`Path`] resource, its parameters and its tool. The scene draws the path, and spawns
/// its points through [`Points`].
pub(crate) fn part(scene: Scene) -> Scene {
    scene
        .params(Road::default())
        .build(|app| {
            app.init_resource::<Path>().save_component::<Waypoint>("waypoint").add_systems(
                Step,
                (update_path.in_set(Stage::Index), drift.in_set(Stage::Interact)),
            );
        })
        .tool("add-point", "Click to add a point to the path, where it fits best.", add)
}

/// A system parameter for spawning the path's points and making them editable.
#[derive(SystemParam)]
pub(crate) struct Points<'w, 's> {
    commands: Commands<'w, 's>,
    waypoints: Query<'w, 's, (Entity, Has<Removable>), With<Waypoint>>,
    road: Res<'w, Road>,
    arena: Res<'w, Arena>,
}

impl Points<'_, '_> {
    /// Makes the points editable, or not. If `shown` and there are none, spawns the starting
    /// layout.
    pub fn show(&mut self, shown: bool) {
        if shown && self.waypoints.is_empty() {
            for (order, point) in (0..).zip(starting_points(&self.road, &self.arena)) {
                self.commands.spawn((Waypoint(order), Removable, Position(point)));
            }
        }
        for (entity, _) in self.waypoints.iter().filter(|(_, is_shown)| *is_shown != shown) {
            match shown {
                true => self.commands.entity(entity).insert(Removable),
                false => self.commands.entity(entity).remove::<(Removable, Draggable)>(),
            };
        }
    }
}

fn starting_points(road: &Road, arena: &Arena) -> impl Iterator<Item = Vec2> {
    let (count, place): (u8, fn(f32) -> Vec2) = match road.layout {
        Layout::Loop => (11, |share| {
            direction(share * TAU) * (0.35 + 0.07 * direction(3.0 * share * TAU + 1.0).y)
        }),
        Layout::Eight => (14, |share| {
            vec2(direction(share * TAU).x * 0.42, direction(2.0 * share * TAU).y * 0.33)
        }),
        Layout::Wave => {
            (8, |share| vec2(share * 1.05 - 0.46, direction(share * 1.7 * TAU).y * 0.22))
        }
        Layout::Vertical => (3, |share| vec2(0.0, share * 1.35 - 0.45)),
        Layout::Point => (1, |_| Vec2::ZERO),
    };
    let size = arena.size();
    (0..count).map(move |number| size * (0.5 + place(f32::from(number) / f32::from(count))))
}

/// Refills `list` with each waypoint's sequence number, id and position, sorted along the path.
fn sort_waypoints<'a>(
    list: &mut Vec<(u32, Id, Vec2)>,
    waypoints: impl Iterator<Item = (&'a Id, &'a Waypoint, &'a Position)>,
) {
    list.clear();
    list.extend(waypoints.map(|(id, waypoint, at)| (waypoint.0, *id, at.0)));
    list.sort_unstable_by_key(|point| (point.0, point.1));
}

fn update_path(
    mut path: ResMut<Path>,
    waypoints: Query<(&Id, &Waypoint, &Position)>,
    road: Res<Road>,
    mut sorting: Local<Vec<(u32, Id, Vec2)>>,
) {
    sort_waypoints(&mut sorting, waypoints.iter());
    (path.radius, path.closed) = (road.path_radius, road.closed);
    path.points.clear();
    path.points.extend(sorting.iter().map(|point| point.2));
    if road.reversed {
        path.points.reverse();
    }
}

fn drift(
    mut waypoints: Query<(&Id, &mut Position), With<Waypoint>>,
    road: Res<Road>,
    arena: Res<Arena>,
    clock: Res<Clock>,
    random: Random,
) {
    if road.drift == 0.0 {
        return;
    }
    let noise = Perlin::new(random.fixed_stream("drift", Id(0)));
    let room = Rect::from_center_size(arena.size() / 2.0, arena.size() * 0.92);
    for (id, mut position) in &mut waypoints {
        let angle = noise.evenly_at(clock.step as f64 / 400.0, id.0 as f64 * 1.7, 0.0) * TAU;
        position.0 = (position.0 + direction(angle) * road.drift).clamp(room.min, room.max);
    }
}

fn add(
    In(gesture): In<Gesture>,
    mut commands: Commands,
    mut waypoints: Query<(&Id, &mut Waypoint, &Position)>,
    road: Res<Road>,
    mut notes: ResMut<Notes>,
) {
    if gesture.from.is_some() || !notes.has_room(waypoints.count(), super::MAX_MARKS, "points") {
        return;
    }
    let mut list = Vec::new();
    sort_waypoints(&mut list, waypoints.iter());
    let (orders, points): (Vec<u32>, Vec<Vec2>) =
        list.into_iter().map(|(order, _, at)| (order, at)).unzip();
    let path = Path::new(points, 0.0, road.closed);
    let order = path.nearest(gesture.at).map_or(0, |(segment, _)| {
        let next = (segment + 1) % orders.len();
        let share = fraction_along(path.points[segment], path.points[next], gesture.at);
        // A point beyond the end of an open path becomes the new end.
        match (road.closed, segment, share) {
            (false, 0, 0.0) if orders.len() > 1 => orders[0],
            (false, _, 1.0) => orders[next].saturating_add(1),
            _ => orders[segment].saturating_add(1),
        }
    });
    for (_, mut waypoint, _) in &mut waypoints {
        waypoint.0 = waypoint.0.saturating_add(u32::from(waypoint.0 >= order));
    }
    commands.spawn((Waypoint(order), Removable, Position(gesture.at)));
}

pub(crate) fn draw(canvas: &mut Canvas, path: &Path) {
    let (palette, point) = (canvas.palette(), canvas.point());
    for (from, to) in path.segments() {
        canvas.band(from, to, 2.0 * path.radius, palette.background.mixed(palette.muted, 0.17));
    }
    for (from, to) in path.segments() {
        canvas.line(from, to, 1.0, palette.muted.faded(0.6));
        let stub = (to - from).normalize_or_zero() * 16.0 * point;
        canvas.arrow(from.midpoint(to) - stub / 2.0, stub, 1.5, palette.muted);
    }
    for &corner in &path.points {
        canvas.disc(corner, 5.0 * point, palette.background);
        canvas.ring(corner, 5.0 * point, 2.0, palette.orange);
    }
}
