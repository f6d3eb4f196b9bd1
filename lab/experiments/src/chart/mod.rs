//! [`Chart`]: an experiment's results drawn on a canvas, for the window or for export.
//!
//! This module chooses the kind of chart for a sweep, and draws its headings. The submodules draw
//! curves, heat maps, line plots and bar charts.

#[cfg(not(target_family = "wasm"))]
mod bars;
mod curve;
mod heat_map;
#[cfg(not(target_family = "wasm"))]
pub(crate) mod lines;
mod scale;

use biotope_engine::canvas::{Align, Canvas, Colour, Palette, View, rounded};
use biotope_engine::prelude::{Rect, Vec2, vec2};

use crate::{Axis, Statistics, Summary};

/// Height of ordinary text, in points.
const TEXT_HEIGHT: f32 = 12.0;
/// Approximate width of a character of ordinary text, in points.
const CHAR_WIDTH: f32 = 6.8;

/// Maximum number of panels in a chart.
const MAX_PANELS: usize = 6;

/// A plot of an experiment's results.
///
/// For a sweep, it shows one measure against the first axis that has several values, or as a heat
/// map over the first two, and pools the runs of further axes. A sweep over points of several
/// parameters gets a scatter plot for each.
pub struct Chart {
    /// The picture, in points from the lower left corner.
    pub canvas: Canvas,
    marks: Vec<Mark>,
}

/// A point or cell of a [`Chart`], with a representative run so that it can be opened.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Mark {
    /// The mark's area on the canvas, in points. It has zero size for a point.
    pub area: Rect,
    /// The run's number.
    pub run: u64,
    /// The step that the run ended at.
    pub step: u64,
    /// Statistics of the measure, over a single run or over all the runs pooled at this mark.
    pub tally: Statistics,
}

/// The pooled runs at one position on the chart.
#[derive(Clone, Copy, Default)]
struct Pool {
    tally: Statistics,
    /// The number and final step of a representative run.
    example: Option<(u64, u64)>,
}

impl Pool {
    fn mark(&self, area: Rect) -> Option<Mark> {
        self.example.map(|(run, step)| Mark { area, run, step, tally: self.tally })
    }
}

impl Chart {
    /// Draws the measure with index `measure` in [`Summary::measures`]. `size` is in points, and
    /// `scale` in pixels per point.
    pub fn new(
        summary: &Summary,
        measure: usize,
        size: Vec2,
        scale: f32,
        palette: Palette,
    ) -> Self {
        let (mut chart, axes) = (Self::blank(size, scale, palette), summary.sweep().axes());
        if summary.sweep().point_axes() > 1 {
            chart.scatter_plots(summary, measure);
            return chart;
        }
        let mut varied =
            Vec::from_iter((0..axes.len()).filter(|&axis| axes[axis].values.len() > 1));
        if varied.is_empty() && !axes.is_empty() {
            varied.push(0);
        }
        let (shown, pooled) = varied.split_at(varied.len().min(2));
        let pools = pools(summary, measure, shown);
        chart.headings(summary, measure, shown.len() == 2, pooled);
        let room = chart.room();
        match *shown {
            [across, up] => chart.heat_map(room, [&axes[across], &axes[up]], &pools),
            _ => chart.curve(room, summary, measure, shown.first().copied(), &pools),
        }
        chart
    }

    fn blank(size: Vec2, scale: f32, palette: Palette) -> Self {
        let view = View::new(size / 2.0, 1.0, size).with_pixels_per_point(scale);
        Self { canvas: Canvas::new(view, palette), marks: Vec::new() }
    }

    /// The area below the headings.
    fn room(&self) -> Rect {
        let corner = self.canvas.view().size() - vec2(16.0, 58.0);
        Rect::from_corners(vec2(10.0, 8.0), corner.max(Vec2::splat(140.0)))
    }

    /// Draws the measure against each of the first few axes, in panels.
    fn scatter_plots(&mut self, summary: &Summary, measure: usize) {
        self.headings(summary, measure, false, &[]);
        for (axis, panel) in panels(self.room(), summary.sweep().axes().len()).enumerate() {
            self.curve(panel, summary, measure, Some(axis), &pools(summary, measure, &[axis]));
        }
    }

    /// The mark at a place on the canvas, or the nearest within `reach` points.
    pub fn mark_at(&self, place: Vec2, reach: f32) -> Option<&Mark> {
        let distance = |mark: &Mark| place.distance(place.clamp(mark.area.min, mark.area.max));
        // A mean wins over a single run that is hardly nearer.
        let rank = |mark: &Mark| distance(mark) - if mark.tally.count() > 1 { 2.0 } else { 0.0 };
        let near = self.marks.iter().filter(|mark| distance(mark) <= reach);
        near.min_by(|a, b| rank(a).total_cmp(&rank(b)))
    }

    /// The chart's points or cells.
    pub fn marks(&self) -> &[Mark] {
        &self.marks
    }

    fn headings(&mut self, summary: &Summary, measure: usize, is_map: bool, pooled: &[usize]) {
        let sweep = summary.sweep();
        let until = Vec::from_iter(sweep.until().iter().map(ToString::to_string)).join(" or ");
        let name = summary.measures()[measure].replace('_', " ");
        let average = summary.average(measure).zip(sweep.average_from());
        let title = match (Some(until).filter(|text| !text.is_empty()), measure) {
            _ if let Some(([figure, metric], first)) = average => {
                format!("{figure} of {} from step {first} on", metric.replace('_', " "))
            }
            (Some(until), 0) => format!("steps until {until}"),
            (Some(until), _) => format!("{name} when {until}"),
            (None, _) => format!("{name} after {} steps", sweep.steps()),
        };
        let mut note = sweep.base().scene().id().to_owned();
        match sweep.repeats() {
            1 => note += " · one run each",
            repeats if is_map => note += &format!(" · mean of {repeats} runs"),
            repeats => note += &format!(" · mean of {repeats} runs, 95% interval"),
        }
        if !sweep.until().is_empty() {
            note += &format!(" · at most {} steps", sweep.steps());
        } else if average.is_some() {
            note += &format!(" · {} steps", sweep.steps());
        }
        if !pooled.is_empty() {
            let names = Vec::from_iter(pooled.iter().map(|&axis| sweep.axes()[axis].name.clone()));
            note += &format!(" · pooled over {}", names.join(", "));
        }
        self.title(title, note);
    }

    fn title(&mut self, title: String, note: String) {
        let (palette, size) = (self.canvas.palette(), self.canvas.view().size());
        for (text, drop, height, colour) in
            [(title, 17.0, 15.0, palette.ink), (note, 37.0, TEXT_HEIGHT, palette.muted)]
        {
            let fit = (size.x - 20.0) / (text.chars().count() as f32 * 0.53);
            self.canvas.text(vec2(10.0, size.y - drop), Align::Left, fit.min(height), text, colour);
        }
    }

    fn write(&mut self, at: Vec2, align: Align, text: impl Into<String>, colour: Colour) {
        self.canvas.text(at, align, TEXT_HEIGHT, text, colour);
    }
}

impl Mark {
    /// Formats the mark's value, with the half-width of its confidence interval if it is a mean.
    pub fn figure(&self) -> String {
        let mean = self.tally.mean().unwrap_or(0.0);
        match self.tally.interval() {
            Some([_, high]) => format!("{} ± {}", rounded(mean), rounded(high - mean)),
            None => rounded(mean),
        }
    }
}

/// Divides an area into `count` panels, up to `MAX_PANELS`, in reading order.
fn panels(room: Rect, count: usize) -> impl Iterator<Item = Rect> {
    let count = count.clamp(1, MAX_PANELS);
    let columns = if count == 4 { 2 } else { count.min(3) };
    let size = room.size() / vec2(columns as f32, count.div_ceil(columns) as f32);
    (0..count).map(move |index| {
        let place = vec2((index % columns) as f32, -((index / columns + 1) as f32));
        let corner = vec2(room.min.x, room.max.y) + place * size;
        Rect::from_corners(corner, corner + size - 8.0)
    })
}

/// Returns a pool for each combination of the `shown` axes' values, the first varying most slowly.
fn pools(summary: &Summary, measure: usize, shown: &[usize]) -> Vec<Pool> {
    let sweep = summary.sweep();
    let count = |&axis: &usize| sweep.axes()[axis].values.len();
    let mut pools = vec![Pool::default(); shown.iter().map(count).product()];
    for combination in 0..sweep.combinations() {
        let places = sweep.places(combination).enumerate().filter(|(axis, _)| shown.contains(axis));
        let pool = &mut pools[places.fold(0, |index, (axis, place)| index * count(&axis) + place)];
        pool.tally.join(summary.tally(combination, measure));
        pool.example = pool.example.or(summary.example(combination));
    }
    pools
}

fn axis_title(axis: &Axis) -> String {
    let name = axis.name.replace('_', " ");
    if axis.unit.is_empty() { name } else { format!("{name} ({})", axis.unit) }
}

/// Formats the axis's value at `place`, truncated to `letters` characters.
fn value_label(axis: &Axis, place: usize, letters: usize) -> String {
    let text = axis.values[place].to_string().replace(char::is_control, " ");
    match text.chars().count() > letters {
        true => text.chars().take(letters.saturating_sub(1)).chain(['…']).collect(),
        false => text,
    }
}

/// Estimates the width of the longest label, in points.
fn max_label_width(labels: impl Iterator<Item = String>) -> f32 {
    labels.map(|label| label.chars().count()).max().unwrap_or(0) as f32 * CHAR_WIDTH
}
