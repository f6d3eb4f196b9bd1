//! Draws the Lenia field, and the overlay that shows its kernels.

use biotope_engine::canvas::{Palette, PixelField};
use biotope_engine::prelude::*;

use crate::lenia::kernels::MAX_CHANNELS;
use crate::{Field, Species};

/// The colour map for a single channel, indexed by level in 255ths.
fn shades(palette: Palette) -> [Colour; 256] {
    let stops = [palette.blue.faded(0.0), palette.blue, palette.green, palette.yellow, palette.red];
    std::array::from_fn(|level| {
        stops[level / 64].mixed(stops[level / 64 + 1], (level % 64) as f32 / 64.0)
    })
}

/// A colour for each channel.
fn hues(palette: Palette) -> [Colour; MAX_CHANNELS] {
    let Palette { blue, orange, green, pink, yellow, red, ink, muted, .. } = palette;
    [blue, orange, green, pink, yellow, red, muted, ink]
}

/// Mixes a cell's channels into one colour: additively on a dark background, and subtractively on a
/// light one.
fn blend(levels: impl Iterator<Item = f32>, hues: &[Vec3], ground: Vec3) -> Colour {
    let (mut sum, mut strongest) = (Vec3::ZERO, 1e-6_f32);
    for (level, &hue) in levels.zip(hues) {
        (sum, strongest) = (sum + (hue - ground) * level, strongest.max(level));
    }
    let [red, green, blue] = (ground + sum / strongest).to_array().map(|part| part as u8);
    Colour([red, green, blue, ((1.5 * strongest).min(1.0) * 255.0) as u8])
}

pub(super) fn draw(InMut(canvas): InMut<Canvas>, field: Res<Field>) {
    let (palette, cells, size) = (canvas.palette(), field.cells(), field.size());
    if field.channels() == 1 {
        let shades = shades(palette);
        return canvas.lattice(size, true, |column, row| {
            shades[usize::from((cells[row * size[0] + column] * 255.0) as u8)]
        });
    }
    let parts = |Colour([red, green, blue, _])| vec3(red.into(), green.into(), blue.into());
    let (hues, ground) = (hues(palette).map(parts), parts(palette.background));
    canvas.lattice(size, true, |column, row| {
        let levels = cells[row * size[0] + column..].iter().step_by(size[0] * size[1]);
        blend(levels.copied(), &hues, ground)
    });
}

/// Draws the kernels to scale, in rows. If the field has several channels, each kernel has the
/// colour of its source channel.
pub(super) fn draw_kernels(
    InMut(canvas): InMut<Canvas>,
    species: Res<Species>,
    field: Res<Field>,
) -> Outcome {
    const SIDE: usize = 128;
    let (palette, spacing) = (canvas.palette(), 2.0 * species.radius + 2.0);
    let in_a_row = ((field.size()[0] as f32 / spacing) as usize).max(1);
    for (number, kernel) in species.all_kernels()?.into_iter().enumerate() {
        let (profile, radius) = (kernel.rule.profile()?, kernel.rule.radius);
        let ink = if field.channels() == 1 { palette.ink } else { hues(palette)[kernel.source] };
        let centre = (vec2((number % in_a_row) as f32, (number / in_a_row) as f32) + 0.5) * spacing;
        let area = Rect::from_center_half_size(centre, Vec2::splat(radius));
        let mut picture = PixelField::new(area, SIDE, SIDE).smoothed(true);
        for (index, pixel) in picture.pixels_mut().iter_mut().enumerate() {
            let offset =
                (vec2((index % SIDE) as f32, (index / SIDE) as f32) + 0.5) / SIDE as f32 - 0.5;
            *pixel =
                ink.faded(profile((offset.length() * 2.0 * radius).into()).min(1.0) as f32 * 0.6);
        }
        canvas.field(picture);
    }
    Ok(())
}
