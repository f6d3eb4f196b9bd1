//! [`FloorPlan`]: walls given as a bitmap of solid and free squares.

use biotope_core::prelude::*;
use serde::{Deserialize, Serialize};

use crate::Segment;

/// A grid of solid and free squares, such as a picture's pixels or a game's tiles. Insert it as a
/// resource, and the outline of the solid squares acts as a [`Wall`](crate::Wall).
#[derive(Resource, Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "reflect", derive(bevy_reflect::Reflect), reflect(opaque, Resource, Clone))]
pub struct FloorPlan {
    area: Rect,
    size: [u32; 2],
    /// A bit for each square, row by row from the top left.
    solid: Vec<u64>,
}

impl FloorPlan {
    /// Creates a plan that covers `area`. `is_solid` takes a column and a row, counted from the top
    /// left as in a picture.
    pub fn new(area: Rect, columns: u32, rows: u32, is_solid: impl Fn(u32, u32) -> bool) -> Self {
        let words = (columns as usize * rows as usize).div_ceil(64);
        let mut plan = Self { area, size: [columns, rows], solid: vec![0; words] };
        for (column, row) in (0..rows).flat_map(|row| (0..columns).map(move |column| (column, row)))
        {
            plan.set(column, row, is_solid(column, row));
        }
        plan
    }

    /// The rectangle that the plan covers, in world units.
    pub fn area(&self) -> Rect {
        self.area
    }

    /// The number of squares, as `[columns, rows]`.
    pub fn size(&self) -> [u32; 2] {
        self.size
    }

    /// Whether a square is solid. Squares outside the plan are free.
    #[inline]
    pub fn is_solid(&self, column: u32, row: u32) -> bool {
        let word = |(word, bit): (usize, u64)| Some(self.solid.get(word)? & bit != 0);
        self.bit(column, row).and_then(word).unwrap_or(false)
    }

    /// Makes a square solid or free.
    pub fn set(&mut self, column: u32, row: u32, is_solid: bool) {
        if let Some((word, bit)) = self.bit(column, row)
            && let Some(word) = self.solid.get_mut(word)
        {
            *word = if is_solid { *word | bit } else { *word & !bit };
        }
    }

    /// The column and row under a point, if that is on the plan.
    pub fn square_at(&self, point: Vec2) -> Option<[u32; 2]> {
        let place = vec2(point.x - self.area.min.x, self.area.max.y - point.y) / self.square();
        let [column, row] = [place.x as u32, place.y as u32];
        self.bit(column, row).filter(|_| place.min_element() >= 0.0).map(|_| [column, row])
    }

    /// The centre of a square, in world units.
    pub fn centre(&self, column: u32, row: u32) -> Vec2 {
        self.corner(column, row) + self.square() * vec2(0.5, -0.5)
    }

    /// Calls `emit` with the boundaries between solid and free squares, merging each straight run
    /// into one segment.
    pub(crate) fn outline(&self, mut emit: impl FnMut(Segment)) {
        let [columns, rows] = self.size;
        // For each vertical grid line, the start of the run in progress, if any.
        let mut vertical = vec![None; columns as usize + 1];
        for row in 0..=rows {
            let (mut horizontal, mut left) = (None, false);
            for (column, vertical) in (0..).zip(&mut vertical) {
                let own = self.is_solid(column, row);
                let above = self.is_solid(column, row.wrapping_sub(1));
                for (run, is_border) in [(&mut horizontal, own != above), (vertical, own != left)] {
                    if is_border != run.is_some() {
                        let here = self.corner(column, row);
                        run.iter().for_each(|&start| emit(Segment { start, end: here }));
                        *run = is_border.then_some(here);
                    }
                }
                left = own;
            }
        }
    }

    /// The width and height of one square, in world units.
    pub(crate) fn square(&self) -> Vec2 {
        self.area.size() / vec2(self.size[0].max(1) as f32, self.size[1].max(1) as f32)
    }

    /// The top left corner of a square, in world units.
    fn corner(&self, column: u32, row: u32) -> Vec2 {
        vec2(self.area.min.x, self.area.max.y) + self.square() * vec2(column as f32, -(row as f32))
    }

    /// The word index and bit mask of a square in `solid`, or `None` if it is outside the plan.
    #[inline]
    fn bit(&self, column: u32, row: u32) -> Option<(usize, u64)> {
        let number = u64::from(row) * u64::from(self.size[0]) + u64::from(column);
        (column < self.size[0] && row < self.size[1])
            .then(|| ((number / 64) as usize, 1 << (number % 64)))
    }
}
