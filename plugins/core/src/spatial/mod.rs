//! Finding what is near what.
//!
//! An [`Index`] sorts points into *slots* so that near points have near slots. A search yields
//! ascending, disjoint spans of slots, so a sum over neighbours has one order however the search
//! was batched. [`SpatialHash`] keeps an index of entities up to date.

mod bands;
mod grid;
mod hash;
mod index;
mod overlay;
mod point;
mod quadtree;
mod region;
#[cfg(test)]
mod tests;
mod window;

pub use hash::{SpatialHash, SpatialHashPlugin};
pub use index::{Index, IndexKind, Search};
pub use point::Point;
pub use window::Window;
