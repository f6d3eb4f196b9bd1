//! Keyboard shortcuts, and the help sheet that lists them.

use egui::{
    Context, Event, Grid, Id, InputState, Key, Modal, Modifiers, Popup, RichText, ScrollArea,
};

use crate::action::Action;
use crate::editing::Editing;
use crate::file_request::{Export, FileRequest};
use crate::{theme, widgets};

/// The rows of the help sheet: a key or gesture, and its effect.
const SHEET: [(&str, &str); 31] = [
    ("Space", "Play or pause"),
    (".", "Take one step"),
    (",", "Go back one step"),
    ("C", "Compare: fork the run, or keep one side"),
    ("R", "Reset, keeping the parameters"),
    ("F", "Fit the world to the window"),
    ("I", "Show or hide the inspector"),
    ("E", "Edit the rule"),
    ("Esc", "Back to the menu"),
    ("Wheel", "Zoom at the pointer"),
    ("Drag", "Pan, orbit in 3D, or move what is under the pointer"),
    ("Right drag", "Pan, whatever the tool"),
    ("Two fingers", "Pan and zoom"),
    ("Click", "Select an agent"),
    ("Right click", "Remove a target, obstacle or point"),
    ("Ctrl Z, Ctrl Y", "Undo or redo an edit, a restart or an opened file"),
    ("Ctrl C, X, V", "Copy, cut or paste cells"),
    ("Ctrl V", "Open a link or a recipe from the clipboard"),
    ("Ctrl A", "Select all cells"),
    ("Delete", "Delete the selected cells"),
    ("+ −", "Double or halve the step size"),
    ("Ctrl O", "Open a file"),
    ("Ctrl S", "Save the run, or in the editor the model"),
    ("Ctrl E", "Export a picture"),
    ("Tab, Shift Tab", "Go to the next or previous control"),
    ("Enter, ← →", "Press that control, or move its slider"),
    ("Tab", "In the editor: complete a word, or indent"),
    ("Shift Tab", "Indent less; Esc leaves the editor"),
    ("Ctrl /", "Comment lines out, or in again"),
    ("Ctrl + −", "Make the interface larger or smaller"),
    ("?", "This list"),
];

/// Translates key presses into actions, and shows the help sheet.
#[derive(Default)]
pub(crate) struct Keys {
    help_is_open: bool,
    /// Whether a widget, pop-up or modal had the keyboard at the end of the last frame. This
    /// frame's state would not do, as Esc clears the focus before the frame starts.
    was_keyboard_captured: bool,
}

impl Keys {
    pub fn toggle_help(&mut self) {
        self.help_is_open = !self.help_is_open;
    }

    /// Records whether the keyboard is captured. Call this after all widgets of a frame are shown.
    pub fn note_focus(&mut self, context: &Context) {
        let has_modal = context.memory(|memory| memory.top_modal_layer().is_some());
        self.was_keyboard_captured =
            context.egui_wants_keyboard_input() || Popup::is_any_open(context) || has_modal;
    }

    /// Returns the actions for this frame's key presses.
    pub fn pressed(&self, context: &Context) -> Vec<Action> {
        let action = |event: &Event| match *event {
            Event::Key { key, pressed: true, repeat: false, modifiers, .. }
                if modifiers.command =>
            {
                match key {
                    Key::O => Some(Action::Ask(FileRequest::Open)),
                    Key::S => Some(Action::Save),
                    Key::E => Some(Action::Ask(FileRequest::Write(Export::Picture))),
                    _ => None,
                }
            }
            Event::Text(ref text)
                if text == "?" && (self.help_is_open || !self.was_keyboard_captured) =>
            {
                Some(Action::ToggleHelp)
            }
            _ if self.was_keyboard_captured => None,
            Event::Key { key: Key::Period, pressed: true, .. } => Some(Action::Step),
            Event::Key { key: Key::Comma, pressed: true, .. } => Some(Action::StepBack),
            Event::Key {
                key,
                pressed: true,
                repeat: false,
                modifiers: Modifiers { alt: false, .. },
                ..
            } => match key {
                Key::Space => Some(Action::PlayOrPause),
                Key::R => Some(Action::Reset),
                Key::C => Some(Action::Compare),
                Key::E => Some(Action::EditRule),
                Key::F => Some(Action::Fit),
                Key::I => Some(Action::ToggleInspector),
                Key::Escape => Some(Action::Back),
                _ => None,
            },
            _ => None,
        };
        context.input(|input| {
            let edits = input.events.iter().filter_map(|event| editing(event, input));
            let edits = edits.filter(|_| !self.was_keyboard_captured).map(Action::Edit);
            edits.chain(input.events.iter().filter_map(action)).collect()
        })
    }

    pub fn show_help(&mut self, context: &Context) {
        if !self.help_is_open {
            return;
        }
        let sheet = Modal::new(Id::new("help")).frame(theme::sheet(context)).show(context, |ui| {
            ui.set_width((context.content_rect().width() - 60.0).clamp(100.0, 380.0));
            ui.heading("Keys");
            ui.add_space(6.0);
            ScrollArea::both()
                .max_height(context.content_rect().height() - 90.0)
                .min_scrolled_height(600.0_f32.min(context.content_rect().height() - 90.0))
                .show(ui, |ui| {
                    Grid::new("keys").spacing([22.0, 0.0]).show(ui, |ui| {
                        for (key, effect) in SHEET {
                            let key = widgets::with_command_key(context, key);
                            ui.label(RichText::new(key).font(theme::bold(13.0)));
                            ui.label(effect);
                            ui.end_row();
                        }
                    });
                });
        });
        self.help_is_open = !sheet.should_close();
    }
}

/// Returns the editing command for `event`, if there is one.
fn editing(event: &Event, input: &InputState) -> Option<Editing> {
    // On a desktop, pasted text arrives as a text event in the same frame as Ctrl V.
    let is_paste = |event: &Event| matches!(event, Event::Key { key: Key::V, pressed: true, modifiers, .. } if modifiers.command);
    match event {
        Event::Copy => Some(Editing::Copy),
        Event::Cut => Some(Editing::Cut),
        Event::Paste(text) => Some(Editing::Paste(text.clone())),
        Event::Text(text) if input.events.iter().any(is_paste) => {
            Some(Editing::Paste(text.clone()))
        }
        Event::Key { key, pressed: true, modifiers, .. } => match (key, modifiers.command) {
            (Key::Z, true) if !modifiers.shift => Some(Editing::Undo),
            (Key::Z | Key::Y, true) => Some(Editing::Redo),
            (Key::A, true) => Some(Editing::Press("all".into())),
            (Key::Delete | Key::Backspace, false) => Some(Editing::Press("delete".into())),
            (Key::Plus | Key::Equals, false) => Some(Editing::Scale(2.0)),
            (Key::Minus, false) => Some(Editing::Scale(0.5)),
            _ => None,
        },
        _ => None,
    }
}
