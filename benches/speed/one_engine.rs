//! Benchmarks models in a game against the same models in the lab, and `Brain.think` against
//! calling the neural network from Rust.

use std::hint::black_box;
use std::time::{Duration, Instant};

use bevy::asset::{AssetPlugin, Assets};
use bevy::prelude::{Fixed, TaskPoolPlugin, Time};
use bevy::time::{TimePlugin, TimeUpdateStrategy};
use biotope_engine::{Run, Setup, SimdLevel};
use biotope_language::LANGUAGE;
use biotope_models::prelude::*;
use biotope_neural::{Activation, Activity, Network};

use crate::measure::tabulate;

pub fn report() {
    let wolves = "sheep_count=60000 wolf_count=20000 width=1000 height=1000 grass_columns=1000 grass_rows=1000";
    let fireflies = "firefly_count=100000 width=15500 height=9000";
    as_entities("100,000 boids", include_str!("../models/boids.py"), "");
    as_entities("100,000 fireflies", include_str!("../../assets/models/fireflies.py"), fireflies);
    as_entities(
        "80,000 wolves and sheep",
        include_str!("../../assets/models/wolf-sheep.py"),
        wolves,
    );
    thinking();
}

fn seconds(work: impl FnOnce()) -> f64 {
    let began = Instant::now();
    work();
    began.elapsed().as_secs_f64()
}

fn lab_run(source: &str, settings: &str, workers: &Workers) -> Run {
    let mut setup = Setup::new(LANGUAGE.scene("model", source).unwrap());
    settings.split_whitespace().for_each(|setting| _ = setup.assign(setting).unwrap());
    Run::new(setup, workers).unwrap()
}

/// Times whole frames of a game without a renderer against steps in the lab. Each frame has one
/// fixed step, and interpolation.
fn as_entities(title: &str, source: &str, settings: &str) {
    const STEPS: u32 = 50;
    tabulate(&format!("{title} as entities"), || {
        let (mut app, frame) = (App::new(), Duration::from_millis(16));
        app.add_plugins((
            TaskPoolPlugin::default(),
            AssetPlugin::default(),
            TimePlugin,
            GamePlugin,
            ModelsPlugin,
        ))
        .insert_resource(Time::<Fixed>::from_duration(frame))
        .insert_resource(TimeUpdateStrategy::ManualDuration(frame));
        let asset = app
            .world_mut()
            .resource_mut::<Assets<ModelAsset>>()
            .add(ModelAsset::compile(source).unwrap());
        let pairs = settings.split_whitespace().filter_map(|setting| setting.split_once('='));
        let model =
            pairs.fold(Model::new(asset), |model, (name, value)| model.with_param(name, value));
        let model = app.world_mut().spawn(model).id();
        app.update();
        let mut run = lab_run(source, settings, app.world().resource());
        let (mut lab, mut game) = (0.0, 0.0);
        for _ in 0..STEPS / 10 {
            lab += seconds(|| run.advance(10).unwrap());
            game += seconds(|| (0..10).for_each(|_| app.update()));
        }
        assert_eq!(
            app.world().get::<RunningModel>(model).unwrap().digest().unwrap(),
            run.digest().unwrap().to_string()
        );
        let each = 1e3 / f64::from(STEPS);
        [
            ("of the lab's speed", lab / game),
            ("ms a step in the lab", lab * each),
            ("ms more in the game", (game - lab) * each),
        ]
    });
}

/// Times a thousand networks of 5, 8 and 2 neurons on one thread. The model's time includes its
/// whole step.
fn thinking() {
    const ROUNDS: u64 = 2_000;
    tabulate("think, with 5 inputs, 8 hidden neurons and 2 outputs", || {
        let workers = Workers::new(std::num::NonZeroUsize::new(1), SimdLevel::best());
        let mut run = lab_run(include_str!("../models/thinkers.py"), "", &workers);
        let (mut stream, mut activity) = (Stream::seeded(1), Activity::default());
        let mut networks = vec![Network::new(&[5, 8, 2], Activation::Tanh).unwrap(); 1_000];
        networks.iter_mut().for_each(|network| network.randomise(&mut stream));
        let from_rust = seconds(|| {
            for network in (0..ROUNDS).flat_map(|_| &networks) {
                let sums = network.run(black_box(&[0.3, 0.6, 0.1, 0.5, -0.5]), &mut activity);
                let mut outputs = [sums[0], sums[1]];
                Activation::Tanh.apply(&mut outputs);
                black_box(outputs);
            }
        });
        let (in_model, each) = (seconds(|| run.advance(ROUNDS).unwrap()), 1e6 / ROUNDS as f64);
        [
            ("times the time from Rust", in_model / from_rust),
            ("ns from Rust", from_rust * each),
            ("ns in the model", in_model * each),
        ]
    });
}
