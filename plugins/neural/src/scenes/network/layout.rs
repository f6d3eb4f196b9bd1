//! Where connections are drawn and picked.

use std::collections::HashMap;

use biotope_engine::prelude::*;

use super::RADIUS;
use crate::Connection;

pub(super) type Places = HashMap<Id, Vec2>;

pub(super) fn places<'a>(neurons: impl Iterator<Item = (&'a Id, &'a Position)>) -> Places {
    neurons.map(|(&id, position)| (id, position.0)).collect()
}

/// From rim to rim, and a little to the right, so that one that runs back has room of its own.
pub(super) fn ends(connection: &Connection, places: &Places) -> Option<[Vec2; 2]> {
    let (from, to) = (*places.get(&connection.from)?, *places.get(&connection.to)?);
    let ahead = (to - from).normalize_or_zero() * RADIUS;
    let aside = ahead.perp() * -0.2;
    Some([from + ahead + aside, to - ahead + aside])
}
