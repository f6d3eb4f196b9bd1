//! The scenes, and the parts that they share.

mod flock;
pub(crate) mod flocking;

#[cfg(test)]
mod tests;
