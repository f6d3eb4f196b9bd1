//! Runs the asset `model.py` for some steps, as a game on the web would, and reports what has come of it.

use bevy_app::{AppExit, ScheduleRunnerPlugin, Startup, TaskPoolPlugin, Update};
use bevy_asset::{AssetMetaCheck, AssetPlugin, AssetServer};
use biotope_models::prelude::*;

const SEED: u64 = 3;
const STEPS: u64 = 40;

fn main() {
    let assets = AssetPlugin {
        file_path: ".".to_owned(),
        meta_check: AssetMetaCheck::Never,
        ..AssetPlugin::default()
    };
    App::new()
        .add_plugins((TaskPoolPlugin::default(), ScheduleRunnerPlugin::default(), assets))
        .add_plugins((GamePlugin::in_schedule(Update), ModelsPlugin))
        .add_systems(Startup, load)
        .add_systems(Update, (finish, give_up).after(GameSystems::Step))
        .run();
}

fn load(mut commands: Commands, assets: Res<AssetServer>) {
    commands.spawn(Model::new(assets.load("model.py")).with_seed(SEED));
}

fn finish(
    model: Single<&RunningModel>,
    agents: Query<&ModelAgent>,
    mut exit: MessageWriter<AppExit>,
) -> Result {
    if model.steps() == STEPS {
        report(&format!("{} entities, digest {}", agents.count(), model.digest()?));
        exit.write(AppExit::Success);
    }
    Ok(())
}

fn give_up(mistake: Single<&ModelMistake>, mut exit: MessageWriter<AppExit>) {
    report(&mistake.0.to_string());
    exit.write(AppExit::error());
}

/// Puts a text in the page's global variable `report`.
#[cfg(target_family = "wasm")]
fn report(text: &str) {
    js_sys::Reflect::set(&js_sys::global(), &"report".into(), &text.into())
        .expect("the page takes a variable");
}

#[cfg(not(target_family = "wasm"))]
fn report(text: &str) {
    println!("{text}");
}
