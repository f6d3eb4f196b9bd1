//! Scenes that misbehave, in the lab that any other program would put round its own.

use biotope_engine::Catalog;
use biotope_engine::prelude::*;

#[derive(Resource, Params, Clone)]
struct Trouble {
    /// The step at which it starts.
    #[param(default = 5, limits = 0..=1_000_000, slider = 0..=100)]
    from_step: u32,
}

fn is_due(clock: &Clock, trouble: &Trouble) -> bool {
    clock.step >= u64::from(trouble.from_step)
}

fn crash(clock: Res<Clock>, trouble: Res<Trouble>) {
    assert!(!is_due(&clock, &trouble), "out of cheese");
}

fn hoard(clock: Res<Clock>, trouble: Res<Trouble>, mut hoard: Local<Vec<Vec<u8>>>) {
    if is_due(&clock, &trouble) {
        hoard.push(std::hint::black_box(Vec::with_capacity(400 << 20)));
    }
}

fn hang(clock: Res<Clock>, trouble: Res<Trouble>, workers: Res<Workers>) {
    workers.interrupt().report_progress(Some("Still thinking".to_owned()));
    while is_due(&clock, &trouble) && !workers.interrupt().is_raised() {}
}

fn main() -> std::process::ExitCode {
    let scene = |id| Scene::new(id, id, "").params(Trouble::default());
    let topic = Topic::new("frail", "Frail", "")
        .scene(scene("crashes").step(Stage::Move, crash).thumbnail_at(0))
        .scene(scene("hoards").step(Stage::Move, hoard).thumbnail_at(0))
        .scene(scene("hangs").step(Stage::Sense, hang).thumbnail_at(0));
    biotope::launch(Catalog::new([topic]))
}
