//! Advances the awake tiles by one generation, in parallel.

use std::cell::RefCell;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64};
use std::sync::{Mutex, PoisonError};

use biotope_core::Workers;
use fearless_simd::dispatch;

use super::frame::{Frame, Span, WakeSet};
use super::{FIRST, Links, MISSING, Tiles};
use crate::life::kernel::{Kernel, Scratch, Sums, Surroundings, conway};
use crate::life::planes::{MAX_PLANES, Square, difference};
use crate::life::store::{Budget, Stop};

/// The number of tiles in one parallel task.
const CHUNK: usize = 128;

/// The number of generations between sweeps for blank tiles.
const SWEEP_PERIOD: u64 = 256;

thread_local! {
    static SCRATCH: RefCell<Scratch<u64>> = const { RefCell::new(Vec::new()) };
}

impl Tiles {
    /// The estimated time for the next generation on one thread, in nanoseconds.
    pub fn cost(&self, kernel: &Kernel) -> u64 {
        self.busy * kernel.cost() + 3 * self.busy_cells + self.keys.len() as u64 / 2 + 100
    }

    /// Whether all tiles are asleep, so that the pattern repeats with period 1 or 2.
    pub fn is_settled(&self) -> bool {
        self.busy == 0
    }

    /// Advances from `generation` to the next generation. On failure, no cell changes.
    pub fn step(
        &mut self,
        generation: u64,
        kernel: &Kernel,
        budget: Budget<'_>,
        workers: &Workers,
    ) -> Result<(), Stop> {
        let is_full = |tiles: &Self| {
            Self::bytes_for(tiles.count().into(), tiles.planes) > budget.bytes as u128
        };
        if generation.is_multiple_of(SWEEP_PERIOD) || is_full(self) {
            self.sweep();
        }
        if is_full(self) {
            return Err(Stop::OutOfMemory);
        }
        if let Some(stencil) = &kernel.stencil {
            return self.step_range(generation, kernel, stencil, budget, workers);
        }
        self.fill_border();
        self.compute(generation, kernel, workers);
        self.create_requested();
        self.clear_border();
        Ok(())
    }

    fn compute(&mut self, generation: u64, kernel: &Kernel, workers: &Workers) {
        let (cost, planes, busy) = (self.cost(kernel) as usize, self.planes, AtomicU64::new(0));
        let [awake, waking] = &self.awake;
        let shared = Generation {
            number: generation,
            kernel,
            planes,
            now: &self.now,
            links: &self.links,
            waking,
            requested: &self.requested,
        };
        let chunks = awake[FIRST..]
            .chunks(CHUNK)
            .zip(self.before[FIRST * planes..].chunks_mut(CHUNK * planes));
        if let Some([changes, earlier]) = &mut self.changes {
            let (chunks, cells) =
                (chunks.zip(earlier[FIRST..].chunks_mut(CHUNK)), AtomicU64::new(0));
            workers.for_each_near(cost, chunks.enumerate(), |(chunk, ((awake, next), earlier))| {
                let first = FIRST + chunk * CHUNK;
                let computed = SCRATCH.with_borrow_mut(|scratch| {
                    dispatch!(workers.simd().level(), _ => {
                        shared.compute_many_states(first, awake, next, changes, earlier, scratch)
                    })
                });
                busy.fetch_add(computed.tiles, Relaxed);
                cells.fetch_add(computed.cells, Relaxed);
            });
            std::mem::swap(changes, earlier);
            self.busy_cells = cells.into_inner();
        } else {
            workers.for_each_near(cost, chunks.enumerate(), |(chunk, (awake, next))| {
                let first = FIRST + chunk * CHUNK;
                let computed = SCRATCH.with_borrow_mut(|scratch| {
                    dispatch!(workers.simd().level(), _ => shared.compute(first, awake, next, scratch))
                });
                busy.fetch_add(computed, Relaxed);
            });
        }
        std::mem::swap(&mut self.now, &mut self.before);
        self.awake.swap(0, 1);
        self.busy = busy.into_inner();
    }

    /// Creates and wakes the neighbours that tiles requested during the generation.
    fn create_requested(&mut self) {
        let mut requested =
            std::mem::take(self.requested.get_mut().unwrap_or_else(PoisonError::into_inner));
        // Sort, so that tile indices do not depend on thread timing.
        requested.sort_unstable();
        for (tile, direction) in requested.drain(..) {
            self.wake_neighbour(tile as usize, direction);
        }
        self.requested = Mutex::new(requested);
    }
}

/// The state that all threads share while they compute a generation.
pub(super) struct Generation<'a> {
    number: u64,
    pub kernel: &'a Kernel,
    pub planes: usize,
    pub now: &'a [Square],
    pub links: &'a [Links],
    waking: &'a [AtomicBool],
    requested: &'a Mutex<Vec<(u32, usize)>>,
}

/// Yields the index of each flag that is set, and clears it.
#[inline(always)]
pub(super) fn take_awake(flags: &[AtomicBool]) -> impl Iterator<Item = usize> {
    let awake = flags.iter().enumerate().filter(|(_, flag)| flag.load(Relaxed));
    awake.map(|(index, flag)| {
        flag.store(false, Relaxed);
        index
    })
}

impl Generation<'_> {
    /// Computes the awake tiles of the chunk that starts at index `first`, and returns their
    /// number.
    #[inline(always)]
    fn compute(
        &self,
        first: usize,
        awake: &[AtomicBool],
        next: &mut [Square],
        scratch: &mut Scratch<u64>,
    ) -> u64 {
        if !awake.iter().any(|is_awake| is_awake.load(Relaxed)) {
            return 0;
        }
        let (mut computed, mut new, mut sums) = (0, None, Sums::default());
        for offset in take_awake(awake) {
            let (tile, next) = (first + offset, &mut next[offset * self.planes..][..self.planes]);
            let links = &self.links[tile];
            let wake_set = if self.kernel.is_conway() && links.frame == Frame::WHOLE {
                let (top, bottom) = (next[0].0[0], next[0].0[63]);
                let any = conway(self.surroundings(tile, Frame::WHOLE), &mut sums, &mut next[0]);
                Frame::WHOLE.wake_set_of_columns(any, top ^ next[0].0[0], bottom ^ next[0].0[63])
            } else {
                let new = new.get_or_insert_with(|| [Square::default(); MAX_PLANES]);
                self.compute_any(tile, &mut new[..self.planes], next, scratch)
            };
            if wake_set.itself {
                self.wake(tile, links, &wake_set);
            }
            computed += 1;
        }
        computed
    }

    /// The general path, for rules other than Conway's and for tiles that the grid's edge cuts.
    #[inline(always)]
    fn compute_any(
        &self,
        tile: usize,
        new: &mut [Square],
        next: &mut [Square],
        scratch: &mut Scratch<u64>,
    ) -> WakeSet {
        let (frame, now) = (self.links[tile].frame, &self.now[tile * self.planes..][..self.planes]);
        let Surroundings { above, row, below } = self.surroundings(tile, frame);
        let sides = shifted_planes(frame, Surroundings { above, row, below });
        let row = |number: usize| [sides[0].0[number], sides[1].0[number], sides[2].0[number]];
        self.kernel.step(self.number, Surroundings { above, row, below }, now, new, scratch);
        frame.trim(&mut new[0]);
        let mut wake_set = frame.wake_set(&difference(&next[..1], &new[..1]));
        wake_set.itself = wake_set.itself || next[1..] != new[1..];
        next.copy_from_slice(new);
        wake_set
    }

    #[inline(always)]
    fn surroundings(
        &self,
        tile: usize,
        Frame { columns, rows }: Frame,
    ) -> Surroundings<u64, impl Fn(usize) -> [u64; 3]> {
        let (now, planes, neighbours) = (self.now, self.planes, &self.links[tile].neighbours);
        let toward = |direction: usize| &now[neighbours[direction] as usize * planes].0;
        let (top, bottom) = (usize::from(rows.halo_before % 64), usize::from(rows.halo_after % 64));
        let (west, own, east) = (toward(6), &now[tile * planes].0, toward(2));
        Surroundings {
            above: shifted_rows(columns, toward(7)[top], toward(0)[top], toward(1)[top]),
            row: move |row: usize| shifted_rows(columns, west[row], own[row], east[row]),
            below: shifted_rows(columns, toward(5)[bottom], toward(4)[bottom], toward(3)[bottom]),
        }
    }

    /// Wakes `tile`, and the neighbours in `wake_set`, for the following generation.
    #[inline(always)]
    pub fn wake(&self, tile: usize, links: &Links, wake_set: &WakeSet) {
        self.waking[tile].store(true, Relaxed);
        // A neighbour that need not wake is replaced by the tile itself, which avoids an
        // unpredictable branch.
        for direction in 0..8 {
            let woken = std::hint::select_unpredictable(
                wake_set.neighbours[direction],
                links.neighbours[direction],
                tile as u32,
            );
            match woken {
                MISSING => self.request_neighbour(tile, direction),
                _ => self.waking[woken as usize].store(true, Relaxed),
            }
        }
    }

    #[cold]
    fn request_neighbour(&self, tile: usize, direction: usize) {
        self.requested
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .push((tile as u32, direction));
    }
}

/// Turns a row into the three words of `Surroundings`, shifting in a halo cell from the rows of the
/// `west` and `east` tiles.
#[inline(always)]
pub(super) fn shifted_rows(span: Span, west: u64, own: u64, east: u64) -> [u64; 3] {
    [
        own << 1 | (west >> span.halo_before & 1) << span.first,
        own,
        own >> 1 | (east >> span.halo_after & 1) << span.last,
    ]
}

/// Stores a tile's west, centre and east words as three planes. Where the grid ends inside the
/// tile, the halo rows are placed next to the grid's edge.
#[inline(always)]
pub(super) fn shifted_planes(
    frame: Frame,
    Surroundings { above, row, below }: Surroundings<u64, impl Fn(usize) -> [u64; 3]>,
) -> [Square; 3] {
    let (top, bottom) = (usize::from(frame.rows.first), usize::from(frame.rows.last));
    let mut sides = [Square::default(); 3];
    for number in 0..64 {
        [sides[0].0[number], sides[1].0[number], sides[2].0[number]] = row(number);
    }
    for (number, cells) in [(top.wrapping_sub(1), above), (bottom + 1, below)] {
        if number < 64 {
            [sides[0].0[number], sides[1].0[number], sides[2].0[number]] = cells;
        }
    }
    sides
}
