//! The scenes, and the parts that they share.

mod crowd;
pub(crate) mod flocking;
pub(crate) mod herd;
pub(crate) mod linear;
mod particles;
pub(crate) mod vicsek;

#[cfg(test)]
mod tests;

use biotope_engine::Topic;

/// The scenes about flocking.
pub fn topic() -> Topic {
    Topic::new("flocking", "Flocking", "Many agents, each watching its neighbours. Nobody leads.")
        .scene(flocking::scene())
        .scene(linear::scene())
        .scene(vicsek::scene())
        .scene(herd::scene())
}
