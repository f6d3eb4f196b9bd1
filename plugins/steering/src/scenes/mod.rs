//! The lab's steering scenes, one to a module, and the topic that lists them.

pub(crate) mod arrive;
pub(crate) mod crossing;
pub(crate) mod crowd;
pub(crate) mod flow_field;
pub(crate) mod maze;
pub(crate) mod path;
pub(crate) mod projection;
pub(crate) mod pursuit;
pub(crate) mod seek;
pub(crate) mod walls;
pub(crate) mod wander;

use biotope_engine::Topic;

const REYNOLDS: &str = "Craig Reynolds (1999), as taught in Daniel Shiffman's The Nature of Code.";

/// The `steering` topic, with all of this crate's scenes.
pub fn topic() -> Topic {
    Topic::new("steering", "Steering", "One agent, one wish, and the force that follows from it.")
        .scene(seek::scene())
        .scene(arrive::scene())
        .scene(pursuit::scene())
        .scene(wander::scene())
        .scene(walls::scene())
        .scene(flow_field::scene())
        .scene(projection::scene())
        .scene(path::scene())
        .scene(crowd::scene())
        .scene(crossing::scene())
        .scene(maze::scene())
}
