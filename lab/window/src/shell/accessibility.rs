//! Connects the native window to screen readers, through AccessKit.
//!
//! bevy_egui publishes the widget tree. This passes the screen reader's requests, such as to press
//! a button, back to egui.

use bevy::a11y::ActionRequest;
use bevy::prelude::*;
use bevy::window::RequestRedraw;
use bevy_egui::EguiInput;

pub(super) fn plugin(app: &mut App) {
    app.add_systems(Update, forward_requests);
}

fn forward_requests(
    mut requests: MessageReader<ActionRequest>,
    mut input: Single<&mut EguiInput>,
    mut redraw: MessageWriter<RequestRedraw>,
) {
    for request in requests.read() {
        input.events.push(egui::Event::AccessKitActionRequest(request.0.clone()));
        redraw.write(RequestRedraw);
    }
}
