//! What the user can ask for.

use std::path::PathBuf;

use biotope_engine::Setup;

use crate::autosave::{AutosaveFile, TypedModel};
use crate::editing::Editing;
use crate::file_request::FileRequest;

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
    Recover(AutosaveFile),
    /// Deletes an autosave of either kind.
    Discard(PathBuf),
    NewModel,
    OpenTyped(TypedModel),
    /// Shows or hides a model's editor, or opens a scene's twin.
    EditRule,
    /// Saves the model if its editor has the keyboard, and otherwise the run.
    Save,
    SaveModel,
}

/// What is asked of one of the user's presets.
#[derive(Clone, Copy)]
pub(crate) enum PresetAction {
    Use,
    Keep,
    Remove,
}
