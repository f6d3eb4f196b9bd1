//! Running a class's `draw`, and reading back what it has drawn.

use biotope_core::{Result, Workers};
use biotope_model_compiler::layout;

use super::Machine;
use crate::Inputs;

/// What one class has drawn. A colour is its red, green, blue and opacity.
#[derive(Debug, Clone, Default)]
pub struct Drawing {
    /// The colour of each cell, row by row from the bottom. It is empty for agents.
    pub cells: Vec<[u8; 4]>,
    /// The shapes, in order of the members that drew them.
    pub shapes: Vec<Shape>,
}

/// One shape, as the model's code logs it.
#[derive(Debug, Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub struct Shape {
    figure: u32,
    /// Its colour.
    pub colour: [u8; 4],
    /// Its centre, or the start of a line, in world units.
    pub position: [f64; 2],
    /// The heading of a dart, or the end of a line.
    pub second: [f64; 2],
    /// Its radius or length in world units, or a line's width in points.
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
}

impl Shape {
    /// Its kind.
    pub fn figure(&self) -> Figure {
        [Figure::Disc, Figure::Ring, Figure::Dart, Figure::Line][self.figure as usize % 4]
    }
}

impl Machine {
    pub fn draw(
        &mut self,
        class: usize,
        inputs: &Inputs,
        palette: [[u8; 4]; 11],
        workers: &Workers,
    ) -> Result<Option<Drawing>> {
        let executable = self.executable.clone();
        let Some(pass) = executable.model().drawings.iter().find(|pass| pass.class == class) else {
            return Ok(None);
        };
        self.write_inputs(inputs);
        self.step = Some(inputs.step);
        self.sandbox.write(
            layout::PALETTE as usize,
            &palette.map(|colour| u64::from(u32::from_le_bytes(colour))),
        );
        let (count, is_grid, work) = (self.count(class), self.columns[class] > 0, self.work);
        let colours = is_grid
            .then(|| self.call(executable.model().entries.prepare_colours, &[class]))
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
        Ok(Some(drawing))
    }
}
