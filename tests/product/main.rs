//! Tests of the whole product, in one binary so that Bevy is linked once.

mod bad_input;
mod command_line;
mod conformance;
#[cfg(all(target_os = "linux", feature = "window"))]
mod desktop;
mod drivers;
mod engine;
mod experiments;
mod front_door;
mod games;
mod generated;
#[cfg(target_os = "linux")]
mod golly;
mod inputs_survive;
mod inspector;
mod instruments;
mod labels;
mod large_worlds;
mod manual;
mod models;
mod models_in_games;
mod monkey;
mod outputs;
mod privacy;
mod readers;
mod real_files;
mod released;
mod released_models;
mod rule_files;
mod saves;
mod sharing;
mod shell;
#[cfg(target_os = "linux")]
mod signals;
#[cfg(unix)]
mod slurm;
mod space;
mod sweeps;
mod thumbnails;
#[cfg(all(target_os = "linux", feature = "window"))]
mod window;
#[cfg(all(target_os = "linux", feature = "window"))]
mod window_door;
#[cfg(all(target_os = "linux", feature = "window"))]
mod window_instruments;
#[cfg(all(target_os = "linux", feature = "window"))]
mod window_models;
#[cfg(all(target_os = "linux", feature = "window"))]
mod window_work;
