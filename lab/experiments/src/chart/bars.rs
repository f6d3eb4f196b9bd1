//! Draws Sobol indices as a bar chart, with a pair of bars for each parameter.

use biotope_engine::canvas::{Align, Palette, tick_label};
use biotope_engine::prelude::{Rect, Vec2, vec2};

use super::scale::Scale;
use super::{Chart, max_label_width};
use crate::Sensitivity;

/// The greatest thickness of a bar, in points.
const MAX_THICKNESS: f32 = 26.0;

impl Sensitivity {
    /// Draws each parameter's first-order and total index with their confidence intervals. `size`
    /// is in points, and `scale` in pixels per point.
    pub fn chart(&self, scene: &str, size: Vec2, scale: f32, palette: Palette) -> Chart {
        let (mut chart, colours) =
            (Chart::blank(size, scale, palette), [palette.blue, palette.orange]);
        let note = format!("{scene} · Sobol indices from {} samples, 95% intervals", self.samples);
        chart.title(format!("sensitivity of {}", self.measure.replace('_', " ")), note);
        let room = chart.legend(
            ["first order: on its own", "total: with its interactions"]
                .map(String::from)
                .into_iter()
                .zip(colours),
        );
        let names = Vec::from_iter(self.indices.iter().map(|own| own.parameter.replace('_', " ")));
        let left =
            room.min.x + max_label_width(names.iter().cloned()).min(room.width() / 2.0) + 14.0;
        let plot = Rect::new(left, room.min.y + 50.0, room.max.x - 12.0, room.max.y);
        let estimates = self.indices.iter().flat_map(|own| [own.first_order, own.total]);
        let across = Scale::over(
            estimates.flat_map(|own| [own.value - own.margin, own.value + own.margin]).chain([0.0]),
        );
        let across = across.rounded_out(plot.width() / 70.0);
        let x = |number: f64| plot.min.x + across.share(number) * plot.width();
        let ticks = across.ticks(plot.width() / 70.0);
        for &tick in &ticks {
            let colour = if tick == 0.0 { palette.muted } else { palette.shade(0.25) };
            chart.canvas.strip(
                vec2(x(tick), plot.min.y - 10.0),
                vec2(x(tick), plot.max.y),
                1.0,
                colour,
            );
        }
        chart.draw_x_labels(
            plot,
            ticks.into_iter().map(|tick| (x(tick), tick_label(tick))).collect(),
            "share of the variance".to_owned(),
        );
        let pitch = plot.height() / names.len() as f32;
        let thickness = (pitch * 0.35).min(MAX_THICKNESS);
        for (row, (indices, name)) in self.indices.iter().zip(names).enumerate() {
            let middle = plot.max.y - (row as f32 + 0.5) * pitch;
            chart.write(vec2(left - 10.0, middle), Align::Right, name, palette.ink);
            for (estimate, side, colour) in
                [(indices.first_order, 1.0, colours[0]), (indices.total, -1.0, colours[1])]
            {
                let y = middle + side * (thickness / 2.0 + 1.0);
                chart.canvas.strip(vec2(x(0.0), y), vec2(x(estimate.value), y), thickness, colour);
                let ends =
                    [-1.0, 1.0].map(|side| vec2(x(estimate.value + side * estimate.margin), y));
                chart.canvas.strip(ends[0], ends[1], 1.5, palette.ink);
                let reach = Vec2::Y * thickness / 4.0;
                ends.into_iter()
                    .for_each(|end| chart.canvas.strip(end - reach, end + reach, 1.5, palette.ink));
            }
        }
        chart
    }
}
