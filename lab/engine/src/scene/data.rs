//! The data files that a model reads, such as a table of towns or a floor plan.
//!
//! A model names its files in its text, so they are read when it is compiled. A [`DataFiles`] keeps each
//! file from its first reading on, and all edits of a model share it. So a replay sees the same bytes as
//! the run did, and a saved run or a recipe can hold them. Only a model that was opened from a file has
//! a folder to read from; one from a link, a save or a picture has only the files that came with it.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use biotope_core::files::relative_path;

use super::{Scene, Setup};
use crate::files::{InputFile, OutputFile, SavedFile, envelope, has_recipe, storage};
use crate::{Error, Logged, Result, quoted, refuse};

/// The size of the largest data file, in MiB.
const MAX_MEBIBYTES: usize = 64;

/// The extensions of the files that are written beside a model. A stranger's model chooses the names, and
/// must not plant a script or a configuration file.
const HARMLESS_EXTENSIONS: [&str; 10] =
    ["csv", "tsv", "txt", "dat", "asc", "png", "jpg", "jpeg", "pgm", "ppm"];

/// The data files that a model can read, by the names that it gives them. Clones share the files.
#[derive(Debug, Clone, Default)]
pub struct DataFiles {
    /// The model's folder, in which files that are not yet held are looked for.
    folder: Option<Arc<Path>>,
    held: Arc<Mutex<Vec<InputFile>>>,
}

impl DataFiles {
    /// Holds these files under their own names, and has no folder.
    pub fn of(files: impl IntoIterator<Item = InputFile>) -> Self {
        Self::default().with(files)
    }

    /// A separate copy, in which `files` replace those of the same names.
    #[must_use]
    pub fn with(&self, files: impl IntoIterator<Item = InputFile>) -> Self {
        let mut held = self.held();
        for file in files {
            held.retain(|other| other.name() != file.name());
            held.push(file);
        }
        Self { folder: self.folder.clone(), held: Arc::new(held.into()) }
    }

    /// A separate copy that looks for further files in the folder of the file `model`.
    #[must_use]
    pub fn beside(&self, model: &Path) -> Self {
        Self { folder: model.parent().map(Arc::from), ..self.with([]) }
    }

    /// All the files that are held, including any that the model no longer reads.
    pub fn held(&self) -> Vec<InputFile> {
        self.lock().clone()
    }

    fn lock(&self) -> MutexGuard<'_, Vec<InputFile>> {
        self.held.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The file that a model calls `name`, which is read from its folder if it is not held yet.
    pub fn get(&self, name: &str) -> Result<InputFile> {
        let relative = relative_path(name)?;
        let mut held = self.lock();
        let file = match held.iter().find(|file| file.name() == name) {
            Some(file) => file.clone(),
            None => {
                let file = renamed(&self.read(name, &relative)?, name)?;
                held.push(file.clone());
                file
            }
        };
        if file.bytes().len() > MAX_MEBIBYTES << 20 {
            refuse!("{name} is larger than {MAX_MEBIBYTES} MiB");
        }
        Ok(file)
    }

    fn read(&self, name: &str, relative: &Path) -> Result<InputFile> {
        const DROP: &str = "drop that file on the window";
        let Some(folder) = &self.folder else {
            match cfg!(target_family = "wasm") {
                true => refuse!("{name} has not come with the model; {DROP}"),
                false => refuse!(
                    "{name} has not come with the model; save the model beside it, or {DROP}"
                ),
            }
        };
        if cfg!(target_family = "wasm") {
            // A page knows the user's files only by their last names.
            let picked = storage::read(Path::new(relative.file_name().unwrap_or_default()));
            return picked.or_else(|_| refuse!("{name} has not come with the model; {DROP}"));
        }
        let path = folder.join(relative);
        let (Ok(real), true) = (path.canonicalize(), path.is_file()) else {
            refuse!("there is no file {}; it belongs in the model's folder", path.display());
        };
        if !Path::new(".").join(folder).canonicalize().is_ok_and(|own| real.starts_with(own)) {
            refuse!("{name} is a link that leads out of the model's folder; copy the file there");
        }
        storage::read(&path)
    }

    /// The path on disk whose changes concern the file `name`: where it was read from, or else where it
    /// would be.
    pub fn path_of(&self, name: &str) -> Option<PathBuf> {
        let origin = |file: &InputFile| file.origin().map(PathBuf::from);
        let origin = self.lock().iter().find(|file| file.name() == name).and_then(origin);
        origin.or_else(|| Some(self.folder.as_ref()?.join(relative_path(name).ok()?)))
    }

    /// Whether both have each of these files, with the same content.
    pub fn agrees_with(&self, other: &Self, names: &[String]) -> bool {
        names.iter().all(|name| match (self.get(name), other.get(name)) {
            (Ok(own), Ok(other)) => own.bytes() == other.bytes(),
            _ => false,
        })
    }

    /// The file under the name that it would have in a model that reads `names`, if it fits one. That is
    /// the name that it has itself, or else the only one with its extension.
    pub fn fitted(file: &InputFile, names: &[String]) -> Option<InputFile> {
        let wanted = Vec::from_iter(names.iter().map(|name| InputFile::new(name, "")));
        let namesake =
            wanted.iter().find(|own| own.base_name().eq_ignore_ascii_case(file.base_name()));
        let extension = Path::new(file.name()).extension().and_then(|own| own.to_str());
        let similar = wanted.iter().filter(|own| own.has_extension(extension.as_slice()));
        let name = match (namesake, &Vec::from_iter(similar)[..]) {
            (Some(namesake), _) => namesake.name(),
            (None, [only]) if !has_recipe(file) => only.name(),
            _ => return None,
        };
        renamed(file, name).ok()
    }

    /// Like [`fitted`](Self::fitted), for a file that the user has chosen as the model's data. It may be
    /// of any kind if the model reads only one.
    pub fn chosen(file: &InputFile, names: &[String]) -> Result<InputFile> {
        match (Self::fitted(file, names), names) {
            (Some(fitted), _) => Ok(fitted),
            (None, [only]) => renamed(file, only),
            (None, []) => Err(Error::input("the model reads no file").in_file(file.name())),
            (None, _) => {
                let message =
                    format!("name it as the file that it replaces: {}", names.join(" or "));
                Err(Error::input(message).in_file(file.name()))
            }
        }
    }

    /// Writes each of these files into the folder of `model`, unless it has one of that name. Returns
    /// the paths that were written.
    pub fn write_beside(&self, model: &Path, names: &[String]) -> Result<Vec<PathBuf>> {
        let mut written = Vec::new();
        for file in names.iter().filter_map(|name| self.get(name).ok()) {
            let path = model.with_file_name(relative_path(file.name())?);
            if !storage::exists(&path) {
                let is_hidden = |part: &str| part.len() > 1 && part.starts_with('.');
                if !file.has_extension(&HARMLESS_EXTENSIONS)
                    || file.name().split(['/', '\\']).any(is_hidden)
                {
                    refuse!(
                        "{} is not written beside the model, as it is not named like data",
                        quoted(file.name())
                    );
                }
                let made = path.parent().map_or(Ok(()), storage::create_folder);
                made.map_err(|error| Error::failure(error).in_file(path.display()))?;
                OutputFile::write_bytes(&path, file.bytes())?;
                written.push(path);
            }
        }
        Ok(written)
    }

    /// Serialises all the files that are held, for [`unpack`](Self::unpack).
    pub fn pack(&self) -> Result<Vec<u8>> {
        let (files, mut bytes) =
            (Vec::from_iter(self.lock().iter().map(SavedFile::of)), Vec::new());
        envelope::seal(&files, &mut bytes).map_err(Error::failure).map(|()| bytes)
    }

    /// Restores the files that [`pack`](Self::pack) has serialised.
    pub fn unpack(bytes: &[u8]) -> Result<Self> {
        SavedFile::into_files(envelope::open(bytes)?).map(Self::of)
    }
}

fn renamed(file: &InputFile, name: &str) -> Result<InputFile> {
    Ok(InputFile::new(name, file.bytes()).with_encoding(file.encoding())?.derived_from(file))
}

impl Scene {
    /// The data files that the scene can read, if it is a model.
    pub fn data(&self) -> Option<&DataFiles> {
        self.files.source.as_ref().map(|source| &source.data)
    }

    /// The names of the data files that the scene's source reads.
    pub fn data_names(&self) -> &[String] {
        self.files.source.as_ref().map_or(&[], |source| &source.data_names)
    }
}

impl Setup {
    /// The data files that the model reads, at its start or after an edit in the script.
    pub fn data_files(&self) -> Vec<InputFile> {
        self.data_files_with(&[])
    }

    /// Like [`data_files`](Self::data_files), but also includes those of the edits among `commands`.
    pub(crate) fn data_files_with(&self, commands: &[&[Logged]]) -> Vec<InputFile> {
        let Some(source) = &self.scene.files.source else {
            return Vec::new();
        };
        let logged = commands.iter().copied().flatten().chain(self.script.iter());
        let edits = logged.filter_map(|logged| logged.command.edited_text());
        let mut names = BTreeSet::from_iter(edits.flat_map(source.language.data_names));
        names.extend(source.data_names.iter().cloned());
        names.iter().filter_map(|name| source.data.get(name).ok()).collect()
    }

    /// The [data files](Self::data_files) that are the user's own, and not the library's.
    pub fn own_data_files(&self) -> Vec<InputFile> {
        let language = self.scene.files.source.as_ref().map(|source| source.language);
        let mut files = self.data_files();
        files.retain(|file| language.is_some_and(|language| !(language.is_bundled)(file)));
        files
    }

    /// Recompiles the model with other data files. All else stays as it is, but for values that the
    /// model no longer allows.
    pub(super) fn replace_data(&mut self, data: DataFiles) -> Result<&mut Self> {
        let edited = self.edited_with_data(self.scene.source().unwrap_or_default(), data)?;
        (self.scene, self.values, self.drivers) = (edited.scene, edited.values, edited.drivers);
        Ok(self)
    }

    /// A copy whose data files hold only what the model uses of them.
    pub(super) fn with_data_reduced(mut self) -> Result<Self> {
        let scene = self.scene.clone();
        let Some(source) = scene.files.source.as_ref().filter(|_| self.has_files()) else {
            return Ok(self);
        };
        let edits = self.script.iter().filter_map(|logged| logged.command.edited_text());
        let texts = Vec::from_iter([&*source.text].into_iter().chain(edits));
        let reduced = (source.language.reduce_data)(&texts, &source.data)?;
        self.replace_data(DataFiles::of(reduced))?;
        Ok(self)
    }
}
