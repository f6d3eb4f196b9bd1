//! Detecting NaN and infinity in serialised state.
//!
//! State is encoded as MessagePack, which is self-describing, so one serde visitor can check every
//! float without knowing the Rust types.

use std::fmt;

use serde::de::{Deserialize, Deserializer, Error, MapAccess, SeqAccess, Visitor};

/// Whether `message` is well-formed MessagePack in which every float is finite.
pub(super) fn all_finite(message: &[u8]) -> bool {
    rmp_serde::from_slice::<Finite>(message).is_ok()
}

/// A serde visitor that discards any value, and fails on a non-finite float.
struct Finite;

impl<'de> Deserialize<'de> for Finite {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(Self)
    }
}

/// Implements the listed `Visitor` methods so that they accept their value unconditionally.
macro_rules! accept {
    ($($method:ident($($kind:ty)?)),*) => {$(
        fn $method<E>(self $(, _: $kind)?) -> Result<Self, E> {
            Ok(self)
        }
    )*};
}

impl<'de> Visitor<'de> for Finite {
    type Value = Self;

    fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("finite numbers")
    }

    accept!(visit_unit(), visit_bool(bool), visit_i64(i64), visit_u64(u64));
    accept!(visit_str(&str), visit_bytes(&[u8]));

    fn visit_f64<E: Error>(self, number: f64) -> Result<Self, E> {
        number.is_finite().then_some(self).ok_or_else(|| E::custom("not finite"))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<Self, A::Error> {
        while items.next_element::<Self>()?.is_some() {}
        Ok(self)
    }

    fn visit_map<A: MapAccess<'de>>(self, mut entries: A) -> Result<Self, A::Error> {
        while entries.next_entry::<Self, Self>()?.is_some() {}
        Ok(self)
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_bad_float_is_found_at_any_depth() {
        let holds = |number: f32| {
            let nested =
                std::collections::BTreeMap::from([("a", vec![(1, Some(number), "b", ())])]);
            super::all_finite(&rmp_serde::to_vec_named(&nested).unwrap())
        };
        assert!(holds(f32::MAX));
        assert!(!holds(f32::NAN) && !holds(f32::NEG_INFINITY));
    }
}
