//! Draws the set, with overlays for the view's position and the Julia set of the point under the
//! pointer.

use bevy_math::DVec2;
use bevy_platform::time::Instant;
use biotope_engine::canvas::{Align, PixelField, View};
use biotope_engine::prelude::*;

use super::render::{Render, Request, Shading};
use super::{Rule, UNIT, WHOLE};
use crate::scenes::mandelbrot::escape::Set;

/// The pixel size in the complex plane below which adjacent pixels start to round to one `f64`.
const MIN_PIXEL_SIZE: f64 = 2.0 * f64::EPSILON;

/// The size of the Julia inset, in points.
const INSET: Vec2 = vec2(230.0, 170.0);
const INSET_ITERATIONS: u32 = 300;

pub(super) fn picture(scene: Scene) -> Scene {
    scene
        .params(Shading::default())
        .hovers()
        .cache_key(|_| 0)
        .draw(draw)
        .overlay("julia", "The Julia set of the point under the pointer.", draw_julia)
        .overlay(
            "position",
            "In the window, the middle of the view and its zoom, as x, y and zoom take them.",
            draw_position,
        )
        .show(&["julia", "position"])
}

/// Converts a canvas position to a point in the complex plane.
fn in_plane(view: &View, position: Vec2) -> DVec2 {
    (view.origin().as_dvec2() + position.as_dvec2()) * UNIT
}

/// Draws the set, resuming the previous frame's render if its request is unchanged.
fn draw(
    InMut(canvas): InMut<Canvas>,
    rule: Res<Rule>,
    shading: Res<Shading>,
    workers: Res<Workers>,
    mut latest: Local<Option<Render>>,
) {
    let (view, deadline) = (canvas.view(), canvas.deadline());
    let (size, area) = (canvas.field_size(), view.visible());
    let pixel = f64::from(area.width()) * UNIT / size[0] as f64;
    let request = Request {
        set: rule.set(),
        shading: shading.clone(),
        centre: in_plane(&view, view.centre()),
        pixel,
        size,
        area,
    };
    let mut render =
        latest.take_if(|render| render.request == request).unwrap_or_else(|| Render::new(request));
    render.refine(&workers, || {
        deadline.map_or(workers.interrupt().is_raised(), |deadline| Instant::now() > deadline)
    });
    if !render.is_finished() {
        canvas.leave_unfinished();
    }
    if deadline.is_some() {
        canvas.field(render.field.clone());
        *latest = Some(render);
    } else {
        canvas.field(render.field);
    }
    if pixel < MIN_PIXEL_SIZE {
        canvas.banner("This is the limit of 64-bit numbers: they cannot tell these pixels apart");
    }
}

fn draw_julia(
    InMut(canvas): InMut<Canvas>,
    rule: Res<Rule>,
    shading: Res<Shading>,
    workers: Res<Workers>,
) {
    let (view, point) = (canvas.view(), canvas.point());
    let Some(pointer) = canvas.pointer().filter(|_| rule.set().julia.is_none()) else {
        return;
    };
    // An inset's card is a shape, and would cover the field.
    let (c, area) = (in_plane(&view, pointer), canvas.inset_area(INSET, Vec2::splat(0.4)));
    let size = area.size() / point;
    let pixels = PixelField::new(
        area,
        (size.x * view.pixels_per_point()) as usize,
        (size.y * view.pixels_per_point()) as usize,
    )
    .size();
    let set = Set { julia: Some(c), iterations: rule.iterations.min(INSET_ITERATIONS) };
    let request = Request {
        set,
        shading: shading.clone(),
        centre: DVec2::ZERO,
        pixel: WHOLE.x / pixels[0] as f64,
        size: pixels,
        area,
    };
    let mut render = Render::new(request);
    render.refine(&workers, || false);
    canvas.field(render.field);
    canvas.outline(area, 1.5, canvas.palette().shade(0.8));
    caption(
        canvas,
        vec2(area.min.x, area.max.y + 16.0 * point),
        format!("Julia set of {:.4} {:+.4}i", c.x, c.y),
    );
}

fn draw_position(InMut(canvas): InMut<Canvas>) {
    if canvas.deadline().is_none() {
        return;
    }
    let (view, point) = (canvas.view(), canvas.point());
    let (centre, visible) = (in_plane(&view, view.centre()), view.visible());
    let whole = View::fitting(Rect::from_corners(Vec2::ZERO, WHOLE.as_vec2()), view.size());
    let zoom = f64::from(whole.point()) / (f64::from(point) * UNIT);
    let decimals = (3.5 + zoom.log10()).clamp(3.0, 17.0) as usize;
    let zoom = if zoom < 1e4 { format!("{zoom:.1}") } else { format!("{zoom:.1e}") };
    let words = format!("x {:.decimals$}   y {:.decimals$}   zoom {zoom}", centre.x, centre.y);
    caption(canvas, vec2(visible.min.x + 12.0 * point, visible.max.y - 23.0 * point), words);
}

/// Draws a line of text on a card whose left edge is centred on `left`.
fn caption(canvas: &mut Canvas, left: Vec2, words: String) {
    let point = canvas.point();
    let size = vec2(6.5 * words.len() as f32 + 12.0, 22.0) * point;
    canvas.card(Rect::from_center_size(left + Vec2::X * size.x / 2.0, size), 6.0 * point);
    canvas.text(
        left + Vec2::X * size.x / 2.0,
        Align::Centre,
        12.0 * point,
        words,
        canvas.palette().ink,
    );
}
