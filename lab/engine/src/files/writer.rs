//! The interface through which a scene exports files in a format of its own, such as Life's RLE.

use std::io::Write;

use bevy_ecs::world::World;

use crate::Result;

/// A file format that a scene exports, with the function that writes it.
#[derive(Debug, Clone, Copy)]
pub struct Writer {
    /// A one-word description of the file's content, such as "pattern".
    pub subject: &'static str,
    /// The file extension, without the leading dot, such as `rle` or `mc.gz`.
    pub extension: &'static str,
    /// Writes the file's content from a run's world.
    pub write: fn(&World, &mut dyn Write) -> Result<()>,
}
