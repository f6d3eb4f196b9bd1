//! Where the window keeps its own files.

use std::fmt::Display;
use std::path::{Path, PathBuf};

use biotope_engine::files::storage;
use biotope_engine::{Error, Result};

use crate::notices::Notice;

/// The error for work that cannot be stored, because the user has no home folder.
pub(crate) fn homeless() -> Error {
    Error::failure("there is no home folder")
}

/// The folder of settings. It may not exist yet.
pub(crate) fn configuration() -> Result<PathBuf> {
    storage::configuration_folder().ok_or_else(homeless)
}

/// The folder for one kind of work. It may not exist yet.
pub(crate) fn data(kind: &str) -> Result<PathBuf> {
    Ok(storage::data_folder().ok_or_else(homeless)?.join(kind))
}

pub(crate) fn made(folder: PathBuf) -> Result<PathBuf> {
    storage::create_folder(&folder).map_err(|error| Error::failure(error).at(folder.display()))?;
    Ok(folder)
}

/// Renames a file that cannot be used, never over another, and says so.
pub(crate) fn set_aside(path: &Path, what: &str, cause: impl Display) -> Notice {
    let name = |number: u32| match number {
        1 => path.with_added_extension("damaged"),
        _ => path.with_added_extension(format!("damaged-{number}")),
    };
    let aside = (1..1_000).map(name).find(|name| !storage::exists(name));
    Notice::warning(match aside.filter(|aside| storage::rename(path, aside).is_ok()) {
        Some(aside) => {
            format!("{what} could not be read ({cause}), and was set aside as {}", aside.display())
        }
        None => format!("{what} could not be read ({cause}): {}", path.display()),
    })
}
