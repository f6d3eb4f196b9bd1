//! Starting a model once its asset has loaded, reloading it, and reporting its mistakes.

use std::sync::Arc;

use bevy_asset::{Assets, Handle};
use bevy_ecs::lifecycle::HookContext;
use bevy_ecs::prelude::*;
use bevy_ecs::world::DeferredWorld;
use bevy_reflect::Reflect;
use bevy_transform::components::Transform;
use biotope_core::params::Value;
use biotope_core::{Error, Seed, Workers};
use biotope_model_runtime::Executable;

use crate::{ModelAsset, RunningModel};

/// A model that is to run. Once its asset has loaded, the entity gets a [`RunningModel`].
///
/// The model's world starts at the origin, and the entity's own `Transform` moves, turns and scales
/// it within the game's [`Plane`](biotope_core::Plane). Inserting the component again starts
/// afresh, and removing it or despawning the entity despawns the agents.
///
/// ```
/// # use bevy_app::{TaskPoolPlugin, Update};
/// # use bevy_asset::{AssetPlugin, Assets};
/// use biotope_models::prelude::*;
///
/// # let mut app = App::new();
/// # app.add_plugins((TaskPoolPlugin::default(), AssetPlugin::default()));
/// # app.add_plugins((GamePlugin::in_schedule(Update), ModelsPlugin));
/// let source = "from biotope import *\nclass Fish(Agent, count=3):\n    energy: float\n";
/// # let asset = ModelAsset::compile(source)?;
/// # let asset = app.world_mut().resource_mut::<Assets<ModelAsset>>().add(asset);
/// let model = Model::new(asset).with_seed(7).with_param("fish_count", 5);
/// let model = app.world_mut().spawn(model).id();
///
/// app.update();
/// assert_eq!(app.world().get::<RunningModel>(model).unwrap().count("Fish")?, 5);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Component, Reflect, Debug, Clone)]
#[reflect(opaque, Component, Clone)]
#[component(immutable, on_insert = forget_run, on_remove = forget_run)]
#[require(Transform, Progress)]
pub struct Model {
    asset: Handle<ModelAsset>,
    seed: Option<u64>,
    parameters: Vec<(String, Value)>,
}

impl Model {
    /// A model with its default parameters, and the seed in the resource [`Seed`].
    pub fn new(asset: Handle<ModelAsset>) -> Self {
        Self { asset, seed: None, parameters: Vec::new() }
    }

    /// Gives the model a seed of its own.
    #[must_use]
    pub fn with_seed(self, seed: u64) -> Self {
        Self { seed: Some(seed), ..self }
    }

    /// Sets a parameter from the start, as `--set` does in the lab. A wrong name or value is a
    /// [`ModelMistake`].
    #[must_use]
    pub fn with_param(mut self, name: &str, value: impl Into<Value>) -> Self {
        self.parameters.push((name.to_owned(), value.into()));
        self
    }

    /// The model's asset.
    pub fn asset(&self) -> &Handle<ModelAsset> {
        &self.asset
    }
}

/// Why the present text of a [`Model`]'s file is not running, with the line. It is on the model's
/// entity for as long as the mistake lasts, and is logged once.
///
/// ```
/// # use bevy_app::{TaskPoolPlugin, Update};
/// # use bevy_asset::{AssetPlugin, Assets};
/// use biotope_models::prelude::*;
///
/// # let mut app = App::new();
/// # app.add_plugins((TaskPoolPlugin::default(), AssetPlugin::default()));
/// # app.add_plugins((GamePlugin::in_schedule(Update), ModelsPlugin));
/// let source = "from biotope import *\nclass Fish(Agent, count=3):\n    energy: float\n";
/// # let asset = ModelAsset::compile(source)?;
/// # let asset = app.world_mut().resource_mut::<Assets<ModelAsset>>().add(asset);
/// let model = app.world_mut().spawn(Model::new(asset).with_param("speed", 2)).id();
///
/// app.update();
/// let mistake = app.world().get::<ModelMistake>(model).unwrap();
/// assert!(mistake.0.to_string().contains("no parameter 'speed'"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Component, Debug, Clone, PartialEq)]
pub struct ModelMistake(pub Error);

/// Records which version of its asset a model has last tried to run.
#[derive(Component, Default)]
pub(crate) struct Progress {
    /// The newest version that has been tried, whether it has started or not.
    tried: Option<Arc<Executable>>,
    /// Why that version has not started.
    failure: Option<Error>,
}

/// Stops the running model, if any, when `Model` is inserted or removed.
fn forget_run(mut world: DeferredWorld, context: HookContext) {
    if let Some(mut progress) = world.get_mut::<Progress>(context.entity) {
        *progress = Progress::default();
    }
    world.commands().entity(context.entity).try_remove::<(RunningModel, ModelMistake)>();
}

/// Starts or reloads each model whose asset has a new version, and keeps its [`ModelMistake`] up to
/// date.
pub(crate) fn follow_assets(
    mut commands: Commands,
    mut models: Query<(
        Entity,
        &Model,
        &mut Progress,
        Option<&mut RunningModel>,
        Option<&ModelMistake>,
    )>,
    (assets, seed, workers): (Res<Assets<ModelAsset>>, Res<Seed>, Res<Workers>),
) {
    for (entity, model, mut progress, mut running, known) in &mut models {
        let Some(asset) = assets.get(&model.asset) else {
            continue;
        };
        let file = || model.asset.path().map_or("the model".to_owned(), ToString::to_string);
        let is_new = |own: &&Arc<Executable>| {
            progress.tried.as_ref().is_none_or(|old| !Arc::ptr_eq(old, own))
        };
        if let Some(executable) = asset.executable.as_ref().filter(is_new).cloned() {
            progress.tried = Some(executable.clone());
            let outcome = match &mut running {
                Some(running) => running.reload(executable),
                None => {
                    let seed = model.seed.unwrap_or(seed.0);
                    RunningModel::start(
                        entity,
                        file(),
                        executable,
                        seed,
                        &model.parameters,
                        &workers,
                    )
                    .map(|own| {
                        _ = commands
                            .entity(entity)
                            .try_insert(own)
                            .try_insert_if_new(Name::new(file()))
                    })
                }
            };
            progress.failure = outcome.err().map(|error| error.in_file(file()));
        }
        let fault = running.as_ref().and_then(|own| own.fault());
        match asset.mistake().or(progress.failure.as_ref()).or(fault) {
            Some(mistake) if known.is_some_and(|own| own.0 == *mistake) => {}
            Some(mistake) => {
                log::error!("{mistake}");
                commands.entity(entity).try_insert(ModelMistake(mistake.clone()));
            }
            None if known.is_some() => _ = commands.entity(entity).try_remove::<ModelMistake>(),
            None => {}
        }
    }
}
