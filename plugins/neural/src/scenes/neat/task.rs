//! The benchmark tasks on which the `neat` scene scores its networks: XOR and double pole
//! balancing.

use biotope_engine::prelude::*;

use super::cart::Cart;
use crate::{Activity, GraphNetwork};

/// Number of 0.02 s steps for which the poles must stay up to solve the task.
pub(super) const BALANCED_STEPS: u32 = 100_000;

/// The inputs of exclusive or, each with its answer.
pub(super) const XOR: [([f32; 2], f32); 4] =
    [([0.0, 0.0], 0.0), ([0.0, 1.0], 1.0), ([1.0, 0.0], 1.0), ([1.0, 1.0], 0.0)];

#[derive(Choice, Debug, Clone, Copy, PartialEq)]
pub(super) enum Task {
    #[choice(label = "XOR")]
    Xor,
    DoublePole,
}

/// The result of testing one network on a task.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Evaluation {
    pub fitness: f64,
    pub is_solved: bool,
}

impl Task {
    pub fn input_names(self) -> &'static [&'static str] {
        match self {
            Self::Xor => &["A", "B"],
            Self::DoublePole => {
                &["position", "velocity", "long pole", "its spin", "short pole", "its spin"]
            }
        }
    }

    /// A rough time for one network's trial, in nanoseconds.
    pub fn cost(self) -> usize {
        if self == Self::Xor { 200 } else { 30_000 }
    }

    /// Scores a network. The fitness for XOR is (4 − the summed absolute error)², and for pole
    /// balancing the number of steps survived.
    pub fn evaluate(self, network: &GraphNetwork, activity: &mut Activity) -> Evaluation {
        activity.clear();
        match self {
            Self::Xor => {
                let errors = XOR.map(|(inputs, answer)| {
                    activity.clear();
                    f64::from(network.run(&inputs, activity)[0] - answer).abs()
                });
                let margin = 4.0 - errors.iter().sum::<f64>();
                Evaluation {
                    fitness: margin * margin,
                    is_solved: errors.iter().all(|&error| error < 0.5),
                }
            }
            Self::DoublePole => {
                let mut cart = Cart::START;
                let survives = |_: &u32| {
                    steer(&mut cart, network, activity);
                    !cart.has_failed()
                };
                let steps = (0..BALANCED_STEPS).take_while(survives).count() as u32;
                Evaluation { fitness: steps.into(), is_solved: steps == BALANCED_STEPS }
            }
        }
    }
}

/// Lets a network push the cart for one step, and returns the force in newtons.
pub(super) fn steer(cart: &mut Cart, network: &GraphNetwork, activity: &mut Activity) -> f64 {
    let force = 20.0 * (f64::from(network.run(&cart.senses(), activity)[0]) - 0.5);
    cart.push(force);
    force
}
