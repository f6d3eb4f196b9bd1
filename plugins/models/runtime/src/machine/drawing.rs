//! Running a class's `draw`, and reading back what it has drawn.

use biotope_core::canvas::{Colour, Palette};
use biotope_core::{Result, Workers};
use biotope_model_compiler::layout;

use super::Machine;
use crate::Inputs;

/// The figure of a logged shape that is a piece of the next label's text.
const PIECE_OF_LABEL: u32 = 7;

/// The maximum number of labels that one class draws, and the length in bytes after which a label's
/// further pieces are dropped.
const MAX_LABELS: usize = 5_000;
const MAX_LABEL_BYTES: usize = 200;

/// The language's colours in a theme, in the order of [their names](layout::PALETTE_NAMES).
pub fn named_colours(palette: &Palette) -> [[u8; 4]; 11] {
    let Palette { blue, orange, green, pink, yellow, red, ink, muted, background, .. } = *palette;
    let (white, black) = (Colour::hex(0xff_ff_ff), Colour::hex(0));
    [blue, orange, green, pink, yellow, red, ink, muted, background, white, black]
        .map(|colour| colour.0)
}

/// What one class has drawn. A colour is its red, green, blue and opacity.
#[derive(Debug, Clone, Default)]
pub struct Drawing {
    /// The colour of each cell, row by row from the bottom. It is empty for agents.
    pub cells: Vec<[u8; 4]>,
    /// The shapes, in order of the members that drew them.
    pub shapes: Vec<Shape>,
    /// The labels: the position and colour of each, and its text.
    pub labels: Vec<(Shape, String)>,
}

/// A shape, in the layout in which the model's code logs it.
#[derive(Debug, Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub struct Shape {
    figure: u32,
    /// The shape's red, green, blue and opacity.
    pub colour: [u8; 4],
    /// The shape's centre, or the start of a line, in world units.
    pub position: [f64; 2],
    /// The heading of a dart, or the end of a line.
    pub second: [f64; 2],
    /// The shape's radius or length in world units, or a line's width in points.
    pub size: f64,
}

/// The kind of a [`Shape`].
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Figure {
    /// A filled circle.
    Disc,
    /// A circle's outline.
    Ring,
    /// A triangle that points along a heading.
    Dart,
    /// A straight line.
    Line,
    /// A filled square.
    Square,
    /// A corner of the next polygon.
    Corner,
    /// A polygon, whose corners have come before it.
    Polygon,
}

impl Shape {
    /// The kind of shape.
    pub fn figure(&self) -> Figure {
        use Figure::{Corner, Dart, Disc, Line, Polygon, Ring, Square};
        [Disc, Ring, Dart, Line, Square, Corner, Polygon]
            [self.figure as usize % PIECE_OF_LABEL as usize]
    }
}

impl Machine {
    pub fn draw(
        &mut self,
        class: Option<usize>,
        inputs: &Inputs,
        palette: &Palette,
        workers: &Workers,
    ) -> Result<Option<Drawing>> {
        let executable = self.executable.clone();
        let Some(pass) = executable.model().drawings.iter().find(|pass| pass.class == class) else {
            return Ok(None);
        };
        self.write_inputs(inputs);
        self.step = Some(inputs.step);
        self.write_palette(palette);
        let (count, work) = (class.map_or(1, |class| self.count(class)), self.work);
        let grid = class.filter(|&class| self.columns[class] > 0);
        let colours = grid
            .map(|class| self.call(executable.model().entries.prepare_colours, &[class]))
            .transpose()?;
        let log = self.take_turns(pass, count, workers)?;
        // Drawing is not replayed after a failed step.
        self.work = work;

        let mut drawing = Drawing::default();
        if let Some(address) = colours {
            drawing.cells.resize(count, [0; 4]);
            self.sandbox.read(address, &mut drawing.cells);
        }
        for part in log {
            let start = drawing.shapes.len();
            drawing
                .shapes
                .resize(start + part.len() / layout::SHAPE_BYTES, bytemuck::Zeroable::zeroed());
            self.sandbox.read(part.start, &mut drawing.shapes[start..]);
        }
        let mut text = String::new();
        drawing.shapes.retain(|shape| {
            if shape.figure == PIECE_OF_LABEL
                && text.len() < MAX_LABEL_BYTES
                && drawing.labels.len() < MAX_LABELS
            {
                let (format, word) =
                    (u32::from_le_bytes(shape.colour) as usize, shape.position[0].to_bits());
                text.extend(executable.model().program.show(format, word));
            } else if shape.figure > PIECE_OF_LABEL && !text.is_empty() {
                drawing
                    .labels
                    .push((*shape, std::mem::take(&mut text).replace(char::is_control, " ")));
            }
            shape.figure < PIECE_OF_LABEL
        });
        Ok(Some(drawing))
    }
}
