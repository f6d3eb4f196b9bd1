//! The store of autosaved work: models and runs.
//!
//! Whatever a user types or draws is a [`Document`]: it has an identity, a name, a thumbnail and
//! one or more [`Version`]s, and only the user deletes it. A run that was only watched has a single
//! version and no document, and is part of a cache that [`Store::trim_watched_runs`] limits.
//!
//! Each version is a separate file, and a window replaces only the version that it wrote or opened.
//! So two windows or tabs can work on one document without overwriting each other.

mod drafts;
mod model;
#[cfg(test)]
mod tests;
mod version;

use std::cmp::Reverse;
use std::fmt::{self, Display};
use std::path::{Path, PathBuf};
use std::time::Duration;

use biotope_engine::canvas::{Canvas, Palette, View};
use biotope_engine::files::{InputFile, OutputFile, storage};
use biotope_engine::prelude::vec2;
use biotope_engine::{DataFiles, Look, Result, Run};
use biotope_export::{PictureFormat, write_picture};
pub(crate) use drafts::Drafts;
pub(crate) use model::ModelAutosave;
use serde::{Deserialize, Serialize};
pub(crate) use version::{Progress, Version};

use crate::folders;

/// How many of the newest watched runs are kept, and also how many of the longest among the rest.
/// Keeping both prevents a few short runs from evicting an overnight one.
const WATCHED_RUNS_OF_EACH_KIND: usize = 4;

/// The age after which a `.partial` file is assumed to be left over from an interrupted save.
const ABANDONED_AFTER: Duration = Duration::from_secs(86_400);

/// The side of a document's square thumbnail, in pixels.
const THUMBNAIL_SIDE: f32 = 128.0;

/// The number that ties a document's versions, name and thumbnail together.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) struct Identity(pub u64);

impl Identity {
    /// Returns a new identity: 48 random bits, or the time if the system has no random source.
    pub fn unique() -> Self {
        let random = rand::TryRng::try_next_u64(&mut rand::rngs::SysRng);
        Self(random.map_or_else(|_| version::now().as_micros() as u64, |bits| bits >> 16))
    }
}

impl Display for Identity {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(out)
    }
}

/// A model's text, or a run in which something was drawn, pasted or typed.
#[derive(Debug, Clone)]
pub(crate) struct Document {
    pub identity: Identity,
    /// The name that the user has given the document, if any.
    pub name: Option<String>,
    /// The document's versions, newest first. There is at least one.
    pub versions: Vec<Version>,
}

/// The folders that hold one user's documents and watched runs.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Store {
    root: PathBuf,
}

impl Store {
    /// The store in the user's data folder, or `None` if there is no home folder.
    pub fn of_user() -> Option<Self> {
        storage::data_folder().map(Self::in_folder)
    }

    pub fn in_folder(root: PathBuf) -> Self {
        Self { root }
    }

    /// All saved runs, newest first, whether or not they belong to a document.
    pub fn runs(&self) -> Vec<Version> {
        Version::list(&[self.runs_folder()])
    }

    /// The saved runs that belong to no document, newest first.
    pub fn watched_runs(&self) -> Vec<Version> {
        self.runs().into_iter().filter(|run| run.document.is_none()).collect()
    }

    /// All documents, the most recently changed first.
    pub fn documents(&self) -> Vec<Document> {
        let mut documents: Vec<Document> = Vec::new();
        for version in Version::list(&[self.runs_folder(), self.models_folder()]) {
            let Some(identity) = version.document else {
                continue;
            };
            match documents.iter_mut().find(|document| document.identity == identity) {
                Some(document) => document.versions.push(version),
                None => documents.push(Document {
                    identity,
                    name: self.name(identity),
                    versions: vec![version],
                }),
            }
        }
        documents
    }

    /// The name that the user has given a document, if any.
    pub fn name(&self, document: Identity) -> Option<String> {
        let file = storage::read(&self.label_file(document, "txt")).ok()?;
        let name = String::from_utf8_lossy(file.bytes()).trim().to_owned();
        (!name.is_empty()).then_some(name)
    }

    /// Names a document. An empty name restores the default.
    pub fn rename(&self, document: Identity, name: &str) -> Result<()> {
        write_bytes(&self.label_file(document, "txt"), name.trim().as_bytes())
    }

    /// The data files of a model's document. If they cannot be read, the model asks for them.
    pub fn data(&self, document: Identity) -> DataFiles {
        let file = storage::read(&self.label_file(document, "data"));
        file.and_then(|file| DataFiles::unpack(file.bytes())).unwrap_or_default()
    }

    /// Adds data files to a model's document. Files that only earlier versions read are kept.
    fn write_data(&self, document: Identity, files: Vec<InputFile>) -> Result<()> {
        write_bytes(&self.label_file(document, "data"), &self.data(document).with(files).pack()?)
    }

    /// A document's thumbnail, if it has a readable one.
    pub fn thumbnail(&self, document: Identity) -> Option<image::RgbaImage> {
        let file = storage::read(&self.label_file(document, "png")).ok()?;
        Some(image::load_from_memory(file.bytes()).ok()?.into_rgba8())
    }

    /// Draws `run` as a document's thumbnail.
    pub fn write_thumbnail(&self, document: Identity, run: &mut Run) -> Result<()> {
        // Drawn at three times the size and scaled down, so that lines keep their proportions.
        let view = View::fitting(run.extent(), vec2(3.0, 3.0) * THUMBNAIL_SIDE);
        let mut canvas = Canvas::new(view.with_pixels_per_point(1.0 / 3.0), Palette::DARK)
            .with_shape_budget(2_000)
            .due_in(Duration::from_millis(20));
        run.draw(&mut canvas, &Look::of(run.setup()))?;
        let mut bytes = Vec::new();
        write_picture(&canvas, PictureFormat::Png, &mut bytes)?;
        write_bytes(&self.label_file(document, "png"), &bytes)
    }

    /// Deletes these versions, and the name, thumbnail and data of a document that has no others.
    pub fn delete(&self, versions: &[Version]) -> Result<()> {
        versions.iter().try_for_each(Version::delete)?;
        let left = self.documents();
        let emptied = versions.iter().filter_map(|version| version.document);
        for identity in emptied.filter(|&own| left.iter().all(|other| other.identity != own)) {
            for extension in ["txt", "png", "data"] {
                let _ = storage::remove(&self.label_file(identity, extension));
            }
        }
        Ok(())
    }

    /// Deletes the watched runs that are neither among the newest nor among the longest, and the
    /// remains of saves that were interrupted.
    pub fn trim_watched_runs(&self) {
        let mut older =
            Vec::from_iter(self.watched_runs().into_iter().skip(WATCHED_RUNS_OF_EACH_KIND));
        older.sort_by_key(|run| Reverse(run.progress.map(|progress| progress.worked)));
        let spare = older.into_iter().skip(WATCHED_RUNS_OF_EACH_KIND).map(|run| run.path);
        let abandoned = storage::list(&self.runs_folder()).into_iter().filter(|path| {
            path.extension().is_some_and(|extension| extension == "partial")
                && storage::age(path) > Some(ABANDONED_AFTER)
        });
        spare.chain(abandoned).for_each(|path| _ = storage::remove(&path));
    }

    /// Writes `run` as a new version of `document`, or as a watched run.
    pub fn write_run(
        &self,
        document: Option<Identity>,
        run: &mut Run,
        worked: Duration,
    ) -> Result<Version> {
        let progress = Some(Progress { step: run.steps(), worked });
        let folder = folders::ensure_exists(self.runs_folder())?;
        let version = Version::new(&folder, document, run.scene().id(), progress);
        OutputFile::write(&version.path, |file| run.save(file)).map(|()| version)
    }

    /// Writes `text` as a new version of the model whose scene id is `scene`.
    fn write_model(&self, document: Identity, scene: &str, text: &str) -> Result<Version> {
        let version = Version::new(&self.models_folder(), Some(document), scene, None);
        write_bytes(&version.path, &biotope_language::encode(text)).map(|()| version)
    }

    fn runs_folder(&self) -> PathBuf {
        self.root.join("autosaves")
    }

    fn models_folder(&self) -> PathBuf {
        self.root.join("models")
    }

    /// The path of a document's name (`txt`), thumbnail (`png`) or data files (`data`).
    fn label_file(&self, document: Identity, extension: &str) -> PathBuf {
        self.root.join("documents").join(format!("{document}.{extension}"))
    }
}

/// Writes a file, creating its folder if necessary.
fn write_bytes(path: &Path, bytes: &[u8]) -> Result<()> {
    path.parent().map(|folder| folders::ensure_exists(folder.to_owned())).transpose()?;
    OutputFile::write_bytes(path, bytes)
}
