//! Plots a measure over two parameters as a heat map, with a colour bar.

use biotope_engine::canvas::{Align, Colour, Palette, rounded, tick_label};
use biotope_engine::prelude::{Rect, Vec2, vec2};

use super::scale::Scale;
use super::{CHAR_WIDTH, Chart, Pool, TEXT_HEIGHT, axis_title, max_label_width, value_label};
use crate::Axis;

/// Maximum length of a value's label, in characters.
const MAX_LABEL: usize = 14;

/// The colour map. Its lightness rises monotonically, so it is legible in greyscale and with colour
/// blindness.
const RAMP: [u32; 5] = [0x2a_23_63, 0x2b_5f_9e, 0x22_9c_98, 0x7f_cc_5e, 0xf6_e6_4a];

impl Chart {
    pub(super) fn heat_map(&mut self, room: Rect, [across, up]: [&Axis; 2], pools: &[Pool]) {
        let (palette, [columns, rows]) =
            (self.canvas.palette(), [across, up].map(|axis| axis.values.len()));
        let scale = Scale::linear_or_log(&Vec::from_iter(
            pools.iter().filter_map(|pool| pool.tally.mean()),
        ));
        let label_width = |axis: &Axis| {
            max_label_width((0..axis.values.len()).map(|place| value_label(axis, place, MAX_LABEL)))
        };
        let bar_width = self.draw_colour_bar(room, scale);
        let corner = room.min + vec2(label_width(up) + 8.0, 40.0);
        let plot = Rect::from_corners(corner, (room.max - vec2(bar_width, 16.0)).max(corner + 1.0));
        let cell = plot.size() / vec2(columns as f32, rows as f32);
        // Large cells have gaps between them. Small ones overlap, so that no seams show.
        let bleed = if cell.min_element() > 12.0 { -0.5 } else { 0.5 };
        self.canvas.rectangle(plot, palette.shade(0.08));
        for (index, pool) in pools.iter().enumerate() {
            let Some(mean) = pool.tally.mean() else {
                continue;
            };
            let corner = plot.min + cell * vec2((index / rows) as f32, (index % rows) as f32);
            let (area, share) = (Rect::from_corners(corner, corner + cell), scale.share(mean));
            self.canvas.rectangle(area.inflate(bleed), ramp_colour(share));
            let figure = rounded(mean);
            if cell.cmpgt(vec2(figure.len() as f32 * CHAR_WIDTH + 2.0, TEXT_HEIGHT + 4.0)).all() {
                let ink = if share > 0.5 { Palette::LIGHT.ink } else { Palette::DARK.ink };
                self.write(area.center(), Align::Centre, figure, ink);
            }
            self.marks.extend(pool.mark(area));
        }
        let stride =
            (vec2(label_width(across) + 6.0, TEXT_HEIGHT + 6.0) / cell).ceil().max(Vec2::ONE);
        for column in (0..columns).step_by(stride.x as usize) {
            let at = plot.min + vec2((column as f32 + 0.5) * cell.x, -12.0);
            self.write(at, Align::Centre, value_label(across, column, MAX_LABEL), palette.muted);
        }
        for row in (0..rows).step_by(stride.y as usize) {
            let at = plot.min + vec2(-6.0, (row as f32 + 0.5) * cell.y);
            self.write(at, Align::Right, value_label(up, row, MAX_LABEL), palette.muted);
        }
        self.write(
            vec2(plot.center().x, plot.min.y - 32.0),
            Align::Centre,
            axis_title(across),
            palette.ink,
        );
        self.write(vec2(room.min.x, plot.max.y + 12.0), Align::Left, axis_title(up), palette.ink);
    }

    /// Draws the colour bar at the right, and returns its width in points, including a margin.
    fn draw_colour_bar(&mut self, room: Rect, scale: Scale) -> f32 {
        const BANDS: u16 = 64;
        let ticks = scale.ticks(room.height() / 45.0);
        let right = room.max.x - max_label_width(ticks.iter().copied().map(tick_label)).max(14.0);
        let bar = Rect::new(right - 12.0, room.min.y + 40.0, right, room.max.y - 16.0);
        let y = |share: f32| bar.min.y + share * bar.height();
        for band in 0..BANDS {
            let [low, high] =
                [band, (band + 2).min(BANDS)].map(|edge| f32::from(edge) / f32::from(BANDS));
            self.canvas
                .rectangle(Rect::new(bar.min.x, y(low), bar.max.x, y(high)), ramp_colour(low));
        }
        for tick in ticks {
            let at = vec2(right + 5.0, y(scale.share(tick)));
            self.write(at, Align::Left, tick_label(tick), self.canvas.palette().muted);
        }
        room.max.x - bar.min.x + 10.0
    }
}

/// Returns the colour map's colour at `share`, from 0 to 1.
fn ramp_colour(share: f32) -> Colour {
    let place = share.clamp(0.0, 1.0) * (RAMP.len() - 1) as f32;
    let below = (place as usize).min(RAMP.len() - 2);
    Colour::hex(RAMP[below]).mixed(Colour::hex(RAMP[below + 1]), place - below as f32)
}
