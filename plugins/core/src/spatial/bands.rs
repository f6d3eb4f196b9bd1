//! A counting sort in two passes, for crowds too large for the cache.
//!
//! Each parcel of points is first sorted into bands of cells, and then each band collects its points
//! from all the parcels. Both passes run on all threads, and scatter only within what a core's cache
//! holds. Both keep the order within a cell, so the slots are those of the plain sort.
//!
//! A point's place between the two passes is its *relay*. Near slots have their relays in a few short
//! runs, and so do near sources, so results can travel back that way as cheaply as the points came.

use std::ops::Range;
use std::sync::{Mutex, PoisonError};

use crate::Workers;
use crate::cache::{prefetch, prefetch_all};

/// Below this many points, the plain sort is the faster; and below the second, even if the other
/// threads have to wait for it.
pub(super) const MIN_POINTS: usize = 60_000;
pub(super) const MIN_SHARED_POINTS: usize = 12_000;

/// So many sources that follow one another have as many relays that do. With a power of two, a band's
/// runs would all lie in the same few sets of the cache.
pub const PARCEL: usize = 8192 + 16;

/// A band is to have about this many points, unless that would cut each parcel into very short runs.
const BAND: usize = 8192;
const MAX_BANDS: usize = 160;

/// Points are read so many at a time.
const HANDFUL: usize = 512;

/// Fills a slice with the points from some source on.
pub(super) type Read<'a, P> = &'a (dyn Fn(usize, &mut [P]) + Sync);

/// Writes the number of each point's cell.
pub(super) type Locate<'a, P> = &'a (dyn Fn(&[P], &mut [u32]) + Sync);

#[derive(Debug, Default)]
pub(super) struct Bands<P> {
    /// These two are by relay.
    points: Vec<P>,
    tags: Vec<Tag>,
    /// For each parcel, where each band begins within it.
    starts: Vec<u16>,
    /// Each source's place within its parcel.
    places: Vec<u16>,
    /// They are kept only for their memory.
    spares: Mutex<Vec<Unsorted<P>>>,
}

/// A point's cell within its band in the high half, and in the low half its source within its parcel.
#[derive(Debug, Default, Clone, Copy)]
struct Tag(u32);

impl Tag {
    #[inline(always)]
    fn cell(self) -> usize {
        (self.0 >> u16::BITS) as usize
    }

    #[inline(always)]
    fn source(self) -> u16 {
        self.0 as u16
    }
}

/// One parcel's share of the [`Bands`].
struct Parcel<'a, P> {
    points: &'a mut [P],
    tags: &'a mut [Tag],
    places: &'a mut [u16],
    starts: &'a mut [u16],
}

/// A parcel's points and their cells, by source.
#[derive(Debug, Default)]
struct Unsorted<P> {
    points: Vec<P>,
    cells: Vec<u32>,
    /// By band, where its next point goes.
    ends: Vec<u32>,
}

/// What the sort writes, for all cells or for some that follow one another.
pub(super) struct Sorted<'a, P> {
    /// The slot after each cell's last.
    pub ends: &'a mut [u32],
    /// These three are by slot.
    pub points: &'a mut [P],
    pub sources: &'a mut [u32],
    pub relays: &'a mut [u32],
}

impl<P: Copy + Default + Send + Sync> Bands<P> {
    /// Sorts as many points, into as many cells, as `out` has room for.
    pub fn sort(&mut self, read: Read<P>, locate: Locate<P>, out: Sorted<P>, workers: &Workers) {
        let Sorted { ends, mut points, mut sources, mut relays } = out;
        let count = points.len();
        // A band has 2^bits cells.
        let bits = (ends.len() / count.div_ceil(BAND).clamp(1, MAX_BANDS))
            .clamp(1, 1 << u16::BITS)
            .ilog2();
        let stride = ends.len().div_ceil(1 << bits) + 1;
        self.points.resize(count, P::default());
        self.tags.resize(count, Tag::default());
        self.places.resize(count, 0);
        self.starts.resize(count.div_ceil(PARCEL) * stride, 0);
        let parcels = (self.points.chunks_mut(PARCEL).zip(self.tags.chunks_mut(PARCEL)))
            .zip(self.places.chunks_mut(PARCEL).zip(self.starts.chunks_mut(stride)));
        workers.for_each(count * 5, parcels.enumerate(), |(number, parcel)| {
            let ((points, tags), (places, starts)) = parcel;
            let spare = || self.spares.lock().unwrap_or_else(PoisonError::into_inner);
            let mut given = spare().pop().unwrap_or_default();
            given.read(read, locate, number * PARCEL, points.len());
            given.sort_into_bands(bits, Parcel { points, tags, places, starts });
            spare().push(given);
        });

        let (parcels, mut first_slot) = (&*self, 0);
        let bands = ends.chunks_mut(1 << bits).enumerate().map_while(|(band, ends)| {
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
            parcels.collect(parcels.runs(band, stride), first, out, workers);
        });
    }

    /// Forgets the last sort, so that each source is its own relay.
    pub fn clear(&mut self) {
        self.places.clear();
    }

    #[inline(always)]
    pub fn relay_of(&self, source: usize) -> usize {
        self.places.get(source).map_or(source, |&place| in_parcel_of(source, place))
    }

    /// The relays of `N` sources from `first` on.
    #[inline(always)]
    pub fn relays_from<const N: usize>(&self, first: usize) -> [u32; N] {
        let (parcel, mut relays) = (in_parcel_of(first, 0), [0; N]);
        match self.places.get(first..first + N) {
            Some(places) if first + N <= parcel + PARCEL => {
                for (relay, &place) in relays.iter_mut().zip(places) {
                    *relay = parcel as u32 + u32::from(place);
                }
            }
            None if self.places.is_empty() => {
                relays.iter_mut().zip(first as u32..).for_each(|(relay, own)| *relay = own);
            }
            _ => relays = std::array::from_fn(|later| self.relay_of(first + later) as u32),
        }
        relays
    }

    /// The relays of a band's points, parcel by parcel.
    fn runs(&self, band: usize, stride: usize) -> impl Iterator<Item = Range<usize>> + Clone {
        (0..).step_by(PARCEL).zip(self.starts.chunks(stride)).map(move |(first, starts)| {
            first + usize::from(starts[band])..first + usize::from(starts[band + 1])
        })
    }

    /// Sorts one band, which begins at the slot `first`. Only the relays are scattered: the points
    /// are then fetched in order, and many reads can be under way at once.
    fn collect(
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

/// The `place`-th of the parcel that holds `member`, which is a source or a relay.
#[inline(always)]
fn in_parcel_of(member: usize, place: u16) -> usize {
    member / PARCEL * PARCEL + usize::from(place)
}

impl<P: Copy + Default> Unsorted<P> {
    fn read(&mut self, read: Read<P>, locate: Locate<P>, first: usize, count: usize) {
        self.points.resize(count, P::default());
        self.cells.resize(count, 0);
        let handfuls = self.points.chunks_mut(HANDFUL).zip(self.cells.chunks_mut(HANDFUL));
        for (first, (points, cells)) in (first..).step_by(HANDFUL).zip(handfuls) {
            read(first, points);
            locate(points, cells);
        }
    }

    /// Only the tags are scattered, as they fit in the nearest cache. The points are then written
    /// in order.
    fn sort_into_bands(&mut self, bits: u32, Parcel { points, tags, places, starts }: Parcel<P>) {
        let (cells, given, ends) = (&self.cells[..], &self.points[..], &mut self.ends);
        // Writing them in order fetches them sooner than scattering would.
        tags.fill(Tag::default());
        ends.clear();
        ends.resize(starts.len(), 0);
        let ends = &mut ends[..];
        cells.iter().for_each(|&cell| ends[(cell >> bits) as usize] += 1);
        let mut total = 0;
        for (start, end) in starts.iter_mut().zip(&mut *ends) {
            *start = total as u16;
            total += std::mem::replace(end, total);
        }
        for (source, (&cell, place)) in (0..).zip(cells.iter().zip(places)) {
            let end = &mut ends[(cell >> bits) as usize];
            let own = std::mem::replace(end, *end + 1);
            *place = own as u16;
            tags[own as usize] = Tag((cell & ((1 << bits) - 1)) << u16::BITS | source);
        }
        points
            .iter_mut()
            .zip(&*tags)
            .for_each(|(point, tag)| *point = given[usize::from(tag.source())]);
    }
}
