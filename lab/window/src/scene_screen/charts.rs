//! Shows a model's histograms, scatter plots and console, beside the plots of its metrics.

use biotope_engine::Chart;
use egui::{Align2, Color32, FontId, RichText, ScrollArea, Ui, vec2};
use egui_plot::{Bar, BarChart, PlotPoints, Points};

use super::plots::fixed_plot;
use crate::widgets;

/// The height of the console, in lines.
const CONSOLE_LINES: f32 = 4.0;

pub(super) fn chart(ui: &mut Ui, chart: &Chart, width: f32, colour: Color32) {
    let plot = fixed_plot(ui, ("chart", &chart.name), width).set_margin_fraction(vec2(0.02, 0.1));
    let drawn = plot.show(ui, |plot| match chart.bar_width {
        Some(bar_width) => {
            let bar = |&[middle, count]: &[f64; 2]| {
                Bar::new(middle, count).width(0.85 * bar_width).fill(colour).stroke((0.0, colour))
            };
            plot.bar_chart(
                BarChart::new(&*chart.name, chart.points.iter().map(bar).collect())
                    .allow_hover(false),
            );
        }
        None => {
            let points = Points::new(&*chart.name, PlotPoints::new(chart.points.clone()));
            plot.points(points.radius(1.3).color(colour).allow_hover(false));
        }
    });
    let name = ui.painter().layout_no_wrap(
        widgets::title(&chart.name),
        FontId::proportional(11.0),
        colour,
    );
    let area = Align2::RIGHT_TOP
        .anchor_size(drawn.transform.frame().right_top() + vec2(-6.0, 2.0), name.size());
    ui.painter().rect_filled(
        area.expand2(vec2(3.0, 0.0)),
        0.0,
        ui.visuals().extreme_bg_color.gamma_multiply(0.75),
    );
    ui.painter().galley(area.min, name, colour);
    drawn.response.widget_info(|| {
        egui::WidgetInfo::labeled(egui::WidgetType::Image, true, widgets::title(&chart.name))
    });
    if !chart.doc.is_empty() {
        drawn.response.on_hover_text(&chart.doc);
    }
}

/// Shows the lines that a model has printed, scrolled to the end by default.
pub(super) fn console(ui: &mut Ui, lines: &[String]) {
    let frame = egui::Frame::new().fill(ui.visuals().extreme_bg_color).inner_margin(4);
    frame.show(ui, |ui| {
        ui.spacing_mut().item_spacing.y = 0.0;
        let font = FontId::monospace(11.0);
        let row = ui.fonts_mut(|fonts| fonts.row_height(&font));
        let area =
            ScrollArea::vertical().id_salt("console").stick_to_bottom(true).auto_shrink(false);
        area.max_height(CONSOLE_LINES * row).min_scrolled_height(CONSOLE_LINES * row).show_rows(
            ui,
            row,
            lines.len(),
            |ui, shown| {
                for line in &lines[shown] {
                    ui.add(egui::Label::new(RichText::new(line).font(font.clone())).truncate());
                }
            },
        );
    });
}
