//! The `pieces` metric: the number of connected components of the flock on a voxel grid.

use biotope_engine::prelude::*;

use crate::{Boid3d, Sight3d};

pub(super) const DOC: &str = "How many pieces the flock is in: groups of touching cubes with a bird \
    in them, each two separation radii wide.";

/// A cube's key has this many bits for each axis, x in the lowest.
const BITS: u32 = 21;

pub(super) fn count(hash: Res<SpatialHash3d<Boid3d>>, sight: Res<Sight3d>) -> u64 {
    pieces(
        hash.points().iter().map(|point| point.position),
        (2.0 * sight.separation_radius).max(1e-3),
    )
}

/// Counts the connected components of the occupied cubes, by union-find over their sorted keys.
/// Cubes are connected if they share a face, an edge or a corner (26-connectivity).
fn pieces(places: impl Iterator<Item = Vec3>, side: f32) -> u64 {
    const HALF: f32 = (1 << (BITS - 1)) as f32;
    let key = |place: Vec3| {
        let [x, y, z] = (place / side)
            .floor()
            .to_array()
            .map(|cube| (cube.clamp(2.0 - HALF, HALF - 2.0) + HALF) as u64);
        x | y << BITS | z << (2 * BITS)
    };
    // The places are in spatial order, so a first `dedup` cheaply shortens the sort.
    let mut cubes = Vec::from_iter(places.map(key));
    cubes.dedup();
    cubes.sort_unstable();
    cubes.dedup();

    let (mut parents, mut pieces) = (Vec::from_iter(0..cubes.len()), cubes.len());
    let [up, deep] = [1 << BITS, 1 << (2 * BITS)];
    // Each cube is joined to those that touch it in its own row, and in four later rows.
    for row in [0, up, deep - up, deep, deep + up] {
        let mut first = 0;
        for (own, &cube) in cubes.iter().enumerate() {
            first += cubes[first..].iter().take_while(|&&other| other < cube + row - 1).count();
            for other in (first..cubes.len()).take_while(|&other| cubes[other] <= cube + row + 1) {
                let [one, another] = [root(&mut parents, own), root(&mut parents, other)];
                pieces -= usize::from(one != another);
                parents[one.max(another)] = one.min(another);
            }
        }
    }
    pieces as u64
}

/// The find operation of union-find, with path halving.
fn root(parents: &mut [usize], mut member: usize) -> usize {
    while parents[member] != member {
        parents[member] = parents[parents[member]];
        member = parents[member];
    }
    member
}

#[cfg(test)]
mod tests {
    use biotope_engine::Stream;

    use super::*;

    #[test]
    fn pieces_are_those_that_a_flood_finds() {
        let mut stream = Stream::seeded(1);
        for count in [0, 1, 30, 200, 600] {
            let places = Vec::from_iter((0..count).map(|_| stream.point_in_ball() * 25.0));
            let mut left = Vec::from_iter(places.iter().map(|place| (place / 2.5).floor()));
            let mut expected = 0;
            while let Some(first) = left.pop() {
                let mut flood = vec![first];
                while let Some(cube) = flood.pop() {
                    flood.extend(
                        left.extract_if(.., |other| (*other - cube).abs().max_element() <= 1.0),
                    );
                }
                expected += 1;
            }
            assert_eq!(pieces(places.into_iter(), 2.5), expected);
        }
    }
}
