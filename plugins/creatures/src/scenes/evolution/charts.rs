//! The evolution scene's charts: fitness percentiles by generation, and a histogram of the current
//! generation's fitness.

use biotope_engine::canvas::Align;
use biotope_engine::prelude::*;
use biotope_genetics::Fitness;

use super::replays::Replays;
use crate::scenes::breeding::{Lineage, Spread};

/// The size of the charts' card, in points.
const CARD: Vec2 = vec2(700.0, 124.0);

/// The minimum width of the view at which the charts are drawn, in points.
const MIN_WIDTH: f32 = 460.0;

/// The number of bars in the histogram.
const BARS: usize = 28;

pub(super) fn draw(
    InMut(canvas): InMut<Canvas>,
    lineage: Res<Lineage>,
    all: Query<&Fitness>,
    replays: Res<Replays>,
) {
    let Some(now) = lineage.spreads().last().filter(|_| canvas.view().size().x >= MIN_WIDTH) else {
        return;
    };
    let (card, palette) = (canvas.inset_within(CARD, vec2(0.96, 0.27)), canvas.palette());
    let at = |x: f32, y: f32| card.min + card.size() * vec2(x, y);
    let write = |canvas: &mut Canvas, place: Vec2, align: Align, text: String, colour: Colour| {
        canvas.text(place, align, card.height() * 0.085, text, colour);
    };
    let (low, high) = lineage.spreads().fold((0.0_f32, 1.0_f32), |(low, high), spread| {
        (low.min(spread.fitness[0]), high.max(spread.fitness[4]))
    });
    let share = |fitness: f32| (fitness - low) / (high - low);

    let plot = Rect::from_corners(at(0.065, 0.19), at(0.52, 0.78));
    let place = |generation: u64, fitness: f32| {
        plot.min
            + plot.size() * vec2(generation as f32 / now.generation.max(10) as f32, share(fitness))
    };
    write(canvas, at(0.065, 0.89), Align::Left, "Fitness by generation".to_owned(), palette.ink);
    for level in [0.0, high] {
        let left = place(0, level);
        canvas.strip(left, left.with_x(plot.max.x), 1.0, palette.shade(0.35));
        write(
            canvas,
            left.with_x(at(0.058, 0.0).x),
            Align::Right,
            format!("{level:.0}"),
            palette.muted,
        );
    }
    write(canvas, at(0.065, 0.09), Align::Left, "0".to_owned(), palette.muted);
    write(canvas, at(0.52, 0.09), Align::Right, now.generation.max(10).to_string(), palette.muted);
    for (number, champion) in replays.0.iter().flat_map(|replay| replay.cast.iter().enumerate()) {
        canvas.strip(
            place(champion.generation, low),
            place(champion.generation, high),
            1.0,
            palette.series(number).faded(0.6),
        );
    }
    for (rank, percentile) in Spread::PERCENTILES.into_iter().enumerate() {
        let (name, colour, width) = match percentile {
            100 => ("best".to_owned(), palette.green, 1.6),
            50 => ("median".to_owned(), palette.orange, 1.6),
            _ => (format!("{percentile}%"), palette.muted, 1.0),
        };
        let curve = Vec::from_iter(
            lineage.spreads().map(|spread| place(spread.generation, spread.fitness[rank])),
        );
        canvas.polyline(&curve, width, colour);
        write(canvas, at(0.53, 0.24 + 0.125 * rank as f32), Align::Left, name, colour);
    }

    let mut counts = [0; BARS];
    for fitness in all.iter().filter(|fitness| !fitness.0.is_nan()) {
        counts[((share(fitness.0 as f32) * BARS as f32) as usize).min(BARS - 1)] += 1;
    }
    write(
        canvas,
        at(0.64, 0.89),
        Align::Left,
        format!("Fitness in generation {}", now.generation),
        palette.ink,
    );
    canvas.histogram(Rect::from_corners(at(0.64, 0.19), at(0.975, 0.78)), &counts, |share| {
        palette.blue.mixed(palette.green, share)
    });
    write(canvas, at(0.64, 0.09), Align::Left, format!("{}", low as i64), palette.muted);
    write(canvas, at(0.975, 0.09), Align::Right, format!("{high:.0}"), palette.muted);
}
