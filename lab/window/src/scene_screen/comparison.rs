//! Splits the world's area into two halves with headers, while two runs are compared.

use biotope_engine::Setup;
use egui::containers::Sides;
use egui::{
    Button, CursorIcon, Label, Rect, RichText, Sense, Ui, UiBuilder, WidgetInfo, WidgetType, vec2,
};

use crate::runner::Request;
use crate::session::Session;
use crate::{theme, widgets};

const HEADER: f32 = 34.0;
const NAMES: [&str; 2] = ["A", "B"];

/// Shows each side's header, and returns the areas that their worlds fill.
pub(super) fn show(ui: &mut Ui, stage: Rect, session: &mut Session) -> [Rect; 2] {
    let width = ((stage.width() - 2.0) / 2.0).floor().max(0.0);
    let halves = [stage.with_max_x(stage.left() + width), stage.with_min_x(stage.right() - width)];
    let gap = stage.with_min_x(halves[0].right()).with_max_x(halves[1].left());
    ui.painter().rect_filled(gap, 0, ui.visuals().window_stroke.color);
    for (side, half) in halves.into_iter().enumerate() {
        if side != session.side() {
            let idle = ui.interact(half, ui.id().with(side), Sense::CLICK | Sense::DRAG);
            idle.widget_info(|| {
                WidgetInfo::labeled(WidgetType::Button, true, format!("Turn to {}", NAMES[side]))
            });
            if idle.on_hover_cursor(CursorIcon::PointingHand).clicked() {
                session.select_side(side);
            }
        }
        let bar = half.with_max_y(half.top() + HEADER).intersect(half);
        ui.painter().rect_filled(bar, 0, ui.visuals().panel_fill);
        if side == session.side() {
            ui.painter().rect_filled(
                bar.with_min_y(bar.bottom() - 2.0),
                0,
                ui.visuals().hyperlink_color,
            );
        }
        let mut inside = ui.new_child(UiBuilder::new().max_rect(bar.shrink2(vec2(10.0, 4.0))));
        inside.set_clip_rect(bar);
        header(&mut inside, session, side);
    }
    halves.map(|half| half.with_min_y((half.top() + HEADER).min(half.bottom())))
}

fn header(ui: &mut Ui, session: &mut Session, side: usize) {
    let is_selected = side == session.side();
    let (caption, width) = (caption(session, side), ui.available_width());
    let has_agents = session.frame().is_some_and(|frame| frame.has_agents);
    let name = |ui: &mut Ui| {
        let name = RichText::new(NAMES[side]).font(theme::bold(15.0));
        ui.label(if is_selected { name.color(ui.visuals().hyperlink_color) } else { name.weak() });
        ui.add(Label::new(RichText::new(caption).size(12.0).weak()).truncate());
    };
    let buttons = |ui: &mut Ui| {
        if !is_selected || width < 160.0 {
            return [false; 2];
        }
        let button = |text: &str| Button::new(RichText::new(text).size(12.0));
        let keep = ui.add(button(&format!("Keep {}", NAMES[side])));
        let nudge =
            ui.add(button(if has_agents && width > 330.0 { "Nudge one agent" } else { "Nudge" }));
        [
            keep.on_hover_text("Goes on with this run alone.").clicked(),
            nudge
                .on_hover_text("Makes the smallest change to this run. Watch whether it grows.")
                .clicked(),
        ]
    };
    let (_, [keep, nudge]) =
        Sides::new().height(24.0).shrink_left().truncate().show(ui, name, buttons);
    if nudge {
        session.send(Request::Nudge);
    }
    if keep {
        session.toggle_comparing();
    }
}

/// Returns a header's caption: how this side's set-up differs and, on the left side, the mean
/// distance between the runs' agents.
fn caption(session: &Session, side: usize) -> String {
    let [left, right] = session.setups()[..] else {
        return String::new();
    };
    let mut parts = if side == 0 { differences(left, right) } else { differences(right, left) };
    let distance =
        session.frames().next().and_then(|frame| frame.distance).filter(|&far| far > 0.0);
    match distance {
        Some(far) if side == 0 => {
            parts.push(format!("agents are {} units from B's", widgets::rounded(far)))
        }
        _ if parts.is_empty() && side == session.side() => {
            parts.push("The inspector changes this one".to_owned())
        }
        _ if parts.is_empty() => parts.push("Click to change this one".to_owned()),
        _ => {}
    }
    parts.join(" · ")
}

/// Describes each setting of `own` that differs from `other`.
fn differences(own: &Setup, other: &Setup) -> Vec<String> {
    let setting = |setup: &Setup, name: &str| {
        let index = setup.scene().specs().iter().position(|spec| spec.name == name)?;
        Some(match (setup.drivers()[index], &setup.values()[index]) {
            (Some(driver), _) => driver.to_string(),
            (_, value) => value.to_string().replace('\n', " "),
        })
    };
    let changed = own.scene().specs().iter().filter_map(|spec| {
        let value = setting(own, &spec.name)
            .filter(|value| Some(value) != setting(other, &spec.name).as_ref())?;
        Some(format!("{} {value}", widgets::title(&spec.name)))
    });
    let is_edited = own.scene().source() != other.scene().source();
    let changed = is_edited.then(|| "Another rule".to_owned()).into_iter().chain(changed);
    (own.seed != other.seed)
        .then(|| format!("Seed {}", own.seed))
        .into_iter()
        .chain(changed)
        .collect()
}
