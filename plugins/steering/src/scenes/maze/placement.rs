//! Random starting positions on the free floor of the `maze` scene.

use std::sync::OnceLock;

use biotope_engine::Stream;
use biotope_engine::prelude::*;

use super::plan::free_squares;
use crate::FloorPlan;

/// How many random places are tried, first anywhere and then among a plan's free squares.
const ATTEMPTS: usize = 64;

/// Finds free places by rejection sampling. That often fails on a plan with little floor, such as
/// a robot's map, so it then samples from a list of the free squares, which is made on first use.
#[derive(Default)]
pub(super) struct Placement {
    free_squares: OnceLock<Vec<Vec2>>,
}

impl Placement {
    /// A random position inside the outer wall. It satisfies `is_free` unless all attempts fail.
    /// `plan` must be the same in every call.
    pub fn find(
        &self,
        stream: &mut Stream,
        arena: &Arena,
        plan: Option<&FloorPlan>,
        is_free: impl Fn(Vec2) -> bool,
    ) -> Vec2 {
        let area = Rect::from_center_size(arena.size() / 2.0, arena.size() * 0.999);
        if let Some(place) = (0..ATTEMPTS).map(|_| stream.point_in(area)).find(|&at| is_free(at)) {
            return place;
        }
        let squares =
            plan.map(|plan| self.free_squares.get_or_init(|| free_squares(plan).collect()));
        let Some(squares) = squares.filter(|squares| !squares.is_empty()) else {
            return stream.point_in(area);
        };
        let mut pick = || squares[(stream.bits() % squares.len() as u64) as usize];
        (0..ATTEMPTS).map(|_| pick()).find(|&place| is_free(place)).unwrap_or_else(pick)
    }
}
