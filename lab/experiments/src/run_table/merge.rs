//! Joins the shards' tables into one, by a streaming k-way merge on the run number.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};

use biotope_engine::{Error, Result};

use super::{Rows, RunTable};
use crate::Row;

impl RunTable<'_> {
    /// Appends the missing rows from other tables of the same sweep, and passes each to `take`.
    /// `parts` may be in any order and may overlap. Fails at the first run that none of them has.
    pub fn merge(&mut self, parts: &[PathBuf], mut take: impl FnMut(&Row)) -> Result<()> {
        if self.rows == 0 {
            self.sweep = parts.iter().fold(self.sweep, |sweep, path| sweep.continuing(path));
        }
        let (mut readers, mut queue) = (Vec::new(), BinaryHeap::new());
        for (number, path) in parts.iter().enumerate() {
            if !path.is_file() {
                return Err(Error::input("there is no such file").in_file(path.display()));
            }
            let first = Rows::new(self.sweep, ReopeningReader { path, offset: 0 })
                .and_then(|mut rows| Ok((rows.next()?, rows)));
            let (row, rows) = first.map_err(|error| error.in_file(path.display()))?;
            queue.extend(row.as_ref().map(|row| Reverse((row.run, number))));
            readers.push((row, rows));
        }
        while let Some(Reverse((run, number))) =
            queue.pop().filter(|next| next.0.0 <= self.next_run())
        {
            let (row, rows) = &mut readers[number];
            if let Some(row) = row.as_ref().filter(|_| run == self.next_run()) {
                self.add(row)?;
                take(row);
            }
            *row = rows.next().map_err(|error| error.at(parts[number].display()))?;
            queue.extend(row.as_ref().map(|row| Reverse((row.run, number))));
        }
        self.sync()?;
        if self.next_run() < self.sweep.runs() {
            return Err(Error::input(format!(
                "run {} is in none of the {} tables; finish its shard, and merge again",
                self.next_run(),
                parts.len()
            )));
        }
        Ok(())
    }

    /// Returns the number of the next run that the table needs.
    fn next_run(&self) -> u64 {
        self.shard.run(self.rows)
    }
}

/// A reader that reopens its file for each read, since there may be more shards than the limit on
/// open files.
struct ReopeningReader<'a> {
    path: &'a Path,
    offset: u64,
}

impl Read for ReopeningReader<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let mut file = File::open(self.path)?;
        file.seek(SeekFrom::Start(self.offset))?;
        file.read(buffer).inspect(|&count| self.offset += count as u64)
    }
}
