//! Targets that are in memory, and models that are compiled only once.

use std::path::{Path, PathBuf};
use std::sync::{Arc, LazyLock, Mutex, PoisonError};

use biotope_engine::files::{InputFile, Target};
use biotope_engine::{Catalog, DataFiles, Result, Run, Scene, Setup, Workers};
use biotope_language::LANGUAGE;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;

use crate::errors::exception;

/// How many compiled models are kept.
const MAX_CACHED: usize = 8;

pub static CATALOG: LazyLock<Catalog> = LazyLock::new(biotope::catalog);

/// The latest models that read no data files, each with its name and the bytes of its source.
static COMPILED: Mutex<Vec<(String, Vec<u8>, Arc<Scene>)>> = Mutex::new(Vec::new());

/// What Python has passed as a target.
#[derive(FromPyObject)]
pub enum Source {
    /// A saved run.
    Saved(PyBackedBytes),
    /// A model's name and text.
    Model(String, String),
    /// Anything that the command line takes.
    Named(PathBuf),
}

impl Source {
    pub fn open(&self, workers: &Workers) -> Result<Target> {
        match self {
            Self::Saved(bytes) => {
                Ok(Target::Resumed(Box::new(Run::resume(bytes, &CATALOG, workers)?)))
            }
            Self::Model(name, text) => cached(name, text.as_bytes(), || {
                // Its data files are in the working folder.
                LANGUAGE.scene_with_data(
                    name,
                    text,
                    DataFiles::default().beside(Path::new("model.py")),
                )
            }),
            Self::Named(path)
                if path.extension().is_some_and(|own| own == LANGUAGE.extension)
                    && path.is_file() =>
            {
                let (file, place) =
                    (InputFile::read(path)?, std::path::absolute(path).unwrap_or_default());
                cached(&format!("{} {}", file.name(), place.display()), file.bytes(), || {
                    LANGUAGE.read(&file)
                })
            }
            Self::Named(name) => Target::open(name, &CATALOG, workers),
        }
    }
}

fn cached(name: &str, source: &[u8], compile: impl FnOnce() -> Result<Scene>) -> Result<Target> {
    let lock = || COMPILED.lock().unwrap_or_else(PoisonError::into_inner);
    let known = lock().iter().find(|own| own.0 == name && own.1 == source).map(|own| own.2.clone());
    let scene = match known {
        Some(scene) => scene,
        None => {
            let (scene, mut compiled) = (Arc::new(compile()?), lock());
            if scene.data_names().is_empty() {
                compiled.insert(0, (name.to_owned(), source.to_owned(), scene.clone()));
                compiled.truncate(MAX_CACHED);
            }
            scene
        }
    };
    Ok(Target::Fresh(Setup::new(scene)))
}

/// The JSON that `biotope describe --json` prints for a target.
#[pyfunction]
pub fn describe(py: Python<'_>, target: Source) -> PyResult<String> {
    let described = py.detach(|| {
        Ok(biotope::embedding::describe(target.open(&Workers::default())?.setup().scene()))
    });
    described.map_err(exception)
}
