//! The charts beside the arena: the predator–prey phase plane, and gene histograms over time.

use biotope_engine::canvas::Align;
use biotope_engine::prelude::*;

use super::genome::TRAITS;
use super::history::{BINS, History, MAX_CENSUSES};

/// Returns the charts' area, in world units. It leaves room above for the toolbar.
pub(super) fn area(arena: &Arena) -> Rect {
    Rect::new(
        arena.width + 0.025 * arena.height,
        0.0,
        arena.width + 0.46 * arena.height,
        0.9 * arena.height,
    )
}

pub(super) fn draw(InMut(canvas): InMut<Canvas>, history: Res<History>, arena: Res<Arena>) {
    let (card, palette) = (area(&arena), canvas.palette());
    let at = |x: f32, y: f32| card.min + card.size() * vec2(x, y);
    let write = |canvas: &mut Canvas, x: f32, y: f32, align: Align, text: &str, colour: Colour| {
        canvas.text(at(x, y), align, card.height() * 0.025, text, colour);
    };
    canvas.card(card, card.height() * 0.015);

    write(canvas, 0.06, 0.965, Align::Left, "Hunters against grazers", palette.ink);
    let plane = Rect::from_corners(at(0.15, 0.63), at(0.94, 0.925));
    let counts = Vec::from_iter(
        history.counts.iter().map(|&[grazers, hunters]| vec2(grazers as f32, hunters as f32)),
    );
    let most =
        (counts.iter().fold(Vec2::ONE, |most, count| most.max(*count)) * 1.1 / 10.0).ceil() * 10.0;
    canvas.polyline(
        &[plane.min.with_y(plane.max.y), plane.min, plane.min.with_x(plane.max.x)],
        1.0,
        palette.shade(0.5),
    );
    write(canvas, 0.13, 0.915, Align::Right, &most.y.to_string(), palette.red);
    write(canvas, 0.13, 0.608, Align::Right, "0", palette.muted);
    write(canvas, 0.94, 0.608, Align::Right, &most.x.to_string(), palette.blue);
    let place = |count: Vec2| plane.min + plane.size() * count / most;
    for (age, pair) in counts.windows(2).enumerate() {
        let freshness = (age + 2) as f32 / counts.len() as f32;
        canvas.line(
            place(pair[0]),
            place(pair[1]),
            1.4,
            palette.shade(0.3).mixed(palette.yellow, freshness * freshness),
        );
    }
    counts
        .last()
        .into_iter()
        .for_each(|&now| canvas.disc(place(now), 3.0 * canvas.point(), palette.ink));

    write(canvas, 0.06, 0.555, Align::Left, "Genes over time", palette.ink);
    for (kind, (name, colour, left)) in
        [("grazers", palette.blue, 0.2), ("hunters", palette.red, 0.59)].into_iter().enumerate()
    {
        write(canvas, left, 0.517, Align::Left, name, colour);
        for (gene, name) in TRAITS.iter().take(3).enumerate() {
            let top = 0.495 - 0.16 * gene as f32;
            let plot = Rect::from_corners(at(left, top - 0.145), at(left + 0.36, top));
            canvas.rectangle(plot, palette.background);
            if kind == 0 {
                write(canvas, 0.17, top - 0.072, Align::Right, name, palette.muted);
            }
            let cell = plot.size()
                / vec2(history.censuses.len().max(MAX_CENSUSES / 2) as f32, BINS as f32);
            for (column, bins) in
                history.censuses.iter().map(|census| &census[kind][gene]).enumerate()
            {
                let commonest = bins.iter().copied().max().unwrap_or(0) as f32;
                for (bin, &count) in bins.iter().enumerate().filter(|(_, count)| **count > 0) {
                    let corner = plot.min + cell * vec2(column as f32, bin as f32);
                    let shade =
                        palette.background.mixed(colour, 0.12 + 0.88 * count as f32 / commonest);
                    canvas.rectangle(
                        Rect::from_corners(corner, corner + cell * vec2(1.1, 1.0)),
                        shade,
                    );
                }
            }
        }
    }
}
