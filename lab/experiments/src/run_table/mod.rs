//! A sweep's table, which grows by a row at a time so that a killed sweep can go on.

mod lock;
mod merge;
mod reading;

use std::fs::File;
use std::io::{ErrorKind, Read, Seek, SeekFrom, Write};
use std::path::Path;
use std::time::{Duration, Instant};

use biotope_engine::files::OutputFile;
use biotope_engine::{Error, Result, Workers, refuse};
use lock::open_exclusively;
use reading::Rows;

use crate::{Row, Shard, Sweep, failure};

/// A row reaches the system at once, which a kill cannot undo, and the disk within this time.
const SYNC_EVERY: Duration = Duration::from_secs(10);

/// The table of one share of a sweep, being written.
pub struct RunTable<'a> {
    sweep: &'a Sweep,
    shard: Shard,
    name: String,
    out: csv::Writer<Box<dyn Write + Send + 'a>>,
    /// The same destination, if it is a file, and when it was last synced.
    file: Option<(File, Instant)>,
    rows: u64,
}

impl<'a> RunTable<'a> {
    /// A table that goes to a stream, and cannot be resumed.
    pub fn streaming(sweep: &'a Sweep, shard: Shard, out: impl Write + Send + 'a) -> Result<Self> {
        let mut run_table = Self::onto(sweep, shard, "the table".to_owned(), Box::new(out));
        run_table.write(sweep.header()).map(|()| run_table)
    }

    /// Starts the table, or takes up the one that is there and gives `take` its rows. A last row
    /// that was cut short is dropped. Any other file is refused, and left as it is.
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
        let trouble = |error: std::io::Error| failure(error).at(&name);
        let Some(mut file) = open_exclusively(path).map_err(trouble)? else {
            refuse!("{name}: another sweep is writing to it now");
        };
        let sweep = sweep.continuing(path);
        let (rows, length) =
            count_rows(sweep, shard, &file, take).map_err(|error| error.at(&name))?;
        truncate_to(&mut file, length)
            .and_then(|()| file.seek(SeekFrom::End(0)))
            .map_err(trouble)?;
        let out = Box::new(file.try_clone().map_err(trouble)?);
        let mut run_table = Self {
            rows,
            file: Some((file, Instant::now())),
            ..Self::onto(sweep, shard, name, out)
        };
        if length == 0 {
            run_table.write(sweep.header())?;
        }
        Ok(run_table)
    }

    /// Refuses what [`open`](Self::open) would, and changes nothing.
    pub fn check(sweep: &Sweep, shard: Shard, path: &Path) -> Result<()> {
        OutputFile::check(path)?;
        match path.is_file().then(|| File::open(path)) {
            Some(Ok(file)) => count_rows(sweep.continuing(path), shard, &file, |_| ()).map(drop),
            Some(Err(error)) => Err(failure(error)),
            None => Ok(()),
        }
        .map_err(|error| error.at(path.display()))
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
        self.out.write_record(cells).map_err(|error| failure(error).at(&self.name))?;
        self.out.flush().map_err(|error| match error.kind() {
            // The reader has seen enough, as `head` does.
            ErrorKind::BrokenPipe => Error::Interrupted,
            _ => failure(error).at(&self.name),
        })
    }

    fn sync(&mut self) -> Result<()> {
        if let Some((file, synced)) = &mut self.file {
            file.sync_data().map_err(|error| failure(error).at(&self.name))?;
            *synced = Instant::now();
        }
        Ok(())
    }
}

/// Whether a file starts otherwise than a table of this sweep does.
fn is_foreign(sweep: &Sweep, path: &Path) -> bool {
    let file = path.is_file().then(|| File::open(path).ok()).flatten();
    file.is_some_and(|file| Rows::new(sweep, file).and_then(|mut rows| rows.next()).is_err())
}

/// How many whole rows a file has, and how many of its bytes are to be kept.
fn count_rows(
    sweep: &Sweep,
    shard: Shard,
    file: &File,
    mut take: impl FnMut(&Row),
) -> Result<(u64, u64)> {
    let (mut rows, mut count) = (Rows::new(sweep, file)?, 0);
    while let Some(row) = rows.next()? {
        if row.run != shard.run(count) {
            refuse!(
                "line {}: run {} stands where shard {shard} has run {}. The file is of another \
                 shard, or rows have been moved; give another name",
                rows.line(),
                row.run,
                shard.run(count)
            );
        }
        take(&row);
        count += 1;
    }
    Ok((count, rows.sound_bytes()))
}

/// Cuts a file to `length`, and sees that it ends with a line break.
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
    /// The sweep that goes on with the table at `path`. That is this one, unless the table was begun
    /// when its input or grammar was read by an earlier [`ReaderVersion`](biotope_engine::files::ReaderVersion).
    pub fn continuing(&self, path: &Path) -> &Self {
        if !is_foreign(self, path) {
            return self;
        }
        self.earlier().iter().find(|sweep| !is_foreign(sweep, path)).unwrap_or(self)
    }
}
