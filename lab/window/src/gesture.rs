//! Buttons whose action a browser allows only during the user's gesture.
//!
//! Safari opens the file picker and the clipboard only from inside the handler of a click or a key
//! press, but egui sees that input a frame later. So each frame lists where such buttons are, and
//! `web/gestures.js` starts the browser's part of the action as soon as one of them is pressed.

use egui::{Id, LayerId, Response};

/// What a button needs from the browser. `web/gestures.js` has the same list, in the same order.
#[derive(Clone, Copy)]
pub(crate) enum Need {
    FilePicker,
    ClipboardWrite,
    ClipboardRead,
}

/// The six numbers that describe a button to the page: its need, its left, top, right and bottom
/// edges in CSS pixels, and 1 if it has the keyboard focus.
type Area = [f32; 6];

/// The key of this frame's areas in egui's temporary data.
fn key() -> Id {
    Id::new("gesture areas")
}

/// Extends [`Response`] with [`Gesture::needing`].
pub(crate) trait Gesture {
    /// Declares what this button needs from the browser. It has no effect in a native window.
    fn needing(self, need: Need) -> Self;
}

impl Gesture for Response {
    fn needing(self, need: Need) -> Self {
        if !cfg!(target_family = "wasm") || !self.enabled() {
            return self;
        }
        let top_layer = self.ctx.layer_id_at(self.interact_rect.center());
        if top_layer.unwrap_or(LayerId::background()) == self.layer_id {
            let egui::Rect { min, max } = self.interact_rect * self.ctx.zoom_factor();
            let has_focus = f32::from(self.has_focus());
            let area = [f32::from(need as u8), min.x, min.y, max.x, max.y, has_focus];
            self.ctx.data_mut(|data| data.get_temp_mut_or_default::<Vec<Area>>(key()).push(area));
        }
        self
    }
}

/// Removes and returns the buttons that were declared in this frame.
#[cfg(target_family = "wasm")]
pub(crate) fn take_areas(context: &egui::Context) -> Vec<Area> {
    context.data_mut(|data| data.remove_temp(key())).unwrap_or_default()
}
