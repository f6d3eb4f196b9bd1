//! The SIMD kernel and the forecasts against a scalar reference implementation, bit for bit.

use std::num::NonZeroUsize;

use biotope_core::SimdLevel;
use biotope_core::internal::Pass;
use biotope_core::math::limit;
use biotope_core::spatial::Point;
use biotope_steering::Steering;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;
use crate::{Boid, FlockPlugin, FlockingPlugin, Flocks, Neighbours, Sight};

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

/// The all-pairs loop for the linear rule, whose sums include those of the Vicsek rule.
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
            let own = Vec::from_iter((0..points.len()).map(|source| sums.sums.of(&index, source)));
            assert_eq!(own, expected, "{kind:?} on {simd:?}");
            let total: u32 = expected.iter().map(|seen| seen.count).sum();
            assert_eq!(sums.mean_count(), f64::from(total) / points.len().max(1) as f64);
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
fn boids_that_all_but_touch_match_the_twin_on_and_off_the_axes() {
    let sight = Sight { radius: 0.25, separation_radius: 0.125, ..Sight::default() };
    for (x, y) in
        [(0.01, 50.0), (1.0, 1.0), (50.0, 7.0), (32.0, 32.0), (-40.0, 33.0), (-31.9, -90.0)]
    {
        let step = |number: f32, steps: u32| f32::from_bits(number.to_bits() + steps);
        let point =
            |n: u32| Point { position: vec2(step(x, n % 5), step(y, n % 4)), velocity: Vec2::X };
        let (points, arena) = (Vec::from_iter((0..30).map(point)), Arena::open(100.0, 100.0));
        check(&points, &arena, Plain::new(&sight), |own, all| {
            plain_reynolds(own, all, &arena, &sight)
        });
    }
}

/// A flock member whose component is in sparse-set storage.
#[derive(Component)]
#[component(storage = "SparseSet")]
struct Stray(Boid);

impl Flocks for Stray {
    fn weights(&self) -> Boid {
        self.0
    }
}

/// Simulates a game's systems changing the flock between sensing and steering.
fn meddle(world: &mut World, members: &mut Vec<Entity>, step: u64, stream: &mut Stream) {
    let mut chosen = world.entity_mut(members[stream.below(members.len())]);
    match step {
        3 => _ = chosen.insert(Position(vec2(17.0, 23.0))),
        4 => _ = chosen.insert(Name::new("in a second table")),
        5 => _ = world.despawn(members.swap_remove(3)),
        6 => chosen.get_mut::<Steering>().unwrap().force = vec2(0.5, -0.25),
        7 => chosen.get_mut::<Velocity>().unwrap().bypass_change_detection().0.y += 0.5,
        13 => chosen.get_mut::<Steering>().unwrap().max_force = 0.2,
        15 => {
            world.query::<&mut Steering>().iter_mut(world).for_each(|mut own| own.max_force = 0.2)
        }
        22 => world.query::<&mut Boid>().iter_mut(world).for_each(|mut own| own.cohesion = -2.0),
        _ => {}
    }
}

/// Checks a flock against the scalar rules while [`meddle`] changes it. Returns the steps that had
/// forecasts.
fn fly_beside_twin<T: Flocks>(mut app: App, count: usize, kind: fn(Boid) -> T) -> Vec<u64> {
    let side = (count as f32).sqrt() * 30.0;
    let (arena, sight, mut stream) =
        (Arena::wrapping(side, side), Sight::default(), Stream::seeded(1));
    let (world, mut forecasts) = (app.insert_resource(arena).world_mut(), Vec::new());
    let mut members = Vec::from_iter((0..count).map(|_| {
        let motion = (Position(stream.point_in(arena.bounds())), Velocity(stream.direction()));
        world.spawn((kind(Boid::default()), Steering::default(), motion)).id()
    }));
    for step in 0..32 {
        *world.resource_mut::<Pass>() = Pass::Perceive;
        world.run_schedule(Step);
        meddle(world, &mut members, step, &mut stream);
        let (hash, sums) =
            (world.resource::<SpatialHash<T>>(), world.resource::<NeighbourSums<T>>());
        forecasts.extend(sums.assumed().map(|_| step));
        let expected = Vec::from_iter(members.iter().map(|&member| {
            let own = hash.points()[hash.slot(member).unwrap()];
            let near = Vec::from_iter(
                hash.within(own.position, 60.0).map(|(slot, _)| hash.points()[slot]),
            );
            let seen = plain_reynolds(&own, &near, &arena, &sight);
            assert_eq!(sums.of(hash, member), seen, "step {step}");
            let (steering, velocity) =
                (world.get::<Steering>(member).unwrap(), world.get::<Velocity>(member).unwrap().0);
            let [separation, alignment, cohesion] =
                world.get::<T>(member).unwrap().weights().forces(&seen, steering, velocity);
            let velocity = limit(
                velocity + (steering.force + (separation + alignment + cohesion)),
                steering.max_speed,
            );
            (arena.wrap(world.get::<Position>(member).unwrap().0 + velocity), velocity)
        }));
        world.clear_trackers();
        *world.resource_mut::<Pass>() = Pass::Act;
        world.run_schedule(Step);
        for (&member, expected) in members.iter().zip(expected) {
            let member = world.entity(member);
            let (position, velocity) =
                (member.get_ref::<Position>().unwrap(), member.get_ref::<Velocity>().unwrap());
            assert_eq!((position.0, velocity.0), expected, "step {step}");
            assert!(position.is_changed() && velocity.is_changed());
        }
    }
    forecasts
}

fn app_with(simd: SimdLevel, plugin: impl Plugin) -> App {
    let mut app = App::new();
    app.insert_resource(Workers::new(NonZeroUsize::new(3), simd).always_sharing())
        .add_plugins(plugin);
    app
}

#[test]
fn forecasts_give_the_plain_forces_whatever_a_game_changes() {
    let levels = SimdLevel::available().into_iter().map(|simd| (simd, 2_500));
    for (simd, count) in levels.chain([(SimdLevel::best(), 13_000)]) {
        let forecasts = fly_beside_twin(app_with(simd, FlockingPlugin), count, |boid| boid);
        // Those of steps 7, 13 and 22 fail, and each failure is followed by a longer wait.
        assert_eq!(
            forecasts,
            [2, 3, 4, 5, 6, 7, 11, 12, 13, 19, 20, 21, 22, 29, 30, 31],
            "{simd:?}"
        );
    }
}

#[test]
fn there_are_no_forecasts_for_a_flock_that_is_read_or_in_sparse_storage() {
    let mut app = app_with(SimdLevel::best(), FlockingPlugin);
    let read = |flock: Neighbours<Boid>| _ = flock.neighbours(Entity::PLACEHOLDER);
    app.add_systems(Step, read.in_set(Stage::Measure));
    assert!(fly_beside_twin(app, 300, |boid| boid).is_empty());
    let app = app_with(SimdLevel::best(), FlockPlugin::<Stray>::default());
    assert!(fly_beside_twin(app, 300, Stray).is_empty());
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
