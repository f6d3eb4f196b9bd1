//! Tests of structural mutation, the choice of champions, and the lineage.

use biotope_engine::Stream;
use biotope_genetics::Species;

use super::reshape::reshape;
use super::*;
use crate::scenes::starting_bodies::ANIMALS;
use crate::scenes::task::Goal;
use crate::{Body, Join, Muscle, Score, Terrain};

#[test]
fn reshaping_keeps_a_body_valid_and_each_gene_on_its_muscle() {
    let (mut stream, mut changes) = (Stream::seeded(1), std::collections::HashSet::new());
    for (_, start) in &*ANIMALS {
        let kind = Kind::new(start.clone(), true, Ranges::default(), Gait::default());
        let (mut body, mut genome) = (start.clone(), kind.founder(0, &mut stream));
        for _ in 0..300 {
            let (next, genes) = reshape(&body, &genome, 12, &mut stream);
            assert!(
                next != body
                    && next.check().is_ok()
                    && next.pieces() == 1
                    && next.nodes.len() <= 12
            );
            let places = |body: &Body| {
                let muscled = body.joins.iter().filter(|join| join.muscle.is_some());
                Vec::from_iter(muscled.map(|join| join.ends.map(|end| body.nodes[end])))
            };
            for (place, (gene, _)) in places(&next).into_iter().zip(&genes) {
                let before = places(&body).iter().position(|&other| other == place);
                assert_eq!(*gene, before.map(|locus| genome[locus]));
            }
            genome = genes
                .into_iter()
                .map(|(kept, span)| kept.unwrap_or_else(|| kind.fresh(span, &mut stream)))
                .collect();
            changes.insert((
                next.nodes.len().cmp(&body.nodes.len()),
                next.joins.len() > body.joins.len(),
            ));
            body = next;
        }
    }
    assert_eq!(changes.len(), 4, "nodes and muscles must both come and go: {changes:?}");
}

/// Two nodes on the ground, which go only where the noise takes them.
fn drifter(length: f32) -> Body {
    let muscle = Muscle::new([20.0, length], [20, 40], 1.0);
    Body::new(vec![vec2(0.0, 5.0), vec2(20.0, 5.0)], vec![Join::muscle([0, 1], muscle)])
}

fn hold(
    bodies: &[Body],
    physics: Physics,
    seed: u64,
    reigning: Option<&Champion>,
) -> judging::Outcome {
    let mut world = World::new();
    world.insert_resource(biotope_engine::Seed(seed));
    world.init_resource::<Clock>();
    let mut random = bevy_ecs::system::SystemState::<Random>::new(&mut world);
    let (rules, workers) = (Rules::default(), Workers::default());
    let conditions =
        Conditions { physics, course: Course::default(), beats: 300, goal: Goal::Distance };
    let contest = Contest::new(0, &rules, conditions, &random.get(&world).unwrap(), &workers);
    contest.hold(bodies, reigning).unwrap()
}

#[test]
fn one_that_blows_up_has_no_fitness_however_far_it_flies() {
    let rocket = |seed: u64| {
        let mut body = Pick::default().generate(&Ranges::default(), &mut Stream::seeded(seed));
        body.joins
            .iter_mut()
            .flat_map(|join| &mut join.muscle)
            .for_each(|muscle| muscle.strength *= 20.0);
        body
    };
    let (mut bodies, physics) =
        (Vec::from_iter((0..16).map(rocket)), Physics { noise: 0.0, ..Physics::default() });
    let entrants = Vec::from_iter(bodies.iter().map(|body| (body, 0)));
    let flights =
        crate::Trial::new(&physics, &Terrain::default(), 300).score(&entrants, &Workers::default());
    assert!(flights.unwrap().iter().any(|flight| flight.distance > 100.0));
    assert!(hold(&bodies, physics, 1, None).new_champion.is_none());
    bodies.push(drifter(20.0));
    let outcome = hold(&bodies, physics, 1, None);
    assert!(outcome.fitness[..16].iter().all(|fitness| fitness.is_nan()));
    assert_eq!(outcome.new_champion.unwrap().body, drifter(20.0));
}

#[test]
fn a_lucky_score_does_not_keep_the_title() {
    let physics = Physics::default();
    let mut lucky = hold(&[drifter(30.0)], physics, 1, None).new_champion.unwrap();
    lucky.scores = vec![Score { distance: 1e6, ..Score::default() }];
    let runner = hold(&[ANIMALS[0].1.clone()], physics, 2, Some(&lucky)).new_champion.unwrap();
    assert!(hold(&[drifter(30.0)], physics, 3, Some(&runner)).new_champion.is_none());
}

#[test]
fn a_long_lineage_stays_small_and_keeps_both_ends() {
    let champion = hold(&[ANIMALS[0].1.clone()], Physics::default(), 1, None).new_champion.unwrap();
    let (mut lineage, fitness) =
        (Lineage::default(), Vec::from_iter((0..=100).rev().map(f64::from).chain([f64::NAN])));
    for generation in 0..40_000 {
        let mut champion = champion.clone();
        champion.generation = generation;
        lineage.record(generation, &fitness, Some(champion));
    }
    let kept = Vec::from_iter(
        (0..40_000).filter(|&own| lineage.reigning_in(own).unwrap().generation == own),
    );
    assert!(kept.len() < 12_000 && (kept[0], kept[kept.len() - 1]) == (0, 39_999));
    let spreads = Vec::from_iter(lineage.spreads());
    assert!(
        spreads.len() < 520
            && (spreads[0].generation, spreads[spreads.len() - 1].generation) == (0, 39_999)
    );
    assert_eq!(spreads[7].fitness, [10.0, 25.0, 50.0, 75.0, 100.0]);
}
