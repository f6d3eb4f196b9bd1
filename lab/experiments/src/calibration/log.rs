//! The table of a calibration's trials, which grows by a row at a time so that a killed search can go on.

use std::collections::HashMap;
use std::io::{Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use biotope_engine::files::{InputFile, OutputFile};
use biotope_engine::params::Value;
use biotope_engine::{Column, Error, Result, Table, refuse};
use biotope_export::distinct_name;

use super::Calibration;
use crate::Failures;
use crate::run_table::lock::{LockedFile, open_exclusively};
use crate::tables::value_column;

/// One set of values, and how far its runs were from the observations.
#[derive(Debug, Clone)]
pub(super) struct Trial {
    pub search: u64,
    /// The trial's place in its search, from 0.
    pub number: u64,
    pub values: Vec<Value>,
    /// `None` if a run has failed, or a metric had no value.
    pub error: Option<f64>,
}

/// The trials of a [`Calibration`]: those that are done, and those that earlier tables hold.
pub struct TrialLog {
    header: Vec<String>,
    id: String,
    pub(super) trials: Vec<Trial>,
    /// The runs that have been done for this log, and those that have failed.
    pub(super) failures: Failures,
    /// The line and the error of each earlier trial, by its search and number.
    earlier: HashMap<(u64, u64), (String, Option<f64>)>,
    file: Option<LogFile>,
}

struct LogFile {
    path: PathBuf,
    locked: LockedFile,
    /// The search and number of each trial that it held when it was opened.
    held: Vec<(u64, u64)>,
}

impl TrialLog {
    /// A log in memory.
    pub fn new(calibration: &Calibration) -> Self {
        let mut taken = Vec::from(["search", "trial", "error", "calibration"].map(String::from));
        calibration
            .ranges
            .iter()
            .for_each(|range| _ = distinct_name(&range.name, "_param", &mut taken));
        taken[2..].rotate_left(2);
        let (trials, failures, earlier) = Default::default();
        Self { header: taken, id: calibration.id.clone(), trials, failures, earlier, file: None }
    }

    /// Starts a log in a file, or takes up the one that is there. A last row that was cut short is dropped. Any other file
    /// is refused, and left as it is.
    pub fn open(calibration: &Calibration, path: &Path) -> Result<Self> {
        OutputFile::check(path)?;
        let open = || {
            let (mut log, mut bytes) = (Self::new(calibration), Vec::new());
            let Some(mut locked) = open_exclusively(path).map_err(Error::failure)? else {
                refuse!("another calibration is writing to it now");
            };
            locked.0.read_to_end(&mut bytes).map_err(Error::failure)?;
            let (held, length) = log.take_in(&bytes)?;
            let header = if length == 0 { log.header.join(",") + "\n" } else { String::new() };
            let file = &mut locked.0;
            let prepared = file.set_len(length as u64).and_then(|()| file.seek(SeekFrom::End(0)));
            prepared.and_then(|_| file.write_all(header.as_bytes())).map_err(Error::failure)?;
            Ok(Self { file: Some(LogFile { path: path.into(), locked, held }), ..log })
        };
        open().map_err(|error: Error| error.in_file(path.display()))
    }

    /// Learns the trials in another table of the same calibration.
    pub fn learn_from(&mut self, path: &Path) -> Result<()> {
        self.take_in(InputFile::read(path)?.bytes())
            .map(drop)
            .map_err(|error| error.in_file(path.display()))
    }

    /// Learns the whole rows of a table. Returns their searches and numbers, and the length of the table up to their end.
    fn take_in(&mut self, bytes: &[u8]) -> Result<(Vec<(u64, u64)>, usize)> {
        let (text, header) = (String::from_utf8_lossy(bytes), self.header.join(","));
        let whole = &text[..text.rfind('\n').map_or(0, |end| end + 1)];
        let (mut lines, mut held) = (whole.lines(), Vec::new());
        if lines.next().map_or(
            !header.starts_with(&*text) || !text.is_empty() && !text.contains(','),
            |first| first != header,
        ) {
            refuse!(
                "it is not a table of this calibration, whose header is {header}; give another name, or remove the file"
            );
        }
        for (index, line) in lines.enumerate() {
            let cells = Vec::from_iter(line.split(','));
            let parsed = match cells[..] {
                [.., id] if cells.len() == self.header.len() && id != self.id => refuse!(
                    "it belongs to another calibration: the set-up, the observations or a flag differs. Give another name, or remove the file"
                ),
                [search, number, .., error, _] if cells.len() == self.header.len() => {
                    let error =
                        if error.is_empty() { Some(None) } else { error.parse().ok().map(Some) };
                    search.parse().ok().zip(number.parse().ok()).zip(error)
                }
                _ => None,
            };
            let Some((key, error)) = parsed else {
                refuse!(
                    "line {} is not as the calibration wrote it; remove that line and all after it",
                    index + 2
                );
            };
            held.push(key);
            self.earlier.insert(key, (line.to_owned(), error));
        }
        Ok((held, whole.len()))
    }

    fn line_of(&self, trial: &Trial, error: Option<f64>) -> String {
        let values = Vec::from_iter(trial.values.iter().map(ToString::to_string)).join(",");
        let error = error.map(|error| error.to_string()).unwrap_or_default();
        format!("{},{},{values},{error},{}", trial.search, trial.number, self.id)
    }

    /// The error that an earlier table has for a trial, if one has the trial.
    pub(super) fn recall(&self, trial: &Trial) -> Result<Option<Option<f64>>> {
        match self.earlier.get(&(trial.search, trial.number)) {
            Some((line, error)) if *line != self.line_of(trial, *error) => refuse!(
                "trial {} of search {} is not as the calibration wrote it; remove its line and all after it",
                trial.number,
                trial.search
            ),
            known => Ok(known.map(|own| own.1)),
        }
    }

    pub(super) fn add(&mut self, trial: Trial) -> Result<()> {
        let line = self.line_of(&trial, trial.error) + "\n";
        if let Some(LogFile { path, locked, held }) = &mut self.file {
            match held.get(self.trials.len()) {
                None => locked.0.write_all(line.as_bytes()).map_err(Error::failure),
                Some(&key) if key == (trial.search, trial.number) => Ok(()),
                Some(_) => Err(Error::input(
                    "the file is of another shard, or rows have been moved; give another name",
                )),
            }
            .map_err(|error| error.in_file(path.display()))?;
        }
        self.trials.push(trial);
        Ok(())
    }

    pub(super) fn sync(&self) -> Result<()> {
        self.file.iter().try_for_each(|file| {
            file.locked
                .0
                .sync_data()
                .map_err(|error| Error::failure(error).in_file(file.path.display()))
        })
    }

    /// The number of trials that its file held when it was opened.
    pub fn resumed_trials(&self) -> usize {
        self.file.as_ref().map_or(0, |file| file.held.len())
    }

    /// How many of the runs for this log have failed, and why the first did, if any.
    pub fn failure_report(&self) -> Option<String> {
        self.failures.report()
    }

    /// The first trial with the least error, and that error.
    pub(super) fn best(&self) -> Option<(&Trial, f64)> {
        self.trials
            .iter()
            .filter_map(|trial| Some((trial, trial.error?)))
            .min_by(|a, b| a.1.total_cmp(&b.1))
    }

    /// A row for each trial: its `search` and `trial`, its values, its `error`, and the `calibration`'s id.
    pub fn table(&self) -> Table {
        let whole = |of: fn(&Trial) -> u64| Column::Whole(self.trials.iter().map(of).collect());
        let values = (0..self.header.len() - 4).map(|index| {
            value_column(&Vec::from_iter(self.trials.iter().map(|trial| &trial.values[index])))
        });
        let errors = Column::OptionalDouble(self.trials.iter().map(|trial| trial.error).collect());
        let ids = Column::Text(vec![self.id.clone(); self.trials.len()]);
        let columns = [whole(|trial| trial.search), whole(|trial| trial.number)]
            .into_iter()
            .chain(values)
            .chain([errors, ids]);
        Table::new(self.header.iter().cloned().zip(columns))
    }
}
