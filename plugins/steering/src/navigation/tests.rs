//! The field against exact shortest paths.

use super::*;
use crate::oracles::passes_through;
use crate::walls::tests::random_walls;
use crate::{FloorPlan, Segment, Wall};

const AREA: Rect = Rect { min: Vec2::ZERO, max: Vec2::splat(200.0) };

/// A walled square with these further walls, after its first step.
fn game(field: PathField, walls: &[Segment], goal: Vec2) -> App {
    let mut app = App::new();
    let world = app.add_plugins(NavigationPlugin).insert_resource(field).world_mut();
    world.spawn((Goal, Position(goal)));
    world.spawn(Wall::rectangle(AREA));
    walls.iter().for_each(|wall| _ = world.spawn(Wall::segment(wall.start, wall.end)));
    world.run_schedule(Step);
    app
}

fn length(app: &App, from: Vec2) -> Option<f32> {
    app.world().resource::<PathField>().way(from).map(|way| way.length)
}

/// The exact path length from each place, by Dijkstra's algorithm on the visibility graph of points
/// just beyond the walls' ends.
fn exact(walls: &[Segment], goal: Vec2, places: &[Vec2]) -> Vec<f32> {
    let tips = walls.iter().flat_map(|wall| {
        let beyond = (wall.end - wall.start).normalize() * 0.01;
        [wall.start - beyond, wall.end + beyond]
    });
    let points =
        Vec::from_iter(places.iter().copied().chain(tips.filter(|&tip| AREA.contains(tip))));
    let sight = |from: Vec2, to: Vec2| match walls.iter().any(|wall| passes_through(from, to, wall))
    {
        true => f32::INFINITY,
        false => from.distance(to),
    };
    let mut lengths = Vec::from_iter(points.iter().map(|&point| sight(point, goal)));
    let mut open = Vec::from_iter(places.len()..points.len());
    while let Some(place) =
        (0..open.len()).min_by(|&a, &b| lengths[open[a]].total_cmp(&lengths[open[b]]))
    {
        let turn = open.swap_remove(place);
        for other in 0..points.len() {
            lengths[other] = lengths[other].min(lengths[turn] + sight(points[other], points[turn]));
        }
    }
    lengths.truncate(places.len());
    lengths
}

#[test]
fn lengths_are_those_of_the_shortest_paths() {
    let mut stream = Stream::seeded(1);
    for count in [0, 4, 8, 12] {
        let (walls, goal) = (random_walls(&mut stream, count), stream.point_in(AREA));
        let app = game(PathField::new(AREA, 0.5), &walls, goal);
        let places = Vec::from_iter((0..300).map(|_| stream.point_in(AREA)));
        for (&place, expected) in places.iter().zip(exact(&walls, goal, &places)) {
            let path = app.world().resource::<PathField>().path(place);
            let walked: f32 = path.windows(2).map(|leg| leg[0].distance(leg[1])).sum();
            for found in [length(&app, place).unwrap_or(f32::INFINITY), walked] {
                // Allow five cells for the end points and wall tips, and 1% for discretisation.
                let is_close = (found - expected).abs() < 2.5 + 0.01 * expected;
                assert!(
                    is_close || expected.is_infinite() && path.len() == 1,
                    "{count} {place}: {found} {expected}"
                );
            }
        }
    }
}

#[test]
fn all_who_have_a_way_come_to_the_goal() {
    for (seed, speed) in (0..12).zip([0.7, 3.0, 40.0].repeat(4)) {
        let mut stream = Stream::seeded(seed);
        let (walls, goal) = (random_walls(&mut stream, 40), stream.point_in(AREA));
        let mut app = game(PathField::new(AREA, 2.0), &walls, goal);
        let places = Vec::from_iter(
            (0..60).map(|_| stream.point_in(AREA)).filter(|&at| length(&app, at).is_some()),
        );
        let world = app.world_mut();
        let walker = |at| (Position(at), Steering::new(speed, speed / 3.0), Navigate::new(1.0));
        let walkers = Vec::from_iter(places.iter().map(|&at| world.spawn(walker(at)).id()));
        (0..1_200).for_each(|_| world.run_schedule(Step));
        for walker in walkers {
            let at = world.get::<Position>(walker).unwrap();
            assert!(at.distance(goal) < 0.5, "seed {seed}: {at:?} for {goal}");
        }
    }
}

#[test]
fn corridors_of_one_pixel_are_open_and_corners_that_touch_are_not() {
    const SIDE: u32 = 50;
    let is_solid = |column: u32, row: u32| {
        column + row > 0 && Stream::seeded(u64::from(column * 99 + row + 3)).chance(0.33)
    };
    let plan = FloorPlan::new(AREA, SIDE, SIDE, is_solid);
    let mut app = game(PathField::new(AREA, 4.0), &[], plan.centre(0, 0));
    app.insert_resource(plan.clone()).world_mut().run_schedule(Step);

    let (mut flooded, mut front) = (std::collections::HashSet::new(), vec![(0_u32, 0_u32)]);
    while let Some((column, row)) = front.pop() {
        if column < SIDE && row < SIDE && !is_solid(column, row) && flooded.insert((column, row)) {
            front.extend([
                (column + 1, row),
                (column.wrapping_sub(1), row),
                (column, row + 1),
                (column, row.wrapping_sub(1)),
            ]);
        }
    }
    assert!(flooded.len() > 1_000);
    for (column, row) in (0..SIDE).flat_map(|column| (0..SIDE).map(move |row| (column, row))) {
        let path = app.world().resource::<PathField>().path(plan.centre(column, row));
        assert_eq!(
            path.last() == Some(&plan.centre(0, 0)),
            flooded.contains(&(column, row)),
            "{column} {row}"
        );
    }
}

#[test]
fn the_field_follows_walls_and_goals() {
    let (from, upright) = (vec2(20.0, 100.0), Wall::segment(vec2(0.0, -300.0), vec2(0.0, 300.0)));
    let mut app = game(PathField::new(AREA, 1.0), &[], vec2(180.0, 100.0));
    let mut after = |change: &dyn Fn(&mut World)| {
        change(app.world_mut());
        app.world_mut().run_schedule(Step);
        length(&app, from).map(|length| (length / 10.0).round() * 10.0)
    };
    let wall = |world: &mut World| {
        world.query::<(Entity, &Wall)>().iter(world).find(|own| !own.1.is_closed).unwrap().0
    };
    assert_eq!(after(&|_| ()), Some(160.0));
    // This runs through the centres of a column of cells.
    assert_eq!(
        after(&|world| _ = world.spawn((upright.clone(), Position(vec2(100.5, 100.0))))),
        None
    );
    let lower = |world: &mut World| {
        let wall = wall(world);
        world.get_mut::<Position>(wall).unwrap().0.y = -140.0;
    };
    assert_eq!(after(&lower), Some(200.0));
    let remove = |world: &mut World| {
        let wall = wall(world);
        world.despawn(wall);
    };
    assert_eq!(after(&remove), Some(160.0));
    assert_eq!(after(&|world| _ = world.spawn((Goal, Position(vec2(20.0, 50.0))))), Some(50.0));
}

#[test]
fn a_gap_is_closed_to_a_body_that_is_too_wide() {
    let post = |from: f32, to: f32| Segment { start: vec2(100.0, from), end: vec2(100.0, to) };
    let is_open = |radius| {
        let field = PathField::new(AREA, 1.0).with_clearance(radius);
        let app = game(field, &[post(0.0, 95.0), post(105.0, 200.0)], vec2(198.0, 100.0));
        length(&app, vec2(1.0, 20.0)).is_some()
    };
    assert_eq!([0.0, 4.0, 5.5].map(is_open), [true, true, false]);
}

#[test]
fn a_goal_on_a_wall_is_reached_from_either_side() {
    let wall = Segment { start: vec2(100.0, 0.0), end: vec2(100.0, 200.0) };
    let app = game(PathField::new(AREA, 1.0), &[wall], vec2(100.0, 50.0));
    assert_eq!(
        [20.0, 160.0].map(|x| length(&app, vec2(x, 50.0)).map(|own| (own / 10.0).round())),
        [Some(8.0), Some(6.0)]
    );
}
