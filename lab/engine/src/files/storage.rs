//! The files that the lab reads and keeps, on disk. A browser has a twin of this module.

use std::io;
use std::path::{Path, PathBuf};

use directories::ProjectDirs;

use super::InputFile;
use crate::Result;

fn own() -> Option<ProjectDirs> {
    ProjectDirs::from("", "", "biotope")
}

/// The folder of settings and presets. It may not exist yet.
pub fn configuration_folder() -> Option<PathBuf> {
    Some(own()?.config_dir().to_owned())
}

/// The folder of work that is kept unasked. It may not exist yet.
pub fn data_folder() -> Option<PathBuf> {
    Some(own()?.data_local_dir().to_owned())
}

/// Reads a whole file.
pub fn read(path: &Path) -> Result<InputFile> {
    InputFile::read(path)
}

/// Whether there is anything of this name.
pub fn exists(path: &Path) -> bool {
    path.exists()
}

/// The files in a folder, in any order.
pub fn list(folder: &Path) -> Vec<PathBuf> {
    let entries = std::fs::read_dir(folder).into_iter().flatten().flatten();
    entries.map(|entry| entry.path()).filter(|path| path.is_file()).collect()
}

/// Makes a folder, and those above it.
pub fn create_folder(folder: &Path) -> io::Result<()> {
    std::fs::create_dir_all(folder)
}

/// Renames a file, over any other.
pub fn rename(from: &Path, to: &Path) -> io::Result<()> {
    std::fs::rename(from, to)
}

/// Deletes a file.
pub fn remove(path: &Path) -> io::Result<()> {
    std::fs::remove_file(path)
}

/// How long ago a file was last written.
pub fn age(path: &Path) -> Option<std::time::Duration> {
    path.metadata().ok()?.modified().ok()?.elapsed().ok()
}
