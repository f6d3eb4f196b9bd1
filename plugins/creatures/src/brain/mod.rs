//! Neural controllers, which set a creature's muscle lengths from its senses.
//!
//! `senses` computes the inputs, `wiring` evaluates many networks in SIMD lanes, and `reflexes`
//! defines the fixed topology that the genetic algorithm evolves.

mod reflexes;
mod senses;
mod wiring;

use biotope_core::prelude::*;
use biotope_core::{Result, refuse};
use biotope_neural::{Activity, GraphNetwork, Response};
pub(crate) use senses::{Layout, phase_at, sense};
use serde::{Deserialize, Serialize};
pub(crate) use wiring::PackedNetworks;
#[cfg(feature = "scenes")]
pub(crate) use {
    reflexes::Reflex,
    senses::{RAY_DISTANCES, TARGET_INPUT},
};

use crate::Body;
use crate::body::MAX_TIME;

/// The number of beats between evaluations of a brain. Muscles keep their rest lengths in between.
pub(crate) const THOUGHT_BEATS: u32 = 4;

/// A neural network that controls a creature's muscles in place of their clocks.
///
/// A brain has one output for each muscle, which interpolates the rest length between the muscle's
/// first length, at −1, and its second, at 1. The inputs range from −1 to 1 and are, in order:
///
/// | inputs | sense |
/// |---|---|
/// | 0, 1 | the oscillator's sine and cosine |
/// | 2, 3 | the tilt: the direction from the body's centre to its first node |
/// | 4 to 7 | inputs 0 to 3, each multiplied by input 8 |
/// | 8 | the direction to the [`CreatureTarget`](crate::CreatureTarget): −1 left, 1 right or none |
/// | 9, 10 | the body's velocity |
/// | 11 to 13 | rays: how far the ground rises at three distances towards the target |
/// | one for each node | 1 if the node touches the ground, and otherwise 0 |
/// | one for each muscle | the muscle's stretch beyond the mean of its two rest lengths |
///
/// ```
/// use biotope_creatures::prelude::*;
///
/// let mut hound = Body::from_toml(animals::HOUND)?;
/// let brain = Brain::imitating(&hound)?;
/// assert_eq!(brain.network.outputs(), hound.muscles().count());
///
/// hound.brain = Some(brain);
/// assert!(hound.check().is_ok());
/// # Ok::<(), biotope_core::Error>(())
/// ```
#[derive(Component, Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "reflect", derive(bevy_reflect::Reflect), reflect(Component))]
#[require(Thoughts)]
#[non_exhaustive]
pub struct Brain {
    /// The neural network, whose response must be [`Response::Clamp`].
    pub network: GraphNetwork,
    /// The period of the brain's oscillator, in beats.
    pub period: u32,
}

/// The value of each neuron of a creature's [`Brain`], as of its latest evaluation.
#[derive(Component, Debug, Clone, Default, Serialize, Deserialize)]
#[cfg_attr(
    feature = "reflect",
    derive(bevy_reflect::Reflect),
    reflect(opaque, Component, Clone, Default)
)]
pub struct Thoughts(pub Activity);

impl Brain {
    /// Creates a brain from a network and an oscillator period in beats. [`Body::check`] tests
    /// whether the brain fits a body.
    pub fn new(network: GraphNetwork, period: u32) -> Self {
        Self { network, period }
    }

    /// Returns whether the network has the right numbers of inputs and outputs for this layout.
    pub(crate) fn fits(&self, layout: Layout) -> bool {
        (self.network.inputs(), self.network.outputs()) == (layout.senses(), layout.muscles)
    }

    pub(crate) fn check(&self, body: &Body) -> Result<()> {
        let layout = Layout::of(body);
        if !self.fits(layout) || self.network.response() != Response::Clamp {
            refuse!(
                "this body's brain needs {} inputs, {} outputs and the response clamp",
                layout.senses(),
                layout.muscles
            );
        }
        if !(1..=MAX_TIME).contains(&self.period) {
            refuse!("the brain's period is {}; it must be from 1 to {MAX_TIME} beats", self.period);
        }
        Ok(())
    }
}
