//! A serialisable form of [`Setup`], for messages between a page and its Web Workers, which share
//! no memory.
//!
//! A set-up holds closures and `&'static str`s, so it cannot be serialised directly. The receiver
//! rebuilds those from its own catalog. The result is an *outline*: a set-up that can be shown and
//! edited without parsing its input file, which only the worker that runs it needs to do.

use std::sync::Arc;

use serde::{Deserialize, Serialize};
use serde_bytes::ByteBuf;

use super::{Item, Scene, Setup};
use crate::canvas::{Extent, Orbit};
use crate::files::{InputFile, Loaded, ReaderVersion};
use crate::params::{Driver, Value};
use crate::{Catalog, Error, Logged, Result};

/// A [`Setup`] as serialisable data, for sending between a page and its Web Workers.
///
/// This is not a stable file format: only the build that wrote it may read it.
#[derive(Clone, Serialize, Deserialize)]
pub struct PortableSetup {
    scene: String,
    source: Option<String>,
    seed: u64,
    values: Vec<Value>,
    drivers: Vec<Option<Driver>>,
    input: Option<Input>,
    attachments: Vec<(String, ByteBuf)>,
    reader_version: ReaderVersion,
    overlays: Option<Vec<String>>,
    view: Option<Extent>,
    orbit: Option<Orbit>,
    script: Vec<Logged>,
    steps: Option<u64>,
}

/// An input file and the results of parsing it, except for the data that goes into the world.
#[derive(Clone, Serialize, Deserialize)]
struct Input {
    name: String,
    bytes: ByteBuf,
    values: Values,
    /// Each library item as (`[name, code, note]`, parameter values, error message if it is
    /// flawed).
    items: Vec<([String; 3], Values, Option<String>)>,
    notes: Vec<String>,
    is_versioned: bool,
}

/// Parameter values, by parameter name.
type Values = Vec<(String, Value)>;

impl From<&Setup> for PortableSetup {
    fn from(setup: &Setup) -> Self {
        let owned = |values: &[(&str, Value)]| -> Values {
            values.iter().map(|(name, value)| ((*name).to_owned(), value.clone())).collect()
        };
        let item = |item: &Item| {
            let texts = [&item.name, &item.code, &item.note].map(String::clone);
            (texts, owned(&item.values), item.flaw.as_ref().map(Error::to_string))
        };
        Self {
            scene: setup.scene.id.to_owned(),
            source: setup.scene.source().map(String::from),
            seed: setup.seed,
            values: setup.values.clone(),
            drivers: setup.drivers.clone(),
            input: setup.input.as_ref().map(|(file, loaded)| Input {
                name: file.name().to_owned(),
                bytes: ByteBuf::from(file.bytes()),
                values: owned(&loaded.values),
                items: loaded.items.iter().map(item).collect(),
                notes: loaded.notes.clone(),
                is_versioned: loaded.is_versioned,
            }),
            attachments: (setup.attachments.all().iter())
                .map(|file| (file.name().to_owned(), ByteBuf::from(file.bytes())))
                .collect(),
            reader_version: setup.reader_version,
            overlays: (setup.overlays.as_ref())
                .map(|names| names.iter().copied().map(String::from).collect()),
            view: setup.view,
            orbit: setup.orbit,
            script: setup.script.to_vec(),
            steps: setup.steps,
        }
    }
}

impl PortableSetup {
    /// Rebuilds the set-up as an outline, which can be shown and edited but not yet run.
    ///
    /// Parsing the input file may be slow, so it is skipped. Call [`Setup::read_input_again`]
    /// before starting a run, which would otherwise panic if there is an input file.
    pub fn into_outline(self, catalog: &Catalog) -> Result<Setup> {
        let mut setup = Setup::new(catalog.scene_or_model(&self.scene, self.source.as_deref())?);
        if let Some(names) = &self.overlays {
            setup.show_overlays(names.iter().map(String::as_str))?;
        }
        for (name, bytes) in self.attachments {
            setup.attachments.insert(InputFile::new(name, bytes.into_vec()));
        }
        let input = self.input.map(|input| input.into_outline(&setup.scene, self.reader_version));
        Ok(Setup {
            seed: self.seed,
            values: self.values,
            drivers: self.drivers,
            input: input.transpose()?,
            reader_version: self.reader_version,
            view: self.view,
            orbit: self.orbit,
            script: Arc::new(self.script),
            steps: self.steps,
            ..setup
        })
    }
}

impl Input {
    /// Rebuilds the file and its parse results, with a placeholder that panics in place of the
    /// data.
    fn into_outline(self, scene: &Scene, version: ReaderVersion) -> Result<(InputFile, Loaded)> {
        let named = |values: Values| -> Result<Vec<(&'static str, Value)>> {
            let name = |name: &str| scene.find_param(name).map(|index| scene.specs[index].name);
            values.into_iter().map(|(key, value)| Ok((name(&key)?, value))).collect()
        };
        let items = self.items.into_iter().map(|([name, code, note], values, flaw)| {
            Ok(Item { name, code, note, values: named(values)?, flaw: flaw.map(Error::Input) })
        });
        let loaded = Loaded {
            values: named(self.values)?,
            items: items.collect::<Result<_>>()?,
            insert: Arc::new(|_| panic!("the input has not been read")),
            notes: self.notes,
            is_versioned: self.is_versioned,
            is_input: true,
            ..Loaded::nothing()
        };
        Ok((InputFile::new(self.name, self.bytes.into_vec()).with_reader_version(version), loaded))
    }
}

impl Setup {
    /// Parses the input file of an outline from [`PortableSetup::into_outline`], so that the set-up
    /// can be run.
    #[doc(hidden)]
    pub fn read_input_again(&mut self) -> Result<()> {
        if let Some((file, loaded)) = &mut self.input {
            loaded.insert = self.scene.read_input(file)?.insert;
        }
        Ok(())
    }
}
