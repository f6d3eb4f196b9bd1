//! The files that a scene works with: the formats that it imports and exports, the attachments that
//! its parameters refer to, and the source text that it was compiled from.

use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use bevy_ecs::prelude::*;

use super::{DataFiles, Scene};
use crate::files::{InputFile, Loaded, Migration, Reader, Repair, Writer};
use crate::{Error, Result, refuse};

/// The part of a [`Scene`] that deals with files.
#[derive(Default)]
pub(crate) struct Files {
    readers: Vec<Reader>,
    writers: Vec<Writer>,
    pub attachable: Option<Attachable>,
    /// For a model, the text that the scene was compiled from.
    pub source: Option<Source>,
    pub migration: Option<Migration>,
    pub repair: Option<Repair>,
}

/// Describes how the values of a text parameter refer to files. See [`Scene::attaches`].
#[derive(Debug, Clone, Copy)]
pub struct Attachable {
    /// The name of the parameter.
    pub param: &'static str,
    /// The extension of the files, without the dot. The window attaches such files before it opens
    /// any others that are dropped with them.
    pub extension: &'static str,
    /// The name of the environment variable that lists folders to search, in the format of `PATH`.
    pub variable: &'static str,
    /// Maps a parameter value to the name of the file that defines it, and whether that file is
    /// required. A built-in value needs no file.
    pub file_for: fn(&str) -> (String, bool),
    /// Validates a file, and returns the content to store, under the file's canonical name.
    pub accept: fn(&InputFile) -> Result<InputFile>,
}

/// A compiler from model source text to scenes. `biotope-language` provides the one that the lab
/// uses.
#[derive(Clone, Copy)]
pub struct Language {
    /// The file extension of models, without the dot.
    #[doc(hidden)]
    pub extension: &'static str,
    /// Returns whether a file's content looks like a model, whatever its extension.
    #[doc(hidden)]
    pub recognises: fn(&InputFile) -> bool,
    /// Decodes a model's file to source text.
    #[doc(hidden)]
    pub decode: fn(&InputFile) -> Result<String>,
    /// Compiles a scene from its id (the first argument), source text (the second) and data files.
    #[doc(hidden)]
    pub compile: fn(&str, &str, &DataFiles) -> Result<Scene>,
    /// Lists the names of the data files that a source reads.
    #[doc(hidden)]
    pub data_names: fn(&str) -> Vec<String>,
    /// Returns the data files that some sources read, each cut down to what they use of it.
    #[doc(hidden)]
    pub reduce_data: fn(&[&str], &DataFiles) -> Result<Vec<InputFile>>,
    /// Returns whether a data file is one of the library's, and so is public.
    #[doc(hidden)]
    pub is_bundled: fn(&InputFile) -> bool,
    /// Finds the byte ranges of a source's comments, in order. Removing the text of any of them
    /// must not change how the model runs.
    #[doc(hidden)]
    pub comments: fn(&str) -> Vec<Range<usize>>,
    /// Rewrites a source that was stored in version 1 of the language, so that it compiles today.
    #[doc(hidden)]
    pub migrate: fn(&str) -> String,
    /// After an edit, fills the new model's empty world (the second argument) with whatever state
    /// can be kept from the old world (the first).
    #[doc(hidden)]
    pub carry_over: fn(&World, &mut World) -> Result<()>,
}

/// The source text from which a scene was compiled, and its language.
pub(crate) struct Source {
    pub language: Language,
    pub text: Arc<str>,
    /// The file from which this text, or the version before any edits, was read.
    pub file: Option<String>,
    /// The data files of this text, and of all its edits.
    pub data: DataFiles,
    /// The names of the data files that this text reads.
    pub data_names: Vec<String>,
}

impl Scene {
    /// Adds a format of input file that the scene accepts.
    pub fn reads(mut self, reader: Reader) -> Self {
        self.files.readers.push(reader);
        self
    }

    /// Adds formats of the scene's own that a run can be exported in.
    pub fn exports(mut self, writers: &[Writer]) -> Self {
        self.files.writers.extend(writers);
        self
    }

    /// Declares that a parameter's values may refer to files. The scene's systems find those files
    /// in the [`Attachments`](crate::Attachments) resource.
    pub fn attaches(mut self, attachable: Attachable) -> Self {
        self.files.attachable = Some(attachable);
        self
    }

    /// The formats of input file that the scene accepts. A run has at most one input file.
    pub fn readers(&self) -> &[Reader] {
        &self.files.readers
    }

    /// The formats of the scene's own that it exports, with the default first.
    pub fn exporters(&self) -> &[Writer] {
        &self.files.writers
    }

    /// The [exporter](Self::exporters) whose extension `path` ends in.
    pub fn exporter(&self, path: &Path) -> Result<Writer> {
        let name = path.to_string_lossy().to_lowercase();
        let ending = |writer: &Writer| format!(".{}", writer.extension);
        let endings: Vec<String> = self.exporters().iter().map(ending).collect();
        match endings.iter().position(|ending| name.ends_with(ending)) {
            Some(index) => Ok(self.exporters()[index]),
            None if endings.is_empty() => refuse!("{} has no file format of its own", self.id()),
            None => refuse!("{}: the name must end in {}", path.display(), endings.join(" or ")),
        }
    }

    /// The kind of file that the scene [attaches](Self::attaches), if any.
    pub fn attachable(&self) -> Option<&Attachable> {
        self.files.attachable.as_ref()
    }

    /// Parses `file` with the first reader that recognises its content, or else its extension, or else
    /// with the scene's first reader.
    pub(crate) fn read_input(&self, file: &InputFile) -> Result<Loaded> {
        let readers = || self.readers().iter();
        let fitting = readers().position(|reader| (reader.recognises)(file));
        let named = || readers().position(|reader| file.has_extension(reader.extensions));
        let index = fitting.or_else(named).unwrap_or(0);
        let Some(reader) = self.readers().get(index) else {
            return Err(
                Error::input(format!("{} reads no input file", self.id())).in_file(file.name())
            );
        };
        let loaded = (reader.read)(file).map_err(|error| error.in_file(file.name()))?;
        Ok(Loaded { reader: index, ..loaded })
    }
}
