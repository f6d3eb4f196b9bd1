//! [`Index3d`]: a three-dimensional grid whose resolution along x adapts to the points.
//!
//! A flock fills little of its bounding box, so uniform cells would be either too numerous or too
//! large. Only y and z are divided uniformly, into *rows* that run along x. Each row is then
//! divided, between its first and last point, into as many cells as it has points. Memory is thus
//! proportional to the number of points, and cells are small where points are dense.
//!
//! A rebuild sorts the points into rows with the two-pass sort in `bands`, and then sorts each row
//! into its cells with a counting sort.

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

/// Number of extra entries at the end of each coordinate array, so that an eight-lane SIMD load can
/// start at any slot.
const PADDING: usize = 8;

/// Approximate number of points in a [`Group`] of rows.
const GROUP: usize = 4096;

/// The extent of a typical search of an [`Index3d`]. It only sizes the cells: searches of any
/// radius are correct.
#[derive(Debug, Clone, Copy, PartialEq)]
#[cfg_attr(feature = "reflect", derive(bevy_reflect::Reflect))]
#[non_exhaustive]
pub enum Reach {
    /// A fixed radius, in world units.
    Radius(f32),
    /// The distance needed to find this many nearest neighbours, estimated from the points.
    Nearest(u32),
}

/// A spatial index of points in unbounded three-dimensional space, for finding the neighbours of a
/// position.
///
/// The points are stored sorted by location. A point's *slot* is its position in that order, and
/// its *source* is its position in the slice given to [`rebuild`](Self::rebuild).
#[derive(Debug, Default)]
pub struct Index3d {
    /// The typical search radius, in world units.
    radius: f32,
    /// The division of y into rows.
    y_axis: Axis,
    /// The division of z into layers of rows.
    z_axis: Axis,
    /// Each row's division into cells along x. The entry of an empty row is stale, but harmless.
    rows: Vec<Axis>,
    /// The first slot of each row, followed by the number of points.
    row_starts: Vec<u32>,
    /// The first slot of each cell, followed by the number of points. A row has as many cells as
    /// points, so its entries here start at the index of its first slot.
    cell_starts: Vec<u32>,
    /// The sorted points, indexed by slot.
    points: Vec<Point3d>,
    /// The points' x, y and z as separate arrays for SIMD, indexed by slot and followed by
    /// [`PADDING`].
    coordinates: [Vec<f32>; 3],
    /// Each point's source, indexed by slot.
    sources: Vec<u32>,
    /// Each point's position after the first pass of the sort into rows, indexed by slot.
    relays: Vec<u32>,
    /// Buffers of the two-pass sort into rows.
    bands: Bands<Point3d>,
}

/// The slices of an [`Index3d`] that belong to some consecutive rows: one parallel task of the sort
/// along x.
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
    /// Replaces the contents of the index with `points`, sizing the cells for searches of `reach`.
    pub fn rebuild(&mut self, points: &[Point3d], reach: Reach, workers: &Workers) {
        let count = points.len();
        self.radius = layout::radius_for(points, reach);
        [self.y_axis, self.z_axis] = layout::axes(points, self.radius);
        self.rows.resize(self.y_axis.cells * self.z_axis.cells, Axis::default());
        self.points.resize(count, Point3d::default());
        self.coordinates.iter_mut().for_each(|all| all.resize(count + PADDING, 0.0));
        self.cell_starts.resize(count + 1, 0);
        self.sources.resize(count, 0);
        self.relays.resize(count, 0);
        self.sort_into_rows(points, workers);

        // Split the buffers into groups of whole rows, which can be sorted along x in parallel.
        let (mut row_starts, mut relays) = (&self.row_starts[..], &mut self.relays[..]);
        let (mut rows, mut cell_ends) = (&mut self.rows[..], &mut self.cell_starts[1..]);
        let (mut sorted, mut sources) = (&mut self.points[..], &mut self.sources[..]);
        let [mut xs, mut ys, mut zs] = self.coordinates.each_mut().map(Vec::as_mut_slice);
        let groups = std::iter::from_fn(|| {
            let (&first, ends) = row_starts.split_first().filter(|_| !rows.is_empty())?;
            let taken = ends.partition_point(|&end| end < first + GROUP as u32).max(1);
            let (group_starts, size) = (&row_starts[..=taken], (ends[taken - 1] - first) as usize);
            row_starts = &row_starts[taken..];
            Some(Group {
                row_starts: group_starts,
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

    /// Sorts the points by row, and fills in `row_starts`. Within a row they stay in source order.
    fn sort_into_rows(&mut self, points: &[Point3d], workers: &Workers) {
        let (y_axis, z_axis) = (self.y_axis, self.z_axis);
        let read =
            |first: usize, out: &mut [Point3d]| out.copy_from_slice(&points[first..][..out.len()]);
        let locate = |points: &[Point3d], rows: &mut [u32]| {
            dispatch!(workers.simd().level(), _ => {
                for (point, row) in points.iter().zip(rows) {
                    *row = row_of(point, y_axis, z_axis);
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

    /// The sorted points, indexed by slot.
    #[inline]
    pub fn points(&self) -> &[Point3d] {
        &self.points
    }

    /// The source of each point (its position in the input), indexed by slot.
    #[inline]
    pub fn sources(&self) -> &[u32] {
        &self.sources
    }

    /// The relay of each point, indexed by slot: where to store a result that is computed in slot
    /// order and later read in source order. See [`Index::relays`](super::Index::relays).
    #[doc(hidden)]
    #[inline]
    pub fn relays(&self) -> &[u32] {
        &self.relays
    }

    /// The [relay](Self::relays) of the point at `source`.
    #[doc(hidden)]
    #[inline(always)]
    pub fn relay_of(&self, source: usize) -> usize {
        self.bands.relay_of(source)
    }

    /// The [relays](Self::relays) of `N` consecutive sources, starting at `first`.
    #[doc(hidden)]
    #[inline(always)]
    pub fn relays_from<const N: usize>(&self, first: usize) -> [u32; N] {
        self.bands.relays_from(first)
    }

    /// The typical search radius that the index was built for, in world units.
    #[inline]
    pub fn radius(&self) -> f32 {
        self.radius
    }

    /// The slots of all the points in a row.
    #[inline(always)]
    fn slots_of(&self, row: usize) -> Range<usize> {
        self.row_starts[row] as usize..self.row_starts[row + 1] as usize
    }
}

impl Group<'_> {
    /// Sorts each row into its cells along x with a stable counting sort, and fills in the
    /// coordinate arrays.
    #[inline(always)]
    fn sort(self) {
        let Self { row_starts, rows, cell_ends, points, coordinates, sources, relays } = self;
        let (base, [xs, ys, zs]) = (row_starts[0] as usize, coordinates);
        let unsorted = (points.to_vec(), sources.to_vec(), relays.to_vec());
        xs.iter_mut().zip(&unsorted.0).for_each(|(x, point)| *x = point.position.x);
        for (x_axis, ends) in
            rows.iter_mut().zip(row_starts.windows(2)).filter(|(_, ends)| ends[0] < ends[1])
        {
            let row_range = ends[0] as usize - base..ends[1] as usize - base;
            let (along, cell_ends) = (&xs[row_range.clone()], &mut cell_ends[row_range.clone()]);
            let [low, high] = min_max(along);
            *x_axis = Axis::new(low, (high - low).max(1e-3), along.len() as f32, f32::MAX);
            // `ys` is not filled in until the end, so it serves as scratch space for the cell
            // indices.
            let (cells, axis) = (&mut ys[row_range.clone()], *x_axis);
            cells
                .iter_mut()
                .zip(along)
                .for_each(|(cell, &x)| *cell = f32::from_bits(axis.cell(x) as u32));
            let cells = cells.iter().map(|cell| cell.to_bits() as usize);
            cell_ends.fill(0);
            cells.clone().for_each(|cell| cell_ends[cell] += 1);
            let mut total = ends[0];
            cell_ends.iter_mut().for_each(|end| total += std::mem::replace(end, total));
            for (cell, place) in cells.zip(row_range) {
                let end = &mut cell_ends[cell];
                let slot = *end as usize - base;
                *end += 1;
                (points[slot], sources[slot]) = (unsorted.0[place], unsorted.1[place]);
                relays[slot] = unsorted.2[place];
            }
        }
        for (point, ((x, y), z)) in points.iter().zip(xs.iter_mut().zip(ys).zip(zs)) {
            (*x, *y, *z) = point.position.into();
        }
    }
}

/// The index of the row that contains a point. Rows are numbered along y, then along z.
#[inline(always)]
fn row_of(Point3d { position, .. }: &Point3d, y_axis: Axis, z_axis: Axis) -> u32 {
    z_axis.cell(position.z) as u32 * y_axis.cells as u32 + y_axis.cell(position.y) as u32
}

/// The minimum and maximum of `numbers`. They are compared as integers with the same ordering, as
/// in `f32::total_cmp`, because a reduction over integers vectorises and one over floats does not.
#[inline(always)]
fn min_max(numbers: &[f32]) -> [f32; 2] {
    let flipped = |bits: i32| bits ^ ((bits >> 31) & i32::MAX);
    let ranks = numbers.iter().map(|number| flipped(number.to_bits() as i32));
    let ends =
        ranks.fold([i32::MAX, i32::MIN], |[low, high], rank| [low.min(rank), high.max(rank)]);
    ends.map(|rank| f32::from_bits(flipped(rank) as u32))
}
