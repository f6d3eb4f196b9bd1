//! Finding what is near what.
//!
//! An [`Index`] sorts points into *slots* so that near points have near slots. A search yields
//! ascending, disjoint spans of slots, so a sum over neighbours has one order however the search
//! was batched. [`SpatialHash`] keeps an index of entities up to date. [`Index3d`] and
//! [`SpatialHash3d`] do the same in three dimensions.

pub(crate) mod bands;
mod grid;
mod hash;
mod hash_3d;
mod index;
mod index_3d;
mod order;
mod overlay;
mod point;
mod quadtree;
mod region;
#[cfg(test)]
mod tests;
mod window;

pub use hash::{SpatialHash, SpatialHashPlugin};
pub use hash_3d::{SpatialHash3d, SpatialHash3dPlugin};
pub use index::{Index, IndexKind, Search};
pub use index_3d::{Index3d, Reach, Sieve};
pub use point::{Point, Point3d};
pub use window::Window;
