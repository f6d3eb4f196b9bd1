//! Runs the Bevy app on the page's canvas, with the systems that exchange events and state with the
//! page's JavaScript.

use std::path::PathBuf;

use bevy::app::PanicHandlerPlugin;
use bevy::diagnostic::FrameCount;
use bevy::prelude::*;
use bevy_egui::{EguiContext, EguiFullOutput, EguiInput, EguiOutput};
use biotope_engine::{Catalog, Workers};
use egui::os::OperatingSystem;
use egui::output::OutputEvent;
use egui::{OutputCommand, WidgetType};
use wasm_bindgen::prelude::Closure;

use super::host;
use crate::app::Biotope;
use crate::inbox::Inbox;
use crate::shell::{self, InspectOutput, WARM_UP_FRAMES, probe};
use crate::{description, gesture};

/// A browser event that winit does not report.
pub(crate) enum PageEvent {
    /// The address has a new fragment.
    Navigated(String),
    /// Files were chosen in the file picker.
    Picked(Vec<PathBuf>),
    /// Files were dropped or pasted.
    Dropped(Vec<PathBuf>),
    /// The clipboard's text, which the Paste button asked for.
    Pasted(String),
    /// A file drag has entered (`true`) or left the page.
    Hovering(bool),
    /// Another tab has changed the stored files.
    Stored,
    Done(String),
    Warning(String),
}

impl PageEvent {
    fn next() -> Option<Self> {
        let [kind, text] = <[String; 2]>::try_from(host::next_event()?).ok()?;
        let paths = || text.split('\0').map(PathBuf::from).collect();
        Some(match kind.as_str() {
            "navigated" => Self::Navigated(text),
            "picked" => Self::Picked(paths()),
            "dropped" => Self::Dropped(paths()),
            "pasted" => Self::Pasted(text),
            "hovering" => Self::Hovering(text == "true"),
            "stored" => Self::Stored,
            "done" => Self::Done(text),
            _ => Self::Warning(text),
        })
    }
}

pub(super) fn open(catalog: Catalog) {
    let mut app = shell::app(|plugins| plugins.disable::<PanicHandlerPlugin>());
    if host::is_probed() {
        probe::install(&mut app, host::probe);
    }
    host::on_frame(Closure::<dyn Fn()>::new(shell::waker(&app)).into_js_value());
    let inbox = Inbox::new(host::request_frame);
    app.insert_non_send(Biotope::new(catalog, None, Workers::default(), inbox))
        .add_systems(Update, (take_events, keep_focus, detect_system))
        .add_systems(PostUpdate, copy_text.in_set(InspectOutput))
        .add_systems(Last, (describe, describe_typing, list_gesture_areas, inform_screen_readers));
    app.run();
}

fn take_events(mut biotope: NonSendMut<Biotope>) {
    std::iter::from_fn(PageEvent::next).for_each(|event| biotope.take_event(event));
}

/// Tells egui that the window is focused while the on-screen keyboard is open. That keyboard needs
/// the focus on a hidden field, so egui would otherwise hide the caret and drop typed text.
fn keep_focus(mut input: Single<&mut EguiInput>) {
    if host::has_keyboard() {
        input.focused = true;
        input.events.retain(|event| *event != egui::Event::WindowFocused(false));
    }
}

/// Tells a new egui context which system the browser runs on, which decides the names of keys.
fn detect_system(mut context: Single<&mut EguiContext, Added<EguiContext>>) {
    context.get_mut().set_os(OperatingSystem::from_user_agent(&host::user_agent()));
}

/// Copies the text that egui wants copied. `bevy_egui` would do so outside the user's gesture.
fn copy_text(mut output: Single<&mut EguiFullOutput>) {
    let Some(output) = &mut output.0 else {
        return;
    };
    let is_copy = |command: &mut OutputCommand| matches!(command, OutputCommand::CopyText(_));
    for command in output.platform_output.commands.extract_if(.., is_copy) {
        if let OutputCommand::CopyText(text) = command
            && !text.is_empty()
        {
            host::copy(&text, "");
        }
    }
}

fn list_gesture_areas(mut context: Single<&mut EguiContext>) {
    host::set_gesture_areas(gesture::take_areas(context.get_mut()).as_flattened());
}

/// Passes the scene's description, the latest notice and the latest widget event to the page.
fn inform_screen_readers(output: Single<&EguiOutput>, biotope: NonSend<Biotope>) {
    host::set_description(biotope.visible_session().map(description::of_scene));
    host::set_notice(biotope.notices.latest().unwrap_or_default());
    // A text field would otherwise be read out again after every key.
    let is_news = |event: &&OutputEvent| {
        matches!(event, OutputEvent::FocusGained(_))
            || event.widget_info().typ != WidgetType::TextEdit
    };
    if let Some(event) = output.platform_output.events.iter().rfind(is_news) {
        host::announce(&event.widget_info().description());
    }
}

fn describe_typing(interface: Single<(&mut EguiContext, &EguiOutput)>) {
    let (mut context, EguiOutput { platform_output: output, .. }) = interface.into_inner();
    let caret =
        output.ime.as_ref().map(|ime| ime.cursor_rect.min * context.get_mut().zoom_factor());
    let egui::Pos2 { x, y } = caret.unwrap_or_default();
    host::describe_typing(caret.is_some(), output.mutable_text_under_cursor, x, y);
}

/// Publishes the app's state to the page: its address, title, scene, step and digest.
fn describe(mut biotope: NonSendMut<Biotope>, frames: Res<FrameCount>) {
    biotope.keep_address();
    if std::mem::take(&mut biotope.is_paste_requested) {
        host::read_clipboard();
    }
    host::set_embedded(biotope.is_embedded());
    let session = biotope.visible_session();
    host::describe(
        &biotope.title(),
        session.map(|session| session.scene().id().to_owned()),
        session.and_then(|session| Some(session.frame()?.step.to_string())),
        session.and_then(|session| Some(session.digest()?.to_string())),
    );
    if frames.0 == WARM_UP_FRAMES / 2 {
        host::ready();
    }
}
