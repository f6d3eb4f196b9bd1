//! The addresses at which a compiled model and its host exchange data.
//!
//! The records that are named here are declared in `prelude/memory.py`.

use crate::prelude::PRELUDE;

/// The address of the record `Shared`, which begins with the inputs of a step.
pub const SHARED: u32 = 64;
/// The address of the [`PALETTE_NAMES`]' colours, 8 bytes apart, with red in the lowest byte.
pub const PALETTE: u32 = 384;
/// The address of the parameters' values, 8 bytes each.
pub const PARAMETERS: u32 = 512;
/// The address of the [program's constant data](crate::Program::data).
pub const DATA: u32 = POPULATIONS + POPULATION_BYTES * crate::limits::MAX_CLASSES as u32;

const POPULATIONS: u32 = 2_048;
const POPULATION_BYTES: u32 = 512;

/// The offset in an agent's record of its 32-bit id, or in a cell's of its column and row.
pub const ID: u32 = 0;
/// The offset in an agent's record of its position.
pub const POSITION: u32 = 8;
/// The offset in an agent's record of its velocity.
pub const VELOCITY: u32 = 24;
/// The offset in a link's record of its source, and of its target.
pub(crate) const SOURCE: u32 = 8;
pub(crate) const TARGET: u32 = 16;
/// The offset of a link's first declared field.
pub(crate) const LINK_FIELDS: u32 = 24;
/// The offset of an agent's first declared field.
pub(crate) const AGENT_FIELDS: u32 = 48;
/// The offset of a cell's first declared field.
pub(crate) const CELL_FIELDS: u32 = 8;

/// The bytes of one shape in the log of a `draw` pass: its figure and colour in 32 bits each, two
/// points, and a size.
pub const SHAPE_BYTES: usize = 48;

/// The size of a container's header, the record `Header`. It begins with five numbers of 32 bits:
/// its own address, that of its items, their number, the capacity, and 1 if it is kept in a field.
pub const CONTAINER_BYTES: usize = 32;

/// The most words that one call of the entry point `gather` copies.
pub const GATHERED_WORDS: usize = 4096;

/// The tags of the log entries that the host reads: a piece of text, a mark of the pen, and a
/// sample for a chart. An entry begins with its size and its tag, in 32 bits each.
pub const OUTPUT_TAGS: [u32; 3] = [2, 3, 4];

/// The functions that a module imports from `host`. Each takes three ints, and works on the
/// module's memory. The prelude's `intrinsics.pyi` describes them.
pub const HOST_FUNCTIONS: [&str; 2] = ["think", "serve"];

/// What the host function `serve` is asked to do. The numbers are those in `prelude/evolution.py`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Service {
    /// Copy the last answer to the memory.
    Fetch,
    /// Make a brain with random weights.
    NewBrain,
    /// Make a brain from two.
    CrossBrains,
    /// Make a mutated copy of a brain.
    MutateBrain,
    /// List a brain's weights.
    ListWeights,
    /// Choose the parent of each gene of a list.
    ChooseOrigins,
    /// Draw two normal numbers for each gene that mutation strikes, and give zeros for the others.
    DrawNoise,
    /// Pick the parents of each child of a generation.
    SelectParents,
}

impl Service {
    /// All services, by number.
    pub const ALL: [Self; 8] = [
        Self::Fetch,
        Self::NewBrain,
        Self::CrossBrains,
        Self::MutateBrain,
        Self::ListWeights,
        Self::ChooseOrigins,
        Self::DrawNoise,
        Self::SelectParents,
    ];
}

/// The names of the language's colours.
pub const PALETTE_NAMES: [&str; 11] = [
    "BLUE",
    "ORANGE",
    "GREEN",
    "PINK",
    "YELLOW",
    "RED",
    "INK",
    "MUTED",
    "BACKGROUND",
    "WHITE",
    "BLACK",
];

/// The distance in bytes between the words of a member's record, in a grid with this many cells, or
/// in a class of agents or links for `None`.
///
/// An agent's words lie side by side. A grid has an array for each word, so that SIMD instructions
/// can load it from adjacent cells. The arrays' length is rounded up, so that grids of similar
/// sizes share their code, and padded, so that a cell's words do not compete for one set of the
/// cache.
pub fn word_stride(cells: Option<usize>) -> u32 {
    cells.map_or(8, |count| {
        8 * count.next_multiple_of((count.next_power_of_two() / 8).max(2_048)) as u32 + 1_088
    })
}

/// Whether an address is that of an input, which does not change during a step.
pub(crate) fn is_input(address: i64) -> bool {
    let inputs = [SHARED..shared("next_id"), PALETTE..POPULATIONS];
    u32::try_from(address).is_ok_and(|address| inputs.iter().any(|own| own.contains(&address)))
}

/// The address of a field of the record `Shared`. Panics if there is none of that name.
pub fn shared(field: &str) -> u32 {
    SHARED + PRELUDE.offset("Shared", field)
}

/// The address of a field of a class's `Population`. Panics if there is none of that name.
pub fn population(class: usize, field: &str) -> u32 {
    POPULATIONS + POPULATION_BYTES * class as u32 + PRELUDE.offset("Population", field)
}
