//! How a scene stores the Bevy systems that its builder methods receive.
//!
//! A Bevy system is bound to the world that initialises it, and many runs can share one scene. A
//! scene therefore stores a [`Factory`] for each system, from which each run makes its own instance.

use bevy_ecs::prelude::*;
use bevy_ecs::system::{BoxedReadOnlySystem, BoxedSystem, ReadOnlySystem};

/// Makes a new, uninitialised instance of a system.
pub(crate) type Factory<T> = Box<dyn Fn() -> T + Send + Sync>;

/// A function that is a Bevy system with input `I` and output `O`, and may change the world.
pub trait Writes<I: SystemInput, O, M>: IntoSystem<I, O, M> + Copy + Send + Sync + 'static {}

impl<I: SystemInput, O, M, F> Writes<I, O, M> for F where
    F: IntoSystem<I, O, M> + Copy + Send + Sync + 'static
{
}

/// A function that is a read-only Bevy system with input `I` and output `O`.
pub trait Reads<I: SystemInput, O, M>: Writes<I, O, M, System: ReadOnlySystem> {}

impl<I: SystemInput, O, M, F> Reads<I, O, M> for F where F: Writes<I, O, M, System: ReadOnlySystem> {}

pub(super) fn factory<I: SystemInput + 'static, O: 'static, M>(
    system: impl Writes<I, O, M>,
) -> Factory<BoxedSystem<I, O>> {
    Box::new(move || Box::new(IntoSystem::into_system(system)))
}

pub(super) fn read_only_factory<I: SystemInput + 'static, O: 'static, M>(
    system: impl Reads<I, O, M>,
) -> Factory<BoxedReadOnlySystem<I, O>> {
    Box::new(move || Box::new(IntoSystem::into_system(system)))
}
