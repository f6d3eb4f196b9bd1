//! Draws the `neat` scene: the champion's network, a playback of its task, and the species'
//! history.

use std::collections::BTreeMap;

use biotope_engine::Playback;
use biotope_engine::canvas::{Align, PixelField};
use biotope_engine::prelude::*;

use super::cart::{Cart, POLES, TRACK_HALF_LENGTH};
use super::task::{Task, XOR, steer};
use super::{Problem, Search};
use crate::scenes::BOARD;
use crate::{Activity, GraphNetwork, draw_graph_network};

const NETWORK: Rect = Rect { min: vec2(20.0, 175.0), max: vec2(470.0, 505.0) };
const STAGE: Rect = Rect { min: vec2(490.0, 175.0), max: vec2(940.0, 505.0) };
const SPECIES: Rect = Rect { min: vec2(20.0, 30.0), max: vec2(940.0, 135.0) };

/// Number of animation ticks for which each XOR case, or a fallen pole, stays on screen.
const PAUSE: u32 = 45;

pub(super) fn picture(scene: Scene) -> Scene {
    scene
        .board(BOARD)
        .build(|app| _ = app.init_resource::<Demonstration>())
        .animate(animate)
        .draw(draw_network)
        .draw(draw_task)
        .draw(draw_species)
}

/// An animation of the champion performing its task. It is not part of the run's state.
#[derive(Resource)]
struct Demonstration {
    /// The network that pushes the cart.
    controller: Option<GraphNetwork>,
    activity: Activity,
    cart: Cart,
    /// The latest force on the cart, in newtons.
    force: f64,
    /// Animation ticks since the demonstration started.
    ticks: u32,
    /// Animation ticks for which the poles have been balanced.
    balanced: u32,
}

impl Default for Demonstration {
    fn default() -> Self {
        Self {
            controller: None,
            activity: Activity::default(),
            cart: Cart::START,
            force: 0.0,
            ticks: 0,
            balanced: 0,
        }
    }
}

impl Demonstration {
    fn xor_case(&self) -> usize {
        (3 + self.ticks / PAUSE) as usize % XOR.len()
    }
}

fn animate(
    In(playback): In<Playback>,
    mut shown: ResMut<Demonstration>,
    search: Res<Search>,
    problem: Res<Problem>,
) {
    let (shown, champion) = (&mut *shown, &search.champion);
    let ticks = match playback {
        Playback::Advance(ticks) => ticks,
        _ => {
            *shown = Demonstration::default();
            PAUSE / 2
        }
    };
    if problem.task == Task::Xor {
        shown.ticks = (shown.ticks + ticks) % (4 * PAUSE);
        shown.activity.clear();
        champion.run(&XOR[shown.xor_case()].0, &mut shown.activity);
        return;
    }
    if shown.controller.as_ref() != Some(champion) || shown.ticks - shown.balanced > PAUSE {
        *shown = Demonstration { controller: Some(champion.clone()), ..Demonstration::default() };
    }
    for _ in 0..ticks {
        shown.ticks = shown.ticks.saturating_add(1);
        if !shown.cart.has_failed() {
            shown.force = steer(&mut shown.cart, champion, &mut shown.activity);
            shown.balanced = shown.ticks;
        }
    }
}

/// Draws a card with a title, and a remark in its top right corner.
fn titled_card(canvas: &mut Canvas, area: Rect, title: &str, remark: String, colour: Colour) {
    canvas.card(area, 8.0);
    let y = area.max.y - 20.0;
    canvas.text(vec2(area.min.x + 16.0, y), Align::Left, 15.0, title, canvas.palette().ink);
    canvas.text(vec2(area.max.x - 16.0, y), Align::Right, 13.0, remark, colour);
}

fn draw_network(
    InMut(canvas): InMut<Canvas>,
    search: Res<Search>,
    problem: Res<Problem>,
    shown: Res<Demonstration>,
) {
    let (network, muted, names) =
        (&search.champion, canvas.palette().muted, problem.task.input_names());
    let size = format!("{} hidden, {} links", network.hidden(), network.synapses().len());
    titled_card(canvas, NETWORK, "The champion", size, muted);
    let margin = if problem.task == Task::Xor { 60.0 } else { 105.0 };
    let area = Rect { min: NETWORK.min + vec2(margin, 14.0), max: NETWORK.max - vec2(50.0, 44.0) };
    let places = draw_graph_network(canvas, area, network, &shown.activity);
    for (place, &name) in places.iter().zip(names) {
        canvas.text(*place - Vec2::X * 20.0, Align::Right, 13.0, name, muted);
    }
    let output = if problem.task == Task::Xor { "answer" } else { "push" };
    canvas.text(vec2(area.max.x, area.center().y - 28.0), Align::Centre, 13.0, output, muted);
}

fn draw_task(
    InMut(canvas): InMut<Canvas>,
    search: Res<Search>,
    problem: Res<Problem>,
    shown: Res<Demonstration>,
) {
    let palette = canvas.palette();
    let (outcome, colour) = match search.is_solved {
        true => (format!("solved after {} networks", search.evaluations), palette.green),
        false => (format!("{} networks tried", search.evaluations), palette.muted),
    };
    match problem.task {
        Task::Xor => {
            // A card would hide the field of answers, which is drawn beneath all shapes.
            let y = STAGE.max.y - 20.0;
            canvas.text(vec2(STAGE.min.x + 16.0, y), Align::Left, 15.0, "Its answers", palette.ink);
            canvas.text(vec2(STAGE.max.x - 16.0, y), Align::Right, 13.0, outcome, colour);
            draw_answers(canvas, &search.champion, shown.xor_case());
        }
        Task::DoublePole => {
            titled_card(canvas, STAGE, "At work", outcome, colour);
            draw_cart(canvas, &shown);
        }
    }
}

/// Colours the plane of the two inputs by the network's answer, and marks the four cases.
fn draw_answers(canvas: &mut Canvas, network: &GraphNetwork, case: usize) {
    const SIDE: usize = 64;
    const MARGIN: f32 = 0.2;
    let area = Rect::from_center_size(STAGE.center() - Vec2::Y * 20.0, Vec2::splat(290.0));
    let (palette, mut activity) = (canvas.palette(), Activity::default());
    let mut answer = |inputs: [f32; 2]| {
        activity.clear();
        network.run(&inputs, &mut activity)[0]
    };
    let mut field = PixelField::new(area, SIDE, SIDE).smoothed(true);
    for (index, pixel) in field.pixels_mut().iter_mut().enumerate() {
        let input = |cell: usize| (cell as f32 + 0.5) / SIDE as f32 * (1.0 + 2.0 * MARGIN) - MARGIN;
        let lean = answer([index % SIDE, SIDE - 1 - index / SIDE].map(input)) - 0.5;
        *pixel = palette.background.mixed(palette.signed(lean), 0.12 + 0.8 * lean.abs());
    }
    canvas.field(field);
    canvas.outline(area, 1.0, palette.shade(0.5));
    for (number, (inputs, wanted)) in XOR.into_iter().enumerate() {
        let (place, found) = (
            area.min + (Vec2::from(inputs) + MARGIN) / (1.0 + 2.0 * MARGIN) * area.size(),
            answer(inputs),
        );
        canvas.disc(place, 15.0, if number == case { palette.ink } else { palette.background });
        canvas.disc(place, 12.5, palette.signed(wanted - 0.5));
        canvas.text(place, Align::Centre, 14.0, wanted.to_string(), palette.background);
        let verdict = if (found - wanted).abs() < 0.5 { "" } else { " wrong" };
        canvas.text(
            place - Vec2::Y * 27.0,
            Align::Centre,
            12.0,
            format!("{found:.2}{verdict}"),
            palette.ink,
        );
    }
    canvas.text(vec2(area.min.x - 14.0, area.center().y), Align::Centre, 13.0, "B", palette.muted);
    canvas.text(vec2(area.center().x, area.min.y + 12.0), Align::Centre, 13.0, "A", palette.ink);
}

fn draw_cart(canvas: &mut Canvas, shown: &Demonstration) {
    /// World units per metre along the track, and along a pole, which is drawn larger.
    const SCALES: [f32; 2] = [76.0, 170.0];
    let (palette, state) = (canvas.palette(), shown.cart.0.map(|part| part as f32));
    let middle = vec2(STAGE.center().x, STAGE.min.y + 70.0);
    let ends = [-1.0, 1.0]
        .map(|side| middle + Vec2::X * side * (TRACK_HALF_LENGTH as f32 * SCALES[0] + 28.0));
    canvas.line(ends[0], ends[1], 2.0, palette.muted);
    ends.into_iter().for_each(|end| canvas.line(end, end + Vec2::Y * 18.0, 2.0, palette.muted));
    let centre = middle + vec2(state[0] * SCALES[0], 18.0);
    for (pole, colour) in [palette.orange, palette.pink].into_iter().enumerate() {
        let side = Vec2::X * (26.0 * pole as f32 - 13.0);
        let way = biotope_engine::math::direction(state[2 + 2 * pole]);
        let hinge = centre + side + Vec2::Y * 11.0;
        canvas.band(
            hinge,
            hinge + vec2(way.y, way.x) * POLES[pole].0 as f32 * SCALES[1],
            5.0,
            colour,
        );
        canvas.disc(centre + 1.3 * side - Vec2::Y * 12.0, 6.0, palette.ink);
    }
    canvas.tile(Rect::from_center_size(centre, vec2(56.0, 20.0)), 4.0, palette.blue);
    canvas.arrow(centre - Vec2::Y * 32.0, Vec2::X * 2.5 * shown.force as f32, 2.0, palette.green);
    let verb = if shown.cart.has_failed() { "failed after" } else { "balanced for" };
    let time = format!("{verb} {:.1} s", f64::from(shown.balanced) * 0.02);
    canvas.text(middle - Vec2::Y * 46.0, Align::Centre, 13.0, time, palette.muted);
}

/// A stacked chart, in which each species is a band as high as its share of the population.
fn draw_species(InMut(canvas): InMut<Canvas>, search: Res<Search>) {
    let (palette, history, now) = (canvas.palette(), &search.history, search.neat.generation());
    let title = format!("{} species", search.neat.species().len());
    canvas.text(SPECIES.min.with_y(SPECIES.max.y + 15.0), Align::Left, 15.0, title, palette.ink);
    let slots = history.len().max(30);
    let each = (SPECIES.width() as usize).div_ceil(slots);
    let mut field = PixelField::new(SPECIES, each * slots, 150).smoothed(true);
    let [columns, rows] = field.size();
    let pixels = field.pixels_mut();
    for column in 0..each * history.len() {
        // The bands blend from one generation into the next.
        let (generation, share) = (column / each, (column % each) as f32 / each as f32);
        let mut sizes = BTreeMap::<u64, f32>::new();
        for (own, weight) in
            [(generation, 1.0 - share), ((generation + 1).min(history.len() - 1), share)]
        {
            history[own]
                .iter()
                .for_each(|&(id, size)| *sizes.entry(id).or_default() += weight * size as f32);
        }
        let (total, mut below, mut row) = (sizes.values().sum::<f32>().max(1.0), 0.0, 0);
        for (id, size) in sizes {
            below += size;
            let colour = palette
                .series((id % 6) as usize)
                .mixed(palette.background, 0.12 + 0.2 * (id / 6 % 3) as f32);
            let top = ((below / total * rows as f32).round() as usize).clamp(row, rows);
            (row..top).for_each(|row| pixels[(rows - 1 - row) * columns + column] = colour);
            row = top;
        }
    }
    canvas.field(field);
    canvas.outline(SPECIES, 1.0, palette.shade(0.5));
    let (first, y) =
        (now.saturating_add(1).saturating_sub(history.len() as u64), SPECIES.min.y - 13.0);
    canvas.text(
        SPECIES.min.with_y(y),
        Align::Left,
        12.0,
        format!("generation {first}"),
        palette.muted,
    );
    let last = first.saturating_add(slots as u64 - 1);
    canvas.text(SPECIES.max.with_y(y), Align::Right, 12.0, last.to_string(), palette.muted);
}
