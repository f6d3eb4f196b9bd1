//! Draws the `cells` scene, colouring cells by their last change or their age.

use biotope_engine::canvas::Palette;
use biotope_engine::prelude::*;

use crate::{Cell, Lattice, Tiling};

pub(super) fn part(scene: Scene) -> Scene {
    scene.params(Style::default()).draw(draw)
}

#[derive(Resource, Params, Clone)]
#[params(group = "Look")]
struct Style {
    /// Change marks births blue and deaths red. Age goes from blue through green to yellow.
    #[param(default = Colouring::Change, view)]
    colouring: Colouring,
}

#[derive(Choice, Clone, Copy, PartialEq)]
enum Colouring {
    Change,
    Age,
    Plain,
}

fn colour(cell: &Cell, colouring: Colouring, palette: &Palette) -> Colour {
    match (colouring, cell.was_alive, cell.alive) {
        (Colouring::Change, false, true) | (Colouring::Plain, _, true) => palette.blue,
        (Colouring::Change, true, true) => palette.ink,
        (Colouring::Change, true, false) => palette.red.faded(0.45),
        (Colouring::Age, _, true) if cell.age < 6 => {
            palette.blue.mixed(palette.green, cell.age as f32 / 6.0)
        }
        (Colouring::Age, _, true) => {
            palette.green.mixed(palette.yellow, (cell.age as f32 / 60.0).min(1.0))
        }
        _ => palette.muted.faded(0.08),
    }
}

fn draw(
    InMut(canvas): InMut<Canvas>,
    cells: Query<(&Position, &Cell)>,
    lattice: Res<Lattice>,
    style: Res<Style>,
) {
    let (palette, near) = (canvas.palette(), canvas.view().nearby(1.0));
    // Gaps of less than a pixel would only cause moiré patterns.
    let width = if canvas.point() < 0.2 { 0.88 } else { 1.0 };
    for (position, cell) in cells.iter().filter(|(position, _)| near.contains(position.0)) {
        let colour = colour(cell, style.colouring, &palette);
        match lattice.tiling {
            Tiling::Square => {
                canvas.rectangle(Rect::from_center_size(position.0, Vec2::splat(width)), colour)
            }
            Tiling::Hexagonal => canvas.hexagon(position.0, width, colour),
        }
    }
}
