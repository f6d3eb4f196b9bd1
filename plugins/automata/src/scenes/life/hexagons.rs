//! Draws a board with a hexagonal rule: as shapes when zoomed in, and otherwise as resampled
//! pixels.

use biotope_engine::canvas::PixelField;
use biotope_engine::prelude::*;

use super::layout::{CENTRE, Layout, ROW_PITCH, hexagon_at};
use crate::life::area::Area;

/// The width, in points, below which hexagons are drawn as pixels.
const MIN_SHAPE_WIDTH: f32 = 6.0;

/// Draws `pixels`, which holds a colour for each of `squares` in row-major order. A square is 2 to
/// the power `level` cells on a side.
pub(super) fn draw(
    canvas: &mut Canvas,
    squares: Area,
    level: u32,
    pixels: &[Colour],
    ground: Colour,
) {
    let (view, scale) = (canvas.view(), 0.5_f32.powi(level as i32));
    let corner = Layout::Hexagons.corner(squares.min << level, view.origin());
    let are_shapes = view.point() * MIN_SHAPE_WIDTH <= 1.0 && level == 0;
    let area = view.nearby(1.0);
    if are_shapes {
        if ground != Colour::CLEAR {
            canvas.rectangle(area, ground);
        }
        for (cell, &colour) in squares.places().zip(pixels).filter(|(_, colour)| **colour != ground)
        {
            let centre = Layout::Hexagons.corner(cell, view.origin()) + CENTRE;
            if area.contains(centre) {
                canvas.hexagon(centre, 1.0 - (0.8 * view.point()).min(0.06), colour);
            }
        }
        return;
    }
    let area = view.visible();
    let [columns, rows] = canvas.field_size();
    let (mut field, size) = (PixelField::new(area, columns, rows), squares.size());
    let step = area.size() / vec2(columns as f32, -(rows as f32));
    let first = vec2(area.min.x, area.max.y) + step / 2.0 - corner;
    for (row, line) in field.pixels_mut().chunks_mut(columns).enumerate() {
        for (column, pixel) in line.iter_mut().enumerate() {
            let square = hexagon_at((first + step * vec2(column as f32, row as f32)) * scale);
            *pixel = match squares.contains(squares.min + square) {
                true => pixels[(square.y * size.x + square.x) as usize],
                false => ground,
            };
        }
    }
    canvas.field(field.smoothed(true));
}

/// Draws the grid lines between the hexagons of `area`.
pub(super) fn draw_grid(canvas: &mut Canvas, area: Area, colour: Colour) {
    let (view, side) = (canvas.view(), ROW_PITCH / 1.5);
    let edge =
        [vec2(-0.5, -side / 2.0), vec2(-0.5, side / 2.0), vec2(0.0, side), vec2(0.5, side / 2.0)];
    let near = view.nearby(1.0);
    for centre in area.places().map(|cell| Layout::Hexagons.corner(cell, view.origin()) + CENTRE) {
        if near.contains(centre) {
            canvas.polyline(&edge.map(|point| centre + point), 1.0, colour);
        }
    }
}
