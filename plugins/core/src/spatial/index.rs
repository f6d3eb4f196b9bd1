//! [`Index`]: one search interface over a uniform grid, a quadtree and a brute-force list.
//!
//! Each kind of index assigns every point a slot, and the points are copied into slot order. A
//! small grid does so with the single-pass counting sort in `grid`. A large grid uses the parallel
//! two-pass counting sort in `bands`, which gives the same slots: it first sorts each *parcel* (a
//! block of consecutive input points) by *band* (a block of consecutive cells), and then each band
//! by cell. A point's position between the two passes is its *relay*.

use std::ops::Range;
use std::sync::{Mutex, OnceLock};

use bevy_math::{Rect, Vec2};
#[cfg(feature = "reflect")]
use bevy_reflect::prelude::ReflectDefault;
use biotope_macros::Choice;
use fearless_simd::Level;

use super::Point;
use super::bands::{self, Bands, Read, Sorted};
use super::grid::{Grid, GridSearch};
use super::quadtree::{Leaves, Quadtree};
use super::region::{Region, crosses_edge, reach_of};
use super::window::Window;
use crate::{Arena, Workers};

/// The data structure with which an [`Index`] narrows down a search. All kinds find the same
/// points.
#[derive(Choice, Debug, Clone, Copy, Default, PartialEq, Eq)]
#[cfg_attr(feature = "reflect", derive(bevy_reflect::Reflect), reflect(Default))]
#[non_exhaustive]
pub enum IndexKind {
    /// A uniform grid: the fastest when all searches have about the same radius.
    #[default]
    Grid,
    /// A quadtree, whose cells are subdivided where points are dense.
    Quadtree,
    /// Brute force: every point is a candidate.
    AllPairs,
}

/// A spatial index of points in two dimensions, for finding the neighbours of a position.
///
/// The points are stored sorted by location. A point's *slot* is its position in that order, and
/// its *source* is its position in the slice given to [`rebuild`](Self::rebuild).
#[derive(Debug, Default)]
pub struct Index {
    pub(super) kind: IndexKind,
    pub(super) arena: Arena,
    pub(super) grid: Grid,
    pub(super) quadtree: Quadtree,
    /// The sorted points, indexed by slot.
    points: Vec<Point>,
    /// Each point's source, indexed by slot.
    sources: Vec<u32>,
    /// Each point's slot, indexed by source. The two-pass sort does not produce this mapping and
    /// large populations seldom need it, so it is then computed on first use.
    slots: OnceLock<Vec<u32>>,
    /// Holds the allocation for `slots` while that is unset.
    spare_slots: Mutex<Vec<u32>>,
    /// Each point's relay, indexed by slot. Empty after a single-pass build, where a point's relay
    /// equals its source.
    relays: Vec<u32>,
    /// Buffers of the two-pass sort.
    bands: Bands<Point>,
}

impl Index {
    /// Replaces the contents of the index with `points`. If the arena wraps, they must lie inside
    /// it.
    ///
    /// `radius` is the typical search radius, in world units. It only sizes the grid's cells:
    /// searches of any radius are correct.
    pub fn rebuild(
        &mut self,
        kind: IndexKind,
        points: &[Point],
        arena: &Arena,
        radius: f32,
        workers: &Workers,
    ) {
        // Points may leave an open arena, so cover their bounding box instead.
        let bounds = match points {
            [first, ..] if !arena.wraps => {
                let start = Rect::from_corners(first.position, first.position);
                points.iter().fold(start, |area, point| area.union_point(point.position))
            }
            _ => arena.bounds(),
        };
        if Self::is_banded(kind, points.len(), workers) {
            let read = |first: usize, out: &mut [Point]| {
                out.copy_from_slice(&points[first..][..out.len()])
            };
            return self.rebuild_in_bands(&read, points.len(), arena, bounds, radius, workers);
        }
        let mut slots = self.reset(kind, points.len(), arena);
        slots.resize(points.len(), 0);
        self.relays.clear();
        self.bands.clear();
        match kind {
            _ if points.is_empty() => {}
            IndexKind::Grid => self.grid.build(points, bounds, radius, &mut slots, workers),
            IndexKind::Quadtree => self.quadtree.build(points, bounds, &mut slots),
            IndexKind::AllPairs => (0..).zip(&mut slots).for_each(|(n, slot)| *slot = n),
        }
        let (sources, sorted) = (&mut self.sources[..], &mut self.points[..]);
        for ((source, &slot), point) in (0..).zip(&slots).zip(points) {
            (sources[slot as usize], sorted[slot as usize]) = (source, *point);
        }
        self.slots = slots.into();
    }

    /// Whether an index of this kind over `count` points is built by the two-pass sort.
    pub(super) fn is_banded(kind: IndexKind, count: usize, workers: &Workers) -> bool {
        let min_points =
            if workers.threads() > 1 { bands::MIN_PARALLEL_POINTS } else { bands::MIN_POINTS };
        kind == IndexKind::Grid && count >= min_points
    }

    /// Rebuilds the index as a grid over `bounds`, using the two-pass sort. The `count` points come
    /// from the callback `read`, so they need not be copied into one slice first.
    pub(super) fn rebuild_in_bands(
        &mut self,
        read: Read<Point>,
        count: usize,
        arena: &Arena,
        bounds: Rect,
        radius: f32,
        workers: &Workers,
    ) {
        self.spare_slots = self.reset(IndexKind::Grid, count, arena).into();
        self.grid.lay_out(bounds, radius, count);
        self.relays.resize(count, 0);
        // Moved out so that the sort can write it while `locate` borrows the grid. Each cell's end
        // is the next cell's start.
        let mut starts = std::mem::take(&mut self.grid.starts);
        starts.resize(self.grid.cells() + 1, 0);
        let out = Sorted {
            ends: &mut starts[1..],
            points: &mut self.points,
            sources: &mut self.sources,
            relays: &mut self.relays,
        };
        let locate =
            |points: &[Point], cells: &mut [u32]| self.grid.locate(points, cells, workers.simd());
        self.bands.sort(read, &locate, out, workers);
        self.grid.starts = starts;
    }

    /// Starts a rebuild: sizes the buffers for `count` points, unsets `slots`, and returns its
    /// allocation for reuse.
    fn reset(&mut self, kind: IndexKind, count: usize, arena: &Arena) -> Vec<u32> {
        (self.kind, self.arena) = (kind, *arena);
        self.points.resize(count, Point::default());
        self.sources.resize(count, 0);
        self.slots.take().unwrap_or_else(|| self.take_spare_slots())
    }

    fn take_spare_slots(&self) -> Vec<u32> {
        self.spare_slots.lock().map(|mut spare| std::mem::take(&mut *spare)).unwrap_or_default()
    }

    /// The sorted points, indexed by slot.
    #[inline]
    pub fn points(&self) -> &[Point] {
        &self.points
    }

    /// The arena that the points lie in.
    #[inline]
    pub fn arena(&self) -> &Arena {
        &self.arena
    }

    /// The slot of each point, indexed by source (its position in the input).
    #[inline]
    pub fn slots(&self) -> &[u32] {
        self.slots.get_or_init(|| {
            let mut slots = self.take_spare_slots();
            slots.resize(self.sources.len(), 0);
            (0..).zip(&self.sources).for_each(|(slot, &source)| slots[source as usize] = slot);
            slots
        })
    }

    /// The source of each point (its position in the input), indexed by slot.
    #[inline]
    pub fn sources(&self) -> &[u32] {
        &self.sources
    }

    /// The relay of each point, indexed by slot: where to store a result that is computed in slot
    /// order and later read in source order.
    ///
    /// The relays are a permutation of `0..points().len()`. In a large grid, a relay is the point's
    /// position after the first pass of the two-pass sort; otherwise it equals the source. An array
    /// indexed by relay has good cache locality in both orders, whereas one indexed by slot or by
    /// source has it in only one.
    #[doc(hidden)]
    #[inline]
    pub fn relays(&self) -> &[u32] {
        if self.relays.is_empty() { &self.sources } else { &self.relays }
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

    /// The slot of each point less than `radius` from `centre`, with its offset from `centre`, in
    /// slot order.
    ///
    /// In an arena that wraps, an offset is the shortest one, and no point is yielded twice.
    pub fn within(&self, centre: Vec2, radius: f32) -> impl Iterator<Item = (usize, Vec2)> {
        let (centre, radius) = (self.arena.wrap(centre), radius.max(0.0));
        self.search(Rect::from_corners(centre, centre), radius)
            .flatten()
            .map(move |slot| (slot, self.arena.offset(centre, self.points[slot].position)))
            .filter(move |(_, offset)| offset.length_squared() < radius * radius)
    }

    /// The slot and offset of the nearest point less than `radius` from `centre` for which
    /// `accepts(slot, offset)` is true. Ties go to the lowest slot.
    ///
    /// This is faster than filtering [`within`](Self::within) and taking the minimum.
    #[inline]
    pub fn nearest_that(
        &self,
        centre: Vec2,
        radius: f32,
        accepts: impl Fn(usize, Vec2) -> bool,
    ) -> Option<(usize, Vec2)> {
        let (centre, radius) = (self.arena.wrap(centre), radius.max(0.0));
        let area = Rect { min: centre, max: centre };
        if let Some(rows) = self.three_rows(area, radius, Level::fallback()) {
            // Fast path: find the nearest point without branching, and test `accepts` on that one
            // alone. Non-negative floats are ordered as their bits are, so the smallest key belongs
            // to the nearest point, and among ties to the lowest slot.
            let key = |square: f32, slot: usize| u64::from(square.to_bits()) << 32 | slot as u64;
            let mut min_key = u64::MAX;
            for row in rows {
                for (slot, point) in row.clone().zip(&self.points[row]) {
                    min_key = min_key.min(key((point.position - centre).length_squared(), slot));
                }
            }
            let slot = min_key as u32 as usize;
            let offset = self.points.get(slot)?.position - centre;
            let is_within = offset.length_squared() < radius * radius;
            if !is_within || accepts(slot, offset) {
                return is_within.then_some((slot, offset));
            }
        }
        self.search_for_nearest(centre, radius, &accepts)
    }

    /// The general path of [`nearest_that`](Self::nearest_that), for any kind of index and for
    /// searches that cross an edge.
    fn search_for_nearest(
        &self,
        centre: Vec2,
        radius: f32,
        accepts: &impl Fn(usize, Vec2) -> bool,
    ) -> Option<(usize, Vec2)> {
        let search = self.search(Rect { min: centre, max: centre }, radius);
        let (crosses_edge, mut min_squared, mut best) =
            (search.crosses_edge, radius * radius, None);
        for span in search {
            for (slot, point) in span.clone().zip(&self.points[span]) {
                let offset = if crosses_edge {
                    self.arena.offset(centre, point.position)
                } else {
                    point.position - centre
                };
                if offset.length_squared() < min_squared && accepts(slot, offset) {
                    (min_squared, best) = (offset.length_squared(), Some((slot, offset)));
                }
            }
        }
        best
    }

    /// Spans of slots that include every point within `radius` of any part of `area`. They may
    /// include more distant points too, so the caller must test the distances.
    #[inline(always)]
    pub fn search(&self, area: Rect, radius: f32) -> Search<'_> {
        let region = Region::around(area, radius, &self.arena);
        let spans = match self.kind {
            _ if self.points.is_empty() => Spans::All(None),
            IndexKind::Grid => Spans::Grid(self.grid.search(&region)),
            IndexKind::Quadtree => Spans::Quadtree(self.quadtree.search(region)),
            IndexKind::AllPairs => Spans::All(Some(0..self.points.len())),
        };
        Search { spans, crosses_edge: region.crosses_edge }
    }

    /// A faster form of [`search`](Self::search) for inner loops. Each span comes with one shift
    /// that wraps the offsets of all its points across the arena's edges.
    ///
    /// Returns `None` if the index is empty or is not a grid, or if the search wraps so far round
    /// the arena that its two ends meet.
    #[inline(always)]
    pub fn window(&self, area: Rect, radius: f32) -> Option<Window<'_>> {
        let is_grid = self.kind == IndexKind::Grid && !self.points.is_empty();
        if is_grid {
            Window::over(&self.grid, reach_of(area, radius, &self.arena), &self.arena)
        } else {
            None
        }
    }

    /// The fastest form of [`search`](Self::search), for the common case: one span for each of up
    /// to three grid rows, with unused spans empty. It also prefetches for later searches further
    /// along the rows.
    ///
    /// Returns `None` if the index is empty or is not a grid, or if the search crosses a wrapping
    /// edge or covers more than three rows.
    #[doc(hidden)]
    #[inline(always)]
    pub fn three_rows(&self, area: Rect, radius: f32, level: Level) -> Option<[Range<usize>; 3]> {
        let reach = reach_of(area, radius, &self.arena);
        let is_grid = self.kind == IndexKind::Grid && !self.points.is_empty();
        if is_grid && !crosses_edge(reach, &self.arena) {
            self.grid.three_rows(reach, level)
        } else {
            None
        }
    }

    /// Splits `slots` into batches of at most `size` points that lie close together, and so can
    /// share one search. A batch never extends beyond one grid row or quadtree leaf.
    #[inline(always)]
    pub fn batches(&self, slots: Range<usize>, size: usize) -> impl Iterator<Item = Range<usize>> {
        let (mut start, mut strip_end) = (slots.start, slots.start);
        std::iter::from_fn(
            #[inline(always)]
            move || {
                if start >= slots.end {
                    return None;
                }
                if start == strip_end {
                    strip_end = self.strip_end(start).min(slots.end);
                }
                let batch = start..strip_end.min(start + size);
                start = batch.end;
                Some(batch)
            },
        )
    }

    /// The number of distances computed when every point searches for the others within `radius`,
    /// in batches of eight. It measures how well the index narrows down a search.
    pub fn pair_checks(&self, radius: f32) -> u64 {
        let checks = self.batches(0..self.points.len(), 8).map(|batch| {
            let members = self.points[batch.clone()].iter();
            let area = members.fold(Rect::EMPTY, |area, point| area.union_point(point.position));
            let candidates: usize = self.search(area, radius).map(|span| span.len()).sum();
            batch.len() as u64 * candidates.saturating_sub(1) as u64
        });
        checks.sum()
    }

    /// The slot just past the *strip* that contains `slot`: its grid row, its quadtree leaf, or all
    /// the points.
    fn strip_end(&self, slot: usize) -> usize {
        match self.kind {
            IndexKind::Grid => self.grid.row_end(self.points[slot].position),
            IndexKind::Quadtree => self.quadtree.leaf_end(slot),
            IndexKind::AllPairs => self.points.len(),
        }
    }
}

/// An iterator over the candidates of [`Index::search`], as ascending, disjoint spans of slots.
#[derive(Debug, Clone)]
pub struct Search<'a> {
    pub(super) spans: Spans<'a>,
    crosses_edge: bool,
}

/// The state of a [`Search`], for each kind of index.
#[derive(Debug, Clone)]
pub(super) enum Spans<'a> {
    Grid(GridSearch<'a>),
    Quadtree(Leaves<'a>),
    /// A single span of all the slots; `None` once it has been yielded, or if the index is empty.
    All(Option<Range<usize>>),
}

impl Search<'_> {
    /// Whether the searched region crosses a wrapping edge of the arena. If not, plain subtraction
    /// gives the same offsets as [`Arena::offset`] for every point within the radius.
    #[inline]
    pub fn crosses_edge(&self) -> bool {
        self.crosses_edge
    }
}

impl Iterator for Search<'_> {
    type Item = Range<usize>;

    #[inline(always)]
    fn next(&mut self) -> Option<Range<usize>> {
        match &mut self.spans {
            Spans::Grid(cells) => cells.next(),
            Spans::Quadtree(leaves) => {
                let slots = &leaves.next()?.slots;
                Some(slots.start as usize..slots.end as usize)
            }
            Spans::All(everything) => everything.take(),
        }
    }
}
