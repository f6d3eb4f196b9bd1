//! Opens and resumes a sweep's table on disk, including tables that earlier releases began.

use std::fs::File;
use std::io::{BufRead, BufReader, Read, Seek, SeekFrom, Write};
use std::path::Path;
use std::time::Instant;

use biotope_engine::files::OutputFile;
use biotope_engine::{Error, Result};

use super::lock::open_exclusively;
use super::reading::Rows;
use super::{RunTable, count_rows};
use crate::{Row, Shard, Sweep};

impl<'a> RunTable<'a> {
    /// Creates the table, or resumes an existing one and passes its rows to `take`. A truncated
    /// last row is dropped. A file of another sweep or shard is rejected and left unchanged.
    pub fn open(
        sweep: &'a Sweep,
        shard: Shard,
        path: &Path,
        take: impl FnMut(&Row),
    ) -> Result<Self> {
        if OutputFile::is_stream(path) {
            return Self::streaming(sweep, shard, OutputFile::create(path)?);
        }
        OutputFile::check(path)?;
        let name = path.display().to_string();
        let io_error = |error: std::io::Error| Error::failure(error).at(&name);
        let Some(mut locked) = open_exclusively(path).map_err(io_error)? else {
            return Err(Error::input("another sweep is writing to it now").in_file(name));
        };
        let (sweep, file) = (sweep.continuing(path), &mut locked.0);
        let (rows, length) =
            count_rows(sweep, shard, &*file, take).map_err(|error| error.at(&name))?;
        truncate_to(file, length).and_then(|()| file.seek(SeekFrom::End(0))).map_err(io_error)?;
        let out = Box::new(file.try_clone().map_err(io_error)?);
        let mut run_table = Self {
            rows,
            file: Some((locked, Instant::now())),
            ..Self::with_writer(sweep, shard, name, out)
        };
        if length == 0 {
            run_table.write(sweep.header())?;
        }
        Ok(run_table)
    }

    /// Checks that the file is one that [`open`](Self::open) could resume, without changing it.
    pub fn check(sweep: &Sweep, shard: Shard, path: &Path) -> Result<()> {
        OutputFile::check(path)?;
        match path.is_file().then(|| File::open(path)) {
            Some(Ok(file)) => count_rows(sweep.continuing(path), shard, &file, |_| ()).map(drop),
            Some(Err(error)) => Err(Error::failure(error)),
            None => Ok(()),
        }
        .map_err(|error| error.in_file(path.display()))
    }
}

/// Returns whether a file exists and its header or first row does not belong to `sweep`.
fn is_foreign(sweep: &Sweep, path: &Path) -> bool {
    let file = path.is_file().then(|| File::open(path).ok()).flatten();
    file.is_some_and(|file| Rows::new(sweep, file).and_then(|mut rows| rows.next()).is_err())
}

/// Truncates a file to `length` bytes, and ensures that it ends with a complete line break.
fn truncate_to(file: &mut File, length: u64) -> std::io::Result<()> {
    let mut last = [0; 2];
    if length > 0 {
        file.seek(SeekFrom::Start(length - 1))?;
        let read = file.read(&mut last)?;
        if last[..read] == *b"\r\n" {
            return file.set_len(length + 1);
        }
    }
    file.set_len(length)?;
    file.seek(SeekFrom::End(0))?;
    if length > 0 && last[0] != b'\n' { file.write_all(b"\n") } else { Ok(()) }
}

impl Sweep {
    /// Returns the sweep with which to resume the table at `path`. That is `self`, unless the table
    /// was begun by an earlier release that read the input or grammar differently.
    pub fn continuing(&self, path: &Path) -> &Self {
        if !is_foreign(self, path) {
            return self;
        }
        self.earlier().iter().find(|sweep| !is_foreign(sweep, path)).unwrap_or(self)
    }

    /// Returns this sweep without the metrics that its scene has gained since the table at `path`
    /// was begun, or `None` if there are none or the file is not a table of this sweep.
    pub fn with_metrics_of(&self, path: &Path) -> Option<Self> {
        if !is_foreign(self.continuing(path), path) {
            return None;
        }
        let mut header = String::new();
        BufReader::new(File::open(path).ok()?.take(1 << 20)).read_line(&mut header).ok()?;
        let narrowed = self.narrowed_to(&Vec::from_iter(header.trim_end().split(',')))?;
        (!is_foreign(&narrowed, path)).then_some(narrowed)
    }
}
