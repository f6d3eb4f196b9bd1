//! A Web Worker, as the page holds it.

use std::path::Path;
use std::time::Duration;

use wasm_bindgen::prelude::Closure;

use super::host::{self, WebWorker};
use super::protocol::{Order, Reply, decode, encode};
use crate::inbox::Sender;

/// Dropping it leaves the worker to finish.
pub(crate) struct Remote(WebWorker);

impl Remote {
    /// Messages go to `sender`, and other replies to `take`. If the worker panics, outgrows its
    /// memory or cannot start, `fail` is told why.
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

    /// Lets it read a file in the page's store, if there is one.
    pub fn lend(&self, path: &Path) {
        self.0.lend(&path.to_string_lossy());
    }

    /// Lets it read the files that the user last picked or dropped.
    pub fn lend_picked(&self) {
        self.0.lend_picked();
    }

    /// Raises the interrupt of the work under way, but not of later orders.
    pub fn interrupt(&self) {
        self.0.interrupt();
    }

    pub fn terminate_in(&self, grace: Duration) {
        self.0.terminate_in(grace.as_secs_f64() * 1e3);
    }
}
