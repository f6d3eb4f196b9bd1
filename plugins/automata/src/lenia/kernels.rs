//! Parses `Species::kernels`, which describes one kernel per line, as in
//! `c=0>1 h=0.5 r=0.8 b=1,1/2 m=0.2 s=0.03`.

use biotope_core::{Error, quoted};

use super::species::ring_heights;
use super::{GrowthShape, KernelShape, Species};

pub(crate) const MAX_KERNELS: usize = 64;
pub(crate) const MAX_CHANNELS: usize = 8;

/// A convolution kernel of a species, with its growth function.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Kernel {
    /// The channel that the kernel reads.
    pub source: usize,
    /// The channel that the kernel's growth is added to.
    pub target: usize,
    pub weight: f32,
    /// Whether the kernel follows Kawaguchi, Suzuki, Arita and Chan's asymptotic rule, in which the
    /// growth G becomes (G + 1) / 2 − A, for a cell at level A.
    pub is_asymptotic: bool,
    /// The kernel's radius, rings and growth function.
    pub rule: Species,
}

impl Species {
    /// The kernels that `kernels` lists, or if it is blank, the single kernel that the other fields
    /// describe.
    pub(crate) fn all_kernels(&self) -> Result<Vec<Kernel>, Error> {
        let plain = Self { kernels: String::new(), ..self.clone() };
        let first = Kernel { source: 0, target: 0, weight: 1.0, is_asymptotic: false, rule: plain };
        let (text, mut kernels, mut start) = (&self.kernels, Vec::new(), 0);
        for line in text.split(['\n', ';']) {
            let mut kernel = first.clone();
            for word in line.split_whitespace() {
                let at = start + (word.as_ptr().addr() - line.as_ptr().addr());
                let mistake = |message: String| Error::in_text(text, at..at + word.len(), message);
                if kernels.len() == MAX_KERNELS {
                    return Err(mistake(format!("there may be {MAX_KERNELS} kernels")));
                }
                kernel
                    .set(word, self.radius)
                    .map_err(|hint| mistake(format!("{}: {hint}", quoted(word))))?;
            }
            kernels.extend((!line.trim().is_empty()).then_some(kernel));
            start += line.len() + 1;
        }
        Ok(if kernels.is_empty() { vec![first] } else { kernels })
    }
}

impl Kernel {
    /// The number of channels that a field needs for this kernel.
    pub fn channels(&self) -> usize {
        1 + self.source.max(self.target)
    }

    /// Applies one `key=value` setting. `radius` is the species' radius, which `r` scales.
    fn set(&mut self, word: &str, radius: f32) -> Result<(), String> {
        use {GrowthShape as G, KernelShape as K};
        let (key, value) = word.split_once('=').unwrap_or(("", word));
        let number = |least: f32, most: f32| {
            let number = value.parse().ok().filter(|number| (least..=most).contains(number));
            number.ok_or_else(|| format!("it must be a number from {least} to {most}"))
        };
        let place = |count: usize| {
            let number = value.parse::<usize>().ok().filter(|number| (1..=count).contains(number));
            number.map(|number| number - 1).ok_or_else(|| format!("it must be from 1 to {count}"))
        };
        match key {
            "c" => {
                let channel =
                    |text: &str| text.parse().ok().filter(|&channel| channel < MAX_CHANNELS);
                let ends =
                    value.split_once(['>', ',']).and_then(|(a, b)| channel(a).zip(channel(b)));
                (self.source, self.target) = ends.ok_or_else(|| {
                    format!("write two channels below {MAX_CHANNELS}, as in c=0>1")
                })?;
            }
            "h" => self.weight = number(0.0, 1000.0)?,
            "arita" if matches!(value, "0" | "1") => self.is_asymptotic = value == "1",
            "arita" => return Err("it must be 0 or 1".to_owned()),
            "r" => self.rule.radius = (radius * number(0.01, 4.0)?).max(1.0),
            "m" => self.rule.growth_centre = number(0.0, 10.0)?,
            "s" => self.rule.growth_width = number(0.0001, 10.0)?,
            "b" => {
                ring_heights(value).map_err(|error| error.to_string())?;
                value.clone_into(&mut self.rule.rings);
            }
            "kn" => {
                self.rule.kernel =
                    [K::Polynomial, K::Exponential, K::Step, K::Staircase, K::Gaussian][place(5)?]
            }
            "gn" => self.rule.growth = [G::Polynomial, G::Gaussian, G::Step][place(3)?],
            _ => {
                return Err(
                    "write c, h, r, b, m, s, kn, gn or arita, then = and a value, without spaces"
                        .to_owned(),
                );
            }
        }
        Ok(())
    }
}
