//! Tests of every kind of index against a brute-force search, and of the order of a hash's members.

use bevy_math::{Vec2, vec2};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;
use crate::{Arena, Workers};

const KINDS: [IndexKind; 3] = [IndexKind::Grid, IndexKind::Quadtree, IndexKind::AllPairs];

fn build(kind: IndexKind, positions: &[Vec2], arena: &Arena, radius: f32) -> Index {
    let point = |&position| Point { position, velocity: Vec2::ZERO };
    let points: Vec<_> = positions.iter().map(point).collect();
    let mut index = Index::default();
    index.rebuild(kind, &points, arena, radius, &Workers::default());
    index
}

/// The sources of the points within `radius` of `centre`, by brute force. It tries all nine
/// periodic images of each point, so it shares no wrapping code with the indexes.
fn all_pairs(positions: &[Vec2], centre: Vec2, arena: &Arena, radius: f32) -> Vec<u32> {
    let shifts: &[f32] = if arena.wraps { &[-1.0, 0.0, 1.0] } else { &[0.0] };
    let near = |other: Vec2| {
        let mut images = shifts.iter().flat_map(|&x| shifts.iter().map(move |&y| vec2(x, y)));
        images
            .any(|shift| (other - centre + shift * arena.size()).length_squared() < radius * radius)
    };
    (0..).zip(positions).filter(|(_, other)| near(**other)).map(|(number, _)| number).collect()
}

/// Asserts that every kind of index, built for the radius `cell`, agrees with brute force for
/// searches of `radius` around each point and the origin.
fn check(positions: &[Vec2], arena: &Arena, cell: f32, radius: f32) {
    for kind in KINDS {
        let index = build(kind, positions, arena, cell);
        for &centre in positions.iter().chain(&[Vec2::ZERO]) {
            let slots: Vec<_> = index.within(centre, radius).map(|(slot, _)| slot).collect();
            for skipped in [None, slots.first().copied()] {
                let others = index.within(centre, radius).filter(|other| Some(other.0) != skipped);
                let nearest =
                    others.min_by(|a, b| a.1.length_squared().total_cmp(&b.1.length_squared()));
                assert_eq!(
                    index.nearest_that(centre, radius, |slot, _| Some(slot) != skipped),
                    nearest
                );
            }
            assert!(slots.is_sorted_by(|a, b| a < b), "{kind:?} repeats or reorders slots");
            let mut found: Vec<_> = slots.iter().map(|&slot| index.sources()[slot]).collect();
            found.sort_unstable();
            assert_eq!(found, all_pairs(positions, centre, arena, radius), "{kind:?} at {centre}");
        }
        let batched: Vec<_> = index.batches(0..positions.len(), 8).flatten().collect();
        assert!(batched.into_iter().eq(0..positions.len()), "{kind:?} batches miss slots");
    }
}

/// A fraction of the arena's side, biased towards the edges.
fn fraction() -> impl Strategy<Value = f32> {
    prop_oneof![4 => 0.0_f32..1.0, 1 => 0.0_f32..0.02, 1 => 0.98_f32..1.0, 1 => Just(0.0)]
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 200,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn indexes_agree_with_all_pairs(
        fractions in prop::collection::vec((fraction(), fraction()), 0..150),
        (width, height) in (1.0_f32..900.0, 1.0_f32..900.0),
        radius in prop_oneof![0.0_f32..80.0, 80.0_f32..2000.0],
        cell_ratio in prop_oneof![Just(1.0), 0.1_f32..4.0],
        wraps: bool,
    ) {
        let arena = Arena { width, height, wraps };
        // An open world's agents may stray outside it, also below zero.
        let place = |&(x, y): &(f32, f32)| match wraps {
            true => arena.wrap(vec2(x, y) * arena.size()),
            false => (vec2(x, y) * 3.0 - 1.5) * arena.size(),
        };
        let positions: Vec<_> = fractions.iter().map(place).collect();
        check(&positions, &arena, radius * cell_ratio, radius);
    }
}

#[test]
fn neighbours_meet_across_a_corner() {
    let corners = [vec2(1.0, 1.0), vec2(329.0, 1.0), vec2(1.0, 169.0), vec2(329.0, 169.0)];
    for kind in KINDS {
        let index = build(kind, &corners, &Arena::wrapping(330.0, 170.0), 50.0);
        let offsets: Vec<_> = index.within(corners[0], 50.0).map(|(_, offset)| offset).collect();
        assert_eq!(offsets.len(), 4);
        assert!(offsets.contains(&vec2(-2.0, -2.0)), "{kind:?}");
    }
}

#[test]
fn nothing_is_within_a_negative_radius() {
    let row = Vec::from_iter((0..30).map(|number| vec2(5.0 + 10.0 * number as f32, 50.0)));
    for (kind, radius) in KINDS.into_iter().flat_map(|kind| [(kind, -25.0), (kind, -1e30)]) {
        let index = build(kind, &row, &Arena::wrapping(300.0, 100.0), 10.0);
        assert_eq!(index.within(row[15], radius).count(), 0, "{kind:?}");
        assert_eq!(index.nearest_that(row[15], radius, |_, _| true), None, "{kind:?}");
    }
}

#[test]
fn none_one_and_all_on_one_point() {
    for arena in [Arena::wrapping(130.0, 70.0), Arena::open(130.0, 70.0)] {
        for count in [0, 1, 300] {
            for radius in [0.0, 50.0, 1e6] {
                check(&vec![vec2(129.5, 0.0); count], &arena, radius, radius);
            }
        }
    }
}

#[test]
fn a_lattice_on_the_cell_edges_with_spacing_equal_to_the_radius() {
    let lattice: Vec<_> = (0..100).map(|n| vec2((n % 10) as f32, (n / 10) as f32) * 0.7).collect();
    check(&lattice, &Arena::wrapping(7.0, 7.0), 0.7, 0.7);
}

#[test]
fn extreme_worlds_need_few_cells() {
    let positions = [Vec2::ZERO, vec2(0.5, 0.5), vec2(0.5, 0.5005)];
    for (width, height) in [(1e6, 1e6), (1e6, 1.0), (1.0, 1e6)] {
        let arena = Arena::wrapping(width, height);
        let grid = build(IndexKind::Grid, &positions, &arena, 0.001).grid;
        assert!(grid.x_axis.cells * grid.y_axis.cells <= 4 * 4096);
        check(&positions, &arena, 0.001, 0.001);
    }
}

#[test]
fn all_pairs_checks_every_ordered_pair() {
    let index = build(IndexKind::AllPairs, &[Vec2::ONE; 21], &Arena::default(), 1.0);
    assert_eq!(index.pair_checks(1.0), 21 * 20);
}

#[test]
fn a_hash_keeps_its_members_in_order_of_id_through_births_and_deaths() {
    use crate::{Id, Position, Step, Stream, Velocity};
    let mut app = bevy_app::App::new();
    app.add_plugins(SpatialHashPlugin::<Position>::default());
    let (world, mut stream) = (app.world_mut(), Stream::seeded(1));
    let mut alive = Vec::new();
    let mut free_ids = Vec::new();
    for round in 0..300 {
        for _ in 0..stream.below(6) {
            let id = free_ids.pop_if(|_| round % 5 == 0).unwrap_or_default();
            alive.push(world.spawn((id, Position::default())).id());
        }
        // Every 50th round despawns all entities, so that storage is in order of id again.
        for _ in 0..if round % 50 == 49 { usize::MAX } else { stream.below(4) }.min(alive.len()) {
            let dead = alive.swap_remove(stream.below(alive.len()));
            free_ids.push(*world.get::<Id>(dead).unwrap());
            world.despawn(dead);
        }
        for &entity in &alive {
            world.entity_mut(entity).insert(Position(stream.direction() * 300.0));
            if stream.chance(0.01) {
                world.entity_mut(entity).insert(Velocity::default());
            }
        }
        world.run_schedule(Step);
        alive.sort_by_key(|&entity| *world.get::<Id>(entity).unwrap());
        let hash = world.resource::<SpatialHash<Position>>();
        assert_eq!(hash.points().len(), alive.len());
        for (place, &entity) in alive.iter().enumerate() {
            assert_eq!(hash.source(entity), Some(place));
            assert_eq!(
                hash.points()[hash.slot(entity).unwrap()].position,
                world.get::<Position>(entity).unwrap().0
            );
        }
    }
}

#[test]
fn large_crowds_get_the_slots_of_a_stable_sort_by_cell() {
    use crate::{Position, SimdLevel, Step, Stream, Velocity};
    let mut stream = Stream::seeded(1);
    for (side, clump, wraps) in [
        (900.0, 900.0, true),
        (1e6, 1e6, true),
        (9e3, 70.0, true),
        (60.0, 60.0, true),
        (900.0, 2e3, false),
    ] {
        let arena = Arena { width: side, height: side * 0.7, wraps };
        let mut app = bevy_app::App::new();
        app.insert_resource(arena)
            .insert_resource(Workers::new(3.try_into().ok(), SimdLevel::best()))
            .add_plugins(SpatialHashPlugin::<Position>::default());
        let (world, mut given) = (app.world_mut(), Vec::new());
        // The crowd spans two tables, and only the second has velocities.
        for number in 0..bands::MIN_POINTS + 777 {
            let (position, moves) = (stream.direction() * stream.range(0.0..clump), number > 9_001);
            let velocity = if moves { stream.direction() } else { Vec2::ZERO };
            let mut agent = world.spawn(Position(position));
            if moves {
                agent.insert(Velocity(velocity));
            }
            given.push(Point { position: arena.wrap(position), velocity });
        }
        (0..2).for_each(|_| world.run_schedule(Step));

        let index: &Index = world.resource::<SpatialHash<Position>>();
        let (grid, mut order) = (&index.grid, Vec::from_iter(0..given.len() as u32));
        let cell = |point: &Point| {
            grid.y_axis.cell(point.position.y) * grid.x_axis.cells
                + grid.x_axis.cell(point.position.x)
        };
        order.sort_by_key(|&source| cell(&given[source as usize]));
        assert!(index.sources() == order, "{arena:?}");
        assert!(index.slots().iter().map(|&slot| &index.points()[slot as usize]).eq(&given));
        let mut relays =
            Vec::from_iter(order.iter().map(|&source| index.relay_of(source as usize) as u32));
        assert!(index.relays() == relays);
        for first in (0..given.len() - 32).step_by(7) {
            let one_by_one = std::array::from_fn(|later| index.relay_of(first + later) as u32);
            assert_eq!(index.relays_from::<32>(first), one_by_one);
        }
        relays.sort_unstable();
        assert!(relays.into_iter().eq(0..given.len() as u32), "two points share a relay");
        for (number, &start) in grid.starts.iter().enumerate() {
            assert_eq!(
                index.points().partition_point(|point| cell(point) < number),
                start as usize
            );
        }
    }
}
