//! The parameters of a Lenia rule: a kernel of concentric rings, and a growth function.

use biotope_core::prelude::*;
use biotope_core::{Result, quoted, refuse};

const MAX_RINGS: usize = 16;

/// The Lenia rule that a [`Field`](crate::Field) follows. The default is that of the glider Orbium.
///
/// ```
/// use biotope_automata::{Field, Species};
/// use biotope_core::Workers;
///
/// let mut species = Species::default();
/// species.growth_centre = 0.5;
/// species.time_scale = 4.0;
///
/// // At the growth centre, a cell gains 1 / `time_scale` in a step.
/// let mut field = Field::new(64, 64)?;
/// field.cells_mut().fill(0.5);
/// field.advance(&species, &Workers::default())?;
/// assert!((field.cells()[0] - 0.75).abs() < 1e-4);
/// # Ok::<(), biotope_core::Error>(())
/// ```
#[derive(Resource, Params, Debug, Clone, PartialEq)]
#[cfg_attr(feature = "reflect", derive(bevy_reflect::Reflect), reflect(Resource, Default))]
#[params(group = "Rule")]
#[non_exhaustive]
pub struct Species {
    /// Chan's m: the weighted mean of its neighbourhood at which a cell grows fastest.
    #[param(default = 0.15, limits = 0.0..=10.0, slider = 0.05..=0.6)]
    pub growth_centre: f32,
    /// Chan's s: how far from that mean a cell still grows.
    #[param(default = 0.015, limits = 0.0001..=10.0, slider = 0.002..=0.15, log)]
    pub growth_width: f32,
    /// Chan's gn: the shape of the growth curve.
    #[param(default = GrowthShape::Polynomial)]
    pub growth: GrowthShape,
    /// Chan's R: how far a cell sees. Creatures scale with it.
    #[param(default = 18.0, limits = 2.0..=256.0, slider = 4.0..=64.0, unit = "cells")]
    pub radius: f32,
    /// Chan's b: the heights of the kernel's rings from the centre out, such as 1/2,1,1/3.
    #[param(default = "1".to_owned())]
    pub rings: String,
    /// Chan's kn: the shape of each ring.
    #[param(default = KernelShape::Polynomial)]
    pub kernel: KernelShape,
    /// Chan's T: the steps in which a cell can go from empty to full.
    #[param(default = 10.0, limits = 1.0..=100_000.0, slider = 1.0..=100.0, log, unit = "steps")]
    pub time_scale: f32,
    /// For several kernels, a line for each, such as c=0>1 h=0.5 r=0.8 b=1,1/2 m=0.2 s=0.03. It reads
    /// channel 0 and writes channel 1, with the weight h, and reaches r times the radius. What a line
    /// leaves out is as above.
    #[param(default = String::new(), editor)]
    pub kernels: String,
    /// Whether a channel's growth is divided by the sum of its kernels' weights. Chan's LeniaF does
    /// not divide.
    #[param(default = true)]
    pub normalised: bool,
}

/// The shape of a ring of the kernel, over r from 0 to 1.
#[derive(Choice, Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "reflect", derive(bevy_reflect::Reflect))]
#[non_exhaustive]
pub enum KernelShape {
    /// (4r(1 − r))⁴.
    Polynomial,
    /// exp(4 − 1/(r(1 − r))).
    Exponential,
    /// 1 from ¼ to ¾.
    Step,
    /// 1 from ¼ to ¾, and ½ inside ¼.
    Staircase,
    /// A bell round ½ with a deviation of 0.15, which is kn 4 in Chan's LeniaF.
    Gaussian,
}

/// The shape of the growth curve, which rises from −1 to 1 at the growth centre.
#[derive(Choice, Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "reflect", derive(bevy_reflect::Reflect))]
#[non_exhaustive]
pub enum GrowthShape {
    /// 2·max(0, 1 − (u − m)²/9s²)⁴ − 1.
    Polynomial,
    /// A bell with a deviation of s.
    Gaussian,
    /// 1 within s of m.
    Step,
}

impl KernelShape {
    fn at(self, r: f64) -> f64 {
        let (arch, is_middle) = (r * (1.0 - r), (0.25..=0.75).contains(&r));
        match self {
            Self::Polynomial => (16.0 * arch * arch) * (16.0 * arch * arch),
            Self::Exponential => libm::exp(4.0 - 1.0 / arch),
            Self::Gaussian if r > 0.0 => libm::exp(-(r - 0.5) * (r - 0.5) / (2.0 * 0.15 * 0.15)),
            Self::Gaussian => 0.0,
            Self::Staircase if r < 0.25 => 0.5,
            Self::Step | Self::Staircase => f64::from(is_middle),
        }
    }
}

impl Species {
    /// Returns the kernel's unnormalised height as a function of distance, in cells.
    pub(crate) fn profile(&self) -> Result<impl Fn(f64) -> f64 + use<>> {
        let (heights, radius, shape) =
            (ring_heights(&self.rings)?, f64::from(self.radius), self.kernel);
        Ok(move |distance: f64| {
            let rings = distance / radius * heights.len() as f64;
            heights.get(rings as usize).map_or(0.0, |height| height * shape.at(rings.fract()))
        })
    }

    /// Whether both species have the same convolution kernel, so that its spectrum can be reused.
    pub(super) fn has_kernel_of(&self, other: &Self) -> bool {
        (self.radius, self.kernel, &self.rings) == (other.radius, other.kernel, &other.rings)
    }

    /// Advances a row of cells by one step, given each cell's weighted neighbourhood mean.
    pub(super) fn grow(&self, cells: &mut [f32], means: &[f32]) {
        let rate = 1.0 / self.time_scale;
        self.with_growth(cells, means, |cell, growth| (cell + rate * growth).clamp(0.0, 1.0));
    }

    /// Replaces each value by `update(value, growth)`, where the growth, from −1 to 1, is that of
    /// the corresponding mean.
    #[inline(always)]
    pub(super) fn with_growth(
        &self,
        values: &mut [f32],
        means: &[f32],
        update: impl Fn(f32, f32) -> f32,
    ) {
        let (width, sharpness) = (self.growth_width, 1.0 / (self.growth_width * self.growth_width));
        match self.growth {
            GrowthShape::Polynomial => self.update_by(values, means, update, |off| {
                let arch = (1.0 - off * off * (sharpness / 9.0)).max(0.0);
                (arch * arch) * (arch * arch)
            }),
            GrowthShape::Gaussian => self.update_by(values, means, update, |off| {
                // Beyond this exponent, the Gaussian would be lost in rounding.
                let exponent = off * off * (sharpness / 2.0);
                if exponent < 20.0 { libm::expf(-exponent) } else { 0.0 }
            }),
            GrowthShape::Step => {
                self.update_by(values, means, update, |off| f32::from(off.abs() <= width))
            }
        }
    }

    #[inline(always)]
    fn update_by(
        &self,
        values: &mut [f32],
        means: &[f32],
        update: impl Fn(f32, f32) -> f32,
        bump: impl Fn(f32) -> f32,
    ) {
        let centre = self.growth_centre;
        for (value, mean) in values.iter_mut().zip(means) {
            *value = update(*value, 2.0 * bump(mean - centre) - 1.0);
        }
    }
}

/// Parses a comma-separated list of ring heights, which may be fractions. Blank text means one
/// ring.
pub(crate) fn ring_heights(text: &str) -> Result<Vec<f64>> {
    let fraction = |part: &str| {
        let (above, below) = part.split_once('/').unwrap_or((part, "1"));
        let height = above.trim().parse::<f64>().ok()? / below.trim().parse::<f64>().ok()?;
        (0.0..=1000.0).contains(&height).then_some(height)
    };
    let parts = if text.trim().is_empty() { "1" } else { text }.split(',');
    match parts.take(MAX_RINGS + 1).map(fraction).collect::<Option<Vec<f64>>>() {
        Some(heights)
            if heights.len() <= MAX_RINGS && heights.iter().any(|&height| height > 0.0) =>
        {
            Ok(heights)
        }
        _ => refuse!(
            "{} is not a list of ring heights; give up to {MAX_RINGS} numbers from 0 to 1000, not all 0, as in 1/2,1,0.3",
            quoted(text)
        ),
    }
}
