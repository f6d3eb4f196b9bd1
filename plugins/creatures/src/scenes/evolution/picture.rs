//! Draws the replay of the evolution scene, and fills its panel.

use biotope_engine::prelude::*;
use biotope_engine::{Look, Panel};

use super::charts;
use super::replays::{Playlist, Replay, Replays, Watch};
use crate::Terrain;
use crate::scenes::breeding::{Islands, Lineage};
use crate::scenes::course::PLATFORM_TOOL;
use crate::scenes::picture::{
    COURSE_OVERVIEW, Figure, Focus, draw_flag, draw_mind, draw_scenery, draw_target,
};
use crate::scenes::task::Goal;

pub(super) fn picture(scene: Scene) -> Scene {
    scene
        .framed(frame)
        .draw(draw)
        .overlay(
            "charts",
            "Percentiles of fitness over the generations, and its histogram now.",
            charts::draw,
        )
        .overlay(
            "brain",
            "What the champion senses, and its neurons at work, if it has a brain.",
            draw_brain,
        )
        .show(&["charts", "brain"])
        .panel(panel)
}

fn frame(world: &World, look: &Look) -> Rect {
    let focus =
        world.resource::<Replays>().0.as_ref().map_or(Focus::default(), |replay| replay.focus);
    if look.tool.as_deref() == Some(PLATFORM_TOOL) { COURSE_OVERVIEW } else { focus.shot(0.38) }
}

fn draw(
    InMut(canvas): InMut<Canvas>,
    replays: Res<Replays>,
    terrain: Res<Terrain>,
    playlist: Res<Playlist>,
) {
    let Some(replay) = &replays.0 else {
        draw_scenery(canvas, &terrain);
        return canvas.banner("Every creature has blown up. Weaken the muscles.");
    };
    // Show a change to the course at once, although its first champion comes a generation later.
    let is_past = playlist.watch == Watch::Earlier && canvas.tool().is_none();
    let terrain = if is_past || replay.conditions().course.is_new_in_each_trial() {
        replay.world.resource::<Terrain>()
    } else {
        &terrain
    };
    draw_scenery(canvas, terrain);

    let (palette, goal, lead) = (canvas.palette(), replay.conditions().goal, &replay.cast[0]);
    if let Some(given) = lead.scores.get(replay.trial).filter(|_| goal == Goal::Distance) {
        let x = Figure::of_body(&lead.body).centre().x + given.distance;
        draw_flag(canvas, terrain, x, &format!("{:.1}", given.distance), palette.yellow);
    }
    draw_target(canvas, &replay.world, Figure::all_in(&replay.world).first(), terrain);
    let players = replay.players();
    let field = players.iter().zip(&replay.cast).enumerate().map(
        |(number, ((figure, creature), champion))| {
            let caption =
                format!("generation {}: {}", champion.generation, goal.caption(creature.score));
            (figure, caption, palette.series(number))
        },
    );
    Figure::draw_field(canvas, &Vec::from_iter(field), replay.conditions().physics.radius);
}

fn draw_brain(InMut(canvas): InMut<Canvas>, replays: Res<Replays>) {
    if let Some(Replay { world, .. }) = &replays.0 {
        Figure::all_in(world)
            .iter()
            .take(1)
            .for_each(|(creature, figure)| draw_mind(canvas, world, *creature, figure));
    }
}

fn panel(
    InMut(panel): InMut<Panel>,
    replays: Res<Replays>,
    playlist: Res<Playlist>,
    lineage: Res<Lineage>,
    islands: Res<Islands>,
) {
    panel.param("watch", None);
    if playlist.watch != Watch::Latest {
        let now = lineage.spreads().last().map_or(0, |spread| spread.generation);
        panel.param("from_generation", Some(0.0..=now.max(1) as f64));
    }
    if let Some(replay) = &replays.0 {
        panel.note(describe_replay(replay));
    }
    for (body, age) in islands.shapes().skip(1) {
        panel.note(format!("New shape, age {age}: {}", body.summary()));
    }
}

/// Describes the replay and its progress, for the panel.
fn describe_replay(replay: &Replay) -> String {
    let (lead, beats) = (&replay.cast[0], replay.conditions().beats);
    if replay.manual_target_until.is_some() {
        return format!("{}\nFollowing your target", lead.body.summary());
    }
    let progress = format!("beat {} of {beats}", replay.beat());
    match lead.scores.get(replay.trial).filter(|_| replay.cast.len() == 1) {
        Some(&given) => format!(
            "{}\nTrial {} of {} scored {:.1}\nReplaying {progress}",
            lead.body.summary(),
            replay.trial + 1,
            lead.scores.len(),
            lead.conditions.goal.measure(given)
        ),
        None => format!("{} champions, {progress}", replay.cast.len()),
    }
}
