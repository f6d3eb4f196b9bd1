//! [`Panel`]: a scene's context-sensitive controls, described as data for the window to render.

use std::ops::RangeInclusive;

use serde::{Deserialize, Serialize};

use crate::CowStr;
use crate::params::{Params, Spec, Tunable};

/// The contents of the floating card that the window shows over a scene. The scene builds it from
/// the current state. If there are no rows, the card is hidden.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Panel {
    /// The name of the active tool, or `None` for the default selection tool. An input for the
    /// scene to read while it fills the panel.
    pub tool: Option<CowStr>,
    /// The card's rows, from top to bottom.
    pub rows: Vec<PanelRow>,
    /// Temporary overrides of the inspector's slider ranges, by parameter name.
    pub sliders: Vec<(CowStr, RangeInclusive<f64>)>,
    /// Charts of the current state, which the window shows beside the plots of the metrics.
    pub charts: Vec<Chart>,
    /// The last lines that a model has printed, oldest first.
    pub console: Vec<String>,
}

/// A chart of the current state.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Chart {
    /// The chart's title.
    pub name: String,
    /// The chart's tooltip.
    pub doc: String,
    /// The points of a scatter plot, or the middle and the height of each bar of a histogram.
    pub points: Vec<[f64; 2]>,
    /// The width of a histogram's bars, or `None` for a scatter plot.
    pub bar_width: Option<f64>,
}

impl Chart {
    /// Creates a scatter plot. Of more than 2,000 points, it shows an evenly spaced selection.
    pub fn scatter(name: String, doc: String, points: &[[f64; 2]]) -> Self {
        let shown = points.iter().step_by(points.len().div_ceil(2_000).max(1));
        let points =
            shown.filter(|point| point.iter().all(|part| part.is_finite())).copied().collect();
        Self { name, doc, points, bar_width: None }
    }

    /// Creates a histogram of the finite `numbers`. Its bars have a round width, and whole numbers in a
    /// small range get a bar each.
    pub fn histogram(
        name: String,
        doc: String,
        numbers: impl Iterator<Item = f64> + Clone,
    ) -> Self {
        const MAX_BARS: f64 = 40.0;
        let numbers = numbers.filter(|number| number.abs() < 1e300);
        let (low, high) = numbers
            .clone()
            .fold((f64::MAX, f64::MIN), |(low, high), own| (low.min(own), high.max(own)));
        let are_whole = numbers.clone().all(|number| number.fract() == 0.0);
        let least = ((high - low) / MAX_BARS).max(1e-9 * high.abs()).max(if are_whole {
            1.0
        } else {
            1e-200
        });
        let decade = 10_f64.powf(least.log10().floor());
        let width = [1.0, 2.0, 5.0]
            .into_iter()
            .map(|own| own * decade)
            .find(|&own| own >= least)
            .unwrap_or(10.0 * decade);
        let bar_of = |number: f64| (number / width).floor();
        let offset = if are_whole { (width - 1.0) / 2.0 } else { width / 2.0 };
        let count = if low <= high { (bar_of(high) - bar_of(low)) as usize + 1 } else { 0 };
        let mut points = Vec::from_iter(
            (0..count).map(|bar| [(bar_of(low) + bar as f64) * width + offset, 0.0]),
        );
        numbers.for_each(|number| points[(bar_of(number) - bar_of(low)) as usize][1] += 1.0);
        Self { name, doc, points, bar_width: Some(width) }
    }
}

/// One row of a [`Panel`].
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum PanelRow {
    /// A heading.
    Heading(String),
    /// Informational text.
    Note(String),
    /// A warning about something that the user should fix.
    Warning(String),
    /// A control for the named scene parameter, with an optional override of its slider range.
    Param(CowStr, Option<RangeInclusive<f64>>),
    /// A control that sends [`Command::Adjust`](crate::Command::Adjust). The default in the
    /// [`Spec`] holds the field's current value.
    Dial(Spec),
}

impl Panel {
    /// Appends a heading.
    pub fn heading(&mut self, text: impl Into<String>) {
        self.rows.push(PanelRow::Heading(text.into()));
    }

    /// Appends informational text.
    pub fn note(&mut self, text: impl Into<String>) {
        self.rows.push(PanelRow::Note(text.into()));
    }

    /// Appends a warning about something that the user should fix.
    pub fn warning(&mut self, text: impl Into<String>) {
        self.rows.push(PanelRow::Warning(text.into()));
    }

    /// Appends a control for the scene parameter `name`. `slider` overrides its slider range.
    pub fn param(&mut self, name: impl Into<CowStr>, slider: Option<RangeInclusive<f64>>) {
        self.rows.push(PanelRow::Param(name.into(), slider));
    }

    /// Appends a [`PanelRow::Dial`] for each field of `now`, which holds the current values of the
    /// object that the scene [adjusts](crate::Scene::adjusts).
    pub fn dials(&mut self, now: &impl Params) {
        self.rows.extend(now.specs().into_iter().map(PanelRow::Dial));
    }
}

#[cfg(test)]
mod tests {
    use super::Chart;

    fn bars(numbers: &[f64]) -> (Vec<[f64; 2]>, Option<f64>) {
        let chart = Chart::histogram(String::new(), String::new(), numbers.iter().copied());
        (chart.points, chart.bar_width)
    }

    #[test]
    fn a_histogram_counts_each_finite_number_once() {
        assert_eq!(
            bars(&[3.0, 1.0, 3.0, f64::INFINITY]),
            (vec![[1.0, 1.0], [2.0, 0.0], [3.0, 2.0]], Some(1.0))
        );
        let (points, width) = bars(&[-0.5, 0.25, 99.5]);
        assert_eq!((points.len(), width), (21, Some(5.0)));
        assert_eq!([points[0], points[1], points[20]], [[-2.5, 1.0], [2.5, 1.0], [97.5, 1.0]]);
        assert_eq!(bars(&[]).0.len(), 0);
        assert_eq!(bars(&[0.1, 0.1]).0.iter().map(|bar| bar[1]).sum::<f64>(), 2.0);
    }
}
