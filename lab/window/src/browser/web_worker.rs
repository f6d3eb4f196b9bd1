//! The entry point of a Web Worker, which decodes the page's orders and carries them out.

use std::cell::{Cell, RefCell};
use std::rc::Rc;
use std::sync::Arc;
use std::time::Duration;

use biotope_engine::{Catalog, Interrupt, Workers};
use wasm_bindgen::prelude::Closure;
use web_time::Instant;

use super::host;
use super::protocol::{Order, Reply, decode};
use crate::inbox::Sender;
use crate::lab::Lab;
use crate::recording::Reel;
use crate::runner::HostedRun;

/// How often long-running work checks whether the page has interrupted it.
const POLL_INTERVAL: Duration = Duration::from_millis(150);

thread_local! {
    static LAST_POLL: Cell<Instant> = Cell::new(Instant::now());
}

struct WebWorker {
    lab: Lab,
    run: Option<HostedRun>,
    reel: Option<Reel>,
}

/// Registers the worker's callbacks with JavaScript, and returns.
pub(super) fn serve(catalog: Catalog) {
    biotope_export::FONT_SOURCE.get_or_init(|| crate::fonts::download_now);
    let deliver = |message| {
        Reply::Message(Box::new(message)).post();
        true
    };
    let lab = Lab { catalog, workers: Workers::default(), sender: Sender::new(deliver, || ()) };
    let worker = Rc::new(RefCell::new(WebWorker { lab, run: None, reel: None }));
    let own = worker.clone();
    let handle_order = Closure::<dyn FnMut(Vec<u8>)>::new(move |bytes: Vec<u8>| {
        let order = decode(&bytes);
        drop(bytes);
        LAST_POLL.set(Instant::now());
        own.borrow_mut().handle_order(order);
    });
    let work = Closure::<dyn FnMut()>::new(move || {
        LAST_POLL.set(Instant::now());
        worker.borrow_mut().run.iter_mut().for_each(HostedRun::work);
    });
    host::serve(handle_order.into_js_value(), work.into_js_value());
}

impl WebWorker {
    fn handle_order(&mut self, order: Order) {
        match order {
            Order::Task(task) => {
                task.perform(&self.lab);
                host::finish();
            }
            Order::Sweep(sweep) => {
                sweep.perform(&self.lab);
                host::finish();
            }
            Order::Run(start, autosave) => {
                Interrupt::poll_with(poll);
                self.run = Some(HostedRun::start(start, autosave, &self.lab));
            }
            Order::Request(request) => {
                if let Some(run) = &mut self.run {
                    run.handle(request);
                }
            }
            Order::Record(path) => self.reel = Some(Reel::new(path)),
            Order::Shot(canvases, shown) => {
                let canvases = canvases.into_iter().map(|canvas| Arc::new(canvas.into_canvas()));
                let shot = (canvases.collect(), shown);
                let has_room = self.reel.as_mut().is_some_and(|reel| reel.add(shot));
                Reply::Encoded { has_room }.post();
            }
            Order::End => {
                self.run.take().into_iter().for_each(HostedRun::end);
                self.reel.take().into_iter().for_each(|reel| reel.finish(&self.lab.sender));
                host::finish();
            }
        }
    }
}

/// Checks for an interrupt and reports progress, at most once per [`POLL_INTERVAL`].
fn poll(interrupt: &Interrupt) {
    if LAST_POLL.get().elapsed() > POLL_INTERVAL {
        if host::is_interrupted() {
            interrupt.raise();
        }
        Reply::Progress(interrupt.progress()).post();
        LAST_POLL.set(Instant::now());
    }
}
