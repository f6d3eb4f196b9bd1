//! The `Step` schedule and its stages.

use bevy_app::{App, Plugin};
use bevy_ecs::prelude::*;
use bevy_ecs::schedule::{ScheduleLabel, SingleThreadedExecutor};

use crate::{Arena, Error, Result, Seed, Workers, agent, trail};

/// Sets up the [`Step`] schedule and the resources that every topic reads. Topics add it
/// themselves, and adding it again does nothing. Resources that the app already has are left as they are.
pub struct EnginePlugin;

impl Plugin for EnginePlugin {
    fn build(&self, app: &mut App) {
        app.require_plugin(set_up);
    }

    fn is_unique(&self) -> bool {
        false
    }
}

fn set_up(app: &mut App) {
    app.init_resource::<Clock>()
        .init_resource::<Pass>()
        .init_resource::<Halt>()
        .init_resource::<Seed>()
        .init_resource::<Arena>()
        .init_resource::<Workers>()
        .edit_schedule(Step, |schedule| {
            // Systems spread their own loops over `Workers`, so they run one after another.
            schedule.set_executor(SingleThreadedExecutor::new());
        });
    let perceive = (Stage::Index, Stage::Sense).chain();
    let act = (Stage::Decide, Stage::Move, Stage::Interact, Stage::Breed, Stage::Measure).chain();
    app.configure_sets(
        Step,
        (
            perceive.run_if(|pass: Res<Pass>| *pass != Pass::Act),
            act.run_if(|pass: Res<Pass>| *pass != Pass::Perceive),
        )
            .chain(),
    );
    app.add_systems(
        Step,
        tick.after(Stage::Measure).run_if(|pass: Res<Pass>| *pass != Pass::Perceive),
    );
    app.add_plugins((agent::plugin, trail::plugin));
}

/// One step of the simulation. It is a fixed unit: frame time never enters it.
/// In a [`Run`](crate::Run), two systems whose order could matter and is not stated are an error.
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
#[non_exhaustive]
pub struct Clock {
    /// Steps completed so far.
    pub step: u64,
}

/// Which stages the next run of [`Step`] covers.
#[derive(Resource, Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Pass {
    #[default]
    Whole,
    Perceive,
    Act,
}

/// Lets a system call a step off, because it was interrupted or would pass a limit. The system
/// must leave its own state as it was.
///
/// In a [`Run`](crate::Run) the [`Clock`] then stays where it is. In a game the refusal is logged,
/// once for as long as it lasts, and the clock and the other plugins go on.
#[derive(Resource, Debug, Default)]
pub struct Halt {
    reported: Vec<Error>,
    /// Those of the last step.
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

fn tick(mut clock: ResMut<Clock>, mut halt: ResMut<Halt>, pass: Res<Pass>) {
    let (reasons, is_game) = (std::mem::take(&mut halt.reported), *pass == Pass::Whole);
    if is_game {
        let new = reasons.iter().filter(|reason| !halt.reasons.contains(reason));
        new.for_each(|reason| log::warn!("{reason}"));
    }
    let goes_on = reasons.is_empty() || (is_game && !reasons.contains(&Error::Interrupted));
    clock.step += u64::from(goes_on);
    halt.reasons = reasons;
}

/// Lets a plugin bring in the plugins that it builds on. One that others bring in should say that it
/// is not [unique](Plugin::is_unique) and require its own set-up, so that a game may add it later too.
pub trait RequirePlugin {
    /// Adds the plugin unless the app has it already.
    fn require_plugin(&mut self, plugin: impl Plugin) -> &mut Self;
}

impl RequirePlugin for App {
    fn require_plugin(&mut self, plugin: impl Plugin) -> &mut Self {
        fn is_added<P: Plugin>(app: &App, _: &P) -> bool {
            app.is_plugin_added::<P>()
        }
        if !is_added(self, &plugin) {
            self.add_plugins(plugin);
        }
        self
    }
}
