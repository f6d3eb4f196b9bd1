//! Icon buttons. The icons are painted as vector shapes, so they need no font or image.

use egui::{
    Button, Color32, Painter, Pos2, Response, Shape, Stroke, Ui, Vec2, WidgetInfo, WidgetType, vec2,
};

use crate::widgets;

#[derive(Clone, Copy)]
pub(crate) enum Icon {
    Play,
    Pause,
    Step,
    Reset,
    Back,
    Fit,
    Close,
    Theme,
    Sidebar,
    Dice,
    Wave,
    Undo,
    Redo,
    Record,
}

/// Shows an icon button with a filled background. `label` names it for tooltips and screen readers,
/// and `key` is its shortcut, or empty.
pub(crate) fn button(ui: &mut Ui, icon: Icon, label: &str, key: &str) -> Response {
    let response = ui.add(Button::new("").min_size(vec2(32.0, 26.0)));
    decorate(ui, response, icon, label, key)
}

/// Shows an icon button whose background appears only when it is hovered.
pub(crate) fn quiet_button(ui: &mut Ui, icon: Icon, label: &str, key: &str) -> Response {
    let response = ui.add(Button::new("").min_size(vec2(24.0, 24.0)).frame_when_inactive(false));
    decorate(ui, response, icon, label, key)
}

/// Shows a small toggle button whose icon is faint while it is off.
pub(crate) fn switch(ui: &mut Ui, icon: Icon, label: &str, is_on: bool) -> Response {
    let switch = ui.scope(|ui| {
        let visuals = ui.visuals();
        let colour = if is_on {
            visuals.hyperlink_color
        } else {
            visuals.weak_text_color().gamma_multiply(0.6)
        };
        ui.visuals_mut().widgets.inactive.fg_stroke.color = colour;
        quiet_button(ui, icon, label, "")
    });
    switch.inner
}

/// Paints the icon on a button, and adds its accessible label and tooltip.
fn decorate(ui: &Ui, response: Response, icon: Icon, label: &str, key: &str) -> Response {
    paint(
        ui.painter(),
        icon,
        response.rect.center(),
        ui.style().interact(&response).fg_stroke.color,
    );
    response.widget_info(|| WidgetInfo::labeled(WidgetType::Button, ui.is_enabled(), label));
    response.on_hover_text(if key.is_empty() {
        label.to_owned()
    } else {
        format!("{label} ({})", widgets::with_command_key(ui.ctx(), key))
    })
}

fn paint(painter: &Painter, icon: Icon, centre: Pos2, colour: Color32) {
    let stroke = Stroke::new(1.5, colour);
    let points =
        |offsets: &[[f32; 2]]| offsets.iter().map(|&offset| centre + Vec2::from(offset)).collect();
    let line = |offsets: &[[f32; 2]]| {
        painter.add(Shape::line(points(offsets), stroke));
    };
    let fill = |offsets: &[[f32; 2]]| {
        painter.add(Shape::convex_polygon(points(offsets), colour, Stroke::NONE));
    };
    let bar =
        |left: f32, right: f32| fill(&[[left, -5.5], [right, -5.5], [right, 5.5], [left, 5.5]]);
    let arc = |from: f32, to: f32, radius: f32| -> Vec<[f32; 2]> {
        let angles = (0..=24).map(|n| (from + (to - from) * n as f32 / 24.0).to_radians());
        angles.map(|angle| (Vec2::angled(angle) * radius).into()).collect()
    };
    let square = [[0.0, -5.5], [6.0, -5.5], [6.0, 5.5], [-6.0, 5.5], [-6.0, -5.5], [0.0, -5.5]];
    match icon {
        Icon::Play => fill(&[[-4.0, -6.0], [6.0, 0.0], [-4.0, 6.0]]),
        Icon::Pause => [-4.5, 1.5].into_iter().for_each(|left| bar(left, left + 3.0)),
        Icon::Step => {
            fill(&[[-5.0, -5.5], [3.0, 0.0], [-5.0, 5.5]]);
            bar(3.0, 5.0);
        }
        Icon::Reset => {
            line(&arc(-140.0, 165.0, 5.0));
            fill(&[[-6.2, -6.2], [-1.2, -1.2], [-6.2, -1.2]]);
        }
        Icon::Record => _ = painter.circle_filled(centre, 5.0, Color32::from_rgb(226, 72, 66)),
        Icon::Back => line(&[[2.5, -5.5], [-3.0, 0.0], [2.5, 5.5]]),
        Icon::Fit => {
            for [x, y] in [[1.0, 1.0], [1.0, -1.0], [-1.0, 1.0], [-1.0, -1.0]] {
                line(&[[2.0 * x, 5.5 * y], [5.5 * x, 5.5 * y], [5.5 * x, 2.0 * y]]);
            }
        }
        Icon::Close => [-4.0, 4.0].into_iter().for_each(|y| line(&[[-4.0, y], [4.0, -y]])),
        Icon::Theme => {
            painter.circle_stroke(centre, 6.0, stroke);
            fill(&arc(-90.0, 90.0, 6.0));
        }
        Icon::Sidebar => {
            line(&square);
            bar(1.5, 6.0);
        }
        Icon::Wave => {
            let wave = |n: i16| {
                [f32::from(n) * 0.6, (f32::from(n) * std::f32::consts::PI / 10.0).sin() * 3.5]
            };
            line(&(-10..=10).map(wave).collect::<Vec<[f32; 2]>>());
        }
        Icon::Undo | Icon::Redo => {
            let way = if matches!(icon, Icon::Undo) { 1.0 } else { -1.0 };
            let bend = arc(-90.0, 90.0, 3.5).into_iter().map(|[x, y]| [x + 2.0, y + 1.5]);
            let shaft = [[-5.0, -2.0]].into_iter().chain(bend).chain([[-2.0, 5.0]]);
            line(&shaft.map(|[x, y]| [x * way, y]).collect::<Vec<[f32; 2]>>());
            line(&[[-2.0 * way, -5.0], [-5.0 * way, -2.0], [-2.0 * way, 1.0]]);
        }
        Icon::Dice => {
            line(&square);
            for offset in [-2.6, 0.0, 2.6] {
                painter.circle_filled(centre + Vec2::splat(offset), 1.1, colour);
            }
        }
    }
}
