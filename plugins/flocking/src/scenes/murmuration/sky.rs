//! The backdrop of the `murmuration` scene: dusk over a lake. It is a skybox at infinity, so it
//! responds to the camera's rotation but not to its position.

use biotope_engine::Stream;
use biotope_engine::canvas::PixelField;
use biotope_engine::math::direction;
use biotope_engine::prelude::*;

pub(super) const SILHOUETTE: Colour = Colour::hex(0x12_0e_1c);
pub(super) const HAZE: Colour = Colour::hex(0x5e_4a_6e);
pub(super) const SUN: Colour = Colour::hex(0xff_e9_b8);
const SHORE: Colour = Colour::hex(0x24_1a_2e);

/// The sky's colour stops, by the sine of the elevation above the horizon.
const GRADIENT: [(f32, Colour); 6] = [
    (0.0, Colour::hex(0xf7_a2_5c)),
    (0.06, Colour::hex(0xf2_a5_7e)),
    (0.16, Colour::hex(0xd9_a0_a2)),
    (0.28, Colour::hex(0x9f_92_bb)),
    (0.45, Colour::hex(0x6c_7a_b0)),
    (1.0, Colour::hex(0x52_66_a0)),
];

/// The direction of the sunset.
const SUNSET: Vec3 = Vec3::new(-0.2, 0.0, -0.98);

/// The number of trees round the whole shore.
const TREES: u32 = 1_400;

pub(super) fn draw(InMut(canvas): InMut<Canvas>) {
    let (projection, area) = (canvas.projection(), canvas.view().nearby(0.0));
    let horizon = projection.horizon().clamp(area.min.y, area.max.y);
    for [bottom, top] in [[horizon, area.max.y], [area.min.y, horizon]]
        .into_iter()
        .filter(|[bottom, top]| bottom < top)
    {
        let (part, [columns, rows]) = (Rect::new(area.min.x, bottom, area.max.x, top), [64, 64]);
        let mut field = PixelField::new(part, columns, rows).smoothed(true);
        for (number, pixel) in field.pixels_mut().iter_mut().enumerate() {
            let share = (vec2((number % columns) as f32, (number / columns) as f32) + 0.5)
                / vec2(columns as f32, rows as f32);
            *pixel = colour_toward(
                projection.ray(vec2(part.min.x, top) + share * part.size() * vec2(1.0, -1.0)),
            );
        }
        canvas.field(field);
    }
    if horizon > area.min.y && horizon < area.max.y {
        draw_shore(canvas, area, horizon);
    }
}

/// The backdrop's colour in the direction `ray`. Below the horizon, the lake reflects the sky
/// dimly.
fn colour_toward(ray: Vec3) -> Colour {
    let height = ray.y.abs().min(1.0);
    let above = GRADIENT.partition_point(|stop| stop.0 < height).clamp(1, GRADIENT.len() - 1);
    let [(low, below), (high, beyond)] = [GRADIENT[above - 1], GRADIENT[above]];
    let from_sun = (vec3(ray.x, height, ray.z) - SUNSET) * vec3(1.0, 2.2, 1.0);
    let glow = 1.0 / (1.0 + 22.0 * from_sun.length_squared());
    let sky = below.mixed(beyond, (height - low) / (high - low)).mixed(SUN, 0.85 * glow);
    if ray.y < 0.0 { sky.mixed(HAZE, 0.15 + 0.4 / (1.0 + 12.0 * height)) } else { sky }
}

fn draw_shore(canvas: &mut Canvas, area: Rect, horizon: f32) {
    let (projection, mut stream) = (canvas.projection(), Stream::seeded(1));
    let unit = projection.focus().radius / 100.0;
    canvas.rectangle(
        Rect::new(area.min.x, horizon - 0.9 * unit, area.max.x, horizon + 0.4 * unit),
        SHORE,
    );
    for number in 0..TREES {
        let angle = (number as f32 + stream.unit()) / TREES as f32 * std::f32::consts::TAU;
        // Vary the trees' size, so that woods alternate with open shore.
        let wood = (direction(angle * 13.0).x + direction(angle * 29.0).y + 1.0).max(0.3);
        let (radius, Vec2 { x, y }) = (unit * wood * stream.range(0.25..0.7), direction(angle));
        if let Some(foot) =
            projection.vanishing_point(vec3(x, 0.0, y)).filter(|&foot| area.contains(foot))
        {
            canvas.disc(foot - Vec2::Y * (0.9 * unit + 0.3 * radius), radius, SHORE.faded(0.25));
            canvas.disc(foot + Vec2::Y * (0.8 * radius - 0.3 * unit), radius, SHORE);
        }
    }
}
