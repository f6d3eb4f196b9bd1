//! Frames and draws the race, or the drawing board while an editing tool is active.

use biotope_engine::Look;
use biotope_engine::prelude::*;

use super::editor::Draft;
use super::{Racer, drawing_board};
use crate::scenes::course::PLATFORM_TOOL;
use crate::scenes::picture::{
    COURSE_OVERVIEW, Figure, draw_mind, draw_scenery, draw_target, draw_track,
};
use crate::scenes::task::{Goal, Task};
use crate::{Creature, MuscleNode, Physics, Terrain};

pub(super) fn picture(scene: Scene) -> Scene {
    scene.framed(frame).draw(draw).panel(drawing_board::panel)
}

fn frame(world: &World, look: &Look) -> Rect {
    match look.tool.as_deref() {
        Some(PLATFORM_TOOL) => COURSE_OVERVIEW,
        tool if drawing_board::is_open(tool) => {
            drawing_board::frame(&world.resource::<Draft>().body)
        }
        _ => super::chosen_focus(world).shot(0.28),
    }
}

fn draw(InMut(canvas): InMut<Canvas>, world: &World) {
    let (figures, radius, palette) =
        (Figure::all_in(world), world.resource::<Physics>().radius, canvas.palette());
    let racers: Vec<(&Figure, &Racer, &Creature)> = figures
        .iter()
        .filter_map(|(entity, figure)| Some((figure, world.get(*entity)?, world.get(*entity)?)))
        .collect();
    if drawing_board::is_open(canvas.tool()) {
        let yours = racers.iter().find(|(_, racer, _)| racer.number == 0);
        let live = yours.map(|&(figure, _, creature)| (figure, creature));
        return drawing_board::draw(canvas, world.resource::<Draft>(), radius, live);
    }
    draw_scenery(canvas, world.resource::<Terrain>());
    let is_chase = world.resource::<Task>().goal == Goal::Chase;
    draw_target(canvas, world, figures.first(), world.resource::<Terrain>());
    let colour = |racer: &Racer| palette.series(racer.number as usize);
    let captioned = racers.iter().map(|&(figure, racer, creature)| {
        let caption = match racer.finished {
            _ if is_chase => format!("{}: {}", racer.name, Goal::Chase.caption(creature.score)),
            Some(beats) => format!("{} finished in {beats} beats", racer.name),
            None => format!("{} {}", racer.name, creature.score.distance as i64),
        };
        (figure, caption, colour(racer))
    });
    Figure::draw_field(canvas, &Vec::from_iter(captioned), radius);
    let selected = canvas.selected().and_then(|node| world.get::<MuscleNode>(node));
    let is_selected =
        |creature: Entity| selected.is_some_and(|node| world.get(creature) == Some(&node.creature));
    if let Some((creature, figure)) = figures.iter().find(|(creature, _)| is_selected(*creature)) {
        draw_mind(canvas, world, *creature, figure);
    }
    draw_track(
        canvas,
        racers.iter().map(|(_, racer, creature)| (creature.score.distance, colour(racer))),
    );
}
