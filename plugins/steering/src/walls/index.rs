//! A spatial index of all wall segments, for ray casts and proximity queries.

use std::sync::Arc;

use biotope_core::prelude::*;

use super::cells::Cells;
use crate::{FloorPlan, Segment, Wall};

/// The maximum number of cells along a side, which bounds how many cells list one long segment.
const MAX_SIDE: usize = 512;

/// A spatial index of the segments of all [`Wall`]s and of the [`FloorPlan`], as they were at the
/// start of the step. Cloning is cheap, as clones share the data.
#[derive(Resource, Debug, Clone, Default)]
#[cfg_attr(
    feature = "reflect",
    derive(bevy_reflect::Reflect),
    reflect(opaque, Resource, Default, Clone)
)]
pub struct Walls(Arc<SegmentGrid>);

/// A uniform grid that lists the segments in each cell, in compressed sparse row (CSR) form.
#[derive(Debug, Default)]
struct SegmentGrid {
    segments: Vec<Segment>,
    cells: Cells,
    /// The start of each cell's range in `segment_indices`, followed by the total length.
    starts: Vec<u32>,
    segment_indices: Vec<u32>,
}

impl Walls {
    pub(crate) fn new(mut segments: Vec<Segment>) -> Self {
        segments.retain(|own| own.start != own.end && (own.end - own.start).is_finite());
        let Some(first) = segments.first() else {
            return Self::default();
        };
        let start = Rect::from_corners(first.start, first.end);
        let area = segments
            .iter()
            .fold(start, |area, own| area.union_point(own.start).union_point(own.end));
        let side = (area.width() * area.height() / (segments.len() + 4096) as f32).sqrt();
        let cells = Cells::over(area, side, MAX_SIDE);

        let mut pairs: Vec<[u32; 2]> = Vec::with_capacity(2 * segments.len());
        for (number, own) in (0..).zip(&segments) {
            for row in cells.along(own.start, own.end, 0.0) {
                pairs.extend(row.map(|cell| [cell as u32, number]));
            }
        }
        // Counting sort. Counts are stored two places on, so that after the scatter has advanced
        // each cursor, `starts[cell]` is the start of that cell.
        let (mut starts, mut segment_indices) =
            (vec![0_u32; cells.count() + 2], vec![0; pairs.len()]);
        pairs.iter().for_each(|&[cell, _]| starts[cell as usize + 2] += 1);
        (1..starts.len()).for_each(|cell| starts[cell] += starts[cell - 1]);
        for [cell, number] in pairs {
            let next = &mut starts[cell as usize + 1];
            segment_indices[*next as usize] = number;
            *next += 1;
        }
        Self(Arc::new(SegmentGrid { segments, cells, starts, segment_indices }))
    }

    /// All the wall segments.
    pub fn segments(&self) -> &[Segment] {
        &self.0.segments
    }

    /// Whether the straight line from `from` to `to` hits no wall.
    pub fn is_clear(&self, from: Vec2, to: Vec2) -> bool {
        let mut is_clear = true;
        self.visit(from, to, 0.0, |own| is_clear &= own.crossing(from, to).is_none());
        is_clear
    }

    /// The first segment that the line from `from` to `to` hits, and the fraction of the line
    /// before the hit.
    pub fn first_hit(&self, from: Vec2, to: Vec2) -> Option<(Segment, f32)> {
        let mut first: Option<(Segment, f32)> = None;
        self.visit(from, to, 0.0, |own| {
            let share =
                own.crossing(from, to).filter(|&share| first.is_none_or(|hit| share < hit.1));
            first = share.map(|share| (*own, share)).or(first);
        });
        first
    }

    /// For each segment less than `radius` from `point`, calls `take` with the offset to its
    /// closest point. A segment may be reported more than once.
    #[inline]
    pub fn for_each_within(&self, point: Vec2, radius: f32, mut take: impl FnMut(Vec2)) {
        self.visit(point, point, radius.max(0.0), |own| {
            let offset = own.closest_point(point) - point;
            if offset.length_squared() < radius * radius {
                take(offset);
            }
        });
    }

    /// The offset from `point` to the closest point on any wall, if that is less than `radius`
    /// away.
    pub fn nearest(&self, point: Vec2, radius: f32) -> Option<Vec2> {
        let mut nearest: Option<Vec2> = None;
        self.for_each_within(point, radius, |offset| {
            if nearest.is_none_or(|best| offset.length_squared() < best.length_squared()) {
                nearest = Some(offset);
            }
        });
        nearest
    }

    /// Whether both are clones of one index. This compares pointers, not segments.
    pub(crate) fn is_same_as(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }

    /// Visits the segments that may be within `reach` of a straight line.
    #[inline(always)]
    fn visit(&self, from: Vec2, to: Vec2, reach: f32, mut visit: impl FnMut(&Segment)) {
        let SegmentGrid { segments, cells, starts, segment_indices } = &*self.0;
        if segments.is_empty() {
            return;
        }
        let (min, max) = (from.min(to) - reach, from.max(to) + reach);
        for row in cells.along(from, to, reach) {
            for &number in &segment_indices[starts[row.start] as usize..starts[row.end] as usize] {
                let own @ Segment { start, end } = &segments[number as usize];
                if (start.max(*end).cmpge(min) & start.min(*end).cmple(max)).all() {
                    visit(own);
                }
            }
        }
    }
}

/// Rebuilds the index if a wall or the floor plan has been added, removed, moved or changed.
pub(crate) fn index_walls(
    mut sorted: ResMut<Walls>,
    walls: Query<(&Id, &Position, &Wall)>,
    changed: Query<(), (With<Wall>, Or<(Changed<Wall>, Changed<Position>)>)>,
    plan: Option<Res<FloorPlan>>,
    mut last_counts: Local<(usize, bool)>,
) {
    let counts = (walls.count(), plan.is_some());
    let is_changed = !changed.is_empty() || plan.as_ref().is_some_and(DetectChanges::is_changed);
    if std::mem::replace(&mut *last_counts, counts) == counts && !is_changed {
        return;
    }
    let mut by_id = Vec::from_iter(&walls);
    by_id.sort_unstable_by_key(|wall| wall.0);
    let mut segments = Vec::from_iter(by_id.iter().flat_map(|(_, at, wall)| wall.segments(at.0)));
    plan.iter().for_each(|plan| plan.outline(|segment| segments.push(segment)));
    *sorted = Walls::new(segments);
}
