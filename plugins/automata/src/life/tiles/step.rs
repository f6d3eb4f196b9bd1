//! One generation of the tiles that are awake.

use std::cell::RefCell;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64};
use std::sync::{Mutex, PoisonError};

use biotope_core::Workers;
use fearless_simd::dispatch;

use super::frame::{Frame, Span, Stirred};
use super::{FIRST, Links, MISSING, Tiles};
use crate::life::kernel::{Kernel, Scratch, Sums, Surroundings, conway};
use crate::life::planes::{MAX_PLANES, Square, difference};
use crate::life::store::{Budget, Stop};

/// How many tiles a thread takes at a time.
const CHUNK: usize = 128;

/// Generations between sweeps.
const SWEEP_PERIOD: u64 = 256;

thread_local! {
    static SCRATCH: RefCell<Scratch<u64>> = const { RefCell::new(Vec::new()) };
}

impl Tiles {
    /// Roughly the nanoseconds that the next generation takes on one thread.
    pub fn cost(&self, kernel: &Kernel) -> u64 {
        self.busy * kernel.cost() + 3 * self.busy_cells + self.keys.len() as u64 / 2 + 100
    }

    /// Whether every later generation is this one or the one before.
    pub fn is_settled(&self) -> bool {
        self.busy == 0
    }

    /// Goes on from the generation with this number, or changes no cell.
    pub fn step(
        &mut self,
        generation: u64,
        kernel: &Kernel,
        allowance: Budget<'_>,
        workers: &Workers,
    ) -> Result<(), Stop> {
        let is_full = |tiles: &Self| {
            Self::bytes_for(tiles.count().into(), tiles.planes) > allowance.bytes as u128
        };
        if generation.is_multiple_of(SWEEP_PERIOD) || is_full(self) {
            self.sweep();
        }
        if is_full(self) {
            return Err(Stop::OutOfMemory);
        }
        if let Some(stencil) = &kernel.stencil {
            return self.step_range(generation, kernel, stencil, allowance, workers);
        }
        self.show_across_seams();
        self.compute(generation, kernel, workers);
        self.grow();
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
            wanted: &self.wanted,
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

    fn grow(&mut self) {
        let mut wanted =
            std::mem::take(self.wanted.get_mut().unwrap_or_else(PoisonError::into_inner));
        wanted.sort_unstable();
        for (tile, direction) in wanted.drain(..) {
            self.wake_neighbour(tile as usize, direction);
        }
        self.wanted = Mutex::new(wanted);
    }
}

/// What every thread reads.
pub(super) struct Generation<'a> {
    number: u64,
    pub kernel: &'a Kernel,
    pub planes: usize,
    pub now: &'a [Square],
    pub links: &'a [Links],
    waking: &'a [AtomicBool],
    wanted: &'a Mutex<Vec<(u32, usize)>>,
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
    /// Computes the tiles from `first` on that are awake, and returns how many those are.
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
            let stirred = if self.kernel.is_conway() && links.frame == Frame::WHOLE {
                let (top, bottom) = (next[0].0[0], next[0].0[63]);
                let any = conway(self.surroundings(tile, Frame::WHOLE), &mut sums, &mut next[0]);
                Frame::WHOLE.stirred_by(any, top ^ next[0].0[0], bottom ^ next[0].0[63])
            } else {
                let new = new.get_or_insert_with(|| [Square::default(); MAX_PLANES]);
                self.compute_any(tile, &mut new[..self.planes], next, scratch)
            };
            if stirred.itself {
                self.wake(tile, links, &stirred);
            }
            computed += 1;
        }
        computed
    }

    #[inline(always)]
    fn compute_any(
        &self,
        tile: usize,
        new: &mut [Square],
        next: &mut [Square],
        scratch: &mut Scratch<u64>,
    ) -> Stirred {
        let (frame, now) = (self.links[tile].frame, &self.now[tile * self.planes..][..self.planes]);
        let Surroundings { above, row, below } = self.surroundings(tile, frame);
        let sides = sides_within(frame, Surroundings { above, row, below });
        let row = |number: usize| [sides[0].0[number], sides[1].0[number], sides[2].0[number]];
        self.kernel.step(self.number, Surroundings { above, row, below }, now, new, scratch);
        frame.trim(&mut new[0]);
        let mut stirred = frame.stirred(&difference(&next[..1], &new[..1]));
        stirred.itself = stirred.itself || next[1..] != new[1..];
        next.copy_from_slice(new);
        stirred
    }

    #[inline(always)]
    fn surroundings(
        &self,
        tile: usize,
        Frame { columns, rows }: Frame,
    ) -> Surroundings<u64, impl Fn(usize) -> [u64; 3]> {
        let (now, planes, neighbours) = (self.now, self.planes, &self.links[tile].neighbours);
        let toward = |direction: usize| &now[neighbours[direction] as usize * planes].0;
        let (top, bottom) = (usize::from(rows.behind % 64), usize::from(rows.beyond % 64));
        let (west, own, east) = (toward(6), &now[tile * planes].0, toward(2));
        Surroundings {
            above: three_ways(columns, toward(7)[top], toward(0)[top], toward(1)[top]),
            row: move |row: usize| three_ways(columns, west[row], own[row], east[row]),
            below: three_ways(columns, toward(5)[bottom], toward(4)[bottom], toward(3)[bottom]),
        }
    }

    #[inline(always)]
    pub fn wake(&self, tile: usize, links: &Links, stirred: &Stirred) {
        self.waking[tile].store(true, Relaxed);
        // A neighbour that is left alone is swapped for the tile itself, which saves a branch that
        // no processor could predict.
        for direction in 0..8 {
            let woken = std::hint::select_unpredictable(
                stirred.neighbours[direction],
                links.neighbours[direction],
                tile as u32,
            );
            match woken {
                MISSING => self.want(tile, direction),
                _ => self.waking[woken as usize].store(true, Relaxed),
            }
        }
    }

    #[cold]
    fn want(&self, tile: usize, direction: usize) {
        self.wanted.lock().unwrap_or_else(PoisonError::into_inner).push((tile as u32, direction));
    }
}

#[inline(always)]
pub(super) fn three_ways(span: Span, west: u64, own: u64, east: u64) -> [u64; 3] {
    [
        own << 1 | (west >> span.behind & 1) << span.first,
        own,
        own >> 1 | (east >> span.beyond & 1) << span.last,
    ]
}

/// A tile's rows in their three ways. Where the grid ends inside the tile, the rows from across its
/// edge go next to that edge.
#[inline(always)]
pub(super) fn sides_within(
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
