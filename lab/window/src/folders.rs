//! The folders in which the window stores its settings and data, and the handling of damaged files
//! in them.

use std::fmt::Display;
use std::path::{Path, PathBuf};

use biotope_engine::files::storage;
use biotope_engine::{Error, Result};

use crate::notices::Notice;

/// The error for work that cannot be stored, because the user has no home folder.
pub(crate) fn no_home_folder() -> Error {
    Error::failure("there is no home folder")
}

/// The folder for settings. It may not exist yet.
pub(crate) fn configuration() -> Result<PathBuf> {
    storage::configuration_folder().ok_or_else(no_home_folder)
}

/// The subfolder `kind` of the user's data folder. It may not exist yet.
pub(crate) fn data(kind: &str) -> Result<PathBuf> {
    Ok(storage::data_folder().ok_or_else(no_home_folder)?.join(kind))
}

/// Creates `folder` if necessary, and returns it.
pub(crate) fn ensure_exists(folder: PathBuf) -> Result<PathBuf> {
    storage::create_folder(&folder).map_err(|error| Error::failure(error).at(folder.display()))?;
    Ok(folder)
}

/// Renames a damaged file to `NAME.damaged`, with a number if that name is taken, and returns a
/// warning. `what` names the file in the warning.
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
