//! An animal's colour and drawn size, shared by the main picture and the portrait.

use biotope_engine::canvas::Palette;
use biotope_engine::prelude::*;

use super::animal::Kind;

/// Maps a hue from 0 to 1 on to a ring of colours: mostly cool for grazers, and warm for hunters.
pub(super) fn colour_of(kind: Kind, hue: f32, palette: &Palette) -> Colour {
    let ring = match kind {
        Kind::Grazer => [
            palette.blue,
            palette.ink,
            palette.yellow,
            palette.ink.mixed(palette.green, 0.5),
            palette.blue.mixed(palette.pink, 0.5),
        ],
        Kind::Hunter => [
            palette.red,
            palette.red.mixed(palette.orange, 0.6),
            palette.red,
            palette.red.mixed(palette.pink, 0.6),
            palette.red,
        ],
    };
    let place = hue * ring.len() as f32;
    ring[place as usize % ring.len()].mixed(ring[(place as usize + 1) % ring.len()], place.fract())
}

/// Returns the drawn length of an animal, in world units.
pub(super) fn length_of(kind: Kind, size: f32) -> f32 {
    size * if kind == Kind::Hunter { 24.0 } else { 13.0 }
}
