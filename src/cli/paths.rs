//! Checking output paths before any work is done.

use std::path::{Path, PathBuf};

use biotope_engine::files::OutputFile;
use biotope_engine::{Result, refuse};

/// A file that is read, what to call it, and the one flag that may write over it.
pub type Source<'a> = (&'a Path, &'a str, &'a str);

/// Refuses whatever could not be written, or would destroy a source or another output.
pub fn check<'a>(
    sources: impl IntoIterator<Item = Source<'a>>,
    outputs: &[(&'a str, &Option<PathBuf>)],
) -> Result<()> {
    let sources = sources.into_iter().map(|(path, name, exempt)| (identity(path), name, exempt));
    let mut taken = Vec::from_iter(sources);
    for (flag, path) in outputs.iter().filter_map(|(flag, path)| Some((*flag, path.as_ref()?))) {
        OutputFile::check(path).map_err(|error| error.at(flag))?;
        let own = identity(path);
        let clash = taken.iter().find(|(other, _, exempt)| *other == own && *exempt != flag);
        if let Some((_, user, _)) = clash.filter(|_| own.is_file() || !own.exists()) {
            refuse!("{flag}: {} is also {user}; give each its own file", path.display());
        }
        taken.push((own, flag, ""));
    }
    Ok(())
}

/// One spelling of a path, whether or not the file exists yet.
fn identity(path: &Path) -> PathBuf {
    let by_folder = || {
        let whole = std::path::absolute(path).ok()?;
        Some(whole.parent()?.canonicalize().ok()?.join(whole.file_name()?))
    };
    path.canonicalize().ok().or_else(by_folder).unwrap_or_else(|| path.to_owned())
}
