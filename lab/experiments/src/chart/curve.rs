//! Plots a measure against one parameter, and draws the axes that other charts also use.

use biotope_engine::canvas::{Align, tick_label};
use biotope_engine::prelude::{Rect, Vec2, vec2};

use super::scale::Scale;
use super::{CHAR_WIDTH, Chart, Mark, Pool, axis_title, max_label_width, value_label};
use crate::{Axis, Statistics, Summary};

/// Minimum spacing of the horizontal grid lines, in points.
pub(super) const TICK_SPACING: f32 = 55.0;

/// Lower bound on the number of ticks requested for an axis, however narrow.
pub(super) const MIN_TICKS: f32 = 5.0;

impl Chart {
    /// Plots each pool's mean and confidence interval, over faint dots for the individual runs.
    /// `across` is the index of the sweep's axis on x, or `None` if the sweep varies nothing.
    pub(super) fn curve(
        &mut self,
        room: Rect,
        summary: &Summary,
        measure: usize,
        across: Option<usize>,
        pools: &[Pool],
    ) {
        let (sweep, colour) = (summary.sweep(), self.canvas.palette().blue);
        let runs = summary.rows.iter().filter(|_| sweep.runs() > pools.len() as u64);
        let runs = runs.filter(|row| !row.measure(measure).is_nan());
        let means = pools.iter().filter_map(|pool| pool.tally.mean());
        let ends = pools.iter().filter_map(|pool| pool.tally.interval()).flatten();
        let up = Scale::over(means.chain(ends).chain(runs.clone().map(|row| row.measure(measure))));
        let up = up.rounded_out(room.height() / TICK_SPACING);
        let plot = self.draw_y_axis(room, up);
        let axis = across.map(|axis| &sweep.axes()[axis]);
        let xs = axis.map_or(vec![plot.center().x], |axis| self.draw_parameter_axis(plot, axis));
        let at = |place: usize, number: f64| {
            vec2(xs[place], plot.min.y + up.share(number) * plot.height())
        };

        for row in runs {
            let place = across.and_then(|axis| sweep.places(row.run / sweep.repeats()).nth(axis));
            let (spot, mut tally) =
                (at(place.unwrap_or(0), row.measure(measure)), Statistics::default());
            tally.add(row.measure(measure));
            self.canvas.disc(spot, 2.0, colour.faded(0.3));
            self.marks.push(Mark {
                area: Rect::from_corners(spot, spot),
                run: row.run,
                step: row.step,
                tally,
            });
        }
        let mut points = Vec::from_iter(
            pools
                .iter()
                .enumerate()
                .filter_map(|(place, pool)| Some((place, at(place, pool.tally.mean()?)))),
        );
        points.sort_by(|a, b| a.1.x.total_cmp(&b.1.x));
        if axis.and_then(Axis::numbers).is_some() && sweep.point_axes() < 2 {
            self.canvas.polyline(&Vec::from_iter(points.iter().map(|point| point.1)), 2.0, colour);
        }
        let radius = (plot.width() / pools.len() as f32 / 3.0)
            .clamp(if sweep.point_axes() < 2 { 1.0 } else { 2.0 }, 4.0);
        for (place, spot) in points {
            if let Some(ends) = pools[place].tally.interval() {
                let ends = ends.map(|end| at(place, end));
                self.canvas.strip(ends[0], ends[1], 1.5, colour);
                for end in ends {
                    self.canvas.strip(end - Vec2::X * radius, end + Vec2::X * radius, 1.5, colour);
                }
            }
            self.canvas.disc(spot, radius, colour);
            self.marks.extend(pools[place].mark(Rect::from_corners(spot, spot)));
        }
    }

    /// Draws the y axis's grid lines and labels, and returns the area that is left for the data.
    pub(super) fn draw_y_axis(&mut self, room: Rect, up: Scale) -> Rect {
        let (palette, ticks) = (self.canvas.palette(), up.ticks(room.height() / TICK_SPACING));
        let left =
            room.min.x + max_label_width(ticks.iter().copied().map(tick_label)).max(20.0) + 8.0;
        let plot = Rect::new(left + 12.0, room.min.y + 50.0, room.max.x - 12.0, room.max.y - 4.0);
        for tick in ticks {
            let y = plot.min.y + up.share(tick) * plot.height();
            self.canvas.strip(vec2(left, y), vec2(room.max.x, y), 1.0, palette.shade(0.25));
            self.write(vec2(left - 6.0, y), Align::Right, tick_label(tick), palette.muted);
        }
        let base = plot.min.y - 10.0;
        self.canvas.strip(vec2(left, base), vec2(room.max.x, base), 1.0, palette.muted);
        plot
    }

    /// Draws the x axis for a parameter, and returns the x coordinate of each of its values.
    fn draw_parameter_axis(&mut self, plot: Rect, axis: &Axis) -> Vec<f32> {
        let count = axis.values.len();
        let x = |share: f32| plot.min.x + share * plot.width();
        let (xs, labels): (Vec<f32>, Vec<(f32, String)>) = match axis.numbers() {
            Some(numbers) => {
                let scale = Scale::linear_or_log(&numbers);
                let ticks = scale.ticks((plot.width() / 50.0).max(MIN_TICKS)).into_iter();
                let xs = numbers.iter().map(|&number| x(scale.share(number)));
                (xs.collect(), ticks.map(|tick| (x(scale.share(tick)), tick_label(tick))).collect())
            }
            None => {
                let xs = Vec::from_iter((0..count).map(|n| x((n as f32 + 0.5) / count as f32)));
                let stride = (count as f32 * 50.0 / plot.width()).ceil().max(1.0) as usize;
                let letters = (plot.width() * stride as f32 / count as f32 / CHAR_WIDTH) as usize;
                let labels =
                    (0..count).step_by(stride).map(|n| (xs[n], value_label(axis, n, letters)));
                (xs.clone(), labels.collect())
            }
        };
        self.draw_x_labels(plot, labels, axis_title(axis));
        xs
    }

    /// Draws ticks with their labels below a plot, and the axis's title below those.
    pub(super) fn draw_x_labels(&mut self, plot: Rect, labels: Vec<(f32, String)>, title: String) {
        let (palette, base) = (self.canvas.palette(), plot.min.y - 10.0);
        for (x, label) in labels {
            self.canvas.strip(vec2(x, base), vec2(x, base - 4.0), 1.0, palette.muted);
            self.write(vec2(x, base - 13.0), Align::Centre, label, palette.muted);
        }
        self.write(vec2(plot.center().x, base - 32.0), Align::Centre, title, palette.ink);
    }
}
