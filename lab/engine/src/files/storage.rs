//! File-system access for code that must also run in a browser.
//!
//! This is the native version, a thin layer over `std::fs`. Browser builds use
//! `storage_in_browser.rs`, which has the same functions.

use std::io;
use std::path::{Path, PathBuf};

use directories::ProjectDirs;

use super::InputFile;
use crate::Result;

/// The platform's standard per-user folders for Biotope, or `None` if there is no home folder.
fn project_dirs() -> Option<ProjectDirs> {
    ProjectDirs::from("", "", "biotope")
}

/// The per-user folder for settings and presets. The folder may not exist yet.
pub fn configuration_folder() -> Option<PathBuf> {
    Some(project_dirs()?.config_dir().to_owned())
}

/// The per-user folder for work that is saved automatically. The folder may not exist yet.
pub fn data_folder() -> Option<PathBuf> {
    Some(project_dirs()?.data_local_dir().to_owned())
}

/// Reads the whole file at `path` into memory.
pub fn read(path: &Path) -> Result<InputFile> {
    InputFile::read(path)
}

/// Whether a file or folder exists at `path`.
pub fn exists(path: &Path) -> bool {
    path.exists()
}

/// The files directly inside `folder`, in no particular order. Empty if it cannot be read.
pub fn list(folder: &Path) -> Vec<PathBuf> {
    let entries = std::fs::read_dir(folder).into_iter().flatten().flatten();
    entries.map(|entry| entry.path()).filter(|path| path.is_file()).collect()
}

/// Creates a folder and any missing parents.
pub fn create_folder(folder: &Path) -> io::Result<()> {
    std::fs::create_dir_all(folder)
}

/// Renames a file, replacing any existing file at `to`.
pub fn rename(from: &Path, to: &Path) -> io::Result<()> {
    std::fs::rename(from, to)
}

/// Deletes a file.
pub fn remove(path: &Path) -> io::Result<()> {
    std::fs::remove_file(path)
}

/// The time since a file was last modified, or `None` if that cannot be determined.
pub fn age(path: &Path) -> Option<std::time::Duration> {
    path.metadata().ok()?.modified().ok()?.elapsed().ok()
}
