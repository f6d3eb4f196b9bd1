//! The model editor's text field, with line numbers, an underlined mistake, completion and
//! tooltips.

use std::ops::Range;

use egui::text::{CCursor, CCursorRange};
use egui::text_edit::{TextEditOutput, TextEditState};
use egui::{
    Align, Align2, Event, EventFilter, Frame, Id, Key, Margin, Modifiers, Rect, ScrollArea,
    TextBuffer, TextEdit, Ui, WidgetInfo, WidgetType, pos2, vec2,
};

use super::colours::{coloured, font};
use super::completion::{CompletionList, explain};
use super::typing::{Indenting, LineChange, byte_of, change_lines, character_of};

/// The width of the line-number gutter, in points.
const GUTTER: i8 = 40;

/// The text field's state between frames.
#[derive(Default)]
pub(super) struct Code {
    /// Part of the field's egui id, so that each session has its own cursor and undo history.
    number: u64,
    completions: Option<CompletionList>,
    /// The byte offset to move the cursor and scroll to in the next frame.
    wanted: Option<usize>,
}

/// The text field's response for one frame.
pub(super) struct Typing {
    pub has_changed: bool,
    pub has_focus: bool,
}

impl Code {
    pub fn numbered(number: u64) -> Self {
        Self { number, ..Self::default() }
    }

    pub fn go_to(&mut self, byte: usize) {
        self.wanted = Some(byte);
    }

    fn id(&self) -> Id {
        Id::new(("code", self.number))
    }

    /// Shows the field. `marked` is the byte range of a mistake to underline.
    pub fn show(&mut self, ui: &mut Ui, text: &mut String, marked: Option<Range<usize>>) -> Typing {
        let (id, sought) = (self.id(), self.wanted.take());
        if let Some(byte) = sought {
            self.select(ui, text, byte..byte);
        }
        let (has_completions, had_focus) =
            (self.completions.is_some(), ui.memory(|own| own.has_focus(id)));
        let was_changed = self.take_keys(ui, text);
        let (area, room) = (ScrollArea::both().id_salt(id).auto_shrink(false), ui.available_size());
        let output = area.show(ui, |ui| {
            let mut layouter = |ui: &Ui, text: &dyn TextBuffer, _| {
                ui.painter().layout_job(coloured(ui, text.as_str()))
            };
            let keys = EventFilter {
                tab: true,
                horizontal_arrows: true,
                vertical_arrows: true,
                escape: has_completions,
            };
            let margin = Margin { left: GUTTER + 6, right: 12, top: 8, bottom: 60 };
            let output = TextEdit::multiline(&mut Indenting(text))
                .id(id)
                .font(font())
                .frame(Frame::new().inner_margin(margin))
                .event_filter(keys)
                .cursor_at_end(false)
                .desired_width(f32::INFINITY)
                .min_size(room - vec2(0.0, 2.0))
                .layouter(&mut layouter)
                .show(ui);
            let marked = marked.filter(|_| !output.response.changed() && !was_changed);
            let marked = marked.map(|span| {
                [span.start, span.end].map(|byte| place(&output, character_of(text, byte)))
            });
            line_numbers(ui, &output, marked.map(|[start, _]| start));
            marked.into_iter().for_each(|ends| underline(ui, &output, ends));
            if let Some(cursor) = output.cursor_range.filter(|_| output.response.changed()) {
                // egui scrolls only to the caret, which would leave a new line's start under the
                // gutter.
                let caret = place(&output, cursor.primary.index.0);
                let left = (caret.left() - room.x / 2.0).max(output.response.rect.left());
                ui.scroll_to_rect(caret.with_min_x(left).expand2(vec2(2.0, 0.0)), None);
            }
            if let Some(byte) = sought {
                ui.scroll_to_rect(
                    place(&output, character_of(text, byte)).expand(60.0),
                    Some(Align::Center),
                );
            }
            output
        });
        let output = output.inner;
        output
            .response
            .widget_info(|| WidgetInfo::labeled(WidgetType::TextEdit, true, "Model text"));
        // On a touch screen, egui lets the first tap give the focus without moving the caret.
        let is_first_tap = output.response.clicked() && !had_focus;
        if let Some(at) = output.response.interact_pointer_pos().filter(|_| is_first_tap) {
            let byte = byte_of(text, output.galley.cursor_from_pos(at - output.galley_pos).index.0);
            self.select(ui, text, byte..byte);
        }
        self.update_completions(ui, text, &output);
        let pointed = output
            .response
            .hover_pos()
            .filter(|_| self.completions.is_none())
            .map(|at| at - output.galley_pos);
        let word = pointed.and_then(|at| {
            let cursor = output.galley.cursor_from_pos(at - vec2(3.0, 0.0));
            let is_on_it = output
                .galley
                .pos_from_cursor(cursor)
                .expand2(vec2(9.0, 0.0))
                .contains(at.to_pos2());
            is_on_it.then(|| biotope_language::word_at(text, byte_of(text, cursor.index.0)))?
        });
        let typing = Typing {
            has_changed: was_changed || output.response.changed(),
            has_focus: output.response.has_focus(),
        };
        if let Some(word) = word {
            output.response.response.on_hover_ui_at_pointer(|ui| explain(ui, word));
        }
        typing
    }

    /// Handles the keys for completion, indentation and comments before the `TextEdit` sees them.
    /// Returns whether the text has changed.
    fn take_keys(&mut self, ui: &Ui, text: &mut String) -> bool {
        let pressed = |modifiers, key| ui.input_mut(|input| input.consume_key(modifiers, key));
        // In a slow frame, Tab may follow letters that the completion list has not yet seen.
        let has_letters = ui.input(|input| {
            let is_tab = |event: &&Event| matches!(event, Event::Key { key: Key::Tab, .. });
            let mut earlier = input.events.iter().take_while(|event| !is_tab(event));
            earlier.any(|event| matches!(event, Event::Text(_)))
        });
        if let Some(completions) =
            self.completions.take_if(|completions| !has_letters && completions.is_accepted(ui))
        {
            let end = completions.complete(text);
            self.select(ui, text, end..end);
            return true;
        }
        self.completions.take_if(|_| pressed(Modifiers::NONE, Key::Escape));
        let state = TextEditState::load(ui.ctx(), self.id())
            .filter(|_| ui.memory(|memory| memory.has_focus(self.id())));
        let Some(selected) = state.and_then(|state| state.cursor.char_range()) else {
            return false;
        };
        let [start, end] = selected.sorted_cursors().map(|cursor| byte_of(text, cursor.index.0));
        let change = if pressed(Modifiers::SHIFT, Key::Tab) {
            LineChange::Dedent
        } else if start < end && pressed(Modifiers::NONE, Key::Tab) {
            LineChange::Indent
        } else if pressed(Modifiers::COMMAND, Key::Slash) {
            LineChange::Comment
        } else {
            return false;
        };
        let length = text.len();
        let lines = change_lines(text, start..end, change);
        let cursor = (end + text.len()).saturating_sub(length).max(lines.start);
        self.select(ui, text, if start < end { lines } else { cursor..cursor });
        true
    }

    fn select(&self, ui: &Ui, text: &str, bytes: Range<usize>) {
        let mut state = TextEditState::load(ui.ctx(), self.id()).unwrap_or_default();
        let [start, end] =
            [bytes.start, bytes.end].map(|byte| CCursor::new(character_of(text, byte)));
        state.cursor.set_char_range(Some(CCursorRange::two(start, end)));
        state.store(ui.ctx(), self.id());
        if !ui.memory(|memory| memory.has_focus(self.id())) {
            ui.memory_mut(|memory| memory.request_focus(self.id()));
        }
    }

    /// Updates and shows the completion list. Typing a name opens it, and moving the cursor closes
    /// it.
    fn update_completions(&mut self, ui: &Ui, text: &str, output: &TextEditOutput) {
        let character = output
            .state
            .cursor
            .char_range()
            .and_then(|selected| selected.single())
            .map(|cursor| cursor.index.0);
        let cursor = character.map(|character| byte_of(text, character));
        let is_letter =
            |event: &Event| matches!(event, Event::Text(typed) if typed.chars().count() == 1);
        if output.response.changed() {
            let goes_on =
                self.completions.is_some() || ui.input(|input| input.events.iter().any(is_letter));
            self.completions =
                cursor.filter(|_| goes_on).and_then(|cursor| CompletionList::at(text, cursor));
        }
        self.completions.take_if(|completions| {
            Some(completions.cursor()) != cursor
                || !(output.response.has_focus() || completions.is_hovered)
        });
        if let Some((completions, character)) = self.completions.as_mut().zip(character) {
            completions.show(ui, place(output, character).left_bottom() + vec2(-16.0, 3.0));
        }
    }
}

/// The screen rectangle of a caret before the character with this index.
fn place(output: &TextEditOutput, character: usize) -> Rect {
    output.galley.pos_from_cursor(CCursor::new(character)).translate(output.galley_pos.to_vec2())
}

/// Paints the line numbers, which stay in view when the text is scrolled horizontally.
fn line_numbers(ui: &Ui, output: &TextEditOutput, mistake: Option<Rect>) {
    let (seen, visuals) = (ui.clip_rect(), ui.visuals());
    let gutter = seen.with_max_x(seen.left() + f32::from(GUTTER));
    ui.painter().rect_filled(gutter, 0, visuals.extreme_bg_color);
    for (number, row) in (1..).zip(&output.galley.rows) {
        let row = row.rect().translate(output.galley_pos.to_vec2());
        if row.y_range().intersects(seen.y_range()) {
            let is_wrong = mistake.is_some_and(|place| row.y_range().contains(place.center().y));
            let colour = if is_wrong {
                visuals.error_fg_color
            } else {
                visuals.weak_text_color().gamma_multiply(0.6)
            };
            ui.painter().text(
                pos2(gutter.right() - 6.0, row.top()),
                Align2::RIGHT_TOP,
                number.to_string(),
                font(),
                colour,
            );
        }
    }
}

/// Paints a wavy line under a mistake, on its first row only, and at least about a character wide.
fn underline(ui: &Ui, output: &TextEditOutput, [start, end]: [Rect; 2]) {
    const WAVE: f32 = 2.5;
    let row_end =
        output.galley.cursor_from_pos(vec2(f32::MAX, start.center().y - output.galley_pos.y));
    let right =
        if end.top() > start.top() + 1.0 { place(output, row_end.index.0) } else { end }.left();
    let points = (0..=((right - start.left()).max(8.0) / WAVE) as u16).map(|point| {
        pos2(
            start.left() + f32::from(point) * WAVE,
            start.bottom() - 1.0 - f32::from(point % 2) * WAVE,
        )
    });
    ui.painter().line(points.collect(), (1.3, ui.visuals().error_fg_color));
}
