//! Brains: networks that set a creature's muscles from what it senses.

mod reflexes;
mod senses;
mod wiring;

use biotope_core::prelude::*;
use biotope_core::{Result, refuse};
use biotope_neural::{Activity, GraphNetwork, Response};
pub(crate) use senses::{Layout, phase_at, sense};
use serde::{Deserialize, Serialize};
pub(crate) use wiring::Wiring;
#[cfg(feature = "scenes")]
pub(crate) use {
    reflexes::Reflex,
    senses::{RAY_REACHES, WAY},
};

use crate::Body;
use crate::body::MAX_TIME;

/// A brain thinks once in this many beats. Its muscles keep their lengths in between.
pub(crate) const THOUGHT_BEATS: u32 = 4;

/// A network that takes the place of the muscles' clocks.
///
/// A brain has an output for each muscle, which chooses a rest length from the muscle's first, at −1, to its
/// second, at 1. Its inputs are, in order:
///
/// | inputs | sense |
/// |---|---|
/// | 0, 1 | the oscillator's sine and cosine |
/// | 2, 3 | the tilt: the direction from the body's centre to its first node |
/// | 4 to 7 | those four, times the way |
/// | 8 | the way to its [`CreatureTarget`](crate::CreatureTarget), from −1 for left to 1 for right or none |
/// | 9, 10 | the body's velocity |
/// | 11 to 13 | rays: how far the ground rises at three distances along the way |
/// | one for each node | 1 if it touches the ground |
/// | one for each muscle | how much longer it is than the mean of its two lengths |
#[derive(Component, Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "reflect", derive(bevy_reflect::Reflect), reflect(Component))]
#[require(Thoughts)]
#[non_exhaustive]
pub struct Brain {
    /// The brain's neurons, whose response must be [`Response::Clamp`].
    pub network: GraphNetwork,
    /// The period of the brain's oscillator, in beats.
    pub period: u32,
}

/// The value of each neuron of a creature's [`Brain`], as of its last thought.
#[derive(Component, Debug, Clone, Default, Serialize, Deserialize)]
#[cfg_attr(
    feature = "reflect",
    derive(bevy_reflect::Reflect),
    reflect(opaque, Component, Clone, Default)
)]
pub struct Thoughts(pub Activity);

impl Brain {
    /// A brain with these parts. [`Body::check`] says whether it fits a body.
    pub fn new(network: GraphNetwork, period: u32) -> Self {
        Self { network, period }
    }

    /// Whether it has the inputs and the outputs of a body with this layout.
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
