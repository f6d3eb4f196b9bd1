//! Telling what a name or a file asks for.

use std::path::Path;

use super::{InputFile, Link, Reader, envelope, recipe, storage};
use crate::{Catalog, Error, Language, Result, Run, Setup, Workers, refuse};

/// What a scene id, a model, a recipe, a picture that carries one, a saved run or a scene's input file opens.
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

    /// Opens the scene with this id, or else the file with this path, or else this [`Link`].
    pub fn open(name: &Path, catalog: &Catalog, workers: &Workers) -> Result<Self> {
        if let Some(link) = name.to_str().and_then(Link::recognise).filter(|_| !name.exists()) {
            return link.setup(catalog).map(Self::Fresh);
        }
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
        let folder = path.parent().unwrap_or(Path::new(""));
        Self::from_file(storage::read(path)?, Some(folder), catalog, workers, current)
    }

    /// The same for a file that has been read. With no `folder`, a recipe can name no input.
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
            run.map(|run| Self::Resumed(Box::new(run))).map_err(|error| error.at(file.name()))
        };
        let follow_recipe = || {
            let setup = recipe::read(&file, folder, catalog);
            setup.map(Self::Fresh).map_err(|error| error.at(file.name()))
        };
        let start_from = |accepts: &dyn Fn(&Reader) -> bool| {
            let fresh = catalog.scenes().map(|scene| Setup::new(scene.clone()));
            let mut setups = current.cloned().into_iter().chain(fresh);
            let (mut setup, reader) = setups.find_map(|setup| {
                let reader = *setup.scene().readers().iter().find(|reader| accepts(reader))?;
                Some((setup, reader))
            })?;
            Some(open_input(&mut setup, &file, &reader, catalog).map(|()| Self::Fresh(setup)))
        };

        let model = |is_one: fn(&Language, &InputFile) -> bool| {
            let language = catalog.language.filter(|language| is_one(language, &file))?;
            Some(language.read(&file).map(|scene| Self::Fresh(Setup::new(scene))))
        };

        if envelope::is_saved_run(file.bytes()) {
            resume()
        } else if let Some(opened) =
            model(|language, file| file.has_extension(&[language.extension]))
        {
            opened
        } else if let Some(carried) = recipe::recipe_in_picture(&file) {
            let setup = carried.and_then(|recipe| recipe::read(&recipe, None, catalog));
            setup.map(Self::Fresh).map_err(|error| error.at(file.name()))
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
            let readers = catalog.scenes().flat_map(|scene| scene.readers());
            let mut kinds: Vec<&str> = readers.map(|reader| reader.description).collect();
            kinds.extend(catalog.language.map(|_| "a model"));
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

/// Gives a scene a file that nobody said was for it. If the reader refuses the file or has to make
/// choices, it may be the wrong reader, so the user is told of the others.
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
        return Err(match (error, others(&|other| (other.read)(file).is_ok())) {
            (Error::Input(reason), others) if !others.is_empty() => {
                Error::Input(format!("{reason}.{others}"))
            }
            (error, _) => error,
        });
    }
    let (scene, others) = (setup.scene().id, others(&|_| true));
    if let Some((_, loaded)) = setup.input.as_mut()
        && !(loaded.notes.is_empty() || others.is_empty())
    {
        loaded
            .notes
            .insert(0, format!("It was read by {scene}, as {}.{others}", reader.description));
    }
    Ok(())
}

/// Each other kind of file that has this reader's usual extension, with the first scene that reads it.
fn similar_readers(taken: &Reader, catalog: &Catalog) -> Vec<(&'static str, Reader)> {
    let mut similar = vec![("", *taken)];
    for scene in catalog.scenes() {
        for reader in scene.readers() {
            if reader.extensions.first() == taken.extensions.first()
                && similar.iter().all(|(_, other)| other.description != reader.description)
            {
                similar.push((scene.id, *reader));
            }
        }
    }
    similar.split_off(1)
}
