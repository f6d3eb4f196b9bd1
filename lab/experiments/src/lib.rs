//! Biotope as an instrument: a [`Sweep`] of many runs, its [`RunTable`], [`Summary`] and [`Chart`],
//! and the ways to keep a set-up or hand it to a shell. It knows no topic.

mod axis;
mod chart;
mod columns;
mod command_line;
mod perform;
mod pool;
mod presets;
mod row;
mod run_table;
mod shard;
#[cfg(not(target_family = "wasm"))]
mod signals;
#[cfg(not(target_family = "wasm"))]
mod slurm;
mod statistics;
mod summary;
mod sweep;
#[cfg(test)]
mod tests;

pub use axis::Axis;
pub use chart::{Chart, Mark};
pub use command_line::{command_line, shell_words, sweep_command_line};
pub use presets::OwnPresets;
pub use row::{Failures, Row};
pub use run_table::RunTable;
pub use shard::Shard;
#[cfg(not(target_family = "wasm"))]
#[doc(hidden)]
pub use signals::StopSignal;
#[cfg(not(target_family = "wasm"))]
pub use slurm::SlurmJob;
pub use statistics::Statistics;
pub use summary::Summary;
pub use sweep::{Plan, Sweep};
