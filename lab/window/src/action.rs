//! The user's commands to the window. Widgets and keys push [`Action`]s while a frame is laid out,
//! and the app performs them at the end of that frame.

use std::path::PathBuf;

use biotope_engine::Setup;
use biotope_engine::params::Value;

use crate::documents::{Identity, Version};
use crate::editing::Editing;
use crate::file_request::{Export, FileRequest};

/// A command that the user gave with a button or a key.
#[derive(Clone)]
pub(crate) enum Action {
    /// Opens a scene with this set-up.
    Start(Box<Setup>),
    /// Leaves the scene for the menu.
    Back,
    /// Returns from the menu to the scene that was left.
    Resume,
    /// Opens a file dialog.
    Ask(FileRequest),
    SwitchTheme,
    ToggleHelp,
    ToggleInspector,
    PlayOrPause,
    Step,
    Reset,
    /// Fits the world to the viewport.
    Fit,
    /// Opens the scene's sequel, with the run's result as its input.
    HandOver,
    Edit(Editing),
    StepBack,
    /// Starts or ends the comparison of two runs.
    Compare,
    ToggleSweep,
    CopyCommand,
    CopyLink,
    CopyEmbedCode,
    /// Opens an embedded scene in a page of its own.
    OpenInFull,
    RecordOrStop,
    /// Uses, stores or removes the user's preset of this name.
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
    /// Pastes the clipboard's text. The Paste button sends this, for devices without a keyboard.
    ReadClipboard,
    /// Shows or hides a model's editor. For a built-in scene, opens its twin in the model language.
    EditRule,
    /// Saves the model if its editor has the keyboard focus, and otherwise the run.
    Save,
    SaveModel,
}

impl Action {
    /// Whether the action shares the run, in which case the run must have accepted the texts that
    /// its editors show.
    pub fn shares_run(&self) -> bool {
        matches!(
            self,
            Self::CopyCommand
                | Self::CopyLink
                | Self::CopyEmbedCode
                | Self::Ask(FileRequest::Write(Export::Recipe))
        )
    }

    /// Whether the action's keyboard shortcut works in a scene that is embedded in another page.
    pub fn suits_embed(&self) -> bool {
        match self {
            Self::Edit(editing) => !matches!(editing, Editing::Paste(_)),
            _ => matches!(self, Self::PlayOrPause | Self::Step | Self::Reset | Self::Fit),
        }
    }
}

/// An operation on one of the user's presets.
#[derive(Clone, Copy)]
pub(crate) enum PresetAction {
    Use,
    Keep,
    Remove,
}
