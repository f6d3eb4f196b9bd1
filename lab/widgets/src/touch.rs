//! Distinguishes a touch that adjusts a control from one that scrolls the panel around it.

use egui::style::ScrollAnimation;
use egui::{Event, Response, Ui, vec2};

/// The distance that a touch must move before its direction is classified, in points.
const DECISION_DISTANCE: f32 = 8.0;

/// Returns whether the press on `response`, if there is one, may change the control's value.
///
/// A mouse press always may. A touch may if it is a tap, or if it starts by moving horizontally. A
/// touch that starts vertically scrolls the enclosing scroll area instead, until it ends.
pub(crate) fn may_adjust(ui: &Ui, response: &Response) -> bool {
    let (is_touch, is_new_press, travel, motion) = ui.input(|input| {
        let has_touch_event = input.events.iter().any(|event| matches!(event, Event::Touch { .. }));
        let pointer = &input.pointer;
        let travel = pointer.latest_pos().zip(pointer.press_origin()).map(|(now, then)| now - then);
        (input.any_touches() || has_touch_event, pointer.any_pressed(), travel, pointer.delta())
    });
    if !is_touch || response.interact_pointer_pos().is_none() || response.clicked() {
        return true;
    }
    let id = response.id.with("is sideways");
    let earlier = ui.data_mut(|data| data.remove_temp::<bool>(id)).filter(|_| !is_new_press);
    let decisive = travel.filter(|travel| travel.length() > DECISION_DISTANCE);
    let Some(is_horizontal) = earlier.or(decisive.map(|travel| travel.x.abs() > travel.y.abs()))
    else {
        return false;
    };
    ui.data_mut(|data| data.insert_temp(id, is_horizontal));
    if !is_horizontal {
        // On the frame of the decision, include the movement that led up to it.
        let distance = if earlier.is_some() { motion.y } else { decisive.unwrap_or(motion).y };
        ui.scroll_with_delta_animation(vec2(0.0, distance), ScrollAnimation::none());
    }
    is_horizontal
}
