//! The geometry of connections, which drawing and picking share.

use std::collections::HashMap;

use biotope_engine::prelude::*;

use super::RADIUS;
use crate::Connection;

/// The position of each neuron, by id.
pub(super) type Places = HashMap<Id, Vec2>;

pub(super) fn places<'a>(neurons: impl Iterator<Item = (&'a Id, &'a Position)>) -> Places {
    neurons.map(|(&id, position)| (id, position.0)).collect()
}

/// Returns a connection's end points on the neurons' rims, or `None` if either neuron is missing.
/// They are offset to the right, so that connections in opposite directions do not overlap.
pub(super) fn ends(connection: &Connection, places: &Places) -> Option<[Vec2; 2]> {
    let (from, to) = (*places.get(&connection.from)?, *places.get(&connection.to)?);
    let ahead = (to - from).normalize_or_zero() * RADIUS;
    let aside = ahead.perp() * -0.2;
    Some([from + ahead + aside, to - ahead + aside])
}
