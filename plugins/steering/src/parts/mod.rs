//! Parts that several scenes share. Most are functions to pass to
//! [`Scene::with`](biotope_engine::Scene::with).

pub(crate) mod building;
pub(crate) mod equip;
pub(crate) mod explain;
pub(crate) mod field;
mod obstacles;
pub(crate) mod picture;
pub(crate) mod road;
pub(crate) mod targets;
pub(crate) mod vehicles;
mod walls;

pub use obstacles::obstacles;
pub use walls::draw_walls;

/// The maximum number of targets, obstacles or path points that a user can place.
const MAX_MARKS: usize = 1_000;
