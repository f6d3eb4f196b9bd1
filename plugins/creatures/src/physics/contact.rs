//! Keeping nodes out of the ground and out of boxes.

use biotope_core::prelude::*;

use super::{Lanes, MAX_LANES, Node, Terrain};

/// Leaving one box can take a node through another, so they are all tried again this often.
const MAX_PASSES: usize = 3;

/// Far below anywhere that a node gets to in one beat.
const BEDROCK: f32 = -1e5;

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
            leave_hills(node);
        }
    }
    // A pass that moves nothing in a lane would move nothing there again, so lanes stay independent.
    for _ in 0..MAX_PASSES {
        if terrain.boxes.is_empty() || !leave_boxes(nodes, terrain, radius) {
            break;
        }
    }
}

#[inline(always)]
fn land<L: Lanes>(node: &mut Node<L>, mask: L::Mask, level: L) {
    stop(node, 1, mask, level);
    node.is_grounded = node.is_grounded | mask;
}

#[inline(always)]
fn stop<L: Lanes>(node: &mut Node<L>, axis: usize, mask: L::Mask, place: L) {
    node.at[axis] = node.at[axis].select(mask, place);
    node.velocity[axis] = node.velocity[axis].select(mask, place.splat(0.0));
}

/// Looks up the hills beneath each node. That goes lane by lane, so it is done once in a beat.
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

/// A slope pushes at right angles to itself, so climbing takes work.
#[inline(always)]
fn leave_hills<L: Lanes>(node: &mut Node<L>) {
    let ([x, y], [sounded, level, slope]) = (node.at, node.ground);
    let floor = level + slope * (x - sounded);
    let (is_sunk, back) = (y.lt(floor), slope * (floor - y) / (x.splat(1.0) + slope * slope));
    node.at[0] = x.select(is_sunk, x - back);
    land(node, is_sunk, floor - slope * back);
}

/// Returns whether any node was moved.
#[inline(always)]
fn leave_boxes<L: Lanes>(nodes: &mut [Node<L>], terrain: &Terrain, radius: f32) -> bool {
    let Some(first) = nodes.first().map(|node| node.at[0]) else {
        return false;
    };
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
                // No node fits beneath it.
                solid.min.y = BEDROCK;
            }
            for node in nodes.iter_mut() {
                moved = moved | leave_box(node, is_near, solid);
            }
        }
    }
    L::any(moved)
}

/// If a node's way in this beat meets the box, it stops on the face that was nearest when it set
/// out. So no speed takes it through. Returns where it was stopped.
#[inline(always)]
fn leave_box<L: Lanes>(node: &mut Node<L>, is_near: L::Mask, solid: Rect) -> L::Mask {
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
    // The way misses a box that has all its corners to one side.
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
