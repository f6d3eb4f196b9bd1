//! The part of the export dialog that lists what a picture or a recipe will contain, and lets the
//! user leave the recipe out of a picture.

use egui::{Label, RichText, Ui};

use crate::file_request::{Export, FileRequest};
use crate::session::Session;
use crate::widgets;

/// Shows what the file for `request` will hold besides what is visible in it. Shows nothing for a
/// kind of file that holds no recipe.
pub(crate) fn show(ui: &mut Ui, request: FileRequest, session: &mut Session) {
    let setup = session.setup();
    let private = setup.private_files();
    let contents = setup.shared_contents();
    ui.add_space(6.0);
    match request {
        FileRequest::Write(Export::Recipe) => list(ui, "The recipe holds:", &contents),
        FileRequest::Write(Export::Picture) => {
            let options = &mut session.picture;
            let (choice, label) = match &private {
                Some(name) => {
                    (&mut options.has_private_input, format!("Put the recipe and {name} in a PNG"))
                }
                None => (&mut options.has_recipe, "Put the recipe in a PNG".to_owned()),
            };
            widgets::checkbox(ui, choice, label);
            match (*choice, private) {
                (true, _) => {
                    list(ui, "Whoever has the PNG can reopen the run, and read:", &contents)
                }
                (false, None) => remark(ui, "The file holds only the picture."),
                (false, Some(name)) => remark(
                    ui,
                    &format!(
                        "The file holds only the picture. To reopen the run, it would need {name}, which may be private."
                    ),
                ),
            }
        }
        _ => {}
    }
}

/// Describes what a link or an embed code for the session would contain.
pub(crate) fn of_link(session: &Session) -> String {
    format!("It holds {}.", session.setup().shared_contents().join("; "))
}

fn list(ui: &mut Ui, heading: &str, contents: &[String]) {
    let items = String::from_iter(contents.iter().map(|item| format!("\n  •  {item}")));
    remark(ui, &format!("{heading}{items}"));
}

fn remark(ui: &mut Ui, text: &str) {
    ui.add(Label::new(RichText::new(text).weak()).wrap());
}
