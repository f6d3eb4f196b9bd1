//! Tests of the three-dimensional index against a brute-force search.

use bevy_app::App;
use bevy_math::{Vec3, vec3};
use fearless_simd::dispatch;

use super::*;
use crate::spatial::{SpatialHash3d, SpatialHash3dPlugin};
use crate::{Id, Position3d, SimdLevel, Step, Stream};

/// Random points that include clusters, a flat sheet, coincident points and distant outliers.
fn cloud(stream: &mut Stream, count: usize) -> Vec<Point3d> {
    let point = |number: usize| match number % 40 {
        0 => stream.direction_3d() * 1e5,
        1..=3 => Vec3::splat(7.0),
        4..=15 => stream.point_in_ball() * vec3(300.0, 300.0, 0.0),
        16..=25 => stream.point_in_ball() * 20.0 + Vec3::X * 900.0,
        _ => stream.point_in_ball() * 150.0,
    };
    (0..count).map(point).map(|position| Point3d { position, velocity: -position }).collect()
}

#[test]
fn searches_agree_with_brute_force() {
    let (mut stream, mut index) = (Stream::seeded(1), Index3d::default());
    let reaches = [Reach::Radius(0.0), Reach::Radius(25.0), Reach::Radius(1e6), Reach::Nearest(7)];
    for (count, reach) in
        [0, 1, 2, 50, 9_000, 300].into_iter().flat_map(|n| reaches.map(|r| (n, r)))
    {
        let points = cloud(&mut stream, count);
        index.rebuild(&points, reach, &Workers::default().always_sharing());
        let mut sources = index.sources().to_vec();
        assert!(sources.iter().map(|&source| &points[source as usize]).eq(index.points()));
        sources.sort_unstable();
        assert!(sources.into_iter().eq(0..count as u32));
        assert!(index.batches(0..count, 8).flatten().eq(0..count));

        for (Point3d { position: centre, .. }, radius) in
            cloud(&mut stream, 40).into_iter().zip([0.0, 10.0, 60.0, 3e5].into_iter().cycle())
        {
            let offsets = index.points().iter().map(|point| point.position - centre).enumerate();
            let near = offsets.filter(|(_, offset)| offset.length_squared() < radius * radius);
            assert!(index.within(centre, radius).eq(near), "{count} {reach:?} {centre} {radius}");

            let corners = [centre, centre + vec3(30.0, 0.0, 9.0)];
            let expected = Vec::from_iter((0..count as u32).filter(|&slot| {
                let at = index.points()[slot as usize].position;
                at.distance_squared(at.clamp(corners[0], corners[1])) <= radius * radius
            }));
            for simd in SimdLevel::available() {
                let mut buffer = Sieve::default();
                let found = dispatch!(simd.level(), simd => index.near_box(simd, corners, radius * radius, &mut buffer).to_vec());
                assert_eq!(found, expected);
            }
        }
    }
}

#[test]
fn a_hash_lists_its_members_by_id_as_they_come_and_go() {
    let (mut app, mut stream) = (App::new(), Stream::seeded(2));
    app.add_plugins(SpatialHash3dPlugin::<Position3d>::default());
    let (world, mut members) = (app.world_mut(), Vec::new());
    for round in 0..12 {
        members.extend((0..9).map(|_| world.spawn(Position3d(stream.point_in_ball())).id()));
        for _ in 0..round % 3 * 4 {
            world.despawn(members.remove(stream.below(members.len())));
        }
        world.run_schedule(Step);
        let hash = world.resource::<SpatialHash3d<Position3d>>();
        assert!(members.is_sorted_by_key(|&member| world.get::<Id>(member)));
        assert_eq!(hash.run_of(&members), Some(0..hash.points().len()));
        for (slot, point) in hash.points().iter().enumerate() {
            assert_eq!(world.get::<Position3d>(hash.entity(slot)).unwrap().0, point.position);
        }
    }
}
