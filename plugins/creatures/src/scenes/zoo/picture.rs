//! Draws the zoo's grid of elites, and animates a race between two of them beside it.

use biotope_engine::Playback;
use biotope_engine::canvas::Align;
use biotope_engine::prelude::*;
use biotope_genetics::Archive;

use super::{Animal, Chosen, Fauna, Search};
use crate::scenes::picture::{Figure, Placing};
use crate::{Creature, CreaturesPlugin, Physics};

/// The size of the whole picture, in world units.
const BOARD: Vec2 = vec2(960.0, 600.0);
/// The area of the grid of elites.
const GRID: Rect = Rect { min: vec2(52.0, 46.0), max: vec2(582.0, 570.0) };

/// The cards in which the chosen animal and the fastest animal run, in that order.
const LANES: [Rect; 2] = [
    Rect { min: vec2(602.0, 316.0), max: vec2(948.0, 570.0) },
    Rect { min: vec2(602.0, 46.0), max: vec2(948.0, 300.0) },
];

/// The number of ticks for which the end of a race stays on screen.
const END_PAUSE_TICKS: u32 = 60;

/// The beat that is shown in a still picture, and the length of a race that the user did not
/// choose.
const STILL_BEAT: u32 = 300;

pub(super) fn picture(scene: Scene) -> Scene {
    scene
        .board(BOARD)
        .build(|app| _ = app.init_resource::<Heat>())
        .tool("race", "Click a cell to race its animal against the fastest.", choose)
        .default_tool()
        .animate(animate)
        .draw(draw_grid)
        .draw(draw_race)
}

/// The race on screen. It runs in a separate `World`, which is not part of the run's state.
#[derive(Resource, Default)]
struct Heat {
    world: World,
    /// The value of `Chosen` when this race started.
    chosen: Option<[f64; 2]>,
    /// The measures of the animal in each lane.
    runners: Vec<Vec<f64>>,
    ticks: u32,
    /// The number of races started, which seeds the choice of a random challenger.
    number: usize,
}

/// The race tool: chooses the clicked cell, if it has an animal.
fn choose(In(gesture): In<Gesture>, mut chosen: ResMut<Chosen>, archive: Res<Archive<Fauna>>) {
    let share = (gesture.at - GRID.min) / GRID.size();
    let measures = [0, 1].map(|axis| {
        let own = &archive.axes()[axis];
        let middle =
            ((f64::from(share[axis]) * f64::from(own.cells)).floor() + 0.5) / f64::from(own.cells);
        own.range.start + middle * (own.range.end - own.range.start)
    });
    if GRID.contains(gesture.at) && archive.get(&measures).is_some() {
        chosen.0 = Some(measures);
    }
}

fn animate(
    In(playback): In<Playback>,
    mut heat: ResMut<Heat>,
    archive: Res<Archive<Fauna>>,
    chosen: Res<Chosen>,
    search: Res<Search>,
) {
    let (ticks, is_still) = match playback {
        Playback::Advance(ticks) => (ticks, false),
        _ => (STILL_BEAT, true),
    };
    // Until the user chooses a cell, random elites take short turns.
    let length = if chosen.0.is_some() {
        search.beats + END_PAUSE_TICKS
    } else {
        search.beats.min(STILL_BEAT)
    };
    if is_still || heat.runners.is_empty() || heat.chosen != chosen.0 || heat.ticks >= length {
        let number = if is_still { 0 } else { heat.number.wrapping_add(1) };
        let in_turn = || archive.pick(&mut biotope_engine::Stream::seeded(number as u64));
        let challenger = chosen.0.and_then(|measures| archive.get(&measures)).or_else(in_turn);
        let mut app = App::empty();
        app.add_plugins(CreaturesPlugin);
        *heat = Heat {
            world: std::mem::take(app.world_mut()),
            chosen: chosen.0,
            runners: Vec::new(),
            ticks: 0,
            number,
        };
        for elite in challenger.into_iter().chain(archive.best()) {
            elite.gene.0[0].body.spawn(&mut heat.world, elite.gene.0[0].noise);
            heat.runners.push(elite.measures.clone());
        }
    }
    for _ in 0..ticks {
        if heat.ticks < search.beats {
            heat.world.run_schedule(Step);
        }
        heat.ticks += 1;
    }
}

/// Returns the area of a cell of the grid. `cell` gives the cell's index along each axis.
fn cell_area(archive: &Archive<Fauna>, cell: impl Fn(usize) -> u32) -> Rect {
    let size = GRID.size() / Vec2::from([0, 1].map(|axis| archive.axes()[axis].cells as f32));
    let corner = GRID.min + size * Vec2::from([0, 1].map(|axis| cell(axis) as f32));
    Rect::from_corners(corner, corner + size).inflate(-0.025 * size.min_element())
}

fn lane_colour(canvas: &Canvas, lane: usize) -> Colour {
    [canvas.palette().pink, canvas.palette().yellow][lane]
}

fn draw_grid(
    InMut(canvas): InMut<Canvas>,
    archive: Res<Archive<Fauna>>,
    search: Res<Search>,
    heat: Res<Heat>,
) {
    let (palette, axes) = (canvas.palette(), archive.axes());
    let area_of = |measures: &[f64]| cell_area(&archive, |axis| axes[axis].cell(measures[axis]));
    for cell in 0..axes[0].cells * axes[1].cells {
        let area = cell_area(&archive, |axis| [cell % axes[0].cells, cell / axes[0].cells][axis]);
        canvas.tile(area, 4.0, palette.shade(0.05));
    }
    let best = archive.best().map_or(0.0, |best| best.fitness.0).max(1.0);
    for elite in archive.elites() {
        let (area, share) = (area_of(&elite.measures), (elite.fitness.0 / best).max(0.0) as f32);
        let colour = palette.blue.mixed(palette.green, share);
        canvas.tile(area, 4.0, palette.shade(0.1).mixed(colour, 0.05 + 0.4 * share));
        draw_portrait(canvas, &elite.gene.0[0], area, colour.mixed(palette.ink, 0.25));
        let height = 0.17 * area.size().min_element();
        canvas.text(
            area.max - vec2(0.3, 0.8) * height,
            Align::Right,
            height,
            (elite.fitness.0 as i64).to_string(),
            palette.ink.faded(0.75),
        );
    }
    for (lane, measures) in heat.runners.iter().enumerate() {
        canvas.outline(area_of(measures), 2.0, lane_colour(canvas, lane));
    }
    for (axis, own) in axes.iter().enumerate() {
        for line in (0..=own.cells).step_by(own.cells.div_ceil(8) as usize) {
            let share = f64::from(line) / f64::from(own.cells);
            let value = own.range.start + share * (own.range.end - own.range.start);
            let mut place = GRID.min - vec2(8.0, 10.0);
            place[axis] = GRID.min[axis] + share as f32 * GRID.size()[axis];
            canvas.text(
                place,
                [Align::Centre, Align::Right][axis],
                11.0,
                ((value * 100.0).round() / 100.0).to_string(),
                palette.muted,
            );
        }
    }
    canvas.text(
        vec2(GRID.center().x, GRID.min.y - 30.0),
        Align::Centre,
        13.0,
        search.across.title(),
        palette.ink,
    );
    canvas.text(
        vec2(GRID.min.x - 30.0, GRID.max.y + 17.0),
        Align::Left,
        13.0,
        search.up.title(),
        palette.ink,
    );
}

/// Draws an animal in its final pose. Small animals are magnified, but still look smaller than
/// large ones.
fn draw_portrait(canvas: &mut Canvas, animal: &Animal, area: Rect, colour: Colour) {
    let mut figure = Figure::of_body(&animal.body);
    figure.nodes.clone_from(&animal.pose);
    let (radius, bounds) = (Physics::default().radius, figure.bounds());
    let scale =
        (area.size() * vec2(0.92, 0.76) / (bounds.size() + 2.0 * radius + 30.0)).min_element();
    let shift = area.center() - vec2(0.0, 0.09 * area.height()) - bounds.center() * scale;
    figure.draw(canvas, Placing { colour, radius, scale, shift, haze: 0.0 });
}

fn draw_race(InMut(canvas): InMut<Canvas>, heat: Res<Heat>, search: Res<Search>) {
    let (palette, figures) = (canvas.palette(), Figure::all_in(&heat.world));
    let distance = |creature: Entity| {
        heat.world.get::<Creature>(creature).map_or(0.0, |own| own.score.distance)
    };
    let longest = figures.iter().map(|(creature, _)| distance(*creature)).fold(300.0, f32::max);
    let titles =
        [if heat.chosen.is_some() { "Your choice" } else { "One of the others" }, "The fastest"];
    for (lane, (creature, figure)) in figures.iter().enumerate().take(LANES.len()) {
        let (card, colour) = (LANES[lane], lane_colour(canvas, lane));
        canvas.card(card, 8.0);
        figure.draw_running(
            canvas,
            Rect { max: card.max - Vec2::Y * 44.0, ..card },
            colour,
            Physics::default().radius,
        );
        let (left, right, y) = (card.min.x + 14.0, card.max.x - 14.0, card.max.y - 18.0);
        let progress =
            format!("{:.0} in {} beats", distance(*creature), heat.ticks.min(search.beats));
        canvas.text(vec2(left, y), Align::Left, 14.0, titles[lane], colour);
        canvas.text(vec2(right, y), Align::Right, 13.0, progress, palette.muted);
        let bar = |share: f32| {
            Rect::new(left, y - 21.0, left + share.max(0.01) * (right - left), y - 17.0)
        };
        canvas.tile(bar(1.0), 2.0, palette.shade(0.25));
        canvas.tile(bar(distance(*creature) / longest), 2.0, colour);
    }
}
