//! A grid in three dimensions: rows along x, each cut into as many cells as it has points.
//!
//! A flock fills little of the box round it, so equal cells would be either too many or too large.
//! This way memory follows the number of points, and so does the size of a cell.

mod layout;
mod search;
#[cfg(test)]
mod tests;

use std::ops::Range;

use fearless_simd::dispatch;
pub use search::Sieve;

use super::Point3d;
use super::bands::{Bands, Sorted};
use super::grid::Axis;
use crate::Workers;

/// The coordinates go on for so many places after the last slot, so that any vector can be loaded.
const PADDING: usize = 8;

/// Rows are sorted in groups of about this many points.
const GROUP: usize = 4096;

/// How far the usual search of an [`Index3d`] goes. Any other search works too.
#[derive(Debug, Clone, Copy, PartialEq)]
#[cfg_attr(feature = "reflect", derive(bevy_reflect::Reflect))]
#[non_exhaustive]
pub enum Reach {
    /// So many world units.
    Radius(f32),
    /// As far as it takes to find so many others.
    Nearest(u32),
}

/// Points in open space, sorted for searching.
#[derive(Debug, Default)]
pub struct Index3d {
    radius: f32,
    up: Axis,
    deep: Axis,
    /// Each row's cells along x.
    rows: Vec<Axis>,
    /// Each row's first slot, and then the number of points.
    row_starts: Vec<u32>,
    /// Each cell's first slot. A row's cells have the same numbers as its slots.
    cell_starts: Vec<u32>,
    /// These four are by slot.
    points: Vec<Point3d>,
    coordinates: [Vec<f32>; 3],
    sources: Vec<u32>,
    relays: Vec<u32>,
    bands: Bands<Point3d>,
}

/// What is written for some rows that follow one another.
struct Group<'a> {
    row_starts: &'a [u32],
    rows: &'a mut [Axis],
    cell_ends: &'a mut [u32],
    points: &'a mut [Point3d],
    coordinates: [&'a mut [f32]; 3],
    sources: &'a mut [u32],
    relays: &'a mut [u32],
}

impl Index3d {
    /// Replaces the contents.
    pub fn rebuild(&mut self, points: &[Point3d], reach: Reach, workers: &Workers) {
        let count = points.len();
        self.radius = layout::radius_for(points, reach);
        [self.up, self.deep] = layout::axes(points, self.radius);
        self.rows.resize(self.up.cells * self.deep.cells, Axis::default());
        self.points.resize(count, Point3d::default());
        self.coordinates.iter_mut().for_each(|all| all.resize(count + PADDING, 0.0));
        self.cell_starts.resize(count + 1, 0);
        self.sources.resize(count, 0);
        self.relays.resize(count, 0);
        self.sort_into_rows(points, workers);

        let (mut row_starts, mut relays) = (&self.row_starts[..], &mut self.relays[..]);
        let (mut rows, mut cell_ends) = (&mut self.rows[..], &mut self.cell_starts[1..]);
        let (mut sorted, mut sources) = (&mut self.points[..], &mut self.sources[..]);
        let [mut xs, mut ys, mut zs] = self.coordinates.each_mut().map(Vec::as_mut_slice);
        let groups = std::iter::from_fn(|| {
            let (&first, ends) = row_starts.split_first().filter(|_| !rows.is_empty())?;
            let taken = ends.partition_point(|&end| end < first + GROUP as u32).max(1);
            let (own, size) = (&row_starts[..=taken], (ends[taken - 1] - first) as usize);
            row_starts = &row_starts[taken..];
            Some(Group {
                row_starts: own,
                rows: rows.split_off_mut(..taken)?,
                cell_ends: cell_ends.split_off_mut(..size)?,
                points: sorted.split_off_mut(..size)?,
                coordinates: [
                    xs.split_off_mut(..size)?,
                    ys.split_off_mut(..size)?,
                    zs.split_off_mut(..size)?,
                ],
                sources: sources.split_off_mut(..size)?,
                relays: relays.split_off_mut(..size)?,
            })
        });
        workers.for_each(count * 10, groups, |group| {
            dispatch!(workers.simd().level(), _ => group.sort());
        });
    }

    fn sort_into_rows(&mut self, points: &[Point3d], workers: &Workers) {
        let (up, deep) = (self.up, self.deep);
        let read =
            |first: usize, out: &mut [Point3d]| out.copy_from_slice(&points[first..][..out.len()]);
        let locate = |points: &[Point3d], rows: &mut [u32]| {
            dispatch!(workers.simd().level(), _ => {
                for (point, row) in points.iter().zip(rows) {
                    *row = row_of(point, up, deep);
                }
            });
        };
        self.row_starts.resize(self.rows.len() + 1, 0);
        let out = Sorted {
            ends: &mut self.row_starts[1..],
            points: &mut self.points,
            sources: &mut self.sources,
            relays: &mut self.relays,
        };
        self.bands.sort(&read, &locate, out, workers);
    }

    /// The points, by slot.
    #[inline]
    pub fn points(&self) -> &[Point3d] {
        &self.points
    }

    /// For each slot, which of the given points it holds.
    #[inline]
    pub fn sources(&self) -> &[u32] {
        &self.sources
    }

    /// As [`Index::relays`](super::Index::relays).
    #[doc(hidden)]
    #[inline]
    pub fn relays(&self) -> &[u32] {
        &self.relays
    }

    /// Which of the [`relays`](Self::relays) is a source's.
    #[doc(hidden)]
    #[inline(always)]
    pub fn relay_of(&self, source: usize) -> usize {
        self.bands.relay_of(source)
    }

    /// The same for `N` sources from `first` on.
    #[doc(hidden)]
    #[inline(always)]
    pub fn relays_from<const N: usize>(&self, first: usize) -> [u32; N] {
        self.bands.relays_from(first)
    }

    /// How far the usual search goes, in world units.
    #[inline]
    pub fn radius(&self) -> f32 {
        self.radius
    }

    #[inline(always)]
    fn slots_of(&self, row: usize) -> Range<usize> {
        self.row_starts[row] as usize..self.row_starts[row + 1] as usize
    }
}

impl Group<'_> {
    /// Sorts each row along x, keeping the order of the sources within a cell.
    #[inline(always)]
    fn sort(self) {
        let Self { row_starts, rows, cell_ends, points, coordinates, sources, relays } = self;
        let (base, [xs, ys, zs]) = (row_starts[0] as usize, coordinates);
        let given = (points.to_vec(), sources.to_vec(), relays.to_vec());
        xs.iter_mut().zip(&given.0).for_each(|(x, point)| *x = point.position.x);
        for (across, ends) in
            rows.iter_mut().zip(row_starts.windows(2)).filter(|(_, ends)| ends[0] < ends[1])
        {
            let own = ends[0] as usize - base..ends[1] as usize - base;
            let (along, cell_ends) = (&xs[own.clone()], &mut cell_ends[own.clone()]);
            let [low, high] = extremes(along);
            *across = Axis::new(low, (high - low).max(1e-3), along.len() as f32, f32::MAX);
            // Until the points arrive, the place for their y is free to hold their cells.
            let (cells, axis) = (&mut ys[own.clone()], *across);
            cells
                .iter_mut()
                .zip(along)
                .for_each(|(cell, &x)| *cell = f32::from_bits(axis.cell(x) as u32));
            let cells = cells.iter().map(|cell| cell.to_bits() as usize);
            cell_ends.fill(0);
            cells.clone().for_each(|cell| cell_ends[cell] += 1);
            let mut total = ends[0];
            cell_ends.iter_mut().for_each(|end| total += std::mem::replace(end, total));
            for (cell, place) in cells.zip(own) {
                let end = &mut cell_ends[cell];
                let slot = *end as usize - base;
                *end += 1;
                (points[slot], sources[slot]) = (given.0[place], given.1[place]);
                relays[slot] = given.2[place];
            }
        }
        for (point, ((x, y), z)) in points.iter().zip(xs.iter_mut().zip(ys).zip(zs)) {
            (*x, *y, *z) = point.position.into();
        }
    }
}

#[inline(always)]
fn row_of(Point3d { position, .. }: &Point3d, up: Axis, deep: Axis) -> u32 {
    deep.cell(position.z) as u32 * up.cells as u32 + up.cell(position.y) as u32
}

/// The least and the greatest. Unlike floats, these integers in the same order vectorise.
#[inline(always)]
fn extremes(numbers: &[f32]) -> [f32; 2] {
    let flipped = |bits: i32| bits ^ ((bits >> 31) & i32::MAX);
    let ranks = numbers.iter().map(|number| flipped(number.to_bits() as i32));
    let ends =
        ranks.fold([i32::MAX, i32::MIN], |[low, high], rank| [low.min(rank), high.max(rank)]);
    ends.map(|rank| f32::from_bits(flipped(rank) as u32))
}
