//! The board's picture, at a cost that goes by what is in view.
//!
//! Rows count downward and the world's y upward, so row `n` spans y from `-n - 1` to `-n`.

use biotope_engine::canvas::{Extent, Palette, PixelField, View};
use biotope_engine::prelude::*;
use biotope_engine::{I64Vec2, Result, i64vec2};

use crate::Board;
use crate::life::area::{Area, HOME, REACH};
use crate::life::planes::{BLOCK_LEVEL, BLOCK_SIDE, Square, occupied, set_bits, state_in};
use crate::life::rule::{Family, Rule};
use crate::life::tree::LEAF_LEVEL;

/// The most pixels along a side of the field, which GPUs can hold as a texture.
const MAX_SIDE: f32 = 8000.0;

/// A small pattern is fitted as if it were this large, which leaves it room to move.
const MIN_FITTED: Vec2 = vec2(80.0, 50.0);

/// A larger grid than this is fitted by its cells, and not by its edges.
const MAX_FITTED_GRID: i64 = 16_384;

pub(super) fn part(scene: Scene) -> Scene {
    scene
        .unbounded(extent)
        .draw(draw_cells)
        .overlay("grid", "Lines between the cells, once those are large enough.", draw_grid)
        .overlay("scale", "A bar that tells the scale.", draw_scale)
        .show(&["grid", "scale"])
}

fn extent(world: &World) -> Extent {
    let board = world.resource::<Board>();
    let grid =
        Some(board.rule().grid.area()).filter(|grid| grid.size().max_element() <= MAX_FITTED_GRID);
    let area = grid.or_else(|| board.store().bounds()).unwrap_or(Area::spanning(HOME, HOME));
    let (middle, size) = (area.min + area.size() / 2, area.size().as_vec2());
    let centre = (area.size() % 2).as_vec2() * vec2(0.5, -0.5);
    let size = if grid.is_some() { size } else { (size * 1.2).max(MIN_FITTED) };
    Extent::new(i64vec2(middle.x, -middle.y), Rect::from_center_size(centre, size))
}

/// The cells in view, and some round them for a pan to show while it waits for the next picture.
fn in_view(view: View) -> Area {
    let near = view.nearby(1.0);
    let limit = I64Vec2::splat(3 * REACH);
    let [min, max] = [near.min.floor(), near.max.ceil()]
        .map(|corner| view.origin().saturating_add(corner.as_i64vec2()).clamp(-limit, limit));
    Area { min: i64vec2(min.x, -max.y), max: i64vec2(max.x, -min.y) }
}

fn corners(area: Area, view: View) -> Rect {
    let corner =
        |place: I64Vec2| i64vec2(place.x, -place.y).saturating_sub(view.origin()).as_vec2();
    Rect::from_corners(corner(area.min), corner(area.max))
}

/// An area, cut off a little outside the picture so that it keeps its precision.
pub(super) fn on_canvas(area: Area, canvas: &Canvas) -> Rect {
    let (whole, near) =
        (corners(area, canvas.view()), canvas.view().visible().inflate(200.0 * canvas.point()));
    Rect { min: whole.min.clamp(near.min, near.max), max: whole.max.clamp(near.min, near.max) }
}

fn draw_cells(InMut(canvas): InMut<Canvas>, board: Res<Board>) -> Outcome {
    let (view, palette, grid) = (canvas.view(), canvas.palette(), board.rule().grid);
    if grid.is_bounded() {
        canvas.outline(on_canvas(grid.area(), canvas), 1.0, palette.muted.faded(0.6));
    }
    let pixel = (view.point() / view.pixels_per_point())
        .max(view.visible().size().max_element() * 1.1 / MAX_SIDE);
    // A square of the field is 2 to this power cells on a side, and never less than a pixel.
    let level = (pixel.log2().ceil() as u32).min(60);
    let area = in_view(view).overlap(grid.area());
    if area.is_empty() {
        return Ok(());
    }
    let squares = Area::spanning(area.min >> level, (area.max - 1) >> level);
    let covered = corners(Area { min: squares.min << level, max: squares.max << level }, view);
    let mut field = PixelField::new(covered, squares.size().x as usize, squares.size().y as usize);
    match level {
        0 => paint_states(&board, squares, field.pixels_mut(), palette)?,
        _ => paint_density(&board, squares, level, field.pixels_mut(), palette)?,
    }
    // Sharp squares of a pixel or two would come out in uneven sizes.
    canvas.field(field.smoothed(pixel > 0.4));
    Ok(())
}

fn index(squares: Area, square: I64Vec2) -> Option<usize> {
    let offset = square - squares.min;
    squares.contains(square).then(|| (offset.y * squares.size().x + offset.x) as usize)
}

fn state_colour(rule: &Rule, state: u8, palette: Palette) -> Colour {
    match (rule.family, state) {
        (Family::WireWorld, 1) => palette.ink,
        (Family::WireWorld, 2) => palette.blue,
        (Family::WireWorld, _) => palette.orange.faded(0.75),
        (_, ..2) => palette.blue,
        _ => {
            let age = f32::from(state - 2) / f32::from(rule.highest_state.max(3) - 2);
            palette.orange.mixed(palette.pink, age).faded(0.85 - 0.4 * age)
        }
    }
}

fn paint_states(board: &Board, area: Area, pixels: &mut [Colour], palette: Palette) -> Result<()> {
    let colours: [Colour; 256] =
        std::array::from_fn(|state| state_colour(board.rule(), state as u8, palette));
    board.store().visit(area, &mut |key, block| {
        let inside = area.mask(key);
        for row in 0..BLOCK_SIDE as usize {
            for column in set_bits(occupied(block, row) & inside(row)) {
                let state = state_in(block.iter().map(|plane| plane.0[row]), column);
                if let Some(pixel) =
                    index(area, key * BLOCK_SIDE + i64vec2(column.into(), row as i64))
                {
                    pixels[pixel] = colours[usize::from(state)];
                }
            }
        }
        Ok(())
    })
}

/// A square with a single cell still shows, and a fuller one is brighter.
fn paint_density(
    board: &Board,
    squares: Area,
    level: u32,
    pixels: &mut [Colour],
    palette: Palette,
) -> Result<()> {
    let area = Area { min: squares.min << level, max: squares.max << level };
    let mut counts = vec![0.0_f32; pixels.len()];
    let mut add = |square: I64Vec2, count: f32| {
        if let Some(pixel) = index(squares, square) {
            counts[pixel] += count;
        }
    };
    match board.tree().filter(|_| level >= LEAF_LEVEL) {
        Some(tree) => {
            tree.for_each_square(area, level, |square, count| add(square, count as f32))?
        }
        None => board.store().visit(area, &mut |key, block| {
            count_block(key, block, level, &mut add);
            Ok(())
        })?,
    }
    let share = 0.25_f32.powi(level as i32);
    for (pixel, count) in pixels.iter_mut().zip(counts).filter(|(_, count)| *count > 0.0) {
        let least = (0.15 + 0.1 * level as f32).min(0.75);
        *pixel = palette.blue.faded((least + (count * share).sqrt() * 0.8).min(1.0));
    }
    Ok(())
}

fn count_block(key: I64Vec2, block: &[Square], level: u32, add: &mut impl FnMut(I64Vec2, f32)) {
    let side = 1_usize << level.min(BLOCK_LEVEL);
    let rows: [u64; 64] = std::array::from_fn(|row| occupied(block, row));
    for (top, band) in (0..).step_by(side).zip(rows.chunks(side)) {
        let mut left = band.iter().fold(0, |cells, row| cells | row);
        while left != 0 {
            let column = left.trailing_zeros() & !(side as u32 - 1);
            let square = u64::MAX >> (64 - side) << column;
            let count: u32 = band.iter().map(|row| (row & square).count_ones()).sum();
            add((key * BLOCK_SIDE + i64vec2(column.into(), top)) >> level, count as f32);
            left &= !square;
        }
    }
}

fn draw_grid(InMut(canvas): InMut<Canvas>, board: Res<Board>) {
    let (view, palette) = (canvas.view(), canvas.palette());
    let strength = (1.0 / view.point() - 5.0) / 8.0;
    let area = in_view(view).overlap(board.rule().grid.area());
    if strength <= 0.0 || area.is_empty() {
        return;
    }
    let line = palette.background.mixed(palette.muted, 0.14).faded(strength.min(1.0));
    let columns =
        (area.min.x..area.max.x).map(|x| Area { min: area.min.with_x(x), max: area.max.with_x(x) });
    let rows =
        (area.min.y..area.max.y).map(|y| Area { min: area.min.with_y(y), max: area.max.with_y(y) });
    for ends in columns.chain(rows).map(|line| corners(line, view)) {
        canvas.strip(ends.min, ends.max, 1.0, line);
    }
}

fn draw_scale(InMut(canvas): InMut<Canvas>) {
    let (view, palette, point) = (canvas.view(), canvas.palette(), canvas.point());
    if view.size().min_element() < 280.0 {
        return;
    }
    let decade = (point * 120.0).log10().floor().max(0.0);
    let unit = 10_f32.powf(decade);
    let digit = [5.0, 2.0].into_iter().find(|digit| digit * unit <= point * 120.0).unwrap_or(1.0);
    let words =
        ["", " thousand", " million", " billion", " trillion", " quadrillion", " quintillion"];
    let (number, word) = (digit * 10_f32.powf(decade % 3.0), words[(decade as usize / 3).min(6)]);
    let text = format!("{number:.0}{word} cell{}", if digit * unit > 1.0 { "s" } else { "" });
    let middle = view.visible().min + vec2(82.0, 20.0) * point;
    let (half, plate) = (vec2(digit * unit / 2.0, 0.0), vec2(140.0, 34.0) * point);
    canvas.rectangle(
        Rect::from_center_size(middle + vec2(0.0, 8.0) * point, plate),
        palette.background.faded(0.85),
    );
    canvas.strip(middle - half, middle + half, 2.0, palette.muted);
    canvas.label(middle + vec2(0.0, 13.0) * point, text, palette.muted);
}
