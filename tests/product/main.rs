//! Tests of the whole product, in one binary so that Bevy is linked once.

mod bad_input;
mod command_line;
mod conformance;
#[cfg(all(target_os = "linux", feature = "window"))]
mod desktop;
mod drivers;
mod engine;
#[cfg(target_os = "linux")]
mod golly;
mod instruments;
mod manual;
mod monkey;
mod saves;
mod sharing;
mod shell;
mod sweeps;
#[cfg(all(target_os = "linux", feature = "window"))]
mod window;
#[cfg(all(target_os = "linux", feature = "window"))]
mod window_instruments;
