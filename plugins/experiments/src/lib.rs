//! Biotope as an instrument: a [`Sweep`] of many runs, its [`Ledger`], [`Summary`] and [`Chart`],
//! and the ways to keep a set-up or hand it to a shell. It knows no topic.

mod axis;
mod chart;
mod command_line;
mod crew;
mod ledger;
mod presets;
mod row;
mod share;
mod signals;
mod slurm;
mod summary;
mod sweep;
mod tally;
#[cfg(test)]
mod tests;

pub use axis::Axis;
pub use chart::{Chart, Mark};
pub use command_line::{command_line, shell_words, sweep_command_line};
pub use ledger::Ledger;
pub use presets::OwnPresets;
pub use row::{Failures, Row};
pub use share::Share;
#[doc(hidden)]
pub use signals::StopSignal;
pub use slurm::SlurmJob;
pub use summary::Summary;
pub use sweep::{Plan, Sweep};
pub use tally::Tally;

fn failure(error: impl std::fmt::Display) -> biotope_engine::Error {
    biotope_engine::Error::Failure(error.to_string())
}
