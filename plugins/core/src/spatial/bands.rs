//! A parallel, stable, two-pass counting sort of points by grid cell.
//!
//! A single-pass counting sort scatters its writes over the whole output, which is slow once that
//! no longer fits in the cache, and it is hard to parallelise. This sort partitions the points into
//! coarse buckets first, as a most-significant-digit radix sort does:
//!
//! 1. The input is cut into *parcels* of [`PARCEL`] consecutive points, and the cells are grouped
//!    into *bands*, each a power-of-two number of consecutive cells. Each parcel is sorted by band,
//!    independently of the others, into its own part of a staging array.
//! 2. Each band gathers its *run* of points from every parcel, and sorts them by cell into its own
//!    part of the output.
//!
//! The first pass is parallel over parcels and the second over bands, and each task scatters only
//! within a region that fits in one core's cache. Both passes are stable, so the result is
//! identical to that of the single-pass sort on any number of threads.
//!
//! A point therefore has three indices: its *source* in the input, its *relay* in the staging
//! array, and its *slot* in the output. Nearby slots have their relays in a few short runs, and a
//! parcel's sources have theirs in one contiguous range. A per-point result that is stored by relay
//! can thus be written in slot order and read in source order, with good locality both ways.

use std::ops::Range;
use std::sync::{Mutex, PoisonError};

use crate::Workers;
use crate::cache::{prefetch, prefetch_all};

/// Number of points from which the two-pass sort beats the single-pass sort on one thread.
pub(super) const MIN_POINTS: usize = 60_000;
/// Number of points from which the two-pass sort is the faster when there are several threads.
pub(super) const MIN_PARALLEL_POINTS: usize = 12_000;

/// Number of points in a parcel, the unit of work in the first pass of the spatial index's sort.
///
/// A parcel is a block of consecutive input points. The first pass only permutes points within a
/// parcel, so its relays (positions after that pass) cover the same range as its input indices. The
/// size is deliberately not a power of two, which would map a band's runs in all the parcels to the
/// same few cache sets.
pub const PARCEL: usize = 8192 + 16;

/// Target number of points in a band.
const POINTS_PER_BAND: usize = 8192;
/// Cap on the target number of bands, so that parcels are not cut into very short runs. The actual
/// number can be higher, as the cells per band are rounded down to a power of two that fits in 16
/// bits.
const MAX_BANDS: usize = 160;

/// Number of points read at a time, so that they are still in the L1 cache when their cells are
/// computed.
const READ_CHUNK: usize = 512;

/// Callback that fills a slice with consecutive input points, starting at the given source.
pub(super) type Read<'a, P> = &'a (dyn Fn(usize, &mut [P]) + Sync);

/// Callback that writes the cell index of each point.
pub(super) type Locate<'a, P> = &'a (dyn Fn(&[P], &mut [u32]) + Sync);

/// The two-pass sort's buffers. They outlive a sort, to avoid allocation and to answer queries for
/// relays.
#[derive(Debug, Default)]
pub(super) struct Bands<P> {
    /// The staging array: the points after the first pass, indexed by relay.
    points: Vec<P>,
    /// Each staged point's cell and source, indexed by relay.
    tags: Vec<Tag>,
    /// For each parcel, the offset within it at which each band's run starts, followed by the
    /// parcel's length.
    starts: Vec<u16>,
    /// Each point's relay as an offset from the start of its parcel, indexed by source.
    offsets: Vec<u16>,
    /// Scratch buffers for the first pass, reused to avoid allocation. Each running task borrows
    /// one.
    scratch_pool: Mutex<Vec<Unsorted<P>>>,
}

/// A staged point's sort key and origin: its cell within its band in the high 16 bits, and its
/// source within its parcel in the low 16 bits.
#[derive(Debug, Default, Clone, Copy)]
struct Tag(u32);

impl Tag {
    /// The point's cell, relative to the first cell of its band.
    #[inline(always)]
    fn cell(self) -> usize {
        (self.0 >> u16::BITS) as usize
    }

    /// The point's source, relative to the start of its parcel.
    #[inline(always)]
    fn source(self) -> u16 {
        self.0 as u16
    }
}

/// The slices of the [`Bands`] buffers that the first pass writes for one parcel.
struct Parcel<'a, P> {
    points: &'a mut [P],
    tags: &'a mut [Tag],
    offsets: &'a mut [u16],
    starts: &'a mut [u16],
}

/// Scratch space for the first pass: one parcel's points and their cells, in input order.
#[derive(Debug, Default)]
struct Unsorted<P> {
    points: Vec<P>,
    cells: Vec<u32>,
    /// For each band, the offset in the parcel at which its next point goes.
    ends: Vec<u32>,
}

/// The output buffers of the sort, either for the whole grid or for one band.
pub(super) struct Sorted<'a, P> {
    /// For each cell, the slot just past its last point.
    pub ends: &'a mut [u32],
    /// The sorted points, indexed by slot.
    pub points: &'a mut [P],
    /// Each point's index in the input, indexed by slot.
    pub sources: &'a mut [u32],
    /// Each point's index in the staging array, indexed by slot.
    pub relays: &'a mut [u32],
}

impl<P: Copy + Default + Send + Sync> Bands<P> {
    /// Sorts the points that `read` supplies by the cells that `locate` assigns. The lengths of
    /// `out.points` and `out.ends` give the numbers of points and of cells.
    pub fn sort(&mut self, read: Read<P>, locate: Locate<P>, out: Sorted<P>, workers: &Workers) {
        let Sorted { ends, mut points, mut sources, mut relays } = out;
        let count = points.len();
        // A band has 2^band_bits cells, so a shift turns a cell into its band. The limit of 2^16
        // lets a cell within a band fit in a `Tag`.
        let band_bits = (ends.len() / count.div_ceil(POINTS_PER_BAND).clamp(1, MAX_BANDS))
            .clamp(1, 1 << u16::BITS)
            .ilog2();
        // Entries of `starts` per parcel: one for each band, and one for the end.
        let stride = ends.len().div_ceil(1 << band_bits) + 1;
        self.points.resize(count, P::default());
        self.tags.resize(count, Tag::default());
        self.offsets.resize(count, 0);
        self.starts.resize(count.div_ceil(PARCEL) * stride, 0);
        // First pass: sort each parcel by band.
        let parcels = (self.points.chunks_mut(PARCEL).zip(self.tags.chunks_mut(PARCEL)))
            .zip(self.offsets.chunks_mut(PARCEL).zip(self.starts.chunks_mut(stride)));
        workers.for_each(count * 5, parcels.enumerate(), |(number, parcel)| {
            let ((points, tags), (offsets, starts)) = parcel;
            let lock_pool = || self.scratch_pool.lock().unwrap_or_else(PoisonError::into_inner);
            let mut unsorted = lock_pool().pop().unwrap_or_default();
            unsorted.read(read, locate, number * PARCEL, points.len());
            unsorted.sort_into_bands(band_bits, Parcel { points, tags, offsets, starts });
            lock_pool().push(unsorted);
        });

        // Second pass: give each band its part of the output, and sort it by cell.
        let (parcels, mut first_slot) = (&*self, 0);
        let bands = ends.chunks_mut(1 << band_bits).enumerate().map_while(|(band, ends)| {
            let size: usize = parcels.runs(band, stride).map(|run| run.len()).sum();
            let first = first_slot;
            first_slot += size as u32;
            let out = Sorted {
                ends,
                points: points.split_off_mut(..size)?,
                sources: sources.split_off_mut(..size)?,
                relays: relays.split_off_mut(..size)?,
            };
            Some((band, first, out))
        });
        workers.for_each(count * 5, bands, |(band, first, out)| {
            parcels.sort_band(parcels.runs(band, stride), first, out, workers);
        });
    }

    /// Discards the last sort's relays, so that each point's relay equals its source.
    pub fn clear(&mut self) {
        self.offsets.clear();
    }

    /// The relay of the point at `source`.
    #[inline(always)]
    pub fn relay_of(&self, source: usize) -> usize {
        self.offsets.get(source).map_or(source, |&offset| in_parcel_of(source, offset))
    }

    /// The relays of `N` consecutive sources, starting at `first`.
    #[inline(always)]
    pub fn relays_from<const N: usize>(&self, first: usize) -> [u32; N] {
        let (parcel, mut relays) = (in_parcel_of(first, 0), [0; N]);
        match self.offsets.get(first..first + N) {
            // Fast path: all lie in one parcel, so they share a base and the loop vectorises.
            Some(offsets) if first + N <= parcel + PARCEL => {
                for (relay, &offset) in relays.iter_mut().zip(offsets) {
                    *relay = parcel as u32 + u32::from(offset);
                }
            }
            None if self.offsets.is_empty() => {
                relays.iter_mut().zip(first as u32..).for_each(|(relay, source)| *relay = source);
            }
            _ => relays = std::array::from_fn(|later| self.relay_of(first + later) as u32),
        }
        relays
    }

    /// The range of relays that `band` occupies in each parcel, in order. `stride` is the number of
    /// entries of `starts` per parcel.
    fn runs(&self, band: usize, stride: usize) -> impl Iterator<Item = Range<usize>> + Clone {
        (0..).step_by(PARCEL).zip(self.starts.chunks(stride)).map(move |(first, starts)| {
            first + usize::from(starts[band])..first + usize::from(starts[band + 1])
        })
    }

    /// The second pass for one band: a counting sort of its `runs` by cell. `first` is the band's
    /// first slot.
    ///
    /// Only the relays are scattered. The larger points are then gathered in slot order, which lets
    /// the processor overlap many loads.
    fn sort_band(
        &self,
        runs: impl Iterator<Item = Range<usize>> + Clone,
        first: u32,
        Sorted { ends, points, sources, relays }: Sorted<P>,
        workers: &Workers,
    ) {
        let (staged, tags) = (&self.points[..], &self.tags[..self.points.len()]);
        let level = workers.simd().level();
        runs.clone().for_each(|run| prefetch_all(level, &tags[run]));
        ends.fill(0);
        relays.fill(0);
        for run in runs.clone() {
            tags[run].iter().for_each(|tag| ends[tag.cell()] += 1);
        }
        // An exclusive prefix sum turns the counts into each cell's start. The scatter then
        // advances each entry to its cell's end.
        let mut total = 0;
        ends.iter_mut().for_each(|end| total += std::mem::replace(end, total));
        for run in runs {
            for (relay, (tag, point)) in
                (run.start as u32..).zip(tags[run.clone()].iter().zip(&staged[run]))
            {
                prefetch(level, point);
                let end = &mut ends[tag.cell()];
                relays[*end as usize] = relay;
                *end += 1;
            }
        }
        ends.iter_mut().for_each(|end| *end += first);
        for ((point, source), &relay) in points.iter_mut().zip(sources).zip(&*relays) {
            let relay = relay as usize;
            (*point, *source) = (staged[relay], in_parcel_of(relay, tags[relay].source()) as u32);
        }
    }
}

/// The index at `offset` from the start of the parcel that contains `index`. Parcels have the same
/// bounds in the input and in the staging array, so this serves for both sources and relays.
#[inline(always)]
fn in_parcel_of(index: usize, offset: u16) -> usize {
    index / PARCEL * PARCEL + usize::from(offset)
}

impl<P: Copy + Default> Unsorted<P> {
    /// Loads `count` points, starting at the source `first`, and computes their cells.
    fn read(&mut self, read: Read<P>, locate: Locate<P>, first: usize, count: usize) {
        self.points.resize(count, P::default());
        self.cells.resize(count, 0);
        let chunks = self.points.chunks_mut(READ_CHUNK).zip(self.cells.chunks_mut(READ_CHUNK));
        for (first, (points, cells)) in (first..).step_by(READ_CHUNK).zip(chunks) {
            read(first, points);
            locate(points, cells);
        }
    }

    /// The first pass for one parcel: a counting sort by band, where a band has `2^band_bits`
    /// cells.
    ///
    /// Only the tags are scattered, as they fit in the L1 cache. The larger points are then
    /// gathered and written sequentially.
    fn sort_into_bands(
        &mut self,
        band_bits: u32,
        Parcel { points, tags, offsets, starts }: Parcel<P>,
    ) {
        let (cells, unsorted, ends) = (&self.cells[..], &self.points[..], &mut self.ends);
        // A sequential write brings the tags into the cache faster than the scatter below would.
        tags.fill(Tag::default());
        ends.clear();
        ends.resize(starts.len(), 0);
        let ends = &mut ends[..];
        cells.iter().for_each(|&cell| ends[(cell >> band_bits) as usize] += 1);
        let mut total = 0;
        for (start, end) in starts.iter_mut().zip(&mut *ends) {
            *start = total as u16;
            total += std::mem::replace(end, total);
        }
        for (source, (&cell, offset)) in (0..).zip(cells.iter().zip(offsets)) {
            let end = &mut ends[(cell >> band_bits) as usize];
            let next = std::mem::replace(end, *end + 1);
            *offset = next as u16;
            tags[next as usize] = Tag((cell & ((1 << band_bits) - 1)) << u16::BITS | source);
        }
        points
            .iter_mut()
            .zip(&*tags)
            .for_each(|(point, tag)| *point = unsorted[usize::from(tag.source())]);
    }
}
