//! Pictures of how each index works.

use bevy_math::{Rect, Vec2, vec2};

use super::grid::COLUMNS_PER_ROW_HEIGHT;
use super::index::Spans;
use super::{Index, IndexKind};
use crate::canvas::{Canvas, Colour};

/// Cells smaller than this many points would only grey the picture.
const MIN_CELL_SIZE: f32 = 5.0;

impl Index {
    /// Draws the cells, and what a search of `radius` around the point in `slot` looks at.
    /// All-pairs has no cells, so it shows the first point's search if none is given.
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

    fn draw_grid(&self, canvas: &mut Canvas, colour: Colour) {
        let (across, up) = (self.grid.across, self.grid.up);
        let whole = self.grid.area(&(0..up.cells), &(0..across.cells));
        let (visible, smallest) = (canvas.view().visible(), MIN_CELL_SIZE * canvas.point());
        let cell = self.grid.area(&(0..1), &(0..1)).size();
        if cell.y.min(cell.x * COLUMNS_PER_ROW_HEIGHT as f32) < smallest {
            return;
        }
        for row in up.cell(visible.min.y)..=up.cell(visible.max.y) + 1 {
            let y = up.edge(row);
            canvas.line(vec2(whole.min.x, y), vec2(whole.max.x, y), 1.0, colour);
        }
        for column in across.cell(visible.min.x)..=across.cell(visible.max.x) + 1 {
            let x = across.edge(column);
            let (from, to) = (vec2(x, whole.min.y), vec2(x, whole.max.y));
            if column % COLUMNS_PER_ROW_HEIGHT == 0 {
                canvas.line(from, to, 1.0, colour);
            } else if cell.x > smallest {
                canvas.line(from, to, 1.0, colour.faded(0.3));
            }
        }
    }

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
