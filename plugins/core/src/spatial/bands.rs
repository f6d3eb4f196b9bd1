//! The grid's counting sort in two passes, for crowds too large for the cache.
//!
//! Each parcel of points is first sorted into bands of cells, and then each band collects its points
//! from all the parcels. Both passes run on all threads, and scatter only within what a core's cache
//! holds. Both keep the order within a cell, so the slots are those of the plain sort.

use std::ops::Range;

use super::Point;
use super::grid::Grid;
use crate::{SimdLevel, Workers};

/// Below this many points, the plain sort is the faster.
pub(super) const MIN_POINTS: usize = 60_000;

const PARCEL: usize = 8192;
const BAND: usize = 16_384;

/// Points are read so many at a time.
const HANDFUL: usize = 256;

/// Fills a slice with the points from some source on.
pub(super) type Read<'a> = &'a (dyn Fn(usize, &mut [Point]) + Sync);

#[derive(Debug, Default)]
pub(super) struct Bands {
    parcels: Vec<Parcel>,
}

/// Consecutive sources, sorted by band.
#[derive(Debug, Default)]
struct Parcel {
    points: Vec<Point>,
    tags: Vec<Tag>,
    /// Where each band begins.
    starts: Vec<u32>,
}

/// A point's cell within its band, and its source within its parcel.
#[derive(Debug, Default, Clone, Copy)]
struct Tag {
    cell: u16,
    source: u16,
}

impl Bands {
    /// Fills the `points` and `sources` of each slot, and the starts of a grid that is laid out.
    pub fn sort(
        &mut self,
        read: Read<'_>,
        grid: &mut Grid,
        mut points: &mut [Point],
        mut sources: &mut [u32],
        workers: &Workers,
    ) {
        let (count, cells) = (points.len(), grid.cells());
        // A band has 2^bits cells.
        let bits = (cells / count.div_ceil(BAND)).clamp(1, 1 << u16::BITS).ilog2();
        self.parcels.resize_with(count.div_ceil(PARCEL), Parcel::default);
        workers.for_each(
            count * 5,
            (0..).step_by(PARCEL).zip(&mut self.parcels),
            |(first, parcel)| {
                parcel.pack(read, first..count.min(first + PARCEL), grid, bits, workers.simd());
            },
        );

        grid.starts.resize(cells + 1, 0);
        grid.starts[0] = 0;
        let (parcels, mut first_slot) = (self.parcels.as_slice(), 0);
        let bands = grid.starts[1..].chunks_mut(1 << bits).enumerate().map_while(|(band, ends)| {
            let size: usize = parcels.iter().map(|parcel| parcel.band(band).len()).sum();
            let first = first_slot;
            first_slot += size as u32;
            Some((band, first, ends, points.split_off_mut(..size)?, sources.split_off_mut(..size)?))
        });
        workers.for_each(count * 5, bands, |(band, first, ends, points, sources)| {
            collect(parcels, band, first, ends, points, sources);
        });
    }
}

impl Parcel {
    fn pack(
        &mut self,
        read: Read<'_>,
        sources: Range<usize>,
        grid: &Grid,
        bits: u32,
        simd: SimdLevel,
    ) {
        let (mut cells, mut handful) = ([0; PARCEL], [Point::default(); HANDFUL]);
        let (cells, firsts) = (&mut cells[..sources.len()], sources.clone().step_by(HANDFUL));
        for (first, cells) in firsts.clone().zip(cells.chunks_mut(HANDFUL)) {
            read(first, &mut handful[..cells.len()]);
            grid.locate(&handful, cells, simd);
        }

        // Counts sit two places on, so that handing out the places leaves each band's start in place.
        self.starts.clear();
        self.starts.resize(grid.cells().div_ceil(1 << bits) + 2, 0);
        // Clearing brings them into the cache in order, which is far quicker than by scattered writes.
        self.points.clear();
        self.tags.clear();
        self.points.resize(sources.len(), Point::default());
        self.tags.resize(sources.len(), Tag::default());
        let (starts, points, tags) =
            (&mut self.starts[..], &mut self.points[..], &mut self.tags[..]);
        cells.iter().for_each(|&cell| starts[(cell >> bits) as usize + 2] += 1);
        (1..starts.len()).for_each(|band| starts[band] += starts[band - 1]);
        for (first, cells) in firsts.zip(cells.chunks(HANDFUL)) {
            read(first, &mut handful[..cells.len()]);
            for (source, (&cell, point)) in
                ((first - sources.start) as u16..).zip(cells.iter().zip(&handful))
            {
                let next = &mut starts[(cell >> bits) as usize + 1];
                let place = *next as usize;
                *next += 1;
                (points[place], tags[place]) =
                    (*point, Tag { cell: (cell & ((1 << bits) - 1)) as u16, source });
            }
        }
    }

    #[inline]
    fn band(&self, band: usize) -> Range<usize> {
        self.starts[band] as usize..self.starts[band + 1] as usize
    }
}

/// Sorts one band, which begins at the slot `first`, and notes where each of its cells ends.
fn collect(
    parcels: &[Parcel],
    band: usize,
    first: u32,
    ends: &mut [u32],
    points: &mut [Point],
    sources: &mut [u32],
) {
    ends.fill(0);
    for parcel in parcels {
        parcel.tags[parcel.band(band)].iter().for_each(|tag| ends[usize::from(tag.cell)] += 1);
    }
    let mut total = first;
    for end in &mut *ends {
        total += std::mem::replace(end, total);
    }
    for (first_source, parcel) in (0..).step_by(PARCEL).zip(parcels) {
        let places = parcel.band(band);
        for (tag, point) in parcel.tags[places.clone()].iter().zip(&parcel.points[places]) {
            let end = &mut ends[usize::from(tag.cell)];
            let slot = (*end - first) as usize;
            *end += 1;
            (points[slot], sources[slot]) = (*point, first_source + u32::from(tag.source));
        }
    }
}
