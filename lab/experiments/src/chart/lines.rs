//! Line plots with error bands, for time series and calibration results.

use biotope_engine::canvas::{Align, Colour, Palette, tick_label};
use biotope_engine::prelude::{Rect, Vec2, vec2};

use super::curve::{MIN_TICKS, TICK_SPACING};
use super::scale::Scale;
use super::{CHAR_WIDTH, Chart, MAX_PANELS, panels};

/// Maximum length of a line's label, in characters.
const MAX_LABEL: usize = 48;

/// Metrics whose magnitudes differ by more than this factor are drawn in separate panels.
const MAX_MAGNITUDE_RATIO: f64 = 10.0;

/// A labelled line of a [`LinePlot`], with its band.
pub(crate) struct Line {
    pub label: String,
    /// Each point's x and y, and the ends of the band there, in order of x.
    pub points: Vec<(f64, f64, Option<[f64; 2]>)>,
    /// Observed (x, y) points to compare with the line.
    pub dots: Vec<[f64; 2]>,
}

/// A plot of lines, on shared axes unless they are metrics of very different magnitudes.
pub(crate) struct LinePlot {
    pub title: String,
    pub note: String,
    /// The title of the x axis.
    pub across: &'static str,
    pub lines: Vec<Line>,
    /// Whether each line shows a different metric, and so may have a different unit.
    pub has_several_metrics: bool,
}

impl Line {
    /// Returns every point that the axes must cover: the band's ends, or the line where there is no
    /// band, and the dots.
    fn extent_points(&self) -> impl Iterator<Item = [f64; 2]> {
        let ends =
            self.points.iter().flat_map(|&(x, y, band)| band.unwrap_or([y; 2]).map(|end| [x, end]));
        ends.chain(self.dots.iter().copied())
    }
}

impl LinePlot {
    pub fn draw(self, size: Vec2, scale: f32, palette: Palette) -> Chart {
        let mut chart = Chart::blank(size, scale, palette);
        chart.title(self.title, self.note);
        let extras = [palette.ink, palette.muted];
        let colour =
            |index: usize| if let 6..8 = index { extras[index - 6] } else { palette.series(index) };
        let lines = Vec::from_iter(
            self.lines.iter().enumerate().map(|(index, line)| (line, colour(index))),
        );
        let room = chart.legend(
            lines
                .iter()
                .filter(|_| lines.len() > 1)
                .map(|(line, colour)| (line.label.clone(), *colour)),
        );
        let magnitude =
            |line: &Line| line.extent_points().map(|[_, y]| y.abs()).fold(0.0, f64::max);
        let magnitudes = Scale::over(self.lines.iter().map(magnitude));
        if self.has_several_metrics && magnitudes.high > MAX_MAGNITUDE_RATIO * magnitudes.low {
            let per_panel = lines.len().div_ceil(MAX_PANELS);
            for (own, panel) in
                lines.chunks(per_panel).zip(panels(room, lines.len().div_ceil(per_panel)))
            {
                chart.plot_lines(panel, own, self.across);
            }
        } else {
            chart.plot_lines(room, &lines, self.across);
        }
        chart
    }
}

impl Chart {
    fn plot_lines(&mut self, room: Rect, lines: &[(&Line, Colour)], x_title: &str) {
        let extent_points = || lines.iter().flat_map(|(line, _)| line.extent_points());
        let [across, up] = [0, 1].map(|axis| Scale::over(extent_points().map(|spot| spot[axis])));
        let up = up.rounded_out(room.height() / TICK_SPACING);
        let plot = self.draw_y_axis(room, up);
        let at = |x: f64, y: f64| plot.min + vec2(across.share(x), up.share(y)) * plot.size();
        let ticks = across.ticks((plot.width() / 60.0).max(MIN_TICKS)).into_iter();
        self.draw_x_labels(
            plot,
            ticks.map(|tick| (at(tick, up.low).x, tick_label(tick))).collect(),
            x_title.to_owned(),
        );
        for (line, colour) in lines {
            let band =
                line.points.iter().filter_map(|&(x, _, band)| Some(band?.map(|end| at(x, end))));
            self.shade_between(&Vec::from_iter(band), colour.faded(0.25));
        }
        for &(line, colour) in lines {
            let points = Vec::from_iter(line.points.iter().map(|&(x, y, _)| at(x, y)));
            match points[..] {
                [only] => self.canvas.disc(only, 3.0, colour),
                _ => self.canvas.polyline(&points, 2.0, colour),
            }
            let dot_colour = if lines.len() > 1 { colour } else { self.canvas.palette().ink };
            line.dots.iter().for_each(|&[x, y]| self.canvas.ring(at(x, y), 2.5, 1.0, dot_colour));
        }
    }

    /// Draws a legend below the headings, and returns the area that is left.
    pub(super) fn legend(&mut self, entries: impl Iterator<Item = (String, Colour)>) -> Rect {
        const LINE_HEIGHT: f32 = 18.0;
        let mut room = self.room();
        let mut x = f32::INFINITY;
        for (label, colour) in entries {
            let label = String::from_iter(
                label.chars().filter(|letter| !letter.is_control()).take(MAX_LABEL),
            );
            let width = label.chars().count() as f32 * CHAR_WIDTH + 30.0;
            if x + width > room.max.x {
                (x, room.max.y) = (room.min.x, room.max.y - LINE_HEIGHT);
            }
            let y = room.max.y + LINE_HEIGHT - 2.0;
            self.canvas.strip(vec2(x, y), vec2(x + 14.0, y), 5.0, colour);
            self.write(vec2(x + 19.0, y), Align::Left, label, self.canvas.palette().ink);
            x += width;
        }
        room
    }

    /// Fills the area between the low and high ends of a band, in columns one pixel wide, which
    /// meet without a seam.
    fn shade_between(&mut self, ends: &[[Vec2; 2]], colour: Colour) {
        let scale = self.canvas.view().pixels_per_point();
        for pair in ends.windows(2) {
            let [from, to] = [pair[0][0].x, pair[1][0].x];
            for column in (from * scale).round() as i32..(to * scale).round() as i32 {
                let [left, right] = [column, column + 1].map(|edge| edge as f32 / scale);
                let share = ((left.midpoint(right) - from) / (to - from)).clamp(0.0, 1.0);
                let [low, high] = [0, 1].map(|end| pair[0][end].lerp(pair[1][end], share).y);
                self.canvas.rectangle(Rect::new(left, low, right, high), colour);
            }
        }
    }
}
