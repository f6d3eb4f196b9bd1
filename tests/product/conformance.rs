//! Conformance tests, which every scene in the catalog must pass: determinism, saving and resuming,
//! replay, and stability at the limits of its parameters.

use std::collections::HashSet;
use std::num::NonZeroUsize;

use biotope_engine::canvas::Palette;
use biotope_engine::params::{Driver, Kind, Spec, Value, Wave};
use biotope_engine::prelude::vec2;
use biotope_engine::{Command, Digest, Gesture, Id, Look, Run, Setup, SimdLevel, Workers};
use biotope_export::{draw_picture, rasterize};

use crate::shell::fixture_path;

const STEPS: u64 = 40;

/// Runs with more agents than this are scaled down to it.
const AFFORDABLE_COUNT: i64 = 20_000;

/// The cap on a model's agents. A model refuses a pass in which many more all see each other.
const AFFORDABLE_MODEL_COUNT: i64 = 4_000;

/// A recursion depth at which every fractal is small.
const SHALLOW: i64 = 4;

/// The default set-up of every scene, or of the scenes in the topics that `BIOTOPE_TOPICS` lists.
pub fn defaults() -> Vec<Setup> {
    let (catalog, topics) = (biotope::catalog(), std::env::var("BIOTOPE_TOPICS").ok());
    let scenes = catalog.scenes().filter(|scene| {
        topics
            .as_ref()
            .is_none_or(|topics| topics.split(',').any(|id| id == scene.description.topic))
    });
    scenes.map(|scene| Setup::new(scene.clone())).collect()
}

/// Every scene's defaults and every preset, each with a name for failures.
pub fn variants() -> Vec<(String, Setup)> {
    let mut variants = Vec::new();
    for setup in defaults() {
        for preset in setup.scene().presets() {
            let mut changed = setup.clone();
            changed.apply_preset(&preset.name).unwrap();
            variants.push((
                format!("{} {}", setup.scene().id(), preset.name),
                affordable(changed, 1_500),
            ));
        }
        variants.push((format!("{} default", setup.scene().id()), setup));
    }
    variants
}

/// Scales a run down to `most` agents, or to a grid of about twenty times as many cells.
pub fn affordable(mut setup: Setup, most: i64) -> Setup {
    let (scene, side) = (setup.scene().clone(), (20 * most).isqrt());
    for (index, spec) in scene.specs().iter().enumerate() {
        let most = match &*spec.name {
            "count" | "food" | "iterations" => most,
            name if name.ends_with("_count") => most.min(AFFORDABLE_MODEL_COUNT),
            // The fractals' own tests check that an excessive depth is refused.
            "depth" if setup.values()[index].as_number() > Some(1_000.0) => SHALLOW,
            "population" | "points" => most / 10 + 20,
            "step_size" => side,
            "beats" => most / 10 + 20,
            "trials" | "finalists" | "cells" => side / 10,
            _ if spec.unit == "cells" && !spec.live => side,
            _ => continue,
        };
        if setup.values()[index].as_number() > Some(most as f64) {
            setup.set(&spec.name, most).unwrap();
        }
    }
    setup
}

pub fn start(setup: &Setup) -> Run {
    Run::new(setup.clone(), &Workers::default()).unwrap()
}

fn digest_after(mut run: Run, steps: u64) -> Digest {
    run.advance(steps).unwrap();
    run.digest().unwrap()
}

/// A look with every overlay switched on and the first agent selected.
fn look_with_all_overlays(run: &Run) -> Look {
    let mut look = Look::default();
    look.overlays = run.scene().overlays().map(|overlay| overlay.name.clone()).collect();
    look.selected = Some(Id(0));
    look
}

/// Uses every tool, the scene's own buttons and the pointer, drags every handle, and removes one.
pub fn meddle(run: &mut Run) {
    let size = run.bounds().size().clamp_length_max(30_000.0);
    let spot = |share: f32| size * vec2(share, 1.0 - share * share);
    let (from, to) = (spot(0.3), spot(0.45));
    for tool in run.scene().clone().tools() {
        run.apply(Command::tool(&tool.name, Gesture::press(from))).unwrap();
        run.apply(Command::tool(&tool.name, Gesture::drag(from, to))).unwrap();
        run.advance(2).unwrap();
    }
    if let Some((_, button)) = run.scene().clone().actions().find(|(tool, _)| tool.is_empty()) {
        run.apply(Command::act(&button.name)).unwrap();
    }
    for handle in run.handles() {
        run.apply(Command::Move { id: handle.id, to: handle.position.lerp(to, 0.2) }).unwrap();
    }
    if let Some(handle) = run.handles().into_iter().find(|handle| handle.removable) {
        run.apply(Command::Remove { id: handle.id }).unwrap();
    }
    run.apply(Command::Point { at: Some(from) }).unwrap();
}

/// The boundary values of a parameter: its limits, all its choices or library items, or empty text.
pub fn extremes(setup: &Setup, spec: &Spec) -> Vec<Value> {
    match spec.kind {
        Kind::Text if setup.scene().is_library(&spec.name) => {
            setup.library().map(|item| item.name.as_str().into()).collect()
        }
        Kind::Bool => vec![false.into(), true.into()],
        Kind::Choice => spec.choices.iter().map(|choice| choice.as_ref().into()).collect(),
        Kind::Text => vec!["".into()],
        _ => spec
            .limits
            .iter()
            .flat_map(|limits| [*limits.start(), *limits.end()])
            .map(Value::from)
            .collect(),
    }
}

/// Takes some steps, and checks before each that the metrics are finite.
fn advance_checking_metrics(name: &str, run: &mut Run, steps: u64) {
    for _ in 0..steps {
        let step = run.steps();
        let readings = run.metrics().unwrap_or_else(|error| panic!("{name}: {error}"));
        // A model's metric may be missing, as the mean of no values is.
        let is_model = run.scene().source().is_some();
        assert!(
            readings.iter().all(|own| own.as_f64().is_finite() || is_model && own.is_missing()),
            "{name} at {step}: {readings:?}"
        );
        run.step().unwrap_or_else(|error| panic!("{name}: {error}"));
    }
}

/// Checks that the metrics and the state stay finite, and that the run can be drawn.
fn assert_sound(name: &str, run: &mut Run, steps: u64) {
    advance_checking_metrics(name, run, steps + 1);
    assert!(run.is_finite(), "{name}");
    let look = look_with_all_overlays(run);
    draw_picture(run, "160x100".parse().unwrap(), Palette::DARK, &look).unwrap();
}

fn assert_same_bits_on_any_workers(default_steps: u64, preset_steps: u64) {
    for (name, setup) in variants() {
        let outcome = |workers: Workers| {
            let mut run = Run::new(setup.clone(), &workers).unwrap();
            run.advance(if name.ends_with(" default") { default_steps } else { preset_steps })
                .unwrap();
            (run.digest().unwrap(), run.metrics().unwrap())
        };
        let plain = outcome(Workers::new(NonZeroUsize::new(1), SimdLevel::scalar()));
        for (threads, simd) in [2, 3, 5].into_iter().cycle().zip(SimdLevel::available()) {
            let workers = Workers::new(NonZeroUsize::new(threads), simd).always_sharing();
            assert_eq!(outcome(workers), plain, "{name} on {threads} threads with {simd:?}");
        }
    }
}

#[test]
fn threads_and_simd_change_no_bit() {
    assert_same_bits_on_any_workers(12, 3);
}

#[test]
#[ignore = "long"]
fn threads_and_simd_change_no_bit_of_any_preset_in_a_longer_run() {
    assert_same_bits_on_any_workers(STEPS, STEPS);
}

#[test]
fn threads_change_no_bit_of_a_crowd_that_spans_many_chunks() {
    for mut setup in defaults() {
        let scene = setup.scene().clone();
        let mut names = scene.specs().iter().map(|spec| &*spec.name);
        let count = names.find(|name| name.ends_with("_count")).unwrap_or("count");
        if setup.set(count, 9_000).is_ok() || setup.set("population", 3_000).is_ok() {
            let on = |threads| {
                Workers::new(NonZeroUsize::new(threads), SimdLevel::best()).always_sharing()
            };
            let [one, three] = [1, 3]
                .map(|threads| digest_after(Run::new(setup.clone(), &on(threads)).unwrap(), 4));
            assert_eq!(one, three, "{}", setup.scene().id());
        }
    }
}

fn assert_resuming_changes_nothing(steps: u64) {
    let catalog = biotope::catalog();
    for (name, setup) in variants() {
        let mut straight = start(&setup);
        straight.advance(steps / 2 + 1).unwrap();
        meddle(&mut straight);
        let mut saved = Vec::new();
        straight.save(&mut saved).unwrap();
        let resumed = Run::resume(&saved, &catalog, &Workers::default()).unwrap();
        let [straight, resumed] = [straight, resumed].map(|mut run| {
            let at_once = run.metrics().unwrap();
            run.advance(steps).unwrap();
            meddle(&mut run);
            let mut saved_again = Vec::new();
            run.save(&mut saved_again).unwrap();
            (at_once, run.steps(), run.digest().unwrap(), saved_again)
        });
        assert!(straight == resumed, "{name}");
    }
}

#[test]
fn saving_and_resuming_equals_running_straight() {
    assert_resuming_changes_nothing(10);
}

#[test]
#[ignore = "long"]
fn saving_and_resuming_equals_running_straight_for_longer() {
    assert_resuming_changes_nothing(STEPS);
}

fn assert_log_reproduces(most: Option<i64>) {
    for setup in defaults() {
        let mut run = start(&setup);
        for (index, spec) in setup.scene().specs().iter().enumerate().filter(|(_, spec)| spec.live)
        {
            run.advance(2).unwrap();
            let mut value = match (&spec.slider, spec.kind) {
                (Some(range), _) => {
                    ((range.start() + range.end()) / 2.0).ceil().min(*range.end()).into()
                }
                _ => extremes(&setup, spec).pop().unwrap(),
            };
            if let Some(most) = most {
                let changed = setup.clone().set(&spec.name, value).unwrap().clone();
                value = affordable(changed, most).values()[index].clone();
            }
            run.apply(Command::set(&spec.name, value)).unwrap();
        }
        meddle(&mut run);
        run.advance(5).unwrap();
        let mut replayed =
            Run::replay(run.start().clone(), run.log(), run.steps(), &Workers::default()).unwrap();
        assert_eq!(replayed.digest(), run.digest(), "{}", setup.scene().id());
        assert_ne!(
            digest_after(start(&setup), run.steps()),
            run.digest().unwrap(),
            "{}",
            setup.scene().id()
        );
    }
}

#[test]
fn the_log_reproduces_a_run_that_was_meddled_with() {
    assert_log_reproduces(Some(1_500));
}

#[test]
#[ignore = "long"]
fn the_log_reproduces_a_large_run_that_was_meddled_with() {
    assert_log_reproduces(None);
}

#[test]
fn a_view_setting_changes_no_state_and_no_metric() {
    let mut tried = 0;
    for setup in defaults() {
        let outcome = |mut run: Run| {
            run.advance(3).unwrap();
            meddle(&mut run);
            run.advance(3).unwrap();
            (run.digest().unwrap(), format!("{:?}", run.metrics().unwrap()))
        };
        for spec in setup.scene().specs().iter().filter(|spec| spec.is_view_setting) {
            let usual = outcome(start(&setup));
            for value in extremes(&setup, spec) {
                let mut run = start(&setup);
                assert!(run.set_view(&spec.name, &value).unwrap() && run.log().is_empty());
                assert_eq!(outcome(run), usual, "{} {}={value}", setup.scene().id(), spec.name);
                tried += 1;
            }
        }
    }
    assert!(tried > 0);
}

#[test]
fn looking_changes_nothing() {
    for setup in defaults() {
        let mut watched = start(&setup);
        let look = look_with_all_overlays(&watched);
        for _ in 0..STEPS {
            draw_picture(&mut watched, "320x200".parse().unwrap(), Palette::LIGHT, &look).unwrap();
            watched.metrics().unwrap();
            watched.table().unwrap();
            watched.handles();
            if let Some(id) = watched.pick(watched.bounds().center(), f32::MAX) {
                assert!(watched.inspect(id).unwrap().is_some());
            }
            watched.step().unwrap();
        }
        assert_eq!(
            watched.digest().unwrap(),
            digest_after(start(&setup), STEPS),
            "{}",
            setup.scene().id()
        );
    }
}

fn assert_sound_at_limits(most: i64, steps: u64) {
    for setup in defaults() {
        for spec in setup.scene().specs() {
            for value in extremes(&setup, spec) {
                let name = format!("{} with {}={value}", setup.scene().id(), spec.name);
                let mut changed = setup.clone();
                changed.set(&spec.name, value.clone()).unwrap();
                let steps = if spec.name == "count" { 2 } else { steps };
                assert_sound(&name, &mut start(&affordable(changed, most)), steps);
            }
        }
    }
}

#[test]
fn every_parameter_runs_at_its_limits() {
    assert_sound_at_limits(1_500, 3);
}

#[test]
#[ignore = "long"]
fn every_parameter_runs_at_its_limits_in_a_large_world() {
    assert_sound_at_limits(AFFORDABLE_COUNT, 10);
}

#[test]
fn all_parameters_run_at_their_limits_together() {
    for setup in defaults() {
        for pattern in 0..24_usize {
            let mut changed = setup.clone();
            for (number, spec) in setup.scene().specs().iter().enumerate() {
                let choices = extremes(&setup, spec);
                let scrambled = (pattern * 2_654_435_761 * (number + 7)) >> 13;
                let choice =
                    if pattern == 1 { choices.len() - 1 } else { scrambled % choices.len() };
                changed.set(&spec.name, choices[choice].clone()).unwrap();
            }
            let name = format!("{} with {:?}", setup.scene().id(), changed.values());
            assert_sound(&name, &mut start(&affordable(changed, 60)), 10);
        }
    }
}

#[test]
fn every_live_number_can_be_driven_and_the_run_still_resumes() {
    let catalog = biotope::catalog();
    for mut setup in defaults() {
        for (number, spec) in
            setup.scene().clone().specs().iter().filter(|spec| spec.can_be_driven()).enumerate()
        {
            let (from, to) = spec.slider.clone().or(spec.limits.clone()).unwrap().into_inner();
            let to = if spec.name == "depth" { SHALLOW as f64 } else { to };
            setup
                .drive(&spec.name, Some(Driver::new(Wave::ALL[number % 2].0, from, to, 12.0)))
                .unwrap();
        }
        let mut run = start(&affordable(setup, 200));
        assert_sound(run.scene().clone().id(), &mut run, 20);
        let mut saved = Vec::new();
        run.save(&mut saved).unwrap();
        let resumed = Run::resume(&saved, &catalog, &Workers::default()).unwrap();
        assert_eq!(digest_after(resumed, 20), digest_after(run, 20));
    }
}

#[test]
fn declarations_are_complete() {
    let mut ids = HashSet::new();
    for setup in defaults() {
        let scene = setup.scene();
        assert!(ids.insert(scene.id().to_owned()), "{} is registered twice", scene.id());
        let texts = [
            scene.title(),
            &scene.description.summary,
            &scene.description.look_for,
            &scene.description.try_this,
            &scene.description.credit,
        ];
        assert!(!texts.contains(&"") && scene.metrics().next().is_some(), "{}", scene.id());
        // A fractal's metrics are constant, and would give flat plots.
        let is_plotted = scene.metrics().any(|metric| metric.shown);
        assert_eq!(is_plotted, scene.description.topic != "fractals", "{}", scene.id());
        for spec in scene.specs() {
            assert_eq!(spec.accept(&spec.default).as_ref(), Ok(&spec.default), "{}", scene.id());
            if let (Some(slider), Some(limits)) = (&spec.slider, &spec.limits) {
                let inside = limits.contains(slider.start()) && limits.contains(slider.end());
                let holds_default = slider.contains(&spec.default.as_number().unwrap());
                assert!(inside && holds_default, "{}: {}", scene.id(), spec.name);
            }
        }
    }
}

fn assert_not_blank(name: &str, run: &mut Run) {
    for palette in [Palette::DARK, Palette::LIGHT] {
        let canvas =
            draw_picture(run, "800x500".parse().unwrap(), palette, &Look::default()).unwrap();
        // The world's grey outline alone must not pass, so only coloured pixels count.
        let is_coloured = |pixel: &&[u8]| {
            pixel[..3].iter().max().unwrap() - pixel[..3].iter().min().unwrap() > 60
        };
        let pixels = rasterize(&canvas).unwrap().1;
        assert!(pixels.chunks(4).filter(is_coloured).nth(40).is_some(), "{name}");
    }
}

/// A pinned digest shows that results are unchanged. Each topic's own tests show that they are
/// right.
#[test]
fn every_preset_runs_shows_something_and_keeps_its_pinned_digest() {
    let line = |(name, setup): (String, Setup)| {
        let mut run = start(&setup);
        advance_checking_metrics(&name, &mut run, STEPS);
        assert_not_blank(&name, &mut run);
        advance_checking_metrics(&name, &mut run, 100 - STEPS);
        let digest = run.digest().unwrap();
        assert_sound(&name, &mut run, 20);
        format!("{name} {digest}\n")
    };
    let now: String = variants().into_iter().map(line).collect();
    let path = &fixture_path("digests.txt");
    if std::env::var_os("BIOTOPE_BLESS").is_some() {
        assert!(std::env::var_os("BIOTOPE_TOPICS").is_none(), "all topics are blessed together");
        std::fs::write(path, &now).unwrap();
    }
    let pinned = std::fs::read_to_string(path).unwrap();
    let moved: Vec<_> =
        now.lines().filter(|line| !pinned.lines().any(|pin| pin == *line)).collect();
    assert!(
        moved.is_empty(),
        "new or changed: {moved:#?}\nIf that is meant, run with BIOTOPE_BLESS=1."
    );
}
