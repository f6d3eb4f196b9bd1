//! Shows the rows that a scene adds to its own card: headings, notes, parameters and dials.

use biotope_engine::params::Spec;
use biotope_engine::{Command, PanelRow};
use egui::{RichText, Ui};

use crate::runner::Request;
use crate::session::Session;
use crate::theme;

/// The width of the card when it floats over the world, in points.
pub(super) const WIDTH: f32 = 232.0;

pub(super) fn show(ui: &mut Ui, session: &mut Session, rows: Vec<PanelRow>) {
    ui.spacing_mut().item_spacing.y = 3.0;
    for row in rows {
        match row {
            PanelRow::Heading(text) => {
                ui.label(RichText::new(text).font(theme::bold(13.0)).strong());
            }
            PanelRow::Note(text) => _ = ui.label(RichText::new(text).size(12.0).weak()),
            PanelRow::Warning(text) => {
                let colour = theme::colour(theme::palette_of(ui).orange);
                ui.label(RichText::new(text).size(12.0).color(colour));
            }
            PanelRow::Param(name, slider) => {
                let Ok(index) = session.scene().find_param(&name) else {
                    continue;
                };
                let mut spec: Spec = session.scene().specs()[index].clone();
                spec.slider = slider.or(spec.slider);
                if let Some(value) = biotope_widgets::param_row(ui, &spec, session.value(index)) {
                    session.set(index, value);
                }
            }
            PanelRow::Dial(spec) => {
                if let Some(value) = biotope_widgets::param_row(ui, &spec, &spec.default) {
                    session.send(Request::Apply(Command::adjust(&spec.name, value)));
                }
            }
            _ => {}
        }
    }
}
