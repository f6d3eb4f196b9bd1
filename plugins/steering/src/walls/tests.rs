//! Wall queries and collisions, against brute-force geometry.

use super::*;
use crate::oracles::passes_through;
use crate::{Priorities, Seek, Steering, Wander};

const AREA: Rect = Rect { min: Vec2::ZERO, max: Vec2::splat(200.0) };

fn game() -> App {
    let mut app = App::new();
    app.add_plugins(WallsPlugin);
    app
}

/// Random segments of various lengths: slanted, horizontal and vertical.
pub(crate) fn random_walls(stream: &mut Stream, count: usize) -> Vec<Segment> {
    let wall = |number: usize| {
        let start = stream.point_in(AREA);
        let way = [stream.direction(), stream.direction(), Vec2::X, Vec2::Y][number % 4];
        Segment { start, end: start + way * stream.range(1.0..70.0) }
    };
    (0..count).map(wall).collect()
}

#[test]
fn searches_find_what_a_look_at_every_segment_does() {
    let mut stream = Stream::seeded(1);
    for count in [0, 1, 3, 200] {
        let segments = random_walls(&mut stream, count);
        let walls = Walls::new(segments.clone());
        for reach in [0.5, 20.0, 1e4].repeat(400) {
            let from = stream.point_in(AREA.inflate(100.0));
            let to = from + stream.direction() * reach;
            let is_clear = !segments.iter().any(|wall| passes_through(from, to, wall));
            assert_eq!(
                [walls.is_clear(from, to), walls.first_hit(from, to).is_none()],
                [is_clear; 2]
            );
            let distances = segments.iter().map(|wall| wall.closest_point(from).distance(from));
            let nearest = distances.filter(|&distance| distance < reach).reduce(f32::min);
            assert_eq!(walls.nearest(from, reach).map(Vec2::length), nearest);
        }
    }
}

#[test]
fn nobody_crosses_a_wall_at_any_speed() {
    let (mut app, mut stream) = (game(), Stream::seeded(2));
    let world = app.world_mut();
    let star =
        (0..14).map(|corner| Vec2::from_angle(corner as f32 * 0.4488) * [90.0, 25.0][corner % 2]);
    world.spawn((Wall::polygon(star), Position(AREA.center())));
    world.spawn(Wall::rectangle(AREA));
    for Segment { start, end } in random_walls(&mut stream, 30) {
        world.spawn(Wall::segment(start, end));
    }
    for (number, speed) in [0.01, 1.0, 30.0, 1e3, 1e6].repeat(40).into_iter().enumerate() {
        let body = (Position(stream.point_in(AREA)), Confined::new([0.0, 2.0][number % 2]));
        // Some press into the star's tip, and the others go every way.
        let seek = Seek::point([0.0, 0.0, 3.0][number % 3], AREA.center() + Vec2::X * 95.0);
        world.spawn((body, Steering::new(speed, speed), seek, Wander::new(1.0)));
    }
    let mut agents = world.query_filtered::<&Position, With<Confined>>();
    let (mut before, mut travelled) = (Vec::from_iter(agents.iter(world).copied()), 0.0);
    for _ in 0..400 {
        world.run_schedule(Step);
        for (from, to) in before.iter_mut().zip(agents.iter(world)) {
            let mut walls = world.resource::<Walls>().segments().iter();
            assert!(!walls.any(|wall| passes_through(from.0, to.0, wall)), "{from:?} to {to:?}");
            travelled += std::mem::replace(from, *to).distance(to.0);
        }
    }
    assert!(travelled > 100_000.0, "{travelled}");
}

#[test]
fn a_body_slides_along_a_wall_at_its_radius() {
    let mut app = game();
    let world = app.world_mut();
    world.spawn(Wall::segment(vec2(-100.0, 10.0), vec2(100.0, 10.0)));
    let body = (Steering::new(50.0, 0.0), Velocity(vec2(3.0, 40.0)), Confined::new(2.0));
    let agent = world.spawn(body).id();
    world.run_schedule(Step);
    assert_eq!(world.get(agent), Some(&Position(vec2(3.0, 8.0))));
    (0..3).for_each(|_| world.run_schedule(Step));
    assert_eq!(world.get(agent), Some(&Position(vec2(12.0, 8.0))));
}

#[test]
fn a_wall_beyond_an_edge_that_wraps_holds_too() {
    let mut app = game();
    let world = app.insert_resource(Arena::wrapping(200.0, 200.0)).world_mut();
    world.spawn(Wall::segment(vec2(3.0, 0.0), vec2(3.0, 100.0)));
    let agents = [50.0, 150.0].map(|y| {
        let motion = (Position(vec2(195.0, y)), Velocity(Vec2::X * 10.0));
        world.spawn((motion, Steering::new(10.0, 0.0), Confined::default())).id()
    });
    world.run_schedule(Step);
    assert_eq!(agents.map(|agent| world.get::<Position>(agent).unwrap().x), [195.0, 5.0]);
}

#[test]
fn with_priority_a_wall_is_never_outvoted() {
    let closest = |priority: i8| {
        let mut app = game();
        let world = app.world_mut();
        world.spawn(Wall::segment(vec2(100.0, -60.0), vec2(100.0, 30.0)));
        let wishes = (Seek::point(20.0, vec2(200.0, 0.0)), AvoidWalls::new(3.0, 20.0, 8.0));
        let ranks = Priorities::default().with::<AvoidWalls>(priority);
        let agent = world.spawn((Steering::new(2.0, 0.3), wishes, ranks)).id();
        let gap = |_| {
            world.run_schedule(Step);
            let at = world.get::<Position>(agent).unwrap().0;
            world.resource::<Walls>().nearest(at, 1e3).unwrap().length()
        };
        (0..300).map(gap).fold(f32::MAX, f32::min)
    };
    assert!(closest(0) < 0.1 && closest(1) > 2.0, "{} {}", closest(0), closest(1));
}

#[test]
fn a_floor_plans_outline_parts_what_is_solid_from_what_is_free() {
    let is_solid = |column: u32, row: u32| Stream::seeded(u64::from(column * 99 + row)).chance(0.4);
    let (plan, mut segments) =
        (FloorPlan::new(Rect::new(-5.0, 0.0, 45.0, 14.0), 25, 7, is_solid), Vec::new());
    plan.outline(|segment| segments.push(segment));
    assert_eq!(plan.centre(0, 0), vec2(-4.0, 13.0));
    for (column, row) in (0..25).flat_map(|column| (0..7).map(move |row| (column, row))) {
        let centre = plan.centre(column, row);
        assert_eq!(plan.square_at(centre), Some([column, row]));
        for outside in [centre + Vec2::X * 99.0, centre + Vec2::Y * 99.0] {
            let crossings = segments.iter().filter(|wall| passes_through(centre, outside, wall));
            assert_eq!(crossings.count() % 2 == 1, is_solid(column, row));
        }
    }
}
