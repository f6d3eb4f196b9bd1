//! Serialises the engine's types for messages between the page and its Web Workers, which share no
//! memory.
//!
//! Mark a field with `#[serde(with = "wire")]`. Both ends are the same build, so the encoding need
//! not be stable.

#[cfg(any(test, target_family = "wasm"))]
mod canvas;
mod shown;
#[cfg(test)]
mod tests;

use std::cell::OnceCell;

use biotope_engine::{Catalog, Error, PortableSetup, Result, Setup};
#[cfg(any(test, target_family = "wasm"))]
pub(crate) use canvas::PortableCanvas;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

/// A type that cannot derive serde's traits, and is converted to and from plain data instead.
pub(crate) trait Portable: Sized {
    type Data: Serialize + DeserializeOwned;

    fn pack(&self) -> Self::Data;

    fn unpack(data: Self::Data) -> Result<Self>;
}

pub(crate) fn serialize<T: Portable, S: Serializer>(value: &T, out: S) -> Result<S::Ok, S::Error> {
    value.pack().serialize(out)
}

pub(crate) fn deserialize<'de, T: Portable, D: Deserializer<'de>>(from: D) -> Result<T, D::Error> {
    T::unpack(T::Data::deserialize(from)?).map_err(serde::de::Error::custom)
}

thread_local! {
    /// The catalog in which arriving set-ups find their scenes, and whether they will be run here.
    static DESTINATION: OnceCell<(Catalog, bool)> = const { OnceCell::new() };
}

/// Prepares this thread to deserialise set-ups. `will_run` is `false` in the page, which then skips
/// parsing their input files.
#[cfg(any(test, target_family = "wasm"))]
pub(crate) fn expect_setups(catalog: &Catalog, will_run: bool) {
    DESTINATION.with(|cell| _ = cell.set((catalog.clone(), will_run)));
}

impl Portable for Setup {
    type Data = PortableSetup;

    fn pack(&self) -> PortableSetup {
        self.into()
    }

    fn unpack(data: PortableSetup) -> Result<Self> {
        DESTINATION.with(|cell| {
            let unexpected = || Error::Failure("no set-up was expected".to_owned());
            let (catalog, will_run) = cell.get().ok_or_else(unexpected)?;
            let mut setup = data.into_outline(catalog)?;
            if *will_run {
                setup.read_input_again()?;
            }
            Ok(setup)
        })
    }
}

impl<T: Portable> Portable for Option<T> {
    type Data = Option<T::Data>;

    fn pack(&self) -> Self::Data {
        self.as_ref().map(T::pack)
    }

    fn unpack(data: Self::Data) -> Result<Self> {
        data.map(T::unpack).transpose()
    }
}

impl<T: Portable> Portable for Vec<T> {
    type Data = Vec<T::Data>;

    fn pack(&self) -> Self::Data {
        self.iter().map(T::pack).collect()
    }

    fn unpack(data: Self::Data) -> Result<Self> {
        data.into_iter().map(T::unpack).collect()
    }
}
