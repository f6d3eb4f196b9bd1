//! A model while it runs: its steps, its parameters, and the versions that edits give it.

use std::sync::{Arc, Mutex, MutexGuard, Once, PoisonError};

use bevy_ecs::prelude::*;
use bevy_math::Vec2;
use biotope_core::canvas::Canvas;
use biotope_core::params::{Spec, Tunable, Value};
use biotope_core::{Error, Result, UserPointer, Workers};
use biotope_model_compiler::Model;
use biotope_model_runtime::parameters::{spec_of, value_of, word_of};
use biotope_model_runtime::{Executable, Inputs, SavedState, Simulation};
use xxhash_rust::xxh3::Xxh3Default;

use crate::agents::{Roster, despawn_agents};
use crate::poses::Presentation;
use crate::{ModelError, NameKind};

/// A [`Model`](crate::Model) that has started, through which a game reads and changes it.
///
/// The model takes one step in each [`Step`](biotope_core::Step). Positions are in the model's own
/// units. Every change takes effect at once, and the agents' entities follow before the frame is
/// drawn.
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
/// // This system does not run until the model has started.
/// fn feed(mut model: Single<&mut RunningModel>, agents: Query<&ModelAgent>) -> Result {
///     for fish in agents.iter().filter(|agent| agent.class() == "Fish") {
///         let energy: f32 = model.field(fish, "energy")?;
///         model.set_field(fish, "energy", energy + 1.0)?;
///     }
///     Ok(())
/// }
///
/// let model = app.world_mut().spawn(Model::new(asset)).id();
/// app.add_systems(bevy_app::Last, feed).update();
///
/// let world = app.world_mut();
/// let fish = world.query::<&ModelAgent>().iter(world).next().unwrap().clone();
/// assert_eq!(world.get::<RunningModel>(model).unwrap().field::<f32>(&fish, "energy")?, 1.0);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Component)]
#[component(on_remove = despawn_agents)]
pub struct RunningModel {
    pub(crate) entity: Entity,
    /// The name of the model's file, for messages.
    file: String,
    pub(crate) version: Version,
    /// Reading runs the model's code, and so needs a lock.
    simulation: Mutex<Simulation>,
    fallback: Option<Fallback>,
    /// The fault for which the newest version has been given up.
    edit_fault: Option<Error>,
    /// The fault of the last step, if that has failed.
    step_fault: Option<Error>,
    /// The inputs of that step, while nothing else has changed, as trying it again would be in
    /// vain.
    failed_inputs: Option<Inputs>,
    seed: u64,
    steps: u64,
    /// The pointer that the game has set for this model, and the one of the resource `UserPointer`.
    own_pointer: Option<Vec2>,
    pub(crate) shared_pointer: Option<Vec2>,
    /// How many printed lines have been logged.
    logged_lines: u64,
    workers: Workers,
    pub(crate) roster: Roster,
    pub(crate) presentation: Presentation,
}

/// A compiled text of the model, and the value of each of its parameters.
#[derive(Clone)]
pub(crate) struct Version {
    pub executable: Arc<Executable>,
    values: Vec<Value>,
    first_drawing_fault: Arc<Once>,
}

/// The version before the last edit, which runs again if the edit faults.
struct Fallback {
    version: Version,
    /// That version's own world, until the edit's has changed. It has what the edit would have
    /// dropped.
    simulation: Option<Mutex<Simulation>>,
}

impl Version {
    /// A version in which each parameter has the value that it has in the first `earlier` one with
    /// the same default, or else that default.
    fn new(executable: Arc<Executable>, earlier: &[&Self]) -> Self {
        let old = || {
            earlier
                .iter()
                .flat_map(|own| own.executable.model().outline.parameters.iter().zip(&own.values))
        };
        let values = executable.model().outline.parameters.iter().map(|new| {
            let kept = old().find(|(own, _)| own.name == new.name && own.default == new.default);
            kept.and_then(|(_, value)| spec_of(new).accept(value).ok())
                .unwrap_or_else(|| value_of(&new.default))
        });
        Self {
            values: values.collect(),
            executable: executable.clone(),
            first_drawing_fault: Once::new().into(),
        }
    }

    fn index_of(&self, name: &str) -> Result<usize, ModelError> {
        NameKind::Parameter
            .find(name, &self.executable.model().outline.parameters, |own| Some(&own.name))
    }

    /// Sets a parameter, and returns whether the world has to start afresh for it.
    fn set(&mut self, name: &str, value: &Value) -> Result<bool, ModelError> {
        let index = self.index_of(name)?;
        let spec = spec_of(&self.executable.model().outline.parameters[index]);
        let value = spec.accept(value).map_err(ModelError::InvalidValue)?;
        Ok(std::mem::replace(&mut self.values[index], value.clone()) != value && !spec.live)
    }

    fn inputs(&self, seed: u64, step: u64, pointer: Option<Vec2>) -> Inputs {
        let parameters = self.executable.model().outline.parameters.iter().zip(&self.values);
        let parameters = parameters.map(|(parameter, value)| word_of(parameter, value)).collect();
        Inputs { parameters, seed, step, pointer: pointer.map(|own| own.as_dvec2().into()) }
    }
}

impl RunningModel {
    pub(crate) fn start(
        entity: Entity,
        file: String,
        executable: Arc<Executable>,
        seed: u64,
        parameters: &[(String, Value)],
        workers: &Workers,
    ) -> Result<Self> {
        let mut version = Version::new(executable.clone(), &[]);
        for (name, value) in parameters {
            version.set(name, value).map_err(|error| Error::input(error.to_string()))?;
        }
        let simulation =
            Simulation::start(executable, &version.inputs(seed, 0, None), workers, None)?;
        Ok(Self {
            entity,
            file,
            version,
            simulation: simulation.into(),
            fallback: None,
            edit_fault: None,
            step_fault: None,
            failed_inputs: None,
            seed,
            steps: 0,
            own_pointer: None,
            shared_pointer: None,
            logged_lines: 0,
            workers: workers.clone(),
            roster: Roster::default(),
            presentation: Presentation::default(),
        })
    }

    /// Hot-reloads an edited model, keeping what it can of the world.
    pub(crate) fn reload(&mut self, executable: Arc<Executable>) -> Result<()> {
        let version = Version::new(executable, &[&self.version]);
        let simulation = self.carried_over_to(&version)?;
        let old = Fallback {
            version: std::mem::replace(&mut self.version, version),
            simulation: Some(std::mem::replace(&mut self.simulation, simulation)),
        };
        // A version that has failed, or has not taken a step yet, is not known to be good.
        let is_untried = self.fallback.as_ref().is_some_and(|own| own.simulation.is_some());
        if self.step_fault.take().is_none() && !is_untried {
            self.fallback = Some(old);
        }
        (self.edit_fault, self.failed_inputs, self.roster.is_stale) = (None, None, true);
        Ok(())
    }

    fn carried_over_to(&self, version: &Version) -> Result<Mutex<Simulation>> {
        let inputs = version.inputs(self.seed, self.steps, self.pointer());
        Simulation::start(
            version.executable.clone(),
            &inputs,
            &self.workers,
            Some(&mut self.simulation()),
        )
        .map(Mutex::new)
    }

    /// Takes a step, unless the model has stopped. If an edited version faults, the one before
    /// takes over.
    pub(crate) fn step(&mut self) {
        let inputs = self.inputs();
        if self.is_stopped() || self.failed_inputs.as_ref() == Some(&inputs) {
            return;
        }
        let outcome = self.simulation().step(&inputs);
        self.step_fault = outcome.err().map(|error| error.in_file(&self.file));
        if self.step_fault.is_none() {
            self.steps += 1;
            self.note_change();
        } else if self.fall_back().is_some() {
            self.edit_fault = self.step_fault.take();
            self.step();
        } else {
            self.failed_inputs = Some(inputs);
        }
    }

    /// Returns to the version before the last edit, if there is one and it can start.
    fn fall_back(&mut self) -> Option<()> {
        let Fallback { version, simulation } = self.fallback.take()?;
        // Sliders that have been moved since the edit stay where they are.
        let version = Version::new(version.executable.clone(), &[&self.version, &version]);
        self.simulation = simulation.or_else(|| self.carried_over_to(&version).ok())?;
        (self.version, self.roster.is_stale) = (version, true);
        Some(())
    }

    /// Records that the state has changed: entities need updating, a failed step may be retried,
    /// and the fallback's own world is out of date.
    pub(crate) fn note_change(&mut self) {
        (self.failed_inputs, self.roster.is_stale) = (None, true);
        self.fallback.iter_mut().for_each(|own| own.simulation = None);
    }

    /// Logs what the model has printed since the last call.
    pub(crate) fn log_printed(&mut self) {
        let console = self.simulation.get_mut().unwrap_or_else(PoisonError::into_inner).console();
        let unseen =
            console.total().saturating_sub(self.logged_lines).min(console.lines().len() as u64);
        for line in console.lines().range(console.lines().len() - unseen as usize..) {
            log::info!("{}: {line}", self.file);
        }
        self.logged_lines = console.total();
    }

    /// Logs the first fault in a version's `draw`.
    pub(crate) fn note_drawing_fault(&self, fault: &ModelError) {
        self.version.first_drawing_fault.call_once(|| log::error!("{}: {fault}", self.file));
    }

    pub(crate) fn fault(&self) -> Option<&Error> {
        self.edit_fault.as_ref().or(self.step_fault.as_ref())
    }

    pub(crate) fn simulation(&self) -> MutexGuard<'_, Simulation> {
        self.simulation.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(crate) fn model(&self) -> &Model {
        self.version.executable.model()
    }

    pub(crate) fn inputs(&self) -> Inputs {
        self.version.inputs(self.seed, self.steps, self.pointer())
    }

    fn pointer(&self) -> Option<Vec2> {
        self.own_pointer.or(self.shared_pointer).filter(|own| own.is_finite())
    }

    /// Moves this model's `pointer`. With `None`, it follows the resource [`UserPointer`] again,
    /// and is away while there is none.
    pub fn set_pointer(&mut self, position: Option<Vec2>) {
        self.own_pointer = position;
    }

    /// The number of steps that the model has completed, which is its `step_number`.
    pub fn steps(&self) -> u64 {
        self.steps
    }

    /// Whether the model has called `stop`. It then takes no steps, until a button or a tool is
    /// used.
    pub fn is_stopped(&self) -> bool {
        self.simulation().is_stopped().unwrap_or(false)
    }

    /// The width and the height of the model's world, in its own units.
    pub fn world_size(&self) -> Vec2 {
        Vec2::from([0, 1].map(|axis| self.version.values[axis].as_number().unwrap_or(0.0) as f32))
    }

    /// The value of a slider, a toggle, a chooser or a size.
    pub fn param(&self, name: &str) -> Result<&Value, ModelError> {
        Ok(&self.version.values[self.version.index_of(name)?])
    }

    /// Sets a slider, a toggle, a chooser or a size. A new size, or a parameter with
    /// `restart=True`, starts the world afresh.
    pub fn set_param(&mut self, name: &str, value: impl Into<Value>) -> Result<(), ModelError> {
        let mut version = self.version.clone();
        if version.set(name, &value.into())? {
            self.start_afresh(&version, self.seed)?;
        }
        self.version = version;
        Ok(())
    }

    /// Starts the world afresh from a seed, with the present parameters. All agents get new
    /// entities.
    pub fn restart(&mut self, seed: u64) -> Result<(), ModelError> {
        self.start_afresh(&self.version.clone(), seed)
    }

    fn start_afresh(&mut self, version: &Version, seed: u64) -> Result<(), ModelError> {
        let inputs = version.inputs(seed, 0, None);
        self.simulation =
            Simulation::start(version.executable.clone(), &inputs, &self.workers, None)?.into();
        (self.seed, self.steps, self.logged_lines) = (seed, 0, 0);
        self.roster.dismiss_all();
        self.note_change();
        Ok(())
    }

    /// The hash of the model's state, as `biotope run` prints it for the same seed, parameters and
    /// steps.
    pub fn digest(&self) -> Result<String, ModelError> {
        let mut hasher = Xxh3Default::new();
        hasher.update(b"model");
        let state = SavedState::of(&*self.simulation().state()?);
        hasher.update(&rmp_serde::to_vec_named(&state).map_err(Error::failure)?);
        if let Some(pointer) = self.pointer().filter(|_| self.model().senses_pointer()) {
            hasher.update(b"pointer");
            hasher.update(&rmp_serde::to_vec_named(&UserPointer(pointer)).map_err(Error::failure)?);
        }
        Ok(format!("{:016x}", hasher.digest()))
    }

    /// Draws the model as the lab does, in its own units. Each grid is one of the canvas's
    /// [`fields`](Canvas::fields), whose pixels a game can copy to a texture.
    pub fn draw(&self, canvas: &mut Canvas) -> Result<(), ModelError> {
        Ok(self.simulation().draw(canvas, &self.inputs())?)
    }
}

impl Tunable for RunningModel {
    fn specs(&self) -> Vec<Spec> {
        let parameters = self.model().outline.parameters.iter().zip(&self.version.values);
        let spec = |(parameter, value): (_, &Value)| {
            let mut spec = spec_of(parameter);
            spec.default = value.clone();
            spec
        };
        parameters.map(spec).collect()
    }

    fn set_param(&mut self, name: &str, value: &Value) {
        if let Err(error) = Self::set_param(self, name, value.clone()) {
            log::warn!("{}: {error}", self.file);
        }
    }
}
