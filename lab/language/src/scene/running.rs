//! A model in a run's world.

use std::sync::{Arc, Mutex, PoisonError};

use biotope_engine::prelude::*;
use biotope_engine::{Error, Result, Seed, UserPointer};
use biotope_model_runtime::census::Census;
use biotope_model_runtime::{Executable, Inputs, SavedState, Simulation};
use serde::{Deserialize, Serialize, Serializer};

/// The run's model.
#[derive(Resource, Clone)]
pub(super) struct Installed(pub Arc<Executable>);

/// Each parameter's word, in the order of the model's outline.
#[derive(Resource, Clone)]
pub(super) struct Parameters(pub Vec<u64>);

/// The model's state.
#[derive(Resource, Deserialize)]
#[serde(from = "SavedState")]
pub(super) enum Running {
    /// Metrics and pictures get only a shared reference to the world, but run the model's code.
    Live(Box<Mutex<Simulation>>),
    /// What has been read from a saved run, until the scene's audit has checked it.
    Saved(SavedState),
}

impl From<SavedState> for Running {
    fn from(saved: SavedState) -> Self {
        Self::Saved(saved)
    }
}

impl From<Simulation> for Running {
    fn from(simulation: Simulation) -> Self {
        Self::Live(Box::new(simulation.into()))
    }
}

impl Serialize for Running {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let state = self.with(Simulation::state).map_err(serde::ser::Error::custom)?;
        SavedState::of(&state).serialize(serializer)
    }
}

impl Running {
    pub fn with<T>(&self, work: impl FnOnce(&mut Simulation) -> Result<T>) -> Result<T> {
        match self {
            Self::Live(simulation) => {
                work(&mut simulation.lock().unwrap_or_else(PoisonError::into_inner))
            }
            Self::Saved(_) => Err(Error::failure("the model's state has not been restored")),
        }
    }
}

/// What the model reads from the world at its present step.
pub(super) fn inputs(world: &World) -> Inputs {
    Inputs {
        parameters: world.resource::<Parameters>().0.clone(),
        seed: world.resource::<Seed>().0,
        step: world.resource::<Clock>().step,
        pointer: world.get_resource::<UserPointer>().map(|pointer| pointer.0.as_dvec2().into()),
    }
}

/// Lets `read` look at the model's present state.
pub(super) fn with_census<T>(world: &World, read: impl FnOnce(&Census) -> T) -> Result<T> {
    world.resource::<Running>().with(|simulation| simulation.with_census(&inputs(world), read))
}
