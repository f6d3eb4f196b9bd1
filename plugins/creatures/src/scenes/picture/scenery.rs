//! Draws the terrain, its background, and the distance markers.

use biotope_engine::canvas::Align;
use biotope_engine::prelude::*;

use crate::Terrain;
use crate::scenes::course::LENGTH;

/// The spacing of the distance markers, in world units.
const MARKER_SPACING: f32 = 100.0;

/// Draws the visible part of the terrain, with its background and distance markers.
pub(crate) fn draw_scenery(canvas: &mut Canvas, terrain: &Terrain) {
    let near = canvas.view().nearby(0.0);
    if terrain.is_water {
        draw_water(canvas, near);
    } else {
        draw_distant_hills(canvas, near);
        draw_markers(canvas, terrain, near);
    }
    let palette = canvas.palette();
    let (earth, turf) = (palette.shade(0.2), palette.green.mixed(palette.shade(0.3), 0.45));
    for solid in
        terrain.boxes.iter().filter(|solid| solid.max.x >= near.min.x && solid.min.x <= near.max.x)
    {
        canvas.rectangle(*solid, palette.shade(0.38));
        canvas.rectangle(
            Rect { min: solid.min.with_y((solid.max.y - 3.0).max(solid.min.y)), ..*solid },
            turf,
        );
    }
    if terrain.is_water {
        return;
    }
    if near.min.y < 0.0 {
        canvas.rectangle(Rect { max: near.max.with_y(0.0), ..near }, earth);
    }
    let stride =
        if terrain.hills.is_empty() { near.width() } else { (2.0 * canvas.point()).max(2.0) };
    let first =
        if terrain.hills.is_empty() { near.min.x } else { (near.min.x / stride).floor() * stride };
    let places =
        (0..=(near.width() / stride) as u32 + 1).map(|number| first + number as f32 * stride);
    let surface: Vec<Vec2> = places.map(|x| vec2(x, terrain.ground(x).0 - 2.0)).collect();
    for top in surface.iter().filter(|top| top.y > -2.0) {
        canvas
            .rectangle(Rect::new(top.x - stride * 0.75, -4.0, top.x + stride * 0.75, top.y), earth);
    }
    for pair in surface.windows(2) {
        canvas.band(pair[0], pair[1], 4.0_f32.max(1.5 * canvas.point()), turf);
    }
}

/// Draws open water, with bubbles and vertical distance lines that make motion visible.
fn draw_water(canvas: &mut Canvas, near: Rect) {
    const SPACING: f32 = 50.0;
    let (palette, point, visible) = (canvas.palette(), canvas.point(), canvas.view().visible());
    canvas.rectangle(near, palette.background.mixed(palette.blue, 0.13));
    if near.size().max_element() > 80.0 * SPACING {
        return;
    }
    let [low, high] = [near.min, near.max].map(|corner| (corner / SPACING).floor().as_ivec2());
    for column in low.x..=high.x {
        let x = column as f32 * SPACING;
        if x % MARKER_SPACING == 0.0 {
            canvas.strip(vec2(x, near.min.y), vec2(x, near.max.y), 1.0, palette.blue.faded(0.1));
            canvas.text(
                vec2(x, visible.min.y + 0.32 * visible.height()),
                Align::Centre,
                11.5 * point,
                x.to_string(),
                palette.muted.faded(0.6),
            );
        }
        for row in low.y..=high.y {
            let mut stream =
                biotope_engine::Stream::seeded((column as u64) << 32 ^ row as u32 as u64);
            let place =
                (vec2(column as f32, row as f32) + vec2(stream.unit(), stream.unit())) * SPACING;
            canvas.ring(place, stream.range(0.6..2.4), 1.0, palette.blue.faded(0.35));
        }
    }
}

/// Draws distant hills, which scroll more slowly than the ground (parallax).
fn draw_distant_hills(canvas: &mut Canvas, near: Rect) {
    const SPACING: f32 = 190.0;
    if near.width() > 40.0 * SPACING {
        return;
    }
    let (lag, colour) = (near.center().x * 0.7, canvas.palette().shade(0.06));
    let [first, last] = [near.min.x, near.max.x].map(|x| ((x - lag) / SPACING) as i32);
    for number in first.saturating_sub(2)..=last.saturating_add(2) {
        let mut stream = biotope_engine::Stream::seeded(number as u64);
        let (radius, height) = (stream.range(170.0..260.0), stream.range(35.0..95.0));
        let centre = vec2(lag + (number as f32 + stream.unit()) * SPACING, height - radius);
        canvas.disc(centre, radius, colour);
    }
}

/// Returns the point at `x` on top of the ground, or of any box that stands on it.
pub(super) fn surface(terrain: &Terrain, x: f32) -> Vec2 {
    let standing = terrain
        .boxes
        .iter()
        .filter(|solid| solid.min.y <= 0.0 && (solid.min.x..solid.max.x).contains(&x));
    vec2(x, standing.map(|solid| solid.max.y).fold(terrain.ground(x).0, f32::max))
}

/// Draws the distance markers, thinned out when zoomed out, and the finish flag.
fn draw_markers(canvas: &mut Canvas, terrain: &Terrain, near: Rect) {
    let (palette, point) = (canvas.palette(), canvas.point());
    let every = [1, 5, 10, 50]
        .into_iter()
        .find(|&every| every as f32 * MARKER_SPACING > 44.0 * point)
        .unwrap_or(500);
    let [first, last] = [near.min.x, near.max.x].map(|x| (x / MARKER_SPACING) as i32);
    for number in (first..=last).filter(|number| number % every == 0).take(200) {
        let foot = surface(terrain, number as f32 * MARKER_SPACING);
        let is_major = number % 5 == 0;
        let (height, ink) =
            if is_major { (34.0, palette.shade(0.75)) } else { (22.0, palette.shade(0.45)) };
        canvas.line(foot, foot + Vec2::Y * height, 1.5, ink);
        canvas.dart(foot + vec2(4.4, height - 2.8), Vec2::X, 11.0, ink);
        canvas.text(
            foot - Vec2::Y * (4.0 + 11.0 * point),
            Align::Centre,
            11.5 * point,
            format!("{}", foot.x),
            palette.muted,
        );
    }
    draw_flag(canvas, terrain, LENGTH, "Finish", palette.ink);
}

/// Draws a tall flag at `x`, labelled with `words`.
pub(crate) fn draw_flag(
    canvas: &mut Canvas,
    terrain: &Terrain,
    x: f32,
    words: &str,
    colour: Colour,
) {
    let (foot, point) = (surface(terrain, x), canvas.point());
    let top = foot + Vec2::Y * 130.0;
    canvas.line(foot, top, 1.5, colour.faded(0.7));
    canvas.dart(top + vec2(8.0, -5.0), Vec2::X, 20.0, colour);
    canvas.text(top + Vec2::Y * 11.0 * point, Align::Centre, 12.0 * point, words, colour);
}

/// Draws the whole course as a progress bar along the bottom of the view, with a dot for each of
/// `distances`.
pub(crate) fn draw_track(
    canvas: &mut Canvas,
    distances: impl DoubleEndedIterator<Item = (f32, Colour)>,
) {
    let (visible, point, palette) = (canvas.view().visible(), canvas.point(), canvas.palette());
    let at = |distance: f32| {
        let share = 0.1 + 0.8 * (distance / LENGTH).clamp(0.0, 1.0);
        visible.min + vec2(visible.width() * share, 34.0 * point)
    };
    canvas.line(at(0.0), at(LENGTH), 3.0, palette.shade(0.45));
    for mark in (0..=5).map(|number| number as f32 * LENGTH / 5.0) {
        canvas.disc(at(mark), 3.0 * point, palette.shade(0.6));
        canvas.text(
            at(mark) - Vec2::Y * 16.0 * point,
            Align::Centre,
            10.0 * point,
            format!("{mark}"),
            palette.muted,
        );
    }
    distances.rev().for_each(|(distance, colour)| canvas.disc(at(distance), 6.0 * point, colour));
}
