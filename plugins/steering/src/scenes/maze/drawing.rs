//! Drawing the `maze` scene: the distance field, the floor plan, the runners and the goal.

use biotope_engine::canvas::PixelField;
use biotope_engine::prelude::*;

use super::Running;
use crate::{FloorPlan, Goal, Navigate, PathField};

/// The width of a distance band, as a fraction of the world's longer side.
const BAND: f32 = 0.02;

/// The goal is labelled as walled off when less than this fraction of the runners can reach it.
const MIN_REACHABLE_FRACTION: f32 = 0.5;

/// The maximum number of pixels along a side of the field's or the plan's picture.
const MAX_PIXELS: usize = 2_048;

/// The part of a grid that is drawn, in blocks of `stride` × `stride` cells. A small grid is drawn
/// whole. Of a large one only the visible part is, so that zooming in shows every cell.
struct Window {
    /// The first column and row, counted from the bottom left.
    first: [usize; 2],
    /// The columns and rows of blocks.
    blocks: [usize; 2],
    stride: usize,
    /// The rectangle that the blocks cover, in world units.
    area: Rect,
}

impl Window {
    fn of(area: Rect, size: [usize; 2], canvas: &Canvas) -> Self {
        if size.iter().all(|&side| side <= MAX_PIXELS) {
            return Self { first: [0; 2], blocks: size, stride: 1, area };
        }
        let (cell, visible) =
            (area.size() / vec2(size[0] as f32, size[1] as f32), canvas.view().visible());
        let [low, high] = [visible.min, visible.max].map(|corner| (corner - area.min) / cell);
        let first = [0, 1].map(|axis| (low[axis] as usize).min(size[axis] - 1));
        let cells = [0, 1]
            .map(|axis| (high[axis] as usize).clamp(first[axis], size[axis] - 1) + 1 - first[axis]);
        let stride = cells[0].max(cells[1]).div_ceil(MAX_PIXELS / 2);
        let blocks = cells.map(|count| count.div_ceil(stride));
        let span = |cells: [usize; 2]| vec2(cells[0] as f32, cells[1] as f32) * cell;
        let min = area.min + span(first);
        Self {
            first,
            blocks,
            stride,
            area: Rect::from_corners(min, min + span(blocks) * stride as f32),
        }
    }

    /// A picture with one pixel for each block. `colour` receives the column and row of the block's
    /// bottom left cell.
    fn picture(&self, colour: impl Fn(usize, usize) -> Colour) -> PixelField {
        let mut picture = PixelField::new(self.area, self.blocks[0], self.blocks[1]);
        let rows = (self.first[1]..).step_by(self.stride);
        for (pixels, row) in picture.pixels_mut().chunks_mut(self.blocks[0]).rev().zip(rows) {
            for (pixel, column) in pixels.iter_mut().zip((self.first[0]..).step_by(self.stride)) {
                *pixel = colour(column, row);
            }
        }
        picture
    }
}

/// Colours each cell of the field by its distance.
fn paint(canvas: &mut Canvas, field: &PathField, colour: impl Fn(f32) -> Colour) {
    let window = Window::of(field.area(), field.size(), canvas);
    let picture = window.picture(|column, row| colour(field.distance_at(column, row)));
    canvas.field(picture.smoothed(true));
}

fn unreachable_colour(canvas: &Canvas) -> Colour {
    canvas.palette().background.mixed(canvas.palette().red, 0.2)
}

/// Tints the floor red where the goal is unreachable.
pub(super) fn floor(InMut(canvas): InMut<Canvas>, field: Res<PathField>) {
    if field.distances().any(f32::is_infinite) {
        let (open, closed) = (canvas.palette().background, unreachable_colour(canvas));
        paint(canvas, &field, |distance| if distance.is_finite() { open } else { closed });
    }
}

pub(super) fn field(InMut(canvas): InMut<Canvas>, field: Res<PathField>) {
    let (palette, closed) = (canvas.palette(), unreachable_colour(canvas));
    let farthest = field.distances().filter(|distance| distance.is_finite()).fold(1e-6, f32::max);
    let band = (BAND * field.area().size().max_element()).max(4.0 * field.cell_size());
    paint(canvas, &field, |distance| {
        let (phase, nearness) = (distance / band, 1.0 - distance / farthest);
        let wave = (2.0 * (phase - phase as u32 as f32) - 1.0).abs();
        let shade = palette.background.mixed(
            palette.blue.mixed(palette.green, nearness),
            0.03 + 0.1 * nearness + 0.07 * wave,
        );
        if distance.is_finite() { shade } else { closed }
    });
}

pub(super) fn plan(InMut(canvas): InMut<Canvas>, plan: If<Res<FloorPlan>>) {
    let ([columns, rows], palette) = (plan.size(), canvas.palette());
    let window = Window::of(plan.area(), [columns as usize, rows as usize], canvas);
    let stride = window.stride as u32;
    // A wall that runs through a block crosses its bottom row or its left column.
    let picture = window.picture(|column, row| {
        let (left, bottom) = (column as u32, rows - 1 - row as u32);
        let is_solid = |offset| {
            plan.is_solid(left + offset, bottom) || plan.is_solid(left, bottom.wrapping_sub(offset))
        };
        if (0..stride).any(is_solid) { palette.muted } else { Colour([0; 4]) }
    });
    // Sharp squares of a pixel or two would come out in uneven sizes.
    let is_fine = window.area.width() / (window.blocks[0] as f32) < 2.5 * canvas.point();
    canvas.field(picture.smoothed(is_fine));
}

/// Draws the runners, in red if they cannot reach the goal.
pub(super) fn runners(
    InMut(canvas): InMut<Canvas>,
    runners: Query<(&Position, &Velocity), With<Navigate>>,
    field: Res<PathField>,
) {
    let (palette, length) = (canvas.palette(), field.area().size().max_element() / 170.0);
    let motions = runners.iter().map(|(position, velocity)| (position.0, velocity.0));
    let (reachable, lost): (Vec<_>, Vec<_>) =
        motions.partition(|&(position, _)| field.way(position).is_some());
    canvas.crowd(reachable.into_iter(), length, |_| palette.blue);
    canvas.crowd(lost.into_iter(), length, |_| palette.red);
}

pub(super) fn goal(
    InMut(canvas): InMut<Canvas>,
    goal: Single<&Position, With<Goal>>,
    runners: Query<&Position, With<Navigate>>,
    (field, running): (Res<PathField>, Res<Running>),
) {
    let (palette, point) = (canvas.palette(), canvas.point());
    let sample = runners.iter().step_by(runners.count().div_ceil(1_000).max(1));
    let lost = biotope_engine::math::mean(sample.map(|at| f32::from(field.way(at.0).is_none())));
    let is_walled_off = lost as f32 > 1.0 - MIN_REACHABLE_FRACTION;
    let colour = if is_walled_off { palette.red } else { palette.orange };
    canvas.ring(goal.0, running.goal_radius, 1.0, colour.faded(0.4));
    canvas.disc(goal.0, 11.0 * point, palette.background.faded(0.6));
    canvas.ring(goal.0, 11.0 * point, 2.5, colour);
    canvas.disc(goal.0, 4.0 * point, colour);
    if is_walled_off {
        let place = goal.0 + Vec2::Y * 27.0 * point;
        canvas.tile(Rect::from_center_size(place, vec2(76.0, 20.0) * point), 5.0 * point, colour);
        canvas.label(place, "Walled off", palette.background);
    }
}
