//! Notices: the confirmations, warnings and errors shown in a corner of the window.

use std::fmt::Display;
use std::time::Duration;

use biotope_engine::Setup;
use egui::accesskit::Live;
use egui::{Align2, Button, Context, Label, Rect, Sense, vec2};
use serde::{Deserialize, Serialize};
use web_time::Instant;

use crate::action::Action;
use crate::icons::{self, Icon};
use crate::offers::{self, Offer};
use crate::{theme, widgets};

/// How long a confirmation is shown. Errors and warnings stay until they are dismissed.
const NOTICE_DURATION: Duration = Duration::from_secs(5);
const MAX_SHOWN: usize = 3;

/// The length in bytes at which a notice is truncated. A notice may quote a file or a link, and
/// must not cover the window.
const MAX_LENGTH: usize = 1_500;

/// A message for the user, with its severity.
#[derive(PartialEq, Serialize, Deserialize)]
pub(crate) struct Notice {
    tone: Severity,
    pub text: String,
}

#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
enum Severity {
    Done,
    Warning,
    Error,
}

impl Notice {
    pub fn done(text: impl Display) -> Self {
        Self { tone: Severity::Done, text: text.to_string() }
    }

    pub fn warning(text: impl Display) -> Self {
        Self { tone: Severity::Warning, text: text.to_string() }
    }

    /// Joins a run's notes into one warning, since only the last few notices are shown. A file name
    /// that prefixes the notes is given only once.
    pub fn of_notes(notes: &[String]) -> Self {
        let file = notes.first().and_then(|first| first.split_inclusive(": ").next()).unwrap_or("");
        let later = notes.iter().skip(1).map(|note| note.strip_prefix(file).unwrap_or(note));
        Self::warning(
            Vec::from_iter(notes.first().map(String::as_str).into_iter().chain(later)).join("\n"),
        )
    }

    pub fn error(text: impl Display) -> Self {
        Self { tone: Severity::Error, text: text.to_string() }
    }
}

/// The notices on screen, oldest first.
#[derive(Default)]
pub(crate) struct Notices(Vec<Shown>);

struct Shown {
    notice: Notice,
    since: Instant,
    /// Buttons that read the notice's file in other scenes.
    readings: Vec<Offer>,
}

impl Notices {
    /// Adds a notice, replacing an identical one and dropping the oldest if there are too many.
    pub fn add(&mut self, mut notice: Notice) {
        let readings = offers::take_other_readings(&mut notice.text);
        if notice.text.len() > MAX_LENGTH {
            notice.text.replace_range(notice.text.floor_char_boundary(MAX_LENGTH).., "…");
        }
        self.0.retain(|shown| shown.notice != notice);
        self.0.push(Shown { notice, since: Instant::now(), readings });
        self.0.drain(..self.0.len().saturating_sub(MAX_SHOWN));
    }

    pub fn clear(&mut self) {
        self.0.clear();
    }

    /// The text of the latest notice that is on screen.
    #[cfg(target_family = "wasm")]
    pub fn latest(&self) -> Option<&str> {
        self.0.last().map(|shown| shown.notice.text.as_str())
    }

    pub fn any_will_expire(&self) -> bool {
        self.0.iter().any(|shown| shown.notice.tone == Severity::Done)
    }

    /// Shows the notices at the bottom left of `stage`. `setup` belongs to the scene on screen, if
    /// any, and is used to offer the settings that a notice suggests.
    pub fn show(
        &mut self,
        context: &Context,
        stage: Rect,
        setup: Option<&Setup>,
        actions: &mut Vec<Action>,
    ) {
        self.0.retain(|Shown { notice, since, .. }| {
            notice.tone != Severity::Done || since.elapsed() < NOTICE_DURATION
        });
        if self.0.is_empty() {
            return;
        }
        widgets::card(context, "notices", stage, Align2::LEFT_BOTTOM, |ui| {
            let (palette, width) =
                (theme::palette_of(ui), (stage.width() - 110.0).clamp(90.0, 460.0));
            self.0.retain(|Shown { notice, readings, .. }| {
                let settings = setup.map(|setup| offers::settings(&notice.text, setup));
                let mut is_taken_up = false;
                let colour = match notice.tone {
                    Severity::Done => palette.green,
                    Severity::Warning => palette.orange,
                    Severity::Error => palette.red,
                };
                let row = ui.horizontal_top(|ui| {
                    let (mark, _) = ui.allocate_exact_size(vec2(12.0, 24.0), Sense::hover());
                    ui.painter().circle_filled(mark.center(), 4.5, theme::colour(colour));
                    ui.vertical(|ui| {
                        ui.set_width(width);
                        ui.add_space(4.0);
                        let label = ui.add(Label::new(&notice.text).wrap().selectable(true));
                        context
                            .accesskit_node_builder(label.id, |node| node.set_live(Live::Polite));
                        for (label, action) in readings.iter().chain(settings.iter().flatten()) {
                            if ui.add(Button::new(label).wrap()).clicked() {
                                actions.push(action.clone());
                                is_taken_up = true;
                            }
                        }
                    });
                    icons::quiet_button(ui, Icon::Close, "Dismiss", "").clicked()
                });
                !(row.inner || is_taken_up)
            });
        });
    }
}
