//! The lab's flocking scenes, the parts that they share, and the topic that lists them.

pub(crate) mod couzin;
mod crowd;
mod crowd_3d;
pub(crate) mod flocking;
pub(crate) mod herd;
pub(crate) mod linear;
pub(crate) mod murmuration;
mod particles;
pub(crate) mod vicsek;

use biotope_engine::Topic;

/// The `flocking` topic, with all of this crate's scenes.
pub fn topic() -> Topic {
    Topic::new("flocking", "Flocking", "Many agents, each watching its neighbours. Nobody leads.")
        .scene(flocking::scene())
        .scene(linear::scene())
        .scene(vicsek::scene())
        .scene(herd::scene())
        .scene(murmuration::scene())
        .scene(couzin::scene())
}
