//! A sweep's table, which grows by a row at a time so that a killed sweep can go on.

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

/// A row reaches the system at once, which a kill cannot undo, and the disk within this time.
const SYNC_EVERY: Duration = Duration::from_secs(10);

/// The table of one share of a sweep, being written.
pub struct RunTable<'a> {
    sweep: &'a Sweep,
    shard: Shard,
    name: String,
    out: csv::Writer<Box<dyn Write + Send + 'a>>,
    /// The same destination, if it is a file, and when it was last synced.
    file: Option<(LockedFile, Instant)>,
    rows: u64,
}

impl<'a> RunTable<'a> {
    /// A table that goes to a stream, and cannot be resumed.
    pub fn streaming(sweep: &'a Sweep, shard: Shard, out: impl Write + Send + 'a) -> Result<Self> {
        let mut run_table = Self::onto(sweep, shard, "the table".to_owned(), Box::new(out));
        run_table.write(sweep.header()).map(|()| run_table)
    }

    /// A table that goes to a stream, and starts with the whole rows of an `earlier` one. It gives
    /// `take` those rows.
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

    fn onto(sweep: &'a Sweep, shard: Shard, name: String, out: Box<dyn Write + Send + 'a>) -> Self {
        Self { sweep, shard, name, out: csv::Writer::from_writer(out), file: None, rows: 0 }
    }

    /// The sweep whose rows it takes, which is the one that [continues](Sweep::continuing) it.
    pub fn sweep(&self) -> &'a Sweep {
        self.sweep
    }

    /// How many rows it has.
    pub fn rows(&self) -> u64 {
        self.rows
    }

    /// Does the runs that it lacks, and gives `take` each row once that is written.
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
            // The reader has seen enough, as `head` does.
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

/// How many whole rows a file has, and how many of its bytes are to be kept.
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
    Ok((count, rows.sound_bytes()))
}
