//! Activation functions for the hidden layers of a [`Network`](crate::Network), and a vectorisable
//! approximation of `exp`.

use biotope_core::prelude::*;
use serde::{Deserialize, Serialize};

/// The non-linear function that a hidden neuron applies to its weighted sum.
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
    /// Applies the activation function to each weighted sum, in place.
    #[inline]
    pub fn apply(self, sums: &mut [f32]) {
        let sums = sums.iter_mut();
        match self {
            Self::Tanh => sums.for_each(|sum| *sum = 1.0 - 2.0 / (exp(2.0 * *sum) + 1.0)),
            Self::Relu => sums.for_each(|sum| *sum = if *sum < 0.0 { 0.0 } else { *sum }),
            Self::Sigmoid => sums.for_each(|sum| *sum = 1.0 / (1.0 + exp(-*sum))),
        }
    }

    /// Returns the function's derivative at the point where its output is `response`.
    #[inline]
    pub(crate) fn derivative(self, response: f32) -> f32 {
        match self {
            Self::Tanh => 1.0 - response * response,
            Self::Relu => f32::from(response > 0.0),
            Self::Sigmoid => response * (1.0 - response),
        }
    }

    /// Maps a neuron's output to the range from -1 to 1, for colouring.
    pub(crate) fn display_value(self, response: f32) -> f32 {
        match self {
            Self::Tanh => response,
            Self::Relu => response / (1.0 + 0.5 * response),
            Self::Sigmoid => 2.0 * response - 1.0,
        }
        .clamp(-1.0, 1.0)
    }
}

/// Approximates e to the given power, which is clamped to the range from -30 to 30.
///
/// Range reduction (Cody and Waite) splits the power into `k × ln 2 + r`. A Taylor series gives
/// `e^r`, and `2^k` is built directly in the exponent bits. Unlike `libm`'s `expf`, this
/// vectorises. The clamp keeps products of small gradients out of the slow subnormal range.
#[inline(always)]
pub(crate) fn exp(power: f32) -> f32 {
    // Adding this constant rounds to an integer, which is left in the lowest mantissa bits.
    const ROUNDER: f32 = (3 << 22) as f32;
    // ln 2 in two parts. The first has so few bits that its product with `exponent` is exact.
    const LN_2: [f32; 2] = [355.0 / 512.0, -2.121_944_4e-4];
    let power = power.clamp(-30.0, 30.0);
    let rounded = power * std::f32::consts::LOG2_E + ROUNDER;
    let exponent = rounded - ROUNDER;
    let remainder = power - exponent * LN_2[0] - exponent * LN_2[1];
    let terms = [1.0, 1.0, 1.0 / 2.0, 1.0 / 6.0, 1.0 / 24.0, 1.0 / 120.0, 1.0 / 720.0];
    let series = terms.iter().rfold(0.0, |sum, term| sum * remainder + term);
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
