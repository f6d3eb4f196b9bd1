//! Runs a compiled model.
//!
//! A model's code is WebAssembly, and its members live in that module's memory. A desktop compiles
//! it with Wasmtime, and a page with the browser's own engine. This crate loads a [`State`] into
//! that memory, calls the passes in order and on all threads, and reads results back. It also has
//! what the lab and a game both need: the readers of a model's files, its parameters as sliders,
//! and its picture.
//!
//! ```
//! use biotope_core::Workers;
//! use biotope_model_runtime::{Executable, Inputs, Measurement, Simulation};
//!
//! let executable = Executable::compile("
//! from biotope import *
//!
//! class Counter(Agent, count=3):
//!     total: int
//!
//!     def step(self):
//!         self.total += self.id
//!
//! @metric
//! def grand_total():
//!     return sum(counter.total for counter in Counter)
//! ")?;
//! let mut inputs = Inputs::defaults(executable.model());
//! let mut simulation = Simulation::start(executable, &inputs, &Workers::default(), None)?;
//! while inputs.step < 10 {
//!     simulation.step(&inputs)?;
//!     inputs.step += 1;
//! }
//! assert_eq!(simulation.measure(0, &inputs)?, Measurement::Whole(30));
//! # Ok::<(), biotope_core::Error>(())
//! ```

pub mod census;
mod console;
mod display;
mod evolution;
mod executable;
pub mod files;
mod inputs;
mod machine;
pub mod parameters;
mod populate;
mod sandbox;
mod saved;
mod simulation;
mod state;
mod values;

pub use console::Console;
pub use evolution::Brain;
pub use executable::{Executable, locate};
pub use inputs::Inputs;
pub use machine::{Drawing, Figure, Measurement, Motion, Shape, named_colours};
pub use saved::SavedState;
pub use simulation::{Simulation, Slot};
pub use state::{Mark, Members, State};
pub use values::{Value, values_of};
