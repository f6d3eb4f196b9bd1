//! Tests of the run's thread, including scenes that hang or panic.

use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use biotope_engine::canvas::{Palette, View};
use biotope_engine::prelude::*;
use biotope_engine::{Catalog, Command, Setup};

use super::*;
use crate::inbox::{Inbox, Message};

#[derive(Resource, Params, Clone)]
struct Mood {
    /// Whether sensing never ends.
    #[param(default = true)]
    stuck: bool,
}

fn start(scene: Scene) -> (Runner, Inbox) {
    let inbox = Inbox::new(|| ());
    let (catalog, workers) = (Catalog::new([]), Workers::default());
    let lab = Lab { catalog, workers, sender: inbox.sender().clone() };
    let runner = Runner::start(Setup::new(scene).into(), Autosave::new(None), &lab);
    runner.send(Request::Show(ViewRequest {
        view: View::new(Vec2::ZERO, 1.0, Vec2::splat(100.0)),
        fit: true,
        anchor: None,
        palette: Palette::DARK,
        look: Default::default(),
        shape_budget: 100,
        is_recorded: false,
    }));
    (runner, inbox)
}

/// Polls `look` until it returns a value, and panics after about a minute.
fn eventually<T>(mut look: impl FnMut() -> Option<T>) -> T {
    for _ in 0..6_000 {
        if let Some(found) = look() {
            return found;
        }
        std::thread::sleep(Duration::from_millis(10));
    }
    panic!("it never happened");
}

#[test]
fn an_endless_step_gives_way_to_a_command() {
    fn dawdle(mood: Res<Mood>, workers: Res<Workers>) {
        while mood.stuck && !workers.interrupt().is_raised() {
            std::thread::sleep(Duration::from_millis(1));
        }
    }
    let (runner, _inbox) =
        start(Scene::new("slow", "", "").params(Mood::default()).step(Stage::Sense, dawdle));
    eventually(|| runner.is_slow().then_some(()));
    assert!(runner.take_frame().is_none());
    runner.send(Request::Apply(Command::set("stuck", false)));
    assert_eq!(eventually(|| runner.take_frame()).step, 0);
    runner.send(Request::Step);
    assert_eq!(eventually(|| runner.take_frame()).step, 1);
}

/// A scene whose set-up lasts until it is interrupted, or until `may_finish` is set.
fn slow_to_start(may_finish: &'static AtomicBool) -> Scene {
    Scene::new("late", "", "").spawn(move |workers: Res<Workers>| -> Outcome {
        loop {
            let is_finished = may_finish.load(Relaxed);
            if workers.interrupt().is_raised() {
                return Err(Error::Interrupted.into());
            } else if is_finished {
                return Ok(());
            }
            std::thread::sleep(Duration::from_millis(1));
        }
    })
}

#[test]
fn requests_wait_for_a_slow_start() {
    static MAY_FINISH: AtomicBool = AtomicBool::new(false);
    let (runner, _inbox) = start(slow_to_start(&MAY_FINISH));
    eventually(|| runner.is_slow().then_some(()));
    runner.send(Request::Speed(0.0));
    runner.send(Request::Step);
    MAY_FINISH.store(true, Relaxed);
    eventually(|| {
        assert!(!runner.status().crashed);
        runner.take_frame().filter(|frame| frame.step == 1)
    });
}

#[test]
fn cancelling_a_slow_start_stops_the_scene_without_an_error() {
    static MAY_FINISH: AtomicBool = AtomicBool::new(false);
    let (runner, inbox) = start(slow_to_start(&MAY_FINISH));
    eventually(|| runner.is_slow().then_some(()));
    runner.send(Request::Halt);
    eventually(|| runner.status().crashed.then_some(()));
    assert!(inbox.next().is_none() && runner.status().fault.is_none());
}

#[test]
fn a_skip_takes_its_steps_and_a_second_press_stops_it() {
    let rests_at = |runner: &Runner| {
        let mut step = 0;
        eventually(|| {
            step = runner.take_frame().map_or(step, |frame| frame.step);
            runner.status().settled_digests().first().copied().filter(|_| step > 0)
        });
        step
    };
    let (runner, _inbox) = start(Scene::new("short", "", "").skips("a little", |_| 1_234));
    runner.send(Request::Skip);
    assert_eq!(rests_at(&runner), 1_234);

    let (runner, _inbox) = start(Scene::new("long", "", "").skips("for ever", |_| u64::MAX));
    runner.send(Request::Skip);
    eventually(|| runner.take_frame().filter(|frame| frame.step > 0));
    runner.send(Request::Skip);
    assert!(rests_at(&runner) > 0 && runner.status().goal.is_none());
}

#[test]
fn a_panic_becomes_a_notice() {
    fn explode(clock: Res<Clock>) {
        assert!(clock.step < 3, "out of cheese");
    }
    let (runner, inbox) = start(Scene::new("fragile", "", "").step(Stage::Move, explode));
    runner.send(Request::Speed(f64::INFINITY));
    let Message::Notice(notice) = eventually(|| inbox.next()) else { panic!("not a notice") };
    assert_eq!(notice.text, "the scene fragile crashed: out of cheese");
    assert!(runner.status().crashed);
}

#[test]
fn a_still_picture_is_drawn_until_it_is_finished_and_then_kept() {
    fn draw(InMut(canvas): InMut<Canvas>, mut times: Local<u32>) {
        *times += 1;
        canvas.label(Vec2::ZERO, times.to_string(), Colour::CLEAR);
        if *times < 3 {
            canvas.leave_unfinished();
        }
    }
    let stamp = |world: &World| world.resource::<Clock>().step / 3;
    let (runner, _inbox) = start(Scene::new("still", "", "").cache_key(stamp).draw(draw));
    let times = |frame: &Frame| frame.canvas.labels()[0].text.clone();
    let finished = eventually(|| runner.take_frame().filter(|frame| times(frame) == "3"));
    for step in 1..=3 {
        runner.send(Request::Step);
        let frame = eventually(|| runner.take_frame().filter(|frame| frame.step == step));
        assert_eq!(Arc::ptr_eq(&frame.instances, &finished.instances), step < 3);
        assert_eq!(times(&frame), if step < 3 { "3" } else { "4" });
    }
}
