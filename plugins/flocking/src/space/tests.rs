//! The 3D SIMD kernel against a scalar reference implementation, bit for bit.

use std::num::NonZeroUsize;

use biotope_core::SimdLevel;
use biotope_core::spatial::{Index3d, Point3d};

use super::entry::Neighbourhood3d;
use super::*;
use crate::sums::{Cone, MIN_DISTANCE_SQUARED};

/// The textbook loop over all pairs.
fn plain(own: &Point3d, all: &[Point3d], sight: &Sight3d) -> Neighbourhood3d {
    let squares = all.iter().map(|other| (other.position - own.position).length_squared());
    let mut squares = Vec::from_iter(squares.filter(|&square| square > 0.0));
    squares.sort_by(f32::total_cmp);
    let last = squares.get(sight.nearest as usize - 1).copied().unwrap_or(f32::MAX);

    let mut sums = Neighbourhood3d::default();
    for other in all {
        let offset = other.position - own.position;
        let squared = offset.length_squared();
        let (is_heeded, is_in_sight) = match sight.neighbourhood {
            NeighbourRule::Metric => (true, squared < sight.radius * sight.radius),
            NeighbourRule::Topological => (squared <= last, true),
        };
        if squared == 0.0
            || !is_heeded
            || !Cone::new(sight.field_of_view).contains(own.velocity, offset)
        {
            continue;
        }
        if squared < sight.separation_radius * sight.separation_radius {
            sums.away -= offset * (1.0 / squared.max(MIN_DISTANCE_SQUARED));
        }
        if is_in_sight {
            sums.heading += other.velocity;
            sums.centre += offset;
            sums.count += 1.0;
        }
    }
    sums
}

#[test]
fn both_rules_match_their_twin_at_every_width_and_on_any_threads() {
    let mut stream = Stream::seeded(1);
    for round in 0..80 {
        let size = stream.range(10.0..400.0);
        // A lattice gives ties and coincident points, and an outlier forces a wide search.
        let point = |number: usize| {
            let place = stream.point_in_ball() * size * if number % 97 == 5 { 50.0 } else { 1.0 };
            let position =
                if number.is_multiple_of(3) { (place / 40.0).round() * 40.0 } else { place };
            Point3d { position, velocity: stream.point_in_ball() }
        };
        let points = Vec::from_iter((0..[0, 1, 5, 60, 700][round % 5]).map(point));
        let sight = Sight3d {
            neighbourhood: [NeighbourRule::Metric, NeighbourRule::Topological][round % 2],
            radius: stream.range(-10.0..90.0).max(0.0),
            nearest: 1 + stream.below(16) as u32,
            separation_radius: stream.range(-10.0..60.0).max(0.0),
            field_of_view: stream.range(0.0..700.0).min(360.0),
        };
        let mut index = Index3d::default();
        index.rebuild(&points, sight.reach(), &Workers::default());
        let expected = Vec::from_iter(points.iter().map(|own| plain(own, index.points(), &sight)));
        for (threads, simd) in (1..).zip(SimdLevel::available()) {
            let mut sums = NeighbourSums3d::default();
            sums.sum(
                &index,
                &sight,
                &Workers::new(NonZeroUsize::new(threads), simd).always_sharing(),
            );
            assert!(
                (0..points.len())
                    .map(|source| sums.of(&index, source))
                    .eq(expected.iter().copied()),
                "round {round} on {simd:?}: {sight:?}"
            );
        }
    }
}

#[test]
fn boids_spawned_at_one_point_part_even_as_others_come_and_go() {
    let mut app = App::new();
    let world = app.add_plugins(Flocking3dPlugin).world_mut();
    let mut boids = Vec::from_iter((0..50).map(|_| world.spawn(Boid3d::default()).id()));
    for step in 0..200 {
        world.run_schedule(Step);
        if step % 20 == 0 {
            world.despawn(boids.remove(3));
        }
    }
    let mut places = world.query::<&Position3d>();
    assert!(
        places.query(world).iter_combinations().all(|[one, other]| one.distance(other.0) > 2.0)
    );
}
