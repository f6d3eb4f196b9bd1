//! Validates output paths before any work is done, and finds the tables to merge.

use std::path::{Path, PathBuf};

use biotope_engine::files::OutputFile;
use biotope_engine::{Error, FileRole, Result, Setup, refuse};
use biotope_export::PictureFormat;

/// Rejects any output that cannot be written, or that would overwrite another output or a file from
/// which `setup` was built. `updates` gives the role of a file that a flag may overwrite.
pub fn check(
    setup: &Setup,
    updates: impl Fn(&str) -> Option<FileRole>,
    outputs: &[(&str, &Option<PathBuf>)],
) -> Result<()> {
    let (mut taken, mut printed) = (Vec::<(PathBuf, &str)>::new(), None);
    for (flag, path) in outputs.iter().filter_map(|(flag, path)| Some((*flag, path.as_ref()?))) {
        if OutputFile::is_standard_output(path) {
            match printed.replace(flag) {
                Some(other) => {
                    refuse!("{flag}: standard output is also {other}; give each its own file")
                }
                None => continue,
            }
        }
        OutputFile::check(path).map_err(|error| error.at(flag))?;
        setup.check_output(path, updates(flag)).map_err(|error| error.at(flag))?;
        let own = OutputFile::destination(path);
        let clash = taken.iter().find(|(other, _)| *other == own);
        if let Some((_, user)) = clash.filter(|_| own.is_file() || !own.exists()) {
            refuse!("{flag}: {} is also {user}; give each its own file", path.display());
        }
        taken.push((own, flag));
    }
    Ok(())
}

/// Whether any of these outputs goes to standard output, which must then carry nothing else.
pub fn any_is_printed(outputs: &[(&str, &Option<PathBuf>)]) -> bool {
    outputs.iter().any(|(_, path)| path.as_deref().is_some_and(OutputFile::is_standard_output))
}

/// Whether a path is standard output, and has no extension to say its format.
pub fn is_bare_standard_output(path: &Path) -> bool {
    OutputFile::is_standard_output(path) && path.extension().is_none()
}

/// The format that a picture's name asks for. Standard output gets a PNG.
pub fn picture_format(path: &Path) -> Result<PictureFormat> {
    if is_bare_standard_output(path) { Ok(PictureFormat::Png) } else { PictureFormat::of(path) }
}

/// Returns the named files and the CSV files in the named folders, sorted by path.
pub fn parts(names: &[PathBuf]) -> Result<Vec<PathBuf>> {
    let mut parts = Vec::new();
    for name in names {
        match std::fs::read_dir(name) {
            Ok(folder) => {
                let paths = folder.flatten().map(|entry| entry.path());
                parts.extend(paths.filter(|path| path.extension().is_some_and(|end| end == "csv")));
            }
            Err(_) if name.is_file() => parts.push(name.clone()),
            Err(_) => {
                return Err(Error::input("there is no such file or folder").in_file(name.display()));
            }
        }
    }
    parts.sort();
    Ok(parts)
}
