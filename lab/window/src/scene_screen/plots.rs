//! Shows the metrics under the world: a list of their current values, and plots of their history.

use biotope_engine::canvas::{self, tick_label};
use biotope_engine::{Entry, Reading};
use egui::text::{LayoutJob, TextFormat};
use egui::{Align2, Atom, Button, Color32, FontId, Pos2, Ui, Vec2b, vec2};
use egui_plot::{
    AxisHints, GridInput, GridMark, HoverPosition, Line, Plot, PlotPoints, PlotTransform, VLine,
};

use super::charts;
use crate::session::Session;
use crate::{theme, widgets};

const HEIGHT: f32 = 88.0;
const ROW: f32 = 18.0;
const MIN_CELL_WIDTH: f32 = 170.0;
const MIN_PLOT_WIDTH: f32 = 110.0;

struct Curve<'a> {
    metric: &'a Entry,
    points: &'a [[f64; 2]],
    /// The second run's points, while two runs are compared.
    twin: &'a [[f64; 2]],
    colour: Color32,
}

/// Shows the list of metrics, and then the plots, charts and console if there are any.
pub(super) fn show(ui: &mut Ui, session: &mut Session) {
    ui.scope(|ui| list(ui, session));
    let has_charts = session.frame().is_some_and(|frame| !frame.panel.charts.is_empty());
    if has_charts || session.scene().metrics().any(|metric| session.is_plotted(metric)) {
        ui.horizontal_top(|ui| {
            ui.set_height(HEIGHT);
            plots(ui, session);
        });
    }
    if let Some(frame) = session.frame().filter(|frame| !frame.panel.console.is_empty()) {
        charts::console(ui, &frame.panel.console);
    }
}

fn plots(ui: &mut Ui, session: &Session) {
    let Some(frame) = session.frames().next() else {
        return;
    };
    let mut shown: Vec<Vec<Curve>> = Vec::new();
    let metrics = session.scene().metrics().enumerate();
    for (index, metric) in metrics.filter(|(_, metric)| session.is_plotted(metric)) {
        let twin = frame.twin.as_ref().map_or(&[][..], |twin| twin.plot(metric));
        let curve = Curve { metric, points: frame.plot(metric), twin, colour: colour(ui, index) };
        match shown.iter_mut().find(|curves| curves[0].metric.plot == metric.plot) {
            Some(curves) => curves.push(curve),
            None => shown.push(vec![curve]),
        }
    }
    let room = (ui.available_width() / MIN_PLOT_WIDTH) as usize;
    let charts = &frame.panel.charts[..frame.panel.charts.len().min(room.div_ceil(2))];
    shown.truncate(room - charts.len());
    let width =
        ui.available_width() / (shown.len() + charts.len()) as f32 - ui.spacing().item_spacing.x;
    shown.iter().for_each(|curves| plot(ui, curves, frame.step, width));
    for (index, chart) in (session.scene().metrics().count()..).zip(charts) {
        charts::chart(ui, chart, width, colour(ui, index));
    }
}

fn colour(ui: &Ui, metric: usize) -> Color32 {
    theme::colour(theme::palette_of(ui).series(metric))
}

fn list(ui: &mut Ui, session: &mut Session) {
    let spacing = ui.spacing_mut();
    (spacing.item_spacing, spacing.interact_size.y) = (vec2(0.0, 1.0), ROW);
    spacing.button_padding = vec2(6.0, 0.0);
    let scene = session.scene().clone();
    let metrics = Vec::from_iter(scene.metrics().enumerate());
    let columns = (ui.available_width() / MIN_CELL_WIDTH).floor().max(1.0);
    let width = (ui.available_width() / columns).floor();
    for row in metrics.chunks(columns as usize) {
        ui.horizontal(|ui| {
            row.iter().for_each(|&(index, metric)| cell(ui, session, index, metric, width));
        });
    }
}

fn cell(ui: &mut Ui, session: &mut Session, index: usize, metric: &Entry, width: f32) {
    let reading = session.frame().and_then(|frame| frame.reading(metric));
    let value = reading.map(widgets::reading).unwrap_or_default();
    let ink =
        if session.is_plotted(metric) { colour(ui, index) } else { ui.visuals().weak_text_color() };
    let mut text = LayoutJob::default();
    text.append(
        &widgets::title(&metric.name),
        0.0,
        TextFormat::simple(FontId::proportional(12.0), ink),
    );
    let figures = TextFormat::simple(FontId::proportional(12.0), ui.visuals().text_color());
    text.append(&format!(" {value}"), 3.0, figures);
    let row = Button::new((text, Atom::grow())).frame_when_inactive(false).truncate();
    let exact = reading.map_or_else(String::new, Reading::to_string);
    let hint = format!("{exact}\n{}\nClick to plot it, or to stop.", metric.doc);
    let row = ui.add_sized([width, ROW], row).on_hover_text(hint);
    if row.clicked() {
        session.switch_plot(metric);
    }
}

/// Returns an empty plot that cannot be dragged or zoomed, with ticks at round values.
pub(super) fn fixed_plot(
    ui: &mut Ui,
    id: impl std::hash::Hash + std::fmt::Debug,
    width: f32,
) -> Plot<'static> {
    ui.style_mut().text_styles.insert(egui::TextStyle::Body, FontId::proportional(10.0));
    Plot::new(id)
        .width(width)
        .height(HEIGHT)
        .allow_drag(false)
        .allow_zoom(false)
        .allow_scroll(false)
        .allow_boxed_zoom(false)
        .allow_axis_zoom_drag(false)
        .sense(egui::Sense::hover())
        .show_grid(Vec2b::new(false, true))
        .grid_spacing(1.0..=2.0)
        .grid_color(ui.visuals().window_stroke.color)
        .x_grid_spacer(move |axis| ticks(&axis, f64::from(width) / 80.0))
        .y_grid_spacer(|axis| ticks(&axis, 3.5))
        .custom_x_axes(vec![
            AxisHints::new_x().label_spacing(1.0..=2.0).formatter(|mark, _| tick_label(mark.value)),
        ])
        .custom_y_axes(vec![
            AxisHints::new_y()
                .label_spacing(1.0..=2.0)
                .min_thickness(34.0)
                .formatter(|mark, _| tick_label(mark.value)),
        ])
}

fn plot(ui: &mut Ui, curves: &[Curve], step: u64, width: f32) {
    let points = curves[0].points;
    let last_step = points.last().map_or(0.0, |point| point[0]);
    let first_step = points.first().map_or(0.0, |point| point[0]);
    let is_flat = curves.iter().flat_map(|curve| curve.points).all(|point| point[1] == 0.0);
    let plot = fixed_plot(ui, &curves[0].metric.plot, width)
        .include_y(0.0)
        .include_y(f64::from(is_flat))
        .include_x(last_step.max(first_step + 100.0))
        .set_margin_fraction(vec2(0.0, 0.1))
        .label_formatter(|hover| match hover {
            HoverPosition::NearDataPoint { position, .. } => Some(format!(
                "{} at step {}",
                widgets::rounded(position.y),
                widgets::grouped(position.x as u64)
            )),
            HoverPosition::Elsewhere { .. } => None,
        });
    let (ink, faint) = (ui.visuals().strong_text_color(), ui.visuals().weak_text_color());
    let twin_colour =
        |colour: Color32| if curves.len() == 1 { ink } else { colour.lerp_to_gamma(ink, 0.6) };
    let drawn = plot.show(ui, |plot| {
        if last_step > step as f64 {
            plot.vline(VLine::new("now", step as f64).color(faint).width(1.0));
        }
        for Curve { metric, twin, colour, .. } in
            curves.iter().filter(|curve| !curve.twin.is_empty())
        {
            lines(&format!("{} B", metric.name), twin, twin_colour(*colour))
                .for_each(|line| plot.line(line));
        }
        for Curve { metric, points, colour, .. } in curves {
            lines(&metric.name, points, *colour).for_each(|line| plot.line(line));
        }
    });
    let mut corner = clearest_corner(&drawn.transform, curves);
    for Curve { metric, colour, twin, .. } in curves.iter().rev() {
        let format = |colour: Color32| TextFormat::simple(FontId::proportional(11.0), colour);
        let mut name = LayoutJob::single_section(widgets::title(&metric.name), format(*colour));
        if !twin.is_empty() {
            name.append(" A", 0.0, format(*colour));
            name.append(" B", 0.0, format(twin_colour(*colour)));
        }
        let name = ui.painter().layout_job(name);
        let area = Align2::RIGHT_BOTTOM.anchor_size(corner, name.size());
        ui.painter().rect_filled(
            area.expand2(vec2(3.0, 0.0)),
            0.0,
            ui.visuals().extreme_bg_color.gamma_multiply(0.75),
        );
        ui.painter().galley(area.min, name, *colour);
        corner.y = area.top();
    }
}

/// Returns the position of the legend's lower right corner. The legend is at the bottom of the
/// plot, unless it would cover more than twice as many points there as at the top.
fn clearest_corner(plot: &PlotTransform, curves: &[Curve]) -> Pos2 {
    let (frame, size) = (plot.frame(), vec2(80.0, 14.0 * curves.len() as f32));
    let corners =
        [frame.right_bottom() + vec2(-6.0, -10.0), frame.right_top() + vec2(-6.0, size.y)];
    let [low, high] = corners.map(|corner| {
        let area = Align2::RIGHT_BOTTOM.anchor_size(corner, size);
        let points = curves.iter().flat_map(|curve| curve.points);
        points.filter(|&&point| area.contains(plot.position_from_point(&point.into()))).count()
    });
    corners[usize::from(low > 2 * high)]
}

/// Returns up to about `most` grid marks at round values along an axis.
fn ticks(axis: &GridInput, most: f64) -> Vec<GridMark> {
    let values = canvas::ticks(axis.bounds.0, axis.bounds.1, most);
    let step_size =
        values.get(1).map_or(axis.bounds.1 - axis.bounds.0, |second| second - values[0]);
    values.into_iter().map(|value| GridMark { value, step_size }).collect()
}

/// Splits a curve into lines, with a gap wherever a value is missing or infinite.
fn lines(name: &str, points: &[[f64; 2]], colour: Color32) -> impl Iterator<Item = Line<'static>> {
    let runs = points.split(|[_, value]| !value.is_finite()).filter(|run| !run.is_empty());
    runs.map(move |run| Line::new(name, PlotPoints::new(run.to_vec())).color(colour).width(1.5))
}
