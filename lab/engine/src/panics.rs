//! Where panics happened. Their payloads, which are all that reaches a catcher, do not say.

use std::panic::PanicHookInfo;
use std::sync::{Mutex, PoisonError};

/// A panic's message, and its file and line.
#[derive(Clone)]
pub(crate) struct Panic {
    pub message: String,
    pub place: String,
}

static LATEST: Mutex<Option<Panic>> = Mutex::new(None);

/// To be called from the panic hook.
pub(crate) fn record(info: &PanicHookInfo<'_>) -> Panic {
    let place = info.location().map(|place| format!("{}:{}", place.file(), place.line()));
    let panic = Panic {
        message: info.payload_as_str().unwrap_or("no reason was given").to_owned(),
        place: place.unwrap_or_else(|| "an unknown place".to_owned()),
    };
    LATEST.lock().unwrap_or_else(PoisonError::into_inner).insert(panic).clone()
}

/// Adds the file and line to a message that reports the latest panic.
pub(crate) fn with_place(message: String) -> String {
    match &*LATEST.lock().unwrap_or_else(PoisonError::into_inner) {
        Some(panic) if message.ends_with(&format!(": {}", panic.message)) => {
            format!("{message} (at {})", panic.place)
        }
        _ => message,
    }
}

#[cfg(test)]
mod tests {
    use biotope_engine::prelude::*;
    use biotope_engine::{Run, Setup};

    use super::*;
    use crate::notices::Notice;

    #[test]
    fn a_crashed_scene_is_reported_with_its_file_and_line() {
        const LINE: u32 = line!() + 2;
        fn crash() {
            panic!("the roof fell in");
        }
        let usual = std::panic::take_hook();
        std::panic::set_hook(Box::new(move |info| match info.payload_as_str() {
            Some("the roof fell in") => _ = record(info),
            _ => usual(info),
        }));
        let scene = Scene::new("frail", "Frail", "It crashes.").step(Stage::Move, crash);
        let error = Run::new(Setup::new(scene), &Workers::default()).unwrap().step().unwrap_err();
        let expected = format!("the scene frail crashed: the roof fell in (at {}:{LINE})", file!());
        assert_eq!(Notice::error(error).text, expected);
        assert_eq!(Notice::error("the disk is full").text, "the disk is full");
    }
}
