//! The model editor's pop-up list of completions for the name being typed.

use std::ops::Range;

use biotope_language::{Completion, Word, completions};
use egui::{Area, Button, Frame, Id, Key, Modifiers, Order, Pos2, RichText, Ui};

use super::colours::font;

const MAX_SHOWN: usize = 7;

/// The width of the list, in points.
const WIDTH: f32 = 300.0;

/// The completions at the cursor, and which of them is highlighted.
pub(super) struct CompletionList {
    /// The byte range of the prefix that has been typed.
    typed: Range<usize>,
    found: Vec<Completion>,
    chosen: usize,
    /// Whether the user has moved in the list, after which Enter accepts a completion instead of
    /// starting a new line.
    is_browsed: bool,
    is_clicked: bool,
    pub is_hovered: bool,
}

impl CompletionList {
    /// Finds the completions at the byte offset `cursor`. Returns `None` if there is nothing to
    /// offer.
    pub fn at(text: &str, cursor: usize) -> Option<Self> {
        let (typed, found) = completions(text, cursor)?;
        let is_complete =
            matches!(&found[..], [only] if only.name.len() == typed.len() && only.word.is_none());
        (!found.is_empty() && !is_complete).then_some(Self {
            typed,
            found,
            chosen: 0,
            is_browsed: false,
            is_clicked: false,
            is_hovered: false,
        })
    }

    pub fn cursor(&self) -> usize {
        self.typed.end
    }

    /// Consumes the list's keys. Returns whether the user has accepted the highlighted name.
    pub fn is_accepted(&mut self, ui: &Ui) -> bool {
        let pressed = |key| ui.input_mut(|input| input.count_and_consume_key(Modifiers::NONE, key));
        let (down, up, count) = (pressed(Key::ArrowDown), pressed(Key::ArrowUp), self.found.len());
        self.chosen = (self.chosen + down + count - up % count) % count;
        self.is_browsed |= down + up > 0;
        self.is_clicked || pressed(Key::Tab) > 0 || (self.is_browsed && pressed(Key::Enter) > 0)
    }

    /// Writes the highlighted name into the text, and returns the byte offset of its end.
    pub fn complete(&self, text: &mut String) -> usize {
        let name = &self.found[self.chosen].name;
        // The text may have been reloaded since the list was made.
        let is_still_there =
            text.get(self.typed.clone()).is_some_and(|typed| name.starts_with(typed));
        if is_still_there {
            text.replace_range(self.typed.clone(), name);
        }
        self.typed.start + name.len()
    }

    /// Shows the list with its top left at `corner`, under the cursor.
    pub fn show(&mut self, ui: &Ui, corner: Pos2) {
        let area = Area::new(Id::new("completions"))
            .order(Order::Foreground)
            .fixed_pos(corner)
            .fade_in(false);
        let shown = area.show(ui.ctx(), |ui| {
            Frame::popup(ui.style()).inner_margin(6).show(ui, |ui| {
                ui.set_width(WIDTH.min(ui.ctx().content_rect().width() - 30.0));
                (ui.spacing_mut().item_spacing.y, ui.spacing_mut().interact_size.y) = (0.0, 19.0);
                let first = self.chosen.saturating_sub(MAX_SHOWN - 1);
                for (number, found) in self.found.iter().enumerate().skip(first).take(MAX_SHOWN) {
                    let row = Button::selectable(
                        number == self.chosen,
                        RichText::new(&found.name).font(font()),
                    );
                    let row = row.right_text(
                        RichText::new(if number == self.chosen { "Tab" } else { "" })
                            .small()
                            .weak(),
                    );
                    if ui.add(row.min_size(egui::vec2(ui.available_width(), 0.0))).clicked() {
                        (self.chosen, self.is_clicked) = (number, true);
                        ui.ctx().request_repaint();
                    }
                }
                if let Some(word) = self.found[self.chosen].word {
                    ui.add(egui::Separator::default().spacing(10.0));
                    explain(ui, word);
                }
            });
        });
        self.is_hovered = shown.response.contains_pointer();
    }
}

/// Shows the usage and documentation of a word of the language.
pub(super) fn explain(ui: &mut Ui, word: &Word) {
    ui.spacing_mut().item_spacing.y = 3.0;
    ui.label(RichText::new(word.usage).font(font()).color(ui.visuals().hyperlink_color));
    ui.label(RichText::new(word.doc).size(12.0));
}
