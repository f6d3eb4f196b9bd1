//! [`TrialLog`]: the table of a calibration's trials. Rows are appended as trials finish, so that a
//! killed search can resume.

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

/// A set of parameter values, with the error of its runs against the observations.
#[derive(Debug, Clone)]
pub(super) struct Trial {
    /// Index of the search to which the trial belongs.
    pub search: u64,
    /// Index of the trial within its search.
    pub number: u64,
    pub values: Vec<Value>,
    /// The trial's error, or `None` if a run failed or a metric had no value.
    pub error: Option<f64>,
}

/// The completed trials of a [`Calibration`], with a cache of the results in earlier tables.
pub struct TrialLog {
    header: Vec<String>,
    /// The calibration's id, which ends every row.
    id: String,
    pub(super) trials: Vec<Trial>,
    /// Counts of the runs performed for this log, and of those that failed.
    pub(super) failures: Failures,
    /// The CSV line and error of each trial in earlier tables, by search index and trial number.
    earlier: HashMap<(u64, u64), (String, Option<f64>)>,
    file: Option<LogFile>,
}

struct LogFile {
    path: PathBuf,
    locked: LockedFile,
    /// The search index and number of each trial that the file held when it was opened.
    existing: Vec<(u64, u64)>,
}

impl TrialLog {
    /// Creates an empty log in memory.
    pub fn new(calibration: &Calibration) -> Self {
        let mut taken = Vec::from(["search", "trial", "error", "calibration"].map(String::from));
        calibration
            .ranges
            .iter()
            .for_each(|range| _ = distinct_name(&range.name, "_param", &mut taken));
        // Move `error` and `calibration` behind the parameters' columns.
        taken[2..].rotate_left(2);
        let (trials, failures, earlier) = Default::default();
        Self { header: taken, id: calibration.id.clone(), trials, failures, earlier, file: None }
    }

    /// Creates a log file, or resumes an existing one, dropping a truncated last row. A file that
    /// is not this calibration's log is rejected and left unchanged.
    pub fn open(calibration: &Calibration, path: &Path) -> Result<Self> {
        OutputFile::check(path)?;
        let open = || {
            let (mut log, mut bytes) = (Self::new(calibration), Vec::new());
            let Some(mut locked) = open_exclusively(path).map_err(Error::failure)? else {
                refuse!("another calibration is writing to it now");
            };
            locked.0.read_to_end(&mut bytes).map_err(Error::failure)?;
            let (existing, length) = log.load_rows(&bytes)?;
            let header = if length == 0 { log.header.join(",") + "\n" } else { String::new() };
            let file = &mut locked.0;
            let prepared = file.set_len(length as u64).and_then(|()| file.seek(SeekFrom::End(0)));
            prepared.and_then(|_| file.write_all(header.as_bytes())).map_err(Error::failure)?;
            Ok(Self { file: Some(LogFile { path: path.into(), locked, existing }), ..log })
        };
        open().map_err(|error: Error| error.in_file(path.display()))
    }

    /// Loads the trials in another table of the same calibration, so that they need not be run.
    pub fn learn_from(&mut self, path: &Path) -> Result<()> {
        self.load_rows(InputFile::read(path)?.bytes())
            .map(drop)
            .map_err(|error| error.in_file(path.display()))
    }

    /// Caches the complete rows of a table. Returns their search indices and trial numbers, and the
    /// table's length in bytes up to the end of the last one.
    fn load_rows(&mut self, bytes: &[u8]) -> Result<(Vec<(u64, u64)>, usize)> {
        let (text, header) = (String::from_utf8_lossy(bytes), self.header.join(","));
        let whole = &text[..text.rfind('\n').map_or(0, |end| end + 1)];
        let (mut lines, mut existing) = (whole.lines(), Vec::new());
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
            existing.push(key);
            self.earlier.insert(key, (line.to_owned(), error));
        }
        Ok((existing, whole.len()))
    }

    fn line_of(&self, trial: &Trial, error: Option<f64>) -> String {
        let values = Vec::from_iter(trial.values.iter().map(ToString::to_string)).join(",");
        let error = error.map(|error| error.to_string()).unwrap_or_default();
        format!("{},{},{values},{error},{}", trial.search, trial.number, self.id)
    }

    /// Looks up a trial's error in the earlier tables. The outer `None` means that they lack the
    /// trial, and the inner that it had no result. Fails if the stored row has other values.
    pub(super) fn cached_error(&self, trial: &Trial) -> Result<Option<Option<f64>>> {
        match self.earlier.get(&(trial.search, trial.number)) {
            Some((line, error)) if *line != self.line_of(trial, *error) => refuse!(
                "trial {} of search {} is not as the calibration wrote it; remove its line and all after it",
                trial.number,
                trial.search
            ),
            known => Ok(known.map(|own| own.1)),
        }
    }

    /// Records a trial, and appends it to the file unless that already holds it.
    pub(super) fn add(&mut self, trial: Trial) -> Result<()> {
        let line = self.line_of(&trial, trial.error) + "\n";
        if let Some(LogFile { path, locked, existing }) = &mut self.file {
            match existing.get(self.trials.len()) {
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

    /// The number of trials that the log's file held when it was opened.
    pub fn resumed_trials(&self) -> usize {
        self.file.as_ref().map_or(0, |file| file.existing.len())
    }

    /// Describes how many runs failed and why the first did, or returns `None` if none failed.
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

    /// Returns a row for each trial: its `search` and `trial`, its values, its `error`, and the
    /// `calibration`'s id.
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
