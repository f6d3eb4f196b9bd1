//! Drawing a model: by its classes' `draw`, or else plainly.

use biotope_engine::canvas::{Palette, PixelField};
use biotope_engine::prelude::*;
use biotope_model_compiler::{Class, FieldType, Shape as Layout};
use biotope_model_runtime::{Figure, Members, Shape};

use super::roster::{POSITION, VELOCITY, vectors};
use super::running::{Installed, Running, inputs, state};

/// The length of a plain dart, as a share of the world's longer side.
const DART_LENGTH: f32 = 0.01;

/// Cells lie under agents, and within each kind a later class lies over an earlier one.
pub(super) fn draw(InMut(canvas): InMut<Canvas>, world: &World) -> Outcome {
    let (classes, inputs) =
        (&world.resource::<Installed>().0.model().outline.classes, inputs(world));
    let (arena, palette) = (world.resource::<Arena>(), canvas.palette());
    let mut order = Vec::from_iter(classes.iter().enumerate());
    order.sort_by_key(|(_, class)| !class.is_grid());
    for (number, class) in order {
        let drawing = world
            .resource::<Running>()
            .with(|own| own.draw(number, &inputs, named_colours(&palette)))?;
        let cells = match (drawing.as_ref(), class.is_grid()) {
            (Some(drawing), _) => drawing.cells.iter().copied().map(Colour).collect(),
            (None, true) => {
                // Agents must stand out from their ground.
                let opacity = if classes.iter().all(Class::is_grid) { 1.0 } else { 0.35 };
                first_field(
                    class,
                    &state(world)?.classes[number],
                    palette.series(number).faded(opacity),
                    &palette,
                )
            }
            (None, false) => {
                plain_agents(
                    canvas,
                    &state(world)?.classes[number],
                    arena.size(),
                    palette.series(number),
                );
                Vec::new()
            }
        };
        if let Some(size) = inputs.grid(class) {
            paint(canvas, class, arena, size, &cells);
        }
        drawing.into_iter().for_each(|drawing| shapes(canvas, &drawing.shapes));
    }
    Ok(())
}

/// The language's colours, in the order of their names.
fn named_colours(palette: &Palette) -> [[u8; 4]; 11] {
    let Palette { blue, orange, green, pink, yellow, red, ink, muted, background, .. } = *palette;
    let (white, black) = (Colour::hex(0xff_ff_ff), Colour::hex(0));
    [blue, orange, green, pink, yellow, red, ink, muted, background, white, black]
        .map(|colour| colour.0)
}

/// Darts, or discs for a class that has no headings.
fn plain_agents(canvas: &mut Canvas, agents: &Members, world: Vec2, colour: Colour) {
    let (length, positions) = (world.max_element() * DART_LENGTH, vectors(agents, POSITION));
    let is_still = vectors(agents, VELOCITY).all(|velocity| velocity == Vec2::ZERO);
    if is_still && agents.count <= canvas.shape_budget() {
        positions.for_each(|position| canvas.disc(position, length / 2.0, colour));
    } else {
        canvas.crowd(positions.zip(vectors(agents, VELOCITY)), length, |_| colour);
    }
}

/// Shades from clear at the lowest value, or at zero if that is lower, to `colour` at the highest.
fn first_field(class: &Class, cells: &Members, colour: Colour, palette: &Palette) -> Vec<Colour> {
    let Some(field) = class.fields.first() else {
        return Vec::new();
    };
    let values: Vec<f64> = match field.kind {
        FieldType::Vec => vectors(cells, 0).map(|arrow| arrow.length().into()).collect(),
        FieldType::Float => cells.floats(0).collect(),
        _ => cells.columns[0].iter().map(|word| word.cast_signed() as f64).collect(),
    };
    let finite = values.iter().filter(|value| value.is_finite());
    let (low, high) =
        finite.fold((0.0_f64, 0.0_f64), |(low, high), &value| (low.min(value), high.max(value)));
    let shade = |value: &f64, colour: Colour| {
        colour.faded(
            0.85 * ((value - low) / (high - low).max(f64::MIN_POSITIVE)).clamp(0.0, 1.0) as f32,
        )
    };
    match field.kind {
        FieldType::Vec => values
            .iter()
            .zip(vectors(cells, 0))
            .map(|(value, arrow)| shade(value, palette.compass(arrow)))
            .collect(),
        _ => values.iter().map(|value| shade(value, colour)).collect(),
    }
}

fn paint(
    canvas: &mut Canvas,
    class: &Class,
    arena: &Arena,
    [columns, rows]: [usize; 2],
    colours: &[Colour],
) {
    let mut field = PixelField::new(arena.bounds(), columns, rows);
    // A picture's rows run from the top.
    for (pixels, row) in field.pixels_mut().chunks_mut(columns).zip(colours.rchunks(columns)) {
        pixels.copy_from_slice(row);
    }
    // Sharp squares of a pixel or two would come out in uneven sizes.
    let pixels_per_cell =
        arena.width / columns as f32 / canvas.point() * canvas.view().pixels_per_point();
    let is_smooth =
        matches!(class.shape, Layout::Cells { is_smooth: true, .. }) || pixels_per_cell < 2.5;
    canvas.field(field.smoothed(is_smooth));
}

fn shapes(canvas: &mut Canvas, drawn: &[Shape]) {
    let size = canvas.view().visible().size().max_element();
    let (near, far) = (canvas.view().visible(), 1e3 * size);
    let visible = || {
        drawn.iter().filter_map(move |shape| {
            // Painters take long over a shape that reaches very far.
            let point = |point: [f64; 2]| {
                Vec2::from(point.map(|part| (part as f32).clamp(-1e7 - far, 1e7 + far)))
            };
            let (centre, second, extent) =
                (point(shape.position), point(shape.second), (shape.size as f32).clamp(0.0, far));
            let bounds = Rect::from_corners(
                centre,
                if shape.figure() == Figure::Line { second } else { centre },
            );
            let is_seen = !bounds.inflate(extent.max(0.01 * size)).intersect(near).is_empty();
            is_seen.then_some((shape.figure(), centre, second, extent, Colour(shape.colour)))
        })
    };
    if drawn.len() > canvas.shape_budget() && visible().nth(canvas.shape_budget()).is_some() {
        return canvas.speckle(visible().map(|(_, centre, _, _, colour)| (centre, colour)));
    }
    for (figure, centre, second, size, colour) in visible() {
        match figure {
            Figure::Disc => canvas.disc(centre, size, colour),
            Figure::Ring => canvas.ring(centre, size, 1.5, colour),
            Figure::Dart => canvas.dart(centre, second, size, colour),
            Figure::Line => canvas.line(centre, second, size.min(1_000.0), colour),
        }
    }
}
