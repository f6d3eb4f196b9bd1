//! The `Step` schedule and its stages.

use bevy_ecs::prelude::*;
use bevy_ecs::schedule::ScheduleLabel;
#[cfg(feature = "reflect")]
use bevy_reflect::prelude::ReflectDefault;

use crate::{Error, Result};

/// One step of the simulation. It is a fixed unit: frame time never enters it.
/// In the lab, two systems whose order could matter and is not stated are an error.
#[derive(ScheduleLabel, Debug, Clone, PartialEq, Eq, Hash)]
pub struct Step;

/// The stages of a [`Step`], in order.
///
/// `Index` and `Sense` only derive data from the state and never change it. A run may therefore
/// repeat them, abandon them halfway, or run them early to measure and draw.
#[derive(SystemSet, Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Stage {
    /// Sort agents into spatial hashes.
    Index,
    /// Work out what each agent perceives.
    Sense,
    /// Turn perception into forces.
    Decide,
    /// Apply the forces.
    Move,
    /// Collide, eat, and otherwise act on one another.
    Interact,
    /// Births and deaths.
    Breed,
    /// Record what happened.
    Measure,
}

/// Counts steps.
#[derive(Resource, Debug, Clone, Copy, Default)]
#[cfg_attr(feature = "reflect", derive(bevy_reflect::Reflect), reflect(Resource, Default))]
#[non_exhaustive]
pub struct Clock {
    /// Steps completed so far.
    pub step: u64,
}

/// Which stages the next run of [`Step`] covers.
#[derive(Resource, Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Pass {
    /// All of them, as in a game.
    #[default]
    Whole,
    /// `Index` and `Sense`.
    Perceive,
    /// The rest.
    Act,
}

/// Lets a system call a step off, because it was interrupted or would pass a limit. The system
/// must leave its own state as it was.
///
/// In the lab the [`Clock`] then stays where it is. In a game the refusal is logged,
/// once for as long as it lasts, and the clock and the other plugins go on.
#[derive(Resource, Debug, Default)]
#[cfg_attr(feature = "reflect", derive(bevy_reflect::Reflect), reflect(Resource, Default))]
pub struct Halt {
    #[cfg_attr(feature = "reflect", reflect(ignore))]
    reported: Vec<Error>,
    /// Those of the last step.
    #[cfg_attr(feature = "reflect", reflect(ignore))]
    reasons: Vec<Error>,
}

impl Halt {
    /// Calls the step off if `outcome` is an error.
    pub fn report(&mut self, outcome: Result<()>) {
        self.reported.extend(outcome.err());
    }

    /// Why the last step was called off, if it was.
    pub fn reason(&self) -> Option<&Error> {
        self.reasons.first()
    }
}

pub(crate) fn tick(mut clock: ResMut<Clock>, mut halt: ResMut<Halt>, pass: Res<Pass>) {
    let (reasons, is_game) = (std::mem::take(&mut halt.reported), *pass == Pass::Whole);
    if is_game {
        let new = reasons.iter().filter(|reason| !halt.reasons.contains(reason));
        new.for_each(|reason| log::warn!("{reason}"));
    }
    let goes_on = reasons.is_empty() || (is_game && !reasons.contains(&Error::Interrupted));
    clock.step += u64::from(goes_on);
    halt.reasons = reasons;
}
