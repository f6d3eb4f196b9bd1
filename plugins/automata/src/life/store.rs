//! What both engines offer.

use biotope_core::{I64Vec2, Interrupt, Result};

use super::area::Area;
use super::planes::Square;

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
