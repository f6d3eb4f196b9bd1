//! The row at the top of the inspector that leads along the learner's path.

use biotope_engine::{Lesson, Setup};
use egui::containers::Sides;
use egui::{Button, RichText, Ui, WidgetInfo, WidgetType};

use crate::action::Action;
use crate::session::Session;

const TEXT_SIZE: f32 = 12.0;

/// Shows the lesson's number between Previous and Next. It shows nothing if the scene is no lesson.
pub(super) fn show(ui: &mut Ui, session: &Session, actions: &mut Vec<Action>) {
    let lessons = session.lab().catalog.lessons();
    let Some(index) = lessons.iter().position(|lesson| lesson.listing.id() == session.scene().id())
    else {
        return;
    };
    let previous = index.checked_sub(1).map(|index| &lessons[index]);
    let next = lessons.get(index + 1);
    let count = RichText::new(format!("Lesson {} of {}", index + 1, lessons.len())).size(TEXT_SIZE);
    let buttons = |ui: &mut Ui| {
        for (direction, lesson) in [("Next", next), ("Previous", previous)] {
            actions.extend(lesson.and_then(|lesson| link(ui, direction, lesson)));
        }
    };
    Sides::new().show(ui, |ui| ui.label(count.weak()), buttons);
    if next.is_none() {
        farewell(ui, actions);
    }
}

/// A button that opens a neighbouring lesson.
fn link(ui: &mut Ui, direction: &str, lesson: &Lesson) -> Option<Action> {
    let label = format!("{direction}: {}", lesson.listing.title());
    let button = ui.button(RichText::new(direction).size(TEXT_SIZE));
    button.widget_info(|| WidgetInfo::labeled(WidgetType::Button, true, &label));
    let is_clicked = button.on_hover_text(format!("{label}. {}.", lesson.idea)).clicked();
    is_clicked.then(|| Action::Start(Setup::new(lesson.listing.scene().clone()).into()))
}

/// Says where to go after the last lesson.
fn farewell(ui: &mut Ui, actions: &mut Vec<Action>) {
    ui.horizontal_wrapped(|ui| {
        ui.label(RichText::new("That is all! Next:").size(TEXT_SIZE));
        let write = Button::new(RichText::new("Write a model").size(TEXT_SIZE)).selected(true);
        let write = ui.add(write).on_hover_text("Start from a small model, and change its rule.");
        actions.extend(write.clicked().then_some(Action::NewModel));
        let browse = ui.button(RichText::new("All scenes").size(TEXT_SIZE));
        actions.extend(browse.clicked().then_some(Action::Back));
    });
}
