//! The resources that hold a model, its parameters and its state in a run's `World`.

use std::sync::{Arc, Mutex, PoisonError};

use biotope_engine::prelude::*;
use biotope_engine::{Error, Result, Seed, UserPointer};
use biotope_model_runtime::census::Census;
use biotope_model_runtime::{Executable, Inputs, SavedState, Simulation};
use serde::{Deserialize, Serialize, Serializer};

/// The compiled model that the run executes.
#[derive(Resource, Clone)]
pub(super) struct Installed(pub Arc<Executable>);

/// Each parameter's value, encoded as the 64-bit word that the model's code reads, in the order of
/// the model's outline.
#[derive(Resource, Clone)]
pub(super) struct Parameters(pub Vec<u64>);

/// The model's state, which is saved and digested as a `SavedState`.
#[derive(Resource, Deserialize)]
#[serde(from = "SavedState")]
pub(super) enum Running {
    /// A running simulation. It is behind a mutex because metrics and drawing run the model's code,
    /// but get only a shared reference to the world.
    Live(Box<Mutex<Simulation>>),
    /// State that was read from a saved run, and that the scene's audit has yet to validate.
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
    /// Locks the simulation and calls `work` on it. Fails if saved state has not been validated
    /// yet.
    pub fn with<T>(&self, work: impl FnOnce(&mut Simulation) -> Result<T>) -> Result<T> {
        match self {
            Self::Live(simulation) => {
                work(&mut simulation.lock().unwrap_or_else(PoisonError::into_inner))
            }
            Self::Saved(_) => Err(Error::failure("the model's state has not been restored")),
        }
    }
}

/// Collects the model's inputs for the current step: parameters, seed, step number and pointer.
pub(super) fn inputs(world: &World) -> Inputs {
    Inputs {
        parameters: world.resource::<Parameters>().0.clone(),
        seed: world.resource::<Seed>().0,
        step: world.resource::<Clock>().step,
        pointer: world.get_resource::<UserPointer>().map(|pointer| pointer.0.as_dvec2().into()),
    }
}

/// Calls `read` with a read-only view of the model's current state.
pub(super) fn with_census<T>(world: &World, read: impl FnOnce(&Census) -> T) -> Result<T> {
    world.resource::<Running>().with(|simulation| simulation.with_census(&inputs(world), read))
}
