//! Converts between board coordinates and world coordinates.
//!
//! Rows count downward and the world's y upward. On squares, row `n` spans y from `-n - 1` to `-n`.
//! On hexagons, rows are closer, and each is half a cell to the left of the one above.

use biotope_engine::canvas::View;
use biotope_engine::prelude::*;
use biotope_engine::{I64Vec2, i64vec2};

use crate::life::area::{Area, REACH};
use crate::life::rule::{Neighbourhood, Rule};

/// The distance between rows of hexagons, as a fraction. It is within 0.1% of √3/2, and being
/// rational it allows exact arithmetic at any distance from the origin.
const PITCH: [i128; 2] = [13, 15];

pub(super) const ROW_PITCH: f32 = PITCH[0] as f32 / PITCH[1] as f32;

/// The shape in which cells are drawn.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Layout {
    Squares,
    Hexagons,
}

/// Chooses the layout for a rule. The field is the layout for hexagonal rules, and all other rules
/// use squares.
#[derive(Resource)]
pub(super) struct Layouts(pub Layout);

impl Default for Layouts {
    fn default() -> Self {
        Self(Layout::Hexagons)
    }
}

impl Layouts {
    pub fn of(&self, rule: &Rule) -> Layout {
        if rule.neighbourhood == Neighbourhood::Hexagonal { self.0 } else { Layout::Squares }
    }
}

impl Layout {
    /// The top left corner of a cell, measured from `origin`. A hexagon counts as the rhombus that
    /// has its centre.
    pub fn corner(self, cell: I64Vec2, origin: I64Vec2) -> Vec2 {
        if self == Self::Squares {
            return i64vec2(cell.x, -cell.y).saturating_sub(origin).as_vec2();
        }
        let [x, y, left, up] = [cell.x, cell.y, origin.x, origin.y].map(i128::from);
        vec2(
            (2 * (x - left) - y) as f32 / 2.0,
            (-y * PITCH[0] - up * PITCH[1]) as f32 / PITCH[1] as f32,
        )
    }

    /// An integer point of the world near `cell`.
    pub fn point_near(self, cell: I64Vec2) -> I64Vec2 {
        match self {
            Self::Squares => i64vec2(cell.x, -cell.y),
            Self::Hexagons => {
                i64vec2(cell.x - cell.y / 2, (-i128::from(cell.y) * PITCH[0] / PITCH[1]) as i64)
            }
        }
    }

    /// A cell near an integer point of the world.
    pub fn cell_near(self, point: I64Vec2) -> I64Vec2 {
        let point = point.clamp(I64Vec2::splat(-2 * REACH), I64Vec2::splat(2 * REACH));
        match self {
            Self::Squares => i64vec2(point.x, -point.y),
            Self::Hexagons => {
                let row = (-i128::from(point.y) * PITCH[1] / PITCH[0]) as i64;
                i64vec2(point.x + row / 2, row)
            }
        }
    }

    /// The cell that holds a point, which is measured from `origin`.
    pub fn cell_at(self, point: Vec2, origin: I64Vec2) -> I64Vec2 {
        let whole = origin.saturating_add(point.floor().as_i64vec2());
        if self == Self::Squares {
            return i64vec2(whole.x, !whole.y);
        }
        let near = self.cell_near(whole);
        near.saturating_add(hexagon_at(point - point.floor() - self.corner(near, whole)))
    }

    /// The cells under the pointer at the start and at the end of a gesture.
    pub fn places(self, gesture: &Gesture) -> [I64Vec2; 2] {
        let Area { min, max } = Area::IN_REACH;
        [gesture.from.unwrap_or(gesture.at), gesture.at]
            .map(|point| self.cell_at(point, gesture.origin).clamp(min, max - 1))
    }

    /// The visible cells, with a margin that a pan can show while it waits for the next frame.
    pub fn in_view(self, view: View) -> Area {
        let (near, limit) = (view.nearby(1.0), I64Vec2::splat(3 * REACH));
        let [min, max] = [near.min.floor(), near.max.ceil()]
            .map(|corner| view.origin().saturating_add(corner.as_i64vec2()).clamp(-limit, limit));
        match self {
            Self::Squares => Area { min: i64vec2(min.x, -max.y), max: i64vec2(max.x, -min.y) },
            Self::Hexagons => {
                let ends =
                    [min.with_y(max.y), max.with_y(min.y)].map(|point| self.cell_near(point));
                Area::spanning(ends[0], ends[1]).inflated(2).intersection(Area::ALL)
            }
        }
    }

    /// An area's corners, clockwise from the top left.
    pub fn corners(self, area: Area, origin: I64Vec2) -> [Vec2; 4] {
        let Area { min, max } = area;
        [min, min.with_x(max.x), max, min.with_y(max.y)].map(|cell| self.corner(cell, origin))
    }

    /// The smallest rectangle round an area.
    pub fn bounds(self, area: Area, origin: I64Vec2) -> Rect {
        let [_, top_right, _, bottom_left] = self.corners(area, origin);
        Rect::from_corners(bottom_left, top_right)
    }

    /// Fills an area and draws its outline, `width` points wide. The area is clipped near the view,
    /// so that its coordinates keep their precision as `f32`.
    pub fn outline(self, area: Area, canvas: &mut Canvas, width: f32, [edge, fill]: [Colour; 2]) {
        let view = canvas.view();
        let area = area
            .intersection(self.in_view(view).inflated((200.0 * view.point()).min(1e17) as i64 + 1));
        if area.is_empty() {
            return;
        }
        let [a, b, c, d] = self.corners(area, view.origin());
        match self {
            _ if fill == Colour::CLEAR => {}
            Self::Squares => canvas.rectangle(Rect::from_corners(a, c), fill),
            Self::Hexagons => {
                [[a, b, c], [c, d, a]].into_iter().for_each(|half| canvas.triangle(half, fill))
            }
        }
        canvas.polyline(&[a, b, c, d, a], width, edge);
    }
}

/// The offset of a hexagon's centre from its [corner](Layout::corner).
pub(super) const CENTRE: Vec2 = vec2(0.25, -ROW_PITCH / 2.0);

/// The hexagon that contains `point`. Both are relative to one reference hexagon's corner.
#[inline]
pub(super) fn hexagon_at(point: Vec2) -> I64Vec2 {
    let point = point - CENTRE;
    let above = (-point.y / ROW_PITCH).floor();
    let [upper, lower] = [above, above + 1.0].map(|row| {
        let column = (point.x + row / 2.0 + 0.5).floor();
        (point.distance_squared(vec2(column - row / 2.0, -row * ROW_PITCH)), vec2(column, row))
    });
    if upper.0 <= lower.0 { upper.1 } else { lower.1 }.as_i64vec2()
}
