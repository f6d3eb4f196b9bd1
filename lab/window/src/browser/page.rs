//! The app on a page's canvas.

use std::path::PathBuf;

use bevy::app::PanicHandlerPlugin;
use bevy::diagnostic::FrameCount;
use bevy::prelude::*;
use bevy_egui::{EguiContext, EguiInput, EguiOutput};
use biotope_engine::{Catalog, Workers};
use wasm_bindgen::prelude::Closure;

use super::host;
use crate::app::Biotope;
use crate::inbox::Inbox;
use crate::shell::{self, WARM_UP_FRAMES, probe};

/// Something that happened to the page, and that winit does not report.
pub(crate) enum PageEvent {
    /// The address has a new fragment.
    Navigated(String),
    Picked(Vec<PathBuf>),
    /// Files were dropped or pasted.
    Dropped(Vec<PathBuf>),
    /// The clipboard's text, which the Paste button asked for.
    Pasted(String),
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
        .add_systems(Update, (take_events, keep_focus))
        .add_systems(Last, (describe, describe_typing));
    app.run();
}

fn take_events(mut biotope: NonSendMut<Biotope>) {
    std::iter::from_fn(PageEvent::next).for_each(|event| biotope.take_event(event));
}

/// The on-screen keyboard needs the focus to be on a hidden field, and not on the canvas. egui
/// would take that for an inactive window, whose fields have no caret and drop their text.
fn keep_focus(mut input: Single<&mut EguiInput>) {
    if host::has_keyboard() {
        input.focused = true;
        input.events.retain(|event| *event != egui::Event::WindowFocused(false));
    }
}

fn describe_typing(interface: Single<(&mut EguiContext, &EguiOutput)>) {
    let (mut context, EguiOutput { platform_output: output, .. }) = interface.into_inner();
    let caret =
        output.ime.as_ref().map(|ime| ime.cursor_rect.min * context.get_mut().zoom_factor());
    let egui::Pos2 { x, y } = caret.unwrap_or_default();
    host::describe_typing(caret.is_some(), output.mutable_text_under_cursor, x, y);
}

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
