//! Drawing a model: by its classes' `draw`, or else plainly.

use biotope_engine::canvas::{Palette, PixelField};
use biotope_engine::prelude::*;

use super::installed::in_setting;
use crate::arithmetic::colour;
use crate::class::{Class, Layout, POSITION, VELOCITY};
use crate::code::{Effect, Figure, Kernel};
use crate::machine::Log;
use crate::run::{Purpose, Running, Setting};
use crate::types::Type;
use crate::world::{Grid, Members, State};

/// The length of a plain dart, as a share of the world's longer side.
const DART_LENGTH: f32 = 0.01;

/// Cells lie under agents, and within each kind a later class lies over an earlier one.
pub(super) fn draw(InMut(canvas): InMut<Canvas>, world: &World) -> Outcome {
    let (state, palette) = (world.resource::<State>(), canvas.palette());
    Ok(in_setting(world, |model, setting| {
        let setting = Setting { is_light_theme: palette.background.0[1] > 127, ..setting.clone() };
        let mut order = Vec::from_iter(setting.classes.iter().enumerate());
        order.sort_by_key(|(_, class)| !class.is_grid());
        for (number, class) in order {
            let (members, grid) = (&state.classes[number], setting.space.grids[number]);
            let Some(pass) = model.drawings.iter().find(|pass| usize::from(pass.class) == number)
            else {
                let colour = palette.series(number);
                if let Some(grid) = grid {
                    // Agents must stand out from their ground.
                    let has_agents = setting.classes.iter().any(|class| !class.is_grid());
                    let colour = colour.faded(if has_agents { 0.35 } else { 1.0 });
                    paint(canvas, class, &grid, &first_field(class, members, colour, &palette));
                } else {
                    plain_agents(canvas, members, setting.space.arena.size(), colour);
                }
                continue;
            };
            let running = Running::new(&pass.kernel, &setting, Purpose::Drawing.key(number), state);
            let drawn = running.together(&running.view(state))?;
            if let Some((grid, words)) = grid.zip(drawn.outputs.into_iter().next()) {
                paint(canvas, class, &grid, &Vec::from_iter(words.into_iter().map(colour)));
            }
            shapes(canvas, &drawn.log, &pass.kernel);
        }
        Ok(())
    })?)
}

/// Darts, or discs for a class that has no headings.
fn plain_agents(canvas: &mut Canvas, agents: &Members, world: Vec2, colour: Colour) {
    let (length, positions) = (world.max_element() * DART_LENGTH, agents.vectors(POSITION));
    let is_still = agents.vectors(VELOCITY).all(|velocity| velocity == Vec2::ZERO);
    if is_still && agents.len() <= canvas.shape_budget() {
        positions.for_each(|position| canvas.disc(position, length / 2.0, colour));
    } else {
        canvas.crowd(positions.zip(agents.vectors(VELOCITY)), length, |_| colour);
    }
}

/// From clear at the lowest value, or at zero if that is lower, to `colour` at the highest.
fn first_field(class: &Class, cells: &Members, colour: Colour, palette: &Palette) -> Vec<Colour> {
    let Some(field) = class.fields.first() else {
        return Vec::new();
    };
    let (words, arrows) = (cells.column(field.column).iter(), || cells.vectors(field.column));
    let values: Vec<f32> = match field.kind {
        Type::Vec => arrows().map(Vec2::length).collect(),
        Type::Float => words.map(|&word| f32::from_bits(word)).collect(),
        _ => words.map(|word| word.cast_signed() as f32).collect(),
    };
    let (low, high) = values
        .iter()
        .fold((0.0_f32, 0.0_f32), |(low, high), &value| (low.min(value), high.max(value)));
    let shade = |value: &f32, colour: Colour| {
        colour.faded(0.85 * (value - low) / (high - low).max(f32::MIN_POSITIVE))
    };
    match field.kind {
        Type::Vec => values
            .iter()
            .zip(arrows())
            .map(|(value, arrow)| shade(value, palette.compass(arrow)))
            .collect(),
        _ => values.iter().map(|value| shade(value, colour)).collect(),
    }
}

fn paint(canvas: &mut Canvas, class: &Class, grid: &Grid, colours: &[Colour]) {
    let columns = grid.columns as usize;
    let mut field = PixelField::new(grid.arena.bounds(), columns, grid.rows as usize);
    // A picture's rows run from the top.
    for (pixels, row) in field.pixels_mut().chunks_mut(columns).zip(colours.rchunks(columns)) {
        pixels.copy_from_slice(row);
    }
    // Sharp squares of a pixel or two would come out in uneven sizes.
    let pixels_per_cell =
        grid.arena.width / columns as f32 / canvas.point() * canvas.view().pixels_per_point();
    let is_smooth =
        matches!(class.layout, Layout::Cells { is_smooth: true, .. }) || pixels_per_cell < 2.5;
    canvas.field(field.smoothed(is_smooth));
}

fn shapes(canvas: &mut Canvas, log: &Log, kernel: &Kernel) {
    let size = canvas.view().visible().size().max_element();
    let (near, far) = (canvas.view().visible(), 1e3 * size);
    let shapes = || {
        log.iter(kernel).filter_map(move |(_, record, words)| {
            let Effect::Shape(figure) = record.effect else {
                return None;
            };
            // Painters take long over a shape that reaches very far.
            let number = |place: usize| f32::from_bits(words[place]).clamp(-1e7 - far, 1e7 + far);
            let (centre, last) =
                (vec2(number(0), number(1)), number(words.len() - 2).clamp(0.0, far));
            let second = if words.len() > 4 { vec2(number(2), number(3)) } else { centre };
            let bounds =
                Rect::from_corners(centre, if figure == Figure::Line { second } else { centre });
            let is_seen = !bounds.inflate(last.max(0.01 * size)).intersect(near).is_empty();
            is_seen.then_some((figure, centre, second, last, colour(words[words.len() - 1])))
        })
    };
    if log.len() > canvas.shape_budget() && shapes().nth(canvas.shape_budget()).is_some() {
        return canvas.speckle(shapes().map(|(_, centre, _, _, colour)| (centre, colour)));
    }
    for (figure, centre, second, size, colour) in shapes() {
        match figure {
            Figure::Disc => canvas.disc(centre, size, colour),
            Figure::Ring => canvas.ring(centre, size, 1.5, colour),
            Figure::Dart => canvas.dart(centre, second, size, colour),
            Figure::Line => canvas.line(centre, second, size.min(1_000.0), colour),
        }
    }
}
