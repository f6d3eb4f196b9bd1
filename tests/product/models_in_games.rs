//! Checks that a model gives the same results in a Bevy game as in the lab.

use std::time::{Duration, Instant};

use bevy::asset::{AssetPlugin, AssetServer};
use bevy::prelude::{TaskPoolPlugin, Update};
use biotope_core::DebugViews;
use biotope_core::canvas::{Palette, View};
use biotope_engine::{Command, Look, Run, Setup};
use biotope_models::prelude::*;

/// Returns a game in which a library model has started. It steps only when `Step` is run by hand.
pub fn game_of(id: &str, configure: impl FnOnce(Model) -> Model) -> (App, Entity) {
    let (mut app, began) = (App::new(), Instant::now());
    let file_path = format!("{}/assets/models", std::env::var("CARGO_MANIFEST_DIR").unwrap());
    app.add_plugins((
        TaskPoolPlugin::default(),
        AssetPlugin { file_path, ..AssetPlugin::default() },
    ))
    .add_plugins((GamePlugin::in_schedule(Update), ModelsPlugin))
    .configure_sets(Update, GameSystems::Step.run_if(|| false));
    let asset = app.world().resource::<AssetServer>().load(format!("{id}.py"));
    let model = app.world_mut().spawn(configure(Model::new(asset))).id();
    while app.world().get::<RunningModel>(model).is_none() {
        assert_eq!(app.world().get::<ModelMistake>(model), None);
        assert!(began.elapsed() < Duration::from_secs(120), "{id} has not loaded");
        std::thread::sleep(Duration::from_millis(2));
        app.update();
    }
    (app, model)
}

fn lab_run(id: &str, seed: u64) -> Run {
    let mut setup = Setup::new(biotope::catalog().scene(id).unwrap().clone());
    setup.seed = seed;
    Run::new(setup, &Workers::default()).unwrap()
}

#[test]
fn every_model_of_the_library_gives_the_labs_digest() {
    for scene in biotope_language::topic().scenes() {
        let (mut run, (mut app, model)) =
            (lab_run(scene.id(), 5), game_of(scene.id(), |own| own.with_seed(5)));
        run.advance(20).unwrap();
        (0..20).for_each(|_| app.world_mut().run_schedule(Step));
        let digest = app.world().get::<RunningModel>(model).unwrap().digest().unwrap();
        assert_eq!(digest, run.digest().unwrap().to_string(), "{}", scene.id());
    }
}

#[test]
fn sliders_and_the_pointer_give_the_labs_digest() {
    let source = std::fs::read_to_string("assets/models/twins/seek.py").unwrap();
    let setup = Setup::new(biotope_language::LANGUAGE.scene("seek", &source).unwrap());
    let (mut run, (mut app, model)) =
        (Run::new(setup, &Workers::default()).unwrap(), game_of("twins/seek", |own| own));
    run.apply(Command::set("max_speed", 7.3)).unwrap();
    run.apply(Command::Point { at: Some(vec2(10.1, 20.2)) }).unwrap();
    run.advance(9).unwrap();
    app.world_mut().get_mut::<RunningModel>(model).unwrap().set_param("max_speed", 7.3).unwrap();
    app.insert_resource(UserPointer(vec2(10.1, 20.2)));
    (0..9).for_each(|_| app.world_mut().run_schedule(Step));
    assert_eq!(
        app.world().get::<RunningModel>(model).unwrap().digest().unwrap(),
        run.digest().unwrap().to_string()
    );
}

#[test]
fn the_gizmos_get_the_labs_picture() {
    let (mut run, (app, _)) = (lab_run("wolf-sheep", 1), game_of("wolf-sheep", |own| own));
    let view = View::fitting(run.bounds(), vec2(800.0, 600.0));
    let mut theirs = Canvas::new(view, Palette::DARK);
    run.draw(&mut theirs, &Look::default()).unwrap();
    let (ours, _) = app.world().resource::<DebugViews>().drawings[0](app.world(), view).remove(0);
    // The lab first draws the world's frame.
    assert!(ours.shapes().len() == 800 && theirs.shapes().ends_with(ours.shapes()));
    assert_eq!(ours.fields()[0].pixels(), theirs.fields()[0].pixels());
}
