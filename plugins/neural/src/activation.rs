//! What a hidden neuron makes of its sum.

use biotope_core::prelude::*;
use serde::{Deserialize, Serialize};

/// The function that bends a hidden neuron's sum.
#[derive(Choice, Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Activation {
    /// The hyperbolic tangent, from -1 to 1.
    Tanh,
    /// The sum if that is positive, and otherwise 0.
    #[choice(label = "ReLU")]
    Relu,
    /// The logistic curve, from 0 to 1.
    Sigmoid,
}

impl Activation {
    /// Replaces each sum with its neuron's response.
    #[inline]
    pub fn apply(self, sums: &mut [f32]) {
        let sums = sums.iter_mut();
        match self {
            Self::Tanh => sums.for_each(|sum| *sum = 1.0 - 2.0 / (exp(2.0 * *sum) + 1.0)),
            Self::Relu => sums.for_each(|sum| *sum = if *sum < 0.0 { 0.0 } else { *sum }),
            Self::Sigmoid => sums.for_each(|sum| *sum = 1.0 / (1.0 + exp(-*sum))),
        }
    }

    /// The function's slope where it gives `response`.
    #[inline]
    pub(crate) fn slope(self, response: f32) -> f32 {
        match self {
            Self::Tanh => 1.0 - response * response,
            Self::Relu => f32::from(response > 0.0),
            Self::Sigmoid => response * (1.0 - response),
        }
    }

    /// A response on a scale from -1 to 1, for colouring.
    pub(crate) fn shown(self, response: f32) -> f32 {
        match self {
            Self::Tanh => response,
            Self::Relu => response / (1.0 + 0.5 * response),
            Self::Sigmoid => 2.0 * response - 1.0,
        }
        .clamp(-1.0, 1.0)
    }
}

/// e to a power between -30 and 30; others count as the nearer of those, which keeps products of
/// small gradients out of the slow subnormal range. Unlike `libm`'s, it vectorises.
#[inline(always)]
pub(crate) fn exp(power: f32) -> f32 {
    // Adding this rounds to a whole number, which is left in the lowest bits.
    const ROUNDER: f32 = (3 << 22) as f32;
    // ln 2 in two parts, of which the first times a whole number is exact.
    const LN_2: [f32; 2] = [355.0 / 512.0, -2.121_944_4e-4];
    let power = power.clamp(-30.0, 30.0);
    let rounded = power * std::f32::consts::LOG2_E + ROUNDER;
    let doublings = rounded - ROUNDER;
    let rest = power - doublings * LN_2[0] - doublings * LN_2[1];
    let terms = [1.0, 1.0, 1.0 / 2.0, 1.0 / 6.0, 1.0 / 24.0, 1.0 / 120.0, 1.0 / 720.0];
    let series = terms.iter().rfold(0.0, |sum, term| sum * rest + term);
    series * f32::from_bits(rounded.to_bits().wrapping_add(127) << 23)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn responses_match_the_closed_forms() {
        for sum in (-5_000..5_000).map(|n| n as f32 / 97.0).chain([f32::MAX, f32::MIN]) {
            let exact = f64::from(sum);
            for (activation, expected) in [
                (Activation::Tanh, exact.tanh()),
                (Activation::Relu, exact.max(0.0)),
                (Activation::Sigmoid, 1.0 / (1.0 + (-exact).exp())),
            ] {
                let mut response = [sum];
                activation.apply(&mut response);
                assert!((f64::from(response[0]) - expected).abs() < 3e-7, "{activation:?} {sum}");
            }
        }
    }
}
