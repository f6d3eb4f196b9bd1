//! Telling a finger that adjusts a control from one that scrolls past it.

use egui::style::ScrollAnimation;
use egui::{Event, Response, Ui, vec2};

/// How far a finger moves before its direction is judged, in points.
const DECISION_DISTANCE: f32 = 8.0;

/// Whether the press on `response`, if there is one, may change the control's value.
///
/// A mouse always may. A finger may once it has tapped or set off sideways. One that sets off up or
/// down scrolls the enclosing scroll area instead, until it is lifted.
pub(crate) fn may_adjust(ui: &Ui, response: &Response) -> bool {
    let (is_finger, has_landed, travel, motion) = ui.input(|input| {
        let has_touch_event = input.events.iter().any(|event| matches!(event, Event::Touch { .. }));
        let pointer = &input.pointer;
        let travel = pointer.latest_pos().zip(pointer.press_origin()).map(|(now, then)| now - then);
        (input.any_touches() || has_touch_event, pointer.any_pressed(), travel, pointer.delta())
    });
    if !is_finger || response.interact_pointer_pos().is_none() || response.clicked() {
        return true;
    }
    let id = response.id.with("is sideways");
    let earlier = ui.data_mut(|data| data.remove_temp::<bool>(id)).filter(|_| !has_landed);
    let decisive = travel.filter(|travel| travel.length() > DECISION_DISTANCE);
    let Some(is_sideways) = earlier.or(decisive.map(|travel| travel.x.abs() > travel.y.abs()))
    else {
        return false;
    };
    ui.data_mut(|data| data.insert_temp(id, is_sideways));
    if !is_sideways {
        let distance = if earlier.is_some() { motion.y } else { decisive.unwrap_or(motion).y };
        ui.scroll_with_delta_animation(vec2(0.0, distance), ScrollAnimation::none());
    }
    is_sideways
}
