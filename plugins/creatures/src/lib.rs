//! Creatures made of nodes, muscles and bones.
//!
//! A [`Body`] is a plan. [`Body::spawn`] makes entities of it, which [`CreaturesPlugin`] moves by
//! one beat in each step. A [`Trial`] scores many bodies at once, one in each SIMD lane. Both go
//! through the same code, so they agree to the last bit.

mod body;
mod course;
mod entities;
mod evolution;
mod file;
mod physics;
mod picture;
mod scenes;
mod stock;
mod trial;

use biotope_engine::prelude::*;
pub use body::{Body, Join, Muscle};
pub use entities::{Bone, Creature, CreaturesPlugin, Link, MuscleClock, MuscleNode, PartOf, Parts};
pub use physics::{Physics, Score, Terrain};
pub use trial::Trial;

/// The scenes about creatures.
pub fn topic() -> Topic {
    Topic::new("creatures", "Creatures", "Nodes and muscles that learn to walk.")
        .scene(scenes::race::scene())
        .scene(scenes::evolution::scene())
}
