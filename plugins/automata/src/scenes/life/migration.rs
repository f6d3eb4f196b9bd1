//! Compatibility with work saved under reader versions 1 and 2, which drew hexagonal rules on
//! sheared squares.

use biotope_engine::files::ReaderVersion;
use biotope_engine::prelude::*;

use super::layout::{Layout, Layouts};

/// Keeps earlier work on squares, because its strokes were recorded in their coordinates.
pub(super) fn migrate(version: ReaderVersion, world: &mut World) {
    if version < ReaderVersion::V3 {
        world.insert_resource(Layouts(Layout::Squares));
    }
}
