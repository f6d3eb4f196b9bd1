//! The names by which a model refers to the files beside it.

use std::path::PathBuf;

use crate::{Result, quoted, refuse};

/// A file's name in a model as a path within the model's folder. Either kind of slash separates folders.
pub fn relative_path(name: &str) -> Result<PathBuf> {
    let parts = || name.split(['/', '\\']).filter(|part| *part != ".");
    let leads_out = |part: &str| part.trim_end_matches(['.', ' ']).is_empty() || part.contains(':');
    if parts().next().is_none() || parts().any(leads_out) || name.contains(char::is_control) {
        refuse!(
            "{} is not inside the model's folder; put the file there, and write only its name",
            quoted(name)
        );
    }
    Ok(parts().collect())
}
