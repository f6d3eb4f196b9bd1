//! The native entry point, which runs the app in a desktop window.

use std::time::Duration;

use bevy::app::TerminalCtrlCHandlerPlugin;
use bevy::prelude::*;
use bevy_egui::EguiClipboard;
use biotope_engine::files::Target;
use biotope_engine::{Catalog, Error, Workers};
use biotope_experiments::StopSignal;

use super::{accessibility, failure, probe, recovery};
use crate::app::Biotope;
use crate::inbox::Inbox;
use crate::start::Start;

/// How long the final autosave must have hung before a second Ctrl-C abandons it.
const SECOND_PRESS: Duration = Duration::from_secs(10);

/// Opens the window on the menu, or on `target`, and returns when the user closes it. Ctrl-C,
/// SIGTERM and SIGHUP close it too, and give [`Error::Interrupted`].
/// Call it from the main thread, once.
pub fn open(catalog: Catalog, target: Option<Target>, workers: Workers) -> Result<(), Error> {
    let start = target.map(Start::of).transpose()?;
    failure::run_and_explain_failure(|| {
        let mut app = super::app(|plugins| plugins.disable::<TerminalCtrlCHandlerPlugin>());
        if let Some(path) = std::env::var_os("BIOTOPE_PROBE") {
            probe::lose_device_on_request(&mut app, path.as_ref());
            probe::install(&mut app, move |report| probe::replace_file(path.as_ref(), report));
        }
        let inbox = Inbox::new(super::waker(&app));
        let sender = inbox.sender().clone();
        let biotope = Biotope::new(catalog, start, workers, inbox);
        app.insert_non_send(biotope)
            .add_plugins((accessibility::plugin, recovery::plugin))
            .add_systems(Update, (exit_on_signal, paste_on_request));
        StopSignal::handle(SECOND_PRESS, move || sender.wake());
        app.run()
    })
}

fn exit_on_signal(mut exit: MessageWriter<AppExit>) {
    if StopSignal::received().is_some() {
        exit.write(failure::INTERRUPTED);
    }
}

fn paste_on_request(mut biotope: NonSendMut<Biotope>, mut clipboard: ResMut<EguiClipboard>) {
    if std::mem::take(&mut biotope.is_paste_requested) {
        biotope.paste(clipboard.get_text().unwrap_or_default());
    }
}
