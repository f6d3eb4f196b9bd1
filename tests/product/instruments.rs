//! Tests of the timeline, forks and recipes, in every scene of the catalog.

use biotope_engine::canvas::Extent;
use biotope_engine::files::Target;
use biotope_engine::params::{Driver, Wave};
use biotope_engine::{Command, Digest, Look, Run, Setup, Timeline, Workers};
use biotope_experiments::{Plan, Sweep};

use crate::conformance::{affordable, defaults, meddle, start, variants};
use crate::shell::Shell;

/// Plays 60 steps, meddling twice. Returns the digest at each step, after its commands.
fn play(run: &mut Run, timeline: &mut Timeline) -> Vec<(u64, Digest)> {
    let mut digests = vec![(0, run.digest().unwrap())];
    while run.steps() < 60 {
        run.step().unwrap();
        timeline.record(run).unwrap();
        if [16, 37].contains(&run.steps()) {
            meddle(run);
            timeline.branch(run);
        }
        digests.push((run.steps(), run.digest().unwrap()));
    }
    digests
}

fn reopened(recipe: &Setup) -> Setup {
    let shell = Shell::new();
    let path = shell.write("r.toml", recipe.to_recipe().unwrap()).path("r.toml");
    let target = Target::open(&path, &biotope::catalog(), &Workers::default());
    target.unwrap_or_else(|error| panic!("{error}")).setup().clone()
}

fn played_out(recipe: &Setup) -> Run {
    let mut run = start(recipe);
    run.advance(recipe.steps.unwrap()).unwrap();
    run
}

#[test]
fn going_back_and_on_again_gives_the_same_digests() {
    for setup in defaults() {
        let (mut run, mut timeline) = (start(&setup), Timeline::default());
        let digests = play(&mut run, &mut timeline);
        let log = run.log().to_vec();
        for index in [40, 16, 60, 33, 0, 17, 15, 60] {
            let (step, digest) = digests[index.min(digests.len() - 1)];
            timeline.go_to(&mut run, step).unwrap();
            assert_eq!(
                (run.steps(), run.digest().unwrap()),
                (step, digest),
                "{}",
                run.scene().id()
            );
        }
        assert_eq!(run.log(), log, "{}", run.scene().id());
    }
}

#[test]
fn a_change_in_the_past_starts_a_future_that_replays_too() {
    let setup = Setup::new(biotope::catalog().scene("flocking").unwrap());
    let (mut run, mut timeline) = (start(&setup), Timeline::default());
    play(&mut run, &mut timeline);
    timeline.go_to(&mut run, 10).unwrap();
    run.apply(Command::set("cohesion", 3)).unwrap();
    timeline.branch(&mut run);
    assert_eq!(timeline.end(), 10);
    timeline.go_to(&mut run, 50).unwrap();

    let mut plain = start(&setup);
    plain.advance(10).unwrap();
    plain.apply(Command::set("cohesion", 3)).unwrap();
    plain.advance(40).unwrap();
    assert_eq!(run.digest(), plain.digest());
}

#[test]
fn keyframes_stay_under_their_cap_and_spread_over_the_run() {
    let mut setup = Setup::new(biotope::catalog().scene("vicsek").unwrap());
    setup.set("count", 50).unwrap();
    for cap in [100, 30_000] {
        let (mut run, mut timeline) = (start(&setup), Timeline::within(cap));
        let mut middle = None;
        while run.steps() < 5_000 {
            run.step().unwrap();
            timeline.record(&run).unwrap();
            assert!(timeline.bytes() <= cap);
            middle = middle.or((run.steps() == 2_500).then(|| run.digest()));
        }
        timeline.approach(&mut run, 2_500).unwrap();
        assert_eq!(run.steps() > 1_250, cap > 100, "{}", run.steps());
        timeline.go_to(&mut run, 2_500).unwrap();
        assert_eq!(Some(run.digest()), middle);
    }
}

#[test]
fn a_fork_keeps_step_until_it_is_nudged() {
    for setup in defaults() {
        let (mut run, id) = (start(&setup), setup.scene().id());
        run.advance(5).unwrap();
        let mut twin = run.fork().unwrap();
        run.advance(5).and(twin.advance(5)).unwrap();
        assert_eq!(twin.digest(), run.digest(), "{id}");
        let change = twin.smallest_change(None).unwrap().unwrap_or_else(|| panic!("{id}"));
        assert_eq!(twin.digest(), run.digest(), "{id}");
        twin.apply(change).unwrap_or_else(|error| panic!("{id}: {error}"));
        assert!(twin.digest() != run.digest() || twin.values() != run.values(), "{id}");
    }
}

#[test]
fn one_nudged_boid_scatters_the_whole_flock() {
    let mut run = start(&Setup::new(biotope::catalog().scene("flocking").unwrap()));
    let (mut twin, count) = (run.fork().unwrap(), run.table().unwrap().rows() as f64);
    let nudge = twin.smallest_change(None).unwrap().unwrap();
    twin.apply(nudge).unwrap();
    assert!((run.distance_to(&mut twin).unwrap() * count - 0.01).abs() < 2e-4);
    run.advance(1_000).and(twin.advance(1_000)).unwrap();
    assert!(run.distance_to(&mut twin).unwrap() > 50.0);
}

#[test]
fn a_recipe_reproduces_a_run_that_was_meddled_with() {
    for (name, setup) in variants() {
        let mut run = start(&setup);
        meddle(&mut run);
        let mut look = Look::of(&setup);
        look.view = Some(Extent::new(run.extent().origin, run.extent().area));
        let recipe = reopened(&run.recipe(&look));
        let mut again = played_out(&recipe);
        assert_eq!((again.digest(), again.values()), (run.digest(), run.values()), "{name}");
        assert_eq!(Look::of(&recipe).overlays, look.overlays, "{name}");
    }
}

#[test]
fn a_recipe_remembers_the_value_under_a_driver() {
    let mut setup = Setup::new(biotope::catalog().scene("flocking").unwrap());
    setup
        .set("cohesion", 3)
        .unwrap()
        .drive("cohesion", Some(Driver::new(Wave::Sine, 0.0, 1.0, 9.0)))
        .unwrap();
    setup.seed = u64::MAX;
    let mut run = start(&setup);
    run.advance(5).unwrap();
    run.apply(Command::Drive { name: "cohesion".to_owned(), driver: None }).unwrap();
    run.advance(5).unwrap();
    assert_eq!(played_out(&reopened(&run.recipe(&Look::default()))).digest(), run.digest());
}

#[test]
fn every_scene_can_be_swept_and_its_rows_replay() {
    for setup in defaults() {
        let spec = setup.scene().specs().iter().find(|spec| spec.limits.is_some()).unwrap().clone();
        let mut plan = Plan::default();
        (plan.vary, plan.repeats, plan.steps) =
            (vec![format!("{}={}", spec.name, spec.default)], 2, 5);
        let sweep = Sweep::new(Target::Fresh(setup.clone()), &plan).unwrap();
        let header = sweep.header();
        assert!((1..header.len()).all(|n| !header[..n].contains(&header[n])), "{header:?}");
        let mut alone = setup.clone();
        (alone.seed, alone.steps) = (2, Some(5));
        let row = sweep.perform(1, &Workers::default()).unwrap();
        assert_eq!(
            row.digest,
            played_out(&alone).digest().unwrap().to_string(),
            "{}",
            setup.scene().id()
        );
    }
}

#[test]
fn a_restarted_run_has_no_trace_of_the_one_before() {
    let saved = |run: &mut Run| {
        let mut bytes = Vec::new();
        run.save(&mut bytes).unwrap();
        (run.metrics().unwrap(), bytes)
    };
    let mut used = start(&defaults()[0]);
    for scene in biotope::catalog().scenes() {
        let presets = scene.presets().iter().map(|preset| Some(preset.name.clone()));
        for (seed, preset) in (1..).zip(presets.chain([None])) {
            let mut setup = Setup::new(scene.clone());
            preset.iter().for_each(|name| _ = setup.apply_preset(name).unwrap());
            setup.seed = seed;
            let setup = affordable(setup, 200);
            used = used.restart(setup.clone()).unwrap();
            let mut fresh = start(&setup);
            for run in [&mut used, &mut fresh] {
                run.advance(3).unwrap();
            }
            assert!(saved(&mut used) == saved(&mut fresh), "{} {preset:?}", scene.id());
            if scene.description.topic == "flocking" {
                meddle(&mut used);
            }
        }
    }
}

#[test]
fn a_run_whose_driver_asks_too_much_still_resumes_and_replays() {
    let mut setup = Setup::new(biotope::catalog().scene("circles").unwrap());
    setup.set("depth", "sine:0:14:4").unwrap();
    let (mut run, workers) = (start(&setup), Workers::default());
    assert!(run.step().is_err() && run.steps() == 1);
    let mut saved = Vec::new();
    run.save(&mut saved).unwrap();
    let mut resumed = Run::resume(&saved, &biotope::catalog(), &workers).unwrap();
    assert_eq!(resumed.digest(), run.digest());
    run.step().unwrap();
    assert_eq!(Run::replay(setup, &[], 2, &workers).unwrap().digest(), run.digest());
}
