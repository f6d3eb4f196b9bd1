//! The page's handle to a Web Worker.

use std::path::Path;
use std::time::Duration;

use wasm_bindgen::prelude::Closure;

use super::host::{self, WebWorker};
use super::protocol::{Order, Reply, decode, encode};
use crate::inbox::Sender;

/// A handle to a Web Worker. Dropping it does not terminate the worker.
pub(crate) struct Remote(WebWorker);

impl Remote {
    /// Starts a Web Worker. Its inbox messages go to `sender`, and its other replies to `take`. If
    /// it panics, runs out of memory or cannot start, `fail` is called with the reason.
    pub fn start(
        sender: &Sender,
        mut take: impl FnMut(Reply) + 'static,
        mut fail: impl FnMut(String) + 'static,
    ) -> Self {
        let (own, waker) = (sender.clone(), sender.clone());
        let take = Closure::<dyn FnMut(Vec<u8>)>::new(move |bytes: Vec<u8>| match decode(&bytes) {
            Reply::Message(message) => _ = own.send(*message),
            other => take(other),
        });
        let fail = Closure::<dyn FnMut(String)>::new(move |cause| {
            fail(cause);
            waker.wake();
        });
        Self(host::start_worker(take.into_js_value(), fail.into_js_value()))
    }

    pub fn order(&self, order: &Order) {
        self.0.order(&encode(order));
    }

    /// Sends the worker a copy of a file in the page's store, if the file exists.
    pub fn lend(&self, path: &Path) {
        self.0.lend(&path.to_string_lossy());
    }

    /// Sends the worker copies of the files that the user last picked or dropped.
    pub fn lend_picked(&self) {
        self.0.lend_picked();
    }

    /// Interrupts the current work. Later orders are not affected.
    pub fn interrupt(&self) {
        self.0.interrupt();
    }

    /// Terminates the worker after `grace`, if it has not finished by then.
    pub fn terminate_in(&self, grace: Duration) {
        self.0.terminate_in(grace.as_secs_f64() * 1e3);
    }
}
