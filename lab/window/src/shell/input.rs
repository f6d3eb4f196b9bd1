//! Corrections to the input that `bevy_egui` gathers, for a window that sleeps between events.

use bevy::prelude::*;
use bevy::window::{RequestRedraw, WindowResized, WindowScaleFactorChanged};
use bevy_egui::{EguiContext, EguiInput};
use egui::{Event, InputOptions, Modifiers, TouchPhase};
use web_time::Instant;

/// The most that egui's clock advances in one frame while a button or a finger is down, in
/// seconds. It is below egui's limit for a tap, so that one slow frame does not make a long press.
const MAX_HELD_FRAME_SECONDS: f64 = 0.35;

pub(super) fn plugin(app: &mut App) {
    let corrections = (drop_idle_events, pace_fingers, keep_time, allow_slow_clicks).chain();
    app.add_systems(Update, (corrections, redraw_after_resize));
}

/// Spreads the stages of a multi-touch gesture over several frames.
///
/// egui measures a pinch from one frame to the next, and restarts when a finger touches down or
/// lifts. In a slow frame, it would lose the movement just after a touch and just before a lift. It
/// also starts only once it knows the pointer's position, a frame after the first touch.
fn pace_fingers(
    mut input: Single<&mut EguiInput>,
    mut redraw: MessageWriter<RequestRedraw>,
    mut deferred: Local<Vec<Event>>,
    mut fingers: Local<usize>,
) {
    deferred.append(&mut input.events);
    let (mut has_landed, mut has_moved) = (false, false);
    let boundary = deferred.iter().position(|event| {
        let Event::Touch { phase, .. } = event else {
            return false;
        };
        let is_move = *phase == TouchPhase::Move;
        let is_second_landing = *phase == TouchPhase::Start && *fingers == 1 && has_landed;
        if is_second_landing || (*fingers > 1 && if is_move { has_landed } else { has_moved }) {
            return true;
        }
        match phase {
            TouchPhase::Start => (*fingers, has_landed) = (*fingers + 1, true),
            TouchPhase::Move => has_moved = *fingers > 1,
            TouchPhase::End | TouchPhase::Cancel => *fingers = fingers.saturating_sub(1),
        }
        false
    });
    let count = boundary.unwrap_or(deferred.len());
    input.events.extend(deferred.drain(..count));
    if !deferred.is_empty() {
        redraw.write(RequestRedraw);
    }
}

/// Drops modifier events that change nothing. `bevy_egui` sends one every frame, and egui repaints
/// after any event, so the window would never sleep.
fn drop_idle_events(mut input: Single<&mut EguiInput>, mut held: Local<Modifiers>) {
    input.events.retain(|event| match event {
        Event::ModifiersChanged(now) => std::mem::replace(&mut *held, *now) != *now,
        _ => true,
    });
}

/// Gives egui the current time. Bevy's clock holds the time at which the previous frame was
/// rendered, so a press that wakes the window would seem to have begun before the sleep, and would
/// count as a long press.
fn keep_time(
    interface: Single<(&mut EguiInput, &mut EguiContext)>,
    mut last_frame: Local<Option<Instant>>,
    mut seconds: Local<f64>,
) {
    let ((mut input, mut context), now) = (interface.into_inner(), Instant::now());
    let elapsed = last_frame.replace(now).map_or(0.0, |then| (now - then).as_secs_f64());
    let is_held = context.get_mut().input(|input| input.pointer.any_down());
    *seconds += if is_held { elapsed.min(MAX_HELD_FRAME_SECONDS) } else { elapsed };
    input.time = Some(*seconds);
}

/// Makes a mouse press count as a click however long it is held. egui's time limit stays for
/// touches, as it also defines their long press.
fn allow_slow_clicks(interface: Single<(&EguiInput, &mut EguiContext)>) {
    let (input, mut context) = interface.into_inner();
    let has = |is_wanted: fn(&Event) -> bool| input.events.iter().any(is_wanted);
    if has(|event| matches!(event, Event::PointerButton { pressed: true, .. })) {
        let is_finger = has(|event| matches!(event, Event::Touch { .. }));
        let limit =
            if is_finger { InputOptions::default().max_click_duration } else { f64::INFINITY };
        context.get_mut().options_mut(|options| options.input_options.max_click_duration = limit);
    }
}

/// Draws a few more frames after a resize. egui learns of a new size one frame late, and its panels
/// settle in the frame after that.
fn redraw_after_resize(
    mut resized: MessageReader<WindowResized>,
    mut rescaled: MessageReader<WindowScaleFactorChanged>,
    mut redraw: MessageWriter<RequestRedraw>,
    mut frames_left: Local<u32>,
) {
    if resized.read().count() + rescaled.read().count() > 0 {
        *frames_left = 3;
    }
    if let Some(left) = frames_left.checked_sub(1) {
        *frames_left = left;
        redraw.write(RequestRedraw);
    }
}
