//! Scene part: a flow field with a choice of patterns, which the user can paint over.

use std::collections::BTreeMap;

use biotope_engine::Perlin;
use biotope_engine::canvas::PixelField;
use biotope_engine::math::{direction, direction_in_turns};
use biotope_engine::prelude::*;
use serde::{Deserialize, Serialize};

use super::picture::Shades;
use crate::FlowField;
use crate::behaviours::{MAX_SIDE, fraction_along};

#[derive(Choice, Clone, Copy, PartialEq)]
enum Pattern {
    Perlin,
    Uniform,
    Random,
    Inward,
    Swirl,
    Image,
    Painted,
}

#[derive(Resource, Params, Clone)]
#[params(group = "Field")]
pub(crate) struct Weather {
    /// What fills the field. An image's runs from dark to light; a painted one starts empty.
    #[param(default = Pattern::Perlin)]
    field: Pattern,
    /// Turns every vector but the painted ones. At 90, an image's flow follows its contours.
    #[param(default = 0.0, limits = -360.0..=360.0, slider = -180.0..=180.0, unit = "degrees")]
    turn: f32,
    /// The size of the swirls in Perlin noise.
    #[param(default = 520.0, limits = 1.0..=1e6, slider = 50.0..=2000.0, log, unit = "units")]
    swirl_size: f32,
    /// How fast Perlin noise changes: time is its third dimension.
    #[param(default = 0.5, limits = 0.0..=1000.0, slider = 0.0..=5.0, unit = "per 1000 steps")]
    evolve: f32,
    /// The size of a cell. A field has at most 512 along a side.
    #[param(default = 20.0, limits = 0.01..=1e6, slider = 4.0..=100.0, unit = "units", restart)]
    cell_size: f32,
    /// The radius of the brush and the eraser.
    #[param(default = 40.0, limits = 0.0..=1e6, slider = 5.0..=200.0, unit = "units")]
    brush: f32,
}

/// The field's saved state. Everything else is derived from the parameters.
#[derive(Resource, Default, Serialize, Deserialize)]
struct Memory {
    /// The noise's third coordinate.
    time: f64,
    /// The painted vectors, by cell index.
    paint: BTreeMap<usize, Vec2>,
}

/// Adds the [`FlowField`] resource, its parameters and its tools. Drawing is left to the scene.
pub(crate) fn part(scene: Scene) -> Scene {
    scene
        .params(Weather::default())
        .build(|app| {
            let world = app.world();
            let field = FlowField::new(
                world.resource::<Arena>().bounds(),
                world.resource::<Weather>().cell_size,
            );
            app.insert_resource(field)
                .init_resource::<Memory>()
                .init_resource::<Shades>()
                .save_resource::<Memory>("field")
                .add_systems(
                    Step,
                    (fill.in_set(Stage::Index), advance_time.in_set(Stage::Measure))
                        .run_if(is_followed),
                );
        })
        .tool("paint", "Drag to comb the field the way that you move.", paint)
        .tool("unpaint", "Drag to wipe the paint off.", unpaint)
}

fn is_followed(
    followers: Query<(), With<crate::FollowFlow>>,
    agents: Query<(), With<crate::Steering>>,
) -> bool {
    // With no agents at all, keep updating the field so that it can still be drawn.
    !followers.is_empty() || agents.is_empty()
}

fn fill(
    mut field: ResMut<FlowField>,
    weather: Res<Weather>,
    memory: Res<Memory>,
    shades: Res<Shades>,
    arena: Res<Arena>,
    workers: Res<Workers>,
    random: Random,
) {
    if !weather.is_changed() && !memory.is_changed() {
        return;
    }
    let (turn, cell, middle) =
        (direction(weather.turn.to_radians()), field.cell_size(), arena.size() / 2.0);
    let mut fill_with = |base: &(dyn Fn(usize, Vec2) -> Vec2 + Sync)| {
        field.fill(&workers, |number, centre| turn.rotate(base(number, centre)));
    };
    match weather.field {
        Pattern::Uniform => fill_with(&|_, _| Vec2::X),
        Pattern::Random => {
            fill_with(&|number, _| random.fixed_stream("cell", Id(number as u64)).direction());
        }
        Pattern::Inward => fill_with(&|_, centre| (middle - centre).normalize_or_zero()),
        Pattern::Swirl => fill_with(&|_, centre| (centre - middle).perp().normalize_or_zero()),
        Pattern::Image => fill_with(&|_, centre| shades.slope(centre, cell, &arena)),
        Pattern::Painted => fill_with(&|_, _| Vec2::ZERO),
        Pattern::Perlin => {
            let noise = Perlin::new(random.fixed_stream("field", Id::default()));
            fill_with_noise(&mut field, &noise, memory.time, &weather, &workers);
        }
    }
    memory.paint.iter().for_each(|(&number, &vector)| field.set(number, vector));
}

fn fill_with_noise(
    field: &mut FlowField,
    noise: &Perlin,
    time: f64,
    weather: &Weather,
    workers: &Workers,
) {
    let (spacing, turn) = (field.cell_size().x / weather.swirl_size, weather.turn / 360.0);
    field.fill_rows(workers, |_, centre, vectors| {
        let start = (centre / weather.swirl_size).as_dvec2();
        let values = &mut [0.0; MAX_SIDE][..vectors.len()];
        noise.evenly_along([start.x, start.y, time], spacing.into(), values);
        for (vector, value) in vectors.iter_mut().zip(values) {
            // The noise is uniform from -1 to 1, which is two whole turns, so the field has no
            // preferred direction.
            *vector = direction_in_turns(*value + turn);
        }
    });
}

fn advance_time(mut memory: ResMut<Memory>, weather: Res<Weather>) {
    if weather.field == Pattern::Perlin && weather.evolve > 0.0 {
        memory.time += f64::from(weather.evolve) / 1000.0;
    }
}

/// The indices of the cells that a brush stroke touches.
fn under_brush(
    gesture: Gesture,
    field: &FlowField,
    weather: &Weather,
) -> impl Iterator<Item = usize> {
    let (from, to) = (gesture.from.unwrap_or(gesture.at), gesture.at);
    let reach = weather.brush.max(field.cell_size().length() / 2.0);
    let is_touched = move |centre: Vec2| {
        centre.distance(from.lerp(to, fraction_along(from, to, centre))) <= reach
    };
    field
        .cells()
        .enumerate()
        .filter(move |(_, (centre, _))| is_touched(*centre))
        .map(|(number, _)| number)
}

fn paint(
    In(gesture): In<Gesture>,
    mut memory: ResMut<Memory>,
    field: Res<FlowField>,
    weather: Res<Weather>,
) {
    if let Some(stroke) = gesture.from.and_then(|from| (gesture.at - from).try_normalize()) {
        for number in under_brush(gesture, &field, &weather) {
            // Blending with the last stroke smooths out the pointer's whole-pixel steps.
            let painted = memory.paint.entry(number).or_insert(stroke);
            *painted = painted.lerp(stroke, 0.35).normalize_or(stroke);
        }
    }
}

fn unpaint(
    In(gesture): In<Gesture>,
    mut memory: ResMut<Memory>,
    field: Res<FlowField>,
    weather: Res<Weather>,
) {
    for number in under_brush(gesture, &field, &weather) {
        memory.paint.remove(&number);
    }
}

/// Draws an arrow for each cell, or for every few cells where they are small on screen.
pub(crate) fn draw_arrows(canvas: &mut Canvas, field: &FlowField) {
    let cell = field.cell_size().min_element();
    let every = (18.0 * canvas.point() / cell).ceil().max(1.0) as usize;
    let (colour, length) = (canvas.palette().muted.faded(0.5), cell * every as f32 * 0.6);
    let (visible, columns) = (canvas.view().nearby(length), field.size()[0]);
    for (number, (centre, vector)) in field.cells().enumerate() {
        if (number % columns).is_multiple_of(every)
            && (number / columns).is_multiple_of(every)
            && visible.contains(centre)
        {
            canvas.arrow(centre - vector * length / 2.0, vector * length, 1.0, colour);
        }
    }
}

/// Draws the source picture faintly, if the field's pattern is `Image`.
pub(crate) fn draw_picture(
    InMut(canvas): InMut<Canvas>,
    shades: Res<Shades>,
    weather: Res<Weather>,
    arena: Res<Arena>,
) {
    if weather.field == Pattern::Image {
        let mut picture = PixelField::new(arena.bounds(), shades.columns, shades.rows);
        for (pixel, &level) in picture.pixels_mut().iter_mut().zip(shades.levels.iter()) {
            *pixel =
                canvas.palette().background.mixed(Colour::hex(0x01_01_01 * level as u32), 0.22);
        }
        canvas.field(picture);
    }
}
