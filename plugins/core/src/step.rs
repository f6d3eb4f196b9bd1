//! The [`Step`] schedule, in which all simulation systems run, with its [`Stage`]s, the [`Clock`]
//! that counts steps, and [`Halt`] for calling a step off.

use bevy_ecs::prelude::*;
use bevy_ecs::schedule::ScheduleLabel;
#[cfg(feature = "reflect")]
use bevy_reflect::prelude::ReflectDefault;

use crate::{Error, Result};

/// The schedule that advances the simulation by one step. A step is a fixed unit of time,
/// independent of the frame rate.
///
/// In the lab, it is an error for two systems to have conflicting access and no explicit order.
#[derive(ScheduleLabel, Debug, Clone, PartialEq, Eq, Hash)]
pub struct Step;

/// The system sets of a [`Step`], in the order in which they run.
///
/// `Index` and `Sense` only derive data from the simulation's state, and never change that state. A
/// run may therefore repeat them, abandon them halfway, or run them early in order to measure and
/// draw.
#[derive(SystemSet, Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Stage {
    /// Sort agents into spatial hashes.
    Index,
    /// Work out what each agent perceives.
    Sense,
    /// Turn perception into forces.
    Decide,
    /// Apply the forces, and update velocities and positions.
    Move,
    /// Collide, eat, and otherwise act on one another.
    Interact,
    /// Spawn and despawn agents: births and deaths.
    Breed,
    /// Record statistics about the step.
    Measure,
}

/// The simulation's time, counted in steps.
#[derive(Resource, Debug, Clone, Copy, Default)]
#[cfg_attr(feature = "reflect", derive(bevy_reflect::Reflect), reflect(Resource, Default))]
#[non_exhaustive]
pub struct Clock {
    /// The number of steps completed so far.
    pub step: u64,
}

/// Selects which stages the next run of [`Step`] covers. The lab runs a step in two halves, so that
/// it can measure and draw between them.
#[derive(Resource, Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Pass {
    /// All the stages, as in a game.
    #[default]
    Whole,
    /// Only `Index` and `Sense`. The clock does not advance.
    Perceive,
    /// The stages from `Decide` to `Measure`.
    Act,
}

/// Lets a system call off the current step, because it was interrupted or would exceed a limit. The
/// system must leave its own state unchanged.
///
/// In the lab, the [`Clock`] then does not advance. In a game, the error is logged once for as long
/// as it persists, and the other plugins carry on, as does the clock unless the error is an
/// interruption.
#[derive(Resource, Debug, Default)]
#[cfg_attr(feature = "reflect", derive(bevy_reflect::Reflect), reflect(Resource, Default))]
pub struct Halt {
    /// The errors reported so far in the current step.
    #[cfg_attr(feature = "reflect", reflect(ignore))]
    reported: Vec<Error>,
    /// The errors reported in the last step.
    #[cfg_attr(feature = "reflect", reflect(ignore))]
    reasons: Vec<Error>,
}

impl Halt {
    /// Calls the step off if `outcome` is an error.
    pub fn report(&mut self, outcome: Result<()>) {
        self.reported.extend(outcome.err());
    }

    /// The first error that called off the last step, if there was one.
    pub fn reason(&self) -> Option<&Error> {
        self.reasons.first()
    }
}

/// The system that ends a step: it collects the errors reported to [`Halt`], and advances the
/// [`Clock`] unless they stop it.
pub(crate) fn tick(mut clock: ResMut<Clock>, mut halt: ResMut<Halt>, pass: Res<Pass>) {
    let (reasons, is_game) = (std::mem::take(&mut halt.reported), *pass == Pass::Whole);
    if is_game {
        let new = reasons.iter().filter(|reason| !halt.reasons.contains(reason));
        new.for_each(|reason| log::warn!("{reason}"));
    }
    let advances = reasons.is_empty() || (is_game && !reasons.contains(&Error::Interrupted));
    clock.step += u64::from(advances);
    halt.reasons = reasons;
}
