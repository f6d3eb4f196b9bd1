//! How large a model's text and code may be. `docs/language.md` lists these limits.

/// The length of a model's source, in bytes.
pub const MAX_SOURCE_BYTES: usize = 64 << 10;

/// The number of agents in a world, and again the number of cells.
pub const MAX_MEMBERS: usize = if cfg!(target_family = "wasm") { 1_000_000 } else { 5_000_000 };

/// The items in one list or dictionary.
pub const MAX_ITEMS: usize = 1 << 24;

/// The data files that one model reads.
pub(crate) const MAX_DATA_FILES: usize = 16;

/// The calls of recursive functions within each other.
pub(crate) const MAX_RECURSION: i64 = 1_000;

/// The mistakes that are reported at once.
pub(crate) const MAX_MISTAKES: usize = 12;

/// The words in one model variable, apart from the items of its lists.
pub(crate) const MAX_VARIABLE_WORDS: usize = 16;

/// The depth of brackets and blocks within each other.
pub(crate) const MAX_NESTING: u16 = 60;

/// The operators in one statement. A chain of them makes a tree that is as deep as it is long.
pub(crate) const MAX_OPERATORS: usize = 500;

/// The depth of expressions and statements within each other, through all inlined calls.
pub(crate) const MAX_DEPTH: usize = 200;

/// The expressions and statements that are lowered in all, a function's once for each call of it.
pub(crate) const MAX_LOWERED: usize = 2_000_000;

/// The values that one function computes, with all that it inlines. Browsers allow 50,000 locals.
pub(crate) const MAX_VALUES: usize = 45_000;

pub(crate) const MAX_VARIABLES: usize = 200;
pub(crate) const MAX_TUPLE_WORDS: usize = 4_096;
pub(crate) const MAX_TUPLE_DEPTH: usize = 6;
pub(crate) const MAX_CLASSES: usize = 32;

/// The numbers in one class's fields. A `Vec` is two.
pub(crate) const MAX_FIELD_WORDS: u32 = 64;

/// The number of parameters, and again of metrics, presets, passes, model variables and controls.
pub(crate) const MAX_DECLARED: usize = 100;

/// The side of a grid, in cells. It is the largest texture that every graphics card takes.
pub(crate) const MAX_GRID_SIDE: u32 = 4_096;
