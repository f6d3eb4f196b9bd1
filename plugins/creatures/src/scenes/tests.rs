//! Tests of the race and evolution scenes, and helpers for the tests of brains and the zoo.

use biotope_engine::files::InputFile;
use biotope_engine::prelude::*;
use biotope_engine::{Catalog, Command, Error, Look, PanelRow, Playback, Run, Setup};

use super::evolution::replays::Replays;
use crate::scenes::breeding::{Champion, Islands, Lineage};
use crate::{Body, Muscle};

const EVOLUTION: &str = "creature-evolution";

mod brains;
mod zoo;

fn catalog() -> Catalog {
    Catalog::new([crate::topic()])
}

fn setup(scene: &str, settings: &str) -> Setup {
    let mut setup = Setup::new(catalog().scene(scene).unwrap());
    for setting in settings.split_whitespace() {
        match setting.split_once('=') {
            Some(("seed", seed)) => setup.seed = seed.parse().unwrap(),
            Some(_) => _ = setup.assign(setting).unwrap(),
            None => _ = setup.apply_preset(setting).unwrap(),
        }
    }
    setup
}

fn start(setup: Setup, steps: u64) -> Run {
    let mut run = Run::new(setup, &Workers::default()).unwrap();
    run.advance(steps).unwrap();
    run
}

fn run(scene: &str, settings: &str, steps: u64) -> Run {
    start(setup(scene, settings), steps)
}

fn champion(run: &Run) -> Champion {
    run.world().resource::<Lineage>().reigning().unwrap().clone()
}

fn exported(run: &mut Run) -> Result<Body, Error> {
    let mut bytes = Vec::new();
    run.export(run.scene().exporters()[0], &mut bytes)?;
    Body::from_toml(std::str::from_utf8(&bytes).unwrap())
}

fn sequel(run: &mut Run) -> Setup {
    let sequel = run.scene().sequel().unwrap();
    run.hand_over(sequel.writer, catalog().scene(sequel.scene).unwrap()).unwrap()
}

fn stroke(run: &mut Run, tool: &str, points: &[[f32; 2]]) {
    run.apply(Command::tool(tool, Gesture::press(points[0].into()))).unwrap();
    for pair in points.windows(2) {
        run.apply(Command::tool(tool, Gesture::drag(pair[0].into(), pair[1].into()))).unwrap();
    }
}

fn median_of(seeds: usize, settings: &str, steps: u64, metric: &str) -> f64 {
    let mut values = Vec::from_iter((1..=seeds).map(|seed| {
        run(EVOLUTION, &format!("{settings} seed={seed}"), steps).metric(metric).unwrap()
    }));
    values.sort_by(f64::total_cmp);
    values[seeds / 2]
}

fn assert_ball_learns_to_run(seeds: usize) {
    assert!(median_of(seeds, "", 128, "validated_distance") >= 1_800.0);
    let plain = median_of(seeds, "plain", 128, "validated_distance");
    assert!((400.0..1_000.0).contains(&plain), "{plain}");
}

#[test]
fn a_ball_learns_to_run_far_beyond_the_plain_algorithm() {
    assert_ball_learns_to_run(3);
}

#[test]
#[ignore = "long"]
fn a_ball_learns_to_run_on_most_of_five_seeds() {
    assert_ball_learns_to_run(5);
}

#[test]
fn evolved_muscles_stay_within_their_ranges() {
    for (body, lengths, times, strengths) in
        [("ball", 11.0..=90.0, 21..=220, 0.01..=0.51), ("worm", 11.0..=40.0, 5..=204, 1.0..=4.0)]
    {
        for rhythm in ["shared", "free"] {
            let settings =
                format!("body={body} rhythm={rhythm} size=5 mutation_rate=0.5 beats=200");
            for muscle in champion(&run(EVOLUTION, &settings, 30)).body.muscles() {
                assert!(muscle.lengths.iter().all(|own| lengths.contains(own)), "{muscle:?}");
                assert!(
                    muscle.times.iter().all(|own| times.contains(own))
                        && strengths.contains(&muscle.strength)
                );
            }
        }
    }
}

#[test]
fn only_the_plain_algorithm_learns_the_noise() {
    let kept_share = |settings: &str| {
        let settings = format!("{settings} body=worm size=5");
        let mut runs =
            [1, 2, 3, 4, 5].map(|seed| run(EVOLUTION, &format!("{settings} seed={seed}"), 40));
        let [validated, claimed] = ["validated_distance", "champion_fitness"].map(|metric| {
            let mut values = runs.each_mut().map(|run| run.metric(metric).unwrap());
            values.sort_by(f64::total_cmp);
            values[2]
        });
        validated / claimed
    };
    let (plain, usual) = (kept_share("plain"), kept_share(""));
    assert!(plain < 0.6 && usual > 0.85, "{plain} {usual}");
}

#[test]
fn no_champion_gets_through_a_thin_wall() {
    let mut run = run(EVOLUTION, "body=worm size=3 max_strength=8 beats=600", 0);
    stroke(&mut run, "platform", &[[150.0, 0.0], [150.0, 9000.0]]);
    run.advance(40).unwrap();
    let best = run.metric("best_fitness").unwrap();
    assert!((110.0..143.0).contains(&best), "{best}");
}

#[test]
fn when_all_blow_up_there_is_no_champion() {
    let mut run = run(EVOLUTION, "stiffness=10 population=10 beats=100", 3);
    assert_eq!((run.metric("blown_up"), run.metric("validated_distance")), (Ok(10.0), Ok(0.0)));
    assert!(exported(&mut run).unwrap_err().to_string().contains("blown up"));
}

#[test]
fn a_replay_scores_exactly_what_was_given_at_any_speed() {
    for settings in [
        "trials=3",
        "body=hound course=hurdles",
        "body=frog course=hills goal=height",
        "controller=network course=rough",
        "controller=neat goal=chase size=5",
    ] {
        let mut run = run(EVOLUTION, &format!("{settings} beats=300 population=20"), 6);
        let (given, digest) = (champion(&run), run.digest());
        let mut replayed = Vec::new();
        for ticks in [1, 7, 150].into_iter().take(given.scores.len()) {
            let replays = |run: &Run| {
                let replay = run.world().resource::<Replays>().0.as_ref()?;
                (replay.trial == replayed.len() && replay.beat() == 300)
                    .then(|| replay.players()[0].1.score)
            };
            let score = (0..1_000).find_map(|_| {
                run.animate(Playback::Advance(ticks)).unwrap();
                replays(&run)
            });
            replayed.push(score.unwrap());
        }
        assert_eq!((replayed, run.digest()), (given.scores, digest));
    }
}

#[test]
fn an_exported_champion_scores_the_same_in_the_race() {
    let mut evolved = run(
        EVOLUTION,
        "body=strider course=steps gravity=0.25 trials=1 beats=500 population=20 seed=3",
        0,
    );
    stroke(&mut evolved, "platform", &[[90.0, 0.0], [131.0, 9.0]]);
    evolved.advance(5).unwrap();
    let mut setup = sequel(&mut evolved);
    setup.set("noise_stream", champion(&evolved).noise as i64).unwrap();
    assert_eq!(start(setup, 500).metric("distance"), evolved.metric("champion_fitness"));
}

#[test]
fn earlier_champions_can_be_replayed_and_raced() {
    let early = champion(&run(EVOLUTION, "beats=300", 4));
    let mut run = run(EVOLUTION, "beats=300 from_generation=4", 40);
    let mut cast = |watch: &str| {
        run.apply(Command::set("watch", watch)).unwrap();
        run.animate(Playback::Still).unwrap();
        let replay = run.world().resource::<Replays>().0.as_ref().unwrap();
        let scores = replay.players().into_iter().map(|(_, creature)| creature.score);
        Vec::from_iter(replay.cast.iter().map(|own| own.body.clone()).zip(scores))
    };
    assert_eq!(cast("earlier"), [(early.body.clone(), early.scores[0])]);
    let (latest, race) = (cast("latest"), cast("race"));
    assert!(race.len() > 2 && race[0] == latest[0] && race[race.len() - 1].0 == early.body);
    assert!(race[0].1.distance > early.scores[0].distance);
}

#[test]
fn a_saved_or_interrupted_evolution_goes_on_as_if_straight() {
    let settings = "size=4 evolve_body=true patience=3 beats=200 course=hills";
    let (mut first, mut saved) = (run(EVOLUTION, settings, 8), Vec::new());
    first.metrics().unwrap();
    first.interrupt().raise();
    assert_eq!(first.step(), Err(Error::Interrupted));
    first.interrupt().clear();
    first.save(&mut saved).unwrap();
    let mut resumed = Run::resume(&saved, &catalog(), &Workers::default()).unwrap();
    resumed.advance(12).unwrap();
    let mut straight = run(EVOLUTION, settings, 20);
    assert_eq!((resumed.digest(), resumed.metrics()), (straight.digest(), straight.metrics()));
}

#[test]
fn new_shapes_get_their_time_and_the_good_ones_win() {
    let settings = "size=2 beats=500 patience=8";
    let shapes = |run: &Run| {
        Vec::from_iter(run.world().resource::<Islands>().shapes().map(|(body, _)| body.clone()))
    };
    let mut run = run(EVOLUTION, &format!("{settings} evolve_body=true"), 1);
    let mut renewals = 0;
    for _ in 0..12 {
        let founded = shapes(&run);
        assert!(
            founded.len() == 4
                && founded.iter().all(|body| body.check().is_ok() && body.pieces() == 1)
        );
        run.advance(7).unwrap();
        assert_eq!(shapes(&run), founded);
        run.advance(1).unwrap();
        renewals += usize::from(shapes(&run) != founded);
    }
    assert!(renewals >= 4);
    assert!(run.metric("nodes").unwrap() > 2.0);
    assert!(
        run.metric("validated_distance").unwrap()
            > 300.0 + median_of(5, settings, 97, "validated_distance")
    );
    run.apply(Command::set("evolve_body", false)).unwrap();
    run.advance(2).unwrap();
    assert_eq!(shapes(&run).len(), 1);
}

#[test]
fn the_height_goal_breeds_jumpers() {
    let height = |goal: &str| {
        run(EVOLUTION, &format!("goal={goal} beats=300"), 40).metric("validated_height").unwrap()
    };
    assert!(height("height") > 20.0 + height("distance"));
}

#[test]
fn a_given_body_keeps_its_shape_and_loses_nothing() {
    let mut setup = setup(EVOLUTION, "noise=0 beats=400");
    setup.set_input(InputFile::new("frog.toml", biotope_assets::animals::FROG)).unwrap();
    let mut run = start(setup, 0);
    let (frog, own) = (
        &crate::scenes::starting_bodies::ANIMALS[1].1,
        self::run("creature", "body=frog noise=0", 400).metric("distance").unwrap(),
    );
    assert!(run.metric("best_fitness").unwrap() >= own);
    run.advance(20).unwrap();
    assert!(run.metric("validated_distance").unwrap() > 1.1 * own);
    assert_eq!(run.metric("validated_distance"), run.metric("best_fitness"));
    assert_eq!(exported(&mut run).unwrap().with_muscles(frog.muscles().copied()), *frog);
}

fn warnings(run: &mut Run) -> String {
    let rows = run.panel(&Look::default()).unwrap().rows.into_iter();
    rows.filter_map(|row| if let PanelRow::Warning(text) = row { Some(text) } else { None })
        .collect()
}

#[test]
fn an_animal_is_drawn_tuned_and_evolved() {
    let (a, b, c) = ([0.0, 10.0], [40.0, 10.0], [40.0, 40.0]);
    let mut run = run("creature", "", 5);
    run.apply(Command::act("clear")).unwrap();
    assert!(warnings(&mut run).contains("no nodes"));
    stroke(&mut run, "bone", &[a, [20.0, 30.0], b]);
    assert!(warnings(&mut run).contains("only bones"));
    stroke(&mut run, "muscle", &[c]);
    assert!(warnings(&mut run).contains("node 2 has no muscle") && exported(&mut run).is_err());
    stroke(&mut run, "muscle", &[c, [70.0, 70.0], [42.0, 12.0]]);
    stroke(&mut run, "muscle", &[a, c]);
    stroke(&mut run, "muscle", &[c, a]);
    assert_eq!(
        (warnings(&mut run).as_str(), exported(&mut run).unwrap().summary().as_str()),
        ("", "3 nodes, 2 muscles, 1 bone")
    );

    stroke(&mut run, "move", &[[41.0, 25.0]]);
    for (name, value) in [
        ("first_length", 20),
        ("second_length", 35),
        ("first_time", 7),
        ("second_time", 30),
        ("strength", 3),
    ] {
        run.apply(Command::adjust(name, value)).unwrap();
    }
    assert!(run.apply(Command::adjust("first_time", 0)).is_err());
    stroke(&mut run, "move", &[c, [40.0, 55.0], [40.0, 70.0]]);
    assert_eq!(
        exported(&mut run).unwrap().joins[0].muscle,
        Some(Muscle::new([40.0, 70.0], [7, 30], 3.0))
    );
    assert!(start(sequel(&mut run), 15).metric("validated_distance").unwrap() > 300.0);

    stroke(&mut run, "erase", &[a]);
    assert_eq!(exported(&mut run).unwrap().summary(), "2 nodes, 1 muscle");
    assert!(run.apply(Command::adjust("strength", 1)).is_err());
}

#[test]
fn a_drag_of_a_dial_is_one_step_of_undo() {
    let (mut run, mut undo) = (run("creature", "body=hound", 0), biotope_engine::Undo::default());
    let before = exported(&mut run).unwrap();
    undo.apply(&mut run, Command::tool("move", Gesture::press(vec2(48.0, 35.0)))).unwrap();
    (1..=3)
        .for_each(|strength| undo.apply(&mut run, Command::adjust("strength", strength)).unwrap());
    assert_ne!(exported(&mut run).unwrap(), before);
    undo.undo(&mut run).unwrap();
    assert_eq!(exported(&mut run).unwrap(), before);
}

#[test]
fn racers_do_not_touch_and_the_camera_follows() {
    let (mut alone, mut derby) =
        (run("creature", "body=hound", 700), run("creature", "count=9", 700));
    let distance = alone.metric("distance").unwrap();
    assert_eq!(derby.metric("distance"), Ok(distance));
    assert!(distance > 900.0 && (f64::from(derby.bounds().center().x) - distance).abs() < 60.0);
}

#[test]
fn an_exported_champion_opens_on_its_own_course_and_repeats_its_trial() {
    for settings in ["course=hurdles gravity=0.15", "course=hills seed=7"] {
        let mut evolution =
            run(EVOLUTION, &format!("body=hound population=8 beats=600 {settings}"), 3);
        let mut bytes = Vec::new();
        evolution.export(evolution.scene().exporters()[0], &mut bytes).unwrap();
        let champion = champion(&evolution);

        let mut race = setup("creature", &format!("noise_stream={} damping=0.5", champion.noise));
        race.set_input(InputFile::new("champion.toml", bytes)).unwrap();
        race.restore_stated_defaults().unwrap();
        let mut race = start(race, 600);
        assert_eq!(
            *race.world().resource::<crate::Terrain>(),
            champion.conditions.course.terrain()
        );
        assert_eq!(race.metrics().unwrap()[0].as_f64(), f64::from(champion.scores[0].distance));
    }
}

#[test]
fn a_preset_chooses_the_course_of_a_champion_that_was_bred_on_the_default_one() {
    let (mut evolution, mut bytes) = (run(EVOLUTION, "population=4 beats=10", 1), Vec::new());
    evolution.export(evolution.scene().exporters()[0], &mut bytes).unwrap();
    let mut further = setup(EVOLUTION, "hurdles");
    further.set_input(InputFile::new("champion.toml", bytes)).unwrap();
    assert_eq!(further.value("course").unwrap().to_string(), "hurdles");
}

#[test]
fn a_drawing_starts_a_new_run_with_more_racers_of_its_shape() {
    let mut drawn = run("creature", "gravity=0.2", 5);
    assert!(drawn.drawing().is_none());
    drawn.apply(Command::act("clear")).unwrap();
    stroke(&mut drawn, "muscle", &[[0.0, 40.0], [40.0, 40.0]]);
    let mut next = drawn.setup().clone();
    next.set_drawing(drawn.drawing().unwrap()).unwrap().set("count", 3).unwrap();
    let mut next = start(next, 0);
    assert_eq!(
        next.world().try_query::<&crate::MuscleNode>().unwrap().iter(next.world()).count(),
        6
    );
    assert_eq!(exported(&mut next).unwrap(), exported(&mut drawn).unwrap());
    assert_eq!(next.setup().value("gravity"), drawn.setup().value("gravity"));
}
