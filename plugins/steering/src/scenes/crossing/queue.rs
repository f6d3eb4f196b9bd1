//! Taking turns at a narrow door.
//!
//! ORCA treats all walkers alike, so a few that reach a narrow door together form an arch, which
//! the crowd behind keeps from backing off. People avoid this by leaving room for whoever is nearer
//! to the door. That order has no cycles, so the first walker can always go.

use biotope_engine::prelude::*;

use super::layout::{Ground, Layout};
use super::{Walker, Walking};
use crate::Orca;

/// A door narrower than this many walker radii needs a queue. No arch lasts across a wider one.
const NARROW_DOOR: f32 = 8.0;

/// The distance, between centres and in radii, that a walker keeps from one nearer to the door.
const SPACING: f32 = 3.0;

/// Makes each walker before a narrow door slow down near those ahead of it, and back away from one
/// that is too close.
pub(super) fn give_way(
    mut walkers: Query<(Entity, &mut Walker)>,
    hash: Res<SpatialHash<Orca>>,
    (walking, ground, arena): (Res<Walking>, Res<Ground>, Res<Arena>),
) {
    let (radius, door) = (walking.radius, arena.size() / 2.0);
    if ground.layout != Layout::Doorway || ground.door >= NARROW_DOOR * radius {
        return;
    }
    let exit = door + Vec2::X * 2.0 * radius;
    for (entity, mut walker) in &mut walkers {
        let Some((own, goal)) = hash.slot(entity).zip(walker.goal) else {
            continue;
        };
        let position = hash.points()[own].position;
        let rank = |slot: usize| (hash.points()[slot].position.distance_squared(exit), slot);
        let ahead =
            hash.within(position, SPACING * radius).filter(|&(slot, _)| rank(slot) < rank(own));
        let nearest = ahead
            .map(|(_, offset)| offset)
            .min_by(|a, b| a.length_squared().total_cmp(&b.length_squared()));
        if let Some(offset) = nearest.filter(|_| position.x < door.x) {
            let closeness = ((SPACING - offset.length() / radius) / (SPACING - 2.0)).min(1.0);
            let way = (ground.next_stop(position, goal, &arena) - position).normalize_or_zero();
            walker.sway -= (way + offset.normalize_or_zero()) * closeness;
        }
    }
}
