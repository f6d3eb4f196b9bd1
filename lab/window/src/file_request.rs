//! The purposes for which the window asks for a file, with their dialog titles, suggested names and
//! extensions.

use biotope_engine::{FileRole, Scene};
use serde::{Deserialize, Serialize};

/// The purpose of a file dialog.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum FileRequest {
    Open,
    /// Gives the scene on screen an input file.
    Input,
    Write(Export),
    /// Records a GIF.
    Record,
    /// Writes a model's text.
    Model,
    Report(Report),
}

/// A kind of file that is written from a run.
#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(crate) enum Export {
    Run,
    Recipe,
    Picture,
    Table,
    /// A format written by one of the scene's own exporters.
    Own,
}

/// A kind of file that is written from a sweep.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Report {
    Runs,
    Summary,
    Plot,
}

impl FileRequest {
    pub fn title(self) -> &'static str {
        match self {
            Self::Open => "Open",
            Self::Write(Export::Run) => "Save run",
            Self::Write(Export::Picture) => "Export picture",
            Self::Write(Export::Table) => "Export table",
            Self::Write(Export::Own) => "Export",
            Self::Write(Export::Recipe) => "Save recipe",
            Self::Input => "Choose the input",
            Self::Record => "Record a GIF",
            Self::Model => "Save model",
            Self::Report(Report::Runs) => "Export runs",
            Self::Report(Report::Summary) => "Export summary",
            Self::Report(Report::Plot) => "Export plot",
        }
    }

    /// Whether the file is read rather than written.
    pub fn reads(self) -> bool {
        matches!(self, Self::Open | Self::Input)
    }

    /// Whether the file may contain a recipe, in which case the dialog must list the contents.
    pub fn may_hold_recipe(self) -> bool {
        matches!(self, Self::Write(Export::Picture | Export::Recipe))
    }

    /// The role of the run's source file that this request may overwrite. Saving a run or a model
    /// may replace the file that it came from; every other file that the run has read is protected.
    pub fn updates(self) -> Option<FileRole> {
        match self {
            Self::Write(Export::Run) => Some(FileRole::SavedRun),
            Self::Model => Some(FileRole::Model),
            _ => None,
        }
    }

    /// The suggested file name, without an extension, for a run of `scene` at `step`.
    pub fn stem(self, scene: &Scene, step: u64) -> String {
        match self {
            Self::Report(Report::Summary) => format!("{}-summary", scene.id()),
            Self::Report(_) => format!("{}-sweep", scene.id()),
            Self::Model => scene.id().to_owned(),
            _ => format!("{}-{step}", scene.id()),
        }
    }

    /// The possible extensions of the file to be written, with the default first.
    pub fn extensions(self, scene: &Scene) -> Vec<&'static str> {
        match self {
            Self::Open | Self::Input => Vec::new(),
            Self::Write(Export::Run) => vec!["biotope"],
            Self::Write(Export::Recipe) => vec!["toml"],
            Self::Write(Export::Picture) | Self::Report(Report::Plot) => vec!["png", "svg"],
            Self::Write(Export::Table) | Self::Report(_) => vec!["csv"],
            Self::Write(Export::Own) => {
                scene.exporters().iter().map(|writer| writer.extension).collect()
            }
            Self::Record => vec!["gif"],
            Self::Model => vec![biotope_language::LANGUAGE.extension],
        }
    }
}
