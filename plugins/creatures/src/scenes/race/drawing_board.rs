//! The drawing board, which is shown instead of the race while an editing tool is active.

use biotope_engine::Panel;
use biotope_engine::canvas::Align;
use biotope_engine::prelude::*;

use super::editor::{Draft, TOOLS};
use super::{Racers, yours};
use crate::scenes::picture::{Figure, Placing};
use crate::scenes::task::{Controller, Task};
use crate::{Body, Creature};

/// The size of the board's view for a body of typical size, in world units.
const BOARD: Vec2 = vec2(360.0, 190.0);
/// The finest spacing of the grid lines, in world units.
const GRID: f32 = 10.0;

/// Returns whether `tool` is an editing tool, which opens the board.
pub(super) fn is_open(tool: Option<&str>) -> bool {
    tool.is_some_and(|tool| TOOLS.contains(&tool))
}

/// Returns an area that contains the body. Its position and scale change in discrete steps, so that
/// the view rarely moves while the user draws.
pub(super) fn frame(body: &Body) -> Rect {
    let bounds = Figure::of_body(body).bounds();
    let middle = (bounds.center().x / BOARD.x).round() * BOARD.x;
    let scaled = |scale: f32| {
        let corner =
            vec2(middle - BOARD.x * scale / 2.0, bounds.min.y.min(0.0) - 0.12 * BOARD.y * scale);
        Rect::from_corners(corner, corner + BOARD * scale)
    };
    let mut scales =
        std::iter::successors(Some(1.0_f32), |scale| Some(scale * 1.5)).take(14).map(scaled);
    scales.find(|board| board.contains(bounds.min) && board.contains(bounds.max)).unwrap_or(bounds)
}

pub(super) fn draw(
    canvas: &mut Canvas,
    draft: &Draft,
    radius: f32,
    live: Option<(&Figure, &Creature)>,
) {
    let (palette, point, body) = (canvas.palette(), canvas.point(), &draft.body);
    draw_grid(canvas);
    if let Some(join) = draft.picked.and_then(|picked| body.joins.get(picked)) {
        canvas.band(
            body.nodes[join.ends[0]],
            body.nodes[join.ends[1]],
            10.0,
            palette.yellow.faded(0.45),
        );
    }
    Figure::of_body(body).draw(canvas, Placing::in_place(palette.blue, radius));
    for node in body.loose_nodes() {
        canvas.ring(body.nodes[node], radius + 4.0 * point, 2.0, palette.orange);
    }
    for (number, &node) in body.nodes.iter().enumerate().skip(1) {
        canvas.text(node, Align::Centre, radius * 0.95, number.to_string(), palette.background);
    }
    if body.nodes.is_empty() {
        canvas.banner("Drag to draw a muscle");
    }
    if let Some((figure, creature)) = live {
        draw_preview(canvas, figure, creature, radius);
    }
}

fn draw_grid(canvas: &mut Canvas) {
    let (near, palette) = (canvas.view().nearby(0.0), canvas.palette());
    let stride = [1.0, 5.0, 25.0, 125.0]
        .map(|times| times * GRID)
        .into_iter()
        .find(|&stride| stride > 12.0 * canvas.point());
    for (axis, stride) in [0, 1].into_iter().filter_map(|axis| Some((axis, stride?))) {
        for number in (near.min[axis] / stride) as i32..=(near.max[axis] / stride) as i32 {
            let (mut from, mut to) = (near.min, near.max);
            (from[axis], to[axis]) = (number as f32 * stride, number as f32 * stride);
            canvas.strip(from, to, 1.0, palette.shade(if number % 5 == 0 { 0.2 } else { 0.09 }));
        }
    }
    canvas
        .rectangle(Rect::new(near.min.x, near.min.y.min(0.0), near.max.x, 0.0), palette.shade(0.2));
    canvas.strip(near.min.with_y(0.0), near.max.with_y(0.0), 2.0, palette.green.faded(0.6));
}

/// Draws a small live view of the running body, so that each edit's effect is visible at once.
fn draw_preview(canvas: &mut Canvas, figure: &Figure, creature: &Creature, radius: f32) {
    let (card, palette) = (canvas.inset(vec2(230.0, 150.0)), canvas.palette());
    figure.draw_running(canvas, card, palette.blue, radius);
    let caption = format!("{} in {} beats", creature.score.distance as i64, creature.beats);
    canvas.text(
        vec2(card.min.x + 0.04 * card.width(), card.max.y - 0.09 * card.height()),
        Align::Left,
        0.075 * card.height(),
        caption,
        palette.muted,
    );
}

/// Fills the panel with the picked muscle's sliders or a hint, and any warning about the body.
pub(super) fn panel(
    InMut(panel): InMut<Panel>,
    draft: Res<Draft>,
    task: Res<Task>,
    racers: Racers,
) {
    let (body, is_open) = (&draft.body, is_open(panel.tool.as_deref()));
    if is_open {
        match draft.numbers().zip(draft.picked) {
            Some((numbers, picked)) => {
                let [from, to] = body.joins[picked].ends;
                panel.heading(format!("Muscle from {from} to {to}"));
                panel.dials(&numbers);
            }
            None => {
                panel.heading(if body.nodes.is_empty() {
                    "Your creature".to_owned()
                } else {
                    body.summary()
                });
                panel.note("Drag from a node to join it to another, or to a new one. Triangles hold their shape. Click a muscle to tune it.");
            }
        }
    }
    if !is_open && body.brain.is_some() && task.controller != Controller::Clock {
        panel.note("Click one of a creature's nodes to see its brain at work.");
    }
    if let Err(flaw) = body.check() {
        panel.warning(format!("Your creature cannot run yet: {flaw}."));
    } else if yours(&racers).is_some_and(|creature| creature.score.blew_up) {
        panel.warning("Your creature has passed the speed limit. Unless you flung it, its muscles are too strong for the step.");
    } else if is_open && body.pieces() > 1 {
        panel.warning(format!("It is in {} pieces.", body.pieces()));
    }
}
