//! The tuned loop against its plain twin, bit for bit.

use std::num::NonZeroUsize;

use biotope_core::SimdLevel;
use biotope_core::spatial::Point;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;
use crate::{Boid, Sight};

/// The textbook loop over all pairs.
fn plain_reynolds(own: &Point, all: &[Point], arena: &Arena, sight: &Sight) -> Neighbourhood {
    let mut sums = Neighbourhood::default();
    for other in all {
        let offset = arena.offset(own.position, other.position);
        let squared = offset.length_squared();
        if !Cone::new(sight.field_of_view).contains(own.velocity, offset) {
            continue;
        }
        if squared > 0.0 && squared < sight.separation_radius * sight.separation_radius {
            sums.away -= offset * (1.0 / squared.max(MIN_DISTANCE_SQUARED));
        }
        if squared > 0.0 && squared < sight.radius * sight.radius {
            sums.heading += other.velocity;
            sums.centre += offset;
            sums.count += 1;
            if sight.view != 0.0 && Cone::new(sight.view_angle).contains(own.velocity, offset) {
                sums.sidestep -= (1.0 / squared.max(MIN_DISTANCE_SQUARED))
                    .copysign(own.velocity.perp_dot(offset));
            }
        }
    }
    sums
}

/// The same for the linear rule. Vicsek's sums are among its own.
fn plain_linear(own: &Point, all: &[Point], arena: &Arena, rule: Linear) -> Neighbourhood {
    let mut sums = Neighbourhood::default();
    for other in all {
        let offset = arena.offset(own.position, other.position);
        if offset.length_squared() < rule.radius * rule.radius {
            sums.heading += other.velocity;
            sums.centre += offset;
            sums.count += 1;
            if offset.length_squared() < rule.separation_radius * rule.separation_radius {
                sums.away -= offset;
            }
        }
    }
    Neighbourhood { count: sums.count.saturating_sub(1), ..sums }
}

fn check(
    points: &[Point],
    arena: &Arena,
    rule: impl Rule,
    plain: impl Fn(&Point, &[Point]) -> Neighbourhood,
) {
    for kind in [IndexKind::Grid, IndexKind::Quadtree, IndexKind::AllPairs] {
        let mut index = Index::default();
        index.rebuild(kind, points, arena, rule.reach(), &Workers::default());
        let expected: Vec<_> = points.iter().map(|own| plain(own, index.points())).collect();
        for simd in SimdLevel::available() {
            let mut sums = NeighbourSums::<Boid>::default();
            sums.sum_by(&index, rule, &Workers::new(NonZeroUsize::new(1), simd));
            assert_eq!(sums.all().collect::<Vec<_>>(), expected, "{kind:?} on {simd:?}");
        }
    }
}

/// An arena, and agents in it, some of them on one point.
fn worlds() -> impl Strategy<Value = (Arena, Vec<Point>)> {
    let share = || prop_oneof![6 => 0.0_f32..1.0, 1 => Just(0.0), 1 => Just(0.999)];
    let agents = prop::collection::vec((share(), share(), -3.0_f32..3.0, -3.0_f32..3.0), 0..400);
    (20.0_f32..800.0, 20.0_f32..800.0, any::<bool>(), agents).prop_map(
        |(width, height, wraps, agents)| {
            let arena =
                if wraps { Arena::wrapping(width, height) } else { Arena::open(width, height) };
            let point = |(x, y, vx, vy)| Point {
                position: arena.wrap(vec2(x, y) * arena.size()),
                velocity: vec2(vx, vy),
            };
            (arena, agents.into_iter().map(point).collect())
        },
    )
}

fn radii() -> impl Strategy<Value = f32> {
    prop_oneof![4 => 0.0_f32..90.0, 1 => 90.0_f32..1500.0]
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 120,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn reynolds_matches_its_twin((arena, points) in worlds(), radius in radii(), separation_radius in radii()) {
        let sight = Sight { radius, separation_radius, ..Sight::default() };
        check(&points, &arena, Reynolds::<false, false>::new(&sight), |own, all| plain_reynolds(own, all, &arena, &sight));
    }

    #[test]
    fn reynolds_with_options_matches_its_twin((arena, points) in worlds(), radius in radii(), field_of_view in 0.0_f32..360.0) {
        let sight = Sight { radius, field_of_view, view: 1.0, ..Sight::default() };
        check(&points, &arena, Reynolds::<true, true>::new(&sight), |own, all| plain_reynolds(own, all, &arena, &sight));
    }

    #[test]
    fn linear_and_vicsek_match_their_twins((arena, points) in worlds(), radius in radii(), separation_radius in radii()) {
        let rule = Linear { radius, separation_radius };
        check(&points, &arena, rule, |own, all| plain_linear(own, all, &arena, rule));
        check(&points, &arena, Vicsek { radius }, |own, all| {
            Neighbourhood { away: Vec2::ZERO, centre: Vec2::ZERO, ..plain_linear(own, all, &arena, rule) }
        });
    }
}

#[test]
fn a_cone_holds_the_angles_up_to_half_its_own() {
    for whole in [10.0, 45.0, 180.0, 270.0, 360.0] {
        for degrees in (-179..180).map(|n| n as f32 + 0.25) {
            let offset = Vec2::from_angle((degrees + 30.0).to_radians()) * 7.0;
            let inside =
                Cone::new(whole).contains(Vec2::from_angle(30_f32.to_radians()) * 2.0, offset);
            assert_eq!(inside, degrees.abs() < whole / 2.0, "{degrees} in {whole}");
        }
    }
}
