//! Draws the bloops, their food, and the histogram of their gene.

use biotope_engine::canvas::{Align, Palette};
use biotope_engine::prelude::*;

use super::births::{Census, Fertility};
use super::feeding::Food;
use super::{Bloop, Body};

/// The number of bloops in view above which they are drawn as specks. For food, it is twice this.
const MAX_DETAILED: usize = 4_000;

/// How long the banner about the cap stays after a refused birth, in steps.
const CAP_BANNER_STEPS: u64 = 240;

pub(super) fn picture(scene: Scene) -> Scene {
    scene
        .draw(draw_food)
        .draw(draw_bloops)
        .overlay("histogram", "How many bloops have each value of the gene.", draw_histogram)
        .draw(draw_banner)
        .show(&["histogram"])
}

fn colour_of(palette: &Palette, gene: f32) -> Colour {
    let [from, to] =
        if gene < 0.5 { [palette.orange, palette.pink] } else { [palette.pink, palette.blue] };
    from.mixed(to, if gene < 0.5 { 2.0 * gene } else { 2.0 * gene - 1.0 })
}

fn draw_food(InMut(canvas): InMut<Canvas>, food: Query<&Position, With<Food>>) {
    let (colour, near) = (canvas.palette().green, canvas.view().nearby(100.0));
    let pieces = || food.iter().map(|position| position.0).filter(|&at| near.contains(at));
    if pieces().nth(2 * MAX_DETAILED).is_some() {
        canvas.speckle(pieces().map(|at| (at, colour)));
    } else {
        pieces().for_each(|at| canvas.disc(at, 3.0, colour));
    }
}

fn draw_bloops(
    InMut(canvas): InMut<Canvas>,
    bloops: Query<(&Position, &Velocity, &Body, &Bloop)>,
    fertility: Res<Fertility>,
) {
    let (palette, near) = (canvas.palette(), canvas.view().nearby(500.0));
    let in_view = || bloops.iter().filter(|(position, ..)| near.contains(position.0));
    if in_view().nth(MAX_DETAILED).is_some() {
        return canvas.speckle(
            in_view().map(|(position, _, body, _)| (position.0, colour_of(&palette, body.size))),
        );
    }
    for (&Position(at), velocity, &Body { size, radius, .. }, bloop) in in_view() {
        let vigour = (bloop.health / fertility.health.max(1.0)).clamp(0.0, 1.0);
        let colour = colour_of(&palette, size);
        canvas.disc(at, radius, colour.faded(0.12 + 0.68 * vigour));
        canvas.ring(at, radius, 1.2, colour.faded(0.5 + 0.5 * vigour));
        if radius > 4.5 * canvas.point() {
            let ahead = velocity.try_normalize().unwrap_or(Vec2::Y) * radius;
            for side in [-0.36, 0.36] {
                let eye = at + ahead * 0.4 + ahead.perp() * side;
                canvas.disc(eye, radius * 0.24, Colour::hex(0xff_ff_ff).faded(0.4 + 0.6 * vigour));
                canvas.disc(eye + ahead * 0.08, radius * 0.12, Palette::DARK.background);
            }
        }
    }
}

fn draw_histogram(InMut(canvas): InMut<Canvas>, bodies: Query<&Body>) {
    const BINS: usize = 25;
    let (palette, mut counts) = (canvas.palette(), [0; BINS]);
    bodies.iter().for_each(|body| counts[((body.size * BINS as f32) as usize).min(BINS - 1)] += 1);
    let card = canvas.inset(vec2(240.0, 124.0));
    let (within, height) =
        (|x: f32, y: f32| card.min + card.size() * vec2(x, y), card.height() * 0.09);
    canvas.histogram(Rect::from_corners(within(0.05, 0.2), within(0.95, 0.78)), &counts, |gene| {
        colour_of(&palette, gene)
    });
    canvas.text(within(0.05, 0.89), Align::Left, height, "Bloops by gene", palette.ink);
    canvas.text(within(0.05, 0.1), Align::Left, height, "small, quick", palette.muted);
    canvas.text(within(0.95, 0.1), Align::Right, height, "large, slow", palette.muted);
}

fn draw_banner(
    InMut(canvas): InMut<Canvas>,
    bloops: Query<(), With<Bloop>>,
    census: Res<Census>,
    fertility: Res<Fertility>,
    clock: Res<Clock>,
) {
    if bloops.is_empty() {
        canvas.banner("Extinct. Release new bloops, or start again.");
    } else if census
        .capped_at
        .is_some_and(|step| clock.step.saturating_sub(step) < CAP_BANNER_STEPS)
    {
        canvas.banner(&format!("At the cap of {}: births are being refused.", fertility.cap()));
    }
}
