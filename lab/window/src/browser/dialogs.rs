//! File dialogs in a browser, the counterpart of the native `dialogs.rs`. Reading uses the
//! browser's file picker. Writing is a download, so the user only chooses a format.

use std::path::PathBuf;

use egui::{Context, Id, Modal};

use crate::browser::host;
use crate::file_request::FileRequest;
use crate::lab::Lab;
use crate::session::Session;
use crate::{export_contents, theme};

pub(crate) struct Dialogs {
    /// The request for which the file picker was last opened.
    pub reading: FileRequest,
    /// The pending request to write a file, and a download name for each of its formats.
    writing: Option<(FileRequest, Vec<String>)>,
}

impl Default for Dialogs {
    fn default() -> Self {
        Self { reading: FileRequest::Open, writing: None }
    }
}

impl Dialogs {
    pub fn ask(&mut self, request: FileRequest, lab: &Lab, session: Option<&Session>) {
        let Some(session) = session.filter(|_| !request.reads()) else {
            self.reading = request;
            return host::pick_file();
        };
        let stem = request.stem(session.scene(), session.target_step());
        let extensions = request.extensions(session.scene()).into_iter();
        self.writing = Some((request, extensions.map(|end| format!("{stem}.{end}")).collect()));
        lab.sender.wake();
    }

    /// Shows a dialog of formats, if there are several or the file may contain a recipe. Returns
    /// the download's name once it is decided.
    pub fn show(
        &mut self,
        context: &Context,
        _: &Lab,
        session: Option<&mut Session>,
    ) -> Option<(FileRequest, PathBuf)> {
        let (request, names) = self.writing.take()?;
        if let ([name], false) = (&names[..], request.may_hold_recipe()) {
            return Some((request, name.into()));
        }
        let sheet =
            Modal::new(Id::new("format")).frame(theme::sheet(context)).show(context, |ui| {
                ui.set_width((context.content_rect().width() - 60.0).clamp(100.0, 380.0));
                ui.heading(request.title());
                session.into_iter().for_each(|session| export_contents::show(ui, request, session));
                ui.add_space(6.0);
                let buttons = ui.vertical_centered_justified(|ui| {
                    ui.spacing_mut().interact_size.y = 32.0;
                    let mut offer =
                        |name: &&String| ui.button(format!("Download {name}")).clicked();
                    let chosen = names.iter().filter(|name| offer(name)).last().map(PathBuf::from);
                    if ui.add(egui::Button::new("Cancel").frame_when_inactive(false)).clicked() {
                        ui.close();
                    }
                    chosen
                });
                buttons.inner
            });
        if sheet.inner.is_none() && !sheet.should_close() {
            self.writing = Some((request, names));
        }
        sheet.inner.map(|name| (request, name))
    }
}
