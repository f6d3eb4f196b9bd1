//! The state of a Lenia world: a toroidal grid of continuous levels.

use biotope_core::prelude::*;
use biotope_core::{Error, Result, refuse};
use serde::{Deserialize, Serialize};

use super::kernels::MAX_CHANNELS;
use super::stepper::Stepper;
use super::{MAX_SIDE, Species};

/// A toroidal grid of Lenia cells, each with a level from 0 to 1 in one or more channels.
///
/// ```
/// use biotope_automata::{Field, Species};
/// use biotope_core::Workers;
///
/// let mut field = Field::new(64, 64)?;
/// field.cells_mut().fill(0.15);
/// field.advance(&Species::default(), &Workers::default())?;
/// assert!((field.cells()[0] - 0.25).abs() < 1e-4);
/// # Ok::<(), biotope_core::Error>(())
/// ```
#[derive(Resource, Serialize, Deserialize)]
#[cfg_attr(
    feature = "reflect",
    derive(bevy_reflect::Reflect),
    reflect(opaque, Resource, Clone, Serialize, Deserialize)
)]
#[serde(try_from = "Saved")]
pub struct Field {
    size: [usize; 2],
    cells: Vec<f32>,
    /// Cached FFT plans and kernel spectra, built by the first step.
    #[serde(skip)]
    stepper: Option<Stepper>,
}

impl Clone for Field {
    fn clone(&self) -> Self {
        Self { size: self.size, cells: self.cells.clone(), stepper: None }
    }
}

/// The saved fields of a `Field`, before validation.
#[derive(Deserialize)]
struct Saved {
    size: [usize; 2],
    cells: Vec<f32>,
}

impl TryFrom<Saved> for Field {
    type Error = Error;

    fn try_from(Saved { size, cells }: Saved) -> Result<Self> {
        let mut empty = Self::new(size[0], size[1])?;
        empty.ensure_channels(cells.len() / empty.cells.len())?;
        if cells.len() != empty.cells.len() || !cells.iter().all(|cell| (0.0..=1.0).contains(cell))
        {
            refuse!("the cells do not make a field");
        }
        Ok(Self { cells, ..empty })
    }
}

impl Field {
    /// Creates an empty field with one channel. Each side must be from 1 to 8192 cells, and sides
    /// with only small prime factors are fastest.
    pub fn new(width: usize, height: usize) -> Result<Self> {
        if ![width, height].iter().all(|side| (1..=MAX_SIDE).contains(side)) {
            refuse!("a field's sides must be from 1 to {MAX_SIDE}, not {width} × {height}");
        }
        Ok(Self { size: [width, height], cells: vec![0.0; width * height], stepper: None })
    }

    /// The number of columns and rows.
    pub fn size(&self) -> [usize; 2] {
        self.size
    }

    /// The levels of all cells, one channel after another, each in row-major order from the top
    /// left.
    pub fn cells(&self) -> &[f32] {
        &self.cells
    }

    /// Mutable access to the levels, laid out as in [`cells`](Self::cells).
    pub fn cells_mut(&mut self) -> &mut [f32] {
        &mut self.cells
    }

    /// The number of channels.
    pub fn channels(&self) -> usize {
        self.cells.len() / (self.size[0] * self.size[1])
    }

    /// Adds empty channels until the field has at least `channels`. Fails if that is more than 8.
    pub fn ensure_channels(&mut self, channels: usize) -> Result<()> {
        if channels > MAX_CHANNELS {
            refuse!("a field may have {MAX_CHANNELS} channels, not {channels}");
        }
        self.cells.resize(self.cells.len().max(channels * self.size[0] * self.size[1]), 0.0);
        Ok(())
    }

    /// The sum of the cells, over all channels.
    pub fn mass(&self) -> f64 {
        self.cells.iter().fold(0.0, |sum, &cell| sum + f64::from(cell))
    }

    /// Advances the field by one step, first adding any channels that the species' kernels use.
    /// Fails if the kernels are invalid.
    pub fn advance(&mut self, species: &Species, workers: &Workers) -> Result<()> {
        let mut stepper = self.stepper.take().unwrap_or_else(|| Stepper::new(self.size));
        self.ensure_channels(stepper.prepare(species, workers)?)?;
        self.stepper.insert(stepper).step(&mut self.cells, workers);
        Ok(())
    }

    /// The index within a channel of the cell at `column` and `row`, wrapped on to the torus.
    pub(crate) fn index(&self, column: i64, row: i64) -> usize {
        let [width, height] = self.size.map(|side| side as i64);
        (row.rem_euclid(height) * width + column.rem_euclid(width)) as usize
    }
}
