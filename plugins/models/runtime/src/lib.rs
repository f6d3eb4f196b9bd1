//! Runs a compiled model.
//!
//! A model's code is WebAssembly, and its members live in that module's memory. A desktop compiles it
//! with Wasmtime, and a page with the browser's own engine. This crate loads a [`State`] into that
//! memory, calls the passes in order and on all threads, and reads results back.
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

mod console;
mod executable;
mod inputs;
mod machine;
mod populate;
mod sandbox;
mod simulation;
mod state;
mod values;

pub use console::Console;
pub use executable::{Executable, locate};
pub use inputs::Inputs;
pub use machine::{Drawing, Figure, Measurement, Shape, named_colours};
pub use simulation::Simulation;
pub use state::{Mark, Members, State};
pub use values::{Value, values_of};
