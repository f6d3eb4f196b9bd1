//! Draws the ecosystem's grass, rivers and animals, and frames the camera.

use biotope_automata::Meadow;
use biotope_engine::Look;
use biotope_engine::canvas::PixelField;
use biotope_engine::prelude::*;
use biotope_steering::parts::obstacles;

use super::animal::{Build, Kind};
use super::appearance::{colour_of, length_of};
use super::history::History;
use super::land::{Rivers, Water};
use super::{charts, portrait};

const CHARTS: &str = "charts";

/// The size of the view around an animal that the camera follows, in world units.
const CLOSE_UP: Vec2 = vec2(620.0, 330.0);

/// The most pixels along a side of the picture of the grass.
const MAX_GRASS_SIDE: usize = 700;

pub(super) fn picture(scene: Scene) -> Scene {
    scene
        .framed(frame)
        .draw(draw_grass)
        .draw(draw_rivers)
        .with(obstacles::<Kind>(5))
        .draw(draw_animals)
        .overlay(
            CHARTS,
            "Hunters against grazers, and how size, speed and sight have spread over time.",
            charts::draw,
        )
        .show(&[CHARTS])
        .with(portrait::portrait)
        .draw(draw_extinction)
}

/// Returns the area to show: a close-up of the selected animal, or else the arena and any charts.
fn frame(world: &World, look: &Look) -> Rect {
    let arena = world.resource::<Arena>();
    let followed = look.selected.and_then(|id| {
        let mut animals = world.try_query_filtered::<(&Id, &Position), With<Kind>>()?;
        animals.iter(world).find(|(own, _)| **own == id).map(|(_, at)| at.0)
    });
    match followed {
        Some(at) => Rect::from_center_size(at, CLOSE_UP),
        None if look.overlays.contains(&CHARTS.into()) => arena.bounds().union(charts::area(arena)),
        None => arena.bounds(),
    }
}

/// Draws the visible part of the meadow as a pixel field. Heaped food is tinted yellow.
fn draw_grass(InMut(canvas): InMut<Canvas>, meadow: Res<Meadow>, arena: Res<Arena>) {
    let (cell, palette) = (meadow.cell_size(), canvas.palette());
    let near = canvas.view().nearby(cell.x).intersect(arena.bounds());
    let (first, last) = ((near.min / cell).floor(), (near.max / cell).ceil());
    if near.is_empty() || !(last - first).is_finite() {
        return;
    }
    let [columns, rows] =
        (last - first).to_array().map(|cells| (cells as usize).clamp(1, MAX_GRASS_SIDE));
    let area = Rect::from_corners(first * cell, (last * cell).min(arena.size()));
    let (mut field, pixel) = (
        PixelField::new(area, columns, rows).smoothed(true),
        area.size() / vec2(columns as f32, rows as f32),
    );
    let (soil, grass) = (
        palette.background.mixed(palette.orange, 0.07),
        palette.background.mixed(palette.green.mixed(palette.yellow, 0.22), 0.46),
    );
    for (row, pixels) in field.pixels_mut().chunks_mut(columns).enumerate() {
        for (column, own) in pixels.iter_mut().enumerate() {
            let level = meadow.at(vec2(area.min.x, area.max.y)
                + (vec2(column as f32, row as f32) + 0.5) * vec2(pixel.x, -pixel.y));
            let cover = f32::from(level) / f32::from(Meadow::FULL);
            *own =
                soil.mixed(grass, cover * 1.25).mixed(palette.yellow, 0.3 * (cover - 1.0).min(1.5));
        }
    }
    canvas.field(field);
}

/// Draws the rivers, with ripples that drift with the current.
fn draw_rivers(
    InMut(canvas): InMut<Canvas>,
    water: Res<Water>,
    arena: Res<Arena>,
    clock: Res<Clock>,
    random: Random,
) {
    let (rivers, palette) = (Rivers::of(&arena, &random), canvas.palette());
    let (near, stride) =
        (canvas.view().nearby(water.river_width), 0.2_f32.max(1.5 * canvas.point()));
    if water.river_width == 0.0 {
        return;
    }
    let blue = palette.background.mixed(palette.blue, 0.24);
    for base in (0..(arena.height / rivers.repeat.y).round() as u32)
        .map(|number| number as f32 * rivers.repeat.y)
    {
        if base > near.max.y || base + rivers.repeat.y < near.min.y {
            continue;
        }
        // Draw vertical slices, so that the river ends squarely at the arena's edge.
        let slices = (near.min.x.max(0.0) / stride) as u32
            ..(near.max.x.min(arena.width) / stride).ceil() as u32;
        for left in slices.map(|slice| slice as f32 * stride) {
            let (right, (y, way)) =
                ((left + stride * 1.3).min(arena.width), rivers.middle(left + stride / 2.0));
            let half = water.river_width / 2.0 / way.x;
            canvas.rectangle(Rect::new(left, base + y - half, right, base + y + half), blue);
        }
        let mut stream = random.fixed_stream("ripples", Id(base as u64));
        for _ in 0..if canvas.point() < 4.0 { (arena.width / 14.0) as u32 } else { 0 } {
            let (start, across) = (stream.range(0.0..arena.width), stream.range(-0.8..0.8));
            let gone =
                clock.step as f64 * f64::from(water.current * 0.85 * (1.0 - 0.7 * across * across));
            let x = (f64::from(start) + gone).rem_euclid(arena.width.into()) as f32;
            let (y, way) = rivers.middle(x);
            let at = vec2(x, base + y + across * water.river_width / 2.0 / way.x);
            if near.contains(at) && (7.0..arena.width - 7.0).contains(&x) {
                canvas.line(at - way * 7.0, at + way * 7.0, 1.0, blue.mixed(palette.blue, 0.4));
            }
        }
    }
}

/// Draws the visible animals as darts. When they are too many or too small, all are drawn as
/// specks, and only hunters also get darts.
fn draw_animals(
    InMut(canvas): InMut<Canvas>,
    animals: Query<(&Kind, &Position, &Velocity, &Build)>,
) {
    let (near, palette) = (canvas.view().nearby(40.0), canvas.palette());
    let seen = || animals.iter().filter(|(_, at, ..)| near.contains(at.0));
    let is_speckled = canvas.point() > 8.0 || seen().nth(canvas.shape_budget()).is_some();
    if is_speckled {
        canvas.speckle(
            seen().map(|(&kind, at, _, build)| (at.0, colour_of(kind, build.hue, &palette))),
        );
    }
    for wanted in [Kind::Grazer, Kind::Hunter].into_iter().skip(is_speckled.into()) {
        for (&kind, at, velocity, build) in
            seen().filter(|(kind, ..)| **kind == wanted).take(canvas.shape_budget())
        {
            canvas.dart(
                at.0,
                velocity.0,
                length_of(kind, build.size),
                colour_of(kind, build.hue, &palette),
            );
        }
    }
}

/// Shows a banner if either species has died out.
fn draw_extinction(InMut(canvas): InMut<Canvas>, history: Res<History>, kinds: Query<&Kind>) {
    let end = |kind: Kind| {
        history.last_seen[kind as usize].filter(|_| !kinds.iter().any(|own| *own == kind))
    };
    match [Kind::Grazer, Kind::Hunter].map(end) {
        [Some(grazers), Some(hunters)] => canvas.banner(&format!(
            "Extinct: the grazers since step {grazers}, and the hunters since {hunters}"
        )),
        [Some(step), None] => canvas.banner(&format!("The grazers died out at step {step}")),
        [None, Some(step)] => canvas.banner(&format!("The hunters died out at step {step}")),
        [None, None] => {}
    }
}
