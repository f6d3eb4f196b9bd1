//! Biotope's experiments: a [`Sweep`] of many runs, with its [`RunTable`], [`Summary`] and
//! [`Chart`], and the sensitivity analysis and calibration that build on sweeps.
//!
//! The crate also stores users' presets, and formats set-ups as shell commands and Slurm jobs. It
//! works with any scene, and depends on no topic.

mod axis;
#[cfg(not(target_family = "wasm"))]
mod calibration;
mod chart;
mod columns;
mod command_line;
mod perform;
mod plan;
mod points;
mod pool;
mod presets;
mod row;
mod run_table;
#[cfg(not(target_family = "wasm"))]
mod sampling;
#[cfg(not(target_family = "wasm"))]
mod sensitivity;
mod series;
mod shard;
#[cfg(not(target_family = "wasm"))]
mod signals;
#[cfg(not(target_family = "wasm"))]
mod slurm;
mod statistics;
mod summary;
mod sweep;
#[cfg(not(target_family = "wasm"))]
mod tables;
#[cfg(test)]
mod tests;
#[cfg(not(target_family = "wasm"))]
mod user_table;

pub use axis::Axis;
#[cfg(not(target_family = "wasm"))]
pub use calibration::{Calibration, Fit, Goals, Search, TrialLog};
pub use chart::{Chart, Mark};
pub use command_line::{command_line, shell_words, sweep_command_line};
pub use plan::Plan;
pub use points::Points;
pub use presets::OwnPresets;
pub use row::{Failures, Row};
pub use run_table::RunTable;
#[cfg(not(target_family = "wasm"))]
pub use sampling::{Range, Sampling};
#[cfg(not(target_family = "wasm"))]
pub use sensitivity::{Estimate, Indices, Sensitivity};
#[cfg(not(target_family = "wasm"))]
pub use series::SeriesSummary;
pub use shard::Shard;
#[cfg(not(target_family = "wasm"))]
#[doc(hidden)]
pub use signals::StopSignal;
#[cfg(not(target_family = "wasm"))]
pub use slurm::SlurmJob;
pub use statistics::Statistics;
pub use summary::Summary;
pub use sweep::Sweep;
#[cfg(not(target_family = "wasm"))]
pub use user_table::UserTable;
