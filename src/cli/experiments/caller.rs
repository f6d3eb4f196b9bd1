//! [`Caller`]: the interface through which an experiment reports progress and results, and its
//! implementation for the terminal.

use std::sync::{Mutex, MutexGuard, PoisonError};

use biotope_engine::{Error, Interrupt, Result, Table};

use super::slurm::text;
use crate::cli::progress::{Progress, ProgressNotes};
use crate::cli::{stopping, terminal};

/// The receiver of an experiment's progress and results: the terminal, or an embedding program.
pub trait Caller: Send + Sync {
    /// Returns the command with which a cluster's jobs start `biotope`.
    fn program(&self) -> Result<Vec<String>>;

    /// Called when work starts. Raising `interrupt` stops that work without losing finished
    /// results.
    fn begin(&self, interrupt: &Interrupt);

    /// Reports how much of the work is done, in some `unit` such as "runs".
    fn progress(&self, done: u64, total: u64, unit: &'static str);

    /// Shows the user a note.
    fn note(&self, text: &str);

    /// Shows the user the result as text.
    fn print(&self, text: String) -> Result<()>;

    /// Whether the caller takes the results as [tables](Self::table). If so, all rows are kept in
    /// memory, and none are printed.
    fn takes_tables(&self) -> bool;

    /// Receives one of the results as a named table. A caller that takes no tables ignores it.
    fn table(&self, name: &'static str, table: Table);
}

/// The caller for the `biotope` command, which prints to the terminal and stops on signals.
#[derive(Default)]
pub struct Terminal {
    /// The command that started the program, or `None` to use the current executable.
    program: Option<Vec<String>>,
    progress: Mutex<Option<Progress>>,
    slow_step_notes: Mutex<Option<ProgressNotes>>,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Terminal {
    pub fn started_by(program: Vec<String>) -> Self {
        Self { program: Some(program), ..Self::default() }
    }
}

impl Caller for Terminal {
    fn program(&self) -> Result<Vec<String>> {
        let own_file = || Ok(vec![text(&std::env::current_exe().map_err(Error::failure)?)?]);
        self.program.clone().map_or_else(own_file, Ok)
    }

    fn begin(&self, interrupt: &Interrupt) {
        stopping::at_once_on_signal(interrupt.clone());
        *lock(&self.slow_step_notes) = Some(ProgressNotes::start("this step", interrupt.clone()));
    }

    fn progress(&self, done: u64, total: u64, unit: &'static str) {
        lock(&self.progress).get_or_insert_with(|| Progress::new(total, unit)).show(done);
    }

    fn note(&self, text: &str) {
        lock(&self.progress).take();
        terminal::remark("note", text);
    }

    fn print(&self, text: String) -> Result<()> {
        lock(&self.progress).take();
        terminal::print(text)
    }

    fn takes_tables(&self) -> bool {
        false
    }

    fn table(&self, _: &'static str, _: Table) {}
}
