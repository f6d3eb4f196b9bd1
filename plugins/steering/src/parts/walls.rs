//! Drawing the arena's edges as walls, for scenes that use containment.

use biotope_engine::prelude::*;

/// Draws the arena's edges as walls, and shades the `margin`, in world units, inside them.
pub fn draw_walls(canvas: &mut Canvas, arena: &Arena, margin: f32) {
    let (outer, colour) = (arena.bounds(), canvas.palette().orange);
    let inset = Vec2::splat(margin).min(outer.half_size());
    let inner = Rect::from_corners(outer.min + inset, outer.max - inset);
    let sides = [
        Rect::new(outer.min.x, outer.min.y, inner.min.x, outer.max.y),
        Rect::new(inner.max.x, outer.min.y, outer.max.x, outer.max.y),
        Rect::new(inner.min.x, outer.min.y, inner.max.x, inner.min.y),
        Rect::new(inner.min.x, inner.max.y, inner.max.x, outer.max.y),
    ];
    for side in sides {
        canvas.rectangle(side, colour.faded(0.08));
    }
    canvas.outline(outer, 2.0, colour.faded(0.8));
}
