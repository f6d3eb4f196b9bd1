//! The control strip of a scene that is embedded in another page: a few sliders, Play, Reset, and a
//! link to the full window.

use biotope_engine::files::Link;
use egui::containers::Sides;
use egui::{Label, Panel, RichText, Ui};

use super::{tool_bar, transport};
use crate::action::Action;
use crate::icons;
use crate::notices::Notice;
use crate::session::Session;
use crate::theme;

const MAX_SLIDERS: usize = 6;
const USUAL_SLIDERS: usize = 3;
const MIN_SLIDER_WIDTH: f32 = 190.0;

pub(super) fn show(ui: &mut Ui, session: &mut Session, link: &Link, actions: &mut Vec<Action>) {
    Panel::bottom("embedded").resizable(false).frame(theme::panel(ui, 10, 6)).show(ui, |ui| {
        let (scene, sliders) = (session.scene().clone(), sliders(session, link));
        let columns =
            ((ui.available_width() / MIN_SLIDER_WIDTH) as usize).clamp(1, sliders.len().max(1));
        for row in sliders.chunks(columns) {
            ui.columns(columns, |cells| {
                for (ui, &index) in cells.iter_mut().zip(row) {
                    let (spec, value) = (&scene.specs()[index], session.value(index));
                    if let Some(value) = biotope_widgets::param_row(ui, spec, value) {
                        session.set(index, value);
                    }
                }
            });
        }
        let controls = |ui: &mut Ui| {
            let [play, _, reset, _] = transport::buttons(session);
            for (icon, label, _, action) in [play, reset] {
                actions.extend(icons::button(ui, icon, label, "").clicked().then_some(action));
            }
            ui.add(Label::new(RichText::new(scene.title()).font(theme::bold(13.0))).truncate());
        };
        let way_out = |ui: &mut Ui| ui.link("Open in Biotope").clicked();
        let ((), leaves) = Sides::new().height(26.0).shrink_left().show(ui, controls, way_out);
        actions.extend(leaves.then_some(Action::OpenInFull));
    });
    if let Some(fault) = session.model.as_mut().and_then(|model| model.fault.take()) {
        session.lab().sender.notify(Notice::error(fault));
    }
    // A scene that starts with a tool selected cannot be used without its tool bar.
    if session.scene().first_tool().is_some() {
        tool_bar::show(ui, session, actions);
    }
}

/// Returns the indices of the parameters to show: those that the link sets, and then live
/// parameters of the rule, numbers first, up to [`USUAL_SLIDERS`] in all.
fn sliders(session: &Session, link: &Link) -> Vec<usize> {
    let (scene, mut sliders) = (session.scene(), Vec::new());
    let mut add = |index: usize, most: usize| {
        if sliders.len() < most && !sliders.contains(&index) {
            sliders.push(index);
        }
    };
    let named = link.params().filter_map(|name| scene.find_param(name).ok());
    named.for_each(|index| add(index, MAX_SLIDERS));

    let in_rule = Vec::from_iter(scene.rule_lines().flatten().filter_map(|(_, param)| param));
    let mut usual = Vec::from_iter(scene.specs().iter().enumerate().filter(|(index, spec)| {
        spec.live
            && session.setup().matters(*index)
            && (in_rule.is_empty() || in_rule.contains(index))
    }));
    usual.sort_by_key(|(_, spec)| !spec.can_be_driven());
    usual.into_iter().for_each(|(index, _)| add(index, USUAL_SLIDERS));
    sliders
}
