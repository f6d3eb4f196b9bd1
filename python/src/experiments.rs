//! Sweeps, sensitivity analyses and calibrations, as the command line does them.

use std::ffi::OsString;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use biotope::embedding::{Caller, Given, Request};
use biotope_engine::{Interrupt, Result, Table};
use pyo3::prelude::*;

use crate::errors::exception;
use crate::tables::{self, Columns, Scalar};
use crate::targets::{CATALOG, Source};
use crate::waiting::wait_for;

/// Keeps what an experiment says, until Python's thread takes it.
struct Mailbox {
    program: Vec<String>,
    contents: Mutex<Contents>,
}

#[derive(Default)]
struct Contents {
    progress: Option<(u64, u64, &'static str)>,
    notes: Vec<String>,
    printed: String,
    tables: Vec<(&'static str, Table)>,
}

impl Mailbox {
    fn contents(&self) -> MutexGuard<'_, Contents> {
        self.contents.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn pass_on_notes(&self, py: Python<'_>, note: &Py<PyAny>) -> PyResult<()> {
        let notes = std::mem::take(&mut self.contents().notes);
        notes.into_iter().try_for_each(|text| note.call1(py, (text,)).map(drop))
    }
}

impl Caller for Mailbox {
    fn program(&self) -> Result<Vec<String>> {
        Ok(self.program.clone())
    }

    fn begin(&self, _: &Interrupt) {}

    fn progress(&self, done: u64, total: u64, unit: &'static str) {
        self.contents().progress = Some((done, total, unit));
    }

    fn note(&self, text: &str) {
        self.contents().notes.push(text.to_owned());
    }

    fn print(&self, text: String) -> Result<()> {
        self.contents().printed += &text;
        Ok(())
    }

    fn takes_tables(&self) -> bool {
        true
    }

    fn table(&self, name: &'static str, table: Table) {
        self.contents().tables.push((name, table));
    }
}

/// Does the experiment that `arguments` ask for, and returns what the command would print, and its tables by name. A
/// `target` or a `table` takes the place of the file that the arguments would name.
#[pyfunction]
pub fn experiment(
    py: Python<'_>,
    arguments: Vec<OsString>,
    target: Option<Source>,
    table: Option<Vec<(String, Vec<Scalar>)>>,
    program: Vec<String>,
    progress: Py<PyAny>,
    note: Py<PyAny>,
) -> PyResult<(String, Vec<(&'static str, Columns)>)> {
    let (request, table) = (
        Request::parse(arguments).map_err(exception)?,
        table.map(tables::from_python).transpose()?,
    );
    let (workers, mailbox) =
        (request.workers(), Arc::new(Mailbox { program, contents: Mutex::default() }));
    let perform = || {
        let target = target.map(|source| source.open(&workers)).transpose()?;
        request.perform(&CATALOG, &workers, Given { target, table }, mailbox.clone())
    };
    let outcome = wait_for(py, workers.interrupt(), perform, |py| {
        mailbox.pass_on_notes(py, &note)?;
        let latest = mailbox.contents().progress;
        latest.map_or(Ok(()), |latest| progress.call1(py, latest).map(drop))
    });
    mailbox.pass_on_notes(py, &note).and(outcome)?;
    let Contents { printed, tables, .. } = std::mem::take(&mut *mailbox.contents());
    let tables = tables.into_iter().map(|(name, table)| Ok((name, tables::to_python(py, table)?)));
    Ok((printed, tables.collect::<PyResult<_>>()?))
}
