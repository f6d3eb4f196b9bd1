//! What the user can ask for.

use std::path::PathBuf;

use biotope_engine::Setup;
use biotope_engine::params::Value;

use crate::documents::{Identity, Version};
use crate::editing::Editing;
use crate::file_request::{Export, FileRequest};

/// Something that the user asked for with a button or a key.
#[derive(Clone)]
pub(crate) enum Action {
    Start(Box<Setup>),
    Back,
    Resume,
    Ask(FileRequest),
    SwitchTheme,
    ToggleHelp,
    ToggleInspector,
    PlayOrPause,
    Step,
    Reset,
    Fit,
    HandOver,
    Edit(Editing),
    StepBack,
    Compare,
    ToggleSweep,
    CopyCommand,
    CopyLink,
    CopyEmbedCode,
    /// Opens an embedded scene in a page of its own.
    OpenInFull,
    RecordOrStop,
    /// Does something with one of the user's own presets.
    Preset(PresetAction, String),
    /// Opens the run behind a point of a sweep's chart.
    OpenSweptRun(Box<Setup>),
    /// Opens a file as the input of the scene with this id.
    ReadIn(String, PathBuf),
    /// Sets the parameter at this index.
    Set(usize, Value),
    OpenVersion(Version),
    Rename(Identity, String),
    Delete(Vec<Version>),
    NewModel,
    /// Pastes the clipboard's text, for a device that has no keys for that.
    ReadClipboard,
    /// Shows or hides a model's editor, or opens a scene's twin.
    EditRule,
    /// Saves the model if its editor has the keyboard, and otherwise the run.
    Save,
    SaveModel,
}

impl Action {
    /// Whether it hands the run's texts to others, who will take them for those on screen.
    pub fn shares_run(&self) -> bool {
        matches!(
            self,
            Self::CopyCommand
                | Self::CopyLink
                | Self::CopyEmbedCode
                | Self::Ask(FileRequest::Write(Export::Recipe))
        )
    }

    /// Whether a key may ask for it in a scene that is framed in another page.
    pub fn suits_embed(&self) -> bool {
        match self {
            Self::Edit(editing) => !matches!(editing, Editing::Paste(_)),
            _ => matches!(self, Self::PlayOrPause | Self::Step | Self::Reset | Self::Fit),
        }
    }
}

/// What is asked of one of the user's presets.
#[derive(Clone, Copy)]
pub(crate) enum PresetAction {
    Use,
    Keep,
    Remove,
}
