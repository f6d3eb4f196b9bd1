//! Advances a Lenia field, and caches the kernels' spectra between steps.

use biotope_core::{Result, Workers, refuse};

use super::convolver::{Convolver, Gains};
use super::kernels::Kernel;
use super::{MAX_SIDE, Species};

/// A species' kernels, prepared for fields of one size.
pub(super) struct Stepper {
    size: [usize; 2],
    convolver: Convolver,
    /// The species for which `kernels` was prepared.
    species: Option<Species>,
    kernels: Vec<(Kernel, Gains)>,
    /// For each cell of each channel, the weighted sum of its growths.
    growths: Vec<f32>,
}

impl Stepper {
    pub fn new(size: [usize; 2]) -> Self {
        let convolver = Convolver::new(size);
        Self { size, convolver, species: None, kernels: Vec::new(), growths: Vec::new() }
    }

    /// Updates the kernels if `species` has changed, and returns the number of channels that it
    /// needs. After an error, the stepper is inconsistent and must be dropped.
    pub fn prepare(&mut self, species: &Species, workers: &Workers) -> Result<usize> {
        if self.species.as_ref() != Some(species) {
            let kernels = species.all_kernels().map_err(|mistake| mistake.at("kernels"))?;
            let mut old = std::mem::take(&mut self.kernels).into_iter();
            for kernel in kernels {
                let gains = match old.next().filter(|(old, _)| old.rule.has_kernel_of(&kernel.rule))
                {
                    Some((_, gains)) => gains,
                    None => self.convolver.gains(&weights(&kernel.rule, self.size)?, workers),
                };
                self.kernels.push((kernel, gains));
            }
            self.species = Some(species.clone());
        }
        Ok(self.kernels.iter().map(|(kernel, _)| kernel.channels()).fold(1, usize::max))
    }

    pub fn step(&mut self, cells: &mut [f32], workers: &Workers) {
        let area = self.size[0] * self.size[1];
        // Fast path for classic Lenia: one kernel, which updates the cells in place.
        if let [(Kernel { source: 0, target: 0, weight: 1.0, is_asymptotic: false, rule }, gains)] =
            &self.kernels[..]
        {
            let grow = |cells: &mut [f32], means: &[f32]| rule.grow(cells, means);
            return self.convolver.apply(gains, &mut cells[..area], workers, grow);
        }
        let Self { convolver, kernels, growths, .. } = self;
        growths.clear();
        growths.resize(cells.len(), 0.0);
        workers.keep_awake(convolver.nanoseconds(), || {
            for (channel, cells) in cells.chunks(area).enumerate() {
                let mut readers =
                    kernels.iter().filter(|(kernel, _)| kernel.source == channel).peekable();
                if readers.peek().is_some() {
                    convolver.hold(cells, workers);
                }
                for (Kernel { target, weight, is_asymptotic, rule, .. }, gains) in readers {
                    let sums = &mut growths[target * area..][..area];
                    convolver.apply_to_held(gains, sums, workers, |sums, means| {
                        if *is_asymptotic {
                            rule.with_growth(sums, means, |sum, growth| {
                                sum + weight * (growth + 1.0) / 2.0
                            });
                        } else {
                            rule.with_growth(sums, means, |sum, growth| sum + weight * growth);
                        }
                    });
                }
            }
        });
        for (channel, (cells, sums)) in cells.chunks_mut(area).zip(growths.chunks(area)).enumerate()
        {
            let writers = kernels.iter().filter(|(kernel, _)| kernel.target == channel);
            let weight = |(kernel, _): &(Kernel, Gains)| kernel.weight;
            let decay: f32 =
                writers.clone().filter(|(kernel, _)| kernel.is_asymptotic).map(weight).sum();
            let rule = &kernels[0].0.rule;
            let total = if rule.normalised { writers.map(weight).sum() } else { 1.0 };
            let rate = 1.0 / (total * rule.time_scale);
            // A normalised channel that no kernel writes has an infinite rate, and is left as it
            // is.
            if rate.is_finite() {
                for (cell, sum) in cells.iter_mut().zip(sums) {
                    *cell = (*cell + rate * (sum - decay * *cell)).clamp(0.0, 1.0);
                }
            }
        }
    }
}

/// Samples a species' kernel on a torus, with its centre at index 0, and normalises it to sum to 1.
fn weights(species: &Species, [width, height]: [usize; 2]) -> Result<Vec<f32>> {
    if !(1.0..=MAX_SIDE as f32).contains(&species.radius) {
        refuse!("a kernel's radius must be from 1 to {MAX_SIDE}, not {}", species.radius);
    }
    let (profile, reach) = (species.profile()?, species.radius as i64);
    let mut weights = vec![0.0; width * height];
    for y in -reach..=reach {
        let row = &mut weights[y.rem_euclid(height as i64) as usize * width..][..width];
        for x in -reach..=reach {
            row[x.rem_euclid(width as i64) as usize] += profile(((x * x + y * y) as f64).sqrt());
        }
    }
    let sum = weights.iter().sum::<f64>().max(f64::MIN_POSITIVE);
    Ok(weights.into_iter().map(|weight| (weight / sum) as f32).collect())
}
