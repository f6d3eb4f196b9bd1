//! [`RunTable`]: a sweep's CSV table. Rows are appended as runs finish, so that a killed sweep can
//! resume.

#[cfg_attr(target_family = "wasm", allow(dead_code, reason = "a browser has no files"))]
pub(crate) mod lock;
#[cfg(not(target_family = "wasm"))]
mod merge;
#[cfg(not(target_family = "wasm"))]
mod on_disk;
mod reading;

use std::io::{ErrorKind, Read, Write};
use std::time::{Duration, Instant};

use biotope_engine::{Error, Result, Workers};
use lock::LockedFile;
use reading::Rows;

use crate::{Row, Shard, Sweep};

/// Interval after which the next row triggers a sync to disk. Each row is flushed to the operating
/// system at once, so killing the process does not lose it.
const SYNC_EVERY: Duration = Duration::from_secs(10);

/// A writer for the table of one shard of a sweep.
pub struct RunTable<'a> {
    sweep: &'a Sweep,
    shard: Shard,
    /// The destination's name, for error messages.
    name: String,
    out: csv::Writer<Box<dyn Write + Send + 'a>>,
    /// The locked file behind `out`, if there is one, and the time of its last sync.
    file: Option<(LockedFile, Instant)>,
    rows: u64,
}

impl<'a> RunTable<'a> {
    /// Starts a table that is written to a stream, and so cannot be resumed.
    pub fn streaming(sweep: &'a Sweep, shard: Shard, out: impl Write + Send + 'a) -> Result<Self> {
        let mut run_table = Self::with_writer(sweep, shard, "the table".to_owned(), Box::new(out));
        run_table.write(sweep.header()).map(|()| run_table)
    }

    /// Starts a table that is written to a stream, and copies into it the complete rows of an
    /// `earlier` table. Each of those rows is also passed to `take`.
    #[doc(hidden)]
    pub fn resuming(
        sweep: &'a Sweep,
        earlier: &[u8],
        out: impl Write + Send + 'a,
        mut take: impl FnMut(&Row),
    ) -> Result<Self> {
        let mut rows = Vec::new();
        count_rows(sweep, Shard::WHOLE, earlier, |row| rows.push(row.clone()))?;
        let mut run_table = Self::streaming(sweep, Shard::WHOLE, out)?;
        rows.iter().try_for_each(|row| run_table.add(row).map(|()| take(row)))?;
        Ok(run_table)
    }

    fn with_writer(
        sweep: &'a Sweep,
        shard: Shard,
        name: String,
        out: Box<dyn Write + Send + 'a>,
    ) -> Self {
        Self { sweep, shard, name, out: csv::Writer::from_writer(out), file: None, rows: 0 }
    }

    /// The sweep whose rows the table holds, as chosen by [`Sweep::continuing`].
    pub fn sweep(&self) -> &'a Sweep {
        self.sweep
    }

    /// The number of rows in the table.
    pub fn rows(&self) -> u64 {
        self.rows
    }

    /// Performs the missing runs, and passes each row to `take` once it has been written.
    pub fn fill(&mut self, workers: &Workers, mut take: impl FnMut(&Row) + Send) -> Result<()> {
        let (sweep, shard, done) = (self.sweep, self.shard, self.rows);
        let add = |row: Row| self.add(&row).map(|()| take(&row));
        let outcome = sweep.perform_all(shard, done, workers, add);
        outcome.and(self.sync())
    }

    fn add(&mut self, row: &Row) -> Result<()> {
        self.write(row.cells(self.sweep))?;
        self.rows += 1;
        let is_due = self.file.as_ref().is_some_and(|(_, synced)| synced.elapsed() > SYNC_EVERY);
        if is_due { self.sync() } else { Ok(()) }
    }

    fn write(&mut self, cells: Vec<String>) -> Result<()> {
        self.out.write_record(cells).map_err(|error| Error::failure(error).in_file(&self.name))?;
        self.out.flush().map_err(|error| match error.kind() {
            // The reader has closed the pipe, as `head` does.
            ErrorKind::BrokenPipe => Error::Interrupted,
            _ => Error::failure(error).in_file(&self.name),
        })
    }

    fn sync(&mut self) -> Result<()> {
        if let Some((LockedFile(file), synced)) = &mut self.file {
            file.sync_data().map_err(|error| Error::failure(error).in_file(&self.name))?;
            *synced = Instant::now();
        }
        Ok(())
    }
}

/// Validates an existing table, and passes its rows to `take`. Returns the number of complete rows,
/// and the length in bytes up to the end of the last one.
fn count_rows(
    sweep: &Sweep,
    shard: Shard,
    file: impl Read,
    mut take: impl FnMut(&Row),
) -> Result<(u64, u64)> {
    let (mut rows, mut count) = (Rows::new(sweep, file)?, 0);
    while let Some(row) = rows.next()? {
        if row.run != shard.run(count) {
            let message = format!(
                "run {} stands where shard {shard} has run {}. The file is of another \
                 shard, or rows have been moved; give another name",
                row.run,
                shard.run(count)
            );
            return Err(Error::input(message).at_line(rows.location()));
        }
        take(&row);
        count += 1;
    }
    Ok((count, rows.valid_bytes()))
}
