//! Corrects keyboard input, so that Ctrl Z does not become Z in a slow frame, and AltGr does not
//! count as Ctrl.
//!
//! `bevy_egui` gives all of a frame's keys the modifiers that are held at the frame's end. So a
//! change of modifiers that follows a key press is deferred to the next frame.

use std::collections::VecDeque;

use bevy::ecs::message::MessageCursor;
use bevy::input::keyboard::{Key, KeyboardInput};
use bevy::input::{ButtonState, InputSystems};
use bevy::prelude::*;
use bevy::window::RequestRedraw;
use bevy_egui::EguiPreUpdateSet;

pub(super) fn plugin(app: &mut App) {
    app.add_systems(
        PreUpdate,
        pace_keys.before(InputSystems).before(EguiPreUpdateSet::ProcessInput),
    );
}

/// Turns a press of AltGraph into a release of Ctrl. Windows reports AltGr as a press of Ctrl and
/// then of AltGraph, and no text is typed while Ctrl is held.
fn without_false_control(input: KeyboardInput) -> KeyboardInput {
    if input.logical_key != Key::AltGraph {
        return input;
    }
    let (key_code, logical_key) = (KeyCode::ControlLeft, Key::Control);
    KeyboardInput { key_code, logical_key, state: ButtonState::Released, ..input }
}

fn pace_keys(
    mut keys: ResMut<Messages<KeyboardInput>>,
    mut redraw: MessageWriter<RequestRedraw>,
    mut seen: Local<MessageCursor<KeyboardInput>>,
    mut waiting: Local<VecDeque<KeyboardInput>>,
) {
    waiting.extend(seen.read(&keys).cloned().map(without_false_control));
    keys.clear();
    let is_modifier = |input: &KeyboardInput| {
        matches!(input.logical_key, Key::Shift | Key::Control | Key::Alt | Key::Super | Key::Meta)
    };
    let mut has_key = false;
    while let Some(input) = waiting.pop_front_if(|input| !(has_key && is_modifier(input))) {
        has_key |= input.state.is_pressed() && !is_modifier(&input);
        keys.write(input);
    }
    seen.clear(&keys);
    if !waiting.is_empty() {
        redraw.write(RequestRedraw);
    }
}
