//! Files that appear whole or not at all.

use std::fs::{self, File, OpenOptions};
use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::{Path, PathBuf};

use tempfile::TempPath;

use crate::{Error, Result, refuse};

/// A file being written. It grows under a temporary name beside its destination and takes that
/// place on [`finish`](Self::finish), so an earlier file survives any failure.
/// Pipes and devices, such as `/dev/stdout`, are written directly.
#[derive(Debug)]
pub struct OutputFile {
    writer: BufWriter<File>,
    temporary: Option<TempPath>,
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

    /// Writes a whole file.
    pub fn write(path: &Path, content: impl FnOnce(&mut Self) -> Result<()>) -> Result<()> {
        let mut file = Self::create(path)?;
        content(&mut file).map_err(|error| error.at(&file.name))?;
        file.finish()
    }

    /// Starts a file.
    pub fn create(path: &Path) -> Result<Self> {
        let name = path.display().to_string();
        if path.is_dir() || path.file_name().is_none() || name.ends_with(std::path::is_separator) {
            refuse!("{name}: this is a folder; give a file name");
        }
        // Replace the file that a link points to, not the link.
        let destination = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
        let opened = if is_stream(path) {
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
                temporary.persist(&self.destination)?;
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

fn is_stream(path: &Path) -> bool {
    let standard =
        ["/dev/stdout", "/dev/stderr", "/dev/fd"].iter().any(|name| path.starts_with(name));
    standard || fs::metadata(path).is_ok_and(|file| !file.is_file() && !file.is_dir())
}

fn create_beside(destination: &Path) -> io::Result<(File, TempPath)> {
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
    let (file, temporary) = tempfile::Builder::new()
        .prefix(&format!("{}.", name.chars().take(40).collect::<String>()))
        .suffix(".partial")
        .make_in(folder.unwrap_or(Path::new(".")), |path| File::create_new(path))?
        .into_parts();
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
}
