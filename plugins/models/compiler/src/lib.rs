//! The compiler of Biotope's model language, a typed subset of Python. It needs no Bevy.
//!
//! | stage | module | result |
//! |---|---|---|
//! | parse | `syntax` | a syntax tree within the subset and the limits |
//! | resolve | [`data`], `declare` | the data files, and the [`Outline`] of the declarations |
//! | type-check | `lower`, `inference` | a typed [IR](Program) for each pass and metric |
//! | effects | `effects`, `conflicts` | each [`Pass`]'s [`Effects`], or a conflict with its fixes |
//! | link | `link` | record layouts, and the entry points that the host calls |
//! | optimise | `implied_checks`, `lockstep`, `hoisting` | fewer checks, SIMD, hoisted invariants |
//! | code | `wasm` | a WebAssembly module |
//!
//! The language's built-in names, which this crate calls its *words*, from `mean` to the spatial
//! indexes, are written in Python too, in the folder `prelude`. They are compiled with each model,
//! and specialised to it.
//!
//! ```
//! let model = biotope_model_compiler::compile("
//! from biotope import *
//!
//! class Counter(Agent, count=3):
//!     total: int
//!
//!     def step(self):
//!         self.total += self.id
//! ").unwrap();
//! assert_eq!(model.steps[0].name, "Counter.step");
//! assert!(model.program.to_string().contains("function Counter.step"));
//! assert!(model.program.to_wasm(&Default::default()).starts_with(b"\0asm"));
//! ```

mod additions;
mod arguments;
mod compile;
mod conflicts;
mod containers;
pub mod data;
mod declare;
mod effects;
mod field;
mod format;
mod hoisting;
mod implied_checks;
mod inference;
mod ir;
pub mod layout;
pub mod limits;
mod link;
mod lockstep;
mod lower;
mod migration;
mod mistake;
mod model;
mod outline;
mod oversights;
mod prelude;
mod symbols;
mod synopsis;
mod syntax;
#[cfg(test)]
mod tests;
mod types;
mod wasm;
pub mod words;

pub use compile::{compile, compile_for_game, compile_with_data};
pub use effects::Effects;
pub use field::{Collection, Field, FieldType, text_word};
pub use format::with_even_tie;
pub use ir::{FaultKind, FaultSite, MathFunction, Program};
pub use migration::migrate;
pub use mistake::{Edit, Fix, Mistake};
pub use model::{Control, ControlKind, Entries, Entry, Initialiser, Metric, Model, Pass, Schedule};
pub use outline::{
    Class, Edges, End, Enumeration, Literal, Outline, Parameter, ParameterKind, Preset, Shape,
    Variable, one_line, snake_case,
};
pub use synopsis::{Synopsis, synopsis};
pub use syntax::comments;
pub use wasm::Target;
