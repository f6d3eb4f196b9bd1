//! Turns a failure of the window, such as a missing display or GPU, into one plain error message.

use std::panic::{self, AssertUnwindSafe};
use std::sync::Mutex;

use bevy::app::AppExit;
use biotope_engine::{Error, Result};

use crate::display;
use biotope_engine::panics::{self, Panic};

const WAY_OUT: &str = "`biotope run SCENE` needs no display or GPU";

/// The first panic outside Biotope's own threads. Bevy and winit panic when the system lacks
/// something that they need.
static FIRST_PANIC: Mutex<Option<Panic>> = Mutex::new(None);

/// The exit status with which the app ends after a signal.
pub(super) const INTERRUPTED: AppExit = AppExit::from_code(130);

/// Runs `window`, and converts a panic or an unsuccessful exit into an error that explains it.
pub(super) fn run_and_explain_failure(window: impl FnOnce() -> AppExit) -> Result<()> {
    if !display::exists() {
        return Err(Error::Failure(format!("there is no display to open a window on; {WAY_OUT}")));
    }

    let usual = panic::take_hook();
    panic::set_hook(Box::new(move |info| {
        let panic = panics::record(info);
        // A scene's panic is shown in the window, and its details are worth printing too.
        if std::thread::current().name().is_some_and(|name| name.starts_with("biotope")) {
            usual(info);
        } else if let Ok(mut first) = FIRST_PANIC.lock() {
            first.get_or_insert(panic);
        }
    }));
    let outcome = panic::catch_unwind(AssertUnwindSafe(window));
    drop(panic::take_hook());
    match outcome {
        Ok(AppExit::Success) => return Ok(()),
        Ok(exit) if exit == INTERRUPTED => return Err(Error::Interrupted),
        _ => {}
    }
    let cause = FIRST_PANIC.lock().ok().and_then(|first| first.clone());
    Err(Error::Failure(format!("{}; {WAY_OUT}", describe_failure(cause.as_ref()))))
}

fn describe_failure(cause: Option<&Panic>) -> String {
    match cause {
        Some(cause) if cause.message.contains("Unable to find a GPU") => {
            "there is no graphics adapter (on Debian, mesa-vulkan-drivers has one in software)"
                .to_owned()
        }
        Some(cause)
            if ["XOpenDisplayFailed", "NoCompositor"]
                .iter()
                .any(|sign| cause.message.contains(sign)) =>
        {
            "the display does not answer".to_owned()
        }
        Some(Panic { message, place }) => format!("the window failed at {place}: {message}"),
        None => "the window failed".to_owned(),
    }
}
