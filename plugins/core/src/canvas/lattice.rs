//! Drawing of large grids of cells.
//!
//! Only cells in or near the view are sampled, and a zoomed-out grid is subsampled, so the cost is
//! bounded by the size of the picture and not by the size of the grid.

use bevy_math::{Rect, UVec2, Vec2, vec2};

use super::{Canvas, Colour, PixelField};

impl Canvas {
    /// Draws a grid of `columns` × `rows` cells, each one world unit square, with its bottom left
    /// corner at the origin.
    ///
    /// `colour` is given a cell's column and row, counted from the top left. If `smooth` is set,
    /// colours are interpolated between cells.
    pub fn lattice(
        &mut self,
        [columns, rows]: [usize; 2],
        smooth: bool,
        colour: impl Fn(usize, usize) -> Colour,
    ) {
        let size = vec2(columns as f32, rows as f32);
        let cull_area = self.view.nearby(2.0);
        // Converts between world coordinates (y up) and grid coordinates (y down), within the grid.
        let flipped = |corner: Vec2| vec2(corner.x, size.y - corner.y).clamp(Vec2::ZERO, size);
        let shown = Rect::from_corners(flipped(cull_area.min), flipped(cull_area.max));
        let cells_per_pixel = self.point() / self.view.pixels_per_point();
        let stride = (cells_per_pixel as u32).max(1);
        // Align to the stride, so that the same cells are sampled while the view pans.
        let first = shown.min.as_uvec2() / stride * stride;
        let count = (shown.max.ceil().as_uvec2() - first).map(|side| side.div_ceil(stride));
        if count.cmpeq(UVec2::ZERO).any() {
            return;
        }
        let corners = [first, first + count * stride].map(|corner| flipped(corner.as_vec2()));
        let area = Rect::from_corners(corners[0], corners[1]);
        let mut field = PixelField::new(area, count.x as usize, count.y as usize);
        let indices_from = |start: u32| (start as usize..).step_by(stride as usize);
        for (row, pixels) in
            indices_from(first.y).zip(field.pixels_mut().chunks_mut(count.x as usize))
        {
            for (column, pixel) in indices_from(first.x).zip(pixels) {
                *pixel = colour(column, row);
            }
        }
        // Without smoothing, cells only a pixel or two wide would be drawn in uneven sizes.
        self.field(field.smoothed(smooth || cells_per_pixel > 0.4));
    }
}

#[cfg(test)]
mod tests {
    use super::super::{Palette, View};
    use super::*;

    fn drawn(view: View) -> PixelField {
        let mut canvas = Canvas::new(view, Palette::DARK);
        canvas.lattice([60_000, 200], false, |column, row| Colour([column as u8, row as u8, 0, 0]));
        canvas.fields()[0].clone()
    }

    #[test]
    fn only_what_can_be_seen_is_drawn() {
        let close = drawn(View::new(vec2(100.0, 150.0), 0.1, vec2(100.0, 100.0)));
        assert_eq!(close.area(), Rect::new(92.0, 142.0, 108.0, 158.0));
        assert_eq!(close.pixels()[0], Colour([92, 42, 0, 0]));
        let whole = drawn(View::new(vec2(30_000.0, 100.0), 100.0, vec2(600.0, 100.0)));
        assert_eq!(whole.size(), [600, 2]);
    }
}
