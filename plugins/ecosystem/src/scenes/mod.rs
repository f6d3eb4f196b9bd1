//! The lab's scenes that combine several topics.

mod ecosystem;
mod nested;

use biotope_engine::Topic;

/// Returns the lab's Ecosystem topic, with the scenes `ecosystem` and `nested-flocks`.
pub fn topic() -> Topic {
    Topic::new("ecosystem", "Ecosystem", "Everything at once.")
        .scene(ecosystem::scene())
        .scene(nested::scene())
}
