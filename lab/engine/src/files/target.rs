//! Opens whatever the user names: a scene id, a link, or a file of any supported kind.
//!
//! A file's kind is found mainly by content sniffing, since extensions are often missing or wrong.
//! The first of these tests to match decides:
//!
//! 1. The signature of a saved run.
//! 2. The model language's extension.
//! 3. A recipe embedded in a PNG.
//! 4. Content that looks like a recipe. This precedes the remaining tests because a recipe may
//!    embed the text of a model or an input file.
//! 5. Content that looks like a model.
//! 6. Content that a scene's [`Reader`] recognises, trying the current scene first.
//! 7. The extension `.biotope`, `.toml` or that of a reader, so that a damaged file still gets the
//!    error message of the right parser.

use std::path::Path;

use super::recipe::{self, Origin};
use super::{InputFile, Link, Reader, envelope, storage};
use crate::{Catalog, Error, FileRole, Language, Result, Run, Setup, Workers};

/// The result of opening a scene id, link, model, recipe (also one embedded in a PNG), saved run or
/// input file.
#[allow(clippy::large_enum_variant, reason = "there is one for each file that is opened")]
pub enum Target {
    /// The set-up of a run that has not yet started.
    Fresh(Setup),
    /// A saved run, restored to the step at which it was saved.
    Resumed(Box<Run>),
}

impl Target {
    /// The target's set-up: its scene, seed and current parameter values.
    pub fn setup(&self) -> &Setup {
        match self {
            Self::Fresh(setup) => setup,
            Self::Resumed(run) => run.setup(),
        }
    }

    /// Applies `change` to the set-up. For a resumed run, only changes to the number of steps still
    /// to take, the overlays, the view and the orbit have any effect.
    pub fn stage(&mut self, change: impl FnOnce(&mut Setup)) {
        match self {
            Self::Fresh(setup) => change(setup),
            Self::Resumed(run) => run.stage(change),
        }
    }

    /// Returns the resumed run, or starts a new one from the set-up.
    pub fn into_run(self, workers: &Workers) -> Result<Run> {
        match self {
            Self::Fresh(setup) => Run::new(setup, workers),
            Self::Resumed(run) => Ok(*run),
        }
    }

    /// Opens `name` as a scene id, a file path or a [`Link`]. A scene id takes precedence over a
    /// file of the same name, and an existing file over a link.
    pub fn open(name: &Path, catalog: &Catalog, workers: &Workers) -> Result<Self> {
        if let Some(link) = name.to_str().and_then(Link::recognise).filter(|_| !name.exists()) {
            return link.setup(catalog).map(Self::Fresh);
        }
        // A bare word that names no file is probably a mistyped scene id, so report it as one.
        let is_bare_word = name.extension().is_none() && name.components().count() <= 1;
        match catalog.scene(&name.to_string_lossy()) {
            Ok(scene) => Ok(Self::Fresh(Setup::new(scene))),
            Err(unknown) if is_bare_word && !name.is_file() => Err(unknown),
            Err(_) => Self::open_file(name, catalog, workers, None),
        }
    }

    /// Opens the file at `path`, identifying its kind mainly by content and otherwise by extension.
    ///
    /// An input file that the scene of `current` can read is loaded into a copy of that set-up. Any
    /// other input file opens the first scene in the catalog that reads it.
    pub fn open_file(
        path: &Path,
        catalog: &Catalog,
        workers: &Workers,
        current: Option<&Setup>,
    ) -> Result<Self> {
        let folder = path.parent().unwrap_or(Path::new(""));
        Self::from_file(storage::read(path)?, Some(folder), catalog, workers, current)
    }

    /// Reads the recipe of a preset that a user has kept.
    #[doc(hidden)]
    pub fn open_preset(path: &Path, catalog: &Catalog) -> Result<Setup> {
        recipe::read(&storage::read(path)?, Origin::Generated(path.parent()), catalog)
            .map_err(|error| error.in_file(path.display()))
    }

    /// Like [`open_file`](Self::open_file), for a file that is already in memory. Paths in a recipe
    /// are relative to `folder`, and are errors if that is `None`.
    #[doc(hidden)]
    pub fn from_file(
        file: InputFile,
        folder: Option<&Path>,
        catalog: &Catalog,
        workers: &Workers,
        current: Option<&Setup>,
    ) -> Result<Self> {
        let resume = || {
            let run = Run::resume(file.bytes(), catalog, workers);
            let mut run = run.map_err(|error| error.in_file(file.name()))?;
            run.stage(|setup| setup.files_read.record(&file, FileRole::SavedRun));
            Ok(Self::Resumed(Box::new(run)))
        };
        let follow_recipe = || {
            let setup = recipe::read(&file, folder.map_or(Origin::Text, Origin::Folder), catalog);
            setup.map(Self::Fresh).map_err(|error| error.in_file(file.name()))
        };
        let start_from = |accepts: &dyn Fn(&Reader) -> bool| {
            let fresh = catalog.scenes_for_files().map(|scene| Setup::new(scene.clone()));
            let mut setups = current.cloned().into_iter().chain(fresh);
            let (mut setup, reader) = setups.find_map(|setup| {
                let reader = *setup.scene().readers().iter().find(|reader| accepts(reader))?;
                Some((setup, reader))
            })?;
            Some(open_input(&mut setup, &file, &reader, catalog).map(|()| Self::Fresh(setup)))
        };

        let model = |is_model: fn(&Language, &InputFile) -> bool| {
            let language = catalog.language.filter(|language| is_model(language, &file))?;
            Some(language.read(&file).map(|scene| Self::Fresh(Setup::new(scene))))
        };

        // The order of these tests matters; see the module's documentation.
        if envelope::is_saved_run(file.bytes()) {
            resume()
        } else if let Some(opened) =
            model(|language, file| file.has_extension(&[language.extension]))
        {
            opened
        } else if let Some(carried) = recipe::recipe_in_picture(&file) {
            let setup =
                carried.and_then(|recipe| recipe::read(&recipe, Origin::Generated(None), catalog));
            setup.map(Self::Fresh).map_err(|error| error.in_file(file.name()))
        } else if recipe::is_recipe(&file) {
            follow_recipe()
        } else if let Some(opened) = model(|language, file| (language.recognises)(file)) {
            opened
        } else if let Some(opened) = start_from(&|reader| (reader.recognises)(&file)) {
            opened
        } else if file.has_extension(&["biotope"]) {
            resume()
        } else if file.has_extension(&["toml"]) {
            follow_recipe()
        } else if let Some(opened) = start_from(&|reader| file.has_extension(reader.extensions)) {
            opened
        } else {
            let readers = catalog.scenes_for_files().flat_map(|scene| scene.readers());
            let mut kinds: Vec<&str> = readers.map(|reader| reader.description).collect();
            kinds.extend(catalog.language.map(|_| "a model"));
            kinds.sort_unstable();
            kinds.dedup();
            let message = format!(
                "this is no file that Biotope reads. It reads: a saved run; a recipe; {}",
                kinds.join("; ")
            );
            Err(Error::input(message).in_file(file.name()))
        }
    }
}

/// Loads `file` into a set-up whose scene was guessed from the file. If the reader fails or leaves
/// notes, the guess may be wrong, so the error or notes also suggest scenes that read similar
/// files.
fn open_input(
    setup: &mut Setup,
    file: &InputFile,
    reader: &Reader,
    catalog: &Catalog,
) -> Result<()> {
    let others = |fits: &dyn Fn(&Reader) -> bool| {
        let similar = similar_readers(reader, catalog).into_iter().filter(|(_, other)| fits(other));
        String::from_iter(similar.map(|(scene, Reader { description, .. })| {
            format!(
                " To read it as {description}, use `biotope run {scene} --input {}`.",
                file.name()
            )
        }))
    };
    if let Err(error) = setup.set_input(file.clone()) {
        let others = others(&|other| (other.read)(file).is_ok());
        return Err(if others.is_empty() {
            error
        } else {
            error.followed_by(&format!(".{others}"))
        });
    }
    let (scene, others) = (setup.scene().id().to_owned(), others(&|_| true));
    if let Some((_, loaded)) = setup.input.as_mut()
        && !(loaded.notes.is_empty() || others.is_empty())
    {
        loaded
            .notes
            .insert(0, format!("It was read by {scene}, as {}.{others}", reader.description));
    }
    Ok(())
}

/// The other readers that have the same primary extension as `chosen`, each with the id of the
/// first scene that uses it.
fn similar_readers<'a>(chosen: &Reader, catalog: &'a Catalog) -> Vec<(&'a str, Reader)> {
    // Start with the chosen reader so that its duplicates are skipped, and drop it at the end.
    let mut similar = vec![("", *chosen)];
    for scene in catalog.scenes_for_files() {
        for reader in scene.readers() {
            if reader.extensions.first() == chosen.extensions.first()
                && similar.iter().all(|(_, other)| other.description != reader.description)
            {
                similar.push((scene.id(), *reader));
            }
        }
    }
    similar.split_off(1)
}
