//! Files that a parameter's value names, such as a rule's. A set-up holds them, so that saved runs,
//! recipes and links stand alone.

use std::path::{Path, PathBuf};

use bevy_ecs::prelude::*;

use super::{Scene, Setup};
use crate::files::{InputFile, Loaded, storage};
use crate::params::Value;
use crate::{Command, Error, Logged, Result, quoted, refuse};

/// A kind of file that the values of a text parameter name.
#[derive(Debug, Clone, Copy)]
pub struct Attachable {
    /// The parameter.
    pub param: &'static str,
    /// The environment variable that lists the folders in which such files are looked for.
    pub variable: &'static str,
    /// The name of the file that gives a value its meaning, and whether it has none without that.
    pub file_for: fn(&str) -> (String, bool),
    /// Refuses a file that is unsound. Otherwise it gives what need be kept, under its proper name.
    pub accept: fn(&InputFile) -> Result<InputFile>,
}

/// The files that a run's set-up holds, besides its input.
#[derive(Resource, Debug, Clone, Default)]
pub struct Attachments(Vec<InputFile>);

impl Attachments {
    /// The one with this name.
    pub fn get(&self, name: &str) -> Option<&InputFile> {
        self.0.iter().find(|file| file.name() == name)
    }

    pub(super) fn insert(&mut self, file: InputFile) {
        self.0.retain(|other| other.name() != file.name());
        self.0.push(file);
    }

    pub(super) fn all(&self) -> &[InputFile] {
        &self.0
    }
}

impl Scene {
    /// Lets a parameter's values name files. Its systems find them in [`Attachments`].
    pub fn attaches(self, attachable: Attachable) -> Self {
        Self { attachable: Some(attachable), ..self }
    }
}

impl Attachable {
    /// The file of this name in a folder, if it is there.
    fn find_in(&self, folder: &Path, name: &str) -> Result<Option<InputFile>> {
        let path = folder.join(name);
        if !storage::exists(&path) {
            return Ok(None);
        }
        let file =
            (self.accept)(&storage::read(&path)?).map_err(|error| error.at(path.display()))?;
        if file.name() != name {
            refuse!("{}: by its content, it should be called {}", path.display(), file.name());
        }
        Ok(Some(file))
    }

    /// The values that a file gives the parameter, by itself or through its items.
    fn values_in<'a>(&self, loaded: &'a Loaded) -> impl Iterator<Item = &'a Value> + use<'a> {
        let (param, of_items) = (self.param, loaded.items.iter().flat_map(|item| &item.values));
        loaded
            .values
            .iter()
            .chain(of_items)
            .filter(move |(name, _)| *name == param)
            .map(|(_, value)| value)
    }

    fn missing(&self, value: &str, name: &str) -> Error {
        let remedy = match cfg!(target_family = "wasm") {
            true => "Open or drop that file first, or together with this one".to_owned(),
            false => format!(
                "Put it beside the input file or in a folder that {} lists, or open it in the window first",
                self.variable
            ),
        };
        Error::Input(format!("{} is not built in, and there is no {name}. {remedy}", quoted(value)))
    }
}

fn folder_of(file: &InputFile) -> PathBuf {
    Path::new(file.name()).parent().unwrap_or(Path::new("")).to_owned()
}

impl Setup {
    /// The attached files that its input, its parameters or its script name.
    pub fn attachments(&self) -> Vec<&InputFile> {
        self.attachments_with(&[])
    }

    /// The same, with those that some more commands name.
    pub(crate) fn attachments_with(&self, commands: &[&[Logged]]) -> Vec<&InputFile> {
        let Some(kind) = &self.scene.attachable else {
            return Vec::new();
        };
        let logged = commands.iter().copied().flatten().chain(self.script.iter());
        let set = logged.filter_map(|logged| match &logged.command {
            Command::Set { name, value } if name == kind.param => Some(value),
            _ => None,
        });
        let own = self.scene.find_param(kind.param).map(|index| &self.values[index]);
        let given = self.input.iter().flat_map(|(_, loaded)| kind.values_in(loaded));
        let names = set.chain(own).chain(given).map(|value| (kind.file_for)(&value.to_string()).0);
        let names = Vec::from_iter(names);
        let is_named = |file: &&InputFile| names.iter().any(|name| name == file.name());
        self.attachments.all().iter().filter(is_named).collect()
    }

    /// Holds a file that a parameter may come to name, in place of any other of its name.
    pub(crate) fn attach(&mut self, file: &InputFile) -> Result<&mut Self> {
        let Some(kind) = &self.scene.attachable else {
            refuse!("{}: {} takes no attachments", file.name(), self.scene.id);
        };
        self.attachments.insert((kind.accept)(file).map_err(|error| error.at(file.name()))?);
        Ok(self)
    }

    /// Whether a value names the file that the parameter's present one does.
    pub(super) fn names_same_file(&self, param: &str, value: &Value) -> bool {
        let kind = self.scene.attachable.filter(|kind| kind.param == param);
        kind.zip(self.scene.find_param(param).ok()).is_some_and(|(kind, index)| {
            let [one, other] =
                [value, &self.values[index]].map(|own| (kind.file_for)(&own.to_string()).0);
            one == other
        })
    }

    /// Finds the file that a parameter's value needs, unless it is held already.
    pub(super) fn attach_for(&mut self, param: &str, value: &Value) -> Result<()> {
        let Some(kind) = self.scene.attachable.filter(|kind| kind.param == param) else {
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
                self.attachments.insert(file);
                return Ok(());
            }
        }
        Err(kind.missing(&value.to_string(), &name))
    }

    /// The same for each value that a file gives.
    pub(super) fn attach_for_file(&mut self, loaded: &Loaded) -> Result<()> {
        let Some(kind) = self.scene.attachable else {
            return Ok(());
        };
        kind.values_in(loaded).try_for_each(|value| self.attach_for(kind.param, value))
    }

    /// Adds to what a file has given the files that it needs and that lie beside it. They come
    /// before any that the set-up holds from earlier.
    pub(super) fn look_beside(&self, file: &InputFile, loaded: &mut Loaded) -> Result<()> {
        let Some(kind) = &self.scene.attachable else {
            return Ok(());
        };
        let wanted = kind.values_in(loaded).map(|value| (kind.file_for)(&value.to_string()));
        for (name, is_needed) in Vec::from_iter(wanted) {
            if is_needed && loaded.attachments.iter().all(|own| own.name() != name) {
                loaded.attachments.extend(kind.find_in(&folder_of(file), &name)?);
            }
        }
        Ok(())
    }

    /// Takes the files of saved work. They come before any that its input holds, or that lie beside it.
    #[doc(hidden)]
    pub fn set_saved_files(
        &mut self,
        input: Option<InputFile>,
        attachments: &[InputFile],
    ) -> Result<()> {
        attachments.iter().try_for_each(|file| self.attach(file).map(drop))?;
        if let Some(file) = input {
            let mut loaded = self.scene.read_input(&file)?;
            loaded.attachments.retain(|own| self.attachments.get(own.name()).is_none());
            self.take_input(file, loaded)?;
        }
        Ok(())
    }
}
