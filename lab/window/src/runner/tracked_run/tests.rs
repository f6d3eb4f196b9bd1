//! Tests of seeking along the timeline, changing the past, and undoing such changes.

use biotope_engine::prelude::*;
use biotope_engine::{Catalog, Command, Setup, Topic};

use super::*;
use crate::documents::Store;

#[derive(Resource, Params, Clone)]
struct Page {
    /// What has been typed.
    #[param(default = String::new())]
    text: String,
    /// How large the text is drawn.
    #[param(default = 1, limits = 1..=100, view)]
    size: u32,
}

fn scene() -> Scene {
    Scene::new("page", "", "").params(Page::default())
}

struct Bench {
    tracked: TrackedRun,
    store: Store,
    _folder: tempfile::TempDir,
}

impl Bench {
    fn new() -> Self {
        let folder = tempfile::tempdir().unwrap();
        let store = Store::in_folder(folder.path().to_owned());
        let setup = Setup::new(scene());
        let run = Run::new(setup, &Workers::default()).unwrap();
        Self {
            tracked: TrackedRun::new(run, Autosave::new(Some(store.clone()))),
            store,
            _folder: folder,
        }
    }

    fn play(&mut self, steps: u64) {
        self.tracked.undo.before_playing(&self.tracked.run);
        (0..steps).for_each(|_| self.tracked.step().unwrap());
    }

    fn go_to(&mut self, step: u64) {
        self.tracked.approach(step).unwrap();
        (self.tracked.run.steps()..step).for_each(|_| self.tracked.step().unwrap());
    }

    fn write(&mut self, text: &str) {
        self.tracked.apply(Command::set("text", text)).unwrap();
    }

    /// The step, the end of the timeline and the text.
    fn shown(&self) -> (u64, u64, String) {
        let TrackedRun { run, timeline, .. } = &self.tracked;
        (run.steps(), timeline.end().max(run.steps()), run.setup().values()[0].to_string())
    }

    /// The step and the text of each version in the store, newest first.
    fn stored(&mut self) -> Vec<(u64, String)> {
        self.tracked.save().unwrap();
        let catalog = Catalog::new([Topic::new("", "", "").scene(scene())]);
        let open = |path: &std::path::Path| {
            let run =
                Run::resume(&std::fs::read(path).unwrap(), &catalog, &Workers::default()).unwrap();
            (run.steps(), run.setup().values()[0].to_string())
        };
        self.store.runs().iter().map(|version| open(&version.path)).collect()
    }
}

#[test]
fn the_autosave_keeps_the_furthest_step() {
    let mut bench = Bench::new();
    bench.write("a");
    bench.play(43);
    bench.go_to(5);
    bench.play(3);
    assert_eq!(bench.stored(), [(43, "a".to_owned())]);
}

#[test]
fn a_change_in_the_past_is_undone_back_to_the_future_that_it_replaced() {
    let mut bench = Bench::new();
    bench.play(120);
    bench.write("late");
    bench.play(10);
    bench.go_to(20);
    bench.stored();
    bench.write("early");
    assert_eq!(bench.shown(), (20, 20, "early".to_owned()));
    assert_eq!(bench.stored(), [(20, "early".to_owned()), (130, "late".to_owned())]);

    bench.tracked.undo_or_redo(false).unwrap();
    assert_eq!(bench.shown(), (20, 130, String::new()));
    assert_eq!(bench.stored()[0], (130, "late".to_owned()));
    bench.go_to(130);
    assert_eq!(bench.shown().2, "late");
    bench.tracked.undo_or_redo(true).unwrap();
    assert_eq!(bench.shown(), (20, 20, "early".to_owned()));
}

#[test]
fn a_view_setting_in_the_past_keeps_the_future_and_holds_at_every_step() {
    let mut bench = Bench::new();
    bench.play(120);
    bench.write("late");
    bench.play(10);
    bench.go_to(20);
    bench.tracked.apply(Command::set("size", 7)).unwrap();
    for (step, text) in [(20, ""), (130, "late"), (0, ""), (125, "late")] {
        bench.go_to(step);
        assert_eq!(bench.shown(), (step, 130, text.to_owned()));
        assert_eq!(bench.tracked.run.world().resource::<Page>().size, 7);
    }
}

#[test]
fn scrubbing_leaves_the_undo_history_alone() {
    let mut bench = Bench::new();
    bench.write("one");
    bench.play(1);
    bench.write("two");
    bench.play(2);
    bench.go_to(1);
    bench.tracked.undo_or_redo(false).unwrap();
    assert_eq!(bench.shown(), (1, 1, "one".to_owned()));
    bench.tracked.undo_or_redo(true).unwrap();
    bench.tracked.undo_or_redo(true).unwrap();
    assert_eq!(bench.shown(), (3, 3, "two".to_owned()));
}

#[test]
fn after_any_actions_the_log_still_reproduces_the_run() {
    for seed in 0..30 {
        let mut bench = Bench::new();
        for turn in 0..60 {
            let below =
                |bound: u64, draw: u8| xxhash_rust::xxh3::xxh3_64(&[seed, turn, draw]) % bound;
            match below(7, 0) {
                0 => bench.play(1 + below(24, 1)),
                1 => bench.go_to(below(bench.shown().1 + 1, 1)),
                2 | 3 => bench.write(&turn.to_string()),
                4 => bench.tracked.apply(Command::set("size", 1 + i64::from(turn))).unwrap(),
                _ => bench.tracked.undo_or_redo(below(5, 1) < 2).unwrap(),
            }
            let run = &mut bench.tracked.run;
            let mut replay = Run::new(run.recipe(&Default::default()), run.workers()).unwrap();
            replay.advance(run.steps()).unwrap();
            assert_eq!(replay.setup().values(), run.setup().values(), "seed {seed}, turn {turn}");
        }
    }
}
