//! The lab's scenes about evolution, collected in one topic.

pub(crate) mod bloops;
pub(crate) mod faces;
pub(crate) mod parts;
pub(crate) mod phrase;
pub(crate) mod rockets;

use biotope_engine::Topic;

const SHIFFMAN: &str = "John Holland (1975), as taught in Daniel Shiffman's The Nature of Code.";

/// Returns the topic that holds the scenes about evolution.
pub fn topic() -> Topic {
    Topic::new("genetics", "Evolution", "Heredity, variation and selection, and no designer.")
        .scene(phrase::scene())
        .scene(rockets::scene())
        .scene(faces::scene())
        .scene(bloops::scene())
}
