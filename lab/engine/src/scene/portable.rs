//! A serialisable form of [`Setup`], for messages between a page and its Web Workers, which share
//! no memory.
//!
//! A set-up holds closures, so it cannot be serialised directly. The receiver
//! rebuilds those from its own catalog. The result is an *outline*: a set-up that can be shown and
//! edited without parsing its input file, which only the worker that runs it needs to do.

use std::sync::Arc;

use serde::{Deserialize, Serialize};
use serde_bytes::ByteBuf;

use super::{Item, Setup};
use crate::canvas::{Extent, Orbit};
use crate::files::{InputFile, Loaded, ReaderVersion};
use crate::params::{Driver, Value};
use crate::{Catalog, CowStr, Logged, Result};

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
    attachments: Vec<File>,
    data: Vec<File>,
    reader_version: ReaderVersion,
    overlays: Option<Vec<CowStr>>,
    view: Option<Extent>,
    orbit: Option<Orbit>,
    script: Vec<Logged>,
    steps: Option<u64>,
}

/// An input file and the results of parsing it, except for the data that goes into the world.
#[derive(Clone, Serialize, Deserialize)]
struct Input {
    file: File,
    values: Vec<(CowStr, Value)>,
    items: Vec<Item>,
    notes: Vec<String>,
    is_versioned: bool,
    reader: usize,
}

#[derive(Clone, Serialize, Deserialize)]
struct File {
    name: String,
    bytes: ByteBuf,
    encoding: CowStr,
}

impl File {
    fn of(file: &InputFile) -> Self {
        let (name, encoding) = (file.name().to_owned(), file.encoding().into());
        Self { name, bytes: ByteBuf::from(file.bytes()), encoding }
    }

    fn into_input(self) -> Result<InputFile> {
        InputFile::new(self.name, self.bytes.into_vec()).with_encoding(&self.encoding)
    }
}

impl From<&Setup> for PortableSetup {
    fn from(setup: &Setup) -> Self {
        Self {
            scene: setup.scene.id().to_owned(),
            source: setup.scene.source().map(String::from),
            seed: setup.seed,
            values: setup.values.clone(),
            drivers: setup.drivers.clone(),
            input: setup.input.as_ref().map(|(file, loaded)| Input {
                file: File::of(file),
                values: loaded.values.clone(),
                items: loaded.items.to_vec(),
                notes: loaded.notes.clone(),
                is_versioned: loaded.is_versioned,
                reader: loaded.reader,
            }),
            attachments: setup.attachments.all().iter().map(File::of).collect(),
            data: setup
                .scene
                .data()
                .iter()
                .flat_map(|data| data.held())
                .map(|own| File::of(&own))
                .collect(),
            reader_version: setup.reader_version,
            overlays: setup.overlays.clone(),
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
        let data = self.data.into_iter().map(File::into_input).collect::<Result<_>>()?;
        let mut setup =
            Setup::new(catalog.scene_or_model(&self.scene, self.source.as_deref(), data)?);
        for file in self.attachments {
            setup.attachments.insert(file.into_input()?);
        }
        Ok(Setup {
            seed: self.seed,
            values: self.values,
            drivers: self.drivers,
            input: self.input.map(|input| input.into_outline(self.reader_version)).transpose()?,
            reader_version: self.reader_version,
            overlays: self.overlays,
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
    fn into_outline(self, version: ReaderVersion) -> Result<(InputFile, Loaded)> {
        let loaded = Loaded {
            defaults: Vec::new(),
            values: self.values,
            items: self.items.into(),
            insert: Some(Arc::new(|_| panic!("the input has not been read"))),
            notes: self.notes,
            is_versioned: self.is_versioned,
            reader: self.reader,
            attachments: Vec::new(),
        };
        Ok((self.file.into_input()?.with_reader_version(version), loaded))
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
