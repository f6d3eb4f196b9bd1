//! Draws a creature's target, its senses and its neural network.

use biotope_engine::canvas::Align;
use biotope_engine::prelude::*;
use biotope_neural::draw_graph_network;

use super::Figure;
use super::scenery::surface;
use crate::brain::{Layout, RAY_DISTANCES, TARGET_INPUT};
use crate::chase::REACH;
use crate::{Brain, CreatureTarget, Physics, Terrain, Thoughts};

/// The size of the brain's card, in points.
const CARD: Vec2 = vec2(290.0, 210.0);

/// Draws a beacon at a creature's target, if it has one.
pub(crate) fn draw_target(
    canvas: &mut Canvas,
    world: &World,
    chaser: Option<&(Entity, Figure)>,
    terrain: &Terrain,
) {
    let Some((target, figure)) =
        chaser.and_then(|(entity, figure)| Some((world.get::<CreatureTarget>(*entity)?, figure)))
    else {
        return;
    };
    let foot = if terrain.is_water {
        vec2(target.0, figure.centre().y - 45.0)
    } else {
        surface(terrain, target.0)
    };
    let (colour, centre) = (canvas.palette().yellow, foot + Vec2::Y * 45.0);
    canvas.line(foot, centre, 1.5, colour.faded(0.5));
    canvas.disc(centre, REACH, colour.faded(0.1));
    canvas.ring(centre, 14.0, 2.0, colour);
    canvas.disc(centre, 7.0, colour);
}

/// Marks a creature's senses in the world, and draws its network on a card. Does nothing for a
/// creature with no brain.
pub(crate) fn draw_mind(canvas: &mut Canvas, world: &World, creature: Entity, figure: &Figure) {
    let Some((Brain { network, .. }, Thoughts(activity))) =
        world.get(creature).zip(world.get(creature))
    else {
        return;
    };
    let layout = Layout { nodes: figure.nodes.len(), muscles: network.outputs() };
    let sensed = |input: usize| activity.values().get(input).copied().unwrap_or(0.0);
    let (palette, terrain, centre) =
        (canvas.palette(), world.resource::<Terrain>(), figure.centre());
    for (ray, reach) in (TARGET_INPUT + 3..).zip(RAY_DISTANCES).filter(|_| !terrain.is_water) {
        let end = surface(terrain, centre.x + sensed(TARGET_INPUT) * reach);
        canvas.line(centre, end, 1.0, palette.green.faded(0.35 + 0.6 * sensed(ray).abs()));
        canvas.disc(end, 2.5, palette.green);
    }
    for (node, &place) in figure.nodes.iter().enumerate() {
        if sensed(layout.contact(node)) > 0.0 {
            canvas.ring(place, world.resource::<Physics>().radius + 3.0, 2.0, palette.green);
        }
    }
    canvas.arrow(centre, vec2(sensed(2), sensed(3)) * 22.0, 1.5, palette.ink);
    if world.get::<CreatureTarget>(creature).is_some() {
        canvas.arrow(centre, Vec2::X * sensed(TARGET_INPUT) * 60.0, 2.0, palette.yellow);
    }

    let (visible, point) = (canvas.view().visible(), canvas.point());
    let scale = point * (canvas.view().size() * vec2(0.34, 0.36) / CARD).min_element().min(1.0);
    let corner = visible.max - 12.0 * point;
    let card = Rect::from_corners(corner, corner - CARD * scale);
    canvas.card(card, 8.0 * scale);
    let area =
        Rect { min: card.min + vec2(66.0, 8.0) * scale, max: card.max - vec2(16.0, 24.0) * scale };
    let places = draw_graph_network(canvas, area, network, activity);
    let groups = [
        (0, TARGET_INPUT - 1, "rhythm"),
        (TARGET_INPUT, TARGET_INPUT + 5, "way, rays"),
        (layout.contact(0), layout.length(0) - 1, "touch"),
        (layout.length(0), layout.senses() - 1, "lengths"),
    ];
    for (first, last, name) in groups {
        if let Some((first, last)) = places.get(first).zip(places.get(last)) {
            canvas.text(
                first.midpoint(*last) - Vec2::X * 9.0 * scale,
                Align::Right,
                10.5 * scale,
                name,
                palette.muted,
            );
        }
    }
    let heading = card.max.y - 13.0 * scale;
    let title = format!("Brain: {} hidden, {} links", network.hidden(), network.synapses().len());
    canvas.text(
        vec2(card.min.x + 10.0 * scale, heading),
        Align::Left,
        11.5 * scale,
        title,
        palette.ink,
    );
    canvas.text(
        vec2(card.max.x - 10.0 * scale, heading),
        Align::Right,
        10.5 * scale,
        "muscles",
        palette.muted,
    );
}
