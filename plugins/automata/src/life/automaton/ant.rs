//! Langton's ant as a cellular automaton, with Golly's state numbers.
//!
//! States 0 and 1 are cells with no ant. States 2 to 5 are an ant on a 0 that faces north, east,
//! south or west, and 6 to 9 are an ant on a 1.

use biotope_core::canvas::Colour;

use super::Neighbours;

/// An ant turns right on a 0 and left on a 1, flips its cell, and steps forward. As in Golly, ants
/// that step on to one cell together vanish.
pub(super) fn next(own: u8, neighbours: Neighbours) -> u8 {
    let heading = |ant: u8| (ant - 2 + if ant < 6 { 1 } else { 3 }) % 4;
    let ground = if own < 2 { own } else { u8::from(own < 6) };
    // An ant that reaches this cell faces away from the side that it was on.
    let mut arrivals = (0..4).filter_map(|side: u8| {
        let (state, inward) = (neighbours[usize::from(2 * side)], (side + 2) % 4);
        (state >= 2 && heading(state) == inward).then_some(inward)
    });
    match (arrivals.next(), arrivals.next()) {
        (Some(heading), None) => 2 + 4 * ground + heading,
        _ => ground,
    }
}

pub(super) fn colour(state: u8) -> Option<Colour> {
    (state >= 2).then_some(Colour::hex(0xf2_5c_3c))
}
