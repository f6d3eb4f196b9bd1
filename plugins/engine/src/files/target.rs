//! Telling what a name or a file asks for.

use std::path::Path;

use super::{InputFile, Reader, envelope, recipe};
use crate::{Catalog, Result, Run, Setup, Workers, refuse};

/// What a scene id, a recipe, a picture that carries one, a saved run or a scene's input file opens.
#[allow(clippy::large_enum_variant, reason = "there is one for each file that is opened")]
pub enum Target {
    /// A run that has yet to start.
    Fresh(Setup),
    /// A saved run, taken up where it stood.
    Resumed(Box<Run>),
}

impl Target {
    /// The scene, seed and present parameters.
    pub fn setup(&self) -> &Setup {
        match self {
            Self::Fresh(setup) => setup,
            Self::Resumed(run) => run.setup(),
        }
    }

    /// Changes how far the run is to go from where it stands, and how it is shown. Any other change
    /// to a saved run's set-up is ignored.
    pub fn stage(&mut self, change: impl FnOnce(&mut Setup)) {
        match self {
            Self::Fresh(setup) => change(setup),
            Self::Resumed(run) => run.stage(change),
        }
    }

    /// The run, started if it has to be.
    pub fn into_run(self, workers: &Workers) -> Result<Run> {
        match self {
            Self::Fresh(setup) => Run::new(setup, workers),
            Self::Resumed(run) => Ok(*run),
        }
    }

    /// Opens the scene with this id, or else the file with this path.
    pub fn open(name: &Path, catalog: &Catalog, workers: &Workers) -> Result<Self> {
        let is_bare_word = name.extension().is_none() && name.components().count() <= 1;
        match catalog.scene(&name.to_string_lossy()) {
            Ok(scene) => Ok(Self::Fresh(Setup::new(scene))),
            Err(unknown) if is_bare_word && !name.is_file() => Err(unknown),
            Err(_) => Self::open_file(name, catalog, workers, None),
        }
    }

    /// Opens a file, whose kind is told by its content before its extension. If it is an input
    /// file that the scene of `current` reads, it joins that set-up.
    pub fn open_file(
        path: &Path,
        catalog: &Catalog,
        workers: &Workers,
        current: Option<&Setup>,
    ) -> Result<Self> {
        let file = InputFile::read(path)?;
        let resume = || {
            let run = Run::resume(file.bytes(), catalog, workers);
            run.map(|run| Self::Resumed(Box::new(run))).map_err(|error| error.at(file.name()))
        };
        let follow_recipe = || {
            let setup = recipe::read(&file, Some(path.parent().unwrap_or(Path::new(""))), catalog);
            setup.map(Self::Fresh).map_err(|error| error.at(file.name()))
        };
        let start_from = |accepts: &dyn Fn(&Reader) -> bool| {
            let fresh = catalog.scenes().map(|scene| Setup::new(scene.clone()));
            let mut setups = current.cloned().into_iter().chain(fresh);
            let mut setup = setups.find(|setup| setup.scene().readers().iter().any(accepts))?;
            Some(setup.set_input(file.clone()).map(|setup| Self::Fresh(setup.clone())))
        };

        if envelope::is_saved_run(file.bytes()) {
            resume()
        } else if let Some(carried) = recipe::recipe_in_picture(&file) {
            let setup = carried.and_then(|recipe| recipe::read(&recipe, None, catalog));
            setup.map(Self::Fresh).map_err(|error| error.at(file.name()))
        } else if recipe::is_recipe(&file) {
            follow_recipe()
        } else if let Some(opened) = start_from(&|reader| (reader.recognises)(&file)) {
            opened
        } else if file.has_extension(&["biotope"]) {
            resume()
        } else if file.has_extension(&["toml"]) {
            follow_recipe()
        } else if let Some(opened) = start_from(&|reader| file.has_extension(reader.extensions)) {
            opened
        } else {
            let readers = catalog.scenes().flat_map(|scene| scene.readers());
            let mut kinds: Vec<&str> = readers.map(|reader| reader.description).collect();
            kinds.sort_unstable();
            kinds.dedup();
            refuse!(
                "{}: this is no file that Biotope reads. It reads: a saved run; a recipe; {}",
                file.name(),
                kinds.join("; ")
            )
        }
    }
}
