//! The lab's creature scenes (`race`, `evolution` and `zoo`), and the parts that they share.

pub(crate) mod breeding;
pub(crate) mod course;
pub(crate) mod evolution;
pub(crate) mod picture;
pub(crate) mod race;
pub(crate) mod starting_bodies;
pub(crate) mod task;
#[cfg(test)]
mod tests;
pub(crate) mod zoo;

use biotope_engine::Topic;

const CREDIT: &str =
    "After the creatures in Alexandre Bergel's Agile Artificial Intelligence in Pharo.";

/// Returns the lab's Creatures topic, with the scenes `creature`, `creature-evolution` and `zoo`.
pub fn topic() -> Topic {
    Topic::new("creatures", "Creatures", "Nodes and muscles that learn to walk.")
        .scene(race::scene())
        .scene(evolution::scene())
        .scene(zoo::scene())
}
