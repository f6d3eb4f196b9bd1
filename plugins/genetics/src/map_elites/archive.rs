//! The MAP-Elites archive: a sparse grid that keeps the fittest genome found for each cell.

use std::collections::BTreeMap;
use std::ops::Range;

use biotope_core::prelude::*;
use biotope_core::{Result, refuse};
use serde::{Deserialize, Serialize};

use crate::{Fitness, Gene, Species};

/// One dimension of an [`Archive`]: the range of a measure, divided into equal cells.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ArchiveAxis {
    /// The range that the cells span. A value outside it belongs to the nearest cell.
    pub range: Range<f64>,
    /// The number of cells.
    pub cells: u32,
}

impl ArchiveAxis {
    /// An axis of `cells` cells over `range`.
    pub fn new(range: Range<f64>, cells: u32) -> Self {
        Self { range, cells }
    }

    /// Returns the index of the cell that contains `value`, counted from 0.
    pub fn cell(&self, value: f64) -> u32 {
        let share = (value - self.range.start) / (self.range.end - self.range.start);
        ((share * f64::from(self.cells)) as u32).min(self.cells.saturating_sub(1))
    }
}

/// The fittest genome that has been found for one cell.
#[derive(Serialize, Deserialize)]
#[serde(bound(serialize = "S::Allele: Serialize", deserialize = "S::Allele: Deserialize<'de>"))]
#[non_exhaustive]
pub struct Elite<S: Species> {
    /// The elite's genome.
    pub gene: Gene<S>,
    /// The genome's fitness.
    pub fitness: Fitness,
    /// The genome's value on each axis.
    pub measures: Vec<f64>,
}

/// The state of MAP-Elites: for each cell of a grid of measures, the fittest genome so far.
///
/// ```
/// use biotope_genetics::prelude::*;
/// # #[derive(Resource)]
/// # struct Bits;
/// # impl Species for Bits {
/// #     type Allele = bool;
/// #     fn length(&self) -> usize { 8 }
/// #     fn random(&self, _: usize, stream: &mut Stream) -> bool { stream.chance(0.5) }
/// # }
///
/// // `Bits` is a species with eight boolean genes.
/// let mut archive = Archive::<Bits>::new([ArchiveAxis::new(0.0..10.0, 5)]);
/// assert!(archive.offer(&[true; 8], 3.0, &[4.5]));
///
/// // This genome falls in the same cell, and is less fit.
/// assert!(!archive.offer(&[false; 8], 2.0, &[5.5]));
/// assert_eq!(archive.get(&[5.5]).unwrap().fitness.0, 3.0);
/// assert_eq!(archive.coverage(), 0.2);
/// ```
#[derive(Resource, Serialize, Deserialize)]
#[serde(bound(serialize = "S::Allele: Serialize", deserialize = "S::Allele: Deserialize<'de>"))]
#[cfg_attr(feature = "reflect", derive(bevy_reflect::Reflect), reflect(Resource))]
pub struct Archive<S: Species> {
    // Hidden from reflection, because editing these fields would make them inconsistent.
    #[cfg_attr(feature = "reflect", reflect(ignore))]
    axes: Vec<ArchiveAxis>,
    /// The elites, in the order in which their cells were first filled.
    #[cfg_attr(feature = "reflect", reflect(ignore))]
    elites: Vec<Elite<S>>,
    /// For each filled cell, the index of its elite.
    #[cfg_attr(feature = "reflect", reflect(ignore))]
    cells: BTreeMap<u64, usize>,
    evaluations: u64,
}

impl<S: Species> Archive<S> {
    /// An empty archive. It takes memory only for the cells that get filled.
    pub fn new(axes: impl Into<Vec<ArchiveAxis>>) -> Self {
        Self { axes: axes.into(), elites: Vec::new(), cells: BTreeMap::new(), evaluations: 0 }
    }

    /// The measures that span the grid.
    pub fn axes(&self) -> &[ArchiveAxis] {
        &self.axes
    }

    /// All elites, in the order in which their cells were first filled.
    pub fn elites(&self) -> &[Elite<S>] {
        &self.elites
    }

    /// The elite of the cell that has these measures.
    pub fn get(&self, measures: &[f64]) -> Option<&Elite<S>> {
        self.elites.get(*self.cells.get(&self.cell(measures))?)
    }

    /// The fittest elite.
    pub fn best(&self) -> Option<&Elite<S>> {
        self.elites.iter().min_by(|one, other| other.fitness.0.total_cmp(&one.fitness.0))
    }

    /// Returns a uniformly random elite, as used for parents, or `None` if the archive is empty.
    pub fn pick(&self, stream: &mut Stream) -> Option<&Elite<S>> {
        self.elites.get(stream.below(self.elites.len()))
    }

    /// Returns the fraction of the cells that are filled, from 0 to 1.
    pub fn coverage(&self) -> f64 {
        self.elites.len() as f64
            / self.axes.iter().map(|axis| f64::from(axis.cells.max(1))).product::<f64>()
    }

    /// The sum of the elites' fitness, which is known as the QD-score.
    pub fn total_fitness(&self) -> f64 {
        self.elites.iter().fold(0.0, |total, elite| total + elite.fitness.0)
    }

    /// How many genomes have been [offered](Self::offer).
    pub fn evaluations(&self) -> u64 {
        self.evaluations
    }

    /// Stores a copy of a genome if its cell is empty or holds a less fit one, and returns whether
    /// it was stored. A genome is rejected if its fitness is NaN, or unless it has one finite
    /// measure for each axis.
    pub fn offer(&mut self, alleles: &[S::Allele], fitness: f64, measures: &[f64]) -> bool {
        self.evaluations = self.evaluations.saturating_add(1);
        if fitness.is_nan() || !self.fits(measures) {
            return false;
        }
        let elite = || Elite {
            gene: Gene(alleles.to_vec()),
            fitness: Fitness(fitness),
            measures: measures.to_vec(),
        };
        let place = *self.cells.entry(self.cell(measures)).or_insert(self.elites.len());
        match self.elites.get_mut(place) {
            Some(incumbent) if incumbent.fitness.0 >= fitness => return false,
            Some(incumbent) => *incumbent = elite(),
            None => self.elites.push(elite()),
        }
        true
    }

    /// Returns an error if the elites and cells are inconsistent, as after reading a damaged file.
    pub fn check(&self) -> Result<()> {
        let is_in_its_cell = |(place, elite): (usize, &Elite<S>)| {
            self.fits(&elite.measures)
                && self.cells.get(&self.cell(&elite.measures)) == Some(&place)
        };
        if self.cells.len() != self.elites.len()
            || !self.elites.iter().enumerate().all(is_in_its_cell)
        {
            refuse!("the archive's elites are not in their cells");
        }
        Ok(())
    }

    fn fits(&self, measures: &[f64]) -> bool {
        measures.len() == self.axes.len() && measures.iter().all(|measure| measure.is_finite())
    }

    /// Returns the row-major index of the cell that contains `measures`.
    fn cell(&self, measures: &[f64]) -> u64 {
        self.axes.iter().zip(measures).fold(0, |index: u64, (axis, &measure)| {
            index.wrapping_mul(axis.cells.into()).wrapping_add(axis.cell(measure).into())
        })
    }
}
