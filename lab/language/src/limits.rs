//! How large a model may be, and how much it may do. `docs/language.md` lists these.

use biotope_engine::MAX_AGENTS;

pub(crate) const MAX_SOURCE_BYTES: usize = 64 << 10;

/// The size of the largest file that an editor should load as a model. It leaves room for wide
/// encodings, and for a text that is over the limit and has to be shortened.
pub const MAX_FILE_BYTES: usize = 4 * MAX_SOURCE_BYTES;

/// Of brackets and blocks within each other.
pub(crate) const MAX_NESTING: u16 = 60;

/// In one statement. A chain of them makes a tree that is as deep as it is long.
pub(crate) const MAX_OPERATORS: usize = 500;

/// Of expressions and statements within each other, through all calls.
pub(crate) const MAX_DEPTH: usize = 200;

/// The expressions and statements that are looked at in all, a function once for each call of it.
pub(crate) const MAX_COMPILING: usize = 400_000;

/// The numbers that one method holds, with all that it calls.
pub(crate) const MAX_REGISTERS: usize = 16_000;

/// The operations of one method, with all that it calls.
pub(crate) const MAX_CODE: usize = 200_000;

/// The operations that work out all of a model's constants.
pub(crate) const MAX_CONSTANT_WORK: u64 = 2_000_000;

pub(crate) const MAX_VARIABLES: usize = 200;
pub(crate) const MAX_TUPLE_WORDS: usize = 4_096;
pub(crate) const MAX_TUPLE_DEPTH: usize = 6;
pub(crate) const MAX_CLASSES: usize = 32;

/// The numbers in one class's fields. A `Vec` is two.
pub(crate) const MAX_FIELD_WORDS: usize = 64;

/// Of each of parameters, metrics, presets and passes.
pub(crate) const MAX_DECLARED: usize = 100;

/// In cells. It is the largest texture that every graphics card takes.
pub(crate) const MAX_GRID_SIDE: u32 = 4_096;

/// Of agents, and again of cells.
pub(crate) const MAX_MEMBERS: usize = MAX_AGENTS as usize;

/// The numbers in a whole world.
pub(crate) const MAX_WORLD_WORDS: usize = 32 * MAX_MEMBERS;

/// The operations of one agent in one pass, or of a batch that works in step.
pub(crate) const MAX_WORK: u64 = 100_000_000;

/// The same for a whole pass, and what each member adds to that.
pub(crate) const MAX_PASS_WORK: [u64; 2] = [1_000_000_000, 200];

/// The items in the lists of one batch.
pub(crate) const MAX_LISTED: usize = 16 << 20;

/// The numbers in one pass's deposits, births and shapes.
pub(crate) const MAX_LOGGED: usize = 16 * MAX_MEMBERS;
