//! Tests of the physics against its documented rules, and of SIMD trials against entities.

use std::num::NonZeroUsize;

use biotope_core::prelude::*;
use biotope_core::{SimdLevel, Stream};

use biotope_neural::{GraphNetwork, Response};

use crate::scenes::starting_bodies::{ANIMALS, Pick, Ranges};
use crate::*;

fn quiet() -> Physics {
    Physics { noise: 0.0, ..Physics::default() }
}

fn world_of(body: &Body, physics: Physics, terrain: &Terrain, noise: u64) -> (World, Entity) {
    let mut app = App::empty();
    app.insert_resource(physics).insert_resource(terrain.clone()).add_plugins(CreaturesPlugin);
    let mut world = std::mem::take(app.world_mut());
    let creature = body.spawn(&mut world, noise);
    (world, creature)
}

fn beat(world: &mut World, beats: u32) -> Vec<(Vec2, Vec2, MuscleNode)> {
    (0..beats).for_each(|_| world.run_schedule(Step));
    let mut nodes = world.query::<(&Id, &Position, &Velocity, &MuscleNode)>();
    nodes.iter(world).sort::<&Id>().map(|(_, at, v, node)| (at.0, v.0, node.clone())).collect()
}

fn pair(nodes: [Vec2; 2], muscle: Muscle) -> Body {
    Body::new(nodes.to_vec(), vec![Join::muscle([0, 1], muscle)])
}

fn limp(nodes: [Vec2; 2]) -> Body {
    pair(nodes, Muscle::new([0.0; 2], [1, 1], 0.0))
}

fn generated(name: &str, size: u32, seed: u64) -> Body {
    Pick { body: name.to_owned(), size }.generate(&Ranges::default(), &mut Stream::seeded(seed))
}

#[track_caller]
fn assert_near(found: Vec2, expected: Vec2) {
    assert!(found.abs_diff_eq(expected, 1e-4), "{found} against {expected}");
}

#[test]
fn the_first_beats_follow_from_the_rules() {
    // The first node falls from 5.1 to 4.83, and the second from 45.1. They are 30 by 40 apart.
    let body = pair([vec2(0.0, 5.1), vec2(30.0, 45.1)], Muscle::new([30.0, 70.0], [9, 2], 0.5));
    let (mut world, _) = world_of(&body, quiet(), &Terrain::default(), 0);
    let nodes = beat(&mut world, 1);
    // 0.1 × 0.5 × (50 − 30) along (0.6, 0.8).
    assert_near(nodes[0].2.force, vec2(0.6, 0.8));
    assert_near(nodes[1].2.force, vec2(-0.6, -0.8));
    assert_eq!(
        (nodes[0].0, nodes[0].1, nodes[0].2.is_grounded),
        (vec2(0.0, 5.0), Vec2::ZERO, true)
    );
    assert_near(nodes[1].0, vec2(30.0, 44.83));

    let nodes = beat(&mut world, 1);
    assert_near(nodes[0].1, vec2(0.6 * 0.9 * 0.3, 0.5 * 0.9));
    assert_near(nodes[1].1, vec2(-0.6 * 0.9, (-0.27 - 0.3 - 0.8) * 0.9));
    // The clock has reached 2, so the muscle pushes towards 70.
    let apart = vec2(29.46 - 0.162, 43.597 - 5.45);
    assert_near(nodes[0].2.force, apart.normalize() * 0.05 * (apart.length() - 70.0));
    assert!(!nodes[0].2.is_grounded);
}

#[test]
fn a_falling_node_reaches_2_7() {
    let (mut world, _) =
        world_of(&limp([vec2(0.0, 5000.0), vec2(9.0, 5000.0)]), quiet(), &Terrain::default(), 0);
    assert_near(beat(&mut world, 10)[0].1, vec2(0.0, -2.7 * (1.0 - 0.9_f32.powi(10))));
    assert_near(beat(&mut world, 200)[0].1, vec2(0.0, -2.7));
}

/// A reference implementation of the documented rules, in `f64` and without noise.
fn plain_beats(body: &Body, beats: u32) -> Vec<[f64; 2]> {
    let count = body.nodes.len();
    let mut at = Vec::from_iter(body.nodes.iter().map(|node| node.as_dvec2()));
    let (mut v, mut grounded) = (vec![at[0] * 0.0; count], vec![false; count]);
    let (mut force, mut clocks) = (v.clone(), vec![0; body.joins.len()]);
    for _ in 0..beats {
        for n in 0..count {
            v[n] = (v[n] + vec2(0.0, -0.3).as_dvec2() + force[n]) * 0.9;
            v[n].x *= if grounded[n] { 0.3 } else { 1.0 };
            at[n] += v[n];
            force[n] *= 0.0;
        }
        for (join, clock) in body.joins.iter().zip(&mut clocks) {
            let (Muscle { lengths, times, strength }, [a, b]) = (join.muscle.unwrap(), join.ends);
            *clock = (*clock + 1) % times[0].max(times[1]);
            let rest = if *clock < times[0].min(times[1]) { lengths[0] } else { lengths[1] };
            let (d, length) = (at[b] - at[a], at[a].distance(at[b]).max(1.0));
            let pull = 0.1 * f64::from(strength) * (length - f64::from(rest)) * d / length;
            (force[a], force[b]) = (force[a] + pull, force[b] - pull);
        }
        for n in 0..count {
            grounded[n] = at[n].y < 5.0;
            if grounded[n] {
                (at[n].y, v[n].y) = (5.0, 0.0);
            }
        }
    }
    at.iter().map(|at| at.to_array()).collect()
}

#[test]
fn a_ball_moves_as_its_plain_twin() {
    for seed in 0..5 {
        let body = generated("ball", 6, seed);
        let nodes = beat(&mut world_of(&body, quiet(), &Terrain::default(), 0).0, 260);
        for ((found, ..), expected) in nodes.iter().zip(plain_beats(&body, 260)) {
            assert!(found.as_dvec2().distance(expected.into()) < 0.02, "{found} {expected:?}");
        }
    }
}

#[test]
fn noise_jogs_one_node_evenly() {
    let physics = Physics { gravity: 0.0, noise: 2.0, ..Physics::default() };
    let start = [vec2(0.0, 5000.0), vec2(9.0, 5000.0)];
    let (mut world, _) = world_of(&limp(start), physics, &Terrain::default(), 3);
    let (mut before, mut counts) = (start, std::collections::HashMap::new());
    for _ in 0..18_000 {
        let nodes = beat(&mut world, 1);
        let jogs = [0, 1].map(|n| (nodes[n].0 - before[n]).as_ivec2().to_array());
        *counts.entry(jogs).or_insert(0) += 1;
        before = [nodes[0].0, nodes[1].0];
    }
    assert!((1_850..2_150).contains(&counts.remove(&[[0; 2]; 2]).unwrap()));
    assert_eq!(counts.len(), 16);
    for (jogs, count) in counts {
        assert!(
            jogs.contains(&[0; 2])
                && jogs.as_flattened().iter().all(|jog| [-2, 0, 2].contains(jog))
        );
        assert!((880..1_120).contains(&count), "{jogs:?}: {count}");
    }
}

fn rough() -> Terrain {
    let hills = (0..80).map(|n| 12.0 - 12.0 * (n as f32 * 0.3).cos()).collect();
    let boxes = vec![
        Rect::new(70.0, 0.0, 78.0, 30.0),
        Rect::new(-90.0, 0.0, -20.0, 12.0),
        Rect::new(-30.0, 60.0, 10.0, 70.0),
    ];
    Terrain { boxes, hills, is_water: false }
}

#[test]
fn lanes_score_what_entities_do_bit_for_bit() {
    let balls = (0..19).map(|seed| generated("ball", 7, seed));
    let bodies = Vec::from_iter(
        balls.chain([generated("worm", 3, 1)]).chain(ANIMALS.iter().map(|own| own.1.clone())),
    );
    let entrants = Vec::from_iter(bodies.iter().zip([4, 4, 9, 1, 77].into_iter().cycle()));
    let bits = |score: &Score| (score.distance.to_bits(), score.height.to_bits(), score.blew_up);
    for (physics, terrain) in [
        (Physics::default(), Terrain::default()),
        (Physics::default(), rough()),
        (Physics { stiffness: 3.0, noise: 7.0, ..Physics::default() }, rough()),
    ] {
        let alone = entrants.iter().map(|&(body, noise)| {
            let (mut world, creature) = world_of(body, physics, &terrain, noise);
            beat(&mut world, 400);
            bits(&world.get::<Creature>(creature).unwrap().score)
        });
        let alone = Vec::from_iter(alone);
        assert!(alone.iter().all(|score| score.0 != 0));
        for simd in SimdLevel::available() {
            let workers = Workers::new(NonZeroUsize::new(3), simd).always_sharing();
            let scores = Trial::new(&physics, &terrain, 400).score(&entrants, &workers).unwrap();
            assert_eq!(Vec::from_iter(scores.iter().map(bits)), alone, "{simd:?}");
        }
    }
}

/// Gives a body a brain with up to three hidden neurons and random synapses, some recurrent.
fn with_random_brain(body: &Body, seed: u64) -> Body {
    let (layout, mut stream) = (brain::Layout::of(body), Stream::seeded(seed));
    let biases = Vec::from_iter((0..layout.muscles + seed as usize % 4).map(|_| stream.normal()));
    let (inputs, neurons) = (layout.senses() as u32, (layout.senses() + biases.len()) as u32);
    let pairs = (0..neurons).flat_map(|from| (inputs..neurons).map(move |to| (from, to)));
    let pairs = Vec::from_iter(pairs.filter(|_| stream.chance(0.2)));
    let synapses = pairs.into_iter().map(|(from, to)| (from, to, stream.normal()).into());
    let network = GraphNetwork::new(
        layout.senses(),
        layout.muscles,
        Response::Clamp,
        biases,
        synapses.collect(),
    );
    body.with_brain(Some(Brain::new(network.unwrap(), 20 + seed as u32)))
}

#[test]
fn brains_of_any_topology_score_the_same_in_lanes_as_alone() {
    let shapes = (0..19)
        .map(|seed| generated("ball", 5, seed))
        .chain(ANIMALS.iter().map(|own| own.1.clone()));
    let bodies = Vec::from_iter(shapes.zip(0..).map(|(body, seed)| with_random_brain(&body, seed)));
    let entrants = Vec::from_iter(bodies.iter().zip([4, 9, 1].into_iter().cycle()));
    let (physics, water) = (Physics::default(), Terrain { is_water: true, ..Terrain::default() });
    for (terrain, is_chase) in [(Terrain::default(), true), (rough(), false), (water, true)] {
        let alone = Vec::from_iter(entrants.iter().map(|&(body, noise)| {
            let (mut world, creature) = world_of(body, physics, &terrain, noise);
            if is_chase {
                world.entity_mut(creature).insert(Chase::default());
            }
            beat(&mut world, 301);
            world.get::<Creature>(creature).unwrap().score
        }));
        for simd in SimdLevel::available() {
            let trial = Trial::new(&physics, &terrain, 301).chasing(is_chase);
            assert_eq!(
                trial.score(&entrants, &Workers::new(None, simd)).unwrap(),
                alone,
                "{simd:?}"
            );
        }
    }
}

#[test]
fn a_brain_senses_what_its_documentation_says() {
    // A level rod with its head on the right, at rest on the ground before a box.
    let mut body = pair([vec2(30.0, 5.0), vec2(0.0, 5.0)], Muscle::new([20.0, 30.0], [4, 16], 0.0));
    body.brain = Some(Brain::imitating(&body).unwrap());
    let terrain = Terrain { boxes: vec![Rect::new(-70.0, 0.0, -60.0, 10.0)], ..Terrain::default() };
    let (mut world, creature) = world_of(&body, quiet(), &terrain, 1);
    world.entity_mut(creature).insert(CreatureTarget(-500.0));
    // The last thought is at beat 4, a quarter through the period.
    beat(&mut world, 5);
    let general = [1.0, 0.0, 1.0, 0.0, -1.0, 0.0, -1.0, 0.0, -1.0, 0.0, 0.0, 0.0, 0.25, 0.0];
    let expected = general.into_iter().chain([1.0, 1.0, 2.0 * (30.0 / 25.0 - 1.0)]);
    let found = world.get::<Thoughts>(creature).unwrap().0.values();
    assert!(
        expected.zip(found).all(|(expected, found)| (expected - found).abs() < 1e-6),
        "{found:?}"
    );
}

#[test]
fn water_slows_a_rod_across_its_length_and_nothing_sinks() {
    let (body, water) = (
        limp([vec2(0.0, -40.0), vec2(50.0, -40.0)]),
        Terrain { is_water: true, ..Terrain::default() },
    );
    let (mut world, _) = world_of(&body, Physics { damping: 1.0, ..quiet() }, &water, 1);
    world.query::<&mut Velocity>().iter_mut(&mut world).for_each(|mut own| own.0 = vec2(3.0, 4.0));
    // Across, each beat divides the speed by 1 + 0.02 × 50.
    assert!(beat(&mut world, 2).iter().all(|node| node.1.abs_diff_eq(vec2(3.0, 1.0), 1e-5)));
}

#[test]
fn no_speed_or_noise_takes_a_node_out_of_a_thin_cage() {
    let walls = [
        [-60.0, 20.0, 60.0, 20.1],
        [-60.0, 140.0, 60.0, 140.1],
        [-60.0, 20.0, -59.9, 140.0],
        [60.0, 20.0, 60.1, 140.0],
    ];
    let cage = Terrain {
        boxes: walls.map(|[a, b, c, d]| Rect::new(a, b, c, d)).to_vec(),
        ..Terrain::default()
    };
    for (seed, stiffness, noise) in [(1, 0.1, 1.0), (2, 1.0, 20.0), (3, 10.0, 0.0), (4, 10.0, 20.0)]
    {
        let physics = Physics { stiffness, noise, ..Physics::default() };
        let (mut world, creature) = world_of(&generated("ball", 8, seed), physics, &cage, seed);
        for _ in 0..1_500 {
            for (at, ..) in beat(&mut world, 1) {
                assert!(
                    Rect::new(-54.9, 25.1, 55.0, 135.0).inflate(noise + 0.01).contains(at),
                    "{at}"
                );
            }
        }
        assert!(stiffness < 10.0 || world.get::<Creature>(creature).unwrap().score.blew_up);
    }
}

#[test]
fn a_box_pushes_out_through_its_nearest_face_and_its_top_is_ground() {
    let terrain =
        Terrain { boxes: vec![Rect::new(0.0, 100.0, 100.0, 200.0)], ..Terrain::default() };
    let physics = Physics { gravity: 0.0, ..quiet() };
    for (inside, outside) in [
        (vec2(10.0, 150.0), vec2(-5.0, 150.0)),
        (vec2(90.0, 150.0), vec2(105.0, 150.0)),
        (vec2(50.0, 110.0), vec2(50.0, 95.0)),
        (vec2(50.0, 190.0), vec2(50.0, 205.0)),
    ] {
        let nodes =
            beat(&mut world_of(&limp([inside, vec2(-6.0, 206.0)]), physics, &terrain, 0).0, 1);
        assert_eq!((nodes[0].0, nodes[0].2.is_grounded), (outside, outside.y == 205.0));
        assert_eq!(nodes[1].0, vec2(-6.0, 206.0));
    }
}

#[test]
fn a_node_on_a_slope_stays_on_it_and_creeps_down() {
    let terrain =
        Terrain { hills: (0..100).map(|n| n as f32 * 4.0).collect(), ..Terrain::default() };
    let at = beat(
        &mut world_of(&limp([vec2(400.0, 205.0), vec2(0.0, 5.0)]), quiet(), &terrain, 0).0,
        100,
    )[0]
    .0;
    // Each beat it sinks by 0.27, and is put back at right angles to the slope of 1/2.
    assert!(at.abs_diff_eq(vec2(400.0, 205.0) - vec2(0.4, 0.2) * 27.0, 0.01), "{at}");
}

#[test]
fn bones_keep_their_lengths_at_a_run() {
    for (name, body) in &*ANIMALS {
        let (mut world, creature) = world_of(body, quiet(), &Terrain::default(), 0);
        for _ in 0..600 {
            let nodes = beat(&mut world, 1);
            for &Join { ends, .. } in body.joins.iter().filter(|join| join.muscle.is_none()) {
                let strain = nodes[ends[0]].0.distance(nodes[ends[1]].0) / body.span(ends) - 1.0;
                assert!(strain.abs() < 0.03, "{name}: {strain}");
            }
        }
        assert!(world.get::<Creature>(creature).unwrap().score.distance > 400.0, "{name}");
    }
}

#[test]
fn on_ice_no_muscle_or_bone_gets_a_creature_anywhere() {
    let (ice, terrain) = (Physics { slip: 1.0, ..quiet() }, Terrain::default());
    let entrants = Vec::from_iter(ANIMALS.iter().map(|(_, body)| (body, 0)));
    let scores = Trial::new(&ice, &terrain, 1_500).score(&entrants, &Workers::default()).unwrap();
    assert!(scores.iter().all(|score| score.distance.abs() < 0.1), "{scores:?}");
}

#[test]
fn a_jump_counts_from_its_takeoff_and_the_first_fall_does_not() {
    let (mut world, creature) =
        world_of(&limp([vec2(0.0, 95.0), vec2(9.0, 95.0)]), quiet(), &Terrain::default(), 0);
    beat(&mut world, 100);
    assert_eq!(world.get::<Creature>(creature).unwrap().score.height, 0.0);
    world.query::<&mut Velocity>().iter_mut(&mut world).for_each(|mut v| v.0.y = 10.0);
    beat(&mut world, 100);
    let rises = (1..).map(|n| 12.7 * 0.9_f32.powi(n) - 2.7).take_while(|&rise| rise > 0.0);
    assert!(
        (world.get::<Creature>(creature).unwrap().score.height - rises.sum::<f32>()).abs() < 1e-3
    );
}

#[test]
fn generated_bodies_have_their_parts_and_start_at_95() {
    for (name, size, nodes, muscles) in
        [("ball", 10, 10, 45), ("worm", 4, 10, 21), ("ball", 64, 64, 2016)]
    {
        let body = generated(name, size, 1);
        assert_eq!(
            (body.nodes.len(), body.muscles().count(), body.check()),
            (nodes, muscles, Ok(()))
        );
        assert_near(body.nodes.iter().sum::<Vec2>() / nodes as f32, vec2(0.0, 95.0));
    }
}
