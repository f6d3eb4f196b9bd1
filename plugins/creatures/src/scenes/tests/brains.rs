//! Tests of creatures with brains, and of the courses that are meant for them.

use super::*;
use crate::{Brain, CreatureTarget, CreaturesPlugin, MuscleNode, Physics, Terrain, Trial};

#[test]
fn on_rough_ground_a_brain_goes_further_than_a_clock() {
    let [clock, brain] = ["clock", "network"].map(|controller| {
        median_of(5, &format!("course=rough controller={controller}"), 30, "validated_distance")
    });
    assert!(brain > clock && clock > 0.0, "{brain} {clock}");
}

#[test]
fn a_brain_catches_three_times_as_many_as_a_clock() {
    let [clock, network, neat] = ["clock", "network", "neat"].map(|controller| {
        median_of(5, &format!("goal=chase size=6 controller={controller}"), 50, "validated_catches")
    });
    assert!(network.min(neat) >= 3.0 * clock.max(1.0), "{clock} {network} {neat}");
}

#[test]
fn swimmers_travel_only_while_their_muscles_work() {
    let mut run = run(EVOLUTION, "swim", 30);
    let (swimmer, travelled) = (champion(&run), run.metric("validated_distance").unwrap());
    let still =
        |muscle: &Muscle| Muscle::new([muscle.lengths[0]; 2], muscle.times, muscle.strength);
    let still = swimmer.body.with_muscles(swimmer.body.muscles().map(still));
    let drift = swimmer.conditions.score(&[&still], 1..2, &Workers::default()).unwrap()[0].distance;
    assert!(travelled > 300.0 && drift.abs() < 40.0, "{travelled} {drift}");
}

#[test]
fn climbers_get_higher_than_the_champions_of_flat_ground() {
    let altitudes = |course: &str| {
        let mut all = Vec::from_iter((1..=5).map(|seed| {
            let body =
                champion(&run(EVOLUTION, &format!("size=6 course={course} seed={seed}"), 40)).body;
            let mountain = champion(&run(EVOLUTION, "course=mountain population=1", 0)).conditions;
            let scores =
                mountain.score(&[&body], 1 << 31..(1 << 31) + 5, &Workers::default()).unwrap();
            scores
                .iter()
                .map(|score| mountain.course.terrain().ground(score.distance).0)
                .sum::<f32>()
        }));
        all.sort_by(f32::total_cmp);
        all[2]
    };
    let (climbers, runners) = (altitudes("mountain"), altitudes("flat"));
    assert!(climbers > runners, "{climbers} {runners}");
}

#[test]
fn a_game_can_lead_an_exported_chaser_both_ways() {
    let body = exported(&mut run(EVOLUTION, "chase size=6", 60)).unwrap();
    let mut app = App::new();
    app.add_plugins(CreaturesPlugin);
    let (world, mut visited) = (app.world_mut(), Vec::new());
    let creature = body.spawn(world, 5);
    for target in [-400.0, 300.0] {
        world.entity_mut(creature).insert(CreatureTarget(target));
        (0..1_200).for_each(|_| world.run_schedule(Step));
        let mut nodes = world.query_filtered::<&Position, With<MuscleNode>>();
        visited.push(nodes.iter(world).map(|at| at.0.x).sum::<f32>() / 6.0 - target);
    }
    assert!(visited.iter().all(|miss| miss.abs() < 60.0), "{visited:?}");
}

#[test]
fn a_brain_goes_to_the_race_and_back_whole() {
    for settings in ["controller=network course=rough", "controller=neat goal=chase"] {
        let mut evolved = run(EVOLUTION, &format!("{settings} size=5 trials=1 beats=400"), 30);
        let (given, mut setup) = (champion(&evolved), sequel(&mut evolved));
        setup.set("noise_stream", given.noise as i64).unwrap();
        let mut race = start(setup, 400);
        assert_eq!(race.metric("distance"), Ok(given.scores[0].distance.into()), "{settings}");
        let mut again = sequel(&mut race);
        again.set("population", 1).unwrap();
        assert_eq!(champion(&start(again, 0)).body, given.body, "{settings}");
    }
}

#[test]
fn a_brain_that_imitates_the_clocks_walks() {
    let hound = Body::from_toml(crate::animals::HOUND).unwrap();
    let bodies = [hound.with_brain(Some(Brain::imitating(&hound).unwrap())), hound];
    let (physics, terrain) = (Physics::default(), Terrain::default());
    let scores = Trial::new(&physics, &terrain, 900)
        .score(&[(&bodies[0], 1), (&bodies[1], 1)], &Workers::default())
        .unwrap();
    assert!(scores[0].distance > 0.3 * scores[1].distance, "{scores:?}");
}

#[test]
fn editing_a_body_keeps_the_synapses_of_its_other_parts() {
    let mut race =
        start(sequel(&mut run(EVOLUTION, "body=hound controller=network beats=100", 5)), 0);
    let before = exported(&mut race).unwrap();
    stroke(&mut race, "muscle", &[before.nodes[1].into(), [300.0, 200.0]]);
    let grown = exported(&mut race).unwrap();
    let synapses = |body: &Body| body.brain.as_ref().unwrap().network.synapses().len();
    assert_eq!(
        (grown.nodes.len(), synapses(&grown)),
        (before.nodes.len() + 1, synapses(&before) + 2)
    );
    stroke(&mut race, "erase", &[[300.0, 200.0]]);
    assert_eq!(exported(&mut race).unwrap(), before);

    stroke(&mut race, "erase", &[before.nodes[2].into()]);
    let cut = &race.world().resource::<crate::scenes::race::Draft>().body;
    let reflexes = |body: &Body| {
        let places = body.muscle_ends().map(|ends| ends.map(|end| body.nodes[end]));
        Vec::from_iter(places.zip(body.brain.as_ref().unwrap().reflexes(body)))
    };
    let (all, left) = (reflexes(&before), reflexes(cut));
    assert!(left.len() < all.len() && left.iter().all(|own| all.contains(own)));
}

#[test]
fn moving_the_target_leads_the_replay_and_changes_no_state() {
    let mut run = run(EVOLUTION, "chase size=6 beats=600", 40);
    let digest = run.digest();
    run.animate(Playback::Advance(1)).unwrap();
    stroke(&mut run, "target", &[[-5_000.0, 0.0]]);
    run.animate(Playback::Advance(400)).unwrap();
    let replay = run.world().resource::<Replays>().0.as_ref().unwrap();
    assert!(replay.players()[0].1.score.distance < -150.0);
    assert_eq!(run.digest(), digest);
}

#[test]
fn a_file_with_a_brain_and_conditions_opens_whole() {
    let text = include_str!("../../../../../tests/fixtures/creature-brain-v1.toml");
    let mut setup = setup("creature", "");
    setup.set_input(InputFile::new("chaser.toml", text)).unwrap();
    let value = |name| setup.values()[setup.scene().find_param(name).unwrap()].to_string();
    assert_eq!(["goal", "controller", "course"].map(value), ["chase", "neat", "hills"]);
    let brain = Body::from_toml(text).unwrap().brain.unwrap();
    assert_eq!((brain.period, brain.network.hidden(), brain.network.synapses().len()), (40, 1, 3));
    for (from, to, message) in [
        ("[4, 17,", "[4, 19,", "no neuron 19"),
        ("[4, 17,", "[4.5, 17,", "whole number"),
        ("period = 40", "period = 0", "period is 0"),
        ("[0.0, 0.25]", "[]", "a bias for each"),
    ] {
        let error = Body::from_toml(&text.replace(from, to)).unwrap_err().to_string();
        assert!(error.contains(message) && error.contains("line"), "{error}");
    }
}
