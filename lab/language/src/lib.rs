//! Models in the lab: a model as a [`Scene`], the library, and what the editor needs.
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

mod data;
mod highlight;
mod library;
mod prose;
mod scene;
mod twins;

#[cfg(doc)]
use biotope_engine::Scene;
use biotope_engine::{DataFiles, Language, Result};
#[doc(hidden)]
pub use biotope_model_compiler::Fix;
use biotope_model_compiler::limits::MAX_SOURCE_BYTES;
#[doc(hidden)]
pub use biotope_model_compiler::words::{WORDS, Word};
#[doc(hidden)]
pub use biotope_model_runtime::files::encode;
#[doc(hidden)]
pub use highlight::{Completion, Token, completions, tokens, word_at};
pub use library::{BLANK, TEMPLATE, topic};
pub use twins::{Twin, has_twin};

/// The size of the largest file that an editor should load as a model, in bytes. It leaves room for
/// wide encodings, and for a text that is over the limit and has to be shortened.
#[doc(hidden)]
pub const MAX_FILE_BYTES: usize = 4 * MAX_SOURCE_BYTES;

/// Compiles models. Give it to [`Catalog::with_language`](biotope_engine::Catalog::with_language),
/// and `.py` files open.
pub const LANGUAGE: Language = Language {
    extension: "py",
    recognises: |file| file.opening().lines().any(|line| line.starts_with("from biotope import")),
    decode: biotope_model_runtime::files::decode,
    compile: |id, source, files| Ok(scene::scene_of(id, data::compile(source, files)?)),
    data_names: biotope_model_compiler::data::file_names,
    reduce_data: data::reduce,
    is_bundled: library::is_bundled,
    comments: biotope_model_compiler::comments,
    migrate: biotope_model_compiler::migrate,
    carry_over: scene::carry_over,
};

/// A model's first mistake, with its place. If it has none, any remarks on what may be oversights.
pub fn check(source: &str, files: &DataFiles) -> Result<Vec<String>> {
    Ok(data::compile(source, files)?.model().notes.clone())
}

/// The ways to mend a model's first mistake that an editor can offer.
#[doc(hidden)]
pub fn fixes(source: &str, files: &DataFiles) -> Vec<Fix> {
    let mistake = biotope_model_compiler::compile_with_data(source, &data::readers(files)).err();
    mistake.map(|mistake| mistake.fixes).unwrap_or_default()
}
