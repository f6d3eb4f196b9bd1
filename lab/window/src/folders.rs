//! Where the window keeps its own files.

use std::fmt::Display;
use std::path::{Path, PathBuf};

use biotope_engine::{Error, Result};
use directories::ProjectDirs;

use crate::notices::Notice;

fn own() -> Result<ProjectDirs> {
    ProjectDirs::from("", "", "biotope").ok_or_else(|| failure("there is no home folder"))
}

/// The folder of settings. It may not exist yet.
pub(crate) fn configuration() -> Result<PathBuf> {
    Ok(own()?.config_dir().to_owned())
}

/// The folder for one kind of work. It may not exist yet.
pub(crate) fn data(kind: &str) -> Result<PathBuf> {
    Ok(own()?.data_local_dir().join(kind))
}

pub(crate) fn made(folder: PathBuf) -> Result<PathBuf> {
    std::fs::create_dir_all(&folder).map_err(|error| failure(error).at(folder.display()))?;
    Ok(folder)
}

pub(crate) fn failure(error: impl Display) -> Error {
    Error::Failure(error.to_string())
}

/// Renames a file that cannot be used, never over another, and says so.
pub(crate) fn set_aside(path: &Path, what: &str, cause: impl Display) -> Notice {
    let name = |number: u32| match number {
        1 => path.with_added_extension("damaged"),
        _ => path.with_added_extension(format!("damaged-{number}")),
    };
    let aside = (1..1_000).map(name).find(|name| !name.exists());
    Notice::warning(match aside.filter(|aside| std::fs::rename(path, aside).is_ok()) {
        Some(aside) => {
            format!("{what} could not be read ({cause}), and was set aside as {}", aside.display())
        }
        None => format!("{what} could not be read ({cause}): {}", path.display()),
    })
}
