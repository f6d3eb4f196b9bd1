//! A file format of a scene's own.

use std::io::Write;

use bevy_ecs::world::World;

use crate::Result;

/// A kind of file that a scene exports.
#[derive(Debug, Clone, Copy)]
pub struct Writer {
    /// What such a file holds, in a word: "pattern".
    pub subject: &'static str,
    /// The end of its name, without the first dot: `rle` or `mc.gz`.
    pub extension: &'static str,
    /// Writes it from a run's world.
    pub write: fn(&World, &mut dyn Write) -> Result<()>,
}
