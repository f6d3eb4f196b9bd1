//! One interface over the three kinds of index.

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

/// How an [`Index`] narrows a search. All kinds find the same points.
#[derive(Choice, Debug, Clone, Copy, Default, PartialEq, Eq)]
#[cfg_attr(feature = "reflect", derive(bevy_reflect::Reflect), reflect(Default))]
#[non_exhaustive]
pub enum IndexKind {
    /// Equal cells; the fastest when all searches have about the same radius.
    #[default]
    Grid,
    /// Cells that split where points are dense.
    Quadtree,
    /// No narrowing: every point is a candidate.
    AllPairs,
}

/// Points, sorted for searching.
#[derive(Debug, Default)]
pub struct Index {
    pub(super) kind: IndexKind,
    pub(super) arena: Arena,
    pub(super) grid: Grid,
    pub(super) quadtree: Quadtree,
    points: Vec<Point>,
    sources: Vec<u32>,
    /// Large crowds seldom need these, so they are worked out when asked for, in the spare memory.
    slots: OnceLock<Vec<u32>>,
    spare_slots: Mutex<Vec<u32>>,
    /// By slot; empty while each source is its own relay.
    relays: Vec<u32>,
    bands: Bands<Point>,
}

impl Index {
    /// Replaces the contents. In an arena that wraps, the points must lie inside it.
    /// `radius` is the usual radius of a search, in world units; any other works too.
    pub fn rebuild(
        &mut self,
        kind: IndexKind,
        points: &[Point],
        arena: &Arena,
        radius: f32,
        workers: &Workers,
    ) {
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
        let mut slots = self.begin(kind, points.len(), arena);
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

    pub(super) fn is_banded(kind: IndexKind, count: usize, workers: &Workers) -> bool {
        let least =
            if workers.threads() > 1 { bands::MIN_SHARED_POINTS } else { bands::MIN_POINTS };
        kind == IndexKind::Grid && count >= least
    }

    /// Becomes a grid over `bounds` of `count` points, which need not be in one slice.
    pub(super) fn rebuild_in_bands(
        &mut self,
        read: Read<Point>,
        count: usize,
        arena: &Arena,
        bounds: Rect,
        radius: f32,
        workers: &Workers,
    ) {
        self.spare_slots = self.begin(IndexKind::Grid, count, arena).into();
        self.grid.lay_out(bounds, radius, count);
        self.relays.resize(count, 0);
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

    /// Makes room, and returns the memory that the slots had.
    fn begin(&mut self, kind: IndexKind, count: usize, arena: &Arena) -> Vec<u32> {
        (self.kind, self.arena) = (kind, *arena);
        self.points.resize(count, Point::default());
        self.sources.resize(count, 0);
        self.slots.take().unwrap_or_else(|| self.take_spare_slots())
    }

    fn take_spare_slots(&self) -> Vec<u32> {
        self.spare_slots.lock().map(|mut spare| std::mem::take(&mut *spare)).unwrap_or_default()
    }

    /// The points, by slot.
    #[inline]
    pub fn points(&self) -> &[Point] {
        &self.points
    }

    /// The arena that the points lie in.
    #[inline]
    pub fn arena(&self) -> &Arena {
        &self.arena
    }

    /// The slot of each point, in the order that they were given.
    #[inline]
    pub fn slots(&self) -> &[u32] {
        self.slots.get_or_init(|| {
            let mut slots = self.take_spare_slots();
            slots.resize(self.sources.len(), 0);
            (0..).zip(&self.sources).for_each(|(slot, &source)| slots[source as usize] = slot);
            slots
        })
    }

    /// For each slot, which of the given points it holds.
    #[inline]
    pub fn sources(&self) -> &[u32] {
        &self.sources
    }

    /// For each slot, a number below the count of points, under which to leave a result for its
    /// source. An array in that order stays in the cache both when it is written by slot and when it
    /// is read by source, which one in either of those orders does not.
    #[doc(hidden)]
    #[inline]
    pub fn relays(&self) -> &[u32] {
        if self.relays.is_empty() { &self.sources } else { &self.relays }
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

    /// The slot and offset of each point less than `radius` from `centre`, by slot.
    /// Offsets take the shortest way round, and no point comes twice.
    pub fn within(&self, centre: Vec2, radius: f32) -> impl Iterator<Item = (usize, Vec2)> {
        let (centre, radius) = (self.arena.wrap(centre), radius.max(0.0));
        self.search(Rect::from_corners(centre, centre), radius)
            .flatten()
            .map(move |slot| (slot, self.arena.offset(centre, self.points[slot].position)))
            .filter(move |(_, offset)| offset.length_squared() < radius * radius)
    }

    /// The first of the nearest that [`within`](Self::within) would give and that `counts`, but sooner.
    #[inline]
    pub fn nearest_that(
        &self,
        centre: Vec2,
        radius: f32,
        counts: impl Fn(usize, Vec2) -> bool,
    ) -> Option<(usize, Vec2)> {
        let (centre, radius) = (self.arena.wrap(centre), radius.max(0.0));
        let area = Rect { min: centre, max: centre };
        if let Some(rows) = self.three_rows(area, radius, Level::fallback()) {
            // The least key is the first of the nearest: the bits of squares are in their order.
            let key = |square: f32, slot: usize| u64::from(square.to_bits()) << 32 | slot as u64;
            let mut least = u64::MAX;
            for row in rows {
                for (slot, point) in row.clone().zip(&self.points[row]) {
                    least = least.min(key((point.position - centre).length_squared(), slot));
                }
            }
            let slot = least as u32 as usize;
            let offset = self.points.get(slot)?.position - centre;
            let is_within = offset.length_squared() < radius * radius;
            if !is_within || counts(slot, offset) {
                return is_within.then_some((slot, offset));
            }
        }
        self.search_for_nearest(centre, radius, &counts)
    }

    fn search_for_nearest(
        &self,
        centre: Vec2,
        radius: f32,
        counts: &impl Fn(usize, Vec2) -> bool,
    ) -> Option<(usize, Vec2)> {
        let search = self.search(Rect { min: centre, max: centre }, radius);
        let (crosses_edge, mut least, mut best) = (search.crosses_edge, radius * radius, None);
        for span in search {
            for (slot, point) in span.clone().zip(&self.points[span]) {
                let offset = if crosses_edge {
                    self.arena.offset(centre, point.position)
                } else {
                    point.position - centre
                };
                if offset.length_squared() < least && counts(slot, offset) {
                    (least, best) = (offset.length_squared(), Some((slot, offset)));
                }
            }
        }
        best
    }

    /// Spans of slots that include every point within `radius` of anywhere in `area`.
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

    /// The same spans as [`search`](Self::search), sooner, and each with the one shift that takes
    /// its points' offsets across the edges. It is `None` unless this is a grid that is well larger
    /// than the search.
    #[inline(always)]
    pub fn window(&self, area: Rect, radius: f32) -> Option<Window<'_>> {
        let is_grid = self.kind == IndexKind::Grid && !self.points.is_empty();
        if is_grid {
            Window::over(&self.grid, reach_of(area, radius, &self.arena), &self.arena)
        } else {
            None
        }
    }

    /// The same again for the usual case: a grid in which the search meets no edge and at most three
    /// rows. Spare spans are empty. It fetches ahead for searches that move along the rows.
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

    /// Cuts `slots` into batches of at most `size` points that lie close together, and so can
    /// share one search.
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

    /// How many distances are measured when every point looks for the others within `radius`,
    /// in batches of eight.
    pub fn pair_checks(&self, radius: f32) -> u64 {
        let checks = self.batches(0..self.points.len(), 8).map(|batch| {
            let members = self.points[batch.clone()].iter();
            let area = members.fold(Rect::EMPTY, |area, point| area.union_point(point.position));
            let candidates: usize = self.search(area, radius).map(|span| span.len()).sum();
            batch.len() as u64 * candidates.saturating_sub(1) as u64
        });
        checks.sum()
    }

    fn strip_end(&self, slot: usize) -> usize {
        match self.kind {
            IndexKind::Grid => self.grid.row_end(self.points[slot].position),
            IndexKind::Quadtree => self.quadtree.leaf_end(slot),
            IndexKind::AllPairs => self.points.len(),
        }
    }
}

/// Ascending, disjoint spans of slots.
#[derive(Debug, Clone)]
pub struct Search<'a> {
    pub(super) spans: Spans<'a>,
    crosses_edge: bool,
}

#[derive(Debug, Clone)]
pub(super) enum Spans<'a> {
    Grid(GridSearch<'a>),
    Quadtree(Leaves<'a>),
    All(Option<Range<usize>>),
}

impl Search<'_> {
    /// Whether anything in reach can lie across a wrapped edge. If not, plain subtraction gives
    /// the same offsets as [`Arena::offset`] for everything in reach.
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
