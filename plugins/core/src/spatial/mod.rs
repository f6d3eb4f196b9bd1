//! Spatial indexes for neighbour searches.
//!
//! An [`Index`] sorts points so that those close together in space are close together in memory.
//! [`SpatialHash`] is the resource that rebuilds an index of entities in every step. [`Index3d`]
//! and [`SpatialHash3d`] are their counterparts in three dimensions.
//!
//! A point is identified in two ways:
//!
//! - Its *source* is its position in the input. In a spatial hash, the input is in order of
//!   [`Id`](crate::Id).
//! - Its *slot* is its position in the sorted array.
//!
//! A search yields ascending, disjoint ranges (*spans*) of slots. A floating-point sum over
//! neighbours therefore has the same order, and the same result, however searches are batched.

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
