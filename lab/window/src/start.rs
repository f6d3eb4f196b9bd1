//! The starting point of a run, in a form that can pass from the thread or Web Worker that opened
//! it to the one that will step it.

use std::path::PathBuf;

use biotope_engine::files::Target;
use biotope_engine::prelude::Vec2;
use biotope_engine::{DataFiles, Result, Run, Setup, UserPointer};
use biotope_language::{BLANK, LANGUAGE};
use serde::{Deserialize, Serialize};

use crate::documents::Identity;
use crate::wire;

/// A set-up or a saved run that is ready to be started.
#[derive(Serialize, Deserialize)]
pub(crate) struct Start {
    #[serde(with = "wire")]
    pub setup: Setup,
    /// For a saved run, its step and the pointer position that it has recorded.
    pub resumed_at: Option<(u64, Option<Vec2>)>,
    /// For a model, the editor's text, if that may differ from the scene's source.
    pub typed: Option<Typed>,
    #[cfg(not(target_family = "wasm"))]
    #[serde(skip)]
    saved: Option<Box<Run>>,
    /// The serialised run. A `Run` cannot leave the Web Worker that resumed it.
    #[cfg(target_family = "wasm")]
    saved: Option<serde_bytes::ByteBuf>,
}

/// A model's text, which may not compile.
#[derive(Serialize, Deserialize)]
pub(crate) struct Typed {
    pub text: String,
    /// The user's file that the text was read from.
    pub file: Option<PathBuf>,
    /// The document of which the text is a version.
    pub document: Option<Identity>,
}

impl From<Setup> for Start {
    fn from(setup: Setup) -> Self {
        Self { setup, resumed_at: None, typed: None, saved: None }
    }
}

impl Start {
    /// Starts a model from its text. If the text does not compile, the editor opens beside an empty
    /// world.
    pub fn of_text(name: &str, typed: Typed, data: &DataFiles) -> Result<Self> {
        let compile = |text| LANGUAGE.scene_with_data(name, text, data.clone());
        let scene = compile(&typed.text).or_else(|_| compile(BLANK))?;
        Ok(Self::from(Setup::new(scene)).with_typed(Some(typed)))
    }

    /// Sets the text that the model's editor starts with.
    pub fn with_typed(self, typed: Option<Typed>) -> Self {
        Self { typed, ..self }
    }

    pub fn of(target: Target) -> Result<Self> {
        match target {
            Target::Fresh(setup) => Ok(setup.into()),
            Target::Resumed(run) => {
                let pointer = run.world().get_resource::<UserPointer>().map(|at| at.0);
                let (setup, resumed_at) = (run.setup().clone(), Some((run.steps(), pointer)));
                Ok(Self { setup, resumed_at, typed: None, saved: Some(Self::keep(run)?) })
            }
        }
    }
}

#[cfg(not(target_family = "wasm"))]
impl Start {
    fn keep(run: Box<Run>) -> Result<Box<Run>> {
        Ok(run)
    }

    pub fn into_target(self) -> Target {
        self.saved.map_or(Target::Fresh(self.setup), Target::Resumed)
    }
}

#[cfg(target_family = "wasm")]
impl Start {
    fn keep(mut run: Box<Run>) -> Result<serde_bytes::ByteBuf> {
        let mut bytes = Vec::new();
        run.save(&mut bytes).map(|()| bytes.into())
    }

    pub fn into_target(self, catalog: &biotope_engine::Catalog) -> Result<Target> {
        let Some(bytes) = self.saved else {
            return Ok(Target::Fresh(self.setup));
        };
        let run = Run::resume(&bytes, catalog, &biotope_engine::Workers::default())?;
        Ok(Target::Resumed(Box::new(run)))
    }
}
