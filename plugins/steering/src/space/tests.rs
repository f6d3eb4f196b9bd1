//! Each behaviour in three dimensions, against values worked out by hand.

use super::*;
use crate::Priorities;

fn game() -> App {
    let mut app = App::new();
    app.add_plugins(Steering3dPlugin);
    app
}

/// The velocity that an agent at the origin with a top speed of 7 desires.
fn desired(velocity: Vec3, behaviours: impl Bundle, scenery: impl Bundle) -> Vec3 {
    let mut app = game();
    let world = app.world_mut();
    world.spawn(scenery);
    let agent = world.spawn((Velocity3d(velocity), Steering3d::new(7.0, 1e3), behaviours)).id();
    world.run_schedule(Step);
    assert_eq!(
        world.get::<Position3d>(agent).unwrap().0,
        world.get::<Velocity3d>(agent).unwrap().0
    );
    world.get::<Velocity3d>(agent).unwrap().0
}

#[track_caller]
fn assert_near(actual: Vec3, expected: Vec3) {
    assert!(actual.abs_diff_eq(expected, 1e-4), "{actual} against {expected}");
}

/// A vector of length 7 that lies along no axis.
const SLANT: Vec3 = Vec3::new(2.0, 3.0, 6.0);

#[test]
fn seek_flee_and_arrive_go_along_the_line() {
    let mark = (Target3d, Threat3d, Position3d(SLANT * 10.0));
    assert_near(desired(Vec3::X, Seek3d::new(1.0), mark), SLANT);
    assert_near(desired(Vec3::X, Seek3d::point(1.0, Vec3::NEG_Z), mark), Vec3::NEG_Z * 7.0);
    assert_near(desired(Vec3::X, Flee3d::new(1.0, 71.0), mark), -SLANT);
    assert_near(desired(Vec3::X, Flee3d::new(1.0, 69.0), mark), Vec3::X);
    assert_near(desired(Vec3::X, Arrive3d::new(1.0, 280.0), mark), SLANT / 4.0);
    assert_near(desired(Vec3::X, (Seek3d::new(1.0), Target3d), ()), Vec3::X);
}

#[test]
fn pursue_and_evade_look_ahead_by_the_time_to_get_there() {
    // In 10 steps the other comes to a place that is 70 away.
    let other = (Target3d, Threat3d, Position3d(vec3(20.0, 30.0, 0.0)), Velocity3d(Vec3::Z * 6.0));
    assert_near(desired(Vec3::ZERO, Pursue3d::new(1.0, 100.0), other), SLANT);
    assert_near(desired(Vec3::ZERO, Evade3d::new(1.0, 50.0, 100.0), other), -SLANT);
}

#[test]
fn avoid_aims_along_the_tangent_on_the_side_that_it_leans_to() {
    // With the clearance, the sphere's radius is three fifths of its distance.
    let sphere = (Obstacle3d::new(25.0), Position3d(Vec3::X * 50.0));
    let avoid = Avoid3d::new(1.0, 40.0, 5.0);
    assert_near(desired(vec3(5.0, 0.0, -0.1), avoid, sphere), vec3(5.6, 0.0, -4.2));
    assert_near(desired(Vec3::Y, avoid, sphere), Vec3::Y);
    assert!((desired(Vec3::X, avoid, sphere).x - 5.6).abs() < 1e-4);
}

#[test]
fn a_higher_priority_wins_and_a_lower_one_fills_in() {
    let wishes = (Seek3d::point(100.0, Vec3::X), Flee3d::new(1.0, 71.0));
    let [near, far] = [10.0, 11.0].map(|distance| (Threat3d, Position3d(SLANT * distance)));
    let ranked = |flee| Priorities::default().with::<Flee3d>(flee);
    assert_near(desired(Vec3::ZERO, (wishes, ranked(1)), near), -SLANT);
    assert_near(desired(Vec3::ZERO, (wishes, ranked(1)), far), Vec3::X * 7.0);
    assert_near(desired(Vec3::ZERO, (wishes, ranked(-1)), near), Vec3::X * 7.0);
    assert_near(desired(Vec3::ZERO, (wishes.1, ranked(-1)), near), -SLANT);
    assert_near(desired(Vec3::ZERO, (wishes, ranked(2).with::<Seek3d>(3)), near), Vec3::X * 7.0);
    let halves = (Seek3d::point(0.5, Vec3::X), Flee3d::new(0.5, 71.0), ranked(2).with::<Seek3d>(2));
    assert_near(desired(Vec3::ZERO, halves, near), (Vec3::X * 7.0 - SLANT) / 2.0);
}

#[test]
fn wanderers_roam_all_of_their_box_and_stay_out_of_a_sphere() {
    let mut app = game();
    let world = app.world_mut();
    world.spawn(Obstacle3d::new(30.0));
    let rules = (Wander3d::new(1.0), Avoid3d::new(4.0, 40.0, 5.0), Steering3d::new(2.0, 0.1));
    let walls = Contain3d::new(6.0, 20.0, Vec3::splat(100.0), Vec3::splat(-100.0));
    let agent = world.spawn((Position3d(Vec3::splat(50.0)), rules, walls)).id();
    let mut octants = [0; 8];
    for _ in 0..20_000 {
        world.run_schedule(Step);
        let at = world.get::<Position3d>(agent).unwrap().0;
        assert!(at.abs().max_element() < 100.0 && at.length() > 29.999, "{at}");
        octants[at.is_negative_bitmask() as usize] += 1;
    }
    assert!(octants.iter().all(|&steps| steps > 1_000), "{octants:?}");
}
