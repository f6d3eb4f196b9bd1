//! Files that appear whole or not at all.

use std::fs::{self, File, OpenOptions};
use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use super::destination::{self, is_standard_output, is_stream};
use crate::{Error, Result, refuse};

/// The temporary files that are being written.
static UNFINISHED: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

/// A file being written. It grows under a temporary name beside its destination and takes that
/// place on [`finish`](Self::finish), so an earlier file survives any failure.
/// Pipes and devices are written directly, and `-` is standard output.
#[derive(Debug)]
pub struct OutputFile {
    writer: BufWriter<File>,
    temporary: Option<Temporary>,
    destination: PathBuf,
    name: String,
    reader_left: bool,
}

impl OutputFile {
    /// Checks that the path can be written, and leaves nothing behind.
    pub fn check(path: &Path) -> Result<()> {
        // Opening and closing a pipe would tell its reader that all is over.
        if is_stream(path) { Ok(()) } else { Self::create(path).map(drop) }
    }

    /// Whether a path is a pipe or a device, which can be written only once and never read back.
    pub fn is_stream(path: &Path) -> bool {
        is_stream(path)
    }

    /// Whether a path is `-`, or any other name for standard output.
    pub fn is_standard_output(path: &Path) -> bool {
        is_standard_output(path)
    }

    /// The file that a path leads to through any links, whether or not that file exists yet.
    pub fn destination(path: &Path) -> PathBuf {
        destination::resolve(path)
    }

    /// Ends the process without waiting for any file, and leaves none half written.
    #[doc(hidden)]
    pub fn discard_unfinished_and_exit(code: i32) -> ! {
        // While this is held, no other can be started.
        let unfinished = unfinished();
        unfinished.iter().for_each(|path| _ = fs::remove_file(path));
        std::process::exit(code)
    }

    /// Writes a whole file.
    pub fn write(path: &Path, content: impl FnOnce(&mut Self) -> Result<()>) -> Result<()> {
        let mut file = Self::create(path)?;
        content(&mut file).map_err(|error| error.at(&file.name))?;
        file.finish()
    }

    /// Starts a file.
    pub fn create(path: &Path) -> Result<Self> {
        let name = path.display().to_string();
        let is_folder = path.is_dir() && !is_standard_output(path);
        if is_folder || path.file_name().is_none() || name.ends_with(std::path::is_separator) {
            refuse!("{name}: this is a folder; give a file name");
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
                reader_left: false,
            }),
            Err(error) if error.kind() == ErrorKind::NotFound => {
                refuse!("{name}: its folder does not exist, or takes no new files")
            }
            Err(error) => refuse!("{name}: cannot be written: {}", error.kind()),
        }
    }

    /// Puts the finished file in its place.
    pub fn finish(mut self) -> Result<()> {
        let mut commit = || -> io::Result<()> {
            self.flush()?;
            if let Some(temporary) = self.temporary.take() {
                self.writer.get_ref().sync_all()?;
                fs::rename(&temporary.0, &self.destination)?;
            }
            Ok(())
        };
        commit().map_err(|error| Error::Failure(error.to_string()).at(&self.name))
    }

    /// A reader that has seen enough, as `head` does, is no failure.
    fn unless_reader_left<T>(&mut self, result: io::Result<T>, instead: T) -> io::Result<T> {
        self.reader_left |=
            result.as_ref().is_err_and(|error| error.kind() == ErrorKind::BrokenPipe);
        if self.reader_left { Ok(instead) } else { result }
    }
}

impl Write for OutputFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let result = if self.reader_left { Ok(0) } else { self.writer.write(bytes) };
        self.unless_reader_left(result, bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        let result = self.writer.flush();
        self.unless_reader_left(result, ())
    }
}

fn unfinished() -> MutexGuard<'static, Vec<PathBuf>> {
    UNFINISHED.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The path of a temporary file. Dropping it removes the file, if that is still there.
#[derive(Debug)]
struct Temporary(PathBuf);

impl Drop for Temporary {
    fn drop(&mut self) {
        let _ = fs::remove_file(&self.0);
        unfinished().retain(|path| *path != self.0);
    }
}

fn create_beside(destination: &Path) -> io::Result<(File, Temporary)> {
    let earlier = match fs::metadata(destination) {
        Ok(earlier) if earlier.permissions().readonly() => {
            return Err(ErrorKind::PermissionDenied.into());
        }
        Ok(earlier) => Some(earlier.permissions()),
        Err(error) if error.kind() == ErrorKind::NotFound => None,
        Err(error) => return Err(error),
    };
    let folder = destination.parent().filter(|folder| !folder.as_os_str().is_empty());
    let name = destination.file_name().unwrap_or_default().to_string_lossy();
    let mut unfinished = unfinished();
    let (file, path) = tempfile::Builder::new()
        .prefix(&format!("{}.", name.chars().take(40).collect::<String>()))
        .suffix(".partial")
        .make_in(folder.unwrap_or(Path::new(".")), |path| File::create_new(path))?
        .keep()?;
    unfinished.push(path.clone());
    drop(unfinished);
    let temporary = Temporary(path);
    if let Some(permissions) = earlier {
        file.set_permissions(permissions)?;
    }
    Ok((file, temporary))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_failed_write_leaves_the_earlier_file_and_no_litter() {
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
