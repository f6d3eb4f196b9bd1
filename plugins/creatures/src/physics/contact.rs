//! Resolves collisions between nodes and the terrain: flat ground, hills and boxes.
//!
//! A node that penetrates a surface is projected back on to it. Only nodes collide; muscles and
//! bones pass through the terrain.

use biotope_core::prelude::*;

use super::{Lanes, MAX_LANES, Node, Terrain};

/// The most passes over the boxes. Pushing a node out of one box can push it into another.
const MAX_PASSES: usize = 3;

/// A y coordinate far below any that a node can reach in one beat, in world units.
const BEDROCK: f32 = -1e5;

/// Moves all nodes out of the ground and the boxes. `radius` is a node's radius, in world units.
#[inline(always)]
pub(super) fn resolve<L: Lanes>(nodes: &mut [Node<L>], terrain: &Terrain, radius: f32) {
    if terrain.is_water {
        // There are only boxes to touch.
    } else if terrain.hills.is_empty() {
        for node in nodes.iter_mut() {
            let floor = node.at[1].splat(radius);
            land(node, node.at[1].lt(floor), floor);
        }
    } else {
        for node in nodes.iter_mut() {
            collide_with_hills(node);
        }
    }
    // Extra passes change nothing in a lane that has converged, so lanes stay independent.
    for _ in 0..MAX_PASSES {
        if terrain.boxes.is_empty() || !collide_with_boxes(nodes, terrain, radius) {
            break;
        }
    }
}

/// In the lanes of `mask`, stops a node at the height `level` and marks it as grounded.
#[inline(always)]
fn land<L: Lanes>(node: &mut Node<L>, mask: L::Mask, level: L) {
    stop(node, 1, mask, level);
    node.is_grounded = node.is_grounded | mask;
}

/// In the lanes of `mask`, sets a node's coordinate on one axis and zeroes its velocity along it.
#[inline(always)]
fn stop<L: Lanes>(node: &mut Node<L>, axis: usize, mask: L::Mask, place: L) {
    node.at[axis] = node.at[axis].select(mask, place);
    node.velocity[axis] = node.velocity[axis].select(mask, place.splat(0.0));
}

/// Caches the tangent line of the hills beneath each node. The lookup is scalar, lane by lane, so
/// it is done only once per beat.
#[inline(always)]
pub(super) fn find_ground<L: Lanes>(nodes: &mut [Node<L>], terrain: &Terrain, radius: f32) {
    if terrain.hills.is_empty() {
        return;
    }
    for node in nodes {
        let (x, mut ground) = (node.at[0], [(0.0, 0.0); MAX_LANES]);
        for (lane, ground) in ground.iter_mut().enumerate().take(L::WIDTH) {
            *ground = terrain.ground(x.lane(lane));
        }
        node.ground = [
            x,
            x.map_lanes(|lane| ground[lane].0) + x.splat(radius),
            x.map_lanes(|lane| ground[lane].1),
        ];
    }
}

/// Projects a node out of the hills along the surface normal, so that climbing takes work.
#[inline(always)]
fn collide_with_hills<L: Lanes>(node: &mut Node<L>) {
    let ([x, y], [sample_x, level, slope]) = (node.at, node.ground);
    let floor = level + slope * (x - sample_x);
    let (is_sunk, back) = (y.lt(floor), slope * (floor - y) / (x.splat(1.0) + slope * slope));
    node.at[0] = x.select(is_sunk, x - back);
    land(node, is_sunk, floor - slope * back);
}

/// Makes one pass over the boxes. Returns whether any node moved in any lane.
#[inline(always)]
fn collide_with_boxes<L: Lanes>(nodes: &mut [Node<L>], terrain: &Terrain, radius: f32) -> bool {
    let Some(first) = nodes.first().map(|node| node.at[0]) else {
        return false;
    };
    // Broad phase: skip the boxes outside the range of x that the body swept in this beat.
    let (mut left, mut right, mut moved) = (first, first, first.false_mask());
    for node in nodes.iter() {
        left = left.min(node.at[0].min(node.settled[0]));
        right = right.max(node.at[0].max(node.settled[0]));
    }
    for solid in &terrain.boxes {
        let mut solid = Rect { min: solid.min - radius, max: solid.max + radius };
        let is_near = left.lt(first.splat(solid.max.x)) & first.splat(solid.min.x).lt(right);
        if L::any(is_near) {
            if solid.min.y < radius && !terrain.is_water {
                // No node fits beneath this box, so extend it down: none is then pushed out below.
                solid.min.y = BEDROCK;
            }
            for node in nodes.iter_mut() {
                moved = moved | collide_with_box(node, is_near, solid);
            }
        }
    }
    L::any(moved)
}

/// Continuous collision detection for one node and one box, which is inflated by the node's radius.
///
/// If the segment from the node's settled position to its current one intersects the box, the node
/// stops on the face that was nearest at the start, so it cannot tunnel at any speed. Returns the
/// lanes in which the node was stopped.
#[inline(always)]
fn collide_with_box<L: Lanes>(node: &mut Node<L>, is_near: L::Mask, solid: Rect) -> L::Mask {
    let ([x0, y0], [x1, y1]) = (node.settled, node.at);
    let (left, right) = (x0.splat(solid.min.x), x0.splat(solid.max.x));
    let (bottom, top) = (x0.splat(solid.min.y), x0.splat(solid.max.y));
    let overlaps = is_near
        & x0.min(x1).lt(right)
        & left.lt(x0.max(x1))
        & y0.min(y1).lt(top)
        & bottom.lt(y0.max(y1));
    if !L::any(overlaps) {
        return overlaps;
    }
    // Separating-axis test: the segment misses a box whose corners are all on one side of its line.
    let (dx, dy, zero) = (x1 - x0, y1 - y0, x0.splat(0.0));
    let (of_top, of_bottom) = (dx * (top - y0), dx * (bottom - y0));
    let (of_left, of_right) = (dy * (left - x0), dy * (right - x0));
    let least = of_top.min(of_bottom) - of_left.max(of_right);
    let most = of_top.max(of_bottom) - of_left.min(of_right);
    let meets = overlaps & !zero.lt(least) & !most.lt(zero);

    let (in_left, in_right, in_bottom, in_top) = (x0 - left, right - x0, y0 - bottom, top - y0);
    let is_side = in_left.min(in_right).lt(in_bottom.min(in_top));
    let (is_left, is_bottom) = (in_left.lt(in_right), in_bottom.lt(in_top));
    let on_left = meets & is_side & is_left & left.lt(x1);
    let on_right = meets & is_side & !is_left & x1.lt(right);
    let on_bottom = meets & !is_side & is_bottom & bottom.lt(y1);
    let on_top = meets & !is_side & !is_bottom & y1.lt(top);
    stop(node, 0, on_left | on_right, right.select(is_left, left));
    stop(node, 1, on_bottom, bottom);
    land(node, on_top, top);
    on_left | on_right | on_bottom | on_top
}
