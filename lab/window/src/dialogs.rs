//! File dialogs on a desktop: the system's own, or a prompt for a typed path where there is none.
//!
//! An export that may contain a recipe starts with the typed prompt, which has room to list what
//! the file will contain. The browser counterpart of this module is `browser/dialogs.rs`.

use std::path::PathBuf;
use std::pin::Pin;
use std::time::{Duration, Instant};

use egui::{Context, Id, Key, Modal, TextEdit};
use rfd::{AsyncFileDialog, FileHandle};

use crate::file_request::FileRequest;
use crate::inbox::{Answer, Message};
use crate::lab::Lab;
use crate::session::Session;
use crate::{export_contents, theme};

/// A system dialog that returns no file sooner than this is taken to be unavailable, since `rfd`
/// reports that in the same way as a dismissal.
const MIN_DIALOG_TIME: Duration = Duration::from_millis(500);

/// The state of the system's file dialog and of the typed prompt.
#[derive(Default)]
pub(crate) struct Dialogs {
    is_asking: bool,
    has_no_desktop_dialog: bool,
    folder: Option<PathBuf>,
    suggestion: String,
    /// The extension that is added to a file name that has none.
    extension: Option<&'static str>,
    /// The request and the path typed so far, while the typed prompt is open.
    prompt: Option<(FileRequest, String)>,
}

impl Dialogs {
    pub fn ask(&mut self, request: FileRequest, lab: &Lab, session: Option<&Session>) {
        match session.filter(|_| request.may_hold_recipe()) {
            Some(session) => {
                self.suggest(request, session);
                self.ask_by_typing(request);
            }
            None => self.ask_desktop(request, lab, session),
        }
    }

    /// Sets the name and the extension to suggest for a file to be written.
    fn suggest(&mut self, request: FileRequest, session: &Session) {
        let stem = request.stem(session.scene(), session.target_step());
        self.extension = request.extensions(session.scene()).first().copied();
        self.suggestion = format!("{stem}.{}", self.extension.unwrap_or(""));
    }

    fn ask_by_typing(&mut self, request: FileRequest) {
        let folder = self.folder.clone().or_else(|| std::env::current_dir().ok());
        let path = folder.unwrap_or_default().join(&self.suggestion);
        self.prompt = Some((request, path.display().to_string()));
    }

    fn ask_desktop(&mut self, request: FileRequest, lab: &Lab, session: Option<&Session>) {
        if std::mem::replace(&mut self.is_asking, true) {
            return;
        }
        let mut dialog = AsyncFileDialog::new().set_title(request.title());
        if let Some(folder) = &self.folder {
            dialog = dialog.set_directory(folder);
        }
        let began = Instant::now();
        let choice: Pin<Box<dyn Future<Output = Option<FileHandle>> + Send>> =
            match session.filter(|_| !request.reads()) {
                Some(session) => {
                    self.suggest(request, session);
                    let extensions = request.extensions(session.scene());
                    let dialog = dialog.add_filter(extensions.join(", "), &extensions);
                    Box::pin(dialog.set_file_name(&self.suggestion).save_file())
                }
                _ => {
                    (self.suggestion, self.extension) = (String::new(), None);
                    let readers = lab.catalog.scenes_for_files().flat_map(|scene| scene.readers());
                    let mut known: Vec<&str> =
                        readers.flat_map(|reader| reader.extensions).copied().collect();
                    known.extend(["asc", "biotope", "toml", biotope_language::LANGUAGE.extension]);
                    known.sort_unstable();
                    known.dedup();
                    // macOS joins all filters into one list of extensions, in which `*` matches
                    // nothing.
                    if !cfg!(target_os = "macos") {
                        dialog = dialog.add_filter("Runs, models, recipes and data", &known);
                        dialog = dialog.add_filter("All files", &["*"]);
                    }
                    Box::pin(dialog.pick_file())
                }
            };
        lab.sender.spawn("dialog", move |sender| {
            let answer = match bevy::tasks::block_on(choice) {
                Some(file) => Answer::Chosen(file.path().to_owned()),
                None if began.elapsed() < MIN_DIALOG_TIME => Answer::Unavailable,
                None => Answer::Dismissed,
            };
            sender.send(Message::Dialog(request, answer));
        });
    }

    /// Handles the result of the system dialog. Returns the chosen path, if it can be used without
    /// further confirmation.
    pub fn answered(&mut self, request: FileRequest, answer: Answer) -> Option<PathBuf> {
        self.is_asking = false;
        match answer {
            Answer::Chosen(path) => {
                self.folder = path.parent().map(PathBuf::from);
                // Adding an extension must not replace a file that the user was not asked about.
                let completed = with_default_extension(self.extension, path.clone());
                if completed == path || !completed.exists() {
                    return Some(completed);
                }
                self.prompt = Some((request, completed.display().to_string()));
            }
            Answer::Unavailable => {
                self.has_no_desktop_dialog = true;
                self.ask_by_typing(request);
            }
            Answer::Dismissed => {}
        }
        None
    }

    /// Shows the typed prompt, if it is open. Returns the path once the user has confirmed it.
    pub fn show(
        &mut self,
        context: &Context,
        lab: &Lab,
        mut session: Option<&mut Session>,
    ) -> Option<(FileRequest, PathBuf)> {
        let (request, text) = self.prompt.as_mut()?;
        let (request, mut confirmed, mut browses) = (*request, false, false);
        let sheet = Modal::new(Id::new("path")).frame(theme::sheet(context)).show(context, |ui| {
            ui.set_width((context.content_rect().width() - 60.0).clamp(100.0, 520.0));
            ui.heading(request.title());
            let label = ui.weak("File name");
            let field = ui
                .add(TextEdit::singleline(text).desired_width(f32::INFINITY).margin(6))
                .labelled_by(label.id);
            confirmed = field.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter));
            field.request_focus();
            let replaces = !request.reads()
                && with_default_extension(self.extension, text.trim().into()).is_file();
            if let Some(session) = session.as_deref_mut().filter(|_| request.may_hold_recipe()) {
                export_contents::show(ui, request, session);
            }
            ui.add_space(6.0);
            ui.horizontal(|ui| {
                confirmed |= ui.button(if replaces { "Replace" } else { "OK" }).clicked();
                browses = request.may_hold_recipe()
                    && !self.has_no_desktop_dialog
                    && ui.button("Browse…").clicked();
                if ui.button("Cancel").clicked() || browses {
                    ui.close();
                }
                if replaces {
                    ui.colored_label(ui.visuals().warn_fg_color, "This file exists.");
                }
            });
        });
        let path = with_default_extension(self.extension, text.trim().into());
        if confirmed || sheet.should_close() {
            self.prompt = None;
        }
        if browses {
            self.ask_desktop(request, lab, session.as_deref());
        }
        confirmed.then(|| {
            self.folder = path.parent().map(PathBuf::from);
            (request, path)
        })
    }
}

/// Adds `extension` to `path`, unless the path has one or is a folder.
fn with_default_extension(extension: Option<&str>, path: PathBuf) -> PathBuf {
    match extension {
        Some(extension) if path.extension().is_none() && !path.is_dir() => {
            path.with_extension(extension)
        }
        _ => path,
    }
}
