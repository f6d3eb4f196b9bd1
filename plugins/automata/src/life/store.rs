//! What both engines offer.

use biotope_core::{I64Vec2, Interrupt, Result};

use super::area::Area;
use super::planes::{Square, occupied};
use super::sketch::Sketch;

pub(crate) type Visit<'a> = &'a mut dyn FnMut(I64Vec2, &[Square]) -> Result<()>;

/// Cells, in blocks that have as many planes as the rule needs.
pub(crate) trait Store {
    /// Gives the key and planes of every block that may have cells in `area`, in any order.
    fn visit(&self, area: Area, visit: Visit<'_>) -> Result<()>;
    fn change(&mut self, key: I64Vec2, change: &dyn Fn(&mut [Square]));
    fn population(&self) -> u128;
    fn bounds(&self) -> Option<Area>;
}

/// Why an engine gave up.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Stop {
    Interrupted,
    OutOfMemory,
    /// It has not run out of memory yet, but is set to.
    Exploding,
    OutOfCredit,
    OutOfReach,
}

/// An engine says how far it has got each time that it has done roughly so many nanoseconds of work.
pub(crate) const REPORT_EVERY: u64 = 200_000_000;

/// What an engine may use.
#[derive(Clone, Copy)]
pub(crate) struct Budget<'a> {
    pub bytes: usize,
    pub interrupt: &'a Interrupt,
}

impl Budget<'_> {
    /// Tells whoever waits for the step what it is doing, and how near the memory cap it is.
    #[cold]
    pub fn report(&self, doing: std::fmt::Arguments<'_>, bytes_used: u128) {
        let (used, cap) = (bytes_used.div_ceil(1 << 20), self.bytes >> 20);
        self.interrupt.report_progress(Some(format!("{doing}, in {used} of {cap} MiB")));
    }
}

/// Copies the cells of an area out of either engine.
pub(crate) fn copy(store: &dyn Store, area: Area) -> Result<Sketch> {
    let mut copy = Sketch::default();
    store.visit(area, &mut |key, block| copy_block(&mut copy, key, block, area.mask(key)))?;
    Ok(copy)
}

/// `wanted` gives the cells to copy from each row.
pub(crate) fn copy_block(
    into: &mut Sketch,
    key: I64Vec2,
    block: &[Square],
    wanted: impl Fn(usize) -> u64,
) -> Result<()> {
    if (0..64).any(|row| occupied(block, row) & wanted(row) != 0) {
        for (target, plane) in into.block_mut(key, block.len())?.iter_mut().zip(block) {
            target.0 = std::array::from_fn(|row| plane.0[row] & wanted(row));
        }
    }
    Ok(())
}
