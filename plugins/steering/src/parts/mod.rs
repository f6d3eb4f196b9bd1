//! Pieces that several scenes share, each for [`Scene::with`](biotope_engine::Scene::with).

pub(crate) mod field;
mod obstacles;
pub(crate) mod picture;
pub(crate) mod road;
pub(crate) mod targets;
pub(crate) mod vehicles;
mod walls;

pub use obstacles::obstacles;
pub use walls::draw_walls;

/// The most targets, obstacles or path points that a user can place.
const MOST_MARKS: usize = 1_000;

/// Whether one more fits beside `count` of them. If not, the user is told.
fn has_room(count: usize, things: &str, notes: &mut biotope_engine::Notes) -> bool {
    if count >= MOST_MARKS {
        notes.add(format!("There are {MOST_MARKS} {things}, which is the limit."));
    }
    count < MOST_MARKS
}
