//! Catching a scene's panics, and reporting where they happened.
//!
//! The payload of a caught panic holds only its message. A program that wants the file and line in
//! its errors calls [`record`] from its panic hook.

use std::panic::{AssertUnwindSafe, PanicHookInfo, catch_unwind};
use std::sync::{Mutex, PoisonError};

use crate::{Error, Result};

const NO_MESSAGE: &str = "no reason was given";

/// The details of a panic.
#[derive(Clone)]
pub struct Panic {
    /// The panic's message.
    pub message: String,
    /// The source file and line of the panic, as `file:line`.
    pub place: String,
}

/// The most recently recorded panic. It may be caught on another thread than the one that panicked.
static LATEST: Mutex<Option<Panic>> = Mutex::new(None);

/// Records a panic, so that the error for it can name its place. Call this from the panic hook.
pub fn record(info: &PanicHookInfo<'_>) -> Panic {
    let place = info.location().map(|place| format!("{}:{}", place.file(), place.line()));
    let panic = Panic {
        message: info.payload_as_str().unwrap_or(NO_MESSAGE).to_owned(),
        place: place.unwrap_or_else(|| "an unknown place".to_owned()),
    };
    LATEST.lock().unwrap_or_else(PoisonError::into_inner).insert(panic).clone()
}

/// Runs `work`, converting a panic into an `Error::Failure` that names the scene.
pub(crate) fn catch_panic<T>(scene_id: &str, work: impl FnOnce() -> Result<T>) -> Result<T> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|payload| {
        let cause = (payload.downcast_ref::<String>().map(String::as_str))
            .or_else(|| payload.downcast_ref::<&str>().copied());
        Err(crash(scene_id, cause.unwrap_or(NO_MESSAGE)))
    })
}

fn crash(scene_id: &str, cause: &str) -> Error {
    let latest = LATEST.lock().unwrap_or_else(PoisonError::into_inner);
    let same = latest.as_ref().filter(|panic| panic.message == cause);
    let place = same.map(|panic| format!(" (at {})", panic.place)).unwrap_or_default();
    Error::Failure(format!("the scene {scene_id} crashed: {cause}{place}"))
}

#[cfg(test)]
mod tests {
    use crate::prelude::*;
    use crate::{Run, Setup};

    use super::*;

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
        assert_eq!(error.to_string(), expected);
    }
}
