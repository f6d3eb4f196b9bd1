//! How large a model's text and code may be. `docs/language.md` lists these limits.

/// The maximum length of a model's source, in bytes.
pub const MAX_SOURCE_BYTES: usize = 64 << 10;

/// The maximum number of agents and links in a world, and separately of cells.
pub const MAX_MEMBERS: usize = if cfg!(target_family = "wasm") { 1_000_000 } else { 5_000_000 };

/// The maximum number of items in one list or dictionary.
pub const MAX_ITEMS: usize = 1 << 24;

/// The maximum number of data files that one model reads.
pub(crate) const MAX_DATA_FILES: usize = 16;

/// The maximum depth of recursive calls.
pub(crate) const MAX_RECURSION: i64 = 1_000;

/// The maximum number of mistakes that are reported at once.
pub(crate) const MAX_MISTAKES: usize = 12;

/// The maximum number of words in one model variable, apart from the items of its lists.
pub(crate) const MAX_VARIABLE_WORDS: usize = 16;

/// The maximum nesting depth of brackets and blocks.
pub(crate) const MAX_NESTING: u16 = 60;

/// The maximum number of operators in one statement. A chain of them makes a tree that is as deep
/// as it is long.
pub(crate) const MAX_OPERATORS: usize = 500;

/// The maximum nesting depth of expressions and statements, through all inlined calls.
pub(crate) const MAX_DEPTH: usize = 200;

/// The maximum number of expressions and statements that are lowered. An inlined function counts
/// once for each call.
pub(crate) const MAX_LOWERED: usize = 2_000_000;

/// The maximum number of IR variables in one function, with all that it inlines. Browsers allow
/// 50,000 locals.
pub(crate) const MAX_VALUES: usize = 45_000;

/// The maximum number of variables, and of parameters, in one of a model's functions.
pub(crate) const MAX_VARIABLES: usize = 200;
/// The maximum number of words in one tuple, including nested tuples.
pub(crate) const MAX_TUPLE_WORDS: usize = 4_096;
/// The maximum nesting depth of tuples and containers in a type.
pub(crate) const MAX_TUPLE_DEPTH: usize = 6;
/// The maximum number of classes with members in one model.
pub(crate) const MAX_CLASSES: usize = 32;

/// The maximum number of words in one class's fields. A `Vec` is two.
pub(crate) const MAX_FIELD_WORDS: u32 = 64;

/// The maximum number of parameters, and separately of metrics, presets, passes, model variables
/// and controls.
pub(crate) const MAX_DECLARED: usize = 100;

/// The maximum side of a grid, in cells. It is the largest texture that every graphics card takes.
pub(crate) const MAX_GRID_SIDE: u32 = 4_096;
