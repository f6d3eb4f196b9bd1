//! Langton's ant, with Golly's numbers for the states: 0 and 1 are bare cells, 2 to 5 an ant on a 0
//! that faces north, east, south or west, and 6 to 9 the same on a 1.

use biotope_core::canvas::Colour;

use super::Neighbours;

/// An ant turns right on a 0 and left on a 1, flips its cell, and steps forward.
pub(super) fn next(own: u8, neighbours: Neighbours) -> u8 {
    let heading = |ant: u8| (ant - 2 + if ant < 6 { 1 } else { 3 }) % 4;
    if own >= 2 {
        return u8::from(own < 6);
    }
    // An ant that reaches this cell faces away from the side that it was on.
    let arrival = [0, 3, 1, 2].into_iter().find_map(|side: u8| {
        let (state, inward) = (neighbours[usize::from(2 * side)], (side + 2) % 4);
        (state >= 2 && heading(state) == inward).then_some(inward)
    });
    arrival.map_or(own, |heading| 2 + 4 * own + heading)
}

pub(super) fn colour(state: u8) -> Option<Colour> {
    (state >= 2).then_some(Colour::hex(0xf2_5c_3c))
}
