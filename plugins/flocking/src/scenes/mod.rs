//! The scenes, and the parts that they share.

mod crowd;
pub(crate) mod flocking;
pub(crate) mod herd;
pub(crate) mod linear;
mod particles;
pub(crate) mod vicsek;

#[cfg(test)]
mod tests;
