//! The interface that both engines implement, and the resource limits under which they run.

use biotope_core::{I64Vec2, Interrupt, Result};

use super::area::Area;
use super::planes::{Square, occupied};
use super::sketch::Sketch;

/// A callback that receives a block's key and planes.
pub(crate) type Visit<'a> = &'a mut dyn FnMut(I64Vec2, &[Square]) -> Result<()>;

/// Storage for a board's cells, as blocks with as many planes as the rule needs.
pub(crate) trait Store {
    /// Calls `visit` for every block that may have cells in `area`, in any order.
    fn visit(&self, area: Area, visit: Visit<'_>) -> Result<()>;
    /// Edits the block `key` with `change`, creating the block if necessary.
    fn change(&mut self, key: I64Vec2, change: &dyn Fn(&mut [Square]));
    /// The number of cells that are not in state 0.
    fn population(&self) -> u128;
    /// The bounding box of the cells that are not in state 0, or `None` if there are none.
    fn bounds(&self) -> Option<Area>;
}

/// The reason that an engine abandoned a step.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Stop {
    Interrupted,
    OutOfMemory,
    /// The pattern is forecast to exceed the memory limit.
    Exploding,
    /// HashLife has used up the work that it was allowed.
    OutOfCredit,
    /// The pattern would outgrow the coordinate range.
    OutOfReach,
}

/// The estimated work between an engine's progress reports, in nanoseconds.
pub(crate) const REPORT_EVERY: u64 = 200_000_000;

/// The memory limit and the interrupt flag of a step.
#[derive(Clone, Copy)]
pub(crate) struct Budget<'a> {
    pub bytes: usize,
    pub interrupt: &'a Interrupt,
}

impl Budget<'_> {
    /// Reports the step's progress and memory use to whoever is waiting for it.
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

/// Copies part of a block into a sketch. `wanted` gives the mask of cells to copy from each row.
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
