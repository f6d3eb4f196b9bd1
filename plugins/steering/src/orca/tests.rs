//! ORCA against a search of all velocities, and against the `dodgy_2d` crate.

use super::*;
use crate::oracles::by_the_peer;
use crate::{Seek, Wall};

#[test]
fn the_programs_find_what_a_fine_search_does() {
    let mut stream = Stream::seeded(1);
    let square =
        (-100..=100).flat_map(|x| (-100..=100).map(move |y| vec2(x as f32, y as f32) / 100.0));
    let (velocities, mut relaxed) = (Vec::from_iter(square.filter(|own| own.length() <= 1.0)), 0);
    for round in 0..200 {
        let firm = round % 3;
        let plane = |number| HalfPlane {
            normal: stream.direction(),
            least: stream.range(-0.9..if number < firm { 0.0 } else { 0.4 }),
        };
        let planes = Vec::from_iter((0..firm + 1 + round % 9).map(plane));
        let preferred = stream.direction() * stream.unit();
        let found = program::solve(&planes, firm, preferred, 1.0, &mut Vec::new());

        let worst = |planes: &[HalfPlane], own| {
            planes.iter().map(|plane| plane.violation(own)).fold(0.0, f32::max)
        };
        let allowed =
            || velocities.iter().copied().filter(|&own| worst(&planes[..firm], own) == 0.0);
        let least = allowed().map(|own| worst(&planes, own)).fold(f32::MAX, f32::min);
        assert!(found.length() < 1.0001 && worst(&planes[..firm], found) < 1e-5);
        assert!(worst(&planes, found) < least + 1e-5, "round {round}");
        let safe = allowed().filter(|&own| worst(&planes, own) == 0.0);
        assert!(
            safe.into_iter().all(|own| found.distance(preferred) < own.distance(preferred) + 1e-5)
        );
        relaxed += usize::from(least > 0.0);
    }
    assert!((30..170).contains(&relaxed), "{relaxed}");
}

/// The distance of closest approach within 40 steps, at constant velocities.
fn closest_approach(offset: Vec2, closing: Vec2) -> f32 {
    offset.distance(closing * (offset.dot(closing) / closing.length_squared()).clamp(0.0, 40.0))
}

/// `dodgy_2d` splits the responsibility as the paper does only for agents on a collision course.
#[test]
fn two_on_a_collision_course_choose_as_in_the_peer() {
    let (mut stream, mut compared) = (Stream::seeded(2), 0);
    while compared < 100 {
        let own = [Vec2::ZERO, stream.direction() * 0.4];
        let other = [stream.direction() * stream.range(4.1..15.0), stream.direction() * 0.3];
        if closest_approach(other[0], own[1] - other[1]) > 2.99 {
            continue;
        }
        let mut app = App::new();
        let world = app.add_plugins(OrcaPlugin).world_mut();
        let [agent, _] = [own, other].map(|[at, velocity]| {
            let body = (Position(at), Velocity(velocity), Steering::new(0.5, 9.0));
            world
                .spawn((body, Orca { sidestep: 0.0, ..Orca::new(1.5) }, Seek::point(1.0, other[0])))
                .id()
        });
        world.run_schedule(Step);
        let expected = by_the_peer(own, &[other], other[0].normalize() * 0.5, 0.5);
        let found = world.get::<Velocity>(agent).unwrap().0;
        assert!(found.abs_diff_eq(expected, 1e-4), "{found} against {expected}");
        compared += 1;
    }
}

#[test]
fn two_that_keep_to_their_half_planes_do_not_touch_and_can_just_graze() {
    let mut stream = Stream::seeded(4);
    for _ in 0..2_000 {
        let (offset, [own, other]) = (
            stream.direction() * stream.range(3.1..15.0),
            [(); 2].map(|()| stream.direction() * stream.unit()),
        );
        let planes =
            [(offset, own, other), (-offset, other, own)].map(|(offset, own, velocity)| {
                Encounter { offset, velocity, radii: 3.0 }.reciprocal(own, 40.0)
            });
        let onto =
            |plane: &HalfPlane, velocity: Vec2| velocity + plane.normal * plane.violation(velocity);
        let grazing = closest_approach(offset, onto(&planes[0], own) - onto(&planes[1], other));
        assert!((grazing - 3.0).abs() < 1e-3, "{grazing}");
        let [one, two] =
            planes.map(|plane| onto(&plane, stream.direction()) + plane.normal * stream.unit());
        assert!(closest_approach(offset, one - two) > 2.999);
    }
}

#[test]
fn bodies_of_any_size_that_press_into_a_corner_touch_neither_it_nor_each_other() {
    let (mut app, mut stream) = (App::new(), Stream::seeded(3));
    let world = app.add_plugins(OrcaPlugin).world_mut();
    world.spawn(Wall::rectangle(Rect::new(0.0, 0.0, 100.0, 100.0)));
    for site in (1..10).flat_map(|x| (1..10).map(move |y| vec2(x as f32, y as f32) * 10.0)) {
        let orca = Orca {
            sight: 15.0,
            neighbours: 20,
            sidestep: 0.0,
            ..Orca::new(stream.range(1.0..3.0))
        };
        world.spawn((
            Position(site),
            Steering::new(stream.range(0.3..1.0), 1.0),
            orca,
            Seek::point(1.0, Vec2::splat(-50.0)),
        ));
    }
    let mut bodies = world.query::<(&Position, &Orca)>();
    for _ in 0..400 {
        world.run_schedule(Step);
        for [(at, one), (other, two)] in bodies.query(world).iter_combinations() {
            assert!(
                at.distance(other.0) > one.radius + two.radius - 1e-3
                    && at.min_element() > one.radius - 1e-3
            );
        }
    }
    assert!(bodies.iter(world).all(|(at, _)| at.length() < 65.0));
}

#[test]
fn fast_bodies_of_any_size_that_heed_nobody_still_never_touch() {
    let (mut app, mut stream) = (App::new(), Stream::seeded(5));
    let world = app.add_plugins(OrcaPlugin).world_mut();
    for site in (0..7).flat_map(|x| (0..7).map(move |y| vec2(x as f32, y as f32) * 41.0)) {
        let orca = Orca {
            sight: stream.range(0.0..4.0),
            neighbours: stream.below(2) as u32,
            ..Orca::new(stream.range(0.2..20.0))
        };
        let steering = Steering::new(stream.range(0.3..60.0), 99.0);
        world.spawn((Position(site), steering, orca, Seek::point(1.0, Vec2::splat(120.0))));
    }
    let mut bodies = world.query::<(&Position, &Orca)>();
    for _ in 0..200 {
        world.run_schedule(Step);
        for [(at, one), (other, two)] in bodies.query(world).iter_combinations() {
            assert!(at.distance(other.0) > 0.9995 * (one.radius + two.radius));
        }
    }
}

#[test]
fn agents_spawned_on_one_point_part() {
    let mut app = App::new();
    let world = app.add_plugins(OrcaPlugin).world_mut();
    let pair = [(); 2].map(|()| world.spawn((Orca::new(1.5), Steering::new(0.5, 0.1))).id());
    (0..10).for_each(|_| world.run_schedule(Step));
    let [one, other] = pair.map(|agent| world.get::<Position>(agent).unwrap().0);
    assert!(one.distance(other) > 2.99);
}
