//! The interpreter. It runs a routine for `W` members at once, one in each lane.

mod cells;
mod effects;
mod interpret;
mod lists;
mod registers;

use std::ops::Deref;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use biotope_engine::{Stream, Workers};
pub(crate) use effects::Log;
use fearless_simd::{Fallback, dispatch};
use lists::List;
pub(crate) use registers::{RegisterFile, Registers};

use crate::code::{Kernel, Reg, Routine};
use crate::limits::MAX_WORK;
use crate::world::View;

/// How many members make a batch.
pub(crate) const LANES: usize = 64;

/// After this much work a machine adds it to the pass's, and looks for an interrupt.
const REPORT_EVERY: u64 = 1 << 18;

/// The world, which members can change only when they act in turn.
pub(crate) enum Access<'a, 'w> {
    Shared(&'a View<'w>),
    Exclusive(&'a mut View<'w>),
}

impl<'w> Deref for Access<'_, 'w> {
    type Target = View<'w>;

    #[inline(always)]
    fn deref(&self) -> &View<'w> {
        match self {
            Self::Shared(view) => view,
            Self::Exclusive(view) => view,
        }
    }
}

/// What all the machines of one pass share.
pub(crate) struct Job<'a> {
    pub kernel: &'a Kernel,
    pub workers: &'a Workers,
    pub noise_key: u32,
    /// The most work that they may do between them.
    pub allowance: u64,
    pub spent: AtomicU64,
    /// The words in their logs.
    pub logged: AtomicU64,
}

/// Why a routine has not run to its end.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Stop {
    /// It can go on from the next operation, once this aggregate's results are in their registers.
    Aggregate(u16),
    /// A check has failed in this lane, of this word.
    Fault(usize, u32),
    /// This lane has passed a limit.
    Limit(usize, Limit),
    Interrupted,
}

#[derive(Debug, Clone, Copy)]
pub(crate) enum Limit {
    Work,
    PassWork,
    Listed,
    Logged,
    Population,
}

pub(crate) struct Machine<'a, const W: usize> {
    pub registers: Registers<'a, W>,
    pub job: &'a Job<'a>,
    pub lists: Vec<List<W>>,
    pub streams: [Stream; W],
    /// Each lane's place in order of id, by which the log is sorted.
    pub places: [u32; W],
    pub log: Log,
    /// The next operation.
    pub address: usize,
    /// That of the batch under way.
    work: u64,
    /// What has not been reported yet.
    unreported: u64,
}

impl<'a, const W: usize> Machine<'a, W> {
    pub fn new(job: &'a Job<'a>, registers: Registers<'a, W>) -> Self {
        Self {
            registers,
            job,
            lists: job.kernel.lists.iter().map(|_| List::default()).collect(),
            streams: std::array::from_fn(|_| Stream::seeded(0)),
            places: [0; W],
            log: Log::default(),
            address: 0,
            work: 0,
            unreported: 0,
        }
    }

    /// Goes back to the start of a routine, for another batch.
    #[inline]
    pub fn rewind(&mut self, routine: &Routine) -> Result<(), Stop> {
        (self.address, self.work) = (0, 0);
        self.charge(routine.code.len(), routine.mask)
    }

    /// Counts work that those in `mask` have done.
    #[inline(always)]
    pub fn charge(&mut self, work: usize, mask: Reg) -> Result<(), Stop> {
        self.unreported += work as u64;
        self.work += work as u64;
        if self.unreported < REPORT_EVERY {
            return Ok(());
        }
        self.report(self.registers.active(mask).next().unwrap_or(0))
    }

    /// Adds its work to the pass's. `lane` is the one to blame if that is too much.
    #[cold]
    pub fn report(&mut self, lane: usize) -> Result<(), Stop> {
        let unreported = std::mem::take(&mut self.unreported);
        let spent = self.job.spent.fetch_add(unreported, Relaxed) + unreported;
        if self.work > MAX_WORK {
            Err(Stop::Limit(lane, Limit::Work))
        } else if spent > self.job.allowance {
            Err(Stop::Limit(lane, Limit::PassWork))
        } else if unreported >= REPORT_EVERY && self.job.workers.interrupt().is_raised() {
            Err(Stop::Interrupted)
        } else {
            Ok(())
        }
    }
}

/// A machine of either width. Only the wide one is compiled for each instruction set.
pub(crate) trait Runs {
    /// Goes on from the next operation.
    fn run(&mut self, routine: &Routine, world: &mut Access) -> Result<(), Stop>;
}

impl Runs for Machine<'_, 1> {
    fn run(&mut self, routine: &Routine, world: &mut Access) -> Result<(), Stop> {
        self.interpret(Fallback::new(), routine, world)
    }
}

impl Runs for Machine<'_, LANES> {
    fn run(&mut self, routine: &Routine, world: &mut Access) -> Result<(), Stop> {
        dispatch!(self.job.workers.simd().level(), simd => self.interpret(simd, routine, world))
    }
}
