//! Debug drawing for an [`Index`]: its cells, and the candidates that one search examines.

use bevy_math::{Rect, Vec2, vec2};

use super::grid::COLUMNS_PER_ROW_HEIGHT;
use super::index::Spans;
use super::{Index, IndexKind};
use crate::canvas::{Canvas, Colour};

/// Size of the smallest cell that is drawn, in screen points. The lines of smaller cells would
/// merge into a grey wash.
const MIN_CELL_SIZE: f32 = 5.0;

impl Index {
    /// Draws the index's cells, and highlights what a search of `radius` world units around the
    /// point in `slot` examines.
    ///
    /// An all-pairs index has no cells, so if `slot` is `None` it shows the search of the first
    /// point.
    pub fn draw(&self, canvas: &mut Canvas, slot: Option<usize>, radius: f32) {
        let Some(&first) = self.slots().first() else {
            return;
        };
        let colour = canvas.palette().muted.faded(0.4);
        let mut searcher = slot.and_then(|slot| self.points().get(slot));
        match self.kind {
            IndexKind::Grid => self.draw_grid(canvas, colour),
            IndexKind::Quadtree => self.draw_quadtree(canvas, colour),
            IndexKind::AllPairs => searcher = searcher.or(self.points().get(first as usize)),
        }
        if let Some(point) = searcher {
            self.draw_search(canvas, point.position, radius);
        }
    }

    /// Draws the visible grid lines. The lines between the narrow columns within each square are
    /// fainter.
    fn draw_grid(&self, canvas: &mut Canvas, colour: Colour) {
        let (x_axis, y_axis) = (self.grid.x_axis, self.grid.y_axis);
        let whole = self.grid.area(&(0..y_axis.cells), &(0..x_axis.cells));
        let (visible, smallest) = (canvas.view().visible(), MIN_CELL_SIZE * canvas.point());
        let cell = self.grid.area(&(0..1), &(0..1)).size();
        if cell.y.min(cell.x * COLUMNS_PER_ROW_HEIGHT as f32) < smallest {
            return;
        }
        for row in y_axis.cell(visible.min.y)..=y_axis.cell(visible.max.y) + 1 {
            let y = y_axis.edge(row);
            canvas.line(vec2(whole.min.x, y), vec2(whole.max.x, y), 1.0, colour);
        }
        for column in x_axis.cell(visible.min.x)..=x_axis.cell(visible.max.x) + 1 {
            let x = x_axis.edge(column);
            let (from, to) = (vec2(x, whole.min.y), vec2(x, whole.max.y));
            if column % COLUMNS_PER_ROW_HEIGHT == 0 {
                canvas.line(from, to, 1.0, colour);
            } else if cell.x > smallest {
                canvas.line(from, to, 1.0, colour.faded(0.3));
            }
        }
    }

    /// Draws the cross that divides each visible internal node.
    fn draw_quadtree(&self, canvas: &mut Canvas, colour: Colour) {
        let (visible, smallest) = (canvas.view().visible(), MIN_CELL_SIZE * canvas.point());
        for node in self.quadtree.nodes.iter().filter(|node| !node.is_leaf) {
            let (cell, middle) = (node.cell, node.cell.center());
            if cell.half_size().min_element() > smallest && !cell.intersect(visible).is_empty() {
                canvas.line(middle.with_x(cell.min.x), middle.with_x(cell.max.x), 1.0, colour);
                canvas.line(middle.with_y(cell.min.y), middle.with_y(cell.max.y), 1.0, colour);
            }
        }
    }

    /// Shades the cells that a search visits or, for an all-pairs index, draws a line to each
    /// candidate.
    fn draw_search(&self, canvas: &mut Canvas, centre: Vec2, radius: f32) {
        const MAX_MARKS: usize = 2_000;
        let shade = canvas.palette().yellow.faded(0.14);
        match self.search(Rect::from_corners(centre, centre), radius).spans {
            Spans::Grid(search) => {
                for rows in search.rows.iter().filter(|rows| !rows.is_empty()) {
                    for columns in search.columns.iter().filter(|columns| !columns.is_empty()) {
                        canvas.rectangle(self.grid.area(rows, columns), shade);
                    }
                }
            }
            Spans::Quadtree(leaves) => {
                leaves.take(MAX_MARKS).for_each(|leaf| canvas.rectangle(leaf.cell, shade));
            }
            Spans::All(_) => {
                for other in self.points().iter().take(MAX_MARKS) {
                    canvas.line(centre, other.position, 1.0, shade.faded(0.6));
                }
            }
        }
    }
}
