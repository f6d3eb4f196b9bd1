//! Attachments: files that a parameter's value refers to, such as a rule file in Life.
//!
//! Setting such a parameter finds the file and stores it in the [`Setup`]. A run therefore never
//! reads the disk, and saved runs, recipes and links are self-contained. The file is looked for
//! among those already attached, then in the input file's folder, and then in the folders that an
//! environment variable lists.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use bevy_ecs::prelude::*;

use super::{Attachable, FileRole, Setup};
use crate::files::{InputFile, Loaded, storage};
use crate::params::Value;
use crate::{Command, Error, Logged, Result, quoted};

/// The files that a set-up holds besides its input. A run's systems can read them as a resource.
#[derive(Resource, Debug, Clone, Default)]
pub struct Attachments(Arc<Vec<InputFile>>);

impl Attachments {
    /// The attached file called `name`, if there is one.
    pub fn get(&self, name: &str) -> Option<&InputFile> {
        self.0.iter().find(|file| file.name() == name)
    }

    /// Adds `file`, replacing any attachment of the same name.
    pub(super) fn insert(&mut self, file: InputFile) {
        let files = Arc::make_mut(&mut self.0);
        files.retain(|other| other.name() != file.name());
        files.push(file);
    }

    /// Whether one is an unchanged clone of the other.
    pub(crate) fn is_same_as(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }

    pub(super) fn all(&self) -> &[InputFile] {
        &self.0
    }
}

impl Attachable {
    /// Validates `file`, and returns the content to store under the file's canonical name.
    fn accepted(&self, file: &InputFile) -> Result<InputFile> {
        Ok((self.accept)(file).map_err(|error| error.in_file(file.name()))?.derived_from(file))
    }

    /// Reads and validates the file `name` in `folder`, if it exists. A file whose content implies
    /// a different canonical name is an error.
    fn find_in(&self, folder: &Path, name: &str) -> Result<Option<InputFile>> {
        let path = folder.join(name);
        if !storage::exists(&path) {
            return Ok(None);
        }
        let file = self.accepted(&storage::read(&path)?)?;
        if file.name() != name {
            let message = format!("by its content, it should be called {}", file.name());
            return Err(Error::input(message).in_file(path.display()));
        }
        Ok(Some(file))
    }

    /// The values that a parsed file gives this parameter, directly or through its library items.
    fn values_in<'a>(&self, loaded: &'a Loaded) -> impl Iterator<Item = &'a Value> + use<'a> {
        let (param, of_items) = (self.param, loaded.items.iter().flat_map(|item| &item.values));
        loaded
            .values
            .iter()
            .chain(of_items)
            .filter(move |(name, _)| name == param)
            .map(|(_, value)| value)
    }

    /// The error for a `value` whose file `name` was not found, with advice on how to supply it.
    fn missing(&self, value: &str, name: &str) -> Error {
        let remedy = match cfg!(target_family = "wasm") {
            true => "Open or drop that file first, or together with this one".to_owned(),
            false => format!(
                "Put it beside the input file or in a folder that {} lists, or open it in the window first",
                self.variable
            ),
        };
        Error::input(format!("{} is not built in, and there is no {name}. {remedy}", quoted(value)))
    }
}

fn folder_of(file: &InputFile) -> PathBuf {
    Path::new(file.name()).parent().unwrap_or(Path::new("")).to_owned()
}

impl Setup {
    /// The attached files that are in use: those that the input file, the parameter values or the
    /// script refer to.
    pub fn attachments(&self) -> Vec<&InputFile> {
        self.attachments_with(&[])
    }

    /// Like [`attachments`](Self::attachments), but also includes files that `commands` refer to.
    pub(crate) fn attachments_with(&self, commands: &[&[Logged]]) -> Vec<&InputFile> {
        let Some(kind) = &self.scene.files.attachable else {
            return Vec::new();
        };
        let logged = commands.iter().copied().flatten().chain(self.script.iter());
        let set = logged.filter_map(|logged| match &logged.command {
            Command::Set { name, value } if name == kind.param => Some(value),
            _ => None,
        });
        let current = self.scene.find_param(kind.param).map(|index| &self.values[index]);
        let given = self.input.iter().flat_map(|(_, loaded)| kind.values_in(loaded));
        let names =
            set.chain(current).chain(given).map(|value| (kind.file_for)(&value.to_string()).0);
        let names = Vec::from_iter(names);
        let is_named = |file: &&InputFile| names.iter().any(|name| name == file.name());
        self.attachments.all().iter().filter(is_named).collect()
    }

    /// Validates and stores a file that a parameter may later refer to, replacing any attachment of
    /// the same name.
    pub(crate) fn attach(&mut self, file: &InputFile) -> Result<&mut Self> {
        let Some(kind) = &self.scene.files.attachable else {
            let message = format!("{} takes no attachments", self.scene.id());
            return Err(Error::input(message).in_file(file.name()));
        };
        self.store_attachment(kind.accepted(file)?);
        Ok(self)
    }

    /// Stores a validated file, replacing any attachment of the same name.
    pub(super) fn store_attachment(&mut self, file: InputFile) {
        self.files_read.record(&file, FileRole::Attachment);
        self.attachments.insert(file);
    }

    /// Whether `value` refers to the same file as the current value of `param` does.
    pub(super) fn names_same_file(&self, param: &str, value: &Value) -> bool {
        let kind = self.scene.files.attachable.filter(|kind| kind.param == param);
        kind.zip(self.scene.find_param(param).ok()).is_some_and(|(kind, index)| {
            let [one, other] =
                [value, &self.values[index]].map(|value| (kind.file_for)(&value.to_string()).0);
            one == other
        })
    }

    /// Finds and attaches the file that `value` of `param` requires, unless it is attached already.
    /// Does nothing for parameters that do not refer to files.
    pub(super) fn attach_for(&mut self, param: &str, value: &Value) -> Result<()> {
        let Some(kind) = self.scene.files.attachable.filter(|kind| kind.param == param) else {
            return Ok(());
        };
        let (name, is_needed) = (kind.file_for)(&value.to_string());
        if !is_needed || self.attachments.get(&name).is_some() {
            return Ok(());
        }
        let listed = std::env::var_os(kind.variable);
        let folders = listed.iter().flat_map(std::env::split_paths);
        for folder in self.input().map(folder_of).into_iter().chain(folders) {
            if let Some(file) = kind.find_in(&folder, &name)? {
                self.store_attachment(file);
                return Ok(());
            }
        }
        Err(kind.missing(&value.to_string(), &name))
    }

    /// Calls [`attach_for`](Self::attach_for) on each value that a parsed file gives the parameter.
    pub(super) fn attach_for_file(&mut self, loaded: &Loaded) -> Result<()> {
        let Some(kind) = self.scene.files.attachable else {
            return Ok(());
        };
        kind.values_in(loaded).try_for_each(|value| self.attach_for(kind.param, value))
    }

    /// Adds to `loaded` any required attachments that are in the folder of `file` and not embedded
    /// in it. They will replace attachments of the same name that the set-up already holds.
    pub(super) fn look_beside(&self, file: &InputFile, loaded: &mut Loaded) -> Result<()> {
        let Some(kind) = &self.scene.files.attachable else {
            return Ok(());
        };
        let wanted = kind.values_in(loaded).map(|value| (kind.file_for)(&value.to_string()));
        for (name, is_needed) in Vec::from_iter(wanted) {
            if is_needed && loaded.attachments.iter().all(|embedded| embedded.name() != name) {
                loaded.attachments.extend(kind.find_in(&folder_of(file), &name)?);
            }
        }
        Ok(())
    }

    /// Restores the input file and attachments of saved work. The saved attachments take precedence
    /// over any that are embedded in the input or lie in its folder.
    #[doc(hidden)]
    pub fn set_saved_files(
        &mut self,
        input: Option<InputFile>,
        attachments: &[InputFile],
    ) -> Result<()> {
        let mut changed = self.clone();
        attachments.iter().try_for_each(|file| changed.attach(file).map(drop))?;
        if let Some(file) = input {
            let mut loaded = self.scene.read_input(&file)?;
            loaded
                .attachments
                .retain(|embedded| changed.attachments.get(embedded.name()).is_none());
            changed.take_input(file, loaded)?;
        }
        *self = changed;
        Ok(())
    }
}
