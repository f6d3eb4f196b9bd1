//! How the engine's types travel between a page and its Web Workers, which share no memory.
//!
//! Mark a field `#[serde(with = "wire")]`. Both ends are one build, so this is no format.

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

/// A type that serde cannot derive for, and the plain data that stands in for it.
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
    /// The scenes that set-ups are of, and whether they will be run here.
    static DESTINATION: OnceCell<(Catalog, bool)> = const { OnceCell::new() };
}

/// Call it before a set-up arrives. The page runs none, and so is spared reading their inputs.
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
