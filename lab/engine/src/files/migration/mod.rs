//! Migrations, which make stored work give the results that it gave when it was stored.
//!
//! Saved runs and recipes embed their input file, and record the [`ReaderVersion`] that they were made
//! with. The readers and scenes implement only today's meaning. Each reader or scene whose meaning has
//! changed has a module called `migration`, which translates earlier work into today's terms when it
//! is opened. No other module compares versions.
//!
//! This module holds the engine's share: the hook for scenes, the set-up's methods, and the rules for
//! work that records no version or no text encoding.

mod encoding;
mod models;

use bevy_ecs::world::World;
pub(crate) use encoding::{encoding_to_store, stored_file};
pub(crate) use models::{LANGUAGE_VERSION, ModelMigration, first_language_version};

use super::{InputFile, ReaderVersion};
use crate::params::Value;
use crate::{Command, Logged, Result, Scene, Setup};

/// Adapts a new run's world to work of an earlier version. See [`Scene::migrates`].
pub(crate) type Migration = fn(ReaderVersion, &mut World);

/// The name of a text parameter, and the function that repairs its values. See [`Scene::repairs`].
pub(crate) type Repair = (&'static str, fn(&str) -> String);

/// The version of a saved run that records none.
pub(crate) fn version_of_oldest_saves() -> ReaderVersion {
    ReaderVersion::V1
}

/// The version of a recipe that has no `version` key.
///
/// The first release wrote no such key. A recipe is taken to be from that release if only Biotope
/// can have written it (`is_generated`: it is in a PNG, or a preset), or if it embeds its input.
/// Others are taken to be hand-written.
pub(super) fn version_of_recipe(is_generated: bool, embeds_input: bool) -> ReaderVersion {
    if is_generated || embeds_input { ReaderVersion::V1 } else { ReaderVersion::LATEST }
}

impl Scene {
    /// Declares that earlier releases accepted texts for the parameter `name` that are now refused.
    /// When a saved run is opened, each such text in it is passed through `repair`, which must
    /// return a valid one.
    pub fn repairs(mut self, name: &'static str, repair: fn(&str) -> String) -> Self {
        self.files.repair = Some((name, repair));
        self
    }

    /// Applies the scene's repair to the parameter values and the commands of a saved run.
    pub(crate) fn repair_saved<'a>(
        &self,
        values: impl Iterator<Item = (&'a String, &'a mut Value)>,
        commands: impl Iterator<Item = &'a mut Logged>,
    ) {
        let Some((param, repair)) = self.files.repair else {
            return;
        };
        let scripted = commands.filter_map(|logged| match &mut logged.command {
            Command::Set { name, value } => Some((&*name, value)),
            _ => None,
        });
        for (_, value) in values.chain(scripted).filter(|(name, _)| *name == param) {
            if let Some(text) = value.as_text().filter(|text| self.diagnose(param, text).is_some())
            {
                *value = repair(text).into();
            }
        }
    }

    /// Declares that the scene's parameters or commands meant something else under an earlier
    /// [`ReaderVersion`]. For work of such a version, `migration` is called on each new world, after
    /// the parameters have been written and before the scene's plugins are added.
    pub fn migrates(mut self, migration: fn(ReaderVersion, &mut World)) -> Self {
        self.files.migration = Some(migration);
        self
    }
}

impl Setup {
    /// The version of the rules by which the input file and parameters are parsed, or `None` if
    /// neither depends on the version.
    pub fn reader_version(&self) -> Option<ReaderVersion> {
        let is_versioned = self.input.as_ref().is_some_and(|(_, loaded)| loaded.is_versioned);
        (is_versioned || self.scene().files.migration.is_some()).then_some(self.reader_version)
    }

    /// Changes the reader version, and parses the input file again if that depends on it.
    /// Parameters that were set explicitly keep their values.
    pub fn set_reader_version(&mut self, version: ReaderVersion) -> Result<&mut Self> {
        if let Some((file, loaded)) = &self.input
            && file.reader_version() != version
        {
            let file = file.clone().with_reader_version(version);
            if loaded.is_versioned {
                *self = self.with_input_replaced(file)?;
            } else {
                self.input = Some((file, loaded.clone()));
            }
        }
        self.reader_version = version;
        Ok(self)
    }

    /// The [reader version](Self::reader_version), if it is not the latest.
    pub fn outdated_reader_version(&self) -> Option<ReaderVersion> {
        self.reader_version().filter(|&version| version < ReaderVersion::LATEST)
    }

    /// Lines of text that identify how the set-up is interpreted, beyond its files' bytes and its
    /// parameters. They are hashed into a sweep's id, and are empty for the first release's reading.
    #[doc(hidden)]
    pub fn reading_key(&self) -> Vec<String> {
        let version = self.reader_version().filter(|&version| version > ReaderVersion::V1);
        let encoding = self.input().filter(|file| encoding::as_assumed(file).is_some());
        (version.map(|version| format!("reader {version}")).into_iter())
            .chain(encoding.map(|file| format!("encoding {}", file.encoding())))
            .chain(self.scene().source().map(|_| format!("language {LANGUAGE_VERSION}")))
            .collect()
    }

    /// This set-up as earlier releases would have interpreted it, newest first. A sweep uses these to
    /// recognise a table that one of those releases began.
    #[doc(hidden)]
    pub fn earlier_readings(&self) -> Vec<Self> {
        let redecoded = self.input().and_then(encoding::as_assumed);
        let redecoded = redecoded.and_then(|file| self.with_input_replaced(file).ok());
        let newest = redecoded.as_ref().unwrap_or(self);
        let versions = self.reader_version().into_iter().flat_map(ReaderVersion::earlier);
        let older = versions.filter_map(|version| {
            newest.clone().set_reader_version(version).ok().map(|setup| setup.clone())
        });
        redecoded.clone().into_iter().chain(older).collect()
    }

    /// A copy with `file` as its input, in which explicitly set parameters keep their values.
    fn with_input_replaced(&self, file: InputFile) -> Result<Self> {
        let mut changed = self.unscripted();
        changed.set_input(file)?.set_all(self.changes())?;
        (changed.script, changed.steps) = (self.script.clone(), self.steps);
        Ok(changed)
    }

    /// Runs the scene's migration on a new world, if this is work of an earlier version.
    pub(crate) fn migrate(&self, world: &mut World) {
        if let Some((migration, version)) =
            self.scene().files.migration.zip(self.outdated_reader_version())
        {
            migration(version, world);
        }
    }

    /// A note that tells the user that the input file is read by an earlier version, if it is.
    pub(crate) fn migration_note(&self) -> Option<String> {
        self.input.as_ref().filter(|(_, loaded)| loaded.is_versioned)?;
        let (version, latest) = (self.outdated_reader_version()?, ReaderVersion::LATEST);
        Some(format!(
            "It is read as it was when this work was begun, by reader version {version}. New work \
             from the same file gets version {latest}, which corrects some misreadings."
        ))
    }
}
