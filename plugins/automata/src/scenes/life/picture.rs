//! Draws the Life board, at a cost that depends on the view and not on the whole pattern.

use std::ops::Range;

use biotope_engine::canvas::{Extent, PixelField};
use biotope_engine::prelude::*;
use biotope_engine::{I64Vec2, Result, i64vec2};

use super::colours::Colours;
use super::hexagons;
use super::layout::{Layout, Layouts};
use crate::Board;
use crate::life::area::{Area, HOME};
use crate::life::marks;
use crate::life::planes::{BLOCK_LEVEL, BLOCK_SIDE, Square, occupied, set_bits, state_in};
use crate::life::tree::LEAF_LEVEL;

/// The most pixels along a side of the picture, so that it fits in a GPU texture.
const MAX_SIDE: f32 = 8000.0;

/// The smallest area, in world units, to which the view is fitted. It leaves a small pattern room
/// to move.
const MIN_FITTED: Vec2 = vec2(80.0, 50.0);

/// The longest side, in cells, of a grid to which the view is fitted. On a larger grid, the view is
/// fitted to the pattern.
const MAX_FITTED_GRID: i64 = 16_384;

pub(super) fn part(scene: Scene) -> Scene {
    scene
        .build(|app| _ = app.init_resource::<Layouts>())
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
    let layout = world.resource::<Layouts>().of(board.rule());
    let origin = layout.point_near(area.min + area.size() / 2);
    let bounds = layout.bounds(area, origin);
    let size = if grid.is_some() { bounds.size() } else { (bounds.size() * 1.2).max(MIN_FITTED) };
    Extent::new(origin, Rect::from_center_size(bounds.center(), size))
}

fn draw_cells(InMut(canvas): InMut<Canvas>, board: Res<Board>, layouts: Res<Layouts>) -> Outcome {
    let (view, palette, grid) = (canvas.view(), canvas.palette(), board.rule().grid);
    let (layout, colours) = (layouts.of(board.rule()), Colours::of(board.rule(), palette));
    let pixel = (view.point() / view.pixels_per_point())
        .max(view.visible().size().max_element() * 1.1 / MAX_SIDE);
    // Each texel covers a square of 2^level cells a side, which is at least one screen pixel.
    let level = (pixel.log2().ceil() as u32).min(60);
    let area = layout.in_view(view).intersection(grid.area());
    if area.is_empty() {
        return Ok(());
    }
    let squares = Area::spanning(area.min >> level, (area.max - 1) >> level);
    let covered = Area { min: squares.min << level, max: squares.max << level };
    let [columns, rows] = squares.size().to_array().map(|side| side as usize);
    let mut field = PixelField::new(layout.bounds(covered, view.origin()), columns, rows);
    if let Some(ground) = colours.ground {
        field.pixels_mut().fill(ground);
    }
    match level {
        0 => paint_states(&board, squares, field.pixels_mut(), &colours)?,
        _ => paint_density(&board, squares, level, field.pixels_mut(), &colours, palette.blue)?,
    }
    match layout {
        // Without smoothing, squares of a pixel or two would be drawn in uneven sizes.
        Layout::Squares => canvas.field(field.smoothed(pixel > 0.4)),
        Layout::Hexagons => {
            hexagons::draw(
                canvas,
                squares,
                level,
                field.pixels(),
                colours.ground.unwrap_or(Colour::CLEAR),
            );
        }
    }
    if grid.is_bounded() {
        layout.outline(grid.area(), canvas, 1.0, [palette.muted.faded(0.6), Colour::CLEAR]);
    }
    Ok(())
}

fn index(squares: Area, square: I64Vec2) -> Option<usize> {
    let offset = square - squares.min;
    squares.contains(square).then(|| (offset.y * squares.size().x + offset.x) as usize)
}

fn paint_states(board: &Board, area: Area, pixels: &mut [Colour], colours: &Colours) -> Result<()> {
    let colours = colours.states.map(|colour| colours.on_ground(colour));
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

/// Paints each square with an opacity that rises with its population. A square with a single cell
/// is still visible.
fn paint_density(
    board: &Board,
    squares: Area,
    level: u32,
    pixels: &mut [Colour],
    colours: &Colours,
    usual: Colour,
) -> Result<()> {
    let area = Area { min: squares.min << level, max: squares.max << level };
    let (mut counts, mut states) = (vec![0.0_f32; pixels.len()], vec![1; pixels.len()]);
    let mut add = |square: I64Vec2, count: f32, state: u8| {
        if let Some(pixel) = index(squares, square) {
            counts[pixel] += count;
            states[pixel] = state;
        }
    };
    match board.tree().filter(|_| level >= LEAF_LEVEL) {
        Some(tree) => {
            tree.for_each_square(area, level, |square, count| add(square, count as f32, 1))?
        }
        None => board.store().visit(area, &mut |key, block| {
            for_each_square(key, block, level, |square, rows, columns| {
                let count: u32 =
                    rows.clone().map(|row| (occupied(block, row) & columns).count_ones()).sum();
                let state = colours
                    .are_distinct
                    .then(|| typical_state(block, rows, columns, board.rule().has_marks()));
                add(square, count as f32, state.unwrap_or(1));
            });
            Ok(())
        })?,
    }
    let (share, least) = (0.25_f32.powi(level as i32), (0.15 + 0.1 * level as f32).min(0.75));
    for ((pixel, count), state) in pixels.iter_mut().zip(counts).zip(states) {
        if count > 0.0 {
            let colour =
                if colours.are_distinct { colours.states[usize::from(state)] } else { usual };
            *pixel =
                colours.on_ground(colour.faded((least + (count * share).sqrt() * 0.8).min(1.0)));
        }
    }
    Ok(())
}

/// Calls `take` with the position, the rows and the column mask of each non-empty square of `level`
/// in a block.
#[inline(always)]
fn for_each_square(
    key: I64Vec2,
    block: &[Square],
    level: u32,
    mut take: impl FnMut(I64Vec2, Range<usize>, u64),
) {
    let side = 1_usize << level.min(BLOCK_LEVEL);
    for rows in (0..64).step_by(side).map(|top| top..top + side) {
        let mut left = rows.clone().fold(0, |cells, row| cells | occupied(block, row));
        while left != 0 {
            let column = left.trailing_zeros() & !(side as u32 - 1);
            let columns = u64::MAX >> (64 - side) << column;
            take(
                (key * BLOCK_SIDE + i64vec2(column.into(), rows.start as i64)) >> level,
                rows.clone(),
                columns,
            );
            left &= !columns;
        }
    }
}

/// A representative state for the cells in `rows` and `columns`. Living cells take priority over
/// marks.
fn typical_state(block: &[Square], rows: Range<usize>, columns: u64, has_marks: bool) -> u8 {
    let first = |cells_in: &dyn Fn(usize) -> u64| {
        let (row, cells) = rows
            .clone()
            .map(|row| (row, cells_in(row) & columns))
            .find(|(_, cells)| *cells != 0)?;
        Some(state_in(block.iter().map(|plane| plane.0[row]), cells.trailing_zeros()))
    };
    let living =
        has_marks.then(|| first(&|row| marks::living(block.len(), |plane| block[plane].0[row])));
    living.flatten().or_else(|| first(&|row| occupied(block, row))).unwrap_or(1)
}

fn draw_grid(InMut(canvas): InMut<Canvas>, board: Res<Board>, layouts: Res<Layouts>) {
    let (view, palette, layout) = (canvas.view(), canvas.palette(), layouts.of(board.rule()));
    // Hexagons take three lines each, so they must be larger.
    let strength = (1.0 / view.point() - if layout == Layout::Squares { 5.0 } else { 10.0 }) / 8.0;
    let area = layout.in_view(view).intersection(board.rule().grid.area());
    if strength <= 0.0 || area.is_empty() {
        return;
    }
    let ground = Colours::of(board.rule(), palette).ground.unwrap_or(palette.background);
    let line = ground.mixed(palette.muted, 0.14).faded(strength.min(1.0));
    if layout == Layout::Hexagons {
        return hexagons::draw_grid(canvas, area, line);
    }
    let columns =
        (area.min.x..area.max.x).map(|x| Area { min: area.min.with_x(x), max: area.max.with_x(x) });
    let rows =
        (area.min.y..area.max.y).map(|y| Area { min: area.min.with_y(y), max: area.max.with_y(y) });
    for ends in columns.chain(rows).map(|line| layout.bounds(line, view.origin())) {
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
