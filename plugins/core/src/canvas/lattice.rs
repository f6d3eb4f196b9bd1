//! Drawing a grid of cells at a cost that the screen bounds.

use bevy_math::{Rect, UVec2, Vec2, vec2};

use super::{Canvas, Colour, PixelField};

impl Canvas {
    /// Draws `columns` × `rows` squares of one world unit, from the origin. `colour` takes a column
    /// and a row, counted from the top left. A `smooth` picture blends each into the next.
    pub fn lattice(
        &mut self,
        [columns, rows]: [usize; 2],
        smooth: bool,
        colour: impl Fn(usize, usize) -> Colour,
    ) {
        let size = vec2(columns as f32, rows as f32);
        let near = self.view.nearby(2.0);
        let flipped = |corner: Vec2| vec2(corner.x, size.y - corner.y).clamp(Vec2::ZERO, size);
        let shown = Rect::from_corners(flipped(near.min), flipped(near.max));
        let cells_per_pixel = self.point() / self.view.pixels_per_point();
        let stride = (cells_per_pixel as u32).max(1);
        let first = shown.min.as_uvec2() / stride * stride;
        let count = (shown.max.ceil().as_uvec2() - first).map(|side| side.div_ceil(stride));
        if count.cmpeq(UVec2::ZERO).any() {
            return;
        }
        let corners = [first, first + count * stride].map(|corner| flipped(corner.as_vec2()));
        let area = Rect::from_corners(corners[0], corners[1]);
        let mut field = PixelField::new(area, count.x as usize, count.y as usize);
        let along = |start: u32| (start as usize..).step_by(stride as usize);
        for (row, pixels) in along(first.y).zip(field.pixels_mut().chunks_mut(count.x as usize)) {
            for (column, pixel) in along(first.x).zip(pixels) {
                *pixel = colour(column, row);
            }
        }
        // Sharp squares of a pixel or two would come out in uneven sizes.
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
