//! Biotope's model language: a typed subset of Python that compiles to a [`Scene`].
//!
//! ```
//! use biotope_engine::{Run, Setup, Workers};
//!
//! let scene = biotope_language::LANGUAGE.scene("counters", "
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
//! let mut run = Run::new(Setup::new(scene), &Workers::default())?;
//! run.advance(10)?;
//! assert_eq!(run.metric("grand_total")?, 30.0);
//! # Ok::<(), biotope_engine::Error>(())
//! ```
//!
//! `docs/language.md` in the repository is the reference, and `docs/architecture.md` says how it is compiled.

mod arguments;
mod arithmetic;
mod class;
mod code;
mod compile;
mod declare;
mod highlight;
mod library;
mod limits;
mod lower;
mod machine;
mod mistake;
mod model;
mod prose;
mod run;
mod scene;
mod symbols;
mod syntax;
mod twins;
mod types;
mod words;
mod world;

use biotope_engine::{Language, Result, Scene};
#[doc(hidden)]
pub use highlight::{Completion, Token, completions, tokens, word_at};
pub use library::{BLANK, TEMPLATE, topic};
#[doc(hidden)]
pub use limits::MAX_FILE_BYTES;
#[doc(hidden)]
pub use syntax::encode;
pub use twins::{Twin, has_twin};
#[doc(hidden)]
pub use words::{WORDS, Word};

/// Compiles models. Give it to [`Catalog::with_language`](biotope_engine::Catalog::with_language),
/// and `.py` files open.
pub const LANGUAGE: Language = Language {
    extension: "py",
    recognises: |file| file.opening().lines().any(|line| line.starts_with("from biotope import")),
    decode: syntax::decode,
    compile: scene_from,
    comments: syntax::comments,
    carry_over: scene::carry_over,
};

fn scene_from(id: &str, source: &str) -> Result<Scene> {
    let model = compile::compile(source).map_err(|mistake| mistake.locate(source))?;
    Ok(scene::scene_of(id, model))
}

/// A model's first mistake, with its place. If it has none, any remarks on what may be oversights.
pub fn check(source: &str) -> Result<Vec<String>> {
    compile::compile(source).map(|model| model.notes).map_err(|mistake| mistake.locate(source))
}
