//! The browser's version of `output.rs`. A file is buffered in memory and handed to [`storage`] in
//! one piece, so it is never seen half written.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use super::storage;
use crate::{Error, Result};

/// A file writer that buffers in memory and hands the file to the page on [`finish`](Self::finish).
#[derive(Debug)]
pub struct OutputFile {
    path: PathBuf,
    bytes: Vec<u8>,
}

impl OutputFile {
    /// Always false, as a browser has no pipes or devices.
    pub fn is_stream(_: &Path) -> bool {
        false
    }

    /// Returns `path` unchanged, as a browser has no symbolic links.
    pub fn destination(path: &Path) -> PathBuf {
        path.to_owned()
    }

    /// Creates the file at `path`, calls `content` to fill it, and [finishes](Self::finish) it.
    /// Errors are prefixed with the path.
    pub fn write(path: &Path, content: impl FnOnce(&mut Self) -> Result<()>) -> Result<()> {
        let mut file = Self::create(path)?;
        content(&mut file).map_err(|error| error.in_file(path.display()))?;
        file.finish()
    }

    /// Starts writing the file at `path`. Nothing is stored until [`finish`](Self::finish).
    pub fn create(path: &Path) -> Result<Self> {
        Ok(Self { path: path.to_owned(), bytes: Vec::new() })
    }

    /// Hands the completed file to the page, which stores it or offers it as a download.
    pub fn finish(self) -> Result<()> {
        storage::write(&self.path, &self.bytes)
            .map_err(|error| Error::failure(error).in_file(self.path.display()))
    }
}

impl Write for OutputFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        // Report running out of memory as an error, since an abort would end the run too.
        self.bytes.try_reserve(bytes.len())?;
        self.bytes.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
