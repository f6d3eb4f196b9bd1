//! Lenia's cells.

use biotope_core::prelude::*;
use biotope_core::{Error, Result, refuse};
use serde::{Deserialize, Serialize};

use super::kernels::MAX_CHANNELS;
use super::stepper::Stepper;
use super::{MAX_SIDE, Species};

/// A torus of cells, each from 0 to 1 in one channel or several.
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
    #[serde(skip)]
    stepper: Option<Stepper>,
}

impl Clone for Field {
    fn clone(&self) -> Self {
        Self { size: self.size, cells: self.cells.clone(), stepper: None }
    }
}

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
    /// An empty field. Sides go from 1 to 8192, and those with small prime factors are quickest.
    pub fn new(width: usize, height: usize) -> Result<Self> {
        if ![width, height].iter().all(|side| (1..=MAX_SIDE).contains(side)) {
            refuse!("a field's sides must be from 1 to {MAX_SIDE}, not {width} × {height}");
        }
        Ok(Self { size: [width, height], cells: vec![0.0; width * height], stepper: None })
    }

    /// Its columns and rows.
    pub fn size(&self) -> [usize; 2] {
        self.size
    }

    /// The cells, row by row from the top left, and one channel after another.
    pub fn cells(&self) -> &[f32] {
        &self.cells
    }

    /// The cells, to paint.
    pub fn cells_mut(&mut self) -> &mut [f32] {
        &mut self.cells
    }

    /// How many levels each cell has.
    pub fn channels(&self) -> usize {
        self.cells.len() / (self.size[0] * self.size[1])
    }

    /// Adds empty channels, until there are this many. There may be 8.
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

    /// Takes one step, with as many channels as the species' kernels name. It is refused if those
    /// make no sense.
    pub fn advance(&mut self, species: &Species, workers: &Workers) -> Result<()> {
        let mut stepper = self.stepper.take().unwrap_or_else(|| Stepper::new(self.size));
        self.ensure_channels(stepper.prepare(species, workers)?)?;
        self.stepper.insert(stepper).step(&mut self.cells, workers);
        Ok(())
    }

    /// The place in a channel of any column and row, wrapped onto the torus.
    pub(crate) fn index(&self, column: i64, row: i64) -> usize {
        let [width, height] = self.size.map(|side| side as i64);
        (row.rem_euclid(height) * width + column.rem_euclid(width)) as usize
    }
}
