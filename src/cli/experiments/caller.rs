//! Whoever has asked for an experiment, and hears how it goes.

use std::sync::{Mutex, MutexGuard, PoisonError};

use biotope_engine::{Error, Interrupt, Result, Table};

use super::slurm::text;
use crate::cli::progress::{Progress, ProgressNotes};
use crate::cli::{stopping, terminal};

/// The terminal, or a program that has the command line embedded.
pub trait Caller: Send + Sync {
    /// The command that starts the `biotope` command, for a cluster's jobs.
    fn program(&self) -> Result<Vec<String>>;

    /// Called when work starts that raising this interrupt stops, with nothing lost.
    fn begin(&self, interrupt: &Interrupt);

    /// Reports how much of the work is done, in some `unit` such as "runs".
    fn progress(&self, done: u64, total: u64, unit: &'static str);

    /// Passes on a remark.
    fn note(&self, text: &str);

    /// Passes on the result in words.
    fn print(&self, text: String) -> Result<()>;

    /// Whether it takes the results as [tables](Self::table). All rows are then kept in memory, and none are printed.
    fn takes_tables(&self) -> bool;

    /// Hands over one of the results, if it takes them.
    fn table(&self, name: &'static str, table: Table);
}

/// The user of the `biotope` command.
#[derive(Default)]
pub struct Terminal {
    /// The command that has started the program, unless that is its own file.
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
