//! The scenes that join the topics.

mod ecosystem;
mod nested;

use biotope_engine::Topic;

/// The scenes that join the topics.
pub fn topic() -> Topic {
    Topic::new("ecosystem", "Ecosystem", "Everything at once.")
        .scene(ecosystem::scene())
        .scene(nested::scene())
}
