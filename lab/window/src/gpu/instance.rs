//! Converts a canvas's shapes to the per-shape data that the shader reads.

use std::sync::LazyLock;

use bevy::color::Srgba;
use biotope_engine::canvas::{Canvas, Colour, Form};
use biotope_engine::prelude::Vec2;
use bytemuck::{Pod, Zeroable};

/// A shape in the GPU's layout. Must match `Shape` in `canvas.wgsl`.
#[derive(Debug, Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Instance {
    centre: [f32; 2],
    heading: [f32; 2],
    size: [f32; 2],
    colour: [u16; 4],
    kind: u32,
    /// For a capsule, the half-length of its straight sides across the heading. For a triangle, the
    /// offset of its apex along the heading. In world units.
    breadth: f32,
}

/// The shader's primitives. The order must match the constants in `canvas.wgsl`.
enum Kind {
    Dart,
    Capsule,
    Box,
    Ring,
    Sector,
    Hexagon,
    Triangle,
}

impl Instance {
    pub fn is_dart(&self) -> bool {
        self.kind == Kind::Dart as u32
    }

    /// Converts the shapes of `canvas`, in drawing order.
    pub fn all_of(canvas: &Canvas) -> Vec<Self> {
        let background = canvas.palette().background;
        let mut instances = Vec::with_capacity(canvas.shapes().len());
        for shape in canvas.shapes() {
            if let Some((kind, centre, heading, size)) = geometry(shape.form) {
                instances.push(Self {
                    centre: centre.to_array(),
                    heading: heading.to_array(),
                    size,
                    colour: premultiplied(shape.colour, background)
                        .map(|part| (part * 65535.0) as u16),
                    kind: kind as u32,
                    breadth: match shape.form {
                        Form::Tile { area, corner } => area.half_size().y - corner,
                        Form::Triangle { corners } => {
                            (base_and_apex(corners)[2] - centre).dot(heading)
                        }
                        _ => 0.0,
                    },
                });
            }
        }
        instances
    }
}

/// Returns a form's primitive, centre, heading and size, or `None` if it cannot be drawn. The
/// meaning of the size for each primitive is given in `canvas.wgsl`.
fn geometry(form: Form) -> Option<(Kind, Vec2, Vec2, [f32; 2])> {
    let between = |kind: Kind, from: Vec2, to: Vec2, width: f32| {
        let (heading, length) = (to - from).normalize_and_length();
        (kind, from.midpoint(to), heading, [length / 2.0, width / 2.0])
    };
    Some(match form {
        Form::Dart { centre, heading, length } => (Kind::Dart, centre, heading, [length, 0.0]),
        Form::Disc { centre, radius } => (Kind::Capsule, centre, Vec2::X, [0.0, radius]),
        Form::Line { from, to, width } => between(Kind::Capsule, from, to, width),
        Form::Strip { from, to, width } => between(Kind::Box, from, to, width),
        Form::Rectangle { area } => {
            (Kind::Box, area.center(), Vec2::X, area.half_size().to_array())
        }
        Form::Tile { area, corner } => {
            (Kind::Capsule, area.center(), Vec2::X, [area.half_size().x - corner, corner])
        }
        Form::Hexagon { centre, width } => (Kind::Hexagon, centre, Vec2::X, [width / 2.0, 0.0]),
        Form::Ring { centre, radius, width } => {
            (Kind::Ring, centre, Vec2::X, [radius, width / 2.0])
        }
        Form::Sector { centre, heading, radius, half_angle } => {
            (Kind::Sector, centre, heading, [radius, half_angle])
        }
        Form::Triangle { corners } => {
            let [from, to, apex] = base_and_apex(corners);
            let height = (to - from).normalize_or_zero().perp_dot(apex - from);
            (height > 0.0).then(|| between(Kind::Triangle, from, to, 2.0 * height))?
        }
        _ => return None,
    })
}

/// Reorders a triangle's corners anticlockwise: the ends of its longest side, and then the apex.
fn base_and_apex(corners: [Vec2; 3]) -> [Vec2; 3] {
    let turns = [0, 1, 2].map(|first| [0, 1, 2].map(|next| corners[(first + next) % 3]));
    let base = |[from, to, _]: &[Vec2; 3]| from.distance_squared(*to);
    let longest = turns.into_iter().max_by(|one, other| base(one).total_cmp(&base(other)));
    let [from, to, apex] = longest.unwrap_or(corners);
    if (to - from).perp_dot(apex - from) < 0.0 { [to, from, apex] } else { [from, to, apex] }
}

/// Returns the linear, premultiplied colour that looks on `background` as `colour` does in an
/// exported picture. The GPU blends in linear light, whereas exports blend in sRGB.
fn premultiplied(colour: Colour, background: Colour) -> [f32; 4] {
    static LINEAR: LazyLock<[f32; 256]> =
        LazyLock::new(|| std::array::from_fn(|level| Srgba::gamma_function(level as f32 / 255.0)));
    let linear = |colour: Colour| [0, 1, 2].map(|channel| LINEAR[usize::from(colour.0[channel])]);
    let opacity = f32::from(colour.0[3]) / 255.0;
    let (wanted, behind) = (linear(background.mixed(colour, opacity)), linear(background));
    // The minimum opacity that can darken each channel of the background to the wanted value.
    let needed = (0..3).map(|channel| 1.0 - wanted[channel] / behind[channel].max(1e-6));
    let opacity = needed.fold(opacity * opacity, f32::max);
    let [red, green, blue] =
        [0, 1, 2].map(|channel| wanted[channel] - behind[channel] * (1.0 - opacity));
    [red, green, blue, opacity]
}

#[cfg(test)]
mod tests {
    use biotope_engine::canvas::Palette;

    use super::*;

    #[test]
    fn a_translucent_colour_blends_as_in_srgb() {
        for palette in [Palette::DARK, Palette::LIGHT] {
            for opacity in [0.0, 0.1, 0.5, 1.0] {
                let source = premultiplied(palette.orange.faded(opacity), palette.background);
                for channel in 0..3 {
                    let [ink, behind] = [palette.orange, palette.background]
                        .map(|c| f32::from(c.0[channel]) / 255.0);
                    let blended =
                        source[channel] + Srgba::gamma_function(behind) * (1.0 - source[3]);
                    let expected = behind + (ink - behind) * opacity;
                    assert!((Srgba::gamma_function_inverse(blended) - expected).abs() < 0.012);
                }
            }
        }
    }
}
