//! Files that appear whole or not at all, in a browser.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use super::storage;
use crate::{Error, Result};

/// A file being written. It grows in memory, and is handed to the page on [`finish`](Self::finish).
#[derive(Debug)]
pub struct OutputFile {
    path: PathBuf,
    bytes: Vec<u8>,
}

impl OutputFile {
    /// Writes a whole file.
    pub fn write(path: &Path, content: impl FnOnce(&mut Self) -> Result<()>) -> Result<()> {
        let mut file = Self::create(path)?;
        content(&mut file).map_err(|error| error.at(path.display()))?;
        file.finish()
    }

    /// Starts a file.
    pub fn create(path: &Path) -> Result<Self> {
        Ok(Self { path: path.to_owned(), bytes: Vec::new() })
    }

    /// Puts the finished file in its place.
    pub fn finish(self) -> Result<()> {
        storage::write(&self.path, &self.bytes)
            .map_err(|error| Error::Failure(error.to_string()).at(self.path.display()))
    }
}

impl Write for OutputFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        // A file that does not fit is an error, and the run goes on.
        self.bytes.try_reserve(bytes.len())?;
        self.bytes.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
