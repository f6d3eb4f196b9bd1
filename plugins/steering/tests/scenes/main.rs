//! What each scene must show.

#![cfg(feature = "scenes")]

mod crowds;
mod oracles;

use biotope_engine::files::InputFile;
use biotope_engine::prelude::*;
use biotope_engine::{Catalog, Command, Run, Setup, UserPointer};

use biotope_steering::{FlowField, Path, Seek, Segment, Steering, Target};

/// The middle of the default world, where the target starts.
const MIDDLE: Vec2 = vec2(450.0, 250.0);

fn defaults(scene: &str) -> Setup {
    Setup::new(Catalog::new([biotope_steering::topic()]).scene(scene).unwrap())
}

fn start(scene: &str, seed: u64, settings: &str, agents: Option<&str>) -> Run {
    let mut setup = defaults(scene);
    setup.seed = seed;
    if let Some(rows) = agents {
        setup.set_input(InputFile::new("agents.csv", format!("x,y,vx,vy\n{rows}"))).unwrap();
    }
    for setting in settings.split_whitespace() {
        setup.assign(setting).unwrap();
    }
    Run::new(setup, &Workers::default()).unwrap()
}

/// The id, position and velocity of the first entity with a `T`.
fn first<T: Component>(run: &Run) -> (Id, Vec2, Vec2) {
    let mut query =
        run.world().try_query_filtered::<(&Id, &Position, Option<&Velocity>), With<T>>().unwrap();
    let (id, position, velocity) = query.iter(run.world()).min_by_key(|row| row.0).unwrap();
    (*id, position.0, velocity.map_or(Vec2::ZERO, |velocity| velocity.0))
}

fn series<T>(run: &mut Run, steps: usize, read: impl Fn(&mut Run) -> T) -> Vec<T> {
    let mut values = Vec::new();
    for _ in 0..steps {
        run.step().unwrap();
        values.push(read(run));
    }
    values
}

#[test]
fn one_step_of_seek_worked_by_hand() {
    // Desired (4, 0) less velocity (0, 3) has length 5, so the force is a fiftieth of it.
    let mut run = start("seek", 1, "", Some("100,250,0,3"));
    run.step().unwrap();
    let (_, position, velocity) = first::<Seek>(&run);
    assert!(velocity.abs_diff_eq(vec2(0.08, 2.94), 1e-6), "{velocity}");
    assert!(position.abs_diff_eq(vec2(100.08, 252.94), 1e-4), "{position}");
}

#[test]
fn seek_overshoots_by_its_braking_distance_and_returns() {
    let mut run = start("seek", 1, "", Some("250,250,4,0"));
    let beyond = series(&mut run, 140, |run| first::<Seek>(run).1.x - MIDDLE.x);
    let farthest = beyond.iter().copied().fold(0.0, f32::max);
    // v² / 2a is 80, give or take a step.
    assert!((76.0..=84.0).contains(&farthest), "{farthest}");
    assert!(beyond[139] < 0.0);
}

#[test]
fn the_ghost_orbits_while_the_seeker_keeps_hitting_the_target() {
    for seed in 1..=5 {
        let mut run = start("seek", seed, "", None);
        let gaps = series(&mut run, 500, |run| {
            let mut ghost = run
                .world()
                .try_query_filtered::<&Position, (With<Steering>, Without<Seek>)>()
                .unwrap();
            [first::<Seek>(run).1, ghost.single(run.world()).unwrap().0]
                .map(|at| at.distance(MIDDLE))
        });
        let closest = |who: usize| gaps.iter().map(|gap| gap[who]).fold(f32::MAX, f32::min);
        assert!(closest(0) < 5.0 && closest(1) > 50.0, "{} {}", closest(0), closest(1));
    }
}

#[test]
fn flee_heads_straight_away() {
    let mut run = start("seek", 1, "flee=true", Some("453,254,0,0"));
    run.advance(50).unwrap();
    assert!(first::<Seek>(&run).2.abs_diff_eq(vec2(2.4, 3.2), 1e-3));
}

#[test]
fn exactly_on_the_target_seek_wants_nothing() {
    let mut run = start("seek", 1, "", Some("450,250,1,2"));
    run.step().unwrap();
    assert_eq!(first::<Seek>(&run).2, vec2(1.0, 2.0));
}

#[test]
fn arrive_comes_to_rest_on_the_target_and_follows_it() {
    for seed in 1..=5 {
        let mut run = start("arrive", seed, "", None);
        run.advance(600).unwrap();
        assert!(run.metric("distance").unwrap() < 0.01 && run.metric("speed").unwrap() < 0.001);

        let to = vec2(100.0, 80.0);
        run.apply(Command::Move { id: first::<Target>(&run).0, to }).unwrap();
        run.advance(600).unwrap();
        assert!(first::<biotope_steering::Arrive>(&run).1.distance(to) < 0.01);
    }
}

#[test]
fn arrive_desires_half_speed_at_half_the_radius() {
    let mut run = start("arrive", 1, "max_force=100", Some("400,250,0,0"));
    run.step().unwrap();
    assert_eq!(first::<biotope_steering::Arrive>(&run).2, vec2(2.0, 0.0));
}

fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

fn metric_series(run: &mut Run, steps: usize, name: &str) -> Vec<f64> {
    series(run, steps, |run| run.metric(name).unwrap())
}

fn press(run: &mut Run, tool: &str, at: Vec2) {
    run.apply(Command::tool(tool, Gesture::press(at))).unwrap();
}

#[test]
fn targets_can_be_added_removed_and_led_by_the_pointer() {
    let mut run = start("arrive", 1, "", Some("100,100,0,0"));
    let rests_at = |run: &mut Run| {
        run.advance(500).unwrap();
        first::<Steering>(run).1.round()
    };
    press(&mut run, "add-target", vec2(150.0, 60.0));
    assert_eq!(rests_at(&mut run), vec2(150.0, 60.0));
    let added = run.handles()[1].id;
    run.apply(Command::Remove { id: added }).unwrap();
    assert_eq!(rests_at(&mut run), MIDDLE);

    run.apply(Command::set("follow_pointer", true)).unwrap();
    run.apply(Command::Point { at: Some(vec2(700.0, 400.0)) }).unwrap();
    assert_eq!(rests_at(&mut run), vec2(700.0, 400.0));
    run.apply(Command::Point { at: None }).unwrap();
    assert!(!run.world().contains_resource::<UserPointer>());

    run.apply(Command::Remove { id: first::<Target>(&run).0 }).unwrap();
    assert!(rests_at(&mut run) == vec2(700.0, 400.0) && run.metric("distance") == Ok(0.0));
}

#[test]
fn pursuit_catches_a_crossing_target_sooner_than_seek() {
    for seed in 1..=5 {
        let steps_to_catch = |foresight: u32| {
            let mut run =
                start("pursuit", seed, &format!("foresight={foresight} wander=0 width=2000"), None);
            metric_series(&mut run, 900, "catches")
                .iter()
                .position(|&catches| catches > 0.0)
                .unwrap()
        };
        let (pursuing, seeking) = (steps_to_catch(120), steps_to_catch(0));
        assert!(pursuing * 10 < seeking * 9, "seed {seed}: {pursuing} against {seeking}");
    }
}

#[test]
fn the_pursuer_outscores_the_seeker_and_evading_saves_the_quarry() {
    let score = |settings| {
        let mut run = start("pursuit", 1, settings, None);
        run.advance(20_000).unwrap();
        (run.metric("catches").unwrap(), run.metric("seeker_catches").unwrap())
    };
    let (plain, evasive) = (score(""), score("evade=1.5"));
    assert!(plain.0 > 2.0 * plain.1, "{plain:?}");
    assert!(evasive.0 + evasive.1 < 0.9 * (plain.0 + plain.1), "{evasive:?} against {plain:?}");
}

#[test]
fn successive_turns_of_a_wanderer_are_correlated() {
    for seed in 1..=3 {
        let correlation = |settings| {
            let mut run = start("wander", seed, settings, None);
            let velocities = series(&mut run, 4_000, |run| first::<Steering>(run).2);
            let turns: Vec<f32> =
                velocities.windows(2).map(|pair| pair[0].angle_to(pair[1])).collect();
            turns.windows(2).map(|pair| pair[0] * pair[1]).sum::<f32>()
                / turns.iter().map(|turn| turn * turn).sum::<f32>()
        };
        let (drifting, jumping) = (correlation(""), correlation("change=180"));
        assert!(drifting > 0.9 && jumping.abs() < 0.1, "seed {seed}: {drifting} and {jumping}");
    }
}

#[test]
fn vehicles_stay_inside_the_walls_unless_they_are_too_weak() {
    let most_outside = |seed, settings| {
        let mut run = start("walls", seed, settings, None);
        metric_series(&mut run, 3_000, "outside").into_iter().fold(0.0, f64::max)
    };
    assert!((1..=3).all(|seed| most_outside(seed, "count=200") == 0.0));
    assert!(most_outside(1, "max_force=0.06") > 0.0);
}

fn field(run: &mut Run) -> FlowField {
    run.metrics().unwrap();
    run.world().resource::<FlowField>().clone()
}

#[test]
fn noise_fields_have_no_mean_direction() {
    for pattern in ["perlin", "random"] {
        let settings =
            format!("field={pattern} width=6000 height=6000 swirl_size=200 cell_size=40");
        let mean_vector = |seed| {
            let field = field(&mut start("flow-field", seed, &settings, None));
            field.cells().map(|cell| cell.1).sum::<Vec2>() / field.cells().count() as f32
        };
        let means: Vec<Vec2> = (1..=10).map(mean_vector).collect();
        assert!(means.iter().all(|mean| mean.length() < 0.1), "{pattern}: {means:?}");
        assert!(means.iter().sum::<Vec2>().length() / 10.0 < 0.04, "{pattern}: {means:?}");
    }
}

#[test]
fn each_field_points_where_it_should_and_vehicles_follow_it() {
    // The middle of a cell, straight to the right of the middle of the world.
    let spot = vec2(650.0, 250.0);
    let cases = [
        ("uniform", Vec2::X),
        ("inward", Vec2::NEG_X),
        ("swirl", Vec2::Y),
        ("uniform turn=90", Vec2::Y),
        ("painted", Vec2::ZERO),
    ];
    for (settings, expected) in cases {
        let mut run = start("flow-field", 1, &format!("field={settings}"), None);
        assert!(field(&mut run).at(spot).abs_diff_eq(expected, 1e-5), "{settings}");
    }
    let mut run = start("flow-field", 1, "", None);
    let (before, at_first) = (run.metric("agreement").unwrap(), field(&mut run));
    run.advance(100).unwrap();
    assert!(before.abs() < 0.15 && run.metric("agreement").unwrap() > 0.85);
    assert_ne!(field(&mut run), at_first, "time is the third dimension");
}

#[test]
fn paint_covers_the_brush_and_comes_off_again() {
    let mut run = start("flow-field", 1, "field=uniform", None);
    let stroke = Gesture::drag(vec2(210.0, 110.0), vec2(210.0, 310.0));
    run.apply(Command::tool("paint", stroke)).unwrap();
    let painted = field(&mut run);
    assert_eq!(
        [210.0, 250.0, 270.0].map(|x| painted.at(vec2(x, 200.0))),
        [Vec2::Y, Vec2::Y, Vec2::X]
    );
    run.apply(Command::tool("unpaint", stroke)).unwrap();
    assert!(field(&mut run).cells().all(|cell| cell.1 == Vec2::X));
}

/// A picture, twice as wide as high, that is brightest in its middle.
fn glow(format: image::ImageFormat) -> Vec<u8> {
    let level = |x: u32, y: u32| {
        image::Luma([(255.0 - vec2(x as f32 - 300.0, y as f32 - 150.0).length() * 0.75) as u8])
    };
    let mut bytes = std::io::Cursor::new(Vec::new());
    image::GrayImage::from_fn(600, 300, level).write_to(&mut bytes, format).unwrap();
    bytes.into_inner()
}

#[test]
fn a_pictures_field_runs_from_dark_to_light() {
    for format in [image::ImageFormat::Png, image::ImageFormat::Jpeg] {
        let mut setup = defaults("flow-field");
        setup.set_input(InputFile::new("misnamed.csv", glow(format))).unwrap();
        let mut run = Run::new(setup, &Workers::default()).unwrap();
        assert_eq!(run.bounds().size(), vec2(900.0, 450.0));
        for (centre, vector) in field(&mut run).cells() {
            let inward = vec2(450.0, 225.0) - centre;
            assert!(
                inward.length() < 40.0 || vector.dot(inward.normalize()) > 0.95,
                "{format:?} at {centre}: {vector}"
            );
        }
    }
}

#[test]
fn a_damaged_picture_is_refused_or_gives_a_finite_field() {
    for format in [image::ImageFormat::Png, image::ImageFormat::Jpeg] {
        let (whole, mut setup) = (glow(format), defaults("flow-field"));
        for place in (0..whole.len() - 20).step_by(whole.len() / 40) {
            let cut = setup.set_input(InputFile::new("cut.png", &whole[..place])).err().unwrap();
            assert!(
                cut.to_string().starts_with("cut.png: ") && cut.to_string().contains("picture"),
                "{cut}"
            );
            let mut altered = whole.clone();
            altered[place] ^= 0x55;
            if setup.set_input(InputFile::new("altered.png", altered)).is_ok() {
                let mut run = Run::new(setup.clone(), &Workers::default()).unwrap();
                assert!(field(&mut run).cells().all(|cell| cell.1.is_finite()));
            }
        }
    }
}

#[test]
fn projection_has_its_closed_form_and_no_nan_when_parallel_or_zero() {
    let cases = [
        ("start_angle=60 length_a=200 length_b=50", [60.0, 5000.0, 100.0]),
        ("start_angle=0 length_a=200 length_b=50", [0.0, 10_000.0, 200.0]),
        ("start_angle=180 length_a=200 length_b=50", [180.0, -10_000.0, -200.0]),
        ("start_angle=-135 length_a=0", [0.0; 3]),
        ("start_angle=-135 length_b=0", [0.0; 3]),
        ("length_a=0 length_b=0", [0.0; 3]),
    ];
    for (settings, expected) in cases {
        let readings = start("projection", 1, settings, None).metrics().unwrap();
        assert!(
            readings
                .iter()
                .zip(expected)
                .all(|(reading, exact)| (reading.as_f64() - exact).abs() < 0.01),
            "{settings}: {readings:?}"
        );
    }
}

#[test]
fn open_paths_are_followed_in_their_own_direction() {
    let cases = [
        ("wave reversed=true", Vec2::NEG_X),
        ("wave", Vec2::X),
        ("vertical", Vec2::Y),
        ("vertical reversed=true", Vec2::NEG_Y),
    ];
    for (settings, direction) in cases {
        let mut run = start("path", 1, &format!("count=30 closed=false layout={settings}"), None);
        run.advance(600).unwrap();
        let onward =
            series(&mut run, 600, |run| f64::from(first::<Steering>(run).2.dot(direction)));
        let on_path = metric_series(&mut run, 300, "on_path");
        assert!(
            mean(&onward) > 1.4 && mean(&on_path) > 0.9,
            "{settings}: {} and {}",
            mean(&onward),
            mean(&on_path)
        );
    }
}

#[test]
fn a_closed_path_is_lapped_either_way_and_by_a_crowd() {
    for (settings, sign) in [
        ("", 1.0),
        ("reversed=true lead_by_speed=true", -1.0),
        ("count=100 separation=0.35 path_radius=32", 1.0),
    ] {
        let mut run = start("path", 2, settings, None);
        run.advance(500).unwrap();
        let places = series(&mut run, 2_000, |run| first::<Steering>(run).1 - MIDDLE);
        let laps = places.windows(2).map(|pair| pair[0].angle_to(pair[1])).sum::<f32>()
            / std::f32::consts::TAU;
        let on_path = mean(&metric_series(&mut run, 300, "on_path"));
        assert!(laps * sign > 1.5 && on_path > 0.9, "{settings}: {laps} laps, {on_path} on it");
    }
}

#[test]
fn points_join_where_they_fit_and_a_path_may_shrink_to_one_or_none() {
    let points = |run: &mut Run| {
        run.metrics().unwrap();
        run.world()
            .resource::<Path>()
            .points
            .iter()
            .map(|point| point.y.round())
            .collect::<Vec<_>>()
    };
    let mut run = start("path", 1, "layout=vertical closed=false", None);
    for y in [100.0, 490.0, 5.0] {
        press(&mut run, "add-point", vec2(460.0, y));
    }
    assert_eq!(points(&mut run), [5.0, 25.0, 100.0, 250.0, 475.0, 490.0]);
    for handle in run.handles() {
        run.apply(Command::Move { id: handle.id, to: MIDDLE }).unwrap();
    }
    for handle in run.handles() {
        run.advance(400).unwrap();
        assert!(run.is_finite() && run.metric("distance").unwrap() < 40.0);
        run.apply(Command::Remove { id: handle.id }).unwrap();
    }
    run.advance(50).unwrap();
    assert!(run.is_finite() && points(&mut run).is_empty());
}

#[test]
fn a_crowd_keeps_apart_and_out_of_obstacles() {
    for seed in 1..=3 {
        let typical = |settings: &str, metric: &str| {
            let mut run = start("crowd", seed, settings, None);
            run.advance(150).unwrap();
            mean(&metric_series(&mut run, 900, metric))
        };
        let (apart, huddled) = (typical("", "spacing"), typical("separation=0", "spacing"));
        assert!(apart > 13.0 && huddled < apart / 3.0, "seed {seed}: {apart} against {huddled}");
        assert_eq!(typical("", "inside"), 0.0);
        // Steering alone must do nearly all of the work.
        let (steering, blind) = (
            typical("solid=false obstacles=10", "inside"),
            typical("solid=false obstacles=10 avoid=0", "inside"),
        );
        assert!(steering < 0.05 && blind > 3.0, "seed {seed}: {steering} against {blind}");
    }
}

#[test]
fn a_crowds_limits_differ_by_agent_and_follow_their_moods() {
    let top_speeds = |settings: &str, steps| {
        let mut run = start("crowd", 1, settings, None);
        run.advance(steps).unwrap();
        let mut fleet = run.world().try_query::<&Steering>().unwrap();
        let speeds: Vec<f32> = fleet.iter(run.world()).map(|steering| steering.max_speed).collect();
        [f32::min, f32::max]
            .map(|pick| (speeds.iter().copied().reduce(pick).unwrap() * 10.0).round() / 10.0)
    };
    assert_eq!(top_speeds("", 5), [3.0, 3.0]);
    assert_eq!(top_speeds("variety=0.5 count=600", 5), [1.5, 4.5]);
    assert_eq!(top_speeds("mood=sine mood_strength=1", 5), [1.5, 4.5]);
    let noisy = top_speeds("mood=noise mood_strength=1", 5);
    assert!(noisy[0] < 1.8 && noisy[1] > 4.2, "{noisy:?}");
    assert_eq!(top_speeds("mood=crowding mood_strength=1 count=1", 200), [4.5, 4.5]);
    assert!(top_speeds("mood=crowding mood_strength=1 hop_every=0", 400)[0] < 2.0);
}
