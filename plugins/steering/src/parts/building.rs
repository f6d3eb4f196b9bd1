//! Scene part: tools to draw, place and erase walls, and the drawing of the walls.

use biotope_engine::Notes;
use biotope_engine::prelude::*;
use serde::{Deserialize, Serialize};

use crate::{FloorPlan, Segment, Wall, WallsPlugin};

const MAX_WALLS: usize = 200_000;

/// The eraser's radius, as a fraction of the world's longer side.
const ERASER_RADIUS: f32 = 0.012;
/// Half the side of a new block, as a fraction of the world's longer side.
const BLOCK_HALF_SIZE: f32 = 0.03;

/// Marks a wall that cannot be erased, such as the world's outer wall.
#[derive(Component, Clone, Copy, Serialize, Deserialize)]
pub(crate) struct Permanent;

pub(crate) fn part(scene: Scene) -> Scene {
    scene
        .plugin(WallsPlugin)
        .build(|app| _ = app.save_component::<Permanent>("permanent"))
        .tool("draw-wall", "Drag to draw a wall.", draw_wall)
        .tool("add-block", "Click to place a block, which can be dragged.", add_block)
        .tool("erase", "Drag over walls to open them.", erase)
        .draw(draw)
}

fn draw_wall(
    In(gesture): In<Gesture>,
    mut commands: Commands,
    walls: Query<(), With<Wall>>,
    mut notes: ResMut<Notes>,
) {
    if let Some(from) = gesture.from.filter(|_| notes.has_room(walls.count(), MAX_WALLS, "walls")) {
        commands.spawn(Wall::segment(from, gesture.at));
    }
}

fn add_block(
    In(gesture): In<Gesture>,
    mut commands: Commands,
    walls: Query<(), With<Wall>>,
    arena: Res<Arena>,
    mut notes: ResMut<Notes>,
) {
    if gesture.from.is_none() && notes.has_room(walls.count(), MAX_WALLS, "walls") {
        commands.spawn(block(gesture.at, &arena));
    }
}

/// A square that can be dragged and removed.
pub(crate) fn block(centre: Vec2, arena: &Arena) -> impl Bundle {
    let square = block_area(Vec2::ZERO, arena);
    (Wall::rectangle(square), Position(centre), Draggable::within(square.max.x), Removable)
}

pub(crate) fn block_area(centre: Vec2, arena: &Arena) -> Rect {
    Rect::from_center_half_size(centre, Vec2::splat(BLOCK_HALF_SIZE * arena.size().max_element()))
}

/// The erase tool. It removes a closed wall, such as a block, whole; of an open wall or a floor
/// plan, it removes only the part under the eraser.
fn erase(
    In(gesture): In<Gesture>,
    mut commands: Commands,
    walls: Query<(&Id, Entity, &Position, &Wall), Without<Permanent>>,
    (plan, arena): (Option<ResMut<FloorPlan>>, Res<Arena>),
) {
    let radius = ERASER_RADIUS * arena.size().max_element();
    let mut by_id = Vec::from_iter(&walls);
    by_id.sort_unstable_by_key(|wall| wall.0);
    for (_, entity, position, wall) in by_id {
        let pieces = Vec::from_iter(
            wall.segments(position.0).map(|own| (own, under_eraser(own, &gesture, radius))),
        );
        if pieces.iter().all(|(_, erased)| erased.is_none()) {
            continue;
        }
        commands.entity(entity).despawn();
        for (Segment { start, end }, erased) in pieces.into_iter().filter(|_| !wall.is_closed) {
            let [first, last] = erased.unwrap_or([end; 2]);
            let kept = [[start, first], [last, end]].into_iter().filter(|[from, to]| from != to);
            kept.for_each(|[from, to]| _ = commands.spawn(Wall::segment(from, to)));
        }
    }
    if let Some(mut plan) = plan {
        let [columns, rows] = plan.size();
        for (column, row) in (0..rows).flat_map(|row| (0..columns).map(move |column| (column, row)))
        {
            let is_under = || {
                gesture.distance(plan.centre(column, row)) < radius
                    || plan.square_at(gesture.at) == Some([column, row])
            };
            if plan.is_solid(column, row) && is_under() {
                plan.set(column, row, false);
            }
        }
    }
}

/// The first and the last point of a segment that the eraser covers, if it covers any.
fn under_eraser(segment: Segment, gesture: &Gesture, radius: f32) -> Option<[Vec2; 2]> {
    let Segment { start, end } = segment;
    let samples = ((start.distance(end) / radius * 8.0) as u32).clamp(1, 4_096);
    if gesture.distance(start) > start.distance(end) + radius {
        return None;
    }
    let at = |number: u32| {
        if number == samples {
            end
        } else {
            start + (end - start) * (number as f32 / samples as f32)
        }
    };
    let covered = || (0..=samples).map(at).filter(|&point| gesture.distance(point) < radius);
    Some([covered().next()?, covered().next_back()?])
}

fn draw(InMut(canvas): InMut<Canvas>, walls: Query<(&Position, &Wall, Option<&Draggable>)>) {
    let (palette, near) = (canvas.palette(), canvas.view().nearby(0.0));
    let (colour, width) =
        (palette.muted.mixed(palette.ink, 0.6), if walls.count() > 4_000 { 1.0 } else { 2.0 });
    for (position, wall, block) in &walls {
        if let Some(block) = block {
            canvas.rectangle(
                Rect::from_center_half_size(position.0, Vec2::splat(block.radius)),
                palette.shade(0.3),
            );
        }
        for Segment { start, end } in wall.segments(position.0) {
            if start.max(end).cmpge(near.min).all() && start.min(end).cmple(near.max).all() {
                canvas.line(start, end, width, colour);
            }
        }
    }
}
