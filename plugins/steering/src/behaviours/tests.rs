//! Each behaviour's desire, against values worked out by hand.

use biotope_core::{SimdLevel, UserPointer};

use super::*;
use crate::{Priorities, Steering, SteeringPlugin, Target, Threat};

/// The velocity that an agent with a top speed of 5 has after a step in which nothing limits its
/// force, which is the velocity that it desired.
fn desired(
    position: Vec2,
    velocity: Vec2,
    behaviours: impl Bundle,
    scenery: impl FnOnce(&mut World),
) -> Vec2 {
    let mut app = App::new();
    app.insert_resource(Arena::open(400.0, 300.0)).add_plugins(SteeringPlugin);
    scenery(app.world_mut());
    let agent = app
        .world_mut()
        .spawn((Position(position), Velocity(velocity), Steering::new(5.0, 1e3), behaviours))
        .id();
    app.world_mut().run_schedule(Step);
    app.world().get::<Velocity>(agent).unwrap().0
}

#[track_caller]
fn assert_near(actual: Vec2, expected: Vec2) {
    assert!(actual.abs_diff_eq(expected, 1e-4), "{actual} against {expected}");
}

fn with(bundle: impl Bundle) -> impl FnOnce(&mut World) {
    |world| _ = world.spawn(bundle)
}

#[test]
fn pursue_and_evade_look_ahead_by_the_time_to_get_there() {
    // In 10 steps the other moves 30 up, to a place that is 50 away.
    let other = (Target, Threat, Position(vec2(40.0, 0.0)), Velocity(vec2(0.0, 3.0)));
    assert_near(
        desired(Vec2::ZERO, Vec2::ZERO, Pursue::new(1.0, 100.0), with(other)),
        vec2(4.0, 3.0),
    );
    assert_near(
        desired(Vec2::ZERO, Vec2::ZERO, Pursue::new(1.0, 0.0), with(other)),
        vec2(5.0, 0.0),
    );
    assert_near(
        desired(Vec2::ZERO, Vec2::ZERO, Evade::new(1.0, 50.0, 100.0), with(other)),
        vec2(-4.0, -3.0),
    );
    assert_near(desired(Vec2::ZERO, Vec2::Y, Evade::new(1.0, 30.0, 100.0), with(other)), Vec2::Y);
}

#[test]
fn evading_a_faster_threat_never_heads_toward_it() {
    let charging = (Threat, Position(vec2(40.0, 0.0)), Velocity(vec2(-20.0, 0.0)));
    assert_near(
        desired(Vec2::ZERO, Vec2::ZERO, Evade::new(1.0, 50.0, 100.0), with(charging)),
        vec2(-5.0, 0.0),
    );
}

#[test]
fn walls_keep_the_parallel_component_and_corners_count_both() {
    let walls = Contain::new(1.0, 25.0);
    // The desire is (5, 2), which the top speed then shortens.
    assert_near(
        desired(vec2(10.0, 150.0), vec2(-3.0, 2.0), walls, |_| ()),
        vec2(5.0, 2.0).normalize() * 5.0,
    );
    assert_near(
        desired(vec2(390.0, 10.0), vec2(3.0, -1.0), walls, |_| ()),
        vec2(-1.0, 1.0).normalize() * 5.0,
    );
    assert_near(desired(vec2(26.0, 150.0), vec2(-3.0, 2.0), walls, |_| ()), vec2(-3.0, 2.0));
}

#[test]
fn wander_seeks_its_point_on_the_circle() {
    let wander = Wander {
        distance: 40.0,
        radius: 30.0,
        angle: std::f32::consts::FRAC_PI_2,
        ..Wander::new(1.0)
    };
    assert_near(desired(Vec2::ZERO, Vec2::Y, wander, |_| ()), vec2(-3.0, 4.0));
}

#[test]
fn flow_is_read_here_or_ahead() {
    let field = |world: &mut World| {
        let mut field = FlowField::new(Rect::new(0.0, 0.0, 400.0, 300.0), 100.0);
        field.fill(
            &Workers::default(),
            |_, centre| if centre.x < 100.0 { Vec2::Y * 9.0 } else { Vec2::NEG_Y },
        );
        world.insert_resource(field);
    };
    assert_near(
        desired(vec2(90.0, 50.0), Vec2::X, FollowFlow::new(1.0, 0.0), field),
        vec2(0.0, 5.0),
    );
    assert_near(
        desired(vec2(90.0, 50.0), Vec2::X, FollowFlow::new(1.0, 20.0), field),
        vec2(0.0, -5.0),
    );
}

#[test]
fn a_path_is_sought_ahead_of_the_normal_point_and_round_corners() {
    let follow = |points: &[Vec2], closed: bool, position: Vec2| {
        let path = Path::new(points.to_vec(), 10.0, closed);
        desired(position, Vec2::NEG_X, FollowPath::new(1.0), |world| world.insert_resource(path))
    };
    let leftward = [vec2(300.0, 0.0), vec2(100.0, 0.0), vec2(100.0, -200.0)];
    // Predicted (175, 50), normal (175, 0), aim (150, 0).
    assert_near(follow(&leftward, false, vec2(200.0, 50.0)), vec2(-1.0, -1.0).normalize() * 5.0);
    // Normal (110, 0); 10 to the corner and 15 down.
    assert_near(follow(&leftward, false, vec2(135.0, 20.0)), vec2(-1.0, -1.0).normalize() * 5.0);
    assert_near(follow(&leftward, false, vec2(200.0, 9.0)), Vec2::NEG_X);
    // The same corner, where the closing segment meets the first.
    let ring = [leftward[1], leftward[2], leftward[0]];
    assert_near(follow(&ring, true, vec2(135.0, 20.0)), vec2(-1.0, -1.0).normalize() * 5.0);

    for closed in [false, true] {
        assert_near(follow(&[], closed, vec2(30.0, 40.0)), Vec2::NEG_X);
        for repeats in [1, 2, 5] {
            assert_near(
                follow(&vec![Vec2::ZERO; repeats], closed, vec2(30.0, 40.0)),
                vec2(-3.0, -4.0),
            );
            assert_near(follow(&vec![Vec2::ZERO; repeats], closed, Vec2::ZERO), Vec2::NEG_X);
        }
    }
}

#[test]
fn avoid_desires_the_tangent_on_the_nearer_side() {
    // With the clearance the radius is 30, at a distance of 50.
    let rock = (Obstacle::new(18.0), Position(vec2(50.0, 0.0)));
    assert_near(desired(Vec2::ZERO, vec2(3.0, 0.1), Avoid::new(1.0), with(rock)), vec2(4.0, 3.0));
    assert_near(desired(Vec2::ZERO, vec2(3.0, -0.1), Avoid::new(1.0), with(rock)), vec2(4.0, -3.0));
    assert_near(desired(Vec2::ZERO, vec2(-3.0, 0.0), Avoid::new(1.0), with(rock)), vec2(-3.0, 0.0));
}

#[test]
fn separation_weighs_the_nearest_most() {
    let others = |world: &mut World| {
        for place in [vec2(3.0, 0.0), vec2(0.0, 4.0), vec2(30.0, 0.0)] {
            world.spawn((Position(place), Separate::new(1.0, 20.0)));
        }
    };
    assert_near(
        desired(Vec2::ZERO, Vec2::ZERO, Separate::new(1.0, 20.0), others),
        vec2(-4.0, -3.0),
    );
}

#[test]
fn the_pointer_attracts_or_repels_only_while_it_is_there() {
    let pointer = |world: &mut World| world.insert_resource(UserPointer(vec2(30.0, 40.0)));
    assert_near(
        desired(Vec2::ZERO, Vec2::X, FollowPointer::new(1.0, 60.0), pointer),
        vec2(3.0, 4.0),
    );
    assert_near(
        desired(Vec2::ZERO, Vec2::X, FollowPointer::new(-1.0, 60.0), pointer),
        vec2(-3.0, -4.0),
    );
    assert_near(desired(Vec2::ZERO, Vec2::X, FollowPointer::new(1.0, 60.0), |_| ()), Vec2::X);
}

#[test]
fn a_mix_adds_its_weighted_forces() {
    let marks = |world: &mut World| {
        world.spawn((Target, Position(vec2(100.0, 0.0))));
        world.spawn((Threat, Position(vec2(0.0, 10.0))));
    };
    assert_near(
        desired(Vec2::ZERO, Vec2::ZERO, (Seek::new(0.5), Flee::new(0.2, 50.0)), marks),
        vec2(2.5, -1.0),
    );
}

#[test]
fn exactly_on_top_of_everything_nothing_is_nan() {
    let everything = (
        (
            Seek::new(1.0),
            Flee::new(1.0, 9.0),
            Arrive::new(1.0, 0.0),
            Pursue::new(1.0, 9.0),
            Evade::new(1.0, 9.0, 9.0),
        ),
        (Separate::new(1.0, 9.0), Avoid::new(1.0), FollowPointer::new(1.0, 9.0), Wander::new(1.0)),
    );
    let scenery = |world: &mut World| {
        world.spawn((Target, Threat, Obstacle::new(5.0), Separate::new(1.0, 9.0)));
        world.insert_resource(UserPointer(Vec2::ZERO));
    };
    assert!(desired(Vec2::ZERO, Vec2::ZERO, everything, scenery).is_finite());
}

/// Agents with [`Priorities`] take the scalar path, so they are the reference for the batched path.
#[test]
fn batches_steer_as_single_agents_do() {
    let fly = |simd: SimdLevel, is_ranked: bool| {
        let (mut app, arena, mut stream) =
            (App::new(), Arena::wrapping(900.0, 700.0), Stream::seeded(1));
        app.insert_resource(arena).insert_resource(Workers::new(None, simd).always_sharing());
        let world = app.add_plugins(SteeringPlugin).world_mut();
        for number in 0..6 {
            world.spawn((
                Threat,
                Obstacle::new(stream.range(5.0..60.0)),
                Position(vec2(150.0, 115.0) * number as f32),
            ));
        }
        let agents = Vec::from_iter((0..700).map(|number| {
            let mut weight = || stream.below(3) as f32;
            let (mut wander, avoid, evade) =
                (Wander::new(weight()), Avoid::new(weight()), Evade::new(weight(), 90.0, 5.0));
            wander.angle = stream.range(-3.1..3.1) * if number == 300 { 50.0 } else { 1.0 };
            if number % 9 == 0 {
                (wander.distance, wander.radius) = (0.0, 0.0);
            }
            let velocity = Velocity(stream.direction() * stream.below(3) as f32);
            let mut agent = world.spawn((
                wander,
                avoid,
                evade,
                velocity,
                Position(stream.point_in(arena.bounds())),
            ));
            if is_ranked {
                agent.insert(Priorities::default());
            }
            agent.id()
        }));
        (0..20).for_each(|_| world.run_schedule(Step));
        let place = |&agent: &Entity| world.get::<Position>(agent).unwrap().0;
        let is_inside = |at: Vec2, (centre, disc): (Vec2, Obstacle)| {
            arena.offset(centre, at).length() < disc.radius - 1e-3
        };
        let obstacles = world.resource::<Obstacles>();
        let inside = agents
            .iter()
            .filter(|agent| obstacles.iter().any(|disc| is_inside(place(agent), disc)));
        assert_eq!(inside.count(), 0);
        Vec::from_iter(agents.iter().map(place))
    };
    let expected = fly(SimdLevel::scalar(), true);
    SimdLevel::available()
        .into_iter()
        .for_each(|simd| assert!(fly(simd, false) == expected, "{simd:?}"));
}
