//! Lenia's cells.

use biotope_core::prelude::*;
use biotope_core::{Error, Result, refuse};
use serde::{Deserialize, Serialize};

use super::Species;
use super::convolver::Convolver;

const MAX_SIDE: usize = 8192;

/// A torus of cells, each from 0 to 1.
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
    /// Set up for this species' kernel.
    #[serde(skip)]
    prepared: Option<(Species, Convolver)>,
}

impl Clone for Field {
    fn clone(&self) -> Self {
        Self { size: self.size, cells: self.cells.clone(), prepared: None }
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
        let empty = Self::new(size[0], size[1])?;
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
        Ok(Self { size: [width, height], cells: vec![0.0; width * height], prepared: None })
    }

    /// Its columns and rows.
    pub fn size(&self) -> [usize; 2] {
        self.size
    }

    /// The cells, row by row from the top left.
    pub fn cells(&self) -> &[f32] {
        &self.cells
    }

    /// The cells, to paint.
    pub fn cells_mut(&mut self) -> &mut [f32] {
        &mut self.cells
    }

    /// The sum of the cells.
    pub fn mass(&self) -> f64 {
        self.cells.iter().fold(0.0, |sum, &cell| sum + f64::from(cell))
    }

    /// Takes one step. It is refused if the species' rings or radius make no sense.
    pub fn advance(&mut self, species: &Species, workers: &Workers) -> Result<()> {
        let prepared = match self.prepared.take() {
            Some(prepared) if prepared.0.has_kernel_of(species) => prepared,
            stale => {
                let mut convolver =
                    stale.map_or_else(|| Convolver::new(self.size), |stale| stale.1);
                convolver.set_kernel(&self.kernel(species)?, workers);
                (species.clone(), convolver)
            }
        };
        let (_, convolver) = self.prepared.insert(prepared);
        convolver.apply(&mut self.cells, workers, |cells, means| species.grow(cells, means));
        Ok(())
    }

    /// The place in `cells` of any column and row, wrapped onto the torus.
    pub(crate) fn index(&self, column: i64, row: i64) -> usize {
        let [width, height] = self.size.map(|side| side as i64);
        (row.rem_euclid(height) * width + column.rem_euclid(width)) as usize
    }

    fn kernel(&self, species: &Species) -> Result<Vec<f32>> {
        if !(1.0..=MAX_SIDE as f32).contains(&species.radius) {
            refuse!("a kernel's radius must be from 1 to {MAX_SIDE}, not {}", species.radius);
        }
        let (profile, reach) = (species.profile()?, species.radius as i64);
        let mut weights = vec![0.0; self.cells.len()];
        for y in -reach..=reach {
            for x in -reach..=reach {
                weights[self.index(x, y)] += profile(((x * x + y * y) as f64).sqrt());
            }
        }
        let sum = weights.iter().sum::<f64>().max(f64::MIN_POSITIVE);
        Ok(weights.into_iter().map(|weight| (weight / sum) as f32).collect())
    }
}
