//! Draws the best phrase so far, and a sample of the population.

use biotope_engine::canvas::Align;
use biotope_engine::prelude::*;

use super::Phrase;
use crate::{Fitness, Gene, Generation};

pub(super) const BOARD: Vec2 = vec2(960.0, 520.0);

const RECORD: Rect = Rect { min: vec2(30.0, 300.0), max: vec2(930.0, 465.0) };
const SAMPLE: Rect = Rect { min: vec2(30.0, 14.0), max: vec2(930.0, 250.0) };

/// The height of a letter's tile and bar, as a multiple of its width.
const TILE_HEIGHT: f32 = 1.9;

/// The maximum number of individuals sampled for the bars of allele frequency.
const MAX_COUNTED: usize = 2_000;

fn visible(letter: &str) -> &str {
    if letter.contains(char::is_control) { "¶" } else { letter }
}

pub(super) fn draw_record(
    InMut(canvas): InMut<Canvas>,
    genes: Query<&Gene<Phrase>>,
    generation: Res<Generation<Phrase>>,
    phrase: Res<Phrase>,
) {
    let (palette, length) = (canvas.palette(), phrase.target.len());
    let Some(record) = &generation.record else {
        return;
    };
    let right = (record.fitness.0 * length as f64).round() as usize;
    let (status, ink) = match right == length {
        _ if length == 0 => {
            ("The target is empty, so everybody matches. Type one.".to_owned(), palette.green)
        }
        true => (format!("Matched in generation {}", record.generation), palette.green),
        false => (
            format!(
                "Best so far: {right} of {length} letters, in generation {}",
                record.generation
            ),
            palette.ink,
        ),
    };
    canvas.text(vec2(RECORD.min.x, 490.0), Align::Left, 19.0, status, ink);

    let width_in = |rows: usize| {
        let across = RECORD.width() / length.div_ceil(rows).max(1) as f32;
        across.min(RECORD.height() / rows as f32 / TILE_HEIGHT)
    };
    let rows = (1..=12).rev().max_by(|&a, &b| width_in(a).total_cmp(&width_in(b))).unwrap_or(1);
    let (width, columns) = (width_in(rows), length.div_ceil(rows));
    let top_left =
        RECORD.center() + vec2(-(columns as f32), rows as f32 * TILE_HEIGHT) * width / 2.0;
    let counted = genes.count().clamp(1, MAX_COUNTED);
    for (locus, (&own, &wanted)) in record.gene.0.iter().zip(&phrase.target).enumerate() {
        let corner = top_left
            + vec2((locus % columns) as f32, -((locus / columns) as f32) * TILE_HEIGHT) * width;
        let part = |top: f32, bottom: f32| {
            Rect::from_corners(
                corner + vec2(0.05, -top) * width,
                corner + vec2(0.95, -bottom) * width,
            )
        };
        let (fill, ink) = if own == wanted {
            (palette.green, palette.background)
        } else {
            (palette.shade(0.2), palette.muted)
        };
        canvas.tile(part(0.0, 1.2), width * 0.14, fill);
        canvas.text(
            part(0.0, 1.2).center(),
            Align::Centre,
            width * 0.7,
            visible(phrase.letter(own)),
            ink,
        );
        let carriers =
            genes.iter().take(counted).filter(|gene| gene.0.get(locus) == Some(&wanted)).count();
        canvas.rectangle(part(1.28, 1.8), palette.shade(0.12));
        if carriers > 0 {
            let height = (0.52 * carriers as f32 / counted as f32).max(0.03);
            canvas.rectangle(part(1.8 - height, 1.8), palette.blue);
        }
    }
}

pub(super) fn draw_population(
    InMut(canvas): InMut<Canvas>,
    individuals: Query<(&Id, &Gene<Phrase>, &Fitness)>,
    generation: Res<Generation<Phrase>>,
    phrase: Res<Phrase>,
) {
    const LINE: f32 = 19.5;
    const GAP: f32 = 30.0;
    let (palette, length) = (canvas.palette(), phrase.target.len().max(1) as f32);
    let is_wide = |&letter: &u16| phrase.letter(letter).chars().any(|part| part >= '\u{1100}');
    let usual = if phrase.target.iter().any(is_wide) { 17.0 } else { 11.0_f32 };
    let pitch = usual.min(SAMPLE.width() / length);
    let columns = (((SAMPLE.width() + GAP) / (pitch * length + GAP)) as usize).clamp(1, 6);
    let rows = (SAMPLE.height() / LINE) as usize;

    let mut ranked: Vec<(&Id, &Gene<Phrase>, &Fitness)> = individuals.iter().collect();
    ranked.sort_unstable_by(|a, b| b.2.0.total_cmp(&a.2.0).then(a.0.cmp(b.0)));
    let shown = ranked.len().min(rows * columns);
    let heading = format!(
        "Generation {}: {shown} of its {}, from the best to the worst",
        generation.number,
        ranked.len()
    );
    canvas.text(vec2(SAMPLE.min.x, SAMPLE.max.y + 18.0), Align::Left, 14.0, heading, palette.muted);
    let stride = (SAMPLE.width() - pitch * length) / (columns - 1).max(1) as f32;
    for number in 0..shown {
        let (_, gene, _) = ranked[number * (ranked.len() - 1) / (shown - 1).max(1)];
        let start = vec2(
            SAMPLE.min.x + (number / rows) as f32 * stride,
            SAMPLE.max.y - ((number % rows) as f32 + 0.5) * LINE,
        );
        for (locus, (&own, &wanted)) in gene.0.iter().zip(&phrase.target).enumerate() {
            let at = start + Vec2::X * (locus as f32 + 0.5) * pitch;
            if own == wanted {
                canvas.rectangle(
                    Rect::from_center_size(at, vec2(pitch, LINE - 2.0)),
                    palette.green.faded(0.16),
                );
            }
            let ink = if own == wanted { palette.green } else { palette.muted };
            canvas.text(at, Align::Centre, 13.0 * pitch / usual, visible(phrase.letter(own)), ink);
        }
    }
}
