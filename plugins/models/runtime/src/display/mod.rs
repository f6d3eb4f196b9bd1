//! Draws a model on a canvas, with each class's `draw` method or else a default appearance.

mod brain;
mod shapes;

use std::collections::BTreeSet;

use biotope_core::Result;
use biotope_core::canvas::{Palette, PixelField};
use biotope_core::prelude::*;
use biotope_model_compiler::{Class, FieldType, Shape as Layout};

use crate::census::{Census, POSITION, VELOCITY, shown, vectors};
use crate::{Inputs, Members, Simulation, Value, named_colours};

/// The length of a plain dart, as a share of the world's longer side.
const DART_LENGTH: f32 = 0.01;

impl Simulation {
    /// Draws the model. From the bottom up that is cells, marks of the pen, links, agents, the
    /// model's own drawing, and the selected member's brain. Within each kind a later class lies
    /// over an earlier one.
    pub fn draw(&mut self, canvas: &mut Canvas, inputs: &Inputs) -> Result<()> {
        let executable = self.executable().clone();
        let classes = &executable.model().outline.classes;
        let of_kind = |is_of: fn(&Class) -> bool| {
            (0..classes.len()).filter(move |&class| is_of(&classes[class])).map(Some)
        };
        of_kind(Class::is_grid).try_for_each(|class| self.draw_class(canvas, class, inputs))?;
        draw_marks(canvas, self)?;
        let mut others = of_kind(|class| class.ends().is_some())
            .chain(of_kind(Class::is_of_agents))
            .chain([None]);
        others.try_for_each(|class| self.draw_class(canvas, class, inputs))?;
        if let Some(id) = canvas.selected_id() {
            self.with_census(inputs, |census| brain::draw_selected(canvas, census, id))?;
        }
        Ok(())
    }

    /// Calls `read` with a read-only view of the current state.
    pub fn with_census<T>(
        &mut self,
        inputs: &Inputs,
        read: impl FnOnce(&Census) -> T,
    ) -> Result<T> {
        let state = self.state()?;
        Ok(read(&Census { model: self.executable().model(), state: &state, inputs }))
    }

    /// Draws a class, or for `None` what the model's own `draw` does.
    fn draw_class(
        &mut self,
        canvas: &mut Canvas,
        number: Option<usize>,
        inputs: &Inputs,
    ) -> Result<()> {
        let [width, height] = inputs.world_size();
        let arena = &Arena::open(width as f32, height as f32);
        let drawing = self.run_drawing(number, inputs, &canvas.palette())?;
        let cells = match (&drawing, number) {
            (Some(drawing), _) => drawing.cells.iter().copied().map(Colour).collect(),
            (None, Some(number)) => {
                self.with_census(inputs, |census| draw_plainly(canvas, census, number, arena))?
            }
            (None, None) => Vec::new(),
        };
        let class = number.map(|number| &self.executable().model().outline.classes[number]);
        if let Some((class, size)) = class.and_then(|class| Some((class, inputs.grid(class)?))) {
            paint(canvas, class, arena, size, &cells);
        }
        drawing.iter().for_each(|drawing| shapes::paint(canvas, drawing));
        Ok(())
    }
}

/// Draws a class that has no `draw`. For a grid, it returns the cells' colours instead.
fn draw_plainly(canvas: &mut Canvas, census: &Census, number: usize, arena: &Arena) -> Vec<Colour> {
    let (classes, palette) = (&census.model.outline.classes, canvas.palette());
    let (class, members) = (&classes[number], &census.state.classes[number]);
    match class.shape {
        Layout::Cells { .. } => {
            // Agents must stand out from their ground.
            let opacity = if classes.iter().all(Class::is_grid) { 1.0 } else { 0.35 };
            return first_field(census, number, opacity, &palette);
        }
        Layout::Agents { .. } => {
            plain_agents(canvas, class, members, arena.size(), palette.series(number))
        }
        Layout::Links { is_directed, .. } => {
            let colour =
                palette.muted.faded((40.0 / (members.count as f32).sqrt()).clamp(0.1, 0.6));
            let head = 0.8 * DART_LENGTH * arena.size().max_element();
            for (source, offset) in (0..members.count.min(canvas.shape_budget() / 2))
                .filter_map(|index| census.span_of((number, index)))
            {
                canvas.line(source, source + offset, 1.0, colour);
                if is_directed {
                    canvas.dart(source + 0.7 * offset, offset, head, colour);
                }
            }
        }
    }
    Vec::new()
}

/// A mark holds a colour of the dark theme, which is shown as its counterpart in the present one.
fn draw_marks(canvas: &mut Canvas, simulation: &mut Simulation) -> Result<()> {
    let (dark, present) = (named_colours(&Palette::DARK), named_colours(&canvas.palette()));
    for mark in simulation.marks()?.iter() {
        let named = dark.iter().position(|own| own[..3] == mark.colour[..3]);
        let [red, green, blue, _] = named.map_or(mark.colour, |index| present[index]);
        canvas.line(
            mark.ends[0].into(),
            mark.ends[1].into(),
            1.0,
            Colour([red, green, blue, mark.colour[3]]),
        );
    }
    Ok(())
}

/// Darts, or discs for a class that has no headings.
fn plain_agents(canvas: &mut Canvas, class: &Class, agents: &Members, world: Vec2, colour: Colour) {
    let (length, positions) = (world.max_element() * DART_LENGTH, vectors(agents, POSITION));
    let is_still = vectors(agents, VELOCITY).all(|velocity| velocity == Vec2::ZERO);
    if is_still && class.has_own_heading {
        let headings =
            agents.floats(agents.columns.len() - 1).map(|angle| Vec2::from_angle(angle as f32));
        canvas.crowd(positions.zip(headings), length, |_| colour);
    } else if is_still && agents.count <= canvas.shape_budget() {
        positions.for_each(|position| canvas.disc(position, length / 2.0, colour));
    } else {
        canvas.crowd(positions.zip(vectors(agents, VELOCITY)), length, |_| colour);
    }
}

/// The default colours of a grid's cells, from their first field. They shade from clear at the
/// lowest value, or at zero if that is lower, to the class's colour at the highest. Named states
/// get a colour each, except the one that cells start in.
fn first_field(census: &Census, class: usize, opacity: f32, palette: &Palette) -> Vec<Colour> {
    let (cells, colour) = (&census.state.classes[class], palette.series(class).faded(opacity));
    let Some(field) = census.model.outline.classes[class].fields.first() else {
        return Vec::new();
    };
    let size = |value: Value| match value {
        Value::Vec(parts) => shown(parts).length().into(),
        Value::List(items) | Value::Dict(items) | Value::Set(items) => items.len() as f64,
        Value::Int(whole) => whole as f64,
        Value::Float(real) => real,
        Value::Bool(false) => 0.0,
        Value::Nothing => 0.0,
        _ => 1.0,
    };
    let values: Vec<f64> = match field.kind {
        FieldType::Float => cells.floats(0).collect(),
        FieldType::Bool | FieldType::Int => {
            cells.columns[0].iter().map(|word| word.cast_signed() as f64).collect()
        }
        FieldType::Text | FieldType::Enum(_) => {
            let name = |word: u64| census.model.program.text(word).unwrap_or_default();
            let place = |word: u64| census.model.source.find(name(word));
            let mut words = Vec::from_iter(BTreeSet::from_iter(cells.columns[0].iter().copied()));
            words.retain(|&word| word != field.default[0]);
            words.sort_by_key(|&word| place(word));
            let colour = |word| {
                words
                    .iter()
                    .position(|own| own == word)
                    .map(|index| palette.series(class + index).faded(0.85 * opacity))
            };
            return cells.columns[0]
                .iter()
                .map(|word| colour(word).unwrap_or(Colour([0; 4])))
                .collect();
        }
        _ => census.values(class, 0).map(size).collect(),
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
