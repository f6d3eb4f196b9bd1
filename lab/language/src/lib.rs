//! Connects Biotope's model language to the lab.
//!
//! [`LANGUAGE`] compiles a model, written in a subset of Python, into a [`Scene`] that runs like
//! any other. The crate also has the library of bundled models ([`topic`]), model versions of
//! built-in scenes ([`Twin`]), and the highlighting and completion that the editor uses.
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
//! In the repository, `docs/language.md` is the language's reference, and `docs/architecture.md`
//! explains how a model is compiled.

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
/// wide encodings, and for a source that is over the compiler's limit and has to be shortened.
#[doc(hidden)]
pub const MAX_FILE_BYTES: usize = 4 * MAX_SOURCE_BYTES;

/// The model language, as the engine uses it. Pass this to
/// [`Catalog::with_language`](biotope_engine::Catalog::with_language) so that `.py` files open as
/// scenes.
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

/// Compiles a model without running it, and returns the compiler's warnings about likely
/// oversights. If it does not compile, the error has the location of the first mistake.
pub fn check(source: &str, files: &DataFiles) -> Result<Vec<String>> {
    Ok(data::compile(source, files)?.model().notes.clone())
}

/// The quick fixes that an editor can offer for a model's first compile error. The list is empty if
/// the model compiles, or if no fix is known.
#[doc(hidden)]
pub fn fixes(source: &str, files: &DataFiles) -> Vec<Fix> {
    let mistake = biotope_model_compiler::compile_with_data(source, &data::readers(files)).err();
    mistake.map(|mistake| mistake.fixes).unwrap_or_default()
}
