//! A registry that stays empty, used in place of the `inventory` crate in builds for the browser.
//!
//! Bevy's rendering crates turn on `bevy_reflect`'s automatic registration, and no feature turns it
//! off again. Each `#[derive(Reflect)]` then submits a constructor to `inventory`, so the linker keeps
//! the reflection, serialisation and debugging code of more than a thousand types. Only Bevy's
//! `reflect_auto_register` feature reads that registry, and the page does not use it. Discarding the
//! submissions lets the linker remove all of that code.

#![no_std]

use core::iter::{Empty, empty};
use core::marker::PhantomData;

/// Declares a type as collectable, which needs no code here.
#[macro_export]
macro_rules! collect {
    ($($tokens:tt)*) => {};
}

/// Discards a submitted value.
#[macro_export]
macro_rules! submit {
    ($($tokens:tt)*) => {};
}

/// The submitted values of type `T`, of which there are none.
pub enum Registry<T> {
    /// The registry as a value, written `inventory::iter::<T>`.
    Iter,
    /// Ties the registry to its type. This variant is never constructed.
    Marker(PhantomData<T>),
}

pub use Registry::Iter as iter;

impl<T: 'static> IntoIterator for Registry<T> {
    type Item = &'static T;
    type IntoIter = Empty<&'static T>;

    fn into_iter(self) -> Self::IntoIter {
        empty()
    }
}
