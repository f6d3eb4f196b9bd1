//! Independent reference implementations, shared by the unit tests and the scene tests.

use std::borrow::Cow;

use biotope_core::prelude::*;

use crate::Segment;

/// The velocity that `dodgy_2d` chooses for one agent among others. Each agent is a position and a
/// velocity per step.
pub(crate) fn by_the_peer(
    own: [Vec2; 2],
    others: &[[Vec2; 2]],
    preferred: Vec2,
    max_speed: f32,
) -> Vec2 {
    let theirs = |vector: Vec2| dodgy_2d::Vec2::new(vector.x, vector.y);
    let agent = |[position, velocity]: [Vec2; 2]| dodgy_2d::Agent {
        position: theirs(position),
        velocity: theirs(velocity),
        radius: 1.5,
        avoidance_responsibility: 1.0,
    };
    let others = Vec::from_iter(others.iter().map(|&other| Cow::Owned(agent(other))));
    let options = dodgy_2d::AvoidanceOptions {
        obstacle_margin: 0.0,
        time_horizon: 40.0,
        obstacle_time_horizon: 1.0,
    };
    let chosen = agent(own).compute_avoiding_velocity(
        &others,
        &[],
        theirs(preferred),
        max_speed,
        1.0,
        &options,
    );
    vec2(chosen.x, chosen.y)
}

/// Whether a move passes through a segment, by solving for the point where their lines meet.
pub(crate) fn passes_through(from: Vec2, to: Vec2, wall: &Segment) -> bool {
    let [from, to, start, end] = [from, to, wall.start, wall.end].map(|point| point.as_dvec2());
    let (way, along) = (to - from, end - start);
    let shares = [along, way].map(|other| (start - from).perp_dot(other) / way.perp_dot(along));
    shares.iter().all(|share| (0.0..=1.0).contains(share))
}
