//! Atomic file output, by writing a temporary file and renaming it.
//!
//! The data goes to a `.partial` file in the destination's folder, since a rename cannot cross file
//! systems. When complete, that file is synced to disk and renamed over the destination, so other
//! programs see either the old file or the whole new one. Pipes and devices cannot be replaced in
//! this way and are written directly. Browser builds use `output_in_browser.rs` instead.

use std::fs::{self, File, OpenOptions};
use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use super::destination::{self, is_standard_output, is_stream};
use crate::{Error, Result};

/// Paths of all temporary files being written, so that they can be deleted on a forced exit, when
/// destructors do not run.
static UNFINISHED: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

/// A buffered file writer that replaces its destination atomically.
///
/// The data goes to a temporary file beside the destination, which [`finish`](Self::finish) renames
/// into place. Dropping the writer before then deletes the temporary file, so an existing file
/// survives any failure. Pipes and devices are written directly, and the path `-` means standard
/// output.
#[derive(Debug)]
pub struct OutputFile {
    writer: BufWriter<File>,
    /// The file to rename on completion, or `None` when writing directly to a stream.
    temporary: Option<Temporary>,
    /// The final path, with symbolic links resolved.
    destination: PathBuf,
    /// The path as the user gave it, for error messages.
    name: String,
    /// Whether the reading end of the pipe has closed. All further output is then discarded.
    pipe_closed: bool,
}

impl OutputFile {
    /// Checks that `path` can be written, without leaving a file behind. Streams always pass.
    pub fn check(path: &Path) -> Result<()> {
        // Opening and closing a pipe would send end-of-file to its reader.
        if is_stream(path) { Ok(()) } else { Self::create(path).map(drop) }
    }

    /// Whether `path` is a pipe or a device, which can be written only once and never read back.
    pub fn is_stream(path: &Path) -> bool {
        is_stream(path)
    }

    /// Whether `path` is `-` or another name for standard output, such as `/dev/stdout`.
    pub fn is_standard_output(path: &Path) -> bool {
        is_standard_output(path)
    }

    /// Resolves any symbolic links in `path` to give the file that would be written. That file need
    /// not exist yet.
    pub fn destination(path: &Path) -> PathBuf {
        destination::resolve(path)
    }

    /// Deletes the temporary files of all unfinished writers, then exits the process with `code`.
    #[doc(hidden)]
    pub fn discard_unfinished_and_exit(code: i32) -> ! {
        // Holding the lock until exit stops other threads from creating more temporary files.
        let unfinished = unfinished();
        unfinished.iter().for_each(|path| _ = fs::remove_file(path));
        std::process::exit(code)
    }

    /// Creates the file at `path`, calls `content` to fill it, and [finishes](Self::finish) it.
    /// Errors are prefixed with the path.
    pub fn write(path: &Path, content: impl FnOnce(&mut Self) -> Result<()>) -> Result<()> {
        let mut file = Self::create(path)?;
        content(&mut file).map_err(|error| error.in_file(&file.name))?;
        file.finish()
    }

    /// Starts writing the file at `path`. An existing file is left untouched until
    /// [`finish`](Self::finish).
    pub fn create(path: &Path) -> Result<Self> {
        let name = path.display().to_string();
        let is_folder = path.is_dir() && !is_standard_output(path);
        if is_folder || path.file_name().is_none() || name.ends_with(std::path::is_separator) {
            return Err(Error::input("this is a folder; give a file name").in_file(name));
        }
        // Replace the file that a link points to, not the link.
        let destination = destination::resolve(path);
        let opened = if is_standard_output(path) {
            destination::standard_output().map(|file| (file, None))
        } else if is_stream(path) {
            OpenOptions::new().append(true).open(path).map(|file| (file, None))
        } else {
            create_beside(&destination).map(|(file, temporary)| (file, Some(temporary)))
        };
        match opened {
            Ok((file, temporary)) => Ok(Self {
                writer: BufWriter::new(file),
                temporary,
                destination,
                name,
                pipe_closed: false,
            }),
            Err(error) if error.kind() == ErrorKind::NotFound => {
                Err(Error::input("its folder does not exist, or takes no new files").in_file(name))
            }
            Err(error) => {
                Err(Error::input(format!("cannot be written: {}", error.kind())).in_file(name))
            }
        }
    }

    /// Flushes the output and, unless it is a stream, renames it over the destination.
    pub fn finish(mut self) -> Result<()> {
        let mut commit = || -> io::Result<()> {
            self.flush()?;
            if let Some(temporary) = self.temporary.take() {
                // Sync first, or a crash could leave the new name on incomplete data.
                self.writer.get_ref().sync_all()?;
                fs::rename(&temporary.0, &self.destination)?;
            }
            Ok(())
        };
        commit().map_err(|error| Error::failure(error).in_file(&self.name))
    }

    /// Passes `result` through, or returns `Ok(instead)` once the pipe has broken. A reader that
    /// stops early, as `head` does, is not an error.
    fn ignore_broken_pipe<T>(&mut self, result: io::Result<T>, instead: T) -> io::Result<T> {
        self.pipe_closed |=
            result.as_ref().is_err_and(|error| error.kind() == ErrorKind::BrokenPipe);
        if self.pipe_closed { Ok(instead) } else { result }
    }
}

impl Write for OutputFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let result = if self.pipe_closed { Ok(0) } else { self.writer.write(bytes) };
        self.ignore_broken_pipe(result, bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        let result = self.writer.flush();
        self.ignore_broken_pipe(result, ())
    }
}

/// Locks [`UNFINISHED`], ignoring poisoning.
fn unfinished() -> MutexGuard<'static, Vec<PathBuf>> {
    UNFINISHED.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Guard for a temporary file. Dropping it deletes the file, unless that has been renamed.
#[derive(Debug)]
struct Temporary(PathBuf);

impl Drop for Temporary {
    fn drop(&mut self) {
        let _ = fs::remove_file(&self.0);
        unfinished().retain(|path| *path != self.0);
    }
}

/// Creates a uniquely named temporary file in the folder of `destination`.
///
/// If `destination` exists, its permissions are copied. A read-only destination is an error, even
/// though a rename could replace it.
fn create_beside(destination: &Path) -> io::Result<(File, Temporary)> {
    let existing = match fs::metadata(destination) {
        Ok(existing) if existing.permissions().readonly() => {
            return Err(ErrorKind::PermissionDenied.into());
        }
        Ok(existing) => Some(existing.permissions()),
        Err(error) if error.kind() == ErrorKind::NotFound => None,
        Err(error) => return Err(error),
    };
    let folder = destination.parent().filter(|folder| !folder.as_os_str().is_empty());
    let name = destination.file_name().unwrap_or_default().to_string_lossy();
    // Lock before creating the file, so that a forced exit cannot miss it.
    let mut unfinished = unfinished();
    let (file, path) = tempfile::Builder::new()
        .prefix(&format!("{}.", name.chars().take(40).collect::<String>()))
        .suffix(".partial")
        .make_in(folder.unwrap_or(Path::new(".")), |path| File::create_new(path))?
        .keep()?;
    unfinished.push(path.clone());
    drop(unfinished);
    let temporary = Temporary(path);
    if let Some(permissions) = existing {
        file.set_permissions(permissions)?;
    }
    Ok((file, temporary))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_failed_write_keeps_the_existing_file_and_leaves_no_temporary() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("run.csv");
        fs::write(&path, "earlier").unwrap();
        let outcome = OutputFile::write(&path, |file| {
            file.write_all(&[b'x'; 100_000]).unwrap();
            Err(Error::Failure("disk full".into()))
        });
        assert!(outcome.unwrap_err().to_string().ends_with("run.csv: disk full"));
        assert_eq!(fs::read_to_string(&path).unwrap(), "earlier");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }

    #[cfg(unix)]
    #[test]
    fn writing_through_a_link_keeps_the_link() {
        let folder = tempfile::tempdir().unwrap();
        let (real, link) = (folder.path().join("real"), folder.path().join("link"));
        fs::write(&real, "earlier").unwrap();
        std::os::unix::fs::symlink(&real, &link).unwrap();
        let mut file = OutputFile::create(&link).unwrap();
        file.write_all(b"later").unwrap();
        file.finish().unwrap();
        assert!(link.is_symlink());
        assert_eq!(fs::read_to_string(&real).unwrap(), "later");
    }

    #[cfg(unix)]
    #[test]
    fn links_to_a_file_not_yet_made_are_written_through() {
        use std::os::unix::fs::symlink;
        let folder = tempfile::tempdir().unwrap();
        let path = |name: &str| folder.path().join(name);
        fs::create_dir(path("results")).unwrap();
        symlink("results/latest", path("first")).unwrap();
        symlink("run.csv", path("results/latest")).unwrap();
        OutputFile::write(&path("first"), |file| {
            file.write_all(b"rows").map_err(|_| Error::Interrupted)
        })
        .unwrap();
        assert!(path("first").is_symlink() && path("results/latest").is_symlink());
        assert_eq!(fs::read_to_string(path("results/run.csv")).unwrap(), "rows");

        symlink("loop", path("loop")).unwrap();
        symlink("nowhere/run.csv", path("lost")).unwrap();
        assert!(
            OutputFile::check(&path("loop")).is_err() && OutputFile::check(&path("lost")).is_err()
        );
    }
}
