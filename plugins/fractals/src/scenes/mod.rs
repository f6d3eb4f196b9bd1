//! The lab's scenes about fractals, collected in one topic.

pub(crate) mod cantor;
pub(crate) mod circles;
pub(crate) mod figure;
pub(crate) mod koch;
pub(crate) mod l_system;
pub(crate) mod mandelbrot;
pub(crate) mod tree;

use biotope_engine::Topic;

/// Returns the topic that holds the scenes about fractals.
pub fn topic() -> Topic {
    Topic::new("fractals", "Fractals", "One rule, applied to its own result.")
        .scene(circles::scene())
        .scene(cantor::scene())
        .scene(koch::scene())
        .scene(tree::scene())
        .scene(l_system::scene())
        .scene(mandelbrot::scene())
}
